/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trial: one raw image read under several formats, and what the file systems find under each.
 * The image keeps its trial, so that the file layer need not search again.
 */
#ifndef LIBFDEMU_RAW_TRIAL_H
#define LIBFDEMU_RAW_TRIAL_H

#include "image/follow.h"
#include "guess.h"

/* Each disk costs a search for every file system. */
#define FDEMU_MAX_TRIAL_DISKS	8

/* A disk as the file systems see it. @store points to @desc, so it must not move. */
struct fdemu_trial_disk {
	struct fdemu_medium_desc desc;
	struct fdemu_store *store;
};

/**
 * struct raw_trial - one raw image under several formats
 * @found: the formats
 * @stores: by candidate, the disk under it, or NULL. Those that differ only in
 *	their IDs or density share one.
 * @disks: those disks
 * @nr_disks: entries of @disks
 * @verdict: what they hold. Its best reading is on the winner's store.
 * @fstype: the file system that @verdict was asked for, or NULL
 * @merits: by candidate, the FOR_* bits of weigh.c
 * @winner: the index of the candidate with the highest merits
 * @taken: the file layer has the verdict, whose contenders still point into @disks
 */
struct raw_trial {
	struct fdemu_candidates found;
	struct fdemu_store *stores[FDEMU_MAX_CANDIDATES];
	struct fdemu_trial_disk disks[FDEMU_MAX_TRIAL_DISKS];
	unsigned int nr_disks;
	struct fdemu_verdict verdict;
	const char *fstype;
	unsigned int merits[FDEMU_MAX_CANDIDATES];
	unsigned int winner;
	bool taken;
};

/* Try @file under each of @found. The new trial replaces *@trial, which may be NULL. */
int fdemu_raw_trial_run(const struct fdemu_raw_file *file, const struct fdemu_candidates *found,
			struct raw_trial **trial, struct fdemu_error *err);

/*
 * A trial of one disk of any container, with the tracks that the block device skips.
 * A disk that cannot be mapped holds nothing; whoever maps it next is told why.
 */
int fdemu_examine(const struct fdemu_survey *survey, bool ids_guessed, struct raw_trial **trial,
		  struct fdemu_error *err);

/* Whether the verdict's best reading, or a contender, lies on the store of candidate @index. */
bool fdemu_raw_trial_contends(const struct raw_trial *trial, unsigned int index);

/* Fill in the merits and the winner. */
void fdemu_raw_trial_weigh(const struct fdemu_raw_file *file, struct raw_trial *trial);

/* Refuse the file unless there is enough evidence for the winner; warn if it is a guess. */
int fdemu_raw_trial_accept(const struct fdemu_raw_file *file, const struct raw_trial *trial,
			   struct fdemu_error *err);

static inline const struct fdemu_candidate *trial_winner(const struct raw_trial *trial)
{
	return &trial->found.at[trial->winner];
}

/* @trial may be NULL. */
static inline const struct fdemu_reading *trial_best(const struct raw_trial *trial)
{
	return trial ? trial->verdict.best : NULL;
}

static inline bool trial_has_files(const struct raw_trial *trial)
{
	return trial->verdict.best && trial->verdict.best->nr_nodes;
}

#endif /* LIBFDEMU_RAW_TRIAL_H */
