// SPDX-License-Identifier: GPL-2.0
/*
 * Saving at idle priority. A program that writes sector after sector has less than
 * a millisecond to ask for the next, or it waits a revolution, so it must get the
 * CPU at once. But busy processes starve an idle thread, which then cannot even
 * raise itself, and a flush may be waiting. A second thread watches for that.
 *
 * It must not poll the control descriptor: a suspend takes whichever thread does
 * that for the keeper.
 */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "keeper.h"

#define SECOND_NS	1000000000LL
/* A save that gets less CPU time than this in each period is being starved. */
#define PERIOD_NS	100000000
#define ENOUGH_NS	(PERIOD_NS / 4)

/**
 * struct watch - what the second thread is given
 * @saver: the thread that saves
 * @started: posted once @saver is at idle priority
 * @done: posted when the save has ended
 */
struct watch {
	pid_t saver;
	sem_t started;
	sem_t done;
};

static int64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * SECOND_NS + now.tv_nsec;
}

static bool is_starved_or_done(struct watch *watch)
{
	int64_t used_ns = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
	int64_t end_ns = clock_ns(CLOCK_MONOTONIC) + PERIOD_NS;
	struct timespec end = { end_ns / SECOND_NS, end_ns % SECOND_NS };

	return !sem_clockwait(&watch->done, CLOCK_MONOTONIC, &end) ||
	       clock_ns(CLOCK_PROCESS_CPUTIME_ID) - used_ns < ENOUGH_NS;
}

static void *watch_over(void *arg)
{
	static const struct sched_param param;
	struct watch *watch = arg;

	sched_setscheduler(watch->saver, SCHED_IDLE, &param);
	sem_post(&watch->started);
	while (!is_starved_or_done(watch))
		;
	sched_setscheduler(watch->saver, SCHED_OTHER, &param);
	return NULL;
}

/* Leaving SCHED_IDLE takes the same right as lowering the nice value, which containers lack. */
static bool may_raise_priority(void)
{
	int nice = getpriority(PRIO_PROCESS, 0);

	return !setpriority(PRIO_PROCESS, 0, nice - 1) && !setpriority(PRIO_PROCESS, 0, nice);
}

/*
 * Whether more than the keeper and the writer want a CPU. It is better then never
 * to go idle: the scheduler charges seconds for each tick that an idle thread ran.
 */
static bool is_machine_busy(void)
{
	FILE *file = fopen("/proc/loadavg", "re");
	unsigned int runnable;
	bool busy;

	if (!file)
		return false;
	busy = fscanf(file, "%*s %*s %*s %u", &runnable) == 1 && runnable > 2;
	fclose(file);
	return busy;
}

int fdemu_keeper_save_idly(struct fdemu_keeper *keeper, struct fdemu_error *err)
{
	struct watch watch = { .saver = gettid() };
	pthread_t watcher;
	int ret;

	sem_init(&watch.started, 0, 0);
	sem_init(&watch.done, 0, 0);
	if (is_machine_busy() || !may_raise_priority() ||
	    pthread_create(&watcher, NULL, watch_over, &watch))
		return fdemu_keeper_save(keeper, err);
	TEMP_FAILURE_RETRY(sem_wait(&watch.started));
	ret = fdemu_keeper_save(keeper, err);
	sem_post(&watch.done);
	pthread_join(watcher, NULL);
	return ret;
}
