// SPDX-License-Identifier: GPL-2.0
/*
 * Inferring the layout of a FAT volume that does not state it, or states it
 * falsely. The distance from the FAT to its twin is the FAT's size, and the chains
 * give the cluster's. The root's size is the weak point, since a wrong one lists
 * well and shifts every file: each likely size is proposed, for the files to judge.
 */
#include "fat.h"

#define PRIOR_UNUSUAL		(-3.5)	/* for each way in which a placement is */
#define PRIOR_FAT_SUITS		3	/* the FAT is just large enough for the clusters */
#define PRIOR_ROOT_ENDS		3	/* data starts where the entries stop */
#define PRIOR_ROOT_STATED	3	/* the parameter block has that size of root */
#define PRIOR_ROOT_USUAL	1

#define MAX_ROOT_ENTRIES	512
#define MAX_CLUSTER_BYTES	8192

/* Far more than a real disk needs; it bounds what a contrived one can cost. */
#define MAX_PROPOSALS		600

struct search {
	struct fdemu_probe *probe;
	const struct fat_layout *bpb;
	unsigned int proposals;
};

static bool propose(struct search *search, struct fat_layout layout)
{
	return (search->probe->name || search->proposals++ < MAX_PROPOSALS) &&
	       fdemu_fat_propose(search->probe, layout);
}

/* The sectors from the start of the root that could be part of it. */
static unsigned int root_like_sectors(const struct fdemu_store *store,
				      const struct fat_layout *layout)
{
	unsigned int at = layout->fat_at + layout->fats * layout->fat_bytes, n;
	bool ended = false;

	for (n = 0; n < MAX_ROOT_ENTRIES; n++, at += layout->entry_bytes) {
		struct fat_entry entry = fdemu_fat_entry(store, layout, at);

		if (entry.kind == FAT_ENTRY_JUNK || entry.kind == FAT_ENTRY_DOT ||
		    (ended && entry.kind > FAT_ENTRY_JUNK))
			break;
		ended |= entry.kind == FAT_ENTRY_END;
	}
	return n * layout->entry_bytes / layout->sector_bytes;
}

static bool usual_root(unsigned int entries)
{
	return entries == 68 || entries == 112 ||
	       (entries >= 64 && entries <= 256 && !(entries % 32));
}

/* Clusters that were never used, before the first that is, look like more of the root. */
static unsigned int leading_free_sectors(const struct fat_volume *volume)
{
	unsigned int n = FAT_FIRST_CLUSTER;

	while (n < volume->end && volume->next[n] == FAT_FREE)
		n++;
	return (fat_cluster_at(volume, n) - volume->data_at) / volume->layout->sector_bytes;
}

static void try_roots(struct search *search, struct fat_layout layout, unsigned int most)
{
	unsigned int per_sector = layout.sector_bytes / layout.entry_bytes, unused, links;
	struct fat_volume volume;
	double prior;

	layout.root_entries = most * per_sector;
	if (!fdemu_fat_open(&volume, search->probe->store, &layout))
		return;
	unused = leading_free_sectors(&volume);
	links = FAT_FIRST_CLUSTER + (layout.bytes - volume.data_at) / layout.cluster_bytes;
	if (fat_units_for(links * 3 / 2, layout.sector_bytes) ==
	    layout.fat_bytes / layout.sector_bytes)
		layout.prior += PRIOR_FAT_SUITS;
	prior = layout.prior;

	for (unsigned int sectors = most; sectors; sectors--) {
		unsigned int entries = sectors * per_sector;
		bool ends = sectors == most || sectors + unused == most;
		bool stated = search->bpb && search->bpb->root_entries == entries;

		if (!ends && !stated && !usual_root(entries) && entries % 16)
			continue;
		layout.root_entries = entries;
		layout.prior = prior + ends * PRIOR_ROOT_ENDS + stated * PRIOR_ROOT_STATED +
			       usual_root(entries) * PRIOR_ROOT_USUAL;
		/* If the chains do not suit this size of cluster, no other root will mend that. */
		if (!propose(search, layout) && sectors == most)
			return;
	}
}

static void try_clusters(struct search *search, struct fat_layout layout)
{
	for (layout.entry_bytes = FAT_ENTRY_BYTES; layout.entry_bytes >= FAT_OLD_ENTRY_BYTES;
	     layout.entry_bytes /= 2) {
		unsigned int most = root_like_sectors(search->probe->store, &layout);

		for (layout.cluster_bytes = layout.sector_bytes;
		     most && layout.cluster_bytes <= MAX_CLUSTER_BYTES; layout.cluster_bytes *= 2)
			try_roots(search, layout, most);
	}
}

/* Returns whether the FAT at @layout.fat_at has a twin. */
static bool try_fat(struct search *search, struct fat_layout layout, int id)
{
	const struct fdemu_store *store = search->probe->store;
	unsigned int size = layout.sector_bytes;

	layout.fats = 2;
	for (layout.fat_bytes = size; layout.fat_bytes <= FAT_MAX_BYTES; layout.fat_bytes += size) {
		if (fdemu_fat_id(store, &layout.place, layout.fat_at + layout.fat_bytes) == id) {
			try_clusters(search, layout);
			return true;
		}
	}

	/* With no twin, the root is wherever a first entry is found. */
	layout.fats = 1;
	layout.entry_bytes = FAT_ENTRY_BYTES;
	for (layout.fat_bytes = size; id >= 0xf0 && layout.fat_bytes <= 2 * FAT_MAX_BYTES;
	     layout.fat_bytes += size) {
		struct fat_entry entry = fdemu_fat_entry(store, &layout,
							 layout.fat_at + layout.fat_bytes);

		if (entry.kind > FAT_ENTRY_JUNK || (entry.raw && entry.raw[0] == FAT_ERASED)) {
			try_clusters(search, layout);
			break;
		}
	}
	return false;
}

static void try_place(struct search *search, struct fat_placement place, double prior)
{
	const struct fdemu_store *store = search->probe->store;
	const struct fdemu_geometry *shape = place.shape.sectors ? &place.shape : &store->geometry;
	unsigned int track_bytes = shape->sectors * shape->sector_bytes;
	struct fat_layout layout = {
		.place = place,
		.source = FAT_INFERRED,
		.has_bpb = search->bpb,
		.guessed = true,
		.sector_bytes = shape->sector_bytes,
		.bytes = place.shape.sectors ? shape->cylinders * shape->sides * track_bytes :
					       store->desc->bytes,
		.prior = prior,
	};

	for (; layout.fat_at < FAT_SEARCHED_TRACKS * track_bytes;
	     layout.fat_at += layout.sector_bytes) {
		int id = fdemu_fat_id(store, &place, layout.fat_at);

		if (id > 0 && try_fat(search, layout, id))
			return;
	}
}

void fdemu_fat_infer(struct fdemu_probe *probe, const struct fat_layout *bpb)
{
	const struct fat_placement whole = { .shape = probe->store->geometry }, device = {};
	struct search search = { .probe = probe, .bpb = bpb };
	struct fat_placement place = whole;

	if (whole.shape.sector_bytes % FAT_BOOT_BYTES)
		return;
	try_place(&search, whole, 0);
	if (!fdemu_fat_same_places(probe->store, &whole, &device, probe->store->desc->bytes))
		try_place(&search, device, PRIOR_UNUSUAL);
	for (place.skew = 2; place.skew <= 3; place.skew++)
		try_place(&search, place, PRIOR_UNUSUAL);

	place = whole;
	while (whole.shape.sides == 2 && ++place.order < FDEMU_NR_SIDE_ORDERS)
		try_place(&search, place, PRIOR_UNUSUAL);

	/* A volume made over an older format may leave a side, or the ninth sector, unused. */
	place = whole;
	place.shape.sides = 1;
	if (whole.shape.sides == 2)
		try_place(&search, place, PRIOR_UNUSUAL);
	place.shape.sectors = 8;
	for (; whole.shape.sectors == 9 && place.shape.sides <= whole.shape.sides;
	     place.shape.sides++)
		try_place(&search, place,
			  PRIOR_UNUSUAL * (1 + whole.shape.sides - place.shape.sides));
}
