// SPDX-License-Identifier: GPL-2.0
/* Finding drives, and their values in sysfs. */
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pick.h"
#include "device.h"

#define SYS_BLOCK	"/sys/block"

static const char *skip_prefix(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? NULL : text + strlen(prefix);
}

/* Returns the N of a @name that is @prefix and then N, or -1. */
static int parse_name(const char *name, const char *prefix)
{
	const char *digits = skip_prefix(name, prefix);
	unsigned long number;
	char *end;

	if (!digits || !isdigit((unsigned char)*digits))
		return -1;
	number = strtoul(digits, &end, 10);
	return *end || number > INT_MAX ? -1 : (int)number;
}

/* A common mistake is to name the image file instead of its drive. */
static int refuse_name(const char *name, struct fdemu_error *err)
{
	char resolved[PATH_MAX];
	struct fdemu_device *holder = realpath(name, resolved) ? fdemu_find_holder(resolved) : NULL;

	if (!holder)
		return fdemu_fail(err, -ENODEV,
				  "'%s' is not a drive; name one as /dev/fdemuN, fdemuN or N",
				  name);
	fdemu_fail(err, -ENODEV, "'%s' is not a drive; name the one that it is in, %s", name,
		   holder->path);
	fdemu_device_close(holder);
	return -ENODEV;
}

int fdemu_device_open(const char *name, struct fdemu_device **device, struct fdemu_error *err)
{
	int number = parse_name(name, "");
	char resolved[PATH_MAX];

	if (number < 0)
		number = parse_name(name, "fdemu");
	if (number < 0)
		number = parse_name(realpath(name, resolved) ? resolved : name, "/dev/fdemu");
	return number < 0 ? refuse_name(name, err) : fdemu_device_open_number(number, device, err);
}

int fdemu_device_open_number(int number, struct fdemu_device **result, struct fdemu_error *err)
{
	struct fdemu_device *device;
	char path[64];
	int fd;

	snprintf(path, sizeof(path), SYS_BLOCK "/fdemu%d/fdemu", number);
	fd = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0 && errno == ENOENT)
		return fdemu_fail(err, -ENODEV, "there is no drive /dev/fdemu%d; %s", number,
				  fdemu_module_is_loaded() ? "'fdemuctl list' shows the drives" :
				  "the fdemu module is not loaded ('modprobe fdemu' loads it)");
	if (fd < 0)
		return fdemu_fail_errno(err, "cannot open %s", path);
	device = malloc(sizeof(*device));
	if (!device) {
		close(fd);
		return fdemu_fail(err, -ENOMEM, "out of memory");
	}
	*device = (struct fdemu_device){ .number = number, .sysfs_fd = fd, .control_fd = -1 };
	snprintf(device->path, sizeof(device->path), "/dev/fdemu%d", number);
	*result = device;
	return 0;
}

void fdemu_device_close(struct fdemu_device *device)
{
	if (!device)
		return;
	fdemu_device_end_role(device);
	close(device->sysfs_fd);
	free(device);
}

int fdemu_device_number(const struct fdemu_device *device)
{
	return device->number;
}

const char *fdemu_device_path(const struct fdemu_device *device)
{
	return device->path;
}

static void free_entries(struct dirent **entries, int count)
{
	while (count--)
		free(entries[count]);
	free(entries);
}

static int is_drive(const struct dirent *entry)
{
	return parse_name(entry->d_name, "fdemu") >= 0;
}

int fdemu_device_list(int **numbers, size_t *count, struct fdemu_error *err)
{
	struct dirent **entries = NULL;
	int found = scandir(SYS_BLOCK, &entries, is_drive, versionsort);

	if (found < 0 && errno != ENOENT)
		return fdemu_fail_errno(err, "cannot list " SYS_BLOCK);
	*count = found < 0 ? 0 : found;
	*numbers = calloc(*count + 1, sizeof(**numbers));
	for (size_t i = 0; *numbers && i < *count; i++)
		(*numbers)[i] = parse_name(entries[i]->d_name, "fdemu");
	free_entries(entries, *count);
	return *numbers ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

int fdemu_device_get(const struct fdemu_device *device, const char *name, char *text, size_t size,
		     struct fdemu_error *err)
{
	int fd = openat(device->sysfs_fd, name, O_RDONLY | O_CLOEXEC);
	ssize_t length = fd < 0 ? -1 : read(fd, text, size - 1);
	int ret = 0;

	if (length < 0) {
		ret = fdemu_fail_errno(err, "%s: cannot read %s", device->path, name);
		length = 0;
	}
	if (length && text[length - 1] == '\n')
		length--;
	text[length] = '\0';
	if (fd >= 0)
		close(fd);
	return ret;
}

int fdemu_device_get_u64(const struct fdemu_device *device, const char *name, uint64_t *value,
			 struct fdemu_error *err)
{
	char text[32], *end;
	int ret = fdemu_device_get(device, name, text, sizeof(text), err);

	if (ret)
		return ret;
	*value = strtoull(text, &end, 10);
	if (!isdigit((unsigned char)text[0]) || *end)
		return fdemu_fail(err, -EINVAL, "%s: %s is '%s', not a number", device->path, name,
				  text);
	return 0;
}

int fdemu_device_set(const struct fdemu_device *device, const char *name, const char *text,
		     struct fdemu_error *err)
{
	int fd = openat(device->sysfs_fd, name, O_WRONLY | O_CLOEXEC);
	int ret = 0;

	/* With the newline, even an empty value reaches the driver. */
	if (fd < 0 || dprintf(fd, "%s\n", text) < 0) {
		if ((errno == EACCES || errno == EPERM) && geteuid())
			ret = fdemu_fail(err, -errno, "%s: only root can set %s; use sudo",
					 device->path, name);
		else
			ret = fdemu_fail_errno(err, "%s: cannot set %s to '%s'", device->path, name,
					       text);
	}
	if (fd >= 0)
		close(fd);
	return ret;
}
