// SPDX-License-Identifier: GPL-2.0
/* Reading and writing sectors, and recovering as the manuals say. */
#include "controller.h"

/**
 * struct sweep - neighbours in the block map, taken in one go
 * @first: the first of them
 * @end: one past the last; after the sweep, one past the last that went well
 * @flaw: what stopped it at @end, or 0
 */
struct sweep {
	struct fdemu_sector *first;
	struct fdemu_sector *end;
	u8 flaw;
};

const char *fdemu_flaw_text(u8 flaw)
{
	switch (flaw) {
	case FDEMU_SECTOR_NO_ID:
		return "sector not found";
	case FDEMU_SECTOR_ID_CRC:
		return "ID CRC error";
	case FDEMU_SECTOR_NO_DATA:
		return "no data field";
	default:
		return "data CRC error";
	}
}

/* However many tracks the acts of one run have covered, their bytes lie together. */
void fdemu_transfer_move(struct fdemu_job *job)
{
	bool write = job->kind == FDEMU_JOB_WRITE ||
		     (job->command && job->command->op == FDEMU_OP_WRITE);
	u8 *data = job->station->drive.medium->data + job->moved;
	u32 bytes = job->reached - job->moved;

	job->moved = job->reached;
	if (job->move) {
		job->move(job, data, bytes);
	} else if (job->buffer) {
		memcpy(write ? data : job->buffer, write ? job->buffer : data, bytes);
		job->buffer = (u8 *)job->buffer + bytes;
	}
}

/* Spend the time that it takes to run into the flaw. */
static void miss(struct fdemu_job *job, const struct fdemu_sector *sector, u8 flaw)
{
	struct fdemu_station *station = job->station;

	if (flaw == FDEMU_SECTOR_NO_ID)
		fdemu_search(station);
	else if (flaw == FDEMU_SECTOR_DATA_CRC)
		fdemu_pass(station, job->track, sector, sector, false);
	else
		fdemu_pass_id(station, job->track, sector);
}

static inline void sweep(struct fdemu_job *job, struct sweep *run, bool write)
{
	struct fdemu_drive *drive = &job->station->drive;
	struct fdemu_sector *sector;

	run->flaw = 0;
	if (unlikely(fdemu_fault_possible(drive, job->track))) {
		for (sector = run->first; sector < run->end; sector++) {
			run->flaw = fdemu_fault_meet(drive, job->track, sector, write);
			if (run->flaw)
				run->end = sector;
		}
	}

	if (run->end > run->first) {
		fdemu_pass(job->station, job->track, run->first, run->end - 1, write);
		drive->stats[write ? FDEMU_STAT_SECTORS_WRITTEN : FDEMU_STAT_SECTORS_READ] +=
			run->end - run->first;
	}
	if (run->flaw)
		miss(job, run->end, run->flaw);
}

static u32 sweep_end(const struct fdemu_job *job, const struct sweep *run)
{
	if (run->end == run->first)
		return job->offset;
	return min(job->end, fdemu_sector_end(run->end - 1));
}

static inline void advance(struct fdemu_job *job, const struct sweep *run)
{
	if (run->end == run->first)
		return;
	if (unlikely(job->tries | job->write_tries))
		job->station->drive.stats[FDEMU_STAT_SOFT_ERRORS]++;
	job->offset = sweep_end(job, run);
	job->tries = 0;
	job->seek_tries = 0;
	job->write_tries = 0;
}

static void count_retry(struct fdemu_station *station, u8 flaw)
{
	FDEMU_OBSERVE(&station->drive, error, station->cable->time, fdemu_flaw_text(flaw));
	station->drive.stats[FDEMU_STAT_RETRIES]++;
	station->drive.stats[FDEMU_STAT_LOST_REVOLUTIONS]++;
}

/* Remex 3.3.10.2 and Mitsubishi 7.2: re-read, step away and back, re-read. */
void fdemu_recover(struct fdemu_job *job, u32 cyl, u32 side, u32 number, u8 flaw)
{
	struct fdemu_station *station = job->station;
	u32 retries = station->settings[FDEMU_SET_RETRIES];

	if (++job->tries > 2 * retries) {
		station->drive.stats[FDEMU_STAT_HARD_ERRORS]++;
		fdemu_job_fail(job, -ENODATA, "cylinder %u side %u sector %u: %s", cyl, side,
			       number, fdemu_flaw_text(flaw));
		return;
	}
	count_retry(station, flaw);
	if (job->tries == retries + 1)
		fdemu_step_aside(job);
}

/* Remex 3.3.10.1 and Mitsubishi 7.1: write it again. */
static void recover_write(struct fdemu_job *job, const struct sweep *run)
{
	struct fdemu_station *station = job->station;

	if (job->write_tries++ < station->settings[FDEMU_SET_WRITE_RETRIES]) {
		count_retry(station, run->flaw);
		return;
	}
	station->drive.stats[FDEMU_STAT_HARD_ERRORS]++;
	fdemu_job_fail(job, -ENODATA, "cylinder %u side %u sector %u: %s in the write check",
		       job->track->desc.cyl, job->track->desc.side, run->end->desc.id_number,
		       fdemu_flaw_text(run->flaw));
}

void fdemu_door_fault(struct fdemu_job *job)
{
	struct fdemu_station *station = job->station;

	fdemu_wait(station, FDEMU_STAT_SETTLE_NS, station->drive.at[FDEMU_AT_ERASED]);
	fdemu_drive_set_door(&station->drive, station->cable->time, true);
	fdemu_job_fail(job, -EIO, "not ready: the door was opened");
}

/* Deal with what stopped the sweep, if anything did. Returns whether to go on. */
static bool conclude(struct fdemu_job *job, const struct sweep *run, bool checking)
{
	if (!run->flaw)
		return true;

	if (run->flaw == FDEMU_FLAW_DOOR)
		fdemu_door_fault(job);
	else if (checking)
		recover_write(job, run);
	else
		fdemu_recover(job, job->track->desc.cyl, job->track->desc.side,
			      run->end->desc.id_number, run->flaw);
	return false;
}

static bool read_run(struct fdemu_job *job, struct sweep *run)
{
	sweep(job, run, false);
	advance(job, run);
	job->reached = job->offset;
	return conclude(job, run, false);
}

static void record(struct fdemu_job *job, const struct sweep *run)
{
	bool deleted = job->command && (job->command->flags & FDEMU_COMMAND_DELETED);
	struct fdemu_sector *sector;

	job->reached = max(job->reached, sweep_end(job, run));
	job->station->drive.medium->generation++;

	job->track->troubled |= deleted;
	for (sector = run->first; job->track->troubled && sector < run->end; sector++) {
		fdemu_fault_heal(sector, false);
		if (deleted)
			sector->desc.flags |= FDEMU_SECTOR_DELETED;
	}
}

static bool write_run(struct fdemu_job *job, struct sweep *run)
{
	struct fdemu_station *station = job->station;
	struct sweep check;

	sweep(job, run, true);
	if (run->end == run->first)
		return conclude(job, run, false);
	record(job, run);

	if (station->settings[FDEMU_SET_WRITE_CHECK] && run->flaw != FDEMU_FLAW_DOOR) {
		check = *run;
		sweep(job, &check, false);
		advance(job, &check);
		if (!conclude(job, &check, true))
			return false;
	} else {
		advance(job, run);
	}
	return conclude(job, run, false);
}

/* Part of a sector: read it, and write it whole on the next revolution. */
static bool patch(struct fdemu_job *job, struct fdemu_sector *sector)
{
	struct sweep run = { sector, sector + 1, 0 };

	/* What a failed check has left on the disk is not needed again. */
	if (!job->write_tries) {
		sweep(job, &run, false);
		if (!conclude(job, &run, false))
			return false;
		job->station->drive.stats[FDEMU_STAT_LOST_REVOLUTIONS]++;
	}
	return write_run(job, &run);
}

static bool write_sectors(struct fdemu_job *job, struct fdemu_sector *first,
			  struct fdemu_sector *last)
{
	struct sweep whole = { first, last + 1, 0 };

	if (job->offset > first->desc.offset && !patch(job, whole.first++))
		return false;
	if (whole.first == whole.end)
		return true;

	whole.end -= job->end < fdemu_sector_end(last);
	if (whole.first < whole.end && !write_run(job, &whole))
		return false;
	return whole.end > last || patch(job, last);
}

static bool find_track(struct fdemu_job *job)
{
	struct fdemu_medium *medium = job->station->drive.medium;

	if (!medium)
		return fdemu_job_fail(job, -ENOMEDIUM, "the drive is empty");
	if (job->offset >= job->end || job->end > medium->desc.bytes)
		return fdemu_job_fail(job, -EIO, "bytes %u to %u are not on the disk", job->offset,
				      job->end);
	job->track = fdemu_medium_track_at(medium, job->offset);
	return true;
}

/* As much of the job as lies on one track. */
void fdemu_transfer_act(struct fdemu_job *job, bool write)
{
	struct fdemu_sector *first, *last;
	struct fdemu_track *track;

	if (job->command) {
		first = fdemu_track_find(job->track, job->command->number);
		last = first;
		track = job->track;
	} else {
		if (!job->track && !find_track(job))
			return;
		while (job->offset >= job->track->end)
			job->track++;
		track = job->track;
		first = job->offset == track->start ? track->sectors :
			fdemu_track_sector_at(track, job->offset);
		last = job->end >= track->end ? &track->sectors[track->nr_mapped - 1] :
		       fdemu_track_sector_at(track, job->end - 1);
	}

	if (!fdemu_reach(job, track->desc.cyl, track->desc.side,
			 write ? FDEMU_TO_WRITE : FDEMU_TO_READ))
		return;

	if (write)
		write_sectors(job, first, last);
	else
		read_run(job, &(struct sweep) { first, last + 1, 0 });
	job->finished |= job->offset == job->end;
}
