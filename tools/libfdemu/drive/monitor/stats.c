// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "drive/device.h"
#include "stats.h"

/* If requests keep changing the times while they are read, the last reading stands. */
#define MAX_TRIES	100

static int read_counters(const struct fdemu_device *device, unsigned int first, unsigned int last,
			 struct fdemu_stats *stats, struct fdemu_error *err)
{
	char name[64];
	int ret = 0;

	for (unsigned int i = first; !ret && i <= last; i++) {
		snprintf(name, sizeof(name), "stats/%s", fdemu_stat_name(i));
		ret = fdemu_device_get_u64(device, name, &stats->count[i], err);
	}
	return ret;
}

/* sysfs gives one value at a time, so a request may come between two of them. */
int fdemu_device_stats(const struct fdemu_device *device, struct fdemu_stats *stats,
		       struct fdemu_error *err)
{
	for (unsigned int tries = 0; tries < MAX_TRIES; tries++) {
		int ret = read_counters(device, FDEMU_STAT_BUSY_NS, FDEMU_STAT_TRANSFER_NS, stats,
					err);
		uint64_t sum = 0;

		if (ret)
			return ret;
		for (unsigned int i = FDEMU_STAT_SPINUP_NS; i <= FDEMU_STAT_TRANSFER_NS; i++)
			sum += stats->count[i];
		if (sum == stats->count[FDEMU_STAT_BUSY_NS])
			break;
	}
	return read_counters(device, FDEMU_STAT_SECTORS_READ, FDEMU_NR_COUNTERS - 1, stats, err);
}

void fdemu_stats_subtract(struct fdemu_stats *stats, const struct fdemu_stats *earlier)
{
	for (unsigned int i = 0; i < FDEMU_NR_COUNTERS; i++)
		if (i != FDEMU_STAT_MAX_TRACK_PASSES)
			stats->count[i] -= earlier->count[i];
}
