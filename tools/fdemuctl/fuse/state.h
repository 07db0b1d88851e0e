/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the FUSE server share. Paths here have no leading slash. */
#ifndef FDEMUCTL_SERVER_STATE_H
#define FDEMUCTL_SERVER_STATE_H

#include <sys/stat.h>
#include <time.h>

#define FUSE_USE_VERSION 31
#include <fuse_lowlevel.h>

#include "server.h"

/**
 * struct node - a file or folder, which is one inode under every spelling of its name
 * @next: in @server.top's list, by rising @number
 * @number: of the inode; it is never used again
 * @lookups: the kernel's references
 * @path: its entry's; NULL once it is removed
 * @alias: the name that it goes by, if the disk has it under a stand-in
 * @former: if it was renamed as a backup is, its path before that
 * @folder: it is one
 * @dated: @modified is set
 * @modified: the time that it got during this mount, which few disks can keep exactly
 * @writers: how often it is open for writing
 * @writer: the user who last opened it so
 * @unprotected: it was not read-only when one of them opened it
 * @loaded: @contents has all of it. That is so from a change until the last writer closes it.
 * @dirty: @contents is not yet on the disk
 * @shrunk: and is shorter than what is there
 * @replacing: and was begun afresh, while the disk has the old contents
 * @wanted: the size that the last write to be refused would have given it
 * @error: why the last attempt to put it there failed
 * @contents: its data
 */
struct node {
	struct node *next;
	fuse_ino_t number;
	uint64_t lookups;
	char *path;
	char *alias;
	char *former;
	bool folder;
	bool dated;
	struct timespec modified;
	unsigned int writers;
	uid_t writer;
	bool unprotected;
	bool loaded;
	bool dirty;
	bool shrunk;
	bool replacing;
	size_t wanted;
	int error;
	struct fdemu_bytes contents;
};

/**
 * struct server - the mount
 * @files: the disk; NULL once it is closed
 * @settings: as given, but with the real path of the folder
 * @started: when it was mounted, which is the time of files that have none
 * @top: the top folder, and the first of all nodes
 * @unsaved: the last save of the image failed
 * @interrupted: a signal has ended the server
 * @failed: some changes could not be saved
 */
struct server {
	struct fdemu_files *files;
	struct server_settings settings;
	time_t started;
	struct node top;
	bool unsaved;
	bool interrupted;
	bool failed;
};

extern struct server server;
extern const struct fuse_lowlevel_ops server_operations;

#define for_each_node(at) for (struct node *at = &server.top; at; at = at->next)

/* A library call's result as FUSE takes it. What an errno cannot say goes to the log. */
int server_result(int ret);

/* End a change that gave @ret: undo it, or save it in the image. Returns as server_result(). */
int server_settle(int ret);

/* Before any change. After a failed save none is taken, until saving works again. */
int server_check_saves(void);

/* Write out and save all, and close the disk. It may be called again. */
void server_close(void);

/* Nodes and their names: server_nodes.c */

struct node *node_numbered(fuse_ino_t number);

/* The node of an entry, made if need be; NULL if @entry is. */
struct node *node_of(const struct fdemu_entry *entry);

/* NULL for the top, and for a node that is removed. */
const struct fdemu_entry *node_entry(const struct node *node);

/* The path of @name in @folder, to free(). */
char *node_join(const struct node *folder, const char *name);
struct node *node_find(const struct node *folder, const char *name);

/* A free path in @folder that every file system allows, to free(). */
char *node_stand_in(const struct node *folder, const char *alias);

/* The node's entry is now @entry, or is gone if that is NULL. */
void node_moved(struct node *node, const struct fdemu_entry *entry);
void node_forget(struct node *node, uint64_t lookups);
void node_touch(struct node *node);

/* Files' contents: server_data.c. These return as server_result(). */

size_t node_size(const struct node *node);
int node_read(struct node *node, char *to, size_t bytes, size_t offset);
int node_write(struct node *node, const char *data, size_t bytes, off_t offset);
int node_resize(struct node *node, off_t size);

/* Put what was written on the disk, and save the image. */
int node_sync(struct node *node);

/* The same for a close(), which need not be the last. */
int node_flush(struct node *node);

/* A writer comes, and goes. After the last one, node_finish() is done. */
void node_open(struct node *node, fuse_req_t req);
void node_release(struct node *node);

/* No more writes will come. Save those that did, on the disk or else in another place. */
void node_finish(struct node *node);

/* Before a file is removed: whoever has it open, or has looked it up, can go on using it. */
void node_hold(struct node *node);

/* Before a new entry of @bytes, 0 or 1, takes room: what was written has first claim. */
void nodes_make_room(const char *path, size_t bytes);

/* Changes to the directory: server_names.c. These return as server_result(). */

/* A @temporary file gets a stand-in if the disk cannot keep its name. */
int node_create(struct node *folder, const char *name, bool temporary, bool read_only,
		struct node **node);
int node_mkdir(struct node *folder, const char *name);
int node_remove(struct node *node, struct node *folder);
int node_rename(struct node *node, struct node *from, struct node *to, const char *name);

/* Permissions: server_access.c */

struct stat node_describe(const struct node *node);

/* Whether the server checks permissions. Otherwise the kernel does. */
bool server_checks_access(const struct server_settings *settings);

/* -EACCES if the server checks, and the caller lacks @access, such as W_OK; otherwise 0. */
int node_allows(fuse_req_t req, const struct node *node, int access);

/* server_rescue.c: keep what was written to a file that cannot be saved, and log where. */
void node_rescue(const struct node *node);

#endif /* FDEMUCTL_SERVER_STATE_H */
