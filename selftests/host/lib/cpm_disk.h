/* SPDX-License-Identifier: GPL-2.0 */
/* CP/M disks made from the description in cpm(5), without the code under test. */
#ifndef SELFTESTS_CPM_DISK_H
#define SELFTESTS_CPM_DISK_H

#include <fdemu/files.h>

#include "sketch.h"

/**
 * struct cpm_shape - a layout
 * @format: options for the disk, as options_from() takes them
 * @boot: reserved sectors
 * @block: bytes
 * @entries: of the directory
 * @skew: the rank of each logical sector; NULL for none
 * @turn: added to those for each track, which no known system does
 * @order: of the sides
 * @pointers: used in an entry; 0 for all
 * @invert: every bit
 * @side1_first: head 1 comes before head 0
 * @wide: pointers have two bytes, however few the blocks
 */
struct cpm_shape {
	const char *format;
	unsigned int boot, block, entries;
	const uint8_t *skew;
	unsigned int turn;
	enum fdemu_side_order order;
	unsigned int pointers;
	bool invert, side1_first, wide;
};

extern const struct cpm_shape cpm_standard;

/* @volume is block 0 onwards, in order. @warnings are those of the last opening. */
struct cpm_disk {
	struct cpm_shape shape;
	struct fdemu_medium_desc desc;
	uint8_t *volume;
	unsigned int blocks, next_block, next_entry;
	struct fdemu_files *files;
	const struct fdemu_about *about;
	struct fdemu_error err;
	char warnings[WARNINGS_LEN];
};

/* A formatted disk with an empty directory. */
void cpm_new(struct cpm_disk *disk, const struct cpm_shape *shape);
void cpm_free(struct cpm_disk *disk);

/* Lines of words, the same for the same @seed. They last until the next call. */
const uint8_t *cpm_prose(unsigned int seed, size_t bytes);

/* Add a file of cpm_prose(). @name is the 11 bytes of the entry. Returns its first entry. */
uint8_t *cpm_add(struct cpm_disk *disk, unsigned int user, const char *name, unsigned int seed,
		 size_t bytes);

/* The next entry, with these bytes at its start and zeros after. */
uint8_t *cpm_add_entry(struct cpm_disk *disk, const void *start, size_t bytes);

/* The sector that has byte @at of the volume, and where in the disk's data that byte is. */
struct fdemu_sector_desc *cpm_sector(const struct cpm_disk *disk, size_t at);
uint8_t *cpm_on_disk(const struct cpm_disk *disk, size_t at);

/* Copy the volume to the disk. */
void cpm_lay_out(struct cpm_disk *disk);

/* Open the disk as it is now. @fstype may be NULL. */
int cpm_open(struct cpm_disk *disk, const char *fstype);

bool cpm_holds(struct cpm_disk *disk, const char *path, const uint8_t *data, size_t bytes);

/* Write a file of cpm_prose(), and commit it. */
int cpm_put(struct cpm_disk *disk, const char *path, unsigned int seed, size_t bytes);

#endif /* SELFTESTS_CPM_DISK_H */
