/* SPDX-License-Identifier: GPL-2.0 */
/* Drive time and its parts, as stats and estimate print them. */
#ifndef FDEMUCTL_TIMES_H
#define FDEMUCTL_TIMES_H

#include "cli/cli.h"
#include "drive/monitor/stats.h"

/* Such as "25.489 s" or "155.552 ms". It lasts until the end of the caller's block. */
#define TIME_TEXT(ns)	format_time((char[32]) {}, 32, ns)
const char *format_time(char *text, size_t size, uint64_t ns);

/* Describe the first @count counters as the columns of a record. */
void counter_columns(struct cli_column *columns, unsigned int count);

/* Fill those columns, which begin at @first. In text, a part of the time has its share. */
void set_counters(struct cli_table *record, size_t first, const struct fdemu_stats *stats,
		  unsigned int count, bool json);

#endif /* FDEMUCTL_TIMES_H */
