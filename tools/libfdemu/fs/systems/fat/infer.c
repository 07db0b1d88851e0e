// SPDX-License-Identifier: GPL-2.0
/*
 * Inferring the layout of a FAT volume that does not state it, or states it
 * falsely. The distance from the FAT to its twin is the FAT's size, and the chains
 * give the cluster's. A wrong size of root lists well and shifts every file, so
 * each size that the disk allows is proposed. No prior here decides alone.
 */
#include "fat.h"

#define PRIOR_UNUSUAL		(-1.5)	/* for each way in which a placement is */
#define PRIOR_FAT_SUITS		1.5	/* the FAT is just large enough for the clusters */
#define PRIOR_ROOT_STATED	1	/* the parameter block has that size of root */
#define PRIOR_ROOT_USUAL	0.5

#define MAX_ROOT_ENTRIES	512
#define MAX_CLUSTER_BYTES	8192

/* Far more than a real disk needs; it bounds what a contrived one can cost. */
#define MAX_PROPOSALS		4000

struct search {
	struct fdemu_probe *probe;
	const struct fat_layout *bpb;
	unsigned int proposals;
};

static bool usual_root(unsigned int entries)
{
	return entries == 68 || entries == 112 ||
	       (entries >= 64 && entries <= 256 && !(entries % 32));
}

double fdemu_fat_prior(const struct fat_layout *layout)
{
	unsigned int links = FAT_FIRST_CLUSTER +
			     (layout->bytes - fat_data_at(layout)) / layout->cluster_bytes;
	bool suits = fat_units_for(links * 3 / 2, layout->sector_bytes) ==
		     layout->fat_bytes / layout->sector_bytes;

	return suits * PRIOR_FAT_SUITS + usual_root(layout->root_entries) * PRIOR_ROOT_USUAL;
}

static void try_clusters(struct search *search, struct fat_layout layout)
{
	bool stated = search->bpb && search->bpb->root_entries == layout.root_entries;
	double prior = layout.prior + stated * PRIOR_ROOT_STATED;

	for (layout.cluster_bytes = layout.sector_bytes; layout.cluster_bytes <= MAX_CLUSTER_BYTES;
	     layout.cluster_bytes *= 2) {
		layout.prior = prior + fdemu_fat_prior(&layout);
		if (search->probe->name || search->proposals++ < MAX_PROPOSALS)
			fdemu_fat_propose(search->probe, layout);
	}
}

static void try_roots(struct search *search, struct fat_layout layout)
{
	for (layout.entry_bytes = FAT_ENTRY_BYTES; layout.entry_bytes >= FAT_OLD_ENTRY_BYTES;
	     layout.entry_bytes /= 2) {
		unsigned int at = fat_root_at(&layout);

		for (layout.root_entries = 0; layout.root_entries < MAX_ROOT_ENTRIES &&
		     fdemu_fat_root_like(search->probe->store, &layout, at);
		     at += layout.sector_bytes) {
			layout.root_entries += layout.sector_bytes / layout.entry_bytes;
			try_clusters(search, layout);
		}
	}
}

/* Returns whether the FAT at @layout.fat_at has a twin. */
static bool try_fat(struct search *search, struct fat_layout layout, int id)
{
	const struct fdemu_store *store = search->probe->store;
	unsigned int size = layout.sector_bytes;
	bool in_root = false;

	layout.fats = 2;
	for (layout.fat_bytes = size; layout.fat_bytes <= FAT_MAX_BYTES; layout.fat_bytes += size) {
		if (fdemu_fat_id(store, &layout.map, layout.fat_at + layout.fat_bytes) == id) {
			try_roots(search, layout);
			return true;
		}
	}

	/* With no twin, the root may be wherever entries start. Links can pass for one. */
	layout.fats = 1;
	layout.entry_bytes = FAT_ENTRY_BYTES;
	for (layout.fat_bytes = size; id >= 0xf0 && layout.fat_bytes <= 2 * FAT_MAX_BYTES;
	     layout.fat_bytes += size) {
		struct fat_entry entry = fdemu_fat_entry(store, &layout,
							 layout.fat_at + layout.fat_bytes);
		bool starts = entry.raw && !entry.odd_name &&
			      (entry.kind > FAT_ENTRY_JUNK || entry.raw[0] == FAT_ERASED) &&
			      fdemu_fat_root_like(store, &layout, fat_root_at(&layout));

		if (starts && !in_root)
			try_roots(search, layout);
		in_root = starts;
	}
	return false;
}

static void try_place(struct search *search, struct fdemu_volume_map map, double prior)
{
	const struct fdemu_store *store = search->probe->store;
	const struct fdemu_geometry *shape = map.geometry.sectors ? &map.geometry :
								    &store->geometry;
	unsigned int track_bytes = shape->sectors * shape->sector_bytes;
	struct fat_layout layout = {
		.map = map,
		.source = FAT_INFERRED,
		.has_bpb = search->bpb,
		.guessed = true,
		.sector_bytes = shape->sector_bytes,
		.bytes = map.geometry.sectors ? shape->cylinders * shape->sides * track_bytes :
					       store->desc->bytes,
		.prior = prior,
	};

	for (; layout.fat_at < FAT_SEARCHED_TRACKS * track_bytes;
	     layout.fat_at += layout.sector_bytes) {
		int id = fdemu_fat_id(store, &map, layout.fat_at);

		if (id > 0 && try_fat(search, layout, id))
			return;
	}
}

void fdemu_fat_infer(struct fdemu_probe *probe, const struct fat_layout *bpb)
{
	const struct fdemu_volume_map whole = fat_map_of(probe->store->geometry), device = {};
	struct search search = { .probe = probe, .bpb = bpb };
	struct fdemu_volume_map map = whole;

	if (whole.geometry.sector_bytes % FAT_BOOT_BYTES)
		return;
	try_place(&search, whole, 0);
	if (!fdemu_fat_same_places(probe->store, &whole, &device, probe->store->desc->bytes))
		try_place(&search, device, PRIOR_UNUSUAL);
	for (map.interleave = 2; map.interleave <= 3; map.interleave++)
		try_place(&search, map, PRIOR_UNUSUAL);

	map = whole;
	while (whole.geometry.sides == 2 && ++map.order < FDEMU_NR_SIDE_ORDERS)
		try_place(&search, map, PRIOR_UNUSUAL);

	/* A volume made over an older format may leave a side, or the ninth sector, unused. */
	map = whole;
	map.geometry.sides = 1;
	if (whole.geometry.sides == 2)
		try_place(&search, map, PRIOR_UNUSUAL);
	map.geometry.sectors = 8;
	for (; whole.geometry.sectors == 9 && map.geometry.sides <= whole.geometry.sides;
	     map.geometry.sides++)
		try_place(&search, map,
			  PRIOR_UNUSUAL * (1 + whole.geometry.sides - map.geometry.sides));
}
