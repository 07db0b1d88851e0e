/* SPDX-License-Identifier: GPL-2.0 */
/* A labelled diskette. Its sectors are numbered from 0 by cylinder, side and sector. */
#ifndef LIBFDEMU_VOLUME_H
#define LIBFDEMU_VOLUME_H

#include "label.h"
#include "fs/fs.h"

#define FDEMU_MAX_BAD_CYLINDERS	2

enum fdemu_slot_use {
	FDEMU_SLOT_FREE,
	FDEMU_SLOT_DATASET,
	FDEMU_SLOT_FOREIGN,	/* unreadable, or holds something other than a label */
};

/**
 * struct fdemu_slot - a place for a data set's label
 * @at: its sector
 * @offset: where it lies in that
 * @use: what it holds
 * @label: if a data set, its label
 * @dataset: the fields of @label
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
 * @as_stated: the disk has the size of sector that VOL1 states, and the sides
 * @first_data_cyl: after the cylinders of labels
 * @bad_cyls: cylinders whose numbers have passed to the next, rising; then 0
 * @unreadable: sectors of labels that could not be read
 * @nr_slots: entries of @slots
 * @slots: in order
 */
struct fdemu_volume {
	struct fdemu_store *store;
	struct fdemu_geometry geometry;
	char name[FDEMU_LABEL_TEXT(6)];
	enum fdemu_code code;
	bool as_stated;
	unsigned int first_data_cyl;
	unsigned int bad_cyls[FDEMU_MAX_BAD_CYLINDERS];
	unsigned int unreadable;
	unsigned int nr_slots;
	struct fdemu_slot *slots;
};

/* Read the labels from a store's copy. The store must outlast the volume. */
int fdemu_volume_open(struct fdemu_store *store, struct fdemu_volume **volume,
		      struct fdemu_error *err);
void fdemu_volume_close(struct fdemu_volume *volume);

/* The sector at an address as labels give it, or NULL. */
const struct fdemu_store_sector *fdemu_volume_sector(const struct fdemu_volume *volume,
						     struct fdemu_address at);

/* Fail with -EEXIST if a sector from @start up to @end holds more than a formatter's filler. */
int fdemu_volume_check_unused(const struct fdemu_volume *volume, unsigned int start,
			      unsigned int end, struct fdemu_error *err);

unsigned int fdemu_volume_index(const struct fdemu_volume *volume, struct fdemu_address at);
struct fdemu_address fdemu_volume_address(const struct fdemu_volume *volume, unsigned int index);

/* The sectors that a block takes. */
unsigned int fdemu_volume_block_sectors(const struct fdemu_volume *volume,
					unsigned int block_bytes);

/* Work out @slot->dataset from its label. */
void fdemu_slot_parse(const struct fdemu_volume *volume, struct fdemu_slot *slot);

/* The empty data set that takes all the space of a new diskette, or NULL if it is not new. */
struct fdemu_slot *fdemu_slot_factory(const struct fdemu_volume *volume);

/* Give a slot this label, in the store's copy. */
int fdemu_slot_write(struct fdemu_volume *volume, struct fdemu_slot *slot,
		     const struct fdemu_label *label, struct fdemu_error *err);

/* Whether IBM's rules allow this name for a new data set. */
int fdemu_dataset_check_name(const char *name, struct fdemu_error *err);

/* Write the data and then the label, in the store's copy. @old is the label to replace, or NULL. */
int fdemu_dataset_write(struct fdemu_volume *volume, const char *name, struct fdemu_slot *old,
			const struct fdemu_bytes *contents,
			const struct fdemu_file_options *options, struct fdemu_error *err);

/* As in struct fdemu_fs_writer. */
int fdemu_ibm_inherit(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *model, struct fdemu_error *err);
int fdemu_ibm_replace(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *over, const char *name, struct fdemu_error *err);

/* The sectors that no data set has a claim to, and all that data sets may use. */
unsigned int fdemu_volume_free_sectors(const struct fdemu_volume *volume, unsigned int *total);

#endif /* LIBFDEMU_VOLUME_H */
