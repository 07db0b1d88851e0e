// SPDX-License-Identifier: GPL-2.0
/*
 * many MODEL FORMAT N read|write: N drives on their own cables each transfer a
 * whole disk at real speed, all at once. Prints the shortest and longest time,
 * the CPU for each drive (all in microseconds), and the kernel's bytes for each.
 */
#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/measure.h"

#define REQUEST_BYTES	65536UL

struct worker {
	struct drive drive;
	pthread_t thread;
	int64_t ns;
};

static void *buffer;
static bool writing;

/* Timed from the end of the first block, so that the disk's angle at the start does not count. */
static void *work(void *arg)
{
	struct worker *worker = arg;
	size_t bytes = worker->drive.bytes & ~511UL, offset, size;
	int fd = drive_fd(&worker->drive);

	for (offset = 0; offset < bytes; offset += size) {
		size = offset ? REQUEST_BYTES : 512;
		size = size < bytes - offset ? size : bytes - offset;
		if ((writing ? pwrite(fd, buffer, size, offset) :
			       pread(fd, buffer, size, offset)) != (ssize_t)size)
			err(1, "%s", worker->drive.path);
		if (!offset)
			worker->ns = now_ns();
	}
	worker->ns = now_ns() - worker->ns;
	return NULL;
}

/* All memory that is neither free nor a process's or a file's. */
static int64_t kernel_bytes(void)
{
	static const char *const others[] = { "MemFree:", "Buffers:", "Cached:", "AnonPages:" };
	FILE *file = fopen("/proc/meminfo", "r");
	int64_t kib = 0;
	char line[128];
	size_t i;

	while (file && fgets(line, sizeof(line), file))
		for (i = 0; i < sizeof(others) / sizeof(*others); i++)
			if (!strncmp(line, others[i], strlen(others[i])))
				kib -= strtoll(line + strlen(others[i]), NULL, 10);
	if (!file || fclose(file))
		err(1, "/proc/meminfo");
	return kib * 1024;
}

int main(int argc, char **argv)
{
	int64_t shortest = INT64_MAX, longest = 0, cpu, memory;
	struct worker *workers, *worker;
	int count;

	if (argc != 5)
		errx(2, "usage: many MODEL FORMAT N read|write");
	count = atoi(argv[3]);
	writing = !strcmp(argv[4], "write");
	workers = calloc(count, sizeof(*workers));
	buffer = aligned_buffer(REQUEST_BYTES);

	memory = kernel_bytes();
	for (worker = workers; worker < workers + count; worker++)
		start_drive(&worker->drive, argv[1], argv[2]);
	memory = kernel_bytes() - memory;

	cpu = cpu_ns();
	for (worker = workers; worker < workers + count; worker++)
		if (pthread_create(&worker->thread, NULL, work, worker))
			errx(1, "cannot start a thread");
	for (worker = workers; worker < workers + count; worker++) {
		pthread_join(worker->thread, NULL);
		shortest = worker->ns < shortest ? worker->ns : shortest;
		longest = worker->ns > longest ? worker->ns : longest;
	}
	cpu = cpu_ns() - cpu;

	printf("%lld %lld %lld %ld\n", shortest / US, longest / US, cpu / count / US,
	       memory / count);
	for (worker = workers; worker < workers + count; worker++)
		drive_remove(&worker->drive);
	return 0;
}
