/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the contents of a reading's files say of it. Under a wrong order of sectors
 * the directory can look perfect, but the files' sectors do not carry on from each
 * other, some were never written, and files do not start and end where their data does.
 *
 * Evidence is in the units of a reading's score.
 */
#ifndef LIBFDEMU_EVIDENCE_H
#define LIBFDEMU_EVIDENCE_H

#include "account.h"
#include "joins.h"

/**
 * struct fdemu_evidence - what the files of one reading show
 * @reading: that reading
 * @account: its use of the disk
 * @order: for its order of the sectors on a track, against one that nobody has listed
 * @tracks: the same for how it goes on from the directory's first track to others
 * @contradicted: some of its steps from sector to sector are plainly false
 * @tidy: its files have all the data on the disk, and no sector that was never written
 * @filler: what sectors that were never written cost it
 * @merit: private: the evidence that is not in @seams
 * @after: private: for each 128 bytes of the disk's data, one more than those that they
 *	follow in a file; 0 if no file has them
 * @seams: private: of all its files in turn
 * @nr_seams: private: entries of @seams
 */
struct fdemu_evidence {
	struct fdemu_reading *reading;
	struct fdemu_account account;
	double order;
	double tracks;
	bool contradicted;
	bool tidy;
	double filler;
	double merit;
	uint32_t *after;
	struct fdemu_seam *seams;
	unsigned int nr_seams;
};

/* The end of a store's data, with the sectors that are not in the block device. */
size_t fdemu_data_end(const struct fdemu_store *store);

/*
 * Replace what @evidence holds, which may be all zeros. @bytes is as for
 * fdemu_joins_learn(). Unless the reading is to be judged @alone, only what
 * fdemu_evidence_lead() needs is filled in. False if memory is short.
 */
bool fdemu_evidence_gather(struct fdemu_evidence *evidence, struct fdemu_reading *reading,
			   struct fdemu_joins *joins, size_t bytes, bool alone);
void fdemu_evidence_free(struct fdemu_evidence *evidence);

/* How far the contents favour one reading over another. */
double fdemu_evidence_lead(const struct fdemu_evidence *ours, const struct fdemu_evidence *theirs);

/* Whether the order of a reading's sectors is for its files to show. */
static inline bool fdemu_has_open_order(const struct fdemu_reading *reading)
{
	return reading->anchor && !reading->statement;
}

/* Whether a sector is on the track on which the directory starts. */
static inline bool fdemu_is_near(const struct fdemu_reading *reading,
				 const struct fdemu_store_sector *sector)
{
	return reading->anchor && sector->cyl == reading->anchor->cyl &&
	       sector->side == reading->anchor->side;
}

/* Whether a run, which must be readable, starts with a record as formatting leaves it. */
bool fdemu_is_filler(const struct fdemu_reading *reading, const struct fdemu_run *run);

#endif /* LIBFDEMU_EVIDENCE_H */
