// SPDX-License-Identifier: GPL-2.0
/* Reading DMK files, and writing single sectors in them. */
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

static bool has_track(const struct fdemu_bytes *file, unsigned int index)
{
	return index < dmk_tracks(file) &&
	       dmk_track_start(file, index) + DMK_TABLE_BYTES <= file->size;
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
		.at = dmk_track_start(file, index) + (pointer & DMK_POINTER_OFFSET),
		.end = min(dmk_track_start(file, index + 1), file->size),
		.step = dmk_step(file, mfm ? FDEMU_ENCODING_MFM : FDEMU_ENCODING_FM),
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

	record->sector.origin.data_at = head->at;
	record->sector.origin.mark = rx02 ? 0 : mark;
	for (unsigned int i = 0; !sound && i < ARRAY_SIZE(sizes); i++) {
		head->at = record->sector.origin.data_at;
		sector->size = min(sizes[i], FDEMU_MAX_SECTOR_SIZE + 0U);
		sound = read_field(head, field, 1 + sector->size + FDEMU_CRC_BYTES);
	}
	record->stored = sector->size;
	sector->data = field + 1;
	sector->flags |= (sound ? 0 : FDEMU_SECTOR_DATA_CRC) |
			 (mark <= FDEMU_DAM_F9 ? FDEMU_SECTOR_DELETED : 0);
}

/* Where the next ID starts, or else the track ends. */
static size_t room_end(const struct head *head, size_t pointer_at)
{
	size_t table = pointer_at - (pointer_at - DMK_HEADER_BYTES) %
				    fdemu_le16(head->file->data + DMK_TRACK_BYTES);
	size_t end = head->end;
	struct head other;

	for (size_t at = table; at < table + DMK_TABLE_BYTES && fdemu_le16(head->file->data + at);
	     at += 2)
		if (seek_id(&other, head->file, at) && other.at >= head->at)
			end = min(end, other.at);
	return end;
}

static bool mixes_densities(const uint8_t *table)
{
	for (unsigned int i = 1; i < DMK_MAX_IDS && fdemu_le16(table + 2 * i); i++)
		if ((fdemu_le16(table + 2 * i) ^ fdemu_le16(table)) & DMK_POINTER_MFM)
			return true;
	return false;
}

static int read_sector(struct head *head, struct fdemu_record *record, size_t start,
		       struct fdemu_disk *disk, struct fdemu_error *err)
{
	const struct fdemu_codec *codec = head->codec;
	uint8_t field[1 + FDEMU_MAX_SECTOR_SIZE + FDEMU_CRC_BYTES];
	unsigned int lead = codec->sync_bytes + codec->mark_bytes - 1;
	unsigned int position = max((head->at - start) / head->step, (size_t)lead) - lead;
	bool sound = read_field(head, field, ID_FIELD_BYTES);
	size_t room = room_end(head, record->sector.origin.header_at);

	record->track.encoding = codec == &fdemu_codec_fm ? FDEMU_ENCODING_FM : FDEMU_ENCODING_MFM;
	record->sector = (struct fdemu_disk_sector) {
		.origin = record->sector.origin,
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
	/*
	 * A track of two densities cannot be made anew, so a sector that the next has
	 * cut short could not be saved. With no more length than data, it takes no write.
	 */
	if (head->at > room && !fdemu_flags_readable(record->sector.flags) &&
	    mixes_densities(head->file->data + start - DMK_TABLE_BYTES))
		record->sector.length = min((room - start) / head->step - position - lead,
					    (size_t)record->sector.size);
	return fdemu_add_record(disk, record, err);
}

static int read_track(const struct fdemu_bytes *file, unsigned int index, struct fdemu_disk *disk,
		      struct fdemu_error *err)
{
	const struct fdemu_disk_track track = {
		.cyl = index / dmk_sides(file),
		.side = index % dmk_sides(file),
		.encoding = FDEMU_ENCODING_MFM,
	};
	size_t table = dmk_track_start(file, index), start = table + DMK_TABLE_BYTES;
	int ret = fdemu_add_place(disk, &track, err);

	for (size_t at = table; !ret && at < start && fdemu_le16(file->data + at); at += 2) {
		struct fdemu_record record = { .track = track, .sector.origin.header_at = at };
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
	unsigned int stated = dmk_tracks(file);
	int ret = 0;

	disk->write_protected = file->data[DMK_PROTECTED];
	for (unsigned int i = 0; !ret && has_track(file, i); i++)
		ret = read_track(file, i, disk, err);
	if (ret)
		return ret;
	if (file->size < dmk_track_start(file, stated))
		fdemu_warn(err, "this DMK file is cut short: it has %zu of its %u tracks",
			   (file->size - DMK_HEADER_BYTES) /
			   fdemu_le16(file->data + DMK_TRACK_BYTES), stated);
	else if (file->size >= dmk_track_start(file, stated + 1))
		fdemu_warn(err, "this DMK file has room for %zu more tracks than its header says; they are not read",
			   (file->size - dmk_track_start(file, stated)) /
			   fdemu_le16(file->data + DMK_TRACK_BYTES));
	fdemu_settle_rates(disk, rpm_of(file, disk));
	fdemu_report_mixed(disk, err);
	return 0;
}

static void write_run(struct head *head, uint8_t byte, unsigned int count)
{
	memset(head->file->data + head->at, byte, count * head->step);
	head->at += count * head->step;
}

/* The counterpart of read_field(). Its last two bytes are filled in here. */
static void write_field(struct head *head, uint8_t *field, size_t count, bool sound)
{
	uint16_t crc = fdemu_crc_ccitt(head->codec->crc_preset, field, count - FDEMU_CRC_BYTES);
	unsigned int step = head->step;

	if (!sound)
		crc = ~crc;
	field[count - 2] = crc >> 8;
	field[count - 1] = crc;
	for (size_t i = 0; i < count; i++) {
		write_run(head, field[i], 1);
		head->step = is_rx02(head, field[0]) ? 1 : step;
	}
	head->step = step;
}

/* As a controller does, this writes the data field alone, and makes one if there is none. */
bool fdemu_dmk_patch(struct fdemu_bytes *file, const struct fdemu_record *record)
{
	const struct fdemu_disk_sector *sector = &record->sector;
	uint8_t field[1 + FDEMU_MAX_SECTOR_SIZE + FDEMU_CRC_BYTES];
	size_t count = 1 + sector->size + FDEMU_CRC_BYTES;
	uint8_t mark = record->sector.origin.mark;
	struct head head, id;
	unsigned int lead = 0, data_step;

	if (!seek_id(&head, file, record->sector.origin.header_at) || !record->stored)
		return false;
	id = head;
	if (read_field(&head, field, ID_FIELD_BYTES) == !!(sector->flags & FDEMU_SECTOR_ID_CRC))
		write_field(&id, field, ID_FIELD_BYTES, !(sector->flags & FDEMU_SECTOR_ID_CRC));

	if (!seek_data(&head))
		lead = head.codec->gap2_bytes + head.codec->sync_bytes + head.codec->mark_bytes - 1;
	else if (is_rx02(&head, file->data[head.at]))
		mark = sector->flags & FDEMU_SECTOR_DELETED ? FDEMU_DAM_F9 : RX02_DATA_MARK;
	data_step = is_rx02(&head, mark) ? 1 : head.step;
	if (head.at + (lead + 1) * head.step + (count - 1) * data_step >
	    room_end(&head, record->sector.origin.header_at))
		return false;

	if (lead) {
		write_run(&head, head.codec->gap_byte, head.codec->gap2_bytes);
		write_run(&head, head.codec->sync_byte, head.codec->sync_bytes);
		write_run(&head, MFM_PREFIX, head.codec->mark_bytes - 1);
	}
	field[0] = mark;
	memcpy(field + 1, sector->data, sector->size);
	write_field(&head, field, count, !(sector->flags & FDEMU_SECTOR_DATA_CRC));
	return true;
}

static bool has_sound_id(const struct fdemu_bytes *file, unsigned int index)
{
	uint8_t field[ID_FIELD_BYTES];
	struct head head;

	for (unsigned int i = 0; i < DMK_MAX_IDS; i++)
		if (seek_id(&head, file, dmk_track_start(file, index) + 2 * i) &&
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
	return dmk_track_start(file, dmk_tracks(file)) == file->size &&
	       !fdemu_le32(file->data + DMK_REAL_DRIVE);
}

const struct fdemu_container fdemu_container_dmk = {
	.name		= "dmk",
	.title		= "DMK",
	.exact		= true,
	.four_marks	= true,
	.loses		= BIT(FDEMU_LOSS_COMMENT),
	.no_signature	= true,
	.probe		= dmk_probe,
	.read		= dmk_read,
	.write		= fdemu_dmk_write,
};
