/* SPDX-License-Identifier: GPL-2.0 */
/* Between a track of the model's disk and its recording. */
#ifndef LIBFDEMU_GW_TRACK_H
#define LIBFDEMU_GW_TRACK_H

#include "image/encodings/pll.h"

#include "cable.h"

/* The track under the head; NULL if it has no recording, or there is no disk. */
const struct fdemu_track *fdemu_gw_track(struct fdemu_medium *medium,
					 const struct fdemu_read_track *head);

/* One revolution from the index. @flags, unless NULL, are those of its sectors, in order. */
int fdemu_gw_track_cells(const struct fdemu_medium *medium, const struct fdemu_track *track,
			 const uint8_t *flags, struct fdemu_cells *cells, struct fdemu_error *err);

/* When cell @i passes, of a revolution that takes @period. */
static inline uint64_t fdemu_gw_cell_time(const struct fdemu_cells *cells, uint32_t i,
					  uint32_t period)
{
	return (2ULL * i + 1) * period / (2 * cells->count);
}

/*
 * Describe the track that one revolution of @flux makes under @head. Fails if the
 * flux holds more than sectors can tell. A track that is and was blank gives no tracks.
 */
int fdemu_gw_track_decode(struct fdemu_medium *medium, const struct fdemu_read_track *head,
			  const struct fdemu_flux *flux, struct fdemu_medium_desc *desc,
			  struct fdemu_error *err);

#endif /* LIBFDEMU_GW_TRACK_H */
