/* SPDX-License-Identifier: GPL-2.0 */
/* A unit: a drive on a cable, with the controller's queue and settings for it. */
#ifndef FDEMU_MODEL_UNIT_H
#define FDEMU_MODEL_UNIT_H

#include "job.h"
#include "model/drive/drive.h"
#include "model/medium/faults.h"
#include "settings.h"

/* The sectors that were last transferred; @track is NULL if there are none. */
struct fdemu_run {
	const struct fdemu_track *track;
	const struct fdemu_sector *first;
	const struct fdemu_sector *last;
	bool write;
};

/**
 * struct fdemu_unit - a drive, and what the controller knows of it
 * @controller: whose unit it is
 * @drive: the drive, which lies in @room
 * @model: its kind
 * @medium: the disk in it, or NULL
 * @spin: when its INDEX comes
 * @wiring: how to work it, as it is strapped
 * @settings: by &enum fdemu_setting
 * @position: where the controller has sent the head
 * @inwards: the direction in which it last did
 * @lost: @position is not to be trusted
 * @pulled: a fault has opened the door, and asks for the disk to be taken out
 * @odds: of random errors
 * @queue: jobs that wait
 * @last_run: for onlookers
 * @log: its name and counters
 * @last_error: why the last job that failed did so
 * @room: for the drive
 */
struct fdemu_unit {
	struct fdemu_controller *controller;
	struct fdemu_drive *drive;
	const struct fdemu_model *model;
	struct fdemu_medium *medium;
	const struct fdemu_spin *spin;
	struct fdemu_wiring wiring;
	u32 settings[FDEMU_NR_SETTINGS];
	int position;
	bool inwards;
	bool lost;
	bool pulled;
	struct fdemu_odds odds;
	struct fdemu_queue queue;
	struct fdemu_run last_run;
	struct fdemu_log log;
	char last_error[FDEMU_REASON_LEN];
	struct fdemu_drive_room room;
};

/* Jobs */

/* Queue a job. Block I/O must not be empty. */
void fdemu_unit_submit(struct fdemu_unit *unit, struct fdemu_job *job, s64 now);
/* Fail all its jobs, so that none will look at its medium again. */
void fdemu_unit_abort(struct fdemu_unit *unit, s64 now, int err, const char *why);
/* Whether it has a job, waiting or in progress. */
bool fdemu_unit_busy(const struct fdemu_unit *unit);

/* What is done by hand. Refusals are negative errnos. */

/* Power a new drive up on the controller's cable. */
int fdemu_unit_attach(struct fdemu_unit *unit, struct fdemu_controller *ctl,
		      const struct fdemu_model *model, const char *name, s64 now, char *reason);
/* It must have no jobs and no claim. */
void fdemu_unit_detach(struct fdemu_unit *unit, s64 now);
int fdemu_unit_set_straps(struct fdemu_unit *unit, s64 now, u64 fitted, char *reason);
int fdemu_unit_set_setting(struct fdemu_unit *unit, s64 now, enum fdemu_setting setting, u64 value);
/* Whether the drive, as strapped, can find the sectors of this disk. */
int fdemu_unit_check_medium(const struct fdemu_unit *unit, const struct fdemu_medium *medium,
			    char *reason);
/* Put a disk in, or with NULL take it out, whatever the lock says. */
void fdemu_unit_set_medium(struct fdemu_unit *unit, s64 now, struct fdemu_medium *medium,
			   bool protected);
/* The same disk goes on turning, with other tracks on it. There must be no jobs. */
void fdemu_unit_remake_medium(struct fdemu_unit *unit, struct fdemu_medium *medium);
/* Have an idle controller let go of its drives now, as it would in time. */
void fdemu_unit_let_go(struct fdemu_unit *unit, s64 now);
bool fdemu_unit_locked(struct fdemu_unit *unit, s64 now);
/* -EBUSY if the door is locked shut. */
int fdemu_unit_set_door(struct fdemu_unit *unit, s64 now, bool open);
/* Open the door, put the disk back upside down or right way up, and leave the door as it was. */
int fdemu_unit_turn_over(struct fdemu_unit *unit, s64 now, bool turned_over, char *reason);
/* Run @ppm millionths fast, or slow if negative. */
int fdemu_unit_set_spindle(struct fdemu_unit *unit, s64 now, int ppm, char *reason);

/* Faults */

int fdemu_unit_set_fault(struct fdemu_unit *unit, const struct fdemu_fault *fault, char *reason);
/* One error in @one_in, or with 0 none. The rates go back to 0 when the disk is taken out. */
void fdemu_unit_set_rate(struct fdemu_unit *unit, enum fdemu_rate rate, u64 one_in);
u64 fdemu_unit_rate(const struct fdemu_unit *unit, enum fdemu_rate rate);
void fdemu_unit_set_seed(struct fdemu_unit *unit, u64 seed);
u64 fdemu_unit_seed(const struct fdemu_unit *unit);
/* Whether a fault has asked for the disk to be taken out since the last call. */
bool fdemu_unit_take_pulled(struct fdemu_unit *unit);

/* What an onlooker sees */

static inline const struct fdemu_drive *fdemu_unit_drive(const struct fdemu_unit *unit)
{
	return unit->drive;
}

static inline const struct fdemu_model *fdemu_unit_model(const struct fdemu_unit *unit)
{
	return unit->model;
}

static inline const char *fdemu_unit_name(const struct fdemu_unit *unit)
{
	return unit->log.name;
}

u32 fdemu_unit_setting(const struct fdemu_unit *unit, enum fdemu_setting setting);
u64 fdemu_unit_stat(const struct fdemu_unit *unit, enum fdemu_stat stat);
/* The unit that keeps this log. */
const struct fdemu_unit *fdemu_unit_of_log(const struct fdemu_log *log);
/* In words such as "read 4/0/1-26"; empty if this disk has had none. */
void fdemu_unit_last_transfer(const struct fdemu_unit *unit, char *text, size_t size);
const char *fdemu_unit_last_error(const struct fdemu_unit *unit);
/* For failures that the controller knows nothing of. */
void fdemu_unit_set_last_error(struct fdemu_unit *unit, const char *text);

#endif /* FDEMU_MODEL_UNIT_H */
