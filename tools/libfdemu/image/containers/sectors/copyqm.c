// SPDX-License-Identifier: GPL-2.0
/* Sydex's CopyQM: a header, a comment, and the sectors end to end in runs. */
#include <stdlib.h>
#include <zlib.h>

#include "image/containers/plain/plain.h"

enum {
	SECTOR_BYTES = 0x03, SECTORS = 0x10, SIDES = 0x12, STORED_CYLINDERS = 0x5a, CYLINDERS, CRC,
	COMMENT_BYTES = 0x6f, SECTOR_BASE = 0x71, HEADER_BYTES = 0x85,
};

static bool copyqm_probe(const struct fdemu_bytes *file)
{
	return fdemu_starts_with(file, "CQ\x14");
}

/* CRC-32 as CopyQM got it wrong: only a quarter of the table is used. */
static uint32_t crc_of(const struct fdemu_bytes *sectors)
{
	const z_crc_t *table = get_crc_table();
	uint32_t crc = 0;

	for (size_t i = 0; i < sectors->size; i++)
		crc = table[(crc ^ sectors->data[i]) & 0x3f] ^ (crc >> 8);
	return crc;
}

/* A positive count is of literal bytes; a negative count repeats the next byte. */
static int unpack(struct fdemu_cursor *cursor, struct fdemu_bytes *sectors, struct fdemu_error *err)
{
	for (size_t at = 0; at < sectors->size;) {
		const uint8_t *field = fdemu_take(cursor, 2);
		int count = field ? (int16_t)fdemu_le16(field) : 0;
		const uint8_t *bytes = field ? fdemu_take(cursor, count < 0 ? 1 : count) : NULL;
		size_t size = min((size_t)abs(count), sectors->size - at);

		if (!bytes)
			return fdemu_fail(err, -EINVAL,
					  "this CopyQM file is cut short: it gives %zu of its %zu bytes of sectors; fetch or copy it again",
					  at, sectors->size);
		if (count < 0)
			memset(sectors->data + at, *bytes, size);
		else
			memcpy(sectors->data + at, bytes, size);
		at += size;
	}
	return 0;
}

static int read_sectors(struct fdemu_cursor *cursor, const uint8_t *header, struct fdemu_disk *disk,
			struct fdemu_error *err)
{
	const struct fdemu_plain plain = {
		.title = "CopyQM",
		.cylinders = max(header[CYLINDERS], header[STORED_CYLINDERS]),
		.each = { fdemu_le16(header + SIDES), fdemu_le16(header + SECTORS),
			  fdemu_le16(header + SECTOR_BYTES) == 128 },
		.sector_bytes = fdemu_le16(header + SECTOR_BYTES),
		.first_sector = (header[SECTOR_BASE] + 1) & 0xff,
		.may_be_short = true,
	};
	uint64_t size = (uint64_t)header[STORED_CYLINDERS] * plain.each.sides * plain.each.sectors *
			plain.sector_bytes;
	struct fdemu_bytes sectors;
	int ret;

	if (!size || size > FDEMU_DISK_MAX_BYTES)
		return fdemu_fail(err, -EINVAL,
				  "this CopyQM file is corrupt: it states %llu bytes of sectors",
				  (unsigned long long)size);
	ret = fdemu_start_file(&sectors, size, NULL, err) ?: unpack(cursor, &sectors, err) ?:
	      fdemu_plain_read(&sectors, &plain, disk, err);
	if (!ret && fdemu_le32(header + CRC) && fdemu_le32(header + CRC) != crc_of(&sectors))
		fdemu_warn(err, "this CopyQM file fails its CRC, so some of its sectors are wrong");
	free(sectors.data);
	return ret;
}

static int copyqm_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		       struct fdemu_error *err)
{
	struct fdemu_cursor cursor = { file->data, file->size, 0 };
	const uint8_t *header = fdemu_take(&cursor, HEADER_BYTES);
	const uint8_t *comment = header ? fdemu_take(&cursor, fdemu_le16(header + COMMENT_BYTES)) :
					  NULL;
	uint8_t sum = 0;

	if (!comment)
		return fdemu_fail(err, -EINVAL,
				  "this CopyQM file ends inside its header; fetch or copy it again");
	for (unsigned int i = 0; i < HEADER_BYTES; i++)
		sum += header[i];
	if (sum)
		return fdemu_fail(err, -EINVAL,
				  "this CopyQM file is corrupt: its header fails its checksum");
	return fdemu_add_comment(disk, comment, fdemu_le16(header + COMMENT_BYTES), err) ?:
	       read_sectors(&cursor, header, disk, err);
}

const struct fdemu_container fdemu_container_copyqm = {
	.name	= "copyqm",
	.title	= "CopyQM",
	.probe	= copyqm_probe,
	.read	= copyqm_read,
};
