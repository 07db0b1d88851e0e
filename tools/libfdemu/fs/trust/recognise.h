/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding what a disk holds, and how far that can be trusted:
 *
 *   recognise.c  tries each file system
 *   choose.c     chooses among its layouts, by evidence.c
 *   compete.c    takes the file system that accounts for the disk
 *   doubt.c      withholds the files, and refuses the changes, that the evidence leaves open
 */
#ifndef LIBFDEMU_RECOGNISE_H
#define LIBFDEMU_RECOGNISE_H

#include "fs/fs.h"

/* What the choice of a layout rests on, from the strongest. */
enum fdemu_grounds {
	FDEMU_BY_STATEMENT,	/* the disk states it */
	FDEMU_BY_STRUCTURE,	/* the directory allows no other that gives other files */
	FDEMU_BY_CONTENTS,	/* what the files hold rules out the others */
	FDEMU_BY_NAME,		/* the user named it */
	FDEMU_BY_CUSTOM,	/* it is the standard one, and nothing tells against it */
	FDEMU_BY_GUESS,		/* some files, or the list of them, are in doubt */
};

/**
 * struct fdemu_verdict - what a disk holds
 * @readings: all that were made of the file system that has the disk
 * @best: the reading to use; NULL if no file system is recognised
 * @rival: the best of those that give other files, or NULL
 * @contenders: the other readings that the evidence does not rule out, whether or not
 *	they give the same files; the strongest first. They are among @readings.
 * @nr_close: how many of those, from the first, are not even presumed to be wrong
 * @grounds: for @best
 * @forced: the user chose the file system
 * @named: and the layout too
 * @order_proven: the files show the order of the sectors on a track, or need not
 * @tracks_proven: they also show how it goes on from the directory's first track
 * @contradicted: they show that @best is wrong somewhere
 * @incomplete: the disk may have files that @best does not list
 * @unexplained: the bytes of data on the disk that @best does not account for
 * @left_over: @best has no files of its own, while the disk is full of other data
 * @other: a second file system that has files on the disk, or NULL
 */
struct fdemu_verdict {
	struct fdemu_readings readings;
	struct fdemu_reading *best;
	const struct fdemu_reading *rival;
	struct fdemu_readings contenders;
	unsigned int nr_close;
	enum fdemu_grounds grounds;
	bool forced;
	bool named;
	bool order_proven;
	bool tracks_proven;
	bool contradicted;
	bool incomplete;
	size_t unexplained;
	bool left_over;
	const struct fdemu_fs_type *other;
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

/* choose.c: fill in the rest of @verdict from its readings, of which there is at least one. */
int fdemu_choose(struct fdemu_verdict *verdict, struct fdemu_error *err);

/* doubt.c */

struct fdemu_evidence;

/* Give a flaw to each file of the best reading that is in doubt. @evidence is its, or NULL. */
void fdemu_find_doubts(struct fdemu_verdict *verdict, const struct fdemu_evidence *evidence);

/* Make a contender that gives the same files the best reading, with the same doubts. */
void fdemu_prefer(struct fdemu_verdict *verdict, struct fdemu_reading **contender);

/*
 * Whether the changes that are staged in the best reading's store, which has been
 * listed again, are right under every layout that the disk may have. Unless
 * one @takes_room, they only alter entries where those were found.
 */
bool fdemu_change_is_proven(struct fdemu_verdict *verdict, bool takes_room);

/* compare.c */

/* The file or folder of @reading that has the path of @node, which is another's; or NULL. */
const struct fdemu_node *fdemu_namesake(const struct fdemu_reading *reading,
					const struct fdemu_node *node);

/* Whether @a's file @x has the bytes of @b's file @y. The readings may be of different stores. */
bool fdemu_same_data(const struct fdemu_reading *a, const struct fdemu_node *x,
		     const struct fdemu_reading *b, const struct fdemu_node *y);

/* Whether @b has @a's file @node, with the same path and bytes. */
bool fdemu_same_file(const struct fdemu_reading *a, const struct fdemu_node *node,
		     const struct fdemu_reading *b);

/* Whether two readings give the same files. */
bool fdemu_same_files(const struct fdemu_reading *a, const struct fdemu_reading *b);

#endif /* LIBFDEMU_RECOGNISE_H */
