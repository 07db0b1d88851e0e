/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding a raw image's format when the user gives none:
 *
 *   raw_trailer.c     a trailer may state it
 *   raw_candidates.c  otherwise the size and the first sectors propose some
 *   raw_guess.c       the file systems are tried on each
 *   raw_weigh.c       and what they find chooses among them
 *   raw_refuse.c      what to say when nothing does
 */
#ifndef LIBFDEMU_RAW_GUESS_H
#define LIBFDEMU_RAW_GUESS_H

#include "disk/formats/formats.h"
#include "fs/fs.h"
#include "raw.h"

#define FDEMU_MAX_CANDIDATES	32

/* The most that a tool is known to put after the sectors. */
#define FDEMU_MAX_TAIL_BYTES	1024

/**
 * struct fdemu_raw_trailer - what an emulator put after the sectors
 * @bytes: its length; 0 if there is none
 * @format: the one that it states; without cylinders if it does not
 */
struct fdemu_raw_trailer {
	size_t bytes;
	struct fdemu_format format;
};

void fdemu_raw_find_trailer(const struct fdemu_bytes *file, struct fdemu_raw_trailer *trailer);

/**
 * struct fdemu_candidate - a format that a raw image may have
 * @format: the format
 * @row: its row of the table, or NULL if it has no name
 * @stated_by: the file system whose record states it, or NULL
 * @sized: the file has its size, perhaps with a short tail
 */
struct fdemu_candidate {
	struct fdemu_format format;
	const struct fdemu_named_format *row;
	const struct fdemu_fs_type *stated_by;
	bool sized;
};

/* The likeliest first. Those that find no room are dropped. */
struct fdemu_candidates {
	struct fdemu_candidate at[FDEMU_MAX_CANDIDATES];
	unsigned int count;
};

/* Append those of just @bytes: the named formats, then other common geometries. */
void fdemu_propose_by_size(size_t bytes, struct fdemu_candidates *found);

/* Append those that @file would have: without a short tail; if cut or padded a little; or more. */
void fdemu_propose_with_tail(const struct fdemu_bytes *file, struct fdemu_candidates *found);
void fdemu_propose_near(const struct fdemu_bytes *file, struct fdemu_candidates *found);
void fdemu_propose_far(const struct fdemu_bytes *file, struct fdemu_candidates *found);

/* Append a geometry that @type states for a file of @size, with that system's customs. */
void fdemu_propose_stated(const struct fdemu_fs_type *type, struct fdemu_geometry geometry,
			  size_t size, struct fdemu_candidates *found);

/* Append those with the tracks that a CP/M disk's data shows. False if it shows none. */
bool fdemu_propose_measured(const struct fdemu_bytes *file, struct fdemu_candidates *found);

/* Whether @row, which may be NULL, lists this file system or layout. */
bool fdemu_row_holds(const struct fdemu_named_format *row, const char *name);

/* Whether two formats have as many sectors of each size, whatever their IDs and density. */
bool fdemu_same_shape(const struct fdemu_format *a, const struct fdemu_format *b);

/* Whether @file is @bytes long but for padding to a whole CP/M record or Linux block. */
bool fdemu_raw_rounded(const struct fdemu_bytes *file, size_t bytes);

/**
 * struct fdemu_raw_choice - how to read a raw image
 * @format: its format
 * @needed: how far its files go, if that was found out
 * @short_by_custom: images of its kind leave out what is not in use
 */
struct fdemu_raw_choice {
	struct fdemu_format format;
	size_t needed;
	bool short_by_custom;
};

/* Warns if it is a guess. The extension of @name decides only where nothing else does. */
int fdemu_raw_guess(const struct fdemu_bytes *file, const char *name,
		    const struct fdemu_format_options *options, struct fdemu_raw_choice *choice,
		    struct fdemu_error *err);

/* Fail for a file that has the size of all of @found, or of no format if there are none. */
int fdemu_raw_refuse(const struct fdemu_bytes *file, const struct fdemu_candidates *found,
		     struct fdemu_error *err);

static inline size_t fdemu_round_up(size_t size, size_t unit)
{
	return (size + unit - 1) / unit * unit;
}

#endif /* LIBFDEMU_RAW_GUESS_H */
