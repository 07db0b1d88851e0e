// SPDX-License-Identifier: GPL-2.0
/*
 * Which sectors a file system may give to a file. A disk often has a small file
 * system and, on tracks of another format, a program's own data. No directory
 * entry claims those tracks, so only their format shows that they are not free.
 */
#include "store.h"

/* Readable sectors that the track has besides those of its layout. */
static unsigned int extra_sectors(const struct fdemu_store_track *track)
{
	unsigned int count = 0;

	for (unsigned int i = track->count; i < track->count + track->strays; i++) {
		const struct fdemu_store_sector *stray = &track->sectors[i];

		count += fdemu_peek(stray, 0) &&
			 fdemu_track_number(track, stray->desc->id_number) == stray;
	}
	return count;
}

/* Whether @track has the format of @model, with @shift added to each sector's number. */
static bool same_format(const struct fdemu_store_track *track,
			const struct fdemu_store_track *model, int shift)
{
	if (track->count != model->count || track->encoding != model->encoding ||
	    extra_sectors(track) > extra_sectors(model))
		return false;
	for (unsigned int i = 0; i < track->count; i++) {
		const struct fdemu_sector_desc *is = track->sectors[i].desc;
		const struct fdemu_sector_desc *should = model->sectors[i].desc;

		/* A track that was formatted with fewer sectors has the rest as absent ones. */
		if (is->size != should->size || is->id_number != should->id_number + shift ||
		    is->flags & ~should->flags & FDEMU_SECTOR_NO_ID)
			return false;
	}
	return true;
}

static bool is_own(const struct fdemu_store *store, const struct fdemu_store_sector *home,
		   const struct fdemu_store_sector *sector)
{
	const struct fdemu_store_track *model = fdemu_store_track(store, home->cyl, home->side);
	const struct fdemu_store_track *twin = fdemu_store_track(store, home->cyl, sector->side);
	int onward = (sector->side - home->side) * (int)model->count;

	if (home->desc->id_cyl == home->cyl && sector->desc->id_cyl != sector->cyl)
		return false;
	/* On some machines, such as the Kaypro, side 1's numbers go on from side 0's. */
	return same_format(fdemu_store_track(store, sector->cyl, sector->side), model,
			   same_format(twin, model, onward) ? onward : 0);
}

bool fdemu_store_usable(const struct fdemu_store *store, const struct fdemu_store_sector *home,
			const struct fdemu_store_sector *sector)
{
	return home && fdemu_peek(sector, 0) && sector->desc->length > sector->size &&
	       is_own(store, home, sector);
}
