// SPDX-License-Identifier: GPL-2.0
/* Whose turn it is on a cable, and what its controller does when idle. */
#include "act.h"

/* Enough for a request of 64 KiB on a sound disk. */
#define SLICE_ACTS	32

/*
 * An act that moves no data spends a retry of one of three kinds, or is the
 * recalibration before one that does. No job needs as many as this in a row.
 */
#define MAX_STALLS	(16 * FDEMU_MAX_RETRIES)

void fdemu_controller_change_inputs(struct fdemu_controller *ctl, s64 t, u64 inputs)
{
	unsigned int i;

	ctl->inputs = inputs;
	for (i = 0; i < ctl->nr_units; i++) {
		struct fdemu_unit *unit = ctl->units[i];
		u64 unwired = unit == ctl->claimant ? 0 : FDEMU_BIT(RADIAL_IN_USE);

		fdemu_drive_set_inputs(unit->drive, t, inputs & ~unwired);
	}
}

void fdemu_controller_let_go(struct fdemu_controller *ctl, s64 t, bool stop)
{
	u64 kept = FDEMU_BIT(DIRECTION) | FDEMU_BIT(NORMAL_DENSITY);
	unsigned int i;

	if (!ctl->holder)
		return;
	fdemu_forget_checks(ctl);
	t = max(t, ctl->time);
	t = max(t, fdemu_drive_erased_at(ctl->holder->drive));
	ctl->time = t;
	if (stop)
		ctl->holder = NULL;
	else
		kept |= FDEMU_BIT(MOTOR_ON);

	/*
	 * The side goes back to 0 first, since a one-sided disk is not ready
	 * on side 1 and so would not reset the disk change latch.
	 */
	fdemu_controller_set_inputs(ctl, t, ctl->inputs & ~FDEMU_BIT(SIDE_SELECT));
	kept &= ctl->inputs;
	fdemu_controller_set_inputs(ctl, t, kept);

	/* A latched IN USE is cleared by selecting the drive without it. */
	for (i = 0; i < ctl->nr_units; i++) {
		struct fdemu_unit *unit = ctl->units[i];

		if (!fdemu_drive_state(unit->drive).latched ||
		    (!stop && unit->wiring.motor_by_latch))
			continue;
		fdemu_controller_set_inputs(ctl, t, kept | unit->wiring.select[0]);
		fdemu_controller_set_inputs(ctl, t, kept);
	}
}

/* Play back what the idle controller has done by @t. No timer runs for it. */
static void idle_until(struct fdemu_controller *ctl, s64 t)
{
	struct fdemu_unit *holder = ctl->holder;

	if (t <= ctl->time)
		return;

	if (holder) {
		u64 turns = holder->settings[FDEMU_SET_IDLE_REVOLUTIONS];
		s64 release = ctl->idle_at + fdemu_spin_turns_ns(holder->spin, turns);
		s64 stop = ctl->idle_at +
			   (s64)holder->settings[FDEMU_SET_MOTOR_OFF_MS] * NSEC_PER_MSEC;

		if (release <= t && (ctl->inputs & FDEMU_BIT(IN_USE)))
			fdemu_controller_let_go(ctl, release, false);
		if (max(release, stop) <= t)
			fdemu_controller_let_go(ctl, stop, true);
	}
	ctl->time = max(ctl->time, t);
}

static void push(struct fdemu_queue *queue, struct fdemu_job *job)
{
	job->next = NULL;
	if (queue->first)
		queue->last->next = job;
	else
		queue->first = job;
	queue->last = job;
}

static struct fdemu_job *pop(struct fdemu_queue *queue)
{
	struct fdemu_job *job = queue->first;

	if (job)
		queue->first = job->next;
	return job;
}

s64 fdemu_controller_catch_up(struct fdemu_controller *ctl, s64 now)
{
	fdemu_forget_checks(ctl);
	if (!ctl->job && !ctl->claimant)
		idle_until(ctl, now);
	return ctl->time;
}

static void start_from(struct fdemu_job *job, u32 offset)
{
	job->error = 0;
	job->offset = offset;
	job->track = NULL;
	job->reached = offset;
	job->moved = offset;
	job->act_offset = offset;
	job->tries = 0;
	job->seek_tries = 0;
	job->write_tries = 0;
	job->stalls = 0;
	job->restored = false;
	job->finished = false;
}

void fdemu_unit_submit(struct fdemu_unit *unit, struct fdemu_job *job, s64 now)
{
	job->unit = unit;
	job->arrival = now;
	job->dead_track = NULL;
	start_from(job, job->offset);
	push(&unit->queue, job);
	unit->controller->nr_queued++;
}

/* It keeps its turn, or the head would go to and fro between requests for each bad sector. */
void fdemu_job_resume(struct fdemu_job *job, u32 offset)
{
	job->dead_track = job->track;
	job->resumed_at = offset;
	start_from(job, offset);
	job->unit->controller->job = job;
}

bool fdemu_unit_busy(const struct fdemu_unit *unit)
{
	return unit->queue.first || fdemu_controller_serving(unit->controller) == unit;
}

bool fdemu_job_cancel(struct fdemu_job *job)
{
	struct fdemu_queue *queue = &job->unit->queue;
	struct fdemu_queue others = { };
	struct fdemu_job *queued;
	bool found = false;

	while ((queued = pop(queue))) {
		if (queued == job)
			found = true;
		else
			push(&others, queued);
	}
	*queue = others;
	job->unit->controller->nr_queued -= found;
	return found;
}

enum fdemu_outcome fdemu_job_fail(struct fdemu_job *job, int err, const char *fmt, ...)
{
	struct fdemu_unit *unit = job->unit;
	va_list args;

	va_start(args, fmt);
	vsnprintf(unit->last_error, sizeof(unit->last_error), fmt, args);
	va_end(args);

	if (job->command)
		memcpy(job->command->reason, unit->last_error, FDEMU_REASON_LEN);
	FDEMU_REPORT(&unit->log, error, unit->controller->time, unit->last_error);
	job->error = err;
	job->finished = true;
	return FDEMU_FAILED;
}

/*
 * The act has been worked out to its end and its data has moved, but it did
 * not have the time, so none of it counts as done. A claim needs no disk, and
 * has the cable by now: if it failed, nobody would give that back.
 */
void fdemu_unit_interrupt(struct fdemu_unit *unit, s64 now, int err, const char *why)
{
	struct fdemu_job *job = unit->controller->job;

	if (!job || job->unit != unit || job->kind == FDEMU_JOB_CLAIM)
		return;
	if (unit->controller->time > now && !job->error) {
		job->offset = job->act_offset;
		fdemu_job_fail(job, err, "%s", why);
	}
}

void fdemu_unit_abort(struct fdemu_unit *unit, s64 now, int err, const char *why)
{
	struct fdemu_controller *ctl = unit->controller;
	struct fdemu_job *job = ctl->job;

	fdemu_unit_interrupt(unit, now, err, why);
	if (job && job->unit == unit && !job->finished)
		fdemu_job_fail(job, err, "%s", why);

	while ((job = pop(&unit->queue))) {
		fdemu_job_fail(job, err, "%s", why);
		push(&ctl->aborted, job);
		ctl->nr_queued--;
	}
}

/* Drives take turns, a job each, among those whose job had come in time. */
static inline struct fdemu_job *next_job(struct fdemu_controller *ctl)
{
	unsigned int turn = ctl->turn, best = 0, i;
	s64 earliest = FDEMU_NEVER;
	struct fdemu_job *job;

	for (i = 0; i < ctl->nr_units && earliest > ctl->time; i++) {
		turn = turn + 1 < ctl->nr_units ? turn + 1 : 0;
		job = ctl->units[turn]->queue.first;
		if (job && job->arrival < earliest) {
			earliest = job->arrival;
			best = turn;
		}
	}
	if (earliest == FDEMU_NEVER)
		return NULL;

	idle_until(ctl, earliest);
	ctl->turn = best;
	ctl->nr_queued--;
	job = pop(&ctl->units[best]->queue);

	/* One read needs the same of a drive as the next, and so does one write. */
	if (job->unit != ctl->holder || job->kind != ctl->proven_for || job->command)
		fdemu_forget_checks(ctl);
	ctl->proven_for = job->kind;
	return job;
}

static void claim_act(struct fdemu_job *job)
{
	struct fdemu_controller *ctl = job->unit->controller;

	fdemu_controller_let_go(ctl, ctl->time, true);
	fdemu_controller_set_inputs(ctl, ctl->time, 0);
	ctl->claimant = job->unit;
	job->finished = true;
}

static void (*const acts[])(struct fdemu_job *job) = {
	[FDEMU_JOB_READ] = fdemu_read_act,
	[FDEMU_JOB_WRITE] = fdemu_write_act,
	[FDEMU_JOB_COMMAND] = fdemu_command_act,
	[FDEMU_JOB_FORMAT] = fdemu_format_act,
	[FDEMU_JOB_REFORMAT] = fdemu_format_act,
	[FDEMU_JOB_CLAIM] = claim_act,
};

/* Do the job's acts that begin by @now, up to a slice of them. */
static inline void work_on(struct fdemu_controller *ctl, struct fdemu_job *job, s64 now)
{
	void (*act)(struct fdemu_job *job) = acts[job->kind];
	s64 start = ctl->time;

	ctl->acts_left = ctl->listener ? 1 : SLICE_ACTS;
	do {
		job->act_offset = job->offset;
		ctl->wanted_at = ctl->time;
		act(job);
		if (unlikely(job->offset == job->act_offset)) {
			if (++job->stalls > MAX_STALLS && !job->finished)
				fdemu_job_fail(job, -EIO, "the controller gets no further");
			break;
		}
		job->stalls = 0;
	} while (!job->finished && ctl->time <= now && --ctl->acts_left > 0);

	if (job->moved < job->reached)
		fdemu_transfer_move(job);
	if (job->kind == FDEMU_JOB_CLAIM)
		return;
	job->unit->log.stats[FDEMU_STAT_BUSY_NS] += ctl->time - start;
	if (job->command)
		job->command->busy_ns += ctl->time - start;
}

struct fdemu_job *fdemu_controller_run_slice(struct fdemu_controller *ctl, s64 now)
{
	struct fdemu_job *job = pop(&ctl->aborted);

	if (job)
		return job;
	if (!ctl->job && !ctl->claimant)
		ctl->job = next_job(ctl);

	job = ctl->job;
	if (!job)
		return NULL;

	if (ctl->time <= now && !job->finished)
		work_on(ctl, job, now);
	if (ctl->time > now || !job->finished)
		return NULL;

	ctl->job = NULL;
	ctl->idle_at = ctl->time;
	return job;
}

struct fdemu_job *fdemu_controller_run(struct fdemu_controller *ctl, s64 now)
{
	struct fdemu_job *job;

	do {
		job = fdemu_controller_run_slice(ctl, now);
	} while (!job && fdemu_controller_has_work(ctl, now));
	return job;
}

void fdemu_controller_rewind(struct fdemu_controller *ctl, s64 ns)
{
	struct fdemu_job *job;
	unsigned int i;

	fdemu_forget_checks(ctl);
	ctl->time -= ns;
	ctl->idle_at = max(ctl->idle_at - ns, FDEMU_LONG_AGO);
	if (ctl->job)
		ctl->job->arrival = max(ctl->job->arrival - ns, FDEMU_LONG_AGO);
	for (i = 0; i < ctl->nr_units; i++) {
		fdemu_drive_rewind(ctl->units[i]->drive, ns);
		for (job = ctl->units[i]->queue.first; job; job = job->next)
			job->arrival = max(job->arrival - ns, FDEMU_LONG_AGO);
	}
}
