// SPDX-License-Identifier: GPL-2.0
/* Saving a copy of a disk in another file, which is also the way to rescue it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "disk/disk.h"
#include "image/containers/container.h"
#include "keeper.h"

/* For a disk whose own container cannot be written. ImageDisk records the most. */
#define FALLBACK_CONTAINER	"imd"

static bool is_own_file(const struct fdemu_device *device, const char *path)
{
	char own[PATH_MAX], resolved[PATH_MAX];
	struct fdemu_error quiet = {};

	return realpath(path, resolved) &&
	       !fdemu_device_get(device, "medium/file", own, sizeof(own), &quiet) &&
	       !strcmp(own, resolved);
}

/* The drive holds only sectors. The comment and the tracks beyond its reach are in the file. */
static void merge_with_origin(struct fdemu_keeper *origin, struct fdemu_device *device,
			      const struct fdemu_snapshot *snapshot, unsigned int flags,
			      struct fdemu_error *err)
{
	struct fdemu_error quiet = {};

	if (!fdemu_keeper_open_origin(origin, device, &quiet) &&
	    !fdemu_keeper_reload(origin, device, &quiet) &&
	    !fdemu_keeper_merge(origin, snapshot, flags, &quiet))
		return;
	fdemu_keeper_release(origin);
	fdemu_device_get(device, "medium/container", origin->container, sizeof(origin->container),
			 &quiet);
	if (origin->container[0] && strcmp(origin->container, "raw"))
		fdemu_warn(err,
			   "the file that was inserted is gone or changed, so the copy has only what the drive holds: no comment, and no tracks beyond its reach");
}

static const char *choose_container(const struct fdemu_keeper *origin, const char *path)
{
	const char *named = fdemu_container_for(path);

	if (named)
		return named;
	if (!strcmp(origin->container, "raw") || !strcmp(origin->container, "hfe"))
		return origin->container;
	return FALLBACK_CONTAINER;
}

static int write_copy(struct fdemu_device *device, const struct fdemu_snapshot *snapshot,
		      const char *path, unsigned int flags, struct fdemu_losses *losses,
		      struct fdemu_error *err)
{
	unsigned int merge_flags = flags & FDEMU_SAVE_FAULTS ? FDEMU_KEEP_FAULTS : 0;
	struct fdemu_keeper origin = {};
	struct fdemu_bytes bytes;
	int ret;

	merge_with_origin(&origin, device, snapshot, merge_flags, err);
	ret = fdemu_keeper_encode(&origin, snapshot, choose_container(&origin, path), merge_flags,
				  &bytes, losses, err);
	fdemu_keeper_release(&origin);
	if (ret)
		return ret;
	ret = fdemu_file_create(path, bytes.data, bytes.size,
				flags & FDEMU_SAVE_OVERWRITE ? FDEMU_FILE_OVERWRITE : 0, err);
	free(bytes.data);
	return ret;
}

/* Whether the disk has writes that its own file is not going to get. */
static bool needs_rescue(struct fdemu_device *device)
{
	char save_error[FDEMU_REASON_LEN];
	struct fdemu_error quiet = {};
	struct fdemu_state state;

	if (fdemu_device_state(device, &state, &quiet) || !fdemu_state_unsaved(&state))
		return false;
	fdemu_device_get(device, "medium/save_error", save_error, sizeof(save_error), &quiet);
	return save_error[0] || fdemu_device_sync(device, &quiet);
}

static int rescue(struct fdemu_device *device, uint64_t generation, bool is_true,
		  struct fdemu_error *err)
{
	struct fdemu_saved saved = {
		.drive = device->number,
		.flags = FDEMU_SAVED_RESCUE,
		.generation = generation,
	};

	if (!needs_rescue(device))
		return 0;
	if (is_true)
		return fdemu_device_control(device, FDEMU_CTL_SAVED, &saved, NULL, err);
	fdemu_warn(err,
		   "%s still counts as unsaved, since this is not a true copy; 'fdemuctl save %s FILE.imd' makes one",
		   device->path, device->path);
	return 0;
}

int fdemu_device_save_as(struct fdemu_device *device, const char *path, unsigned int flags,
			 struct fdemu_error *err)
{
	struct fdemu_losses losses = {};
	struct fdemu_snapshot snapshot;
	const char *container = NULL;
	char text[FDEMU_MESSAGE_LEN];
	struct fdemu_state state;
	int ret;

	if (flags & ~(FDEMU_SAVE_OVERWRITE | FDEMU_SAVE_FAULTS))
		return fdemu_fail(err, -EINVAL, "unknown flags %#x for a save", flags);
	ret = fdemu_device_loaded_state(device, &state, err);
	if (ret)
		return ret;
	if (state.flags & FDEMU_STATE_KEPT && !(flags & FDEMU_SAVE_FAULTS) &&
	    is_own_file(device, path))
		return fdemu_device_save(device, err);
	/* A name such as disk.img.gz promises what the copy would not be. */
	ret = fdemu_container_choose(path, &container, err);
	if (ret)
		return ret;
	if (state.openers && fdemu_device_write_back(device, err))
		fdemu_warn(err, "%s; the copy lacks what Linux has not yet written", err->message);

	ret = fdemu_device_snapshot(device, &snapshot, err);
	if (ret)
		return ret;
	ret = write_copy(device, &snapshot, path, flags, &losses, err);
	fdemu_snapshot_free(&snapshot);
	if (ret)
		return ret;
	if (fdemu_losses_text(&losses, text, sizeof(text)))
		fdemu_warn(err, "%s does not record %s", path, text);
	return rescue(device, snapshot.generation,
		      !(flags & FDEMU_SAVE_FAULTS) && !fdemu_loses_data(&losses), err);
}
