// SPDX-License-Identifier: GPL-2.0
/*
 * The drives against the kernel's clock, as a program sees them. These need the
 * instruction clock, except where they say what they do without it.
 */
#include <sys/prctl.h>

#include "lib/blocks.h"
#include "lib/each_model.h"
#include "lib/queue.h"

/* The promise: within 0.1 % or 100 us. */
#define EXPECT_ON_TIME(expected, seen) \
	EXPECT_NEAR(expected, seen, (expected) / 1000 > 100 * US ? (expected) / 1000 : 100 * US)

MODEL_FIXTURE(clock)
ALL_VARIANTS(clock);

/*
 * From the first ID sync to the last CRC: whole revolutions, and then so much
 * of the last track. A step costs a revolution unless the skew covers it.
 */
static const struct whole_disk {
	enum model_set models;
	const char *format;
	int tracks;
	int revolutions;
	int64_t rest_ns;
	int64_t published_ms;
} whole_disks[] = {
	{ EIGHT_INCH, "ibm-3740 cylinders=1", 1, 0, 155552 * US, 156 },
	{ EIGHT_INCH, "ibm-3740", 77, 2 * 76, 155552 * US, 25489 },
	{ MEMOREX_552, "ibm-3740 skew=3", 77, 85, (19 * 188 + 161) * 32 * US, 14286 },
	{ MEMOREX_552, "ibm-3740 skew=2", 77, 147, (21 * 188 + 161) * 32 * US, 24631 },
	{ M4854, "pc-1200", 160, 3 * 79 + 1, (14 * 658 + 574) * 16 * US, 39823 },
	{ FD55F | FD235HF, "pc-720", 160, 3 * 79 + 1, (8 * 658 + 574) * 32 * US, 47787 },
};

/* Without the instruction clock, it is read at instant speed and only stats/ is checked. */
static void read_whole_disk(struct __test_metadata *_metadata, const struct manual *manual,
			    struct drive *drive, const struct whole_disk *disk)
{
	int64_t disk_ns = revolutions_ns(manual, disk->revolutions) + disk->rest_ns;
	int64_t wait_ns = revolutions_ns(manual, 1) - manual->disk.sector_ns;
	static uint8_t data[1200 * 1024] __attribute__((__aligned__(4096)));
	int64_t start_ns, took_ns;
	struct stats mark, lap;
	long requests;
	size_t size;

	ASSERT_EQ(disk->published_ms, (disk_ns + MS / 2) / MS);
	MUST(drive, drive_set_text(drive, "speed", exact_clock() ? "real" : "instant"));
	MUST(drive, drive_insert(drive, disk->format, 0));
	size = (drive->bytes + 511) / 512 * 512;
	memset(data, 0, size);

	/* Start just behind the first sector, so that the wait for it is known. */
	MUST(drive, read_sector(manual, drive, 0, 0, 1));
	start_ns = now_ns();
	mark = drive_stats(drive);
	/* The first figure of the block layer's statistics counts completed reads. */
	requests = disk_value(drive, "stat", 0);
	MUST(drive, drive_read(drive, data, size, 0));
	took_ns = now_ns() - start_ns;
	lap = drive_lap(drive, &mark);
	requests = disk_value(drive, "stat", 0) - requests;

	EXPECT_TRUE(is_pattern(data, drive->bytes, 0));
	EXPECT_EQ(0, lap.violations);
	if (exact_clock()) {
		EXPECT_ON_TIME(disk_ns, took_ns - wait_ns);
		EXPECT_GE(lap.timer_wakeups, 1);
		EXPECT_LE(lap.timer_wakeups, requests + disk->tracks - 1);
		TH_LOG("%s: %lld us, %lld wake-ups", disk->format, (took_ns - wait_ns) / US,
		       (long long)lap.timer_wakeups);

		/* Again from the same place, for the figure on the model clock. */
		MUST(drive, drive_set_text(drive, "speed", "instant"));
		MUST(drive, read_sector(manual, drive, 0, 0, 1));
		mark = drive_stats(drive);
		MUST(drive, drive_read(drive, data, size, 0));
		lap = drive_lap(drive, &mark);
	}
	EXPECT_NEAR(disk_ns, lap.busy_ns - wait_ns, ROUNDING_NS);
	EXPECT_EQ(0, lap.timer_wakeups);
	MUST(drive, drive_eject(drive, 0));
}

MODEL_TEST(clock, whole_disks_take_the_published_times)
{
	MUST(self->drive, drive_add(self->drive, self->manual->name, NULL));
	for (size_t i = 0; i < ARRAY_SIZE(whole_disks); i++)
		if (whole_disks[i].models & self->manual->id)
			read_whole_disk(_metadata, self->manual, self->drive, &whole_disks[i]);
}

/* When the first block has been read. */
static int64_t read_block_0(struct __test_metadata *_metadata, struct drive *drive)
{
	static uint8_t data[512] __attribute__((__aligned__(4096)));
	int64_t done_ns;

	MUST(drive, drive_read(drive, data, sizeof(data), 0));
	done_ns = now_ns();
	EXPECT_TRUE(is_pattern(data, sizeof(data), 0));
	return done_ns;
}

static int64_t block_ns(const struct layout *disk)
{
	return (512 / disk->sector_bytes - 1) * disk->pitch_ns + disk->sector_ns;
}

MODEL_TEST(clock, cold_start_and_rereading)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;
	int64_t start_ns, added_ns, done_ns, ready_to_done_ns;

	NEED_EXACT_CLOCK();

	/* READY comes with an index pulse. A head that only then loads misses sector 1. */
	ready_to_done_ns = manual->disk.lead_ns + block_ns(&manual->disk);
	if (manual->id & (REMEX | M4854))
		ready_to_done_ns += revolutions_ns(manual, 1);

	start_ns = now_ns();
	MUST(drive, drive_add(drive, manual->name, NULL));
	added_ns = now_ns();
	MUST(drive, insert_disk(manual, drive, 1, 0));
	done_ns = read_block_0(_metadata, drive);
	if (manual->id & EIGHT_INCH) {
		/* Power came on at some time during the call that added the drive. */
		EXPECT_GE(done_ns - start_ns, manual->motor_ns + ready_to_done_ns);
		EXPECT_LE(done_ns - added_ns, manual->motor_ns + ready_to_done_ns + 100 * US);
	}

	for (int i = 0; i < 3; i++) {
		start_ns = done_ns;
		done_ns = read_block_0(_metadata, drive);
		EXPECT_ON_TIME(revolutions_ns(manual, 1), done_ns - start_ns);
	}

	sleep_ns(4 * SECOND);
	MUST(drive, drive_set_text(drive, "door", "open"));
	start_ns = now_ns();
	MUST(drive, drive_set_text(drive, "door", "shut"));
	EXPECT_ON_TIME(manual->ready_ns + ready_to_done_ns,
		       read_block_0(_metadata, drive) - start_ns);
}

static void sleep_until(int64_t ns)
{
	sleep_ns(ns - now_ns());
}

MODEL_TEST(clock, mean_latency_is_half_a_revolution)
{
	const struct manual *manual = self->manual;
	int64_t turn_ns = revolutions_ns(manual, 1), done_ns, before_ns;
	struct drive *drive = self->drive;
	const int arrivals = 16;

	NEED_EXACT_CLOCK();
	MUST(drive, add_warm(manual, drive, 1, 1));
	MUST(drive, drive_set_text(drive, "speed", "real"));
	prctl(PR_SET_TIMERSLACK, 1);

	/* Arrive in the middle of each sixteenth of a turn, counted from the block's start. */
	done_ns = read_block_0(_metadata, drive);
	before_ns = drive_get(drive, "stats/rotation_ns");
	for (int i = 0; i < arrivals; i++) {
		sleep_until(done_ns - block_ns(&manual->disk) + turn_ns +
			    (2 * i + 1) * turn_ns / (2 * arrivals));
		done_ns = read_block_0(_metadata, drive);
	}
	EXPECT_ON_TIME(manual->rpm == 300 ? 100 * MS : 83333 * US,
		       (drive_get(drive, "stats/rotation_ns") - before_ns) / arrivals);
}

/* The signal is on 2 ms before @ns, and off 2 ms after. */
#define EXPECT_ENDS_AT(drive, signal, ns)				\
	do {								\
		sleep_until((ns) - 2 * MS);				\
		EXPECT_EQ(1, drive_get(drive, "signals/" signal));	\
		sleep_until((ns) + 2 * MS);				\
		EXPECT_EQ(0, drive_get(drive, "signals/" signal));	\
	} while (0)

MODEL_TEST(clock, an_idle_drive_is_let_go_without_a_timer)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;
	struct stats mark, lap;
	int64_t done_ns;

	NEED_EXACT_CLOCK();
	MUST(drive, add_warm(manual, drive, 1, 1));
	MUST(drive, drive_set_text(drive, "speed", "real"));
	mark = drive_stats(drive);
	done_ns = read_block_0(_metadata, drive);
	EXPECT_EQ(1, drive_lap(drive, &mark).timer_wakeups);

	/* 1977 manual, 2.3.1; Mitsubishi 3.1.3 (5) */
	EXPECT_ENDS_AT(drive, "selected", done_ns + revolutions_ns(manual, 4));
	if (manual->id == M4854)
		EXPECT_ENDS_AT(drive, "head_loaded", done_ns + revolutions_ns(manual, 4 + 3));
	EXPECT_EQ(manual->id == FD235HF, drive_get(drive, "signals/head_loaded"));
	EXPECT_EQ(0, drive_get(drive, "signals/lamp"));
	if (manual->id & MINI)
		EXPECT_ENDS_AT(drive, "motor", done_ns + 3 * SECOND);

	sleep_ns(10 * SECOND);
	EXPECT_EQ(!(manual->id & MINI), drive_get(drive, "signals/motor"));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(0, lap.timer_wakeups);
	EXPECT_EQ(0, lap.busy_ns);
}

/*
 * A queue's time depends on the angle at which it starts. So it waits behind a
 * read on another drive, which ends at the same angle whenever it began.
 */
static struct stats run_queue(struct __test_metadata *_metadata, const struct manual *manual,
			      struct drive *drives, const char *speed, int64_t *took_ns)
{
	static const int blocks[] = { 20, 3, 3, 45, 46, 9, 30, 0, 51, 12, 13, 28 };
	static struct queue queue;
	struct stats mark;

	MUST(drives, drive_set_text(drives, "speed", "instant"));
	MUST(drives, drive_seek(drives, 0));
	MUST(drives, drive_rest(drives, 3 * SECOND));
	for (int i = 0; i < 2; i++) {
		MUST(&drives[i], drive_set_text(&drives[i], "door", "open"));
		MUST(&drives[i], drive_set_text(&drives[i], "door", "shut"));
	}
	mark = drive_stats(drives);

	MUST(drives, drive_set_text(drives, "speed", speed));
	ASSERT_EQ(0, queue_submit(&queue, &drives[1], false, 0));
	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		ASSERT_EQ(0, queue_submit(&queue, drives, i % 3 == 1, blocks[i] * 512));
	ASSERT_EQ(0, queue_reap(&queue));
	*took_ns = now_ns();
	ASSERT_EQ(0, queue_drain(&queue));
	*took_ns = now_ns() - *took_ns;
	return drive_lap(drives, &mark);
}

MODEL_TEST(clock, every_speed_reports_the_same_drive_time)
{
	struct stats real, tenfold, instant;
	int64_t took_ns;

	NEED_EXACT_CLOCK();
	MUST(self->drive, add_warm(self->manual, self->drives, 2, 8));

	real = run_queue(_metadata, self->manual, self->drives, "real", &took_ns);
	EXPECT_GT(real.busy_ns, revolutions_ns(self->manual, 4));
	EXPECT_ON_TIME(real.busy_ns, took_ns);
	tenfold = run_queue(_metadata, self->manual, self->drives, "10", &took_ns);
	EXPECT_ON_TIME(real.busy_ns / 10, took_ns);
	instant = run_queue(_metadata, self->manual, self->drives, "instant", &took_ns);
	EXPECT_LT(took_ns, MS);

	real.timer_wakeups = 0;
	tenfold.timer_wakeups = 0;
	EXPECT_EQ(real.busy_ns, tenfold.busy_ns);
	EXPECT_EQ(real.busy_ns, instant.busy_ns);
	EXPECT_EQ(0, memcmp(&real, &tenfold, sizeof(real)));
	EXPECT_EQ(0, memcmp(&real, &instant, sizeof(real)));
}

TEST_HARNESS_MAIN
