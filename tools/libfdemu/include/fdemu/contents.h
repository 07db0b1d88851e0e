/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk seems to hold, and the command that opens it. */
#ifndef LIBFDEMU_CONTENTS_H
#define LIBFDEMU_CONTENTS_H

#include <stdbool.h>

#include <linux/fdemu.h>

#include <fdemu/format.h>

#pragma GCC visibility push(default)

/**
 * struct fdemu_contents - a guess; all strings are static
 * @name: what was recognised, as one word for programs: "fat", "ibm-labels", "unknown"
 * @title: the same for people: "a FAT file system"
 * @mount_type: the file system type that Linux mounts it as, or NULL
 * @mount_options: what that mount needs ("dos1xfloppy"), or NULL
 * @cpm_format: cpmtools' name for its layout, or NULL
 * @type: private: the file system, or NULL if none was recognised
 */
struct fdemu_contents {
	const char *name;
	const char *title;
	const char *mount_type;
	const char *mount_options;
	const char *cpm_format;
	const struct fdemu_fs_type *type;
};

/*
 * A shell command that opens the image file @path, or NULL if none is known or
 * memory is short. Release it with free(). @options, unless NULL, are those that
 * the image was opened with. @raw says that the file is the block device byte
 * for byte, so that tools can open it with no drive. The command has no control
 * characters.
 */
char *fdemu_contents_command(const struct fdemu_contents *contents, const char *path,
			     const struct fdemu_format_options *options, bool raw);

#pragma GCC visibility pop

#endif /* LIBFDEMU_CONTENTS_H */
