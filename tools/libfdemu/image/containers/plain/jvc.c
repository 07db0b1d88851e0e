// SPDX-License-Identifier: GPL-2.0
/*
 * JVC, from Color Computer emulators. The header is what the file has beyond a
 * multiple of 256 bytes, and may stop after any field. With none, it is a raw image.
 */
#include "plain.h"

enum { SECTORS, SIDES, SIZE_CODE, FIRST_SECTOR, ATTRIBUTES, NR_FIELDS };

#define UNIT		256
#define USUAL_SECTORS	18
#define MIN_CYLINDERS	35U

/* False unless the header makes sense; there is nothing else to know the file by. */
static bool read_header(const struct fdemu_bytes *file, struct fdemu_plain *plain)
{
	uint8_t fields[UNIT] = {
		[SECTORS] = USUAL_SECTORS, [SIDES] = 1, [SIZE_CODE] = 1, [FIRST_SECTOR] = 1,
	};
	size_t start = file->size % UNIT, bytes = file->size - start, cylinder;

	memcpy(fields, file->data, start);
	for (size_t i = ATTRIBUTES; i < start; i++)
		if (fields[i])
			return false;
	if (!start || !bytes || !fields[SECTORS] || fields[SIDES] - 1U > 1 ||
	    fields[SIZE_CODE] > 3 || fields[FIRST_SECTOR] > 1)
		return false;

	cylinder = fields[SIDES] * fields[SECTORS] * (128U << fields[SIZE_CODE]);
	*plain = (struct fdemu_plain) {
		.title = "JVC",
		.start = start,
		.cylinders = max((bytes + cylinder - 1) / cylinder, (size_t)MIN_CYLINDERS),
		.each = { fields[SIDES], fields[SECTORS],
			  fields[SECTORS] << fields[SIZE_CODE] <= 2 * 10 },
		.sector_bytes = 128U << fields[SIZE_CODE],
		.first_sector = fields[FIRST_SECTOR],
	};
	return fields[SECTORS] == USUAL_SECTORS ||
	       (plain->cylinders * cylinder == bytes && plain->cylinders <= FDEMU_MAX_CYLINDERS);
}

static bool jvc_probe(const struct fdemu_bytes *file)
{
	struct fdemu_plain plain;

	return read_header(file, &plain);
}

static int jvc_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	struct fdemu_plain plain = {};

	read_header(file, &plain);
	return fdemu_plain_read(file, &plain, disk, err);
}

const struct fdemu_container fdemu_container_jvc = {
	.name		= "jvc",
	.title		= "JVC",
	.in_place	= true,
	.loses		= FDEMU_PLAIN_LOSES,
	.probe		= jvc_probe,
	.read		= jvc_read,
	.write		= fdemu_plain_write,
};
