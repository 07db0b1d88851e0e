/* SPDX-License-Identifier: GPL-2.0 */
/* Serving a disk's files through FUSE. A process has one server, in one thread. */
#ifndef FDEMUCTL_SERVER_H
#define FDEMUCTL_SERVER_H

#include <sys/types.h>

#include <fdemu/files.h>

/**
 * struct server_settings - how to mount
 * @source: the image file or drive, for the mount table
 * @folder: where
 * @block: @source is a drive, opened with FDEMU_FILES_MOUNTED. The mount is for
 *	all users, and umount waits until the image is saved. Needs CAP_SYS_ADMIN.
 * @uid: the owner of every file
 * @gid: their group
 * @umask: the permissions that they lack
 * @options: more for libfuse, such as "noexec,nosuid", or NULL
 */
struct server_settings {
	const char *source;
	const char *folder;
	bool block;
	uid_t uid;
	gid_t gid;
	mode_t umask;
	const char *options;
};

/* Mount @files, read-only if they are. The server closes them, even if this fails. */
int server_mount(struct fdemu_files *files, const struct server_settings *settings);

/* Go into the background, unless @foreground. After a failure, returns the exit status. */
int server_detach(bool foreground);

/* Whether a program that used @path would be using the mount on @folder. Both are real paths. */
bool server_covers(const char *folder, const char *path);

/*
 * Answer requests until the folder is unmounted, or a signal ends the server that
 * the caller does not ignore. This may be in a child. Returns the exit status.
 */
int server_run(void);

#endif /* FDEMUCTL_SERVER_H */
