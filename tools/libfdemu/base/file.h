/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing an image file so that it is, at every moment and after a crash, either
 * all old or all new. To change one: open, lock, read, replace, close.
 */
#ifndef LIBFDEMU_FILE_H
#define LIBFDEMU_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include <fdemu/error.h>

/* Enough to tell whether a file still holds what it did. */
struct fdemu_digest {
	uint64_t size;
	uint64_t hash;
};

/**
 * struct fdemu_file - an open image file
 * @path: its absolute name, for messages
 * @name: its name in @dir_fd, through which all is done, so that no link
 *	planted later is followed
 * @dir_fd: its folder
 * @fd: the file, read-only so that its file system can be remounted read-only
 * @locked: @fd holds the writer's lock
 * @known: @digest is valid
 * @digest: of what was last read or written
 */
struct fdemu_file {
	char path[PATH_MAX];
	char name[NAME_MAX + 1];
	int dir_fd;
	int fd;
	bool locked;
	bool known;
	struct fdemu_digest digest;
};

/* Open a regular file for reading. Symbolic links are followed now and never again. */
int fdemu_file_open(const char *path, struct fdemu_file **file, struct fdemu_error *err);

/* Also drops the lock. @file may be NULL. */
void fdemu_file_close(struct fdemu_file *file);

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

struct fdemu_digest fdemu_digest(const void *data, size_t size);

static inline bool fdemu_digest_equal(struct fdemu_digest a, struct fdemu_digest b)
{
	return a.size == b.size && a.hash == b.hash;
}

/* These set no message; they return 0, a descriptor or a negative errno. */

/* Open the folder that @path is in, and copy out the name in it. */
int fdemu_open_folder(const char *path, char name[NAME_MAX + 1]);
/* Read up to @size bytes from the start; returns how many. */
ssize_t fdemu_read_all(int fd, void *data, size_t size);
int fdemu_lock_fd(int fd);
/* Hold the lock through @fd too, when another descriptor of the caller has it. */
int fdemu_share_lock(int fd);
bool fdemu_name_leads_to(int dir_fd, const char *name, int fd);

/* Check that the file's name still leads to it, or find its new name. */
int fdemu_file_locate(struct fdemu_file *file, struct fdemu_error *err);
/* Check that the file is as it was last read or written, and make that durable. */
int fdemu_file_confirm(struct fdemu_file *file, struct fdemu_error *err);
int fdemu_file_check_writable(const struct fdemu_file *file, struct fdemu_error *err);
/* Go through the steps of a replacement with temporary files, to see that each can be done. */
int fdemu_file_rehearse(const struct fdemu_file *file, struct fdemu_error *err);

/**
 * struct fdemu_temp - a locked file that is not yet in its place
 * @dir_fd: its folder, which stays the caller's
 * @write_fd: for filling it
 * @fd: read-only; holds the lock
 * @name: empty while it has none
 */
struct fdemu_temp {
	int dir_fd;
	int write_fd;
	int fd;
	char name[32];
};

int fdemu_temp_open(struct fdemu_temp *temp, int dir_fd, mode_t mode);
int fdemu_temp_write(struct fdemu_temp *temp, const void *data, size_t size);
/* Give it a temporary name, if it has none. */
int fdemu_temp_name(struct fdemu_temp *temp);
/* Give it its final name, which must be free. */
int fdemu_temp_publish(struct fdemu_temp *temp, const char *name);
/* Remove whatever has its temporary name, and close it. */
void fdemu_temp_close(struct fdemu_temp *temp);
/* Remove the temporary files in a folder that nobody holds. */
void fdemu_temp_sweep(int dir_fd);

#endif /* LIBFDEMU_FILE_H */
