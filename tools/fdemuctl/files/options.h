/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands on files share. */
#ifndef FDEMUCTL_FILES_OPTIONS_H
#define FDEMUCTL_FILES_OPTIONS_H

#include <fdemu/files.h>

#include "cli/format_options.h"

enum {
	OPT_FSTYPE = FORMAT_OPTION_BASE - 2,
	OPT_DISKDEF,
};

/* Entries for a getopt_long() table, and the end of the help, to which main.c adds the TYPEs. */
#define FILES_OPTIONS OPTION_LIST(				\
	{ "fstype", required_argument, NULL, OPT_FSTYPE },	\
	{ "diskdef", required_argument, NULL, OPT_DISKDEF },	\
	FORMAT_OPTIONS)

#define FILES_OPTIONS_HELP								\
	"  --fstype TYPE       take the disk for this file system; the list is below\n"	\
	"  --diskdef NAME      take it for CP/M in this layout: one that 'fdemuctl info'\n" \
	"                      gives, or one in cpmtools' diskdefs file\n"		\
	FORMAT_OPTIONS_HELP

/* How to read a disk. @fstype is empty, or as fdemu_files_open() takes it. */
struct files_options {
	struct fdemu_format_options layout;
	char fstype[256];
};

/* As take_format_option(), for FILES_OPTIONS. */
bool take_files_option(int option, const char *value, struct files_options *options);

int open_files(const char *path, const struct files_options *options, unsigned int flags,
	       struct fdemu_files **files);

/* As open_files(), but the error for a disk with no files names it. Always close @files. */
int open_named(const char *path, const struct files_options *options, unsigned int flags,
	       struct fdemu_files **files);

/* Whether a FILE operand means standard input or output. */
bool is_stdio(const char *path);

#endif /* FDEMUCTL_FILES_OPTIONS_H */
