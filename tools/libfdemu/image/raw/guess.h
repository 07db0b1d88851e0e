/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding a raw image's format when the user gives none:
 *
 *   trailer.c     an emulator's trailer may state the format
 *   stated.c      otherwise the file system's own record proposes candidates
 *   candidates.c  and so does the file's size
 *   guess.c       chooses the candidates to try
 *   trial.c       has the file systems read the image under each; their verdict chooses
 *   weigh.c       breaks a tie
 *   refuse.c      explains a failure
 */
#ifndef LIBFDEMU_RAW_GUESS_H
#define LIBFDEMU_RAW_GUESS_H

#include <strings.h>

#include "disk/formats/formats.h"
#include "fs/fs.h"
#include "raw.h"

#define FDEMU_MAX_CANDIDATES	32

/**
 * struct fdemu_raw_file - a raw image whose format is sought
 * @body: its bytes, without a trailer
 * @name: its name, whose extension decides only where nothing else does
 * @options: what the user said of its format
 * @fstype: the file system that the user named, or NULL
 * @for_files: it is opened only for its files
 */
struct fdemu_raw_file {
	struct fdemu_bytes body;
	const char *name;
	const struct fdemu_format_options *options;
	const char *fstype;
	bool for_files;
};

/**
 * struct fdemu_raw_trailer - what an emulator put after the sectors
 * @bytes: its length; 0 if there is none
 * @format: what the trailer states; it has 0 cylinders if nothing is stated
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
 * @header_bytes: of the file before the first sector
 * @sized: the file has its size, perhaps with a short tail
 */
struct fdemu_candidate {
	struct fdemu_format format;
	const struct fdemu_named_format *row;
	const struct fdemu_fs_type *stated_by;
	size_t header_bytes;
	bool sized;
};

/* The likeliest first. Candidates beyond FDEMU_MAX_CANDIDATES are dropped. */
struct fdemu_candidates {
	struct fdemu_candidate at[FDEMU_MAX_CANDIDATES];
	unsigned int count;
};

struct fdemu_candidate *fdemu_add_candidate(struct fdemu_candidates *found,
					    const struct fdemu_candidate *candidate);
void fdemu_propose_all(const struct fdemu_candidates *more, struct fdemu_candidates *found);

/* Fill @found with the formats of @file's size, perhaps less a short tail; named ones first. */
void fdemu_propose_by_size(const struct fdemu_bytes *file, struct fdemu_candidates *found);

/* Append the formats that @file may have if it was cut or padded: a little, or by any amount. */
void fdemu_propose_near(const struct fdemu_bytes *file, struct fdemu_candidates *found);
void fdemu_propose_far(const struct fdemu_bytes *file, struct fdemu_candidates *found);

/* Append the named formats of more than @size bytes whose machines used @type. */
void fdemu_propose_larger(size_t size, const struct fdemu_fs_type *type,
			  struct fdemu_candidates *found);

/* Append @format, or if NULL each named one, where a header would bring it to @size. */
void fdemu_propose_with_header(size_t size, const struct fdemu_format *format,
			       struct fdemu_candidates *found);

/* Append formats with the tracks that a file system measures in the data. */
void fdemu_propose_measured(const struct fdemu_bytes *file, struct fdemu_candidates *found);

/* Append a stated geometry, with @type's usual sector IDs and side order. NULL if impossible. */
struct fdemu_candidate *fdemu_propose_geometry(const struct fdemu_fs_type *type,
					       struct fdemu_geometry geometry, size_t size,
					       struct fdemu_candidates *found);

/* Append the formats that the start of @file states. @sized has the formats of its size. */
void fdemu_propose_stated(const struct fdemu_raw_file *file, const struct fdemu_candidates *sized,
			  struct fdemu_candidates *found);

/* Mark as stated, or else append, the geometry of a layout that the user named. */
void fdemu_propose_for_layout(const struct fdemu_raw_file *file, struct fdemu_candidates *found);

/* Whether @row, which may be NULL, lists this file system or layout. */
bool fdemu_row_holds(const struct fdemu_named_format *row, const char *name);

/* Whether two formats have as many sectors of each size, whatever their IDs and density. */
bool fdemu_same_shape(const struct fdemu_format *a, const struct fdemu_format *b);

/* Whether @file is @bytes long but for padding to a whole CP/M record or Linux block. */
bool fdemu_raw_rounded(const struct fdemu_bytes *file, size_t bytes);

/* Fill in @choice, which may have its format already. Warns if the format is a guess. */
int fdemu_raw_guess(const struct fdemu_raw_file *file, struct fdemu_raw_choice *choice,
		    struct fdemu_error *err);

/* Fail for a file that has the size of all of @found, or of no format if there are none. */
int fdemu_raw_refuse(const struct fdemu_bytes *file, const struct fdemu_candidates *found,
		     struct fdemu_error *err);

/* @extension may be NULL. */
static inline bool fdemu_has_extension(const char *name, const char *extension)
{
	const char *dot = strrchr(name, '.');

	return dot && extension && !strcasecmp(dot + 1, extension);
}

static inline size_t fdemu_round_up(size_t size, size_t unit)
{
	return (size + unit - 1) / unit * unit;
}

#endif /* LIBFDEMU_RAW_GUESS_H */
