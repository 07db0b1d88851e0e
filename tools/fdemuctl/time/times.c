// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>

#include "times.h"

const char *format_time(char *text, size_t size, uint64_t ns)
{
	if (ns >= 1000000000)
		snprintf(text, size, "%.3f s", ns / 1e9);
	else
		snprintf(text, size, "%.3f ms", ns / 1e6);
	return text;
}

void counter_columns(struct cli_column *columns, unsigned int count)
{
	static const char *const labels[FDEMU_NR_COUNTERS] = {
		[FDEMU_STAT_BUSY_NS]		= "Drive busy",
		[FDEMU_STAT_SPINUP_NS]		= "  spin-up",
		[FDEMU_STAT_SEEK_NS]		= "  seek",
		[FDEMU_STAT_SETTLE_NS]		= "  settle",
		[FDEMU_STAT_HEAD_LOAD_NS]	= "  head load",
		[FDEMU_STAT_ROTATION_NS]	= "  rotation",
		[FDEMU_STAT_TRANSFER_NS]	= "  transfer",
		[FDEMU_STAT_TIMER_WAKEUPS]	= "Timer wake-ups",
		[FDEMU_STAT_MAX_TRACK_PASSES]	= "Most passes on a track",
	};

	for (unsigned int i = 0; i < count; i++)
		columns[i] = (struct cli_column){
			.key = fdemu_stat_name(i), .type = CLI_NUMBER, .label = labels[i],
		};
}

void set_counters(struct cli_table *record, size_t first, const struct fdemu_stats *stats,
		  unsigned int count, bool json)
{
	uint64_t busy_ns = stats->count[FDEMU_STAT_BUSY_NS];

	for (unsigned int i = 0; i < count; i++) {
		uint64_t value = stats->count[i];

		if (json || i > FDEMU_STAT_TRANSFER_NS)
			cli_set(record, first + i, "%" PRIu64, value);
		else if (i == FDEMU_STAT_BUSY_NS || !busy_ns)
			cli_set(record, first + i, "%s", TIME_TEXT(value));
		else
			cli_set(record, first + i, "%-11s %5.1f %%", TIME_TEXT(value),
				100.0 * value / busy_ns);
	}
}
