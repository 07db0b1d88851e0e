/* SPDX-License-Identifier: GPL-2.0 */
/* The rules for saving to an image file, for a keeper, a file command and a Greaseweazle alike. */
#ifndef LIBFDEMU_SAVING_H
#define LIBFDEMU_SAVING_H

#include "base/file.h"
#include "image/image.h"

enum fdemu_saving {
	FDEMU_SAVING_NONE,
	FDEMU_SAVING_WANTED,	/* a file that cannot be saved is read all the same */
	FDEMU_SAVING_NEEDED,	/* it is refused */
};

/**
 * struct fdemu_opened - an image with its file
 * @file: locked, if the image is to be saved
 * @bytes: what the file holds, to free()
 * @image: the same, decoded
 * @why_protected: why it cannot be saved, though that was wanted; otherwise an empty message
 */
struct fdemu_opened {
	struct fdemu_file *file;
	struct fdemu_bytes bytes;
	struct fdemu_image *image;
	struct fdemu_error why_protected;
};

/*
 * Lock the file, read it, and rehearse a save. @path may be ARCHIVE:MEMBER. Fails with -EBUSY if
 * the file has another writer. After a failure there is nothing to release.
 */
int fdemu_open_for_saving(const char *path, const struct fdemu_format_options *options,
			  enum fdemu_saving saving, struct fdemu_opened *opened,
			  struct fdemu_error *err);

/* Tell the user if the disk is write-protected because it cannot be saved. */
void fdemu_warn_if_protected(const struct fdemu_opened *opened, struct fdemu_error *err);

/* Whether @losses include something that a program wrote: a sector, or a deleted-data mark. */
bool fdemu_loses_data(const struct fdemu_losses *losses);

/*
 * Refuse a save that would lose anything. But if a drive may have laid out @new_tracks, refuse only
 * a loss of data: the file never had those tracks' order, IDs or damage.
 */
int fdemu_check_losses(const struct fdemu_losses *losses, const char *container, bool new_tracks,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_SAVING_H */
