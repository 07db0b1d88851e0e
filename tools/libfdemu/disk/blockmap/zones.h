/* SPDX-License-Identifier: GPL-2.0 */
/* The layouts on a disk, as runs of like tracks. */
#ifndef LIBFDEMU_ZONES_H
#define LIBFDEMU_ZONES_H

#include <fdemu/disk.h>

#define FDEMU_MAX_ZONES		(2 * FDEMU_MAX_CYLINDERS)
#define FDEMU_BOTH_SIDES	2

/**
 * struct fdemu_zone - cylinders whose tracks are laid out alike
 * @first_cyl: the first of them
 * @last_cyl: the last
 * @side: 0, 1 or FDEMU_BOTH_SIDES
 * @encoding: enum fdemu_encoding
 * @framing: enum fdemu_framing
 * @rate_kbps: data rate
 * @sectors: how many of a track's are in the block device
 * @sector_bytes: their size, or 0 if they differ
 * @track_bytes: their total size
 * @first_sector: the lowest number
 * @last_sector: the highest
 * @interleave: places from the lowest number to the next
 */
struct fdemu_zone {
	unsigned int first_cyl;
	unsigned int last_cyl;
	unsigned int side;
	unsigned int encoding;
	unsigned int framing;
	unsigned int rate_kbps;
	unsigned int sectors;
	unsigned int sector_bytes;
	unsigned int track_bytes;
	unsigned int first_sector;
	unsigned int last_sector;
	unsigned int interleave;
};

/* Fill in up to FDEMU_MAX_ZONES, by cylinder, for the block device of @desc. Returns how many. */
unsigned int fdemu_find_zones(const struct fdemu_medium_desc *desc, struct fdemu_zone *zones);

#endif /* LIBFDEMU_ZONES_H */
