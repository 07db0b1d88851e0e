/* SPDX-License-Identifier: GPL-2.0 */
/* Which file system has a disk on which several are found. */
#ifndef LIBFDEMU_COMPETE_H
#define LIBFDEMU_COMPETE_H

#include "account.h"
#include "recognise.h"

/**
 * struct fdemu_bid - one file system's claim to a disk
 * @verdict: among its layouts
 * @account: of the best
 * @has_files: of its own, live or erased
 * @explained: the bytes of data that it accounts for
 */
struct fdemu_bid {
	struct fdemu_verdict verdict;
	struct fdemu_account account;
	bool has_files;
	size_t explained;
};

/* Fill in the rest from the verdict, which has a best reading. */
int fdemu_bid_make(struct fdemu_bid *bid, struct fdemu_error *err);
void fdemu_bid_drop(struct fdemu_bid *bid);

/* Whether no other file system could take the disk from @holder, which may be all zeros. */
bool fdemu_bid_is_final(const struct fdemu_bid *holder);

/* Leave the winner in @holder, which has the surer test or is all zeros, and drop the loser. */
void fdemu_compete(struct fdemu_bid *holder, struct fdemu_bid *challenger);

#endif /* LIBFDEMU_COMPETE_H */
