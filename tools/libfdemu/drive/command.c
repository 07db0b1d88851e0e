// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "controller.h"
#include "device.h"

int fdemu_device_command(const struct fdemu_device *device, struct fdemu_command *command,
			 void *buffer, struct fdemu_error *err)
{
	const char *path = fdemu_device_path(device);
	bool write = command->op == FDEMU_OP_WRITE;
	int fd, ret;

	/* The head can move in an empty drive, and the controller says why it cannot read. */
	fd = fdemu_device_open_block(device, (write ? O_WRONLY : O_RDONLY) | O_NONBLOCK, err);
	if (fd < 0) {
		command->length = 0;
		return fd;
	}
	command->buffer = (uintptr_t)buffer;
	ret = fdemu_ioctl(fd, FDEMU_IOC_COMMAND, command, command->reason, path, err);
	if (!ret && write && fsync(fd))
		ret = fdemu_fail(err, -errno,
				 "%s: the sector is written, but its image file is not saved; see 'fdemuctl status %s'",
				 path, path);
	close(fd);
	return ret;
}
