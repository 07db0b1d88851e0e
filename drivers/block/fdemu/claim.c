// SPDX-License-Identifier: GPL-2.0
/* Lending a cable's lines to a program. */
#include <linux/sched/signal.h>

#include "fdemu.h"

#define MAX_WAIT_NS	(3600ULL * NSEC_PER_SEC)

int fdemu_claim_begin(struct fdemu_device *dev, struct fdemu_session *session, char *reason)
{
	struct fdemu_cable *cable = dev->cable;
	struct fdemu_command command = { };
	struct fdemu_job job = { .kind = FDEMU_JOB_CLAIM, .command = &command };
	int err;

	/*
	 * A claim can last for hours, so refuse rather than wait for one. This needs
	 * no lock: if two callers both get past here, the second waits for the first.
	 */
	if (READ_ONCE(cable->claim))
		return fdemu_refuse(reason, -EBUSY, "another program has taken over the cable");

	err = fdemu_cable_execute(dev, &job, 0, command.reason);
	strscpy(reason, command.reason, FDEMU_REASON_LEN);
	if (err)
		return err;

	spin_lock_irq(&cable->lock);
	cable->claim = session;
	cable->claim_pid = get_pid(task_tgid(current));
	spin_unlock_irq(&cable->lock);
	return 0;
}

int fdemu_claim_lines(struct fdemu_session *session, struct fdemu_lines *lines)
{
	struct fdemu_cable *cable;
	u64 inputs;
	bool held;

	if (session->role != FDEMU_ROLE_CLAIMANT)
		return -EINVAL;
	cable = session->dev->cable;
	inputs = fdemu_unit_model(&session->dev->unit)->lines & FDEMU_INPUT_LINES;
	if ((lines->flags & ~FDEMU_LINES_READ) || lines->reserved || (lines->inputs & ~inputs) ||
	    lines->wait_ns > MAX_WAIT_NS)
		return -EINVAL;

	lines->time_ns = session->claimed_ns;
	spin_lock_irq(&cable->lock);
	held = cable->claim == session;
	if (held) {
		fdemu_trace_update(&cable->controller);
		fdemu_controller_drive_lines(&cable->controller, lines);
	}
	spin_unlock_irq(&cable->lock);
	if (!held)
		return -ESTALE;

	session->claimed_ns = lines->time_ns;
	fdemu_cable_pace(cable);
	return 0;
}

static void give_back(struct fdemu_cable *cable)
{
	fdemu_controller_release(&cable->controller, fdemu_cable_now(cable));
	put_pid(cable->claim_pid);
	cable->claim_pid = NULL;
	cable->claim = NULL;
}

void fdemu_claim_end(struct fdemu_session *session)
{
	struct fdemu_cable *cable = session->dev->cable;

	spin_lock_irq(&cable->lock);
	if (cable->claim == session)
		give_back(cable);
	spin_unlock_irq(&cable->lock);
	fdemu_cable_kick(cable);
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
void fdemu_claim_reap(struct fdemu_cable *cable)
{
	unsigned long flags;

	spin_lock_irqsave(&cable->lock, flags);
	if (cable->claim && dying(cable->claim_pid))
		give_back(cable);
	spin_unlock_irqrestore(&cable->lock, flags);
	fdemu_cable_kick(cable);
}
