/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_FILE_PRIVATE_H
#define LIBFDEMU_FILE_PRIVATE_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include <fdemu/file.h>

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
/* Go through the steps of a replacement with files of no worth, to see that each can be done. */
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

#endif /* LIBFDEMU_FILE_PRIVATE_H */
