// SPDX-License-Identifier: GPL-2.0
/* Finding, locking and reading an image file. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "file.h"

/* The byte that writers lock: past the end of any image, within every file system's reach. */
#define LOCK_OFFSET		0x7ffffd00
#define LOCK_ATTEMPTS		5
#define LOCK_BACKOFF_US		4000

/* This hash detects accidents, not forgery: whoever can forge the file can also write it. */
struct fdemu_digest fdemu_digest(const void *data, size_t size)
{
	const uint64_t odd = 0x9e3779b97f4a7c15;
	const uint8_t *bytes = data;
	uint64_t hash = odd, word;
	size_t done;

	for (done = 0; done + sizeof(word) <= size; done += sizeof(word)) {
		memcpy(&word, bytes + done, sizeof(word));
		hash = (hash ^ word) * odd;
		hash ^= hash >> 29;
	}
	for (; done < size; done++)
		hash = (hash ^ bytes[done]) * odd;
	return (struct fdemu_digest){ .size = size, .hash = hash };
}

int fdemu_open_folder(const char *path, char name[NAME_MAX + 1])
{
	const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
	char folder[PATH_MAX];
	int fd;

	if (!*base)
		return *path ? -EISDIR : -ENOENT;
	if (strlen(base) > NAME_MAX || strlen(path) >= PATH_MAX - 1)
		return -ENAMETOOLONG;
	snprintf(folder, sizeof(folder), "%.*s.", (int)(base - path), path);
	memcpy(name, base, strlen(base) + 1);
	fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	/* A folder that cannot be listed still lets its files be read. */
	if (fd < 0 && errno == EACCES)
		fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

bool fdemu_name_leads_to(int dir_fd, const char *name, int fd)
{
	struct stat named, held;

	return !fstatat(dir_fd, name, &named, AT_SYMLINK_NOFOLLOW) && !fstat(fd, &held) &&
	       named.st_dev == held.st_dev && named.st_ino == held.st_ino;
}

/* Take @path as the file's name, if it does lead to the file. */
static bool take_name(struct fdemu_file *file, const char *path)
{
	char name[NAME_MAX + 1];
	int dir_fd = fdemu_open_folder(path, name);

	if (dir_fd < 0)
		return false;
	if (!fdemu_name_leads_to(dir_fd, name, file->fd)) {
		close(dir_fd);
		return false;
	}
	if (file->dir_fd >= 0)
		close(file->dir_fd);
	file->dir_fd = dir_fd;
	memcpy(file->name, name, sizeof(name));
	snprintf(file->path, sizeof(file->path), "%s", path);
	return true;
}

static int check_regular(const char *path, const struct stat *st, struct fdemu_error *err)
{
	if (S_ISDIR(st->st_mode))
		return fdemu_fail(err, -EISDIR, "%s is a folder, not an image file", path);
	if (!S_ISREG(st->st_mode))
		return fdemu_fail(err, -EINVAL,
				  "%s is not a regular file; copy the image into one", path);
	return 0;
}

/*
 * The kernel follows the links, so that fs.protected_symlinks has its say;
 * realpath() only finds the name. A file with no name can still be read.
 */
static int open_regular(struct fdemu_file *file, const char *path, struct fdemu_error *err)
{
	char resolved[PATH_MAX];
	struct stat st;
	int ret;

	/* Use stat() first: merely opening a device can have side effects. */
	if (stat(path, &st))
		return fdemu_fail_errno(err, "cannot open %s", path);
	ret = check_regular(path, &st, err);
	if (ret)
		return ret;
	file->fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	if (file->fd < 0 || fstat(file->fd, &st))
		return fdemu_fail_errno(err, "cannot open %s", path);
	if (!realpath(path, resolved))
		snprintf(file->path, sizeof(file->path), "%s", path);
	else if (!take_name(file, resolved))
		memcpy(file->path, resolved, sizeof(resolved));
	return check_regular(path, &st, err);
}

int fdemu_file_open(const char *path, struct fdemu_file **result, struct fdemu_error *err)
{
	struct fdemu_file *file = calloc(1, sizeof(*file));
	int ret;

	if (!file)
		return fdemu_fail_errno(err, "cannot open %s", path);
	file->fd = -1;
	file->dir_fd = -1;
	ret = open_regular(file, path, err);
	if (ret) {
		fdemu_file_close(file);
		return ret;
	}
	*result = file;
	return 0;
}

void fdemu_file_close(struct fdemu_file *file)
{
	if (!file)
		return;
	if (file->fd >= 0)
		close(file->fd);
	if (file->dir_fd >= 0)
		close(file->dir_fd);
	free(file);
}

int fdemu_file_locate(struct fdemu_file *file, struct fdemu_error *err)
{
	bool in_place = fdemu_name_leads_to(file->dir_fd, file->name, file->fd);
	char link[32], path[PATH_MAX] = "";
	struct stat st;

	/* With another file in its place, this one has been put aside as a backup. */
	if (!in_place && !fstatat(file->dir_fd, file->name, &st, AT_SYMLINK_NOFOLLOW))
		return fdemu_fail(err, -ESTALE, "%s was replaced by someone else", file->path);

	/* The kernel knows where it is now, also when it is a folder that has moved. */
	snprintf(link, sizeof(link), "/proc/self/fd/%d", file->fd);
	if (readlink(link, path, sizeof(path) - 1) > 0 && strcmp(path, file->path) &&
	    take_name(file, path))
		return 0;
	return in_place ? 0 : fdemu_fail(err, -ESTALE, "%s was deleted or moved away", file->path);
}

int fdemu_file_check_writable(const struct fdemu_file *file, struct fdemu_error *err)
{
	struct statx stx;

	if (file->dir_fd < 0)
		return fdemu_fail(err, -EROFS, "%s is in no folder", file->path);
	if (statx(file->fd, "", AT_EMPTY_PATH, STATX_MODE, &stx))
		return fdemu_fail_errno(err, "cannot examine %s", file->path);
	if (!(stx.stx_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) ||
	    stx.stx_attributes & (STATX_ATTR_IMMUTABLE | STATX_ATTR_APPEND))
		return fdemu_fail(err, -EROFS, "%s is read-only", file->path);
	if (stx.stx_attributes & STATX_ATTR_MOUNT_ROOT)
		return fdemu_fail(err, -EROFS, "%s is a mount point, which a save cannot replace",
				  file->path);
	if (faccessat(file->dir_fd, ".", R_OK | W_OK, AT_EACCESS))
		return fdemu_fail(err, -EROFS, "%s is %s", file->path,
				  errno == EROFS ? "on a read-only file system" :
						   "in a folder that cannot be written");
	if (!statx(file->dir_fd, "", AT_EMPTY_PATH, 0, &stx) &&
	    stx.stx_attributes & STATX_ATTR_APPEND)
		return fdemu_fail(err, -EROFS, "%s is in a folder that can only be added to",
				  file->path);
	if (faccessat(file->dir_fd, file->name, W_OK, AT_EACCESS) && errno != ENOENT)
		return fdemu_fail(err, -EROFS, "%s is read-only", file->path);
	return 0;
}

static int set_lock(int fd, short type)
{
	struct flock lock = { .l_type = type, .l_start = LOCK_OFFSET, .l_len = 1 };

	if (!fcntl(fd, F_OFD_SETLK, &lock))
		return 0;
	return errno == EAGAIN || errno == EACCES ? -EBUSY : -errno;
}

int fdemu_share_lock(int fd)
{
	return set_lock(fd, F_RDLCK);
}

static int try_lock(int fd)
{
	struct flock other = { .l_type = F_WRLCK, .l_start = LOCK_OFFSET, .l_len = 1 };
	int ret = fdemu_share_lock(fd);

	if (ret)
		return ret;
	if (fcntl(fd, F_OFD_GETLK, &other))
		ret = -errno;
	else if (other.l_type != F_UNLCK)
		ret = -EBUSY;
	if (ret)
		set_lock(fd, F_UNLCK);
	return ret;
}

/*
 * The lock is a shared one that nobody else shares. Unlike an exclusive lock it
 * needs no writable descriptor, and unlike flock() it does not keep mtools from
 * reading the image. Two who come at once see each other, so both back off for
 * a while that differs.
 */
int fdemu_lock_fd(int fd)
{
	int ret = try_lock(fd);

	for (int attempt = 1; ret == -EBUSY && attempt < LOCK_ATTEMPTS; attempt++) {
		struct timespec now;

		clock_gettime(CLOCK_MONOTONIC, &now);
		usleep(fdemu_digest(&now, sizeof(now)).hash % LOCK_BACKOFF_US);
		ret = try_lock(fd);
	}
	return ret;
}

int fdemu_file_lock(struct fdemu_file *file, struct fdemu_error *err)
{
	int ret = fdemu_file_check_writable(file, err);

	if (ret)
		return ret;
	ret = fdemu_lock_fd(file->fd);
	/* A writer that has just saved has let go of this inode, but not of the name. */
	if (!ret && !fdemu_name_leads_to(file->dir_fd, file->name, file->fd))
		ret = -EBUSY;
	if (ret == -EBUSY)
		return fdemu_fail(err, ret,
				  "%s is in a drive, or another program is writing it; see 'fdemuctl list'",
				  file->path);
	if (ret)
		return fdemu_fail(err, ret, "cannot lock %s: %s", file->path, strerror(-ret));
	file->locked = true;
	fdemu_temp_sweep(file->dir_fd);
	return 0;
}

ssize_t fdemu_read_all(int fd, void *data, size_t size)
{
	size_t done = 0;

	while (done < size) {
		ssize_t got = pread(fd, (char *)data + done, size - done, done);

		if (!got)
			break;
		if (got < 0 && errno != EINTR)
			return -errno;
		if (got > 0)
			done += got;
	}
	return done;
}

int fdemu_file_read(struct fdemu_file *file, size_t limit, void **data, size_t *size,
		    struct fdemu_error *err)
{
	struct stat st;
	ssize_t got;
	void *bytes;

	if (fstat(file->fd, &st))
		return fdemu_fail_errno(err, "cannot read %s", file->path);
	if ((uint64_t)st.st_size > limit)
		return fdemu_fail(err, -EFBIG,
				  "%s is too large for a floppy image: %lld bytes, and the limit is %zu",
				  file->path, (long long)st.st_size, limit);
	bytes = malloc(st.st_size ? st.st_size : 1);
	got = bytes ? fdemu_read_all(file->fd, bytes, st.st_size) : -ENOMEM;
	if (got < 0) {
		free(bytes);
		return fdemu_fail(err, got, "cannot read %s: %s", file->path, strerror(-got));
	}
	file->digest = fdemu_digest(bytes, got);
	file->known = true;
	*data = bytes;
	*size = got;
	return 0;
}
