/* SPDX-License-Identifier: GPL-2.0 */
/* A cable's lines in a test's own hands. Calls return 0 or a negative errno unless they say so. */
#ifndef SELFTESTS_LINES_H
#define SELFTESTS_LINES_H

#include "drive.h"

#define LINE(name)	(1ULL << FDEMU_LINE_##name)

/**
 * struct lines - start from zeros
 * @drive: whose cable is held, or NULL
 * @fd: the control descriptor that holds it
 * @inputs: the lines being asserted
 * @state: all lines, after the last call
 * @time_ns: model time since the claim
 * @violations: the rules broken since the test last cleared this
 * @position: the head's
 */
struct lines {
	struct drive *drive;
	int fd;
	uint64_t inputs;
	uint64_t state;
	int64_t time_ns;
	uint32_t violations;
	int position;
};

int lines_claim(struct lines *lines, struct drive *drive);

/* Does nothing if no cable is held. */
void lines_release(struct lines *lines);

/* Assert @on and release @off at the same instant. */
int lines_set(struct lines *lines, uint64_t on, uint64_t off);
int lines_pulse(struct lines *lines, uint64_t line, int64_t width_ns);
int lines_wait(struct lines *lines, int64_t ns);

/* Start to read, so that the drive judges its waits. */
int lines_read(struct lines *lines);

/* Wait for @line to change. Returns how long that took, or -ETIMEDOUT after @limit_ns. */
int64_t lines_next_edge(struct lines *lines, uint64_t line, int64_t limit_ns);

/* The same for its next leading edge. */
int64_t lines_next_pulse(struct lines *lines, uint64_t line, int64_t limit_ns);

/* Returns the number of leading edges in the next @ns. */
int lines_count_pulses(struct lines *lines, uint64_t line, int64_t ns);

/* Let model time pass with every line off, which at instant speed nothing else does. */
int drive_rest(struct drive *drive, int64_t ns);

#endif /* SELFTESTS_LINES_H */
