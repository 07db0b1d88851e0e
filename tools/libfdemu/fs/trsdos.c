// SPDX-License-Identifier: GPL-2.0
/*
 * The TRS-80's TRSDOS 2.3, its descendants LDOS and TRSDOS 6, and TRSDOS 1.3.
 * One cylinder holds a table of granules (GAT), a table of the names' hashes
 * (HIT) and the entries, each with a few extents of granules.
 */
#include <string.h>

#include "entries.h"
#include "order.h"

#define SECTOR_BYTES	256

/* Sectors of the directory. */
enum { GAT, HIT, FIRST_ENTRIES };

#define MAX_ENTRY_SECTORS	32

enum {
	GAT_VERSION = 0xcb,
	GAT_EXTRA_CYLINDERS = 0xcc,
	GAT_FORMAT = 0xcd,
	GAT_LABEL = 0xd0,
};

#define FORMAT_GRANULES		0x07
#define FORMAT_HAS_TIMES	0x08
#define FORMAT_TWO_SIDES	0x20

enum {
	ENTRY_FLAGS = 0,
	ENTRY_DATE = 1,
	ENTRY_LAST_BYTES = 3,
	ENTRY_NAME = 5,
	ENTRY_TYPE = 13,
	ENTRY_TIME = 18,
	ENTRY_SECTORS = 20,
	ENTRY_EXTENTS = 22,
	ENTRY_BYTES = 32,
	ENTRY_BYTES_1_3 = 48,
};

#define CONTINUATION	0x80
#define IN_USE		0x10
#define PROTECTION	0x07
#define READ_LEVEL	5

/* In place of an extent's cylinder. */
#define GOES_ON		0xfe
#define ENDS		0xff

/* The code of the directory's own entry. */
#define DIR_SYS		1

/**
 * struct layout - where a directory is
 * @start: its first sector, counted through the whole disk
 * @two_sides: a cylinder is both sides
 * @is_1_3: it is TRSDOS 1.3's
 * @elsewhere: it is not on the cylinder that the boot sector names
 */
struct layout {
	uint16_t start;
	bool two_sides;
	bool is_1_3;
	bool elsewhere;
};

/**
 * struct walk - a disk being listed
 * @volume: the disk
 * @layout: its directory
 * @gat: the table of granules; NULL if it is unreadable
 * @hit: the table of hashes; NULL if it is unreadable
 * @is_ldos: the GAT states the format, and entries have dates
 * @entry_sectors: sectors of entries
 * @granule_sectors: sectors in a granule
 * @granules: on a cylinder
 * @sound: live entries with a legal name and its hash
 * @unsound: other live entries
 * @foreign: signs that granules are not where these rules put them, less signs that they are
 */
struct walk {
	struct fdemu_ordered volume;
	struct layout layout;
	const uint8_t *gat;
	const uint8_t *hit;
	bool is_ldos;
	unsigned int entry_sectors;
	unsigned int granule_sectors;
	unsigned int granules;
	unsigned int sound;
	unsigned int unsound;
	int foreign;
};

static const uint8_t *peek(const struct walk *walk, unsigned int n)
{
	return fdemu_peek(fdemu_ordered_sector(&walk->volume, walk->layout.start + n), SECTOR_BYTES);
}

/* An entry's code is the place of its hash in the HIT. */
static unsigned int sector_of(const struct walk *walk, unsigned int code)
{
	return walk->layout.is_1_3 ? code / (SECTOR_BYTES / ENTRY_BYTES_1_3) : code % ENTRY_BYTES;
}

static const uint8_t *entry_at(const struct walk *walk, unsigned int code)
{
	const uint8_t *data = peek(walk, FIRST_ENTRIES + sector_of(walk, code));

	if (!data || sector_of(walk, code) >= walk->entry_sectors)
		return NULL;
	return data + (walk->layout.is_1_3 ?
		       code % (SECTOR_BYTES / ENTRY_BYTES_1_3) * ENTRY_BYTES_1_3 :
		       code / ENTRY_BYTES * ENTRY_BYTES);
}

static uint8_t hash_of(const uint8_t *entry)
{
	uint8_t hash = 0;

	for (unsigned int i = 0; i < 11; i++) {
		hash ^= entry[ENTRY_NAME + i];
		hash = hash << 1 | hash >> 7;
	}
	return hash ?: 1;
}

static bool is_file(const struct walk *walk, const uint8_t *entry)
{
	return entry[ENTRY_FLAGS] & IN_USE &&
	       (walk->layout.is_1_3 || !(entry[ENTRY_FLAGS] & CONTINUATION));
}

/* Whether an entry is the directory's own, under its English or its German name. */
static bool is_directory(const uint8_t *entry)
{
	return entry && (!memcmp(entry + ENTRY_NAME, "DIR     SYS", 11) ||
			 !memcmp(entry + ENTRY_NAME, "INHALT  SYS", 11));
}

/* The first sector of an extent. */
static size_t start_of(const struct walk *walk, const uint8_t *extent)
{
	unsigned int sectors = walk->volume.reading->store->geometry.sectors;

	return extent[0] * (sectors << walk->layout.two_sides) +
	       (extent[1] >> 5) * walk->granule_sectors;
}

/* Returns the fault in a file's extents, or NULL. */
static const char *follow(struct walk *walk, struct fdemu_node *node, const uint8_t *entry,
			  size_t size)
{
	bool is_1_3 = walk->layout.is_1_3;
	uint8_t seen[SECTOR_BYTES / 8] = {};

	for (unsigned int at = ENTRY_EXTENTS; node->size < size; at += 2) {
		size_t bytes;

		if (at == (is_1_3 ? ENTRY_BYTES_1_3 : ENTRY_BYTES) || entry[at] == ENDS)
			return "it has less data than its length says";
		if (entry[at] == GOES_ON && !is_1_3) {
			unsigned int code = entry[at + 1];

			entry = entry_at(walk, code);
			if (!entry || fdemu_seen_before(seen, code) ||
			    ~entry[ENTRY_FLAGS] & (CONTINUATION | IN_USE))
				return "the entry that continues it is lost";
			at = ENTRY_EXTENTS - 2;
			continue;
		}
		if (entry[at + 1] >> 5 >= walk->granules) {
			walk->foreign++;
			return "one of its granules is not on its cylinder";
		}
		bytes = ((entry[at + 1] & 31) + !is_1_3) * walk->granule_sectors * SECTOR_BYTES;
		fdemu_ordered_add(&walk->volume, node, start_of(walk, entry + at) * SECTOR_BYTES,
				 bytes < size - node->size ? bytes : size - node->size);
	}
	return NULL;
}

/* A program is records of a type and a length, which end with the address to start at. */
static void check_program(struct walk *walk, const struct fdemu_node *node)
{
	enum { LOAD = 1, START = 2, LAST_TYPE = 0x1f };
	uint8_t record[2];

	for (size_t at = 0; fdemu_node_peek(walk->volume.reading, node, at, record, 2);) {
		if (!*record || *record > LAST_TYPE || *record == START) {
			walk->foreign += *record == START && at ? -1 : 1;
			return;
		}
		/* A load record has its address and 1 to 256 bytes. */
		at += 2 + record[1] + (*record == LOAD && record[1] < 3 ? 256 : 0);
	}
}

static struct fdemu_date date_of(const struct walk *walk, const uint8_t *entry)
{
	const uint8_t *date = entry + ENTRY_DATE;
	unsigned int time = fdemu_be16(entry + ENTRY_TIME);
	struct fdemu_date when = {
		.year = 1980 + (date[1] & 7), .month = date[0] & 15, .day = date[1] >> 3,
	};

	/* TRSDOS 1.3 keeps no day. */
	if (walk->layout.is_1_3 && date[1])
		return (struct fdemu_date){ .year = 1900 + date[1], .month = date[0], .day = 1 };
	if (!walk->is_ldos)
		return (struct fdemu_date){};
	/* Later versions, having run out of years, give up a password for a time. */
	if (walk->gat[GAT_FORMAT] & FORMAT_HAS_TIMES && (time & 7) == (date[1] & 7U)) {
		when.year = 1980 + (time & 31);
		when.has_time = true;
		when.hour = time >> 11;
		when.minute = time >> 5 & 63;
	}
	return when;
}

static void add_file(struct walk *walk, const uint8_t *entry)
{
	size_t size = fdemu_le16(entry + ENTRY_SECTORS) * SECTOR_BYTES;
	unsigned int last = entry[ENTRY_LAST_BYTES], level = entry[ENTRY_FLAGS] & PROTECTION;
	struct fdemu_reading *reading = walk->volume.reading;
	struct fdemu_node *node = fdemu_add_padded(reading, NULL, entry + ENTRY_NAME, 8,
						   entry + ENTRY_TYPE, 3);
	const char *fault;

	if (walk->layout.is_1_3)
		size += last;
	else if (size && last)
		size -= SECTOR_BYTES - last;
	fault = follow(walk, node, entry, size);
	if (fault)
		fdemu_node_broken(reading, node, size, fault);
	else if (!memcmp(entry + ENTRY_TYPE, "CMD", 3))
		check_program(walk, node);
	node->modified = date_of(walk, entry);
	node->read_only = level >= READ_LEVEL;
	fdemu_node_letters(node, entry[ENTRY_FLAGS], ".S..I");
	if (level)
		sprintf(node->attributes + strlen(node->attributes), "P=%u", level);
}

/* Count the live entries that make sense and those that do not, and add them if @add. */
static void walk_directory(struct walk *walk, bool add)
{
	struct fdemu_reading *reading = walk->volume.reading;

	walk->sound = walk->unsound = 0;
	for (unsigned int code = 0; code < SECTOR_BYTES; code++) {
		const uint8_t *entry = entry_at(walk, code);
		bool named, hashed;

		if (sector_of(walk, code) >= walk->entry_sectors)
			continue;
		if (!entry) {
			if (add && (!walk->hit || walk->hit[code]))
				fdemu_reading_damage(reading,
						     "sector %u of the directory is unreadable",
						     FIRST_ENTRIES + sector_of(walk, code));
			continue;
		}
		reading->free_entries += add && !(entry[ENTRY_FLAGS] & IN_USE);
		if (!is_file(walk, entry))
			continue;
		named = fdemu_plain_name(entry + ENTRY_NAME, 8);
		hashed = walk->hit && walk->hit[code] == hash_of(entry);
		walk->sound += named && (hashed || is_directory(entry));
		walk->unsound += !named || (walk->hit && !hashed);
		if (add && (named || hashed))
			add_file(walk, entry);
		else if (add && walk->hit && walk->hit[code])
			fdemu_reading_damage(reading, "an entry of the directory makes no sense");
	}
}

/* Work out the sizes of things. Returns whether they are this family's. */
static bool measure(struct walk *walk)
{
	unsigned int sectors = walk->volume.reading->store->geometry.sectors, per_track;
	unsigned int sides = 1 + walk->layout.two_sides;
	const uint8_t *own;

	walk->is_ldos = !walk->layout.is_1_3 && walk->gat && walk->gat[GAT_VERSION] >> 4 >= 5 &&
			walk->gat[GAT_VERSION] >> 4 <= 6;
	per_track = walk->layout.is_1_3 ? 6 : sectors == 18 || sectors == 30 ? 3 : 2;
	walk->granule_sectors = sectors / per_track;
	walk->granules = per_track * sides;

	walk->entry_sectors = sectors * sides - FIRST_ENTRIES;
	own = walk->layout.is_1_3 ? NULL : entry_at(walk, DIR_SYS);
	if (is_directory(own) && own[ENTRY_SECTORS] > FIRST_ENTRIES + 1)
		walk->entry_sectors = own[ENTRY_SECTORS] - FIRST_ENTRIES;
	if (walk->entry_sectors > MAX_ENTRY_SECTORS)
		walk->entry_sectors = MAX_ENTRY_SECTORS;

	return !walk->layout.elsewhere && (sectors == 10 || sectors == 18 || sectors == 16 ||
					   sectors == 30) &&
	       (!is_directory(own) || start_of(walk, own + ENTRY_EXTENTS) == walk->layout.start);
}

/* Where the disk does not say, a cylinder with a free granule beyond side 0's has two sides. */
static bool uses_two_sides(const struct walk *walk, unsigned int cylinders)
{
	unsigned int per_track = walk->granules >> walk->layout.two_sides;

	if (walk->is_ldos)
		return walk->gat[GAT_FORMAT] & FORMAT_TWO_SIDES;
	if (walk->layout.is_1_3)
		return false;
	for (unsigned int cyl = 0; walk->gat && cyl < cylinders; cyl++)
		if (walk->gat[cyl] >> 2 * per_track == 0xff >> 2 * per_track &&
		    walk->gat[cyl] >> per_track != 0xff >> per_track)
			return true;
	return false;
}

static void read_gat(const struct walk *walk)
{
	struct fdemu_reading *reading = walk->volume.reading;
	unsigned int cylinders = reading->store->geometry.cylinders;

	reading->block_bytes = walk->granule_sectors * SECTOR_BYTES;
	if (!walk->gat)
		return;
	if (walk->is_ldos) {
		cylinders = 35 + walk->gat[GAT_EXTRA_CYLINDERS];
		reading->stated = reading->store->geometry;
		reading->stated.cylinders = cylinders;
		reading->stated.sides = 1 + !!(walk->gat[GAT_FORMAT] & FORMAT_TWO_SIDES);
	}
	fdemu_reading_label(reading, walk->gat + GAT_LABEL, 8);
	for (unsigned int cyl = 0; cyl < cylinders && cyl < GAT_VERSION; cyl++)
		for (unsigned int i = 0; i < walk->granules; i++, reading->blocks++)
			reading->free_blocks += !(walk->gat[cyl] >> i & 1);
}

static bool trsdos_list(struct fdemu_reading *reading)
{
	struct walk walk = { .volume.reading = reading, .layout = *(struct layout *)reading->layout };
	bool usual;

	walk.volume.order.two_sides = walk.layout.two_sides;
	walk.gat = peek(&walk, GAT);
	walk.hit = peek(&walk, HIT);
	usual = measure(&walk);
	walk_directory(&walk, false);
	if (walk.sound <= walk.unsound / 2 && !(fdemu_reading_forced(reading) && usual))
		return false;
	if (usual)
		walk_directory(&walk, true);
	if (!usual || walk.foreign > 2)
		reading->refusal = "it is laid out in NEWDOS/80's lumps, or in another way that does not follow cylinders";

	read_gat(&walk);
	strcpy(reading->name, walk.layout.is_1_3 ? "1.3" : walk.layout.two_sides ? "ds" : "ss");
	snprintf(reading->about, sizeof(reading->about), "%s, %s",
		 walk.layout.is_1_3 ? "TRSDOS 1.3" : walk.is_ldos ? "LDOS or TRSDOS 6" :
				      "TRSDOS 2.3 or its like",
		 walk.layout.two_sides ? "two sides" : "one side");
	reading->known = usual;
	reading->score = fdemu_shape_score(reading, walk.layout.is_1_3);
	if (!reading->refusal)
		reading->score += FDEMU_DECISIVE *
			((int)walk.sound + (int)reading->nr_nodes - walk.foreign +
			 (uses_two_sides(&walk, 35) == walk.layout.two_sides));
	return true;
}

/* Propose a directory on cylinder @cyl. Returns whether there is one. */
static bool propose(struct fdemu_probe *probe, unsigned int cyl, bool is_1_3)
{
	const struct fdemu_geometry *geometry = &probe->store->geometry;
	bool found = false;

	for (unsigned int sides = 1; sides <= (is_1_3 ? 1 : geometry->sides); sides++) {
		struct layout layout = { cyl * sides * geometry->sectors, sides == 2, is_1_3, false };

		found |= !!fdemu_propose(probe, &layout, sizeof(layout));
	}
	return found;
}

/* Look for the directory's own entry anywhere, so that the disk can at least be named. */
static void search(struct fdemu_probe *probe)
{
	struct layout layout = { .two_sides = probe->store->geometry.sides == 2, .elsewhere = true };
	struct fdemu_reading disk = { .store = probe->store };
	struct fdemu_ordered volume = { &disk, { .two_sides = layout.two_sides } };

	for (; layout.start < probe->store->desc->nr_sectors; layout.start++) {
		const struct fdemu_store_sector *sector =
			fdemu_ordered_sector(&volume, layout.start + FIRST_ENTRIES + DIR_SYS);

		if (is_directory(fdemu_peek(sector, SECTOR_BYTES)) &&
		    fdemu_propose(probe, &layout, sizeof(layout)))
			return;
	}
}

static int trsdos_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	const struct fdemu_store *store = probe->store;
	const uint8_t *boot = fdemu_peek(fdemu_track_rank(fdemu_store_track(store, 0, 0), 0), 3);
	bool may_be_1_3 = store->geometry.sectors == 18;

	if (store->geometry.sector_bytes != SECTOR_BYTES || store->geometry.sectors < 10)
		return 0;
	if (boot && (propose(probe, boot[2] & 0x7f, false) ||
		     (may_be_1_3 && propose(probe, boot[1] & 0x7f, true))))
		return 0;
	/* The boot sector is lost, or a program's own. These are the usual cylinders. */
	if (!propose(probe, 17, false) && !propose(probe, 20, false) &&
	    !(may_be_1_3 && propose(probe, 17, true)))
		search(probe);
	return 0;
}

const struct fdemu_fs_type fdemu_fs_trsdos = {
	.name = "trsdos",
	.title = "a TRSDOS file system",
	.kind = FDEMU_CONTENTS_TRSDOS,
	.probe = trsdos_probe,
	.list = trsdos_list,
	.text = fdemu_plain_text,
};
