/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every sector starts with a run of evenly spaced transitions, for the data
 * separator to lock on to. Finding those costs far less than running it, and
 * tells which cell lengths are worth a try; on an unformatted track none is.
 */
#ifndef LIBFDEMU_SYNC_H
#define LIBFDEMU_SYNC_H

#include "pll.h"

/* Whether @flux has such a run, with intervals about @ticks long. */
bool fdemu_has_run(const struct fdemu_flux *flux, double ticks);

/* Whether @flux has a place with many intervals of a cell and a half, for cells of @ticks. */
bool fdemu_has_half_cells(const struct fdemu_flux *flux, double ticks);

/* As fdemu_has_run(), for intervals of exactly @spacing cells, which is 1, 2, 4 or 8. */
bool fdemu_cells_have_run(const struct fdemu_cells *cells, unsigned int spacing);

#endif /* LIBFDEMU_SYNC_H */
