// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a store. Writes go to the copy, with a log of what they replaced, so
 * that an operation which fails half way leaves nothing behind.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "store.h"

/* A sector as it was before one write. */
struct fdemu_change {
	struct fdemu_change *earlier;
	struct fdemu_store_sector *sector;
	uint8_t flags;
	uint8_t fault;
	uint8_t stage;
	uint8_t data[];
};

static const char *why_unwritable(const struct fdemu_store_sector *sector, size_t offset,
				  size_t bytes)
{
	if (sector->desc->flags & (FDEMU_SECTOR_NO_ID | FDEMU_SECTOR_ID_CRC))
		return "it has no readable ID";
	if (offset + bytes > sector->size || sector->desc->length <= sector->size)
		return "it is not of the size expected";
	if (bytes < sector->size && !fdemu_flags_readable(sector->desc->flags))
		return "the rest of it is unreadable";
	return NULL;
}

int fdemu_store_write(struct fdemu_store *store, const struct fdemu_store_sector *target,
		      size_t offset, const void *data, size_t bytes, enum fdemu_stage stage,
		      struct fdemu_error *err)
{
	struct fdemu_store_sector *sector;
	struct fdemu_change *change;
	const char *why;

	if (!target)
		return fdemu_fail(err, -ENODATA, "a sector to be written is not on the disk");
	sector = &store->sectors[target - store->sectors];
	why = why_unwritable(sector, offset, bytes);
	if (why)
		return fdemu_fail(err, -ENODATA,
				  "cylinder %u side %u sector %u cannot be written, as %s",
				  sector->cyl, sector->side, sector->desc->id_number, why);
	if (!memcmp(sector->data + offset, data, bytes) &&
	    (bytes < sector->size || (!sector->desc->flags && !sector->desc->fault)))
		return 0;

	change = malloc(sizeof(*change) + sector->size);
	if (!change)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	*change = (struct fdemu_change){
		store->changes, sector, sector->desc->flags, sector->desc->fault, sector->stage
	};
	memcpy(change->data, sector->data, sector->size);
	store->changes = change;

	memmove(sector->data + offset, data, bytes);
	sector->desc->flags = 0;
	sector->desc->fault = FDEMU_FAULT_NONE;
	if (sector->stage < stage)
		sector->stage = stage;
	return 0;
}

void fdemu_store_mark(struct fdemu_store *store)
{
	store->mark = store->changes;
}

/* A sector with no stage has been committed, and stays as it is. */
void fdemu_store_undo(struct fdemu_store *store)
{
	while (store->changes != store->mark) {
		struct fdemu_change *change = store->changes;
		struct fdemu_store_sector *sector = change->sector;

		if (sector->stage) {
			memcpy(sector->data, change->data, sector->size);
			sector->desc->flags = change->flags;
			sector->desc->fault = change->fault;
			sector->stage = change->stage;
		}
		store->changes = change->earlier;
		free(change);
	}
}

/* By cylinder, side and place on the track, which is the quickest way through a drive. */
static int compare_places(const void *first, const void *second)
{
	const struct fdemu_store_sector *a = *(const struct fdemu_store_sector *const *)first;
	const struct fdemu_store_sector *b = *(const struct fdemu_store_sector *const *)second;

	return (a->cyl - b->cyl) ?: (a->side - b->side) ?: a->desc->position - b->desc->position;
}

/* @list has room for every sector. Each goes where its last write put it in the order. */
static int commit_stage(struct fdemu_store *store, enum fdemu_stage stage,
			struct fdemu_store_sector **list, struct fdemu_error *err)
{
	unsigned int room = store->desc->nr_sectors, count = 0;

	for (struct fdemu_change *change = store->changes; change; change = change->earlier) {
		if (change->sector->stage != stage)
			continue;
		change->sector->stage = FDEMU_STAGE_NONE;
		list[room - ++count] = change->sector;
	}
	list += room - count;
	if (!count || !store->backing || !store->backing->write)
		return 0;

	for (unsigned int i = 0; i < count; i++)
		list[i]->stage = stage;
	if (stage == FDEMU_STAGE_DATA)
		qsort(list, count, sizeof(*list), compare_places);
	return store->backing->write(store, list, count, err);
}

int fdemu_store_commit(struct fdemu_store *store, struct fdemu_error *err)
{
	struct fdemu_store_sector **list;
	int ret;

	if (!store->changes)
		return 0;
	list = calloc(store->desc->nr_sectors, sizeof(*list));
	if (list)
		ret = commit_stage(store, FDEMU_STAGE_DATA, list, err) ?:
		      commit_stage(store, FDEMU_STAGE_DIRECTORY, list, err);
	else
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	free(list);
	store->mark = NULL;
	fdemu_store_undo(store);
	return ret;
}

int fdemu_store_sync(struct fdemu_store *store, struct fdemu_error *err)
{
	int ret = fdemu_store_commit(store, err);

	if (ret || !store->backing || !store->backing->sync)
		return ret;
	return store->backing->sync(store, err);
}
