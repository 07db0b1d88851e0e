/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the FUSE server share. Paths here have no leading slash. */
#ifndef FDEMUCTL_SERVER_STATE_H
#define FDEMUCTL_SERVER_STATE_H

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
 * @folder: it is one
 * @dated: @modified is set
 * @modified: the time that it got during this mount, which few disks can keep exactly
 * @users: how often it is open
 * @loaded: @contents has all of it. That is so from a change until the last close.
 * @dirty: @contents is not yet on the disk
 * @shrunk: and is shorter than what is there
 * @error: why the last attempt to put it there failed
 * @contents: its data
 */
struct node {
	struct node *next;
	fuse_ino_t number;
	uint64_t lookups;
	char *path;
	char *alias;
	bool folder;
	bool dated;
	struct timespec modified;
	unsigned int users;
	bool loaded;
	bool dirty;
	bool shrunk;
	int error;
	struct fdemu_bytes contents;
};

/**
 * struct server - the mount
 * @files: the disk; NULL once it is closed
 * @settings: as given
 * @started: when it was mounted, which is the time of files that have none
 * @top: the top folder, and the first of all nodes
 * @failed: some changes could not be saved
 */
struct server {
	struct fdemu_files *files;
	struct server_settings settings;
	time_t started;
	struct node top;
	bool failed;
};

extern struct server server;
extern const struct fuse_lowlevel_ops server_operations;

#define for_each_node(at) for (struct node *at = &server.top; at; at = at->next)

/* A library call's result as FUSE takes it. What an errno cannot say goes to the log. */
int server_result(int ret);

/* End a change that gave @ret, by saving it in the image. Returns as server_result(). */
int server_settle(int ret);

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
int node_flush(struct node *node);
void node_release(struct node *node);

/* Before a file is removed: whoever has it open can go on using it. */
void node_hold(struct node *node);

/* Before anything else takes room on the disk: what was written has first claim. */
void nodes_flush(void);

#endif /* FDEMUCTL_SERVER_STATE_H */
