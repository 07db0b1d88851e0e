/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The controller: it serves the units on one cable, and keeps their clock.
 *
 * It does a job in acts, each a visit to one track. An act is worked out whole
 * at its start, which moves the controller's time to its end; the caller comes
 * back when that time has come. Jobs follow each other on this clock, so it
 * does not matter how late the caller is.
 *
 * The structures are shown so that callers can give them room. Their fields are
 * for this folder, but for those that a job's caller fills in.
 */
#ifndef FDEMU_MODEL_CONTROLLER_H
#define FDEMU_MODEL_CONTROLLER_H

#include "unit.h"

#define FDEMU_CABLE_DRIVES		4
#define FDEMU_CABLE_ENCODED_DRIVES	8

/* Times must stay under twice this; see fdemu_controller_rewind(). */
#define FDEMU_CLOCK_LIMIT	(1LL << 58)

/**
 * struct fdemu_controller - all zeroes is one with no units, at time 0
 * @units: those on its cable
 * @nr_units: how many
 * @turn: the index of the one that was served last
 * @time: how far it has got; ahead of now during an act
 * @wanted_at: since when it has been waiting for its next sector
 * @valid_at: from when, in this act, the drive gives data
 * @idle_at: when its last job ended
 * @inputs: the lines that it asserts
 * @proven: by side, lines to which @holder has answered well; 0 if they have not
 *	been tried, or something may have changed since
 * @proven_for: the kind of job that tried them
 * @steady: by side, whether @holder has given data there, with nothing but seeks
 *	and transfers since. All its waits but those for a seek or a write are then over.
 * @nr_queued: jobs in its units' queues
 * @acts_left: in this slice
 * @holder: the unit that it served last, until it has let go of everything
 * @claimant: the unit for which it has stood back, or NULL
 * @job: in progress, or NULL
 * @aborted: jobs that failed out of turn
 * @listener: that of all its units
 */
struct fdemu_controller {
	struct fdemu_unit *units[FDEMU_CABLE_ENCODED_DRIVES];
	unsigned int nr_units;
	unsigned int turn;
	s64 time;
	s64 wanted_at;
	s64 valid_at;
	s64 idle_at;
	u64 inputs;
	u64 proven[2];
	enum fdemu_job_kind proven_for;
	bool steady[2];
	unsigned int nr_queued;
	int acts_left;
	struct fdemu_unit *holder;
	struct fdemu_unit *claimant;
	struct fdemu_job *job;
	struct fdemu_queue aborted;
	const struct fdemu_listener *listener;
};

/*
 * Do what is due by @now, which may be FDEMU_NEVER, and return a job that is over.
 * When it returns NULL and is serving a unit, call again at the controller's time.
 */
struct fdemu_job *fdemu_controller_run(struct fdemu_controller *ctl, s64 now);

/*
 * The same for a caller that holds a lock. It stops after some tens of thousands
 * of instructions, so call again for as long as fdemu_controller_has_work().
 */
struct fdemu_job *fdemu_controller_run_slice(struct fdemu_controller *ctl, s64 now);

static inline bool fdemu_controller_has_work(const struct fdemu_controller *ctl, s64 now)
{
	return ctl->aborted.first ||
	       (ctl->job ? ctl->time <= now : ctl->nr_queued && !ctl->claimant);
}

/*
 * Let the idle time up to @now pass. Returns the earliest time at which a
 * drive may be changed: @now, or the end of the act in progress.
 */
s64 fdemu_controller_catch_up(struct fdemu_controller *ctl, s64 now);

/* Take @ns off all times, to keep clear of FDEMU_CLOCK_LIMIT. */
void fdemu_controller_rewind(struct fdemu_controller *ctl, s64 ns);

/* Report every event to @listener, or with NULL to nobody. */
static inline void fdemu_controller_listen(struct fdemu_controller *ctl,
					   const struct fdemu_listener *listener)
{
	unsigned int i;

	if (listener == ctl->listener)
		return;
	ctl->listener = listener;
	for (i = 0; i < ctl->nr_units; i++)
		ctl->units[i]->log.listener = listener;
}

static inline s64 fdemu_controller_time(const struct fdemu_controller *ctl)
{
	return ctl->time;
}

/* The unit whose job is in progress, or NULL. */
static inline struct fdemu_unit *fdemu_controller_serving(const struct fdemu_controller *ctl)
{
	return ctl->job ? ctl->job->unit : NULL;
}

/* Its unit number @i, in no special order; NULL after the last. */
static inline struct fdemu_unit *fdemu_controller_unit(const struct fdemu_controller *ctl, u32 i)
{
	return i < ctl->nr_units ? ctl->units[i] : NULL;
}

/* A claim: somebody else works the lines, after FDEMU_JOB_CLAIM */

/* The unit through which the cable is claimed, or NULL. */
static inline struct fdemu_unit *fdemu_controller_claimant(const struct fdemu_controller *ctl)
{
	return ctl->claimant;
}

/* Act on @lines and fill in its results; its time_ns grows by the wait. */
void fdemu_controller_drive_lines(struct fdemu_controller *ctl, struct fdemu_lines *lines);
/*
 * Fill in @read but for its drive, which is *@unit: the selected one, or NULL.
 * -EIO, with a reason, if two are.
 */
int fdemu_controller_read_track(struct fdemu_controller *ctl, struct fdemu_read_track *read,
				struct fdemu_unit **unit);
/* Whether the one track of @patch is under the unit's head, and can be written there. */
int fdemu_unit_check_track(const struct fdemu_unit *unit, const struct fdemu_medium *patch,
			   char *reason);
void fdemu_controller_release(struct fdemu_controller *ctl, s64 now);

#endif /* FDEMU_MODEL_CONTROLLER_H */
