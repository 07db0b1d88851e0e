// SPDX-License-Identifier: GPL-2.0
/* Reading and writing sectors. */
#include "act.h"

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

/* Copy the job's bytes up to @end, to or from the medium. */
static void move_up_to(struct fdemu_job *job, u32 end)
{
	u8 *data = job->unit->medium->data + job->moved;
	u32 bytes = end - job->moved;
	bool write;

	job->moved = end;
	if (job->move) {
		job->move(job, data, bytes);
	} else if (job->buffer) {
		write = job->kind == FDEMU_JOB_WRITE ||
			(job->command && job->command->op == FDEMU_OP_WRITE);
		memcpy(write ? data : job->buffer, write ? job->buffer : data, bytes);
		job->buffer = (u8 *)job->buffer + bytes;
	}
}

/* However many tracks the acts of one slice have covered, their bytes lie together. */
void fdemu_transfer_move(struct fdemu_job *job)
{
	move_up_to(job, job->reached);
}

/* Copy in what a write has for @sector now, and say whether that has changed it. */
static bool move_changes(struct fdemu_job *job, const struct fdemu_sector *sector)
{
	u32 end = min(job->end, fdemu_sector_end(sector));
	bool changed = false;
	u8 before[128];

	if (job->moved < sector->desc.offset)
		move_up_to(job, sector->desc.offset);
	while (job->moved < end) {
		const u8 *data = job->unit->medium->data + job->moved;
		u32 bytes = min(end - job->moved, (u32)sizeof(before));

		memcpy(before, data, bytes);
		move_up_to(job, job->moved + bytes);
		changed = changed || memcmp(before, data, bytes);
	}
	return changed;
}

/* Spend the time that it takes to run into the flaw. */
static void miss(struct fdemu_job *job, const struct fdemu_sector *sector, u8 flaw)
{
	struct fdemu_unit *unit = job->unit;

	/* A search of this track has shown already which IDs it lacks. */
	if (flaw == FDEMU_SECTOR_NO_ID && job->track == job->dead_track)
		return;

	if (flaw == FDEMU_SECTOR_NO_ID)
		fdemu_search(unit);
	else if (flaw == FDEMU_SECTOR_DATA_CRC)
		fdemu_pass(unit, job->track, sector, sector, false);
	else
		fdemu_pass_id(unit, job->track, sector);
}

static inline void count_sectors(struct fdemu_unit *unit, u32 count, bool write)
{
	unit->log.stats[write ? FDEMU_STAT_SECTORS_WRITTEN : FDEMU_STAT_SECTORS_READ] += count;
}

static void sweep(struct fdemu_job *job, struct sweep *run, bool write)
{
	struct fdemu_unit *unit = job->unit;
	struct fdemu_sector *sector;

	run->flaw = 0;
	if (unlikely(fdemu_track_may_fail(&unit->odds, job->track))) {
		fdemu_end_slice(unit->controller);
		for (sector = run->first; sector < run->end; sector++) {
			run->flaw = fdemu_sector_meet(&unit->odds, job->track, sector, write);
			if (run->flaw)
				run->end = sector;
		}
	}

	if (run->end > run->first) {
		fdemu_pass(unit, job->track, run->first, run->end - 1, write);
		count_sectors(unit, run->end - run->first, write);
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

static void advance(struct fdemu_job *job, const struct sweep *run)
{
	if (run->end == run->first)
		return;
	if (unlikely(job->tries | job->write_tries))
		job->unit->log.stats[FDEMU_STAT_SOFT_ERRORS]++;
	job->offset = sweep_end(job, run);
	job->tries = 0;
	job->seek_tries = 0;
	job->write_tries = 0;
}

/* Deal with what stopped the sweep, if anything did. */
static enum fdemu_outcome conclude(struct fdemu_job *job, const struct sweep *run, bool checking)
{
	if (!run->flaw)
		return FDEMU_GO_ON;
	if (run->flaw & FDEMU_FLAW_DOOR)
		return fdemu_door_fault(job, run->flaw);
	if (checking)
		return fdemu_recover_write(job, run->end, run->flaw);
	if (fdemu_hopeless(job, run->end))
		return fdemu_give_up(job, job->track->desc.cyl, job->track->desc.side,
				     run->end->desc.id_number, run->flaw);
	return fdemu_recover(job, job->track->desc.cyl, job->track->desc.side,
			     run->end->desc.id_number, run->flaw);
}

static void read_run(struct fdemu_job *job, struct sweep *run)
{
	sweep(job, run, false);
	advance(job, run);
	job->reached = job->offset;
	conclude(job, run, false);
}

/*
 * A command says which mark to write. Block I/O cannot, and Linux writes whole
 * pages for the sake of one byte, so a mark stays with data that has not changed.
 */
static void mark_and_heal(struct fdemu_job *job, const struct sweep *run)
{
	struct fdemu_sector *sector;

	for (sector = run->first; sector < run->end; sector++) {
		bool deleted = job->command ? job->command->flags & FDEMU_COMMAND_DELETED :
			       sector->desc.flags & FDEMU_SECTOR_DELETED &&
			       !move_changes(job, sector);

		fdemu_fault_heal(sector, false);
		if (deleted)
			sector->desc.flags |= FDEMU_SECTOR_DELETED;
	}
}

static void record(struct fdemu_job *job, const struct sweep *run)
{
	job->reached = max(job->reached, sweep_end(job, run));
	job->unit->medium->generation++;

	if (job->command && (job->command->flags & FDEMU_COMMAND_DELETED))
		job->track->troubled = true;
	if (unlikely(job->track->troubled))
		mark_and_heal(job, run);
}

static enum fdemu_outcome write_run(struct fdemu_job *job, struct sweep *run)
{
	struct sweep check;

	sweep(job, run, true);
	if (run->end == run->first)
		return conclude(job, run, false);
	record(job, run);

	if (job->unit->settings[FDEMU_SET_WRITE_CHECK] && !(run->flaw & FDEMU_FLAW_DOOR)) {
		check = *run;
		sweep(job, &check, false);
		advance(job, &check);
		if (check.flaw)
			return conclude(job, &check, true);
	} else {
		advance(job, run);
	}
	return conclude(job, run, false);
}

/* Part of a sector: read it, and write it whole on the next revolution. */
static enum fdemu_outcome patch(struct fdemu_job *job, struct fdemu_sector *sector)
{
	struct sweep run = { sector, sector + 1, 0 };

	/* What a failed check has left on the disk is not needed again. */
	if (!job->write_tries) {
		sweep(job, &run, false);
		if (run.flaw)
			return conclude(job, &run, false);
		job->unit->log.stats[FDEMU_STAT_LOST_REVOLUTIONS]++;
	}
	return write_run(job, &run);
}

static void write_sectors(struct fdemu_job *job, struct fdemu_sector *first,
			  struct fdemu_sector *last)
{
	struct sweep whole = { first, last + 1, 0 };

	if (job->offset > first->desc.offset && patch(job, whole.first++) != FDEMU_GO_ON)
		return;
	if (whole.first == whole.end)
		return;

	whole.end -= job->end < fdemu_sector_end(last);
	if (whole.first < whole.end && write_run(job, &whole) != FDEMU_GO_ON)
		return;
	if (whole.end <= last)
		patch(job, last);
}

static inline enum fdemu_outcome find_track(struct fdemu_job *job)
{
	struct fdemu_medium *medium = job->unit->medium;

	if (!medium)
		return fdemu_job_fail(job, -ENOMEDIUM, "the drive is empty");
	if (job->offset >= job->end || job->end > medium->desc.bytes)
		return fdemu_job_fail(job, -EIO, "bytes %u to %u are not on the disk", job->offset,
				      job->end);
	job->track = fdemu_medium_track_at(medium, job->offset);
	return FDEMU_GO_ON;
}

static noinline void transfer(struct fdemu_job *job, struct fdemu_sector *first,
			      struct fdemu_sector *last, bool write)
{
	if (write)
		write_sectors(job, first, last);
	else
		read_run(job, &(struct sweep) { first, last + 1, 0 });
	job->finished |= job->offset == job->end;
}

static inline enum fdemu_outcome reach_track(struct fdemu_job *job, bool write)
{
	return fdemu_reach(job, job->track->desc.cyl, job->track->desc.side,
			   write ? FDEMU_USE_WRITE : FDEMU_USE_READ);
}

void fdemu_sector_act(struct fdemu_job *job, struct fdemu_sector *sector, bool write)
{
	if (reach_track(job, write) == FDEMU_GO_ON)
		transfer(job, sector, sector, write);
}

/* Whether transfer() would come to one pass, with nothing to patch, check or mend. */
static __always_inline bool is_plain(const struct fdemu_job *job, const struct fdemu_sector *first,
				     const struct fdemu_sector *last, bool write)
{
	if (fdemu_track_may_fail(&job->unit->odds, job->track) || job->tries || job->write_tries)
		return false;
	return !write || (job->offset == first->desc.offset && job->end >= fdemu_sector_end(last) &&
			  !job->unit->settings[FDEMU_SET_WRITE_CHECK]);
}

/* As much of the job as lies on one track. */
static __always_inline void block_act(struct fdemu_job *job, bool write)
{
	struct fdemu_sector *first, *last;
	struct fdemu_track *track;
	u32 end;

	if (!job->track && find_track(job) == FDEMU_FAILED)
		return;
	while (job->offset >= job->track->end)
		job->track++;
	if (reach_track(job, write) != FDEMU_GO_ON)
		return;

	track = job->track;
	end = min(job->end, track->end);
	first = job->offset == track->start ? track->sectors :
		fdemu_track_sector_at(track, job->offset);
	last = end == track->end ? &track->sectors[track->nr_mapped - 1] :
	       fdemu_track_sector_at(track, end - 1);
	if (!is_plain(job, first, last, write)) {
		transfer(job, first, last, write);
		return;
	}

	count_sectors(job->unit, last + 1 - first, write);
	job->unit->medium->generation += write;
	job->offset = end;
	job->reached = end;
	job->seek_tries = 0;
	job->finished = end == job->end;
	fdemu_pass(job->unit, track, first, last, write);
}

void fdemu_read_act(struct fdemu_job *job)
{
	block_act(job, false);
}

void fdemu_write_act(struct fdemu_job *job)
{
	block_act(job, true);
}
