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
 * @get: the value; called under the engine's lock
 * @set: change it; NULL if the files are read-only
 */
struct fdemu_family {
	const char *dir;
	unsigned int count;
	const char *(*name)(const struct fdemu_model *model, unsigned int i);
	u64 (*get)(struct fdemu_unit *unit, unsigned int i, s64 now);
	int (*set)(struct fdemu_unit *unit, unsigned int i, u64 value);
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

static u64 strap_get(struct fdemu_unit *unit, unsigned int i, s64 now)
{
	return (unit->station.drive.fitted >> i) & 1;
}

static int strap_set(struct fdemu_unit *unit, unsigned int i, u64 value)
{
	char reason[FDEMU_REASON_LEN];
	int err;

	if (value > 1)
		return -EINVAL;
	err = fdemu_unit_set_straps(unit, BIT_ULL(i), value << i, reason);
	if (err != -EINVAL)
		return err;

	/* A write to sysfs can return no words, so they are left where they can be read. */
	pr_notice_ratelimited("%s: %s\n", fdemu_name(unit), reason);
	spin_lock_irq(&unit->engine->lock);
	strscpy(unit->station.last_error, reason, FDEMU_REASON_LEN);
	spin_unlock_irq(&unit->engine->lock);
	return err;
}

static const char *signal_name(const struct fdemu_model *model, unsigned int i)
{
	return model->lines & BIT_ULL(i) ? fdemu_line_name(i) : NULL;
}

static u64 signal_get(struct fdemu_unit *unit, unsigned int i, s64 now)
{
	return (fdemu_drive_lines(&unit->station.drive, now) >> i) & 1;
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

static u64 timing_get(struct fdemu_unit *unit, unsigned int i, s64 now)
{
	const struct fdemu_drive *drive = &unit->station.drive;
	const struct fdemu_model *model = drive->model;
	const u32 ns[TIMING_REVOLUTION] = {
		[TIMING_STEP] = model->step_ns,
		[TIMING_REVERSE] = model->reverse_ns,
		[TIMING_SETTLE] = model->settle_ns,
		[TIMING_POWER_SETTLE] = model->power_settle_ns,
		[TIMING_HEAD_LOAD] = model->head_load_ns,
		[TIMING_SIDE] = FDEMU_SIDE_CHANGE_NS,
		[TIMING_WRITE_HOLD] = drive->speed->write_hold_ns,
		[TIMING_SPINUP] = drive->speed->spinup_ns,
		[TIMING_READY] = model->ready_ns,
		[TIMING_SPEED_CHANGE] = model->speed_change_ns,
		[TIMING_INDEX] = fdemu_drive_index_ns(drive),
	};

	if (i < ARRAY_SIZE(ns))
		return ns[i] / NSEC_PER_USEC;
	return i == TIMING_RPM ? drive->speed->rpm : fdemu_spindle_revolution_ns(drive);
}

static const char *setting_name(const struct fdemu_model *model, unsigned int i)
{
	return fdemu_setting_name(i);
}

static u64 setting_get(struct fdemu_unit *unit, unsigned int i, s64 now)
{
	return unit->station.settings[i];
}

static int setting_set(struct fdemu_unit *unit, unsigned int i, u64 value)
{
	if (value > fdemu_setting_max(i))
		return -EINVAL;

	/* The idle time so far passed under the old setting. */
	spin_lock_irq(&unit->engine->lock);
	fdemu_engine_view(unit->engine);
	unit->station.settings[i] = value;
	spin_unlock_irq(&unit->engine->lock);
	return 0;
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

static u64 fault_get(struct fdemu_unit *unit, unsigned int i, s64 now)
{
	return i < FDEMU_NR_RATES ? unit->station.drive.rates[i] : unit->station.drive.seed;
}

static int fault_set(struct fdemu_unit *unit, unsigned int i, u64 value)
{
	spin_lock_irq(&unit->engine->lock);
	if (i < FDEMU_NR_RATES)
		unit->station.drive.rates[i] = value;
	else
		fdemu_fault_seed(&unit->station.drive, value);
	spin_unlock_irq(&unit->engine->lock);
	return 0;
}

/* Shown with the model's counters, but not kept by it. */
#define STAT_WAKEUPS	FDEMU_NR_STATS
#define STAT_MAX_PASSES	(FDEMU_NR_STATS + 1)

static const char *const stat_names[] = {
	[FDEMU_STAT_BUSY_NS] = "busy_ns",
	[FDEMU_STAT_SPINUP_NS] = "spinup_ns",
	[FDEMU_STAT_SEEK_NS] = "seek_ns",
	[FDEMU_STAT_SETTLE_NS] = "settle_ns",
	[FDEMU_STAT_HEAD_LOAD_NS] = "head_load_ns",
	[FDEMU_STAT_ROTATION_NS] = "rotation_ns",
	[FDEMU_STAT_TRANSFER_NS] = "transfer_ns",
	[FDEMU_STAT_SECTORS_READ] = "sectors_read",
	[FDEMU_STAT_SECTORS_WRITTEN] = "sectors_written",
	[FDEMU_STAT_LOST_REVOLUTIONS] = "lost_revolutions",
	[FDEMU_STAT_SEEKS] = "seeks",
	[FDEMU_STAT_STEPS] = "steps",
	[FDEMU_STAT_LOST_STEPS] = "lost_steps",
	[FDEMU_STAT_RECALIBRATIONS] = "recalibrations",
	[FDEMU_STAT_RETRIES] = "retries",
	[FDEMU_STAT_SOFT_ERRORS] = "soft_errors",
	[FDEMU_STAT_HARD_ERRORS] = "hard_errors",
	[FDEMU_STAT_SEEK_ERRORS] = "seek_errors",
	[FDEMU_STAT_VIOLATIONS] = "violations",
	[FDEMU_STAT_HEAD_LOADS] = "head_loads",
	[FDEMU_STAT_MOTOR_STARTS] = "motor_starts",
	[FDEMU_STAT_INSERTIONS] = "insertions",
	[STAT_WAKEUPS] = "timer_wakeups",
	[STAT_MAX_PASSES] = "max_track_passes",
};

static const char *stat_name(const struct fdemu_model *model, unsigned int i)
{
	return stat_names[i];
}

static u64 stat_get(struct fdemu_unit *unit, unsigned int i, s64 now)
{
	u64 most = 0;
	u32 cyl;

	if (i < FDEMU_NR_STATS)
		return unit->station.drive.stats[i];
	if (i == STAT_WAKEUPS)
		return unit->wakeups;

	for (cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++)
		most = max(most, fdemu_head_passes(&unit->station.drive, now, cyl));
	return most;
}

static const struct fdemu_family families[] = {
	{ "straps", FDEMU_MAX_STRAPS, strap_name, strap_get, strap_set },
	{ "signals", FDEMU_NR_LINES, signal_name, signal_get },
	{ "timing", NR_TIMINGS, timing_name, timing_get },
	{ "controller", FDEMU_NR_SETTINGS, setting_name, setting_get, setting_set },
	{ "faults", FAULTS_SEED + 1, fault_name, fault_get, fault_set },
	{ "stats", ARRAY_SIZE(stat_names), stat_name, stat_get },
};

struct fdemu_unit *fdemu_sysfs_unit(struct kobject *kobj)
{
	return dev_to_disk(kobj_to_dev(kobj->parent))->private_data;
}

static ssize_t family_show(struct kobject *kobj, struct kobj_attribute *kattr, char *buf)
{
	struct fdemu_attr *attr = container_of(kattr, struct fdemu_attr, attr);
	struct fdemu_unit *unit = fdemu_sysfs_unit(kobj);
	u64 value;

	spin_lock_irq(&unit->engine->lock);
	value = attr->family->get(unit, attr->index, fdemu_engine_view(unit->engine));
	spin_unlock_irq(&unit->engine->lock);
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
		err = attr->family->set(fdemu_sysfs_unit(kobj), attr->index, value);
	return err ?: count;
}

/* Takes the family's attributes from *@pool. sysfs keeps those, but not the group. */
static int add_family(struct fdemu_unit *unit, const struct fdemu_family *family,
		      struct fdemu_attr **pool)
{
	struct attribute_group group = { .name = family->dir };
	unsigned int i, used = 0;
	int err;

	group.attrs = kcalloc(family->count + 1, sizeof(*group.attrs), GFP_KERNEL);
	if (!group.attrs)
		return -ENOMEM;

	for (i = 0; i < family->count; i++) {
		const char *name = family->name(unit->station.drive.model, i);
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

	err = sysfs_create_group(unit->kobj, &group);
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

int fdemu_sysfs_add(struct fdemu_unit *unit)
{
	struct fdemu_attr *pool;
	unsigned int f;
	int err;

	pool = kcalloc(count_attrs(unit->station.drive.model), sizeof(*pool), GFP_KERNEL);
	if (!pool)
		return -ENOMEM;
	unit->attrs = pool;

	unit->kobj = kobject_create_and_add(KBUILD_MODNAME, &disk_to_dev(unit->disk)->kobj);
	err = unit->kobj ? sysfs_create_groups(unit->kobj, fdemu_state_groups) : -ENOMEM;
	for (f = 0; !err && f < ARRAY_SIZE(families); f++)
		err = add_family(unit, &families[f], &pool);

	if (err)
		fdemu_sysfs_del(unit);
	return err;
}

/* Waits for readers and writers, and takes the folder's contents with it. */
void fdemu_sysfs_del(struct fdemu_unit *unit)
{
	kobject_del(unit->kobj);
	kobject_put(unit->kobj);
	kfree(unit->attrs);
}
