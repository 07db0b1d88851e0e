// SPDX-License-Identifier: GPL-2.0
/* A controller that waits less than the drive needs loses time or fails, but never misreads. */
#include "lib/each_model.h"

#define TRACING		"/sys/kernel/tracing/"
#define VIOLATIONS	TRACING "events/fdemu/fdemu_violation/enable"

MODEL_FIXTURE(haste)
ALL_VARIANTS(haste);

#define FAR_CYL		12

/* Every other pulse is lost, but for the two slow ones at each end of the 1977 ramp. */
static int steps_lost(const struct manual *manual)
{
	return (FAR_CYL - (manual->id == MEMOREX_1977 ? 4 : 0)) / 2;
}

MODEL_TEST(haste, steps_too_close_together_are_lost)
{
	struct fdemu_command id = { .op = FDEMU_OP_READ_ID, .cyl = FAR_CYL };
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;
	int lost = steps_lost(manual);
	uint8_t data[512] = { };
	struct stats mark, lap;
	int64_t retries;

	MUST(drive, add_warm(manual, drive, 1, FAR_CYL + 1));
	MUST(drive, drive_set(drive, "controller/step_us", manual->step_ns / US - 1));
	mark = drive_stats(drive);

	MUST(drive, drive_command(drive, &id));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(FAR_CYL - lost, id.sector.id_cyl);
	EXPECT_EQ(lost, lap.lost_steps);
	EXPECT_GE(lap.violations, lost);

	retries = drive_get(drive, "controller/seek_retries");
	ASSERT_GE(retries, 1);
	EXPECT_EQ(-EIO, drive_read(drive, data, 512, sector_offset(manual, FAR_CYL, 0, 1)));
	EXPECT_NE(NULL, strstr(drive_text(drive, "last_error"), "seek error"));
	lap = drive_lap(drive, &mark);
	EXPECT_EQ(retries, lap.recalibrations);
	EXPECT_EQ(retries + 1, lap.seek_errors);
	EXPECT_EQ(0, lap.sectors_read);

	/* A write must not land on the track that the head did reach. */
	EXPECT_EQ(-EIO, drive_write(drive, data, 512, sector_offset(manual, FAR_CYL, 0, 1)));
	MUST(drive, drive_set(drive, "controller/step_us", manual->step_ns / US));
	mark = drive_stats(drive);
	MUST(drive, drive_verify(drive, drive->bytes / 512 * 512, 0));
	EXPECT_EQ(0, drive_lap(drive, &mark).violations);
}

/*
 * The drive has just read sector 1. Read the first sector to arrive once the
 * controller has waited @waited_ns, which is before the drive's @needed_ns.
 */
static struct stats miss_a_sector(struct __test_metadata *_metadata, const struct manual *manual,
				  struct drive *drive, int cyl, int64_t waited_ns,
				  int64_t needed_ns)
{
	const struct layout *disk = &manual->disk;
	int later = (waited_ns + disk->sector_ns) / disk->pitch_ns + 1;
	int64_t arrives_ns = later * disk->pitch_ns - disk->sector_ns;
	struct stats mark = drive_stats(drive), lap;

	ASSERT_LT(arrives_ns, needed_ns);
	MUST(drive, read_sector(manual, drive, cyl, 0, 1 + later));
	lap = drive_lap(drive, &mark);
	EXPECT_NEAR(arrives_ns - waited_ns + revolutions_ns(manual, 1), lap.rotation_ns,
		    ROUNDING_NS);
	EXPECT_EQ(1, lap.violations);
	EXPECT_EQ(1, lap.lost_revolutions);
	return lap;
}

MODEL_TEST(haste, too_little_settling_misses_the_sector)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;
	int64_t steps_ns = 4 * (manual->id == MEMOREX_1977 ? 10 * MS : manual->step_ns);
	int64_t settle_ns = manual->id == MEMOREX_1977 ? 6 * MS : manual->settle_ns;
	struct stats lap;

	MUST(drive, add_warm(manual, drive, 1, 5));
	MUST(drive, drive_set(drive, "controller/settle_us", 0));
	lap = miss_a_sector(_metadata, manual, drive, 4, steps_ns, steps_ns + settle_ns);
	EXPECT_EQ(steps_ns, lap.seek_ns);
	EXPECT_EQ(0, lap.settle_ns);
}

MODEL_FIXTURE(solenoid)
SOLENOID_VARIANTS(solenoid);

MODEL_TEST(solenoid, too_short_a_head_load_misses_the_sector)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive, *other = &self->drives[1];
	int64_t away_ns = manual->one_track_ns;
	struct stats lap;

	MUST(drive, add_warm(manual, self->drives, 2, 1));
	MUST(drive, drive_strap(drive, manual->id == M4854 ? "UD=1" : ""));
	MUST(drive, drive_set(drive, "controller/head_load_us", 0));

	/* The head unloads for the known time of a seek on the other drive. */
	MUST(other, drive_seek(other, 1));
	lap = miss_a_sector(_metadata, manual, drive, 0, away_ns + manual->power_settle_ns,
			    away_ns + manual->head_load_ns);
	EXPECT_EQ(0, lap.head_load_ns);
}

MODEL_FIXTURE(trace)
MODEL_VARIANT(trace, memorex_552, MEMOREX_552);

static bool trace_violations(bool on)
{
	FILE *file = fopen(VIOLATIONS, "we");

	if (!file)
		return false;
	fprintf(file, "%d\n", on);
	return !fclose(file);
}

/* The buffer may hold others' events, so this process's are picked out. */
static int count_traced(const struct drive *drive, const char *rule)
{
	char line[512], task[32], event[64], text[64];
	FILE *file = fopen(TRACING "trace", "re");
	int count = 0;

	if (!file)
		return -1;
	snprintf(task, sizeof(task), "-%d ", getpid());
	snprintf(event, sizeof(event), "fdemu_violation: drive=%d ", drive->number);
	snprintf(text, sizeof(text), "text=%s\n", rule);
	while (fgets(line, sizeof(line), file))
		count += strstr(line, task) && strstr(line, event) && strstr(line, text);
	fclose(file);
	return count;
}

MODEL_TEST(trace, each_violation_is_traced_with_its_rule)
{
	const struct manual *manual = self->manual;
	struct drive *drive = self->drive;

	MUST(drive, add_warm(manual, drive, 1, 2));
	if (!trace_violations(true))
		SKIP(return, "needs tracefs");

	EXPECT_EQ(0, drive_set(drive, "controller/settle_us", 0));
	EXPECT_EQ(0, read_sector(manual, drive, 1, 0, 1));
	EXPECT_EQ(0, drive_rest(drive, SECOND));
	EXPECT_EQ(0, drive_set(drive, "controller/head_load_us", 0));
	EXPECT_EQ(0, read_sector(manual, drive, 1, 0, 1));
	EXPECT_EQ(0, drive_set(drive, "controller/step_us", 2000));
	EXPECT_EQ(0, drive_seek(drive, 1 + FAR_CYL));
	trace_violations(false);

	EXPECT_EQ(1, count_traced(drive, "settle"));
	EXPECT_EQ(1, count_traced(drive, "head_load"));
	EXPECT_EQ(steps_lost(manual), count_traced(drive, "step_rate"));
	EXPECT_EQ(2 + steps_lost(manual), drive_get(drive, "stats/violations"));
}

TEST_HARNESS_MAIN
