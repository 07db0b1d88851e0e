// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "drive/device.h"
#include "stats.h"

/* If requests keep changing the times while they are read, the last reading stands. */
#define MAX_TRIES	100

const char *fdemu_counter_name(enum fdemu_counter counter)
{
	static const char *const names[FDEMU_NR_COUNTERS] = {
		[FDEMU_COUNT_BUSY_NS]		= "busy_ns",
		[FDEMU_COUNT_SPINUP_NS]		= "spinup_ns",
		[FDEMU_COUNT_SEEK_NS]		= "seek_ns",
		[FDEMU_COUNT_SETTLE_NS]		= "settle_ns",
		[FDEMU_COUNT_HEAD_LOAD_NS]	= "head_load_ns",
		[FDEMU_COUNT_ROTATION_NS]	= "rotation_ns",
		[FDEMU_COUNT_TRANSFER_NS]	= "transfer_ns",
		[FDEMU_COUNT_SECTORS_READ]	= "sectors_read",
		[FDEMU_COUNT_SECTORS_WRITTEN]	= "sectors_written",
		[FDEMU_COUNT_LOST_REVOLUTIONS]	= "lost_revolutions",
		[FDEMU_COUNT_SEEKS]		= "seeks",
		[FDEMU_COUNT_STEPS]		= "steps",
		[FDEMU_COUNT_LOST_STEPS]	= "lost_steps",
		[FDEMU_COUNT_RECALIBRATIONS]	= "recalibrations",
		[FDEMU_COUNT_RETRIES]		= "retries",
		[FDEMU_COUNT_SOFT_ERRORS]	= "soft_errors",
		[FDEMU_COUNT_HARD_ERRORS]	= "hard_errors",
		[FDEMU_COUNT_SEEK_ERRORS]	= "seek_errors",
		[FDEMU_COUNT_VIOLATIONS]	= "violations",
		[FDEMU_COUNT_HEAD_LOADS]	= "head_loads",
		[FDEMU_COUNT_MOTOR_STARTS]	= "motor_starts",
		[FDEMU_COUNT_INSERTIONS]	= "insertions",
		[FDEMU_COUNT_TIMER_WAKEUPS]	= "timer_wakeups",
		[FDEMU_COUNT_MAX_TRACK_PASSES]	= "max_track_passes",
	};

	return counter < FDEMU_NR_COUNTERS ? names[counter] : NULL;
}

static int read_counters(const struct fdemu_device *device, unsigned int first, unsigned int last,
			 struct fdemu_stats *stats, struct fdemu_error *err)
{
	char name[64];
	int ret = 0;

	for (unsigned int i = first; !ret && i <= last; i++) {
		snprintf(name, sizeof(name), "stats/%s", fdemu_counter_name(i));
		ret = fdemu_device_get_u64(device, name, &stats->count[i], err);
	}
	return ret;
}

/* sysfs gives one value at a time, so a request may come between two of them. */
int fdemu_device_stats(const struct fdemu_device *device, struct fdemu_stats *stats,
		       struct fdemu_error *err)
{
	for (unsigned int tries = 0; tries < MAX_TRIES; tries++) {
		int ret = read_counters(device, FDEMU_COUNT_BUSY_NS, FDEMU_COUNT_TRANSFER_NS, stats,
					err);
		uint64_t sum = 0;

		if (ret)
			return ret;
		for (unsigned int i = FDEMU_COUNT_SPINUP_NS; i <= FDEMU_COUNT_TRANSFER_NS; i++)
			sum += stats->count[i];
		if (sum == stats->count[FDEMU_COUNT_BUSY_NS])
			break;
	}
	return read_counters(device, FDEMU_COUNT_SECTORS_READ, FDEMU_NR_COUNTERS - 1, stats, err);
}

void fdemu_stats_subtract(struct fdemu_stats *stats, const struct fdemu_stats *earlier)
{
	for (unsigned int i = 0; i < FDEMU_NR_COUNTERS; i++)
		if (i != FDEMU_COUNT_MAX_TRACK_PASSES)
			stats->count[i] -= earlier->count[i];
}

int fdemu_device_wear(struct fdemu_device *device, struct fdemu_wear *wear, struct fdemu_error *err)
{
	*wear = (struct fdemu_wear){ .drive = fdemu_device_number(device) };
	return fdemu_device_control(device, FDEMU_CTL_GET_WEAR, wear, NULL, err);
}
