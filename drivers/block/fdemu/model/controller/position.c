// SPDX-License-Identifier: GPL-2.0
/* Getting a head to its track: the seek, and the waits that follow. */
#include "act.h"

/* More than any stroke, since a controller that steps too fast loses some. */
#define RESTORE_PULSES	255

#define SETTING_NS(unit, name)	((unit)->settings[FDEMU_SET_##name] * 1000LL)

static __always_inline void set_direction(struct fdemu_unit *unit, bool inwards)
{
	struct fdemu_controller *ctl = unit->controller;
	u64 lines = ctl->inputs & ~FDEMU_BIT(DIRECTION);

	if (inwards != unit->inwards)
		fdemu_wait(unit, FDEMU_STAT_SETTLE_NS,
			   fdemu_drive_last_step_at(unit->drive) + SETTING_NS(unit, REVERSE_US));

	fdemu_controller_set_inputs(ctl, ctl->time, inwards ? lines | FDEMU_BIT(DIRECTION) : lines);
	unit->inwards = inwards;
	unit->log.stats[FDEMU_STAT_SEEKS]++;
}

static enum fdemu_outcome wait_for_stepper(struct fdemu_job *job)
{
	s64 from = fdemu_drive_steps_from(job->unit->drive);

	if (from == FDEMU_NEVER)
		return fdemu_check_use(job, FDEMU_USE_STEP);
	fdemu_wait(job->unit, FDEMU_STAT_SPINUP_NS, from);
	return FDEMU_GO_ON;
}

/* Only this drive is selected, so the others need not hear the pulses. */
static inline void pulses(struct fdemu_unit *unit, u32 count, s64 interval_ns)
{
	s64 start = unit->controller->time;

	fdemu_drive_step(unit->drive, start, count, interval_ns);
	fdemu_wait(unit, FDEMU_STAT_SEEK_NS, start + count * interval_ns);
}

static s64 slow_step_ns(const struct fdemu_unit *unit)
{
	return max(SETTING_NS(unit, STEP_US), SETTING_NS(unit, RAMP_US));
}

static noinline void ramp_pulses(struct fdemu_unit *unit, u32 count)
{
	u32 up = min(count, unit->model->ramp.steps);
	u32 down = min(count - up, unit->model->ramp.steps);

	pulses(unit, up, slow_step_ns(unit));
	pulses(unit, count - up - down, SETTING_NS(unit, STEP_US));
	pulses(unit, down, slow_step_ns(unit));
}

static inline void settle(struct fdemu_unit *unit)
{
	fdemu_wait(unit, FDEMU_STAT_SETTLE_NS,
		   unit->controller->time + SETTING_NS(unit, SETTLE_US));
}

/* Where DIRECTION also chooses the side, it has to go back to what it was. */
static void end_seek(struct fdemu_unit *unit, u64 lines)
{
	if (unit->wiring.side_by_direction)
		fdemu_controller_set_inputs(unit->controller, unit->controller->time, lines);
	settle(unit);
}

static bool reachable(const struct fdemu_unit *unit, int position)
{
	return unit->wiring.stride == 1 || !(position & 1);
}

static __always_inline void step_to(struct fdemu_unit *unit, int position, u32 stride)
{
	int distance = position - unit->position;
	u32 count = (distance > 0 ? distance : -distance) / stride;

	unit->position = position;
	set_direction(unit, distance > 0);
	if (unit->model->ramp.steps)
		ramp_pulses(unit, count);
	else
		pulses(unit, count, SETTING_NS(unit, STEP_US));
	if (unlikely(unit->odds.rates[FDEMU_RATE_SEEKS]) &&
	    fdemu_odds_strike(&unit->odds, FDEMU_RATE_SEEKS, 1))
		fdemu_drive_slip(unit->drive);
}

static enum fdemu_outcome seek(struct fdemu_job *job, int position)
{
	struct fdemu_unit *unit = job->unit;
	u64 lines = unit->controller->inputs;

	if (wait_for_stepper(job) == FDEMU_FAILED)
		return FDEMU_FAILED;
	step_to(unit, position, unit->wiring.stride);
	end_seek(unit, lines);
	return FDEMU_GO_ON;
}

static bool at_track00(const struct fdemu_unit *unit)
{
	return fdemu_drive_track00(unit->drive, unit->controller->time);
}

static enum fdemu_outcome step_to_track00(struct fdemu_job *job, bool inwards, u32 limit)
{
	struct fdemu_unit *unit = job->unit;

	if (wait_for_stepper(job) == FDEMU_FAILED)
		return FDEMU_FAILED;
	set_direction(unit, inwards);
	while (limit-- && !at_track00(unit))
		pulses(unit, 1, slow_step_ns(unit));
	return FDEMU_GO_ON;
}

enum fdemu_outcome fdemu_restore(struct fdemu_job *job)
{
	struct fdemu_unit *unit = job->unit;
	u64 lines = unit->controller->inputs;

	unit->log.stats[FDEMU_STAT_RECALIBRATIONS]++;
	unit->lost = true;

	if (!at_track00(unit)) {
		if (step_to_track00(job, false, RESTORE_PULSES) == FDEMU_FAILED)
			return FDEMU_FAILED;
		/* A head that has gone past track 00 is found from the other side. */
		if (!at_track00(unit) && unit->model->outer_stop.passes)
			step_to_track00(job, true, 1);
		end_seek(unit, lines);
	}

	if (!at_track00(unit)) {
		unit->log.stats[FDEMU_STAT_SEEK_ERRORS]++;
		return fdemu_job_fail(job, -EIO, "seek error: no TRACK 00 after %u steps outwards",
				      RESTORE_PULSES);
	}
	unit->position = 0;
	unit->lost = false;
	return FDEMU_GO_ON;
}

/*
 * The waits run at the same time, each from its own cause. Time that two of
 * them share is put down to the one that comes first here.
 */
static void wait_for_data(struct fdemu_unit *unit)
{
	struct fdemu_controller *ctl = unit->controller;
	struct fdemu_waits at;

	fdemu_drive_waits(unit->drive, &at);
	fdemu_wait(unit, FDEMU_STAT_SPINUP_NS, max(at.turning, at.head_load));
	fdemu_wait(unit, FDEMU_STAT_HEAD_LOAD_NS, at.head_load + SETTING_NS(unit, HEAD_LOAD_US));
	if (at.power != FDEMU_NEVER)
		fdemu_wait(unit, FDEMU_STAT_SETTLE_NS,
			   at.power + SETTING_NS(unit, POWER_SETTLE_US));
	fdemu_wait(unit, FDEMU_STAT_SETTLE_NS, at.side + SETTING_NS(unit, SIDE_US));

	ctl->wanted_at = max(ctl->wanted_at, at.turning);
	ctl->valid_at = at.valid;
	if (unlikely(ctl->time < at.valid))
		fdemu_drive_start_read(unit->drive, ctl->time);
}

static u32 pitch(const struct fdemu_unit *unit)
{
	return unit->medium ? fdemu_medium_pitch(unit->medium) : 1;
}

static u32 last_cylinder(const struct fdemu_unit *unit)
{
	return fdemu_model_reach(unit->model, unit->medium ? unit->medium->desc.flags : 0) - 1;
}

/*
 * Mitsubishi 3.1.4 (9): after a change of speed, track 00 comes before any write.
 * A head that has just been restored has been there, whatever the drive thinks.
 */
static bool must_restore(const struct fdemu_job *job, enum fdemu_use use)
{
	const struct fdemu_unit *unit = job->unit;

	return unit->lost || !reachable(unit, unit->position) ||
	       (use == FDEMU_USE_WRITE && !job->restored && fdemu_drive_needs_track00(unit->drive));
}

enum fdemu_outcome fdemu_position(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_use use)
{
	struct fdemu_unit *unit = job->unit;
	int position = cyl * pitch(unit);

	fdemu_forget_waits(unit->controller);
	if (position >= unit->model->cylinders)
		return fdemu_job_fail(job, -EINVAL, "cylinder %u is out of reach: the last is %u",
				      cyl, last_cylinder(unit));
	if (!reachable(unit, position))
		return fdemu_job_fail(job, -EIO,
				      "with ST the head moves two tracks a step, and cannot reach cylinder %u",
				      cyl);

	if (unit->controller->proven[side])
		fdemu_assert_lines(unit, unit->controller->proven[side], cyl);
	else if (fdemu_select(job, cyl, side, use) == FDEMU_FAILED)
		return FDEMU_FAILED;

	job->restored = must_restore(job, use);
	if (job->restored)
		return fdemu_restore(job) == FDEMU_FAILED ? FDEMU_FAILED : FDEMU_TRY_AGAIN;
	if (position != unit->position && seek(job, position) == FDEMU_FAILED)
		return FDEMU_FAILED;
	if (use != FDEMU_USE_SELECT)
		wait_for_data(unit);
	return FDEMU_GO_ON;
}

/* Read an ID where the head has ended up, and recalibrate: Remex 3.3.10.3. */
static noinline enum fdemu_outcome seek_error(struct fdemu_job *job, u32 cyl)
{
	struct fdemu_unit *unit = job->unit;
	struct fdemu_sector *id = fdemu_pass_next_id(unit, fdemu_drive_track(unit->drive));

	unit->log.stats[FDEMU_STAT_SEEK_ERRORS]++;
	unit->lost = true;
	fdemu_forget_waits(unit->controller);

	if (job->seek_tries++ < unit->settings[FDEMU_SET_SEEK_RETRIES]) {
		FDEMU_REPORT(&unit->log, error, unit->controller->time,
			     "seek error; recalibrating");
		unit->log.stats[FDEMU_STAT_RETRIES]++;
		return FDEMU_TRY_AGAIN;
	}
	if (!id)
		return fdemu_job_fail(job, -EIO, "seek error: went to cylinder %u and found no ID",
				      cyl);
	return fdemu_job_fail(job, -EIO, "seek error: went to cylinder %u and found cylinder %u",
			      cyl, id->desc.id_cyl);
}

/*
 * Whether, from here on this side, a step and the settling time are all that it
 * takes to have valid data on another cylinder.
 */
static bool is_steady(const struct fdemu_unit *unit)
{
	s64 now = unit->controller->time;

	return now >= unit->controller->valid_at && now >= fdemu_drive_steps_from(unit->drive) &&
	       unit->wiring.stride == 1 && !unit->wiring.side_by_direction &&
	       !fdemu_drive_needs_track00(unit->drive) &&
	       SETTING_NS(unit, STEP_US) + SETTING_NS(unit, SETTLE_US) >=
	       unit->model->step_ns + unit->model->settle_ns;
}

/* What fdemu_position() comes to on a side that is steady. */
static __always_inline void move_on(struct fdemu_unit *unit, u32 cyl)
{
	struct fdemu_controller *ctl = unit->controller;
	int position = cyl * fdemu_medium_pitch(unit->medium);
	u64 lines = ctl->inputs & ~FDEMU_BIT(LOW_CURRENT);

	fdemu_wait(unit, FDEMU_STAT_SETTLE_NS, ctl->valid_at);
	fdemu_controller_set_inputs(ctl, ctl->time, lines | fdemu_current_for(unit, cyl));
	if (position != unit->position) {
		step_to(unit, position, 1);
		settle(unit);
	}
}

/*
 * A real controller goes by the ID alone, and would take the wrong track for
 * the right one on a disk whose IDs repeat. This one is never fooled.
 */
enum fdemu_outcome fdemu_reach(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_use use)
{
	struct fdemu_unit *unit = job->unit;

	if (unit->controller->steady[side]) {
		move_on(unit, cyl);
	} else {
		enum fdemu_outcome outcome = fdemu_position(job, cyl, side, use);

		if (outcome != FDEMU_GO_ON)
			return outcome;
		unit->controller->steady[side] = is_steady(unit);
	}

	if (fdemu_drive_position(unit->drive, FDEMU_NEVER) != unit->position)
		return seek_error(job, cyl);
	return FDEMU_GO_ON;
}

/* On to the next track the way it last moved, or back if that is off the disk. */
void fdemu_step_aside(struct fdemu_job *job)
{
	struct fdemu_unit *unit = job->unit;
	u32 stride = unit->wiring.stride;
	int step = max(pitch(unit), stride);
	int position = unit->position + (unit->inwards ? step : -step);

	if (position < 0 || position >= unit->model->cylinders)
		position = 2 * unit->position - position;
	seek(job, position);
}
