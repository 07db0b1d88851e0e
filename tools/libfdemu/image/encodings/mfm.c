// SPDX-License-Identifier: GPL-2.0
/*
 * Modified frequency modulation, with the marks of the IBM System/34: a clock
 * cell is set only between two zero bits.
 */
#include "codec.h"

/* A1 and C2, each with a clock missing. Three of them open a mark. */
#define FIELD_PREFIX	0x4489
#define INDEX_PREFIX	0x5224
#define PREFIX_BYTES	3

static uint16_t mfm_modulate(uint16_t before, uint8_t byte)
{
	uint8_t earlier = before << 7 | byte >> 1;

	return fdemu_clocked(byte, ~(byte | earlier));
}

static void mfm_mark_cells(enum fdemu_mark mark, uint16_t *words)
{
	uint16_t prefix = mark == FDEMU_MARK_INDEX ? INDEX_PREFIX : FIELD_PREFIX;

	for (int i = 0; i < PREFIX_BYTES; i++)
		words[i] = prefix;
	words[PREFIX_BYTES] = mfm_modulate(prefix, fdemu_codec_mfm.marks[mark]);
}

const struct fdemu_codec fdemu_codec_mfm = {
	.modulate	= mfm_modulate,
	.mark_cells	= mfm_mark_cells,
	/* Two prefixes will do, as the first may fall while the PLL still locks. */
	.mark_mask	= 0xffffffff0000,
	.mark_match	= FIELD_PREFIX * 0x100010000,
	.marks		= { 0xfc, 0xfe, 0xfb, 0xf8, 0xfa, 0xf9 },
	.crc_preset	= 0xcdb4,	/* FFFF, then A1 A1 A1 */
	.mark_bytes	= PREFIX_BYTES + 1,
	.gap_byte	= 0x4e,
	.sync_byte	= 0x00,
	.sync_bytes	= 12,
	.index_sync_bytes = 12,
	.gap1_bytes	= 50,
	.gap2_bytes	= 22,
};
