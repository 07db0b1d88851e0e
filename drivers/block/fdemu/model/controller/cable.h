/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A cable: its drives, the one controller that serves them, and their clock.
 *
 * The controller does a job in acts, each a visit to one track. An act is
 * worked out whole at its start, which moves the cable's time to its end; the
 * caller comes back when that time has come. Jobs follow each other on this
 * clock, so it does not matter how late the caller is.
 */
#ifndef FDEMU_MODEL_CABLE_H
#define FDEMU_MODEL_CABLE_H

#include "model/drive/drive.h"
#include "settings.h"

#define FDEMU_CABLE_DRIVES		4
#define FDEMU_CABLE_ENCODED_DRIVES	8

/* Times must stay under twice this; see fdemu_cable_rewind(). */
#define FDEMU_CLOCK_LIMIT	(1LL << 58)

enum fdemu_job_kind {
	FDEMU_JOB_READ,		/* bytes of the block device */
	FDEMU_JOB_WRITE,
	FDEMU_JOB_COMMAND,	/* the op in &fdemu_job.command */
	FDEMU_JOB_FORMAT,	/* take the time to write the command's track */
	FDEMU_JOB_REFORMAT,	/* the same, and fill and mend its sectors */
	FDEMU_JOB_CLAIM,	/* stand back until fdemu_cable_release() */
};

/**
 * struct fdemu_job - work for the controller
 * @kind: what to do
 * @offset: the first byte; if the job fails, the first that was not done
 * @end: one past the last byte
 * @move: copies the job's next bytes from or to @data, the medium's own
 * @buffer: where those bytes are if there is no @move. With neither, only the
 *	time is worked out. A scan puts its IDs here.
 * @command: the argument and results of all but block I/O and claims
 * @verify: read a formatted track back
 * @error: the result, 0 or a negative errno; the station's last_error says more
 * @next: in its queue
 * @station: whose job it is
 * @arrival: the earliest that it can start
 * @track: where @offset lies
 * @reached: the first byte that the head has not transferred
 * @moved: the first byte that has not been copied
 * @act_offset: @offset as the last act began
 * @tries: failures of the sector at @offset
 * @seek_tries: seek errors on the way to its track
 * @write_tries: failed checks of its write
 * @finished: no acts remain
 *
 * The caller fills in the fields before @error; the others are set for it.
 */
struct fdemu_job {
	enum fdemu_job_kind kind;
	u32 offset;
	u32 end;
	void (*move)(struct fdemu_job *job, void *data, u32 bytes);
	void *buffer;
	struct fdemu_command *command;
	bool verify;

	int error;

	struct fdemu_job *next;
	struct fdemu_station *station;
	s64 arrival;
	struct fdemu_track *track;
	u32 reached;
	u32 moved;
	u32 act_offset;
	u16 tries;
	u16 seek_tries;
	u16 write_tries;
	bool finished;
};

struct fdemu_queue {
	struct fdemu_job *first;
	struct fdemu_job *last;
};

/* The sectors that were last transferred; @track is NULL if there are none. */
struct fdemu_run {
	const struct fdemu_track *track;
	const struct fdemu_sector *first;
	const struct fdemu_sector *last;
	bool write;
};

/**
 * struct fdemu_station - a drive, and what the controller knows of it
 * @drive: the drive
 * @cable: which it is on
 * @settings: by &enum fdemu_setting
 * @select: by side, the lines that select it; 0 for side 1 if there are none
 * @position: where the controller has sent the head
 * @inwards: the direction in which it last did
 * @lost: @position is not to be trusted
 * @queue: jobs that wait
 * @last_run: for onlookers
 * @last_error: why the last job that failed did so
 */
struct fdemu_station {
	struct fdemu_drive drive;
	struct fdemu_cable *cable;
	u32 settings[FDEMU_NR_SETTINGS];
	u64 select[2];
	int position;
	bool inwards;
	bool lost;
	struct fdemu_queue queue;
	struct fdemu_run last_run;
	char last_error[FDEMU_REASON_LEN];
};

/**
 * struct fdemu_cable - all zeroes is an empty one at time 0
 * @stations: its drives
 * @nr_stations: how many
 * @turn: the index of the one that was served last
 * @time: how far the controller has got; ahead of now during an act
 * @wanted_at: since when it has been waiting for its next sector
 * @valid_at: from when, in this act, the drive gives data
 * @idle_at: when its last job ended
 * @inputs: the lines that it asserts
 * @proven: by side, lines to which the job's drive has answered well; 0 if they
 *	have not been tried, or a hand may have changed something since
 * @holder: the drive that it served last, until it has let go of everything
 * @claimant: the drive for which it has stood back, or NULL
 * @job: in progress, or NULL
 * @aborted: jobs that failed out of turn
 */
struct fdemu_cable {
	struct fdemu_station *stations[FDEMU_CABLE_ENCODED_DRIVES];
	unsigned int nr_stations;
	unsigned int turn;
	s64 time;
	s64 wanted_at;
	s64 valid_at;
	s64 idle_at;
	u64 inputs;
	u64 proven[2];
	struct fdemu_station *holder;
	struct fdemu_station *claimant;
	struct fdemu_job *job;
	struct fdemu_queue aborted;
};

/* cable.c: the queue and the lines */

/* Queue a job. Block I/O must not be empty. */
void fdemu_cable_submit(struct fdemu_station *station, struct fdemu_job *job, s64 now);

/*
 * Do what is due by @now, which may be FDEMU_NEVER, and return a job that is
 * over. When it returns NULL and @cable->job is set, call again at @cable->time.
 */
struct fdemu_job *fdemu_cable_run(struct fdemu_cable *cable, s64 now);

/* End the job in failure, for this reason. Returns false, for the caller's use. */
__printf(3, 4) bool fdemu_job_fail(struct fdemu_job *job, int err, const char *fmt, ...);

/* Take back a job that has not started. */
bool fdemu_cable_cancel(struct fdemu_job *job);

/* Fail all the station's jobs, so that none will look at its medium again. */
void fdemu_cable_abort(struct fdemu_station *station, s64 now, int err, const char *why);

/*
 * Let the idle time up to @now pass. Returns the earliest time at which a
 * drive may be changed: @now, or the end of the act in progress.
 */
s64 fdemu_cable_catch_up(struct fdemu_cable *cable, s64 now);

/* Take whole seconds off all times, to keep clear of FDEMU_CLOCK_LIMIT. */
void fdemu_cable_rewind(struct fdemu_cable *cable, s64 ns);

static inline bool fdemu_station_busy(const struct fdemu_station *station)
{
	const struct fdemu_job *job = station->cable->job;

	return station->queue.first || (job && job->station == station);
}

/* station.c: what is done to a drive by hand. Refusals are negative errnos. */

/* Power a new drive up on the cable. */
int fdemu_station_attach(struct fdemu_station *station, struct fdemu_cable *cable,
			 const struct fdemu_model *model, const char *name, s64 now, char *reason);
/* It must have no jobs and no claim. */
void fdemu_station_detach(struct fdemu_station *station, s64 now);
int fdemu_station_set_straps(struct fdemu_station *station, s64 now, u64 fitted, char *reason);
/* Whether the drive, as strapped, can find the sectors of this disk. */
int fdemu_station_check_medium(const struct fdemu_station *station,
			       const struct fdemu_medium *medium, char *reason);
/* Put a disk in, or with NULL take it out, whatever the lock says. */
void fdemu_station_set_medium(struct fdemu_station *station, s64 now,
			      struct fdemu_medium *medium, bool protected);
/* The same disk goes on turning, with other tracks on it. There must be no jobs. */
void fdemu_station_remake_medium(struct fdemu_station *station, struct fdemu_medium *medium);
/* Have an idle controller let go of its drives now, as it would in time. */
void fdemu_station_let_go(struct fdemu_station *station, s64 now);
bool fdemu_station_locked(struct fdemu_station *station, s64 now);
/* -EBUSY if the door is locked shut. */
int fdemu_station_set_door(struct fdemu_station *station, s64 now, bool open);

/* claim.c: another controller on the cable, after FDEMU_JOB_CLAIM */

/* Act on @lines and fill in its results; its time_ns grows by the wait. */
void fdemu_cable_drive_lines(struct fdemu_cable *cable, struct fdemu_lines *lines);
void fdemu_cable_release(struct fdemu_cable *cable, s64 now);

#endif /* FDEMU_MODEL_CABLE_H */
