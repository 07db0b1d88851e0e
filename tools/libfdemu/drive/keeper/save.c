// SPDX-License-Identifier: GPL-2.0
/* One save: from the kernel's snapshot to the file, and the report back to the kernel. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "keeper.h"

static int merge_tracks(struct fdemu_keeper *keeper, const struct fdemu_medium_desc *desc,
			unsigned int flags, struct fdemu_error *err)
{
	char before[FDEMU_NAME_LEN];
	int ret;

	snprintf(before, sizeof(before), "%s", fdemu_image_format(keeper->image));
	ret = fdemu_image_merge_tracks(keeper->image, fdemu_keeper_options(keeper), desc, flags,
				       err);
	keeper->renamed |= !!strcmp(before, fdemu_image_format(keeper->image));
	/* A merge that fails may have taken tracks in, which the next would not count. */
	keeper->ahead |= ret < 0;
	return ret;
}

int fdemu_keeper_merge(struct fdemu_keeper *keeper, const struct fdemu_snapshot *snapshot,
		       unsigned int flags, struct fdemu_error *err)
{
	bool formatted = snapshot->formats != keeper->formats;
	int ret = 0;

	if (keeper->image && formatted)
		ret = fdemu_image_replace(keeper->image, &snapshot->medium, flags, err);
	else if (keeper->image)
		ret = merge_tracks(keeper, &snapshot->medium, flags, err);
	if (ret < 0)
		return ret;
	keeper->formats = snapshot->formats;
	keeper->renamed &= !formatted;
	keeper->ahead |= ret || formatted || !keeper->image;
	return 0;
}

int fdemu_keeper_encode(const struct fdemu_keeper *keeper, const struct fdemu_snapshot *snapshot,
			const char *container, unsigned int flags, struct fdemu_bytes *bytes,
			struct fdemu_losses *losses, struct fdemu_error *err)
{
	const struct fdemu_image *image = keeper->image;
	struct fdemu_disk *disk;
	int ret;

	if (image && !fdemu_image_read_only(image) && !strcmp(container, keeper->container))
		return fdemu_image_encode(image, bytes, losses, err);
	if (image)
		return fdemu_image_convert(image, container, bytes, losses, err);
	ret = fdemu_disk_from_desc(&snapshot->medium, flags, &disk, err);
	if (ret)
		return ret;
	ret = fdemu_disk_encode(disk, container, bytes, losses, err);
	fdemu_disk_free(disk);
	return ret;
}

int fdemu_keeper_announce(struct fdemu_keeper *keeper, struct fdemu_error *err)
{
	struct fdemu_keep keep = { .drive = keeper->device->number };
	char format[FDEMU_NAME_LEN];
	int ret = fdemu_device_get(keeper->device, "medium/format", format, sizeof(format), err);

	if (ret)
		return ret;
	fdemu_keeper_describe(keeper, keeper->renamed ? fdemu_image_format(keeper->image) : format,
			      &keep.source);
	return fdemu_device_control(keeper->device, FDEMU_CTL_KEEP, &keep, keep.reason, err);
}

static int replace_file(struct fdemu_keeper *keeper, const struct fdemu_bytes *bytes,
			const struct fdemu_losses *losses, struct fdemu_error *err)
{
	struct fdemu_note *note = &keeper->note;
	int ret = fdemu_check_losses(losses, keeper->container, true, err);

	if (ret)
		return ret;
	note->next = (struct fdemu_version){
		.digest = fdemu_digest(bytes->data, bytes->size),
		.formats = keeper->formats,
	};
	ret = fdemu_keeper_announce(keeper, err);
	if (!ret)
		ret = fdemu_file_replace(keeper->file, bytes->data, bytes->size, err);
	/* Even a save that failed may have got as far as the rename. */
	if (fdemu_digest_equal(keeper->file->digest, note->next.digest)) {
		note->saved = note->next;
		note->losses = *losses;
		/* 'fdemuctl format' has already warned that the labels' marks are lost. */
		note->losses.count[FDEMU_LOSS_LABEL_MARKS] = 0;
	}
	return ret;
}

/* Encoding an image again need not give the bytes it came from, so that waits for a change. */
static int write_file(struct fdemu_keeper *keeper, const struct fdemu_snapshot *snapshot,
		      struct fdemu_error *err)
{
	struct fdemu_losses losses = {};
	struct fdemu_bytes bytes;
	int ret = fdemu_keeper_merge(keeper, snapshot, 0, err);

	if (!ret)
		ret = fdemu_file_locate(keeper->file, err);
	if (ret)
		return ret;
	if (!keeper->ahead) {
		ret = fdemu_file_confirm(keeper->file, err);
		return ret ? ret : fdemu_keeper_announce(keeper, err);
	}
	ret = fdemu_keeper_encode(keeper, snapshot, keeper->container, 0, &bytes, &losses, err);
	if (ret)
		return ret;
	ret = replace_file(keeper, &bytes, &losses, err);
	free(bytes.data);
	if (!ret)
		keeper->ahead = false;
	return ret;
}

/* The kernel has little room for a message, and shows the file's whole name beside it. */
static void shorten(const char *message, const struct fdemu_file *file, char *text, size_t size)
{
	const char *path = strstr(message, file->path);

	if (path)
		snprintf(text, size, "%.*sthe image file%s", (int)(path - message), message,
			 path + strlen(file->path));
	else
		snprintf(text, size, "%.*s", (int)size - 1, message);
}

int fdemu_keeper_save(struct fdemu_keeper *keeper, struct fdemu_error *err)
{
	struct fdemu_saved saved = { .drive = keeper->device->number };
	struct fdemu_snapshot snapshot = {};
	struct fdemu_error report_err = {};
	int ret = fdemu_device_snapshot(keeper->device, &snapshot, err);

	if (!ret)
		ret = write_file(keeper, &snapshot, err);
	saved.generation = snapshot.generation;
	saved.error = -ret;
	fdemu_snapshot_free(&snapshot);

	memcpy(saved.note, &keeper->note, sizeof(keeper->note));
	if (ret)
		shorten(err->message, keeper->file, saved.message, sizeof(saved.message));
	fdemu_device_control(keeper->device, FDEMU_CTL_SAVED, &saved, NULL, &report_err);
	return ret;
}
