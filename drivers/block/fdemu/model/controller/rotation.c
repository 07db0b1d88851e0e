// SPDX-License-Identifier: GPL-2.0
/* Waiting for a place on the track to come round, and passing over it. */
#include "act.h"

/* The drive gives no data before its own waits are over, whatever the controller's. */
static s64 look_from(const struct fdemu_unit *unit)
{
	return max(unit->controller->time, unit->controller->valid_at);
}

/* The first turn in which the point @angle_ns after the index can be read. */
static inline u64 next_turn(struct fdemu_unit *unit, u64 angle_ns)
{
	u64 turn = fdemu_spin_next_turn(unit->spin, look_from(unit) - angle_ns);

	unit->log.stats[FDEMU_STAT_LOST_REVOLUTIONS] +=
		turn - fdemu_spin_next_turn(unit->spin, unit->controller->wanted_at - angle_ns);
	return turn;
}

/* Only this drive is selected, so the others need not hear the gate. */
static inline void write_between(struct fdemu_unit *unit, s64 start, s64 end)
{
	fdemu_drive_write(unit->drive, start, end);
	unit->controller->valid_at = fdemu_drive_erased_at(unit->drive);
}

static inline s64 sector_time(const struct fdemu_unit *unit, const struct fdemu_track *track,
			      const struct fdemu_sector *sector, u64 turn, u32 bytes)
{
	return fdemu_spin_index_at(unit->spin, turn + sector->turn) +
	       fdemu_spin_bytes_ns(unit->spin, track, sector->desc.position + bytes);
}

static noinline void report_run(struct fdemu_unit *unit, u64 turn)
{
	const struct fdemu_run *run = &unit->last_run;
	const struct fdemu_sector *sector;

	for (sector = run->first; sector <= run->last; sector++)
		FDEMU_REPORT(&unit->log, sector, sector_time(unit, run->track, sector, turn, 0),
			     &run->track->desc, &sector->desc, run->write);
}

/* The whole run is timed at once, from what medium.c has added up for each sector. */
void fdemu_pass(struct fdemu_unit *unit, const struct fdemu_track *track,
		const struct fdemu_sector *first, const struct fdemu_sector *last, bool write)
{
	u64 angle_ns = fdemu_spin_bytes_ns(unit->spin, track, first->desc.position);
	u64 first_turn = next_turn(unit, angle_ns), turn = first_turn - first->turn;
	s64 end = sector_time(unit, track, last, turn, last->desc.length);
	u32 bytes = last->passed - first->passed + last->desc.length;

	unit->last_run = (struct fdemu_run) { track, first, last, write };
	unit->controller->wanted_at = end;
	fdemu_wait(unit, FDEMU_STAT_ROTATION_NS,
		   end - fdemu_spin_bytes_ns(unit->spin, track, bytes));
	fdemu_wait(unit, FDEMU_STAT_TRANSFER_NS, end);

	/* The gate is held over the run; it would drop between sectors. */
	if (write)
		write_between(unit, fdemu_spin_index_at(unit->spin, first_turn) + angle_ns, end);
	if (unlikely(unit->log.listener))
		report_run(unit, turn);
}

void fdemu_pass_id(struct fdemu_unit *unit, const struct fdemu_track *track,
		   const struct fdemu_sector *sector)
{
	u64 angle_ns = fdemu_spin_bytes_ns(unit->spin, track, sector->desc.position);
	s64 start = fdemu_spin_index_at(unit->spin, next_turn(unit, angle_ns)) + angle_ns;
	u32 bytes = min((u32)fdemu_frame_of(&track->desc)->id_end, (u32)sector->desc.length);

	fdemu_wait(unit, FDEMU_STAT_ROTATION_NS, start);
	fdemu_wait(unit, FDEMU_STAT_TRANSFER_NS,
		   start + fdemu_spin_bytes_ns(unit->spin, track, bytes));
	unit->controller->wanted_at = unit->controller->time;
}

void fdemu_search(struct fdemu_unit *unit)
{
	fdemu_wait(unit, FDEMU_STAT_ROTATION_NS,
		   look_from(unit) + fdemu_spin_turns_ns(unit->spin, 1));
}

struct fdemu_sector *fdemu_pass_next_id(struct fdemu_unit *unit, struct fdemu_track *track)
{
	s64 from = look_from(unit), earliest = FDEMU_NEVER;
	struct fdemu_sector *next = NULL;
	u32 i;

	for (i = 0; track && i < track->desc.nr_sectors; i++) {
		struct fdemu_sector *sector = &track->sectors[i];
		u64 angle_ns = fdemu_spin_bytes_ns(unit->spin, track, sector->desc.position);
		u64 turn = fdemu_spin_next_turn(unit->spin, from - angle_ns);
		s64 t = fdemu_spin_index_at(unit->spin, turn) + angle_ns;

		if (t < earliest && !(fdemu_fault_flags(&sector->desc) & FDEMU_ID_FLAWS)) {
			earliest = t;
			next = sector;
		}
	}

	/* Any ID will do, so none that went by was missed. */
	unit->controller->wanted_at = from;
	if (next)
		fdemu_pass_id(unit, track, next);
	else
		fdemu_search(unit);
	return next;
}

void fdemu_pass_track(struct fdemu_unit *unit, bool write)
{
	u64 turn = next_turn(unit, 0);
	s64 start = fdemu_spin_index_at(unit->spin, turn);
	s64 end = fdemu_spin_index_at(unit->spin, turn + 1);

	fdemu_wait(unit, FDEMU_STAT_ROTATION_NS, start);
	fdemu_wait(unit, FDEMU_STAT_TRANSFER_NS, end);
	unit->controller->wanted_at = end;
	if (write)
		write_between(unit, start, end);
}
