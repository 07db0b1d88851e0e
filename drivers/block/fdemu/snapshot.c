// SPDX-License-Identifier: GPL-2.0
/* Copying a disk out to userspace while it is in use. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "fdemu.h"

/**
 * struct copy - a disk as userspace takes it, in one allocation
 * @sectors: its sectors; the start of the allocation
 * @tracks: its tracks
 * @data: its data
 *
 * The caller's memory can take any time to fault in, so it is filled from this
 * copy once the locks are dropped. Otherwise a reader could hold up the keeper.
 */
struct copy {
	struct fdemu_sector_desc *sectors;
	struct fdemu_track_desc *tracks;
	u8 *data;
};

static int alloc_copy(struct copy *copy, const struct fdemu_medium_desc *desc)
{
	copy->sectors = kvmalloc(desc->nr_sectors * sizeof(*copy->sectors) +
				 desc->nr_tracks * sizeof(*copy->tracks) + desc->data_bytes,
				 GFP_KERNEL);
	if (!copy->sectors)
		return -ENOMEM;
	copy->tracks = (void *)&copy->sectors[desc->nr_sectors];
	copy->data = (void *)&copy->tracks[desc->nr_tracks];
	return 0;
}

/* The controller writes a sector under the lock, so none is seen half done. */
static void fill_copy(struct fdemu_device *dev, struct copy *copy, u32 nr_tracks)
{
	struct fdemu_sector_desc *sectors = copy->sectors;
	u32 track, i;

	for (track = 0; track < nr_tracks; track++) {
		copy->tracks[track] = fdemu_medium_track_desc(dev->medium, track);
		for (i = 0; i < copy->tracks[track].nr_sectors; i++) {
			spin_lock_irq(&dev->cable->lock);
			fdemu_medium_copy_sector(dev->medium, track, i, sectors, copy->data);
			spin_unlock_irq(&dev->cable->lock);
		}
		sectors += i;
		cond_resched();
	}
}

static int take_copy(struct fdemu_device *dev, struct fdemu_snapshot *snapshot, struct copy *copy)
{
	struct fdemu_medium_desc given = snapshot->medium;
	struct fdemu_medium_desc *desc = &snapshot->medium;
	int err;

	if (!dev->medium)
		return -ENOMEDIUM;

	/* Taken first: the copy may hold later writes too, but never fewer. */
	spin_lock_irq(&dev->cable->lock);
	snapshot->generation = fdemu_medium_generation(dev->medium);
	spin_unlock_irq(&dev->cable->lock);
	snapshot->formats = dev->formats;

	*desc = *fdemu_medium_desc(dev->medium);
	desc->tracks = given.tracks;
	desc->sectors = given.sectors;
	desc->data = given.data;
	if (given.nr_tracks < desc->nr_tracks || given.nr_sectors < desc->nr_sectors ||
	    given.data_bytes < desc->data_bytes)
		return -ERANGE;

	err = alloc_copy(copy, desc);
	if (!err)
		fill_copy(dev, copy, desc->nr_tracks);
	return err;
}

static int hand_over(const struct copy *copy, const struct fdemu_medium_desc *to)
{
	if (copy_to_user(u64_to_user_ptr(to->tracks), copy->tracks,
			 to->nr_tracks * sizeof(*copy->tracks)) ||
	    copy_to_user(u64_to_user_ptr(to->sectors), copy->sectors,
			 to->nr_sectors * sizeof(*copy->sectors)) ||
	    copy_to_user(u64_to_user_ptr(to->data), copy->data, to->data_bytes))
		return -EFAULT;
	return 0;
}

/* @session is NULL for a caller that has the block device open. */
int fdemu_snapshot(struct fdemu_device *dev, struct fdemu_session *session,
		   struct fdemu_snapshot *snapshot)
{
	struct copy copy = { };
	int err = -ENOMEDIUM;

	if (snapshot->flags || snapshot->reserved ||
	    memchr_inv(snapshot->medium.reserved, 0, sizeof(snapshot->medium.reserved)))
		return -EINVAL;

	if (mutex_lock_killable(&dev->batch_lock))
		return -EINTR;
	mutex_lock(&dev->medium_lock);
	if (!session || !fdemu_keeper_outlived(dev, session))
		err = take_copy(dev, snapshot, &copy);
	mutex_unlock(&dev->medium_lock);
	mutex_unlock(&dev->batch_lock);

	if (!err)
		err = hand_over(&copy, &snapshot->medium);
	kvfree(copy.sectors);
	return err;
}

int fdemu_snapshot_ioctl(struct block_device *bdev, blk_mode_t mode, void __user *argp)
{
	struct fdemu_snapshot snapshot;
	int err;

	if (!(mode & BLK_OPEN_READ))
		return -EPERM;
	if (copy_from_user(&snapshot, argp, sizeof(snapshot)))
		return -EFAULT;

	sync_blockdev(bdev);
	err = fdemu_snapshot(bdev->bd_disk->private_data, NULL, &snapshot);
	return copy_to_user(argp, &snapshot, sizeof(snapshot)) ? -EFAULT : err;
}
