// SPDX-License-Identifier: GPL-2.0
/*
 * Modified MFM, with the marks of the Intel SBC 202: a zero bit has a clock
 * only if the bit before it had no transition at all.
 */
#include "codec.h"

static uint16_t m2fm_modulate(uint16_t before, uint8_t byte)
{
	uint16_t word = before;

	for (int bit = 7; bit >= 0; bit--) {
		if (byte >> bit & 1)
			word = word << 2 | 1;
		else
			word = word << 2 | (word & 3 ? 0 : 2);
	}
	return word;
}

static void m2fm_mark_cells(enum fdemu_mark mark, uint16_t *words)
{
	static const uint8_t clocks[FDEMU_NR_MARKS] = { 0x71, 0x70, 0x70, 0x72 };

	words[0] = fdemu_clocked(fdemu_codec_m2fm.marks[mark], clocks[mark]);
}

const struct fdemu_codec fdemu_codec_m2fm = {
	.modulate	= m2fm_modulate,
	.mark_cells	= m2fm_mark_cells,
	/* A sync byte, then any byte with clock 70 or 72. */
	.mark_mask	= 0xffffaaa2,
	.mark_match	= 0x55552a00,
	.marks		= { 0x0c, 0x0e, 0x0b, 0x08 },
	.crc_preset	= 0,
	.mark_bytes	= 1,
	.gap_byte	= 0x00,
	.sync_byte	= 0xff,
	.sync_bytes	= 10,
	.index_sync_bytes = 45,
	.id_lead_bytes	= 18,
	.gap2_bytes	= 18,
};
