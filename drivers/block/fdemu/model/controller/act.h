/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of an act, private to this folder. All work at the controller's time. */
#ifndef FDEMU_MODEL_ACT_H
#define FDEMU_MODEL_ACT_H

#include "controller.h"

/* controller.c */
void fdemu_controller_change_inputs(struct fdemu_controller *ctl, s64 t, u64 inputs);
/* Release the drives; with @stop, their motors too. */
void fdemu_controller_let_go(struct fdemu_controller *ctl, s64 t, bool stop);
/* The drive has stopped being ready: fail its job if that is in mid-act. */
void fdemu_unit_interrupt(struct fdemu_unit *unit, s64 now, int err, const char *why);

static inline void fdemu_controller_set_inputs(struct fdemu_controller *ctl, s64 t, u64 inputs)
{
	if (inputs != ctl->inputs)
		fdemu_controller_change_inputs(ctl, t, inputs);
}

static inline void fdemu_forget_waits(struct fdemu_controller *ctl)
{
	ctl->steady[0] = false;
	ctl->steady[1] = false;
}

static inline void fdemu_forget_checks(struct fdemu_controller *ctl)
{
	ctl->proven[0] = 0;
	ctl->proven[1] = 0;
	fdemu_forget_waits(ctl);
}

/* This act is more work than most, so it is the last of its slice. */
static inline void fdemu_end_slice(struct fdemu_controller *ctl)
{
	ctl->acts_left = 0;
}

/* Wait until @t, unless that is past, and put the time down to @part. */
static inline void fdemu_wait(struct fdemu_unit *unit, enum fdemu_stat part, s64 t)
{
	struct fdemu_controller *ctl = unit->controller;

	if (t <= ctl->time)
		return;
	FDEMU_REPORT(&unit->log, wait, ctl->time, part, t - ctl->time);
	unit->log.stats[part] += t - ctl->time;
	ctl->time = t;
}

/* select.c */
enum fdemu_outcome fdemu_select(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_use use);
/* Fail the job, in the drive's words, if the selected drive cannot be put to this use. */
enum fdemu_outcome fdemu_check_use(struct fdemu_job *job, enum fdemu_use use);

static inline u64 fdemu_current_for(const struct fdemu_unit *unit, u32 cyl)
{
	return cyl >= unit->model->low_current_cyl ? FDEMU_BIT(LOW_CURRENT) : 0;
}

/* Assert a drive's proven lines for work on @cyl, once any write before has ended. */
static inline void fdemu_assert_lines(struct fdemu_unit *unit, u64 lines, u32 cyl)
{
	struct fdemu_controller *ctl = unit->controller;

	if (!unit->wiring.side_by_direction)
		lines |= ctl->inputs & FDEMU_BIT(DIRECTION);
	lines |= fdemu_current_for(unit, cyl);

	if (ctl->holder)
		fdemu_wait(unit, FDEMU_STAT_SETTLE_NS, fdemu_drive_erased_at(ctl->holder->drive));
	ctl->holder = unit;
	fdemu_controller_set_inputs(ctl, ctl->time, lines);
}

/* position.c. A seek that neither reads nor writes has FDEMU_USE_SELECT. */
enum fdemu_outcome fdemu_restore(struct fdemu_job *job);
/* Select, seek, and make all the waits. */
enum fdemu_outcome fdemu_position(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_use use);
/* The same, and then see from an ID that the head is where it was sent. */
enum fdemu_outcome fdemu_reach(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_use use);
void fdemu_step_aside(struct fdemu_job *job);

/* rotation.c */
/* Wait for @first and transfer up to @last, in their order. */
void fdemu_pass(struct fdemu_unit *unit, const struct fdemu_track *track,
		const struct fdemu_sector *first, const struct fdemu_sector *last, bool write);
void fdemu_pass_id(struct fdemu_unit *unit, const struct fdemu_track *track,
		   const struct fdemu_sector *sector);
/* Wait for the next readable ID; NULL, after a revolution, if there is none. */
struct fdemu_sector *fdemu_pass_next_id(struct fdemu_unit *unit, struct fdemu_track *track);
/* From index to index. */
void fdemu_pass_track(struct fdemu_unit *unit, bool write);
/* Watch a whole revolution go by in vain. */
void fdemu_search(struct fdemu_unit *unit);

/* transfer.c */
void fdemu_read_act(struct fdemu_job *job);
void fdemu_write_act(struct fdemu_job *job);
/* For a command, whose @sector is on the job's track. */
void fdemu_sector_act(struct fdemu_job *job, struct fdemu_sector *sector, bool write);
void fdemu_transfer_move(struct fdemu_job *job);

/* recovery.c */
/* Count a failed try at a sector, and fail the job if it was the last. */
enum fdemu_outcome fdemu_recover(struct fdemu_job *job, u32 cyl, u32 side, u32 number, u8 flaw);
/* The same for a sector of the job's track that was written and did not read back. */
enum fdemu_outcome fdemu_recover_write(struct fdemu_job *job, const struct fdemu_sector *sector,
				       u8 flaw);
/* Whether a resumed job has met so much damage that @sector is not worth a retry. */
bool fdemu_hopeless(const struct fdemu_job *job, const struct fdemu_sector *sector);
/* Fail the job for a sector that cannot be read. */
enum fdemu_outcome fdemu_give_up(struct fdemu_job *job, u32 cyl, u32 side, u32 number, u8 flaw);
enum fdemu_outcome fdemu_door_fault(struct fdemu_job *job, u8 flaw);

/* command.c */
void fdemu_command_act(struct fdemu_job *job);
void fdemu_format_act(struct fdemu_job *job);

#endif /* FDEMU_MODEL_ACT_H */
