// SPDX-License-Identifier: GPL-2.0
/*
 * The closed forms of drive.h against the lines. Twin drives go through the same
 * random history: one is worked by closed forms, the other edge by edge. They must
 * never differ, and what the first foretells must be what the second does.
 * FDEMU_ROUNDS makes the test longer.
 */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "host/lib/model_bench.h"

#define ROUNDS		24
#define DEEDS		250

/* The inputs that are levels, and not part of a closed form. */
#define LEVELS		((FDEMU_BIT(INDEX) - 1) & ~FDEMU_BIT(STEP) & ~FDEMU_BIT(WRITE_GATE) & \
			 ~FDEMU_BIT(WRITE_DATA))

/**
 * struct twins - two drives that should be alike
 * @closed: is worked by closed forms
 * @edges: is worked by its lines
 * @model: of both
 * @now: the time of the last change
 * @seed: for the next draw
 * @broken: the rules that both had broken at the last comparison
 * @reads: times that data became valid
 * @writes: writes done
 * @seeks: seeks that were watched on their way
 */
struct twins {
	struct bench closed, edges;
	const struct fdemu_model *model;
	s64 now;
	unsigned int seed;
	u32 broken;
	int reads, writes, seeks;
};

#define DEED(name)	static void name(struct __test_metadata *_metadata, struct twins *twins)
#define EACH(bench)	for (struct bench *bench = &twins->closed; bench <= &twins->edges; bench++)

static u32 draw(struct twins *twins, u32 below)
{
	return rand_r(&twins->seed) % below;
}

/* From nanoseconds to seconds, so that every wait is both cut short and outlasted. */
static s64 draw_ns(struct twins *twins)
{
	return draw(twins, 2U << (8 + draw(twins, 23)));
}

static u64 seen(const struct twins *twins, s64 t)
{
	return fdemu_drive_lines(twins->edges.drive, t);
}

static void set_both(struct twins *twins, u64 on, u64 off)
{
	EACH(bench)
		bench_set(bench, twins->now, on, off);
}

/* Their lines are alike, and change only when they are said to. */
DEED(compare_lines)
{
	struct fdemu_drive *closed = twins->closed.drive;
	s64 t = twins->now;

	for (int change = 0; change < 4 && t != FDEMU_NEVER; change++) {
		s64 next = fdemu_drive_next_change(closed, t);
		u64 lines = seen(twins, t);

		ASSERT_EQ(lines, fdemu_drive_lines(closed, t));
		ASSERT_EQ(lines, seen(twins, min(next - 1, t + draw_ns(twins))));
		ASSERT_EQ(lines, seen(twins, min(next - 1, t + MS(10000))));
		ASSERT_EQ(!!(lines & FDEMU_BIT(DOOR_LOCK)), fdemu_drive_locked(closed, t));
		ASSERT_EQ(!!(lines & FDEMU_BIT(TRACK00)),
			  (lines & FDEMU_BIT(SELECTED)) && fdemu_drive_track00(closed, t));
		ASSERT_EQ(!!(lines & FDEMU_BIT(SELECTED)),
			  fdemu_drive_answers(closed, lines & LEVELS));
		t = next;
	}
}

#define ASSERT_ALIKE(call, ...)	\
	ASSERT_EQ(call(twins->edges.drive, ##__VA_ARGS__), call(twins->closed.drive, ##__VA_ARGS__))

DEED(compare)
{
	struct fdemu_waits closed, edges;

	twins->broken = fdemu_drive_take_violations(twins->edges.drive);
	ASSERT_EQ(twins->broken, fdemu_drive_take_violations(twins->closed.drive));
	for (int stat = 0; stat < FDEMU_NR_STATS; stat++)
		ASSERT_EQ(twins->edges.log.stats[stat], twins->closed.log.stats[stat]);

	fdemu_drive_waits(twins->closed.drive, &closed);
	fdemu_drive_waits(twins->edges.drive, &edges);
	ASSERT_EQ(0, memcmp(&closed, &edges, sizeof(closed)));
	ASSERT_ALIKE(fdemu_drive_position, twins->now);
	ASSERT_ALIKE(fdemu_drive_last_step_at);
	ASSERT_ALIKE(fdemu_drive_steps_from);
	ASSERT_ALIKE(fdemu_drive_erased_at);
	ASSERT_ALIKE(fdemu_drive_needs_track00);
	compare_lines(_metadata, twins);
}

DEED(compare_wear)
{
	for (int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		ASSERT_ALIKE(fdemu_drive_passes, twins->now, cyl)
			TH_LOG("cylinder %d", cyl);
	}
}

static bool can(struct twins *twins, enum fdemu_use use)
{
	char reason[FDEMU_REASON_LEN];

	if (use >= FDEMU_USE_READ && fdemu_drive_state(twins->closed.drive).door_open)
		return false;
	return !fdemu_drive_check(twins->closed.drive, use, reason);
}

static s64 valid_at(const struct twins *twins)
{
	struct fdemu_waits waits;

	fdemu_drive_waits(twins->closed.drive, &waits);
	return waits.valid;
}

/* Half the time, to the last nanosecond before @t, and otherwise to @t. Says if it is early. */
static bool come_up_to(struct twins *twins, s64 t)
{
	twins->now = max(twins->now, t - draw(twins, 2));
	return twins->now < t;
}

/* What is done to both alike */

DEED(wait_a_while)
{
	twins->now += draw_ns(twins);
}

DEED(flip_a_line)
{
	u64 line = BIT_ULL(draw(twins, FDEMU_LINE_INDEX)) & LEVELS;

	set_both(twins, line & ~twins->edges.inputs, line);
}

DEED(select_a_side)
{
	u64 select = fdemu_drive_wiring(twins->closed.drive).select[draw(twins, 2)];
	bool normal = twins->closed.medium->density == FDEMU_DENSITY_NORMAL;

	set_both(twins, select | FDEMU_BIT(MOTOR_ON) | FDEMU_BIT(HEAD_LOAD) | FDEMU_BIT(IN_USE) |
		 (normal ? FDEMU_BIT(NORMAL_DENSITY) : 0), LEVELS);
}

DEED(work_the_door)
{
	bool open = !draw(twins, 4);

	EACH(bench)
		fdemu_drive_set_door(bench->drive, twins->now, open);
}

DEED(move_a_strap)
{
	u64 fitted = fdemu_straps_factory(twins->model);
	char reason[FDEMU_REASON_LEN];
	unsigned int count = 0;

	while (fdemu_strap_at(twins->model, count))
		count++;
	for (int flips = draw(twins, 5); flips--;)
		fitted ^= BIT_ULL(draw(twins, count));
	if (fdemu_straps_check(twins->model, fitted, reason))
		return;
	EACH(bench)
		fdemu_drive_set_straps(bench->drive, twins->now, fitted);
}

DEED(change_the_speed)
{
	int limit = twins->model->tolerance_ppm, ppm = draw(twins, 2 * limit + 1) - limit;
	char reason[FDEMU_REASON_LEN];

	EACH(bench)
		ASSERT_EQ(0, fdemu_drive_set_spindle(bench->drive, twins->now, ppm, reason));
}

/* The closed forms */

static u32 draw_interval_ns(struct twins *twins)
{
	u32 step_ns = twins->model->step_ns, rest_ns = step_ns + twins->model->settle_ns;
	const u32 intervals[] = {
		step_ns, step_ns, step_ns, step_ns - 1, rest_ns - 1, rest_ns, 5 * rest_ns,
		BENCH_PULSE_NS + draw(twins, rest_ns)
	};

	return intervals[draw(twins, ARRAY_SIZE(intervals))];
}

DEED(step)
{
	struct fdemu_drive *closed = twins->closed.drive, *edges = twins->edges.drive;
	u32 count = 1 + draw(twins, draw(twins, 2) ? 4 : 90), interval_ns = draw_interval_ns(twins);
	int distance = count * fdemu_drive_wiring(closed).stride;
	int from = fdemu_drive_position(closed, twins->now), to;
	s64 rest_ns = twins->model->step_ns + twins->model->settle_ns;
	bool watched = twins->now >= fdemu_drive_last_step_at(closed) + rest_ns;

	set_both(twins, draw(twins, 2) ? FDEMU_BIT(DIRECTION) : 0, FDEMU_BIT(DIRECTION));
	twins->now += BENCH_PULSE_NS;
	fdemu_drive_step(closed, twins->now, count, interval_ns);

	/* An onlooker sees an even seek go by track by track, although it is already done. */
	to = fdemu_drive_position(closed, FDEMU_NEVER);
	watched &= from >= 0 && to >= 0 && abs(to - from) == distance;
	twins->seeks += watched;
	for (; count--; twins->now += count ? interval_ns : 0) {
		bench_pulse(&twins->edges, twins->now);
		if (watched)
			ASSERT_EQ(fdemu_drive_position(edges, FDEMU_NEVER),
				  fdemu_drive_position(closed, twins->now));
	}
}

DEED(step_when_there_is_power)
{
	s64 from = fdemu_drive_steps_from(twins->closed.drive);
	int position = fdemu_drive_position(twins->closed.drive, twins->now);
	bool early;

	twins->now += BENCH_PULSE_NS;
	early = from == FDEMU_NEVER || come_up_to(twins, from);
	fdemu_drive_step(twins->closed.drive, twins->now, 1, 0);
	bench_pulse(&twins->edges, twins->now);
	compare(_metadata, twins);

	if (early && position > 0)
		ASSERT_EQ(position, fdemu_drive_position(twins->edges.drive, twins->now));
	if (!early)
		ASSERT_FALSE(twins->broken & BIT(FDEMU_RULE_STEPPER_POWER));
}

DEED(read_when_data_is_valid)
{
	const struct fdemu_track *track = fdemu_drive_track(twins->closed.drive);
	bool early;

	if (!can(twins, FDEMU_USE_READ))
		return;
	early = come_up_to(twins, valid_at(twins));
	EACH(bench)
		fdemu_drive_start_read(bench->drive, twins->now);
	compare(_metadata, twins);
	ASSERT_EQ(early, !!twins->broken);
	ASSERT_EQ(track && !early, !!(seen(twins, twins->now) & FDEMU_BIT(READ_DATA)));
	twins->reads += !early;
}

DEED(write_and_let_go)
{
	s64 start = max(twins->now, valid_at(twins)), middle;
	u64 during = FDEMU_BIT(WRITE_GATE) | FDEMU_BIT(WRITING) | FDEMU_BIT(REDUCED_CURRENT);
	bool early;

	if (!can(twins, FDEMU_USE_WRITE))
		return;
	middle = start + draw_ns(twins);
	twins->now = middle + 1 + draw_ns(twins);
	fdemu_drive_write(twins->closed.drive, start, twins->now);
	bench_set(&twins->edges, start, FDEMU_BIT(WRITE_GATE), 0);
	ASSERT_EQ(seen(twins, middle) & during,
		  fdemu_drive_lines(twins->closed.drive, middle) & during);
	bench_set(&twins->edges, twins->now, 0, FDEMU_BIT(WRITE_GATE));
	compare(_metadata, twins);
	twins->writes++;

	if (draw(twins, 2))
		return;
	early = come_up_to(twins, fdemu_drive_erased_at(twins->closed.drive));
	set_both(twins, 0, FDEMU_SELECT_LINES);
	compare(_metadata, twins);
	if (!(seen(twins, twins->now) & FDEMU_BIT(SELECTED)))
		ASSERT_EQ(early, !!(twins->broken & BIT(FDEMU_RULE_WRITE_HOLD)));
}

DEED(wait_for_the_index)
{
	const struct fdemu_spin *spin = fdemu_drive_spin(twins->closed.drive);
	u64 index = FDEMU_BIT(INDEX) | FDEMU_BIT(RADIAL_INDEX);
	s64 t;

	if (!can(twins, FDEMU_USE_READ))
		return;
	twins->now = max(twins->now, valid_at(twins));
	t = fdemu_spin_index_at(spin, fdemu_spin_next_turn(spin, twins->now + 1));
	if (twins->closed.medium->desc.holes)
		twins->now = max(twins->now, t - MS(1));
	ASSERT_EQ(t, bench_next_rise(&twins->edges, twins->now, index));
}

static void (*const deeds[])(struct __test_metadata *_metadata, struct twins *twins) = {
	wait_a_while, wait_a_while, flip_a_line, select_a_side, select_a_side, work_the_door,
	move_a_strap, change_the_speed, step, step, step, step_when_there_is_power,
	read_when_data_is_valid, write_and_let_go, wait_for_the_index,
};

FIXTURE(twins) {
	struct twins twins;
};

FIXTURE_VARIANT(twins) {
	const char *model;
	const char *format;
};

FIXTURE_VARIANT_ADD(twins, memorex_1977) { "memorex-550-1977", "ibm-3740" };
FIXTURE_VARIANT_ADD(twins, memorex_550) { "memorex-550", "ibm-3740" };
FIXTURE_VARIANT_ADD(twins, memorex_552) { "memorex-552", "ibm-2-128" };
FIXTURE_VARIANT_ADD(twins, rfd2000) { "remex-rfd2000", "ibm-3740" };
FIXTURE_VARIANT_ADD(twins, rfd2001) { "remex-rfd2001", "remex-hard-32" };
FIXTURE_VARIANT_ADD(twins, rfd4000) { "remex-rfd4000", "ibm-3740" };
FIXTURE_VARIANT_ADD(twins, rfd4001) { "remex-rfd4001", "ibm-2-128" };
FIXTURE_VARIANT_ADD(twins, fd55f) { "teac-fd55f", "pc-360" };
FIXTURE_VARIANT_ADD(twins, m4854_high) { "mitsubishi-m4854", "pc-1200" };
FIXTURE_VARIANT_ADD(twins, m4854_normal) { "mitsubishi-m4854", "pc-720" };
FIXTURE_VARIANT_ADD(twins, fd235hf) { "teac-fd235hf", "pc-720" };

FIXTURE_SETUP(twins)
{
	self->twins.model = fdemu_model_find(variant->model);
	self->twins.closed.medium = rig_format(variant->format, 1, 0);
}

FIXTURE_TEARDOWN(twins)
{
	bench_stop(&self->twins.closed);
}

TEST_F_TIMEOUT(twins, never_differ, 3600)
{
	int rounds = getenv("FDEMU_ROUNDS") ? atoi(getenv("FDEMU_ROUNDS")) : ROUNDS;
	struct twins *twins = &self->twins;

	for (int round = 0; round < rounds; round++) {
		twins->seed = round;
		twins->now = 0;
		EACH(bench)
			bench_start(bench, variant->model, "", twins->closed.medium);
		for (int i = 0; i < DEEDS; i++) {
			deeds[draw(twins, ARRAY_SIZE(deeds))](_metadata, twins);
			compare(_metadata, twins);
		}
		compare_wear(_metadata, twins);
	}

	/* Random straps and lines must not have kept the drive from all work. */
	EXPECT_LT(rounds, twins->reads);
	EXPECT_LT(rounds, twins->writes);
	EXPECT_LT(rounds, twins->seeks);
}

TEST_HARNESS_MAIN
