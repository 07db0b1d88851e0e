/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The inside of a drive, private to this folder. It keeps the times at which
 * things happened, or will, and works out its state from them when asked, so
 * nothing has to run while it is idle.
 */
#ifndef FDEMU_MODEL_MECHANISM_H
#define FDEMU_MODEL_MECHANISM_H

#include "drive.h"
#include "options.h"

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
	FDEMU_AT_RESET,		/* the power-on reset ended */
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

/**
 * struct fdemu_drive - one drive
 * @model: what kind it is
 * @log: where it counts and reports
 * @fitted: its straps, by their number in the model's table
 * @has: the options that those straps give
 * @address: the select lines that it answers to; if decoded, all at once
 * @side_lines: the select lines that choose side 1
 * @medium: the disk, or NULL
 * @protected: the disk's write-protect notch
 * @turned_over: the disk is in upside down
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
 * @spindle_ppm: how much faster than that it runs
 * @spin: how the disk turns
 * @position: the head's track, after any steps under way
 * @origin: where that movement began
 * @inwards: its direction
 * @steps_outside: pulses inwards since the head left track 00 outwards
 * @needs_track00: the speed has changed since the head was last there
 * @at: by &enum fdemu_moment
 * @violations: rules broken, until somebody clears them
 * @contact_ns: by position, the time that this disk has turned under the head
 */
struct fdemu_drive {
	const struct fdemu_model *model;
	struct fdemu_log *log;

	u64 fitted;
	bool has[FDEMU_NR_OPTIONS];
	u64 address;
	u64 side_lines;

	struct fdemu_medium *medium;
	bool protected;
	bool turned_over;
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
	int spindle_ppm;
	struct fdemu_spin spin;

	int position;
	int origin;
	bool inwards;
	u8 steps_outside;
	bool needs_track00;

	s64 at[FDEMU_NR_MOMENTS];
	u32 violations;

	u64 contact_ns[FDEMU_MAX_CYLINDERS];
};

#define FDEMU_MILLION			1000000
#define FDEMU_HAS(drive, option)	((drive)->has[FDEMU_OPT_##option])
#define FDEMU_HEARS(drive, line)	(!!((drive)->inputs & FDEMU_BIT(line)))

/* drive.c */
void fdemu_drive_violate(struct fdemu_drive *drive, s64 t, enum fdemu_rule rule);

/* spindle.c */
void fdemu_spindle_update(struct fdemu_drive *drive, s64 t);
/* Turn the disk so that an index pulse comes at @t. */
void fdemu_spindle_set_phase(struct fdemu_drive *drive, s64 t);
/* When the clamping of the disk is complete: the M4854's "hold ready". */
s64 fdemu_spindle_clamped_at(const struct fdemu_drive *drive);
bool fdemu_spindle_motor_latched(const struct fdemu_drive *drive);

/* 1977 manual, 2.5.4: the jacket's index window is off its centre line. */
static inline bool fdemu_spindle_sees_index(const struct fdemu_drive *drive)
{
	return !drive->turned_over || FDEMU_HAS(drive, INDEX_WHEN_TURNED);
}

/* stepper.c */
void fdemu_stepper_update_power(struct fdemu_drive *drive, s64 t);
void fdemu_stepper_edge(struct fdemu_drive *drive, s64 t);

/* Positions that one STEP pulse moves the head. */
static inline int fdemu_stepper_stride(const struct fdemu_drive *drive)
{
	return FDEMU_HAS(drive, STEP_TWO) ? 2 : FDEMU_HAS(drive, STEP_ONE);
}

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

static inline bool fdemu_head_loaded(const struct fdemu_drive *drive, s64 t)
{
	return drive->at[FDEMU_AT_HEAD_LOAD] <= t && t < drive->at[FDEMU_AT_HEAD_UNLOAD];
}

/* read_write.c */
/* The rules that a read or write starting at @t would break. */
u32 fdemu_rw_unmet(const struct fdemu_drive *drive, s64 t);
void fdemu_rw_follow_gate(struct fdemu_drive *drive, s64 t);
bool fdemu_rw_may_write(const struct fdemu_drive *drive);
bool fdemu_rw_reduced_current(const struct fdemu_drive *drive);

/* When all the waits that fdemu_rw_unmet() knows of are over. */
static inline s64 fdemu_rw_valid_at(const struct fdemu_drive *drive)
{
	s64 loaded = drive->at[FDEMU_AT_HEAD_LOAD] + drive->model->head_load_ns;
	s64 t = max(drive->at[FDEMU_AT_USABLE], loaded);

	t = max(t, fdemu_stepper_settled_at(drive));
	t = max(t, drive->at[FDEMU_AT_SIDE] + FDEMU_SIDE_CHANGE_NS);
	return max(t, drive->at[FDEMU_AT_ERASED]);
}

/* outputs.c */
/* READY before the gate of drive select. */
bool fdemu_drive_ready(const struct fdemu_drive *drive, s64 t);
u32 fdemu_drive_sector_pulses(const struct fdemu_drive *drive);
u32 fdemu_drive_index_ns(const struct fdemu_drive *drive);

#endif /* FDEMU_MODEL_MECHANISM_H */
