// SPDX-License-Identifier: GPL-2.0
/* The skews that are worth trying on a disk. */
#include <stdlib.h>
#include <string.h>

#include "cpm.h"
#include "fs/seams.h"

/* Against no skew at all; see struct fdemu_reading for the scale. */
#define STEP_COST	0.5
#define TABLE_COST	1.0

/* A longer table would not fit in a layout's name. */
#define MAX_TABLE	32

static void add(struct cpm_skews *skews, const struct cpm_layout *layout, double cost)
{
	for (unsigned int i = 0; i < skews->count; i++)
		if (!memcmp(skews->at[i].ranks, layout->skew, layout->span))
			return;
	if (skews->count == CPM_MAX_SKEWS)
		return;
	memcpy(skews->at[skews->count].ranks, layout->skew, layout->span);
	skews->at[skews->count++].prior = -cost;
}

/* Some systems move two sectors at a time, and skew the pairs. */
static void add_pairs(struct cpm_skews *skews, struct cpm_layout *layout)
{
	struct cpm_layout pairs = { .span = layout->span / 2 };

	for (unsigned int step = 2; step < pairs.span; step++) {
		fdemu_cpm_set_skew(&pairs, step);
		for (unsigned int i = 0; i < layout->span; i++)
			layout->skew[i] = 2 * pairs.skew[i / 2] + i % 2;
		add(skews, layout, TABLE_COST);
	}
}

/* How well each sector leads on to each other, summed over some tracks. */
struct joins {
	unsigned int sums[MAX_TABLE][MAX_TABLE];
};

static void add_track(const struct cpm_layout *plain, const struct fdemu_store *store,
		      const struct fdemu_seams *seams, unsigned int track, struct joins *joins)
{
	unsigned int bytes = fdemu_cpm_data_bytes(plain->geometry.sector_bytes);
	const uint8_t *data[MAX_TABLE];

	for (unsigned int i = 0; i < plain->span; i++) {
		struct fdemu_run run = fdemu_cpm_locate(plain, store, (track * plain->span + i) *
								      bytes / CPM_RECORD_BYTES);

		data[i] = fdemu_peek(run.sector, 0);
		if (data[i])
			data[i] = fdemu_all_same(data[i] + run.offset, bytes) ? NULL :
										data[i] + run.offset;
	}
	for (unsigned int from = 0; from < plain->span; from++)
		for (unsigned int to = 0; data[from] && to < plain->span; to++)
			if (data[to])
				joins->sums[from][to] += fdemu_seam_hits(seams, data[from] + bytes,
									 data[to]);
}

/* From @first, go on to whichever unused sector stands out most as the next. */
static void follow(const struct joins *joins, unsigned int span, unsigned int first, uint8_t *ranks)
{
	unsigned int usual[MAX_TABLE] = {};
	bool taken[MAX_TABLE] = {};

	for (unsigned int from = 0; from < span; from++)
		for (unsigned int to = 0; to < span; to++)
			usual[to] += joins->sums[from][to];
	ranks[0] = first;
	for (unsigned int i = 1; i < span; i++) {
		long best = LONG_MIN;

		taken[ranks[i - 1]] = true;
		for (unsigned int to = 0; to < span; to++) {
			long lead = (long)joins->sums[ranks[i - 1]][to] * span - usual[to];

			if (!taken[to] && lead > best) {
				best = lead;
				ranks[i] = to;
			}
		}
	}
}

/*
 * Learn a table from the way that sectors join up, for machines that have one of
 * their own. A table made to fit the data would beat even the true one on a disk
 * with little on it, so two halves of the tracks must each give the same.
 */
static void add_learnt(struct cpm_skews *skews, const struct cpm_layout *plain,
		       const struct fdemu_store *store, unsigned int first)
{
	const struct fdemu_geometry *shape = &plain->geometry;
	unsigned int tracks = shape->cylinders * shape->sides - plain->boot_sectors / plain->span;
	struct fdemu_seams *seams = fdemu_seams_of(store);
	struct cpm_layout layout = *plain;
	struct joins halves[2] = {};
	uint8_t other[MAX_TABLE];

	if (!seams)
		return;
	for (unsigned int track = 0; track < tracks; track++)
		add_track(plain, store, seams, track, &halves[track / shape->sides % 2]);
	free(seams);
	follow(&halves[0], plain->span, first, layout.skew);
	follow(&halves[1], plain->span, first, other);
	if (!memcmp(layout.skew, other, plain->span))
		add(skews, &layout, TABLE_COST);
}

void fdemu_cpm_list_skews(const struct cpm_layout *plain, const struct fdemu_store *store,
			  struct cpm_skews *skews)
{
	struct cpm_layout layout = *plain;

	skews->count = 0;
	add(skews, plain, 0);
	for (unsigned int step = 2; step < layout.span; step++) {
		fdemu_cpm_set_skew(&layout, step);
		add(skews, &layout, STEP_COST);
	}
	if (layout.span > MAX_TABLE || layout.span < 3)
		return;
	if (!(layout.span % 2))
		add_pairs(skews, &layout);
	for (const struct cpm_machine *machine = fdemu_cpm_machines; machine->name; machine++) {
		fdemu_cpm_machine_layout(machine, &layout);
		if (layout.span == plain->span &&
		    layout.geometry.sector_bytes == plain->geometry.sector_bytes)
			add(skews, &layout, TABLE_COST);
	}
	add_learnt(skews, plain, store, 0);
}
