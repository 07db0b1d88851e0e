// SPDX-License-Identifier: GPL-2.0
#include "model/medium/layout.h"

#include "decode.h"

#define CELLS(bytes)	((uint32_t)(bytes) * FDEMU_CELLS_PER_BYTE)

/*
 * How far from its ID a data mark may end. Controllers allow 30 to 50 bytes;
 * the next sector's cannot come within 128.
 */
#define DATA_WINDOW_BYTES	100

/* Less than this cannot hold a sector, and need not be thought about. */
#define MIN_RING_BYTES		128

static enum fdemu_mark mark_of(const struct fdemu_codec *codec, uint8_t byte)
{
	enum fdemu_mark mark = FDEMU_MARK_ID;

	while (mark < FDEMU_NR_MARKS && (!byte || codec->marks[mark] != byte))
		mark++;
	return mark;
}

/*
 * Advance *@at, which is past the first lap, to the end of the next mark. Gives
 * FDEMU_NR_MARKS if none has ended by @limit.
 */
static enum fdemu_mark find_mark(const struct fdemu_codec *codec, const struct fdemu_cells *cells,
				 uint32_t *at, uint32_t limit)
{
	uint64_t mask = codec->mark_mask, match = codec->mark_match;
	uint32_t lap = *at - *at % cells->count;
	uint64_t window = 0;

	for (int bytes = 3; bytes; bytes--)
		window = window << FDEMU_CELLS_PER_BYTE |
			 fdemu_cells_get(cells, (*at - CELLS(bytes)) % cells->count);

	for (uint32_t next = *at; next < limit; next += FDEMU_CELLS_PER_BYTE) {
		if (next - lap >= cells->count)
			lap += cells->count;
		window = window << FDEMU_CELLS_PER_BYTE | fdemu_cells_get(cells, next - lap);

#pragma GCC unroll 16
		for (int early = FDEMU_CELLS_PER_BYTE - 1; early >= 0; early--) {
			enum fdemu_mark mark;

			if ((window >> early & mask) != match)
				continue;
			mark = mark_of(codec, fdemu_data_of(window >> early));
			*at = next + FDEMU_CELLS_PER_BYTE - early;
			if (mark != FDEMU_NR_MARKS && *at <= limit)
				return mark;
		}
	}
	*at = limit;
	return FDEMU_NR_MARKS;
}

static bool read_field(const struct fdemu_decoder *dec, enum fdemu_mark mark, uint32_t at,
		       uint8_t *field, uint32_t count)
{
	fdemu_cells_read(dec->cells, at, field, count + FDEMU_CRC_BYTES);
	return !fdemu_field_crc(fdemu_codec_of(dec->encoding), mark, field,
				count + FDEMU_CRC_BYTES);
}

/* A sector starts with its sync bytes, of which a crowded track has fewer. */
static uint32_t start_of(const struct fdemu_decoder *dec, uint32_t id_cell)
{
	const struct fdemu_codec *codec = fdemu_codec_of(dec->encoding);
	uint32_t at = id_cell;

	while (id_cell - at < CELLS(codec->sync_bytes) &&
	       fdemu_data_of(fdemu_cells_get(dec->cells, at - CELLS(1))) == codec->sync_byte)
		at -= CELLS(1);
	return at - CELLS(codec->id_lead_bytes);
}

static void read_id(struct fdemu_decoder *dec, struct fdemu_sighting *seen)
{
	uint8_t id[FDEMU_ID_BYTES + FDEMU_CRC_BYTES];
	bool good = read_field(dec, FDEMU_MARK_ID, dec->at, id, FDEMU_ID_BYTES);

	*seen = (struct fdemu_sighting){
		.sector = {
			.data = dec->data,
			.size = fdemu_size_of_code(id[3]),
			.id_cyl = id[0],
			.id_side = id[1],
			.id_number = id[2],
			.id_size = id[3],
			.flags = good ? 0 : FDEMU_SECTOR_ID_CRC,
		},
		.id_cell = dec->at - CELLS(fdemu_codec_of(dec->encoding)->mark_bytes),
		.mark = FDEMU_MARK_DATA,
	};
	seen->start_cell = start_of(dec, seen->id_cell);
	dec->at += CELLS(sizeof(id));
	seen->end_cell = dec->at;
	if (good)
		dec->good_size = seen->sector.size;
}

/* The size code of a bad ID is believed only if the data bears it out. */
static void doubt_size(const struct fdemu_decoder *dec, struct fdemu_disk_sector *sector)
{
	if (sector->flags & FDEMU_SECTOR_ID_CRC && dec->good_size)
		sector->size = dec->good_size;
}

static void read_data(struct fdemu_decoder *dec, struct fdemu_sighting *seen, uint32_t at)
{
	struct fdemu_disk_sector *sector = &seen->sector;
	bool good = read_field(dec, seen->mark, at, dec->data, sector->size);
	uint32_t end;

	if (!good && sector->flags & FDEMU_SECTOR_ID_CRC) {
		doubt_size(dec, sector);
		good = read_field(dec, seen->mark, at, dec->data, sector->size);
	}
	end = at + CELLS(sector->size + FDEMU_CRC_BYTES);
	sector->length = (end - seen->start_cell + CELLS(1) / 2) / CELLS(1);
	seen->data_cell = at - CELLS(fdemu_codec_of(dec->encoding)->mark_bytes);
	if (seen->mark == FDEMU_MARK_DELETED || seen->mark == FDEMU_MARK_OTHER_DELETED)
		sector->flags |= FDEMU_SECTOR_DELETED;

	/* A bad field may have been overwritten by the next sector, so search within it. */
	if (good) {
		seen->end_cell = end;
		dec->at = end;
	} else {
		sector->flags |= FDEMU_SECTOR_DATA_CRC;
	}
}

static void lack_data(struct fdemu_decoder *dec, struct fdemu_sighting *seen)
{
	const struct fdemu_codec *codec = fdemu_codec_of(dec->encoding);
	struct fdemu_disk_sector *sector = &seen->sector;

	doubt_size(dec, sector);
	memset(dec->data, 0, sector->size);
	sector->flags |= FDEMU_SECTOR_NO_DATA;
	seen->data_cell = dec->at + CELLS(codec->gap2_bytes + codec->sync_bytes);
	sector->length = (seen->data_cell - seen->start_cell) / CELLS(1) + codec->mark_bytes +
			 sector->size + FDEMU_CRC_BYTES;
}

bool fdemu_decode_next(struct fdemu_decoder *dec, struct fdemu_sighting *seen)
{
	const struct fdemu_codec *codec = fdemu_codec_of(dec->encoding);
	uint32_t count = dec->cells->count, at;
	enum fdemu_mark mark;

	if (count < CELLS(MIN_RING_BYTES))
		return false;

	/* Reading the second lap leaves room to look back across the seam. */
	dec->at = max(dec->at, count);
	do {
		if (dec->at >= 2 * count)
			return false;
	} while (find_mark(codec, dec->cells, &dec->at, 2 * count) != FDEMU_MARK_ID);
	read_id(dec, seen);

	at = dec->at;
	mark = find_mark(codec, dec->cells, &at, at + CELLS(DATA_WINDOW_BYTES));
	if (mark == FDEMU_MARK_ID || mark == FDEMU_NR_MARKS) {
		lack_data(dec, seen);
	} else {
		seen->mark = mark;
		read_data(dec, seen, at);
	}
	return true;
}
