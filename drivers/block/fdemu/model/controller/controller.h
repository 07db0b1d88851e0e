/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the controller share. All work at the cable's time. */
#ifndef FDEMU_MODEL_CONTROLLER_H
#define FDEMU_MODEL_CONTROLLER_H

#include "cable.h"
#include "model/medium/faults.h"

/* cable.c */
void fdemu_cable_change_inputs(struct fdemu_cable *cable, s64 t, u64 inputs);
/* Release the drives; with @stop, their motors too. */
void fdemu_cable_let_go(struct fdemu_cable *cable, s64 t, bool stop);
/* The drive has stopped being ready: fail its job if that is in mid-act. */
void fdemu_cable_interrupt(struct fdemu_station *station, s64 now, int err, const char *why);

static inline void fdemu_cable_set_inputs(struct fdemu_cable *cable, s64 t, u64 inputs)
{
	if (inputs != cable->inputs)
		fdemu_cable_change_inputs(cable, t, inputs);
}

/* Wait until @t, unless that is past, and put the time down to @part. */
static inline void fdemu_wait(struct fdemu_station *station, enum fdemu_stat part, s64 t)
{
	struct fdemu_cable *cable = station->cable;

	if (t <= cable->time)
		return;
	FDEMU_OBSERVE(&station->drive, wait, cable->time, part, t - cable->time);
	station->drive.stats[part] += t - cable->time;
	cable->time = t;
}

/*
 * select.c and position.c. Those that return bool say whether the act can go
 * on; if not, the job has either failed or needs another act.
 */
enum fdemu_purpose {
	FDEMU_TO_SEEK,
	FDEMU_TO_READ,
	FDEMU_TO_WRITE,
};

void fdemu_wire(struct fdemu_station *station);
bool fdemu_select(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_purpose purpose);
bool fdemu_restore(struct fdemu_job *job);
/* Select, seek, and make all the waits. */
bool fdemu_position(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_purpose purpose);
/* The same, and then see from an ID that the head is where it was sent. */
bool fdemu_reach(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_purpose purpose);
void fdemu_step_aside(struct fdemu_job *job);

/* Assert a drive's proven lines for work on @cyl, once any write before has ended. */
static inline void fdemu_assert_lines(struct fdemu_station *station, u64 lines, u32 cyl)
{
	struct fdemu_cable *cable = station->cable;

	if (!FDEMU_HAS(&station->drive, SIDE_BY_DIRECTION))
		lines |= cable->inputs & FDEMU_BIT(DIRECTION);
	if (cyl >= station->drive.model->low_current_cyl)
		lines |= FDEMU_BIT(LOW_CURRENT);

	if (cable->holder)
		fdemu_wait(station, FDEMU_STAT_SETTLE_NS, cable->holder->drive.at[FDEMU_AT_ERASED]);
	cable->holder = station;
	fdemu_cable_set_inputs(cable, cable->time, lines);
}

/* rotation.c */
/* Wait for @first and transfer up to @last, in their order. */
void fdemu_pass(struct fdemu_station *station, const struct fdemu_track *track,
		const struct fdemu_sector *first, const struct fdemu_sector *last, bool write);
void fdemu_pass_id(struct fdemu_station *station, const struct fdemu_track *track,
		   const struct fdemu_sector *sector);
/* Wait for the next readable ID; NULL, after a revolution, if there is none. */
struct fdemu_sector *fdemu_pass_next_id(struct fdemu_station *station, struct fdemu_track *track);
/* From index to index. */
void fdemu_pass_track(struct fdemu_station *station, bool write);
/* Watch a whole revolution go by in vain. */
void fdemu_search(struct fdemu_station *station);

/* transfer.c */
void fdemu_transfer_act(struct fdemu_job *job, bool write);
void fdemu_transfer_move(struct fdemu_job *job);
/* Count a failed try at a sector, and fail the job if it was the last. */
void fdemu_recover(struct fdemu_job *job, u32 cyl, u32 side, u32 number, u8 flaw);
void fdemu_door_fault(struct fdemu_job *job);
const char *fdemu_flaw_text(u8 flaw);

/* commands.c */
void fdemu_command_act(struct fdemu_job *job);
void fdemu_format_act(struct fdemu_job *job);

#endif /* FDEMU_MODEL_CONTROLLER_H */
