/* SPDX-License-Identifier: GPL-2.0 */
/* What raw_guess.c finds out, for raw_weigh.c to judge. */
#ifndef LIBFDEMU_RAW_TRIAL_H
#define LIBFDEMU_RAW_TRIAL_H

#include <strings.h>

#include "image/follow.h"
#include "raw_guess.h"

/* Each costs a search for every file system. */
#define MAX_STORES	8

/**
 * struct trial - one image under several formats
 * @file: its sectors
 * @name: its name
 * @options: what the user said
 * @found: the formats
 * @exact: their size is the file's, or the file's less its tail
 * @named: one of that size has a name
 * @stores: by candidate, the disk under it, or NULL. Those that differ only in
 *	their IDs or density share one.
 * @disks: those disks
 * @nr_disks: entries of @disks
 * @verdict: what they hold
 * @merits: by candidate, what speaks for it
 */
struct trial {
	const struct fdemu_bytes *file;
	const char *name;
	const struct fdemu_format_options *options;
	struct fdemu_candidates found;
	bool exact;
	bool named;
	struct fdemu_store *stores[FDEMU_MAX_CANDIDATES];
	struct fdemu_trial_disk disks[MAX_STORES];
	unsigned int nr_disks;
	struct fdemu_verdict verdict;
	unsigned int merits[FDEMU_MAX_CANDIDATES];
};

/* The file system that the user named, or NULL. */
static inline const char *expected(const struct trial *trial)
{
	return fdemu_kept_text(fdemu_extras_of(&trial->options->values).fstype);
}

static inline bool holds_files(const struct trial *trial)
{
	return trial->verdict.best && trial->verdict.best->nr_nodes;
}

/* @extension may be NULL. */
static inline bool has_extension(const char *name, const char *extension)
{
	const char *dot = strrchr(name, '.');

	return dot && extension && !strcasecmp(dot + 1, extension);
}

/* Fill in the merits, and give the index of the candidate that has most. */
unsigned int fdemu_raw_winner(struct trial *trial);

/* Take the winner, with a warning if it is a guess; or refuse the file. */
int fdemu_raw_conclude(struct trial *trial, struct fdemu_raw_choice *choice,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_RAW_TRIAL_H */
