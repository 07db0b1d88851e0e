/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The drives of the running kernel. Finding one and reading its values needs no
 * rights; whatever goes through the control node needs CAP_SYS_ADMIN.
 */
#ifndef LIBFDEMU_DEVICE_H
#define LIBFDEMU_DEVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <linux/fdemu.h>

#include <fdemu/error.h>

#pragma GCC visibility push(default)

struct fdemu_device;

/* @name is /dev/fdemuN, a link to it, fdemuN or N. Fails with -ENODEV if there is none. */
int fdemu_device_open(const char *name, struct fdemu_device **device, struct fdemu_error *err);

/* @device may be NULL. */
void fdemu_device_close(struct fdemu_device *device);

/* The N of /dev/fdemuN, and that path. */
int fdemu_device_number(const struct fdemu_device *device);
const char *fdemu_device_path(const struct fdemu_device *device);

/* The numbers of all drives, rising, in an array to free(). None without the module. */
int fdemu_device_list(int **numbers, size_t *count, struct fdemu_error *err);

/*
 * Values in sysfs. @name is below /sys/block/fdemuN/fdemu, such as
 * "medium/present". Text comes without its final newline.
 */
int fdemu_device_get(const struct fdemu_device *device, const char *name, char *text, size_t size,
		     struct fdemu_error *err);
int fdemu_device_get_u64(const struct fdemu_device *device, const char *name, uint64_t *value,
			 struct fdemu_error *err);
int fdemu_device_set(const struct fdemu_device *device, const char *name, const char *text,
		     struct fdemu_error *err);

/* Add an empty drive, on the cable of the drive @cable, or on its own if that is NULL. */
int fdemu_device_add(const char *model, const struct fdemu_device *cable,
		     struct fdemu_device **device, struct fdemu_error *err);

/* Remove an empty drive. @device must still be closed. */
int fdemu_device_remove(struct fdemu_device *device, struct fdemu_error *err);

/* Add a setting of the form NAME=0 or NAME=1 to @straps, which starts zeroed. */
int fdemu_straps_parse(struct fdemu_straps *straps, const char *setting, struct fdemu_error *err);

/* Make all the changes in @straps, or none. Its drive field is ignored. */
int fdemu_device_set_straps(struct fdemu_device *device, const struct fdemu_straps *straps,
			    struct fdemu_error *err);

/*
 * Run one FDEMU_IOC_COMMAND, with @buffer as its buffer; the caller sets its
 * op, address, flags and length. This needs only access to the block device. A
 * write has reached the image file when it returns.
 */
int fdemu_device_command(const struct fdemu_device *device, struct fdemu_command *command,
			 void *buffer, struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_DEVICE_H */
