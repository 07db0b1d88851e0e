// SPDX-License-Identifier: GPL-2.0
/* Each wait of each drive, to the nanosecond, as stats/ reports it at instant speed. */
#include "lib/each_model.h"

MODEL_FIXTURE(timing)
ALL_VARIANTS(timing);

MODEL_TEST(timing, sysfs_gives_the_manuals_figures)
{
	const struct manual *manual = self->manual;
	const struct {
		const char *name;
		int64_t ns;
	} figures[] = {
		{ "timing/step_us", manual->step_ns },
		{ "timing/reverse_us", manual->reverse_ns },
		{ "timing/settle_us", manual->settle_ns },
		{ "timing/power_settle_us", manual->power_settle_ns },
		{ "timing/head_load_us", manual->head_load_ns },
		{ "timing/side_us", SIDE_CHANGE_NS },
		{ "timing/write_hold_us", manual->hold_ns },
		{ "timing/spinup_us", manual->motor_ns },
		{ "timing/ready_us", manual->ready_ns },
		{ "timing/index_us", manual->index_ns },
		{ "controller/step_us", manual->step_ns },
		{ "controller/head_load_us", manual->head_load_ns },
	};

	MUST(self->drive, add_instant(manual, self->drive));
	for (size_t i = 0; i < ARRAY_SIZE(figures); i++) {
		EXPECT_EQ(figures[i].ns / US, drive_get(self->drive, figures[i].name))
			TH_LOG("%s", figures[i].name);
	}
	EXPECT_EQ(manual->rpm, drive_get(self->drive, "timing/rpm"));
}

/* The time of a seek, all of which must be stepping and settling. */
static int64_t seek_ns(struct __test_metadata *_metadata, struct drive *drive, int cyl)
{
	int tracks = abs(cyl - (int)drive_get(drive, "position"));
	struct stats mark = drive_stats(drive), lap;

	MUST(drive, drive_seek(drive, cyl));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(cyl, drive_get(drive, "cylinder"));
	EXPECT_EQ(tracks, lap.steps);
	EXPECT_EQ(0, lap.violations);
	EXPECT_EQ(lap.busy_ns, lap.seek_ns + lap.settle_ns);
	return lap.busy_ns;
}

MODEL_TEST(timing, seeks)
{
	const struct manual *manual = self->manual;
	int stroke = manual->cylinders - 1, third = stroke / 3;
	struct drive *drive = self->drive;
	int64_t thirds_ns;

	MUST(drive, add_warm(manual, drive, 1, 1));
	EXPECT_EQ(0, seek_ns(_metadata, drive, 0));
	EXPECT_EQ(manual->one_track_ns, seek_ns(_metadata, drive, 1));
	EXPECT_EQ(manual->one_track_ns, seek_ns(_metadata, drive, 0));
	EXPECT_EQ(manual->stroke_ns, seek_ns(_metadata, drive, stroke));

	/* A third of the stroke is no whole number of tracks, but three of them are. */
	thirds_ns = seek_ns(_metadata, drive, 2 * third);
	thirds_ns += seek_ns(_metadata, drive, third);
	thirds_ns += seek_ns(_metadata, drive, 0);
	EXPECT_EQ(3 * manual->average_ns, thirds_ns);

	/* Settling covers a reversal, so that shows only when the controller does not settle. */
	MUST(drive, drive_set(drive, "controller/settle_us", 0));
	MUST(drive, drive_set(drive, "controller/ramp_us", 0));
	EXPECT_EQ(manual->step_ns, seek_ns(_metadata, drive, 1));
	EXPECT_EQ(manual->step_ns, seek_ns(_metadata, drive, 2));
	EXPECT_EQ(manual->reverse_ns ?: manual->step_ns, seek_ns(_metadata, drive, 1));
}

static struct stats read_lap(struct __test_metadata *_metadata, const struct manual *manual,
			     struct drive *drive, int cyl, int side, int number)
{
	struct stats mark = drive_stats(drive), lap;

	MUST(drive, read_sector(manual, drive, cyl, side, number));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(0, lap.violations);
	EXPECT_EQ(manual->disk.sector_ns, lap.transfer_ns);
	EXPECT_EQ(lap.busy_ns, lap.spinup_ns + lap.seek_ns + lap.settle_ns + lap.head_load_ns +
			       lap.rotation_ns + lap.transfer_ns);
	return lap;
}

#define READ_LAP(...)	read_lap(_metadata, self->manual, self->drive, __VA_ARGS__)

MODEL_TEST(timing, spin_up)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive, *clock = &self->drives[1];
	struct stats lap;

	/* Only on a cable that is already instant does no time pass after power-on. */
	MUST(clock, add_instant(manual, clock));
	MUST(drive, drive_add(drive, manual->name, clock));
	MUST(clock, drive_remove(clock));
	MUST(drive, insert_disk(manual, drive, 1, 0));

	/* The Remex and the M4854 load the head once ready; the others do so on the way. */
	lap = READ_LAP(0, 0, 1);
	EXPECT_EQ(manual->id & MINI ? manual->ready_ns : manual->motor_ns, lap.spinup_ns);
	EXPECT_EQ(manual->id & (REMEX | M4854) ? manual->head_load_ns : 0, lap.head_load_ns);

	/* Mains spindles never stop, and only the FD-55F as shipped has a READY to wait for. */
	MUST(drive, drive_rest(drive, 10 * SECOND));
	lap = READ_LAP(0, 0, 1);
	EXPECT_EQ(manual->id == FD55F ? 800 * MS : manual->id & MINI ? manual->motor_ns : 0,
		  lap.spinup_ns);
	EXPECT_EQ(manual->id & MINI ? 0 : manual->head_load_ns, lap.head_load_ns);
	EXPECT_EQ(manual->id & MINI ? 1 : 0, lap.motor_starts);

	MUST(drive, drive_set_text(drive, "door", "open"));
	MUST(drive, drive_set_text(drive, "door", "shut"));
	EXPECT_EQ(manual->ready_ns, READ_LAP(0, 0, 1).spinup_ns);
}

MODEL_FIXTURE(solenoid)
SOLENOID_VARIANTS(solenoid);

MODEL_TEST(solenoid, head_load)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;
	struct stats lap;

	/* Ten seconds or more of idle drive time, with the motor left on. */
	MUST(drive, add_warm(self->manual, drive, 1, 2));
	MUST(drive, drive_set(drive, "controller/motor_off_ms", 24 * 3600 * 1000));
	for (int cyl = 0; cyl < 2; cyl++) {
		MUST(drive, drive_set(drive, "speed", 1000));
		sleep_ns(10 * MS);
		MUST(drive, drive_set_text(drive, "speed", "instant"));

		/* The second time, the head loads during a seek. */
		lap = READ_LAP(cyl, 0, 1);
		EXPECT_EQ(0, lap.spinup_ns);
		EXPECT_EQ(1, lap.head_loads);
		EXPECT_EQ(manual->head_load_ns - cyl * manual->one_track_ns, lap.head_load_ns);
	}
}

MODEL_TEST(timing, rotation_side_change_and_hold_after_a_write)
{
	const struct manual *manual = self->manual;
	const struct layout *disk = &manual->disk;
	struct drive *drive = self->drive;
	struct stats lap;

	MUST(drive, add_warm(manual, drive, 1, 2));
	EXPECT_NEAR(revolutions_ns(manual, 1), READ_LAP(0, 0, 1).busy_ns, ROUNDING_NS);
	EXPECT_EQ(disk->pitch_ns, READ_LAP(0, 0, 2).busy_ns);
	EXPECT_EQ(3 * disk->pitch_ns, READ_LAP(0, 0, 5).busy_ns);

	/* Neither of these waits is longer than the gap to the next sector but one. */
	MUST(drive, write_sector(manual, drive, 0, 0, 1));
	lap = READ_LAP(0, 0, 3);
	EXPECT_EQ(manual->hold_ns, lap.settle_ns);
	EXPECT_EQ(2 * disk->pitch_ns, lap.busy_ns);

	if (manual->id & TWO_HEADS) {
		lap = READ_LAP(0, 1, 4);
		EXPECT_EQ(SIDE_CHANGE_NS, lap.settle_ns);
		EXPECT_EQ(disk->pitch_ns, lap.busy_ns);

		MUST(drive, write_sector(manual, drive, 0, 1, 1));
		EXPECT_EQ(manual->hold_ns + SIDE_CHANGE_NS, READ_LAP(0, 0, 3).settle_ns);
	}

	MUST(drive, write_sector(manual, drive, 0, 0, 1));
	EXPECT_EQ(manual->hold_ns + manual->one_track_ns, seek_ns(_metadata, drive, 1));
}

MODEL_TEST(timing, writing_part_of_a_sector_costs_a_revolution)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;
	uint8_t zeros[1024] = { }, data[1024];
	struct stats mark;

	MUST(drive, add_instant(manual, drive));
	MUST(drive, drive_insert(drive, manual->rpm == 300 ?
				 "pc-720 cylinders=1 sectors=5 sector-size=1024" :
				 "ibm-1d-1024-plain cylinders=1", 0));
	MUST(drive, drive_verify(drive, 1024, 0));
	mark = drive_stats(drive);

	MUST(drive, drive_write(drive, zeros, 512, 512));
	EXPECT_NEAR(revolutions_ns(manual, 2), drive_lap(drive, &mark).busy_ns, ROUNDING_NS);

	MUST(drive, drive_read(drive, data, 1024, 0));
	EXPECT_TRUE(is_pattern(data, 512, 0));
	EXPECT_EQ(0, memcmp(data + 512, zeros, 512));
	mark = drive_stats(drive);

	MUST(drive, drive_write(drive, zeros, 1024, 0));
	EXPECT_NEAR(revolutions_ns(manual, 1), drive_lap(drive, &mark).busy_ns, ROUNDING_NS);
}

MODEL_FIXTURE(mini)
MINI_VARIANTS(mini);

MODEL_TEST(mini, a_48_tpi_disk_takes_twice_the_steps)
{
	struct drive *drive = self->drive;
	struct stats mark, lap;

	MUST(drive, add_instant(self->manual, drive));
	MUST(drive, drive_insert(drive, "pc-160", 0));
	MUST(drive, drive_verify(drive, 512, 0));
	mark = drive_stats(drive);

	MUST(drive, drive_verify(drive, 512, 39 * 8 * 512));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(39, drive_get(drive, "cylinder"));
	EXPECT_EQ(78, drive_get(drive, "position"));
	EXPECT_EQ(78, lap.steps);
	EXPECT_EQ(78 * 3 * MS, lap.seek_ns);
	EXPECT_EQ(15 * MS, lap.settle_ns);
}

MODEL_FIXTURE(two_speeds)
MODEL_VARIANT(two_speeds, mitsubishi_m4854, M4854);

static struct stats block_lap(struct __test_metadata *_metadata, struct drive *drive, size_t offset)
{
	struct stats mark = drive_stats(drive);

	MUST(drive, drive_verify(drive, 512, offset));
	return drive_lap(drive, &mark);
}

/* Table 1-1, 3.1.3 (4.1) and 3.1.4 (2) */
MODEL_TEST(two_speeds, normal_density_has_its_own_times)
{
	struct drive *drive = self->drive;
	uint8_t data[512] = { };
	struct stats lap;

	MUST(drive, add_instant(self->manual, drive));
	MUST(drive, drive_insert(drive, "pc-160", 0));
	MUST(drive, drive_rest(drive, 3 * SECOND));
	EXPECT_EQ(400 * MS, block_lap(_metadata, drive, 0).spinup_ns);
	lap = block_lap(_metadata, drive, 0);
	EXPECT_EQ(200 * MS, lap.busy_ns);
	EXPECT_EQ(574 * 32 * US, lap.transfer_ns);

	MUST(drive, drive_write(drive, data, 512, 512));
	EXPECT_EQ(MS, block_lap(_metadata, drive, 0).settle_ns);

	MUST(drive, drive_strap(drive, "DC=0"));
	MUST(drive, drive_rest(drive, 3 * SECOND));
	EXPECT_EQ(600 * MS, block_lap(_metadata, drive, 0).spinup_ns);
}

/* 3.1.3 (7) and 3.1.4 (9) */
MODEL_TEST(two_speeds, a_change_of_speed_takes_400_ms_and_a_visit_to_track_00)
{
	const size_t cyl_5 = 5 * 8 * 512;
	struct drive *drive = self->drive;
	uint8_t data[512] = { };
	struct stats mark, lap;

	MUST(drive, add_instant(self->manual, drive));
	MUST(drive, drive_strap(drive, "SS=0 SB=1"));
	MUST(drive, drive_insert(drive, "pc-160", 0));
	block_lap(_metadata, drive, cyl_5);
	lap = block_lap(_metadata, drive, cyl_5);
	EXPECT_NEAR(SECOND / 6, lap.busy_ns, ROUNDING_NS);
	EXPECT_NEAR(574 * 8 * SECOND / 300000, lap.transfer_ns, ROUNDING_NS);

	MUST(drive, drive_strap(drive, "SS=1 SB=0"));
	EXPECT_EQ(400 * MS, block_lap(_metadata, drive, cyl_5).spinup_ns);

	mark = drive_stats(drive);
	MUST(drive, drive_write(drive, data, 512, cyl_5));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(2 * 10, lap.steps);
	EXPECT_EQ(0, lap.violations);
}

TEST_HARNESS_MAIN
