// SPDX-License-Identifier: GPL-2.0
/* Running a cable's controller against the kernel's clock, with one hrtimer. */
#include <linux/completion.h>
#include <linux/idr.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "fdemu.h"

/* After this long with interrupts off, what is still due is left to a worker. */
#define MAX_HOLD_NS	(100 * NSEC_PER_USEC)

/* In a softirq, so that requests are completed with interrupts on. */
#define TIMER_MODE	HRTIMER_MODE_ABS_SOFT

static DEFINE_IDA(fdemu_cable_ids);

static void rebase(struct fdemu_cable *cable, s64 now)
{
	cable->base_ns = now;
	cable->base_real = ktime_get();
}

/*
 * At instant speed a day of requests is centuries of drive time, which 64 bits
 * of nanoseconds would not hold for long.
 */
static s64 rewind_clock(struct fdemu_cable *cable, s64 now)
{
	s64 reached = min(now, fdemu_controller_catch_up(&cable->controller, now));
	s64 ns = div_u64(reached, NSEC_PER_SEC) * NSEC_PER_SEC;

	fdemu_controller_rewind(&cable->controller, ns);
	rebase(cable, min(now - ns, FDEMU_CLOCK_LIMIT));
	return cable->base_ns;
}

s64 fdemu_cable_now(struct fdemu_cable *cable)
{
	s64 now = fdemu_controller_time(&cable->controller);

	lockdep_assert_held(&cable->lock);

	if (cable->speed != FDEMU_SPEED_INSTANT) {
		u64 real_ns = ktime_get() - cable->base_real;

		real_ns = min(real_ns, div_u64(FDEMU_CLOCK_LIMIT, cable->speed));
		now = cable->base_ns + real_ns * cable->speed;
	}
	return unlikely(now >= FDEMU_CLOCK_LIMIT) ? rewind_clock(cable, now) : now;
}

/* Let idle time pass. Returns what an onlooker sees: now, unless the model is behind that. */
s64 fdemu_cable_catch_up(struct fdemu_cable *cable)
{
	s64 now = fdemu_cable_now(cable);

	return min(now, fdemu_controller_catch_up(&cable->controller, now));
}

/* When the kernel's clock reaches the controller's. */
static ktime_t due(const struct fdemu_cable *cable)
{
	s64 ns = max(fdemu_controller_time(&cable->controller) - cable->base_ns, 0LL);

	return cable->base_real + DIV_ROUND_UP_ULL(ns, cable->speed);
}

/* The same, or 0 if it has. */
ktime_t fdemu_cable_due(struct fdemu_cable *cable)
{
	return fdemu_cable_now(cable) < fdemu_controller_time(&cable->controller) ? due(cable) : 0;
}

/* Make it so at once. */
void fdemu_cable_skip_wait(struct fdemu_cable *cable)
{
	if (fdemu_cable_due(cable))
		rebase(cable, fdemu_controller_time(&cable->controller));
}

static void set_timer(struct fdemu_cable *cable)
{
	ktime_t expires = due(cable);

	if (!hrtimer_is_queued(&cable->timer) || hrtimer_get_expires(&cable->timer) != expires)
		hrtimer_start(&cable->timer, expires, TIMER_MODE);
}

/* The controller has done with a job. Returns false if its owner has resumed it. */
static bool is_over(struct fdemu_io *io)
{
	struct fdemu_device *dev = io->dev;

	if (unlikely(io->job.error) && fdemu_unit_take_pulled(&dev->unit)) {
		dev->pulled = true;
		queue_work(fdemu_wq, &dev->eject_work);
	}
	if (io->resume && io->resume(io))
		return false;
	if (io->job.kind != FDEMU_JOB_READ)
		fdemu_keeper_notify(dev);
	return true;
}

/* Most requests take one slice, so the clock is first read after that, unless it is traced. */
static bool held_too_long(ktime_t *since)
{
	ktime_t now = ktime_get();

	if (!*since)
		*since = now;
	return now - *since > MAX_HOLD_NS;
}

/* Do what is due. Returns the jobs that are over, for fdemu_cable_complete(). */
struct fdemu_io *fdemu_cable_advance(struct fdemu_cable *cable, s64 now)
{
	s64 until = cable->speed == FDEMU_SPEED_INSTANT ? FDEMU_NEVER : now;
	struct fdemu_controller *ctl = &cable->controller;
	struct fdemu_io *over = NULL, **tail = &over;
	ktime_t since = 0;
	bool more;

	lockdep_assert_held(&cable->lock);

	if (unlikely(fdemu_trace_update(ctl)))
		since = ktime_get();
	do {
		struct fdemu_job *job = fdemu_controller_run_slice(ctl, until);

		if (job && is_over(container_of(job, struct fdemu_io, job))) {
			*tail = container_of(job, struct fdemu_io, job);
			tail = &(*tail)->next;
		}
		more = fdemu_controller_has_work(ctl, until);
	} while (more && !held_too_long(&since));
	*tail = NULL;

	/* Writeback may be waiting, so this needs a queue that works without free memory. */
	if (more)
		kblockd_schedule_work(&cable->work);
	else if (fdemu_controller_serving(ctl))
		set_timer(cable);
	return over;
}

void fdemu_cable_complete(struct fdemu_io *over)
{
	while (over) {
		struct fdemu_io *io = over;

		over = io->next;
		io->done(io);
	}
}

static void run(struct fdemu_cable *cable, bool woken)
{
	struct fdemu_unit *unit;
	struct fdemu_io *over;
	unsigned long flags;

	spin_lock_irqsave(&cable->lock, flags);
	unit = fdemu_controller_serving(&cable->controller);
	if (woken && unit)
		fdemu_device_of(unit)->wakeups++;
	over = fdemu_cable_advance(cable, fdemu_cable_now(cable));
	spin_unlock_irqrestore(&cable->lock, flags);
	fdemu_cable_complete(over);
}

/* To be called after anything that may have ended a job or let one start. */
void fdemu_cable_kick(struct fdemu_cable *cable)
{
	run(cable, false);
}

static enum hrtimer_restart timer_expired(struct hrtimer *timer)
{
	run(container_of(timer, struct fdemu_cable, timer), true);
	return HRTIMER_NORESTART;
}

static void go_on(struct work_struct *work)
{
	run(container_of(work, struct fdemu_cable, work), false);
}

void fdemu_cable_update_speed(struct fdemu_cable *cable)
{
	spin_lock_irq(&cable->lock);
	rebase(cable, fdemu_cable_catch_up(cable));
	cable->speed = READ_ONCE(fdemu_suspending) ? FDEMU_SPEED_INSTANT :
						     READ_ONCE(cable->chosen_speed);
	spin_unlock_irq(&cable->lock);
	fdemu_cable_kick(cable);
}

void fdemu_cable_set_speed(struct fdemu_cable *cable, u32 speed)
{
	WRITE_ONCE(cable->chosen_speed, speed);
	fdemu_cable_update_speed(cable);
}

struct sync_io {
	struct fdemu_io io;
	struct completion over;
};

static void sync_done(struct fdemu_io *io)
{
	complete(&container_of(io, struct sync_io, io)->over);
}

static int may_execute(const struct fdemu_device *dev, char *reason)
{
	switch (dev->access) {
	case FDEMU_ACCESS_REMOVED:
		return -ENODEV;
	case FDEMU_ACCESS_EJECTING:
	case FDEMU_ACCESS_STALE:
		return fdemu_refuse(reason, -ENOMEDIUM, "the disk was taken out");
	default:
		return 0;
	}
}

/* Run a job in its turn and wait for it. A fatal signal ends the wait for the turn. */
int fdemu_cable_execute(struct fdemu_device *dev, const struct fdemu_job *job, unsigned int how,
			char *reason)
{
	struct sync_io sync = { .io = { .job = *job, .dev = dev, .done = sync_done } };
	struct fdemu_cable *cable = dev->cable;
	bool cancelled;
	int err;

	if (!(how & FDEMU_EXECUTE_INSIST) && fatal_signal_pending(current))
		return -EINTR;
	init_completion(&sync.over);

	spin_lock_irq(&cable->lock);
	err = may_execute(dev, reason);
	if (!err)
		fdemu_unit_submit(&dev->unit, &sync.io.job, fdemu_cable_now(cable));
	spin_unlock_irq(&cable->lock);
	if (err)
		return err;

	fdemu_cable_kick(cable);
	if (wait_for_completion_killable(&sync.over)) {
		spin_lock_irq(&cable->lock);
		cancelled = !(how & FDEMU_EXECUTE_INSIST) && fdemu_job_cancel(&sync.io.job);
		spin_unlock_irq(&cable->lock);
		if (cancelled)
			return -EINTR;
		wait_for_completion(&sync.over);
	}
	return sync.io.job.error;
}

struct fdemu_cable *fdemu_cable_create(void)
{
	struct fdemu_cable *cable = kzalloc(sizeof(*cable), GFP_KERNEL);

	if (!cable)
		return NULL;
	cable->id = ida_alloc(&fdemu_cable_ids, GFP_KERNEL);
	if (cable->id < 0) {
		kfree(cable);
		return NULL;
	}

	spin_lock_init(&cable->lock);
	kref_init(&cable->ref);
	hrtimer_setup(&cable->timer, timer_expired, CLOCK_MONOTONIC, TIMER_MODE);
	INIT_WORK(&cable->work, go_on);
	fdemu_claim_init(&cable->claim);
	cable->chosen_speed = FDEMU_SPEED_REAL;
	cable->speed = FDEMU_SPEED_REAL;
	rebase(cable, 0);
	return cable;
}

static void free_cable(struct kref *ref)
{
	struct fdemu_cable *cable = container_of(ref, struct fdemu_cable, ref);

	cancel_delayed_work_sync(&cable->claim.watch);
	hrtimer_cancel(&cable->timer);
	cancel_work_sync(&cable->work);
	ida_free(&fdemu_cable_ids, cable->id);
	kfree(cable);
}

void fdemu_cable_put(struct fdemu_cable *cable)
{
	kref_put(&cable->ref, free_cable);
}
