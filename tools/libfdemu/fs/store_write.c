// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a store. Writes go to the copy, with a log of what they replaced, so
 * that an operation which fails half way leaves nothing behind. A commit replays
 * the log, so a file system decides what a cut can leave by the order of its writes.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "store.h"

/**
 * struct fdemu_change - one write, and the sector as it was before
 * @earlier: the write before this one, to any sector
 * @sector: which was written
 * @stage: of the write
 * @next: during a commit, the place in the log of the sector's next write, or the log's length
 * @flags: what the sector had
 * @fault: what the sector had
 * @changed: what the sector had
 * @data: what the sector had
 */
struct fdemu_change {
	struct fdemu_change *earlier;
	struct fdemu_store_sector *sector;
	enum fdemu_stage stage;
	unsigned int next;
	uint8_t flags;
	uint8_t fault;
	bool changed;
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
		.earlier = store->changes, .sector = sector, .stage = stage,
		.flags = sector->desc->flags, .fault = sector->desc->fault,
		.changed = sector->changed,
	};
	memcpy(change->data, sector->data, sector->size);
	store->changes = change;

	memmove(sector->data + offset, data, bytes);
	sector->desc->flags = 0;
	sector->desc->fault = FDEMU_FAULT_NONE;
	sector->changed = true;
	return 0;
}

void fdemu_store_mark(struct fdemu_store *store)
{
	store->mark = store->changes;
}

/* Take the latest write off the log, and leave the copy as it is. */
static void drop_change(struct fdemu_store *store)
{
	struct fdemu_change *change = store->changes;

	change->sector->changed = change->changed;
	store->changes = change->earlier;
	free(change);
}

void fdemu_store_undo(struct fdemu_store *store)
{
	while (store->changes != store->mark) {
		const struct fdemu_change *change = store->changes;

		memcpy(change->sector->data, change->data, change->sector->size);
		change->sector->desc->flags = change->flags;
		change->sector->desc->fault = change->fault;
		drop_change(store);
	}
}

/* By cylinder, side and place on the track, which is the quickest way through a drive. */
static int compare_places(const void *first, const void *second)
{
	const struct fdemu_store_sector *a = ((const struct fdemu_write *)first)->sector;
	const struct fdemu_store_sector *b = ((const struct fdemu_write *)second)->sector;

	return (a->cyl - b->cyl) ?: (a->side - b->side) ?: a->desc->position - b->desc->position;
}

/* Pass on the @count changes in @log, stage by stage, and move the mark past each. */
static int replay(struct fdemu_store *store, struct fdemu_change **log, unsigned int count,
		  struct fdemu_write *writes, struct fdemu_error *err)
{
	for (unsigned int at = 0, end = 0; at < count;) {
		enum fdemu_stage stage = log[at]->stage;
		unsigned int some = 0;
		int ret;

		while (end < count && log[end]->stage == stage)
			end++;
		for (; at < end; at++) {
			struct fdemu_store_sector *sector = log[at]->sector;
			unsigned int next = log[at]->next;

			/* A sector is written once, unless another must come in between. */
			if (next < end && (stage == FDEMU_STAGE_DATA || next == at + 1))
				continue;
			writes[some++] = (struct fdemu_write){
				sector, next < count ? log[next]->data : sector->data
			};
		}
		if (stage == FDEMU_STAGE_DATA)
			qsort(writes, some, sizeof(*writes), compare_places);
		ret = store->backing->write(store, writes, some, err);
		if (ret)
			return ret;
		store->mark = log[end - 1];
	}
	return 0;
}

static int write_out(struct fdemu_store *store, struct fdemu_error *err)
{
	unsigned int count = 0, at, *latest;
	struct fdemu_change **log, *change;
	struct fdemu_write *writes;
	int ret;

	for (change = store->changes; change; change = change->earlier)
		count++;
	log = calloc(count, sizeof(*log));
	writes = calloc(count, sizeof(*writes));
	latest = calloc(store->desc->nr_sectors, sizeof(*latest));
	if (log && writes && latest) {
		for (change = store->changes, at = count; at--; change = change->earlier) {
			log[at] = change;
			change->next = latest[change->sector - store->sectors] ?: count;
			latest[change->sector - store->sectors] = at;
		}
		ret = replay(store, log, count, writes, err);
	} else {
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	}
	free(log);
	free(writes);
	free(latest);
	return ret;
}

int fdemu_store_commit(struct fdemu_store *store, struct fdemu_error *err)
{
	int ret = 0;

	store->mark = NULL;
	if (store->changes && store->backing && store->backing->write)
		ret = write_out(store, err);
	if (ret)
		fdemu_store_undo(store);
	store->mark = NULL;
	while (store->changes)
		drop_change(store);
	return ret;
}

int fdemu_store_sync(struct fdemu_store *store, struct fdemu_error *err)
{
	int ret = fdemu_store_commit(store, err);

	if (ret || !store->backing || !store->backing->sync)
		return ret;
	return store->backing->sync(store, err);
}
