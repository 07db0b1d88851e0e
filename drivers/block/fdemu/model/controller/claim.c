// SPDX-License-Identifier: GPL-2.0
/* A cable in the hands of somebody else's controller. */
#include "controller.h"

#define for_each_drive(drive, i, cable) \
	for (i = 0; i < (cable)->nr_stations && (drive = &(cable)->stations[i]->drive); i++)

static u64 sample(struct fdemu_cable *cable)
{
	u64 lines = fdemu_drive_lines(&cable->claimant->drive, cable->time);
	struct fdemu_drive *drive;
	unsigned int i;

	for_each_drive(drive, i, cable)
		lines |= fdemu_drive_lines(drive, cable->time) & FDEMU_SHARED_OUTPUTS;
	return lines | cable->inputs;
}

static void start_read(struct fdemu_cable *cable)
{
	struct fdemu_drive *drive;
	bool heard = false;
	unsigned int i;

	for_each_drive(drive, i, cable) {
		if (drive->selected)
			fdemu_channel_start_read(drive, cable->time);
		heard |= drive->selected;
	}
	if (!heard)
		fdemu_drive_violate(&cable->claimant->drive, cable->time, FDEMU_RULE_NOT_READY);
}

/*
 * A line that another drive holds asserted can hide any number of edges, and
 * the caller may hold a lock, so the wait is cut short after this many.
 */
#define MAX_HIDDEN_EDGES	256

static u64 wait_for_edge(struct fdemu_cable *cable, s64 deadline)
{
	u64 before = sample(cable), after = before;
	unsigned int edges, i;

	for (edges = 0; edges < MAX_HIDDEN_EDGES; edges++) {
		struct fdemu_drive *drive;
		s64 next = deadline;

		if (cable->time >= deadline || after != before)
			break;
		for_each_drive(drive, i, cable)
			next = min(next, fdemu_drive_next_change(drive, cable->time));
		cable->time = next;
		after = sample(cable);
	}
	return after;
}

void fdemu_cable_drive_lines(struct fdemu_cable *cable, struct fdemu_lines *lines)
{
	struct fdemu_drive *drive;
	s64 start = cable->time;
	unsigned int i;

	for_each_drive(drive, i, cable)
		drive->violations = 0;

	fdemu_cable_set_inputs(cable, start, lines->inputs);
	if (lines->flags & FDEMU_LINES_READ)
		start_read(cable);
	lines->lines = wait_for_edge(cable, start + lines->wait_ns);
	lines->time_ns += cable->time - start;
	lines->position = cable->claimant->drive.position;

	lines->violations = 0;
	for_each_drive(drive, i, cable)
		lines->violations |= drive->violations;
}

void fdemu_cable_release(struct fdemu_cable *cable, s64 now)
{
	struct fdemu_station *claimant = cable->claimant;
	unsigned int i;

	/* End any write in good order: the fault would not be the drive's user's. */
	cable->time = max(cable->time, now);
	fdemu_cable_set_inputs(cable, cable->time, cable->inputs & ~FDEMU_WRITE_LINES);

	for (i = 0; i < cable->nr_stations; i++) {
		struct fdemu_station *station = cable->stations[i];

		cable->time = max(cable->time, station->drive.at[FDEMU_AT_ERASED]);
		station->lost |= station->position != station->drive.position;
	}

	cable->claimant = NULL;
	cable->holder = claimant;
	fdemu_cable_let_go(cable, cable->time, true);
}
