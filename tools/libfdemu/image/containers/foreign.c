// SPDX-License-Identifier: GPL-2.0
/* Files that are known and not read, lest one of the right size pass for a raw image. */
#include "container.h"
#include "base/fields.h"
#include "model/port.h"

struct signature {
	const char *start;
	const char *title;
};

static const struct signature containers[] = {
	{ "MV - CPC", "an Amstrad CPC DSK" },
	{ "EXTENDED CPC DSK", "an extended Amstrad CPC DSK" },
	{ "ACT Apricot disk image", "an ApriDisk" },
	{ "CQ\x14", "a CopyQM" },
	{ "Formatted Disk Image file", "an FDI" },
	{ "T98FDDIMAGE", "an NFD" },
	{ "HXCMFM", "an HxC MFM" },
	{ "MAMEFLOPPYIMAGE", "a MAME MFI" },
	{ "MESSFLOPPYIMAGE", "a MAME MFI" },
	{ "86BF", "an 86Box 86F" },
	{ "WOZ1\xff", "a WOZ" },
	{ "WOZ2\xff", "a WOZ" },
	{ "A2R2\xff", "an A2R" },
	{ "A2R3\xff", "an A2R" },
};

static const struct signature archives[] = {
	{ "\3757zXZ", "xz" },
	{ "\x28\xb5\x2f\xfd", "zstd" },
	{ "7z\xbc\xaf\x27\x1c", "7-Zip" },
	{ "Rar!\x1a\x07", "RAR" },
};

static const char *look_up(const struct signature *table, size_t count,
			   const struct fdemu_bytes *file)
{
	for (size_t i = 0; i < count; i++)
		if (fdemu_starts_with(file, table[i].start))
			return table[i].title;
	return NULL;
}

/* No signature: a name, two flags, the disk's size, and a table that ends at the first track. */
static bool is_d88(const struct fdemu_bytes *file)
{
	const uint8_t *data = file->data;
	uint32_t size, first = 0;

	if (file->size < 0x2b0 || (data[0x1a] & ~0x10) || (data[0x1b] & ~0x70))
		return false;
	for (unsigned int at = 0x20; !first && at < 0x2a0; at += 4)
		first = fdemu_le32(data + at);
	size = fdemu_le32(data + 0x1c);
	return (first == 0x2b0 || first == 0x2a0) ? size >= first : size == file->size && !first;
}

/* The PC-98 FDI has no signature either: its header's sizes and geometry must agree. */
static bool is_pc98_fdi(const struct fdemu_bytes *file)
{
	uint64_t header, size, product = 1;

	if (file->size < 32 || fdemu_le32(file->data))
		return false;
	header = fdemu_le32(file->data + 8);
	size = fdemu_le32(file->data + 12);
	for (unsigned int at = 16; at < 32; at += 4)
		product *= fdemu_le32(file->data + at);
	return size && header >= 32 && (size == product || header + size == file->size);
}

/* The ZX Spectrum's FDI: three letters, a flag, cylinders and sides. */
static bool is_spectrum_fdi(const struct fdemu_bytes *file)
{
	return file->size >= 14 && fdemu_starts_with(file, "FDI") && file->data[3] <= 1 &&
	       !file->data[5] && file->data[6] <= 2 && !file->data[7];
}

/* A header of 16 bytes, then tracks that are all one length. */
static bool is_dmk(const struct fdemu_bytes *file)
{
	const uint8_t *data = file->data;
	size_t sides;

	if (file->size <= 16 || (data[0] && data[0] != 0xff))
		return false;
	sides = data[4] & 0x10 ? 1 : 2;
	return 16 + sides * data[1] * fdemu_le16(data + 2) == file->size;
}

const char *fdemu_foreign_container(const struct fdemu_bytes *file)
{
	if (is_d88(file))
		return "a D88";
	if (is_pc98_fdi(file) || is_spectrum_fdi(file))
		return "an FDI";
	if (is_dmk(file))
		return "a DMK";
	return look_up(containers, ARRAY_SIZE(containers), file);
}

const char *fdemu_foreign_archive(const struct fdemu_bytes *file)
{
	if (file->size >= 10 && fdemu_starts_with(file, "BZh") &&
	    !memcmp(file->data + 4, "1AY&SY", 6))
		return "bzip2";
	return look_up(archives, ARRAY_SIZE(archives), file);
}
