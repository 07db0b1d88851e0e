// SPDX-License-Identifier: GPL-2.0
/*
 * System sleep. A process that waits for block I/O cannot be frozen, and the
 * freezer gives up after 20 s. So from before it starts until the system is
 * awake again, nothing may keep a request waiting:
 *
 *  - every cable runs at instant speed, and work in progress is given a moment to
 *    end, since a FUSE server may be frozen before the program that waits for it;
 *  - a claim ends as soon as a job waits for it (claim.c);
 *  - keepers are frozen after all other processes, since any of those may be in
 *    an fsync that only a keeper can end. Meanwhile they make only the saves that
 *    somebody waits for: the host's file system is frozen next, and would leave
 *    any other save stuck half way.
 */
#include <linux/delay.h>
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/suspend.h>

#include "fdemu.h"

/* For a program that never stops its I/O, and again for keepers that are saving or stopped. */
#define PATIENCE	(3 * HZ)

/* A drive that has had no job for so long is taken to have no more coming. */
#define QUIET_MS	200

bool fdemu_suspending;

static bool sparing;
static atomic_t nr_spared;
static DECLARE_WAIT_QUEUE_HEAD(keeper_heard);
static DECLARE_COMPLETION(helper_ready);
static struct task_struct *helper;

/*
 * Only a task may change its own flags, so this is called from a keeper's poll(),
 * and from its close(). @keeps is whether it still has a disk.
 */
void fdemu_suspend_meet_keeper(struct fdemu_session *session, bool keeps)
{
	bool spare = keeps && READ_ONCE(sparing);

	lockdep_assert_held(&session->dev->cable->lock);

	if (spare && !session->spared) {
		current->flags |= PF_NOFREEZE;
		session->spared = current;
		atomic_inc(&nr_spared);
	} else if (!spare && session->spared == current) {
		current->flags &= ~PF_NOFREEZE;
		/* The freezer may have passed it by: have it stop on its way to userspace. */
		if (freezing(current))
			set_thread_flag(TIF_SIGPENDING);
		session->spared = NULL;
		atomic_dec(&nr_spared);
	} else if (!keeps && session->spared) {
		session->spared = NULL;
		atomic_dec(&nr_spared);
	} else {
		return;
	}
	wake_up_all(&keeper_heard);
}

static bool save_is_awaited(struct fdemu_device *dev)
{
	bool awaited;

	spin_lock_irq(&dev->cable->lock);
	awaited = !list_empty(&dev->keeper.waiters);
	spin_unlock_irq(&dev->cable->lock);
	return awaited;
}

/* @session is about to copy its disk out, which is how a save begins. */
int fdemu_suspend_delay_save(struct fdemu_session *session)
{
	struct fdemu_device *dev;

	if (READ_ONCE(session->spared) != current)
		return 0;
	dev = session->dev;
	if (wait_event_killable(dev->keeper.poll, !READ_ONCE(sparing) || save_is_awaited(dev)))
		return -EINTR;

	spin_lock_irq(&dev->cable->lock);
	fdemu_suspend_meet_keeper(session, dev->keeper.session == session);
	spin_unlock_irq(&dev->cable->lock);
	try_to_freeze();
	return 0;
}

static void spare_keepers(bool spare)
{
	struct fdemu_device *dev = NULL;

	WRITE_ONCE(sparing, spare);
	while ((dev = fdemu_device_next(dev)))
		wake_up_all(&dev->keeper.poll);
}

static bool keeper_spared(struct fdemu_device *dev)
{
	bool spared;

	spin_lock_irq(&dev->cable->lock);
	spared = !dev->keeper.session || dev->keeper.session->spared;
	spin_unlock_irq(&dev->cable->lock);
	return spared;
}

static void wait_for_keepers(void)
{
	struct fdemu_device *dev = NULL;
	long left = PATIENCE;

	while ((dev = fdemu_device_next(dev)))
		left = wait_event_timeout(keeper_heard, keeper_spared(dev), left);
}

static u64 open_drives_busy_ns(void)
{
	struct fdemu_device *dev = NULL;
	u64 ns = 0;

	while ((dev = fdemu_device_next(dev))) {
		spin_lock_irq(&dev->cable->lock);
		if (dev->openers)
			ns += fdemu_unit_stat(&dev->unit, FDEMU_STAT_BUSY_NS);
		spin_unlock_irq(&dev->cable->lock);
	}
	return ns;
}

static void wait_for_quiet(void)
{
	unsigned long deadline = jiffies + PATIENCE;
	u64 before = 0, ns;

	while ((ns = open_drives_busy_ns()) != before && time_before(jiffies, deadline)) {
		before = ns;
		msleep(QUIET_MS);
	}
}

/* Kernel threads are frozen once all processes are, so this one knows when that is. */
static int freeze_keepers_last(void *unused)
{
	set_freezable();
	complete(&helper_ready);

	wait_event_idle(keeper_heard, freezing(current) || kthread_should_stop());
	spare_keepers(false);
	wait_event_idle(keeper_heard, !atomic_read(&nr_spared) || kthread_should_stop());

	while (!kthread_should_stop())
		wait_event_freezable(keeper_heard, kthread_should_stop());
	return 0;
}

static void set_suspending(bool suspending)
{
	struct fdemu_device *dev = NULL;

	WRITE_ONCE(fdemu_suspending, suspending);
	while ((dev = fdemu_device_next(dev)))
		fdemu_cable_update_speed(dev->cable);
}

static int prepare_for_sleep(void)
{
	struct task_struct *task = kthread_create(freeze_keepers_last, NULL, "fdemu-suspend");

	if (IS_ERR(task))
		return PTR_ERR(task);
	helper = task;
	wake_up_process(helper);
	wait_for_completion(&helper_ready);

	set_suspending(true);
	wait_for_quiet();
	spare_keepers(true);
	wait_for_keepers();
	return 0;
}

static void recover_from_sleep(void)
{
	if (!helper)
		return;
	kthread_stop(helper);
	helper = NULL;
	set_suspending(false);
}

static int on_pm_event(struct notifier_block *block, unsigned long event, void *unused)
{
	switch (event) {
	case PM_SUSPEND_PREPARE:
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		return notifier_from_errno(prepare_for_sleep());
	default:
		recover_from_sleep();
		return NOTIFY_OK;
	}
}

static struct notifier_block pm_notifier = { .notifier_call = on_pm_event };

int __init fdemu_suspend_init(void)
{
	return register_pm_notifier(&pm_notifier);
}

void fdemu_suspend_exit(void)
{
	unregister_pm_notifier(&pm_notifier);
	recover_from_sleep();
}
