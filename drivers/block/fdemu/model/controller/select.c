// SPDX-License-Identifier: GPL-2.0
/* Which lines select a drive as it is strapped, and why no lines will. */
#include "controller.h"

static u64 lowest(u64 lines)
{
	return lines & -lines;
}

/* Wire the controller to suit the straps, as an integrator would. */
void fdemu_wire(struct fdemu_station *station)
{
	const struct fdemu_drive *drive = &station->drive;
	u64 *select = station->select;

	select[0] = FDEMU_HAS(drive, SELECT_DECODED) ? drive->address : lowest(drive->address);

	if (FDEMU_HAS(drive, SIDE_BY_LINE))
		select[1] = select[0] | FDEMU_BIT(SIDE_SELECT);
	else if (FDEMU_HAS(drive, SIDE_BY_DIRECTION))
		select[1] = select[0] | FDEMU_BIT(DIRECTION);
	else if (FDEMU_HAS(drive, SIDE_LINE_SELECTS))
		select[1] = lowest(drive->side_lines);
	else
		select[1] = drive->side_lines ? select[0] | lowest(drive->side_lines) : 0;
}

/* All but DIRECTION and LOW CURRENT, which change from track to track. */
static u64 lines_for(const struct fdemu_station *station, u32 side, enum fdemu_purpose purpose)
{
	const struct fdemu_drive *drive = &station->drive;
	u64 lines = station->select[side] | FDEMU_BIT(IN_USE) | FDEMU_BIT(MOTOR_ON);
	u64 kept = 0;

	/* A drive that can step with its head unloaded is spared the wear. */
	if (purpose == FDEMU_TO_SEEK && FDEMU_HAS(drive, HEAD_A) &&
	    (FDEMU_HAS(drive, POWER_BY_SELECT) || FDEMU_HAS(drive, POWER_ALWAYS)))
		kept |= FDEMU_BIT(HEAD_LOAD);
	else
		lines |= FDEMU_BIT(HEAD_LOAD);

	if (!drive->medium)
		kept |= FDEMU_BIT(NORMAL_DENSITY);
	else if (fdemu_medium_density(&drive->medium->desc) == FDEMU_DENSITY_NORMAL)
		lines |= FDEMU_BIT(NORMAL_DENSITY);
	return lines | (station->cable->inputs & kept);
}

static bool check_alone(struct fdemu_job *job, u64 lines)
{
	struct fdemu_cable *cable = job->station->cable;
	unsigned int i;

	for (i = 0; i < cable->nr_stations; i++) {
		const struct fdemu_station *other = cable->stations[i];

		if (other != job->station && fdemu_drive_answers(&other->drive, lines))
			return fdemu_job_fail(job, -EIO,
					      "%s and %s answer to the same address on their cable; move a select strap",
					      job->station->drive.name, other->drive.name);
	}
	return true;
}

static bool check_write(struct fdemu_job *job)
{
	const struct fdemu_drive *drive = &job->station->drive;
	bool hard = drive->medium->desc.holes;

	if (!fdemu_channel_may_write(drive))
		return fdemu_job_fail(job, -EROFS, "%s",
				      drive->protected ? "the disk is write-protected" :
				      "writing needs strap WP or NP");
	if (!FDEMU_HAS(drive, ERASE_INTERNAL) && !FDEMU_HAS(drive, ERASE_BY_LINE))
		return fdemu_job_fail(job, -EIO, "writing needs the erase head: fit EG or LG");
	if (FDEMU_HAS(drive, ERASE_INTERNAL) &&
	    !(hard ? FDEMU_HAS(drive, ERASE_HARD) : FDEMU_HAS(drive, ERASE_SOFT)))
		return fdemu_job_fail(job, -EIO, "writing %s sectors needs the erase timing of %s",
				      hard ? "hard" : "soft", hard ? "HSE" : "SSE");
	return true;
}

static bool check_holes(struct fdemu_job *job)
{
	char reason[FDEMU_REASON_LEN];

	if (fdemu_station_check_medium(job->station, job->station->drive.medium, reason))
		return fdemu_job_fail(job, -EIO, "%s", reason);
	return true;
}

/* With its lines asserted, is the drive on its way to being usable? */
static bool check_response(struct fdemu_job *job, u32 side, enum fdemu_purpose purpose)
{
	const struct fdemu_drive *drive = &job->station->drive;

	if (!drive->selected)
		return fdemu_job_fail(job, -EIO, "with these straps nothing selects the drive");
	if (purpose == FDEMU_TO_SEEK)
		return true;

	if (drive->at[FDEMU_AT_USABLE] == FDEMU_NEVER)
		return fdemu_job_fail(job, -EIO, "not ready: with these straps the motor does not run");
	if (drive->at[FDEMU_AT_HEAD_UNLOAD] != FDEMU_NEVER)
		return fdemu_job_fail(job, -EIO, "with these straps nothing loads the head");
	if (side && FDEMU_HAS(drive, READY_NEEDS_SIDE) && drive->medium->desc.sides == 1)
		return fdemu_job_fail(job, -EIO, "not ready: the disk has no side 1");
	if (drive->density != fdemu_medium_density(&drive->medium->desc) &&
	    drive->medium->desc.nr_tracks)
		return fdemu_job_fail(job, -EIO, "a normal-density disk needs strap SS or SB");
	if (drive->medium->desc.holes && !check_holes(job))
		return false;
	return purpose != FDEMU_TO_WRITE || check_write(job);
}

/* Could the controller assert these lines with any hope? */
static bool check_request(struct fdemu_job *job, u32 side, enum fdemu_purpose purpose, u64 lines)
{
	const struct fdemu_drive *drive = &job->station->drive;

	if (purpose != FDEMU_TO_SEEK && drive->at[FDEMU_AT_CLAMPED] == FDEMU_NEVER)
		return drive->medium ? fdemu_job_fail(job, -EIO, "not ready: the door is open") :
				       fdemu_job_fail(job, -ENOMEDIUM, "the drive is empty");
	if (side && !job->station->select[1])
		return fdemu_job_fail(job, -EIO, "%s",
				      drive->model->heads == 1 ? "the drive has no head on side 1" :
				      "with these straps nothing selects side 1");
	return check_alone(job, lines);
}

bool fdemu_select(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_purpose purpose)
{
	u64 lines = lines_for(job->station, side, purpose);

	if (!check_request(job, side, purpose, lines))
		return false;
	fdemu_assert_lines(job->station, lines, cyl);
	if (!check_response(job, side, purpose))
		return false;
	job->station->cable->proven[side] = lines;
	return true;
}
