/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Putting image files in drives and taking them out. A disk that can be written
 * has a keeper, a process that saves it to its file for as long as it is in.
 * fdemu_device_insert() and fdemu_device_adopt() start one with fork(), so call
 * them before starting threads. All of this needs CAP_SYS_ADMIN.
 */
#ifndef LIBFDEMU_INSERT_H
#define LIBFDEMU_INSERT_H

#include <fdemu/device.h>
#include <fdemu/image.h>

#pragma GCC visibility push(default)

/**
 * struct fdemu_insert_options - how to insert; all zeros is the usual way
 * @device: the drive to use, as it is set up. Without it, an empty one that
 *	suits and is as good as new is found, or else added.
 * @model: the model that the drive must be
 * @speed: "real", "instant" or a factor. A drive that was not named is "real"
 *	unless this says otherwise.
 * @format: what the user said about the image's layout
 * @straps: straps to set first
 * @read_only: write-protect the disk
 * @scratch: keep writes in memory only
 */
struct fdemu_insert_options {
	const char *device;
	const char *model;
	const char *speed;
	struct fdemu_format_options format;
	struct fdemu_straps straps;
	bool read_only;
	bool scratch;
};

/*
 * Insert the image file @path. A file that cannot be written back goes
 * in write-protected, with a warning. @added, unless NULL, says whether the drive
 * is new. After a failure the drives are as they were.
 */
int fdemu_device_insert(const char *path, const struct fdemu_insert_options *options,
			struct fdemu_device **device, bool *added, struct fdemu_error *err);

/*
 * Save the disk and take it out; its file is then free. Fails with -EBUSY if it
 * is in use and with -EIO if it is not saved, unless @force is set: then what
 * is lost is a warning.
 */
int fdemu_device_eject(struct fdemu_device *device, bool force, struct fdemu_error *err);

/* Write out what Linux has cached for the disk, and wait until its file holds it all. */
int fdemu_device_save(struct fdemu_device *device, struct fdemu_error *err);

/* Replace a file that exists. */
#define FDEMU_SAVE_OVERWRITE	(1U << 0)
/* Record injected faults as damage. */
#define FDEMU_SAVE_FAULTS	(1U << 1)

/*
 * Save a copy of the disk as @path, in the container that its extension names
 * or else the disk's own. If the keeper is gone or failing, and the copy is
 * true, the disk then counts as saved and can be ejected.
 */
int fdemu_device_save_as(struct fdemu_device *device, const char *path, unsigned int flags,
			 struct fdemu_error *err);

/*
 * Save a disk whose keeper has died, and start a new one. @path is NULL, or
 * where the file has moved to. Fails with -ESTALE if the file is not as the old
 * keeper left it.
 */
int fdemu_device_adopt(struct fdemu_device *device, const char *path, struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_INSERT_H */
