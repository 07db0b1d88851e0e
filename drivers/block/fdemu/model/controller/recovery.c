// SPDX-License-Identifier: GPL-2.0
/* What the controller does about a sector that fails, as the manuals say. */
#include "act.h"

static const char *flaw_text(u8 flaw)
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

static void count_retry(struct fdemu_unit *unit, u8 flaw)
{
	FDEMU_REPORT(&unit->log, error, unit->controller->time, flaw_text(flaw));
	unit->log.stats[FDEMU_STAT_RETRIES]++;
	unit->log.stats[FDEMU_STAT_LOST_REVOLUTIONS]++;
}

/*
 * Retries take 3.5 s a sector, which on a dead disk is hours that nobody can
 * interrupt. So they are spent once on a track, or on an unbroken stretch of damage.
 */
bool fdemu_hopeless(const struct fdemu_job *job, const struct fdemu_sector *sector)
{
	return job->dead_track && fdemu_fault_lasts(&sector->desc) &&
	       (job->track == job->dead_track || job->offset == job->resumed_at);
}

enum fdemu_outcome fdemu_give_up(struct fdemu_job *job, u32 cyl, u32 side, u32 number, u8 flaw)
{
	job->unit->log.stats[FDEMU_STAT_HARD_ERRORS]++;
	return fdemu_job_fail(job, -ENODATA, "cylinder %u side %u sector %u: %s", cyl, side, number,
			      flaw_text(flaw));
}

/* Remex 3.3.10.2 and Mitsubishi 7.2: re-read, step away and back, re-read. */
enum fdemu_outcome fdemu_recover(struct fdemu_job *job, u32 cyl, u32 side, u32 number, u8 flaw)
{
	u32 retries = job->unit->settings[FDEMU_SET_RETRIES];

	if (++job->tries > 2 * retries)
		return fdemu_give_up(job, cyl, side, number, flaw);
	count_retry(job->unit, flaw);
	if (job->tries == retries + 1)
		fdemu_step_aside(job);
	return job->error ? FDEMU_FAILED : FDEMU_TRY_AGAIN;
}

/* Remex 3.3.10.1 and Mitsubishi 7.1: write it again. */
enum fdemu_outcome fdemu_recover_write(struct fdemu_job *job, const struct fdemu_sector *sector,
				       u8 flaw)
{
	struct fdemu_unit *unit = job->unit;

	if (job->write_tries++ < unit->settings[FDEMU_SET_WRITE_RETRIES] &&
	    !fdemu_hopeless(job, sector)) {
		count_retry(unit, flaw);
		return FDEMU_TRY_AGAIN;
	}
	unit->log.stats[FDEMU_STAT_HARD_ERRORS]++;
	return fdemu_job_fail(job, -ENODATA, "cylinder %u side %u sector %u: %s in the write check",
			      job->track->desc.cyl, job->track->desc.side, sector->desc.id_number,
			      flaw_text(flaw));
}

enum fdemu_outcome fdemu_door_fault(struct fdemu_job *job, u8 flaw)
{
	struct fdemu_unit *unit = job->unit;

	fdemu_wait(unit, FDEMU_STAT_SETTLE_NS, fdemu_drive_erased_at(unit->drive));
	fdemu_drive_set_door(unit->drive, unit->controller->time, true);
	fdemu_forget_checks(unit->controller);
	unit->pulled = flaw == FDEMU_FLAW_PULL;
	return fdemu_job_fail(job, -EIO, "not ready: the door was opened");
}
