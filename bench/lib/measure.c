// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "measure.h"

/* /proc/stat has the same figures, but only in ticks. */
int64_t cpu_ns(void)
{
	FILE *file = fopen("/proc/timer_list", "r");
	int64_t busy = now_ns();
	char line[256];

	if (!file)
		err(1, "/proc/timer_list");
	while (fgets(line, sizeof(line), file))
		if (strstr(line, ".idle_sleeptime") || strstr(line, ".iowait_sleeptime"))
			busy -= strtoll(strchr(line, ':') + 1, NULL, 10);
	fclose(file);
	return busy;
}

void start_drive(struct drive *drive, const char *model, const char *format)
{
	if (drive_add(drive, model, NULL) || drive_insert(drive, format, 0) ||
	    drive_verify(drive, 512, 0))
		errx(1, "%s in a %s: %s", format, model, drive->err.message);
}

void *aligned_buffer(size_t size)
{
	void *buffer = aligned_alloc(4096, size);

	if (!buffer)
		err(1, "out of memory");
	return memset(buffer, 0, size);
}
