// SPDX-License-Identifier: GPL-2.0
/* Copying a disk out to userspace while it is in use. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "fdemu.h"

/* Each sector is taken under the lock, so that none is torn by a write. */
static int copy_sector(struct fdemu_unit *unit, const struct fdemu_sector *sector,
		       struct fdemu_sector_desc __user *descs, u8 __user *data, void *bounce)
{
	struct fdemu_sector_desc desc;

	spin_lock_irq(&unit->engine->lock);
	desc = sector->desc;
	memcpy(bounce, unit->medium->data + desc.offset, desc.size);
	spin_unlock_irq(&unit->engine->lock);

	if (copy_to_user(&descs[sector->slot], &desc, sizeof(desc)) ||
	    copy_to_user(data + desc.offset, bounce, desc.size))
		return -EFAULT;
	return 0;
}

static int copy_tracks(struct fdemu_unit *unit, const struct fdemu_medium_desc *to)
{
	struct fdemu_sector_desc __user *sectors = u64_to_user_ptr(to->sectors);
	struct fdemu_track_desc __user *tracks = u64_to_user_ptr(to->tracks);
	void *bounce = kmalloc(FDEMU_MAX_SECTOR_SIZE, GFP_KERNEL);
	int err = bounce ? 0 : -ENOMEM;
	u32 i, j;

	for (i = 0; !err && i < to->nr_tracks; i++) {
		const struct fdemu_track *track = &unit->medium->tracks[i];

		if (copy_to_user(&tracks[i], &track->desc, sizeof(track->desc)))
			err = -EFAULT;
		for (j = 0; !err && j < track->desc.nr_sectors; j++)
			err = copy_sector(unit, &track->sectors[j], sectors,
					  u64_to_user_ptr(to->data), bounce);
		sectors += track->desc.nr_sectors;
		cond_resched();
	}
	kfree(bounce);
	return err;
}

static int copy_medium(struct fdemu_unit *unit, struct fdemu_snapshot *snapshot)
{
	struct fdemu_medium_desc given = snapshot->medium;
	struct fdemu_medium_desc *desc = &snapshot->medium;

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
	return copy_tracks(unit, desc);
}

int fdemu_snapshot(struct fdemu_unit *unit, struct fdemu_snapshot *snapshot)
{
	int err;

	if (snapshot->flags || snapshot->reserved ||
	    memchr_inv(snapshot->medium.reserved, 0, sizeof(snapshot->medium.reserved)))
		return -EINVAL;

	mutex_lock(&unit->medium_lock);
	err = copy_medium(unit, snapshot);
	mutex_unlock(&unit->medium_lock);
	return err;
}
