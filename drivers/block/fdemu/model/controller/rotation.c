// SPDX-License-Identifier: GPL-2.0
/* Waiting for a place on the track to come round, and passing over it. */
#include "controller.h"

/* The drive gives no data before its own waits are over, whatever the controller's. */
static s64 look_from(const struct fdemu_station *station)
{
	return max(station->cable->time, station->cable->valid_at);
}

/* The first turn in which the point @angle_ns after the index can be read. */
static inline u64 next_turn(struct fdemu_station *station, u64 angle_ns)
{
	struct fdemu_drive *drive = &station->drive;
	u64 turn = fdemu_spindle_next_turn(drive, look_from(station) - angle_ns);

	drive->stats[FDEMU_STAT_LOST_REVOLUTIONS] +=
		turn - fdemu_spindle_next_turn(drive, station->cable->wanted_at - angle_ns);
	return turn;
}

/* Only this drive is selected, so the others need not hear the gate. */
static void write_between(struct fdemu_station *station, s64 start, s64 end)
{
	fdemu_channel_write(&station->drive, start, end);
	station->cable->valid_at = station->drive.at[FDEMU_AT_ERASED];
}

static s64 sector_time(const struct fdemu_drive *drive, const struct fdemu_track *track,
		       const struct fdemu_sector *sector, u64 turn, u32 bytes)
{
	return fdemu_spindle_index_at(drive, turn + sector->turn) +
	       fdemu_spindle_bytes_ns(drive, track, sector->desc.position + bytes);
}

/* The whole run is timed at once, from what medium.c has added up for each sector. */
void fdemu_pass(struct fdemu_station *station, const struct fdemu_track *track,
		const struct fdemu_sector *first, const struct fdemu_sector *last, bool write)
{
	struct fdemu_drive *drive = &station->drive;
	struct fdemu_cable *cable = station->cable;
	u64 angle_ns = fdemu_spindle_bytes_ns(drive, track, first->desc.position);
	u64 turn = next_turn(station, angle_ns) - first->turn;
	s64 end = sector_time(drive, track, last, turn, last->desc.length);
	u32 bytes = last->passed - first->passed + last->desc.length;

	fdemu_wait(station, FDEMU_STAT_ROTATION_NS,
		   end - fdemu_spindle_bytes_ns(drive, track, bytes));
	fdemu_wait(station, FDEMU_STAT_TRANSFER_NS, end);
	cable->wanted_at = end;

	station->last_run = (struct fdemu_run) { track, first, last, write };

	/* The gate is held over the run; it would drop between sectors. */
	if (write)
		write_between(station, sector_time(drive, track, first, turn, 0), end);

	for (; unlikely(drive->observer) && first <= last; first++)
		drive->observer->sector(drive, sector_time(drive, track, first, turn, 0), track,
					first, write);
}

void fdemu_pass_id(struct fdemu_station *station, const struct fdemu_track *track,
		   const struct fdemu_sector *sector)
{
	const struct fdemu_drive *drive = &station->drive;
	u64 angle_ns = fdemu_spindle_bytes_ns(drive, track, sector->desc.position);
	s64 start = fdemu_spindle_index_at(drive, next_turn(station, angle_ns)) + angle_ns;
	u32 bytes = min((u32)fdemu_frame_of(&track->desc)->id_end, (u32)sector->desc.length);

	fdemu_wait(station, FDEMU_STAT_ROTATION_NS, start);
	fdemu_wait(station, FDEMU_STAT_TRANSFER_NS,
		   start + fdemu_spindle_bytes_ns(drive, track, bytes));
	station->cable->wanted_at = station->cable->time;
}

void fdemu_search(struct fdemu_station *station)
{
	fdemu_wait(station, FDEMU_STAT_ROTATION_NS,
		   look_from(station) + fdemu_spindle_revolution_ns(&station->drive));
}

struct fdemu_sector *fdemu_pass_next_id(struct fdemu_station *station, struct fdemu_track *track)
{
	const struct fdemu_drive *drive = &station->drive;
	s64 from = look_from(station), earliest = FDEMU_NEVER;
	struct fdemu_sector *next = NULL;
	u32 i;

	for (i = 0; track && i < track->desc.nr_sectors; i++) {
		struct fdemu_sector *sector = &track->sectors[i];
		u64 angle_ns = fdemu_spindle_bytes_ns(drive, track, sector->desc.position);
		u64 turn = fdemu_spindle_next_turn(drive, from - angle_ns);
		s64 t = fdemu_spindle_index_at(drive, turn) + angle_ns;

		if (t < earliest && !(fdemu_fault_flags(&sector->desc) & FDEMU_ID_FLAWS)) {
			earliest = t;
			next = sector;
		}
	}

	/* Any ID will do, so none that went by was missed. */
	station->cable->wanted_at = from;
	if (next)
		fdemu_pass_id(station, track, next);
	else
		fdemu_search(station);
	return next;
}

void fdemu_pass_track(struct fdemu_station *station, bool write)
{
	const struct fdemu_drive *drive = &station->drive;
	u64 turn = next_turn(station, 0);
	s64 start = fdemu_spindle_index_at(drive, turn);
	s64 end = fdemu_spindle_index_at(drive, turn + 1);

	fdemu_wait(station, FDEMU_STAT_ROTATION_NS, start);
	fdemu_wait(station, FDEMU_STAT_TRANSFER_NS, end);
	station->cable->wanted_at = end;
	if (write)
		write_between(station, start, end);
}
