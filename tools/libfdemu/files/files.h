/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_FILES_PRIVATE_H
#define LIBFDEMU_FILES_PRIVATE_H

#include <fdemu/files.h>

#include "fs/recognise.h"

/**
 * struct fdemu_files - an open file system
 * @store: the disk
 * @verdict: what it holds
 * @reading: the verdict's best if its files can be read, or else NULL
 * @entries: one for each of its nodes, in the same order
 * @about: for callers
 * @why: for @about.refusal or @about.unsafe, of which only one can apply
 * @why_closed: for @about.read_only
 */
struct fdemu_files {
	struct fdemu_store *store;
	struct fdemu_verdict verdict;
	struct fdemu_reading *reading;
	struct fdemu_entry *entries;
	struct fdemu_about about;
	struct fdemu_error why;
	struct fdemu_error why_closed;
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

/* The name on the disk, in FDEMU_NODE_NAME_LEN bytes, that would be shown as @shown. */
int fdemu_name_unescape(const char *shown, char *name, struct fdemu_error *err);

/* Fill in @files->about from the verdict, and warn of doubts. @named: the user chose the layout. */
void fdemu_about_make(struct fdemu_files *files, bool named, struct fdemu_error *err);

/* The type of this kind, if its files can be read. */
const struct fdemu_fs_type *fdemu_readable_type(enum fdemu_contents_kind kind);

#endif /* LIBFDEMU_FILES_PRIVATE_H */
