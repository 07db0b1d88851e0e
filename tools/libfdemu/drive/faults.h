/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Faults on demand. They last until the disk is taken out, and are kept apart
 * from what its file records. The calls on a drive need CAP_SYS_ADMIN.
 */
#ifndef LIBFDEMU_FAULTS_H
#define LIBFDEMU_FAULTS_H

#include <stdbool.h>

#include <fdemu/device.h>

#include "base/notation.h"

/* "data-crc", "id-crc", "no-id", "soft", "defect", "door", "pull"; otherwise NULL. */
const char *fdemu_fault_name(enum fdemu_fault_kind kind);

/**
 * struct fdemu_area - some sectors
 * @address: which, if @bytes is 0
 * @offset: otherwise, all that hold any of the block device's bytes from here
 * @bytes: how many
 */
struct fdemu_area {
	struct fdemu_sectors address;
	uint64_t offset;
	uint64_t bytes;
};

/* Starts as zeros; release it with free(@areas). */
struct fdemu_area_list {
	struct fdemu_area *areas;
	size_t count;
};

/* Add CYL/SIDE/SECTOR[-SECTOR]. */
int fdemu_areas_add_sectors(struct fdemu_area_list *list, const char *text,
			    struct fdemu_error *err);

/* Add BLOCK[-BLOCK], in blocks of 512 bytes from 0. */
int fdemu_areas_add_blocks(struct fdemu_area_list *list, const char *text, struct fdemu_error *err);

/* Add the bad areas of a GNU ddrescue mapfile, with a warning if the rescue is unfinished. */
int fdemu_areas_add_mapfile(struct fdemu_area_list *list, int fd, const char *name,
			    struct fdemu_error *err);

/*
 * Give each sector in @list this fault in place of any it has, or with
 * FDEMU_FAULT_NONE clear it. @reads is for FDEMU_FAULT_SOFT, and otherwise 0. A
 * door or pull fault goes only to the first sector of each area. If an area is
 * not on the disk, nothing changes.
 */
int fdemu_device_set_faults(struct fdemu_device *device, const struct fdemu_area_list *list,
			    enum fdemu_fault_kind kind, unsigned int reads,
			    struct fdemu_error *err);

/* Take off every sector's fault, and end the random errors. */
int fdemu_device_clear_faults(struct fdemu_device *device, struct fdemu_error *err);

/**
 * struct fdemu_fault_info - a sector that has a fault
 * @kind: of fault
 * @reads: that a soft one will still fail
 * @address: the sector
 * @mapped: it is in the block device
 * @first_block: the first 512-byte block that it is then part of
 * @last_block: the last
 */
struct fdemu_fault_info {
	enum fdemu_fault_kind kind;
	unsigned int reads;
	struct fdemu_sectors address;
	bool mapped;
	unsigned int first_block;
	unsigned int last_block;
};

/* All of them, by cylinder, side and number, in an array to free(). */
int fdemu_device_faults(struct fdemu_device *device, struct fdemu_fault_info **faults,
			size_t *count, struct fdemu_error *err);

/* Random errors, each one in so many, or 0 for none. */
enum fdemu_rate {
	FDEMU_RATE_SOFT_BITS,	/* bits read, for an error that a retry clears */
	FDEMU_RATE_HARD_BITS,	/* bits read, for one that stays until the sector is written */
	FDEMU_RATE_SEEKS,	/* seeks, for one that ends a track short */
	FDEMU_RATE_SEED,	/* the same seed and the same work give the same errors */
	FDEMU_NR_RATES
};

int fdemu_device_rates(const struct fdemu_device *device, uint64_t rates[FDEMU_NR_RATES],
		       struct fdemu_error *err);

/* This also starts the seed's sequence again. NULL ends the random errors. */
int fdemu_device_set_rates(const struct fdemu_device *device, const uint64_t *rates,
			   struct fdemu_error *err);

#endif /* LIBFDEMU_FAULTS_H */
