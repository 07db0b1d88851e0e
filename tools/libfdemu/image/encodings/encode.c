// SPDX-License-Identifier: GPL-2.0
#include "disk/disk.h"
#include "model/medium/layout.h"

#include "encode.h"

static void put_word(struct fdemu_encoder *enc, uint16_t word)
{
	if (enc->at >= enc->limit)
		return;
	fdemu_cells_put(enc->cells, enc->at++ * FDEMU_CELLS_PER_BYTE, word);
	enc->last = word;
}

static void put_byte(struct fdemu_encoder *enc, uint8_t byte)
{
	put_word(enc, enc->codec->modulate(enc->last, byte));
}

void fdemu_encode_run(struct fdemu_encoder *enc, uint8_t byte, uint32_t count)
{
	while (count--)
		put_byte(enc, byte);
}

static void put_gap_to(struct fdemu_encoder *enc, uint32_t position)
{
	if (position > enc->at)
		fdemu_encode_run(enc, enc->codec->gap_byte, position - enc->at);
}

static void put_mark(struct fdemu_encoder *enc, enum fdemu_mark mark)
{
	uint16_t words[FDEMU_MAX_MARK_BYTES];

	enc->codec->mark_cells(mark, words);
	for (int i = 0; i < enc->codec->mark_bytes; i++)
		put_word(enc, words[i]);
}

static void put_field(struct fdemu_encoder *enc, enum fdemu_mark mark, const uint8_t *field,
		      uint32_t count, bool spoil)
{
	uint16_t crc = fdemu_field_crc(enc->codec, mark, field, count);

	if (spoil)
		crc = ~crc;
	put_mark(enc, mark);
	for (uint32_t i = 0; i < count; i++)
		put_byte(enc, field[i]);
	put_byte(enc, crc >> 8);
	put_byte(enc, crc);
}

void fdemu_encode_id(struct fdemu_encoder *enc, const struct fdemu_disk_sector *sector)
{
	uint8_t id[] = { sector->id_cyl, sector->id_side, sector->id_number, sector->id_size };

	put_field(enc, FDEMU_MARK_ID, id, sizeof(id), sector->flags & FDEMU_SECTOR_ID_CRC);
}

void fdemu_encode_data(struct fdemu_encoder *enc, const struct fdemu_disk_sector *sector,
		       enum fdemu_mark mark)
{
	put_field(enc, mark, sector->data, sector->size, sector->flags & FDEMU_SECTOR_DATA_CRC);
}

/* The index field is left out of a track too crowded to have it. */
static void put_lead(struct fdemu_encoder *enc, const struct fdemu_frame *frame,
		     uint32_t first_position)
{
	const struct fdemu_codec *codec = enc->codec;

	if (first_position < frame->lead)
		return;
	put_gap_to(enc, frame->lead - codec->gap1_bytes - codec->mark_bytes -
		   codec->index_sync_bytes);
	fdemu_encode_run(enc, codec->sync_byte, codec->index_sync_bytes);
	put_mark(enc, FDEMU_MARK_INDEX);
}

static enum fdemu_mark mark_of(const struct fdemu_codec *codec,
			       const struct fdemu_disk_sector *sector)
{
	bool deleted = sector->flags & FDEMU_SECTOR_DELETED;
	enum fdemu_mark other = deleted ? FDEMU_MARK_OTHER_DELETED : FDEMU_MARK_OTHER_DATA;

	if (codec->marks[other] == fdemu_data_mark(sector))
		return other;
	return deleted ? FDEMU_MARK_DELETED : FDEMU_MARK_DATA;
}

/* Gap 2 takes up spare length. A short sector gives up half its sync bytes, then gap 2. */
static void put_sector(struct fdemu_encoder *enc, const struct fdemu_frame *frame,
		       const struct fdemu_disk_sector *sector)
{
	const struct fdemu_codec *codec = enc->codec;
	bool cut_off = sector->length <= sector->size;
	int spare = cut_off ? 0 : sector->length - sector->size - frame->overhead;
	int sync_cut = min(max(-spare, 0), (int)codec->sync_bytes);
	int gap2 = min(max(codec->gap2_bytes + spare + sync_cut, 1), 2 * codec->gap2_bytes);

	put_gap_to(enc, sector->position);
	enc->limit = cut_off ? enc->at + max(sector->length, frame->id_end) : UINT32_MAX;
	fdemu_encode_run(enc, codec->gap_byte, codec->id_lead_bytes);
	fdemu_encode_run(enc, codec->sync_byte, codec->sync_bytes - sync_cut / 2);
	fdemu_encode_id(enc, sector);
	if (!(sector->flags & FDEMU_SECTOR_NO_DATA)) {
		fdemu_encode_run(enc, codec->gap_byte, gap2);
		fdemu_encode_run(enc, codec->sync_byte, codec->sync_bytes - (sync_cut + 1) / 2);
		fdemu_encode_data(enc, sector, mark_of(codec, sector));
	}
	enc->limit = UINT32_MAX;
}

static int check_track(const struct fdemu_disk_track *track, struct fdemu_error *err)
{
	if (track->framing != FDEMU_FRAMING_SOFT)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "only soft-sectored disks can be recorded as flux; use a raw image");

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];

		if (fdemu_flags_readable(sector->flags) &&
		    (sector->size != fdemu_size_of_code(sector->id_size) ||
		     sector->length <= sector->size))
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "cylinder %u side %u sector %u has %u bytes, which its size code %u or its place on the track does not allow; use ImageDisk",
					  track->cyl, track->side, sector->id_number,
					  sector->size, sector->id_size);
	}
	return 0;
}

/* Returns whether the last sector ends before the first comes round again. */
static bool put_track(struct fdemu_encoder *enc, const struct fdemu_disk_track *track,
		      const struct fdemu_frame *frame)
{
	uint32_t track_bytes = enc->cells->count / FDEMU_CELLS_PER_BYTE;
	uint32_t first = track->nr_sectors ? track->sectors[0].position : 0;

	put_lead(enc, frame, first);
	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (!(track->sectors[i].flags & FDEMU_SECTOR_NO_ID))
			put_sector(enc, frame, &track->sectors[i]);

	/* After a sector that straddles the index, one more byte sets the clocks right. */
	put_gap_to(enc, max(track_bytes, min(enc->at + 1, track_bytes + first)));
	return enc->at <= track_bytes + first;
}

int fdemu_encode_track(const struct fdemu_disk_track *track, unsigned int rpm,
		       struct fdemu_cells *cells, struct fdemu_error *err)
{
	struct fdemu_track_desc desc = {
		.encoding = track->encoding, .rate_kbps = track->rate_kbps,
	};
	struct fdemu_encoder enc = {
		.codec = fdemu_codec_of(track->encoding), .cells = cells, .limit = UINT32_MAX,
	};
	uint32_t track_bytes = max(fdemu_track_bytes(&desc, rpm), 1U);
	int ret = check_track(track, err);

	if (ret)
		return ret;
	if (fdemu_cells_init(cells, track_bytes * FDEMU_CELLS_PER_BYTE))
		return fdemu_fail(err, -ENOMEM, "out of memory");
	if (put_track(&enc, track, fdemu_frame_of(&desc)))
		return 0;
	fdemu_cells_release(cells);
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "the sectors of cylinder %u side %u do not fit in a revolution; use ImageDisk",
			  track->cyl, track->side);
}
