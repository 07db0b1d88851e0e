/* SPDX-License-Identifier: GPL-2.0 */
/* For file systems whose volumes take the disk's own geometry, in one order or another. */
#ifndef LIBFDEMU_ORDER_H
#define LIBFDEMU_ORDER_H

#include "volume_map.h"

/* DEC's drivers: for the RX01 and RX02, and for the RX50. */
extern const struct fdemu_volume_map fdemu_rx01_order, fdemu_rx50_order;

/* A disk in one order. */
struct fdemu_ordered {
	struct fdemu_reading *reading;
	struct fdemu_volume_map map;
};

/* Of its geometry, @order gives only the sides, or 0 for one side. The rest is the disk's. */
void fdemu_ordered_open(struct fdemu_ordered *volume, struct fdemu_reading *reading,
			const struct fdemu_volume_map *order);

/* Sector @n of the volume, or NULL if that is off the disk. */
const struct fdemu_store_sector *fdemu_ordered_sector(const struct fdemu_ordered *volume, size_t n);

static inline bool fdemu_ordered_peek(const struct fdemu_ordered *volume, size_t offset, void *to,
				      size_t bytes)
{
	return fdemu_map_peek(&volume->map, volume->reading->store, offset, to, bytes);
}

/* As fdemu_map_add(), but quick however far past the disk's end a damaged entry reaches. */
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
void fdemu_propose_sides(struct fdemu_probe *probe, struct fdemu_volume_map order);

/* A small score for each figure of @reading->stated that the disk has, and IDs from @first. */
double fdemu_shape_score(const struct fdemu_reading *reading, unsigned int first);

#endif /* LIBFDEMU_ORDER_H */
