// SPDX-License-Identifier: GPL-2.0
/* The sysfs files that every drive has: its own state, and its medium's. */
#include <linux/capability.h>

#include "fdemu.h"

/* A file that prints its arguments, in terms of "dev", under the cable's lock. */
#define FDEMU_SHOW(_name, ...)									\
static ssize_t _name##_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)	\
{												\
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);					\
	ssize_t len;										\
												\
	spin_lock_irq(&dev->cable->lock);							\
	len = sysfs_emit(buf, __VA_ARGS__);							\
	spin_unlock_irq(&dev->cable->lock);							\
	return len;										\
}

#define FDEMU_ATTR_RO(_name, ...)	\
	FDEMU_SHOW(_name, __VA_ARGS__)	\
	static struct kobj_attribute _name##_attr = __ATTR_RO(_name)

static int position(struct fdemu_device *dev)
{
	return fdemu_drive_position(fdemu_drive_of(dev), fdemu_cable_catch_up(dev->cable));
}

static int cylinder(struct fdemu_device *dev)
{
	int track = position(dev);

	return dev->medium && track > 0 ? track / fdemu_medium_pitch(dev->medium) : track;
}

FDEMU_ATTR_RO(model, "%s\n", fdemu_unit_model(&dev->unit)->name);
FDEMU_ATTR_RO(cable, "%d\n", dev->cable->id);
FDEMU_ATTR_RO(cylinder, "%d\n", cylinder(dev));
FDEMU_ATTR_RO(position, "%d\n", position(dev));
FDEMU_ATTR_RO(openers, "%u\n", dev->openers);
FDEMU_ATTR_RO(last_error, "%s\n", fdemu_unit_last_error(&dev->unit));

static ssize_t last_transfer_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);
	char text[FDEMU_NAME_LEN];

	spin_lock_irq(&dev->cable->lock);
	fdemu_unit_last_transfer(&dev->unit, text, sizeof(text));
	spin_unlock_irq(&dev->cable->lock);
	return sysfs_emit(buf, "%s\n", text);
}

static struct kobj_attribute last_transfer_attr = __ATTR_RO(last_transfer);

static ssize_t speed_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	u32 speed = READ_ONCE(fdemu_sysfs_device(kobj)->cable->chosen_speed);

	if (speed > FDEMU_SPEED_REAL)
		return sysfs_emit(buf, "%u\n", speed);
	return sysfs_emit(buf, "%s\n", speed == FDEMU_SPEED_REAL ? "real" : "instant");
}

static ssize_t speed_store(struct kobject *kobj, struct kobj_attribute *attr, const char *buf,
			   size_t count)
{
	u32 speed;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	if (sysfs_streq(buf, "real"))
		speed = FDEMU_SPEED_REAL;
	else if (sysfs_streq(buf, "instant"))
		speed = FDEMU_SPEED_INSTANT;
	else if (kstrtou32(buf, 10, &speed) || !speed || speed > FDEMU_MAX_SPEED)
		return -EINVAL;

	fdemu_cable_set_speed(fdemu_sysfs_device(kobj)->cable, speed);
	return count;
}

static struct kobj_attribute speed_attr = __ATTR_RW(speed);

/* With no idle time, a controller would never let go of the door's lock by itself. */
static void let_door_unlock(struct fdemu_device *dev)
{
	if (dev->cable->speed == FDEMU_SPEED_INSTANT)
		fdemu_unit_let_go(&dev->unit, fdemu_cable_now(dev->cable));
}

FDEMU_SHOW(door, "%s\n", fdemu_state_of(dev).door_open ? "open" : "shut")

static ssize_t door_store(struct kobject *kobj, struct kobj_attribute *attr, const char *buf,
			  size_t count)
{
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);
	struct fdemu_cable *cable = dev->cable;
	bool open = sysfs_streq(buf, "open");
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!open && !sysfs_streq(buf, "shut"))
		return -EINVAL;

	spin_lock_irq(&cable->lock);
	if (open)
		let_door_unlock(dev);
	err = fdemu_unit_set_door(&dev->unit, fdemu_cable_now(cable), open);
	spin_unlock_irq(&cable->lock);
	return err ?: count;
}

static struct kobj_attribute door_attr = __ATTR_RW(door);

FDEMU_SHOW(turned_over, "%d\n", fdemu_state_of(dev).turned_over)

static ssize_t turned_over_store(struct kobject *kobj, struct kobj_attribute *attr,
				 const char *buf, size_t count)
{
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);
	char reason[FDEMU_REASON_LEN];
	bool over;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = kstrtobool(buf, &over);
	if (err)
		return err;

	spin_lock_irq(&dev->cable->lock);
	let_door_unlock(dev);
	err = fdemu_unit_turn_over(&dev->unit, fdemu_cable_now(dev->cable), over, reason);
	if (err)
		fdemu_unit_set_last_error(&dev->unit, reason);
	spin_unlock_irq(&dev->cable->lock);
	return err ?: count;
}

static struct kobj_attribute turned_over_attr = __ATTR_RW(turned_over);

FDEMU_SHOW(spindle_ppm, "%d\n", fdemu_state_of(dev).spindle_ppm)

static ssize_t spindle_ppm_store(struct kobject *kobj, struct kobj_attribute *attr,
				 const char *buf, size_t count)
{
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);
	char reason[FDEMU_REASON_LEN];
	int ppm, err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = kstrtoint(buf, 10, &ppm);
	if (err)
		return err;

	spin_lock_irq(&dev->cable->lock);
	err = fdemu_unit_set_spindle(&dev->unit, fdemu_cable_now(dev->cable), ppm, reason);
	if (err)
		fdemu_unit_set_last_error(&dev->unit, reason);
	spin_unlock_irq(&dev->cable->lock);
	return err ?: count;
}

static struct kobj_attribute spindle_ppm_attr = __ATTR_RW(spindle_ppm);

static struct attribute *drive_attrs[] = {
	&model_attr.attr,
	&cable_attr.attr,
	&cylinder_attr.attr,
	&position_attr.attr,
	&openers_attr.attr,
	&last_error_attr.attr,
	&last_transfer_attr.attr,
	&speed_attr.attr,
	&door_attr.attr,
	&turned_over_attr.attr,
	&spindle_ppm_attr.attr,
	NULL
};

static const struct fdemu_medium_desc *desc(const struct fdemu_device *dev)
{
	static const struct fdemu_medium_desc none;

	return dev->medium ? fdemu_medium_desc(dev->medium) : &none;
}

FDEMU_ATTR_RO(present, "%d\n", !!dev->medium);
FDEMU_ATTR_RO(bytes, "%u\n", desc(dev)->bytes);
FDEMU_ATTR_RO(cylinders, "%u\n", desc(dev)->cylinders);
FDEMU_ATTR_RO(sides, "%u\n", desc(dev)->sides);
FDEMU_ATTR_RO(sectors, "%u\n", fdemu_medium_typical_track(dev->medium).sectors);
FDEMU_ATTR_RO(sector_bytes, "%u\n", fdemu_medium_typical_track(dev->medium).first.size);
FDEMU_ATTR_RO(rpm, "%u\n", desc(dev)->rpm);
FDEMU_ATTR_RO(holes, "%u\n", desc(dev)->holes);
FDEMU_ATTR_RO(write_protect, "%d\n", fdemu_state_of(dev).protected);
FDEMU_ATTR_RO(scratch, "%d\n", !!(dev->insert_flags & FDEMU_INSERT_SCRATCH));
FDEMU_ATTR_RO(dirty, "%d\n", fdemu_keeper_dirty(dev));
FDEMU_ATTR_RO(keeper, "%d\n", pid_vnr(dev->keeper.pid));
FDEMU_ATTR_RO(save_error, "%s\n", dev->keeper.error);

#define FDEMU_SOURCE_ATTR(_name, _string)							\
static ssize_t _name##_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)	\
{												\
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);					\
	ssize_t len;										\
												\
	mutex_lock(&dev->medium_lock);								\
	len = sysfs_emit(buf, "%s\n", _string);							\
	mutex_unlock(&dev->medium_lock);							\
	return len;										\
}												\
static struct kobj_attribute _name##_attr = __ATTR_RO(_name)

FDEMU_SOURCE_ATTR(file, dev->path ?: "");
FDEMU_SOURCE_ATTR(container, dev->source.container);
FDEMU_SOURCE_ATTR(format, dev->source.format);

FDEMU_SHOW(autoclear, "%d\n", dev->autoclear)

static ssize_t autoclear_store(struct kobject *kobj, struct kobj_attribute *attr, const char *buf,
			       size_t count)
{
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);
	bool on;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = kstrtobool(buf, &on);
	if (err)
		return err;

	spin_lock_irq(&dev->cable->lock);
	if (dev->medium)
		dev->autoclear = on;
	else
		err = -ENOMEDIUM;
	spin_unlock_irq(&dev->cable->lock);
	return err ?: count;
}

static struct kobj_attribute autoclear_attr = __ATTR_RW(autoclear);

static struct attribute *medium_attrs[] = {
	&present_attr.attr,
	&bytes_attr.attr,
	&cylinders_attr.attr,
	&sides_attr.attr,
	&sectors_attr.attr,
	&sector_bytes_attr.attr,
	&rpm_attr.attr,
	&holes_attr.attr,
	&write_protect_attr.attr,
	&scratch_attr.attr,
	&dirty_attr.attr,
	&keeper_attr.attr,
	&save_error_attr.attr,
	&file_attr.attr,
	&container_attr.attr,
	&format_attr.attr,
	&autoclear_attr.attr,
	NULL
};

static const struct attribute_group drive_group = {
	.attrs = drive_attrs,
};

static const struct attribute_group medium_group = {
	.name = "medium",
	.attrs = medium_attrs,
};

const struct attribute_group *fdemu_state_groups[] = {
	&drive_group,
	&medium_group,
	NULL
};
