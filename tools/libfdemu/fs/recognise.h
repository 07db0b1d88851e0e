/* SPDX-License-Identifier: GPL-2.0 */
/* Finding what a disk holds: every file system is tried, and the best reading chosen. */
#ifndef LIBFDEMU_RECOGNISE_H
#define LIBFDEMU_RECOGNISE_H

#include "fs.h"

/* Readings of one file system. */
struct fdemu_readings {
	struct fdemu_reading **at;
	unsigned int count;
	bool out_of_memory;
};

enum fdemu_certainty {
	FDEMU_CERTAIN,		/* no other reading gives other files */
	FDEMU_CLEAR,		/* some do, but the evidence leaves no real doubt */
	FDEMU_LIKELY,		/* it leads, but not by enough to keep quiet about it */
	FDEMU_OPEN,		/* @rival is as good */
};

/**
 * struct fdemu_verdict - what a disk holds
 * @readings: all that were made
 * @best: the reading to use; NULL if no file system is recognised
 * @rival: the best of those that give other files, or NULL
 * @contenders: the other readings that the evidence does not rule out, whether or not
 *	they give the same files; the strongest first. They are among @readings.
 * @certainty: of @best against @rival
 * @twin: another known layout that gives the same files as @best and is as
 *	likely, or NULL. Reading is safe then, but writing is not.
 * @disjointed: the sectors of @best's files do not seem to follow on from each
 *	other. It may be wrong though it has no @rival.
 */
struct fdemu_verdict {
	struct fdemu_readings readings;
	struct fdemu_reading *best;
	const struct fdemu_reading *rival;
	struct fdemu_readings contenders;
	enum fdemu_certainty certainty;
	const struct fdemu_reading *twin;
	bool disjointed;
};

/*
 * Find what one disk holds. Several @stores are the same raw image under
 * several geometries, the likeliest first; @verdict->best->store then says
 * which is right. @fstype is NULL, "TYPE" or "TYPE:LAYOUT"; if given, it is an
 * error that the disk does not hold that. The stores must outlast the verdict.
 */
int fdemu_recognise(struct fdemu_store *const *stores, unsigned int count, const char *fstype,
		    struct fdemu_verdict *verdict, struct fdemu_error *err);
void fdemu_verdict_free(struct fdemu_verdict *verdict);

/* The verdict as the public interface gives it. */
void fdemu_verdict_contents(const struct fdemu_verdict *verdict, struct fdemu_contents *contents);

/* Fill in the rest of @verdict from its readings, of which there is at least one. */
int fdemu_choose(struct fdemu_verdict *verdict, struct fdemu_error *err);

/* Whether two readings, even of different stores, give the same names with the same bytes. */
bool fdemu_same_files(const struct fdemu_reading *a, const struct fdemu_reading *b);

/* Copy bytes of a run, from @offset in it, whether or not its sector is readable. */
void fdemu_run_copy(const struct fdemu_reading *reading, const struct fdemu_run *run,
		    size_t offset, uint8_t *to, size_t bytes);

/* List the disk again under the same layout, after a write. Its old nodes are freed. */
int fdemu_reading_refresh(struct fdemu_reading *reading, struct fdemu_error *err);
void fdemu_reading_free(struct fdemu_reading *reading);

#endif /* LIBFDEMU_RECOGNISE_H */
