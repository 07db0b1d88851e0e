// SPDX-License-Identifier: GPL-2.0
/*
 * What recovery costs (Remex 3.3.10, Mitsubishi chapter 7), errors at a rate, and wear. At instant
 * speed no time passes between requests, so the same sector again is exactly a revolution.
 */
#include "drive/device.h"
#include "lib/disk_fixture.h"

#define TARGET		100
#define TARGET_CYL	3

/* The first read, ten more, and after the step away and back another ten. */
#define ALL_READS	21

#define SECTOR_BITS	(8 * BLOCK)

FIXTURE_VARIANT(manual) {
	const char *model;
	int write_attempts;
};

DISK_FIXTURE(manual, variant->model, SMALL_DISK)
DISK_FIXTURE(disk, "remex-rfd4000", SMALL_DISK)

FIXTURE_VARIANT_ADD(manual, remex) { "remex-rfd4000", 4 };
FIXTURE_VARIANT_ADD(manual, mitsubishi) { "mitsubishi-m4854", 10 };

static struct stats mark;

/* Leave the head just past the target, and give that a fault. */
static int prepare(enum fdemu_fault_kind kind, unsigned int count)
{
	int ret = block_fault(drive, TARGET, FDEMU_FAULT_NONE, 0);
	uint8_t data[BLOCK];

	ret = ret ?: drive_read(drive, data, BLOCK, TARGET * BLOCK);
	mark = drive_stats(drive);
	return ret ?: block_fault(drive, TARGET, kind, count);
}

/* The step away and back takes 36 ms, which fits in the wait for the sector. */
TEST_F(manual, each_reread_costs_a_revolution)
{
	static const int failures[] = { 1, 10, 11, ALL_READS - 1 };

	for (size_t i = 0; i < ARRAY_SIZE(failures); i++) {
		struct stats spent;

		ASSERT_DONE(prepare(FDEMU_FAULT_SOFT, failures[i]));
		EXPECT_EQ(PATTERN, block_holds(drive, TARGET));
		spent = drive_lap(drive, &mark);
		EXPECT_NS(REVOLUTIONS(failures[i] + 1), spent.busy_ns);
		EXPECT_EQ(failures[i], spent.retries);
		EXPECT_EQ(failures[i], spent.lost_revolutions);
		EXPECT_EQ(failures[i] > 10 ? 2 : 0, spent.steps);
		EXPECT_EQ(1, spent.soft_errors);
		EXPECT_EQ(0, spent.hard_errors);
		EXPECT_EQ(0, spent.violations);
	}
}

TEST_F(manual, then_the_error_is_not_recoverable)
{
	struct stats spent;

	ASSERT_DONE(prepare(FDEMU_FAULT_SOFT, ALL_READS));
	EXPECT_EQ(-ENODATA, block_holds(drive, TARGET));
	spent = drive_lap(drive, &mark);
	EXPECT_NS(REVOLUTIONS(ALL_READS), spent.busy_ns);
	EXPECT_EQ(ALL_READS - 1, spent.retries);
	EXPECT_EQ(2, spent.steps);
	EXPECT_EQ(0, spent.soft_errors);
	EXPECT_EQ(1, spent.hard_errors);
	EXPECT_EQ(TARGET_CYL, drive_get(drive, "cylinder"));

	/* The fault has had all its reads. */
	EXPECT_EQ(PATTERN, block_holds(drive, TARGET));
	EXPECT_EQ(0, drive_lap(drive, &mark).retries);
}

TEST_F(manual, a_write_check_costs_a_revolution_and_finds_a_defect)
{
	struct stats spent;

	ASSERT_DONE(prepare(FDEMU_FAULT_DEFECT, 0));
	EXPECT_EQ(0, block_fill(drive, TARGET, 1));
	spent = drive_lap(drive, &mark);
	EXPECT_NS(REVOLUTIONS(1), spent.busy_ns);

	ASSERT_DONE(drive_set(drive, "controller/write_check", 1));
	EXPECT_EQ(-ENODATA, block_fill(drive, TARGET, 2));
	EXPECT_SAYS("last_error", "write check");
	spent = drive_lap(drive, &mark);
	EXPECT_EQ(variant->write_attempts, spent.sectors_written);
	EXPECT_NS(REVOLUTIONS(2 * variant->write_attempts), spent.busy_ns);
	EXPECT_EQ(1, spent.hard_errors);

	ASSERT_DONE(prepare(FDEMU_FAULT_DATA_CRC, 0));
	EXPECT_EQ(0, block_fill(drive, TARGET, 3));
	spent = drive_lap(drive, &mark);
	EXPECT_NS(REVOLUTIONS(2), spent.busy_ns);
	EXPECT_EQ(0, spent.retries);
	EXPECT_EQ(3, block_holds(drive, TARGET));
}

TEST_F(disk, a_failed_write_check_spares_the_rest_of_the_request)
{
	struct batch batch;

	ASSERT_DONE(drive_set(drive, "controller/write_check", 1));
	ASSERT_DONE(block_fault(drive, 2, FDEMU_FAULT_DEFECT, 0));
	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), 6, BLOCK, 0, 1));
	EXPECT_STREQ("..M...", batch_outcome(&batch));
	EXPECT_EQ(1, block_holds(drive, 5));
	EXPECT_EQ(PATTERN, block_holds(drive, 6));
}

/* With no ID to wait for, the two steps of 3 + 15 ms cannot hide. */
TEST_F(disk, a_missing_id_is_sought_for_a_whole_revolution_each_time)
{
	int64_t busy_ns;

	ASSERT_DONE(prepare(FDEMU_FAULT_NO_ID, 0));
	EXPECT_EQ(-ENODATA, block_holds(drive, TARGET));
	busy_ns = drive_lap(drive, &mark).busy_ns;
	EXPECT_GE(busy_ns, REVOLUTIONS(ALL_READS) + 36 * MS - US);
	EXPECT_LE(busy_ns, REVOLUTIONS(ALL_READS) + 36 * MS + US);
}

TEST_F(disk, the_controller_can_be_told_to_give_up_sooner)
{
	for (int retries = 0; retries < 3; retries++) {
		struct stats spent;

		ASSERT_DONE(drive_set(drive, "controller/retries", retries));
		ASSERT_DONE(prepare(FDEMU_FAULT_DATA_CRC, 0));
		EXPECT_EQ(-ENODATA, block_holds(drive, TARGET));
		spent = drive_lap(drive, &mark);
		EXPECT_NS(REVOLUTIONS(1 + 2 * retries), spent.busy_ns);
	}
}

TEST_F(disk, the_time_really_passes)
{
	int64_t start;

	NEED_EXACT_CLOCK();
	ASSERT_DONE(drive_set_text(drive, "speed", "real"));
	ASSERT_DONE(block_fault(drive, TARGET + 1, FDEMU_FAULT_DATA_CRC, 0));
	ASSERT_EQ(PATTERN, block_holds(drive, TARGET - 5));
	ASSERT_EQ(-ENODATA, block_holds(drive, TARGET + 1));
	start = now_ns();
	ASSERT_EQ(-ENODATA, block_holds(drive, TARGET + 1));
	EXPECT_LT(llabs(now_ns() - start - REVOLUTIONS(ALL_READS)), REVOLUTIONS(1) / 4);
}

TEST_F(disk, a_seek_error_is_mended_by_recalibrating)
{
	struct stats spent;

	ASSERT_DONE(prepare(FDEMU_FAULT_NONE, 0));
	ASSERT_DONE(drive_set(drive, "faults/seeks", 5));
	for (int pass = 0; pass < 4; pass++)
		ASSERT_DONE(drive_verify(drive, drive->bytes, 0));
	spent = drive_lap(drive, &mark);
	EXPECT_LT(0, spent.seek_errors);
	EXPECT_EQ(spent.seek_errors, spent.recalibrations);

	/* When every seek goes wrong, the write must not land on the track that it found. */
	ASSERT_DONE(drive_set(drive, "faults/seeks", 1));
	EXPECT_EQ(-EIO, block_fill(drive, TARGET, 1));
	EXPECT_SAYS("last_error", "seek error");
	ASSERT_DONE(drive_set(drive, "faults/seeks", 0));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
}

#define SAMPLE	200

/* Which blocks of a new disk fail at the first try, as letters. */
static const char *first_tries(const char *rate, uint64_t one_in, uint64_t seed)
{
	struct batch batch;

	if (drive_eject(drive, 0) || drive_insert(drive, SMALL_DISK, 0) ||
	    drive_set(drive, "controller/retries", 0) || drive_set(drive, "faults/seed", seed) ||
	    drive_set(drive, rate, one_in) || batch_read(&batch, drive_fd(drive), SAMPLE, BLOCK, 0))
		return drive->err.message;
	return strdup(batch_outcome(&batch));
}

static int errors_in(const char *letters)
{
	int errors = 0;

	for (; *letters; letters++)
		errors += *letters != '.';
	return errors;
}

/* One sector in five: 40 of 200, with a standard deviation under 6. */
static void expect_repeatable(struct __test_metadata *_metadata, const char *rate,
			      const char **letters)
{
	const char *other = first_tries(rate, 5 * SECTOR_BITS, 2);

	*letters = first_tries(rate, 5 * SECTOR_BITS, 1);
	EXPECT_GE(errors_in(*letters), 20);
	EXPECT_LE(errors_in(*letters), 60);
	EXPECT_STRNE(*letters, other);
	EXPECT_STREQ(*letters, first_tries(rate, 5 * SECTOR_BITS, 1));
}

TEST_F(disk, soft_errors_follow_the_seed_and_yield_to_rereading)
{
	const char *letters;

	expect_repeatable(_metadata, "faults/soft_bits", &letters);
	ASSERT_DONE(drive_set(drive, "controller/retries", 10));
	mark = drive_stats(drive);
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
	EXPECT_LT(0, drive_lap(drive, &mark).soft_errors);

	ASSERT_DONE(drive_eject(drive, 0));
	EXPECT_EQ(0, drive_get(drive, "faults/soft_bits"));
}

TEST_F(disk, hard_errors_follow_the_seed_and_stay)
{
	const char *letters;
	struct batch batch;

	expect_repeatable(_metadata, "faults/hard_bits", &letters);
	ASSERT_DONE(drive_set(drive, "faults/hard_bits", 0));
	ASSERT_DONE(drive_set(drive, "controller/retries", 10));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), SAMPLE, BLOCK, 0));
	EXPECT_STREQ(letters, batch_outcome(&batch));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

static int64_t passes(unsigned int cyl)
{
	struct fdemu_wear wear = { .drive = drive->number };

	return fdemu_device_control(drive->device, FDEMU_CTL_GET_WEAR, &wear, NULL, &drive->err) ?:
	       (int64_t)wear.passes[cyl];
}

TEST_F(disk, passes_are_counted_for_the_track_and_go_with_the_disk)
{
	int64_t before;

	ASSERT_DONE(prepare(FDEMU_FAULT_DATA_CRC, 0));
	before = passes(TARGET_CYL);
	ASSERT_DONE(drive_set(drive, "controller/retries", 0));
	for (int i = 0; i < 30; i++)
		ASSERT_EQ(-ENODATA, block_holds(drive, TARGET));
	EXPECT_EQ(before + 30, passes(TARGET_CYL));
	EXPECT_EQ(before + 30, drive_get(drive, "stats/max_track_passes"));
	EXPECT_EQ(0, passes(TARGET_CYL + 1));

	EXPECT_EQ(1, drive_get(drive, "stats/insertions"));
	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_EQ(2, drive_get(drive, "stats/insertions"));
	EXPECT_EQ(0, passes(TARGET_CYL));
}

/* The controller lets go after four idle revolutions, and an unloaded head wears nothing. */
TEST_F(disk, an_idle_drive_unloads_its_head_and_stops_wearing)
{
	int64_t before;

	ASSERT_DONE(prepare(FDEMU_FAULT_NONE, 0));
	EXPECT_EQ(1, mark.head_loads);
	before = passes(TARGET_CYL);

	ASSERT_DONE(drive_set(drive, "speed", 100));
	sleep_ns(100 * MS);
	EXPECT_EQ(before + 4, passes(TARGET_CYL));
	ASSERT_EQ(PATTERN, block_holds(drive, TARGET));
	EXPECT_EQ(2, drive_get(drive, "stats/head_loads"));
}

TEST_HARNESS_MAIN
