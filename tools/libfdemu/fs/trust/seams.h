/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling whether one sector carries on from another. Text and machine code both
 * repeat themselves, so the bytes across a true seam tend to occur elsewhere on
 * the same disk, inside a sector. This needs no knowledge of what files hold.
 */
#ifndef LIBFDEMU_SEAMS_H
#define LIBFDEMU_SEAMS_H

#include "fs/store.h"

/* Strings across multiples of this in a sector are left out, so that they can serve as tests. */
#define FDEMU_SEAM_GRID		64

/* The strings of a few bytes on a disk. */
struct fdemu_seams;

/* NULL if memory is short. Release it with free(). @written bytes of @store hold data. */
struct fdemu_seams *fdemu_seams_of(const struct fdemu_store *store, size_t written);
struct fdemu_seams *fdemu_seams_of_raw(const uint8_t *data, size_t bytes);

/*
 * How many of the three strings across a seam are on the disk. It reads the four
 * bytes before @end, and the four from @start.
 */
unsigned int fdemu_seam_hits(const struct fdemu_seams *seams, const uint8_t *end,
			     const uint8_t *start);

/* Whether all are printable, or lay out text. The top bit is ignored, as WordStar sets it. */
bool fdemu_is_text(const uint8_t *bytes, size_t count);

#endif /* LIBFDEMU_SEAMS_H */
