// SPDX-License-Identifier: GPL-2.0
/* Controller commands, singly or in a batch, kept coherent with the page cache. */
#include <linux/capability.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "fdemu.h"

static_assert(FDEMU_MAX_TRACK_SECTORS * sizeof(struct fdemu_sector_desc) <= FDEMU_MAX_SECTOR_SIZE);

/**
 * struct step - a command, with its data in the kernel's memory
 * @command: the argument and the results
 * @data: what it writes or has read
 *
 * The caller's memory may be a mapping of this very device, so it is touched
 * only before the locks are taken and after they are dropped.
 */
struct step {
	struct fdemu_command command;
	void *data;
};

/**
 * struct call - one ioctl in progress
 * @bdev: the device
 * @mode: how the caller opened it
 * @whole: nothing may see its writes half done
 * @mounted: write though somebody holds the device exclusively
 * @steps: its commands
 * @count: how many of them are to be run
 * @done: how many have succeeded
 */
struct call {
	struct block_device *bdev;
	blk_mode_t mode;
	bool whole;
	bool mounted;
	struct step *steps;
	u32 count;
	u32 done;
};

static bool must_claim(const struct call *call)
{
	return !(call->mode & BLK_OPEN_EXCL) && !call->mounted;
}

/*
 * Get ready to change the disk behind the page cache. A mounted file system
 * has caches of its own that could not be told, so it must not be there.
 */
static int begin_writes(struct call *call, char *reason)
{
	struct address_space *mapping = fdemu_bdev_mapping(call->bdev);

	if (!(call->mode & BLK_OPEN_WRITE))
		return fdemu_refuse(reason, -EPERM, "the device is not open for writing");
	if (bdev_read_only(call->bdev))
		return fdemu_refuse(reason, -EROFS, "the disk is write-protected");
	if (must_claim(call) && bd_prepare_to_claim(call->bdev, call, NULL))
		return fdemu_refuse(reason, -EBUSY, "the disk is mounted or held exclusively");

	/*
	 * A page that was read before the job and dirtied during it would undo
	 * it. Whoever dirtied the present ones hears of an error in writing them.
	 */
	inode_lock(mapping->host);
	filemap_invalidate_lock(mapping);
	sync_blockdev(call->bdev);
	invalidate_inode_pages2(mapping);
	return 0;
}

static void end_writes(struct call *call)
{
	struct address_space *mapping = fdemu_bdev_mapping(call->bdev);

	invalidate_inode_pages2(mapping);
	filemap_invalidate_unlock(mapping);
	inode_unlock(mapping->host);
	if (must_claim(call))
		bd_abort_claiming(call->bdev, call);
}

/* Run a job that changes the disk. */
int fdemu_command_write(struct block_device *bdev, blk_mode_t mode, const struct fdemu_job *job)
{
	struct call call = { .bdev = bdev, .mode = mode };
	char *reason = job->command->reason;
	int err = begin_writes(&call, reason);

	if (err)
		return err;
	err = fdemu_cable_execute(bdev->bd_disk->private_data, job, 0, reason);
	end_writes(&call);
	return err;
}

static int check_command(const struct call *call, struct fdemu_command *command)
{
	struct fdemu_device *dev = call->bdev->bd_disk->private_data;
	u32 flags = command->op == FDEMU_OP_WRITE ? FDEMU_COMMAND_DELETED : 0;

	if (command->op >= FDEMU_NR_OPS || (command->flags & ~flags) || command->reserved ||
	    command->reserved2)
		return fdemu_refuse(command->reason, -EINVAL, "unknown command or flags");
	if (command->side > 1)
		return fdemu_refuse(command->reason, -EINVAL, "the sides are 0 and 1");
	if (command->op == FDEMU_OP_READ && !(call->mode & BLK_OPEN_READ))
		return fdemu_refuse(command->reason, -EPERM, "the device is not open for reading");
	if (command->op == FDEMU_OP_WRITE && command->length > FDEMU_MAX_SECTOR_SIZE)
		return fdemu_refuse(command->reason, -EMSGSIZE, "no sector holds %u bytes",
				    command->length);
	if ((command->flags & FDEMU_COMMAND_DELETED) &&
	    (READ_ONCE(dev->insert_flags) & FDEMU_INSERT_NO_MARKS))
		return fdemu_refuse(command->reason, -EOPNOTSUPP,
				    "the image file cannot hold a deleted-data mark: convert it to IMD first");
	return 0;
}

static bool delivers_data(const struct fdemu_command *command)
{
	return command->op == FDEMU_OP_READ || command->op == FDEMU_OP_SCAN;
}

/* Clear a command's results, check it, and fetch what it writes. */
static int prepare_step(const struct call *call, struct step *step)
{
	struct fdemu_command *command = &step->command;
	bool write = command->op == FDEMU_OP_WRITE;
	int err;

	command->busy_ns = 0;
	command->encoding = 0;
	command->track_bytes = 0;
	memset(&command->sector, 0, sizeof(command->sector));
	memset(command->reason, 0, sizeof(command->reason));

	err = check_command(call, command);
	if (err)
		return err;

	/* No answer is longer. */
	command->length = min_t(u32, command->length, FDEMU_MAX_SECTOR_SIZE);
	if (!write && !delivers_data(command))
		command->length = 0;

	step->data = kzalloc(command->length, GFP_KERNEL);
	if (!step->data)
		return -ENOMEM;
	if (write && copy_from_user(step->data, u64_to_user_ptr(command->buffer), command->length))
		return -EFAULT;
	return 0;
}

/* Run the steps from the first that is not done up to @end. */
static int run_steps(struct call *call, u32 end, unsigned int how)
{
	for (; call->done < end; call->done++) {
		struct step *step = &call->steps[call->done];
		struct fdemu_command *command = &step->command;
		struct fdemu_job job = {
			.kind = FDEMU_JOB_COMMAND,
			.command = command,
			.buffer = step->data,
		};
		int err = fdemu_cable_execute(call->bdev->bd_disk->private_data, &job, how,
					      command->reason);

		if (err && err != -ENODATA && delivers_data(command))
			command->length = 0;
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

static int run_whole(struct call *call)
{
	struct fdemu_device *dev = call->bdev->bd_disk->private_data;
	int err;

	if (mutex_lock_killable(&dev->batch_lock))
		return -EINTR;
	fdemu_keeper_hold_up(dev, true);
	err = run_steps(call, call->count, FDEMU_EXECUTE_INSIST);
	fdemu_keeper_hold_up(dev, false);
	mutex_unlock(&dev->batch_lock);
	return err;
}

static int run_call(struct call *call)
{
	bool reads = false;
	u32 first_write;
	int err;

	for (first_write = 0; first_write < call->count; first_write++) {
		if (call->steps[first_write].command.op == FDEMU_OP_WRITE)
			break;
		reads |= delivers_data(&call->steps[first_write].command);
	}

	if (reads)
		sync_blockdev(call->bdev);
	err = run_steps(call, first_write, 0);
	if (err || call->done == call->count)
		return err;

	err = begin_writes(call, call->steps[first_write].command.reason);
	if (err)
		return err;
	err = call->whole ? run_whole(call) : run_steps(call, call->count, 0);
	end_writes(call);
	return err;
}

static int copy_step_out(const struct step *step, struct fdemu_command __user *to, bool ran)
{
	const struct fdemu_command *command = &step->command;

	if (copy_to_user(to, command, sizeof(*command)))
		return -EFAULT;
	if (ran && delivers_data(command) &&
	    copy_to_user(u64_to_user_ptr(command->buffer), step->data, command->length))
		return -EFAULT;
	return 0;
}

/* A command that is malformed fails in its place, after those before it have run. */
static int run_commands(struct call *call, struct fdemu_command __user *commands, u32 count)
{
	int malformed = 0, err;
	u32 i;

	call->steps = kvcalloc(count, sizeof(*call->steps), GFP_KERNEL);
	if (!call->steps)
		return -ENOMEM;

	for (i = 0; i < count; i++) {
		err = -EFAULT;
		if (copy_from_user(&call->steps[i].command, &commands[i], sizeof(*commands)))
			goto out;
	}
	while (call->count < count && !malformed) {
		malformed = prepare_step(call, &call->steps[call->count]);
		call->count += !malformed;
	}

	err = run_call(call) ?: malformed;
	for (i = 0; i < count && i <= call->done; i++)
		err = copy_step_out(&call->steps[i], &commands[i], i < call->count) ?: err;
out:
	for (i = 0; i < count; i++)
		kfree(call->steps[i].data);
	kvfree(call->steps);
	return err;
}

int fdemu_command_ioctl(struct block_device *bdev, blk_mode_t mode, void __user *argp)
{
	struct call call = { .bdev = bdev, .mode = mode };

	return run_commands(&call, argp, 1);
}

int fdemu_batch_ioctl(struct block_device *bdev, blk_mode_t mode, struct fdemu_batch __user *argp)
{
	struct call call = { .bdev = bdev, .mode = mode, .whole = true };
	struct fdemu_batch batch;
	int err;

	if (copy_from_user(&batch, argp, sizeof(batch)))
		return -EFAULT;
	call.mounted = batch.flags & FDEMU_BATCH_MOUNTED;

	if ((batch.flags & ~FDEMU_BATCH_MOUNTED) || batch.reserved || batch.count > FDEMU_MAX_BATCH)
		err = -EINVAL;
	else if (call.mounted && !capable(CAP_SYS_ADMIN))
		err = -EPERM;
	else
		err = run_commands(&call, u64_to_user_ptr(batch.commands), batch.count);
	return put_user(call.done, &argp->done) ?: err;
}
