/* SPDX-License-Identifier: GPL-2.0 */
/* Where a drive's time has gone, and what it has counted. */
#ifndef LIBFDEMU_STATS_H
#define LIBFDEMU_STATS_H

#include <fdemu/device.h>

/* As in sysfs. The six after FDEMU_COUNT_BUSY_NS are its parts, and sum to it. */
enum fdemu_counter {
	FDEMU_COUNT_BUSY_NS,
	FDEMU_COUNT_SPINUP_NS,
	FDEMU_COUNT_SEEK_NS,
	FDEMU_COUNT_SETTLE_NS,
	FDEMU_COUNT_HEAD_LOAD_NS,
	FDEMU_COUNT_ROTATION_NS,
	FDEMU_COUNT_TRANSFER_NS,
	FDEMU_COUNT_SECTORS_READ,
	FDEMU_COUNT_SECTORS_WRITTEN,
	FDEMU_COUNT_LOST_REVOLUTIONS,
	FDEMU_COUNT_SEEKS,
	FDEMU_COUNT_STEPS,
	FDEMU_COUNT_LOST_STEPS,
	FDEMU_COUNT_RECALIBRATIONS,
	FDEMU_COUNT_RETRIES,
	FDEMU_COUNT_SOFT_ERRORS,
	FDEMU_COUNT_HARD_ERRORS,
	FDEMU_COUNT_SEEK_ERRORS,
	FDEMU_COUNT_VIOLATIONS,
	FDEMU_COUNT_HEAD_LOADS,
	FDEMU_COUNT_MOTOR_STARTS,
	FDEMU_COUNT_INSERTIONS,
	FDEMU_COUNT_TIMER_WAKEUPS,
	FDEMU_COUNT_MAX_TRACK_PASSES,
	FDEMU_NR_COUNTERS
};

struct fdemu_stats {
	uint64_t count[FDEMU_NR_COUNTERS];
};

/* Its name in sysfs, such as "seek_ns". */
const char *fdemu_counter_name(enum fdemu_counter counter);

/* All since the drive was added. No rights are needed. */
int fdemu_device_stats(const struct fdemu_device *device, struct fdemu_stats *stats,
		       struct fdemu_error *err);

/* Leave in @stats what has been added since @earlier. The most passes stays as it is. */
void fdemu_stats_subtract(struct fdemu_stats *stats, const struct fdemu_stats *earlier);

/* The passes that each cylinder of the disk has made under the head. Needs CAP_SYS_ADMIN. */
int fdemu_device_wear(struct fdemu_device *device, struct fdemu_wear *wear,
		      struct fdemu_error *err);

#endif /* LIBFDEMU_STATS_H */
