/* SPDX-License-Identifier: GPL-2.0 */
/* The drive models: each is a row of figures and a table of straps. */
#ifndef FDEMU_MODEL_CATALOGUE_H
#define FDEMU_MODEL_CATALOGUE_H

#include "model/medium/medium.h"

struct fdemu_strap;

/**
 * struct fdemu_speed - what depends on the spindle's speed
 * @rpm: 0 if the drive does not have this speed
 * @spinup_ns: from the motor's start to full speed
 * @write_hold_ns: after a write, until the erase head has caught up
 */
struct fdemu_speed {
	u32 rpm;
	u32 spinup_ns;
	u32 write_hold_ns;
};

/**
 * struct fdemu_ramp - a step profile that the manual sets for the controller
 * @step_ns: the slower time of the first and last steps; 0 for no ramp
 * @steps: how many at each end
 * @settle_ns: the wait that follows them
 */
struct fdemu_ramp {
	u32 step_ns;
	u32 steps;
	u32 settle_ns;
};

/**
 * struct fdemu_stop - what a step outwards from track 00 does
 * @passes: the head moves off the track; otherwise it stays
 * @steps_in: pulses inwards that then bring it back
 * @steps_out: pulses outwards that do so; 0 if none do
 */
struct fdemu_stop {
	bool passes;
	u8 steps_in;
	u8 steps_out;
};

/**
 * struct fdemu_erase - how far the erase current lags WRITE GATE
 * @on_ns: at the start of a write
 * @off_ns: at its end, beyond any hold
 */
struct fdemu_erase {
	u32 on_ns;
	u32 off_ns;
};

#define FDEMU_STRAP_SETS	4

/**
 * struct fdemu_model - a kind of drive
 * @name: as users give it
 * @title: as its maker does
 * @mini: it has a 34-pin cable; otherwise it is 8-inch, with 50 pins
 * @micro: 3.5-inch: it also reads twice the data rate, as a hole in the disk tells it to
 * @cylinders: the positions that hold data
 * @heads: 1 or 2
 * @inner_stop: the last position that the head can reach
 * @low_current_cyl: where writing needs the lower current; 0 if nowhere
 * @write_attempts: how often to try a write that fails its check
 * @outer_stop: see &struct fdemu_stop
 * @speeds: by &enum fdemu_density
 * @tolerance_ppm: how far from its nominal speed the spindle may run
 * @reset_ns: from power-on until it steps or writes
 * @speed_change_ns: from one speed to the other
 * @ready_ns: from a clamped disk starting to turn until READY
 * @index_ns: width of the index pulse of a soft-sectored drive
 * @step_ns: least time between step pulses
 * @reverse_ns: the same when the direction changes, if that is longer
 * @step_width_ns: least width of a step pulse
 * @track00_ns: from the step until TRACK 00 is valid
 * @settle_ns: after the last step's @step_ns
 * @power_settle_ns: after the stepper has been given power
 * @head_load_ns: from the solenoid's start until data is valid; 0 if it has none
 * @erase: for soft sectors, and for hard
 * @ramp: see &struct fdemu_ramp
 * @lines: those it has, as bits of &enum fdemu_line
 * @straps: sets of rows, so that related models can share some
 */
struct fdemu_model {
	const char *name;
	const char *title;
	bool mini;
	bool micro;
	u8 cylinders;
	u8 heads;
	u8 inner_stop;
	u8 low_current_cyl;
	u8 write_attempts;
	struct fdemu_stop outer_stop;
	struct fdemu_speed speeds[FDEMU_NR_DENSITIES];
	u32 tolerance_ppm;
	u32 reset_ns;
	u32 speed_change_ns;
	u32 ready_ns;
	u32 index_ns;
	u32 step_ns;
	u32 reverse_ns;
	u32 step_width_ns;
	u32 track00_ns;
	u32 settle_ns;
	u32 power_settle_ns;
	u32 head_load_ns;
	struct fdemu_erase erase[2];
	struct fdemu_ramp ramp;
	u64 lines;
	const struct fdemu_strap *straps[FDEMU_STRAP_SETS];
};

/* Figures on which all the manuals that give them agree. */
#define FDEMU_SIDE_CHANGE_NS		100000	/* Memorex 6.2.3 */
#define FDEMU_DIRECTION_SETUP_NS	1000	/* Memorex 6.2.10, Mitsubishi 3.1.4 (4) */
#define FDEMU_SECTOR_PULSE_NS		400000	/* Memorex 6.2.8 */
#define FDEMU_UNLOAD_DELAY_REVS		3	/* Mitsubishi 3.1.3 (5) */

/* The catalogue's model number @i, or NULL past the end. */
const struct fdemu_model *fdemu_model_at(unsigned int i);
const struct fdemu_model *fdemu_model_find(const char *name);

/* How many cylinders of a disk with these FDEMU_MEDIUM_* flags the model reaches. */
u32 fdemu_model_reach(const struct fdemu_model *model, u32 medium_flags);

/* -EMEDIUMTYPE, with a reason, if no strapping lets the model read the disk. */
int fdemu_model_suits(const struct fdemu_model *model, const struct fdemu_medium_desc *desc,
		      const struct fdemu_track_desc *tracks, char *reason);

/* Whether it can be strapped to answer to one of eight encoded addresses. */
bool fdemu_model_decodes_address(const struct fdemu_model *model);

/* Whether it leaves the factory strapped for hard sectors. */
bool fdemu_model_shipped_hard(const struct fdemu_model *model);

#endif /* FDEMU_MODEL_CATALOGUE_H */
