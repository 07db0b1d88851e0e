// SPDX-License-Identifier: GPL-2.0
/* Copying a disk out to userspace while it is in use. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "fdemu.h"

/* The data has room for any track that a drive can read. */
struct bounce {
	struct fdemu_sector_desc descs[FDEMU_MAX_TRACK_SECTORS];
	u8 data[11 * 1024];
};

/*
 * Copy sectors from @first on, as many as lie together and fit, and return how
 * many. The controller writes a track under the lock, so none is seen half done.
 */
static int copy_sectors(struct fdemu_unit *unit, const struct fdemu_track *track, u32 first,
			struct bounce *bounce, u8 __user *data)
{
	const struct fdemu_sector *sectors = track->sectors;
	u32 start = sectors[first].desc.offset, end = start, i;

	spin_lock_irq(&unit->engine->lock);
	for (i = first; i < track->desc.nr_sectors && sectors[i].desc.offset == end; i++) {
		if (fdemu_sector_end(&sectors[i]) - start > sizeof(bounce->data))
			break;
		bounce->descs[sectors[i].slot] = sectors[i].desc;
		end = fdemu_sector_end(&sectors[i]);
	}
	memcpy(bounce->data, unit->medium->data + start, end - start);
	spin_unlock_irq(&unit->engine->lock);

	return copy_to_user(data + start, bounce->data, end - start) ? -EFAULT : i - first;
}

static int copy_track(struct fdemu_unit *unit, const struct fdemu_track *track,
		      struct bounce *bounce, struct fdemu_sector_desc __user *descs,
		      u8 __user *data)
{
	u32 count = track->desc.nr_sectors, done = 0;

	while (done < count) {
		int copied = copy_sectors(unit, track, done, bounce, data);

		if (copied < 0)
			return copied;
		done += copied;
	}
	return copy_to_user(descs, bounce->descs, count * sizeof(*descs)) ? -EFAULT : 0;
}

static int copy_tracks(struct fdemu_unit *unit, const struct fdemu_medium_desc *to)
{
	struct fdemu_sector_desc __user *sectors = u64_to_user_ptr(to->sectors);
	struct fdemu_track_desc __user *tracks = u64_to_user_ptr(to->tracks);
	struct bounce *bounce = kmalloc(sizeof(*bounce), GFP_KERNEL);
	int err = bounce ? 0 : -ENOMEM;
	u32 i;

	for (i = 0; !err && i < to->nr_tracks; i++) {
		const struct fdemu_track *track = &unit->medium->tracks[i];

		if (copy_to_user(&tracks[i], &track->desc, sizeof(track->desc)))
			err = -EFAULT;
		else
			err = copy_track(unit, track, bounce, sectors, u64_to_user_ptr(to->data));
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

int fdemu_snapshot(struct fdemu_unit *unit, struct fdemu_session *session,
		   struct fdemu_snapshot *snapshot)
{
	int err;

	if (snapshot->flags || snapshot->reserved ||
	    memchr_inv(snapshot->medium.reserved, 0, sizeof(snapshot->medium.reserved)))
		return -EINVAL;

	mutex_lock(&unit->medium_lock);
	err = fdemu_keeper_outlived(unit, session) ? -ENOMEDIUM : copy_medium(unit, snapshot);
	mutex_unlock(&unit->medium_lock);
	return err;
}
