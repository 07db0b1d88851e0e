/* SPDX-License-Identifier: GPL-2.0 */
/* Containers that are a header with the geometry, and then the sectors end to end. */
#ifndef LIBFDEMU_PLAIN_H
#define LIBFDEMU_PLAIN_H

#include "image/containers/rewrite.h"

/* The losses when a disk that a drive has written is saved in such a file. */
#define FDEMU_PLAIN_LOSES	(BIT(FDEMU_LOSS_DATA_CRC) | BIT(FDEMU_LOSS_NO_DATA) | \
				 BIT(FDEMU_LOSS_ID_CRC) | BIT(FDEMU_LOSS_ABSENT) | \
				 BIT(FDEMU_LOSS_DELETED) | BIT(FDEMU_LOSS_LABEL_MARKS))

/* The sectors on each side of a cylinder. */
struct fdemu_plain_cylinder {
	unsigned int sides;
	unsigned int sectors;
	bool fm;
};

/**
 * struct fdemu_plain - what a header says
 * @title: the container's
 * @start: where the sectors do
 * @cylinders: how many
 * @each: what they have
 * @cyl0: what the first has instead, unless that is no sectors
 * @sector_bytes: the size of a sector
 * @first_sector: the lowest sector number
 * @halved: of so many sectors at the start, the file has only the first half
 * @after_halved: unused bytes that follow those
 * @side_order: enum fdemu_side_order
 * @numbered_on: the numbers of side 1 follow those of side 0
 * @may_be_short: the file may end early, as its format allows
 */
struct fdemu_plain {
	const char *title;
	size_t start;
	unsigned int cylinders;
	struct fdemu_plain_cylinder each;
	struct fdemu_plain_cylinder cyl0;
	unsigned int sector_bytes;
	unsigned int first_sector;
	unsigned int halved;
	unsigned int after_halved;
	unsigned int side_order;
	bool numbered_on;
	bool may_be_short;
};

/* Checks the geometry. What a short file lacks reads as errors; with @may_be_short, as zeros. */
int fdemu_plain_read(const struct fdemu_bytes *file, const struct fdemu_plain *plain,
		     struct fdemu_disk *disk, struct fdemu_error *err);

/* The offset in the file after the last sector that has been written, or 0. */
size_t fdemu_plain_written_end(const struct fdemu_disk *disk);

/* A container's @write. A file that may be short grows as far as the last sector written. */
int fdemu_plain_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		      struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_PLAIN_H */
