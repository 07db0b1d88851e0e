// SPDX-License-Identifier: GPL-2.0
/* A disk with one track replaced. A medium is one allocation, so that makes a new one. */
#include "faults.h"

static u32 place_of(const struct fdemu_track *track)
{
	return 2 * track->desc.cyl + track->desc.side;
}

/* One more than the index of the track that @patch replaces; 0 if it was blank. */
static u32 number_of(const struct fdemu_medium *old, const struct fdemu_medium *patch)
{
	return old->numbers[patch->tracks->desc.cyl][patch->tracks->desc.side];
}

int fdemu_medium_spliced(const struct fdemu_medium *old, const struct fdemu_medium *patch,
			 struct fdemu_medium_desc *desc, char *reason)
{
	const struct fdemu_track *gone;
	u32 i;

	if (patch->desc.rpm != old->desc.rpm || patch->desc.flags != old->desc.flags ||
	    patch->desc.holes != old->desc.holes)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the track's speed, pitch or holes are not those of the disk");

	*desc = old->desc;
	desc->cylinders = max(desc->cylinders + 0, patch->tracks->desc.cyl + 1);
	desc->sides = max(desc->sides + 0, patch->tracks->desc.side + 1);
	desc->nr_tracks++;
	desc->nr_sectors += patch->desc.nr_sectors;
	desc->data_bytes += patch->desc.data_bytes;
	desc->bytes += patch->desc.bytes;

	if (number_of(old, patch)) {
		gone = &old->tracks[number_of(old, patch) - 1];
		desc->nr_tracks--;
		desc->nr_sectors -= gone->desc.nr_sectors;
		desc->bytes -= gone->end - gone->start;
		for (i = 0; i < gone->desc.nr_sectors; i++)
			desc->data_bytes -= gone->sectors[i].desc.size;
	}
	return fdemu_medium_check(desc, reason);
}

/**
 * struct filling - a medium that is being put together
 * @medium: which
 * @tracks: how many it has so far
 * @sectors: where the next track's go
 * @mapped: the offset of the next sector in the block device
 * @unmapped: that of the next one outside it
 */
struct filling {
	struct fdemu_medium *medium;
	u32 tracks;
	struct fdemu_sector *sectors;
	u32 mapped;
	u32 unmapped;
};

static void append(struct filling *to, const struct fdemu_medium *from, u32 index)
{
	const struct fdemu_track *source = &from->tracks[index];
	struct fdemu_track *track = &to->medium->tracks[to->tracks++];
	u32 i;

	*track = *source;
	track->sectors = to->sectors;
	track->start = to->mapped;
	for (i = 0; i < track->desc.nr_sectors; i++) {
		const struct fdemu_sector_desc *desc = &source->sectors[i].desc;
		u32 *next = i < track->nr_mapped ? &to->mapped : &to->unmapped;

		track->sectors[i] = source->sectors[i];
		track->sectors[i].desc.offset = *next;
		memcpy(to->medium->data + *next, from->data + desc->offset, desc->size);
		*next += desc->size;
	}
	track->end = to->mapped;
	to->sectors += i;
	to->medium->numbers[track->desc.cyl][track->desc.side] = to->tracks;
}

/* A track that was blank goes before the first that lies beyond it. */
static u32 index_for(const struct fdemu_medium *old, const struct fdemu_medium *patch)
{
	u32 i = 0;

	if (number_of(old, patch))
		return number_of(old, patch) - 1;
	while (i < old->desc.nr_tracks && place_of(&old->tracks[i]) < place_of(patch->tracks))
		i++;
	return i;
}

void fdemu_medium_splice(struct fdemu_medium *medium, const struct fdemu_medium_desc *desc,
			 const struct fdemu_medium *old, struct fdemu_medium *patch)
{
	struct filling to = {
		.medium = medium,
		.sectors = (void *)&medium->tracks[desc->nr_tracks],
		.unmapped = desc->bytes,
	};
	u32 index = index_for(old, patch), i;

	medium->desc = *desc;
	medium->density = old->density;
	medium->generation = old->generation + 1;
	medium->data = (u8 *)&to.sectors[desc->nr_sectors];
	fdemu_fault_copy_defects(patch, old);

	for (i = 0; i < index; i++)
		append(&to, old, i);
	append(&to, patch, 0);
	for (i += !!number_of(old, patch); i < old->desc.nr_tracks; i++)
		append(&to, old, i);
}

bool fdemu_patch_has_marks(const struct fdemu_medium *patch)
{
	u32 i;

	for (i = 0; i < patch->tracks->desc.nr_sectors; i++)
		if (patch->tracks->sectors[i].desc.flags & FDEMU_SECTOR_DELETED)
			return true;
	return false;
}
