// SPDX-License-Identifier: GPL-2.0
/* FLX, from the FLEX emulator flexemu. Unlike FLEX's raw images, it does not pad track 0. */
#include "plain.h"

enum { PROTECTED = 4, SIZE_CODE, SIDES0, SECTORS0, SIDES, SECTORS, CYLINDERS, HEADER_BYTES = 16 };

/* The most sectors of 256 bytes that FM gets on a side: 10 on 5.25-inch disks, 15 on 8-inch. */
static bool is_fm(unsigned int sectors)
{
	return sectors <= 10 || sectors == 15;
}

static bool flx_probe(const struct fdemu_bytes *file)
{
	return file->size >= HEADER_BYTES && fdemu_starts_with(file, "\x33\x9a\x5c\x48");
}

static int flx_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	const uint8_t *header = file->data;
	const struct fdemu_plain plain = {
		.title = "FLX",
		.start = HEADER_BYTES,
		.cylinders = header[CYLINDERS],
		.each = { header[SIDES], header[SECTORS], is_fm(header[SECTORS]) },
		.cyl0 = { header[SIDES0], header[SECTORS0], is_fm(header[SECTORS0]) },
		.sector_bytes = 128U << (header[SIZE_CODE] & 7),
		.first_sector = 1,
		.numbered_on = true,
	};

	disk->write_protected = header[PROTECTED];
	return fdemu_plain_read(file, &plain, disk, err);
}

const struct fdemu_container fdemu_container_flx = {
	.name		= "flx",
	.title		= "FLX",
	.in_place	= true,
	.loses		= FDEMU_PLAIN_LOSES,
	.probe		= flx_probe,
	.read		= flx_read,
	.write		= fdemu_plain_write,
};
