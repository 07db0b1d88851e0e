// SPDX-License-Identifier: GPL-2.0
/*
 * Lending a cable's lines to a program. The cable's I/O waits meanwhile, but
 * that must hold up nobody except those who asked for it.
 */
#include <linux/pagemap.h>
#include <linux/sched/signal.h>

#include "fdemu.h"

#define MAX_WAIT_NS	(3600ULL * NSEC_PER_SEC)

/* How often a claimed cable's queues are looked at. */
#define WATCH_JIFFIES	HZ

static void watch_later(struct fdemu_claim *claim)
{
	/* Writeback may be waiting, so this needs a queue that works without free memory. */
	kblockd_mod_delayed_work_on(WORK_CPU_UNBOUND, &claim->watch, WATCH_JIFFIES);
}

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
	if (READ_ONCE(cable->claim.session))
		return fdemu_refuse(reason, -EBUSY, "another program has taken over the cable");

	err = fdemu_cable_execute(dev, &job, 0, command.reason);
	strscpy(reason, command.reason, FDEMU_REASON_LEN);
	if (err)
		return err;

	spin_lock_irq(&cable->lock);
	cable->claim.session = session;
	cable->claim.pid = get_pid(task_tgid(current));
	cable->claim.pressed = false;
	watch_later(&cable->claim);
	spin_unlock_irq(&cable->lock);
	return 0;
}

/*
 * Sleep until the time to which the claimant has moved its cable. If a signal
 * comes first, the clock jumps there, or later I/O would wait for the rest.
 */
static void pace(struct fdemu_cable *cable, struct fdemu_session *session)
{
	ktime_t expires = fdemu_cable_due(cable);
	DEFINE_WAIT(wait);

	if (!expires)
		return;

	prepare_to_wait(&cable->claim.ended, &wait, TASK_INTERRUPTIBLE);
	spin_unlock_irq(&cable->lock);
	schedule_hrtimeout(&expires, HRTIMER_MODE_ABS);
	finish_wait(&cable->claim.ended, &wait);
	spin_lock_irq(&cable->lock);

	if (cable->claim.session == session)
		fdemu_cable_skip_wait(cable);
}

int fdemu_claim_lines(struct fdemu_session *session, struct fdemu_lines *lines)
{
	struct fdemu_cable *cable;
	u64 inputs;
	int err;

	if (session->role != FDEMU_ROLE_CLAIMANT)
		return -EINVAL;
	cable = session->dev->cable;
	inputs = fdemu_unit_model(&session->dev->unit)->lines & FDEMU_INPUT_LINES;
	if ((lines->flags & ~FDEMU_LINES_READ) || lines->reserved || (lines->inputs & ~inputs) ||
	    lines->wait_ns > MAX_WAIT_NS)
		return -EINVAL;

	lines->time_ns = session->claimed_ns;
	spin_lock_irq(&cable->lock);
	if (cable->claim.session == session) {
		fdemu_trace_update(&cable->controller);
		fdemu_controller_drive_lines(&cable->controller, lines);
		session->claimed_ns = lines->time_ns;
		pace(cable, session);
	}
	err = cable->claim.session == session ? 0 : -ESTALE;
	spin_unlock_irq(&cable->lock);
	return err;
}

static void give_back(struct fdemu_cable *cable)
{
	fdemu_cable_skip_wait(cable);
	fdemu_controller_release(&cable->controller, fdemu_cable_now(cable));
	put_pid(cable->claim.pid);
	cable->claim.pid = NULL;
	cable->claim.session = NULL;
	cancel_delayed_work(&cable->claim.watch);
	wake_up_interruptible(&cable->claim.ended);
}

void fdemu_claim_end(struct fdemu_session *session)
{
	struct fdemu_cable *cable = session->dev->cable;

	spin_lock_irq(&cable->lock);
	if (cable->claim.session == session)
		give_back(cable);
	spin_unlock_irq(&cable->lock);
	fdemu_cable_kick(cable);
}

/*
 * A claimant with I/O of its own on the cable cannot die until that is done,
 * and so would never close the descriptor that holds the I/O back.
 */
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
 * sync(2) waits for writeback, for a dirty page that a read has locked, for a
 * file system's locks, and for a keeper that a batch stops.
 */
static bool holds_up_others(struct fdemu_device *dev)
{
	struct block_device *bdev = dev->disk->part0;

	return mapping_tagged(fdemu_bdev_mapping(bdev), PAGECACHE_TAG_WRITEBACK) ||
	       mapping_tagged(fdemu_bdev_mapping(bdev), PAGECACHE_TAG_DIRTY) ||
	       READ_ONCE(bdev->bd_holder) || dev->keeper.held_up;
}

/* The last close waits for reads that nobody wants any more, and sync(2) for the close. */
static bool closing(struct fdemu_device *dev)
{
	return dev->openers && !disk_openers(dev->disk);
}

/* A claim that holds others up has until the next look to end by itself. */
static bool must_end(struct fdemu_cable *cable)
{
	bool waited_for = false, pressed = false, was_pressed = cable->claim.pressed;
	struct fdemu_unit *unit;
	u32 i;

	for (i = 0; (unit = fdemu_controller_unit(&cable->controller, i)); i++) {
		struct fdemu_device *dev = fdemu_device_of(unit);

		if (!fdemu_unit_busy(unit))
			continue;
		waited_for = true;
		if (holds_up_others(dev))
			pressed = true;
		else if (closing(dev))
			fdemu_unit_abort(unit, fdemu_cable_now(cable), -ECANCELED,
					 "the device was closed while a read waited for a claim");
	}

	cable->claim.pressed = pressed;
	return (pressed && was_pressed) ||
	       (waited_for && (READ_ONCE(fdemu_suspending) || dying(cable->claim.pid)));
}

static void watch(struct work_struct *work)
{
	struct fdemu_cable *cable = container_of(work, struct fdemu_cable, claim.watch.work);

	spin_lock_irq(&cable->lock);
	if (cable->claim.session && must_end(cable))
		give_back(cable);
	if (cable->claim.session)
		watch_later(&cable->claim);
	spin_unlock_irq(&cable->lock);
	fdemu_cable_kick(cable);
}

void fdemu_claim_init(struct fdemu_claim *claim)
{
	init_waitqueue_head(&claim->ended);
	INIT_DELAYED_WORK(&claim->watch, watch);
}
