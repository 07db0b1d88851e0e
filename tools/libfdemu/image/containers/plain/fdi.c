// SPDX-License-Identifier: GPL-2.0
/* FDI, from the PC-98 emulator Anex86: a header of 32-bit words, padded to 4 KiB as a rule. */
#include "plain.h"

enum { ZERO, TYPE, HEADER_BYTES, DATA_BYTES, SECTOR_BYTES, SECTORS, SIDES, CYLINDERS, NR_WORDS };

static uint32_t word(const struct fdemu_bytes *file, unsigned int index)
{
	return fdemu_le32(file->data + 4 * index);
}

/* There is no signature: the geometry, or else the file, must have the size that is stated. */
static bool fdi_probe(const struct fdemu_bytes *file)
{
	uint64_t product = 1;

	if (file->size < 4 * NR_WORDS || word(file, ZERO) || !word(file, DATA_BYTES) ||
	    word(file, HEADER_BYTES) < 4 * NR_WORDS || word(file, HEADER_BYTES) > file->size)
		return false;
	for (unsigned int i = SECTOR_BYTES; i < NR_WORDS; i++)
		product *= word(file, i);
	return word(file, DATA_BYTES) == product ||
	       word(file, DATA_BYTES) == file->size - word(file, HEADER_BYTES);
}

static int fdi_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	const struct fdemu_plain plain = {
		.title = "FDI",
		.start = word(file, HEADER_BYTES),
		.cylinders = word(file, CYLINDERS),
		.each = { word(file, SIDES), word(file, SECTORS), word(file, SECTOR_BYTES) == 128 },
		.sector_bytes = word(file, SECTOR_BYTES),
		.first_sector = 1,
	};

	return fdemu_plain_read(file, &plain, disk, err);
}

const struct fdemu_container fdemu_container_fdi = {
	.name		= "fdi",
	.title		= "FDI",
	.in_place	= true,
	.loses		= FDEMU_PLAIN_LOSES,
	.no_signature	= true,
	.probe		= fdi_probe,
	.read		= fdi_read,
	.write		= fdemu_plain_write,
};
