/* SPDX-License-Identifier: GPL-2.0 */
/* Work that goes on while a test does something else. */
#ifndef SELFTESTS_BACKGROUND_H
#define SELFTESTS_BACKGROUND_H

#include <linux/aio_abi.h>
#include <pthread.h>
#include <stdatomic.h>

#include "drive.h"

#define BATCH_MAX	256

/**
 * struct batch - direct transfers of one size, end to end, submitted under one plug
 * @count: how many
 * @size: the bytes of each
 * @results: of each, once it is over: @size, or a negative errno
 * @data: the memory of all of them, in order
 * @context: private, like the rest
 * @over: how many have been collected
 */
struct batch {
	unsigned int count;
	size_t size;
	long results[BATCH_MAX];
	uint8_t *data;
	aio_context_t context;
	unsigned int over;
};

/* Start them, from @offset on. Both return 0 or a negative errno. */
int batch_read(struct batch *batch, int fd, unsigned int count, size_t size, size_t offset);
int batch_write(struct batch *batch, int fd, unsigned int count, size_t size, size_t offset,
		uint8_t fill);

/* How many are over by now. */
unsigned int batch_progress(struct batch *batch);

/*
 * Wait for all, and give a letter for each: '.' if it worked, 'M' for a medium error, 'E' for an
 * I/O error and '?' for anything else. The next call reuses the string.
 */
const char *batch_outcome(struct batch *batch);

/**
 * struct task - a call that may block, in a thread of its own
 * @run: the call
 * @drive: its argument
 * @result: what it returned
 * @over: whether it has
 * @thread: where it runs
 */
struct task {
	int (*run)(struct drive *drive);
	struct drive *drive;
	int result;
	atomic_bool over;
	pthread_t thread;
};

void task_start(struct task *task, int (*run)(struct drive *drive), struct drive *drive);

/* Whether it is still going after a fifth of a second more. */
bool task_blocked(struct task *task);

/* Returns its result. */
int task_wait(struct task *task);

/* Whether the process @child ends within @ns. If so, it has been reaped. */
bool ends_within(pid_t child, int64_t ns);

#endif /* SELFTESTS_BACKGROUND_H */
