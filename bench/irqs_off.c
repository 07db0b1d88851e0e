// SPDX-License-Identifier: GPL-2.0
/*
 * irqs_off COMMAND...: run it, and print the longest time in microseconds for
 * which the one CPU took no interrupt. A profiling timer asks for one every
 * PERIOD_NS, so the figure is too high by at most that. COMMAND may fail.
 */
#include <err.h>
#include <linux/perf_event.h>
#include <sched.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/measure.h"

#define PERIOD_NS	(20 * US)
#define RING_BYTES	(16 << 20)

struct sample {
	struct perf_event_header header;
	uint64_t ns;
};

static struct perf_event_mmap_page *start_sampling(void)
{
	struct perf_event_attr attr = {
		.size = sizeof(attr),
		.type = PERF_TYPE_SOFTWARE,
		.config = PERF_COUNT_SW_CPU_CLOCK,
		.sample_period = PERIOD_NS,
		.sample_type = PERF_SAMPLE_TIME,
	};
	int fd = syscall(SYS_perf_event_open, &attr, -1, 0, -1, PERF_FLAG_FD_CLOEXEC);
	void *ring;

	if (fd < 0)
		err(1, "perf_event_open");
	ring = mmap(NULL, getpagesize() + RING_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (ring == MAP_FAILED)
		err(1, "mmap");
	return ring;
}

/* The longest gap so far. */
static uint64_t take_samples(struct perf_event_mmap_page *ring)
{
	uint64_t head = __atomic_load_n(&ring->data_head, __ATOMIC_ACQUIRE), tail;
	const char *data = (const char *)ring + ring->data_offset;
	static uint64_t last_ns, longest_ns;

	for (tail = ring->data_tail; tail < head; tail += sizeof(struct sample)) {
		const struct sample *sample = (const void *)(data + tail % RING_BYTES);

		if (sample->header.type != PERF_RECORD_SAMPLE)
			errx(1, "samples were lost");
		if (last_ns && sample->ns - last_ns > longest_ns)
			longest_ns = sample->ns - last_ns;
		last_ns = sample->ns;
	}
	__atomic_store_n(&ring->data_tail, tail, __ATOMIC_RELEASE);
	return longest_ns;
}

int main(int argc, char **argv)
{
	struct perf_event_mmap_page *ring;
	pid_t pid;

	if (argc < 2)
		errx(2, "usage: irqs_off COMMAND...");
	ring = start_sampling();
	ring->data_tail = ring->data_head;
	if (posix_spawnp(&pid, argv[1], NULL, NULL, argv + 1, environ))
		errx(1, "cannot run %s", argv[1]);

	/* A CPU that idles has no tick, and without a tick the sampling is throttled. */
	sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){ });
	while (!waitpid(pid, NULL, WNOHANG))
		take_samples(ring);
	printf("%llu\n", (unsigned long long)take_samples(ring) / US);
	return 0;
}
