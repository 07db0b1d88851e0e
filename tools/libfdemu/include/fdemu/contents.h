/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk seems to hold, and the command that opens it. */
#ifndef LIBFDEMU_CONTENTS_H
#define LIBFDEMU_CONTENTS_H

#include <stdbool.h>

#include <linux/fdemu.h>

#include <fdemu/format.h>

#pragma GCC visibility push(default)

enum fdemu_contents_kind {
	FDEMU_CONTENTS_UNKNOWN,
	FDEMU_CONTENTS_UNFORMATTED,	/* no sectors */
	FDEMU_CONTENTS_BLANK,		/* every sector is filled with one byte */
	FDEMU_CONTENTS_FAT,
	FDEMU_CONTENTS_FAT_NO_BPB,	/* as DOS 1 wrote it */
	FDEMU_CONTENTS_MINIX,
	FDEMU_CONTENTS_EXT2,
	FDEMU_CONTENTS_TAR,
	FDEMU_CONTENTS_CPM,
	FDEMU_CONTENTS_IBM_LABELS,
	FDEMU_CONTENTS_ACORN_DFS,
	FDEMU_CONTENTS_ISIS,
	FDEMU_CONTENTS_RT11,
	FDEMU_CONTENTS_FLEX,
	FDEMU_CONTENTS_OS9,
	FDEMU_CONTENTS_TRSDOS,
	FDEMU_CONTENTS_HDOS,
	FDEMU_CONTENTS_UCSD,
	FDEMU_CONTENTS_ACORN_ADFS,
	FDEMU_CONTENTS_ATARI_DOS,
	FDEMU_CONTENTS_CROMIX,
	FDEMU_CONTENTS_DRAGON_DOS,
	FDEMU_CONTENTS_FILES11,
	FDEMU_CONTENTS_OASIS,
	FDEMU_CONTENTS_OS8,
	FDEMU_CONTENTS_RS_DOS,
	FDEMU_CONTENTS_TI99,
	FDEMU_CONTENTS_XXDP,
	FDEMU_CONTENTS_XEROX_PILOT,
	FDEMU_CONTENTS_DATAPOINT_DOS,
	FDEMU_CONTENTS_HP_LIF,
};

/**
 * struct fdemu_contents - a guess; all strings are static
 * @kind: what was recognised
 * @name: the same as one word, for programs: "fat", "cpm", "ibm-labels"
 * @title: the same for people: "a FAT file system"
 * @mount_type: the file system type that Linux mounts it as, or NULL
 * @mount_options: what that mount needs ("dos1xfloppy"), or NULL
 * @cpm_format: cpmtools' name for its layout, or NULL
 * @type: private: the file system, or NULL if none was recognised
 */
struct fdemu_contents {
	enum fdemu_contents_kind kind;
	const char *name;
	const char *title;
	const char *mount_type;
	const char *mount_options;
	const char *cpm_format;
	const struct fdemu_fs_type *type;
};

/* @desc is from fdemu_image_map() or a drive. */
void fdemu_contents_guess(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents);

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
