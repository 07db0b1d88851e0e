/* SPDX-License-Identifier: GPL-2.0 */
/* The command line that mount(8) gives its helper. */
#ifndef FDEMUCTL_MOUNT_OPTIONS_H
#define FDEMUCTL_MOUNT_OPTIONS_H

#include <fdemu/insert.h>

/* mount(8) passes its helper's exit status on, and has its own meanings for them. */
#define MOUNT_EXIT_USAGE	1
#define MOUNT_EXIT_FAILURE	32

/**
 * struct mount_request - what was asked for
 * @image: the file
 * @target: where to mount it
 * @fstype: the file system's type, or NULL to go by the disk
 * @insert: the options that are fdemu's
 * @passed: the others, each after a comma; to be freed
 * @flags: the flags that are passed on, as one argument
 * @fake: do everything but insert and mount
 * @remount: change a mount that exists
 * @verbose: say what is done
 */
struct mount_request {
	const char *image;
	const char *target;
	const char *fstype;
	struct fdemu_insert_options insert;
	char *passed;
	char flags[8];
	bool fake;
	bool remount;
	bool verbose;
};

/* Exits after --help or misuse. @request points into @argv. */
void parse_mount_request(int argc, char **argv, struct mount_request *request);

/* Add an option for the file system. */
void pass_mount_option(struct mount_request *request, const char *option);

#endif /* FDEMUCTL_MOUNT_OPTIONS_H */
