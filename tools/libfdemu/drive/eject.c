// SPDX-License-Identifier: GPL-2.0
/* Waiting for the keeper: to save a disk, and to take it out. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <linux/fs.h>

#include <fdemu/insert.h>

#include "device.h"
#include "drive/keeper/keeper.h"

/* A keeper ends as soon as its disk is out, unless it has been stopped. */
#define KEEPER_EXIT_MS	2000

int fdemu_device_write_back(const struct fdemu_device *device, struct fdemu_error *err)
{
	int fd = fdemu_device_open_block(device, O_RDONLY | O_NONBLOCK, err);
	int ret = 0;

	if (fd < 0)
		return fd;
	/* BLKFLSBUF syncs a mounted file system, whichever namespace the mount is in. */
	if (ioctl(fd, BLKFLSBUF))
		ret = fdemu_fail_errno(err, "%s: cannot write out the cache", device->path);
	close(fd);
	return ret;
}

int fdemu_device_sync(struct fdemu_device *device, struct fdemu_error *err)
{
	struct fdemu_target target = { .drive = device->number };

	return fdemu_device_control(device, FDEMU_CTL_SYNC, &target, target.reason, err);
}

/* Turn a failure to save into its cause and the ways out. */
static int not_saved(struct fdemu_device *device, struct fdemu_error *err)
{
	char cause[FDEMU_REASON_LEN];
	struct fdemu_error quiet = {};
	struct fdemu_state state;
	const char *path = device->path;

	if (!fdemu_device_state(device, &state, &quiet) && !(state.flags & FDEMU_STATE_KEPT))
		return fdemu_fail(err, -EIO,
				  "%s: the disk is not saved, and its keeper is gone; 'fdemuctl adopt %s' saves it to its file, 'fdemuctl save %s FILE' to another",
				  path, path, path);
	fdemu_device_get(device, "medium/save_error", cause, sizeof(cause), &quiet);
	return fdemu_fail(err, -EIO,
			  "%s: the disk is not saved: %s; 'fdemuctl save %s FILE' saves it elsewhere",
			  path, cause[0] ? cause : "its keeper does not answer", path);
}

static void warn_of_losses(const struct fdemu_device *device, const struct fdemu_losses *losses,
			   struct fdemu_error *err)
{
	char text[FDEMU_MESSAGE_LEN];

	if (fdemu_losses_text(losses, text, sizeof(text)))
		fdemu_warn(err, "%s: the image file does not record %s", device->path, text);
}

int fdemu_device_save(struct fdemu_device *device, struct fdemu_error *err)
{
	struct fdemu_losses losses;
	struct fdemu_state state;
	int ret = fdemu_device_loaded_state(device, &state, err);

	if (ret)
		return ret;
	/* With the NP strap, a drive writes on a protected disk. */
	if (state.insert_flags & FDEMU_INSERT_PROTECT && state.generation == state.saved)
		return 0;
	if (state.insert_flags & FDEMU_INSERT_SCRATCH)
		return fdemu_fail(err, -EINVAL,
				  "%s: a %s disk is not saved to its file; 'fdemuctl save %s FILE' saves a copy",
				  device->path, fdemu_state_unkept_kind(&state), device->path);
	if (state.openers)
		ret = fdemu_device_write_back(device, err);
	if (ret)
		return ret;
	ret = fdemu_device_sync(device, err);
	if (!ret && !fdemu_device_losses(device, &losses, err))
		warn_of_losses(device, &losses, err);
	return ret == -EIO ? not_saved(device, err) : ret;
}

/* Returns a descriptor that becomes readable when the keeper has ended, or -1. */
static int watch_keeper(const struct fdemu_device *device)
{
	struct fdemu_error quiet = {};
	uint64_t pid;

	if (fdemu_device_get_u64(device, "medium/keeper", &pid, &quiet) || !pid)
		return -1;
	return syscall(SYS_pidfd_open, (pid_t)pid, 0);
}

static int eject_by_force(struct fdemu_device *device, const struct fdemu_state *state,
			  struct fdemu_error *err)
{
	struct fdemu_target target = {
		.drive = device->number,
		.flags = FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD,
	};
	int ret = fdemu_device_control(device, FDEMU_CTL_EJECT, &target, target.reason, err);

	/* The kernel tries to save first, and gives a reason if it could not. */
	if (!ret && target.reason[0])
		fdemu_warn(err, "%s: the last writes were dropped; %s", device->path,
			   target.reason);
	if (!ret && state->openers)
		fdemu_warn(err,
			   "%s was in use: what had not reached the disk is lost, and all I/O fails until it is closed or unmounted",
			   device->path);
	return ret;
}

static int eject_in_order(struct fdemu_device *device, struct fdemu_error *err)
{
	int ret = fdemu_device_control_idle(device, FDEMU_CTL_EJECT, 0, err);

	if (ret == -EBUSY)
		return fdemu_fail(err, ret, "%s; 'fdemuctl eject --force %s' pulls the disk anyway",
				  err->message, device->path);
	return ret == -EIO ? not_saved(device, err) : ret;
}

int fdemu_device_eject(struct fdemu_device *device, bool force, struct fdemu_error *err)
{
	struct pollfd keeper = { .events = POLLIN };
	struct fdemu_losses losses;
	struct fdemu_state state;
	int ret = fdemu_device_loaded_state(device, &state, err);

	if (ret)
		return ret;
	/* What the file lacks is known only after a save, and only while the disk is in. */
	if (!force && !state.openers)
		fdemu_device_sync(device, err);
	ret = fdemu_device_losses(device, &losses, err);
	if (ret)
		return ret;
	keeper.fd = watch_keeper(device);
	ret = force ? eject_by_force(device, &state, err) : eject_in_order(device, err);
	if (!ret)
		warn_of_losses(device, &losses, err);
	if (!ret && state.insert_flags & FDEMU_INSERT_PROTECT && state.generation != state.saved)
		fdemu_warn(err, "%s: the disk was write-protected, so what NP let through is gone",
			   device->path);
	if (keeper.fd < 0)
		return ret;
	/* Until it ends, the keeper holds the file's lock and keeps its file system busy. */
	if (!ret)
		poll(&keeper, 1, KEEPER_EXIT_MS);
	close(keeper.fd);
	return ret;
}
