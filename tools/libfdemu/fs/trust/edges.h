/* SPDX-License-Identifier: GPL-2.0 */
/* Whether a file starts and ends as files do. */
#ifndef LIBFDEMU_EDGES_H
#define LIBFDEMU_EDGES_H

#include "fs/fs.h"

/**
 * struct fdemu_edge - a test of one end of a file
 * @chance: that data from the wrong place would pass it; 0 if there is no test
 * @passed: the file did
 */
struct fdemu_edge {
	double chance;
	bool passed;
};

/* Whether the last 128 bytes of a run, which must be readable, look like a file's last. */
bool fdemu_ends_padded(const struct fdemu_reading *reading, const struct fdemu_run *run);

struct fdemu_edge fdemu_test_start(const struct fdemu_reading *reading,
				   const struct fdemu_node *node);

/* @padded is the share of all the files' runs that end padded. */
struct fdemu_edge fdemu_test_end(const struct fdemu_reading *reading, const struct fdemu_node *node,
				 double padded);

#endif /* LIBFDEMU_EDGES_H */
