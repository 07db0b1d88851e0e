// SPDX-License-Identifier: GPL-2.0
/* The skews that are worth trying on a disk. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cpm.h"
#include "fs/trust/seams.h"

/* What a skew costs in prior, against none; see struct fdemu_reading for the scale. */
#define STEP_COST	0.5
#define TABLE_COST	1.0

/* No floppy has more sectors on a track. */
#define MAX_JOINED	64
/* A skew is not worth trying if its joins fall short of the best one's by this many deviations. */
#define HOPELESS	6
/* On one track, a skew stands out if its joins are this many deviations above the others'. */
#define OUTSTANDING	1.4
/* A true skew has at least this share of the hits that the middles of sectors have. */
#define FAIR_SHARE	0.8

/**
 * struct joins - how well each sector of a track leads on to each other
 * @span: the sectors
 * @sums: over even cylinders, and over odd ones
 * @due: what a true skew would have in all, to judge by the middles of the sectors
 * @outstanding: by skew, whether it is far the best on some track. What an earlier use
 *	left on a disk may outweigh its files, and be in another order.
 */
struct joins {
	unsigned int span;
	unsigned int sums[2][MAX_JOINED][MAX_JOINED];
	unsigned int due;
	bool outstanding[CPM_MAX_SKEWS];
};

static void add(struct cpm_skews *skews, const struct cpm_layout *layout, double cost)
{
	for (unsigned int i = 0; i < skews->count; i++)
		if (!memcmp(skews->at[i].ranks, layout->map.skew, layout->map.span))
			return;
	if (skews->count == CPM_MAX_SKEWS)
		return;
	memcpy(skews->at[skews->count].ranks, layout->map.skew, layout->map.span);
	skews->at[skews->count++].prior = -cost;
}

/* Some systems move two sectors at a time, and skew the pairs. An odd one stays last. */
static void add_pairs(struct cpm_skews *skews, const struct cpm_layout *plain)
{
	struct cpm_layout layout = *plain, pairs = { .map.span = plain->map.span / 2 };

	for (unsigned int step = 2; step < pairs.map.span; step++) {
		cpm_set_skew(&pairs, step);
		for (unsigned int i = 0; i < 2 * pairs.map.span; i++)
			layout.map.skew[i] = 2 * pairs.map.skew[i / 2] + i % 2;
		add(skews, &layout, TABLE_COST);
	}
}

static void add_machines(struct cpm_skews *skews, const struct cpm_layout *plain)
{
	struct cpm_layout layout;

	for (const struct cpm_machine *machine = fdemu_cpm_machines; machine->name; machine++) {
		fdemu_cpm_machine_layout(machine, &layout);
		if (layout.map.span == plain->map.span &&
		    layout.map.geometry.sector_bytes == plain->map.geometry.sector_bytes)
			add(skews, &layout, TABLE_COST);
	}
}

static void find_outstanding(const struct cpm_skews *skews, uint8_t (*hits)[MAX_JOINED],
			     struct joins *joins)
{
	unsigned int best = 0, most = 0;
	double mean = 0;

	for (unsigned int n = 0; n < skews->count; n++) {
		const uint8_t *ranks = skews->at[n].ranks;
		unsigned int sum = 0;

		for (unsigned int i = 1; i < joins->span; i++)
			sum += hits[ranks[i - 1]][ranks[i]];
		mean += (double)sum / skews->count;
		if (sum > most) {
			most = sum;
			best = n;
		}
	}
	joins->outstanding[best] |= most > mean + OUTSTANDING * sqrt(2 * joins->span);
}

/* Returns the hits in the middles of its sectors. */
static unsigned int join_track(const struct cpm_layout *plain, const struct fdemu_store *store,
			       const struct fdemu_seams *seams, unsigned int track,
			       uint8_t (*hits)[MAX_JOINED])
{
	unsigned int bytes = fdemu_map_data_bytes(&plain->map);
	unsigned int span = plain->map.span, due = 0;
	const uint8_t *data[MAX_JOINED] = {};

	for (unsigned int i = 0; i < span; i++) {
		unsigned int record = (track * span + i) * bytes / CPM_RECORD_BYTES;
		struct fdemu_run run = cpm_locate(plain, store, record);

		if (fdemu_peek(run.sector, 0) &&
		    !fdemu_all_same(run.sector->data + run.offset, bytes))
			data[i] = run.sector->data + run.offset;
	}
	for (unsigned int from = 0; from < span; from++) {
		memset(hits[from], 0, sizeof(*hits));
		if (!data[from])
			continue;
		for (unsigned int to = 0; to < span; to++)
			if (data[to])
				hits[from][to] = fdemu_seam_hits(seams, data[from] + bytes,
								 data[to]);
		if (from)
			due += fdemu_seam_hits(seams, data[from] + FDEMU_SEAM_GRID,
					       data[from] + FDEMU_SEAM_GRID);
	}
	return due;
}

/* NULL if memory is short, which only makes the search longer. */
static struct joins *joins_of(const struct cpm_layout *plain, const struct fdemu_store *store,
			      const struct cpm_skews *skews)
{
	const struct fdemu_geometry *shape = &plain->map.geometry;
	unsigned int tracks = shape->cylinders * shape->sides -
			      plain->map.boot_sectors / plain->map.span;
	const struct fdemu_store_sector *first = cpm_locate(plain, store, 0).sector;
	size_t start = first ? MIN(first->desc->offset, store->desc->bytes) : 0;
	size_t bytes = MAX(CPM_SAMPLE_BYTES, store->desc->bytes / 2);
	struct fdemu_seams *seams =
		fdemu_seams_of_raw(fdemu_desc_data(store->desc) + start,
				   MIN(store->desc->bytes - start, bytes));
	struct joins *joins = seams ? calloc(1, sizeof(*joins)) : NULL;

	tracks = MIN(tracks, bytes / (shape->sectors * shape->sector_bytes));
	if (joins)
		joins->span = plain->map.span;
	for (unsigned int track = 0; joins && track < tracks; track++) {
		uint8_t hits[MAX_JOINED][MAX_JOINED];

		joins->due += join_track(plain, store, seams, track, hits);
		find_outstanding(skews, hits, joins);
		/* Whole rows, as the compiler then adds many hits at once. */
		for (unsigned int from = 0; from < plain->map.span; from++)
			for (unsigned int to = 0; to < MAX_JOINED; to++)
				joins->sums[track / shape->sides % 2][from][to] += hits[from][to];
	}
	free(seams);
	return joins;
}

/* From the first sector, go on to whichever unused one stands out most as the next. */
static void follow(const struct joins *joins, unsigned int half, uint8_t *ranks)
{
	unsigned int usual[MAX_JOINED] = {}, span = joins->span;
	bool taken[MAX_JOINED] = {};

	for (unsigned int from = 0; from < span; from++)
		for (unsigned int to = 0; to < span; to++)
			usual[to] += joins->sums[half][from][to];
	ranks[0] = 0;
	for (unsigned int i = 1; i < span; i++) {
		long best = LONG_MIN;

		taken[ranks[i - 1]] = true;
		for (unsigned int to = 0; to < span; to++) {
			long lead = (long)joins->sums[half][ranks[i - 1]][to] * span - usual[to];

			if (!taken[to] && lead > best) {
				best = lead;
				ranks[i] = to;
			}
		}
	}
}

/*
 * Learn a table from the joins, for machines that have one of their own. A table
 * made to fit the data would beat even the true one on a disk with little on it,
 * so both halves of the disk must give the same.
 */
static void add_learnt(struct cpm_skews *skews, const struct cpm_layout *plain,
		       const struct joins *joins)
{
	struct cpm_layout layout = *plain;
	uint8_t other[MAX_JOINED];

	follow(joins, 0, layout.map.skew);
	follow(joins, 1, other);
	if (!memcmp(layout.map.skew, other, plain->map.span))
		add(skews, &layout, TABLE_COST);
}

static unsigned int sum_along(const struct joins *joins, const uint8_t *ranks)
{
	unsigned int sum = 0;

	for (unsigned int i = 1; i < joins->span; i++)
		sum += joins->sums[0][ranks[i - 1]][ranks[i]] +
		       joins->sums[1][ranks[i - 1]][ranks[i]];
	return sum;
}

/* The first skew is always kept, so that a disk in an unknown order is still seen to be CP/M's. */
static void drop_hopeless(struct cpm_skews *skews, const struct joins *joins)
{
	unsigned int best = FAIR_SHARE * joins->due, count = 1;

	for (unsigned int i = 0; i < skews->count; i++)
		best = MAX(best, sum_along(joins, skews->at[i].ranks));
	for (unsigned int i = count; i < skews->count; i++)
		if (joins->outstanding[i] ||
		    best - sum_along(joins, skews->at[i].ranks) <= HOPELESS * sqrt(best))
			skews->at[count++] = skews->at[i];
	skews->count = count;
}

void fdemu_cpm_list_skews(const struct cpm_layout *plain, const struct fdemu_store *store,
			  struct cpm_skews *skews)
{
	struct cpm_layout layout = *plain;
	struct joins *joins;

	skews->count = 0;
	add(skews, plain, 0);
	for (unsigned int step = 2; step < layout.map.span; step++) {
		cpm_set_skew(&layout, step);
		add(skews, &layout, STEP_COST);
	}
	if (skews->count < 2 || plain->map.span > MAX_JOINED)
		return;

	if (plain->map.span <= CPM_MAX_TABLE) {
		add_pairs(skews, plain);
		add_machines(skews, plain);
	}
	joins = joins_of(plain, store, skews);
	if (joins && plain->map.span <= CPM_MAX_TABLE)
		add_learnt(skews, plain, joins);
	if (joins)
		drop_hopeless(skews, joins);
	free(joins);
}
