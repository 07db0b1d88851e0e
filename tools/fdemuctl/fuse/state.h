/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the FUSE server share. Paths here have no leading slash. */
#ifndef FDEMUCTL_FUSE_STATE_H
#define FDEMUCTL_FUSE_STATE_H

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
 * @path: on the disk; NULL once the file is removed
 * @alias: the name that programs see, if the disk has the file under a stand-in name
 * @former: the path before a rename to a backup's name, or NULL
 * @folder: the node is a folder
 * @dated: @modified is set
 * @modified: the time that it got during this mount, which few disks can keep exactly
 * @writers: how many descriptors have the file open for writing
 * @writer: the user who opened the last of those
 * @unprotected: the file was writable when one of those was opened
 * @loaded: @contents has the whole file, from the first change until the last writer closes
 * @dirty: @contents is not yet on the disk
 * @shrunk: @contents is shorter than the file on the disk
 * @replacing: the file was truncated to nothing, and the disk still has the old contents
 * @wanted: the size that the last refused write would have given the file
 * @error: why the last attempt to put @contents on the disk failed
 * @contents: the file's data, if @loaded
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

/* Call before any change. After a failed save, changes are refused until saving works. */
int server_check_saves(void);

/* Save every file and the image, and close the disk. A second call does nothing. */
void server_close(void);

/* Nodes and their names: nodes.c */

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

/* Files' contents: data.c. These return as server_result(). */

size_t node_size(const struct node *node);
int node_read(struct node *node, char *to, size_t bytes, size_t offset);
int node_write(struct node *node, const char *data, size_t bytes, off_t offset);
int node_resize(struct node *node, off_t size);

/* Put what was written on the disk, and save the image. */
int node_sync(struct node *node);

/* The same for a close(), which need not be the last. */
int node_flush(struct node *node);

/* Count a descriptor that is open for writing. Releasing the last calls node_finish(). */
void node_open(struct node *node, fuse_req_t req);
void node_release(struct node *node);

/* After a file's last write: save the file on the disk, or else rescue it. */
void node_finish(struct node *node);

/* Load a file before it is removed, so that whoever has it open can go on using it. */
void node_hold(struct node *node);

/* Call before making an entry of @bytes, 0 or 1: accepted writes have first claim on room. */
void nodes_make_room(const char *path, size_t bytes);

/* Changes to the directory: names.c. These return as server_result(). */

/* A @temporary file gets a stand-in if the disk cannot keep its name. */
int node_create(struct node *folder, const char *name, bool temporary, bool read_only,
		struct node **node);
int node_mkdir(struct node *folder, const char *name);
int node_remove(struct node *node, struct node *folder);
int node_rename(struct node *node, struct node *from, struct node *to, const char *name);

/* Permissions: access.c */

struct stat node_describe(const struct node *node);

/* Whether the server checks permissions. Otherwise the kernel does. */
bool server_checks_access(const struct server_settings *settings);

/* -EACCES if the server checks, and the caller lacks @access, such as W_OK; otherwise 0. */
int node_allows(fuse_req_t req, const struct node *node, int access);

/* rescue.c: keep what was written to a file that cannot be saved, and log where. */
void node_rescue(const struct node *node);

#endif /* FDEMUCTL_FUSE_STATE_H */
