// SPDX-License-Identifier: GPL-2.0
/* Lending a cable's lines to a program. */
#include <linux/sched/signal.h>

#include "fdemu.h"

#define MAX_WAIT_NS	(3600ULL * NSEC_PER_SEC)

int fdemu_lines_claim(struct fdemu_unit *unit, struct fdemu_session *session, char *reason)
{
	struct fdemu_engine *engine = unit->engine;
	struct fdemu_command command = { };
	struct fdemu_job job = { .kind = FDEMU_JOB_CLAIM, .command = &command };
	int err;

	/* Two claims that race both get their turn, but no one waits unawares. */
	if (READ_ONCE(engine->cable.claimant))
		return fdemu_refuse(reason, -EBUSY, "another program has taken over the cable");

	err = fdemu_engine_execute(unit, &job, 0, command.reason);
	strscpy(reason, command.reason, FDEMU_REASON_LEN);
	if (err)
		return err;

	spin_lock_irq(&engine->lock);
	engine->claim = session;
	engine->claim_pid = get_pid(task_tgid(current));
	spin_unlock_irq(&engine->lock);
	return 0;
}

int fdemu_lines_drive(struct fdemu_session *session, struct fdemu_lines *lines)
{
	struct fdemu_engine *engine;
	u64 inputs;
	bool held;

	if (session->role != FDEMU_ROLE_CLAIMANT)
		return -EINVAL;
	engine = session->unit->engine;
	inputs = session->unit->station.drive.model->lines & FDEMU_INPUT_LINES;
	if ((lines->flags & ~FDEMU_LINES_READ) || lines->reserved || (lines->inputs & ~inputs) ||
	    lines->wait_ns > MAX_WAIT_NS)
		return -EINVAL;

	lines->time_ns = session->claimed_ns;
	spin_lock_irq(&engine->lock);
	held = engine->claim == session;
	if (held) {
		fdemu_trace_update(&engine->cable);
		fdemu_cable_drive_lines(&engine->cable, lines);
	}
	spin_unlock_irq(&engine->lock);
	if (!held)
		return -ESTALE;

	session->claimed_ns = lines->time_ns;
	fdemu_engine_pace(engine);
	return 0;
}

static void give_back(struct fdemu_engine *engine)
{
	fdemu_cable_release(&engine->cable, fdemu_engine_now(engine));
	put_pid(engine->claim_pid);
	engine->claim_pid = NULL;
	engine->claim = NULL;
}

void fdemu_lines_release(struct fdemu_session *session)
{
	struct fdemu_engine *engine = session->unit->engine;

	spin_lock_irq(&engine->lock);
	if (engine->claim == session)
		give_back(engine);
	spin_unlock_irq(&engine->lock);
	fdemu_engine_kick(engine);
}

static bool dying(struct pid *pid)
{
	struct task_struct *task;
	bool gone;

	rcu_read_lock();
	task = pid_task(pid, PIDTYPE_TGID);
	gone = !task || (READ_ONCE(task->signal->flags) & SIGNAL_GROUP_EXIT);
	rcu_read_unlock();
	return gone;
}

/*
 * A claimant with I/O of its own on the cable cannot die until that is done,
 * and so would never close the descriptor that holds the I/O back.
 */
void fdemu_lines_reap(struct fdemu_engine *engine)
{
	unsigned long flags;

	spin_lock_irqsave(&engine->lock, flags);
	if (engine->claim && dying(engine->claim_pid))
		give_back(engine);
	spin_unlock_irqrestore(&engine->lock, flags);
	fdemu_engine_kick(engine);
}
