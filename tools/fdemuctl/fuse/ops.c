// SPDX-License-Identifier: GPL-2.0
/* The FUSE server's answers to the kernel's requests. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "state.h"

#define UNUSED		__attribute__((__unused__))
#define WRITE_BITS	0222

/* The kernel may not cache an entry: a change under one spelling of a name changes all. */
static struct fuse_entry_param hand_out(struct node *node)
{
	node->lookups++;
	return (struct fuse_entry_param){ .ino = node->number, .attr = node_describe(node) };
}

static void reply_entry(fuse_req_t req, int ret, struct node *node)
{
	struct fuse_entry_param entry;

	if (ret || !node) {
		fuse_reply_err(req, -ret ?: ENOENT);
		return;
	}
	entry = hand_out(node);
	fuse_reply_entry(req, &entry);
}

static void op_lookup(fuse_req_t req, fuse_ino_t parent, const char *name)
{
	const struct node *folder = node_numbered(parent);

	reply_entry(req, node_allows(req, folder, X_OK), node_find(folder, name));
}

static void op_forget(fuse_req_t req, fuse_ino_t number, uint64_t lookups)
{
	node_forget(node_numbered(number), lookups);
	fuse_reply_none(req);
}

static void op_getattr(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info UNUSED)
{
	struct stat status = node_describe(node_numbered(number));

	fuse_reply_attr(req, &status, 0);
}

static void op_access(fuse_req_t req, fuse_ino_t number, int access)
{
	fuse_reply_err(req, -node_allows(req, node_numbered(number), access));
}

static void op_opendir(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	int ret = node_allows(req, node_numbered(number), R_OK);

	if (ret)
		fuse_reply_err(req, -ret);
	else
		fuse_reply_open(req, info);
}

/**
 * struct listing - a reply to readdir
 * @req: the request
 * @after: the offset of the last entry that the kernel has had
 * @data: the reply
 * @used: bytes of @data so far
 * @size: the most bytes that the kernel takes
 */
struct listing {
	fuse_req_t req;
	off_t after;
	char *data;
	size_t used;
	size_t size;
};

static void list(struct listing *listing, const char *name, const struct node *node, off_t place)
{
	struct stat status = node_describe(node);
	size_t room = listing->size - listing->used, bytes;

	if (place <= listing->after)
		return;
	bytes = fuse_add_direntry(listing->req, listing->data + listing->used, room, name, &status,
				  place);
	if (bytes > room)
		listing->size = listing->used;
	else
		listing->used += bytes;
}

/* Directory offsets are node numbers, so removing files in mid-listing skips no other. */
static void op_readdir(fuse_req_t req, fuse_ino_t number, size_t size, off_t after,
		       struct fuse_file_info *info UNUSED)
{
	struct listing listing = { req, after, cli_need(malloc(size)), 0, size };
	const struct node *folder = node_numbered(number);
	const struct fdemu_entry *own = node_entry(folder);
	const char *damage = own ? own->flaw : fdemu_files_about(server.files)->damage;

	for (unsigned int i = 0; !after && fdemu_files_at(server.files, i); i++)
		if (fdemu_files_at(server.files, i)->parent == own)
			node_of(fdemu_files_at(server.files, i));
	list(&listing, ".", folder, 1);
	list(&listing, "..", node_of(own ? own->parent : NULL) ?: &server.top, 2);
	for_each_node(node) {
		const struct fdemu_entry *entry = node_entry(node);

		if (entry && entry->parent == own && folder->path)
			list(&listing, node->alias ?: entry->name, node, node->number + 1);
	}
	/* Report damage after the last entry, so that cp -r copies the files and then fails. */
	if (!listing.used && damage)
		fuse_reply_err(req, -server_result(fdemu_fail(&cli_err, -EIO, "%s: %s",
							      own ? own->path : "the directory",
							      damage)));
	else
		fuse_reply_buf(req, listing.data, listing.used);
	free(listing.data);
}

static void op_statfs(fuse_req_t req, fuse_ino_t number UNUSED)
{
	const struct fdemu_about *about = fdemu_files_about(server.files);

	fuse_reply_statfs(req, &(struct statvfs){
		.f_bsize = about->block_bytes ?: 512, .f_frsize = about->block_bytes ?: 512,
		.f_blocks = about->blocks, .f_bfree = about->free_blocks,
		.f_bavail = about->free_blocks, .f_files = about->entries + about->free_entries,
		.f_ffree = about->free_entries, .f_namemax = NAME_MAX,
	});
}

/* The file handle is set for a writer only, so that a reader's close saves nothing. */
static void op_open(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	struct node *node = node_numbered(number);
	const struct fdemu_entry *entry = node_entry(node);
	bool reads = (info->flags & O_ACCMODE) != O_WRONLY;
	bool writes = (info->flags & O_ACCMODE) != O_RDONLY || info->flags & O_TRUNC;
	int ret = node_allows(req, node, (reads ? R_OK : 0) | (writes ? W_OK : 0));

	/* The kernel never asks for the bytes of a file that seems empty. */
	if (!ret && entry && entry->flaw && !node_size(node) && !(info->flags & O_TRUNC))
		ret = server_result(fdemu_files_read(server.files, entry, 0, NULL, 0, &cli_err));
	if (!ret && info->flags & O_TRUNC)
		ret = node_resize(node, 0);
	if (ret) {
		fuse_reply_err(req, -ret);
		return;
	}
	if (writes)
		node_open(node, req);
	info->fh = writes;
	fuse_reply_open(req, info);
}

/* Whether this is a temporary file of mkstemp() or GLib. Only those get a stand-in name. */
static bool is_temporary(const char *name, mode_t mode, int flags)
{
	return flags & O_EXCL && (((flags & O_ACCMODE) == O_RDWR && !(mode & 0077)) ||
				  !strncmp(name, ".goutputstream-", 15));
}

static int may_change(fuse_req_t req, const struct node *folder)
{
	return node_allows(req, folder, W_OK | X_OK) ?: server_check_saves();
}

static void op_create(fuse_req_t req, fuse_ino_t parent, const char *name, mode_t mode,
		      struct fuse_file_info *info)
{
	struct node *folder = node_numbered(parent), *node = NULL;
	struct fuse_entry_param entry;
	int ret = may_change(req, folder) ?:
		  node_create(folder, name, is_temporary(name, mode, info->flags),
			      !(mode & WRITE_BITS), &node);

	if (ret) {
		fuse_reply_err(req, -ret);
		return;
	}
	node_open(node, req);
	node->unprotected = true;
	info->fh = true;
	entry = hand_out(node);
	fuse_reply_create(req, &entry, info);
}

static void op_mknod(fuse_req_t req, fuse_ino_t parent, const char *name, mode_t mode,
		     dev_t device UNUSED)
{
	struct node *folder = node_numbered(parent), *node = NULL;
	int ret = !S_ISREG(mode) ? -EPERM : may_change(req, folder) ?:
		  node_create(folder, name, false, !(mode & WRITE_BITS), &node);

	reply_entry(req, ret, node);
}

static void op_mkdir(fuse_req_t req, fuse_ino_t parent, const char *name, mode_t mode UNUSED)
{
	struct node *folder = node_numbered(parent);
	int ret = may_change(req, folder) ?: node_mkdir(folder, name);

	reply_entry(req, ret, node_find(folder, name));
}

static void op_read(fuse_req_t req, fuse_ino_t number, size_t bytes, off_t offset,
		    struct fuse_file_info *info UNUSED)
{
	char *data = cli_need(malloc(bytes + 1));
	int ret = offset > INT_MAX ? 0 : node_read(node_numbered(number), data, bytes, offset);

	if (ret < 0)
		fuse_reply_err(req, -ret);
	else
		fuse_reply_buf(req, data, ret);
	free(data);
}

static void op_write(fuse_req_t req, fuse_ino_t number, const char *data, size_t bytes,
		     off_t offset, struct fuse_file_info *info UNUSED)
{
	int ret = node_write(node_numbered(number), data, bytes, offset);

	if (ret)
		fuse_reply_err(req, -ret);
	else
		fuse_reply_write(req, bytes);
}

static void op_flush(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	fuse_reply_err(req, info->fh ? -node_flush(node_numbered(number)) : 0);
}

static void op_release(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	if (info->fh)
		node_release(node_numbered(number));
	fuse_reply_err(req, 0);
}

static void op_fsync(fuse_req_t req, fuse_ino_t number, int data_only UNUSED,
		     struct fuse_file_info *info UNUSED)
{
	fuse_reply_err(req, -(node_sync(node_numbered(number)) ?: server_check_saves()));
}

static void op_remove(fuse_req_t req, fuse_ino_t parent, const char *name)
{
	struct node *folder = node_numbered(parent), *node = node_find(folder, name);
	int ret = !node ? -ENOENT : may_change(req, folder) ?: node_remove(node, folder);

	fuse_reply_err(req, -ret);
}

static void op_rename(fuse_req_t req, fuse_ino_t parent, const char *name, fuse_ino_t new_parent,
		      const char *new_name, unsigned int flags)
{
	struct node *from = node_numbered(parent), *to = node_numbered(new_parent);
	struct node *node = node_find(from, name);

	if (!node || flags & ~RENAME_NOREPLACE)
		fuse_reply_err(req, node ? EINVAL : ENOENT);
	else
		fuse_reply_err(req, -(may_change(req, from) ?: may_change(req, to) ?:
				      node_rename(node, from, to, new_name)));
}

/* Writing a file sets its date, so pending data is saved before a date is set. */
static int set_date_and_mode(struct node *node, const struct stat *wanted, int which)
{
	bool dates = which & FUSE_SET_ATTR_MTIME, read_only;
	struct timespec when = wanted->st_mtim;
	const struct fdemu_entry *entry;
	int ret = server_check_saves() ?: dates ? node_sync(node) : 0;

	if (which & FUSE_SET_ATTR_MTIME_NOW)
		clock_gettime(CLOCK_REALTIME, &when);
	entry = node_entry(node);
	if (!ret && entry) {
		int64_t seconds = when.tv_sec;

		read_only = which & FUSE_SET_ATTR_MODE && !entry->folder ?
			    !(wanted->st_mode & WRITE_BITS) : entry->read_only;
		ret = server_settle(fdemu_files_change(server.files, node->path,
						       dates ? &seconds : NULL, read_only,
						       &cli_err));
	}
	if (!ret && dates) {
		node->modified = when;
		node->dated = true;
	}
	return ret;
}

/* truncate(), which unlike ftruncate() has no close() to follow. */
static int resize_by_name(fuse_req_t req, struct node *node, off_t size)
{
	int ret;

	node_open(node, req);
	ret = node_resize(node, size) ?: node_sync(node);
	node_release(node);
	return ret;
}

/*
 * No disk here knows of owners, and tar and rsync give up if they cannot set one.
 * Whoever may make files may set the times and modes of all.
 */
static void op_setattr(fuse_req_t req, fuse_ino_t number, struct stat *wanted, int which,
		       struct fuse_file_info *info)
{
	struct node *node = node_numbered(number);
	int ret;

	if (which & FUSE_SET_ATTR_SIZE && info)
		ret = node_resize(node, wanted->st_size);
	else if (which & FUSE_SET_ATTR_SIZE)
		ret = node_allows(req, node, W_OK) ?: resize_by_name(req, node, wanted->st_size);
	else if (node_allows(req, &server.top, W_OK))
		ret = -EPERM;
	else if (which & (FUSE_SET_ATTR_MODE | FUSE_SET_ATTR_MTIME))
		ret = set_date_and_mode(node, wanted, which);
	else
		ret = 0;
	if (ret)
		fuse_reply_err(req, -ret);
	else
		op_getattr(req, number, info);
}

static void op_link(fuse_req_t req, fuse_ino_t number UNUSED, fuse_ino_t parent UNUSED,
		    const char *name UNUSED)
{
	fuse_reply_err(req, EPERM);
}

static void op_symlink(fuse_req_t req, const char *target UNUSED, fuse_ino_t parent UNUSED,
		       const char *name UNUSED)
{
	fuse_reply_err(req, EPERM);
}

static void op_destroy(void *data UNUSED)
{
	server_close();
}

const struct fuse_lowlevel_ops server_operations = {
	.destroy	= op_destroy,
	.lookup		= op_lookup,
	.forget		= op_forget,
	.getattr	= op_getattr,
	.setattr	= op_setattr,
	.access		= op_access,
	.opendir	= op_opendir,
	.readdir	= op_readdir,
	.statfs		= op_statfs,
	.open		= op_open,
	.create		= op_create,
	.mknod		= op_mknod,
	.mkdir		= op_mkdir,
	.read		= op_read,
	.write		= op_write,
	.flush		= op_flush,
	.release	= op_release,
	.fsync		= op_fsync,
	.fsyncdir	= op_fsync,
	.unlink		= op_remove,
	.rmdir		= op_remove,
	.rename		= op_rename,
	.link		= op_link,
	.symlink	= op_symlink,
};
