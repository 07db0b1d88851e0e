// SPDX-License-Identifier: GPL-2.0
/* Running a cable's model against the kernel's clock, with one hrtimer. */
#include <linux/completion.h>
#include <linux/idr.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "fdemu.h"

static DEFINE_IDA(fdemu_cable_ids);

static void rebase(struct fdemu_engine *engine, s64 now)
{
	engine->base_ns = now;
	engine->base_real = ktime_get();
}

/*
 * At instant speed a day of requests is centuries of drive time, which 64 bits
 * of nanoseconds would not hold for long.
 */
static s64 rewind_clock(struct fdemu_engine *engine, s64 now)
{
	s64 reached = min(now, fdemu_cable_catch_up(&engine->cable, now));
	s64 ns = div_u64(reached, NSEC_PER_SEC) * NSEC_PER_SEC;

	fdemu_cable_rewind(&engine->cable, ns);
	rebase(engine, min(now - ns, FDEMU_CLOCK_LIMIT));
	return engine->base_ns;
}

s64 fdemu_engine_now(struct fdemu_engine *engine)
{
	s64 now = engine->cable.time;

	lockdep_assert_held(&engine->lock);

	if (engine->speed != FDEMU_SPEED_INSTANT) {
		u64 real_ns = ktime_get() - engine->base_real;

		real_ns = min(real_ns, div_u64(FDEMU_CLOCK_LIMIT, engine->speed));
		now = engine->base_ns + real_ns * engine->speed;
	}
	return unlikely(now >= FDEMU_CLOCK_LIMIT) ? rewind_clock(engine, now) : now;
}

/* The model time that an onlooker sees: now, unless the model has not got there. */
s64 fdemu_engine_view(struct fdemu_engine *engine)
{
	s64 now = fdemu_engine_now(engine);

	return min(now, fdemu_cable_catch_up(&engine->cable, now));
}

/* When the kernel's clock reaches the cable's. */
static ktime_t due(const struct fdemu_engine *engine)
{
	s64 ns = max(engine->cable.time - engine->base_ns, 0LL);

	return engine->base_real + DIV_ROUND_UP_ULL(ns, engine->speed);
}

static void set_timer(struct fdemu_engine *engine)
{
	ktime_t expires = due(engine);

	if (!hrtimer_is_queued(&engine->timer) || hrtimer_get_expires(&engine->timer) != expires)
		hrtimer_start(&engine->timer, expires, HRTIMER_MODE_ABS);
}

/* Do what is due. Returns the jobs that are over, for fdemu_engine_complete(). */
struct fdemu_job *fdemu_engine_advance(struct fdemu_engine *engine, s64 now)
{
	s64 until = engine->speed == FDEMU_SPEED_INSTANT ? FDEMU_NEVER : now;
	struct fdemu_job *over = NULL, **tail = &over, *job;

	lockdep_assert_held(&engine->lock);

	fdemu_trace_update(&engine->cable);
	while ((job = fdemu_cable_run(&engine->cable, until))) {
		struct fdemu_io *io = container_of(job, struct fdemu_io, job);
		struct fdemu_unit *unit = fdemu_unit_of(job->station);

		if (unlikely(job->station->drive.pulled))
			queue_work(fdemu_wq, &unit->eject_work);
		if (io->resume && io->resume(io))
			continue;
		fdemu_keeper_notify(unit);
		*tail = job;
		tail = &job->next;
	}
	*tail = NULL;

	if (engine->cable.job)
		set_timer(engine);
	return over;
}

void fdemu_engine_complete(struct fdemu_job *jobs)
{
	while (jobs) {
		struct fdemu_io *io = container_of(jobs, struct fdemu_io, job);

		jobs = jobs->next;
		io->done(io);
	}
}

static void run(struct fdemu_engine *engine, bool woken)
{
	struct fdemu_job *over;
	unsigned long flags;

	spin_lock_irqsave(&engine->lock, flags);
	if (woken && engine->cable.job)
		fdemu_unit_of(engine->cable.job->station)->wakeups++;
	over = fdemu_engine_advance(engine, fdemu_engine_now(engine));
	spin_unlock_irqrestore(&engine->lock, flags);
	fdemu_engine_complete(over);
}

/* To be called after anything that may have ended a job or let one start. */
void fdemu_engine_kick(struct fdemu_engine *engine)
{
	run(engine, false);
}

static enum hrtimer_restart timer_expired(struct hrtimer *timer)
{
	run(container_of(timer, struct fdemu_engine, timer), true);
	return HRTIMER_NORESTART;
}

void fdemu_engine_set_speed(struct fdemu_engine *engine, u32 speed)
{
	spin_lock_irq(&engine->lock);
	rebase(engine, fdemu_engine_view(engine));
	engine->speed = speed;
	spin_unlock_irq(&engine->lock);
	fdemu_engine_kick(engine);
}

/*
 * Sleep until the time to which a claimant has moved its cable. If a signal
 * comes first, the clock jumps there, or later I/O would wait for the rest.
 */
void fdemu_engine_pace(struct fdemu_engine *engine)
{
	ktime_t expires = 0;

	spin_lock_irq(&engine->lock);
	if (fdemu_engine_now(engine) < engine->cable.time)
		expires = due(engine);
	spin_unlock_irq(&engine->lock);
	if (!expires)
		return;

	set_current_state(TASK_INTERRUPTIBLE);
	schedule_hrtimeout(&expires, HRTIMER_MODE_ABS);

	spin_lock_irq(&engine->lock);
	if (fdemu_engine_now(engine) < engine->cable.time)
		rebase(engine, engine->cable.time);
	spin_unlock_irq(&engine->lock);
}

struct sync_io {
	struct fdemu_io io;
	struct completion over;
};

static void sync_done(struct fdemu_io *io)
{
	complete(&container_of(io, struct sync_io, io)->over);
}

static int may_execute(const struct fdemu_unit *unit, char *reason)
{
	switch (unit->access) {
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
int fdemu_engine_execute(struct fdemu_unit *unit, const struct fdemu_job *job, unsigned int how,
			 char *reason)
{
	struct sync_io sync = { .io = { .job = *job, .done = sync_done } };
	struct fdemu_engine *engine = unit->engine;
	bool cancelled;
	int err;

	if (!(how & FDEMU_EXECUTE_INSIST) && fatal_signal_pending(current))
		return -EINTR;
	init_completion(&sync.over);

	spin_lock_irq(&engine->lock);
	err = may_execute(unit, reason);
	if (!err)
		fdemu_cable_submit(&unit->station, &sync.io.job, fdemu_engine_now(engine));
	spin_unlock_irq(&engine->lock);
	if (err)
		return err;

	fdemu_engine_kick(engine);
	if (wait_for_completion_killable(&sync.over)) {
		spin_lock_irq(&engine->lock);
		cancelled = !(how & FDEMU_EXECUTE_INSIST) && fdemu_cable_cancel(&sync.io.job);
		spin_unlock_irq(&engine->lock);
		if (cancelled)
			return -EINTR;
		wait_for_completion(&sync.over);
	}
	return sync.io.job.error;
}

struct fdemu_engine *fdemu_engine_create(void)
{
	struct fdemu_engine *engine = kzalloc(sizeof(*engine), GFP_KERNEL);

	if (!engine)
		return NULL;
	engine->id = ida_alloc(&fdemu_cable_ids, GFP_KERNEL);
	if (engine->id < 0) {
		kfree(engine);
		return NULL;
	}

	spin_lock_init(&engine->lock);
	kref_init(&engine->ref);
	hrtimer_setup(&engine->timer, timer_expired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	engine->speed = FDEMU_SPEED_REAL;
	rebase(engine, 0);
	return engine;
}

static void free_engine(struct kref *ref)
{
	struct fdemu_engine *engine = container_of(ref, struct fdemu_engine, ref);

	hrtimer_cancel(&engine->timer);
	ida_free(&fdemu_cable_ids, engine->id);
	kfree(engine);
}

void fdemu_engine_put(struct fdemu_engine *engine)
{
	kref_put(&engine->ref, free_engine);
}
