/* SPDX-License-Identifier: GPL-2.0 */
/* The data separator: from the times of flux transitions to bit cells. */
#ifndef LIBFDEMU_PLL_H
#define LIBFDEMU_PLL_H

#include "cells.h"

#define FDEMU_MAX_REVOLUTIONS	20

/**
 * struct fdemu_flux - a capture of one track, in ticks of any length
 * @ticks: the time of each transition, rising, and before the last index
 * @count: how many
 * @nr_revolutions: at least 1
 * @index: when each revolution starts, from 0, and when the last ends
 * @late_index: how long after those times the index hole really passes
 *
 * The end of the capture is taken to lead on to its start.
 */
struct fdemu_flux {
	uint32_t *ticks;
	uint32_t count;
	uint32_t nr_revolutions;
	uint32_t index[FDEMU_MAX_REVOLUTIONS + 1];
	uint32_t late_index;
};

static inline uint32_t fdemu_flux_ticks(const struct fdemu_flux *flux)
{
	return flux->index[flux->nr_revolutions];
}

/* A quick loop follows write splices and flutter, a slow one rides out jitter. */
enum fdemu_pll_tuning {
	FDEMU_PLL_QUICK,
	FDEMU_PLL_MEDIUM,
	FDEMU_PLL_SLOW,
	FDEMU_PLL_UNSHIFT,	/* medium, and undoing peak shift */
	FDEMU_NR_PLL_TUNINGS
};

/**
 * struct fdemu_separated - what the separator made of a capture
 * @cells: the result
 * @cell_of: the cell of each transition; NULL if every tick is a cell
 * @flux: the capture
 * @cell_ticks: the length of a cell that the loop was centred on
 */
struct fdemu_separated {
	struct fdemu_cells cells;
	uint32_t *cell_of;
	const struct fdemu_flux *flux;
	double cell_ticks;
};

/*
 * Lock on to cells within an eighth of @cell_ticks, which is at least 1. @flux
 * must have a transition. Returns 0 or -ENOMEM.
 */
int fdemu_separate(const struct fdemu_flux *flux, double cell_ticks,
		   enum fdemu_pll_tuning tuning, struct fdemu_separated *out);
void fdemu_separated_release(struct fdemu_separated *sep);

/* When a cell passed the head. Each lap of the ring adds the length of the capture. */
double fdemu_separated_tick(const struct fdemu_separated *sep, uint32_t cell);

#endif /* LIBFDEMU_PLL_H */
