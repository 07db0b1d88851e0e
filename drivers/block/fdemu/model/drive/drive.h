/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive: it hears its input lines and answers as its straps and mechanics
 * dictate. It keeps the times at which things happened, or will, and works out
 * its state from them when asked, so nothing has to run while it is idle.
 *
 * Calls that change a drive come in order of time. Those that only look may
 * ask about a moment before the last change, since the controller works ahead.
 */
#ifndef FDEMU_MODEL_DRIVE_H
#define FDEMU_MODEL_DRIVE_H

#include "lines.h"
#include "model/medium/medium.h"
#include "straps.h"

/* A moment that has not come, and is not due, is FDEMU_NEVER. */
enum fdemu_moment {
	FDEMU_AT_CLAMPED,	/* the door shut on a disk */
	FDEMU_AT_MOTOR,		/* the motor started */
	FDEMU_AT_SPEED,		/* it reached its speed */
	FDEMU_AT_INDEX,		/* index pulses began */
	FDEMU_AT_READY,
	FDEMU_AT_USABLE,	/* the disk's speed is fit for data */
	FDEMU_AT_HEAD_LOAD,	/* the solenoid pulled in */
	FDEMU_AT_HEAD_UNLOAD,
	FDEMU_AT_POWER,		/* the stepper got power */
	FDEMU_AT_DIRECTION,	/* that line changed */
	FDEMU_AT_STEP_EDGE,	/* the STEP pulse began */
	FDEMU_AT_FIRST_STEP,	/* of the last movement */
	FDEMU_AT_LAST_STEP,
	FDEMU_AT_SIDE,		/* the other head came into use */
	FDEMU_AT_WRITE_START,
	FDEMU_AT_WRITE_END,
	FDEMU_AT_ERASED,	/* the hold after that write ended */
	FDEMU_AT_WEAR,		/* wear has been counted up to here */
	FDEMU_NR_MOMENTS
};

enum fdemu_stat {
	FDEMU_STAT_BUSY_NS,
	FDEMU_STAT_SPINUP_NS,
	FDEMU_STAT_SEEK_NS,
	FDEMU_STAT_SETTLE_NS,
	FDEMU_STAT_HEAD_LOAD_NS,
	FDEMU_STAT_ROTATION_NS,
	FDEMU_STAT_TRANSFER_NS,
	FDEMU_STAT_SECTORS_READ,
	FDEMU_STAT_SECTORS_WRITTEN,
	FDEMU_STAT_LOST_REVOLUTIONS,
	FDEMU_STAT_SEEKS,
	FDEMU_STAT_STEPS,
	FDEMU_STAT_LOST_STEPS,
	FDEMU_STAT_RECALIBRATIONS,
	FDEMU_STAT_RETRIES,
	FDEMU_STAT_SOFT_ERRORS,
	FDEMU_STAT_HARD_ERRORS,
	FDEMU_STAT_SEEK_ERRORS,
	FDEMU_STAT_VIOLATIONS,
	FDEMU_STAT_HEAD_LOADS,
	FDEMU_STAT_MOTOR_STARTS,
	FDEMU_STAT_INSERTIONS,
	FDEMU_NR_STATS
};

/* Random errors, each one in so many; 0 for none. */
enum fdemu_rate {
	FDEMU_RATE_SOFT_BITS,
	FDEMU_RATE_HARD_BITS,
	FDEMU_RATE_SEEKS,
	FDEMU_NR_RATES
};

struct fdemu_drive;

/* Told of events as they are worked out, which may be before their time @t. */
struct fdemu_observer {
	void (*step)(const struct fdemu_drive *drive, s64 t, int position);
	void (*head_load)(const struct fdemu_drive *drive, s64 t, bool loaded);
	void (*wait)(const struct fdemu_drive *drive, s64 t, enum fdemu_stat part, s64 ns);
	void (*sector)(const struct fdemu_drive *drive, s64 t, const struct fdemu_track *track,
		       const struct fdemu_sector *sector, bool write);
	void (*error)(const struct fdemu_drive *drive, s64 t, const char *text);
	void (*violation)(const struct fdemu_drive *drive, s64 t, enum fdemu_rule rule);
};

#define FDEMU_OBSERVE(drive, event, ...)				\
	do {								\
		const struct fdemu_drive *seen = (drive);		\
									\
		if (unlikely(seen->observer))				\
			seen->observer->event(seen, __VA_ARGS__);	\
	} while (0)

/**
 * struct fdemu_drive - one drive
 * @model: what kind it is
 * @name: for messages
 * @observer: or NULL
 * @fitted: its straps, by their number in the model's table
 * @has: the options that those straps give
 * @address: the select lines that it answers to; if decoded, all at once
 * @side_lines: the select lines that choose side 1
 * @medium: the disk, or NULL
 * @protected: the disk's write-protect notch
 * @door_open: with or without a disk
 * @inputs: the input lines as last heard
 * @addressed: the select lines name this drive
 * @selected: it obeys its inputs and drives its outputs
 * @side1: the side 1 head is in use
 * @latch: IN USE as it was at the last select
 * @changed: the disk change latch
 * @insertion_spin: the motor runs because a disk was put in
 * @density: what the read/write circuit is set for
 * @speed: what the spindle is set for
 * @turns_per_s: the same, which is whole at both 300 and 360 rpm
 * @phase_ns: the time of index pulse 0, less than 0 so that all later count up
 * @position: the head's track, after any steps under way
 * @origin: where that movement began
 * @inwards: its direction
 * @steps_outside: pulses inwards since the head left track 00 outwards
 * @needs_track00: the speed has changed since the head was last there
 * @at: by &enum fdemu_moment
 * @violations: rules broken, until somebody clears them
 * @rates: by &enum fdemu_rate
 * @seed: of the random errors
 * @random: the state of their generator
 * @pulled: a fault has asked for the disk to be taken out
 * @stats: by &enum fdemu_stat
 * @contact_ns: by position, the time that this disk has turned under the head
 */
struct fdemu_drive {
	const struct fdemu_model *model;
	char name[16];
	const struct fdemu_observer *observer;

	u64 fitted;
	bool has[FDEMU_NR_OPTIONS];
	u64 address;
	u64 side_lines;

	struct fdemu_medium *medium;
	bool protected;
	bool door_open;

	u64 inputs;
	bool addressed;
	bool selected;
	bool side1;
	bool latch;
	bool changed;
	bool insertion_spin;

	enum fdemu_density density;
	const struct fdemu_speed *speed;
	u32 turns_per_s;
	s64 phase_ns;

	int position;
	int origin;
	bool inwards;
	u8 steps_outside;
	bool needs_track00;

	s64 at[FDEMU_NR_MOMENTS];
	u32 violations;

	u64 rates[FDEMU_NR_RATES];
	u64 seed;
	u64 random;
	bool pulled;

	u64 stats[FDEMU_NR_STATS];
	u64 contact_ns[FDEMU_MAX_CYLINDERS];
};

#define FDEMU_HAS(drive, option)	((drive)->has[FDEMU_OPT_##option])
#define FDEMU_HEARS(drive, line)	(!!((drive)->inputs & FDEMU_BIT(line)))

/* drive.c: power, straps, the door, and the input lines */
void fdemu_drive_init(struct fdemu_drive *drive, const struct fdemu_model *model,
		      const char *name, s64 t);
void fdemu_drive_set_straps(struct fdemu_drive *drive, s64 t, u64 fitted);
void fdemu_drive_set_door(struct fdemu_drive *drive, s64 t, bool open);
/* Put a disk in and shut the door; with NULL, leave it empty and open. */
void fdemu_drive_set_medium(struct fdemu_drive *drive, s64 t, struct fdemu_medium *medium,
			    bool protected);
void fdemu_drive_set_inputs(struct fdemu_drive *drive, s64 t, u64 inputs);
bool fdemu_drive_answers(const struct fdemu_drive *drive, u64 inputs);
void fdemu_drive_violate(struct fdemu_drive *drive, s64 t, enum fdemu_rule rule);
/* Move all its times back by a whole number of seconds. */
void fdemu_drive_rewind(struct fdemu_drive *drive, s64 ns);

/* spindle.c */
void fdemu_spindle_update(struct fdemu_drive *drive, s64 t);
/* When the clamping of the disk is complete: the M4854's "hold ready". */
s64 fdemu_spindle_clamped_at(const struct fdemu_drive *drive);
bool fdemu_spindle_motor_latched(const struct fdemu_drive *drive);

/* No speed is a whole number of ns a turn, so times come from a count of turns. */
static inline s64 fdemu_spindle_index_at(const struct fdemu_drive *drive, u64 turn)
{
	return drive->phase_ns + div_u64(turn * NSEC_PER_SEC, drive->turns_per_s);
}

/* The number of the first index pulse at or after @t. */
static inline u64 fdemu_spindle_next_turn(const struct fdemu_drive *drive, s64 t)
{
	return div_u64((t - drive->phase_ns) * drive->turns_per_s + NSEC_PER_SEC - 1, NSEC_PER_SEC);
}

static inline u32 fdemu_spindle_revolution_ns(const struct fdemu_drive *drive)
{
	return NSEC_PER_SEC / drive->turns_per_s;
}

/* How long @bytes of a track take to pass the head. */
static inline u64 fdemu_spindle_bytes_ns(const struct fdemu_drive *drive,
					 const struct fdemu_track *track, u32 bytes)
{
	return div_u64((u64)bytes * track->byte_ns * drive->medium->desc.rpm, drive->speed->rpm);
}

/* stepper.c */
void fdemu_stepper_update_power(struct fdemu_drive *drive, s64 t);
void fdemu_stepper_edge(struct fdemu_drive *drive, s64 t);
/* @count well-formed STEP pulses, the first at @t. */
void fdemu_stepper_pulses(struct fdemu_drive *drive, s64 t, u32 count, u32 interval_ns);
void fdemu_stepper_slip(struct fdemu_drive *drive);
int fdemu_stepper_position(const struct fdemu_drive *drive, s64 t);
bool fdemu_stepper_track00(const struct fdemu_drive *drive, s64 t);

static inline s64 fdemu_stepper_settled_at(const struct fdemu_drive *drive)
{
	s64 settled = drive->at[FDEMU_AT_LAST_STEP] + drive->model->step_ns +
		      drive->model->settle_ns;

	if (drive->at[FDEMU_AT_POWER] == FDEMU_NEVER)
		return settled;
	return max(settled, drive->at[FDEMU_AT_POWER] + drive->model->power_settle_ns);
}

/* head.c */
void fdemu_head_update(struct fdemu_drive *drive, s64 t);
void fdemu_head_count_wear(struct fdemu_drive *drive, s64 t);
/* Revolutions that cylinder @cyl of the disk has made under the loaded head. */
u64 fdemu_head_passes(const struct fdemu_drive *drive, s64 t, u32 cyl);

static inline bool fdemu_head_loaded(const struct fdemu_drive *drive, s64 t)
{
	return drive->at[FDEMU_AT_HEAD_LOAD] <= t && t < drive->at[FDEMU_AT_HEAD_UNLOAD];
}

/* channel.c: reading and writing */
/* The track under the head, or NULL if there is nothing it can read. */
struct fdemu_track *fdemu_channel_track(const struct fdemu_drive *drive);
/* The rules that a read or write starting at @t would break. */
u32 fdemu_channel_unmet(const struct fdemu_drive *drive, s64 t);
void fdemu_channel_start_read(struct fdemu_drive *drive, s64 t);
void fdemu_channel_update_write(struct fdemu_drive *drive, s64 t);
/* WRITE GATE from a controller that has just read an ID, and so has waited long enough. */
void fdemu_channel_write(struct fdemu_drive *drive, s64 start, s64 end);
bool fdemu_channel_may_write(const struct fdemu_drive *drive);
bool fdemu_channel_reduced_current(const struct fdemu_drive *drive);

/* When all the waits that fdemu_channel_unmet() knows of are over. */
static inline s64 fdemu_channel_valid_at(const struct fdemu_drive *drive)
{
	s64 loaded = drive->at[FDEMU_AT_HEAD_LOAD] + drive->model->head_load_ns;
	s64 t = max(drive->at[FDEMU_AT_USABLE], loaded);

	t = max(t, fdemu_stepper_settled_at(drive));
	t = max(t, drive->at[FDEMU_AT_SIDE] + FDEMU_SIDE_CHANGE_NS);
	return max(t, drive->at[FDEMU_AT_ERASED]);
}

/* outputs.c */
/* All the model's lines at @t, inputs too. */
u64 fdemu_drive_lines(const struct fdemu_drive *drive, s64 t);
/* The first time after @t at which they may change by themselves. */
s64 fdemu_drive_next_change(const struct fdemu_drive *drive, s64 t);
/* READY before the gate of drive select. */
bool fdemu_drive_ready(const struct fdemu_drive *drive, s64 t);
bool fdemu_drive_locked(const struct fdemu_drive *drive, s64 t);
u32 fdemu_drive_sector_pulses(const struct fdemu_drive *drive);
u32 fdemu_drive_index_ns(const struct fdemu_drive *drive);

#endif /* FDEMU_MODEL_DRIVE_H */
