// SPDX-License-Identifier: GPL-2.0
/* What the lines cannot carry to and from a claimant: the track under the head. */
#include "act.h"

static int cylinder_of(const struct fdemu_unit *unit)
{
	int position = fdemu_drive_position(unit->drive, FDEMU_NEVER);

	if (!unit->medium || position < 0 || position % fdemu_medium_pitch(unit->medium))
		return -1;
	return position / fdemu_medium_pitch(unit->medium);
}

static bool on_side1(const struct fdemu_unit *unit)
{
	return fdemu_drive_lines(unit->drive, unit->controller->time) & FDEMU_BIT(SIDE1);
}

static int find_selected(struct fdemu_controller *ctl, struct fdemu_unit **found, char *reason)
{
	unsigned int i;

	*found = NULL;
	for (i = 0; i < ctl->nr_units; i++) {
		struct fdemu_unit *unit = ctl->units[i];

		if (!fdemu_drive_state(unit->drive).selected)
			continue;
		if (*found)
			return fdemu_refuse(reason, -EIO,
					    "%s and %s are both selected; move a select strap",
					    (*found)->log.name, unit->log.name);
		*found = unit;
	}
	return 0;
}

/* A sector counts as read when its CRC has passed, even if that is after the index. */
static bool will_pass(const struct fdemu_unit *unit, const struct fdemu_track *track,
		      const struct fdemu_sector_desc *sector, const struct fdemu_read_track *read)
{
	u64 end = (sector->position + sector->length) %
		  fdemu_track_bytes(&track->desc, unit->medium->desc.rpm);
	u64 end_ns = fdemu_spin_bytes_ns(unit->spin, track, end);

	return end_ns >= read->turned_ns && end_ns - read->turned_ns < read->read_ns;
}

static void meet_sectors(struct fdemu_unit *unit, struct fdemu_track *track,
			 struct fdemu_read_track *read)
{
	u32 i;

	for (i = 0; i < track->desc.nr_sectors; i++) {
		struct fdemu_sector *sector = &track->sectors[i];
		u8 flags = fdemu_fault_flags(&sector->desc), flaw = 0;

		if (will_pass(unit, track, &sector->desc, read))
			flaw = fdemu_sector_meet(&unit->odds, track, sector, false);
		if (flaw & FDEMU_FLAW_DOOR) {
			fdemu_drive_set_door(unit->drive, unit->controller->time, true);
			unit->pulled = flaw == FDEMU_FLAW_PULL;
			flaw = 0;
		}
		read->sectors[sector->slot] = flags | flaw;
	}
}

int fdemu_controller_read_track(struct fdemu_controller *ctl, struct fdemu_read_track *read,
				struct fdemu_unit **found)
{
	struct fdemu_track *track;
	struct fdemu_unit *unit;
	s64 index;
	u64 turn;
	int err;

	*read = (struct fdemu_read_track) { .read_ns = read->read_ns, .cyl = -1 };
	err = find_selected(ctl, found, read->reason);
	unit = *found;
	if (err || !unit)
		return err;

	turn = fdemu_spin_next_turn(unit->spin, ctl->time + 1) - 1;
	index = fdemu_spin_index_at(unit->spin, turn);
	read->turned_ns = ctl->time - index;
	read->revolution_ns = fdemu_spin_index_at(unit->spin, turn + 1) - index;
	read->generation = unit->medium ? unit->medium->generation : 0;
	read->cyl = cylinder_of(unit);
	read->side = on_side1(unit);

	track = read->cyl < 0 ? NULL : fdemu_medium_track(unit->medium, read->cyl, read->side);
	if (track)
		meet_sectors(unit, track, read);
	return 0;
}

int fdemu_unit_check_track(const struct fdemu_unit *unit, const struct fdemu_medium *patch,
			   char *reason)
{
	const struct fdemu_track_desc *track = &patch->tracks->desc;

	if (patch->desc.nr_tracks != 1)
		return fdemu_refuse(reason, -EINVAL, "a write is of one track, not %u",
				    patch->desc.nr_tracks);
	if (!unit->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (fdemu_drive_state(unit->drive).door_open)
		return fdemu_refuse(reason, -EIO, "not ready: the door is open");
	if (track->cyl != cylinder_of(unit) || track->side != on_side1(unit))
		return fdemu_refuse(reason, -EIO, "the head is not over cylinder %u side %u",
				    track->cyl, track->side);
	return fdemu_drive_check(unit->drive, FDEMU_USE_WRITE, reason);
}
