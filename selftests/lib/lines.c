// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "drive/device.h"
#include "lines.h"

/* One call, whose wait ends at the first change of any line. */
static int call(struct lines *lines, int64_t wait_ns, uint32_t flags)
{
	struct fdemu_lines arg = { .inputs = lines->inputs, .wait_ns = wait_ns, .flags = flags };

	if (ioctl(lines->fd, FDEMU_CTL_LINES, &arg))
		return -errno;
	lines->state = arg.lines;
	lines->time_ns = arg.time_ns;
	lines->violations |= arg.violations;
	lines->position = arg.position;
	return 0;
}

int lines_claim(struct lines *lines, struct drive *drive)
{
	struct fdemu_target target = { .drive = drive->number };
	int fd = fdemu_control_open(&drive->err), ret;

	if (fd < 0)
		return fd;
	ret = fdemu_ioctl(fd, FDEMU_CTL_CLAIM, &target, target.reason, drive->path, &drive->err);
	if (ret) {
		close(fd);
		return ret;
	}
	*lines = (struct lines){ .drive = drive, .fd = fd };
	return call(lines, 0, 0);
}

void lines_release(struct lines *lines)
{
	if (lines->drive)
		close(lines->fd);
	lines->drive = NULL;
}

int lines_set(struct lines *lines, uint64_t on, uint64_t off)
{
	uint64_t before = lines->inputs;
	int ret;

	lines->inputs = (before | on) & ~off;
	ret = call(lines, 0, 0);
	if (ret)
		lines->inputs = before;
	return ret;
}

int lines_pulse(struct lines *lines, uint64_t line, int64_t width_ns)
{
	return lines_set(lines, line, 0) ?: lines_wait(lines, width_ns) ?:
	       lines_set(lines, 0, line);
}

int lines_wait(struct lines *lines, int64_t ns)
{
	int64_t ret = lines_next_edge(lines, 0, ns);

	return ret == -ETIMEDOUT ? 0 : ret;
}

int lines_read(struct lines *lines)
{
	return call(lines, 0, FDEMU_LINES_READ);
}

int64_t lines_next_edge(struct lines *lines, uint64_t line, int64_t limit_ns)
{
	uint64_t before = lines->state & line;
	int64_t start = lines->time_ns;

	while (lines->time_ns < start + limit_ns) {
		int ret = call(lines, start + limit_ns - lines->time_ns, 0);

		if (ret)
			return ret;
		if ((lines->state & line) != before)
			return lines->time_ns - start;
	}
	return -ETIMEDOUT;
}

int64_t lines_next_pulse(struct lines *lines, uint64_t line, int64_t limit_ns)
{
	int64_t start = lines->time_ns, ret;

	do {
		ret = lines_next_edge(lines, line, start + limit_ns - lines->time_ns);
	} while (ret >= 0 && !(lines->state & line));
	return ret < 0 ? ret : lines->time_ns - start;
}

int lines_count_pulses(struct lines *lines, uint64_t line, int64_t ns)
{
	int64_t end = lines->time_ns + ns, ret;
	int count = 0;

	while ((ret = lines_next_pulse(lines, line, end - lines->time_ns)) >= 0)
		count++;
	return ret == -ETIMEDOUT ? count : ret;
}

int drive_rest(struct drive *drive, int64_t ns)
{
	struct lines lines = { };
	int ret = lines_claim(&lines, drive) ?: lines_wait(&lines, ns);

	lines_release(&lines);
	return ret;
}
