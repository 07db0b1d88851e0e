// SPDX-License-Identifier: GPL-2.0
/*
 * A drive behind a store, through controller commands on its block device. File
 * systems address sectors and not blocks, and only a command sees a data mark.
 *
 * A read takes the drive's time and meets its faults, but the bytes stay those
 * of the copy. They then agree with the directory, whoever else writes the disk.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <unistd.h>

#include "drive/device.h"
#include "stores.h"

struct drive_backing {
	struct fdemu_backing backing;
	struct fdemu_device *device;
	int fd;
	unsigned int batch_flags;
	struct fdemu_snapshot snapshot;
	struct fdemu_command commands[FDEMU_MAX_BATCH];
	uint8_t sink[FDEMU_MAX_SECTOR_SIZE];
};

static struct drive_backing *drive_of(struct fdemu_store *store)
{
	return (struct drive_backing *)store->backing;
}

/* Run @op on up to a batch of sectors, as far as the first failure. A read has no data. */
static int run(struct drive_backing *drive, enum fdemu_op op, const struct fdemu_write *list,
	       unsigned int count, struct fdemu_error *err)
{
	struct fdemu_batch batch = {
		.commands = (uintptr_t)drive->commands, .count = count, .flags = drive->batch_flags,
	};
	int ret;

	for (unsigned int i = 0; i < count; i++)
		drive->commands[i] = (struct fdemu_command){
			.buffer = (uintptr_t)(list[i].data ?: drive->sink), .op = op,
			.length = list[i].sector->size, .cyl = list[i].sector->cyl,
			.side = list[i].sector->side, .number = list[i].sector->desc->id_number,
		};
	ret = fdemu_ioctl(drive->fd, FDEMU_IOC_BATCH, &batch, NULL, drive->device->path, err);
	if (ret && batch.done < count && drive->commands[batch.done].reason[0])
		fdemu_fail(err, ret, "%s: %s", drive->device->path,
			   drive->commands[batch.done].reason);

	for (unsigned int i = 0; op != FDEMU_OP_READ_ID && i < batch.done; i++)
		list[i].sector->fetched = true;
	return ret;
}

/* In the order in which they pass the head once the sector at @after has. */
static int compare_turns(const void *first, const void *second, void *after)
{
	const struct fdemu_store_sector *a = ((const struct fdemu_write *)first)->sector;
	const struct fdemu_store_sector *b = ((const struct fdemu_write *)second)->sector;
	uint16_t start = *(uint16_t *)after + 1;

	return (uint16_t)(a->desc->position - start) - (uint16_t)(b->desc->position - start);
}

/*
 * A file's next sector has often just passed, so take the whole track in one
 * turn. Sectors known to be bad are left until a file needs them.
 */
static void read_track(struct fdemu_store *store, struct fdemu_store_sector *wanted)
{
	const struct fdemu_store_track *track = fdemu_store_track(store, wanted->cyl, wanted->side);
	struct fdemu_store_sector *sector = &store->sectors[track->sectors - store->sectors];
	struct fdemu_write list[FDEMU_MAX_BATCH], first = { .sector = wanted };
	struct drive_backing *drive = drive_of(store);
	struct fdemu_error quiet = {};
	unsigned int count = 0;

	for (unsigned int i = 0; i < track->count && count < FDEMU_MAX_BATCH; i++, sector++)
		if (!sector->fetched && !sector->changed && !sector->desc->fault &&
		    fdemu_peek(sector, 0))
			list[count++] = (struct fdemu_write){ .sector = sector };
	if (count < 2 || run(drive, FDEMU_OP_READ_ID, &first, 1, &quiet))
		return;
	qsort_r(list, count, sizeof(*list), compare_turns, &drive->commands[0].sector.position);
	run(drive, FDEMU_OP_READ, list, count, &quiet);
}

static int drive_read(struct fdemu_store *store, struct fdemu_store_sector *sector,
		      struct fdemu_error *err)
{
	struct fdemu_write only = { .sector = sector };

	read_track(store, sector);
	return sector->fetched ? 0 : run(drive_of(store), FDEMU_OP_READ, &only, 1, err);
}

static int drive_write(struct fdemu_store *store, const struct fdemu_write *writes,
		       unsigned int count, struct fdemu_error *err)
{
	int ret = 0;

	for (unsigned int done = 0; done < count && !ret; done += FDEMU_MAX_BATCH)
		ret = run(drive_of(store), FDEMU_OP_WRITE, writes + done,
			  count - done < FDEMU_MAX_BATCH ? count - done : FDEMU_MAX_BATCH, err);
	return ret;
}

static int drive_sync(struct fdemu_store *store, struct fdemu_error *err)
{
	struct drive_backing *drive = drive_of(store);

	if (fsync(drive->fd))
		return fdemu_fail_errno(err,
					"%s has the data, but its image file was not saved (see 'fdemuctl status')",
					drive->device->path);
	return 0;
}

static void drive_close(struct fdemu_backing *backing)
{
	struct drive_backing *drive = (struct drive_backing *)backing;

	if (drive->fd >= 0)
		close(drive->fd);
	fdemu_snapshot_free(&drive->snapshot);
	fdemu_device_close(drive->device);
	free(drive);
}

static int open_drive(struct drive_backing *drive, const char *path, bool write, bool mounted,
		      struct fdemu_error *err)
{
	int mode = !write ? O_RDONLY : mounted ? O_RDWR : O_RDWR | O_EXCL, protected = 0;
	int ret = fdemu_device_open(path, &drive->device, err);

	if (ret)
		return ret;
	drive->fd = fdemu_device_open_block(drive->device, mode, err);
	if (drive->fd < 0)
		return drive->fd;
	if (write && !ioctl(drive->fd, BLKROGET, &protected) && protected)
		return fdemu_fail(err, -EROFS, "%s: the disk is write-protected", path);
	drive->batch_flags = write && mounted ? FDEMU_BATCH_MOUNTED : 0;
	return fdemu_device_snapshot_on(drive->device, drive->fd, &drive->snapshot, err);
}

int fdemu_store_open_drive(const char *path, bool write, bool mounted, struct fdemu_store **store,
			   struct fdemu_error *err)
{
	struct drive_backing *drive = calloc(1, sizeof(*drive));
	int ret;

	if (!drive)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	drive->backing = (struct fdemu_backing){
		.read = drive_read, .write = drive_write, .sync = drive_sync, .close = drive_close,
	};
	drive->fd = -1;
	ret = open_drive(drive, path, write, mounted, err) ?:
	      fdemu_store_open(&drive->snapshot.medium, store, err);
	if (ret)
		drive_close(&drive->backing);
	else
		(*store)->backing = &drive->backing;
	return ret;
}
