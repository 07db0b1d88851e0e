// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "sync.h"

/* The shortest sync field has 48 intervals, so one of the runs that are looked at lies in it. */
#define RUN_INTERVALS	32
#define RUN_STRIDE	16

/* A little more than the loop's range. */
#define SPREAD		0.15

/* A quarter of an interval is half a cell, beyond which the loop would slip. */
static bool is_even(const uint32_t *ticks)
{
	int64_t span = ticks[RUN_INTERVALS] - ticks[0];

	for (int i = 1; i < RUN_INTERVALS; i++)
		if (llabs((int64_t)(ticks[i] - ticks[0]) * RUN_INTERVALS - i * span) > span / 4)
			return false;
	return true;
}

bool fdemu_has_run(const struct fdemu_flux *flux, double ticks)
{
	uint32_t least = RUN_INTERVALS * ticks * (1 - SPREAD);
	uint32_t range = RUN_INTERVALS * ticks * 2 * SPREAD;

	for (uint32_t i = 0; i + RUN_INTERVALS < flux->count; i += RUN_STRIDE)
		if (flux->ticks[i + RUN_INTERVALS] - flux->ticks[i] - least <= range &&
		    is_even(flux->ticks + i))
			return true;
	return false;
}

/* An MFM mark has six such intervals in sixteen. */
bool fdemu_has_half_cells(const struct fdemu_flux *flux, double ticks)
{
	uint32_t least = 1.25 * ticks + 0.5, range = 0.5 * ticks;
	uint16_t recent = 0;

	for (uint32_t i = 1; i < flux->count; i++) {
		recent <<= 1;
		if (flux->ticks[i] - flux->ticks[i - 1] - least < range &&
		    __builtin_popcount(++recent) >= 4)
			return true;
	}
	return false;
}

bool fdemu_cells_have_run(const struct fdemu_cells *cells, unsigned int spacing)
{
	uint64_t mask = (1 << spacing) - 1, word;

	for (uint32_t at = 0; at + sizeof(word) <= cells->count / 8; at += sizeof(word)) {
		memcpy(&word, cells->bits + at, sizeof(word));
		if (word == (word >> spacing | word << (64 - spacing)) &&
		    __builtin_popcount(word & mask) == 1)
			return true;
	}
	return false;
}
