// SPDX-License-Identifier: GPL-2.0
/* ApriDisk: a header, and then records of sectors and text, in any order. */
#include "image/containers/records.h"

#define FILE_HEADER_BYTES	128

enum {
	TYPE, PACKING = 4, HEADER_BYTES = 6, DATA_BYTES = 8, SIDE = 12, NUMBER, CYL,
	MIN_HEADER = 16,
};

#define TYPE_FIRST	0xe31d0000
enum { TYPE_DELETED, TYPE_SECTOR, TYPE_COMMENT, TYPE_CREATOR };

#define NOT_PACKED	0x9e90
#define PACKED		0x3e5a
#define RUN_BYTES	3	/* a count of 16 bits, and the byte to repeat */

static bool apridisk_probe(const struct fdemu_bytes *file)
{
	return fdemu_starts_with(file, "ACT Apricot disk image\x1a\x04");
}

/* Returns the size of the record's data, or 0 if that is no sector's. */
static size_t unpack(const uint8_t *header, const uint8_t *data, uint8_t *out)
{
	size_t stored = fdemu_le32(header + DATA_BYTES), size = 0;

	if (fdemu_le16(header + PACKING) == NOT_PACKED && stored <= FDEMU_MAX_SECTOR_SIZE) {
		memcpy(out, data, stored);
		return stored;
	}
	if (fdemu_le16(header + PACKING) != PACKED || stored % RUN_BYTES)
		return 0;
	for (; stored; stored -= RUN_BYTES, data += RUN_BYTES) {
		if (size + fdemu_le16(data) > FDEMU_MAX_SECTOR_SIZE)
			return 0;
		memset(out + size, data[2], fdemu_le16(data));
		size += fdemu_le16(data);
	}
	return size;
}

static int bad_record(size_t at, struct fdemu_error *err)
{
	return fdemu_fail(err, -EINVAL,
			  "this ApriDisk file is corrupt: the record at offset %zu makes no sense",
			  at);
}

static int read_sector(const uint8_t *header, const uint8_t *data, size_t at,
		       struct fdemu_disk *disk, struct fdemu_error *err)
{
	uint8_t bytes[FDEMU_MAX_SECTOR_SIZE];
	size_t size = unpack(header, data, bytes);
	const struct fdemu_record record = {
		.track = {
			.cyl = header[CYL], .side = header[SIDE], .encoding = FDEMU_ENCODING_MFM,
		},
		.sector = {
			.data = bytes,
			.size = size,
			.id_cyl = header[CYL],
			.id_side = header[SIDE],
			.id_number = header[NUMBER],
			.id_size = fdemu_size_code(size),
		},
		.stored = size,
	};

	if (size != 128U << fdemu_size_code(size) || header[SIDE] > 1 || header[CYL + 1])
		return bad_record(at, err);
	return fdemu_add_record(disk, &record, err);
}

static int read_record(struct fdemu_cursor *cursor, struct fdemu_disk *disk,
		       struct fdemu_error *err)
{
	size_t at = cursor->at;
	const uint8_t *header = fdemu_take(cursor, MIN_HEADER), *data = NULL;
	uint32_t type = header ? fdemu_le32(header + TYPE) - TYPE_FIRST : 0;

	if (header && (type > TYPE_CREATOR || fdemu_le16(header + HEADER_BYTES) < MIN_HEADER))
		return bad_record(at, err);
	if (header && fdemu_take(cursor, fdemu_le16(header + HEADER_BYTES) - MIN_HEADER))
		data = fdemu_take(cursor, fdemu_le32(header + DATA_BYTES));
	if (!data)
		return fdemu_fail(err, -EINVAL,
				  "this ApriDisk file is cut short: it ends inside the record at offset %zu; fetch or copy it again",
				  at);

	if (type == TYPE_SECTOR)
		return read_sector(header, data, at, disk, err);
	if (type == TYPE_COMMENT && !disk->comment && fdemu_le16(header + PACKING) == NOT_PACKED)
		return fdemu_add_comment(disk, data, fdemu_le32(header + DATA_BYTES), err);
	return 0;
}

static int apridisk_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
			 struct fdemu_error *err)
{
	struct fdemu_cursor cursor = {
		file->data, file->size, min(file->size, (size_t)FILE_HEADER_BYTES)
	};
	int ret = 0;

	while (!ret && !fdemu_only_padding(&cursor))
		ret = read_record(&cursor, disk, err);
	fdemu_settle_rates(disk, 0);
	return ret;
}

const struct fdemu_container fdemu_container_apridisk = {
	.name	= "apridisk",
	.title	= "ApriDisk",
	.probe	= apridisk_probe,
	.read	= apridisk_read,
};
