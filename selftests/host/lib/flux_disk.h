/* SPDX-License-Identifier: GPL-2.0 */
/* Small disks for the tests of encodings and flux files. */
#ifndef SELFTESTS_FLUX_DISK_H
#define SELFTESTS_FLUX_DISK_H

#include "image/containers/container.h"
#include "sketch.h"

struct flux_shape {
	uint8_t encoding;
	uint16_t rate_kbps;
	uint16_t rpm;
	uint8_t sectors;
	uint16_t sector_bytes;
};

extern const struct flux_shape fm_8inch, mfm_8inch, m2fm_8inch, fm_mini, mfm_mini;

/* Append a laid-out track of pseudo-random data, and set the disk's rpm. */
struct fdemu_disk_track *flux_add_track(struct fdemu_disk *disk, const struct flux_shape *shape,
					unsigned int cyl, unsigned int side);
struct fdemu_disk *flux_disk(const struct flux_shape *shape, unsigned int cylinders,
			     unsigned int sides);

/* A new file, and the disk in a file; no data and NULL on failure. */
struct fdemu_bytes flux_write(const struct fdemu_container *container,
			      const struct fdemu_disk *disk);
struct fdemu_disk *flux_read(const struct fdemu_container *container,
			     const struct fdemu_bytes *file);

/* The last of those calls' error, and its warnings. */
extern struct fdemu_error flux_err;
extern char flux_warnings[WARNINGS_LEN];

/*
 * Whether @found has the sectors of @expected and no others, each within
 * @slack_bytes of its place. The first difference is printed.
 */
bool flux_same(const struct fdemu_disk *expected, const struct fdemu_disk *found,
	       unsigned int slack_bytes);

/* Write @disk, read it back and compare. */
bool flux_round_trip(const struct fdemu_container *container, const struct fdemu_disk *disk);

#endif /* SELFTESTS_FLUX_DISK_H */
