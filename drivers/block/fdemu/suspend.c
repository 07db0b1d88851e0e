// SPDX-License-Identifier: GPL-2.0
/*
 * System sleep. A process that waits for block I/O cannot be frozen, and the
 * freezer gives up after 20 s. So from before it starts until the system is
 * awake again, nothing may keep a request waiting:
 *
 *  - every cable runs at instant speed;
 *  - a claim ends as soon as a job waits for it (claim.c);
 *  - keepers are frozen after all other processes, since any of those may be in
 *    an fsync that only a keeper can end. Meanwhile they make only the saves that
 *    somebody waits for: the host's file system is frozen next, and would leave
 *    any other save stuck half way.
 */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/suspend.h>

#include "fdemu.h"

/* For keepers that are in the middle of a save, or stopped. */
#define KEEPER_PATIENCE		(5 * HZ)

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

static void wake_keeper(struct fdemu_device *dev)
{
	wake_up_all(&dev->keeper.poll);
}

static void spare_keepers(bool spare)
{
	WRITE_ONCE(sparing, spare);
	fdemu_device_visit_all(wake_keeper);
}

static bool keeper_spared(struct fdemu_device *dev)
{
	bool spared;

	spin_lock_irq(&dev->cable->lock);
	spared = !dev->keeper.session || dev->keeper.session->spared;
	spin_unlock_irq(&dev->cable->lock);
	return spared;
}

static unsigned long patience_ends;

static void await_keeper(struct fdemu_device *dev)
{
	long left = patience_ends - jiffies;

	wait_event_timeout(keeper_heard, keeper_spared(dev), max(left, 0L));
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

static void update_speed(struct fdemu_device *dev)
{
	fdemu_cable_update_speed(dev->cable);
}

static void set_suspending(bool suspending)
{
	WRITE_ONCE(fdemu_suspending, suspending);
	fdemu_device_visit_all(update_speed);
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
	spare_keepers(true);
	patience_ends = jiffies + KEEPER_PATIENCE;
	fdemu_device_visit_all(await_keeper);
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
