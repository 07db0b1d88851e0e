// SPDX-License-Identifier: GPL-2.0
/*
 * What the evidence leaves open. Doubt belongs to a file: one that would be the same
 * under every layout that the disk may have is given, and any other is withheld.
 *
 * Those layouts are the contenders, and any that nobody has listed. Where each machine
 * chose its own order of sectors, the best of the listed ones may still be wrong. So
 * it needs evidence of its own, in each respect that a file depends on.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "evidence.h"
#include "recognise.h"

/* The evidence that proves an order of sectors, and how that goes on from track to track. */
#define ORDER_PROOF	3.2
#define TRACKS_PROOF	1.2
/* That much less evidence is needed for a real machine's layout. */
#define KNOWN_CREDIT	0.8
/* Likewise for a layout whose files have exactly the sectors that were written. */
#define TIDY_CREDIT	1.0
/* The standard layout is read with no evidence, but written only with some. */
#define STANDARD_PROOF	1.2

static void withhold(struct fdemu_verdict *verdict, struct fdemu_node *node, enum fdemu_doubt why)
{
	static const char *const flaws[] = {
		[FDEMU_DOUBT_LAYOUT] = "its bytes depend on a layout that is in doubt",
		[FDEMU_DOUBT_UNWRITTEN] = "it starts in a sector that was never written",
	};

	if (node->flaw)
		return;
	verdict->grounds = FDEMU_BY_GUESS;
	node->flaw = flaws[why];
	node->doubt = why;
}

static bool has_more_files(const struct fdemu_reading *a, const struct fdemu_reading *b)
{
	for (unsigned int i = 0; i < a->nr_nodes; i++)
		if (!a->nodes[i]->folder && !a->nodes[i]->flaw && !fdemu_namesake(b, a->nodes[i]))
			return true;
	return false;
}

static void compare_with(struct fdemu_verdict *verdict, const struct fdemu_reading *other)
{
	struct fdemu_reading *best = verdict->best;

	for (unsigned int i = 0; i < best->nr_nodes; i++) {
		struct fdemu_node *node = best->nodes[i];

		if (!node->folder && !node->flaw && !fdemu_same_file(best, node, other))
			withhold(verdict, node, FDEMU_DOUBT_LAYOUT);
	}
	verdict->incomplete |= has_more_files(other, best);
}

/* Whether a sector is like every other of its track but the unwritten, so any order gives it. */
static bool has_no_alternative(const struct fdemu_evidence *evidence,
			       const struct fdemu_store_sector *sector)
{
	const struct fdemu_store *store = evidence->reading->store;
	const struct fdemu_store_track *track = fdemu_store_track(store, sector->cyl, sector->side);

	for (unsigned int i = 0; i < track->count; i++) {
		const struct fdemu_store_sector *other = &track->sectors[i];
		struct fdemu_run all = { .sector = other, .bytes = other->size };

		if (evidence->account.uses[other - store->sectors] == FDEMU_USE_SYSTEM)
			continue;
		if (!fdemu_peek(other, sector->size))
			return false;
		if (memcmp(other->data, sector->data, sector->size) &&
		    (fdemu_holds_data(other) || !fdemu_is_filler(evidence->reading, &all)))
			return false;
	}
	return true;
}

static bool place_is_proven(const struct fdemu_verdict *verdict,
			    const struct fdemu_store_sector *sector)
{
	return verdict->order_proven &&
	       (verdict->tracks_proven || fdemu_is_near(verdict->best, sector));
}

static bool order_matters(const struct fdemu_verdict *verdict,
			  const struct fdemu_evidence *evidence, const struct fdemu_node *node)
{
	/* Only on a tidy disk can a sector that was never written be ruled out as a file's. */
	bool tidy = evidence->tidy && !verdict->contradicted;

	/* Junk in the directory may be a file's data in a wrong order, and so may any entry. */
	if (!node->folder && !verdict->order_proven && verdict->best->nr_damaged)
		return true;
	for (unsigned int i = 0; i < node->nr_runs; i++) {
		const struct fdemu_store_sector *sector = node->runs[i].sector;

		if (fdemu_peek(sector, 0) && !place_is_proven(verdict, sector) &&
		    !(tidy && has_no_alternative(evidence, sector)))
			return true;
	}
	return false;
}

/* Whether the directory's first track has data that may be more of it. */
static bool may_hide_entries(const struct fdemu_evidence *evidence)
{
	const struct fdemu_store *store = evidence->reading->store;

	for (unsigned int i = 0; i < store->desc->nr_sectors; i++)
		if (!evidence->account.uses[i] && fdemu_holds_data(&store->sectors[i]) &&
		    fdemu_is_near(evidence->reading, &store->sectors[i]))
			return true;
	return false;
}

static void doubt_order(struct fdemu_verdict *verdict, const struct fdemu_evidence *evidence)
{
	struct fdemu_reading *best = verdict->best;
	bool presumed = best->standard && !verdict->contradicted && !best->read_only;

	for (unsigned int i = 0; i < best->nr_nodes; i++) {
		struct fdemu_node *node = best->nodes[i];

		if (!presumed && order_matters(verdict, evidence, node))
			withhold(verdict, node, FDEMU_DOUBT_LAYOUT);
		if (node->nr_runs && fdemu_peek(node->runs->sector, 0) &&
		    fdemu_is_filler(best, node->runs))
			withhold(verdict, node, FDEMU_DOUBT_UNWRITTEN);
	}
	verdict->incomplete |= !presumed && !verdict->order_proven && may_hide_entries(evidence);
}

static void prove_order(struct fdemu_verdict *verdict, const struct fdemu_evidence *evidence)
{
	const struct fdemu_reading *best = verdict->best;
	double credit = (best->known ? KNOWN_CREDIT : 0) + (evidence->tidy ? TIDY_CREDIT : 0);
	double tracks = evidence->tracks + (evidence->tidy ? TIDY_CREDIT / 2 : 0);

	verdict->contradicted = evidence->contradicted;
	verdict->order_proven = !evidence->contradicted && evidence->order + credit >= ORDER_PROOF;
	/* A known machine's way from track to track stands unless the files tell against it. */
	verdict->tracks_proven = tracks >= (best->known && !evidence->filler ? -TRACKS_PROOF :
									      TRACKS_PROOF);
	if (verdict->order_proven)
		verdict->grounds = FDEMU_BY_CONTENTS;
	else if (verdict->named)
		verdict->grounds = FDEMU_BY_NAME;
	else if (best->standard)
		verdict->grounds = FDEMU_BY_CUSTOM;
	if (best->standard && !evidence->contradicted && evidence->order >= STANDARD_PROOF) {
		verdict->order_proven = true;
		verdict->tracks_proven = true;
	}
}

void fdemu_find_doubts(struct fdemu_verdict *verdict, const struct fdemu_evidence *evidence)
{
	const struct fdemu_reading *best = verdict->best;

	verdict->grounds = best->statement ? FDEMU_BY_STATEMENT :
			   verdict->rival ? FDEMU_BY_CONTENTS : FDEMU_BY_STRUCTURE;
	verdict->order_proven = true;
	verdict->tracks_proven = true;
	if (fdemu_has_open_order(best))
		prove_order(verdict, evidence);
	for (unsigned int i = 0; i < verdict->nr_close; i++)
		compare_with(verdict, verdict->contenders.at[i]);
	if (fdemu_has_open_order(best) && !verdict->named)
		doubt_order(verdict, evidence);
	if (verdict->incomplete)
		verdict->grounds = FDEMU_BY_GUESS;
}

void fdemu_prefer(struct fdemu_verdict *verdict, struct fdemu_reading **contender)
{
	struct fdemu_reading *old = verdict->best, *new = *contender;

	for (unsigned int i = 0; i < new->nr_nodes; i++) {
		const struct fdemu_node *node = fdemu_namesake(old, new->nodes[i]);

		if (node && node->doubt)
			withhold(verdict, new->nodes[i], node->doubt);
	}
	*contender = old;
	verdict->best = new;
}

/* Whether all that is staged is where any order of sectors that the disk may have would put it. */
static bool places_are_proven(const struct fdemu_verdict *verdict)
{
	const struct fdemu_store *store = verdict->best->store;

	for (const struct fdemu_store_sector *sector = store->sectors;
	     sector < store->sectors + store->desc->nr_sectors; sector++)
		if (sector->changed && sector != verdict->best->anchor &&
		    !place_is_proven(verdict, sector))
			return false;
	return true;
}

/* New files may take the place of those that showed the layout, and the disk must open again. */
static bool still_proves_itself(struct fdemu_reading *reading)
{
	struct fdemu_verdict alone = { .readings = { .at = &reading, .count = 1 } };
	struct fdemu_error quiet = {};
	bool proves = !fdemu_choose(&alone, &quiet) && alone.grounds != FDEMU_BY_GUESS;

	free(alone.contenders.at);
	return proves;
}

bool fdemu_change_is_proven(struct fdemu_verdict *verdict, bool takes_room)
{
	const struct fdemu_medium_desc *changed = verdict->best->store->desc;
	struct fdemu_error quiet = {};

	for (unsigned int i = 0; i < verdict->contenders.count; i++) {
		struct fdemu_reading *other = verdict->contenders.at[i];
		const struct fdemu_medium_desc *copy = other->store->desc;

		/* Under each of a raw image's geometries, the block device is the file. */
		if (copy != changed)
			memcpy(fdemu_desc_data(copy), fdemu_desc_data(changed),
			       MIN(copy->bytes, changed->bytes));
		if (fdemu_reading_refresh(other, &quiet) ||
		    (takes_room ? !fdemu_same_files(verdict->best, other) :
				  has_more_files(other, verdict->best)))
			return false;
	}
	if (!takes_room || verdict->named || !fdemu_has_open_order(verdict->best))
		return true;
	return places_are_proven(verdict) && still_proves_itself(verdict->best);
}
