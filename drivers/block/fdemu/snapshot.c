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
static void copy_track(struct fdemu_unit *unit, const struct fdemu_track *track,
		       struct fdemu_sector_desc *descs, u8 *data)
{
	u32 i;

	for (i = 0; i < track->desc.nr_sectors; i++) {
		const struct fdemu_sector_desc *desc = &track->sectors[i].desc;

		spin_lock_irq(&unit->engine->lock);
		descs[track->sectors[i].slot] = *desc;
		memcpy(data + desc->offset, unit->medium->data + desc->offset, desc->size);
		spin_unlock_irq(&unit->engine->lock);
	}
}

static void fill_copy(struct fdemu_unit *unit, struct copy *copy)
{
	struct fdemu_sector_desc *descs = copy->sectors;
	u32 i;

	for (i = 0; i < unit->medium->desc.nr_tracks; i++) {
		const struct fdemu_track *track = &unit->medium->tracks[i];

		copy->tracks[i] = track->desc;
		copy_track(unit, track, descs, copy->data);
		descs += track->desc.nr_sectors;
		cond_resched();
	}
}

static int take_copy(struct fdemu_unit *unit, struct fdemu_snapshot *snapshot, struct copy *copy)
{
	struct fdemu_medium_desc given = snapshot->medium;
	struct fdemu_medium_desc *desc = &snapshot->medium;
	int err;

	if (!unit->medium)
		return -ENOMEDIUM;

	/* Taken first: the copy may hold later writes too, but never fewer. */
	spin_lock_irq(&unit->engine->lock);
	snapshot->generation = unit->medium->generation;
	spin_unlock_irq(&unit->engine->lock);
	snapshot->formats = unit->formats;

	*desc = unit->medium->desc;
	desc->tracks = given.tracks;
	desc->sectors = given.sectors;
	desc->data = given.data;
	if (given.nr_tracks < desc->nr_tracks || given.nr_sectors < desc->nr_sectors ||
	    given.data_bytes < desc->data_bytes)
		return -ERANGE;

	err = alloc_copy(copy, desc);
	if (!err)
		fill_copy(unit, copy);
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
int fdemu_snapshot(struct fdemu_unit *unit, struct fdemu_session *session,
		   struct fdemu_snapshot *snapshot)
{
	struct copy copy = { };
	int err = -ENOMEDIUM;

	if (snapshot->flags || snapshot->reserved ||
	    memchr_inv(snapshot->medium.reserved, 0, sizeof(snapshot->medium.reserved)))
		return -EINVAL;

	if (mutex_lock_killable(&unit->batch_lock))
		return -EINTR;
	mutex_lock(&unit->medium_lock);
	if (!session || !fdemu_keeper_outlived(unit, session))
		err = take_copy(unit, snapshot, &copy);
	mutex_unlock(&unit->medium_lock);
	mutex_unlock(&unit->batch_lock);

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
