// SPDX-License-Identifier: GPL-2.0
/*
 * The fdemu/ folder in sysfs, and its families of numbers. These are made for
 * each drive from tables, since the straps and signals differ by model.
 */
#include <linux/capability.h>
#include <linux/slab.h>

#include "fdemu.h"

/**
 * struct fdemu_family - a folder of numbers
 * @dir: its name
 * @count: the indices that it may have
 * @name: the file for an index, or NULL if this model has none
 * @get: the value; called under the cable's lock
 * @set: change it; NULL if the files are read-only
 */
struct fdemu_family {
	const char *dir;
	unsigned int count;
	const char *(*name)(const struct fdemu_model *model, unsigned int i);
	u64 (*get)(struct fdemu_device *dev, unsigned int i, s64 now);
	int (*set)(struct fdemu_device *dev, unsigned int i, u64 value);
};

struct fdemu_attr {
	struct kobj_attribute attr;
	const struct fdemu_family *family;
	unsigned int index;
};

static const char *strap_name(const struct fdemu_model *model, unsigned int i)
{
	const struct fdemu_strap *strap = fdemu_strap_at(model, i);

	return strap ? strap->name : NULL;
}

static u64 strap_get(struct fdemu_device *dev, unsigned int i, s64 now)
{
	return (fdemu_state_of(dev).fitted >> i) & 1;
}

static int strap_set(struct fdemu_device *dev, unsigned int i, u64 value)
{
	char reason[FDEMU_REASON_LEN];
	int err;

	if (value > 1)
		return -EINVAL;
	err = fdemu_device_set_straps(dev, BIT_ULL(i), value << i, reason);
	if (err != -EINVAL)
		return err;

	/* A write to sysfs can return no words, so they are left where they can be read. */
	pr_notice_ratelimited("%s: %s\n", fdemu_name(dev), reason);
	spin_lock_irq(&dev->cable->lock);
	fdemu_unit_set_last_error(&dev->unit, reason);
	spin_unlock_irq(&dev->cable->lock);
	return err;
}

static const char *signal_name(const struct fdemu_model *model, unsigned int i)
{
	return model->lines & BIT_ULL(i) ? fdemu_line_name(i) : NULL;
}

static u64 signal_get(struct fdemu_device *dev, unsigned int i, s64 now)
{
	return (fdemu_drive_lines(fdemu_drive_of(dev), now) >> i) & 1;
}

enum timing {
	TIMING_STEP,
	TIMING_REVERSE,
	TIMING_SETTLE,
	TIMING_POWER_SETTLE,
	TIMING_HEAD_LOAD,
	TIMING_SIDE,
	TIMING_WRITE_HOLD,
	TIMING_SPINUP,
	TIMING_READY,
	TIMING_SPEED_CHANGE,
	TIMING_INDEX,
	TIMING_REVOLUTION,
	TIMING_RPM,
	NR_TIMINGS
};

static const char *timing_name(const struct fdemu_model *model, unsigned int i)
{
	static const char *const names[NR_TIMINGS] = {
		[TIMING_STEP] = "step_us",
		[TIMING_REVERSE] = "reverse_us",
		[TIMING_SETTLE] = "settle_us",
		[TIMING_POWER_SETTLE] = "power_settle_us",
		[TIMING_HEAD_LOAD] = "head_load_us",
		[TIMING_SIDE] = "side_us",
		[TIMING_WRITE_HOLD] = "write_hold_us",
		[TIMING_SPINUP] = "spinup_us",
		[TIMING_READY] = "ready_us",
		[TIMING_SPEED_CHANGE] = "speed_change_us",
		[TIMING_INDEX] = "index_us",
		[TIMING_REVOLUTION] = "revolution_ns",
		[TIMING_RPM] = "rpm",
	};

	return names[i];
}

static u64 timing_get(struct fdemu_device *dev, unsigned int i, s64 now)
{
	const struct fdemu_model *model = fdemu_unit_model(&dev->unit);
	struct fdemu_drive_state state = fdemu_state_of(dev);
	const u32 ns[TIMING_REVOLUTION] = {
		[TIMING_STEP] = model->step_ns,
		[TIMING_REVERSE] = model->reverse_ns,
		[TIMING_SETTLE] = model->settle_ns,
		[TIMING_POWER_SETTLE] = model->power_settle_ns,
		[TIMING_HEAD_LOAD] = model->head_load_ns,
		[TIMING_SIDE] = FDEMU_SIDE_CHANGE_NS,
		[TIMING_WRITE_HOLD] = state.speed->write_hold_ns,
		[TIMING_SPINUP] = state.speed->spinup_ns,
		[TIMING_READY] = model->ready_ns,
		[TIMING_SPEED_CHANGE] = model->speed_change_ns,
		[TIMING_INDEX] = state.index_ns,
	};

	if (i < ARRAY_SIZE(ns))
		return ns[i] / NSEC_PER_USEC;
	if (i == TIMING_RPM)
		return state.speed->rpm;
	return fdemu_spin_turns_ns(fdemu_drive_spin(fdemu_drive_of(dev)), 1);
}

static const char *setting_name(const struct fdemu_model *model, unsigned int i)
{
	return fdemu_setting_name(i);
}

static u64 setting_get(struct fdemu_device *dev, unsigned int i, s64 now)
{
	return fdemu_unit_setting(&dev->unit, i);
}

static int setting_set(struct fdemu_device *dev, unsigned int i, u64 value)
{
	int err;

	spin_lock_irq(&dev->cable->lock);
	err = fdemu_unit_set_setting(&dev->unit, fdemu_cable_now(dev->cable), i, value);
	spin_unlock_irq(&dev->cable->lock);
	return err;
}

#define FAULTS_SEED	FDEMU_NR_RATES

static const char *fault_name(const struct fdemu_model *model, unsigned int i)
{
	static const char *const names[] = {
		[FDEMU_RATE_SOFT_BITS] = "soft_bits",
		[FDEMU_RATE_HARD_BITS] = "hard_bits",
		[FDEMU_RATE_SEEKS] = "seeks",
		[FAULTS_SEED] = "seed",
	};

	return names[i];
}

static u64 fault_get(struct fdemu_device *dev, unsigned int i, s64 now)
{
	return i < FDEMU_NR_RATES ? fdemu_unit_rate(&dev->unit, i) : fdemu_unit_seed(&dev->unit);
}

static int fault_set(struct fdemu_device *dev, unsigned int i, u64 value)
{
	spin_lock_irq(&dev->cable->lock);
	if (i < FDEMU_NR_RATES)
		fdemu_unit_set_rate(&dev->unit, i, value);
	else
		fdemu_unit_set_seed(&dev->unit, value);
	spin_unlock_irq(&dev->cable->lock);
	return 0;
}

static const char *stat_name(const struct fdemu_model *model, unsigned int i)
{
	return fdemu_stat_name(i);
}

static u64 stat_get(struct fdemu_device *dev, unsigned int i, s64 now)
{
	u64 most = 0;
	u32 cyl;

	if (i < FDEMU_NR_STATS)
		return fdemu_unit_stat(&dev->unit, i);
	if (i == FDEMU_STAT_TIMER_WAKEUPS)
		return dev->wakeups;

	for (cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++)
		most = max(most, fdemu_drive_passes(fdemu_drive_of(dev), now, cyl));
	return most;
}

static const struct fdemu_family families[] = {
	{ "straps", FDEMU_MAX_STRAPS, strap_name, strap_get, strap_set },
	{ "signals", FDEMU_NR_LINES, signal_name, signal_get },
	{ "timing", NR_TIMINGS, timing_name, timing_get },
	{ "controller", FDEMU_NR_SETTINGS, setting_name, setting_get, setting_set },
	{ "faults", FAULTS_SEED + 1, fault_name, fault_get, fault_set },
	{ "stats", FDEMU_NR_COUNTERS, stat_name, stat_get },
};

struct fdemu_device *fdemu_sysfs_device(struct kobject *kobj)
{
	return dev_to_disk(kobj_to_dev(kobj->parent))->private_data;
}

static ssize_t family_show(struct kobject *kobj, struct kobj_attribute *kattr, char *buf)
{
	struct fdemu_attr *attr = container_of(kattr, struct fdemu_attr, attr);
	struct fdemu_device *dev = fdemu_sysfs_device(kobj);
	u64 value;

	spin_lock_irq(&dev->cable->lock);
	value = attr->family->get(dev, attr->index, fdemu_cable_catch_up(dev->cable));
	spin_unlock_irq(&dev->cable->lock);
	return sysfs_emit(buf, "%llu\n", value);
}

static ssize_t family_store(struct kobject *kobj, struct kobj_attribute *kattr, const char *buf,
			    size_t count)
{
	struct fdemu_attr *attr = container_of(kattr, struct fdemu_attr, attr);
	u64 value;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = kstrtou64(buf, 10, &value);
	if (!err)
		err = attr->family->set(fdemu_sysfs_device(kobj), attr->index, value);
	return err ?: count;
}

/* Takes the family's attributes from *@pool. sysfs keeps those, but not the group. */
static int add_family(struct fdemu_device *dev, const struct fdemu_family *family,
		      struct fdemu_attr **pool)
{
	struct attribute_group group = { .name = family->dir };
	unsigned int i, used = 0;
	int err;

	group.attrs = kcalloc(family->count + 1, sizeof(*group.attrs), GFP_KERNEL);
	if (!group.attrs)
		return -ENOMEM;

	for (i = 0; i < family->count; i++) {
		const char *name = family->name(fdemu_unit_model(&dev->unit), i);
		struct fdemu_attr *attr;

		if (!name)
			continue;
		attr = (*pool)++;
		sysfs_attr_init(&attr->attr.attr);
		attr->attr.attr.name = name;
		attr->attr.attr.mode = family->set ? 0644 : 0444;
		attr->attr.show = family_show;
		attr->attr.store = family->set ? family_store : NULL;
		attr->family = family;
		attr->index = i;
		group.attrs[used++] = &attr->attr.attr;
	}

	err = sysfs_create_group(dev->kobj, &group);
	kfree(group.attrs);
	return err;
}

static unsigned int count_attrs(const struct fdemu_model *model)
{
	unsigned int count = 0, f, i;

	for (f = 0; f < ARRAY_SIZE(families); f++)
		for (i = 0; i < families[f].count; i++)
			count += !!families[f].name(model, i);
	return count;
}

int fdemu_sysfs_add(struct fdemu_device *dev)
{
	struct fdemu_attr *pool;
	unsigned int f;
	int err;

	pool = kcalloc(count_attrs(fdemu_unit_model(&dev->unit)), sizeof(*pool), GFP_KERNEL);
	if (!pool)
		return -ENOMEM;
	dev->attrs = pool;

	dev->kobj = kobject_create_and_add(KBUILD_MODNAME, &disk_to_dev(dev->disk)->kobj);
	err = dev->kobj ? sysfs_create_groups(dev->kobj, fdemu_state_groups) : -ENOMEM;
	for (f = 0; !err && f < ARRAY_SIZE(families); f++)
		err = add_family(dev, &families[f], &pool);

	if (err)
		fdemu_sysfs_del(dev);
	return err;
}

/* Waits for readers and writers, and takes the folder's contents with it. */
void fdemu_sysfs_del(struct fdemu_device *dev)
{
	kobject_del(dev->kobj);
	kobject_put(dev->kobj);
	kfree(dev->attrs);
}
