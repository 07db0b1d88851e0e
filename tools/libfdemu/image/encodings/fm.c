// SPDX-License-Identifier: GPL-2.0
/* Frequency modulation, with the marks of the IBM 3740: every clock cell is set. */
#include "codec.h"

#define INDEX_CLOCK	0xd7
#define FIELD_CLOCK	0xc7

static uint16_t fm_modulate(uint16_t before __attribute__((__unused__)), uint8_t byte)
{
	return fdemu_clocked(byte, 0xff);
}

static void fm_mark_cells(enum fdemu_mark mark, uint16_t *words)
{
	words[0] = fdemu_clocked(fdemu_codec_fm.marks[mark],
				 mark == FDEMU_MARK_INDEX ? INDEX_CLOCK : FIELD_CLOCK);
}

const struct fdemu_codec fdemu_codec_fm = {
	.modulate	= fm_modulate,
	.mark_cells	= fm_mark_cells,
	/* A sync byte, then any byte with FIELD_CLOCK. */
	.mark_mask	= 0xffffaaaa,
	.mark_match	= 0xaaaaa02a,
	.marks		= { 0xfc, 0xfe, 0xfb, 0xf8, 0xfa, 0xf9 },
	.crc_preset	= 0xffff,
	.mark_bytes	= 1,
	.gap_byte	= 0xff,
	.sync_byte	= 0x00,
	.sync_bytes	= 6,
	.index_sync_bytes = 6,
	.gap1_bytes	= 26,
	.gap2_bytes	= 11,
};
