// SPDX-License-Identifier: GPL-2.0
/* An image file behind a store. Changes go back into it all at once, as a drive's do. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

#include "base/file.h"
#include "drive/pick.h"
#include "drive/device.h"
#include "fs/trust/recognise.h"
#include "image/raw/raw.h"
#include "image/image.h"
#include "stores.h"

/* @file is set only for writing, and @image only if it was opened for this store. */
struct image_backing {
	struct fdemu_backing backing;
	struct fdemu_medium_desc desc;
	struct fdemu_image *image;
	struct fdemu_file *file;
	struct fdemu_verdict verdict;
	bool unsaved;
};

static int image_write(struct fdemu_store *store, const struct fdemu_write *writes,
		       unsigned int count, struct fdemu_error *err)
{
	struct image_backing *is = (struct image_backing *)store->backing;

	(void)writes;
	(void)count;
	if (!is->file)
		return fdemu_fail(err, -EBADF, "the volume was not opened for writing");
	is->unsaved = true;
	return 0;
}

/* What a save would write, unless that would lose something. */
static int encode(struct image_backing *is, struct fdemu_bytes *bytes, struct fdemu_error *err)
{
	struct fdemu_losses losses = {};
	char lost[FDEMU_MESSAGE_LEN];
	int ret = fdemu_image_encode(is->image, bytes, &losses, err);

	if (ret || !fdemu_losses_text(&losses, lost, sizeof(lost)))
		return ret;
	free(bytes->data);
	return fdemu_fail(err, -EMEDIUMTYPE, "saving %s would lose %s; convert it to ImageDisk first",
			  fdemu_file_path(is->file), lost);
}

static int image_sync(struct fdemu_store *store, struct fdemu_error *err)
{
	struct image_backing *is = (struct image_backing *)store->backing;
	struct fdemu_bytes bytes;
	int ret;

	if (!is->unsaved)
		return 0;
	ret = fdemu_image_merge(is->image, &is->desc, 0, err);
	if (ret >= 0)
		ret = encode(is, &bytes, err);
	if (ret)
		return ret;
	ret = fdemu_file_replace(is->file, bytes.data, bytes.size, err);
	free(bytes.data);
	is->unsaved = ret;
	return ret;
}

static void image_close(struct fdemu_backing *backing)
{
	struct image_backing *is = (struct image_backing *)backing;

	fdemu_verdict_free(&is->verdict);
	fdemu_desc_free(&is->desc);
	fdemu_image_free(is->image);
	fdemu_file_close(is->file);
	free(is);
}

/* A drive whose keeper has died holds no lock, and could not be saved to a changed file. */
static int check_no_drive(const struct fdemu_file *file, struct fdemu_error *err)
{
	struct fdemu_device *drive = fdemu_find_writer(fdemu_file_path(file));

	if (!drive)
		return 0;
	fdemu_fail(err, -EBUSY, "%s is in the drive %s; name that instead, or eject it",
		   fdemu_file_path(file), drive->path);
	fdemu_device_close(drive);
	return -EBUSY;
}

static int read_only(const char *path, const char *why, struct fdemu_error *err)
{
	return fdemu_fail(err, -EROFS,
			  "%s cannot be written: %s; make a copy with 'fdemuctl convert'",
			  path, why);
}

static int load_locked(struct image_backing *is, const char *path,
		       const struct fdemu_format_options *options, struct fdemu_error *err)
{
	char archive[PATH_MAX];
	const char *why;
	size_t size;
	void *data;
	int ret;

	if (fdemu_image_member(path, archive, sizeof(archive)))
		return read_only(path, "images inside archives are only read", err);
	ret = fdemu_file_open(path, &is->file, err) ?: fdemu_file_lock(is->file, err);
	if (ret == -EBUSY)
		return fdemu_fail(err, ret, "%s, and name the drive instead",
				  err->message);
	ret = ret ?: check_no_drive(is->file, err) ?:
	      fdemu_file_read(is->file, FDEMU_IMAGE_MAX_BYTES, &data, &size, err);
	if (ret)
		return ret;
	ret = fdemu_image_decode(data, size, path, options, &is->image, err);
	free(data);
	if (ret)
		return ret;

	why = fdemu_image_read_only(is->image);
	if (!why && fdemu_image_disk(is->image)->write_protected)
		why = "its disk is write-protected";
	return why ? read_only(path, why, err) : fdemu_file_rehearse(is->file, err);
}

static int new_backing(struct image_backing **is, struct fdemu_error *err)
{
	*is = calloc(1, sizeof(**is));
	if (!*is)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	(*is)->backing = (struct fdemu_backing){
		.write = image_write, .sync = image_sync, .close = image_close,
	};
	return 0;
}

/* A raw image has been read already, to choose its geometry. The doubt about that comes too. */
static int open_store(struct image_backing *is, struct fdemu_image *image, const char *fstype,
		      struct fdemu_store **store, struct fdemu_error *err)
{
	int ret = fdemu_image_map(image, 0, &is->desc, err);

	if (ret)
		return ret;
	*store = fdemu_raw_trial_take(image->trial, fstype, &is->verdict);
	if (*store) {
		fdemu_store_move(*store, &is->desc);
		is->backing.verdict = &is->verdict;
	} else {
		ret = fdemu_store_open(&is->desc, store, err);
		if (ret)
			return ret;
	}
	(*store)->backing = &is->backing;
	(*store)->ids_guessed = image->container == &fdemu_container_raw;
	return 0;
}

int fdemu_store_open_file(const char *path, const struct fdemu_format_options *options, bool write,
			  struct fdemu_store **store, struct fdemu_error *err)
{
	struct fdemu_format_options wanted = options ? *options : (struct fdemu_format_options){};
	struct fdemu_extras extras = fdemu_extras_of(&wanted.values);
	struct image_backing *is;
	int ret = new_backing(&is, err);

	if (ret)
		return ret;
	extras.for_files = true;
	fdemu_set_extras(&wanted.values, extras);
	ret = write ? load_locked(is, path, &wanted, err) :
		      fdemu_image_open(path, &wanted, &is->image, err);
	ret = ret ?: open_store(is, is->image, fdemu_kept_text(extras.fstype), store, err);
	if (ret)
		image_close(&is->backing);
	return ret;
}

int fdemu_store_open_image(struct fdemu_image *image, const char *fstype,
			   struct fdemu_store **store, struct fdemu_error *err)
{
	struct image_backing *is;
	int ret = new_backing(&is, err);

	if (ret)
		return ret;
	ret = open_store(is, image, fstype, store, err);
	if (ret)
		image_close(&is->backing);
	return ret;
}
