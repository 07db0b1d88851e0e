/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_DEVICE_PICK_H
#define LIBFDEMU_DEVICE_PICK_H

#include <fdemu/insert.h>

/*
 * An empty drive that reads @desc and would behave as a new one of the model
 * @natural with @options' straps, or NULL. Failing that model, and if @options
 * leave the choice open, another of its size and speed will do.
 */
struct fdemu_device *fdemu_pick_drive(const struct fdemu_medium_desc *desc, const char *natural,
				      const struct fdemu_insert_options *options);

/* The drive whose disk is saved, or ought to be, to the file @path; or NULL. */
struct fdemu_device *fdemu_find_writer(const char *path);

/* The same, for any drive that has the file's disk. */
struct fdemu_device *fdemu_find_holder(const char *path);

#endif /* LIBFDEMU_DEVICE_PICK_H */
