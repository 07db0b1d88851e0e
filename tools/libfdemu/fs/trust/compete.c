// SPDX-License-Identifier: GPL-2.0
/*
 * A disk that was used again keeps traces of its earlier life. The later system is the
 * one that wrote over the other; where neither did, what counts is how much each explains.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "compete.h"

/* No system has more in its boot tracks and directory; a false one may claim half of the disk. */
#define MAX_SYSTEM_BYTES	(48U << 10)
/* More than a boot program or a formatter's notes. */
#define FULL_OF_DATA_BYTES	(16U << 10)
/* No file that is smaller holds the image of a disk. */
#define MIN_IMAGE_BYTES		(64U << 10)

/* Whether the reading has anything in its directory but the system's own files. */
static bool has_own_files(const struct fdemu_reading *reading, const struct fdemu_account *account)
{
	for (unsigned int n = 0; n < reading->nr_nodes; n++) {
		const struct fdemu_node *node = reading->nodes[n];
		const struct fdemu_store_sector *first = node->nr_runs ? node->runs->sector : NULL;

		if (!node->folder &&
		    (!first || account->uses[first - reading->store->sectors] != FDEMU_USE_SYSTEM))
			return true;
	}
	for (unsigned int n = 0; n < reading->nr_erased; n++)
		if (reading->erased[n]->size)
			return true;
	return false;
}

int fdemu_bid_make(struct fdemu_bid *bid, struct fdemu_error *err)
{
	struct fdemu_verdict *verdict = &bid->verdict;
	const size_t *bytes = bid->account.bytes;
	size_t system;

	if (!fdemu_account_for(verdict->best, &bid->account))
		return fdemu_fail(err, -ENOMEM, "out of memory");
	system = MIN(bytes[FDEMU_USE_SYSTEM], MAX_SYSTEM_BYTES);
	bid->has_files = has_own_files(verdict->best, &bid->account);
	bid->explained = bytes[FDEMU_USE_FILE] + bytes[FDEMU_USE_ERASED] + system;
	verdict->unexplained = bytes[FDEMU_USE_NONE] + bytes[FDEMU_USE_SYSTEM] - system;
	verdict->left_over = !bid->has_files && verdict->unexplained >= FULL_OF_DATA_BYTES &&
			     !verdict->best->type->signature_only && !verdict->best->refusal;
	return 0;
}

void fdemu_bid_drop(struct fdemu_bid *bid)
{
	fdemu_verdict_free(&bid->verdict);
	free(bid->account.uses);
	*bid = (struct fdemu_bid){};
}

bool fdemu_bid_is_final(const struct fdemu_bid *holder)
{
	const struct fdemu_reading *best = holder->verdict.best;

	/* A system that is known by its signature, or a refusal, is not challenged. */
	return best && (best->type->signature_only || best->refusal ||
			!(holder->has_files || holder->verdict.unexplained) ||
			(best->anchor && holder->explained >= holder->verdict.unexplained));
}

/* Sectors are compared by offset, which is the same under all of a raw image's geometries. */
static bool has_sector(const struct fdemu_node *node, const struct fdemu_store_sector *sector)
{
	for (unsigned int i = 0; i < node->nr_runs; i++) {
		const struct fdemu_store_sector *own = node->runs[i].sector;

		if (own && sector->desc->offset - own->desc->offset < own->size)
			return true;
	}
	return false;
}

static struct fdemu_node *owner_of(struct fdemu_node *const *nodes, unsigned int count,
				   const struct fdemu_store_sector *sector)
{
	for (unsigned int i = 0; i < count; i++)
		if (has_sector(nodes[i], sector))
			return nodes[i];
	return NULL;
}

/* Whether any file of @reading ends in a sector that is in none of @count @nodes. */
static bool reaches_beyond(const struct fdemu_reading *reading, struct fdemu_node *const *nodes,
			   unsigned int count)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];
		const struct fdemu_store_sector *last =
			node->nr_runs ? node->runs[node->nr_runs - 1].sector : NULL;

		if (last && !owner_of(nodes, count, last))
			return true;
	}
	return false;
}

/*
 * Whether a reading has a sound directory at the start of an early track. CP/M and its like leave
 * the tracks before that alone, so an earlier system's directory may survive in them.
 */
static bool starts_after_boot_tracks(const struct fdemu_reading *reading)
{
	const struct fdemu_store_sector *anchor = reading->anchor;

	return anchor && reading->nr_nodes && !reading->nr_damaged &&
	       anchor->desc->offset <= MAX_SYSTEM_BYTES &&
	       anchor == fdemu_store_track(reading->store, anchor->cyl, anchor->side)->sectors;
}

/* Whether a file has the size of a whole disk: some records on each of the usual cylinders. */
static bool has_size_of_disk(const struct fdemu_node *file)
{
	size_t records = file->size / 128;

	return !(records % 35) || !(records % 40) || !(records % 77);
}

/* The outcome when both have files. A sound volume that states its layout is never just dropped. */
static bool challenger_wins(struct fdemu_bid *holder, const struct fdemu_bid *challenger)
{
	const struct fdemu_reading *old = holder->verdict.best, *new = challenger->verdict.best;
	bool explains_more = challenger->explained > 2 * holder->explained &&
			     challenger->explained > challenger->verdict.unexplained;
	bool after_boot_tracks = starts_after_boot_tracks(new);
	struct fdemu_node *under = after_boot_tracks ?
				   owner_of(old->nodes, old->nr_nodes, new->anchor) : NULL;

	/* A directory in a file was written over it, unless the file is a disk's image. */
	if (under && (under->size < MIN_IMAGE_BYTES || reaches_beyond(new, &under, 1)))
		return true;
	if (under && !has_size_of_disk(under)) {
		fdemu_node_flaw(under, "another file system lies in it, and may have replaced it");
		holder->verdict.other = new->type;
	}
	if (after_boot_tracks && has_sector(&old->system, new->anchor))
		return true;
	if (!old->statement || old->nr_damaged)
		return explains_more;
	if ((after_boot_tracks || (explains_more && !new->nr_damaged && !new->anchor)) &&
	    reaches_beyond(new, old->nodes, old->nr_nodes))
		holder->verdict.other = new->type;
	return false;
}

void fdemu_compete(struct fdemu_bid *holder, struct fdemu_bid *challenger)
{
	bool wins = true;

	if (holder->has_files)
		wins = challenger->has_files && challenger_wins(holder, challenger);
	else if (holder->verdict.best)
		wins = challenger->has_files || challenger->verdict.best->type->signature_only;
	fdemu_bid_drop(wins ? holder : challenger);
	if (wins)
		*holder = *challenger;
}
