// SPDX-License-Identifier: GPL-2.0
/* VDK, from Dragon emulators. */
#include "plain.h"

enum { HEADER_BYTES = 2, VERSION = 4, CYLINDERS = 8, SIDES, FLAGS, PACKING, NAME };

#define FLAG_PROTECTED	0x01
#define PACKING_METHOD	0x07
#define NAME_SHIFT	3	/* the name's length shares that byte */
#define MAX_HEADER	1024

static bool vdk_probe(const struct fdemu_bytes *file)
{
	size_t header;

	if (file->size < NAME || !fdemu_starts_with(file, "dk"))
		return false;
	header = fdemu_le16(file->data + HEADER_BYTES);
	return header >= NAME && header <= min(file->size, (size_t)MAX_HEADER) &&
	       file->data[SIDES] <= 2;
}

static int vdk_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	const uint8_t *header = file->data;
	const struct fdemu_plain plain = {
		.title = "VDK",
		.start = fdemu_le16(header + HEADER_BYTES),
		.cylinders = header[CYLINDERS],
		.each = { header[SIDES], 18, false },
		.sector_bytes = 256,
		.first_sector = 1,
	};
	size_t name = min(plain.start - NAME, (size_t)header[PACKING] >> NAME_SHIFT);

	if (header[PACKING] & PACKING_METHOD)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this is a compressed VDK image, which fdemu does not read");
	disk->write_protected = header[FLAGS] & FLAG_PROTECTED;
	return fdemu_add_comment(disk, header + NAME, name, err) ?:
	       fdemu_plain_read(file, &plain, disk, err);
}

const struct fdemu_container fdemu_container_vdk = {
	.name		= "vdk",
	.title		= "VDK",
	.in_place	= true,
	.loses		= FDEMU_PLAIN_LOSES,
	.no_signature	= true,
	.probe		= vdk_probe,
	.read		= vdk_read,
	.write		= fdemu_plain_write,
};
