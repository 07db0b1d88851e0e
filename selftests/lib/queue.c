// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "queue.h"

int queue_submit(struct queue *queue, struct drive *drive, bool write, size_t offset)
{
	int number = queue->submitted, fd = drive_fd(drive);
	struct iocb *request = &queue->requests[number];

	if (fd < 0 || number == QUEUE_REQUESTS)
		return fd < 0 ? fd : -ENOSPC;
	if (!queue->context && syscall(SYS_io_setup, QUEUE_REQUESTS, &queue->context))
		return -errno;

	for (size_t i = 0; i < QUEUE_REQUEST_BYTES; i++)
		queue->data[number][i] = write ? pattern_byte(offset + i) : 0;
	*request = (struct iocb){
		.aio_data = number,
		.aio_lio_opcode = write ? IOCB_CMD_PWRITE : IOCB_CMD_PREAD,
		.aio_fildes = fd,
		.aio_buf = (uintptr_t)queue->data[number],
		.aio_nbytes = QUEUE_REQUEST_BYTES,
		.aio_offset = offset,
	};
	if (syscall(SYS_io_submit, queue->context, 1, &request) != 1)
		return -errno;
	queue->drives[queue->submitted++] = drive;
	return 0;
}

int queue_reap(struct queue *queue)
{
	struct io_event event;

	if (syscall(SYS_io_getevents, queue->context, 1, 1, &event, NULL) != 1)
		return -errno;
	if (++queue->reaped == queue->submitted) {
		queue->reaped = 0;
		queue->submitted = 0;
	}

	if (event.res != QUEUE_REQUEST_BYTES)
		return event.res < 0 ? event.res : -EMSGSIZE;
	if (!is_pattern(queue->data[event.data], event.res, queue->requests[event.data].aio_offset))
		return -EILSEQ;
	return event.data;
}

int queue_drain(struct queue *queue)
{
	while (queue->submitted) {
		int ret = queue_reap(queue);

		if (ret < 0)
			return ret;
	}
	return 0;
}
