/* SPDX-License-Identifier: GPL-2.0 */
/* For tests of the keeper: an image file in a folder of its own, and the drive it is in. */
#ifndef SELFTESTS_LIB_KEPT_H
#define SELFTESTS_LIB_KEPT_H

#include <sys/types.h>

#include <fdemu/insert.h>

#include "drive.h"

#define KEPT_BLOCK	512

/**
 * struct kept - a disk under test
 * @folder: a new tmpfs, which is the working directory
 * @device: the drive, or NULL
 * @added: the test added it
 * @err: for library calls
 * @warning: the last that one of them gave
 */
struct kept {
	char folder[64];
	struct fdemu_device *device;
	bool added;
	struct fdemu_error err;
	char warning[FDEMU_MESSAGE_LEN];
};

/* Those that return int give 0 or a negative errno, unless it says otherwise. */

int kept_begin(struct kept *kept);
void kept_end(struct kept *kept);

/* Make an image, all zeros, in the container that its name asks for. */
int kept_create(struct kept *kept, const char *path, const struct fdemu_format_options *format);
/* Insert it, in the same drive as before if there was one. */
int kept_insert(struct kept *kept, const char *path, struct fdemu_insert_options options);

/* A number in sysfs, or -1; and a text, which lasts until the next call. */
long long kept_value(struct kept *kept, const char *name);
const char *kept_text(struct kept *kept, const char *name);

/* Wait up to ten seconds for a number in sysfs. */
bool kept_await(struct kept *kept, const char *name, long long value);
/* Signal the keeper; -ESRCH if there is none. */
int kept_signal(struct kept *kept, int signal);

/* Fill a block of an open device with one 32-bit word. */
int kept_stamp(int fd, unsigned int block, uint32_t stamp);
/* The stamps of an image file's first @count blocks. -EILSEQ if one is not whole. */
int kept_read_stamps(const char *path, const struct fdemu_format_options *format, uint32_t *stamps,
		     unsigned int count);

/* How many names a folder holds. */
int kept_count_files(const char *folder);

/* Run a shell command, with its output as TAP comments. Returns its wait status. */
__attribute__((__format__(printf, 1, 2))) int kept_shell(const char *fmt, ...);

#endif /* SELFTESTS_LIB_KEPT_H */
