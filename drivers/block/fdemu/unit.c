// SPDX-License-Identifier: GPL-2.0
/* Adding, finding, strapping and removing drives. */
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <linux/xarray.h>

#include "fdemu.h"

static DEFINE_MUTEX(fdemu_units_lock);
static DEFINE_XARRAY_ALLOC(fdemu_units);

/* Takes no mutex, so that no keeper has to wait for another drive's removal. */
struct fdemu_unit *fdemu_unit_get(int number)
{
	struct fdemu_unit *unit;

	if (number < 0)
		return NULL;

	xa_lock(&fdemu_units);
	unit = xa_load(&fdemu_units, number);
	if (unit)
		kref_get(&unit->ref);
	xa_unlock(&fdemu_units);
	return unit;
}

static void free_unit(struct kref *ref)
{
	struct fdemu_unit *unit = container_of(ref, struct fdemu_unit, ref);

	cancel_delayed_work_sync(&unit->keeper.timeout);
	if (unit->disk)
		put_disk(unit->disk);
	if (unit->engine)
		fdemu_engine_put(unit->engine);
	vfree(unit->medium);
	kfree(unit->origin.path);
	kfree(unit);
}

void fdemu_unit_put(struct fdemu_unit *unit)
{
	kref_put(&unit->ref, free_unit);
}

static struct fdemu_unit *alloc_unit(void)
{
	struct fdemu_unit *unit = kzalloc(sizeof(*unit), GFP_KERNEL);

	if (!unit)
		return NULL;
	kref_init(&unit->ref);
	mutex_init(&unit->change_lock);
	mutex_init(&unit->batch_lock);
	mutex_init(&unit->medium_lock);
	INIT_LIST_HEAD(&unit->plugged);
	INIT_WORK(&unit->eject_work, fdemu_media_eject_work);
	fdemu_keeper_init(&unit->keeper);
	return unit;
}

static int reserve_number(struct fdemu_unit *unit, struct fdemu_add *add)
{
	struct xa_limit limit = XA_LIMIT(0, FDEMU_MAX_DRIVES - 1);
	int err;

	if (add->drive != FDEMU_ANY)
		limit = XA_LIMIT(add->drive, add->drive);

	err = xa_alloc(&fdemu_units, &unit->number, NULL, limit, GFP_KERNEL);
	if (err != -EBUSY)
		return err;
	if (add->drive == FDEMU_ANY)
		return fdemu_refuse(add->reason, -ENOSPC, "there are %u drives already",
				    FDEMU_MAX_DRIVES);
	return fdemu_refuse(add->reason, -EEXIST, "fdemu%d exists already", add->drive);
}

static int plug_in(struct fdemu_unit *unit, const struct fdemu_model *model, struct fdemu_add *add)
{
	struct fdemu_engine *engine;
	char name[DISK_NAME_LEN];
	int err;

	lockdep_assert_held(&fdemu_units_lock);

	if (add->cable == FDEMU_ANY) {
		engine = fdemu_engine_create();
		if (!engine)
			return -ENOMEM;
	} else {
		struct fdemu_unit *neighbour = xa_load(&fdemu_units, add->cable);

		if (!neighbour)
			return fdemu_refuse(add->reason, -ENODEV, "there is no fdemu%d",
					    add->cable);
		engine = neighbour->engine;
		kref_get(&engine->ref);
	}
	unit->engine = engine;

	snprintf(name, sizeof(name), KBUILD_MODNAME "%u", unit->number);
	spin_lock_irq(&engine->lock);
	err = fdemu_station_attach(&unit->station, &engine->cable, model, name,
				   fdemu_engine_now(engine), add->reason);
	spin_unlock_irq(&engine->lock);
	return err;
}

static void unplug(struct fdemu_unit *unit)
{
	struct fdemu_engine *engine = unit->engine;

	spin_lock_irq(&engine->lock);
	fdemu_station_detach(&unit->station, fdemu_engine_now(engine));
	spin_unlock_irq(&engine->lock);
}

static int add_unit(struct fdemu_unit *unit, const struct fdemu_model *model, struct fdemu_add *add)
{
	int err;

	err = reserve_number(unit, add);
	if (err)
		return err;
	err = plug_in(unit, model, add);
	if (err)
		goto out_number;

	/* Nobody may open the drive while its creation can still be undone. */
	unit->access = FDEMU_ACCESS_REMOVED;
	err = fdemu_disk_add(unit);
	if (err)
		goto out_unplug;
	err = fdemu_sysfs_add(unit);
	if (err)
		goto out_disk;

	spin_lock_irq(&unit->engine->lock);
	unit->access = FDEMU_ACCESS_OPEN;
	spin_unlock_irq(&unit->engine->lock);

	/* The entry is reserved, so this allocates nothing. */
	xa_store(&fdemu_units, unit->number, unit, GFP_KERNEL);
	add->drive = unit->number;

	/* At add_disk()'s own uevent there was no fdemu/ folder to match on. */
	kobject_uevent(&disk_to_dev(unit->disk)->kobj, KOBJ_CHANGE);
	return 0;

out_disk:
	fdemu_disk_del(unit);
out_unplug:
	unplug(unit);
out_number:
	xa_erase(&fdemu_units, unit->number);
	return err;
}

int fdemu_unit_add(struct fdemu_add *add)
{
	const struct fdemu_model *model;
	struct fdemu_unit *unit;
	int err;

	if (add->flags || add->reserved || !fdemu_is_string(add->model))
		return -EINVAL;
	if (add->drive < FDEMU_ANY || add->drive >= FDEMU_MAX_DRIVES || add->cable < FDEMU_ANY)
		return fdemu_refuse(add->reason, -EINVAL, "drives are numbered from 0 to %u",
				    FDEMU_MAX_DRIVES - 1);
	model = fdemu_model_find(add->model);
	if (!model)
		return fdemu_refuse(add->reason, -EINVAL, "there is no model \"%*pE\"",
				    (int)strlen(add->model), add->model);

	unit = alloc_unit();
	if (!unit)
		return -ENOMEM;

	mutex_lock(&fdemu_units_lock);
	err = add_unit(unit, model, add);
	mutex_unlock(&fdemu_units_lock);
	if (err)
		fdemu_unit_put(unit);
	return err;
}

static void destroy_unit(struct fdemu_unit *unit)
{
	lockdep_assert_held(&fdemu_units_lock);

	xa_erase(&fdemu_units, unit->number);
	fdemu_sysfs_del(unit);
	fdemu_disk_del(unit);
	unplug(unit);
	fdemu_unit_put(unit);
}

static int mark_removed(struct fdemu_unit *unit, char *reason)
{
	struct fdemu_station *station = &unit->station;

	if (unit->access == FDEMU_ACCESS_REMOVED)
		return -ENODEV;
	if (unit->openers)
		return fdemu_refuse(reason, -EBUSY, "the drive is in use");
	if (unit->medium)
		return fdemu_refuse(reason, -EBUSY, "there is a disk in the drive: eject it first");
	if (fdemu_station_busy(station) || station->cable->claimant == station)
		return fdemu_refuse(reason, -EBUSY, "a program has taken over the drive's lines");
	unit->access = FDEMU_ACCESS_REMOVED;
	return 0;
}

int fdemu_unit_remove(struct fdemu_unit *unit, char *reason)
{
	int err;

	/* The change lock may be held for a save, so other drives must not wait for it. */
	mutex_lock(&unit->change_lock);
	spin_lock_irq(&unit->engine->lock);
	err = mark_removed(unit, reason);
	spin_unlock_irq(&unit->engine->lock);
	mutex_unlock(&unit->change_lock);
	if (err)
		return err;

	mutex_lock(&fdemu_units_lock);
	destroy_unit(unit);
	mutex_unlock(&fdemu_units_lock);
	return 0;
}

/* The module has no users, so no drive is open and no disk has unsaved data. */
void fdemu_unit_remove_all(void)
{
	struct fdemu_unit *unit;
	unsigned long number;

	mutex_lock(&fdemu_units_lock);
	xa_for_each(&fdemu_units, number, unit)
		destroy_unit(unit);
	mutex_unlock(&fdemu_units_lock);
	xa_destroy(&fdemu_units);
}

/* Set the straps in @mask as they are in @fitted. */
int fdemu_unit_set_straps(struct fdemu_unit *unit, u64 mask, u64 fitted, char *reason)
{
	struct fdemu_station *station = &unit->station;
	int err = -ENODEV;

	mutex_lock(&unit->medium_lock);
	spin_lock_irq(&unit->engine->lock);
	if (unit->access != FDEMU_ACCESS_REMOVED)
		err = fdemu_station_set_straps(station, fdemu_engine_now(unit->engine),
					       (station->drive.fitted & ~mask) | (fitted & mask),
					       reason);
	spin_unlock_irq(&unit->engine->lock);
	if (!err)
		fdemu_disk_update_ro(unit);
	mutex_unlock(&unit->medium_lock);
	return err;
}
