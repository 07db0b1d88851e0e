// SPDX-License-Identifier: GPL-2.0
/* ATR, from Atari 8-bit emulators. It counts sectors, and leaves the geometry to follow. */
#include <stdlib.h>

#include "fs/fs.h"
#include "plain.h"

enum { PARAGRAPHS = 2, SECTOR_BYTES = 4, PARAGRAPHS_HIGH = 6, FLAGS = 15, HEADER_BYTES };

#define PARAGRAPH_BYTES	16
#define FLAG_PROTECTED	0x01

/* Drives pass only 128 bytes of these, whatever the density, and most files keep no more. */
#define BOOT_SECTORS	3
#define BOOT_BYTES	(BOOT_SECTORS * 128)

/* The smallest layout that holds a file's sectors is taken. The XF551 fills side 1 backwards. */
static const struct fdemu_plain geometries[] = {
	{ .cylinders = 40, .each = { 1, 18, true }, .sector_bytes = 128 },
	{ .cylinders = 40, .each = { 1, 26, false }, .sector_bytes = 128 },
	{ .cylinders = 40, .each = { 2, 18, true }, .sector_bytes = 128,
	  .side_order = FDEMU_SIDES_OUT_BACK },
	{ .cylinders = 77, .each = { 1, 26, true }, .sector_bytes = 128 },
	{ .cylinders = 40, .each = { 1, 18, false }, .sector_bytes = 256 },
	{ .cylinders = 40, .each = { 2, 18, false }, .sector_bytes = 256,
	  .side_order = FDEMU_SIDES_OUT_BACK },
	{ .cylinders = 77, .each = { 1, 26, false }, .sector_bytes = 256 },
	{ .cylinders = 80, .each = { 2, 18, false }, .sector_bytes = 256 },
	{ .cylinders = 77, .each = { 2, 26, false }, .sector_bytes = 256 },
};

static bool atr_probe(const struct fdemu_bytes *file)
{
	unsigned int size;

	if (file->size < HEADER_BYTES || !fdemu_starts_with(file, "\x96\x02"))
		return false;
	size = fdemu_le16(file->data + SECTOR_BYTES);
	return size == 128 || size == 256 || size == 512;
}

static size_t stated_bytes(const struct fdemu_bytes *file)
{
	return (fdemu_le16(file->data + PARAGRAPHS) | file->data[PARAGRAPHS_HIGH] << 16) *
	       PARAGRAPH_BYTES;
}

static bool are_zeros(const struct fdemu_bytes *file, size_t start, size_t count)
{
	const uint8_t *bytes = file->data + HEADER_BYTES + start;

	return !bytes[0] && fdemu_all_same(bytes, count);
}

/* Whether the header allows 256 bytes for each boot sector, and the file has that room. */
static bool has_full_boot_room(const struct fdemu_bytes *file)
{
	size_t stored = file->size - HEADER_BYTES, bytes = stated_bytes(file) ?: stored;

	return fdemu_le16(file->data + SECTOR_BYTES) == 256 && !(bytes % 256) &&
	       min(bytes, stored) >= 2 * BOOT_BYTES;
}

/*
 * SIO2PC puts the three short boot sectors together at the start of that room, and
 * zeros after them. Other programs pad each one, which makes the second 128 bytes zeros.
 */
static bool is_sio2pc(const struct fdemu_bytes *file)
{
	return has_full_boot_room(file) && are_zeros(file, BOOT_BYTES, BOOT_BYTES) &&
	       !are_zeros(file, 128, 128);
}

static int atr_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	unsigned int size = fdemu_le16(file->data + SECTOR_BYTES);
	size_t stored = file->size - HEADER_BYTES, bytes = stated_bytes(file) ?: stored;
	unsigned int halved = size == 256 && (bytes % 256 || bytes <= BOOT_BYTES) ?
			      BOOT_SECTORS : 0;
	size_t sectors = (bytes + halved * 128 + size - 1) / size;

	disk->write_protected = file->data[FLAGS] & FLAG_PROTECTED;
	for (size_t i = 0; i < ARRAY_SIZE(geometries); i++) {
		struct fdemu_plain plain = geometries[i];

		if (plain.sector_bytes != size ||
		    sectors > plain.cylinders * plain.each.sides * plain.each.sectors)
			continue;
		plain.title = "ATR";
		plain.start = HEADER_BYTES;
		plain.first_sector = 1;
		plain.halved = is_sio2pc(file) ? BOOT_SECTORS : halved;
		plain.after_halved = is_sio2pc(file) ? BOOT_BYTES : 0;
		plain.may_be_short = bytes <= stored;
		return fdemu_plain_read(file, &plain, disk, err);
	}
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "this ATR file has %zu sectors of %u bytes, which no Atari floppy disk has",
			  sectors, size);
}

static int atr_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t end = fdemu_plain_written_end(disk);
	int ret = fdemu_plain_write(disk, original, file, err);

	if (ret)
		return ret;

	/* Other programs read no further than the header says. */
	if (stated_bytes(file) && end > HEADER_BYTES + stated_bytes(file)) {
		size_t paragraphs = (end - HEADER_BYTES) / PARAGRAPH_BYTES;

		fdemu_put_le16(file->data + PARAGRAPHS, paragraphs);
		file->data[PARAGRAPHS_HIGH] = paragraphs >> 16;
	}

	/* Only the boot sectors' contents show where they lie, and a write must not move them. */
	if (is_sio2pc(file) == is_sio2pc(original) || are_zeros(file, 128, 256))
		return 0;
	free(file->data);
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "these first three sectors would not read back from an ATR file; use ImageDisk");
}

const struct fdemu_container fdemu_container_atr = {
	.name		= "atr",
	.title		= "ATR",
	.in_place	= true,
	.loses		= FDEMU_PLAIN_LOSES,
	.no_signature	= true,
	.probe		= atr_probe,
	.read		= atr_read,
	.write		= atr_write,
};
