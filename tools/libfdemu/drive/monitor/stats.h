/* SPDX-License-Identifier: GPL-2.0 */
/* Where a drive's time has gone, and what it has counted. */
#ifndef LIBFDEMU_STATS_H
#define LIBFDEMU_STATS_H

#include <fdemu/device.h>

#include "model/drive/log.h"

struct fdemu_stats {
	uint64_t count[FDEMU_NR_COUNTERS];
};

/* All since the drive was added. No rights are needed. */
int fdemu_device_stats(const struct fdemu_device *device, struct fdemu_stats *stats,
		       struct fdemu_error *err);

/* Leave in @stats what has been added since @earlier. The most passes stays as it is. */
void fdemu_stats_subtract(struct fdemu_stats *stats, const struct fdemu_stats *earlier);

#endif /* LIBFDEMU_STATS_H */
