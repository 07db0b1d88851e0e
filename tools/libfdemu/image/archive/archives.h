/* SPDX-License-Identifier: GPL-2.0 */
/* Archives and compressed files: their kinds, and reading their members one after another. */
#ifndef LIBFDEMU_ARCHIVES_H
#define LIBFDEMU_ARCHIVES_H

#include <string.h>
#include <sys/types.h>

#include <fdemu/image.h>

/**
 * struct fdemu_archive_kind - a kind of file that libarchive opens
 * @name: as users know it
 * @support: the end of the name of libarchive's archive_read_support_*() for it
 * @tape: it was also written straight onto floppy disks
 * @offset: of its signature
 * @signature: with '?' for any byte; NULL if only libarchive can tell
 * @length: of @signature
 */
struct fdemu_archive_kind {
	const char *name;
	const char *support;
	bool tape;
	unsigned int offset;
	const char *signature;
	size_t length;
};

/* A filter compresses one file, which has no name. */
static inline bool fdemu_archive_is_filter(const struct fdemu_archive_kind *kind)
{
	return !strncmp(kind->support, "filter", strlen("filter"));
}

/* archives.c */

/* The kind that the file's signature shows, or NULL. */
const struct fdemu_archive_kind *fdemu_archive_kind(const struct fdemu_bytes *file);

/* As fdemu_archive_kind(), then asking libarchive. That is slow, so try all else first. */
const struct fdemu_archive_kind *fdemu_archive_identify(const struct fdemu_bytes *file);

/* obstacles.c */

#define FDEMU_ARCHIVE_LOCKED	"it needs a password; unpack it first"
#define FDEMU_ARCHIVE_VOLUME	"it is one of several volumes; unpack the set first"

/* One of these two messages, if the headers of a RAR or zip file call for it; or NULL. */
const char *fdemu_archive_obstacle(const struct fdemu_bytes *file);

/*
 * reader.c. A raw image may start like an archive, so -EBADMSG is kept for a file
 * that cannot be unpacked and yet is surely one.
 */

struct fdemu_archive_reader;

/**
 * struct fdemu_archive_entry - what an archive says of a member
 * @name: valid until the next; NULL if it cannot be decoded
 * @bytes: 0 if it is not stated
 * @is_file: it has contents, unlike a folder or a link
 * @link: for a hard link, the name of the earlier member that has its contents; or NULL
 */
struct fdemu_archive_entry {
	const char *name;
	uint64_t bytes;
	bool is_file;
	const char *link;
};

/* @inner is the archive that a filter holds, or NULL. Close *@reader even after a failure. */
int fdemu_archive_open(const struct fdemu_bytes *file, const struct fdemu_archive_kind *kind,
		       const struct fdemu_archive_kind *inner, struct fdemu_archive_reader **reader,
		       struct fdemu_error *err);
void fdemu_archive_close(struct fdemu_archive_reader *reader);

/* Returns 1, or 0 after the last member. */
int fdemu_archive_next(struct fdemu_archive_reader *reader, struct fdemu_archive_entry *entry,
		       struct fdemu_error *err);

/*
 * Returns how many bytes of the member it gave. They are known to be right only once it
 * has returned 0, and with an @inner not even then.
 */
ssize_t fdemu_archive_read(struct fdemu_archive_reader *reader, void *data, size_t size,
			   struct fdemu_error *err);

/* How much of the file has been read. */
size_t fdemu_archive_used(struct fdemu_archive_reader *reader);

/* Whether libarchive takes @file for one of @kind. */
bool fdemu_archive_bids(const struct fdemu_bytes *file, const struct fdemu_archive_kind *kind);

#endif /* LIBFDEMU_ARCHIVES_H */
