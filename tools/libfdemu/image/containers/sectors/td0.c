// SPDX-License-Identifier: GPL-2.0
/* Reading Teledisk files. */
#include <stdlib.h>

#include "disk/disk.h"
#include "model/port.h"
#include "td0.h"

enum {
	HEAD_VOLUME = 2, HEAD_VERSION = 4, HEAD_RATE, HEAD_STEPPING = 7, HEAD_SIDES = 9,
	HEAD_CRC, HEAD_BYTES = 12,
};
enum { COMMENT_CRC, COMMENT_LENGTH = 2, COMMENT_BYTES = 10 };
enum { TRACK_COUNT, TRACK_CYL, TRACK_HEAD, TRACK_CHECK, TRACK_BYTES };
enum {
	SECTOR_CYL, SECTOR_SIDE, SECTOR_NUMBER, SECTOR_SIZE, SECTOR_FLAGS, SECTOR_CHECK,
	SECTOR_BYTES,
};
enum { METHOD_PLAIN, METHOD_PATTERN, METHOD_RUNS };

#define FIRST_VERSION		10
#define FIRST_LZHUF_VERSION	20
#define LAST_VERSION		21
#define IS_FM			0x80	/* in HEAD_RATE and TRACK_HEAD */
#define HAS_COMMENT		0x80
#define END_OF_IMAGE		0xff
#define MAX_SIZE_CODE		7
#define MAX_SECTOR_BYTES	(128U << MAX_SIZE_CODE)

#define FLAG_DATA_CRC		0x02
#define FLAG_DELETED		0x04
#define FLAG_SKIPPED		0x10
#define FLAG_NO_DATA		0x20
#define FLAG_NO_ID		0x40

#define CRC_POLYNOMIAL		0xa097
#define CRC_STRIDE		4

/* Twice the fullest disk's sectors, with their headers and duplicates. */
#define MAX_UNPACKED_BYTES	(8U << 20)

/* An LZHUF match takes over a byte, and gives at most this many. */
#define MAX_LZHUF_RATIO		60

struct reader {
	struct fdemu_cursor in;
	const uint8_t *head;
	struct fdemu_disk *disk;
	struct fdemu_disk_track *track;
	unsigned int skipped;
	unsigned int garbled;
	uint16_t crc_tables[CRC_STRIDE][256];
	uint8_t data[MAX_SECTOR_BYTES];
};

static uint16_t crc_step(uint16_t crc)
{
	for (unsigned int bit = 0; bit < 8; bit++)
		crc = crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
	return crc;
}

/* Table n has the CRC of a byte with n zeros after it, so that several can be taken at once. */
static void make_crc_tables(struct reader *reader)
{
	uint16_t (*tables)[256] = reader->crc_tables;

	for (unsigned int i = 0; i < 256; i++)
		tables[0][i] = crc_step(i << 8);
	for (unsigned int n = 1; n < CRC_STRIDE; n++)
		for (unsigned int i = 0; i < 256; i++)
			tables[n][i] = tables[n - 1][i] << 8 ^ tables[0][tables[n - 1][i] >> 8];
}

static unsigned int crc_of(const struct reader *reader, const uint8_t *bytes, size_t count)
{
	const uint16_t (*tables)[256] = reader->crc_tables;
	uint16_t crc = 0;

	for (; count >= CRC_STRIDE; count -= CRC_STRIDE, bytes += CRC_STRIDE)
		crc = tables[3][crc >> 8 ^ bytes[0]] ^ tables[2][(crc & 0xff) ^ bytes[1]] ^
		      tables[1][bytes[2]] ^ tables[0][bytes[3]];
	while (count--)
		crc = crc << 8 ^ tables[0][crc >> 8 ^ *bytes++];
	return crc;
}

static bool head_intact(const uint8_t *head)
{
	uint16_t crc = 0;

	for (unsigned int i = 0; i < HEAD_CRC; i++)
		crc = crc_step(crc ^ head[i] << 8);
	return crc == fdemu_le16(head + HEAD_CRC);
}

/* Two letters are no signature without the CRC, or fields that are all as Teledisk has them. */
static bool td0_probe(const struct fdemu_bytes *file)
{
	const uint8_t *head = file->data;

	if (file->size < HEAD_BYTES ||
	    !(fdemu_starts_with(file, "TD") || fdemu_starts_with(file, "td")))
		return false;
	return head_intact(head) ||
	       (!head[HEAD_VOLUME] && head[HEAD_VERSION] >= FIRST_VERSION &&
		head[HEAD_VERSION] <= LAST_VERSION && head[HEAD_SIDES] - 1U < 2);
}

static int broken(const struct reader *reader, const char *how, struct fdemu_error *err)
{
	const struct fdemu_disk_track *track = reader->track;
	const char *where = reader->head[0] == 't' ? " of its unpacked contents" : "";
	size_t offset = reader->in.at;

	if (!track)
		return fdemu_fail(err, -EINVAL,
				  "this Teledisk file is %s before its first track; fetch or copy it again",
				  how);
	return fdemu_fail(err, -EINVAL,
			  "this Teledisk file is %s in or after cylinder %u side %u, at offset %zu%s; fetch or copy it again",
			  how, track->cyl, track->side, offset, where);
}

static int read_comment(struct reader *reader, struct fdemu_error *err)
{
	const uint8_t *head = fdemu_take(&reader->in, COMMENT_BYTES), *text;
	size_t length = head ? fdemu_le16(head + COMMENT_LENGTH) : 0;
	char *comment;

	text = head ? fdemu_take(&reader->in, length) : NULL;
	if (!text)
		return broken(reader, "cut short", err);
	if (crc_of(reader, head + COMMENT_LENGTH, COMMENT_BYTES - COMMENT_LENGTH + length) !=
	    fdemu_le16(head + COMMENT_CRC))
		fdemu_warn(err, "its comment fails its CRC");

	while (length && text[length - 1] <= ' ')
		length--;
	if (!length)
		return 0;
	comment = malloc(length + 1);
	if (!comment)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	reader->disk->comment = comment;
	for (size_t i = 0; i < length; i++)
		if (text[i] != '\r')
			*comment++ = text[i] ?: '\n';
	*comment = '\0';
	return 0;
}

/*
 * Descriptions of the format disagree on the length of a run's pattern: 2^k or,
 * if @doubled, 2k bytes. Returns whether the payload makes exactly one sector.
 */
static bool expand(struct fdemu_cursor in, unsigned int method, bool doubled, uint8_t *out,
		   size_t size)
{
	size_t done = 0;

	while (done < size) {
		const uint8_t *pair = method == METHOD_PLAIN ? NULL : fdemu_take(&in, 2), *pattern;
		size_t length = size, times = 1;

		if (pair && method == METHOD_PATTERN) {
			length = 2;
			times = fdemu_le16(pair);
		} else if (pair && method == METHOD_RUNS && !pair[0]) {
			length = pair[1];
		} else if (pair && method == METHOD_RUNS && (doubled || pair[0] < 16)) {
			length = doubled ? 2U * pair[0] : 1U << pair[0];
			times = pair[1];
		} else if (method != METHOD_PLAIN) {
			return false;
		}

		pattern = fdemu_take(&in, length);
		if (!pattern || length * times > size - done)
			return false;
		/* Doubling what is there already is far quicker than a pattern at a time. */
		memcpy(out + done, pattern, times ? length : 0);
		for (size_t have = length; have < length * times; have *= 2)
			memcpy(out + done + have, out + done, min(have, length * times - have));
		done += length * times;
	}
	return true;
}

/* Data that fails the file's own check is kept, as a sector that reads with an error. */
static int read_data(struct reader *reader, const uint8_t *head, struct fdemu_disk_sector *sector,
		     struct fdemu_error *err)
{
	const uint8_t *length = fdemu_take(&reader->in, 2);
	const uint8_t *block = length ? fdemu_take(&reader->in, fdemu_le16(length)) : NULL;
	struct fdemu_cursor payload;

	if (!block)
		return broken(reader, "cut short", err);
	if (!fdemu_le16(length))
		return broken(reader, "corrupt", err);
	payload = (struct fdemu_cursor) { block, fdemu_le16(length), 1 };

	sector->data = reader->data;
	for (unsigned int doubled = 0; doubled < 2; doubled++)
		if (expand(payload, block[0], doubled, reader->data, sector->size) &&
		    (uint8_t)crc_of(reader, reader->data, sector->size) == head[SECTOR_CHECK])
			return 0;

	memset(reader->data, 0, sector->size);
	expand(payload, block[0], false, reader->data, sector->size);
	reader->garbled += !(sector->flags & FDEMU_SECTOR_DATA_CRC);
	sector->flags |= FDEMU_SECTOR_DATA_CRC;
	return 0;
}

static int read_sector(struct reader *reader, struct fdemu_error *err)
{
	const uint8_t *head = fdemu_take(&reader->in, SECTOR_BYTES);
	struct fdemu_disk_sector sector;
	unsigned int flags;
	int ret = 0;

	if (!head)
		return broken(reader, "cut short", err);
	flags = head[SECTOR_FLAGS] | (head[SECTOR_SIZE] > MAX_SIZE_CODE ? FLAG_NO_DATA : 0);
	sector = (struct fdemu_disk_sector) {
		.size = head[SECTOR_SIZE] > MAX_SIZE_CODE ? 128 : 128U << head[SECTOR_SIZE],
		.id_cyl = head[SECTOR_CYL],
		.id_side = head[SECTOR_SIDE],
		.id_number = head[SECTOR_NUMBER],
		.id_size = head[SECTOR_SIZE],
		.flags = (flags & FLAG_DATA_CRC ? FDEMU_SECTOR_DATA_CRC : 0) |
			 (flags & FLAG_DELETED ? FDEMU_SECTOR_DELETED : 0) |
			 (flags & FLAG_NO_ID ? FDEMU_SECTOR_NO_ID : 0),
		/* Teledisk invents an ID for data that had none. */
		.extra = flags & FLAG_NO_ID,
	};

	if (flags & FLAG_NO_DATA)
		sector.flags = (sector.flags & FDEMU_SECTOR_NO_ID) | FDEMU_SECTOR_NO_DATA;
	else if (flags & FLAG_SKIPPED)
		reader->skipped++;
	else
		ret = read_data(reader, head, &sector, err);
	return ret ?: fdemu_disk_add_sector(reader->disk, reader->track, &sector, err);
}

static int read_track(struct reader *reader, struct fdemu_error *err)
{
	static const uint16_t rates_kbps[] = { 250, 300, 500, 500 };
	const uint8_t *head = fdemu_take(&reader->in, TRACK_BYTES);
	struct fdemu_disk_track model = {};
	bool fm;
	int ret;

	if (!head)
		return broken(reader, "cut short", err);
	if ((uint8_t)crc_of(reader, head, TRACK_CHECK) != head[TRACK_CHECK])
		return broken(reader, "corrupt", err);

	fm = (reader->head[HEAD_RATE] | head[TRACK_HEAD]) & IS_FM;
	model.rate_kbps = rates_kbps[reader->head[HEAD_RATE] % ARRAY_SIZE(rates_kbps)] / (1 + fm);
	model.encoding = fm ? FDEMU_ENCODING_FM : FDEMU_ENCODING_MFM;
	model.cyl = head[TRACK_CYL];
	model.side = head[TRACK_HEAD] & 1;
	ret = fdemu_disk_add_track(reader->disk, &model, &reader->track, err);
	for (unsigned int i = 0; !ret && i < head[TRACK_COUNT]; i++)
		ret = read_sector(reader, err);
	return ret;
}

static int read_records(struct reader *reader, struct fdemu_error *err)
{
	struct fdemu_cursor *in = &reader->in;
	int ret = 0;

	make_crc_tables(reader);
	if (reader->head[HEAD_STEPPING] & HAS_COMMENT)
		ret = read_comment(reader, err);
	while (!ret && (in->at == in->size || in->data[in->at] != END_OF_IMAGE))
		ret = read_track(reader, err);
	if (ret)
		return ret;

	if (reader->skipped)
		fdemu_warn(err, "sectors that Teledisk skipped as unused by DOS read as zeros: %u",
			   reader->skipped);
	if (reader->garbled)
		fdemu_warn(err, "the file is damaged; sectors that fail its own check read as errors: %u",
			   reader->garbled);
	return 0;
}

static int td0_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	struct reader reader = {
		.in = { file->data, file->size, HEAD_BYTES },
		.head = file->data,
		.disk = disk,
	};
	struct fdemu_bytes unpacked = { .size = MAX_UNPACKED_BYTES };
	size_t size;
	int ret;

	if (!head_intact(file->data))
		return broken(&reader, "corrupt", err);
	if (file->data[HEAD_VOLUME])
		return fdemu_fail(err, -EINVAL,
				  "this is a later volume of a Teledisk set, and only whole images are read; join the set with Teledisk");
	if (file->data[0] == 'T')
		return read_records(&reader, err);

	if (file->data[HEAD_VERSION] >= FIRST_LZHUF_VERSION)
		unpacked.size = min(unpacked.size, file->size * MAX_LZHUF_RATIO);
	unpacked.data = malloc(unpacked.size);
	if (!unpacked.data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	if (file->data[HEAD_VERSION] >= FIRST_LZHUF_VERSION)
		size = fdemu_td0_lzhuf(&reader.in, &unpacked);
	else
		size = fdemu_td0_lzw(&reader.in, &unpacked);
	reader.in = (struct fdemu_cursor) { unpacked.data, size, 0 };
	ret = read_records(&reader, err);
	free(unpacked.data);
	return ret;
}

const struct fdemu_container fdemu_container_td0 = {
	.name	= "td0",
	.title	= "Teledisk",
	.probe	= td0_probe,
	.read	= td0_read,
};
