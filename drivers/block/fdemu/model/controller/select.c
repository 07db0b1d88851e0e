// SPDX-License-Identifier: GPL-2.0
/* Which lines select a drive as it is strapped, and why no lines will. */
#include "act.h"

/* All but DIRECTION and LOW CURRENT, which change from track to track. */
static u64 lines_for(const struct fdemu_unit *unit, u32 side, enum fdemu_use use)
{
	u64 lines = unit->wiring.select[side] | FDEMU_BIT(IN_USE) | FDEMU_BIT(MOTOR_ON);
	u64 kept = 0;

	/* A drive that can step with its head unloaded is spared the wear. */
	if (use == FDEMU_USE_SELECT && unit->wiring.steps_unloaded)
		kept |= FDEMU_BIT(HEAD_LOAD);
	else
		lines |= FDEMU_BIT(HEAD_LOAD);

	if (!unit->medium)
		kept |= FDEMU_BIT(NORMAL_DENSITY);
	else if (unit->medium->density == FDEMU_DENSITY_NORMAL)
		lines |= FDEMU_BIT(NORMAL_DENSITY);
	return lines | (unit->controller->inputs & kept);
}

static enum fdemu_outcome check_alone(struct fdemu_job *job, u64 lines)
{
	struct fdemu_controller *ctl = job->unit->controller;
	unsigned int i;

	for (i = 0; i < ctl->nr_units; i++) {
		const struct fdemu_unit *other = ctl->units[i];

		if (other != job->unit && fdemu_drive_answers(other->drive, lines))
			return fdemu_job_fail(job, -EIO,
					      "%s and %s answer to the same address on their cable; move a select strap",
					      job->unit->log.name, other->log.name);
	}
	return FDEMU_GO_ON;
}

/* Could the controller assert these lines with any hope? */
static enum fdemu_outcome check_request(struct fdemu_job *job, u32 side, enum fdemu_use use,
					u64 lines)
{
	const struct fdemu_unit *unit = job->unit;

	if (use != FDEMU_USE_SELECT && !unit->medium)
		return fdemu_job_fail(job, -ENOMEDIUM, "the drive is empty");
	if (use != FDEMU_USE_SELECT && fdemu_drive_state(unit->drive).door_open)
		return fdemu_job_fail(job, -EIO, "not ready: the door is open");
	if (side && !unit->wiring.select[1])
		return fdemu_job_fail(job, -EIO, "%s",
				      unit->model->heads == 1 ? "the drive has no head on side 1" :
				      "with these straps nothing selects side 1");
	return check_alone(job, lines);
}

enum fdemu_outcome fdemu_check_use(struct fdemu_job *job, enum fdemu_use use)
{
	char reason[FDEMU_REASON_LEN];
	int err = fdemu_drive_check(job->unit->drive, use, reason);

	return err ? fdemu_job_fail(job, err, "%s", reason) : FDEMU_GO_ON;
}

enum fdemu_outcome fdemu_select(struct fdemu_job *job, u32 cyl, u32 side, enum fdemu_use use)
{
	u64 lines = lines_for(job->unit, side, use);

	if (check_request(job, side, use, lines) == FDEMU_FAILED)
		return FDEMU_FAILED;
	fdemu_assert_lines(job->unit, lines, cyl);
	if (fdemu_check_use(job, use) == FDEMU_FAILED)
		return FDEMU_FAILED;
	job->unit->controller->proven[side] = lines;
	return FDEMU_GO_ON;
}
