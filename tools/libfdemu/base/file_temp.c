// SPDX-License-Identifier: GPL-2.0
/*
 * Temporary files. One has no name while it is written, where the file system
 * can do that, so a writer that dies leaves nothing. A name is random and its
 * file locked, so the next writer can tell what a dead one left.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"

#define NAME_ATTEMPTS	4
#define PROC_LINK_LEN	32

/* A temporary name is a prefix, random hexadecimal digits and a suffix. */
struct name_form {
	const char *prefix;
	int digits;
	const char *suffix;
};

static const struct name_form long_form = { ".fdemu-save-", 16, "" };
/* For msdos and its like, which cut a long name short or refuse a leading dot. */
static const struct name_form short_form = { "fd", 6, ".~sv" };

static int choose_name(int dir_fd, char *name, size_t size)
{
	bool is_short = fpathconf(dir_fd, _PC_NAME_MAX) < NAME_MAX;
	const struct name_form *form = is_short ? &short_form : &long_form;
	uint64_t random;

	/* GRND_INSECURE: early in boot, a save must not wait for entropy. */
	if (getrandom(&random, sizeof(random), GRND_INSECURE) < 0)
		return -errno;
	snprintf(name, size, "%s%0*" PRIx64 "%s", form->prefix, form->digits,
		 random >> (64 - 4 * form->digits), form->suffix);
	return 0;
}

static bool has_form(const char *name, const struct name_form *form)
{
	if (strncasecmp(name, form->prefix, strlen(form->prefix)))
		return false;
	name += strlen(form->prefix);
	return strspn(name, "0123456789abcdefABCDEF") == (size_t)form->digits &&
	       !strcasecmp(name + form->digits, form->suffix);
}

static const char *proc_link(int fd, char *link)
{
	snprintf(link, PROC_LINK_LEN, "/proc/self/fd/%d", fd);
	return link;
}

static int open_by_name(int dir_fd, const char *name)
{
	return openat(dir_fd, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
}

static bool is_same_file(int fd, int other_fd)
{
	struct stat st, other;

	return !fstat(fd, &st) && !fstat(other_fd, &other) && st.st_dev == other.st_dev &&
	       st.st_ino == other.st_ino;
}

static int open_nameless(struct fdemu_temp *temp, mode_t mode)
{
	char link[PROC_LINK_LEN];

	temp->write_fd = openat(temp->dir_fd, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
	if (temp->write_fd < 0)
		return -errno;
	temp->fd = open(proc_link(temp->write_fd, link), O_RDONLY | O_CLOEXEC);
	return temp->fd < 0 ? -errno : fdemu_lock_fd(temp->fd);
}

/* Returns -EBUSY if another process removed or locked the file before this one could. */
static int open_named(struct fdemu_temp *temp, mode_t mode)
{
	int ret = choose_name(temp->dir_fd, temp->name, sizeof(temp->name));

	if (ret)
		return ret;
	temp->write_fd = openat(temp->dir_fd, temp->name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC,
				mode);
	if (temp->write_fd < 0) {
		temp->name[0] = '\0';
		return errno == EEXIST ? -EBUSY : -errno;
	}
	temp->fd = open_by_name(temp->dir_fd, temp->name);
	if (temp->fd < 0)
		return errno == ENOENT ? -EBUSY : -errno;
	ret = fdemu_lock_fd(temp->fd);
	if (!ret && (!is_same_file(temp->fd, temp->write_fd) ||
		     !fdemu_name_leads_to(temp->dir_fd, temp->name, temp->fd)))
		ret = -EBUSY;
	return ret;
}

int fdemu_temp_open(struct fdemu_temp *temp, int dir_fd, mode_t mode)
{
	int ret, attempt = 0;

	*temp = (struct fdemu_temp){ .dir_fd = dir_fd, .write_fd = -1, .fd = -1 };
	if (!open_nameless(temp, mode))
		return 0;
	do {
		fdemu_temp_close(temp);
		ret = open_named(temp, mode);
	} while (ret == -EBUSY && ++attempt < NAME_ATTEMPTS);
	return ret;
}

int fdemu_temp_write(struct fdemu_temp *temp, const void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t put = write(temp->write_fd, (const char *)data + done, size - done);

		if (put < 0 && errno != EINTR)
			return -errno;
		if (put > 0)
			done += put;
	}
	return 0;
}

static int link_nameless(const struct fdemu_temp *temp, const char *name)
{
	char link[PROC_LINK_LEN];

	if (linkat(AT_FDCWD, proc_link(temp->write_fd, link), temp->dir_fd, name,
		   AT_SYMLINK_FOLLOW))
		return -errno;
	/* Without a journal, syncing the folder would leave the link count at 0 on the disk. */
	return fsync(temp->write_fd) ? -errno : 0;
}

/* A descriptor from before the link would never learn of a rename. */
static int reopen_by_name(struct fdemu_temp *temp)
{
	int fd = open_by_name(temp->dir_fd, temp->name);
	int ret;

	if (fd < 0)
		return -errno;
	ret = is_same_file(fd, temp->fd) ? fdemu_share_lock(fd) : -ESTALE;
	close(ret ? fd : temp->fd);
	if (!ret)
		temp->fd = fd;
	return ret;
}

int fdemu_temp_name(struct fdemu_temp *temp)
{
	char name[sizeof(temp->name)];
	int ret;

	if (temp->name[0])
		return 0;
	ret = choose_name(temp->dir_fd, name, sizeof(name));
	if (!ret)
		ret = link_nameless(temp, name);
	if (ret)
		return ret;
	memcpy(temp->name, name, sizeof(name));
	return reopen_by_name(temp);
}

int fdemu_temp_publish(struct fdemu_temp *temp, const char *name)
{
	struct stat st;

	if (!temp->name[0])
		return link_nameless(temp, name);
	if (!renameat2(temp->dir_fd, temp->name, temp->dir_fd, name, RENAME_NOREPLACE))
		return 0;
	if (errno != EINVAL)
		return -errno;

	/* Network file systems lack RENAME_NOREPLACE, and a few lack hard links too. */
	if (!linkat(temp->dir_fd, temp->name, temp->dir_fd, name, 0))
		return 0;
	if (!fstatat(temp->dir_fd, name, &st, AT_SYMLINK_NOFOLLOW))
		return -EEXIST;
	return renameat(temp->dir_fd, temp->name, temp->dir_fd, name) ? -errno : 0;
}

void fdemu_temp_close(struct fdemu_temp *temp)
{
	if (temp->write_fd >= 0)
		close(temp->write_fd);
	if (temp->fd >= 0)
		close(temp->fd);
	/* Remove the name only after the close, or NFS would keep the file as .nfsXXXX. */
	if (temp->name[0])
		unlinkat(temp->dir_fd, temp->name, 0);
	*temp = (struct fdemu_temp){ .dir_fd = temp->dir_fd, .write_fd = -1, .fd = -1 };
}

static void remove_if_abandoned(int dir_fd, const char *name)
{
	struct stat st;
	int fd;

	if (fstatat(dir_fd, name, &st, AT_SYMLINK_NOFOLLOW) || !S_ISREG(st.st_mode))
		return;
	fd = open_by_name(dir_fd, name);
	if (fd < 0)
		return;
	if (!fdemu_lock_fd(fd))
		unlinkat(dir_fd, name, 0);
	close(fd);
}

void fdemu_temp_sweep(int dir_fd)
{
	int fd = openat(dir_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	struct dirent *entry;
	DIR *dir;

	if (fd < 0)
		return;
	dir = fdopendir(fd);
	if (!dir) {
		close(fd);
		return;
	}
	while ((entry = readdir(dir)))
		if (has_form(entry->d_name, &long_form) || has_form(entry->d_name, &short_form))
			remove_if_abandoned(dir_fd, entry->d_name);
	closedir(dir);
}
