// SPDX-License-Identifier: GPL-2.0
/* The head-load solenoid, and the wear that a loaded head causes. */
#include "mechanism.h"

static bool head_wanted(const struct fdemu_drive *drive)
{
	bool by_select = FDEMU_HAS(drive, HEAD_BY_SELECT) ||
			 (FDEMU_HAS(drive, HEAD_A) && FDEMU_HAS(drive, HEAD_B) &&
			  FDEMU_HAS(drive, HEAD_X));

	if (FDEMU_HAS(drive, HEAD_ALWAYS) || (by_select && drive->selected))
		return true;
	if (FDEMU_HAS(drive, HEAD_BY_LINE) && FDEMU_HEARS(drive, HEAD_LOAD) &&
	    (drive->selected || !FDEMU_HAS(drive, HEAD_A)))
		return true;
	if (FDEMU_HAS(drive, HEAD_BY_IN_USE) && FDEMU_HEARS(drive, IN_USE) && drive->selected)
		return true;
	if (FDEMU_HAS(drive, HEAD_BY_IN_USE_ALONE))
		return false;
	return (FDEMU_HAS(drive, HEAD_BY_ADDRESS) && drive->addressed) ||
	       (FDEMU_HAS(drive, HEAD_BY_MOTOR_ON) && FDEMU_HEARS(drive, MOTOR_ON));
}

/* From when the drive lets the head load at all. */
static s64 head_allowed_at(const struct fdemu_drive *drive)
{
	if (drive->door_open)
		return FDEMU_NEVER;
	if (FDEMU_HAS(drive, HEAD_NEEDS_READY))
		return drive->at[FDEMU_AT_READY];
	if (FDEMU_HAS(drive, HEAD_NEEDS_PRE_READY))
		return drive->at[FDEMU_AT_INDEX];
	if (FDEMU_HAS(drive, HEAD_NEEDS_CLAMP))
		return fdemu_spindle_clamped_at(drive);
	return FDEMU_LONG_AGO;
}

static void load(struct fdemu_drive *drive, s64 t, s64 allowed)
{
	s64 *at = drive->at;

	/* A head that is asked for again before it has left the disk stays there. */
	if (at[FDEMU_AT_HEAD_UNLOAD] < t || allowed > at[FDEMU_AT_HEAD_LOAD] ||
	    at[FDEMU_AT_HEAD_LOAD] == FDEMU_NEVER) {
		fdemu_head_count_wear(drive, t);
		at[FDEMU_AT_HEAD_LOAD] = max(t, allowed);
		drive->log->stats[FDEMU_STAT_HEAD_LOADS]++;
		FDEMU_REPORT(drive->log, head_load, at[FDEMU_AT_HEAD_LOAD], true);
	}
	at[FDEMU_AT_HEAD_UNLOAD] = FDEMU_NEVER;
}

static void unload(struct fdemu_drive *drive, s64 t, bool forced)
{
	s64 *at = drive->at;
	s64 when = t;

	if (!forced && at[FDEMU_AT_HEAD_LOAD] <= t && FDEMU_HAS(drive, UNLOAD_DELAY) &&
	    !FDEMU_HAS(drive, NO_UNLOAD_DELAY))
		when += fdemu_spin_turns_ns(&drive->spin, FDEMU_UNLOAD_DELAY_REVS);

	if (when < at[FDEMU_AT_HEAD_UNLOAD]) {
		at[FDEMU_AT_HEAD_UNLOAD] = when;
		FDEMU_REPORT(drive->log, head_load, when, false);
	}
	if (forced) {
		fdemu_head_count_wear(drive, t);
		at[FDEMU_AT_HEAD_LOAD] = FDEMU_NEVER;
	}
}

void fdemu_head_update(struct fdemu_drive *drive, s64 t)
{
	s64 allowed = head_allowed_at(drive);

	if (allowed != FDEMU_NEVER && head_wanted(drive))
		load(drive, t, allowed);
	else
		unload(drive, t, allowed == FDEMU_NEVER);
}

static u64 uncounted_ns(const struct fdemu_drive *drive, s64 t)
{
	const s64 *at = drive->at;
	s64 from = max(at[FDEMU_AT_WEAR], at[FDEMU_AT_HEAD_LOAD]);
	s64 to = min(t, at[FDEMU_AT_HEAD_UNLOAD]);

	from = max(from, at[FDEMU_AT_INDEX]);
	return to > from ? to - from : 0;
}

/* To be called before the head moves or lifts, or the disk stops. */
void fdemu_head_count_wear(struct fdemu_drive *drive, s64 t)
{
	if (drive->position >= 0)
		drive->contact_ns[drive->position] += uncounted_ns(drive, t);
	drive->at[FDEMU_AT_WEAR] = t;
}

u64 fdemu_drive_passes(const struct fdemu_drive *drive, s64 t, u32 cyl)
{
	int position;
	u64 ns;

	if (!drive->medium)
		return 0;
	position = cyl * fdemu_medium_pitch(drive->medium);
	if (position >= FDEMU_MAX_CYLINDERS)
		return 0;

	ns = drive->contact_ns[position];
	if (position == drive->position)
		ns += uncounted_ns(drive, t);
	return div_u64(ns, fdemu_spin_turns_ns(&drive->spin, 1));
}
