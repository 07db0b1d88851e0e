// SPDX-License-Identifier: GPL-2.0
/*
 * A second-order loop. Each transition is put in the nearest cell; a share of
 * its distance from that cell's centre moves the phase, and a smaller share the
 * frequency.
 */
#include <errno.h>
#include <stdlib.h>

#include "model/port.h"

#include "pll.h"

/* Phases are in cells and frequencies in cells a tick, both in fixed point. */
#define POINT		32
#define ONE_CELL	((int64_t)1 << POINT)

/* Transitions from the end of the capture on which to lock before its start. */
#define RUN_UP		1024

/* The shares, as powers of a half. They keep the loop near critical damping. */
static const struct gains {
	int phase_shift;
	int frequency_shift;
} gains[FDEMU_NR_PLL_TUNINGS] = {
	[FDEMU_PLL_QUICK]	= { 2, 7 },
	[FDEMU_PLL_MEDIUM]	= { 3, 10 },
	[FDEMU_PLL_SLOW]	= { 5, 13 },
	[FDEMU_PLL_UNSHIFT]	= { 3, 10 },
};

struct loop {
	struct gains gains;
	int64_t centre;
	int64_t frequency;
	int64_t phase;
	int32_t unshift_ticks;
};

/* The cells from the last transition to one @ticks later; 0 for a glitch. */
static inline uint32_t advance(struct loop *loop, uint32_t ticks)
{
	int64_t phase = loop->phase + ticks * loop->frequency;
	int64_t cells = (phase + ONE_CELL / 2) >> POINT;
	int64_t error = phase - cells * ONE_CELL;
	int64_t range = loop->centre / 8;

	if (__builtin_expect(!cells, 0)) {
		loop->phase = phase;
		return 0;
	}
	loop->phase = error - (error >> loop->gains.phase_shift);
	loop->frequency -= (error * (loop->centre >> 2)) >>
			   (POINT - 2 + loop->gains.frequency_shift);
	if (__builtin_expect(llabs(loop->frequency - loop->centre) > range, 0))
		loop->frequency = loop->centre + (loop->frequency > loop->centre ? range : -range);
	return cells;
}

/*
 * Transitions repel each other, most on the inner tracks, so each is read as
 * displaced towards the longer of the intervals beside it. This moves it back.
 */
static inline uint32_t tick_at(const struct loop *loop, const struct fdemu_flux *flux, uint32_t i)
{
	const uint32_t *ticks = flux->ticks;
	int32_t before, after, most;

	if (!loop->unshift_ticks || !i || i + 1 == flux->count)
		return ticks[i];
	before = ticks[i] - ticks[i - 1];
	after = ticks[i + 1] - ticks[i];

	/* In noise, two transitions could otherwise be moved past each other. */
	most = min(loop->unshift_ticks, min(before, after) / 2);
	return ticks[i] - max(min((after - before) / 3, most), -most);
}

static void run(struct loop loop, const struct fdemu_flux *flux, struct fdemu_separated *out)
{
	const uint32_t *ticks = flux->ticks;
	uint32_t *cell_of = out->cell_of;
	uint8_t *bits = out->cells.bits;
	uint32_t count = flux->count, cell = 0, seam;

	for (uint32_t i = count > RUN_UP ? count - RUN_UP : 1; i < count; i++)
		advance(&loop, tick_at(&loop, flux, i) - tick_at(&loop, flux, i - 1));
	seam = advance(&loop, fdemu_flux_ticks(flux) - ticks[count - 1] + ticks[0]);

	bits[0] = 0x80;
	cell_of[0] = 0;
	for (uint32_t i = 1; i < count; i++) {
		cell += advance(&loop, tick_at(&loop, flux, i) - tick_at(&loop, flux, i - 1));
		bits[cell / 8] |= 0x80 >> cell % 8;
		cell_of[i] = cell;
	}
	out->cells.count = cell + (seam ?: 1);
}

/* With one tick to a cell no transition is off centre, and the loop would never move. */
static void run_exact(const struct fdemu_flux *flux, struct fdemu_separated *out)
{
	const uint32_t *ticks = flux->ticks;
	uint32_t *cell_of = out->cell_of;
	uint8_t *bits = out->cells.bits;
	uint32_t count = flux->count, first = ticks[0];

#pragma GCC unroll 4
	for (uint32_t i = 0; i < count; i++) {
		uint32_t cell = ticks[i] - first;

		bits[cell / 8] |= 0x80 >> cell % 8;
		cell_of[i] = cell;
	}
	out->cells.count = fdemu_flux_ticks(flux);
}

int fdemu_separate(const struct fdemu_flux *flux, double cell_ticks,
		   enum fdemu_pll_tuning tuning, struct fdemu_separated *out)
{
	struct loop loop = { .gains = gains[tuning], .centre = ONE_CELL / cell_ticks };
	/* The loop may run an eighth fast, and gain less than a cell on each transition. */
	uint32_t most_cells = fdemu_flux_ticks(flux) / cell_ticks * 1.13 + flux->count + 2;

	loop.frequency = loop.centre;
	loop.unshift_ticks = tuning == FDEMU_PLL_UNSHIFT ? cell_ticks / 4 : 0;
	out->flux = flux;
	out->cell_ticks = cell_ticks;
	out->cell_of = reallocarray(NULL, flux->count, sizeof(*out->cell_of));
	if (fdemu_cells_init(&out->cells, most_cells) || !out->cell_of) {
		fdemu_separated_release(out);
		return -ENOMEM;
	}
	if (cell_ticks == 1)
		run_exact(flux, out);
	else
		run(loop, flux, out);
	return 0;
}

void fdemu_separated_release(struct fdemu_separated *sep)
{
	fdemu_cells_release(&sep->cells);
	free(sep->cell_of);
	sep->cell_of = NULL;
}

double fdemu_separated_tick(const struct fdemu_separated *sep, uint32_t cell)
{
	uint32_t laps = cell / sep->cells.count;
	uint32_t low = 0, high = sep->flux->count;

	if (!sep->cell_of)
		return cell;

	/* Count on from the last transition that is not after the cell. */
	cell %= sep->cells.count;
	while (high - low > 1) {
		uint32_t middle = low + (high - low) / 2;

		if (sep->cell_of[middle] <= cell)
			low = middle;
		else
			high = middle;
	}
	return (double)laps * fdemu_flux_ticks(sep->flux) + sep->flux->ticks[low] +
	       (cell - sep->cell_of[low]) * sep->cell_ticks;
}
