// SPDX-License-Identifier: GPL-2.0
/* Drives that share a cable and its controller, and programs that take the cable over. */
#include <signal.h>

#include "lib/each_model.h"
#include "lib/queue.h"

MODEL_FIXTURE(cable)
ALL_VARIANTS(cable);

static struct queue queue;

#define TURNS	3

/* Queue work for one drive after another behind a claim, and see in what order it is done. */
static void expect_turns(struct __test_metadata *_metadata, struct drive *drives, int count,
			 struct lines *lines)
{
	MUST(drives, lines_claim(lines, drives));
	for (int i = 0; i < count * TURNS; i++)
		ASSERT_EQ(0, queue_submit(&queue, &drives[i / TURNS], false, i % TURNS * 1024));
	lines_release(lines);

	for (int turn = 0; turn < TURNS; turn++) {
		unsigned int served = 0;

		for (int i = 0; i < count; i++) {
			int request = queue_reap(&queue);

			ASSERT_GE(request, 0);
			served |= 1U << request / TURNS;
		}
		EXPECT_EQ((1U << count) - 1, served);
	}
}

static int64_t total(struct drive *drives, int count, const char *name)
{
	int64_t sum = 0;

	while (count--)
		sum += drive_get(&drives[count], name);
	return sum;
}

MODEL_TEST(cable, four_drives_take_turns)
{
	struct drive *drives = self->drives;
	int64_t start_ns, busy_ns;

	MUST(drives, add_warm(self->manual, drives, 4, 1));
	if (!(variant->id & MEMOREX)) {
		EXPECT_EQ(-ENOSPC, drive_add(&drives[4], self->manual->name, drives));
		EXPECT_NE(NULL, strstr(drives[4].err.message, "full"));
	}
	EXPECT_EQ(-EINVAL, drive_add(&drives[4], variant->id & MINI ? "memorex-552" : "teac-fd55f",
				     drives));

	/* On another clock a tenth of the time will do, and only the order is checked. */
	MUST(drives, drive_set_text(drives, "speed", exact_clock() ? "real" : "10"));
	busy_ns = total(drives, 4, "stats/busy_ns");
	start_ns = now_ns();
	expect_turns(_metadata, drives, 4, &self->lines);
	busy_ns = total(drives, 4, "stats/busy_ns") - busy_ns;

	/* One at a time, and with no gaps: the drives' times add up to the cable's. */
	if (exact_clock())
		EXPECT_NEAR(busy_ns, now_ns() - start_ns, 5 * MS);
	EXPECT_EQ(0, total(drives, 4, "stats/violations"));
}

/* Sectors to copy from the second drive to the first, one at a time. */
#define COPIED	8

static struct stats copy(struct __test_metadata *_metadata, const struct manual *manual,
			 struct drive *drives, const char *straps)
{
	struct stats mark = { }, lap;

	for (int i = 0; i < 2; i++)
		MUST(&drives[i], drive_strap(&drives[i], straps));

	/* The first sector only gets the heads to where the straps keep them. */
	for (int number = 1; number <= 1 + COPIED; number++) {
		MUST(&drives[1], read_sector(manual, &drives[1], 0, 0, number));
		MUST(&drives[0], write_sector(manual, &drives[0], 0, 0, number));
		if (number == 1)
			mark = drive_stats(drives);
	}
	lap = drive_lap(drives, &mark);
	EXPECT_EQ(0, total(drives, 2, "stats/violations"));
	EXPECT_EQ(0, lap.spinup_ns);
	return lap;
}

MODEL_TEST(cable, changing_drives_costs_what_the_straps_make_it_cost)
{
	const struct manual *manual = self->manual;
	struct drive *drives = self->drives;
	struct stats lap;

	MUST(drives, add_warm(manual, drives, 2, 1));
	if (variant->id == FD235HF) {
		lap = copy(_metadata, manual, drives, "");
		EXPECT_EQ(0, lap.head_loads + lap.head_load_ns + lap.settle_ns);
		return;
	}
	if (variant->id == M4854) {
		/* 3.1.3 (5): as shipped, the head is still there after a short absence. */
		EXPECT_EQ(0, copy(_metadata, manual, drives, "").head_load_ns);
	}

	lap = copy(_metadata, manual, drives, variant->id == M4854 ? "UD=1" : "");
	EXPECT_EQ(COPIED * manual->head_load_ns, lap.head_load_ns);
	EXPECT_EQ(COPIED, lap.head_loads);
	EXPECT_EQ(0, lap.settle_ns);
	if (variant->id == MEMOREX_1977)
		return;

	/* Memorex 3.3.3.2 and Remex 3.6.10; on the others, the heads follow the shared motor. */
	lap = copy(_metadata, manual, drives,
		   variant->id & MINI ? "HS=0 HM=1" : "A=0 DS=1 HL=0 C=1");
	EXPECT_EQ(0, lap.head_load_ns);
	EXPECT_EQ(0, lap.head_loads);
	EXPECT_EQ(COPIED * manual->power_settle_ns, lap.settle_ns);

	if (variant->id == M4854) {
		/* 3.1.3 (3.2): a motor that follows select has to start every time. */
		MUST(drives, drive_strap(drives, "MM=0 MS=1"));
		MUST(&drives[1], read_sector(manual, &drives[1], 0, 0, 1));
		lap = drive_stats(drives);
		MUST(drives, read_sector(manual, drives, 0, 0, 1));
		EXPECT_EQ(manual->motor_ns, drive_lap(drives, &lap).spinup_ns);
	}
}

static void expect_clash(struct __test_metadata *_metadata, struct drive *drives)
{
	uint8_t data[512] = { };

	EXPECT_EQ(-EIO, drive_write(drives, data, sizeof(data), 0));
	EXPECT_EQ(-EIO, drive_read(drives, data, sizeof(data), 0));
	drive_text(drives, "last_error");
	for (int i = 0; i < 2; i++) {
		char name[16];

		snprintf(name, sizeof(name), "fdemu%d ", drives[i].number);
		EXPECT_NE(NULL, strstr(drives->text, name))
			TH_LOG("%s", drives->text);
	}
}

MODEL_TEST(cable, two_drives_at_one_address_are_both_named)
{
	struct drive *drives = self->drives;

	MUST(drives, add_warm(self->manual, drives, 2, 1));
	MUST(drives, drive_restrap(drives, ""));
	expect_clash(_metadata, drives);
	EXPECT_EQ(-EIO, drive_verify(&drives[1], 512, 0));

	MUST(drives, move_address(self->manual, drives, 2));
	for (int i = 0; i < 2; i++)
		MUST(&drives[i], drive_verify(&drives[i], 512, 0));

	/* TEAC 1-11-2 (1): MX is for a drive that is alone. */
	if (variant->id & FIVE_INCH) {
		MUST(&drives[1], drive_strap(&drives[1], "MX=1"));
		expect_clash(_metadata, drives);
	}
}

MODEL_FIXTURE(encoded)
MEMOREX_VARIANTS(encoded);

MODEL_TEST(encoded, eight_drives_take_turns)
{
	const struct manual *manual = self->manual;
	struct drive *drives = self->drives;
	uint64_t select;

	for (int i = 0; i < 8; i++) {
		struct drive *drive = &drives[i];

		MUST(drive, drive_add(drive, manual->name, i ? drives : NULL));
		MUST(drive, encode_address(manual, drive, 1 + i, &select));
		MUST(drive, insert_disk(manual, drive, 1, 0));
	}
	EXPECT_EQ(-ENOSPC, drive_add(&drives[8], manual->name, drives));

	MUST(drives, drive_set_text(drives, "speed", "10"));
	expect_turns(_metadata, drives, 8, &self->lines);
	EXPECT_EQ(0, total(drives, 8, "stats/violations"));

	MUST(drives, encode_address(manual, drives, 2, &select));
	expect_clash(_metadata, drives);
}

/* Nothing here depends on the board, so one model of each size will do. */
MODEL_FIXTURE(sharing)
MODEL_VARIANT(sharing, remex_rfd4000, RFD4000);
MODEL_VARIANT(sharing, teac_fd55f, FD55F);

MODEL_TEST(sharing, separate_cables_run_in_parallel)
{
	const int count = 3, reads = 10;
	struct drive *drives = self->drives;
	int64_t took_ns;

	NEED_EXACT_CLOCK();
	for (int i = 0; i < count; i++)
		MUST(&drives[i], add_warm(self->manual, &drives[i], 1, 1));
	EXPECT_NE(drive_get(&drives[0], "cable"), drive_get(&drives[1], "cable"));

	/* Each reads its first block over and over, at a revolution a time. */
	for (int i = 0; i < count; i++)
		MUST(&drives[i], drive_verify(&drives[i], 512, 0));
	took_ns = now_ns();
	for (int i = 0; i < count; i++)
		MUST(&drives[i], drive_set_text(&drives[i], "speed", "real"));
	for (int i = 0; i < count * reads; i++)
		ASSERT_EQ(0, queue_submit(&queue, &drives[i % count], false, 0));
	ASSERT_EQ(0, queue_drain(&queue));
	took_ns = now_ns() - took_ns;
	EXPECT_NEAR(revolutions_ns(self->manual, reads), took_ns, took_ns / 1000);
}

/* Take the cable, leave the head elsewhere and in mid-write, report, and wait to be killed. */
static void __attribute__((__noreturn__)) claimant(const struct manual *manual, struct drive *drive,
						   int report)
{
	uint64_t up = manual->select | LINE(DIRECTION) | (manual->id & MINI ? LINE(MOTOR_ON) : 0);
	struct lines lines = { };

	if (lines_claim(&lines, drive) || lines_set(&lines, up, 0) || lines_wait(&lines, SECOND) ||
	    lines_pulse(&lines, LINE(STEP), 10 * US) || lines_wait(&lines, SECOND) ||
	    lines_set(&lines, LINE(WRITE_GATE), 0) || write(report, "", 1) != 1)
		_exit(1);
	for (;;)
		pause();
}

MODEL_TEST(sharing, the_cable_comes_back_when_its_claimant_dies)
{
	struct drive *drives = self->drives;
	int64_t sectors;
	int report[2];
	pid_t child;
	char byte;

	MUST(drives, add_warm(self->manual, drives, 2, 2));
	sectors = total(drives, 2, "stats/sectors_read");
	ASSERT_EQ(0, pipe(report));
	child = fork();
	ASSERT_GE(child, 0);
	if (!child)
		claimant(self->manual, &drives[1], report[1]);
	close(report[1]);

	/* The claim holds up every drive on the cable, and keeps other claimants out. */
	EXPECT_EQ(1, read(report[0], &byte, 1));
	EXPECT_EQ(1, drive_get(&drives[1], "signals/writing"));
	EXPECT_EQ(-EBUSY, lines_claim(&self->lines, drives));
	for (int i = 0; i < 2; i++)
		EXPECT_EQ(0, queue_submit(&queue, &drives[i], false, 0));
	sleep_ns(100 * MS);
	EXPECT_EQ(sectors, total(drives, 2, "stats/sectors_read"));

	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
	EXPECT_EQ(0, queue_drain(&queue));
	EXPECT_EQ(0, drive_get(&drives[1], "signals/writing"));
	EXPECT_EQ(0, total(drives, 2, "stats/seek_errors"));
	EXPECT_EQ(0, total(drives, 2, "stats/violations"));
	MUST(&drives[1], drive_verify(&drives[1], drives[1].bytes, 0));
}

TEST_HARNESS_MAIN
