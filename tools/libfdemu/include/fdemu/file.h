/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing an image file so that it is, at every moment and after a crash, either
 * all old or all new. To change one: open, lock, read, replace, close.
 */
#ifndef LIBFDEMU_FILE_H
#define LIBFDEMU_FILE_H

#include <stddef.h>

#include <fdemu/error.h>

#pragma GCC visibility push(default)

struct fdemu_file;

/* Open a regular file for reading. Symbolic links are followed now and never again. */
int fdemu_file_open(const char *path, struct fdemu_file **file, struct fdemu_error *err);

/* Also drops the lock. @file may be NULL. */
void fdemu_file_close(struct fdemu_file *file);

/* Its absolute name, free of links. A replacement that follows a rename changes it. */
const char *fdemu_file_path(const struct fdemu_file *file);

/*
 * Become the file's one writer, and clear its folder of what writers that died
 * left there. Fails with -EBUSY if it has a writer, such as a drive's keeper,
 * and with -EROFS if it could not be replaced or is not meant to be: a file
 * with no write permission for anyone is safe from root too.
 */
int fdemu_file_lock(struct fdemu_file *file, struct fdemu_error *err);

/* Warn if the file has hard links, since a replacement reaches only the one name. */
void fdemu_file_warn_of_links(const char *path, struct fdemu_error *err);

/* Read it all into memory to free(). Fails with -EFBIG above @limit bytes. */
int fdemu_file_read(struct fdemu_file *file, size_t limit, void **data, size_t *size,
		    struct fdemu_error *err);

/*
 * Replace the contents of a locked file, durably, keeping its owner, mode,
 * extended attributes and lock. If they are the same, it is not touched. Warns
 * of hard links.
 *
 * Fails with -ESTALE if someone else has deleted or replaced the file, or has
 * changed it since it was last read or replaced through @file. One that was
 * only renamed is followed.
 */
int fdemu_file_replace(struct fdemu_file *file, const void *data, size_t size,
		       struct fdemu_error *err);

/* If the file exists, lock and replace it. */
#define FDEMU_FILE_OVERWRITE	(1U << 0)

/* Make a file, durably, whole or not at all. Fails with -EEXIST if the name is taken. */
int fdemu_file_create(const char *path, const void *data, size_t size, unsigned int flags,
		      struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_FILE_H */
