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
	if (!err && copy_from_user(medium->data, u64_to_user_ptr(desc->data), desc->data_bytes))
		err = -EFAULT;

	kvfree(sectors);
out_tracks:
	kfree(tracks);
	return err;
}

/* Copy in a disk that suits this drive. The result is for vfree(). */
struct fdemu_medium *fdemu_media_load(struct fdemu_unit *unit,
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

	err = fill_medium(medium, unit->station.drive.model, desc, reason);
	if (!err) {
		spin_lock_irq(&unit->engine->lock);
		err = fdemu_station_check_medium(&unit->station, medium, reason);
		spin_unlock_irq(&unit->engine->lock);
	}
	if (err) {
		vfree(medium);
		return ERR_PTR(err);
	}
	return medium;
}

int fdemu_origin_load(struct fdemu_origin *origin, const struct fdemu_source *source, char *reason)
{
	char *path = NULL;

	if (!fdemu_is_string(source->container) || !fdemu_is_string(source->format))
		return fdemu_refuse(reason, -EINVAL, "a name has no end");
	if (source->path) {
		path = strndup_user(u64_to_user_ptr(source->path), PATH_MAX);
		if (IS_ERR(path))
			return PTR_ERR(path);
	}
	origin->source = *source;
	origin->path = path;
	return 0;
}

/*
 * The block layer must forget the old disk before the new one can be opened,
 * or it would shut down an early mount; but userspace must not hear of the
 * change until it can. So the uevent is held back for fdemu_media_announce().
 */
void fdemu_media_forget(struct fdemu_unit *unit, u32 new_bytes)
{
	struct address_space *mapping = fdemu_bdev_mapping(unit->disk->part0);
	struct device *dev = disk_to_dev(unit->disk);
	errseq_t seen = 0;

	lockdep_assert_held(&unit->change_lock);

	dev_set_uevent_suppress(dev, true);
	disk_force_media_change(unit->disk);
	dev_set_uevent_suppress(dev, false);
	set_capacity(unit->disk, DIV_ROUND_UP(new_bytes, SECTOR_SIZE));

	/* A writeback error that nobody collected would fail the next disk's first fsync. */
	if (new_bytes) {
		errseq_check_and_advance(&mapping->wb_err, &seen);
		filemap_check_errors(mapping);
	}
}

void fdemu_media_announce(struct fdemu_unit *unit)
{
	char *env[2] = { "DISK_MEDIA_CHANGE=1" };

	kobject_uevent_env(&disk_to_dev(unit->disk)->kobj, KOBJ_CHANGE, env);
}

/* Exchange the unit's disk and origin, either of which may be none, for these. */
static void exchange(struct fdemu_unit *unit, struct fdemu_medium **medium,
		     struct fdemu_origin *origin, u32 flags, struct fdemu_session *keeper)
{
	struct fdemu_engine *engine = unit->engine;

	fdemu_media_forget(unit, *medium ? (*medium)->desc.bytes : 0);

	mutex_lock(&unit->medium_lock);
	if (flags & FDEMU_INSERT_PROTECT)
		set_disk_ro(unit->disk, true);
	swap(unit->origin, *origin);
	unit->formats = 0;

	spin_lock_irq(&engine->lock);
	fdemu_station_set_medium(&unit->station, fdemu_engine_now(engine), *medium,
				 flags & FDEMU_INSERT_PROTECT);
	swap(unit->medium, *medium);
	unit->insert_flags = flags;
	unit->autoclear = false;
	/* Pages that were meant for the old disk stay in the cache until the last close. */
	unit->access = !unit->medium && unit->openers ? FDEMU_ACCESS_STALE : FDEMU_ACCESS_OPEN;
	fdemu_keeper_reset(unit, keeper);
	spin_unlock_irq(&engine->lock);

	fdemu_disk_update_ro(unit);
	mutex_unlock(&unit->medium_lock);

	fdemu_engine_kick(engine);
	fdemu_media_announce(unit);
}

static int may_insert(struct fdemu_unit *unit, char *reason)
{
	if (unit->access == FDEMU_ACCESS_REMOVED)
		return -ENODEV;
	if (unit->medium)
		return fdemu_refuse(reason, -EBUSY, "there is a disk in the drive: eject it first");
	if (unit->access == FDEMU_ACCESS_STALE)
		return fdemu_refuse(reason, -EBUSY,
				    "the drive is still open or mounted from before its last disk was taken out");
	return 0;
}

int fdemu_media_insert(struct fdemu_unit *unit, struct fdemu_session *keeper,
		       struct fdemu_insert *insert)
{
	struct fdemu_origin origin;
	struct fdemu_medium *medium;
	int err;

	if (insert->flags & ~INSERT_FLAGS)
		return -EINVAL;
	err = fdemu_origin_load(&origin, &insert->source, insert->reason);
	if (err)
		return err;
	medium = fdemu_media_load(unit, &insert->medium, insert->reason);
	if (IS_ERR(medium)) {
		err = PTR_ERR(medium);
		goto out_origin;
	}

	mutex_lock(&unit->change_lock);
	spin_lock_irq(&unit->engine->lock);
	err = may_insert(unit, insert->reason);
	spin_unlock_irq(&unit->engine->lock);
	if (!err)
		exchange(unit, &medium, &origin, insert->flags, keeper);
	mutex_unlock(&unit->change_lock);

	vfree(medium);
out_origin:
	kfree(origin.path);
	return err;
}

/* Stop all I/O, so that the save that follows is the last. */
static int begin_eject(struct fdemu_unit *unit, bool force, u32 own_openers, char *reason)
{
	s64 now = fdemu_engine_now(unit->engine);

	if (!unit->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (unit->access == FDEMU_ACCESS_FORMATTING)
		return fdemu_refuse(reason, -EBUSY, "the disk is being formatted");
	if (unit->openers > own_openers && !force)
		return fdemu_refuse(reason, -EBUSY, "the disk is in use: unmount or close it first");

	fdemu_station_let_go(&unit->station, now);
	if (fdemu_station_locked(&unit->station, now) && !force)
		return fdemu_refuse(reason, -EBUSY, "the door is locked");

	unit->access = FDEMU_ACCESS_EJECTING;
	fdemu_cable_abort(&unit->station, now, -ENOMEDIUM, "the disk was taken out");
	return 0;
}

static int eject(struct fdemu_unit *unit, u32 flags, u32 own_openers, char *reason)
{
	struct fdemu_engine *engine = unit->engine;
	struct fdemu_medium *medium = NULL;
	struct fdemu_origin origin = { };
	bool force = flags & FDEMU_EJECT_FORCE;
	int err;

	/* Whoever runs a batch has the device open, so only force has to wait for one. */
	if (force && mutex_lock_killable(&unit->batch_lock))
		return -EINTR;
	spin_lock_irq(&engine->lock);
	err = begin_eject(unit, force, own_openers, reason);
	spin_unlock_irq(&engine->lock);
	if (force)
		mutex_unlock(&unit->batch_lock);
	if (err)
		return err;
	fdemu_engine_kick(engine);

	err = fdemu_keeper_sync(unit, reason);
	if (err && !(flags & FDEMU_EJECT_DISCARD)) {
		spin_lock_irq(&engine->lock);
		unit->access = FDEMU_ACCESS_OPEN;
		spin_unlock_irq(&engine->lock);
		return err;
	}
	if (err)
		pr_warn("%s: ejected by force, though %s\n", fdemu_name(unit), reason);

	exchange(unit, &medium, &origin, 0, NULL);
	fdemu_keeper_fail_waiters(unit);
	vfree(medium);
	kfree(origin.path);
	return 0;
}

/*
 * @own_openers is how many of the drive's openers are the caller's. If unsaved
 * data is discarded, this succeeds with a reason.
 */
int fdemu_media_eject(struct fdemu_unit *unit, u32 flags, u32 own_openers, char *reason)
{
	int err;

	if (flags & ~(FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD))
		return -EINVAL;

	mutex_lock(&unit->change_lock);
	err = eject(unit, flags, own_openers, reason);
	mutex_unlock(&unit->change_lock);
	return err;
}

/* For autoclear, since release() holds open_mutex, and for a disk pulled by a fault. */
void fdemu_media_eject_work(struct work_struct *work)
{
	struct fdemu_unit *unit = container_of(work, struct fdemu_unit, eject_work);
	char reason[FDEMU_REASON_LEN];
	bool pulled, unused;

	mutex_lock(&unit->change_lock);
	spin_lock_irq(&unit->engine->lock);
	pulled = unit->station.drive.pulled;
	unit->station.drive.pulled = false;
	unused = unit->autoclear && !unit->openers;
	spin_unlock_irq(&unit->engine->lock);

	if ((pulled || unused) && eject(unit, pulled ? FDEMU_EJECT_FORCE : 0, 0, reason))
		pr_warn("%s: not ejected: %s\n", fdemu_name(unit), reason);
	mutex_unlock(&unit->change_lock);
}
