// SPDX-License-Identifier: GPL-2.0
/* Adding, finding, strapping and removing drives. */
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <linux/xarray.h>

#include "fdemu.h"

static DEFINE_MUTEX(fdemu_devices_lock);
static DEFINE_XARRAY_ALLOC(fdemu_devices);

/* Takes no mutex, so that no keeper has to wait for another drive's removal. */
struct fdemu_device *fdemu_device_get(int number)
{
	struct fdemu_device *dev;

	if (number < 0)
		return NULL;

	xa_lock(&fdemu_devices);
	dev = xa_load(&fdemu_devices, number);
	if (dev)
		kref_get(&dev->ref);
	xa_unlock(&fdemu_devices);
	return dev;
}

static void free_device(struct kref *ref)
{
	struct fdemu_device *dev = container_of(ref, struct fdemu_device, ref);

	cancel_delayed_work_sync(&dev->keeper.timeout);
	if (dev->disk)
		put_disk(dev->disk);
	if (dev->cable)
		fdemu_cable_put(dev->cable);
	vfree(dev->medium);
	kfree(dev->path);
	kfree(dev);
}

void fdemu_device_put(struct fdemu_device *dev)
{
	kref_put(&dev->ref, free_device);
}

/* Trade the reference to @dev, or to none if it is NULL, for one to the next drive. */
struct fdemu_device *fdemu_device_next(struct fdemu_device *dev)
{
	int number = dev ? dev->number + 1 : 0;

	if (dev)
		fdemu_device_put(dev);
	for (dev = NULL; !dev && number < FDEMU_MAX_DRIVES; number++)
		dev = fdemu_device_get(number);
	return dev;
}

static struct fdemu_device *alloc_device(void)
{
	struct fdemu_device *dev = kzalloc(sizeof(*dev), GFP_KERNEL);

	if (!dev)
		return NULL;
	kref_init(&dev->ref);
	mutex_init(&dev->change_lock);
	mutex_init(&dev->batch_lock);
	mutex_init(&dev->medium_lock);
	INIT_LIST_HEAD(&dev->plugged);
	INIT_WORK(&dev->eject_work, fdemu_medium_eject_work);
	fdemu_keeper_init(&dev->keeper);
	return dev;
}

static int reserve_number(struct fdemu_device *dev, struct fdemu_add *add)
{
	struct xa_limit limit = XA_LIMIT(0, FDEMU_MAX_DRIVES - 1);
	int err;

	if (add->drive != FDEMU_ANY)
		limit = XA_LIMIT(add->drive, add->drive);

	err = xa_alloc(&fdemu_devices, &dev->number, NULL, limit, GFP_KERNEL);
	if (err != -EBUSY)
		return err;
	if (add->drive == FDEMU_ANY)
		return fdemu_refuse(add->reason, -ENOSPC, "there are %u drives already",
				    FDEMU_MAX_DRIVES);
	return fdemu_refuse(add->reason, -EEXIST, "fdemu%d exists already", add->drive);
}

static int plug_in(struct fdemu_device *dev, const struct fdemu_model *model, struct fdemu_add *add)
{
	struct fdemu_cable *cable;
	char name[DISK_NAME_LEN];
	int err;

	lockdep_assert_held(&fdemu_devices_lock);

	if (add->cable == FDEMU_ANY) {
		cable = fdemu_cable_create();
		if (!cable)
			return -ENOMEM;
	} else {
		struct fdemu_device *neighbour = xa_load(&fdemu_devices, add->cable);

		if (!neighbour)
			return fdemu_refuse(add->reason, -ENODEV, "there is no fdemu%d",
					    add->cable);
		cable = neighbour->cable;
		kref_get(&cable->ref);
	}
	dev->cable = cable;

	snprintf(name, sizeof(name), KBUILD_MODNAME "%u", dev->number);
	spin_lock_irq(&cable->lock);
	err = fdemu_unit_attach(&dev->unit, &cable->controller, model, name,
				fdemu_cable_now(cable), add->reason);
	spin_unlock_irq(&cable->lock);
	return err;
}

static void unplug(struct fdemu_device *dev)
{
	struct fdemu_cable *cable = dev->cable;

	spin_lock_irq(&cable->lock);
	fdemu_unit_detach(&dev->unit, fdemu_cable_now(cable));
	spin_unlock_irq(&cable->lock);
}

static int add_device(struct fdemu_device *dev, const struct fdemu_model *model,
		      struct fdemu_add *add)
{
	int err;

	err = reserve_number(dev, add);
	if (err)
		return err;
	err = plug_in(dev, model, add);
	if (err)
		goto out_number;

	/* Nobody may open the drive while its creation can still be undone. */
	dev->access = FDEMU_ACCESS_REMOVED;
	err = fdemu_disk_add(dev);
	if (err)
		goto out_unplug;
	err = fdemu_sysfs_add(dev);
	if (err)
		goto out_disk;

	spin_lock_irq(&dev->cable->lock);
	dev->access = FDEMU_ACCESS_OPEN;
	spin_unlock_irq(&dev->cable->lock);

	/* The entry is reserved, so this allocates nothing. */
	xa_store(&fdemu_devices, dev->number, dev, GFP_KERNEL);
	add->drive = dev->number;

	/* At add_disk()'s own uevent there was no fdemu/ folder to match on. */
	kobject_uevent(&disk_to_dev(dev->disk)->kobj, KOBJ_CHANGE);
	return 0;

out_disk:
	fdemu_disk_del(dev);
out_unplug:
	unplug(dev);
out_number:
	xa_erase(&fdemu_devices, dev->number);
	return err;
}

int fdemu_device_add(struct fdemu_add *add)
{
	const struct fdemu_model *model;
	struct fdemu_device *dev;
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

	dev = alloc_device();
	if (!dev)
		return -ENOMEM;

	mutex_lock(&fdemu_devices_lock);
	err = add_device(dev, model, add);
	mutex_unlock(&fdemu_devices_lock);
	if (err)
		fdemu_device_put(dev);
	return err;
}

static void destroy_device(struct fdemu_device *dev)
{
	lockdep_assert_held(&fdemu_devices_lock);

	xa_erase(&fdemu_devices, dev->number);
	fdemu_sysfs_del(dev);
	fdemu_disk_del(dev);
	unplug(dev);
	fdemu_device_put(dev);
}

static int mark_removed(struct fdemu_device *dev, char *reason)
{
	struct fdemu_unit *unit = &dev->unit;

	if (dev->access == FDEMU_ACCESS_REMOVED)
		return -ENODEV;
	if (dev->openers)
		return fdemu_refuse(reason, -EBUSY, "the drive is in use");
	if (dev->medium)
		return fdemu_refuse(reason, -EBUSY, "there is a disk in the drive: eject it first");
	if (fdemu_unit_busy(unit) || fdemu_controller_claimant(&dev->cable->controller) == unit)
		return fdemu_refuse(reason, -EBUSY, "a program has taken over the drive's lines");
	dev->access = FDEMU_ACCESS_REMOVED;
	return 0;
}

int fdemu_device_remove(struct fdemu_device *dev, char *reason)
{
	int err;

	/* The change lock may be held for a save, so other drives must not wait for it. */
	if (mutex_lock_killable(&dev->change_lock))
		return -EINTR;
	spin_lock_irq(&dev->cable->lock);
	err = mark_removed(dev, reason);
	spin_unlock_irq(&dev->cable->lock);
	mutex_unlock(&dev->change_lock);
	if (err)
		return err;

	mutex_lock(&fdemu_devices_lock);
	destroy_device(dev);
	mutex_unlock(&fdemu_devices_lock);
	return 0;
}

/* The module has no users, so no drive is open and no disk has unsaved data. */
void fdemu_device_remove_all(void)
{
	struct fdemu_device *dev;
	unsigned long number;

	mutex_lock(&fdemu_devices_lock);
	xa_for_each(&fdemu_devices, number, dev)
		destroy_device(dev);
	mutex_unlock(&fdemu_devices_lock);
	xa_destroy(&fdemu_devices);
}

/* Set the straps in @mask as they are in @fitted. */
int fdemu_device_set_straps(struct fdemu_device *dev, u64 mask, u64 fitted, char *reason)
{
	struct fdemu_unit *unit = &dev->unit;
	int err = -ENODEV;

	mutex_lock(&dev->medium_lock);
	spin_lock_irq(&dev->cable->lock);
	if (dev->access != FDEMU_ACCESS_REMOVED)
		err = fdemu_unit_set_straps(unit, fdemu_cable_now(dev->cable),
					    (fdemu_state_of(dev).fitted & ~mask) | (fitted & mask),
					    reason);
	spin_unlock_irq(&dev->cable->lock);
	if (!err)
		fdemu_disk_update_ro(dev);
	mutex_unlock(&dev->medium_lock);
	return err;
}
