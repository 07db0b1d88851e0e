// SPDX-License-Identifier: GPL-2.0
/* Finding and reading a store's sectors. */
#include <errno.h>
#include <stdlib.h>

#include "store.h"

/* Sort sectors: those in the block device first, then by ID number, then by offset. */
static int compare_sectors(const void *first, const void *second, void *bytes)
{
	const struct fdemu_sector_desc *a = ((const struct fdemu_store_sector *)first)->desc;
	const struct fdemu_sector_desc *b = ((const struct fdemu_store_sector *)second)->desc;
	uint32_t device_bytes = *(uint32_t *)bytes;

	return ((a->offset >= device_bytes) - (b->offset >= device_bytes)) ?:
	       (a->id_number - b->id_number) ?: (int)(a->offset - b->offset);
}

static int compare_offsets(const void *first, const void *second)
{
	const struct fdemu_store_sector *const *a = first, *const *b = second;

	return (*a)->desc->offset - (*b)->desc->offset;
}

static void add_track(struct fdemu_store *store, const struct fdemu_track_desc *track,
		      unsigned int first)
{
	const struct fdemu_store_sector **mapped = store->mapped + store->nr_mapped;
	struct fdemu_store_sector *sectors = store->sectors + first;
	uint32_t bytes = store->desc->bytes;
	unsigned int count = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		struct fdemu_sector_desc *desc = fdemu_desc_sectors(store->desc) + first + i;

		sectors[i] = (struct fdemu_store_sector){
			.data = fdemu_desc_data(store->desc) + desc->offset, .desc = desc,
			.size = desc->size, .cyl = track->cyl, .side = track->side,
		};
	}
	qsort_r(sectors, track->nr_sectors, sizeof(*sectors), compare_sectors, &bytes);
	for (; count < track->nr_sectors && sectors[count].desc->offset < bytes; count++)
		mapped[count] = &sectors[count];
	qsort(mapped, count, sizeof(*mapped), compare_offsets);
	store->nr_mapped += count;

	/* A track that the block device leaves out altogether is still a track. */
	count = count ?: track->nr_sectors;
	if (track->cyl < FDEMU_MAX_CYLINDERS && track->side < 2)
		store->tracks[track->cyl][track->side] = (struct fdemu_store_track){
			sectors, count, track->nr_sectors - count, track->encoding
		};
}

void fdemu_store_move(struct fdemu_store *store, const struct fdemu_medium_desc *desc)
{
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(desc);

	store->desc = desc;
	store->geometry = fdemu_geometry_of(desc);
	store->nr_mapped = 0;
	for (unsigned int i = 0, first = 0; i < desc->nr_tracks; first += tracks[i++].nr_sectors)
		add_track(store, &tracks[i], first);
}

int fdemu_store_open(const struct fdemu_medium_desc *desc, struct fdemu_store **result,
		     struct fdemu_error *err)
{
	struct fdemu_store *store = calloc(1, sizeof(*store));

	if (store) {
		store->sectors = calloc(desc->nr_sectors + 1, sizeof(*store->sectors));
		store->mapped = calloc(desc->nr_sectors + 1, sizeof(*store->mapped));
	}
	if (!store || !store->sectors || !store->mapped) {
		fdemu_store_close(store);
		return fdemu_fail(err, -ENOMEM, "out of memory");
	}
	fdemu_store_move(store, desc);
	*result = store;
	return 0;
}

void fdemu_store_close(struct fdemu_store *store)
{
	if (!store)
		return;
	store->mark = NULL;
	fdemu_store_undo(store);
	if (store->backing)
		store->backing->close(store->backing);
	free(store->sectors);
	free(store->mapped);
	free(store);
}

const struct fdemu_store_sector *fdemu_track_number(const struct fdemu_store_track *track,
						    unsigned int number)
{
	for (unsigned int i = 0; i < track->count + track->strays; i++)
		if (track->sectors[i].desc->id_number == number)
			return &track->sectors[i];
	return NULL;
}

int fdemu_store_read(struct fdemu_store *store, const struct fdemu_store_sector *sector,
		     struct fdemu_error *err)
{
	if (!sector)
		return fdemu_fail(err, -ENODATA, "a sector is not on the disk");
	if (!sector->fetched && !sector->changed && store->backing && store->backing->read) {
		int ret = store->backing->read(store, &store->sectors[sector - store->sectors],
					       err);

		if (ret)
			return ret;
	}
	if (fdemu_flags_readable(sector->desc->flags))
		return 0;
	return fdemu_fail(err, -ENODATA, "cylinder %u side %u sector %u is %s", sector->cyl,
			  sector->side, sector->desc->id_number,
			  sector->desc->flags & FDEMU_SECTOR_NO_ID ? "not on the disk" :
								     "unreadable");
}
