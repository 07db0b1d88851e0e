// SPDX-License-Identifier: GPL-2.0
/* Whose turn it is on a cable, and what its controller does when idle. */
#include "controller.h"

void fdemu_cable_change_inputs(struct fdemu_cable *cable, s64 t, u64 inputs)
{
	unsigned int i;

	cable->inputs = inputs;
	for (i = 0; i < cable->nr_stations; i++) {
		struct fdemu_station *station = cable->stations[i];
		u64 unwired = station == cable->claimant ? 0 : FDEMU_BIT(RADIAL_IN_USE);

		fdemu_drive_set_inputs(&station->drive, t, inputs & ~unwired);
	}
}

void fdemu_cable_let_go(struct fdemu_cable *cable, s64 t, bool stop)
{
	u64 kept = FDEMU_BIT(DIRECTION) | FDEMU_BIT(NORMAL_DENSITY);
	unsigned int i;

	if (!cable->holder)
		return;
	t = max(t, cable->time);
	t = max(t, cable->holder->drive.at[FDEMU_AT_ERASED]);
	cable->time = t;
	if (stop)
		cable->holder = NULL;
	else
		kept |= FDEMU_BIT(MOTOR_ON);

	/*
	 * The side goes back to 0 first, since a one-sided disk is not ready
	 * on side 1 and so would not reset the disk change latch.
	 */
	fdemu_cable_set_inputs(cable, t, cable->inputs & ~FDEMU_BIT(SIDE_SELECT));
	kept &= cable->inputs;
	fdemu_cable_set_inputs(cable, t, kept);

	/* A latched IN USE is cleared by selecting the drive without it. */
	for (i = 0; i < cable->nr_stations; i++) {
		struct fdemu_station *station = cable->stations[i];

		if (!station->drive.latch ||
		    (!stop && fdemu_spindle_motor_latched(&station->drive)))
			continue;
		fdemu_cable_set_inputs(cable, t, kept | station->select[0]);
		fdemu_cable_set_inputs(cable, t, kept);
	}
}

/* Play back what the idle controller has done by @t. No timer runs for it. */
static void idle_until(struct fdemu_cable *cable, s64 t)
{
	struct fdemu_station *holder = cable->holder;

	if (t <= cable->time)
		return;

	if (holder) {
		u64 turns = holder->settings[FDEMU_SET_IDLE_REVOLUTIONS];
		s64 release = cable->idle_at +
			      div_u64(turns * NSEC_PER_SEC, holder->drive.turns_per_s);
		s64 stop = cable->idle_at +
			   (s64)holder->settings[FDEMU_SET_MOTOR_OFF_MS] * NSEC_PER_MSEC;

		if (release <= t && (cable->inputs & FDEMU_BIT(IN_USE)))
			fdemu_cable_let_go(cable, release, false);
		if (max(release, stop) <= t)
			fdemu_cable_let_go(cable, stop, true);
	}
	cable->time = max(cable->time, t);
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

static void forget_checks(struct fdemu_cable *cable)
{
	cable->proven[0] = 0;
	cable->proven[1] = 0;
}

s64 fdemu_cable_catch_up(struct fdemu_cable *cable, s64 now)
{
	forget_checks(cable);
	if (!cable->job && !cable->claimant)
		idle_until(cable, now);
	return cable->time;
}

void fdemu_cable_submit(struct fdemu_station *station, struct fdemu_job *job, s64 now)
{
	job->error = 0;
	job->station = station;
	job->arrival = now;
	job->track = NULL;
	job->reached = job->offset;
	job->moved = job->offset;
	job->act_offset = job->offset;
	job->tries = 0;
	job->seek_tries = 0;
	job->write_tries = 0;
	job->finished = false;
	push(&station->queue, job);
}

bool fdemu_cable_cancel(struct fdemu_job *job)
{
	struct fdemu_queue *queue = &job->station->queue;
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
	return found;
}

bool fdemu_job_fail(struct fdemu_job *job, int err, const char *fmt, ...)
{
	struct fdemu_station *station = job->station;
	va_list args;

	va_start(args, fmt);
	vsnprintf(station->last_error, sizeof(station->last_error), fmt, args);
	va_end(args);

	if (job->command)
		memcpy(job->command->reason, station->last_error, FDEMU_REASON_LEN);
	FDEMU_OBSERVE(&station->drive, error, station->cable->time, station->last_error);
	job->error = err;
	job->finished = true;
	return false;
}

/*
 * The act has been worked out to its end and its data has moved, but it did
 * not have the time, so none of it counts as done.
 */
void fdemu_cable_interrupt(struct fdemu_station *station, s64 now, int err, const char *why)
{
	struct fdemu_job *job = station->cable->job;

	if (job && job->station == station && station->cable->time > now && !job->error) {
		job->offset = job->act_offset;
		fdemu_job_fail(job, err, "%s", why);
	}
}

void fdemu_cable_abort(struct fdemu_station *station, s64 now, int err, const char *why)
{
	struct fdemu_cable *cable = station->cable;
	struct fdemu_job *job = cable->job;

	fdemu_cable_interrupt(station, now, err, why);
	if (job && job->station == station && !job->finished)
		fdemu_job_fail(job, err, "%s", why);

	while ((job = pop(&station->queue))) {
		fdemu_job_fail(job, err, "%s", why);
		push(&cable->aborted, job);
	}
}

/* Drives take turns, a job each, among those whose job had come in time. */
static struct fdemu_job *next_job(struct fdemu_cable *cable)
{
	unsigned int turn = cable->turn, best = 0, i;
	s64 earliest = FDEMU_NEVER;

	for (i = 0; i < cable->nr_stations && earliest > cable->time; i++) {
		struct fdemu_job *job;

		turn = turn + 1 < cable->nr_stations ? turn + 1 : 0;
		job = cable->stations[turn]->queue.first;
		if (job && job->arrival < earliest) {
			earliest = job->arrival;
			best = turn;
		}
	}
	if (earliest == FDEMU_NEVER)
		return NULL;

	idle_until(cable, earliest);
	forget_checks(cable);
	cable->turn = best;
	return pop(&cable->stations[best]->queue);
}

static void act(struct fdemu_cable *cable, struct fdemu_job *job)
{
	s64 start = cable->time;

	job->act_offset = job->offset;
	cable->wanted_at = start;

	switch (job->kind) {
	case FDEMU_JOB_READ:
	case FDEMU_JOB_WRITE:
		fdemu_transfer_act(job, job->kind == FDEMU_JOB_WRITE);
		break;
	case FDEMU_JOB_COMMAND:
		fdemu_command_act(job);
		break;
	case FDEMU_JOB_FORMAT:
	case FDEMU_JOB_REFORMAT:
		fdemu_format_act(job);
		break;
	case FDEMU_JOB_CLAIM:
		fdemu_cable_let_go(cable, start, true);
		fdemu_cable_set_inputs(cable, cable->time, 0);
		cable->claimant = job->station;
		job->finished = true;
		return;
	}

	job->station->drive.stats[FDEMU_STAT_BUSY_NS] += cable->time - start;
	if (job->command)
		job->command->busy_ns += cable->time - start;
}

struct fdemu_job *fdemu_cable_run(struct fdemu_cable *cable, s64 now)
{
	struct fdemu_job *job = pop(&cable->aborted);

	if (job)
		return job;
	if (!cable->job && !cable->claimant)
		cable->job = next_job(cable);

	job = cable->job;
	if (!job)
		return NULL;

	while (cable->time <= now && !job->finished)
		act(cable, job);
	if (job->moved < job->reached)
		fdemu_transfer_move(job);
	if (cable->time > now)
		return NULL;

	cable->job = NULL;
	cable->idle_at = cable->time;
	return job;
}

void fdemu_cable_rewind(struct fdemu_cable *cable, s64 ns)
{
	struct fdemu_job *job;
	unsigned int i;

	cable->time -= ns;
	cable->idle_at = max(cable->idle_at - ns, FDEMU_LONG_AGO);
	if (cable->job)
		cable->job->arrival = max(cable->job->arrival - ns, FDEMU_LONG_AGO);
	for (i = 0; i < cable->nr_stations; i++) {
		fdemu_drive_rewind(&cable->stations[i]->drive, ns);
		for (job = cable->stations[i]->queue.first; job; job = job->next)
			job->arrival = max(job->arrival - ns, FDEMU_LONG_AGO);
	}
}
