// SPDX-License-Identifier: GPL-2.0
/*
 * What holds for any work on any drive, tried on seeded random work, a job at a
 * time. model_property_storm.c has the properties of work that overlaps.
 */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "host/lib/model_rig.h"

#define SEEDS		12
#define JOBS		300
#define MAX_JOB_BYTES	20000

struct disk {
	const char *model;
	const char *format;
};

/* A drive, what its disk should hold, and the latest time that it has shown. */
struct trial {
	struct rig rig;
	u8 *plain;
	s64 latest;
};

FIXTURE(any) {
	struct trial trial;
};

FIXTURE_VARIANT(any) {
	struct disk disk;
};

#define DISK(id, model, format)	FIXTURE_VARIANT_ADD(any, id) { { model, format } }

DISK(memorex_1977, "memorex-550-1977", "ibm-3740");
DISK(memorex_550, "memorex-550", "intel-m2fm");
DISK(memorex_552, "memorex-552", "ibm-2d-256");
DISK(remex, "remex-rfd4001", "pc-1232");
DISK(teac, "teac-fd55f", "pc-360");
DISK(mitsubishi_high, "mitsubishi-m4854", "pc-1200");
DISK(mitsubishi_normal, "mitsubishi-m4854", "pc-720");

FIXTURE_SETUP(any)
{
	self->trial.plain = malloc(FDEMU_MAX_DATA_BYTES);
}

FIXTURE_TEARDOWN(any)
{
	free(self->trial.plain);
}

static void begin(struct trial *trial, const struct disk *disk, int seed)
{
	srandom(seed);
	rig_start(&trial->rig, disk->model, rig_format(disk->format, 1 + below(4), below(8)));
	memset(trial->plain, 0, trial->rig.medium->desc.bytes);
	trial->latest = 0;
}

static bool time_is_sound(struct trial *trial)
{
	struct rig *rig = &trial->rig;
	bool forwards = rig->controller.time >= trial->latest;

	trial->latest = rig->controller.time;
	return forwards && RIG_STAT(rig, BUSY_NS) <= rig->controller.time &&
	       RIG_STAT(rig, BUSY_NS) == RIG_STAT(rig, SPINUP_NS) + RIG_STAT(rig, SEEK_NS) +
					 RIG_STAT(rig, SETTLE_NS) + RIG_STAT(rig, HEAD_LOAD_NS) +
					 RIG_STAT(rig, ROTATION_NS) + RIG_STAT(rig, TRANSFER_NS);
}

static struct fdemu_job random_job(const struct rig *rig, u8 *buffer)
{
	u32 size = rig->medium->desc.bytes;
	struct fdemu_job job = {
		.kind = below(2) ? FDEMU_JOB_READ : FDEMU_JOB_WRITE,
		.offset = below(size),
		.buffer = buffer,
	};

	job.end = min(size, job.offset + 1 + below(below(2) ? 1500 : MAX_JOB_BYTES));
	return job;
}

/* Returns the job's error, or 1 if what it did differs from the plain array. */
static int mirrored_job(struct trial *trial)
{
	static u8 buffer[MAX_JOB_BYTES];
	struct fdemu_job job = random_job(&trial->rig, buffer);
	u32 start = job.offset, i;

	for (i = 0; i < job.end - start; i++)
		buffer[i] = start + i * 7 + job.end;
	rig_run(&trial->rig.unit, &job);

	if (job.kind == FDEMU_JOB_READ)
		return memcmp(buffer, trial->plain + start, job.offset - start) ? 1 : job.error;

	/* What a failed write has left beyond its last good byte is not defined. */
	memcpy(trial->plain + start, buffer, job.offset - start);
	memcpy(trial->plain + job.offset, trial->rig.medium->data + job.offset,
	       job.end - job.offset);
	return job.error;
}

static bool matches(struct trial *trial)
{
	return !memcmp(trial->plain, trial->rig.medium->data, trial->rig.medium->desc.bytes);
}

TEST_F(any, reads_and_writes_match_a_plain_array)
{
	struct trial *trial = &self->trial;
	int seed, i;

	for (seed = 0; seed < SEEDS; seed++) {
		begin(trial, &variant->disk, seed);
		trial->rig.unit.settings[FDEMU_SET_WRITE_CHECK] = seed & 1;
		for (i = 0; i < JOBS; i++) {
			rig_idle(&trial->rig, below(3) ? 0 : US(below(4000000)));
			ASSERT_EQ(0, mirrored_job(trial)) TH_LOG("seed %d job %d", seed, i);
			ASSERT_TRUE(time_is_sound(trial)) TH_LOG("seed %d job %d", seed, i);
		}
		EXPECT_TRUE(matches(trial));
		EXPECT_EQ(0, RIG_STAT(&trial->rig, VIOLATIONS)) TH_LOG("seed %d", seed);
		rig_stop(&trial->rig);
	}
}

static void meddle(struct rig *rig)
{
	struct fdemu_unit *unit = &rig->unit;
	u64 factory = fdemu_straps_factory(unit->model);
	struct fdemu_fault fault = {
		.cyl = below(40), .number = 1 + below(8), .kind = below(FDEMU_NR_FAULT_KINDS)
	};
	char reason[FDEMU_REASON_LEN];

	switch (below(8)) {
	case 0:
		unit->settings[below(FDEMU_SET_RETRIES)] = below(8000);
		break;
	case 1:
		fdemu_settings_default(unit->settings, unit->model);
		unit->settings[FDEMU_SET_WRITE_CHECK] = below(2);
		break;
	case 2:
		fdemu_unit_set_straps(unit, rig->controller.time,
				      fdemu_drive_state(unit->drive).fitted ^ BIT_ULL(below(50)),
				      reason);
		break;
	case 3:
		fdemu_unit_set_straps(unit, rig->controller.time, factory, reason);
		break;
	case 4:
		fdemu_unit_set_door(unit, rig->controller.time, !below(4));
		break;
	case 5:
		fault.count = fault.kind == FDEMU_FAULT_SOFT ? 1 + below(30) : 0;
		fdemu_fault_set(rig->medium, &fault, reason);
		break;
	case 6:
		rig_command(rig, below(FDEMU_OP_WRITE), below(85), below(2), below(30));
		break;
	default:
		rig_idle(rig, US(below(4000000)));
	}
}

TEST_F(any, no_setting_strap_or_fault_gives_wrong_data)
{
	struct trial *trial = &self->trial;
	int seed, i, err, worked = 0, failed = 0;

	for (seed = 0; seed < SEEDS; seed++) {
		begin(trial, &variant->disk, seed);
		trial->rig.unit.odds.rates[FDEMU_RATE_SEEKS] = 20;
		trial->rig.unit.odds.rates[FDEMU_RATE_SOFT_BITS] = 200000;
		for (i = 0; i < JOBS; i++) {
			meddle(&trial->rig);
			err = mirrored_job(trial);
			ASSERT_GE(0, err) TH_LOG("seed %d job %d", seed, i);
			ASSERT_TRUE(time_is_sound(trial)) TH_LOG("seed %d job %d", seed, i);
			ASSERT_GT(MS(1000) * 86400, trial->rig.controller.time);
			worked += !err;
			failed += !!err;
		}
		EXPECT_TRUE(matches(trial));
		rig_stop(&trial->rig);
	}
	EXPECT_LT(JOBS, worked);
	EXPECT_LT(JOBS, failed);
}

/* Queue the seed's jobs and call back up to @late_ns after each act. Returns the end time. */
static s64 run_queue(struct trial *trial, const struct disk *disk, int seed,
		     u32 late_ns)
{
	struct fdemu_controller *ctl = &trial->rig.controller;
	struct fdemu_job jobs[JOBS / 10];
	size_t i, over = 0;
	s64 now = 0;

	begin(trial, disk, seed);
	for (i = 0; i < ARRAY_SIZE(jobs); i++) {
		jobs[i] = random_job(&trial->rig, NULL);
		fdemu_unit_submit(&trial->rig.unit, &jobs[i], 0);
	}
	while (over < ARRAY_SIZE(jobs)) {
		if (fdemu_controller_run(ctl, now))
			over++;
		else
			now = ctl->time + (late_ns ? below(late_ns) : 0);
	}
	rig_stop(&trial->rig);
	return ctl->time;
}

TEST_F(any, a_late_timer_costs_no_drive_time)
{
	struct trial *trial = &self->trial;
	int seed;

	for (seed = 0; seed < SEEDS; seed++)
		EXPECT_EQ(run_queue(trial, &variant->disk, seed, 0),
			  run_queue(trial, &variant->disk, seed, MS(900)));
}

/* The reference: find each sector in turn, from nothing but its place on the track. */
static s64 sector_by_sector_ns(struct trial *trial, u32 bytes)
{
	u32 offset = 0;

	while (offset < bytes) {
		struct fdemu_track *track = fdemu_medium_track_at(trial->rig.medium, offset);
		u32 size = fdemu_track_sector_at(track, offset)->desc.size;

		rig_read(&trial->rig, offset, size, NULL);
		offset += size;
	}
	return trial->rig.controller.time;
}

TEST_F(any, a_run_takes_as_long_as_its_sectors_one_by_one)
{
	struct trial *trial = &self->trial;
	int seed;

	for (seed = 0; seed < SEEDS; seed++) {
		s64 ns;

		begin(trial, &variant->disk, seed);
		ns = sector_by_sector_ns(trial, 50000);
		rig_stop(&trial->rig);

		begin(trial, &variant->disk, seed);
		rig_read(&trial->rig, 0, 50000, NULL);
		EXPECT_EQ(ns, trial->rig.controller.time);
		rig_stop(&trial->rig);
	}
}

TEST_HARNESS_MAIN
