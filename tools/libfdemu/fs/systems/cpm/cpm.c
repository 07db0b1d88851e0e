// SPDX-License-Identifier: GPL-2.0
/* Listing a CP/M disk under one layout. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "directory.h"
#include "fs/entries.h"

/* The cost of a file's entries that overlap or leave a gap, as few do under the right layout. */
#define MISMATCH_COST	8.0

/**
 * struct listing - one pass over the directory
 * @reading: what is made of it
 * @folders: by user; that of user 0 is NULL but for a second side
 * @taken: a bit for each block in use
 * @erased: a bit for each that an erased file accounts for
 * @gaps: some entries are unreadable, or make no sense
 * @plus: it has entries that came with CP/M 3
 * @proven: the size of a block is beyond doubt
 * @counts: see fdemu_cpm_counts_hold()
 * @dir: the directory; last, as it is large and needs no clearing
 */
struct listing {
	struct fdemu_reading *reading;
	struct fdemu_node *folders[CPM_ALL_USERS];
	uint8_t taken[CPM_MAX_BLOCKS / NBBY];
	uint8_t erased[CPM_MAX_BLOCKS / NBBY];
	bool gaps;
	bool plus;
	bool proven;
	bool counts;
	struct cpm_directory dir;
};

static void refuse_writing(struct fdemu_reading *reading, const char *why)
{
	reading->read_only = reading->read_only ?: why;
}

static void flaw(struct listing *listing, struct fdemu_node *node, const char *why)
{
	fdemu_node_flaw(node, why);
	refuse_writing(listing->reading, "its directory is damaged");
}

static struct fdemu_node *folder_of(struct listing *listing, unsigned int user)
{
	char name[12];

	if (user && !listing->folders[user]) {
		listing->folders[user] = fdemu_add_node(listing->reading, listing->folders[0], name,
							sprintf(name, "%u", user));
		listing->folders[user]->folder = true;
		listing->folders[user]->cookie = user;
	}
	return listing->folders[user];
}

static struct fdemu_node *add_node(struct listing *listing, unsigned int n)
{
	static const char letters[] = "12345678RSA";
	const struct cpm_directory *dir = &listing->dir;
	const struct cpm_entry *entry = &dir->entries[n];
	uint8_t name[CPM_FULL_NAME];
	struct fdemu_node *node;
	char *attribute;

	cpm_plain_name(entry, name);
	node = fdemu_add_padded(listing->reading, folder_of(listing, cpm_user(dir, entry)), name,
				CPM_NAME_BYTES, name + CPM_NAME_BYTES, CPM_TYPE_BYTES);
	node->cookie = n;
	node->modified = fdemu_cpm_date(dir, n);
	node->read_only = entry->name[CPM_READ_ONLY] & CPM_ATTRIBUTE;

	attribute = node->attributes;
	for (int i = CPM_READ_ONLY; i < CPM_READ_ONLY + CPM_FULL_NAME; i++)
		if (entry->name[i % CPM_FULL_NAME] & CPM_ATTRIBUTE ||
		    (i == CPM_SYSTEM && cpm_flags(dir, entry) & CPM_CDOS_SYSTEM))
			*attribute++ = letters[i % CPM_FULL_NAME];
	if (cpm_flags(dir, entry) & CPM_CDOS_PROTECTION || fdemu_cpm_password(dir, n) >= 0)
		*attribute = 'P';
	return node;
}

/* Add @count records from @first on, counting from block 0. */
static void add_records(struct listing *listing, struct fdemu_node *node, unsigned int first,
			unsigned int count)
{
	fdemu_map_add(&listing->dir.layout->map, listing->reading, node, first * CPM_RECORD_BYTES,
		      count * CPM_RECORD_BYTES);
}

/* Add @records of a block to a file. */
static void add_block(struct listing *listing, struct fdemu_node *node, unsigned int block,
		      unsigned int records)
{
	const struct cpm_layout *layout = listing->dir.layout;
	struct fdemu_reading *reading = listing->reading;

	if (!block) {
		fdemu_add_hole(reading, node, records * CPM_RECORD_BYTES);
		return;
	}
	/* What one of a machine's systems sets aside after the entries, another gives to files. */
	if (block < cpm_entry_blocks(layout) || block >= layout->blocks) {
		flaw(listing, node, block < layout->blocks ?
				    "one of its blocks is in the directory" :
				    "one of its blocks is off the disk");
		fdemu_add_run(reading, node, NULL, 0, records * CPM_RECORD_BYTES);
		return;
	}
	add_records(listing, node, block * cpm_block_records(layout), records);
}

/* Add an entry's blocks to a file that has @length records in all. */
static void add_entry(struct listing *listing, struct fdemu_node *node,
		      const struct cpm_entry *entry, unsigned int length, bool sparse)
{
	const struct cpm_layout *layout = listing->dir.layout;
	unsigned int at = cpm_ordinal(layout, entry) * layout->extents * CPM_EXTENT_RECORDS;
	unsigned int each = cpm_block_records(layout);
	enum cpm_fit fit = fdemu_cpm_fit(layout, entry);

	if (fit == CPM_SHORT)
		flaw(listing, node, "it has fewer blocks than its length needs");
	/* A program may shorten a file by its length alone, as the CCP does SUBMIT's. */
	if (fit == CPM_SURPLUS) {
		if (!listing->proven)
			fdemu_node_flaw(node, "it has more blocks than its length needs");
		refuse_writing(listing->reading, "a file has more blocks than its length needs");
	}
	if (at * CPM_RECORD_BYTES > node->size) {
		listing->reading->score -= MISMATCH_COST;
		if (listing->gaps || !sparse)
			flaw(listing, node, "one of its directory entries is lost");
		fdemu_add_hole(listing->reading, node, at * CPM_RECORD_BYTES - node->size);
	}

	for (unsigned int i = 0; i < cpm_room(layout); i++, at += each) {
		unsigned int block = cpm_pointer(layout, entry, i);

		if (i < cpm_pointers(layout) && at < length)
			add_block(listing, node, block, MIN(each, length - at));
		else if (block && i >= cpm_pointers(layout))
			flaw(listing, node, "it has more blocks than an entry can cover");
		if (!block || block >= layout->blocks)
			continue;
		if (isset(listing->taken, block))
			flaw(listing, node, "some of its blocks are listed twice");
		setbit(listing->taken, block);
	}
}

/* A file written sequentially has no holes, so a gap in its entries means that one is lost. */
static bool has_holes(const struct cpm_layout *layout, const struct cpm_entry *entry, bool last)
{
	return fdemu_cpm_fit(layout, entry) == CPM_SPARSE ||
	       (!last && cpm_records(layout, entry) < layout->extents * CPM_EXTENT_RECORDS);
}

/* @places are those of the file's @count entries, in order. */
static void add_file(struct listing *listing, const uint16_t *places, unsigned int count)
{
	const struct cpm_directory *dir = &listing->dir;
	const struct cpm_entry *last = NULL, *before = NULL;
	struct fdemu_node *node = add_node(listing, places[0]);
	/* A change that was cut short may leave gaps too, which are no damage to the disk. */
	bool sparse = fdemu_cpm_unpark(&listing->dir, places, count);
	unsigned int length;

	if (sparse)
		fdemu_node_flaw(node, fdemu_cut_short);
	for (unsigned int i = 0; i < count; i++) {
		if (dir->kinds[places[i]] == CPM_BROKEN)
			flaw(listing, node, "one of its directory entries makes no sense");
		else
			last = &dir->entries[places[i]];
		sparse |= last && has_holes(dir->layout, last, i + 1 == count);
	}
	if (!last)
		return;
	length = cpm_extent(last) * CPM_EXTENT_RECORDS + last->records;
	if (listing->gaps && length && !(length % (dir->layout->extents * CPM_EXTENT_RECORDS)))
		flaw(listing, node, "it may go on in a part of the directory that is lost");

	for (unsigned int i = 0; i < count; i++) {
		const struct cpm_entry *entry = &dir->entries[places[i]];

		if (dir->kinds[places[i]] == CPM_BROKEN)
			continue;
		if (before && cpm_ordinal(dir->layout, before) == cpm_ordinal(dir->layout, entry)) {
			flaw(listing, node, "two directory entries claim the same part of it");
			listing->reading->score -= MISMATCH_COST;
		} else {
			add_entry(listing, node, entry, length, sparse);
		}
		before = entry;
	}
	if (node->size)
		fdemu_node_cut(node, node->size - fdemu_cpm_padding(dir, last, listing->counts));
}

static int compare_files(const struct cpm_directory *dir, unsigned int m, unsigned int n)
{
	const struct cpm_entry *a = &dir->entries[m], *b = &dir->entries[n];

	return (int)(cpm_user(dir, a) - cpm_user(dir, b)) ?: fdemu_cpm_compare_names(a, b);
}

static int compare_places(const void *first, const void *second, void *directory)
{
	int m = *(const uint16_t *)first, n = *(const uint16_t *)second;
	const struct cpm_directory *dir = directory;

	return compare_files(dir, m, n) ?:
	       (int)(cpm_extent(&dir->entries[m]) - cpm_extent(&dir->entries[n])) ?: m - n;
}

/* An erased file's blocks count only where no file has had them since. */
static void add_erased(struct listing *listing, const uint16_t *places, unsigned int count)
{
	const struct cpm_layout *layout = listing->dir.layout;
	unsigned int each = cpm_block_records(layout);
	struct fdemu_node *node = NULL;

	for (unsigned int n = 0; n < count; n++) {
		const struct cpm_entry *entry = &listing->dir.entries[places[n]];
		unsigned int records = cpm_records(layout, entry);

		if (fdemu_cpm_fit(layout, entry) != CPM_EXACT)
			continue;
		for (unsigned int i = 0; i * each < records; i++) {
			unsigned int block = cpm_pointer(layout, entry, i);

			if (block < cpm_entry_blocks(layout) || block >= layout->blocks ||
			    isset(listing->taken, block) || isset(listing->erased, block))
				continue;
			setbit(listing->erased, block);
			node = node ?: fdemu_add_erased(listing->reading);
			add_records(listing, node, block * each, MIN(each, records - i * each));
		}
	}
}

/* Call @add for each file that has entries of either kind. */
static void add_files(struct listing *listing, enum cpm_kind kind, enum cpm_kind other,
		      void (*add)(struct listing *, const uint16_t *, unsigned int))
{
	struct cpm_directory *dir = &listing->dir;
	uint16_t places[CPM_MAX_ENTRIES];
	unsigned int count = 0, some;

	for (unsigned int n = 0; n < dir->layout->entries; n++)
		if (dir->kinds[n] == kind || dir->kinds[n] == other)
			places[count++] = n;
	qsort_r(places, count, sizeof(*places), compare_places, dir);
	for (const uint16_t *at = places; at < places + count; at += some) {
		for (some = 1; at + some < places + count; some++)
			if (compare_files(dir, *at, at[some]))
				break;
		add(listing, at, some);
	}
}

/* A program may keep data in blocks that artwork names, as the machine then leaves them alone. */
static void add_artwork(struct listing *listing)
{
	const struct cpm_directory *dir = &listing->dir;
	const struct cpm_layout *layout = dir->layout;

	for (unsigned int n = 0; n < layout->entries; n++) {
		if (dir->kinds[n] != CPM_ARTWORK)
			continue;
		for (unsigned int i = 0; i < cpm_room(layout); i++) {
			unsigned int block = cpm_pointer(layout, &dir->entries[n], i);

			if (block < layout->dir_blocks || block >= layout->blocks ||
			    isset(listing->taken, block))
				continue;
			setbit(listing->taken, block);
			add_records(listing, &listing->reading->system,
				    block * cpm_block_records(layout), cpm_block_records(layout));
		}
	}
}

/* The reserved tracks, which are often of another shape than the rest, and the directory. */
static void add_system(struct listing *listing)
{
	const struct cpm_layout *layout = listing->dir.layout;
	struct fdemu_reading *reading = listing->reading;
	const struct fdemu_store_sector *sector;
	const struct fdemu_volume_map *map = &layout->map;
	unsigned int sectors = map->geometry.sectors, blocks = 0;
	size_t start = map->offset + map->boot_sectors * map->geometry.sector_bytes;

	for (unsigned int n = 0; map->linear && (sector = fdemu_store_nth(reading->store, n)) &&
	     sector->desc->offset < start; n++)
		fdemu_add_run(reading, &reading->system, sector, 0, sector->size);
	for (unsigned int n = 0; !map->linear && n * sectors < map->boot_sectors; n++) {
		const struct fdemu_store_track *track = fdemu_map_track(map, reading->store, n);
		unsigned int left = map->boot_sectors - n * sectors;

		for (unsigned int i = 0; i < track->count && (left >= sectors || i < left); i++)
			fdemu_add_run(reading, &reading->system, &track->sectors[i], 0,
				      track->sectors[i].size);
	}
	while (blocks < cpm_entry_blocks(layout) ||
	       (blocks < layout->dir_blocks && isclr(listing->taken, blocks)))
		blocks++;
	add_records(listing, &reading->system, 0, blocks * cpm_block_records(layout));
}

/* TurboDOS keeps a map of the free blocks in entries that look free, after a label that does. */
static bool is_turbodos(const struct cpm_entry *first)
{
	return first->status == CPM_FILL && first->records == 0xff && !first->extent &&
	       !first->module;
}

/* The entries that are not files', and what holds for all that are. */
static void read_others(struct listing *listing)
{
	struct fdemu_reading *reading = listing->reading;
	const struct cpm_directory *dir = &listing->dir;
	const struct cpm_layout *layout = dir->layout;
	uint8_t name[CPM_FULL_NAME];
	bool unused = false;

	listing->proven = fdemu_cpm_blocks_proven(dir);
	listing->counts = fdemu_cpm_counts_hold(dir);
	for (unsigned int n = 0; n < layout->entries; n++) {
		enum cpm_kind kind = dir->kinds[n];
		bool cdos = dir->entries[n].status > CPM_ATTRIBUTE;

		reading->free_entries += kind == CPM_FREE || kind == CPM_ERASED;
		if (kind == CPM_LABEL && !*reading->label) {
			cpm_plain_name(&dir->entries[n], name);
			fdemu_reading_label(reading, name, cdos ? CPM_NAME_BYTES : CPM_FULL_NAME);
		}
		if ((kind == CPM_LABEL && !cdos) || kind == CPM_STAMPS || kind == CPM_PASSWORD)
			listing->plus = true;
		/* CP/M takes the first free entry, so junk after a new one can hide no file. */
		unused = unused || (kind == CPM_FREE && dir->entries[n].name[0] == CPM_FILL &&
				    !memchr(dir->kinds + n, CPM_FILE, layout->entries - n));
		if (kind == CPM_JUNK && unused) {
			refuse_writing(reading, "its directory has entries that are not understood");
		} else if (kind == CPM_LOST || kind == CPM_JUNK) {
			fdemu_reading_damage(reading, "directory entry %u %s", n, kind == CPM_LOST ?
					     "is in a sector that is unreadable" : "makes no sense");
			refuse_writing(reading, "its directory is damaged");
			listing->gaps = true;
		}
	}
	if (is_turbodos(dir->entries))
		refuse_writing(reading, "TurboDOS keeps a map of its own in the directory");
}

static void describe(struct listing *listing)
{
	const struct cpm_layout *layout = listing->dir.layout;
	struct fdemu_reading *reading = listing->reading;
	bool unchecked = layout->machine && layout->machine->flags & CPM_UNCHECKED;
	struct cpm_layout in_use = *layout;

	if (*layout->name)
		strcpy(reading->name, layout->name);
	else
		fdemu_cpm_spell(layout, reading->name);
	fdemu_cpm_describe(layout, reading->about);
	reading->known = layout->known && (layout->chosen || layout->statement || !unchecked);
	reading->statement = layout->statement;

	/* cpmtools refuses a file that has a block which is set aside. */
	for (unsigned int block = layout->dir_blocks; block-- > cpm_entry_blocks(layout);)
		if (isset(listing->taken, block))
			in_use.dir_blocks = block;
	reading->diskdef = fdemu_cpm_diskdef(&in_use, reading->store,
					     layout->isx ? "isx" : listing->plus ? "3" : "2.2");
	if (layout->machine && layout->machine->flags & CPM_IN_CPMTOOLS)
		reading->cpm_format = layout->machine->name;

	reading->block_bytes = layout->block_bytes;
	reading->blocks = layout->blocks - layout->dir_blocks;
	for (unsigned int block = layout->dir_blocks; block < layout->blocks; block++)
		reading->free_blocks += isclr(listing->taken, block);
}

static void add_volume(struct listing *listing)
{
	add_files(listing, CPM_FILE, CPM_BROKEN, add_file);
	add_artwork(listing);
	add_files(listing, CPM_ERASED, CPM_ERASED, add_erased);
	add_system(listing);
}

/* @listing is done with side 0, and is used again. */
static void add_side1(struct listing *listing, const struct cpm_layout *layout)
{
	struct fdemu_reading *reading = listing->reading;

	memset(listing, 0, offsetof(struct listing, dir));
	listing->reading = reading;
	listing->folders[0] = fdemu_add_side_1(reading);
	fdemu_cpm_open(&listing->dir, layout, reading->store);
	fdemu_cpm_load(&listing->dir, layout->entries);
	read_others(listing);
	add_volume(listing);
	refuse_writing(reading, "each side is a volume; the option diskdef chooses side 0, or with ':side1-first' side 1");
}

static bool list_cpm(struct fdemu_reading *reading)
{
	struct cpm_layout *layout = reading->layout, other;
	struct cpm_assessment found;
	struct listing listing;

	memset(&listing, 0, offsetof(struct listing, dir));
	listing.reading = reading;
	fdemu_cpm_open(&listing.dir, layout, reading->store);
	fdemu_cpm_assess(&listing.dir, &found);
	fdemu_cpm_load(&listing.dir, layout->entries);
	if (!found.plausible && !layout->statement &&
	    !(fdemu_reading_forced(reading) && fdemu_cpm_empty(&listing.dir)))
		return false;
	/*
	 * A machine's directory may be shorter under one of its systems than under another.
	 * Only the disk as it was opened tells: a later change may yet be undone.
	 */
	if (found.plausible && !layout->measured)
		layout->entries = MIN(layout->entries, found.entries);
	layout->measured = true;

	reading->invert = layout->map.invert;
	fdemu_cpm_weigh(reading, found.plausible ? found.score : 0);
	read_others(&listing);
	if (found.used > layout->entries) {
		fdemu_reading_damage(reading, "the directory goes on past this layout's %u entries",
				     layout->entries);
		refuse_writing(reading, "its directory is larger than the layout says");
	}
	if (found.misfits)
		fdemu_reading_damage(reading, "%u entries contradict the layout, which may be wrong",
				     found.misfits);
	add_volume(&listing);
	for (unsigned int user = 1; user < CPM_ALL_USERS; user++)
		if (layout->folders & 1U << user)
			folder_of(&listing, user);
	describe(&listing);
	if (fdemu_cpm_other_side(reading, &other))
		add_side1(&listing, &other);
	return true;
}

const struct fdemu_fs_type fdemu_fs_cpm = {
	.name = "cpm",
	.title = "a CP/M file system",
	.raw = { .measure = fdemu_cpm_measure_tracks, .of_layout = fdemu_cpm_geometry },
	.layout_option = "diskdef",
	.probe = fdemu_cpm_probe,
	.list = list_cpm,
	/* CP/M before version 3 knows no exact length, so its text ends in a Ctrl-Z. */
	.text_end = "\x1a",
	.writer = &fdemu_cpm_writer,
};
