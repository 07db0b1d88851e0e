// SPDX-License-Identifier: GPL-2.0
#include "model/port.h"
#include "zones.h"

/* Everything but the place; all zeros for a track with nothing in the block device. */
static struct fdemu_zone describe(const struct fdemu_track_desc *track,
				  const struct fdemu_sector_desc *sectors, uint32_t bytes)
{
	struct fdemu_zone zone = { .interleave = 1 };
	unsigned int first = 0, count = track->nr_sectors;

	for (unsigned int i = 0; i < count; i++) {
		if (sectors[i].offset >= bytes)
			continue;
		if (!zone.sectors || sectors[i].offset < sectors[first].offset)
			first = i;
		if (!zone.sectors++)
			zone.sector_bytes = sectors[i].size;
		else if (zone.sector_bytes != sectors[i].size)
			zone.sector_bytes = 0;
		zone.track_bytes += sectors[i].size;
		zone.last_sector = max(zone.last_sector, sectors[i].id_number + 0U);
	}
	if (!zone.sectors)
		return (struct fdemu_zone) {};

	for (unsigned int i = 0; zone.sectors > 1 && i < count; i++)
		if (sectors[i].offset == sectors[first].offset + sectors[first].size)
			zone.interleave = (i + count - first) % count;
	zone.first_sector = sectors[first].id_number;
	zone.encoding = track->encoding;
	zone.framing = track->framing;
	zone.rate_kbps = track->rate_kbps;
	return zone;
}

static unsigned int add_zone(struct fdemu_zone *zone, const struct fdemu_zone *layout,
			     unsigned int first_cyl, unsigned int last_cyl, unsigned int side)
{
	if (!layout->sectors)
		return 0;
	*zone = *layout;
	zone->first_cyl = first_cyl;
	zone->last_cyl = last_cyl;
	zone->side = side;
	return 1;
}

unsigned int fdemu_find_zones(const struct fdemu_medium_desc *desc, struct fdemu_zone *zones)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(desc);
	struct fdemu_zone layouts[FDEMU_MAX_CYLINDERS][2] = {};
	unsigned int count = 0, first = 0;

	for (unsigned int i = 0; i < desc->nr_tracks; sectors += tracks[i++].nr_sectors)
		layouts[tracks[i].cyl][tracks[i].side] = describe(&tracks[i], sectors, desc->bytes);

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		const struct fdemu_zone *pair = layouts[cyl];

		if (cyl + 1 < FDEMU_MAX_CYLINDERS &&
		    !memcmp(pair, layouts[cyl + 1], sizeof(layouts[cyl])))
			continue;
		if (!memcmp(&pair[0], &pair[1], sizeof(*pair))) {
			count += add_zone(&zones[count], &pair[0], first, cyl, FDEMU_BOTH_SIDES);
		} else {
			count += add_zone(&zones[count], &pair[0], first, cyl, 0);
			count += add_zone(&zones[count], &pair[1], first, cyl, 1);
		}
		first = cyl + 1;
	}
	return count;
}
