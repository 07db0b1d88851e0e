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

/* What libfuse calls a file that is removed while it is open. */
#define HIDDEN_PREFIX	".fuse_hidden"

static struct open_file *file_of(const struct fuse_file_info *info)
{
	return (struct open_file *)(uintptr_t)info->fh;
}

/* An entry's own path, which outlasts changes to the disk. False if there is no such entry. */
static bool resolve(const char *path, char own[PATH_MAX])
{
	const struct fdemu_entry *entry = alias_find(path + 1);

	return entry && snprintf(own, PATH_MAX, "%s", entry->path) < PATH_MAX;
}

/* cp must see that two spellings are one file, or it would empty the file. This is FNV-1a. */
static ino_t number_of(const char *path)
{
	uint64_t hash = 0xcbf29ce484222325;

	for (; *path; path++)
		hash = (hash ^ (uint8_t)*path) * 0x100000001b3;
	return (uint32_t)(hash ^ hash >> 32) ?: 1;
}

static void describe(const struct fdemu_entry *entry, struct stat *status)
{
	const struct open_file *file = open_file_at(entry->path);
	mode_t mode = entry->folder ? 0777 : entry->read_only ? 0444 : 0666;

	*status = (struct stat){
		.st_ino = number_of(entry->path), .st_nlink = 1,
		.st_mode = (entry->folder ? S_IFDIR : S_IFREG) | (mode & ~server.settings.umask),
		.st_uid = server.settings.uid, .st_gid = server.settings.gid,
		.st_size = file && file->loaded ? file->contents.size : entry->bytes,
		.st_mtim.tv_sec = *entry->date ? entry->modified : server.started,
	};
	status->st_blocks = (status->st_size + 511) / 512;
	status->st_atim = status->st_mtim;
	status->st_ctim = status->st_mtim;
}

static int op_getattr(const char *path, struct stat *status, struct fuse_file_info *info UNUSED)
{
	static const struct fdemu_entry top = { .path = "", .folder = true };
	const struct fdemu_entry *entry = path[1] ? alias_find(path + 1) : &top;

	if (!entry)
		return -ENOENT;
	describe(entry, status);
	return 0;
}

static int op_readdir(const char *path, void *buffer, fuse_fill_dir_t fill, off_t offset UNUSED,
		      struct fuse_file_info *info UNUSED, enum fuse_readdir_flags flags UNUSED)
{
	const struct fdemu_entry *folder = path[1] ? alias_find(path + 1) : NULL, *entry;
	struct stat status;

	if (path[1] && !folder)
		return -ENOENT;
	fill(buffer, ".", NULL, 0, 0);
	fill(buffer, "..", NULL, 0, 0);
	for (unsigned int i = 0; (entry = fdemu_files_at(server.files, i)); i++) {
		if (entry->parent != folder)
			continue;
		describe(entry, &status);
		fill(buffer, alias_name(entry), &status, 0, 0);
	}
	return 0;
}

static int op_statfs(const char *path UNUSED, struct statvfs *status)
{
	const struct fdemu_about *about = fdemu_files_about(server.files);

	*status = (struct statvfs){
		.f_bsize = about->block_bytes ?: 512, .f_frsize = about->block_bytes ?: 512,
		.f_blocks = about->blocks, .f_bfree = about->free_blocks,
		.f_bavail = about->free_blocks, .f_files = about->entries + about->free_entries,
		.f_ffree = about->free_entries, .f_namemax = NAME_MAX,
	};
	return 0;
}

static int op_open(const char *path, struct fuse_file_info *info)
{
	const struct fdemu_entry *entry = alias_find(path + 1);
	struct open_file *file;
	int ret = 0;

	if (!entry)
		return -ENOENT;
	/* The kernel never asks for the bytes of a file that seems empty. */
	if (entry->flaw && !entry->bytes)
		return server_result(fdemu_files_read(server.files, entry, 0, NULL, 0, &cli_err));
	file = open_file_get(entry->path);
	if (info->flags & O_TRUNC)
		ret = open_file_resize(file, 0);
	if (ret)
		open_file_put(file);
	info->fh = (uintptr_t)file;
	return ret;
}

static bool is_bad_name(int ret)
{
	return ret == -EINVAL || ret == -ENAMETOOLONG || ret == -EILSEQ;
}

/* As mkstemp() opens a file, and GLib names one. To cp and the shell a bad name is an error. */
static bool is_temporary(const char *path, mode_t mode, int flags)
{
	return flags & O_EXCL && (((flags & O_ACCMODE) == O_RDWR && !(mode & 0077)) ||
				  !strncmp(basename(path), ".goutputstream-", 15));
}

static int op_create(const char *path, mode_t mode, struct fuse_file_info *info)
{
	struct fdemu_bytes empty = { (uint8_t *)"", 0 };
	char *stand_in = NULL, own[PATH_MAX];
	int ret;

	ret = fdemu_files_put(server.files, path + 1, &empty, 0, &cli_err);
	if (is_bad_name(ret) && is_temporary(path, mode, info->flags)) {
		stand_in = alias_stand_in(path);
		ret = fdemu_files_put(server.files, stand_in + 1, &empty, 0, &cli_err);
	}
	ret = server_settle(ret);
	if (!ret && stand_in && resolve(stand_in, own))
		alias_add(path, own);
	free(stand_in);
	return ret ?: op_open(path, info);
}

static int op_read(const char *path UNUSED, char *to, size_t bytes, off_t offset,
		   struct fuse_file_info *info)
{
	return offset > INT_MAX ? 0 : open_file_read(file_of(info), to, bytes, offset);
}

static int op_write(const char *path UNUSED, const char *data, size_t bytes, off_t offset,
		    struct fuse_file_info *info)
{
	return offset > INT_MAX ? -ENOSPC : open_file_write(file_of(info), data, bytes, offset);
}

static int op_truncate(const char *path, off_t size, struct fuse_file_info *info)
{
	struct open_file *file;
	char own[PATH_MAX];
	int ret;

	if (size > INT_MAX)
		return -ENOSPC;
	if (info)
		return open_file_resize(file_of(info), size);
	if (!resolve(path, own))
		return -ENOENT;
	file = open_file_get(own);
	ret = open_file_resize(file, size) ?: open_file_flush(file);
	open_file_put(file);
	return ret;
}

static int op_flush(const char *path UNUSED, struct fuse_file_info *info)
{
	return open_file_flush(file_of(info));
}

static int op_release(const char *path UNUSED, struct fuse_file_info *info)
{
	open_file_put(file_of(info));
	return 0;
}

static int op_fsyncdir(const char *path UNUSED, int data_only UNUSED,
		       struct fuse_file_info *info UNUSED)
{
	if (fdemu_files_about(server.files)->read_only)
		return 0;
	return server_result(fdemu_files_sync(server.files, &cli_err));
}

static int op_fsync(const char *path, int data_only, struct fuse_file_info *info)
{
	return open_file_flush(file_of(info)) ?: op_fsyncdir(path, data_only, info);
}

static int op_mkdir(const char *path, mode_t mode UNUSED)
{
	return server_settle(fdemu_files_mkdir(server.files, path + 1, &cli_err));
}

static void moved(const char *from, const char *to)
{
	open_files_moved(from, to);
	aliases_moved(from, to);
}

static int op_remove(const char *path)
{
	char own[PATH_MAX];
	int ret;

	if (!resolve(path, own))
		return -ENOENT;
	ret = server_settle(fdemu_files_remove(server.files, own, &cli_err));
	if (!fdemu_files_find(server.files, own))
		moved(own, NULL);
	return ret;
}

static int op_rename(const char *from, const char *to, unsigned int flags)
{
	char source[PATH_MAX], old[PATH_MAX], new[PATH_MAX], *stand_in = NULL;
	bool replaces;
	int ret;

	if (flags & ~RENAME_NOREPLACE)
		return -EINVAL;
	if (!resolve(from, source))
		return -ENOENT;
	replaces = resolve(to, old) && strcmp(source, old);
	if (!strncmp(basename(to), HIDDEN_PREFIX, strlen(HIDDEN_PREFIX)))
		stand_in = alias_stand_in(to);

	/* A file that is to replace another must be whole on the disk before it does. */
	ret = open_file_flush(open_file_at(source)) ?:
	      server_settle(fdemu_files_rename(server.files, source, (stand_in ?: to) + 1,
					       &cli_err));
	if (!ret && resolve(stand_in ?: to, new)) {
		if (replaces)
			moved(old, NULL);
		moved(source, new);
		if (stand_in)
			alias_add(to, new);
	}
	free(stand_in);
	return ret;
}

/* Writing a file dates it, so its data goes first. @read_only is -1 to leave that. */
static int change(const char *path, const int64_t *modified, int read_only)
{
	const struct fdemu_entry *entry;
	char own[PATH_MAX];
	int ret;

	if (!resolve(path, own))
		return path[1] ? -ENOENT : 0;
	ret = open_file_flush(open_file_at(own));
	entry = fdemu_files_find(server.files, own);
	if (ret || !entry)
		return ret ?: -ENOENT;
	if (read_only < 0 || entry->folder)
		read_only = entry->read_only;
	return server_settle(fdemu_files_change(server.files, own, modified, read_only, &cli_err));
}

static int op_chmod(const char *path, mode_t mode, struct fuse_file_info *info UNUSED)
{
	return change(path, NULL, !(mode & WRITE_BITS));
}

static int op_utimens(const char *path, const struct timespec times[2],
		      struct fuse_file_info *info UNUSED)
{
	int64_t modified = times[1].tv_nsec == UTIME_NOW ? time(NULL) : times[1].tv_sec;

	return times[1].tv_nsec == UTIME_OMIT ? 0 : change(path, &modified, -1);
}

/* No disk here knows of owners, and tar and rsync give up if they cannot set one. */
static int op_chown(const char *path UNUSED, uid_t uid UNUSED, gid_t gid UNUSED,
		    struct fuse_file_info *info UNUSED)
{
	return 0;
}

static int op_link(const char *from UNUSED, const char *to UNUSED)
{
	return -EPERM;
}

/* The kernel must cache no name, since it cannot know which others mean the same file. */
static void *op_init(struct fuse_conn_info *connection UNUSED, struct fuse_config *config)
{
	config->use_ino = 1;
	config->entry_timeout = 0;
	config->attr_timeout = 0;
	config->negative_timeout = 0;
	return NULL;
}

static void op_destroy(void *data UNUSED)
{
	server_close();
}

const struct fuse_operations server_operations = {
	.init		= op_init,
	.destroy	= op_destroy,
	.getattr	= op_getattr,
	.readdir	= op_readdir,
	.statfs		= op_statfs,
	.open		= op_open,
	.create		= op_create,
	.read		= op_read,
	.write		= op_write,
	.truncate	= op_truncate,
	.flush		= op_flush,
	.release	= op_release,
	.fsync		= op_fsync,
	.fsyncdir	= op_fsyncdir,
	.mkdir		= op_mkdir,
	.unlink		= op_remove,
	.rmdir		= op_remove,
	.rename		= op_rename,
	.chmod		= op_chmod,
	.chown		= op_chown,
	.utimens	= op_utimens,
	.link		= op_link,
	.symlink	= op_link,
};
