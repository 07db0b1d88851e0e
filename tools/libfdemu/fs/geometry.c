// SPDX-License-Identifier: GPL-2.0
#include "store.h"

/* The part of a track that is in the block device. */
static struct fdemu_geometry mapped_part(const struct fdemu_medium_desc *desc,
					 const struct fdemu_track_desc *track,
					 const struct fdemu_sector_desc *sectors)
{
	struct fdemu_geometry part = { .cylinders = track->cyl + 1, .sides = track->side + 1 };

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		if (sectors[i].offset < desc->bytes) {
			part.sectors++;
			part.sector_bytes = sectors[i].size;
		}
	}
	return part;
}

struct fdemu_geometry fdemu_geometry_of(const struct fdemu_medium_desc *desc)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	struct fdemu_geometry whole = { .sides = 1 };
	unsigned int lead = 0;

	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		const struct fdemu_track_desc *track = &fdemu_desc_tracks(desc)[i];
		struct fdemu_geometry part = mapped_part(desc, track, sectors);

		sectors += track->nr_sectors;
		if (!part.sectors)
			continue;
		if (part.cylinders > whole.cylinders)
			whole.cylinders = part.cylinders;
		if (part.sides > whole.sides)
			whole.sides = part.sides;

		/* Boyer and Moore's vote: a layout that most tracks have is left standing. */
		if (!lead) {
			whole.sectors = part.sectors;
			whole.sector_bytes = part.sector_bytes;
		}
		if (part.sectors == whole.sectors && part.sector_bytes == whole.sector_bytes)
			lead++;
		else
			lead--;
	}
	return whole;
}
