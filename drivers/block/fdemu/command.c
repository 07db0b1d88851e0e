// SPDX-License-Identifier: GPL-2.0
/* FDEMU_IOC_COMMAND: controller commands, kept coherent with the page cache. */
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "fdemu.h"

static_assert(FDEMU_MAX_TRACK_SECTORS * sizeof(struct fdemu_sector_desc) <= FDEMU_MAX_SECTOR_SIZE);

/*
 * Run a job that changes the disk behind the page cache. A mounted file system
 * has caches of its own that could not be told, so it must not be there.
 */
int fdemu_command_write(struct block_device *bdev, blk_mode_t mode, const struct fdemu_job *job)
{
	struct fdemu_unit *unit = bdev->bd_disk->private_data;
	struct address_space *mapping = fdemu_bdev_mapping(bdev);
	char *reason = job->command->reason;
	bool claim = !(mode & BLK_OPEN_EXCL);
	int err;

	if (!(mode & BLK_OPEN_WRITE))
		return fdemu_refuse(reason, -EPERM, "the device is not open for writing");
	if (bdev_read_only(bdev))
		return fdemu_refuse(reason, -EROFS, "the disk is write-protected");
	if (claim && bd_prepare_to_claim(bdev, reason, NULL))
		return fdemu_refuse(reason, -EBUSY, "the disk is mounted or held exclusively");

	/*
	 * A page that was read before the job and dirtied during it would undo
	 * it. Whoever dirtied the present ones hears of an error in writing them.
	 */
	inode_lock(mapping->host);
	filemap_invalidate_lock(mapping);
	sync_blockdev(bdev);
	invalidate_inode_pages2(mapping);
	err = fdemu_engine_execute(unit, job, reason);
	invalidate_inode_pages2(mapping);
	filemap_invalidate_unlock(mapping);
	inode_unlock(mapping->host);

	if (claim)
		bd_abort_claiming(bdev, reason);
	return err;
}

static int write_sector(struct block_device *bdev, blk_mode_t mode, struct fdemu_job *job)
{
	struct fdemu_unit *unit = bdev->bd_disk->private_data;
	struct fdemu_command *command = job->command;

	if ((command->flags & FDEMU_COMMAND_DELETED) &&
	    (READ_ONCE(unit->insert_flags) & FDEMU_INSERT_NO_MARKS))
		return fdemu_refuse(command->reason, -EOPNOTSUPP,
				    "the image file cannot hold a deleted-data mark: convert it to IMD first");
	if (copy_from_user(job->buffer, u64_to_user_ptr(command->buffer), command->length))
		return -EFAULT;
	return fdemu_command_write(bdev, mode, job);
}

static int query(struct block_device *bdev, struct fdemu_job *job)
{
	struct fdemu_command *command = job->command;
	int err;

	if (command->op == FDEMU_OP_READ || command->op == FDEMU_OP_SCAN)
		sync_blockdev(bdev);
	else
		command->length = 0;

	err = fdemu_engine_execute(bdev->bd_disk->private_data, job, command->reason);
	if (err && err != -ENODATA)
		command->length = 0;
	if (copy_to_user(u64_to_user_ptr(command->buffer), job->buffer, command->length))
		return -EFAULT;
	return err;
}

static int check_command(struct fdemu_command *command)
{
	u32 flags = command->op == FDEMU_OP_WRITE ? FDEMU_COMMAND_DELETED : 0;

	command->busy_ns = 0;
	command->encoding = 0;
	command->track_bytes = 0;
	memset(&command->sector, 0, sizeof(command->sector));
	memset(command->reason, 0, sizeof(command->reason));

	if (command->op >= FDEMU_NR_OPS || (command->flags & ~flags) || command->reserved ||
	    command->reserved2)
		return fdemu_refuse(command->reason, -EINVAL, "unknown command or flags");
	if (command->side > 1)
		return fdemu_refuse(command->reason, -EINVAL, "the sides are 0 and 1");
	if (command->op == FDEMU_OP_WRITE && command->length > FDEMU_MAX_SECTOR_SIZE)
		return fdemu_refuse(command->reason, -EMSGSIZE, "no sector holds %u bytes",
				    command->length);

	/* No answer is longer. */
	command->length = min_t(u32, command->length, FDEMU_MAX_SECTOR_SIZE);
	return 0;
}

static int run_command(struct block_device *bdev, blk_mode_t mode, struct fdemu_command *command)
{
	struct fdemu_job job = { .kind = FDEMU_JOB_COMMAND, .command = command };
	int err = check_command(command);

	if (err)
		return err;
	job.buffer = kzalloc(command->length, GFP_KERNEL);
	if (!job.buffer)
		return -ENOMEM;

	err = command->op == FDEMU_OP_WRITE ? write_sector(bdev, mode, &job) : query(bdev, &job);
	kfree(job.buffer);
	return err;
}

int fdemu_command_ioctl(struct block_device *bdev, blk_mode_t mode, void __user *argp)
{
	struct fdemu_command command;
	int err;

	if (copy_from_user(&command, argp, sizeof(command)))
		return -EFAULT;
	err = run_command(bdev, mode, &command);
	return copy_to_user(argp, &command, sizeof(command)) ? -EFAULT : err;
}
