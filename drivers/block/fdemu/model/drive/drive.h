/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive, as seen from outside: it hears its input lines and answers as its
 * straps and mechanics dictate. Its inside is private to this folder.
 *
 * Calls that change a drive come in order of time. Those that only look may
 * ask about a moment before the last change, since the controller works ahead.
 */
#ifndef FDEMU_MODEL_DRIVE_H
#define FDEMU_MODEL_DRIVE_H

#include "lines.h"
#include "log.h"
#include "spin.h"
#include "straps.h"

struct fdemu_drive;

/* The model allocates nothing, so the caller gives each drive this much room. */
struct fdemu_drive_room {
	u64 words[192];
};

/* What a hand does */

/* Power a drive up, empty and with its factory straps. @room and @log must outlive it. */
struct fdemu_drive *fdemu_drive_create(struct fdemu_drive_room *room,
				       const struct fdemu_model *model, struct fdemu_log *log,
				       s64 t);
void fdemu_drive_set_straps(struct fdemu_drive *drive, s64 t, u64 fitted);
void fdemu_drive_set_door(struct fdemu_drive *drive, s64 t, bool open);
/* Put a disk in and shut the door; with NULL, leave it empty and open. */
void fdemu_drive_set_medium(struct fdemu_drive *drive, s64 t, struct fdemu_medium *medium,
			    bool protected);
/* Put the disk back upside down, or right way up. Fails with a reason if that cannot be. */
int fdemu_drive_turn_over(struct fdemu_drive *drive, s64 t, bool turned_over, char *reason);
/* The same disk goes on turning, with other tracks on it. */
void fdemu_drive_remake_medium(struct fdemu_drive *drive, struct fdemu_medium *medium);
/* Run @ppm millionths fast, or slow if negative. -ERANGE, with a reason, past the tolerance. */
int fdemu_drive_set_spindle(struct fdemu_drive *drive, s64 t, int ppm, char *reason);
/* An injected seek error: the last movement fell one track short. */
void fdemu_drive_slip(struct fdemu_drive *drive);
/* Move all its times back. */
void fdemu_drive_rewind(struct fdemu_drive *drive, s64 ns);

/* The lines */

void fdemu_drive_set_inputs(struct fdemu_drive *drive, s64 t, u64 inputs);
/* All the model's lines at @t, inputs too. */
u64 fdemu_drive_lines(const struct fdemu_drive *drive, s64 t);
/* The first time after @t at which they may change by themselves. */
s64 fdemu_drive_next_change(const struct fdemu_drive *drive, s64 t);
/* No line says that a controller has begun to trust READ DATA, so this does. */
void fdemu_drive_start_read(struct fdemu_drive *drive, s64 t);
/* The rules broken since the last call, as bits of &enum fdemu_rule. */
u32 fdemu_drive_take_violations(struct fdemu_drive *drive);

/* Closed forms: each stands for many edges on the lines, and has the same result */

/* @count well-formed STEP pulses, the first of which ends at @t. */
void fdemu_drive_step(struct fdemu_drive *drive, s64 t, u32 count, u32 interval_ns);
/* WRITE GATE over this time, once fdemu_drive_check() has passed and data is valid. */
void fdemu_drive_write(struct fdemu_drive *drive, s64 start, s64 end);
/* TRACK 00 and the door lock, without working out the other lines. */
bool fdemu_drive_track00(const struct fdemu_drive *drive, s64 t);
bool fdemu_drive_locked(const struct fdemu_drive *drive, s64 t);
/* What READ DATA carries: the track under the head, or NULL if there is none it can read. */
struct fdemu_track *fdemu_drive_track(const struct fdemu_drive *drive);
/* When INDEX comes. The pointer lasts, and stays current, as long as the drive. */
const struct fdemu_spin *fdemu_drive_spin(const struct fdemu_drive *drive);

/**
 * struct fdemu_waits - the moments that a read or write waits on; FDEMU_NEVER if not due
 * @turning: the disk's speed is fit for data
 * @head_load: the head began to load
 * @power: the stepper got power
 * @side: the side changed
 * @valid: data is valid, as the drive's own times from all of these have passed
 */
struct fdemu_waits {
	s64 turning;
	s64 head_load;
	s64 power;
	s64 side;
	s64 valid;
};

void fdemu_drive_waits(const struct fdemu_drive *drive, struct fdemu_waits *waits);
/* From when STEP moves the head; FDEMU_NEVER if, as things stand, it will not. */
s64 fdemu_drive_steps_from(const struct fdemu_drive *drive);
s64 fdemu_drive_last_step_at(const struct fdemu_drive *drive);
/* When the last write and its erase are over, and the inputs may change. */
s64 fdemu_drive_erased_at(const struct fdemu_drive *drive);

/* What its manual tells whoever connects it */

/**
 * struct fdemu_wiring - how to work the drive as it is strapped
 * @select: by side, the lines that select it; 0 for side 1 if there are none
 * @stride: positions that the head moves for a STEP pulse; at least 1
 * @side_by_direction: DIRECTION also chooses the side
 * @steps_unloaded: it can step without HEAD LOAD
 * @motor_by_latch: the motor runs while IN USE is latched
 */
struct fdemu_wiring {
	u64 select[2];
	u8 stride;
	bool side_by_direction;
	bool steps_unloaded;
	bool motor_by_latch;
};

struct fdemu_wiring fdemu_drive_wiring(const struct fdemu_drive *drive);
/* Whether these inputs would select the drive. */
bool fdemu_drive_answers(const struct fdemu_drive *drive, u64 inputs);
/* Whether its speed has changed since the head was on track 00, where it must go to write. */
bool fdemu_drive_needs_track00(const struct fdemu_drive *drive);

enum fdemu_use {
	FDEMU_USE_SELECT,
	FDEMU_USE_STEP,
	FDEMU_USE_READ,
	FDEMU_USE_WRITE,
};

/*
 * With its inputs as they are, can the drive be put to this use once its waits
 * are over? If not, returns -EIO or -EROFS, with a reason that names the straps.
 * To be read or written, it must have a disk and a shut door.
 */
int fdemu_drive_check(const struct fdemu_drive *drive, enum fdemu_use use, char *reason);
/* -EMEDIUMTYPE, with a reason, if as strapped it cannot find the sectors of this disk. */
int fdemu_drive_check_medium(const struct fdemu_drive *drive, const struct fdemu_medium *medium,
			     char *reason);

/* What an onlooker sees */

/**
 * struct fdemu_drive_state - what does not change with time alone
 * @fitted: its straps, by their number in the model's table
 * @speed: the figures for the speed that the spindle is set to
 * @spindle_ppm: how much faster than that it runs
 * @index_ns: the width of an index pulse
 * @door_open: with or without a disk
 * @protected: the disk's write-protect notch
 * @turned_over: the disk is in upside down
 * @may_write: the notch and the straps allow writing
 * @selected: it obeys its inputs and drives its outputs
 * @latched: it holds IN USE, until it is selected without that
 */
struct fdemu_drive_state {
	u64 fitted;
	const struct fdemu_speed *speed;
	int spindle_ppm;
	u32 index_ns;
	bool door_open;
	bool protected;
	bool turned_over;
	bool may_write;
	bool selected;
	bool latched;
};

struct fdemu_drive_state fdemu_drive_state(const struct fdemu_drive *drive);
/* The head's track; at FDEMU_NEVER, where the steps under way will leave it. */
int fdemu_drive_position(const struct fdemu_drive *drive, s64 t);
/* Revolutions that cylinder @cyl of the disk has made under the loaded head. */
u64 fdemu_drive_passes(const struct fdemu_drive *drive, s64 t, u32 cyl);

#endif /* FDEMU_MODEL_DRIVE_H */
