/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the FUSE server share. Paths here have no leading slash. */
#ifndef FDEMUCTL_SERVER_STATE_H
#define FDEMUCTL_SERVER_STATE_H

#define FUSE_USE_VERSION 31
#include <fuse.h>

#include "server.h"

/**
 * struct open_file - a file that programs have open, under whatever names
 * @next: in @server.open_files
 * @path: its entry's; NULL once it is removed
 * @users: how often it is open
 * @loaded: @contents has all of it. That is so from its first change on.
 * @dirty: @contents is not yet on the disk
 * @contents: its data
 * @room: a size at which it is known to fit
 */
struct open_file {
	struct open_file *next;
	char *path;
	unsigned int users;
	bool loaded;
	bool dirty;
	struct fdemu_bytes contents;
	size_t room;
};

/**
 * struct server - the mount
 * @files: the disk; NULL once it is closed
 * @settings: as given
 * @started: when it was mounted, which is the time of files that have none
 * @open_files: a list
 * @failed: the last changes could not be saved
 */
struct server {
	struct fdemu_files *files;
	struct server_settings settings;
	time_t started;
	struct open_file *open_files;
	bool failed;
};

extern struct server server;
extern const struct fuse_operations server_operations;

/* A library call's result as FUSE takes it. What an errno cannot say goes to the log. */
int server_result(int ret);

/* End a change that gave @ret, by putting it on the disk. Returns as server_result(). */
int server_settle(int ret);

/* Write out and save all, and close the disk. It may be called again. */
void server_close(void);

/* Open files. These return as server_result(). */

struct open_file *open_file_at(const char *path);
struct open_file *open_file_get(const char *path);
void open_file_put(struct open_file *file);
int open_file_read(struct open_file *file, char *to, size_t bytes, size_t offset);
int open_file_resize(struct open_file *file, size_t size);
int open_file_write(struct open_file *file, const char *data, size_t bytes, size_t offset);
int open_file_flush(struct open_file *file);

/* The file or folder @from is now @to, or is gone if that is NULL. */
void open_files_moved(const char *from, const char *to);

/* Temporary files whose names the disk cannot keep. */

/* The entry that a path from FUSE leads to, or NULL. */
const struct fdemu_entry *alias_find(const char *path);

/* The name under which @entry is listed. */
const char *alias_name(const struct fdemu_entry *entry);

/* A free path in the folder of @path that every file system allows, to free(). */
char *alias_stand_in(const char *path);
void alias_add(const char *path, const char *stand_in);
void alias_forget(const char *stand_in);

/* If @*path is @from or lies in that folder, make it follow to @to. */
void follow_move(char **path, const char *from, const char *to);
void aliases_moved(const char *from, const char *to);

#endif /* FDEMUCTL_SERVER_STATE_H */
