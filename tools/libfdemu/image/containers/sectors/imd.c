// SPDX-License-Identifier: GPL-2.0
/* Reading ImageDisk files. */
#include <ctype.h>

#include "imd.h"
#include "image/containers/records.h"

#define INTEL_SECTORS		52
#define CONVINCING_TRACKS	4

int fdemu_imd_start(const struct fdemu_bytes *file, struct fdemu_cursor *cursor,
		    struct fdemu_error *err)
{
	const uint8_t *end = memchr(file->data, IMD_END_OF_TEXT, file->size);

	if (!end)
		return fdemu_fail(err, -EINVAL,
				  "this ImageDisk file ends inside its comment, at offset %zu; fetch or copy it again",
				  file->size);
	*cursor = (struct fdemu_cursor) { file->data, file->size, end + 1 - file->data };
	return 0;
}

/*
 * XMODEM and CP/M leave an end-of-text mark and then anything; others, a run of
 * one byte, which may follow such a mark or a line end.
 */
static bool only_padding(const struct fdemu_cursor *cursor)
{
	const uint8_t *rest = cursor->data + cursor->at;
	size_t left = cursor->size - cursor->at;

	if (!left || (rest[0] == IMD_END_OF_TEXT && left <= 1024))
		return true;
	if (rest[0] == IMD_END_OF_TEXT || rest[0] == '\r' || rest[0] == '\n') {
		size_t marks = 1;

		while (marks < left && memchr("\r\n\x1a", rest[marks], 3))
			marks++;
		return marks == left || !memcmp(rest + marks, rest + marks + 1, left - marks - 1);
	}
	if (rest[0] && rest[0] < 2 * IMD_NR_RATES)
		return false;
	/* A lone 0 is as likely the mode of a track that was cut off. */
	return (rest[0] || left > 1) && !memcmp(rest, rest + 1, left - 1);
}

static unsigned int sector_size(const struct fdemu_imd_track *record, unsigned int i)
{
	return record->sizes ? fdemu_le16(record->sizes + 2 * i) : 128U << record->head[IMD_SIZE];
}

static int cut_short(const struct fdemu_cursor *cursor, const uint8_t *head,
		     struct fdemu_error *err)
{
	size_t start = head - cursor->data;

	if (cursor->size - start <= IMD_HEAD)
		return fdemu_fail(err, -EINVAL,
				  "this ImageDisk file is cut short: it ends at offset %zu, inside the header of a track; fetch or copy it again",
				  cursor->size);
	return fdemu_fail(err, -EINVAL,
			  "this ImageDisk file is cut short: it ends at offset %zu, inside cylinder %u side %u, which starts at offset %zu; fetch or copy it again",
			  cursor->size, head[IMD_CYL], head[IMD_HEAD] & IMD_HEAD_SIDE, start);
}

static int unknown_value(const struct fdemu_cursor *cursor, const uint8_t *head, const char *field,
			 const uint8_t *at, struct fdemu_error *err)
{
	return fdemu_fail(err, -EINVAL,
			  "this ImageDisk file is corrupt: cylinder %u side %u has the unknown %s %u at offset %zu",
			  head[IMD_CYL], head[IMD_HEAD] & IMD_HEAD_SIDE, field, *at,
			  (size_t)(at - cursor->data));
}

static int scan_maps(struct fdemu_cursor *cursor, struct fdemu_imd_track *record,
		     struct fdemu_error *err)
{
	const uint8_t *head = record->head;
	unsigned int count = head[IMD_COUNT];
	bool cyls = head[IMD_HEAD] & IMD_HEAD_HAS_CYLS, sides = head[IMD_HEAD] & IMD_HEAD_HAS_SIDES;
	bool sizes = head[IMD_SIZE] == IMD_HAS_SIZES;

	if (head[IMD_MODE] >= 2 * IMD_NR_RATES)
		return unknown_value(cursor, head, "mode", &head[IMD_MODE], err);
	if (head[IMD_HEAD] & ~(IMD_HEAD_SIDE | IMD_HEAD_HAS_SIDES | IMD_HEAD_HAS_CYLS))
		return unknown_value(cursor, head, "head", &head[IMD_HEAD], err);
	if (count && !sizes && head[IMD_SIZE] > IMD_MAX_SIZE_CODE)
		return unknown_value(cursor, head, "size code", &head[IMD_SIZE], err);

	record->numbers = fdemu_take(cursor, count * (1 + cyls + sides + 2 * sizes));
	if (!record->numbers)
		return cut_short(cursor, head, err);
	record->cyls = cyls ? record->numbers + count : NULL;
	record->sides = sides ? record->numbers + count * (1 + cyls) : NULL;
	record->sizes = sizes ? record->numbers + count * (1 + cyls + sides) : NULL;
	return 0;
}

int fdemu_imd_next(struct fdemu_cursor *cursor, struct fdemu_imd_track *record,
		   struct fdemu_error *err)
{
	unsigned int i;
	int ret;

	if (only_padding(cursor))
		return 0;
	record->head = cursor->data + cursor->at;
	if (!fdemu_take(cursor, IMD_TRACK_BYTES))
		return cut_short(cursor, record->head, err);
	ret = scan_maps(cursor, record, err);
	if (ret)
		return ret;

	for (i = 0; i < record->head[IMD_COUNT]; i++) {
		const uint8_t *type = fdemu_take(cursor, 1);

		if (type && *type > IMD_MAX_TYPE)
			return unknown_value(cursor, record->head, "sector type", type, err);
		if (!type || (*type && !fdemu_take(cursor, (*type - 1) & IMD_FILLED ?
							   1 : sector_size(record, i))))
			return cut_short(cursor, record->head, err);
		record->sectors[i] = type;
	}
	record->sectors[i] = cursor->data + cursor->at;
	return 1;
}

static int add_sector(struct fdemu_disk *disk, struct fdemu_disk_track *track,
		      const struct fdemu_imd_track *record, unsigned int i, struct fdemu_error *err)
{
	const uint8_t *type = record->sectors[i];
	unsigned int kind = *type ? *type - 1 : 0;
	struct fdemu_disk_sector sector = {
		.data = *type && !(kind & IMD_FILLED) ? (uint8_t *)type + 1 : NULL,
		.size = sector_size(record, i),
		.id_cyl = record->cyls ? record->cyls[i] : track->cyl,
		.id_side = record->sides ? record->sides[i] : track->side,
		.id_number = record->numbers[i],
		.id_size = fdemu_size_code(sector_size(record, i)),
		.flags = (*type ? 0 : FDEMU_SECTOR_NO_DATA) |
			 (kind & IMD_DELETED ? FDEMU_SECTOR_DELETED : 0) |
			 (kind & IMD_ERROR ? FDEMU_SECTOR_DATA_CRC : 0),
	};
	int ret = fdemu_disk_add_sector(disk, track, &sector, err);

	if (!ret && (kind & IMD_FILLED) && type[1])
		memset(track->sectors[i].data, type[1], sector.size);
	return ret;
}

static int add_track(struct fdemu_disk *disk, const struct fdemu_imd_track *record,
		     struct fdemu_error *err)
{
	static const uint16_t rates_kbps[IMD_NR_RATES] = { 500, 300, 250 };
	bool fm = record->head[IMD_MODE] < IMD_NR_RATES;
	struct fdemu_disk_track *track, model = {
		.rate_kbps = rates_kbps[record->head[IMD_MODE] % IMD_NR_RATES] / (fm ? 2 : 1),
		.cyl = record->head[IMD_CYL],
		.side = record->head[IMD_HEAD] & IMD_HEAD_SIDE,
		.encoding = fm ? FDEMU_ENCODING_FM : FDEMU_ENCODING_MFM,
	};
	int ret = fdemu_disk_add_track(disk, &model, &track, err);

	for (unsigned int i = 0; !ret && i < record->head[IMD_COUNT]; i++)
		ret = add_sector(disk, track, record, i, err);
	return ret;
}

static bool may_be_intel(const struct fdemu_disk_track *track)
{
	return track->encoding == FDEMU_ENCODING_MFM && track->rate_kbps == 500 &&
	       track->nr_sectors && track->sectors[0].size == 128;
}

/* ImageDisk has no mode for M2FM. In MFM, Intel's 52 sectors would leave next to no gaps. */
static void find_m2fm(struct fdemu_disk *disk)
{
	bool intel = false;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (!may_be_intel(track))
			continue;
		if (track->side || track->nr_sectors > INTEL_SECTORS + 1)
			return;
		intel |= track->nr_sectors == INTEL_SECTORS;
	}
	for (unsigned int i = 0; intel && i < disk->nr_tracks; i++)
		if (may_be_intel(&disk->tracks[i]))
			disk->tracks[i].encoding = FDEMU_ENCODING_M2FM;
}

/* The comment follows the signature, and the version and time where those are given. */
static int read_comment(struct fdemu_disk *disk, const uint8_t *text, size_t size,
			struct fdemu_error *err)
{
	const uint8_t *end = text + size;

	while (text < end && isalpha(*text))
		text++;
	while (text < end && *text && strchr("0123456789 ./:-", *text))
		text++;
	return fdemu_add_comment(disk, text, end - text, err);
}

/* Other programs start the text as they please. Then the tracks must speak for the file. */
static bool imd_probe(const struct fdemu_bytes *file)
{
	struct fdemu_error ignored = {};
	struct fdemu_imd_track record;
	struct fdemu_cursor cursor = {};
	unsigned int tracks = 0;

	if (fdemu_starts_with(file, "IMD") || fdemu_starts_with(file, "dumpfloppy"))
		return true;
	if (fdemu_imd_start(file, &cursor, &ignored) || memchr(file->data, 0, cursor.at))
		return false;
	while (fdemu_imd_next(&cursor, &record, &ignored) > 0 && record.head[IMD_COUNT] > 1 &&
	       record.head[IMD_CYL] <= tracks && record.numbers[0] != record.numbers[1])
		if (++tracks == CONVINCING_TRACKS)
			return true;
	return false;
}

static int imd_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	struct fdemu_imd_track record;
	struct fdemu_cursor cursor;
	int ret;

	ret = fdemu_imd_start(file, &cursor, err);
	if (!ret)
		ret = read_comment(disk, file->data, cursor.at - 1, err);
	while (!ret && (ret = fdemu_imd_next(&cursor, &record, err)) > 0)
		ret = add_track(disk, &record, err);
	if (ret)
		return ret;
	find_m2fm(disk);
	fdemu_report_mixed(disk, err);
	return 0;
}

const struct fdemu_container fdemu_container_imd = {
	.name	= "imd",
	.title	= "ImageDisk",
	.loses	= BIT(FDEMU_LOSS_ID_CRC),
	.probe	= imd_probe,
	.read	= imd_read,
	.write	= fdemu_imd_write,
};
