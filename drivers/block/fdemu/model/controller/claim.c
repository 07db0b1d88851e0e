// SPDX-License-Identifier: GPL-2.0
/* A cable in the hands of somebody else's controller. */
#include "act.h"

#define for_each_drive(drive, i, ctl) \
	for (i = 0; i < (ctl)->nr_units && (drive = (ctl)->units[i]->drive); i++)

static u64 sample(struct fdemu_controller *ctl)
{
	u64 lines = fdemu_drive_lines(ctl->claimant->drive, ctl->time);
	struct fdemu_drive *drive;
	unsigned int i;

	for_each_drive(drive, i, ctl)
		lines |= fdemu_drive_lines(drive, ctl->time) & FDEMU_SHARED_OUTPUTS;
	return lines | ctl->inputs;
}

/* If no drive is selected, it is the claimed one that says so. */
static void start_read(struct fdemu_controller *ctl)
{
	struct fdemu_drive *drive;
	bool heard = false;
	unsigned int i;

	for_each_drive(drive, i, ctl) {
		if (!fdemu_drive_state(drive).selected)
			continue;
		fdemu_drive_start_read(drive, ctl->time);
		heard = true;
	}
	if (!heard)
		fdemu_drive_start_read(ctl->claimant->drive, ctl->time);
}

/*
 * A line that another drive holds asserted can hide any number of edges, and
 * the caller may hold a lock, so the wait is cut short after this many, for
 * all the drives together.
 */
#define MAX_HIDDEN_EDGES	256

static u64 wait_for_edge(struct fdemu_controller *ctl, s64 deadline)
{
	u64 before = sample(ctl), after = before;
	unsigned int edges, i;

	for (edges = 0; edges < MAX_HIDDEN_EDGES; edges += ctl->nr_units) {
		struct fdemu_drive *drive;
		s64 next = deadline;

		if (ctl->time >= deadline || after != before)
			break;
		for_each_drive(drive, i, ctl)
			next = min(next, fdemu_drive_next_change(drive, ctl->time));
		ctl->time = next;
		after = sample(ctl);
	}
	return after;
}

void fdemu_controller_drive_lines(struct fdemu_controller *ctl, struct fdemu_lines *lines)
{
	struct fdemu_drive *drive;
	s64 start = ctl->time;
	unsigned int i;

	for_each_drive(drive, i, ctl)
		fdemu_drive_take_violations(drive);

	fdemu_controller_set_inputs(ctl, start, lines->inputs);
	if (lines->flags & FDEMU_LINES_READ)
		start_read(ctl);
	lines->lines = wait_for_edge(ctl, start + lines->wait_ns);
	lines->time_ns += ctl->time - start;
	lines->position = fdemu_drive_position(ctl->claimant->drive, FDEMU_NEVER);

	lines->violations = 0;
	for_each_drive(drive, i, ctl)
		lines->violations |= fdemu_drive_take_violations(drive);
}

void fdemu_controller_release(struct fdemu_controller *ctl, s64 now)
{
	struct fdemu_unit *claimant = ctl->claimant;
	unsigned int i;

	/* End any write in good order: the fault would not be the drive's user's. */
	ctl->time = max(ctl->time, now);
	fdemu_controller_set_inputs(ctl, ctl->time, ctl->inputs & ~FDEMU_WRITE_LINES);

	for (i = 0; i < ctl->nr_units; i++) {
		struct fdemu_unit *unit = ctl->units[i];

		ctl->time = max(ctl->time, fdemu_drive_erased_at(unit->drive));
		unit->lost |= unit->position != fdemu_drive_position(unit->drive, FDEMU_NEVER);
	}

	ctl->claimant = NULL;
	ctl->holder = claimant;
	fdemu_controller_let_go(ctl, ctl->time, true);
}
