// SPDX-License-Identifier: GPL-2.0
/* Putting disks in and taking them out. */
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "fdemu.h"

#define INSERT_FLAGS	(FDEMU_INSERT_PROTECT | FDEMU_INSERT_SCRATCH | FDEMU_INSERT_NO_MARKS)

static int fill_medium(struct fdemu_medium *medium, const struct fdemu_model *model,
		       const struct fdemu_medium_desc *desc, char *reason)
{
	struct fdemu_sector_desc *sectors;
	struct fdemu_track_desc *tracks;
	int err;

	tracks = memdup_user(u64_to_user_ptr(desc->tracks), desc->nr_tracks * sizeof(*tracks));
	if (IS_ERR(tracks))
		return PTR_ERR(tracks);
	sectors = vmemdup_user(u64_to_user_ptr(desc->sectors), desc->nr_sectors * sizeof(*sectors));
	if (IS_ERR(sectors)) {
		err = PTR_ERR(sectors);
		goto out_tracks;
	}

	err = fdemu_medium_init(medium, desc, tracks, sectors, reason);
	if (!err)
		err = fdemu_model_suits(model, desc, tracks, reason);
	if (!err && copy_from_user(fdemu_medium_data(medium), u64_to_user_ptr(desc->data),
				   desc->data_bytes))
		err = -EFAULT;

	kvfree(sectors);
out_tracks:
	kfree(tracks);
	return err;
}

/* Copy in a disk that suits this drive. The result is for vfree(). */
struct fdemu_medium *fdemu_medium_load(struct fdemu_device *dev,
				       const struct fdemu_medium_desc *desc, char *reason)
{
	struct fdemu_medium *medium;
	int err;

	err = fdemu_medium_check(desc, reason);
	if (err)
		return ERR_PTR(err);

	/* kvzalloc() would round a disk up to a power of two. */
	medium = __vmalloc(fdemu_medium_size(desc), GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!medium)
		return ERR_PTR(-ENOMEM);

	err = fill_medium(medium, fdemu_unit_model(&dev->unit), desc, reason);
	if (!err) {
		spin_lock_irq(&dev->cable->lock);
		err = fdemu_unit_check_medium(&dev->unit, medium, reason);
		spin_unlock_irq(&dev->cable->lock);
	}
	if (err) {
		vfree(medium);
		return ERR_PTR(err);
	}
	return medium;
}

/* Check a source, and copy in its path. The result, which may be NULL, is for kfree(). */
char *fdemu_source_path(const struct fdemu_source *source, char *reason)
{
	if (!fdemu_is_string(source->container) || !fdemu_is_string(source->format))
		return ERR_PTR(fdemu_refuse(reason, -EINVAL, "a name has no end"));
	return source->path ? strndup_user(u64_to_user_ptr(source->path), PATH_MAX) : NULL;
}

/*
 * The block layer must forget the old disk before the new one can be opened,
 * or it would shut down an early mount; but userspace must not hear of the
 * change until it can. So the uevent is held back for fdemu_medium_announce().
 */
void fdemu_medium_forget(struct fdemu_device *dev, u32 new_bytes)
{
	struct address_space *mapping = fdemu_bdev_mapping(dev->disk->part0);
	struct device *ddev = disk_to_dev(dev->disk);
	errseq_t seen = 0;

	lockdep_assert_held(&dev->change_lock);

	dev_set_uevent_suppress(ddev, true);
	disk_force_media_change(dev->disk);
	dev_set_uevent_suppress(ddev, false);
	set_capacity(dev->disk, DIV_ROUND_UP(new_bytes, SECTOR_SIZE));

	/* A writeback error that nobody collected would fail the next disk's first fsync. */
	if (new_bytes) {
		errseq_check_and_advance(&mapping->wb_err, &seen);
		filemap_check_errors(mapping);
	}
}

void fdemu_medium_announce(struct fdemu_device *dev)
{
	char *env[2] = { "DISK_MEDIA_CHANGE=1" };

	kobject_uevent_env(&disk_to_dev(dev->disk)->kobj, KOBJ_CHANGE, env);
}

/* Exchange the device's disk and path for these. With no disk, @insert is NULL. */
static void exchange(struct fdemu_device *dev, struct fdemu_medium **medium,
		     char **path, const struct fdemu_insert *insert, struct fdemu_session *keeper)
{
	u32 flags = insert ? insert->flags : 0;
	struct fdemu_cable *cable = dev->cable;

	fdemu_medium_forget(dev, *medium ? fdemu_medium_desc(*medium)->bytes : 0);

	mutex_lock(&dev->medium_lock);
	if (flags & FDEMU_INSERT_PROTECT)
		set_disk_ro(dev->disk, true);
	swap(dev->path, *path);
	if (insert)
		dev->source = insert->source;
	else
		memset(&dev->source, 0, sizeof(dev->source));
	dev->formats = 0;

	spin_lock_irq(&cable->lock);
	fdemu_unit_set_medium(&dev->unit, fdemu_cable_now(cable), *medium,
			      flags & FDEMU_INSERT_PROTECT);
	swap(dev->medium, *medium);
	dev->insert_flags = flags;
	dev->autoclear = false;
	dev->autoclear_due = false;
	dev->pulled = false;
	/* Pages that were meant for the old disk stay in the cache until the last close. */
	dev->access = !dev->medium && dev->openers ? FDEMU_ACCESS_STALE : FDEMU_ACCESS_OPEN;
	fdemu_keeper_reset(dev, keeper);
	spin_unlock_irq(&cable->lock);

	fdemu_disk_update_ro(dev);
	mutex_unlock(&dev->medium_lock);

	fdemu_cable_kick(cable);
	fdemu_medium_announce(dev);
}

static int may_insert(struct fdemu_device *dev, char *reason)
{
	if (dev->access == FDEMU_ACCESS_REMOVED)
		return -ENODEV;
	if (dev->medium)
		return fdemu_refuse(reason, -EBUSY, "there is a disk in the drive: eject it first");
	if (dev->access == FDEMU_ACCESS_STALE)
		return fdemu_refuse(reason, -EBUSY,
				    "the drive is still open or mounted from before its last disk was taken out");
	return 0;
}

int fdemu_medium_insert(struct fdemu_device *dev, struct fdemu_session *keeper,
			struct fdemu_insert *insert)
{
	struct fdemu_medium *medium;
	char *path;
	int err;

	if (insert->flags & ~INSERT_FLAGS)
		return -EINVAL;
	path = fdemu_source_path(&insert->source, insert->reason);
	if (IS_ERR(path))
		return PTR_ERR(path);
	medium = fdemu_medium_load(dev, &insert->medium, insert->reason);
	if (IS_ERR(medium)) {
		err = PTR_ERR(medium);
		goto out_path;
	}

	err = mutex_lock_killable(&dev->change_lock);
	if (err)
		goto out_medium;
	spin_lock_irq(&dev->cable->lock);
	err = may_insert(dev, insert->reason);
	spin_unlock_irq(&dev->cable->lock);
	if (!err)
		exchange(dev, &medium, &path, insert, keeper);
	mutex_unlock(&dev->change_lock);

out_medium:
	vfree(medium);
out_path:
	kfree(path);
	return err;
}

/* Stop all I/O, so that the save that follows is the last. */
static int begin_eject(struct fdemu_device *dev, bool force, u32 own_openers, char *reason)
{
	s64 now = fdemu_cable_now(dev->cable);

	if (!dev->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (dev->access == FDEMU_ACCESS_FORMATTING)
		return fdemu_refuse(reason, -EBUSY, "the disk is being formatted");
	if (dev->openers > own_openers && !force)
		return fdemu_refuse(reason, -EBUSY, "the disk is in use: unmount or close it first");

	fdemu_unit_let_go(&dev->unit, now);
	if (fdemu_unit_locked(&dev->unit, now) && !force)
		return fdemu_refuse(reason, -EBUSY, "the door is locked");

	dev->access = FDEMU_ACCESS_EJECTING;
	fdemu_unit_abort(&dev->unit, now, -ENOMEDIUM, "the disk was taken out");
	return 0;
}

static int eject(struct fdemu_device *dev, u32 flags, u32 own_openers, char *reason)
{
	struct fdemu_cable *cable = dev->cable;
	struct fdemu_medium *medium = NULL;
	char *path = NULL;
	bool force = flags & FDEMU_EJECT_FORCE;
	int err;

	/* Whoever runs a batch has the device open, so only force has to wait for one. */
	if (force && mutex_lock_killable(&dev->batch_lock))
		return -EINTR;
	spin_lock_irq(&cable->lock);
	err = begin_eject(dev, force, own_openers, reason);
	spin_unlock_irq(&cable->lock);
	if (force)
		mutex_unlock(&dev->batch_lock);
	if (err)
		return err;
	fdemu_cable_kick(cable);

	err = fdemu_keeper_sync(dev, reason);
	if (err == -EINTR || (err && !(flags & FDEMU_EJECT_DISCARD))) {
		spin_lock_irq(&cable->lock);
		dev->access = FDEMU_ACCESS_OPEN;
		spin_unlock_irq(&cable->lock);
		return err;
	}
	if (err)
		pr_warn("%s: ejected by force, though %s\n", fdemu_name(dev), reason);

	exchange(dev, &medium, &path, NULL, NULL);
	fdemu_keeper_fail_waiters(dev);
	vfree(medium);
	kfree(path);
	return 0;
}

/*
 * @own_openers is how many of the drive's openers are the caller's. If unsaved
 * data is discarded, this succeeds with a reason.
 */
int fdemu_medium_eject(struct fdemu_device *dev, u32 flags, u32 own_openers, char *reason)
{
	int err;

	if (flags & ~(FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD))
		return -EINVAL;

	if (mutex_lock_killable(&dev->change_lock))
		return -EINTR;
	err = eject(dev, flags, own_openers, reason);
	mutex_unlock(&dev->change_lock);
	return err;
}

/* For autoclear, since release() holds open_mutex, and for a disk pulled by a fault. */
void fdemu_medium_eject_work(struct work_struct *work)
{
	struct fdemu_device *dev = container_of(work, struct fdemu_device, eject_work);
	char reason[FDEMU_REASON_LEN];
	bool pulled, unused;

	mutex_lock(&dev->change_lock);
	spin_lock_irq(&dev->cable->lock);
	pulled = dev->pulled;
	dev->pulled = false;
	unused = dev->autoclear && !dev->openers;
	spin_unlock_irq(&dev->cable->lock);

	if ((pulled || unused) && eject(dev, pulled ? FDEMU_EJECT_FORCE : 0, 0, reason))
		pr_warn("%s: not ejected: %s\n", fdemu_name(dev), reason);
	mutex_unlock(&dev->change_lock);
}
