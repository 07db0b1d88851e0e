// SPDX-License-Identifier: GPL-2.0
/*
 * The TRS-80's TRSDOS 2.3, its descendants LDOS and TRSDOS 6, and TRSDOS 1.3.
 * One cylinder holds a table of granules (GAT), a table of the names' hashes
 * (HIT) and the entries, each with a few extents of granules.
 */
#include <string.h>

#include "fs/entries.h"
#include "fs/order.h"

#define SECTOR_BYTES	256

/* Sectors of the directory. Its own entry, if it has one, is the first of the fourth. */
enum { GAT, HIT, FIRST_ENTRIES, OWN_ENTRY };

#define MAX_ENTRY_SECTORS	32
#define MIN_CYLINDERS		35

enum {
	GAT_VERSION = 0xcb,
	GAT_EXTRA_CYLINDERS = 0xcc,
	GAT_FORMAT = 0xcd,
	GAT_LABEL = 0xd0,
};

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

/* TRSDOS 1.3 fills the end of a sector of entries with its maker's name. */
#define MARK_1_3	240

enum place {
	NAMED,		/* the cylinder that the boot sector names */
	USUAL,		/* one that the formatters choose */
	ELSEWHERE,	/* where a search found it */
	FORCED,		/* the cylinder named, whatever it holds */
};

/**
 * struct layout - where a directory is
 * @start: its first sector, counted through the whole disk
 * @two_sides: a cylinder is both sides
 * @is_1_3: it is TRSDOS 1.3's
 * @place: how it was come by
 */
struct layout {
	uint16_t start;
	bool two_sides;
	bool is_1_3;
	enum place place;
};

/**
 * struct walk - a disk being listed
 * @volume: the disk
 * @layout: its directory
 * @folder: where its files go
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
	const struct fdemu_node *folder;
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
	return fdemu_peek(fdemu_ordered_sector(&walk->volume, walk->layout.start + n),
			  SECTOR_BYTES);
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
	struct fdemu_node *node = fdemu_add_padded(reading, walk->folder, entry + ENTRY_NAME, 8,
						   entry + ENTRY_TYPE, 3);
	const char *fault;

	if (walk->layout.is_1_3)
		size += last;
	else if (size && last)
		size -= SECTOR_BYTES - last;
	fault = follow(walk, node, entry, size);
	if (fault)
		fdemu_node_broken(reading, node, size, fault);
	else if (!memcmp(entry + ENTRY_TYPE, "CMD", 3) && !walk->is_ldos && !walk->layout.is_1_3 &&
		 !is_directory(peek(walk, OWN_ENTRY)))
		check_program(walk, node);
	reading->score += node->flaw ? 0 : FDEMU_DECISIVE;
	node->modified = date_of(walk, entry);
	node->read_only = level >= READ_LEVEL;
	fdemu_node_letters(node, entry[ENTRY_FLAGS], ".S..I");
	if (level)
		sprintf(node->attributes + strlen(node->attributes), "%sP=%u",
			*node->attributes ? " " : "", level);
}

/* Most versions leave an erased file's entry as it was, but for the flag. */
static void add_erased(struct walk walk, const uint8_t *entry)
{
	if (fdemu_plain_name(entry + ENTRY_NAME, 8))
		follow(&walk, fdemu_add_erased(walk.volume.reading), entry,
		       (fdemu_le16(entry + ENTRY_SECTORS) + walk.layout.is_1_3) * SECTOR_BYTES);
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
		if (add && !(entry[ENTRY_FLAGS] & IN_USE)) {
			reading->free_entries++;
			add_erased(*walk, entry);
			if (walk->hit && walk->hit[code] && fdemu_all_same(entry, ENTRY_BYTES))
				fdemu_reading_damage(reading, "an entry that is in use is blank");
		}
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

/* Work out the sizes of things. Returns whether there is a directory. */
static bool find_directory(struct walk *walk)
{
	unsigned int sectors = walk->volume.reading->store->geometry.sectors;
	unsigned int per_track = walk->layout.is_1_3 ? 6 : sectors == 18 || sectors == 30 ? 3 : 2;
	const uint8_t *first = peek(walk, FIRST_ENTRIES), *own = peek(walk, OWN_ENTRY);
	bool marked = first && memmem(first + MARK_1_3, SECTOR_BYTES - MARK_1_3, "Tandy", 5);

	/* The first entry is in the same place for both kinds, and may pass for either. */
	if (walk->layout.is_1_3 ? is_directory(own) : marked && !is_directory(own))
		return false;
	walk->gat = peek(walk, GAT);
	walk->hit = peek(walk, HIT);
	walk->is_ldos = !walk->layout.is_1_3 && walk->gat && walk->gat[GAT_VERSION] >= 0x50 &&
			walk->gat[GAT_VERSION] < 0x70;
	walk->granule_sectors = sectors / per_track;
	walk->granules = per_track << walk->layout.two_sides;
	walk->entry_sectors = (sectors << walk->layout.two_sides) - FIRST_ENTRIES;
	if (is_directory(own) && own[ENTRY_SECTORS] > OWN_ENTRY)
		walk->entry_sectors = own[ENTRY_SECTORS] - FIRST_ENTRIES;
	if (walk->entry_sectors > MAX_ENTRY_SECTORS)
		walk->entry_sectors = MAX_ENTRY_SECTORS;
	walk_directory(walk, false);
	return walk->sound + marked > walk->unsound / 2 || walk->layout.place == FORCED;
}

/*
 * Add the files, unless extents are counted in something other than cylinders.
 * The directory's own entry shows that best, and failing that the programs do.
 */
static bool add_files(struct walk *walk)
{
	unsigned int sectors = walk->volume.reading->store->geometry.sectors;
	const uint8_t *own = peek(walk, OWN_ENTRY);

	if (walk->layout.place == ELSEWHERE ||
	    (sectors != 10 && sectors != 16 && sectors != 18 && sectors != 30) ||
	    (is_directory(own) && start_of(walk, own + ENTRY_EXTENTS) != walk->layout.start))
		return false;
	walk_directory(walk, true);
	fdemu_ordered_system(&walk->volume, 0, walk->granule_sectors * SECTOR_BYTES);
	fdemu_ordered_system(&walk->volume, walk->layout.start * SECTOR_BYTES,
			     (FIRST_ENTRIES + walk->entry_sectors) * SECTOR_BYTES);
	return walk->foreign <= (walk->layout.place == USUAL && !is_directory(own) ? 0 : 2);
}

/* Where the disk does not say, a cylinder with a free granule beyond side 0's has two sides. */
static bool uses_two_sides(const struct walk *walk)
{
	unsigned int per_track = walk->granules >> walk->layout.two_sides;

	if (walk->is_ldos)
		return walk->gat[GAT_FORMAT] & FORMAT_TWO_SIDES;
	if (walk->layout.is_1_3)
		return false;
	for (unsigned int cyl = 0; walk->gat && cyl < MIN_CYLINDERS; cyl++)
		if (walk->gat[cyl] >> 2 * per_track == 0xff >> 2 * per_track &&
		    walk->gat[cyl] >> per_track != 0xff >> per_track)
			return true;
	return false;
}

static void read_gat(const struct walk *walk)
{
	struct fdemu_reading *reading = walk->volume.reading;
	unsigned int cylinders = reading->store->geometry.cylinders;
	/* TRSDOS 1.3's own overlays, like erased files, have data but no entries. */
	struct fdemu_node *unlisted = fdemu_add_erased(reading);

	reading->block_bytes = walk->granule_sectors * SECTOR_BYTES;
	if (!walk->gat)
		return;
	if (walk->is_ldos) {
		cylinders = MIN_CYLINDERS + walk->gat[GAT_EXTRA_CYLINDERS];
		reading->stated = reading->store->geometry;
		reading->stated.cylinders = cylinders;
		reading->stated.sides = 1 + !!(walk->gat[GAT_FORMAT] & FORMAT_TWO_SIDES);
	}
	fdemu_reading_label(reading, walk->gat + GAT_LABEL, 8);
	for (unsigned int cyl = 0; cyl < cylinders && cyl < GAT_VERSION; cyl++) {
		for (unsigned int i = 0; i < walk->granules; i++, reading->blocks++) {
			if (!(walk->gat[cyl] >> i & 1))
				reading->free_blocks++;
			else if (walk->layout.is_1_3)
				fdemu_ordered_add(&walk->volume, unlisted,
						  reading->blocks * reading->block_bytes,
						  reading->block_bytes);
		}
	}
}

/* DOSPLUS and MULTIDOS can use the second side as another drive. */
static void add_side_1(const struct walk *front)
{
	struct walk walk = { .volume = front->volume, .layout = front->layout };

	walk.volume.map.side1_first = true;
	walk.layout.place = USUAL;
	if (walk.layout.two_sides || !find_directory(&walk))
		return;
	walk.folder = fdemu_add_side_1(walk.volume.reading);
	if (!add_files(&walk))
		fdemu_reading_damage(walk.volume.reading, "side 1 has an unknown layout");
}

static void open_volume(struct fdemu_ordered *volume, struct fdemu_reading *reading,
			const struct layout *layout)
{
	fdemu_ordered_open(volume, reading,
			   &(struct fdemu_volume_map){ .geometry.sides = 1 + layout->two_sides });
}

static bool trsdos_list(struct fdemu_reading *reading)
{
	const struct layout *layout = reading->layout;
	struct walk walk = { .layout = *layout };

	open_volume(&walk.volume, reading, layout);
	if (!find_directory(&walk))
		return false;
	reading->known = add_files(&walk);
	if (reading->known) {
		add_side_1(&walk);
		if (walk.is_ldos ? uses_two_sides(&walk) == layout->two_sides :
				   layout->is_1_3 || reading->store->geometry.sides == 1)
			fdemu_state_if_sound(reading, "its directory");
		reading->score += FDEMU_DECISIVE * (1.0 + walk.sound - walk.unsound +
						    (uses_two_sides(&walk) == layout->two_sides));
	} else {
		reading->refusal =
			"it counts in NEWDOS/80's lumps, or some other unit than cylinders";
		reading->score = 0;
	}
	read_gat(&walk);
	strcpy(reading->name, layout->is_1_3 ? "1.3" : layout->two_sides ? "ds" : "ss");
	snprintf(reading->about, sizeof(reading->about), "%s, %s",
		 !reading->known ? "NEWDOS/80 or its like" : layout->is_1_3 ? "TRSDOS 1.3" :
		 walk.is_ldos ? "LDOS or TRSDOS 6" : "TRSDOS 2.3 or its like",
		 layout->two_sides ? "two sides" : "one side");
	reading->score += fdemu_shape_score(reading, layout->is_1_3);
	return true;
}

/* Propose a directory on cylinder @cyl, or TRSDOS 1.3's on @cyl_1_3. True if there is either. */
static bool propose(struct fdemu_probe *probe, enum place place, unsigned int cyl,
		    unsigned int cyl_1_3)
{
	unsigned int sectors = probe->store->geometry.sectors;
	const struct layout one = { cyl * sectors, .place = place };
	const struct layout two = { 2 * cyl * sectors, .two_sides = true, .place = place };
	const struct layout model_3 = { cyl_1_3 * sectors, .is_1_3 = true, .place = place };
	bool found = fdemu_propose(probe, &one, sizeof(one));

	found |= probe->store->geometry.sides == 2 && fdemu_propose(probe, &two, sizeof(two));
	found |= sectors == 18 && fdemu_propose(probe, &model_3, sizeof(model_3));
	return found;
}

/* Look for the directory's own entry anywhere, so that the disk can at least be named. */
static bool search(struct fdemu_probe *probe)
{
	struct layout layout = { .place = ELSEWHERE };
	struct fdemu_reading disk = { .store = probe->store };
	struct fdemu_ordered volume;

	layout.two_sides = probe->store->geometry.sides == 2;
	open_volume(&volume, &disk, &layout);
	for (unsigned int n = OWN_ENTRY; n < probe->store->desc->nr_sectors; n++) {
		layout.start = n - OWN_ENTRY;
		if (is_directory(fdemu_peek(fdemu_ordered_sector(&volume, n), SECTOR_BYTES)) &&
		    fdemu_propose(probe, &layout, sizeof(layout)))
			return true;
	}
	return false;
}

static int trsdos_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	const struct fdemu_store *store = probe->store;
	const uint8_t *boot = fdemu_peek(fdemu_track_rank(fdemu_store_track(store, 0, 0), 0), 3);

	if (store->geometry.sector_bytes != SECTOR_BYTES || store->geometry.sectors < 10 ||
	    (boot && propose(probe, NAMED, boot[2] & 0x7f, boot[1] & 0x7f)))
		return 0;
	/* The boot sector is lost, or is a program's own. */
	if (!propose(probe, USUAL, 17, 17) && !propose(probe, USUAL, 20, 20) && !search(probe) &&
	    boot && probe->forced)
		propose(probe, FORCED, boot[2] & 0x7f, boot[1] & 0x7f);
	return 0;
}

const struct fdemu_fs_type fdemu_fs_trsdos = {
	.name = "trsdos",
	.title = "a TRSDOS file system",
	.probe = trsdos_probe,
	.list = trsdos_list,
	.text = fdemu_plain_text,
};
