// SPDX-License-Identifier: GPL-2.0
/* The motor, its speeds, and when the disk is ready. */
#include "mechanism.h"

bool fdemu_spindle_motor_latched(const struct fdemu_drive *drive)
{
	return FDEMU_HAS(drive, MOTOR_MM) && FDEMU_HAS(drive, MOTOR_MS);
}

/* Mitsubishi 3.1.3 (3); the TEAC is wired as MM. */
static bool motor_wanted(const struct fdemu_drive *drive)
{
	bool in_use = FDEMU_HAS(drive, IN_USE) && FDEMU_HEARS(drive, IN_USE);
	bool lit = in_use || (drive->addressed && !FDEMU_HAS(drive, LAMP_BY_ADDRESS_IF_READY));

	if (FDEMU_HAS(drive, MOTOR_MAINS) || drive->insertion_spin)
		return true;
	if (FDEMU_HAS(drive, MOTOR_BY_LAMP) && lit)
		return true;
	if (fdemu_spindle_motor_latched(drive))
		return drive->latch;
	return (!FDEMU_HAS(drive, MOTOR_MS) && FDEMU_HEARS(drive, MOTOR_ON)) ||
	       (!FDEMU_HAS(drive, MOTOR_MM) && drive->addressed);
}

/* Mitsubishi 3.1.3 (7). Returns whether the speed changed. */
static bool update_density(struct fdemu_drive *drive)
{
	const struct fdemu_speed *speeds = drive->model->speeds;
	const struct fdemu_speed *before = drive->speed;
	bool obeys = FDEMU_HAS(drive, DENSITY_WITH_SPEED) || FDEMU_HAS(drive, DENSITY_ALONE);

	drive->density = FDEMU_DENSITY_HIGH;
	if (!speeds[FDEMU_DENSITY_HIGH].rpm || (obeys && FDEMU_HEARS(drive, NORMAL_DENSITY)))
		drive->density = FDEMU_DENSITY_NORMAL;

	drive->speed = &speeds[drive->density];
	if (FDEMU_HAS(drive, DENSITY_ALONE))
		drive->speed = &speeds[FDEMU_DENSITY_HIGH];
	drive->spin.turns = drive->speed->rpm / 60;
	drive->spin.urpm = drive->speed->rpm * (FDEMU_MILLION + drive->spindle_ppm);
	return before && before != drive->speed;
}

/* The angle repeats with each period, so pulse 0 can be put between one and two before time 0. */
void fdemu_spindle_set_phase(struct fdemu_drive *drive, s64 t)
{
	s64 period_ns = drive->spin.period_ns;
	s64 periods = t < 0 ? -div_u64(period_ns - 1 - t, period_ns) : div_u64(t, period_ns);

	drive->spin.phase_ns = t - (periods + 2) * period_ns;
}

int fdemu_drive_set_spindle(struct fdemu_drive *drive, s64 t, int ppm, char *reason)
{
	struct fdemu_spin *spin = &drive->spin;
	int limit = drive->model->tolerance_ppm;
	u64 since_index_ns = t - fdemu_spin_index_at(spin, fdemu_spin_next_turn(spin, t + 1) - 1);
	u32 old_period_ns = spin->period_ns;

	if (ppm < -limit || ppm > limit)
		return fdemu_refuse(reason, -ERANGE,
				    "the spindle of a %s is within %d ppm of its speed, not %d",
				    drive->model->name, limit, ppm);

	drive->spindle_ppm = ppm;
	spin->period_ns = div_u64((u64)NSEC_PER_SEC * FDEMU_MILLION, FDEMU_MILLION + ppm);
	update_density(drive);

	/* The disk goes on from the angle that it has reached. */
	fdemu_spindle_set_phase(drive, t - div_u64(since_index_ns * spin->period_ns,
						   old_period_ns));
	return 0;
}

const struct fdemu_spin *fdemu_drive_spin(const struct fdemu_drive *drive)
{
	return &drive->spin;
}

s64 fdemu_spindle_clamped_at(const struct fdemu_drive *drive)
{
	if (drive->at[FDEMU_AT_CLAMPED] == FDEMU_NEVER)
		return FDEMU_NEVER;
	return drive->at[FDEMU_AT_CLAMPED] + drive->model->ready_ns;
}

/* TEAC 1-8-3 (12)(d): sector holes spoil the count of index pulses, so the motor's time serves. */
static u32 ready_ns(const struct fdemu_drive *drive)
{
	if (drive->medium->desc.holes && FDEMU_HAS(drive, SECTORS_ON_INDEX))
		return drive->speed->spinup_ns;
	return drive->model->ready_ns;
}

/*
 * The disk always starts from the same angle, the one that makes READY take
 * as long as the manual allows, so the same work always takes the same time.
 */
static void update_ready(struct fdemu_drive *drive)
{
	s64 turning = max(drive->at[FDEMU_AT_MOTOR], drive->at[FDEMU_AT_CLAMPED]);
	s64 *at = drive->at;

	if (turning == FDEMU_NEVER || !fdemu_spindle_sees_index(drive)) {
		at[FDEMU_AT_INDEX] = FDEMU_NEVER;
		at[FDEMU_AT_READY] = FDEMU_NEVER;
		at[FDEMU_AT_USABLE] = FDEMU_NEVER;
		return;
	}
	if (at[FDEMU_AT_READY] == FDEMU_NEVER) {
		at[FDEMU_AT_READY] = max(at[FDEMU_AT_SPEED], turning + ready_ns(drive));
		fdemu_spindle_set_phase(drive, at[FDEMU_AT_READY]);
		at[FDEMU_AT_INDEX] = fdemu_spin_index_at(&drive->spin,
				fdemu_spin_next_turn(&drive->spin, at[FDEMU_AT_READY]) - 1);
	}

	/* Without standard READY, only the motor's time counts: Mitsubishi 3.1.3 (4.2). */
	if (FDEMU_HAS(drive, PIN34_CHANGE) || FDEMU_HAS(drive, PIN34_HOLD))
		at[FDEMU_AT_USABLE] = max(at[FDEMU_AT_SPEED], fdemu_spindle_clamped_at(drive));
	else
		at[FDEMU_AT_USABLE] = max(at[FDEMU_AT_SPEED], at[FDEMU_AT_READY]);
	at[FDEMU_AT_INDEX] = min(at[FDEMU_AT_INDEX], at[FDEMU_AT_USABLE]);
}

void fdemu_spindle_update(struct fdemu_drive *drive, s64 t)
{
	bool running = drive->at[FDEMU_AT_MOTOR] != FDEMU_NEVER;
	bool switched = update_density(drive);
	bool wanted = motor_wanted(drive);
	s64 *at = drive->at;

	if (switched)
		drive->needs_track00 = drive->position;

	if (wanted && !running) {
		at[FDEMU_AT_MOTOR] = t;
		at[FDEMU_AT_SPEED] = t + drive->speed->spinup_ns;
		drive->log->stats[FDEMU_STAT_MOTOR_STARTS]++;
	} else if (running && !wanted) {
		if (t < at[FDEMU_AT_ERASED])
			fdemu_drive_violate(drive, t, FDEMU_RULE_WRITE_HOLD);
		fdemu_head_count_wear(drive, t);
		at[FDEMU_AT_MOTOR] = FDEMU_NEVER;
		at[FDEMU_AT_SPEED] = FDEMU_NEVER;
	} else if (running && switched) {
		at[FDEMU_AT_SPEED] = max(at[FDEMU_AT_SPEED], t + drive->model->speed_change_ns);
		if (at[FDEMU_AT_INDEX] != FDEMU_NEVER)
			at[FDEMU_AT_INDEX] = at[FDEMU_AT_SPEED];
		fdemu_spindle_set_phase(drive, at[FDEMU_AT_SPEED]);
	}
	update_ready(drive);
}
