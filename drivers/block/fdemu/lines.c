// SPDX-License-Identifier: GPL-2.0
/* Lending a cable's lines to a program. */
#include "fdemu.h"

#define MAX_WAIT_NS	(3600ULL * NSEC_PER_SEC)

int fdemu_lines_claim(struct fdemu_unit *unit, char *reason)
{
	struct fdemu_command command = { };
	struct fdemu_job job = { .kind = FDEMU_JOB_CLAIM, .command = &command };
	int err;

	/* Two claims that race both get their turn, but no one waits unawares. */
	if (READ_ONCE(unit->engine->cable.claimant))
		return fdemu_refuse(reason, -EBUSY, "another program has taken over the cable");

	err = fdemu_engine_execute(unit, &job, command.reason);
	strscpy(reason, command.reason, FDEMU_REASON_LEN);
	return err;
}

int fdemu_lines_drive(struct fdemu_session *session, struct fdemu_lines *lines)
{
	struct fdemu_engine *engine;
	u64 inputs;

	if (session->role != FDEMU_ROLE_CLAIMANT)
		return -EINVAL;
	engine = session->unit->engine;
	inputs = session->unit->station.drive.model->lines & FDEMU_INPUT_LINES;
	if ((lines->flags & ~FDEMU_LINES_READ) || lines->reserved || (lines->inputs & ~inputs) ||
	    lines->wait_ns > MAX_WAIT_NS)
		return -EINVAL;

	lines->time_ns = session->claimed_ns;
	spin_lock_irq(&engine->lock);
	fdemu_trace_update(&engine->cable);
	fdemu_cable_drive_lines(&engine->cable, lines);
	spin_unlock_irq(&engine->lock);
	session->claimed_ns = lines->time_ns;

	fdemu_engine_pace(engine);
	return 0;
}

void fdemu_lines_release(struct fdemu_session *session)
{
	struct fdemu_engine *engine = session->unit->engine;

	spin_lock_irq(&engine->lock);
	fdemu_cable_release(&engine->cable, fdemu_engine_now(engine));
	spin_unlock_irq(&engine->lock);
	fdemu_engine_kick(engine);
}
