/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's sectors as one run of bytes, in the order that a system's driver gives them. */
#ifndef LIBFDEMU_ORDER_H
#define LIBFDEMU_ORDER_H

#include "fs.h"

/**
 * struct fdemu_order - how a system's driver strings a disk's sectors together
 * @first_cyl: where the volume starts
 * @side: the side of a volume that has only one
 * @two_sides: it has both
 * @side_order: enum fdemu_side_order, if so
 * @wraps: the cylinders before @first_cyl come after the last
 * @whole_side_1: side 1 comes after side 0, and starts at cylinder 0 whatever @first_cyl is
 * @interleave: the step from a sector to the next; 0 is 1
 * @skew: how much later each track starts than the one before
 * @backwards: all sectors but a track's first and last are in reverse order
 * @short_tracks: the sectors on the first two tracks; 0 for as many as on the rest
 */
struct fdemu_order {
	uint8_t first_cyl;
	uint8_t side;
	bool two_sides;
	uint8_t side_order;
	bool wraps;
	bool whole_side_1;
	uint8_t interleave;
	uint8_t skew;
	bool backwards;
	uint8_t short_tracks[2];
};

/* DEC's drivers: for the RX01 and RX02, and for the RX50. */
extern const struct fdemu_order fdemu_rx01_order, fdemu_rx50_order;

/* A disk in one order. */
struct fdemu_ordered {
	struct fdemu_reading *reading;
	struct fdemu_order order;
};

/* The volume of a reading whose layout is a struct fdemu_order. */
static inline struct fdemu_ordered fdemu_ordered_of(struct fdemu_reading *reading)
{
	return (struct fdemu_ordered){ reading, *(const struct fdemu_order *)reading->layout };
}

/* The rank after @n steps round a track. One that comes to a sector again goes on to the next. */
unsigned int fdemu_stepped(unsigned int n, unsigned int step, unsigned int sectors);

/* Sector @n of the volume, or NULL if that is off the disk. */
const struct fdemu_store_sector *fdemu_ordered_sector(const struct fdemu_ordered *volume, size_t n);

/* Copy bytes of the volume. False if any of them is unreadable or off the disk. */
bool fdemu_ordered_peek(const struct fdemu_ordered *volume, size_t offset, void *to, size_t bytes);

/* Append bytes of the volume to a file. */
void fdemu_ordered_add(const struct fdemu_ordered *volume, struct fdemu_node *node, size_t offset,
		      size_t bytes);

/* Count bytes of the volume as the file system's own: its directory, maps or boot code. */
static inline void fdemu_ordered_system(const struct fdemu_ordered *volume, size_t offset,
					size_t bytes)
{
	fdemu_ordered_add(volume, &volume->reading->system, offset, bytes);
}

/* Whether a volume of @bytes has about the size of the disk in this order. */
bool fdemu_ordered_fills(const struct fdemu_ordered *volume, size_t bytes);

/* How well the disk, in this order, suits the files listed and a volume that has @bytes. */
double fdemu_ordered_fit(const struct fdemu_ordered *volume, size_t bytes);

/* Give the reading a name and a description that tell its order from any other. */
void fdemu_ordered_name(const struct fdemu_ordered *volume);

/* Propose @order with one side, and with two in turn if the disk has them. */
void fdemu_propose_sides(struct fdemu_probe *probe, struct fdemu_order order);

/* A little for each way in which the disk is as @reading->stated, with sectors from @first. */
double fdemu_shape_score(const struct fdemu_reading *reading, unsigned int first);

#endif /* LIBFDEMU_ORDER_H */
