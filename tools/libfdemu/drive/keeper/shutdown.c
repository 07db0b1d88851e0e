// SPDX-License-Identifier: GPL-2.0
/*
 * Lasting as long as a loop device does. systemd stops each unit with all its
 * processes, then kills every process that is left, and only then unmounts what
 * was busy. A disk can be written until that unmount, so whatever serves it has
 * to be in no unit, and be spared by that last round.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <linux/magic.h>

#include "keeper.h"

/* The root group holds the kernel's threads, and belongs to no unit that can be stopped. */
static int join_root_group(void)
{
	/* systemd follows processes in the first of these that there is. */
	static const char *const lists[] = {
		"/sys/fs/cgroup/cgroup.procs",
		"/sys/fs/cgroup/unified/cgroup.procs",
		"/sys/fs/cgroup/systemd/cgroup.procs",
	};
	int fd = -1, ret;

	errno = ENOENT;
	for (size_t i = 0; i < sizeof(lists) / sizeof(*lists) && fd < 0 && errno == ENOENT; i++)
		fd = open(lists[i], O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	ret = write(fd, "0", 1) < 0 ? -errno : 0;
	close(fd);
	return ret;
}

int fdemu_outlast_shutdown(struct fdemu_error *err)
{
	int ret;

	if (access("/run/systemd/system", F_OK))
		return 0;
	/* This is argv[0], and the mark is the one that systemd gives storage daemons. */
	if (program_invocation_name[0])
		program_invocation_name[0] = '@';
	ret = join_root_group();
	if (ret)
		return fdemu_fail(err, ret,
				  "the disk is served only as long as the unit or session that inserted it, so eject it before that ends: cannot leave its control group: %s",
				  strerror(-ret));
	return 0;
}

void fdemu_keeper_warn_of_host(const struct fdemu_keeper *keeper, struct fdemu_error *err)
{
	struct statfs host;

	if (!fstatfs(keeper->file->fd, &host) && host.f_type == FUSE_SUPER_MAGIC)
		fdemu_warn(err,
			   "%s is on a FUSE file system, whose server may end first at shutdown; unmount or eject the disk before then",
			   keeper->file->path);
}
