// SPDX-License-Identifier: GPL-2.0
/* The sysfs files that every drive has: its own state, and its medium's. */
#include <linux/capability.h>

#include "fdemu.h"

/* A file that prints its arguments, in terms of "unit", under the engine's lock. */
#define FDEMU_SHOW(_name, ...)									\
static ssize_t _name##_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)	\
{												\
	struct fdemu_unit *unit = fdemu_sysfs_unit(kobj);					\
	ssize_t len;										\
												\
	spin_lock_irq(&unit->engine->lock);							\
	len = sysfs_emit(buf, __VA_ARGS__);							\
	spin_unlock_irq(&unit->engine->lock);							\
	return len;										\
}

#define FDEMU_ATTR_RO(_name, ...)	\
	FDEMU_SHOW(_name, __VA_ARGS__)	\
	static struct kobj_attribute _name##_attr = __ATTR_RO(_name)

static int position(struct fdemu_unit *unit)
{
	return fdemu_stepper_position(&unit->station.drive, fdemu_engine_view(unit->engine));
}

static int cylinder(struct fdemu_unit *unit)
{
	int track = position(unit);

	return unit->medium && track > 0 ? track / fdemu_medium_pitch(unit->medium) : track;
}

FDEMU_ATTR_RO(model, "%s\n", unit->station.drive.model->name);
FDEMU_ATTR_RO(cable, "%d\n", unit->engine->id);
FDEMU_ATTR_RO(cylinder, "%d\n", cylinder(unit));
FDEMU_ATTR_RO(position, "%d\n", position(unit));
FDEMU_ATTR_RO(openers, "%u\n", unit->openers);
FDEMU_ATTR_RO(last_error, "%s\n", unit->station.last_error);

static ssize_t last_transfer_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct fdemu_unit *unit = fdemu_sysfs_unit(kobj);
	const struct fdemu_run *run = &unit->station.last_run;
	ssize_t len;

	spin_lock_irq(&unit->engine->lock);
	if (run->track)
		len = sysfs_emit(buf, "%s %u/%u/%u-%u\n", run->write ? "write" : "read",
				 run->track->desc.cyl, run->track->desc.side,
				 run->first->desc.id_number, run->last->desc.id_number);
	else
		len = sysfs_emit(buf, "\n");
	spin_unlock_irq(&unit->engine->lock);
	return len;
}

static struct kobj_attribute last_transfer_attr = __ATTR_RO(last_transfer);

static ssize_t speed_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	u32 speed = READ_ONCE(fdemu_sysfs_unit(kobj)->engine->speed);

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

	fdemu_engine_set_speed(fdemu_sysfs_unit(kobj)->engine, speed);
	return count;
}

static struct kobj_attribute speed_attr = __ATTR_RW(speed);

FDEMU_SHOW(door, "%s\n", unit->station.drive.door_open ? "open" : "shut")

static ssize_t door_store(struct kobject *kobj, struct kobj_attribute *attr, const char *buf,
			  size_t count)
{
	struct fdemu_unit *unit = fdemu_sysfs_unit(kobj);
	struct fdemu_engine *engine = unit->engine;
	bool open = sysfs_streq(buf, "open");
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!open && !sysfs_streq(buf, "shut"))
		return -EINVAL;

	spin_lock_irq(&engine->lock);
	/* With no idle time, a controller would never let go of the lock by itself. */
	if (open && engine->speed == FDEMU_SPEED_INSTANT)
		fdemu_station_let_go(&unit->station, fdemu_engine_now(engine));
	err = fdemu_station_set_door(&unit->station, fdemu_engine_now(engine), open);
	spin_unlock_irq(&engine->lock);
	return err ?: count;
}

static struct kobj_attribute door_attr = __ATTR_RW(door);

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
	NULL
};

static const struct fdemu_medium_desc *desc(const struct fdemu_unit *unit)
{
	static const struct fdemu_medium_desc none;

	return unit->medium ? &unit->medium->desc : &none;
}

static u32 typical_sectors(const struct fdemu_unit *unit)
{
	const struct fdemu_track *track = fdemu_floppy_typical_track(unit->medium);

	return track ? track->nr_mapped : 0;
}

static u32 typical_sector_bytes(const struct fdemu_unit *unit)
{
	const struct fdemu_track *track = fdemu_floppy_typical_track(unit->medium);

	return track ? track->sectors[0].desc.size : 0;
}

FDEMU_ATTR_RO(present, "%d\n", !!unit->medium);
FDEMU_ATTR_RO(bytes, "%u\n", desc(unit)->bytes);
FDEMU_ATTR_RO(cylinders, "%u\n", desc(unit)->cylinders);
FDEMU_ATTR_RO(sides, "%u\n", desc(unit)->sides);
FDEMU_ATTR_RO(sectors, "%u\n", typical_sectors(unit));
FDEMU_ATTR_RO(sector_bytes, "%u\n", typical_sector_bytes(unit));
FDEMU_ATTR_RO(rpm, "%u\n", desc(unit)->rpm);
FDEMU_ATTR_RO(holes, "%u\n", desc(unit)->holes);
FDEMU_ATTR_RO(write_protect, "%d\n", unit->station.drive.protected);
FDEMU_ATTR_RO(scratch, "%d\n", !!(unit->insert_flags & FDEMU_INSERT_SCRATCH));
FDEMU_ATTR_RO(dirty, "%d\n", fdemu_keeper_dirty(unit));
FDEMU_ATTR_RO(keeper, "%d\n", pid_vnr(unit->keeper.pid));
FDEMU_ATTR_RO(save_error, "%s\n", unit->keeper.error);

#define FDEMU_ORIGIN_ATTR(_name, _string)							\
static ssize_t _name##_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)	\
{												\
	struct fdemu_unit *unit = fdemu_sysfs_unit(kobj);					\
	ssize_t len;										\
												\
	mutex_lock(&unit->medium_lock);								\
	len = sysfs_emit(buf, "%s\n", _string);							\
	mutex_unlock(&unit->medium_lock);							\
	return len;										\
}												\
static struct kobj_attribute _name##_attr = __ATTR_RO(_name)

FDEMU_ORIGIN_ATTR(file, unit->origin.path ?: "");
FDEMU_ORIGIN_ATTR(container, unit->origin.source.container);
FDEMU_ORIGIN_ATTR(format, unit->origin.source.format);

FDEMU_SHOW(autoclear, "%d\n", unit->autoclear)

static ssize_t autoclear_store(struct kobject *kobj, struct kobj_attribute *attr, const char *buf,
			       size_t count)
{
	struct fdemu_unit *unit = fdemu_sysfs_unit(kobj);
	bool on;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = kstrtobool(buf, &on);
	if (err)
		return err;

	spin_lock_irq(&unit->engine->lock);
	if (unit->medium)
		unit->autoclear = on;
	else
		err = -ENOMEDIUM;
	spin_unlock_irq(&unit->engine->lock);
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
