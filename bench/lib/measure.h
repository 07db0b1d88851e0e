/* SPDX-License-Identifier: GPL-2.0 */
/* What the benchmark's programs share. They exit on any error. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include "lib/drive.h"

/* The time for which the one CPU has not been idle: on the instruction clock, instructions. */
int64_t cpu_ns(void);

/* A new drive at real speed, with a disk in it, spun up and at rest. */
void start_drive(struct drive *drive, const char *model, const char *format);

void *aligned_buffer(size_t size);

#endif /* BENCH_MEASURE_H */
