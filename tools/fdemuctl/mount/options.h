/* SPDX-License-Identifier: GPL-2.0 */
/* The command line that mount(8) gives its helper. */
#ifndef FDEMUCTL_MOUNT_OPTIONS_H
#define FDEMUCTL_MOUNT_OPTIONS_H

#include <fdemu/insert.h>

/* mount(8) passes its helper's exit status on, and has its own meanings for them. */
#define MOUNT_EXIT_USAGE	1
#define MOUNT_EXIT_FAILURE	32

/* Options, each as "name" or "name=value". */
struct option_list {
	const char **at;
	size_t count;
};

/**
 * struct mount_request - what was asked for
 * @image: the file
 * @target: where to mount it
 * @fstype: the file system's type, or NULL to go by the disk
 * @diskdef: its CP/M layout, or NULL
 * @served: the two as libfdemu takes them, if they name a type of its own; otherwise NULL
 * @insert: the options that are fdemu's
 * @generic: those that mount(8) has for any file system
 * @specific: the rest, which are left to the file system
 * @flags: the flags that are passed on, as one argument
 * @fake: do everything but insert and mount
 * @remount: change a mount that exists
 * @sloppy: ignore options that the file system does not have
 * @verbose: say what is done
 */
struct mount_request {
	const char *image;
	const char *target;
	const char *fstype;
	const char *diskdef;
	char *served;
	struct fdemu_insert_options insert;
	struct option_list generic;
	struct option_list specific;
	char flags[8];
	bool fake;
	bool remount;
	bool sloppy;
	bool verbose;
};

/* Print the library's last error, and return MOUNT_EXIT_FAILURE. */
int mount_failure(void);

/* Exits after --help or misuse. @request points into @argv. */
void parse_mount_request(int argc, char **argv, struct mount_request *request);
void free_mount_request(struct mount_request *request);

/* @option is borrowed. */
void add_mount_option(struct option_list *list, const char *option);

/* The value of @option if that is "@name=value"; otherwise NULL. */
const char *mount_option_value(const char *option, const char *name);

/* The names of fdemu's options that take a value, one for each @n from 0, and then NULL. */
const char *mount_setting_name(size_t n);

#endif /* FDEMUCTL_MOUNT_OPTIONS_H */
