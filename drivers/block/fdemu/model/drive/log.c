// SPDX-License-Identifier: GPL-2.0
#include "log.h"

static const char *const names[FDEMU_NR_COUNTERS] = {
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
	[FDEMU_STAT_TIMER_WAKEUPS] = "timer_wakeups",
	[FDEMU_STAT_MAX_TRACK_PASSES] = "max_track_passes",
};

const char *fdemu_stat_name(enum fdemu_stat stat)
{
	return names[stat];
}
