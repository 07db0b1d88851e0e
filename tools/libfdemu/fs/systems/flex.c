// SPDX-License-Identifier: GPL-2.0
/*
 * TSC's FLEX 2 and FLEX 9. The directory, each file and the free space are
 * chains: a sector starts with the track and sector of the next.
 */
#include <string.h>

#include "fs/entries.h"
#include "fs/order.h"

#define SECTOR_BYTES	256
#define HEADER_BYTES	4
#define DATA_BYTES	(SECTOR_BYTES - HEADER_BYTES)

/* An address is the track, then the sector. */
#define SYSTEM_RECORD	0x0003
#define DIRECTORY	0x0005
#define ADDRESSES	0x10000

enum {
	RECORD_LABEL = 16,
	RECORD_FIRST_FREE = 29,
	RECORD_LAST_FREE = 31,
	RECORD_FREE = 33,
	RECORD_LAST_TRACK = 38,
	RECORD_LAST_SECTOR = 39,
};

enum {
	FIRST_ENTRY = 16,
	ENTRY_TYPE = 8,
	ENTRY_ATTRIBUTES = 11,
	ENTRY_FIRST = 13,
	ENTRY_LAST = 15,
	ENTRY_SECTORS = 17,
	ENTRY_RANDOM = 19,
	ENTRY_DATE = 21,
	ENTRY_BYTES = 24,
};

#define DELETED		0x80
#define NO_WRITE	0x80

/* A random file starts with a map of itself. */
#define MAP_SECTORS	2

/* As a layout: a raw image whose tracks are all alike, but not those of the store. */
#define PADDED		UINT8_MAX

static const char wrong_end[] = "its chain does not end where its entry says";

#define PACKED_BLANKS	0x09
#define CANCEL		0x18

/**
 * struct walk - a disk being listed
 * @reading: its layout is @first_track, or PADDED
 * @first_track: 0 to find sectors by their IDs. Otherwise they are counted off
 *	as in a raw image, whose track 0 has this many.
 * @per_track: sectors, of both sides
 * @sound: files whose chains agree with their entries
 * @unsound: entries that are wrong in any way
 * @ended: an entry that was never used has been passed
 */
struct walk {
	struct fdemu_reading *reading;
	unsigned int first_track;
	unsigned int per_track;
	unsigned int sound;
	unsigned int unsound;
	bool ended;
};

static bool stated_geometry(const uint8_t *record, struct fdemu_geometry *geometry)
{
	unsigned int tracks = record[RECORD_LAST_TRACK] + 1, sectors = record[RECORD_LAST_SECTOR];
	/* The record counts both sides as one track. No track of one side has these. */
	unsigned int sides = sectors == 20 || (sectors > 26 && !(sectors % 2)) ? 2 : 1;

	if (tracks < 2 || sectors < 10 || fdemu_be16(record + RECORD_FREE) > tracks * sectors)
		return false;
	for (unsigned int at = RECORD_FIRST_FREE; at <= RECORD_LAST_FREE; at += 2)
		if (record[at] >= tracks || record[at + 1] > sectors)
			return false;
	*geometry = (struct fdemu_geometry){ tracks, sides, sectors / sides, SECTOR_BYTES };
	return true;
}

static bool flex_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	const uint8_t *directory;

	if (raw->size < DIRECTORY * SECTOR_BYTES)
		return false;
	directory = raw->data + (DIRECTORY - 1) * SECTOR_BYTES;
	return fdemu_be16(directory) == DIRECTORY + 1 &&
	       stated_geometry(raw->data + (SYSTEM_RECORD - 1) * SECTOR_BYTES, geometry);
}

static unsigned int first_number(const struct fdemu_store_track *track)
{
	return track->count ? track->sectors[0].desc->id_number : 1;
}

static const struct fdemu_store_sector *sector_at(const struct walk *walk, unsigned int address)
{
	const struct fdemu_store *store = walk->reading->store;
	unsigned int cyl = address >> 8, number = address & 0xff;
	const struct fdemu_store_track *front = fdemu_store_track(store, cyl, 0);
	const struct fdemu_store_track *back = fdemu_store_track(store, cyl, 1);

	if (!number)
		return NULL;
	if (walk->first_track) {
		number += cyl ? walk->first_track + (cyl - 1) * walk->per_track : 0;
		return fdemu_store_nth(store, number - 1);
	}

	/* FLEX numbers from 1, and on through side 1. A raw image's geometry may do neither. */
	number -= !first_number(fdemu_store_track(store, 1, 0));
	return fdemu_track_number(front, number) ?:
	       fdemu_track_number(back, first_number(back) > 1 ? number : number - front->count);
}

/*
 * Follow a chain that should have @count sectors and end at @last. Returns its fault, or NULL.
 * FLEX itself reads up to a link of 0, so that is what is salvaged.
 */
static const char *follow(const struct walk *walk, struct fdemu_node *node, unsigned int address,
			  unsigned int last, unsigned int count)
{
	uint8_t seen[ADDRESSES / 8] = {};

	if (count > walk->reading->store->desc->nr_sectors)
		return "it is longer than the disk";
	for (unsigned int n = 1; count; n++) {
		const struct fdemu_store_sector *sector = sector_at(walk, address);
		const uint8_t *data = fdemu_peek(sector, SECTOR_BYTES);
		bool ends = address == last && n == count;

		if (!sector)
			return "its chain leaves the disk";
		if (fdemu_seen_before(seen, address))
			return "its chain loops";
		if (node)
			fdemu_add_run(walk->reading, node, sector, HEADER_BYTES, DATA_BYTES);
		if (!data)
			return ends ? NULL : "its chain is cut by an unreadable sector";
		address = fdemu_be16(data);
		if (!address)
			return ends ? NULL : wrong_end;
	}
	return NULL;
}

static void add_file(struct walk *walk, const uint8_t *entry)
{
	unsigned int first = fdemu_be16(entry + ENTRY_FIRST), last = fdemu_be16(entry + ENTRY_LAST);
	unsigned int count = fdemu_be16(entry + ENTRY_SECTORS);
	const char *fault = follow(walk, NULL, first, last, count);
	bool named = fdemu_plain_name(entry, ENTRY_TYPE);
	const uint8_t *date = entry + ENTRY_DATE;
	struct fdemu_node *node;

	if (fault || !named) {
		if (walk->ended)
			return;
		walk->unsound++;
	} else if (count) {
		walk->sound++;
	}
	if (!named && (fault || !count)) {
		fdemu_reading_damage(walk->reading, "an entry of the directory makes no sense");
		return;
	}
	node = fdemu_add_padded(walk->reading, NULL, entry, ENTRY_TYPE, entry + ENTRY_TYPE, 3);
	follow(walk, node, first, last, count);
	if (fault)
		fdemu_node_broken(walk->reading, node, fault == wrong_end ? 0 : count * DATA_BYTES,
				  fault);
	else if (!count && first)
		fdemu_node_flaw(node, "it was never closed");
	node->read_only = entry[ENTRY_ATTRIBUTES] & NO_WRITE;
	node->cookie = entry[ENTRY_RANDOM] ? MAP_SECTORS * DATA_BYTES : 0;
	fdemu_node_letters(node, entry[ENTRY_ATTRIBUTES], "WDRC");
	if (entry[ENTRY_RANDOM])
		strcat(node->attributes, *node->attributes ? " random" : "random");
	node->modified = (struct fdemu_date){
		.year = date[2] + (date[2] < 75 ? 2000 : 1900), .month = date[0], .day = date[1],
	};
}

static void add_system(const struct walk *walk, unsigned int address)
{
	fdemu_add_run(walk->reading, &walk->reading->system, sector_at(walk, address), 0,
		      SECTOR_BYTES);
}

static void walk_directory(struct walk *walk, uint8_t *seen)
{
	for (unsigned int address = DIRECTORY; address;) {
		const uint8_t *data = fdemu_peek(sector_at(walk, address), SECTOR_BYTES);

		if (!data || fdemu_seen_before(seen, address)) {
			/* FLEX fills the directory in order, and looks no further than its end. */
			if (!walk->ended)
				fdemu_reading_damage(walk->reading,
						     "the directory %s at track %u sector %u",
						     data ? "loops" : "is unreadable", address >> 8,
						     address & 0xff);
			return;
		}
		add_system(walk, address);
		for (unsigned int at = FIRST_ENTRY; at < SECTOR_BYTES; at += ENTRY_BYTES) {
			walk->ended |= !data[at];
			if (data[at] && !(data[at] & DELETED))
				add_file(walk, data + at);
			else
				walk->reading->free_entries++;
		}
		address = fdemu_be16(data);
	}
}

/*
 * A spoilt sector ends the directory's chain, and if it is zeros, does so in good order.
 * But the rest of track 0 is the directory too, and an entry there that suits its chain is live.
 */
static void walk_unlinked(struct walk *walk, uint8_t *seen)
{
	struct fdemu_reading *reading = walk->reading;
	unsigned int listed = reading->nr_nodes;

	walk->ended = true;
	for (unsigned int address = DIRECTORY; address <= walk->per_track; address++) {
		const uint8_t *data = fdemu_peek(sector_at(walk, address), SECTOR_BYTES);

		if (!data || fdemu_seen_before(seen, address))
			continue;
		for (unsigned int at = FIRST_ENTRY; at < SECTOR_BYTES; at += ENTRY_BYTES)
			if (fdemu_be16(data + at + ENTRY_SECTORS))
				add_file(walk, data + at);
	}
	if (listed < reading->nr_nodes)
		fdemu_reading_damage(reading, "the directory's chain ends too soon");
	while (listed < reading->nr_nodes)
		fdemu_node_flaw(reading->nodes[listed++], "its entry is cut off from the others");
}

/* Whether the chain of free sectors, which erased files join, is as the system record says. */
static bool read_record(struct walk *walk, const uint8_t *record)
{
	struct fdemu_reading *reading = walk->reading;

	fdemu_reading_label(reading, record + RECORD_LABEL, 11);
	reading->blocks = record[RECORD_LAST_TRACK] * walk->per_track;
	reading->free_blocks = fdemu_be16(record + RECORD_FREE);
	return reading->free_blocks > 1 &&
	       !follow(walk, fdemu_add_erased(reading), fdemu_be16(record + RECORD_FIRST_FREE),
		       fdemu_be16(record + RECORD_LAST_FREE), reading->free_blocks);
}

static bool flex_list(struct fdemu_reading *reading)
{
	unsigned int layout = *(const uint8_t *)reading->layout;
	struct walk walk = { .reading = reading, .first_track = layout };
	const struct fdemu_geometry *geometry = &reading->store->geometry;
	const uint8_t *record = fdemu_peek(sector_at(&walk, SYSTEM_RECORD), SECTOR_BYTES);
	uint8_t seen[ADDRESSES / 8] = {};
	bool stated = record && stated_geometry(record, &reading->stated);

	if (stated) {
		walk.per_track = record[RECORD_LAST_SECTOR];
		if (layout == PADDED)
			walk.first_track = walk.per_track;
		walk.sound = read_record(&walk, record);
		if (walk.per_track == geometry->sectors * geometry->sides) {
			reading->stated.sides = geometry->sides;
			reading->stated.sectors = geometry->sectors;
		}
	} else if (layout) {
		return false;
	}
	for (unsigned int address = 1; address < DIRECTORY; address++)
		add_system(&walk, address);
	walk_directory(&walk, seen);
	walk_unlinked(&walk, seen);
	if (stated && walk.sound)
		fdemu_state_if_sound(reading, "its system record and its chains");
	snprintf(reading->name, sizeof(reading->name), layout ? "first%u" : "standard",
		 walk.first_track);
	reading->block_bytes = DATA_BYTES;
	reading->known = true;
	reading->score = FDEMU_DECISIVE * (walk.sound + !layout) +
			 fdemu_shape_score(reading, 1);
	if (stated)
		return walk.sound || fdemu_reading_forced(reading);
	return walk.sound > walk.unsound + !fdemu_reading_forced(reading);
}

static int flex_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	/* Track 0 is single density, on one or two sides of either size of disk. */
	static const uint8_t layouts[] = { 0, PADDED, 10, 15, 20, 30 };

	if (probe->store->geometry.sector_bytes != SECTOR_BYTES)
		return 0;
	for (size_t i = 0; i < sizeof(layouts); i++)
		fdemu_propose(probe, &layouts[i], sizeof(*layouts));
	return 0;
}

static int flex_text(const struct fdemu_file_options *options __maybe_unused,
		     const struct fdemu_node *node, const struct fdemu_bytes *data, FILE *out,
		     struct fdemu_error *err __maybe_unused)
{
	for (size_t i = node->cookie; i < data->size; i++) {
		int c = data->data[i];

		if (c == PACKED_BLANKS && i + 1 < data->size)
			fprintf(out, "%*s", data->data[++i], "");
		else if (c == '\n' && i && data->data[i - 1] == '\r')
			continue;
		else if (c && c != CANCEL)
			putc(c == '\r' ? '\n' : c, out);
	}
	return 0;
}

const struct fdemu_fs_type fdemu_fs_flex = {
	.name = "flex",
	.title = "a FLEX file system",
	.geometry = flex_geometry,
	.raw = { .short_track0 = true },
	.probe = flex_probe,
	.list = flex_list,
	.text = flex_text,
};
