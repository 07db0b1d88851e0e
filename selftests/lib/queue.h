/* SPDX-License-Identifier: GPL-2.0 */
/* O_DIRECT requests that wait in a drive's queue together, through the kernel's AIO. */
#ifndef SELFTESTS_QUEUE_H
#define SELFTESTS_QUEUE_H

#include <linux/aio_abi.h>

#include "drive.h"

#define QUEUE_REQUESTS		32
#define QUEUE_REQUEST_BYTES	512

/* Start from zeros. Large, so best kept static. */
struct queue {
	uint8_t data[QUEUE_REQUESTS][QUEUE_REQUEST_BYTES] __attribute__((__aligned__(4096)));
	struct iocb requests[QUEUE_REQUESTS];
	struct drive *drives[QUEUE_REQUESTS];
	aio_context_t context;
	int submitted;
	int reaped;
};

/* Read one block, or write the pattern to it again. Returns 0 or a negative errno. */
int queue_submit(struct queue *queue, struct drive *drive, bool write, size_t offset);

/*
 * Wait for the next request to end, and return its number: 0 for the first submitted since the
 * queue was last empty. Gives a negative errno if it failed, -EILSEQ if it read wrong data.
 */
int queue_reap(struct queue *queue);

/* Wait for them all. */
int queue_drain(struct queue *queue);

#endif /* SELFTESTS_QUEUE_H */
