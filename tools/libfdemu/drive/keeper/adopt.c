// SPDX-License-Identifier: GPL-2.0
/* A new keeper for a disk whose keeper died. */
#include <errno.h>

#include "keeper.h"

static int check_orphan(struct fdemu_device *device, struct fdemu_error *err)
{
	struct fdemu_state state;
	int ret = fdemu_device_loaded_state(device, &state, err);

	if (ret)
		return ret;
	if (state.insert_flags & FDEMU_INSERT_SCRATCH)
		return fdemu_fail(err, -EINVAL, "%s: a %s disk needs no keeper", device->path,
				  fdemu_state_unkept_kind(&state));
	if (state.flags & FDEMU_STATE_KEPT)
		return fdemu_fail(err, -EBUSY,
				  "%s: the disk has a keeper; 'fdemuctl status %s' names it",
				  device->path, device->path);
	return 0;
}

static int take_over(struct fdemu_keeper *keeper, const char *path, struct fdemu_error *err)
{
	int ret = path ? fdemu_file_open(path, &keeper->file, err) :
			 fdemu_keeper_open_origin(keeper, keeper->device, err);

	if (!ret)
		ret = fdemu_file_lock(keeper->file, err);
	if (!ret)
		ret = fdemu_keeper_reload(keeper, keeper->device, err);
	if (!ret)
		ret = fdemu_keeper_announce(keeper, err);
	if (!ret)
		ret = fdemu_keeper_save(keeper, err);
	if (!ret)
		return fdemu_keeper_start(keeper, err);
	return fdemu_fail(err, ret, "%s; %s'fdemuctl save %s FILE' saves the disk elsewhere",
			  err->message, ret == -ENOENT ? "name the file if it has moved, or " : "",
			  keeper->device->path);
}

int fdemu_device_adopt(struct fdemu_device *device, const char *path, struct fdemu_error *err)
{
	struct fdemu_keeper keeper = {};
	int ret = check_orphan(device, err);

	if (!ret)
		ret = fdemu_device_open_number(device->number, &keeper.device, err);
	if (!ret)
		ret = take_over(&keeper, path, err);
	fdemu_keeper_release(&keeper);
	return ret;
}
