// SPDX-License-Identifier: GPL-2.0
/* Sectors in memory. Those of a file go back into it all at once, as a drive's do. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <fdemu/file.h>

#include "drive/pick.h"
#include "drive/device.h"
#include "fs/store.h"

/* With no @image, @desc is borrowed. @file is set only for writing. */
struct image_store {
	struct fdemu_store store;
	struct fdemu_medium_desc desc;
	struct fdemu_image *image;
	struct fdemu_file *file;
};

static struct image_store *image_store_of(struct fdemu_store *store)
{
	return (struct image_store *)store;
}

static struct fdemu_sector_desc *sectors_at(const struct fdemu_medium_desc *desc, unsigned int cyl,
					    unsigned int side, unsigned int *count)
{
	struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);

	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		const struct fdemu_track_desc *track = &fdemu_desc_tracks(desc)[i];

		*count = track->nr_sectors;
		if (track->cyl == cyl && track->side == side)
			return sectors;
		sectors += track->nr_sectors;
	}
	*count = 0;
	return NULL;
}

/* Of twins, the one in the block device. */
static struct fdemu_sector_desc *sector_at(const struct fdemu_medium_desc *desc,
					   struct fdemu_address at)
{
	unsigned int count;
	struct fdemu_sector_desc *sectors = sectors_at(desc, at.cyl, at.side, &count), *best = NULL;

	for (unsigned int i = 0; i < count; i++)
		if (sectors[i].id_number == at.sector &&
		    (!best || sectors[i].offset < best->offset))
			best = &sectors[i];
	return best;
}

static int refuse(struct fdemu_address at, const char *why, struct fdemu_error *err)
{
	return fdemu_fail(err, -ENODATA, "cylinder %u side %u sector %u %s", at.cyl, at.side,
			  at.sector, why);
}

static int image_highest(struct fdemu_store *store, unsigned int cyl, unsigned int side,
			 struct fdemu_error *err __attribute__((__unused__)))
{
	unsigned int count;
	const struct fdemu_sector_desc *sectors =
		sectors_at(&image_store_of(store)->desc, cyl, side, &count);
	int highest = 0;

	for (unsigned int i = 0; i < count; i++)
		if (!(sectors[i].flags & FDEMU_SECTOR_ID_CRC) && sectors[i].id_number > highest)
			highest = sectors[i].id_number;
	return highest;
}

static int image_read(struct fdemu_store *store, struct fdemu_address at,
		      struct fdemu_store_sector *sector, struct fdemu_error *err)
{
	const struct fdemu_medium_desc *desc = &image_store_of(store)->desc;
	const struct fdemu_sector_desc *found = sector_at(desc, at);

	if (!found || found->flags & FDEMU_SECTOR_NO_ID)
		return refuse(at, "is not on the disk", err);
	if (!fdemu_flags_readable(found->flags))
		return refuse(at, "is unreadable", err);
	sector->desc = *found;
	memcpy(sector->data, fdemu_desc_data(desc) + found->offset, found->size);
	return 0;
}

static int image_write(struct fdemu_store *store, struct fdemu_address at, const uint8_t *data,
		       size_t size, struct fdemu_error *err)
{
	const struct fdemu_medium_desc *desc = &image_store_of(store)->desc;
	struct fdemu_sector_desc *found = sector_at(desc, at);

	if (!found || found->flags & (FDEMU_SECTOR_NO_ID | FDEMU_SECTOR_ID_CRC))
		return refuse(at, "cannot be written, as it has no readable ID", err);
	if (found->size != size || found->length <= size)
		return refuse(at, "cannot be written, as it is not of the size expected", err);
	memcpy(fdemu_desc_data(desc) + found->offset, data, size);
	found->flags = 0;
	return 0;
}

static int image_commit(struct fdemu_store *store, struct fdemu_error *err)
{
	struct image_store *is = image_store_of(store);
	struct fdemu_losses losses = {};
	struct fdemu_bytes bytes;
	char lost[FDEMU_MESSAGE_LEN];
	int ret;

	if (!is->image)
		return 0;
	if (!is->file)
		return fdemu_fail(err, -EBADF, "the volume was not opened for writing");
	ret = fdemu_image_merge(is->image, &is->desc, 0, err);
	if (ret >= 0)
		ret = fdemu_image_encode(is->image, &bytes, &losses, err);
	if (ret)
		return ret;

	if (fdemu_losses_text(&losses, lost, sizeof(lost)))
		ret = fdemu_fail(err, -EMEDIUMTYPE,
				 "saving %s would lose %s; convert it to ImageDisk first",
				 fdemu_file_path(is->file), lost);
	else
		ret = fdemu_file_replace(is->file, bytes.data, bytes.size, err);
	free(bytes.data);
	return ret;
}

static void image_close(struct fdemu_store *store)
{
	struct image_store *is = image_store_of(store);

	if (is->image) {
		fdemu_desc_free(&is->desc);
		fdemu_image_free(is->image);
	}
	fdemu_file_close(is->file);
	free(is);
}

static const struct fdemu_store_ops image_ops = {
	.highest	= image_highest,
	.read		= image_read,
	.write		= image_write,
	.commit		= image_commit,
	.close		= image_close,
};

int fdemu_store_open_desc(const struct fdemu_medium_desc *desc, struct fdemu_store **store,
			  struct fdemu_error *err)
{
	struct image_store *is = calloc(1, sizeof(*is));

	if (!is)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	is->store = (struct fdemu_store){ .ops = &image_ops, .geometry = fdemu_geometry_of(desc) };
	is->desc = *desc;
	*store = &is->store;
	return 0;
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

static int load_locked(struct image_store *is, const char *path,
		       const struct fdemu_format_options *options, struct fdemu_error *err)
{
	const char *why;
	size_t size;
	void *data;
	int ret;

	ret = fdemu_file_open(path, &is->file, err) ?: fdemu_file_lock(is->file, err);
	if (ret == -EBUSY)
		return fdemu_fail(err, ret, "%s; if it is in a drive, name the drive instead",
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
	if (why)
		return fdemu_fail(err, -EROFS,
				  "%s cannot be written: %s; make a copy with 'fdemuctl convert'",
				  path, why);
	return 0;
}

int fdemu_store_open_file(const char *path, const struct fdemu_format_options *options, bool write,
			  struct fdemu_store **store, struct fdemu_error *err)
{
	struct image_store *is;
	int ret = fdemu_store_open_desc(&(struct fdemu_medium_desc){}, store, err);

	if (ret)
		return ret;
	is = image_store_of(*store);
	ret = write ? load_locked(is, path, options, err) :
		      fdemu_image_open(path, options, &is->image, err);
	ret = ret ?: fdemu_image_map(is->image, 0, &is->desc, err);
	if (ret) {
		image_close(*store);
		return ret;
	}
	is->store.geometry = fdemu_geometry_of(&is->desc);
	return 0;
}
