/* SPDX-License-Identifier: GPL-2.0 */
/* A job: one piece of work that is asked of the controller. */
#ifndef FDEMU_MODEL_JOB_H
#define FDEMU_MODEL_JOB_H

#include "model/medium/medium.h"

enum fdemu_job_kind {
	FDEMU_JOB_READ,		/* bytes of the block device */
	FDEMU_JOB_WRITE,
	FDEMU_JOB_COMMAND,	/* the op in &fdemu_job.command */
	FDEMU_JOB_FORMAT,	/* take the time to write the command's track */
	FDEMU_JOB_REFORMAT,	/* the same, and fill and mend its sectors */
	FDEMU_JOB_CLAIM,	/* stand back until fdemu_controller_release() */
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
 * @error: the result, 0 or a negative errno; the unit's last error says more
 * @next: in its queue
 * @unit: whose job it is
 * @arrival: the earliest that it can start
 * @track: where @offset lies
 * @dead_track: where it last gave a sector up, if it has been resumed since
 * @resumed_at: the offset from which it went on
 * @reached: the first byte that the head has not transferred
 * @moved: the first byte that has not been copied
 * @act_offset: @offset as the last act began
 * @tries: failures of the sector at @offset
 * @seek_tries: seek errors on the way to its track
 * @write_tries: failed checks of its write
 * @stalls: acts since @offset last moved
 * @restored: the last act was a recalibration
 * @finished: no acts remain
 *
 * The caller fills in the fields before @error. Those after it are the controller's.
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
	struct fdemu_unit *unit;
	s64 arrival;
	struct fdemu_track *track;
	const struct fdemu_track *dead_track;
	u32 resumed_at;
	u32 reached;
	u32 moved;
	u32 act_offset;
	u16 tries;
	u16 seek_tries;
	u16 write_tries;
	u16 stalls;
	bool restored;
	bool finished;
};

struct fdemu_queue {
	struct fdemu_job *first;
	struct fdemu_job *last;
};

/* How a part of an act has ended. All but the first end the act. */
enum fdemu_outcome {
	FDEMU_GO_ON,
	FDEMU_TRY_AGAIN,	/* in another act, after a recalibration or an error */
	FDEMU_FAILED,
};

/* End the job in failure, for this reason. Returns FDEMU_FAILED. */
__printf(3, 4) enum fdemu_outcome fdemu_job_fail(struct fdemu_job *job, int err,
						 const char *fmt, ...);

/* The transfer that has just ended at a bad sector is to go on from @offset. */
void fdemu_job_resume(struct fdemu_job *job, u32 offset);

/* Take back a job, unless it has started. Returns whether it was taken back. */
bool fdemu_job_cancel(struct fdemu_job *job);

#endif /* FDEMU_MODEL_JOB_H */
