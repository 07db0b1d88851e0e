// SPDX-License-Identifier: GPL-2.0
/* The FUSE server's answers to the kernel's requests. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "server_state.h"

#define UNUSED		__attribute__((__unused__))
#define WRITE_BITS	0222

static struct stat describe(const struct node *node)
{
	const struct fdemu_entry *entry = node_entry(node);
	mode_t mode = node->folder ? 0777 : entry && entry->read_only ? 0444 : 0666;
	struct stat status = {
		.st_ino = node->number, .st_nlink = !!node->path,
		.st_mode = (node->folder ? S_IFDIR : S_IFREG) | (mode & ~server.settings.umask),
		.st_uid = server.settings.uid, .st_gid = server.settings.gid,
		.st_size = node_size(node),
		.st_mtim.tv_sec = entry && *entry->date ? entry->modified : server.started,
	};

	if (node->dated)
		status.st_mtim = node->modified;
	status.st_blocks = (status.st_size + 511) / 512;
	status.st_atim = status.st_mtim;
	status.st_ctim = status.st_mtim;
	return status;
}

/* Its timeouts are 0: a change under one spelling of a name is a change under all. */
static struct fuse_entry_param hand_out(struct node *node)
{
	node->lookups++;
	return (struct fuse_entry_param){ .ino = node->number, .attr = describe(node) };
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
	reply_entry(req, 0, node_find(node_numbered(parent), name));
}

static void op_forget(fuse_req_t req, fuse_ino_t number, uint64_t lookups)
{
	node_forget(node_numbered(number), lookups);
	fuse_reply_none(req);
}

static void op_getattr(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info UNUSED)
{
	struct stat status = describe(node_numbered(number));

	fuse_reply_attr(req, &status, 0);
}

/**
 * struct listing - a reply to readdir
 * @req: the request
 * @after: the last place that the kernel has had
 * @data: the reply
 * @used: bytes of it
 * @size: the most that it may have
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
	struct stat status = describe(node);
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

/* A place goes by the node's number, so removing files in mid-listing skips no other. */
static void op_readdir(fuse_req_t req, fuse_ino_t number, size_t size, off_t after,
		       struct fuse_file_info *info UNUSED)
{
	struct listing listing = { req, after, cli_need(malloc(size)), 0, size };
	const struct node *folder = node_numbered(number);
	const struct fdemu_entry *own = node_entry(folder);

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
	/* After all that there is, so that cp -r copies that and does not claim success. */
	if (!listing.used && own && own->flaw)
		fuse_reply_err(req, -server_result(fdemu_fail(&cli_err, -EIO, "%s: %s", own->path,
							      own->flaw)));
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

static void op_open(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	struct node *node = node_numbered(number);
	const struct fdemu_entry *entry = node_entry(node);
	int ret = 0;

	/* The kernel never asks for the bytes of a file that seems empty. */
	if (entry && entry->flaw && !entry->bytes)
		ret = server_result(fdemu_files_read(server.files, entry, 0, NULL, 0, &cli_err));
	else if (info->flags & O_TRUNC)
		ret = node_resize(node, 0);
	node->users += !ret;
	if (ret)
		fuse_reply_err(req, -ret);
	else
		fuse_reply_open(req, info);
}

static bool is_bad_name(int ret)
{
	return ret == -EINVAL || ret == -ENAMETOOLONG || ret == -EILSEQ;
}

/* As mkstemp() opens a file, and GLib names one. To cp and the shell a bad name is an error. */
static bool is_temporary(const char *name, mode_t mode, int flags)
{
	return flags & O_EXCL && (((flags & O_ACCMODE) == O_RDWR && !(mode & 0077)) ||
				  !strncmp(name, ".goutputstream-", 15));
}

static int create(const struct node *folder, const char *name, bool temporary, struct node **node)
{
	struct fdemu_bytes empty = { (uint8_t *)"", 0 };
	char *path = node_join(folder, name);
	bool aliased;
	int ret;

	nodes_flush();
	ret = fdemu_files_put(server.files, path, &empty, 0, &cli_err);
	aliased = temporary && is_bad_name(ret);
	if (aliased) {
		free(path);
		path = node_stand_in(folder, name);
		ret = fdemu_files_put(server.files, path, &empty, 0, &cli_err);
	}
	ret = server_settle(ret);
	*node = ret ? NULL : node_of(fdemu_files_find(server.files, path));
	free(path);
	if (ret)
		return ret;
	if (aliased)
		(*node)->alias = cli_need(strdup(name));
	node_touch(*node);
	return 0;
}

static void op_create(fuse_req_t req, fuse_ino_t parent, const char *name, mode_t mode,
		      struct fuse_file_info *info)
{
	struct fuse_entry_param entry;
	struct node *node;
	int ret = create(node_numbered(parent), name, is_temporary(name, mode, info->flags), &node);

	if (ret) {
		fuse_reply_err(req, -ret);
		return;
	}
	node->users++;
	entry = hand_out(node);
	fuse_reply_create(req, &entry, info);
}

static void op_mknod(fuse_req_t req, fuse_ino_t parent, const char *name, mode_t mode,
		     dev_t device UNUSED)
{
	struct node *node = NULL;
	int ret = S_ISREG(mode) ? create(node_numbered(parent), name, false, &node) : -EPERM;

	reply_entry(req, ret, node);
}

static void op_mkdir(fuse_req_t req, fuse_ino_t parent, const char *name, mode_t mode UNUSED)
{
	char *path = node_join(node_numbered(parent), name);
	int ret;

	nodes_flush();
	ret = server_settle(fdemu_files_mkdir(server.files, path, &cli_err));
	reply_entry(req, ret, node_of(fdemu_files_find(server.files, path)));
	free(path);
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

static void op_flush(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info UNUSED)
{
	fuse_reply_err(req, -node_flush(node_numbered(number)));
}

static void op_release(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info UNUSED)
{
	node_release(node_numbered(number));
	fuse_reply_err(req, 0);
}

static void op_fsync(fuse_req_t req, fuse_ino_t number, int data_only UNUSED,
		     struct fuse_file_info *info UNUSED)
{
	int ret = node_flush(node_numbered(number));

	if (!ret && !fdemu_files_about(server.files)->read_only)
		ret = server_settle(0);
	fuse_reply_err(req, -ret);
}

/* A change that could not be saved may still have been made, so the entries decide. */
static void op_remove(fuse_req_t req, fuse_ino_t parent, const char *name)
{
	struct node *node = node_find(node_numbered(parent), name);
	int ret = -ENOENT;

	if (node) {
		node_hold(node);
		ret = server_settle(fdemu_files_remove(server.files, node->path, &cli_err));
		if (!node_entry(node))
			node_moved(node, NULL);
	}
	fuse_reply_err(req, -ret);
}

static int move(struct node *node, const struct node *folder, const char *name)
{
	struct node *old = node_find(folder, name);
	const struct fdemu_entry *entry;
	char *path;
	int ret;

	/* A file that is to replace another must be whole on the disk before it does. */
	nodes_flush();
	if (node->dirty)
		return node->error;
	if (old)
		node_hold(old);
	path = old && old->alias ? cli_need(strdup(old->path)) : node_join(folder, name);
	ret = server_settle(fdemu_files_rename(server.files, node->path, path, &cli_err));
	entry = fdemu_files_find(server.files, path);
	free(path);
	if (!entry || node_entry(node))
		return ret;
	node_moved(node, entry);
	if (old && old->alias && !strcmp(old->alias, name))
		node->alias = cli_need(strdup(name));
	if (old && old != node)
		node_moved(old, NULL);
	return ret;
}

static void op_rename(fuse_req_t req, fuse_ino_t parent, const char *name, fuse_ino_t new_parent,
		      const char *new_name, unsigned int flags)
{
	struct node *node = node_find(node_numbered(parent), name);

	if (!node || flags & ~RENAME_NOREPLACE)
		fuse_reply_err(req, node ? EINVAL : ENOENT);
	else
		fuse_reply_err(req, -move(node, node_numbered(new_parent), new_name));
}

/* Writing a file dates it, so its data goes first. */
static int set_date_and_mode(struct node *node, const struct stat *wanted, int which)
{
	bool dates = which & FUSE_SET_ATTR_MTIME, read_only;
	struct timespec when = wanted->st_mtim;
	const struct fdemu_entry *entry;
	int ret = node_flush(node);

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

/* No disk here knows of owners, and tar and rsync give up if they cannot set one. */
static void op_setattr(fuse_req_t req, fuse_ino_t number, struct stat *wanted, int which,
		       struct fuse_file_info *info)
{
	struct node *node = node_numbered(number);
	int ret = 0;

	node->users++;
	if (which & FUSE_SET_ATTR_SIZE)
		ret = node_resize(node, wanted->st_size) ?: info ? 0 : node_flush(node);
	if (!ret && which & (FUSE_SET_ATTR_MODE | FUSE_SET_ATTR_MTIME))
		ret = set_date_and_mode(node, wanted, which);
	node_release(node);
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
