/* SPDX-License-Identifier: GPL-2.0 */
/* The tests behind fdemu_contents_guess(). */
#ifndef LIBFDEMU_PROBES_H
#define LIBFDEMU_PROBES_H

#include <fdemu/contents.h>
#include <fdemu/disk.h>

#include "base/fields.h"

/**
 * struct fdemu_geometry - the shape of a disk's data tracks
 * @cylinders: up to the last in the block device
 * @sides: 1 or 2
 * @sectors: on most tracks
 * @sector_bytes: of most sectors
 */
struct fdemu_geometry {
	unsigned int cylinders;
	unsigned int sides;
	unsigned int sectors;
	unsigned int sector_bytes;
};

struct fdemu_geometry fdemu_geometry_of(const struct fdemu_medium_desc *desc);

/* @count bytes of the block device, or NULL if it is too short to have them. */
static inline const uint8_t *fdemu_peek(const struct fdemu_medium_desc *desc, size_t offset,
					size_t count)
{
	return offset + count <= desc->bytes ? fdemu_desc_data(desc) + offset : NULL;
}

bool fdemu_all_same(const uint8_t *bytes, size_t count);

/* Each says whether the disk holds such a thing, and may then add details to @contents. */
bool fdemu_probe_fat(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents);
bool fdemu_probe_fat_no_bpb(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents);
bool fdemu_probe_cpm(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents);

#endif /* LIBFDEMU_PROBES_H */
