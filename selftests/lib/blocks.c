// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "blocks.h"
#include "drive/device.h"
#include "roles.h"

bool is_filled(const void *data, size_t size, uint8_t fill)
{
	const uint8_t *bytes = data;

	return bytes[0] == fill && !memcmp(bytes, bytes + 1, size - 1);
}

static int contents(const uint8_t *data, unsigned int block)
{
	if (is_filled(data, BLOCK, data[0]))
		return data[0];
	return is_pattern(data, BLOCK, block * BLOCK) ? PATTERN : MIXED;
}

static int whole_block(ssize_t done)
{
	if (done < 0)
		return -errno;
	return done == BLOCK ? 0 : -EMSGSIZE;
}

int block_fill(struct drive *drive, unsigned int block, uint8_t fill)
{
	uint8_t data[BLOCK];

	return drive_write(drive, memset(data, fill, BLOCK), BLOCK, block * BLOCK);
}

int block_holds(struct drive *drive, unsigned int block)
{
	uint8_t data[BLOCK];

	return drive_read(drive, data, BLOCK, block * BLOCK) ?: contents(data, block);
}

int cached_fill(int fd, unsigned int block, uint8_t fill)
{
	uint8_t data[BLOCK];

	return whole_block(pwrite(fd, memset(data, fill, BLOCK), BLOCK, block * BLOCK));
}

int cached_holds(int fd, unsigned int block)
{
	uint8_t data[BLOCK];

	return whole_block(pread(fd, data, BLOCK, block * BLOCK)) ?: contents(data, block);
}

int medium_holds(struct drive *drive, unsigned int block)
{
	struct fdemu_snapshot snapshot;
	int ret = fdemu_device_snapshot(drive->device, &snapshot, &drive->err);

	if (ret)
		return ret;
	ret = contents((uint8_t *)fdemu_desc_data(&snapshot.medium) + block * BLOCK, block);
	fdemu_snapshot_free(&snapshot);
	return ret;
}

int sector_fault(struct drive *drive, unsigned int cyl, unsigned int side, unsigned int number,
		 enum fdemu_fault_kind kind, unsigned int count)
{
	struct fdemu_fault fault = {
		.drive = drive->number,
		.cyl = cyl,
		.side = side,
		.number = number,
		.kind = kind,
		.count = kind == FDEMU_FAULT_SOFT ? count : 0,
	};

	return fdemu_device_control(drive->device, FDEMU_CTL_SET_FAULT, &fault, fault.reason,
				    &drive->err);
}

int block_fault(struct drive *drive, unsigned int block, enum fdemu_fault_kind kind,
		unsigned int count)
{
	unsigned int track = block / SMALL_SECTORS;

	return sector_fault(drive, track / 2, track % 2, block % SMALL_SECTORS + 1, kind, count);
}

int block_command(struct drive *drive, enum fdemu_op op, unsigned int block, void *data)
{
	unsigned int track = block / SMALL_SECTORS;

	return drive_sector(drive, op, track / 2, track % 2, block % SMALL_SECTORS + 1, data,
			    BLOCK);
}

int open_block(struct drive *drive, int flags)
{
	return checked(open(drive->path, flags | O_CLOEXEC));
}

int64_t disk_value(struct drive *drive, const char *name, unsigned int field)
{
	int64_t value = -ENODATA;
	char path[96];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/block/fdemu%d/%s", drive->number, name);
	file = fopen(path, "re");
	if (!file)
		return -errno;
	for (unsigned int i = 0; i <= field; i++)
		if (fscanf(file, "%" SCNd64, &value) != 1)
			value = -ENODATA;
	fclose(file);
	return value;
}

bool drive_awaits(struct drive *drive, const char *name, int64_t value)
{
	int64_t deadline = now_ns() + 10 * SECOND;

	while (drive_get(drive, name) != value) {
		if (now_ns() > deadline)
			return false;
		sleep_ns(20 * MS);
	}
	return true;
}
