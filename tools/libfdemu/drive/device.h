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

int fdemu_device_open_number(int number, struct fdemu_device **device, struct fdemu_error *err);

/* Whether an operand that may also be an image file means a drive. A file of that name wins. */
bool fdemu_is_drive(const char *name);

/* Open /dev/fdemu-control, loading the module if need be. Returns the descriptor. */
int fdemu_control_open(struct fdemu_error *err);

/* Open /dev/fdemuN with the @flags of open(2). Returns the descriptor. */
int fdemu_device_open_block(const struct fdemu_device *device, int flags, struct fdemu_error *err);

/*
 * An ioctl. @reason is the field of that name in @arg, or NULL if it has none.
 * The message on failure is "@subject: reason".
 */
int fdemu_ioctl(int fd, unsigned long request, void *arg, char *reason, const char *subject,
		struct fdemu_error *err);

/* The same on a control descriptor that @device keeps. The caller fills in all of @arg. */
int fdemu_device_control(struct fdemu_device *device, unsigned long request, void *arg,
			 char *reason, struct fdemu_error *err);

int fdemu_device_state(struct fdemu_device *device, struct fdemu_state *state,
		       struct fdemu_error *err);

/* Copy the disk out of the drive, taking no drive time. Fails with -ENOMEDIUM if empty. */
int fdemu_device_snapshot(struct fdemu_device *device, struct fdemu_snapshot *snapshot,
			  struct fdemu_error *err);
void fdemu_snapshot_free(struct fdemu_snapshot *snapshot);

/* Fails with -EADDRINUSE, and the way to mend it, if another on its cable has its address. */
int fdemu_device_check_address(const struct fdemu_device *device, struct fdemu_error *err);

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
