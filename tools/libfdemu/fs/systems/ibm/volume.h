/* SPDX-License-Identifier: GPL-2.0 */
/* A labelled diskette. Its sectors are numbered from 0 by cylinder, side and sector. */
#ifndef LIBFDEMU_VOLUME_H
#define LIBFDEMU_VOLUME_H

#include "label.h"
#include "fs/fs.h"

#define FDEMU_MAX_BAD_CYLINDERS	2

#define FDEMU_LABELS_LOST "%u sector%s of labels cannot be read, so data sets may be missing"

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
 * @as_stated: the disk has the size of sector that VOL1 states, and the sides
 * @first_data_cyl: after the cylinders of labels
 * @bad_cyls: cylinders whose numbers have passed to the next, rising; then 0
 * @unreadable: sectors of labels that could not be read
 * @nr_slots: entries of @slots
 * @slots: in order
 * @owns_store: closing the volume closes @store
 * @peek: its labels come from the store's copy, in no drive time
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
	bool owns_store;
	bool peek;
};

/**
 * struct fdemu_walk - a data set's sectors, one by one; zero all but the first three
 * @volume: the diskette
 * @set: the data set
 * @whole_sectors: as in struct fdemu_get_options
 * @steps: sectors passed
 * @passed: bytes passed, deleted ones too
 * @kept: bytes passed that are data
 * @at: out: the sector's address
 * @sector: out: the sector, or NULL
 * @bytes: out: how many of its bytes belong to the data set
 * @deleted: out: they are no part of the data after all
 * @flaw: out: why they cannot be had though the sector can be read, or NULL
 */
struct fdemu_walk {
	const struct fdemu_volume *volume;
	const struct fdemu_dataset *set;
	bool whole_sectors;
	unsigned int steps;
	size_t passed;
	size_t kept;
	struct fdemu_address at;
	const struct fdemu_store_sector *sector;
	size_t bytes;
	bool deleted;
	const char *flaw;
};

/* Read the labels on a store, which must outlast the volume. */
int fdemu_volume_on(struct fdemu_store *store, bool peek, struct fdemu_volume **volume,
		    struct fdemu_error *err);

/* The sector at an address as labels give it, or NULL. */
const struct fdemu_store_sector *fdemu_volume_sector(const struct fdemu_volume *volume,
						     struct fdemu_address at);

/* The same, read. -ENODATA if it is absent or unreadable. */
int fdemu_volume_read(const struct fdemu_volume *volume, struct fdemu_address at,
		      const struct fdemu_store_sector **sector, struct fdemu_error *err);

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

/* The data set of this name, in any case if none matches exactly; or NULL. */
struct fdemu_slot *fdemu_slot_find(const struct fdemu_volume *volume, const char *name);

/* The empty data set that takes all the space of a new diskette, or NULL if it is not new. */
struct fdemu_slot *fdemu_slot_factory(const struct fdemu_volume *volume);

/* Give a slot this label, in the store's copy. */
int fdemu_slot_write(struct fdemu_volume *volume, struct fdemu_slot *slot,
		     const struct fdemu_label *label, struct fdemu_error *err);

/* Step to the next sector. False at the end. */
bool fdemu_walk_next(struct fdemu_walk *walk);

/* A data set's @bytes as lines of UTF-8. */
int fdemu_dataset_text(const struct fdemu_volume *volume, const struct fdemu_dataset *set,
		       const struct fdemu_get_options *options, const struct fdemu_bytes *bytes,
		       struct fdemu_bytes *lines, struct fdemu_error *err);

/* Whether IBM's rules allow this name for a new data set. */
int fdemu_dataset_check_name(const char *name, struct fdemu_error *err);

/* As fdemu_dataset_put(), but only in the store's copy. @old is the label to replace, or NULL. */
int fdemu_dataset_write(struct fdemu_volume *volume, const char *name, struct fdemu_slot *old,
			const struct fdemu_bytes *contents, const struct fdemu_put_options *options,
			struct fdemu_error *err);

/* As in struct fdemu_fs_writer. */
int fdemu_ibm_inherit(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *model, struct fdemu_error *err);
int fdemu_ibm_replace(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *over, const char *name, struct fdemu_error *err);

/* The sectors that no data set has a claim to, and all that data sets may use. */
unsigned int fdemu_volume_free_sectors(const struct fdemu_volume *volume, unsigned int *total);

#endif /* LIBFDEMU_VOLUME_H */
