// SPDX-License-Identifier: GPL-2.0
/*
 * Everything at once, at any moment: jobs and claims queue up while hands change
 * settings, straps, faults, the door and the disk. Nothing may get stuck. Each
 * seed favours some kinds of event and leaves others out, so that rare ones meet.
 */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "host/lib/model_rig.h"

#define STORM_SEEDS	1000
#define STORM_EVENTS	150
#define STORM_JOBS	4

/* A recalibration and a change of plan may each take no time, but then something must. */
#define MAX_IDLE_SLICES	4

struct storm {
	struct rig rig;
	struct fdemu_job jobs[STORM_JOBS];
	struct fdemu_command commands[STORM_JOBS];
	bool out[STORM_JOBS];
	bool forgetful;
	bool claimed;
	s64 now;
	u64 jumper;
	u32 cylinders;
	u32 ended;
	const char *wrong;
};

FIXTURE(any) {
	struct fdemu_medium *medium;
};

FIXTURE_VARIANT(any) {
	const char *model;
	const char *format;
};

#define DISK(id, model, format)	FIXTURE_VARIANT_ADD(any, id) { model, format }

DISK(memorex_1977, "memorex-550-1977", "ibm-3740");
DISK(memorex_552, "memorex-552", "ibm-2d-256");
DISK(remex, "remex-rfd4001", "pc-1232");
DISK(teac, "teac-fd55f", "pc-360");
DISK(mitsubishi_high, "mitsubishi-m4854", "pc-1200");
DISK(mitsubishi_normal, "mitsubishi-m4854", "pc-720");

FIXTURE_SETUP(any)
{
	self->medium = rig_format(variant->format, 1, 0);
}

FIXTURE_TEARDOWN(any)
{
	free(self->medium);
}

static void job_ended(struct storm *storm, struct fdemu_job *job)
{
	if (!storm->out[job - storm->jobs])
		storm->wrong = "a job ended twice";
	if (job->error && strstr(storm->rig.unit.last_error, "no further"))
		storm->wrong = "a job went round in circles";
	storm->out[job - storm->jobs] = false;
	storm->claimed |= job->kind == FDEMU_JOB_CLAIM && !job->error;
	storm->ended++;
}

static void run_until(struct storm *storm, s64 until)
{
	struct fdemu_controller *ctl = &storm->rig.controller;
	int idle = 0;

	while (!storm->wrong && fdemu_controller_has_work(ctl, until)) {
		s64 before = ctl->time;
		struct fdemu_job *job;

		/* An onlooker makes the controller check everything anew, here at every act. */
		if (storm->forgetful)
			fdemu_controller_catch_up(ctl, before);
		job = fdemu_controller_run_slice(ctl,
						 storm->forgetful ? min(before, until) : until);
		if (job)
			job_ended(storm, job);
		idle = job || ctl->time > before ? 0 : idle + 1;
		if (idle > MAX_IDLE_SLICES || ctl->time < before)
			storm->wrong = "time stands still, or runs backwards";
	}
	if (!ctl->job && !!fdemu_controller_claimant(ctl) != storm->claimed)
		storm->wrong = "the cable is claimed by nobody";
}

static void submit(struct storm *storm, enum fdemu_job_kind kind)
{
	static struct fdemu_sector_desc data[FDEMU_MAX_SECTOR_SIZE / 16];
	struct fdemu_track *track = storm->rig.medium->tracks;
	u32 i = below(STORM_JOBS);
	struct fdemu_job *job = &storm->jobs[i];

	if (storm->out[i])
		return;
	*job = (struct fdemu_job) { .kind = kind, .verify = below(2) };
	if (kind == FDEMU_JOB_READ || kind == FDEMU_JOB_WRITE) {
		job->offset = below(storm->cylinders * track->end);
		job->end = job->offset + 1 + below(below(4) ? 1500 : 20000);
	} else {
		job->buffer = data;
		job->command = &storm->commands[i];
		*job->command = (struct fdemu_command) {
			.op = below(4) ? FDEMU_OP_SEEK : below(FDEMU_NR_OPS),
			.cyl = below(storm->cylinders), .side = !below(4), .number = below(10),
			.length = track->sectors[0].desc.size,
		};
	}
	storm->out[i] = true;
	fdemu_unit_submit(&storm->rig.unit, job, storm->now);
}

static void draw_transfer(struct storm *storm)
{
	submit(storm, below(3) ? FDEMU_JOB_WRITE : FDEMU_JOB_READ);
}

static void draw_command(struct storm *storm)
{
	submit(storm, below(8) ? FDEMU_JOB_COMMAND : FDEMU_JOB_REFORMAT);
}

static void release(struct storm *storm)
{
	fdemu_controller_release(&storm->rig.controller, storm->now);
	storm->claimed = false;
}

static void draw_claim(struct storm *storm)
{
	struct fdemu_lines lines = {
		.inputs = random() & storm->rig.unit.model->lines & FDEMU_INPUT_LINES,
		.wait_ns = below(MS(5)),
	};

	if (!storm->claimed)
		submit(storm, FDEMU_JOB_CLAIM);
	else if (below(2))
		fdemu_controller_drive_lines(&storm->rig.controller, &lines);
	else
		release(storm);
}

static void draw_settings(struct storm *storm)
{
	bool zeros = below(2);

	for (int i = 0; i < FDEMU_NR_SETTINGS; i++) {
		u32 choices[] = { 0, fdemu_setting_max(i), below(fdemu_setting_max(i)) };

		if (zeros || below(2))
			fdemu_unit_set_setting(&storm->rig.unit, storm->now, i,
					       choices[zeros ? 0 : below(3)]);
	}
}

/* A seed has one jumper that it moves to and fro. Forbidden straps are refused. */
static void draw_straps(struct storm *storm)
{
	struct fdemu_unit *unit = &storm->rig.unit;
	char reason[FDEMU_REASON_LEN];
	u32 straps = 0;

	while (fdemu_strap_at(unit->model, straps))
		straps++;
	if (!storm->jumper)
		storm->jumper = (below(4) ? 3ULL : 1) << below(straps - 1);
	if (fdemu_unit_set_straps(unit, storm->now,
				  fdemu_drive_state(unit->drive).fitted ^ storm->jumper, reason))
		storm->jumper = 0;
}

static void draw_fault(struct storm *storm)
{
	struct fdemu_fault fault = {
		.cyl = below(storm->cylinders), .number = 1 + below(8),
		.kind = below(FDEMU_NR_FAULT_KINDS),
	};
	char reason[FDEMU_REASON_LEN];

	fault.count = fault.kind == FDEMU_FAULT_SOFT ? 1 + below(30) : 0;
	fdemu_unit_set_fault(&storm->rig.unit, &fault, reason);
}

static void draw_rate(struct storm *storm)
{
	if (below(4))
		fdemu_unit_set_rate(&storm->rig.unit, FDEMU_RATE_SEEKS, below(3));
	else
		fdemu_unit_set_rate(&storm->rig.unit, below(FDEMU_RATE_SEEKS), below(3) * 20000);
}

static void draw_eject(struct storm *storm)
{
	struct fdemu_unit *unit = &storm->rig.unit;

	fdemu_unit_set_medium(unit, storm->now, NULL, false);
	if (below(8))
		fdemu_unit_set_medium(unit, storm->now, storm->rig.medium, !below(8));
}

static void draw_door(struct storm *storm)
{
	char reason[FDEMU_REASON_LEN];

	if (below(4))
		fdemu_unit_set_door(&storm->rig.unit, storm->now, !below(4));
	else
		fdemu_unit_turn_over(&storm->rig.unit, storm->now, !below(4), reason);
}

/* Often to the very end of an act, when what it has set going is not over yet. */
static void draw_time(struct storm *storm)
{
	if (below(4))
		storm->now = max(storm->now, storm->rig.controller.time);
	else
		storm->now += US(below(below(2) ? 1000 : 4000000));
}

static void weather(struct storm *storm)
{
	static void (*const draws[])(struct storm *storm) = {
		draw_transfer, draw_time, draw_command, draw_claim, draw_settings, draw_straps,
		draw_fault, draw_rate, draw_eject, draw_door,
	};
	u32 weights[ARRAY_SIZE(draws)] = { 1, 8, 8 };

	for (size_t i = 0; i < ARRAY_SIZE(draws); i++)
		weights[i] += below(3) * 4;
	draw_settings(storm);
	draw_rate(storm);
	for (int i = 0; i < STORM_EVENTS && !storm->wrong; i++) {
		u32 draw;

		do {
			draw = below(ARRAY_SIZE(draws));
		} while (below(16) >= weights[draw]);
		draws[draw](storm);
		run_until(storm, storm->now);
	}

	do {
		if (storm->claimed)
			release(storm);
		run_until(storm, FDEMU_NEVER);
	} while (storm->claimed && !storm->wrong);
	if (!storm->wrong && memchr(storm->out, true, sizeof(storm->out)))
		storm->wrong = "a job never ended";
}

static void blow(struct storm *storm, const char *model, struct fdemu_medium *medium, int seed)
{
	struct fdemu_fault none = { .flags = FDEMU_FAULT_CLEAR_ALL };
	char reason[FDEMU_REASON_LEN];

	srandom(seed);
	storm->cylinders = seed % 8 ? 2 + seed % 2 : 35;
	fdemu_fault_set(medium, &none, reason);
	rig_start(&storm->rig, model, medium);
	weather(storm);
}

TEST_F(any, every_job_ends_and_every_claim_has_an_owner)
{
	u32 ended = 0;

	for (int seed = 0; seed < STORM_SEEDS; seed++) {
		struct storm storm = { };

		blow(&storm, variant->model, self->medium, seed);
		ASSERT_EQ(NULL, storm.wrong) TH_LOG("seed %d: %s", seed, storm.wrong);
		ended += storm.ended;
	}
	EXPECT_LT(10 * STORM_SEEDS, ended);
}

TEST_F(any, skipping_checks_that_have_passed_changes_nothing)
{
	for (int seed = 0; seed < STORM_SEEDS / 4; seed++) {
		struct storm quick = { }, thorough = { .forgetful = true };

		blow(&quick, variant->model, self->medium, seed);
		blow(&thorough, variant->model, self->medium, seed);
		ASSERT_EQ(thorough.rig.controller.time, quick.rig.controller.time)
			TH_LOG("seed %d", seed);
		for (int stat = 0; stat < FDEMU_NR_STATS; stat++) {
			ASSERT_EQ(rig_stat(&thorough.rig, stat), rig_stat(&quick.rig, stat))
				TH_LOG("seed %d, counter %d", seed, stat);
		}
	}
}

TEST_HARNESS_MAIN
