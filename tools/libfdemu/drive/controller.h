/* SPDX-License-Identifier: GPL-2.0 */
/* Formatting through a drive's controller. It takes drive time, in turn with block I/O. */
#ifndef LIBFDEMU_CONTROLLER_H
#define LIBFDEMU_CONTROLLER_H

#include <fdemu/device.h>
#include <fdemu/format.h>

/**
 * struct fdemu_format_job - how to format a disk
 * @format: the layout
 * @verify: read each track back
 * @progress: unless NULL, called after each track
 * @context: passed to @progress
 */
struct fdemu_format_job {
	struct fdemu_format format;
	bool verify;
	void (*progress)(void *context, const struct fdemu_format_next *track, unsigned int tracks);
	void *context;
};

/*
 * Format the disk in a drive and wait until its file is saved. Needs
 * CAP_SYS_ADMIN. A layout that the drive or the file cannot hold is refused with
 * -EMEDIUMTYPE, and a format that stops early leaves the old disk whole. Tracks
 * that fail to verify give -ENODATA, with the disk formatted all the same.
 */
int fdemu_device_format(struct fdemu_device *device, const struct fdemu_format_job *job,
			struct fdemu_error *err);

#endif /* LIBFDEMU_CONTROLLER_H */
