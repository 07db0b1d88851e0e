/* SPDX-License-Identifier: GPL-2.0 */
/* A labelled diskette. Its sectors are numbered from 0 by cylinder, side and sector. */
#ifndef LIBFDEMU_VOLUME_H
#define LIBFDEMU_VOLUME_H

#include "label.h"
#include "fs/store.h"

#define FDEMU_MAX_BAD_CYLINDERS	2

enum fdemu_slot_use {
	FDEMU_SLOT_FREE,
	FDEMU_SLOT_DATASET,
	FDEMU_SLOT_FOREIGN,	/* it holds something that is no label */
};

/**
 * struct fdemu_slot - a place for a data set's label
 * @at: its sector
 * @offset: where it lies in that
 * @use: what it holds
 * @label: if a data set, its label
 * @dataset: and what that means
 */
struct fdemu_slot {
	struct fdemu_address at;
	unsigned int offset;
	enum fdemu_slot_use use;
	struct fdemu_label label;
	struct fdemu_dataset dataset;
};

/**
 * struct fdemu_volume - a labelled diskette
 * @store: its sectors
 * @geometry: the store's, with only the sides that the labels use
 * @name: from VOL1
 * @code: of VOL1; FDEMU_CODE_DEFAULT if there is none
 * @first_data_cyl: after the cylinders of labels
 * @bad_cyls: cylinders whose numbers have passed to the next, rising; then 0
 * @unreadable: sectors of labels that could not be read
 * @nr_slots: entries of @slots
 * @slots: in order
 * @sector: the last that was read
 */
struct fdemu_volume {
	struct fdemu_store *store;
	struct fdemu_geometry geometry;
	char name[FDEMU_LABEL_TEXT(6)];
	enum fdemu_code code;
	unsigned int first_data_cyl;
	unsigned int bad_cyls[FDEMU_MAX_BAD_CYLINDERS];
	unsigned int unreadable;
	unsigned int nr_slots;
	struct fdemu_slot *slots;
	struct fdemu_store_sector sector;
};

/* Read into @volume->sector, and write, at an address as labels give it. */
int fdemu_volume_read(struct fdemu_volume *volume, struct fdemu_address at,
		      struct fdemu_error *err);
int fdemu_volume_write(struct fdemu_volume *volume, struct fdemu_address at, const uint8_t *data,
		       size_t size, struct fdemu_error *err);

unsigned int fdemu_volume_index(const struct fdemu_volume *volume, struct fdemu_address at);
struct fdemu_address fdemu_volume_address(const struct fdemu_volume *volume, unsigned int index);

/* The sectors that a block takes. */
unsigned int fdemu_volume_block_sectors(const struct fdemu_volume *volume,
					unsigned int block_bytes);

/* Work out @slot->dataset from its label. */
void fdemu_slot_parse(const struct fdemu_volume *volume, struct fdemu_slot *slot);

/* The data set of this name, in any case if none matches exactly; or NULL. */
struct fdemu_slot *fdemu_slot_find(const struct fdemu_volume *volume, const char *name);

#endif /* LIBFDEMU_VOLUME_H */
