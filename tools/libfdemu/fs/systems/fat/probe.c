// SPDX-License-Identifier: GPL-2.0
/*
 * Which layouts a FAT disk may have. The parameter block is tried first, then the
 * table, and only if neither is borne out is a layout inferred.
 */
#include <stdlib.h>
#include <string.h>

#include "fat.h"
#include "fs/trust/account.h"
#include "fs/entries.h"
#include "fs/trust/recognise.h"

/* Priors, on the scale of a reading's score. A parameter block's counts if it is not believed. */
#define PRIOR_BPB		7
#define PRIOR_TABLE		2	/* the disk has the row's shape */
#define PRIOR_NO_ROOM		(-2)	/* the disk lacks much of the volume so placed */
#define PRIOR_OUT_OUT		(-9)	/* only many files that plainly join up outweigh it */

/* A reading this far behind is not worth comparing, or telling the user about. */
#define HOPELESS		6.5

static const struct fdemu_volume_map device;

static void drop_hopeless(struct fdemu_readings *readings)
{
	double best = readings->at[0]->score;
	unsigned int kept = 0;

	for (unsigned int i = 1; i < readings->count; i++)
		if (readings->at[i]->score > best)
			best = readings->at[i]->score;
	for (unsigned int i = 0; i < readings->count; i++) {
		if (readings->at[i]->score > best - HOPELESS)
			readings->at[kept++] = readings->at[i];
		else
			fdemu_reading_free(readings->at[i]);
	}
	readings->count = kept;
}

/*
 * Whether a less likely placement of the same figures is in question at all. It must list better;
 * or as well, and find data for files where @earlier finds none, or most of what that leaves.
 */
static bool is_in_question(const struct fdemu_reading *later, const struct fdemu_reading *earlier)
{
	const struct fdemu_geometry *shape = &later->store->geometry;
	struct fdemu_account ours = {}, theirs = {};
	bool better;

	if (later->score != earlier->score)
		return later->score > earlier->score;
	/* The volume cannot choose between a raw image's geometries that give the same files. */
	if (memcmp(shape, &earlier->store->geometry, sizeof(*shape)) &&
	    fdemu_same_files(later, earlier))
		return true;
	better = !fdemu_account_for(later, &ours) || !fdemu_account_for(earlier, &theirs) ||
		 (ours.bytes[FDEMU_USE_FILE] > theirs.bytes[FDEMU_USE_FILE] &&
		  (!theirs.bytes[FDEMU_USE_FILE] ||
		   4 * ours.bytes[FDEMU_USE_NONE] < theirs.bytes[FDEMU_USE_NONE]));
	free(ours.uses);
	free(theirs.uses);
	return better;
}

/* Nothing states the order of a raw image's sides, so its files may yet overturn the custom. */
static bool is_other_file_order(const struct fdemu_reading *later,
				const struct fdemu_reading *earlier)
{
	return later->score == earlier->score && later->store != earlier->store &&
	       !strcmp(later->name, earlier->name) &&
	       !memcmp(&later->store->geometry, &earlier->store->geometry,
		       sizeof(struct fdemu_geometry));
}

void fdemu_fat_propose(struct fdemu_probe *probe, struct fat_layout layout)
{
	struct fdemu_readings *readings = probe->readings;
	struct fdemu_reading *reading;

	layout.named = probe->name;
	reading = fdemu_propose(probe, &layout, sizeof(layout));
	if (!reading)
		return;
	for (unsigned int i = 0; layout.source != FAT_INFERRED && i < readings->count - 1; i++) {
		const struct fat_layout *other = readings->at[i]->layout;

		if (other->source == layout.source && other->format == layout.format &&
		    other->map.first_track == layout.map.first_track &&
		    !is_in_question(reading, readings->at[i])) {
			if (is_other_file_order(reading, readings->at[i]))
				reading->score += PRIOR_OUT_OUT;
			else
				fdemu_reading_free(readings->at[--readings->count]);
			return;
		}
	}
	drop_hopeless(readings);
}

static bool settled(const struct fdemu_probe *probe)
{
	for (unsigned int i = 0; i < probe->readings->count; i++)
		if (probe->readings->at[i]->statement || probe->name)
			return true;
	return false;
}

/* A few tracks may be missing from a capture without telling against a placement. */
static bool fits(const struct fdemu_store *store, const struct fdemu_volume_map *map,
		 unsigned int bytes)
{
	return fdemu_fat_present(store, map, bytes) >= bytes - bytes / 10;
}

/* How many of a volume's first @bytes lie in sectors that hold more than filler. */
static size_t written_bytes(const struct fdemu_store *store, const struct fdemu_volume_map *map,
			    unsigned int bytes)
{
	struct fdemu_run run;
	size_t written = 0;

	for (unsigned int at = 0; at < bytes; at += run.bytes) {
		run = fdemu_map_locate(map, store, at, bytes - at);
		written += fdemu_holds_data(run.sector) ? run.bytes : 0;
	}
	return written;
}

/*
 * Whether only filler follows the volume if it lies end to end, and it cannot lie as
 * it states: that would leave data outside it, or its tracks are of a lower density.
 */
static bool padded(const struct fdemu_store *store, const struct fat_layout *layout)
{
	size_t all;

	if (layout->bytes >= store->desc->bytes || layout->map.first_track)
		return false;
	all = written_bytes(store, &device, store->desc->bytes);
	return written_bytes(store, &device, layout->bytes) == all &&
	       (written_bytes(store, &layout->map, layout->bytes) < all ||
		4 * layout->map.geometry.sectors < 3 * store->geometry.sectors);
}

/* A row of the table is only tried where each FAT starts as it should. */
static bool has_ids(const struct fdemu_store *store, const struct fat_layout *layout, int id)
{
	bool seen = false;

	for (unsigned int i = 0; i < layout->fats; i++) {
		int found = fdemu_fat_id(store, &layout->map,
					 layout->fat_at + i * layout->fat_bytes);

		if (found >= 0 && (id ? found != id : found < 0xf0))
			return false;
		seen |= found > 0;
	}
	return seen;
}

static void try_place(struct fdemu_probe *probe, struct fat_layout layout, int id,
		      struct fdemu_volume_map map)
{
	layout.map = map;
	if (layout.source == FAT_FROM_TABLE && !probe->name && !has_ids(probe->store, &layout, id))
		return;
	layout.prior += fits(probe->store, &map, layout.bytes) ? 0 : PRIOR_NO_ROOM;
	fdemu_fat_propose(probe, layout);
}

/*
 * A volume may use less than the disk was formatted with, and then lies as it states.
 * But one that was made on the block device, or in a raw image, lies end to end
 * whatever it states; and some machines fill one side first. The likeliest goes first.
 */
static void try_places(struct fdemu_probe *probe, struct fat_layout layout, int id)
{
	const struct fdemu_store *store = probe->store;
	struct fdemu_volume_map own = layout.map;
	struct fdemu_volume_map whole = fat_map_of(store->geometry);
	bool exact = layout.bytes == store->desc->bytes, linear, apart;
	bool stated = own.geometry.sector_bytes == whole.geometry.sector_bytes &&
		      own.geometry.sectors <= whole.geometry.sectors + 1;

	if (!stated && layout.source == FAT_FROM_TABLE) {
		if (exact)
			try_place(probe, layout, id, device);
		return;
	}
	whole.first_track = own.first_track;
	apart = !own.first_track &&
		!(stated && fdemu_fat_same_places(store, &own, &device, layout.bytes));
	linear = apart && (!stated || padded(store, &layout) ||
			   (exact && fdemu_fat_present(store, &own, layout.bytes) < layout.bytes));
	if (linear)
		try_place(probe, layout, id, device);
	if (stated)
		try_place(probe, layout, id, own);
	if (apart && !linear)
		try_place(probe, layout, id, device);

	layout.guessed = true;
	if (!fdemu_fat_same_places(store, &whole, &device, layout.bytes) &&
	    !(stated && fdemu_fat_same_places(store, &whole, &own, layout.bytes)))
		try_place(probe, layout, id, whole);
	if (stated)
		whole = own;
	while (whole.geometry.sides == 2 && ++whole.order < FDEMU_NR_SIDE_ORDERS)
		try_place(probe, layout, id, whole);
}

/* Where the first track or two are of another kind, the volume may start after them. */
static bool try_bpbs(struct fdemu_probe *probe, struct fat_layout *bpb)
{
	const struct fdemu_store *store = probe->store;
	const struct fdemu_geometry *shape = &store->geometry;
	const struct fdemu_store_track *first = fdemu_store_track(store, 0, 0);
	unsigned int last = first->count == shape->sectors &&
			    first->sectors->size == shape->sector_bytes ? 0 : shape->sides;
	bool found = false;

	for (unsigned int n = 0; n <= last; n++) {
		const struct fdemu_store_track *track =
			fdemu_store_track(store, n / shape->sides, n % shape->sides);
		const uint8_t *boot = fdemu_peek(fdemu_track_rank(track, 0), FAT_BOOT_BYTES);
		struct fat_layout layout;

		if (!boot || !fdemu_fat_bpb(boot, &layout))
			continue;
		layout.map.first_track = n;
		layout.prior = PRIOR_BPB;
		try_places(probe, layout, 0);
		*bpb = layout;
		found = true;
	}
	return found;
}

/* A real disk may have a side or a sector to spare. A raw image's geometry is only a guess. */
static bool has_shape(const struct fdemu_store *store, const struct fdemu_geometry *row)
{
	const struct fdemu_geometry *disk = &store->geometry;

	if (disk->cylinders + 5 < row->cylinders || disk->cylinders > row->cylinders + 5)
		return false;
	return store->ids_guessed ? disk->sides == row->sides && disk->sectors == row->sectors :
				    disk->sides >= row->sides && disk->sectors >= row->sectors;
}

static void try_table(struct fdemu_probe *probe, bool has_bpb, const bool *ids)
{
	struct fat_layout layout;
	int id;

	for (unsigned int n = 0; fdemu_fat_table(n, &layout, &id); n++) {
		if (probe->name ? strncmp(probe->name, layout.format, strlen(layout.format)) :
				  !ids[id])
			continue;
		layout.has_bpb = has_bpb;
		layout.prior = fdemu_fat_prior(&layout);
		if (has_shape(probe->store, &layout.map.geometry)) {
			layout.prior += PRIOR_TABLE;
			layout.presumed = !strncmp(layout.format, "pc-", 3);
		}
		try_places(probe, layout, id);
	}
}

/*
 * All but a volume with a parameter block must show a FAT near the start of the disk.
 * Marks each ID that is seen in @ids, and 0 too for one that a row with no ID would take.
 */
static bool shows_fat(const struct fdemu_store *store, bool *ids)
{
	bool any = false;

	for (unsigned int n = 0; n < 2 * FAT_SEARCHED_TRACKS; n++) {
		const struct fdemu_store_track *track = fdemu_store_track(store, n / 2, n % 2);

		for (unsigned int i = 0; i < track->count; i++) {
			const uint8_t *data = fdemu_peek(&track->sectors[i], FAT_BOOT_BYTES);

			if (!data || !*data || !fat_could_start(data))
				continue;
			any = true;
			ids[*data] = true;
			ids[0] |= *data >= 0xf0;
		}
	}
	return any;
}

int fdemu_fat_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	struct fat_layout bpb;
	bool has_bpb, ids[256] = {};

	if (!probe->store->geometry.sectors || !probe->store->geometry.sector_bytes)
		return 0;
	has_bpb = try_bpbs(probe, &bpb);
	if ((has_bpb && settled(probe)) || (!probe->name && !shows_fat(probe->store, ids)))
		return 0;
	try_table(probe, has_bpb, ids);
	if (!settled(probe))
		fdemu_fat_infer(probe, has_bpb ? &bpb : NULL);
	return 0;
}
