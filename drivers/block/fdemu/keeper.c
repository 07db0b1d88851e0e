// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's side of saving. The medium counts its writes in generations;
 * a keeper process copies it out and reports the generation that is safe.
 */
#include <linux/completion.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "fdemu.h"

/* A keeper that has let one wait run out is not given the full time again. */
#define LATE_TIMEOUT_MS	1000U

/* A process that dies of a signal can get no other, so its last close does not wait long. */
#define DYING_JIFFIES	HZ

#define NOT_SAVED	"the disk has not been saved: "

bool fdemu_keeper_dirty(const struct fdemu_device *dev)
{
	return dev->medium && fdemu_medium_generation(dev->medium) != dev->keeper.saved;
}

/* Whether there is data that somebody expects to find in a file. */
bool fdemu_keeper_needed(const struct fdemu_device *dev)
{
	return fdemu_keeper_dirty(dev) && !(dev->insert_flags & FDEMU_INSERT_SCRATCH);
}

/* An open drive holds the module anyway, so this need not follow every write. */
void fdemu_keeper_update_pin(struct fdemu_device *dev)
{
	bool pin = fdemu_keeper_needed(dev);

	lockdep_assert_held(&dev->cable->lock);

	if (pin && !dev->keeper.pinned)
		__module_get(THIS_MODULE);
	else if (!pin && dev->keeper.pinned)
		module_put(THIS_MODULE);
	dev->keeper.pinned = pin;
}

static bool has_news(const struct fdemu_device *dev)
{
	return dev->keeper.session && fdemu_medium_generation(dev->medium) != dev->keeper.reported;
}

/* POLLIN stays up until the next report, so one wake-up serves for all the writes. */
void fdemu_keeper_notify(struct fdemu_device *dev)
{
	if (dev->keeper.told || !has_news(dev))
		return;
	dev->keeper.told = true;
	wake_up_interruptible_poll(&dev->keeper.poll, EPOLLIN);
}

static void set_session(struct fdemu_keeper *keeper, struct fdemu_session *session)
{
	keeper->session = session;
	keeper->told = false;
	keeper->late = false;
	put_pid(keeper->pid);
	keeper->pid = session ? get_pid(task_tgid(current)) : NULL;
}

/* Whether @session kept a disk that has since left this drive, or one of its number. */
bool fdemu_keeper_outlived(const struct fdemu_device *dev, const struct fdemu_session *session)
{
	lockdep_assert_held(&dev->medium_lock);

	return fdemu_session_role(session) == FDEMU_ROLE_KEEPER &&
	       session->dev->number == dev->number && READ_ONCE(dev->keeper.session) != session;
}

/*
 * No two disks share a generation, so a report on one that has left its drive
 * is never taken for the next. Each has room for 2^40 writes.
 */
#define GENERATION_SHIFT	40

static atomic64_t fdemu_disks_inserted;

/* The disk has changed: @session keeps the new one, if there is one to keep. */
void fdemu_keeper_reset(struct fdemu_device *dev, struct fdemu_session *session)
{
	struct fdemu_keeper *keeper = &dev->keeper;

	keeper->first = 0;
	if (dev->medium) {
		keeper->first = (u64)atomic64_inc_return(&fdemu_disks_inserted) << GENERATION_SHIFT;
		fdemu_medium_set_generation(dev->medium, keeper->first);
	}
	keeper->saved = keeper->first;
	keeper->reported = keeper->first;
	set_session(keeper, session);
	keeper->error[0] = '\0';
	fdemu_keeper_update_pin(dev);
	wake_up_interruptible_poll(&keeper->poll, EPOLLHUP);
}

static void start_timeout(struct fdemu_keeper *keeper)
{
	unsigned int ms = READ_ONCE(fdemu_keeper_timeout_ms);

	if (keeper->late)
		ms = min(ms, LATE_TIMEOUT_MS);

	/* Writeback may be waiting, so this needs a queue that works without free memory. */
	kblockd_mod_delayed_work_on(WORK_CPU_UNBOUND, &keeper->timeout, msecs_to_jiffies(ms));
}

static void end_waits(struct list_head *waiters, int err)
{
	struct fdemu_waiter *waiter, *next;

	list_for_each_entry_safe(waiter, next, waiters, link)
		waiter->done(waiter, err);
}

static void explain(const struct fdemu_device *dev, char *reason)
{
	const struct fdemu_keeper *keeper = &dev->keeper;
	const char *why = keeper->error;

	if (!keeper->session)
		why = "its keeper is gone";
	else if (keeper->late)
		why = "its keeper does not answer";
	snprintf(reason, FDEMU_REASON_LEN, NOT_SAVED "%.*s",
		 (int)(FDEMU_REASON_LEN - sizeof(NOT_SAVED)), why);
}

static void note_failure(struct fdemu_device *dev)
{
	char reason[FDEMU_REASON_LEN];

	explain(dev, reason);
	fdemu_unit_set_last_error(&dev->unit, reason);
}

void fdemu_keeper_fail_waiters(struct fdemu_device *dev)
{
	LIST_HEAD(failed);

	spin_lock_irq(&dev->cable->lock);
	list_splice_init(&dev->keeper.waiters, &failed);
	if (!list_empty(&failed))
		note_failure(dev);
	spin_unlock_irq(&dev->cable->lock);
	end_waits(&failed, -EIO);
}

static void wait_timed_out(struct work_struct *work)
{
	struct fdemu_device *dev = container_of(to_delayed_work(work), struct fdemu_device,
						keeper.timeout);
	bool late;

	spin_lock_irq(&dev->cable->lock);
	/* If the work is pending again, the wait that it was set for has ended. */
	late = !list_empty(&dev->keeper.waiters) && !dev->keeper.held_up &&
	       !delayed_work_pending(&dev->keeper.timeout);
	dev->keeper.late |= late;
	spin_unlock_irq(&dev->cable->lock);

	if (late) {
		pr_warn_ratelimited("%s: the keeper does not answer\n", fdemu_name(dev));
		fdemu_keeper_fail_waiters(dev);
	}
}

/* The keeper cannot copy the disk during a batch, so its time starts again afterwards. */
void fdemu_keeper_hold_up(struct fdemu_device *dev, bool held_up)
{
	struct fdemu_keeper *keeper = &dev->keeper;

	spin_lock_irq(&dev->cable->lock);
	keeper->held_up = held_up;
	if (!held_up && !list_empty(&keeper->waiters) && !delayed_work_pending(&keeper->timeout))
		start_timeout(keeper);
	spin_unlock_irq(&dev->cable->lock);
}

void fdemu_keeper_init(struct fdemu_keeper *keeper)
{
	INIT_LIST_HEAD(&keeper->waiters);
	init_waitqueue_head(&keeper->poll);
	INIT_DELAYED_WORK(&keeper->timeout, wait_timed_out);
}

static int queue_waiter(struct fdemu_device *dev, struct fdemu_waiter *waiter)
{
	struct fdemu_keeper *keeper = &dev->keeper;

	/* A write that ended as its disk was taken out may not have been saved. */
	if (!dev->medium)
		return -ENOMEDIUM;
	if (!fdemu_keeper_needed(dev))
		return 0;
	if (!keeper->session) {
		note_failure(dev);
		return -EIO;
	}

	if (list_empty(&keeper->waiters))
		start_timeout(keeper);
	waiter->generation = fdemu_medium_generation(dev->medium);
	list_add_tail(&waiter->link, &keeper->waiters);
	wake_up_poll(&keeper->poll, EPOLLPRI);
	return -EINPROGRESS;
}

/* Call @waiter->done, now or later, once all writes so far are saved or cannot be. */
void fdemu_keeper_wait(struct fdemu_device *dev, struct fdemu_waiter *waiter)
{
	unsigned long flags;
	int err;

	spin_lock_irqsave(&dev->cable->lock, flags);
	err = queue_waiter(dev, waiter);
	spin_unlock_irqrestore(&dev->cable->lock, flags);
	if (err != -EINPROGRESS)
		waiter->done(waiter, err);
}

struct sync_waiter {
	struct fdemu_waiter waiter;
	struct completion over;
	int err;
};

static void sync_done(struct fdemu_waiter *waiter, int err)
{
	struct sync_waiter *sync = container_of(waiter, struct sync_waiter, waiter);

	sync->err = err;
	complete(&sync->over);
}

/* Returns false if it is too late: the waiter is about to be told. */
static bool withdraw(struct fdemu_device *dev, struct fdemu_waiter *waiter)
{
	struct fdemu_waiter *queued;
	bool found = false;

	spin_lock_irq(&dev->cable->lock);
	list_for_each_entry(queued, &dev->keeper.waiters, link)
		found |= queued == waiter;
	if (found)
		list_del(&waiter->link);
	spin_unlock_irq(&dev->cable->lock);
	return found;
}

/* Wait for a save. Returns -EIO with a reason, or -EINTR if the caller is killed. */
int fdemu_keeper_sync(struct fdemu_device *dev, char *reason)
{
	struct sync_waiter sync = { .waiter.done = sync_done };
	long limit = current->flags & PF_SIGNALED ? DYING_JIFFIES : MAX_SCHEDULE_TIMEOUT;

	init_completion(&sync.over);
	fdemu_keeper_wait(dev, &sync.waiter);
	if (wait_for_completion_killable_timeout(&sync.over, limit) <= 0) {
		if (withdraw(dev, &sync.waiter))
			return -EINTR;
		wait_for_completion(&sync.over);
	}
	if (sync.err != -EIO)
		return 0;

	spin_lock_irq(&dev->cable->lock);
	explain(dev, reason);
	spin_unlock_irq(&dev->cable->lock);
	return -EIO;
}

static int may_keep(struct fdemu_device *dev, struct fdemu_session *session, char *reason)
{
	if (!dev->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (dev->insert_flags & FDEMU_INSERT_SCRATCH)
		return fdemu_refuse(reason, -EINVAL, "the disk was inserted not to be saved");
	if (dev->keeper.session == session)
		return 0;
	if (dev->keeper.session)
		return fdemu_refuse(reason, -EBUSY, "the disk has a keeper");
	if (session->role)
		return fdemu_refuse(reason, -ENOMEDIUM, "the disk that was kept has been taken out");
	return 0;
}

int fdemu_keeper_attach(struct fdemu_device *dev, struct fdemu_session *session,
			struct fdemu_keep *keep)
{
	struct fdemu_keeper *keeper = &dev->keeper;
	char *path;
	int err;

	if (keep->flags)
		return -EINVAL;
	path = fdemu_source_path(&keep->source, keep->reason);
	if (IS_ERR(path))
		return PTR_ERR(path);

	mutex_lock(&dev->medium_lock);
	spin_lock_irq(&dev->cable->lock);
	err = may_keep(dev, session, keep->reason);
	if (!err) {
		/* A new keeper has yet to try what the old one failed at. */
		if (!keeper->session)
			keeper->reported = keeper->saved;
		set_session(keeper, session);
	}
	spin_unlock_irq(&dev->cable->lock);
	if (!err) {
		dev->source = keep->source;
		swap(dev->path, path);
	}
	mutex_unlock(&dev->medium_lock);

	kfree(path);
	return err;
}

void fdemu_keeper_detach(struct fdemu_session *session)
{
	struct fdemu_device *dev = session->dev;
	char reason[FDEMU_REASON_LEN] = "";
	LIST_HEAD(failed);

	spin_lock_irq(&dev->cable->lock);
	fdemu_suspend_meet_keeper(session, false);
	if (dev->keeper.session == session) {
		set_session(&dev->keeper, NULL);
		list_splice_init(&dev->keeper.waiters, &failed);
		if (fdemu_keeper_needed(dev)) {
			note_failure(dev);
			explain(dev, reason);
		}
	}
	spin_unlock_irq(&dev->cable->lock);
	if (*reason)
		pr_warn("%s: %s\n", fdemu_name(dev), reason);
	end_waits(&failed, -EIO);
}

/* All is saved, so undo what a save that failed or was late has left behind. */
static void make_good(struct fdemu_device *dev, bool rescue)
{
	if (str_has_prefix(fdemu_unit_last_error(&dev->unit), NOT_SAVED))
		fdemu_unit_set_last_error(&dev->unit, "");
	if (dev->autoclear_due && !dev->openers && !rescue)
		queue_work(fdemu_wq, &dev->eject_work);
}

static void record_success(struct fdemu_device *dev, u64 generation, struct list_head *over)
{
	struct fdemu_keeper *keeper = &dev->keeper;
	struct fdemu_waiter *waiter, *next;

	keeper->saved = max(keeper->saved, generation);
	keeper->error[0] = '\0';
	fdemu_keeper_update_pin(dev);

	list_for_each_entry_safe(waiter, next, &keeper->waiters, link)
		if (waiter->generation <= keeper->saved)
			list_move_tail(&waiter->link, over);

	/* Only progress buys more time, so that no wait is unbounded. */
	if (list_empty(&keeper->waiters))
		cancel_delayed_work(&keeper->timeout);
	else if (!list_empty(over))
		start_timeout(keeper);
}

static void record_failure(struct fdemu_device *dev, const char *message, struct list_head *over)
{
	struct fdemu_keeper *keeper = &dev->keeper;
	char *c;

	/* The message may quote a file's name, and goes to the log. */
	strscpy(keeper->error, *message ? message : "no reason given", sizeof(keeper->error));
	for (c = keeper->error; *c; c++)
		if ((u8)*c < ' ' || *c == 0x7f)
			*c = '?';

	list_splice_init(&keeper->waiters, over);
	if (!list_empty(over))
		note_failure(dev);
	cancel_delayed_work(&keeper->timeout);
}

static int record(struct fdemu_device *dev, struct fdemu_session *session,
		  const struct fdemu_saved *saved, struct list_head *over)
{
	struct fdemu_keeper *keeper = &dev->keeper;
	bool rescue = saved->flags & FDEMU_SAVED_RESCUE;

	if (!dev->medium)
		return -ENOMEDIUM;
	if (!rescue && keeper->session != session)
		return -EPERM;
	if (saved->generation > fdemu_medium_generation(dev->medium) || (rescue && saved->error))
		return -EINVAL;
	if (saved->generation < keeper->first && !saved->error)
		return -ESTALE;

	if (!rescue)
		keeper->late = false;
	keeper->told = false;
	keeper->reported = max(keeper->reported, saved->generation);
	if (saved->error)
		record_failure(dev, saved->message, over);
	else
		record_success(dev, saved->generation, over);
	if (!fdemu_keeper_needed(dev))
		make_good(dev, rescue);
	return 0;
}

int fdemu_keeper_saved(struct fdemu_device *dev, struct fdemu_session *session,
		       const struct fdemu_saved *saved)
{
	LIST_HEAD(over);
	int err;

	if ((saved->flags & ~FDEMU_SAVED_RESCUE) || saved->reserved || saved->error > MAX_ERRNO ||
	    !fdemu_is_string(saved->message))
		return -EINVAL;

	mutex_lock(&dev->medium_lock);
	spin_lock_irq(&dev->cable->lock);
	err = record(dev, session, saved, &over);
	spin_unlock_irq(&dev->cable->lock);
	if (!err && saved->error)
		pr_warn_ratelimited("%s: cannot save: %s\n", fdemu_name(dev), dev->keeper.error);
	else if (!err && !saved->flags)
		memcpy(dev->source.note, saved->note, FDEMU_NOTE_LEN);
	mutex_unlock(&dev->medium_lock);

	end_waits(&over, saved->error ? -EIO : 0);
	return err;
}

int fdemu_keeper_state(struct fdemu_device *dev, struct fdemu_session *session,
		       struct fdemu_state *state)
{
	mutex_lock(&dev->medium_lock);
	if (fdemu_keeper_outlived(dev, session)) {
		mutex_unlock(&dev->medium_lock);
		return -ENOMEDIUM;
	}
	memcpy(state->note, dev->source.note, FDEMU_NOTE_LEN);

	spin_lock_irq(&dev->cable->lock);
	state->flags = (dev->medium ? FDEMU_STATE_PRESENT : 0) |
		       (fdemu_unit_busy(&dev->unit) ? FDEMU_STATE_BUSY : 0) |
		       (dev->keeper.session ? FDEMU_STATE_KEPT : 0);
	state->generation = dev->medium ? fdemu_medium_generation(dev->medium) : 0;
	state->saved = dev->keeper.saved;
	state->openers = dev->openers;
	state->insert_flags = dev->insert_flags;
	spin_unlock_irq(&dev->cable->lock);
	mutex_unlock(&dev->medium_lock);
	return 0;
}

__poll_t fdemu_keeper_poll(struct fdemu_session *session, struct file *file, poll_table *table)
{
	struct fdemu_device *dev = session->dev;
	struct fdemu_keeper *keeper = &dev->keeper;
	__poll_t events = 0;

	poll_wait(file, &keeper->poll, table);

	spin_lock_irq(&dev->cable->lock);
	fdemu_suspend_meet_keeper(session, keeper->session == session);
	if (keeper->session != session)
		events = EPOLLHUP;
	else if (!list_empty(&keeper->waiters))
		events = EPOLLPRI;
	if (keeper->session == session && has_news(dev))
		events |= EPOLLIN;
	spin_unlock_irq(&dev->cable->lock);
	return events;
}
