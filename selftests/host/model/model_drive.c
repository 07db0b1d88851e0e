// SPDX-License-Identifier: GPL-2.0
/* A drive with no controller, from the moment that it gets power. */
#include <stdint.h>
#include <stdlib.h>

#include "kselftest_harness.h"
#include "host/lib/model_bench.h"

FIXTURE(reset) {
	struct bench bench;
};

FIXTURE_VARIANT(reset) {
	const char *model;
	const char *straps;
	s64 ns;
};

/* Remex 3.3.1, the 1977 manual's 2.3.3, and Mitsubishi 4.1 */
FIXTURE_VARIANT_ADD(reset, remex) { "remex-rfd4000", "DS", MS(90) };
FIXTURE_VARIANT_ADD(reset, memorex_1977) { "memorex-550-1977", "", MS(80) };
FIXTURE_VARIANT_ADD(reset, mitsubishi) { "mitsubishi-m4854", "", MS(100) };

FIXTURE_SETUP(reset)
{
	bench_start(&self->bench, variant->model, variant->straps, rig_format("ibm-3740", 1, 0));
	bench_set(&self->bench, 0, FDEMU_BIT(DRIVE_SELECT_1) | FDEMU_BIT(DIRECTION), 0);
}

FIXTURE_TEARDOWN(reset)
{
	bench_stop(&self->bench);
}

TEST_F(reset, loses_steps)
{
	struct fdemu_drive *drive = self->bench.drive;

	bench_pulse(&self->bench, variant->ns - 1);
	EXPECT_EQ(BIT(FDEMU_RULE_STEPPER_POWER), fdemu_drive_take_violations(drive));
	EXPECT_EQ(0, fdemu_drive_position(drive, FDEMU_NEVER));
}

TEST_F(reset, ends_on_time)
{
	bench_pulse(&self->bench, variant->ns);
	EXPECT_EQ(0, fdemu_drive_take_violations(self->bench.drive));
	EXPECT_EQ(1, fdemu_drive_position(self->bench.drive, FDEMU_NEVER));
}

TEST_F(reset, inhibits_writing_and_erasing)
{
	struct bench *bench = &self->bench;

	bench_set(bench, MS(1), FDEMU_BIT(WRITE_GATE), 0);
	EXPECT_TRUE(fdemu_drive_take_violations(bench->drive) & BIT(FDEMU_RULE_NOT_READY));
	EXPECT_EQ(variant->ns, bench_next_rise(bench, MS(1), FDEMU_BIT(WRITING)));
	EXPECT_EQ(variant->ns, bench_next_rise(bench, MS(1), FDEMU_BIT(ERASING)));
}

#define INDEX	FDEMU_BIT(INDEX)

/* Bring the drive up to speed, and give the time of an index pulse. */
static s64 spin_up(struct bench *bench)
{
	bench_set(bench, 0, fdemu_drive_wiring(bench->drive).select[0] | FDEMU_BIT(MOTOR_ON) |
		  FDEMU_BIT(HEAD_LOAD), 0);
	return bench_next_rise(bench, MS(3000), INDEX);
}

FIXTURE(spindle) {
	struct bench bench;
	s64 index_ns;
};

/* The revolution at each end of the tolerance: 60 s / (rpm * (1 +- tolerance)). */
FIXTURE_VARIANT(spindle) {
	const char *model;
	const char *format;
	int ppm;
	s64 revolution_ns;
};

/* Memorex 6.2.6 and TEAC 1-6 (2) */
FIXTURE_VARIANT_ADD(spindle, memorex_fast) { "memorex-552", "ibm-3740", 20000, 163398693 };
FIXTURE_VARIANT_ADD(spindle, memorex_slow) { "memorex-552", "ibm-3740", -20000, 170068027 };
FIXTURE_VARIANT_ADD(spindle, teac_fast) { "teac-fd55f", "pc-720", 15000, 197044335 };
FIXTURE_VARIANT_ADD(spindle, teac_slow) { "teac-fd55f", "pc-720", -15000, 203045685 };

FIXTURE_SETUP(spindle)
{
	bench_start(&self->bench, variant->model, "", rig_format(variant->format, 1, 0));
	self->index_ns = spin_up(&self->bench);
}

FIXTURE_TEARDOWN(spindle)
{
	bench_stop(&self->bench);
}

TEST_F(spindle, goes_on_from_its_angle_at_the_new_speed)
{
	struct bench *bench = &self->bench;
	s64 exact_ns = MS(60000) / bench->medium->desc.rpm;
	s64 half_way = self->index_ns + exact_ns / 2, t;
	char reason[FDEMU_REASON_LEN];

	ASSERT_EQ(0, fdemu_drive_set_spindle(bench->drive, half_way, variant->ppm, reason));
	t = bench_next_rise(bench, half_way, INDEX);
	EXPECT_GE(2, llabs(t - half_way - variant->revolution_ns / 2));
	EXPECT_GE(1, llabs(bench_next_rise(bench, t, INDEX) - t - variant->revolution_ns));
}

TEST_F(spindle, carries_the_data_past_at_that_speed)
{
	const struct fdemu_track *track = self->bench.medium->tracks;
	u32 bytes = fdemu_track_bytes(&track->desc, self->bench.medium->desc.rpm);
	struct fdemu_drive *drive = self->bench.drive;
	char reason[FDEMU_REASON_LEN];

	ASSERT_EQ(0, fdemu_drive_set_spindle(drive, self->index_ns, variant->ppm, reason));
	EXPECT_GT(track->byte_ns, llabs(variant->revolution_ns -
					(s64)fdemu_spin_bytes_ns(fdemu_drive_spin(drive), track,
								 bytes)));
}

TEST_F(spindle, stays_within_its_tolerance)
{
	int beyond = variant->ppm + (variant->ppm > 0 ? 1 : -1);
	struct fdemu_drive *drive = self->bench.drive;
	char reason[FDEMU_REASON_LEN];

	EXPECT_EQ(-ERANGE, fdemu_drive_set_spindle(drive, self->index_ns, beyond, reason));
	EXPECT_NE(NULL, strstr(reason, variant->model));
	EXPECT_EQ(0, fdemu_drive_state(drive).spindle_ppm);
}

FIXTURE(turned_over) {
	struct bench bench;
};

FIXTURE_VARIANT(turned_over) {
	const char *model;
	const char *straps;
	const char *format;
	bool works;
};

/* 1977 manual, 2.5.4 */
FIXTURE_VARIANT_ADD(turned_over, second_sensor) { "memorex-550-1977", "ALT", "ibm-3740", true };
FIXTURE_VARIANT_ADD(turned_over, one_sensor) { "memorex-550-1977", "", "ibm-3740", false };
FIXTURE_VARIANT_ADD(turned_over, no_ready_line) { "mitsubishi-m4854", "", "pc-1200", false };

FIXTURE_SETUP(turned_over)
{
	bench_start(&self->bench, variant->model, variant->straps,
		    rig_format(variant->format, 1, 0));
}

FIXTURE_TEARDOWN(turned_over)
{
	bench_stop(&self->bench);
}

TEST_F(turned_over, a_disk_needs_the_second_index_sensor)
{
	struct bench *bench = &self->bench;
	char reason[FDEMU_REASON_LEN] = "";
	s64 t = spin_up(bench);

	ASSERT_EQ(0, fdemu_drive_turn_over(bench->drive, t, true, reason));
	EXPECT_EQ(variant->works, bench_next_rise(bench, t, INDEX) != FDEMU_NEVER);
	EXPECT_EQ(variant->works ? t + MS(500) : FDEMU_NEVER,
		  bench_next_rise(bench, t, FDEMU_BIT(READ_DATA)));
	EXPECT_EQ(variant->works ? 0 : -EIO,
		  fdemu_drive_check(bench->drive, FDEMU_USE_READ, reason));
	EXPECT_EQ(variant->works, !strstr(reason, "turned over"));

	/* The next disk goes in the right way up. */
	fdemu_drive_set_medium(bench->drive, t, bench->medium, false);
	EXPECT_EQ(0, fdemu_drive_check(bench->drive, FDEMU_USE_READ, reason));
}

TEST(neither_a_3_5_inch_disk_nor_a_missing_one_can_be_turned_over)
{
	char reason[FDEMU_REASON_LEN];
	struct bench bench;

	bench_start(&bench, "teac-fd235hf", "", rig_format("pc-720", 1, 0));
	EXPECT_EQ(-EINVAL, fdemu_drive_turn_over(bench.drive, 0, true, reason));
	fdemu_drive_set_medium(bench.drive, 0, NULL, false);
	EXPECT_EQ(-ENOMEDIUM, fdemu_drive_turn_over(bench.drive, 0, true, reason));
	bench_stop(&bench);
}

FIXTURE(holes) {
	struct bench bench;
	struct rig rig;
};

/* @record_bytes runs from the hole to the last check byte. */
FIXTURE_VARIANT(holes) {
	u8 holes, encoding, framing;
	u16 size, record_bytes;
};

#define HOLES(name, count, encoding, framing, ...)			\
	FIXTURE_VARIANT_ADD(holes, name) {				\
		count, FDEMU_ENCODING_##encoding, FDEMU_FRAMING_##framing, __VA_ARGS__ \
	}

HOLES(heath, 10, FM, HARD, 256, 10 + 5 + 11 + 1 + 256 + 1);
HOLES(north_star_fm, 10, FM, BARE, 256, 16 + 1 + 256 + 1);
HOLES(north_star_mfm, 10, MFM, BARE, 512, 32 + 2 + 512 + 1);
HOLES(micropolis, 16, MFM, HARD, 256, 40 + 3 + 10 + 256 + 1 + 5);

/* A disk of one track. */
static struct fdemu_medium *with_holes(const FIXTURE_VARIANT(holes) * variant)
{
	struct fdemu_track_desc track = {
		.encoding = variant->encoding,
		.framing = variant->framing,
		.rate_kbps = variant->encoding == FDEMU_ENCODING_FM ? 125 : 250,
		.nr_sectors = variant->holes,
	};
	struct fdemu_sector_desc sectors[16] = {};
	struct fdemu_medium_desc desc = {
		.rpm = 300, .cylinders = 1, .sides = 1, .holes = variant->holes,
		.nr_tracks = 1, .nr_sectors = variant->holes,
		.bytes = variant->holes * variant->size,
		.data_bytes = variant->holes * variant->size,
		.tracks = (uintptr_t)&track, .sectors = (uintptr_t)sectors,
	};
	char reason[FDEMU_REASON_LEN];

	for (int i = 0; i < variant->holes; i++) {
		sectors[i].id_number = i;
		sectors[i].size = variant->size;
		sectors[i].offset = i * variant->size;
	}
	return fdemu_lay_out(&track, sectors, 300, reason) ? NULL : rig_medium(&desc, reason);
}

FIXTURE_SETUP(holes)
{
	struct fdemu_medium *medium = with_holes(variant);

	ASSERT_NE(NULL, medium);
	bench_start(&self->bench, "teac-fd55f", "", medium);
	rig_start(&self->rig, "teac-fd55f", with_holes(variant));
}

FIXTURE_TEARDOWN(holes)
{
	bench_stop(&self->bench);
	rig_stop(&self->rig);
}

/* TEAC 1-8-3 (9)(c) and (12)(d) */
TEST_F(holes, all_come_on_index_and_the_drive_is_ready_in_400_ms)
{
	s64 apart_ns = MS(200) / variant->holes, t = MS(400);
	struct bench *bench = &self->bench;

	bench_set(bench, 0, FDEMU_BIT(DRIVE_SELECT_0) | FDEMU_BIT(MOTOR_ON), 0);
	ASSERT_EQ(t, bench_next_rise(bench, 0, FDEMU_BIT(READ_DATA)));
	for (int hole = 0; hole < variant->holes; hole++) {
		t = bench_next_rise(bench, t, INDEX);
		EXPECT_EQ(MS(400) + apart_ns / 2 + hole * apart_ns, t);
	}
	EXPECT_EQ(MS(600), bench_next_rise(bench, t, INDEX));
}

TEST_F(holes, each_record_follows_its_hole)
{
	s64 byte_ns = variant->encoding == FDEMU_ENCODING_FM ? US(64) : US(32);
	s64 apart_ns = MS(200) / variant->holes;
	u8 written[512] = "written", read[512];
	struct rig *rig = &self->rig;

	for (int hole = 0; hole < variant->holes; hole++) {
		s64 start = MS(400) + apart_ns / 2 + hole * apart_ns;
		s64 end = start + variant->record_bytes * byte_ns;

		ASSERT_EQ(0, rig_write(rig, hole * variant->size, variant->size, written));
		EXPECT_GE(byte_ns, llabs(fdemu_controller_time(&rig->controller) - end));
	}
	ASSERT_EQ(0, rig_read(rig, variant->size, variant->size, read));
	EXPECT_EQ(0, memcmp(written, read, variant->size));
	EXPECT_EQ(0, RIG_STAT(rig, VIOLATIONS));
}

TEST_HARNESS_MAIN
