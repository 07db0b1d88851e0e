// SPDX-License-Identifier: GPL-2.0
/* Replacing an image file, or making a new one, in one durable step. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "file.h"

#define ACL_XATTR	"system.posix_acl_access"

static int cannot_write(struct fdemu_error *err, int code, const char *path)
{
	return fdemu_fail(err, code, "cannot write %s: %s", path, strerror(-code));
}

static int refuse_stale(const struct fdemu_file *file, struct fdemu_error *err)
{
	return fdemu_fail(err, -ESTALE, "%s was changed by someone else", file->path);
}

static int sync_fd(int fd)
{
	/* EINVAL: this file system cannot sync such a thing, so it is as durable as can be. */
	return fsync(fd) && errno != EINVAL ? -errno : 0;
}

/*
 * Returns 1 if the file holds @data already, or 0 if it holds what it did.
 * Time stamps would not do: they are coarse, and programs put them back.
 */
static int compare_contents(const struct fdemu_file *file, const struct stat *st,
			    const void *data, size_t size, struct fdemu_error *err)
{
	size_t old_size = st->st_size;
	ssize_t got;
	void *old;
	int ret;

	if (file->known && (uint64_t)st->st_size != file->digest.size)
		return refuse_stale(file, err);
	if (!file->known && (uint64_t)st->st_size != size)
		return 0;
	old = malloc(old_size + 1);
	got = old ? fdemu_read_all(file->fd, old, old_size) : -ENOMEM;
	if (got < 0)
		ret = fdemu_fail(err, got, "cannot read %s: %s", file->path, strerror(-got));
	else if (data && (size_t)got == size && !memcmp(old, data, size))
		ret = 1;
	else if (file->known && !fdemu_digest_equal(fdemu_digest(old, got), file->digest))
		ret = refuse_stale(file, err);
	else
		ret = 0;
	free(old);
	return ret;
}

static int copy_xattr(int from, int to, const char *name)
{
	char value[XATTR_SIZE_MAX];
	ssize_t size = fgetxattr(from, name, value, sizeof(value));

	if (size < 0)
		return errno == ENODATA ? 0 : -errno;
	return fsetxattr(to, name, value, size, 0) ? -errno : 0;
}

static int copy_xattrs(int from, int to)
{
	char names[XATTR_LIST_MAX];
	ssize_t size = flistxattr(from, names, sizeof(names));

	/* The new file has the folder's default ACL, which the old one may not. */
	fremovexattr(to, ACL_XATTR);
	for (ssize_t at = 0; at < size; at += strlen(names + at) + 1) {
		const char *name = names + at;
		int ret;

		/* These certify the old contents; a write in place would void them too. */
		if (!strcmp(name, "security.capability") || !strcmp(name, "security.ima") ||
		    !strcmp(name, "security.evm"))
			continue;
		ret = copy_xattr(from, to, name);
		/* Labels that the system assigns cannot always be set, and need not be. */
		if (ret && ret != -EOPNOTSUPP && ret != -EPERM && ret != -EACCES)
			return ret;
	}
	return 0;
}

static int copy_attributes(int from, const struct stat *old, int to)
{
	/* As with any write by another user, set-ID bits do not pass to new contents. */
	mode_t mode = old->st_mode & (ACCESSPERMS | S_ISVTX);
	struct stat st;
	int ret;

	if (fstat(to, &st))
		return -errno;
	if ((st.st_uid != old->st_uid || st.st_gid != old->st_gid) &&
	    fchown(to, old->st_uid, old->st_gid))
		return -errno;
	ret = copy_xattrs(from, to);
	if (ret)
		return ret;
	if (fstat(to, &st) || ((st.st_mode & ALLPERMS) != mode && fchmod(to, mode)))
		return -errno;
	return 0;
}

static int prepare_successor(const struct fdemu_file *file, const struct stat *old,
			     struct fdemu_temp *temp, const void *data, size_t size,
			     struct fdemu_error *err)
{
	int ret = fdemu_temp_open(temp, file->dir_fd, 0600);

	if (!ret)
		ret = fdemu_temp_write(temp, data, size);
	if (ret)
		return cannot_write(err, ret, file->path);
	ret = copy_attributes(file->fd, old, temp->write_fd);
	if (ret)
		return fdemu_fail(err, ret, "cannot write %s and keep its owner and mode: %s",
				  file->path, strerror(-ret));
	ret = fsync(temp->write_fd) ? -errno : fdemu_temp_name(temp);
	return ret ? cannot_write(err, ret, file->path) : 0;
}

/* Whether @name is the file, and nobody has written to it since @old was taken. */
static bool is_untouched(const struct fdemu_file *file, const char *name, const struct stat *old)
{
	struct stat st;

	return fdemu_name_leads_to(file->dir_fd, name, file->fd) && !fstat(file->fd, &st) &&
	       st.st_size == old->st_size && st.st_mtim.tv_sec == old->st_mtim.tv_sec &&
	       st.st_mtim.tv_nsec == old->st_mtim.tv_nsec;
}

/*
 * Someone may put a file of their own there between the check and the rename.
 * Where the file system can exchange two names, that is seen and undone.
 */
static int take_place(const struct fdemu_file *file, const struct stat *old,
		      struct fdemu_temp *temp, struct fdemu_error *err)
{
	int dir_fd = file->dir_fd;

	if (!is_untouched(file, file->name, old))
		return refuse_stale(file, err);
	if (renameat2(dir_fd, temp->name, dir_fd, file->name, RENAME_EXCHANGE)) {
		if (errno != EINVAL || renameat(dir_fd, temp->name, dir_fd, file->name))
			return cannot_write(err, -errno, file->path);
		temp->name[0] = '\0';
		return 0;
	}
	if (is_untouched(file, temp->name, old))
		return 0;
	if (renameat2(dir_fd, temp->name, dir_fd, file->name, RENAME_EXCHANGE)) {
		fdemu_fail(err, -ESTALE, "%s was changed by someone else, whose file is now %s",
			   file->path, temp->name);
		temp->name[0] = '\0';
		return -ESTALE;
	}
	return refuse_stale(file, err);
}

static void warn_of_links(const char *path, const struct stat *st, struct fdemu_error *err)
{
	if (st->st_nlink > 1)
		fdemu_warn(err, "%s has other names (hard links), which will keep its old contents",
			   path);
}

void fdemu_file_warn_of_links(const char *path, struct fdemu_error *err)
{
	struct stat st;

	if (!stat(path, &st))
		warn_of_links(path, &st, err);
}

static int swap_in(struct fdemu_file *file, const struct stat *old, const void *data, size_t size,
		   struct fdemu_error *err)
{
	struct fdemu_temp temp;
	int ret = fdemu_file_check_writable(file, err);

	if (ret)
		return ret;
	warn_of_links(file->path, old, err);
	ret = prepare_successor(file, old, &temp, data, size, err);
	if (!ret)
		ret = take_place(file, old, &temp, err);
	if (!ret) {
		int old_fd = file->fd;

		file->fd = temp.fd;
		temp.fd = old_fd;
		file->digest = fdemu_digest(data, size);
		file->known = true;
	}
	fdemu_temp_close(&temp);
	return ret;
}

static int sync_file(const struct fdemu_file *file, struct fdemu_error *err)
{
	int ret = sync_fd(file->fd);

	if (!ret)
		ret = sync_fd(file->dir_fd);
	return ret ? cannot_write(err, ret, file->path) : 0;
}

int fdemu_file_confirm(struct fdemu_file *file, struct fdemu_error *err)
{
	struct stat st;
	int ret;

	if (fstat(file->fd, &st))
		return cannot_write(err, -errno, file->path);
	ret = compare_contents(file, &st, NULL, 0, err);
	return ret ? ret : sync_file(file, err);
}

int fdemu_file_replace(struct fdemu_file *file, const void *data, size_t size,
		       struct fdemu_error *err)
{
	struct stat old;
	int ret;

	if (!file->locked)
		return fdemu_fail(err, -ENOLCK, "%s was not locked for writing", file->path);
	ret = fdemu_file_locate(file, err);
	if (ret)
		return ret;
	if (fstat(file->fd, &old))
		return cannot_write(err, -errno, file->path);
	ret = compare_contents(file, &old, data, size, err);
	if (ret < 0)
		return ret;
	if (ret) {
		/* Whoever wrote these bytes may not have made them durable. */
		file->digest = fdemu_digest(data, size);
		return sync_file(file, err);
	}
	ret = swap_in(file, &old, data, size, err);
	if (ret)
		return ret;
	ret = sync_fd(file->dir_fd);
	return ret ? cannot_write(err, ret, file->path) : 0;
}

static int take_room(struct fdemu_temp *temp, size_t size)
{
	struct rlimit limit;
	void *zeros;
	int ret;

	/* Going past the limit would raise a signal. */
	if (!getrlimit(RLIMIT_FSIZE, &limit) && size > limit.rlim_cur)
		return -EFBIG;
	/* Where fallocate() is not supported, or fails, a write gives the true answer. */
	if (!fallocate(temp->write_fd, 0, 0, size))
		return 0;
	zeros = calloc(1, size + 1);
	ret = zeros ? fdemu_temp_write(temp, zeros, size) : -ENOMEM;
	free(zeros);
	return ret;
}

static int rename_over_another(struct fdemu_temp *temp)
{
	struct fdemu_temp other;
	int ret = fdemu_temp_open(&other, temp->dir_fd, 0600);

	if (!ret)
		ret = fdemu_temp_name(&other);
	if (!ret && renameat(other.dir_fd, other.name, temp->dir_fd, temp->name))
		ret = -errno;
	fdemu_temp_close(&other);
	return ret;
}

int fdemu_file_rehearse(const struct fdemu_file *file, struct fdemu_error *err)
{
	const char *step = "make a second copy of";
	struct fdemu_temp temp;
	struct stat old;
	int ret;

	if (fstat(file->fd, &old))
		return cannot_write(err, -errno, file->path);
	ret = fdemu_temp_open(&temp, file->dir_fd, 0600);
	/* Naming a file syncs it, so that comes while it is empty. */
	if (!ret)
		ret = fdemu_temp_name(&temp);
	if (!ret)
		ret = take_room(&temp, old.st_size);
	if (!ret) {
		step = "keep the owner and mode of";
		ret = copy_attributes(file->fd, &old, temp.write_fd);
	}
	if (!ret) {
		step = "rename a new file over";
		ret = rename_over_another(&temp);
	}
	fdemu_temp_close(&temp);
	if (ret)
		return fdemu_fail(err, ret, "a save could not %s %s: %s", step, file->path,
				  strerror(-ret));
	return 0;
}

static int create_in(int dir_fd, const char *name, const void *data, size_t size)
{
	struct fdemu_temp temp;
	struct stat st;
	int ret;

	if (!fstatat(dir_fd, name, &st, AT_SYMLINK_NOFOLLOW))
		return -EEXIST;
	ret = fdemu_temp_open(&temp, dir_fd, 0666);
	if (!ret)
		ret = fdemu_temp_write(&temp, data, size);
	if (!ret)
		ret = fsync(temp.write_fd) ? -errno : fdemu_temp_publish(&temp, name);
	fdemu_temp_close(&temp);
	return ret ? ret : sync_fd(dir_fd);
}

static int overwrite(const char *path, const void *data, size_t size, struct fdemu_error *err)
{
	struct fdemu_file *file;
	int ret = fdemu_file_open(path, &file, err);

	if (ret)
		return ret;
	ret = fdemu_file_lock(file, err);
	if (!ret)
		ret = fdemu_file_replace(file, data, size, err);
	fdemu_file_close(file);
	return ret;
}

int fdemu_file_create(const char *path, const void *data, size_t size, unsigned int flags,
		      struct fdemu_error *err)
{
	char name[NAME_MAX + 1];
	int dir_fd = fdemu_open_folder(path, name);
	int ret;

	if (dir_fd < 0)
		return cannot_write(err, dir_fd, path);
	ret = create_in(dir_fd, name, data, size);
	close(dir_fd);
	if (ret == -EEXIST && (flags & FDEMU_FILE_OVERWRITE))
		return overwrite(path, data, size, err);
	if (ret == -EEXIST)
		return fdemu_fail(err, ret, "%s already exists", path);
	return ret ? cannot_write(err, ret, path) : 0;
}
