// SPDX-License-Identifier: GPL-2.0
/* The control node and its ioctls. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "device.h"

/* How long udev or blkid may keep a drive open after an event, and how often to look. */
#define TRANSIENT_OPEN_MS	1000
#define RETRY_MS		20

static int lacks_rights(struct fdemu_error *err)
{
	return fdemu_fail(err, -EPERM, "only root (CAP_SYS_ADMIN) can do this to a drive%s",
			  geteuid() ? "; use sudo" : "");
}

int fdemu_control_open(struct fdemu_error *err)
{
	int fd = open(FDEMU_CONTROL_PATH, O_RDWR | O_CLOEXEC);

	if (fd < 0 && errno != EACCES && errno != EPERM && !fdemu_module_is_loaded()) {
		int ret;

		if (geteuid())
			return fdemu_fail(err, -EPERM,
					  "the fdemu module is not loaded, and only root can load it; use sudo");
		ret = fdemu_module_load(err);
		if (ret)
			return ret;
	}
	if (fd < 0)
		fd = open(FDEMU_CONTROL_PATH, O_RDWR | O_CLOEXEC);
	if (fd >= 0)
		return fd;
	if (errno == EACCES || errno == EPERM)
		return lacks_rights(err);
	return fdemu_fail_errno(err, "cannot open " FDEMU_CONTROL_PATH);
}

int fdemu_device_open_block(const struct fdemu_device *device, int flags, struct fdemu_error *err)
{
	int fd = open(device->path, flags | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	if (errno == EACCES && geteuid())
		return fdemu_fail(err, -EACCES,
				  "%s: permission denied; use sudo, or join the group floppy",
				  device->path);
	if (errno == EROFS)
		return fdemu_fail(err, -EROFS, "%s: the disk is write-protected", device->path);
	if (errno == ENOMEDIUM)
		return fdemu_fail(err, -ENOMEDIUM, "%s: the drive is empty or its door is open",
				  device->path);
	return fdemu_fail_errno(err, "cannot open %s", device->path);
}

int fdemu_ioctl(int fd, unsigned long request, void *arg, char *reason, const char *subject,
		struct fdemu_error *err)
{
	if (reason)
		reason[0] = '\0';
	if (ioctl(fd, request, arg) >= 0)
		return 0;
	if (reason && reason[0])
		return fdemu_fail(err, -errno, "%s: %.*s", subject, FDEMU_REASON_LEN, reason);
	if (errno == EPERM)
		return lacks_rights(err);
	if (errno == ENOMEDIUM)
		return fdemu_fail(err, -ENOMEDIUM, "%s: the drive is empty", subject);
	return fdemu_fail_errno(err, "%s", subject);
}

int fdemu_device_control(struct fdemu_device *device, unsigned long request, void *arg,
			 char *reason, struct fdemu_error *err)
{
	if (device->control_fd < 0) {
		int fd = fdemu_control_open(err);

		if (fd < 0)
			return fd;
		device->control_fd = fd;
	}
	return fdemu_ioctl(device->control_fd, request, arg, reason, device->path, err);
}

void fdemu_device_end_role(struct fdemu_device *device)
{
	if (device->control_fd >= 0)
		close(device->control_fd);
	device->control_fd = -1;
}

int fdemu_device_control_idle(struct fdemu_device *device, unsigned long request,
			      unsigned int flags, struct fdemu_error *err)
{
	struct fdemu_target target = { .drive = device->number, .flags = flags };
	int ret;

	for (int waited_ms = 0;; waited_ms += RETRY_MS) {
		ret = fdemu_device_control(device, request, &target, target.reason, err);
		if (ret != -EBUSY || waited_ms >= TRANSIENT_OPEN_MS)
			return ret;
		usleep(RETRY_MS * 1000);
	}
}

int fdemu_device_add(const char *model, const struct fdemu_device *cable,
		     struct fdemu_device **device, struct fdemu_error *err)
{
	struct fdemu_add add = { .drive = FDEMU_ANY, .cable = cable ? cable->number : FDEMU_ANY };
	int fd = fdemu_control_open(err);
	int ret;

	if (fd < 0)
		return fd;
	snprintf(add.model, sizeof(add.model), "%s", model);
	ret = fdemu_ioctl(fd, FDEMU_CTL_ADD, &add, add.reason, "cannot add a drive", err);
	if (!ret)
		ret = fdemu_device_open_number(add.drive, device, err);
	if (ret)
		close(fd);
	else
		(*device)->control_fd = fd;
	return ret;
}

int fdemu_device_remove(struct fdemu_device *device, struct fdemu_error *err)
{
	return fdemu_device_control_idle(device, FDEMU_CTL_REMOVE, 0, err);
}

int fdemu_device_state(struct fdemu_device *device, struct fdemu_state *state,
		       struct fdemu_error *err)
{
	*state = (struct fdemu_state){ .drive = device->number };
	return fdemu_device_control(device, FDEMU_CTL_GET_STATE, state, NULL, err);
}

int fdemu_device_loaded_state(struct fdemu_device *device, struct fdemu_state *state,
			      struct fdemu_error *err)
{
	int ret = fdemu_device_state(device, state, err);

	if (!ret && !(state->flags & FDEMU_STATE_PRESENT))
		return fdemu_fail(err, -ENOMEDIUM, "%s: the drive is empty", device->path);
	return ret;
}

/* One allocation holds all three arrays, of the sizes that @medium asks for. */
static int make_room(struct fdemu_medium_desc *medium)
{
	size_t tracks_bytes = medium->nr_tracks * sizeof(struct fdemu_track_desc);
	size_t sectors_bytes = medium->nr_sectors * sizeof(struct fdemu_sector_desc);
	void *room = malloc(tracks_bytes + sectors_bytes + medium->data_bytes + 1);

	*medium = (struct fdemu_medium_desc){
		.tracks = (uintptr_t)room,
		.sectors = (uintptr_t)room + tracks_bytes,
		.data = (uintptr_t)room + tracks_bytes + sectors_bytes,
		.nr_tracks = medium->nr_tracks,
		.nr_sectors = medium->nr_sectors,
		.data_bytes = medium->data_bytes,
	};
	return room ? 0 : -ENOMEM;
}

int fdemu_device_snapshot_on(struct fdemu_device *device, int block_fd,
			     struct fdemu_snapshot *snapshot, struct fdemu_error *err)
{
	struct fdemu_medium_desc wanted = {};
	int ret;

	/* The first round learns the sizes; a format in between can change them again. */
	do {
		void *room;

		if (make_room(&wanted))
			return fdemu_fail(err, -ENOMEM, "out of memory");
		room = (void *)(uintptr_t)wanted.tracks;
		*snapshot = (struct fdemu_snapshot){ .drive = device->number, .medium = wanted };
		if (block_fd < 0)
			ret = fdemu_device_control(device, FDEMU_CTL_GET_MEDIUM, snapshot, NULL,
						   err);
		else
			ret = fdemu_ioctl(block_fd, FDEMU_IOC_GET_MEDIUM, snapshot, NULL,
					  device->path, err);
		wanted = snapshot->medium;
		if (ret) {
			free(room);
			snapshot->medium = (struct fdemu_medium_desc){};
		}
	} while (ret == -ERANGE);
	return ret;
}

int fdemu_device_snapshot(struct fdemu_device *device, struct fdemu_snapshot *snapshot,
			  struct fdemu_error *err)
{
	return fdemu_device_snapshot_on(device, -1, snapshot, err);
}

void fdemu_snapshot_free(struct fdemu_snapshot *snapshot)
{
	free((void *)(uintptr_t)snapshot->medium.tracks);
	snapshot->medium = (struct fdemu_medium_desc){};
}

int fdemu_straps_parse(struct fdemu_straps *straps, const char *setting, struct fdemu_error *err)
{
	size_t length = strcspn(setting, "=");
	struct fdemu_strap_setting parsed = {};

	if (!length || (strcmp(setting + length, "=0") && strcmp(setting + length, "=1")))
		return fdemu_fail(err, -EINVAL, "a strap is set as NAME=0 or NAME=1, not '%s'",
				  setting);
	if (length >= sizeof(parsed.name))
		return fdemu_fail(err, -EINVAL, "no drive has a strap named '%.*s'", (int)length,
				  setting);
	memcpy(parsed.name, setting, length);
	parsed.fitted = setting[length + 1] == '1';

	for (unsigned int i = 0; i < straps->nr_settings; i++) {
		if (strcmp(straps->settings[i].name, parsed.name))
			continue;
		if (straps->settings[i].fitted == parsed.fitted)
			return 0;
		return fdemu_fail(err, -EINVAL, "strap %s is given as both 0 and 1", parsed.name);
	}
	if (straps->nr_settings == FDEMU_MAX_STRAPS)
		return fdemu_fail(err, -E2BIG, "no drive has more than %d straps",
				  FDEMU_MAX_STRAPS);
	straps->settings[straps->nr_settings++] = parsed;
	return 0;
}

int fdemu_device_set_straps(struct fdemu_device *device, const struct fdemu_straps *straps,
			    struct fdemu_error *err)
{
	struct fdemu_straps arg = *straps;

	arg.drive = device->number;
	return fdemu_device_control(device, FDEMU_CTL_SET_STRAPS, &arg, arg.reason, err);
}
