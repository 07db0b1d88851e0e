// SPDX-License-Identifier: GPL-2.0
/*
 * lateness MODEL FORMAT read|write: how much longer than the model's time a
 * request takes at real speed, what it costs in timer wake-ups, and the drift.
 * lateness DEVICE NS read|write: the first of these for a device that is set
 * to take NS.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/measure.h"

#define SAMPLES		1000
#define SPAN_BLOCKS	500

static void *block;
static bool writing;

static int64_t timed_io(int fd, off_t offset)
{
	int64_t start = now_ns();

	if ((writing ? pwrite(fd, block, 512, offset) : pread(fd, block, 512, offset)) != 512)
		err(1, "I/O at %lld", (long long)offset);
	return now_ns() - start;
}

static int by_value(const void *a, const void *b)
{
	const int64_t *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

/* @drive is NULL for a device that takes @fixed_ns. */
static int64_t p99_ns(int fd, struct drive *drive, int64_t fixed_ns)
{
	int64_t late[SAMPLES], busy = drive ? drive_get(drive, "stats/busy_ns") : 0;
	int i;

	for (i = 0; i < SAMPLES; i++) {
		int64_t before = busy;

		late[i] = timed_io(fd, random() % SPAN_BLOCKS * 512);
		busy = drive ? drive_get(drive, "stats/busy_ns") : busy + fixed_ns;
		late[i] -= busy - before;
	}
	qsort(late, SAMPLES, sizeof(*late), by_value);
	return late[SAMPLES * 99 / 100];
}

/*
 * Transfer the same block on every revolution of a minute, and return when that began,
 * going by the promptest of them. Any one may be a microsecond or two late, if it meets a tick.
 */
static int64_t minute_began_ns(struct drive *drive, int rpm)
{
	int64_t earliest = INT64_MAX;

	for (int turn = 0; turn < rpm; turn++) {
		int64_t began;

		timed_io(drive_fd(drive), 0);
		began = now_ns() - turn * 60 * SECOND / rpm;
		if (began < earliest)
			earliest = began;
	}
	return earliest;
}

static int64_t drift_ns(struct drive *drive)
{
	int rpm = drive_get(drive, "timing/rpm");
	int64_t first, last;

	timed_io(drive_fd(drive), 0);
	first = minute_began_ns(drive, rpm);
	for (int minute = 0; minute < 60; minute++)
		last = minute_began_ns(drive, rpm);
	return last - first - 3600 * SECOND;
}

/* Wake-ups beyond one for each track that a 64 KiB request visits, then any while idle. */
static int64_t extra_wakeups(struct drive *drive)
{
	int64_t track = drive_get(drive, "medium/sectors") * drive_get(drive, "medium/sector_bytes");
	int64_t before = drive_get(drive, "stats/timer_wakeups");
	static char data[65536];

	if (writing ? drive_write(drive, data, sizeof(data), 0) :
		      drive_read(drive, data, sizeof(data), 0))
		errx(1, "%s", drive->err.message);
	sleep_ns(60 * SECOND);
	return drive_get(drive, "stats/timer_wakeups") - before -
	       (sizeof(data) + track - 1) / track;
}

int main(int argc, char **argv)
{
	struct drive drive = { };

	if (argc != 4)
		errx(2, "usage: lateness MODEL FORMAT|DEVICE NS read|write");
	writing = !strcmp(argv[3], "write");
	block = aligned_buffer(4096);

	if (*argv[1] == '/') {
		printf("%ld\n", p99_ns(open(argv[1], O_RDWR | O_DIRECT), NULL, atoll(argv[2])));
		return 0;
	}

	start_drive(&drive, argv[1], argv[2]);
	printf("%ld ", p99_ns(drive_fd(&drive), &drive, 0));
	printf("%ld ", drift_ns(&drive));
	printf("%ld\n", extra_wakeups(&drive));
	return !!drive_remove(&drive);
}
