// SPDX-License-Identifier: GPL-2.0
/*
 * Sectors in a drive, through controller commands on its block device. Labels
 * address sectors and not blocks, and only a command sees a data mark.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include <fdemu/device.h>

#include "fs/store.h"

struct drive_store {
	struct fdemu_store store;
	struct fdemu_device *device;
	int fd;
};

static struct drive_store *drive_store_of(struct fdemu_store *store)
{
	return (struct drive_store *)store;
}

static int run(struct fdemu_store *store, struct fdemu_command *command, enum fdemu_op op,
	       struct fdemu_address at, const void *buffer, size_t size, struct fdemu_error *err)
{
	struct drive_store *ds = drive_store_of(store);

	*command = (struct fdemu_command){
		.buffer = (uintptr_t)buffer,
		.length = size,
		.op = op,
		.cyl = at.cyl,
		.side = at.side,
		.number = at.sector,
	};
	return fdemu_ioctl(ds->fd, FDEMU_IOC_COMMAND, command, command->reason,
			   fdemu_device_path(ds->device), err);
}

static int drive_highest(struct fdemu_store *store, unsigned int cyl, unsigned int side,
			 struct fdemu_error *err)
{
	struct fdemu_sector_desc ids[FDEMU_MAX_TRACK_SECTORS] = { };
	struct fdemu_command command;
	int highest = 0;
	int ret = run(store, &command, FDEMU_OP_SCAN, (struct fdemu_address){ cyl, side, 0 }, ids,
		      sizeof(ids), err);

	if (ret)
		return ret == -ENODATA ? 0 : ret;
	for (size_t i = 0; i < command.length / sizeof(*ids); i++)
		if (!(ids[i].flags & FDEMU_SECTOR_ID_CRC) && ids[i].id_number > highest)
			highest = ids[i].id_number;
	return highest;
}

static int drive_read(struct fdemu_store *store, struct fdemu_address at,
		      struct fdemu_store_sector *sector, struct fdemu_error *err)
{
	struct fdemu_command command;
	int ret = run(store, &command, FDEMU_OP_READ, at, sector->data, sizeof(sector->data), err);

	sector->desc = command.sector;
	return ret;
}

static int drive_write(struct fdemu_store *store, struct fdemu_address at, const uint8_t *data,
		       size_t size, struct fdemu_error *err)
{
	struct fdemu_command command;

	return run(store, &command, FDEMU_OP_WRITE, at, data, size, err);
}

static int drive_commit(struct fdemu_store *store, struct fdemu_error *err)
{
	struct drive_store *ds = drive_store_of(store);

	if (fsync(ds->fd))
		return fdemu_fail_errno(err,
					"%s has the data, but its image file was not saved (see 'fdemuctl status')",
					fdemu_device_path(ds->device));
	return 0;
}

static void drive_close(struct fdemu_store *store)
{
	struct drive_store *ds = drive_store_of(store);

	if (ds->fd >= 0)
		close(ds->fd);
	fdemu_device_close(ds->device);
	free(ds);
}

static const struct fdemu_store_ops drive_ops = {
	.highest	= drive_highest,
	.read		= drive_read,
	.write		= drive_write,
	.commit		= drive_commit,
	.close		= drive_close,
};

static int get_number(const struct drive_store *ds, const char *name, unsigned int *number,
		      struct fdemu_error *err)
{
	uint64_t value = 0;
	int ret = fdemu_device_get_u64(ds->device, name, &value, err);

	*number = value;
	return ret;
}

/* Counting the IDs on a track would take a seek, and be wrong if its last were missing. */
static int open_drive(struct drive_store *ds, const char *path, bool write,
		      struct fdemu_error *err)
{
	struct fdemu_geometry *geometry = &ds->store.geometry;
	int ret = fdemu_device_open(path, &ds->device, err);

	if (ret)
		return ret;
	ds->fd = fdemu_device_open_block(ds->device, write ? O_RDWR | O_EXCL : O_RDONLY, err);
	if (ds->fd < 0)
		return ds->fd;
	return get_number(ds, "medium/cylinders", &geometry->cylinders, err) ?:
	       get_number(ds, "medium/sides", &geometry->sides, err) ?:
	       get_number(ds, "medium/sectors", &geometry->sectors, err) ?:
	       get_number(ds, "medium/sector_bytes", &geometry->sector_bytes, err);
}

int fdemu_store_open_drive(const char *path, bool write, struct fdemu_store **store,
			   struct fdemu_error *err)
{
	struct drive_store *ds = malloc(sizeof(*ds));
	int ret;

	if (!ds)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	*ds = (struct drive_store){ .store.ops = &drive_ops, .fd = -1 };
	ret = open_drive(ds, path, write, err);
	if (ret)
		drive_close(&ds->store);
	else
		*store = &ds->store;
	return ret;
}
