// SPDX-License-Identifier: GPL-2.0
/* Getting a head to its track: the seek, and the waits that follow. */
#include "controller.h"

/* More than any stroke, since a controller that steps too fast loses some. */
#define RESTORE_PULSES	255

#define SETTING_NS(station, name)	((station)->settings[FDEMU_SET_##name] * 1000LL)

static inline bool begin_seek(struct fdemu_job *job, bool inwards)
{
	struct fdemu_station *station = job->station;
	struct fdemu_cable *cable = station->cable;
	struct fdemu_drive *drive = &station->drive;
	u64 lines = cable->inputs & ~FDEMU_BIT(DIRECTION);

	if (drive->at[FDEMU_AT_POWER] == FDEMU_NEVER)
		return fdemu_job_fail(job, -EIO, "the stepper has no power: %s",
				      FDEMU_HAS(drive, POWER_BY_HEAD) ?
				      "it comes with head load, and the head is not loaded" :
				      "fit HL or DS");
	if (!FDEMU_HAS(drive, STEP_ONE) && !FDEMU_HAS(drive, STEP_TWO))
		return fdemu_job_fail(job, -EIO, "stepping needs strap WT or ST");

	fdemu_wait(station, FDEMU_STAT_SPINUP_NS, drive->at[FDEMU_AT_POWER]);
	if (inwards != station->inwards)
		fdemu_wait(station, FDEMU_STAT_SETTLE_NS,
			   drive->at[FDEMU_AT_LAST_STEP] + SETTING_NS(station, REVERSE_US));

	fdemu_cable_set_inputs(cable, cable->time, inwards ? lines | FDEMU_BIT(DIRECTION) : lines);
	station->inwards = inwards;
	drive->stats[FDEMU_STAT_SEEKS]++;
	return true;
}

/* Only this drive is selected, so the others need not hear the pulses. */
static inline void pulses(struct fdemu_station *station, u32 count, s64 interval_ns)
{
	s64 start = station->cable->time;

	fdemu_stepper_pulses(&station->drive, start, count, interval_ns);
	fdemu_wait(station, FDEMU_STAT_SEEK_NS, start + count * interval_ns);
}

static s64 slow_step_ns(const struct fdemu_station *station)
{
	return max(SETTING_NS(station, STEP_US), SETTING_NS(station, RAMP_US));
}

static void ramp_pulses(struct fdemu_station *station, u32 count)
{
	u32 up = min(count, station->drive.model->ramp.steps);
	u32 down = min(count - up, station->drive.model->ramp.steps);

	pulses(station, up, slow_step_ns(station));
	pulses(station, count - up - down, SETTING_NS(station, STEP_US));
	pulses(station, down, slow_step_ns(station));
}

/* Where DIRECTION also chooses the side, it has to go back to what it was. */
static void end_seek(struct fdemu_station *station, u64 lines)
{
	struct fdemu_cable *cable = station->cable;

	if (FDEMU_HAS(&station->drive, SIDE_BY_DIRECTION))
		fdemu_cable_set_inputs(cable, cable->time, lines);
	fdemu_wait(station, FDEMU_STAT_SETTLE_NS, cable->time + SETTING_NS(station, SETTLE_US));
}

static u32 stride(const struct fdemu_station *station)
{
	return FDEMU_HAS(&station->drive, STEP_TWO) ? 2 : 1;
}

static bool reachable(const struct fdemu_station *station, int position)
{
	return !FDEMU_HAS(&station->drive, STEP_TWO) || !(position & 1);
}

static inline bool seek(struct fdemu_job *job, int position)
{
	struct fdemu_station *station = job->station;
	struct fdemu_drive *drive = &station->drive;
	bool inwards = position > station->position;
	u32 distance = inwards ? position - station->position : station->position - position;
	u32 count = distance / stride(station);
	u64 lines = station->cable->inputs;

	if (!begin_seek(job, inwards))
		return false;

	if (drive->model->ramp.steps)
		ramp_pulses(station, count);
	else
		pulses(station, count, SETTING_NS(station, STEP_US));
	if (unlikely(drive->rates[FDEMU_RATE_SEEKS]) && fdemu_fault_loses_step(drive))
		fdemu_stepper_slip(drive);

	station->position = position;
	end_seek(station, lines);
	return true;
}

static bool step_to_track00(struct fdemu_job *job, bool inwards, u32 limit)
{
	struct fdemu_station *station = job->station;

	if (!begin_seek(job, inwards))
		return false;
	while (limit-- && !fdemu_stepper_track00(&station->drive, station->cable->time))
		pulses(station, 1, slow_step_ns(station));
	return true;
}

bool fdemu_restore(struct fdemu_job *job)
{
	struct fdemu_station *station = job->station;
	struct fdemu_cable *cable = station->cable;
	struct fdemu_drive *drive = &station->drive;
	u64 lines = cable->inputs;

	drive->stats[FDEMU_STAT_RECALIBRATIONS]++;
	station->lost = true;

	if (!fdemu_stepper_track00(drive, cable->time)) {
		if (!step_to_track00(job, false, RESTORE_PULSES))
			return false;
		/* A head that has gone past track 00 is found from the other side. */
		if (!fdemu_stepper_track00(drive, cable->time) && drive->model->outer_stop.passes)
			step_to_track00(job, true, 1);
		end_seek(station, lines);
	}

	if (!fdemu_stepper_track00(drive, cable->time)) {
		drive->stats[FDEMU_STAT_SEEK_ERRORS]++;
		return fdemu_job_fail(job, -EIO, "seek error: no TRACK 00 after %u steps outwards",
				      RESTORE_PULSES);
	}
	station->position = 0;
	station->lost = false;
	return true;
}

/*
 * The waits run at the same time, each from its own cause. Time that two of
 * them share is put down to the one that comes first here.
 */
static void wait_for_data(struct fdemu_station *station)
{
	struct fdemu_drive *drive = &station->drive;
	struct fdemu_cable *cable = station->cable;
	const s64 *at = drive->at;

	fdemu_wait(station, FDEMU_STAT_SPINUP_NS, max(at[FDEMU_AT_USABLE], at[FDEMU_AT_HEAD_LOAD]));
	fdemu_wait(station, FDEMU_STAT_HEAD_LOAD_NS,
		   at[FDEMU_AT_HEAD_LOAD] + SETTING_NS(station, HEAD_LOAD_US));
	if (at[FDEMU_AT_POWER] != FDEMU_NEVER)
		fdemu_wait(station, FDEMU_STAT_SETTLE_NS,
			   at[FDEMU_AT_POWER] + SETTING_NS(station, POWER_SETTLE_US));
	fdemu_wait(station, FDEMU_STAT_SETTLE_NS, at[FDEMU_AT_SIDE] + SETTING_NS(station, SIDE_US));

	cable->wanted_at = max(cable->wanted_at, at[FDEMU_AT_USABLE]);
	cable->valid_at = fdemu_channel_valid_at(drive);
	if (unlikely(cable->time < cable->valid_at))
		fdemu_channel_start_read(drive, cable->time);
}

static u32 pitch(const struct fdemu_station *station)
{
	return station->drive.medium ? fdemu_medium_pitch(station->drive.medium) : 1;
}

bool fdemu_position(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_purpose purpose)
{
	struct fdemu_station *station = job->station;
	const struct fdemu_drive *drive = &station->drive;
	int position = cyl * pitch(station);

	if (position >= drive->model->cylinders)
		return fdemu_job_fail(job, -EINVAL, "cylinder %u is out of reach: the last is %u",
				      cyl, drive->model->cylinders / pitch(station) - 1);
	if (!reachable(station, position))
		return fdemu_job_fail(job, -EIO,
				      "with ST the head moves two tracks a step, and cannot reach cylinder %u",
				      cyl);

	if (station->cable->proven[side])
		fdemu_assert_lines(station, station->cable->proven[side], cyl);
	else if (!fdemu_select(job, cyl, side, purpose))
		return false;

	/* Mitsubishi 3.1.4 (9): after a change of speed, track 00 comes before any write. */
	if (station->lost || !reachable(station, station->position) ||
	    (purpose == FDEMU_TO_WRITE && drive->needs_track00)) {
		fdemu_restore(job);
		return false;
	}
	if (position != station->position && !seek(job, position))
		return false;
	if (purpose != FDEMU_TO_SEEK)
		wait_for_data(station);
	return true;
}

/* Read an ID where the head has ended up, and recalibrate: Remex 3.3.10.3. */
static bool seek_error(struct fdemu_job *job, u32 cyl)
{
	struct fdemu_station *station = job->station;
	struct fdemu_drive *drive = &station->drive;
	struct fdemu_sector *id = fdemu_pass_next_id(station, fdemu_channel_track(drive));

	drive->stats[FDEMU_STAT_SEEK_ERRORS]++;
	station->lost = true;

	if (job->seek_tries++ < station->settings[FDEMU_SET_SEEK_RETRIES]) {
		FDEMU_OBSERVE(drive, error, station->cable->time, "seek error; recalibrating");
		drive->stats[FDEMU_STAT_RETRIES]++;
		return false;
	}
	if (!id)
		return fdemu_job_fail(job, -EIO, "seek error: went to cylinder %u and found no ID",
				      cyl);
	return fdemu_job_fail(job, -EIO, "seek error: went to cylinder %u and found cylinder %u",
			      cyl, id->desc.id_cyl);
}

/*
 * A real controller goes by the ID alone, and would take the wrong track for
 * the right one on a disk whose IDs repeat. This one is never fooled.
 */
bool fdemu_reach(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_purpose purpose)
{
	if (!fdemu_position(job, cyl, side, purpose))
		return false;
	return job->station->drive.position == job->station->position || seek_error(job, cyl);
}

/* On to the next track the way it last moved, or back if that is off the disk. */
void fdemu_step_aside(struct fdemu_job *job)
{
	struct fdemu_station *station = job->station;
	int step = max(pitch(station), stride(station));
	int position = station->position + (station->inwards ? step : -step);

	if (position < 0 || position >= station->drive.model->cylinders)
		position = 2 * station->position - position;
	seek(job, position);
}
