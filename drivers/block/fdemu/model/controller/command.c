// SPDX-License-Identifier: GPL-2.0
/* The controller's commands, which name a cylinder, side and sector. */
#include "act.h"

/* What the floppy driver's FDFMTTRK leaves in a sector. */
#define FORMAT_FILL	0xf6

static struct fdemu_sector_desc as_found(const struct fdemu_sector *sector)
{
	struct fdemu_sector_desc desc = sector->desc;

	desc.flags = fdemu_fault_flags(&desc);
	return desc;
}

static void describe_track(struct fdemu_job *job, const struct fdemu_track *track)
{
	job->command->encoding = track->desc.encoding;
	job->command->track_bytes = fdemu_track_bytes(&track->desc,
						      job->unit->medium->desc.rpm);
}

/* These two are for finding out where the head is, so they do not check. */
static enum fdemu_outcome position_for_ids(struct fdemu_job *job)
{
	struct fdemu_unit *unit = job->unit;
	struct fdemu_command *command = job->command;

	if (command->cyl == FDEMU_CYL_CURRENT) {
		struct fdemu_medium *medium = unit->medium;

		command->cyl = unit->position / (medium ? fdemu_medium_pitch(medium) : 1);
	}
	return fdemu_position(job, command->cyl, command->side, FDEMU_USE_READ);
}

static void read_id(struct fdemu_job *job)
{
	struct fdemu_sector *sector;
	struct fdemu_track *track;

	if (position_for_ids(job) != FDEMU_GO_ON)
		return;

	track = fdemu_drive_track(job->unit->drive);
	sector = fdemu_pass_next_id(job->unit, track);
	if (!sector) {
		fdemu_job_fail(job, -ENODATA, "cylinder %u side %u: no ID in a revolution",
			       job->command->cyl, job->command->side);
		return;
	}
	describe_track(job, track);
	job->command->sector = as_found(sector);
	job->command->length = 0;
	job->finished = true;
}

static void scan(struct fdemu_job *job)
{
	struct fdemu_sector_desc *ids = job->buffer;
	struct fdemu_command *command = job->command;
	u32 room = command->length / sizeof(*ids);
	struct fdemu_track *track;
	u32 count = 0, i;

	if (position_for_ids(job) != FDEMU_GO_ON)
		return;

	track = fdemu_drive_track(job->unit->drive);
	if (track && track->desc.nr_sectors > room) {
		fdemu_job_fail(job, -EMSGSIZE, "the track has %u sectors, and the buffer holds %u",
			       track->desc.nr_sectors, room);
		return;
	}

	fdemu_pass_track(job->unit, false);
	if (track) {
		describe_track(job, track);
		for (i = 0; i < track->desc.nr_sectors; i++)
			ids[track->sectors[i].slot] = as_found(&track->sectors[i]);
		for (i = 0; i < track->desc.nr_sectors; i++)
			if (!(ids[i].flags & FDEMU_SECTOR_NO_ID))
				ids[count++] = ids[i];
	}
	command->length = count * sizeof(*ids);
	job->finished = true;
}

static enum fdemu_outcome begin_sector(struct fdemu_job *job, struct fdemu_track *track,
				       const struct fdemu_sector *sector, bool write)
{
	struct fdemu_command *command = job->command;
	u32 size = sector->desc.size;

	command->sector = as_found(sector);
	if (write ? command->length != size : command->length < size)
		return fdemu_job_fail(job, -EMSGSIZE,
				      "cylinder %u side %u sector %u holds %u bytes, not %u",
				      command->cyl, command->side, command->number, size,
				      command->length);

	describe_track(job, track);
	command->length = 0;
	job->track = track;
	job->offset = sector->desc.offset;
	job->reached = job->offset;
	job->moved = job->offset;
	job->end = fdemu_sector_end(sector);
	return FDEMU_GO_ON;
}

static void transfer_sector(struct fdemu_job *job, bool write)
{
	struct fdemu_medium *medium = job->unit->medium;
	struct fdemu_command *command = job->command;
	struct fdemu_track *track = medium ? fdemu_medium_track(medium, command->cyl,
								command->side) : NULL;
	struct fdemu_sector *sector = fdemu_track_find(track, command->number);

	if (!sector) {
		command->length = 0;
		if (fdemu_reach(job, command->cyl, command->side,
				write ? FDEMU_USE_WRITE : FDEMU_USE_READ) != FDEMU_GO_ON)
			return;
		fdemu_search(job->unit);
		fdemu_recover(job, command->cyl, command->side, command->number,
			      FDEMU_SECTOR_NO_ID);
		return;
	}

	if (!job->track && begin_sector(job, track, sector, write) == FDEMU_FAILED)
		return;
	fdemu_sector_act(job, sector, write);
	if (!job->finished)
		return;

	command->sector = as_found(sector);
	if (!job->error) {
		command->length = sector->desc.size;
	} else if (job->error == -ENODATA && !write &&
		   !(command->sector.flags & FDEMU_SECTOR_FLAWS & ~FDEMU_SECTOR_DATA_CRC)) {
		/* As from a real controller: the data comes before its bad CRC. */
		command->length = sector->desc.size;
		memcpy(job->buffer, medium->data + sector->desc.offset, command->length);
	}
}

void fdemu_command_act(struct fdemu_job *job)
{
	struct fdemu_command *command = job->command;

	switch (command->op) {
	case FDEMU_OP_RESTORE:
		if (fdemu_select(job, 0, 0, FDEMU_USE_SELECT) == FDEMU_GO_ON)
			fdemu_restore(job);
		job->finished = true;
		break;
	case FDEMU_OP_SEEK:
		if (fdemu_position(job, command->cyl, command->side,
				   FDEMU_USE_SELECT) == FDEMU_GO_ON)
			job->finished = true;
		break;
	case FDEMU_OP_READ_ID:
		read_id(job);
		break;
	case FDEMU_OP_SCAN:
		scan(job);
		break;
	default:
		transfer_sector(job, command->op == FDEMU_OP_WRITE);
	}
}

static void refill(struct fdemu_medium *medium, struct fdemu_track *track)
{
	struct fdemu_sector *sector;

	for (sector = track->sectors; sector < &track->sectors[track->desc.nr_sectors]; sector++) {
		if (!fdemu_sector_has_room(&sector->desc))
			continue;
		memset(medium->data + sector->desc.offset, FORMAT_FILL, sector->desc.size);
		fdemu_fault_heal(sector, true);
	}
	medium->generation++;
}

/* The first sector comes late enough after the index to be read in the next turn. */
static void verify(struct fdemu_job *job, struct fdemu_track *track)
{
	struct fdemu_unit *unit = job->unit;
	u64 turn = fdemu_spin_next_turn(unit->spin, unit->controller->time);
	u32 i;

	fdemu_wait(unit, FDEMU_STAT_TRANSFER_NS, fdemu_spin_index_at(unit->spin, turn + 1));

	for (i = 0; i < track->desc.nr_sectors; i++) {
		u8 flaw = fdemu_sector_meet(&unit->odds, track, &track->sectors[i], false);

		if (flaw & FDEMU_FLAW_DOOR) {
			fdemu_door_fault(job, flaw);
			return;
		}
		if (flaw) {
			fdemu_give_up(job, track->desc.cyl, track->desc.side,
				      track->sectors[i].desc.id_number, flaw);
			return;
		}
	}
	unit->log.stats[FDEMU_STAT_SECTORS_READ] += track->desc.nr_sectors;
}

void fdemu_format_act(struct fdemu_job *job)
{
	struct fdemu_command *command = job->command;
	struct fdemu_unit *unit = job->unit;
	struct fdemu_track *track;

	if (fdemu_reach(job, command->cyl, command->side, FDEMU_USE_WRITE) != FDEMU_GO_ON)
		return;

	track = fdemu_drive_track(unit->drive);
	if (!track) {
		fdemu_job_fail(job, -EINVAL, "cylinder %u side %u has no layout to write",
			       command->cyl, command->side);
		return;
	}

	fdemu_pass_track(job->unit, true);
	unit->log.stats[FDEMU_STAT_SECTORS_WRITTEN] += track->desc.nr_sectors;
	if (job->kind == FDEMU_JOB_REFORMAT)
		refill(unit->medium, track);
	job->finished = true;
	if (job->verify)
		verify(job, track);
}
