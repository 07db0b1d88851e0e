// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "base/spelling.h"
#include "device.h"
#include "pick.h"
#include "saving.h"

/* A drive whose keeper has died holds no lock, but may hold writes that the file lacks. */
static int lock(struct fdemu_file *file, struct fdemu_error *err)
{
	int ret = fdemu_file_lock(file, err);
	struct fdemu_device *writer = !ret || ret == -EBUSY ? fdemu_find_writer(file->path) : NULL;

	if (writer)
		ret = fdemu_fail(err, -EBUSY, "%s is already in %s; use that drive, or eject it",
				 file->path, writer->path);
	fdemu_device_close(writer);
	return ret;
}

static int load(struct fdemu_opened *opened, const char *path, const char *member,
		const struct fdemu_format_options *options, struct fdemu_error *err)
{
	size_t size;
	void *data;
	int ret = fdemu_file_read(opened->file, FDEMU_IMAGE_MAX_BYTES, &data, &size, err);

	if (ret)
		return ret;
	opened->bytes = (struct fdemu_bytes){ data, size };
	return fdemu_image_decode(data, size, path, member, options, &opened->image, err);
}

/* The image's own reason takes the place of the file's: a chmod would not help. */
static int check_image(const struct fdemu_image *image, struct fdemu_error *why)
{
	if (fdemu_image_read_only(image))
		return fdemu_fail(why, -EROFS, "%s", fdemu_image_read_only(image));
	if (fdemu_image_disk(image)->write_protected)
		return fdemu_fail(why, -EROFS, "the image is marked as write-protected");
	return 0;
}

int fdemu_open_for_saving(const char *path, const struct fdemu_format_options *options,
			  enum fdemu_saving saving, struct fdemu_opened *opened,
			  struct fdemu_error *err)
{
	struct fdemu_error *why = &opened->why_protected;
	char outer[PATH_MAX];
	const char *member = fdemu_image_member(path, outer, sizeof(outer));
	int ret, obstacle = 0;

	*opened = (struct fdemu_opened){};
	ret = fdemu_file_open(outer, &opened->file, err);
	if (!ret && saving)
		obstacle = lock(opened->file, why);
	if (obstacle && (obstacle != -EROFS || saving == FDEMU_SAVING_NEEDED))
		ret = fdemu_fail(err, obstacle, "%s", why->message);
	ret = ret ?: load(opened, path, member, options, err);
	if (!ret && saving)
		obstacle = check_image(opened->image, why) ?: obstacle;
	if (!ret && obstacle && saving == FDEMU_SAVING_NEEDED)
		ret = fdemu_fail(err, obstacle,
				 "%s cannot be written: %s; make a copy with 'fdemuctl convert'",
				 path, why->message);
	if (!ret && !obstacle && saving == FDEMU_SAVING_NEEDED)
		ret = fdemu_file_rehearse(opened->file, err);
	else if (!ret && !obstacle && saving)
		fdemu_file_rehearse(opened->file, why);
	if (ret) {
		fdemu_image_free(opened->image);
		free(opened->bytes.data);
		fdemu_file_close(opened->file);
		*opened = (struct fdemu_opened){};
	}
	return ret;
}

void fdemu_warn_if_protected(const struct fdemu_opened *opened, struct fdemu_error *err)
{
	if (*opened->why_protected.message)
		fdemu_warn(err,
			   "the disk is write-protected: %s; to write on it, use %sscratch, or make a copy with 'fdemuctl convert'",
			   opened->why_protected.message, fdemu_spelling.first);
}

bool fdemu_loses_data(const struct fdemu_losses *losses)
{
	return losses->count[FDEMU_LOSS_EXTRA] || losses->count[FDEMU_LOSS_DELETED];
}

int fdemu_check_losses(const struct fdemu_losses *losses, const char *container, bool new_tracks,
		       struct fdemu_error *err)
{
	char lost[FDEMU_MESSAGE_LEN];

	if (!fdemu_losses_text(losses, lost, sizeof(lost)) ||
	    (new_tracks && !fdemu_loses_data(losses)))
		return 0;
	return fdemu_fail(err, -EMEDIUMTYPE, "this %s file cannot hold %s", container, lost);
}
