/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The odds that a seam is a true one. They are learnt from the disk itself: the
 * middle of a sector is a seam that is known to be true, and the middles of two
 * nearby sectors make one that is known to be false. So compressed data, in which
 * both look alike, counts for nothing, and nothing is assumed of what files hold.
 */
#ifndef LIBFDEMU_JOINS_H
#define LIBFDEMU_JOINS_H

#include "fs/store.h"

/* What is looked at on each side of a seam. */
#define FDEMU_JOIN_BYTES	32

struct fdemu_joins;

/* NULL if memory is short. No store to be judged has data beyond @bytes. */
struct fdemu_joins *fdemu_joins_learn(const struct fdemu_store *store, size_t bytes);
void fdemu_joins_free(struct fdemu_joins *joins);

/*
 * The natural logarithm of the odds that the data at @start carries on from that
 * before @end. @store is the one that was learnt from, or has the same data.
 */
float fdemu_join_odds(struct fdemu_joins *joins, const struct fdemu_store *store,
		      const uint8_t *end, const uint8_t *start);

#endif /* LIBFDEMU_JOINS_H */
