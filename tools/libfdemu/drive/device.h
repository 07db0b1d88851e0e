/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_DEVICE_PRIVATE_H
#define LIBFDEMU_DEVICE_PRIVATE_H

#include <stdbool.h>

#include <fdemu/device.h>

#define FDEMU_CONTROL_PATH	"/dev/fdemu-control"

/**
 * struct fdemu_device - a handle on a drive
 * @number: the N of /dev/fdemuN
 * @sysfs_fd: its fdemu folder in sysfs
 * @control_fd: the control node, or -1 until that is needed
 * @path: /dev/fdemuN
 */
struct fdemu_device {
	int number;
	int sysfs_fd;
	int control_fd;
	char path[24];
};

/* A call that takes a struct fdemu_target, tried for a moment while the drive is open. */
int fdemu_device_control_idle(struct fdemu_device *device, unsigned long request,
			      unsigned int flags, struct fdemu_error *err);

/* As fdemu_device_snapshot(), but with no privilege if @block_fd is open on the drive. */
int fdemu_device_snapshot_on(struct fdemu_device *device, int block_fd,
			     struct fdemu_snapshot *snapshot, struct fdemu_error *err);

/* Close the control descriptor; the next call opens another. */
void fdemu_device_end_role(struct fdemu_device *device);

/* As fdemu_device_state(), but an empty drive gives -ENOMEDIUM. */
int fdemu_device_loaded_state(struct fdemu_device *device, struct fdemu_state *state,
			      struct fdemu_error *err);

static inline bool fdemu_state_unsaved(const struct fdemu_state *state)
{
	return !(state->insert_flags & FDEMU_INSERT_SCRATCH) && state->generation != state->saved;
}

/* What to call a disk whose writes stay in memory. */
static inline const char *fdemu_state_unkept_kind(const struct fdemu_state *state)
{
	return state->insert_flags & FDEMU_INSERT_PROTECT ? "write-protected" : "scratch";
}

/* Have Linux write what it has cached, of a file system too, to the disk. */
int fdemu_device_write_back(const struct fdemu_device *device, struct fdemu_error *err);

/* Wait until the keeper has saved what is on the disk. */
int fdemu_device_sync(struct fdemu_device *device, struct fdemu_error *err);

bool fdemu_module_is_loaded(void);
int fdemu_module_load(struct fdemu_error *err);

#endif /* LIBFDEMU_DEVICE_PRIVATE_H */
