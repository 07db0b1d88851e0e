// SPDX-License-Identifier: GPL-2.0
/* Reading and writing: what is under the head, and when it may be used. */
#include "mechanism.h"

struct fdemu_track *fdemu_drive_track(const struct fdemu_drive *drive)
{
	struct fdemu_medium *medium = drive->medium;
	u32 pitch;

	if (!medium || drive->position < 0 || drive->density != medium->density)
		return NULL;
	pitch = fdemu_medium_pitch(medium);
	if (drive->position % pitch)
		return NULL;
	return fdemu_medium_track(medium, drive->position / pitch, drive->side1);
}

static u32 unmet_mechanics(const struct fdemu_drive *drive, s64 t)
{
	const s64 *at = drive->at;
	u32 rules = 0;

	if (!drive->selected || t < at[FDEMU_AT_USABLE])
		rules |= BIT(FDEMU_RULE_NOT_READY);
	if (t < at[FDEMU_AT_HEAD_LOAD] + drive->model->head_load_ns ||
	    t >= at[FDEMU_AT_HEAD_UNLOAD])
		rules |= BIT(FDEMU_RULE_HEAD_LOAD);
	if (t < fdemu_stepper_settled_at(drive))
		rules |= BIT(FDEMU_RULE_SETTLE);
	if (t < at[FDEMU_AT_SIDE] + FDEMU_SIDE_CHANGE_NS)
		rules |= BIT(FDEMU_RULE_SIDE_CHANGE);
	if (FDEMU_HAS(drive, READY_NEEDS_SIDE) && !fdemu_drive_ready(drive, t))
		rules |= BIT(FDEMU_RULE_NOT_READY);
	return rules;
}

u32 fdemu_rw_unmet(const struct fdemu_drive *drive, s64 t)
{
	u32 rules = unmet_mechanics(drive, t);

	if (t >= drive->at[FDEMU_AT_WRITE_START] && t < drive->at[FDEMU_AT_ERASED])
		rules |= BIT(FDEMU_RULE_WRITE_HOLD);
	return rules;
}

void fdemu_drive_waits(const struct fdemu_drive *drive, struct fdemu_waits *waits)
{
	waits->valid = fdemu_rw_valid_at(drive);
	waits->turning = drive->at[FDEMU_AT_USABLE];
	waits->head_load = drive->at[FDEMU_AT_HEAD_LOAD];
	waits->power = drive->at[FDEMU_AT_POWER];
	waits->side = drive->at[FDEMU_AT_SIDE];
}

s64 fdemu_drive_erased_at(const struct fdemu_drive *drive)
{
	return drive->at[FDEMU_AT_ERASED];
}

static noinline void violate_all(struct fdemu_drive *drive, s64 t, u32 rules)
{
	enum fdemu_rule rule;

	for (rule = 0; rules; rule++, rules >>= 1)
		if (rules & 1)
			fdemu_drive_violate(drive, t, rule);
}

/* Of a drive that is not selected, nothing else is worth saying. */
void fdemu_drive_start_read(struct fdemu_drive *drive, s64 t)
{
	violate_all(drive, t,
		    drive->selected ? fdemu_rw_unmet(drive, t) : BIT(FDEMU_RULE_NOT_READY));
}

bool fdemu_rw_may_write(const struct fdemu_drive *drive)
{
	return FDEMU_HAS(drive, WRITE_ALWAYS) ||
	       (FDEMU_HAS(drive, WRITE_UNPROTECTED) && !drive->protected);
}

bool fdemu_rw_reduced_current(const struct fdemu_drive *drive)
{
	if (FDEMU_HAS(drive, CURRENT_INTERNAL))
		return drive->position >= drive->model->low_current_cyl;
	return FDEMU_HEARS(drive, LOW_CURRENT);
}

static inline void start_write(struct fdemu_drive *drive, s64 t, u32 rules)
{
	u32 low_current_cyl = drive->model->low_current_cyl;

	if (low_current_cyl && drive->position >= (int)low_current_cyl &&
	    !fdemu_rw_reduced_current(drive))
		rules |= BIT(FDEMU_RULE_LOW_CURRENT);
	if (drive->needs_track00)
		rules |= BIT(FDEMU_RULE_SPEED_CHANGE);
	drive->at[FDEMU_AT_WRITE_START] = t;
	if (unlikely(rules))
		violate_all(drive, t, rules);
}

static void end_write(struct fdemu_drive *drive, s64 t)
{
	drive->at[FDEMU_AT_WRITE_END] = t;
	drive->at[FDEMU_AT_ERASED] = t == FDEMU_NEVER ? t : t + drive->speed->write_hold_ns;
}

void fdemu_drive_write(struct fdemu_drive *drive, s64 start, s64 end)
{
	end_write(drive, end);
	start_write(drive, start, 0);
}

/* Follow WRITE GATE. The data itself is the controller's business. */
void fdemu_rw_follow_gate(struct fdemu_drive *drive, s64 t)
{
	bool writing = drive->at[FDEMU_AT_WRITE_END] == FDEMU_NEVER;
	bool gate = drive->selected && FDEMU_HEARS(drive, WRITE_GATE);

	if (gate && !fdemu_rw_may_write(drive)) {
		fdemu_drive_violate(drive, t, FDEMU_RULE_WRITE_PROTECT);
		gate = false;
	}

	if (gate && !writing) {
		start_write(drive, t, unmet_mechanics(drive, t));
		/* Remex 3.3.1: no current flows during the power-on reset. */
		drive->at[FDEMU_AT_WRITE_START] = max(t, drive->at[FDEMU_AT_RESET]);
	}
	if (gate != writing)
		end_write(drive, gate ? FDEMU_NEVER : t);
}
