// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "background.h"

static int prepare(struct batch *batch, unsigned int count, size_t size)
{
	*batch = (struct batch){ .count = count, .size = size };
	if (count > BATCH_MAX)
		return -E2BIG;
	if (posix_memalign((void **)&batch->data, getpagesize(), count * size))
		return -ENOMEM;
	return syscall(SYS_io_setup, count, &batch->context) ? -errno : 0;
}

static int submit(struct batch *batch, int fd, int opcode, size_t offset, uint8_t fill)
{
	struct iocb requests[BATCH_MAX], *list[BATCH_MAX];
	long taken;

	memset(batch->data, fill, batch->count * batch->size);
	for (unsigned int i = 0; i < batch->count; i++) {
		requests[i] = (struct iocb){
			.aio_data = i,
			.aio_lio_opcode = opcode,
			.aio_fildes = fd,
			.aio_buf = (uintptr_t)(batch->data + i * batch->size),
			.aio_nbytes = batch->size,
			.aio_offset = offset + i * batch->size,
		};
		list[i] = &requests[i];
	}
	taken = syscall(SYS_io_submit, batch->context, batch->count, list);
	if (taken < 0)
		return -errno;
	return taken == batch->count ? 0 : -EAGAIN;
}

int batch_read(struct batch *batch, int fd, unsigned int count, size_t size, size_t offset)
{
	return prepare(batch, count, size) ?: submit(batch, fd, IOCB_CMD_PREAD, offset, 0);
}

int batch_write(struct batch *batch, int fd, unsigned int count, size_t size, size_t offset,
		uint8_t fill)
{
	return prepare(batch, count, size) ?: submit(batch, fd, IOCB_CMD_PWRITE, offset, fill);
}

static void collect(struct batch *batch, long at_least)
{
	struct io_event events[BATCH_MAX];
	long got = syscall(SYS_io_getevents, batch->context, at_least, BATCH_MAX, events, NULL);

	if (got < 0 && errno != EINTR)
		abort();
	for (long i = 0; i < got; i++, batch->over++)
		batch->results[events[i].data] = events[i].res;
}

unsigned int batch_progress(struct batch *batch)
{
	collect(batch, 0);
	return batch->over;
}

static char letter(long result, size_t size)
{
	if (result == -ENODATA)
		return 'M';
	if (result == -EIO)
		return 'E';
	return result == size ? '.' : '?';
}

const char *batch_outcome(struct batch *batch)
{
	static char letters[BATCH_MAX + 1];

	while (batch->over < batch->count)
		collect(batch, batch->count - batch->over);
	for (unsigned int i = 0; i < batch->count; i++)
		letters[i] = letter(batch->results[i], batch->size);
	letters[batch->count] = '\0';
	return letters;
}

static void *run_task(void *arg)
{
	struct task *task = arg;

	task->result = task->run(task->drive);
	task->over = true;
	return NULL;
}

void task_start(struct task *task, int (*run)(struct drive *drive), struct drive *drive)
{
	*task = (struct task){ .run = run, .drive = drive };
	if (pthread_create(&task->thread, NULL, run_task, task))
		abort();
}

bool task_blocked(struct task *task)
{
	sleep_ns(200 * MS);
	return !task->over;
}

int task_wait(struct task *task)
{
	pthread_join(task->thread, NULL);
	return task->result;
}

bool ends_within(pid_t child, int64_t ns)
{
	for (int64_t deadline = now_ns() + ns; now_ns() < deadline; sleep_ns(100 * MS))
		if (waitpid(child, NULL, WNOHANG) == child)
			return true;
	return false;
}
