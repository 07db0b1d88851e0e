// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "roles.h"

long checked(long result)
{
	return result < 0 ? -errno : result;
}

int open_control(void)
{
	return checked(open(CONTROL_PATH, O_RDWR | O_CLOEXEC));
}

int call(int fd, unsigned long request, void *arg)
{
	return checked(ioctl(fd, request, arg));
}

int call_for_role(unsigned long request, void *arg)
{
	int fd = open_control();
	int ret = fd < 0 ? fd : call(fd, request, arg);

	if (!ret)
		return fd;
	if (fd >= 0)
		close(fd);
	return ret;
}

static int call_once(unsigned long request, void *arg)
{
	int fd = call_for_role(request, arg);

	return fd < 0 ? fd : close(fd);
}

int call_target(int number, unsigned long request, unsigned int flags)
{
	return call_once(request, &(struct fdemu_target){ .drive = number, .flags = flags });
}

int keeper_insert(struct drive *drive, const char *format)
{
	struct fdemu_insert insert = { .drive = drive->number };
	int ret = pattern_desc(format, &insert.medium, &drive->err);

	if (ret)
		return ret;
	ret = call_for_role(FDEMU_CTL_INSERT, &insert);
	drive->bytes = insert.medium.bytes;
	fdemu_desc_free(&insert.medium);
	return ret;
}

int keeper_adopt(struct drive *drive)
{
	return call_for_role(FDEMU_CTL_KEEP, &(struct fdemu_keep){ .drive = drive->number });
}

int keeper_poll(int keeper, int events, int timeout_ms)
{
	struct pollfd wanted = { .fd = keeper, .events = events };

	return poll(&wanted, 1, timeout_ms) < 0 ? -errno : wanted.revents;
}

int64_t generation_of(struct drive *drive)
{
	struct fdemu_state state = { .drive = drive->number };

	return call_once(FDEMU_CTL_GET_STATE, &state) ?: (int64_t)state.generation;
}

int keeper_report(int keeper, struct drive *drive, int64_t generation, int error)
{
	struct fdemu_saved saved = {
		.drive = drive->number,
		.generation = generation,
		.error = error,
	};

	if (error)
		snprintf(saved.message, sizeof(saved.message), "%s", strerror(error));
	return call(keeper, FDEMU_CTL_SAVED, &saved);
}

int report_rescue(struct drive *drive, int64_t generation)
{
	struct fdemu_saved saved = {
		.drive = drive->number,
		.flags = FDEMU_SAVED_RESCUE,
		.generation = generation,
	};

	return call_once(FDEMU_CTL_SAVED, &saved);
}

int set_keeper_timeout(int ms)
{
	int fd = open("/sys/module/fdemu/parameters/keeper_timeout_ms", O_RDWR | O_CLOEXEC);
	char was[16] = "";
	int ret;

	if (fd < 0)
		return -errno;
	ret = pread(fd, was, sizeof(was) - 1, 0) < 0 || dprintf(fd, "%d", ms) < 0 ? -errno : 0;
	close(fd);
	return ret ?: atoi(was);
}

int claim_cable(struct drive *drive)
{
	return call_for_role(FDEMU_CTL_CLAIM, &(struct fdemu_target){ .drive = drive->number });
}

int format_begin(struct drive *drive, const char *format, uint8_t fill, unsigned int flags)
{
	struct fdemu_format_begin begin = { .drive = drive->number, .flags = flags };
	int ret = pattern_desc(format, &begin.medium, &drive->err);

	if (ret)
		return ret;
	memset(fdemu_desc_data(&begin.medium), fill, begin.medium.data_bytes);
	snprintf(begin.format, sizeof(begin.format), "%.*s", (int)strcspn(format, " "), format);
	ret = call_for_role(FDEMU_CTL_FORMAT_BEGIN, &begin);
	fdemu_desc_free(&begin.medium);
	return ret;
}

int format_tracks(int formatter, unsigned int tracks)
{
	struct fdemu_format_next next = { };
	int ret;

	do {
		ret = call(formatter, FDEMU_CTL_FORMAT_NEXT, &next);
	} while (!ret && next.remaining && --tracks);
	return ret ?: (int)next.remaining;
}
