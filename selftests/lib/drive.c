// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "disk/formats/formats.h"
#include "drive.h"
#include "drive/device.h"

#define PAGE_BYTES	4096

const char *drives_unavailable(void)
{
	if (geteuid())
		return "needs root";
	return access("/dev/fdemu-control", F_OK) ? "needs the fdemu module" : NULL;
}

bool exact_clock(void)
{
	const char *value = getenv("FDEMU_ICOUNT");

	return value && !strcmp(value, "1");
}

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

void sleep_ns(int64_t ns)
{
	struct timespec left = { .tv_sec = ns / SECOND, .tv_nsec = ns % SECOND };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

int drive_add(struct drive *drive, const char *model, const struct drive *cable)
{
	int ret;

	*drive = (struct drive){ .fd = -1 };
	ret = fdemu_device_add(model, cable ? cable->device : NULL, &drive->device, &drive->err);
	if (ret)
		return ret;
	drive->number = fdemu_device_number(drive->device);
	drive->path = fdemu_device_path(drive->device);
	return 0;
}

int drive_remove(struct drive *drive)
{
	int ret;

	if (!drive->device)
		return 0;
	drive_eject(drive, FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD);
	ret = fdemu_device_remove(drive->device, &drive->err);
	fdemu_device_close(drive->device);
	drive->device = NULL;
	return ret;
}

/* Each word is its own number, scrambled by an odd multiplier. */
static uint32_t pattern_word(size_t index)
{
	return (index + 1) * 0x9e3779b1;
}

uint8_t pattern_byte(size_t offset)
{
	return pattern_word(offset / 4) >> (offset % 4 * 8);
}

bool is_pattern(const void *data, size_t size, size_t offset)
{
	const uint8_t *bytes = data;
	size_t i;

	for (i = 0; i < size; i++)
		if (bytes[i] != pattern_byte(offset + i))
			return false;
	return true;
}

static int parse_format(const char *text, struct fdemu_format *format, struct fdemu_error *err)
{
	struct fdemu_format_options options = { };
	char *rest = strdupa(text), *word;

	while ((word = strsep(&rest, " "))) {
		char *value = word, *name = strsep(&value, "=");
		int ret = fdemu_format_option(&options, value ? name : "format", value ?: name,
					      err);

		if (ret)
			return ret;
	}
	return fdemu_format_resolve(&options, format, err);
}

int pattern_desc(const char *text, struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	struct fdemu_format format;
	uint8_t *data;
	size_t i, size;
	int ret;

	ret = parse_format(text, &format, err);
	if (ret)
		return ret;
	format.labelled = false;
	ret = fdemu_format_desc(&format, desc, err);
	if (ret)
		return ret;

	data = fdemu_desc_data(desc);
	for (i = 0, size = desc->data_bytes; i < size; i++)
		data[i] = pattern_byte(i);
	return 0;
}

int drive_insert_desc(struct drive *drive, const struct fdemu_medium_desc *desc, unsigned int flags)
{
	struct fdemu_insert insert = {
		.drive = drive->number,
		.flags = flags | FDEMU_INSERT_SCRATCH,
		.medium = *desc,
	};
	int ret;

	drive_close(drive);
	ret = fdemu_device_control(drive->device, FDEMU_CTL_INSERT, &insert, insert.reason,
				   &drive->err);
	if (!ret)
		drive->bytes = desc->bytes;
	return ret;
}

int drive_insert(struct drive *drive, const char *format, unsigned int flags)
{
	struct fdemu_medium_desc desc;
	int ret;

	ret = pattern_desc(format, &desc, &drive->err);
	if (ret)
		return ret;
	ret = drive_insert_desc(drive, &desc, flags);
	fdemu_desc_free(&desc);
	return ret;
}

int drive_eject(struct drive *drive, unsigned int flags)
{
	struct fdemu_target target = { .drive = drive->number, .flags = flags };

	drive_close(drive);
	return fdemu_device_control(drive->device, FDEMU_CTL_EJECT, &target, target.reason,
				    &drive->err);
}

int64_t drive_get(struct drive *drive, const char *name)
{
	uint64_t value;
	int ret = fdemu_device_get_u64(drive->device, name, &value, &drive->err);

	return ret ? ret : (int64_t)value;
}

const char *drive_text(struct drive *drive, const char *name)
{
	if (fdemu_device_get(drive->device, name, drive->text, sizeof(drive->text), &drive->err))
		return "(unreadable)";
	return drive->text;
}

int drive_set_text(struct drive *drive, const char *name, const char *text)
{
	return fdemu_device_set(drive->device, name, text, &drive->err);
}

int drive_set(struct drive *drive, const char *name, uint64_t value)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRIu64, value);
	return drive_set_text(drive, name, text);
}

static int set_straps(struct drive *drive, const char *settings, unsigned int flags)
{
	struct fdemu_straps straps = { .flags = flags };
	char *rest = strdupa(settings), *word;

	while ((word = strsep(&rest, " "))) {
		int ret = *word ? fdemu_straps_parse(&straps, word, &drive->err) : 0;

		if (ret)
			return ret;
	}
	return fdemu_device_set_straps(drive->device, &straps, &drive->err);
}

int drive_strap(struct drive *drive, const char *settings)
{
	return set_straps(drive, settings, 0);
}

int drive_restrap(struct drive *drive, const char *settings)
{
	return set_straps(drive, settings, FDEMU_STRAPS_FACTORY);
}

/* A counter that cannot be read must not pass for one that did not move. */
static int64_t counter(struct drive *drive, const char *name)
{
	int64_t value = drive_get(drive, name);

	if (value < 0) {
		fprintf(stderr, "# %s\n", drive->err.message);
		abort();
	}
	return value;
}

#define STAT(name)	{ "stats/" #name, offsetof(struct stats, name) }

static const struct {
	const char *name;
	size_t offset;
} stat_files[] = {
	STAT(busy_ns), STAT(spinup_ns), STAT(seek_ns), STAT(settle_ns), STAT(head_load_ns),
	STAT(rotation_ns), STAT(transfer_ns), STAT(sectors_read), STAT(sectors_written),
	STAT(lost_revolutions), STAT(seeks), STAT(steps), STAT(lost_steps), STAT(recalibrations),
	STAT(retries), STAT(soft_errors), STAT(hard_errors), STAT(seek_errors), STAT(violations),
	STAT(head_loads), STAT(motor_starts), STAT(insertions), STAT(timer_wakeups),
	{ }
};

static int64_t *field(struct stats *stats, size_t i)
{
	return (int64_t *)((char *)stats + stat_files[i].offset);
}

struct stats drive_stats(struct drive *drive)
{
	return drive_lap(drive, &(struct stats){ });
}

struct stats drive_lap(struct drive *drive, struct stats *mark)
{
	struct stats lap = { };

	for (size_t i = 0; stat_files[i].name; i++) {
		*field(&lap, i) = counter(drive, stat_files[i].name) - *field(mark, i);
		*field(mark, i) += *field(&lap, i);
	}
	return lap;
}

int drive_fd(struct drive *drive)
{
	const int flags = O_DIRECT | O_NONBLOCK | O_CLOEXEC;

	if (drive->fd >= 0)
		return drive->fd;

	drive->fd = open(drive->path, O_RDWR | flags);
	if (drive->fd < 0 && errno == EROFS)
		drive->fd = open(drive->path, O_RDONLY | flags);
	if (drive->fd < 0)
		return fdemu_fail_errno(&drive->err, "%s", drive->path);

	/* O_NONBLOCK was for the open alone. */
	fcntl(drive->fd, F_SETFL, O_DIRECT);
	return drive->fd;
}

void drive_close(struct drive *drive)
{
	if (drive->device && drive->fd >= 0)
		close(drive->fd);
	drive->fd = -1;
}

static int transfer(struct drive *drive, bool write, void *data, size_t size, size_t offset)
{
	int ret = drive_fd(drive);
	void *buffer = data;
	ssize_t done;

	if (ret < 0)
		return ret;
	if ((uintptr_t)data % PAGE_BYTES && posix_memalign(&buffer, PAGE_BYTES, size))
		return -ENOMEM;

	if (write && buffer != data)
		memcpy(buffer, data, size);
	done = write ? pwrite(ret, buffer, size, offset) : pread(ret, buffer, size, offset);
	if (done < 0)
		ret = fdemu_fail_errno(&drive->err, "%s at %zu", drive->path, offset);
	else
		ret = (size_t)done == size ? 0 : -EMSGSIZE;

	if (buffer == data)
		return ret;
	if (!write && done > 0)
		memcpy(data, buffer, done);
	free(buffer);
	return ret;
}

int drive_read(struct drive *drive, void *data, size_t size, size_t offset)
{
	return transfer(drive, false, data, size, offset);
}

int drive_write(struct drive *drive, const void *data, size_t size, size_t offset)
{
	return transfer(drive, true, (void *)data, size, offset);
}

int drive_verify(struct drive *drive, size_t size, size_t offset)
{
	uint8_t *data;
	size_t i;
	int ret;

	if (posix_memalign((void **)&data, PAGE_BYTES, size))
		return -ENOMEM;
	ret = drive_read(drive, data, size, offset);
	for (i = 0; !ret && i < size; i++)
		if (data[i] != (offset + i < drive->bytes ? pattern_byte(offset + i) : 0))
			ret = fdemu_fail(&drive->err, -EILSEQ, "wrong data at %zu", offset + i);
	free(data);
	return ret;
}

int drive_command(struct drive *drive, struct fdemu_command *command)
{
	int fd = drive_fd(drive);

	if (fd < 0)
		return fd;
	return fdemu_ioctl(fd, FDEMU_IOC_COMMAND, command, command->reason, drive->path,
			   &drive->err);
}

int drive_seek(struct drive *drive, unsigned int cyl)
{
	struct fdemu_command command = { .op = FDEMU_OP_SEEK, .cyl = cyl };

	return drive_command(drive, &command);
}

int drive_sector(struct drive *drive, enum fdemu_op op, unsigned int cyl, unsigned int side,
		 unsigned int number, void *data, size_t size)
{
	struct fdemu_command command = {
		.buffer = (uintptr_t)data,
		.length = size,
		.op = op,
		.cyl = cyl,
		.side = side,
		.number = number,
	};

	return drive_command(drive, &command);
}
