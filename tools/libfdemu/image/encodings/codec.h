/* SPDX-License-Identifier: GPL-2.0 */
/* What tells one bit encoding from another. Each has a file of its own. */
#ifndef LIBFDEMU_CODEC_H
#define LIBFDEMU_CODEC_H

#include <linux/fdemu.h>

#include "cells.h"

#define FDEMU_ID_BYTES	4
#define FDEMU_CRC_BYTES	2

enum fdemu_mark {
	FDEMU_MARK_INDEX,
	FDEMU_MARK_ID,
	FDEMU_MARK_DATA,
	FDEMU_MARK_DELETED,
	FDEMU_MARK_OTHER_DATA,		/* what only some controllers write */
	FDEMU_MARK_OTHER_DELETED,
	FDEMU_NR_MARKS
};

/**
 * struct fdemu_codec - a bit encoding and the soft-sectored track that goes with it
 * @modulate: the cells of @byte when it follows the cells @before
 * @mark_cells: fills in the cells of a mark, @mark_bytes words of them
 * @mark_mask: of the latest cells, those that show that a mark has just ended
 * @mark_match: and what they are then
 * @marks: the last byte of each mark; 0 for one that the encoding lacks
 * @crc_preset: the CRC as it stands before that byte
 * @mark_bytes: the length of a mark
 * @gap_byte: fills the gaps
 * @sync_byte: comes before each mark
 * @sync_bytes: so many times
 * @index_sync_bytes: or, before the index mark, so many
 * @id_lead_bytes: gap that counts as part of a sector, before its ID sync
 * @gap1_bytes: from the index mark to the first sector
 * @gap2_bytes: from an ID's CRC to the data sync
 */
struct fdemu_codec {
	uint16_t (*modulate)(uint16_t before, uint8_t byte);
	void (*mark_cells)(enum fdemu_mark mark, uint16_t *words);
	uint64_t mark_mask;
	uint64_t mark_match;
	uint8_t marks[FDEMU_NR_MARKS];
	uint16_t crc_preset;
	uint8_t mark_bytes;
	uint8_t gap_byte;
	uint8_t sync_byte;
	uint8_t sync_bytes;
	uint8_t index_sync_bytes;
	uint8_t id_lead_bytes;
	uint8_t gap1_bytes;
	uint8_t gap2_bytes;
};

#define FDEMU_MAX_MARK_BYTES	4

extern const struct fdemu_codec fdemu_codec_fm;
extern const struct fdemu_codec fdemu_codec_mfm;
extern const struct fdemu_codec fdemu_codec_m2fm;

const struct fdemu_codec *fdemu_codec_of(enum fdemu_encoding encoding);

/* Polynomial 0x1021, top bit first. Over a field and its own CRC it gives 0. */
uint16_t fdemu_crc_ccitt(uint16_t crc, const uint8_t *bytes, size_t count);

/* The CRC of a mark and the field behind it. */
uint16_t fdemu_field_crc(const struct fdemu_codec *codec, enum fdemu_mark mark,
			 const uint8_t *field, size_t count);

/* The bytes of data that go with an ID's size code. */
uint32_t fdemu_size_of_code(uint8_t code);

#endif /* LIBFDEMU_CODEC_H */
