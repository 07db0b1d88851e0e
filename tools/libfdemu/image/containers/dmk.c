// SPDX-License-Identifier: GPL-2.0
/* Reading DMK files, and saving sectors in them. */
#include "dmk.h"

#define ID_MARK			0xfe
#define MFM_PREFIX		0xa1
#define RX02_DATA_MARK		0xfd
#define ID_FIELD_BYTES		(1 + FDEMU_ID_BYTES + FDEMU_CRC_BYTES)

/* Controllers allow 30 bytes in FM and 43 in MFM; some formatters left a little more. */
#define DATA_WINDOW_BYTES	60

/* In MFM bytes: between the 6250 of a 5.25-inch track and the 10,416 of an 8-inch one. */
#define HIGH_DENSITY_BYTES	8000

/* A probe looks for a sound ID on so many tracks. */
#define PROBED_TRACKS		8

/**
 * struct head - a place on a track
 * @file: the file
 * @at: the offset in it of the next byte
 * @end: that of the end of the track, or of the file if that comes first
 * @step: how many times each byte is stored
 * @codec: the encoding
 */
struct head {
	const struct fdemu_bytes *file;
	size_t at;
	size_t end;
	unsigned int step;
	const struct fdemu_codec *codec;
};

static unsigned int sides_of(const struct fdemu_bytes *file)
{
	return file->data[DMK_OPTIONS] & DMK_ONE_SIDE ? 1 : 2;
}

static size_t track_start(const struct fdemu_bytes *file, unsigned int index)
{
	return DMK_HEADER_BYTES + (size_t)index * fdemu_le16(file->data + DMK_TRACK_BYTES);
}

static unsigned int tracks_stated(const struct fdemu_bytes *file)
{
	return file->data[DMK_CYLINDERS] * sides_of(file);
}

static bool has_track(const struct fdemu_bytes *file, unsigned int index)
{
	return index < tracks_stated(file) &&
	       track_start(file, index) + DMK_TABLE_BYTES <= file->size;
}

/* Put @head at the ID that the pointer at @pointer_at leads to. False if there is none. */
static bool seek_id(struct head *head, const struct fdemu_bytes *file, size_t pointer_at)
{
	unsigned int index = (pointer_at - DMK_HEADER_BYTES) /
			     fdemu_le16(file->data + DMK_TRACK_BYTES);
	unsigned int pointer = fdemu_le16(file->data + pointer_at);
	bool mfm = pointer & DMK_POINTER_MFM;

	*head = (struct head) {
		.file = file,
		.at = track_start(file, index) + (pointer & DMK_POINTER_OFFSET),
		.end = min(track_start(file, index + 1), file->size),
		.step = mfm || (file->data[DMK_OPTIONS] & DMK_FM_ONCE) ? 1 : 2,
		.codec = mfm ? &fdemu_codec_mfm : &fdemu_codec_fm,
	};
	return (pointer & DMK_POINTER_OFFSET) >= DMK_TABLE_BYTES &&
	       head->at + ID_FIELD_BYTES * head->step <= head->end &&
	       file->data[head->at] == ID_MARK;
}

/* DEC's RX02 follows two of the FM marks with twice the data at twice the rate. */
static bool is_rx02(const struct head *head, uint8_t mark)
{
	return (head->file->data[DMK_OPTIONS] & DMK_RX02) && head->codec == &fdemu_codec_fm &&
	       (mark == RX02_DATA_MARK || mark == FDEMU_DAM_F9);
}

/* Read a field of @count bytes, mark and CRC included. Returns whether it is sound. */
static bool read_field(struct head *head, uint8_t *field, size_t count)
{
	unsigned int step = is_rx02(head, head->file->data[head->at]) ? 1 : head->step;

	for (size_t i = 0; i < count; head->at += i++ ? step : head->step)
		field[i] = head->at < head->end ? head->file->data[head->at] : 0;
	return !fdemu_crc_ccitt(head->codec->crc_preset, field, count);
}

/* Go on from the end of an ID to its data mark. False, with @head as it was, if it has none. */
static bool seek_data(struct head *head)
{
	size_t end = min(head->at + DATA_WINDOW_BYTES * head->step, head->end);
	uint8_t before = head->codec == &fdemu_codec_mfm ? MFM_PREFIX : head->codec->sync_byte;
	const uint8_t *data = head->file->data;

	for (size_t at = head->at + 1; at < end; at++) {
		if (data[at - 1] != before)
			continue;
		if (data[at] == ID_MARK)
			break;
		if ((data[at] >= FDEMU_DAM_DELETED && data[at] <= FDEMU_DAM_DATA) ||
		    is_rx02(head, data[at])) {
			head->at = at;
			return true;
		}
	}
	return false;
}

/* Western Digital's controllers heed only two bits of the size code; the CRC tells. */
static void read_data(struct head *head, struct fdemu_record *record, uint8_t *field)
{
	struct fdemu_disk_sector *sector = &record->sector;
	uint8_t mark = head->file->data[head->at];
	bool rx02 = is_rx02(head, mark);
	unsigned int sizes[] = { 128U << (sector->id_size & 3) << rx02, sector->size << rx02 };
	bool sound = false;

	record->origin.data_at = head->at;
	record->origin.mark = rx02 ? 0 : mark;
	for (unsigned int i = 0; !sound && i < ARRAY_SIZE(sizes); i++) {
		head->at = record->origin.data_at;
		sector->size = min(sizes[i], FDEMU_MAX_SECTOR_SIZE + 0U);
		sound = read_field(head, field, 1 + sector->size + FDEMU_CRC_BYTES);
	}
	record->stored = sector->size;
	sector->data = field + 1;
	sector->flags |= (sound ? 0 : FDEMU_SECTOR_DATA_CRC) |
			 (mark <= FDEMU_DAM_F9 ? FDEMU_SECTOR_DELETED : 0);
}

static int read_sector(struct head *head, struct fdemu_record *record, size_t start,
		       struct fdemu_disk *disk, struct fdemu_error *err)
{
	const struct fdemu_codec *codec = head->codec;
	uint8_t field[1 + FDEMU_MAX_SECTOR_SIZE + FDEMU_CRC_BYTES];
	unsigned int lead = codec->sync_bytes + codec->mark_bytes - 1;
	unsigned int position = max((head->at - start) / head->step, (size_t)lead) - lead;
	bool sound = read_field(head, field, ID_FIELD_BYTES);

	record->track.encoding = codec == &fdemu_codec_fm ? FDEMU_ENCODING_FM : FDEMU_ENCODING_MFM;
	record->sector = (struct fdemu_disk_sector) {
		.size = fdemu_size_of_code(field[4]),
		.position = position,
		.id_cyl = field[1],
		.id_side = field[2],
		.id_number = field[3],
		.id_size = field[4],
		.flags = sound ? 0 : FDEMU_SECTOR_ID_CRC,
	};
	if (seek_data(head))
		read_data(head, record, field);
	else
		record->sector.flags |= FDEMU_SECTOR_NO_DATA;
	record->sector.length = (head->at - start) / head->step - position;
	return fdemu_add_record(disk, record, err);
}

static int read_track(const struct fdemu_bytes *file, unsigned int index, struct fdemu_disk *disk,
		      struct fdemu_error *err)
{
	const struct fdemu_disk_track track = {
		.cyl = index / sides_of(file),
		.side = index % sides_of(file),
		.encoding = FDEMU_ENCODING_MFM,
	};
	size_t table = track_start(file, index), start = table + DMK_TABLE_BYTES;
	int ret = fdemu_add_place(disk, &track, err);

	for (size_t at = table; !ret && at < start && fdemu_le16(file->data + at); at += 2) {
		struct fdemu_record record = { .track = track, .origin.header_at = at };
		struct head head;

		if (seek_id(&head, file, at))
			ret = read_sector(&head, &record, start, disk, err);
	}
	return ret;
}

/* Emulators make tracks longer than they need be, so what counts is how far the sectors go. */
static unsigned int rpm_of(const struct fdemu_bytes *file, const struct fdemu_disk *disk)
{
	unsigned int tracks = 0, high = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];
		const struct fdemu_disk_sector *last;

		if (!track->nr_sectors)
			continue;
		last = &track->sectors[track->nr_sectors - 1];
		tracks++;
		high += (last->position + last->length) *
			(track->encoding == FDEMU_ENCODING_FM ? 2 : 1) > HIGH_DENSITY_BYTES;
	}
	if (!tracks)
		high = fdemu_le16(file->data + DMK_TRACK_BYTES) > HIGH_DENSITY_BYTES;
	return 2 * high > tracks ? FDEMU_HIGH_RPM : FDEMU_NORMAL_RPM;
}

static int dmk_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	unsigned int stated = tracks_stated(file);
	int ret = 0;

	disk->write_protected = file->data[DMK_PROTECTED];
	for (unsigned int i = 0; !ret && has_track(file, i); i++)
		ret = read_track(file, i, disk, err);
	if (ret)
		return ret;
	if (file->size < track_start(file, stated))
		fdemu_warn(err, "this DMK file is cut short: it has %zu of its %u tracks",
			   (file->size - DMK_HEADER_BYTES) /
			   fdemu_le16(file->data + DMK_TRACK_BYTES), stated);
	fdemu_settle_rates(disk, rpm_of(file, disk));
	fdemu_report_mixed(disk, err);
	return 0;
}

static bool has_sound_id(const struct fdemu_bytes *file, unsigned int index)
{
	uint8_t field[ID_FIELD_BYTES];
	struct head head;

	for (unsigned int i = 0; i < DMK_MAX_IDS; i++)
		if (seek_id(&head, file, track_start(file, index) + 2 * i) &&
		    read_field(&head, field, sizeof(field)))
			return true;
	return false;
}

/* There is no signature. A pointer must lead to a sound ID, or the header give the size. */
static bool dmk_probe(const struct fdemu_bytes *file)
{
	if (file->size <= DMK_HEADER_BYTES ||
	    (file->data[DMK_PROTECTED] && file->data[DMK_PROTECTED] != 0xff) ||
	    fdemu_le16(file->data + DMK_TRACK_BYTES) <= DMK_TABLE_BYTES)
		return false;
	for (unsigned int i = 0; i < PROBED_TRACKS && has_track(file, i); i++)
		if (has_sound_id(file, i))
			return true;
	return track_start(file, tracks_stated(file)) == file->size &&
	       !fdemu_le32(file->data + DMK_REAL_DRIVE);
}

static const char *dmk_read_only(const struct fdemu_bytes *file)
{
	(void)file;
	return "DMK files are only read";
}

const struct fdemu_container fdemu_container_dmk = {
	.name		= "dmk",
	.title		= "DMK",
	.probe		= dmk_probe,
	.read		= dmk_read,
	.read_only	= dmk_read_only,
};
