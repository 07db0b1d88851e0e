/* SPDX-License-Identifier: GPL-2.0 */
/* The sectors under a volume: those of a medium in memory, of an image file, or of a drive. */
#ifndef LIBFDEMU_STORE_H
#define LIBFDEMU_STORE_H

#include <fdemu/dataset.h>

#include "probes.h"

/* A sector's description and data. */
struct fdemu_store_sector {
	struct fdemu_sector_desc desc;
	uint8_t data[FDEMU_MAX_SECTOR_SIZE];
};

struct fdemu_store;

/**
 * struct fdemu_store_ops - addresses here are places on the disk, whatever the IDs say
 * @highest: the highest sector number on a track, 0 if it has none, or an error
 * @read: -ENODATA for a sector that is absent or unreadable
 * @write: @size is exactly the sector's. It gets a normal data mark.
 * @commit: make all writes durable
 * @close: release the store
 */
struct fdemu_store_ops {
	int (*highest)(struct fdemu_store *store, unsigned int cyl, unsigned int side,
		       struct fdemu_error *err);
	int (*read)(struct fdemu_store *store, struct fdemu_address at,
		    struct fdemu_store_sector *sector, struct fdemu_error *err);
	int (*write)(struct fdemu_store *store, struct fdemu_address at, const uint8_t *data,
		     size_t size, struct fdemu_error *err);
	int (*commit)(struct fdemu_store *store, struct fdemu_error *err);
	void (*close)(struct fdemu_store *store);
};

/* The first member of each kind of store. */
struct fdemu_store {
	const struct fdemu_store_ops *ops;
	struct fdemu_geometry geometry;
};

int fdemu_store_open_desc(const struct fdemu_medium_desc *desc, struct fdemu_store **store,
			  struct fdemu_error *err);
int fdemu_store_open_file(const char *path, const struct fdemu_format_options *options, bool write,
			  struct fdemu_store **store, struct fdemu_error *err);
int fdemu_store_open_drive(const char *path, bool write, struct fdemu_store **store,
			   struct fdemu_error *err);

#endif /* LIBFDEMU_STORE_H */
