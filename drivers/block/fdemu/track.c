// SPDX-License-Identifier: GPL-2.0
/*
 * A claimant's reads and writes of whole tracks.
 *
 * All I/O on the cable waits for the claim, so nothing here may wait for I/O, or
 * for a lock that is held during it. But for the same reason no page can be read
 * in meanwhile: once the page cache is empty, it cannot get the old track again.
 */
#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/vmalloc.h>

#include "fdemu.h"

static bool holds_cable(const struct fdemu_cable *cable, const struct fdemu_session *session)
{
	lockdep_assert_held(&cable->lock);

	return cable->claim.session == session;
}

static int refuse_stale(char *reason)
{
	return fdemu_refuse(reason, -ESTALE, "the claim on the cable has ended");
}

int fdemu_track_read(struct fdemu_session *session, struct fdemu_read_track *read)
{
	struct fdemu_unit *unit = NULL;
	struct fdemu_cable *cable;
	int err;

	if (session->role != FDEMU_ROLE_CLAIMANT || read->flags ||
	    memchr_inv(read->reserved, 0, sizeof(read->reserved)))
		return -EINVAL;
	cable = session->dev->cable;

	spin_lock_irq(&cable->lock);
	if (holds_cable(cable, session))
		err = fdemu_controller_read_track(&cable->controller, read, &unit);
	else
		err = refuse_stale(read->reason);
	read->drive = unit ? fdemu_device_of(unit)->number : FDEMU_ANY;
	if (unit && fdemu_unit_take_pulled(unit)) {
		fdemu_device_of(unit)->pulled = true;
		queue_work(fdemu_wq, &fdemu_device_of(unit)->eject_work);
	}
	spin_unlock_irq(&cable->lock);
	return err;
}

static int refuse_in_use(char *reason)
{
	return fdemu_refuse(reason, -EBUSY, "another program is reading or writing the disk");
}

static int may_write(struct fdemu_device *dev, struct fdemu_session *session,
		     const struct fdemu_medium *patch, char *reason)
{
	int err;

	if (!holds_cable(dev->cable, session))
		return refuse_stale(reason);
	if (dev->access == FDEMU_ACCESS_FORMATTING)
		return fdemu_refuse(reason, -EBUSY, "the disk is being formatted");
	err = fdemu_unit_check_track(&dev->unit, patch, reason);
	if (err)
		return err;
	if (bdev_read_only(dev->disk->part0))
		return fdemu_refuse(reason, -EROFS, "the device is read-only");
	if ((dev->insert_flags & FDEMU_INSERT_NO_MARKS) && fdemu_patch_has_marks(patch))
		return fdemu_refuse(reason, -EOPNOTSUPP,
				    "the image file cannot hold a deleted-data mark: convert it to IMD first");

	/* A file system has caches of its own, which could not be told. */
	if (READ_ONCE(dev->disk->part0->bd_holder))
		return fdemu_refuse(reason, -EBUSY, "the disk is mounted or held exclusively");
	return fdemu_unit_busy(&dev->unit) ? refuse_in_use(reason) : 0;
}

/* Pages that are dirty or under I/O stay. */
static int empty_cache(struct block_device *bdev, char *reason)
{
	struct address_space *mapping = fdemu_bdev_mapping(bdev);

	unmap_mapping_range(mapping, 0, 0, 0);
	invalidate_bdev(bdev);
	return READ_ONCE(mapping->nrpages) ? refuse_in_use(reason) : 0;
}

static int replace_track(struct fdemu_device *dev, struct fdemu_session *session,
			 struct fdemu_medium *patch, char *reason)
{
	struct fdemu_medium_desc desc;
	struct fdemu_medium *medium;
	int err;

	spin_lock_irq(&dev->cable->lock);
	err = may_write(dev, session, patch, reason);
	spin_unlock_irq(&dev->cable->lock);
	if (!err)
		err = fdemu_medium_spliced(dev->medium, patch, &desc, reason);
	if (!err)
		err = empty_cache(dev->disk->part0, reason);
	if (err)
		return err;

	medium = __vmalloc(fdemu_medium_size(&desc), GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!medium)
		return -ENOMEM;

	mutex_lock(&dev->medium_lock);
	fdemu_medium_splice(medium, &desc, dev->medium, patch);

	/* If the claim still holds, no job has run since the first look. */
	spin_lock_irq(&dev->cable->lock);
	err = may_write(dev, session, patch, reason);
	if (!err) {
		swap(dev->medium, medium);
		fdemu_unit_remake_medium(&dev->unit, dev->medium);
		fdemu_keeper_update_pin(dev);
		fdemu_keeper_notify(dev);
	}
	spin_unlock_irq(&dev->cable->lock);
	mutex_unlock(&dev->medium_lock);

	if (!err)
		set_capacity(dev->disk, DIV_ROUND_UP(desc.bytes, SECTOR_SIZE));
	vfree(medium);
	return err;
}

int fdemu_track_write(struct fdemu_device *dev, struct fdemu_session *session,
		      struct fdemu_write_track *write)
{
	struct fdemu_medium *patch;
	int err;

	if (session->role != FDEMU_ROLE_CLAIMANT || write->flags)
		return -EINVAL;
	if (session->dev->cable != dev->cable)
		return fdemu_refuse(write->reason, -EINVAL, "the drive is on another cable");
	patch = fdemu_medium_load(dev, &write->medium, write->reason);
	if (IS_ERR(patch))
		return PTR_ERR(patch);

	/* An eject holds this lock while it waits for a batch, and so for the claim. */
	if (mutex_trylock(&dev->change_lock)) {
		err = replace_track(dev, session, patch, write->reason);
		mutex_unlock(&dev->change_lock);
	} else {
		err = fdemu_refuse(write->reason, -EBUSY, "the disk is being changed");
	}
	vfree(patch);
	return err;
}
