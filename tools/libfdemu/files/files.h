/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_FILES_PRIVATE_H
#define LIBFDEMU_FILES_PRIVATE_H

#include <limits.h>

#include <fdemu/files.h>

#include "fs/trust/recognise.h"

/**
 * struct fdemu_files - an open file system
 * @store: the disk
 * @verdict: what it holds
 * @reading: the verdict's best if its files can be read, or else NULL
 * @entries: one for each of its nodes, in the same order
 * @about: for callers
 * @why: for @about.refusal or @about.unsafe, of which only one can apply
 * @why_closed: for @about.read_only
 * @why_incomplete: for @about.damage
 * @evidence: for @about.evidence
 * @doubts: by enum fdemu_doubt, the flaw of such a file, with what settles it
 */
struct fdemu_files {
	struct fdemu_store *store;
	struct fdemu_verdict verdict;
	struct fdemu_reading *reading;
	struct fdemu_entry *entries;
	struct fdemu_about about;
	struct fdemu_error why;
	struct fdemu_error why_closed;
	struct fdemu_error why_incomplete;
	struct fdemu_error evidence;
	struct fdemu_error doubts[FDEMU_DOUBT_UNWRITTEN + 1];
};

static inline const struct fdemu_node *fdemu_node_of(const struct fdemu_files *files,
						     const struct fdemu_entry *entry)
{
	return entry ? files->reading->nodes[entry - files->entries] : NULL;
}

/* Make @files->entries, and the figures in @files->about, agree with the reading. */
int fdemu_entries_make(struct fdemu_files *files, struct fdemu_error *err);
void fdemu_entries_free(struct fdemu_files *files);

/* The entry called @name, of @length bytes, in @folder. */
const struct fdemu_entry *fdemu_entry_in(const struct fdemu_files *files,
					 const struct fdemu_entry *folder, const char *name,
					 size_t length);

/* @name, which ends in a NUL after its @bytes, as paths show it. False if it was cut short. */
bool fdemu_name_escape(const char *name, size_t bytes, char shown[NAME_MAX + 1]);

/* The name on the disk, in FDEMU_NODE_NAME_LEN bytes, that would be shown as @shown. */
int fdemu_name_unescape(const char *shown, char *name, struct fdemu_error *err);

/* Fill in @files->about from the verdict, and warn of doubts. */
void fdemu_about_make(struct fdemu_files *files, struct fdemu_error *err);

/* The options that choose a reading, as a user types them. */
void fdemu_option_for(const struct fdemu_files *files, const struct fdemu_reading *reading,
		      struct fdemu_error *text);

/* Fail, with the reason, if the file system must not be changed at all. */
int fdemu_check_writable(const struct fdemu_files *files, struct fdemu_error *why);

/*
 * If the user chose the file system or its layout, and the disk by itself shows files that
 * would be lost under that, forbid writing. If the choice finds no files, that is damage too.
 */
int fdemu_check_choice(struct fdemu_files *files, struct fdemu_error *err);

/* Fail unless the staged change is right under every layout that the disk may have. */
int fdemu_check_proven(struct fdemu_files *files, bool takes_room, struct fdemu_error *err);

/* Fail if one of @options is for data sets, and the disk has other files. */
int fdemu_check_options(const struct fdemu_files *files, const struct fdemu_file_options *options,
			struct fdemu_error *err);

/* Replace @data, which is @node's and from malloc(), with Unix text, unless it is no text. */
int fdemu_to_text(const struct fdemu_reading *reading, const struct fdemu_node *node,
		  const struct fdemu_file_options *options, struct fdemu_bytes *data,
		  struct fdemu_error *err);

#endif /* LIBFDEMU_FILES_PRIVATE_H */
