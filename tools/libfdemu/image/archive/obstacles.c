// SPDX-License-Identifier: GPL-2.0
/*
 * Passwords and volumes in RAR and zip files. libarchive reads neither, but reports most
 * as damage, and takes a volume that ends between two members for the whole archive.
 */
#include "archives.h"
#include "base/fields.h"
#include "image/containers/container.h"
#include "model/port.h"

/* RAR 1.5 to 4: blocks that start with a CRC, a type, flags and a size. */
enum { RAR4_TYPE = 2, RAR4_FLAGS, RAR4_SIZE = 5, RAR4_DATA_SIZE = 7, RAR4_FIELDS = 11 };
enum { RAR4_MAIN = 0x73, RAR4_FILE };

#define RAR4_MAIN_VOLUME	0x0001
#define RAR4_MAIN_LOCKED	0x0080
#define RAR4_FILE_LOCKED	0x0004
#define RAR4_HAS_DATA		0x8000

/* RAR 5: after each block's CRC, its fields are numbers of seven bits to a byte. */
enum { RAR5_MAIN = 1, RAR5_FILE, RAR5_ENCRYPTION = 4 };

#define RAR5_SIGNATURE_BYTES	8
#define RAR5_CRC_BYTES		4
#define RAR5_HAS_EXTRA		0x01
#define RAR5_HAS_DATA		0x02
#define RAR5_MAIN_VOLUME	0x01
#define RAR5_EXTRA_LOCKED	1

/* The record that ends a zip file. */
enum { ZIP_VOLUME = 4, ZIP_COMMENT_BYTES = 20, ZIP_END_BYTES = 22 };

static const char *rar4_obstacle(const struct fdemu_bytes *file)
{
	for (uint64_t at = 0; at + RAR4_FIELDS <= file->size;) {
		const uint8_t *block = file->data + at;
		unsigned int flags = fdemu_le16(block + RAR4_FLAGS), type = block[RAR4_TYPE];

		if ((type == RAR4_MAIN && (flags & RAR4_MAIN_LOCKED)) ||
		    (type == RAR4_FILE && (flags & RAR4_FILE_LOCKED)))
			return FDEMU_ARCHIVE_LOCKED;
		if (type == RAR4_MAIN && (flags & RAR4_MAIN_VOLUME))
			return FDEMU_ARCHIVE_VOLUME;
		if (fdemu_le16(block + RAR4_SIZE) < RAR4_DATA_SIZE)
			break;
		at += fdemu_le16(block + RAR4_SIZE);
		at += flags & RAR4_HAS_DATA ? fdemu_le32(block + RAR4_DATA_SIZE) : 0;
	}
	return NULL;
}

/* Only the low 32 bits are kept, so that no sum of these overflows. */
static uint32_t rar5_number(const struct fdemu_bytes *file, uint64_t *at)
{
	uint32_t number = 0;

	for (unsigned int shift = 0; *at < file->size; shift += 7) {
		uint8_t byte = file->data[(*at)++];

		if (shift < 32)
			number |= (byte & 0x7fU) << shift;
		if (byte < 0x80)
			break;
	}
	return number;
}

/* The extra area ends a block. Each record in it starts with its size and its type. */
static bool rar5_extra_is_locked(const struct fdemu_bytes *file, uint64_t at, uint64_t end)
{
	while (at < min(end, (uint64_t)file->size)) {
		uint32_t size = rar5_number(file, &at);
		uint64_t next = at + size;

		if (rar5_number(file, &at) == RAR5_EXTRA_LOCKED)
			return true;
		at = max(at, next);
	}
	return false;
}

static const char *rar5_obstacle(const struct fdemu_bytes *file)
{
	for (uint64_t at = RAR5_SIGNATURE_BYTES + RAR5_CRC_BYTES; at < file->size;) {
		uint32_t size = rar5_number(file, &at);
		uint64_t end = at + size;
		uint32_t type = rar5_number(file, &at), flags = rar5_number(file, &at);
		uint32_t extra = flags & RAR5_HAS_EXTRA ? rar5_number(file, &at) : 0;
		uint32_t data = flags & RAR5_HAS_DATA ? rar5_number(file, &at) : 0;

		if (at + extra > end)
			break;
		if (type == RAR5_ENCRYPTION ||
		    (type == RAR5_FILE && rar5_extra_is_locked(file, end - extra, end)))
			return FDEMU_ARCHIVE_LOCKED;
		if (type == RAR5_MAIN && (rar5_number(file, &at) & RAR5_MAIN_VOLUME))
			return FDEMU_ARCHIVE_VOLUME;
		at = end + data + RAR5_CRC_BYTES;
	}
	return NULL;
}

/* The first volume has a mark at its start, and the last its number at its end. */
static bool is_zip_volume(const struct fdemu_bytes *file)
{
	const uint8_t *end = file->data + file->size - min(file->size, (size_t)ZIP_END_BYTES);

	if (file->size < ZIP_END_BYTES || memcmp(end, "PK\5\6", 4) ||
	    fdemu_le16(end + ZIP_COMMENT_BYTES))
		return fdemu_starts_with(file, "PK\7\10") &&
		       !memmem(file->data, file->size, "PK\5\6\0\0", 6);
	/* All ones mean that the number is in a Zip64 record. */
	return fdemu_le16(end + ZIP_VOLUME) && fdemu_le16(end + ZIP_VOLUME) != UINT16_MAX;
}

const char *fdemu_archive_obstacle(const struct fdemu_bytes *file)
{
	if (fdemu_starts_with(file, "Rar!\x1a\x07\1"))
		return rar5_obstacle(file);
	if (fdemu_starts_with(file, "Rar!\x1a\x07"))
		return rar4_obstacle(file);
	return is_zip_volume(file) ? FDEMU_ARCHIVE_VOLUME : NULL;
}
