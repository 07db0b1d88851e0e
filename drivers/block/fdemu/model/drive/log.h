/* SPDX-License-Identifier: GPL-2.0 */
/* Where a drive and its controller count, and report, what they do. */
#ifndef FDEMU_MODEL_LOG_H
#define FDEMU_MODEL_LOG_H

#include "model/medium/medium.h"

/* The six after FDEMU_STAT_BUSY_NS are its parts, and sum to it. */
enum fdemu_stat {
	FDEMU_STAT_BUSY_NS,
	FDEMU_STAT_SPINUP_NS,
	FDEMU_STAT_SEEK_NS,
	FDEMU_STAT_SETTLE_NS,
	FDEMU_STAT_HEAD_LOAD_NS,
	FDEMU_STAT_ROTATION_NS,
	FDEMU_STAT_TRANSFER_NS,
	FDEMU_STAT_SECTORS_READ,
	FDEMU_STAT_SECTORS_WRITTEN,
	FDEMU_STAT_LOST_REVOLUTIONS,
	FDEMU_STAT_SEEKS,
	FDEMU_STAT_STEPS,
	FDEMU_STAT_LOST_STEPS,
	FDEMU_STAT_RECALIBRATIONS,
	FDEMU_STAT_RETRIES,
	FDEMU_STAT_SOFT_ERRORS,
	FDEMU_STAT_HARD_ERRORS,
	FDEMU_STAT_SEEK_ERRORS,
	FDEMU_STAT_VIOLATIONS,
	FDEMU_STAT_HEAD_LOADS,
	FDEMU_STAT_MOTOR_STARTS,
	FDEMU_STAT_INSERTIONS,
	FDEMU_NR_STATS,
	/* Shown with the model's counters, but not kept by it. */
	FDEMU_STAT_TIMER_WAKEUPS = FDEMU_NR_STATS,
	FDEMU_STAT_MAX_TRACK_PASSES,
	FDEMU_NR_COUNTERS
};

/* A counter's name in sysfs, such as "seek_ns". */
const char *fdemu_stat_name(enum fdemu_stat stat);

struct fdemu_log;

/* Told of events as they are worked out, which may be before their time @t. */
struct fdemu_listener {
	void (*step)(const struct fdemu_log *log, s64 t, int position);
	void (*head_load)(const struct fdemu_log *log, s64 t, bool loaded);
	void (*wait)(const struct fdemu_log *log, s64 t, enum fdemu_stat part, s64 ns);
	void (*sector)(const struct fdemu_log *log, s64 t, const struct fdemu_track_desc *track,
		       const struct fdemu_sector_desc *sector, bool write);
	void (*error)(const struct fdemu_log *log, s64 t, const char *text);
	void (*violation)(const struct fdemu_log *log, s64 t, enum fdemu_rule rule);
};

/**
 * struct fdemu_log - the record of one drive's work
 * @name: the drive's, for messages
 * @listener: or NULL
 * @stats: by &enum fdemu_stat
 */
struct fdemu_log {
	char name[16];
	const struct fdemu_listener *listener;
	u64 stats[FDEMU_NR_STATS];
};

#define FDEMU_REPORT(log, event, ...)					\
	do {								\
		const struct fdemu_log *to = (log);			\
									\
		if (unlikely(to->listener))				\
			to->listener->event(to, __VA_ARGS__);		\
	} while (0)

#endif /* FDEMU_MODEL_LOG_H */
