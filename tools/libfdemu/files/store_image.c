// SPDX-License-Identifier: GPL-2.0
/* An image file behind a store. Changes go back into it all at once, as a drive's do. */
#include <errno.h>
#include <stdlib.h>

#include "drive/saving.h"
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

static int image_sync(struct fdemu_store *store, struct fdemu_error *err)
{
	struct image_backing *is = (struct image_backing *)store->backing;
	struct fdemu_losses losses = {};
	struct fdemu_bytes bytes;
	int ret;

	if (!is->unsaved)
		return 0;
	ret = fdemu_image_merge(is->image, &is->desc, 0, err);
	if (ret >= 0)
		ret = fdemu_image_encode(is->image, &bytes, &losses, err);
	if (ret)
		return ret;
	ret = fdemu_check_losses(&losses, is->image->container->title, false, err);
	if (ret)
		fdemu_fail(err, ret, "%s: %s; convert it to ImageDisk first", is->file->path,
			   err->message);
	else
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

static int load_locked(struct image_backing *is, const char *path,
		       const struct fdemu_format_options *options, struct fdemu_error *err)
{
	struct fdemu_opened opened;
	int ret = fdemu_open_for_saving(path, options, FDEMU_SAVING_NEEDED, &opened, err);

	free(opened.bytes.data);
	is->file = opened.file;
	is->image = opened.image;
	return ret;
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

static bool is_changed(const struct fdemu_disk *disk)
{
	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		if (disk->tracks[i].written)
			return true;
	return false;
}

/* What the image was found to hold when it was opened stands, unless a sector has changed. */
static int open_store(struct image_backing *is, struct fdemu_image *image, const char *fstype,
		      struct fdemu_store **store, struct fdemu_error *err)
{
	int ret = fdemu_image_map(image, 0, &is->desc, err);

	if (ret)
		return ret;
	*store = is_changed(image->disk) ? NULL :
		 fdemu_raw_trial_take(image->trial, fstype, &is->verdict);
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
	struct image_backing *is;
	int ret = new_backing(&is, err);

	if (ret)
		return ret;
	wanted.for_files = true;
	ret = write ? load_locked(is, path, &wanted, err) :
		      fdemu_image_open(path, &wanted, &is->image, err);
	ret = ret ?: open_store(is, is->image, wanted.fstype, store, err);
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
