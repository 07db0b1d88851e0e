// SPDX-License-Identifier: GPL-2.0
/* Acorn's DFS. Each side is a volume, with a catalogue of two sectors and contiguous files. */
#include <string.h>

#include "model/port.h"
#include "fs/entries.h"
#include "fs/order.h"

#define SECTOR_BYTES	256
#define TRACK_SECTORS	10
#define TRACK_BYTES	(TRACK_SECTORS * SECTOR_BYTES)
#define MAX_FILES	31

/* An entry is eight bytes of each sector; so is the header, which comes first. */
enum {
	ENTRY_BYTES = 8,
	HEADER_LINK = SECTOR_BYTES + 2,
	HEADER_FILES = SECTOR_BYTES + 5,
	HEADER_OPTIONS = SECTOR_BYTES + 6,
	HEADER_TOTAL = SECTOR_BYTES + 7,
	ENTRY_DIRECTORY = 7,
	ENTRY_LOAD = SECTOR_BYTES,
	ENTRY_RUN = SECTOR_BYTES + 2,
	ENTRY_LENGTH = SECTOR_BYTES + 4,
	ENTRY_TOP_BITS = SECTOR_BYTES + 6,
	ENTRY_START = SECTOR_BYTES + 7,
	CATALOGUE_BYTES = 2 * SECTOR_BYTES,
};

#define UNUSED_OPTIONS	0xcc
#define LOCKED		0x80
#define LINK_MARK	0xc0

/* Watford's DFS has a second catalogue after the first, which starts with eight of these. */
#define WATFORD_MARK	0xaa
#define WATFORD_SECTOR	2

static unsigned int files_of(const uint8_t *catalogue)
{
	return catalogue[HEADER_FILES] / ENTRY_BYTES;
}

static unsigned int total_of(const uint8_t *catalogue)
{
	return (catalogue[HEADER_OPTIONS] & 3) << 8 | catalogue[HEADER_TOTAL];
}

static unsigned int start_of(const uint8_t *entry)
{
	return (entry[ENTRY_TOP_BITS] & 3) << 8 | entry[ENTRY_START];
}

/* A field of 16 bits, with two more at @shift among the top bits. */
static unsigned int wide(const uint8_t *entry, unsigned int field, unsigned int shift)
{
	return (entry[ENTRY_TOP_BITS] >> shift & 3) << 16 | fdemu_le16(entry + field);
}

static unsigned int sectors_of(const uint8_t *entry)
{
	return (wide(entry, ENTRY_LENGTH, 4) + SECTOR_BYTES - 1) / SECTOR_BYTES;
}

/* As *INFO shows it: both top bits stand for the host's memory, not a second processor's. */
static uint32_t address(unsigned int value)
{
	return value >> 16 == 3 ? value | 0xff0000 : value;
}

static bool is_named(const uint8_t *entry)
{
	uint8_t name[ENTRY_BYTES];

	for (unsigned int i = 0; i < ENTRY_BYTES; i++)
		name[i] = entry[i] & ~LOCKED;
	return fdemu_plain_name(name, ENTRY_DIRECTORY) && name[ENTRY_DIRECTORY] >= ' ';
}

/* How many entries are just as DFS leaves them: named, and each below the one before. */
static unsigned int sound_entries(const uint8_t *catalogue)
{
	unsigned int sound = 0, below = 1024;

	for (unsigned int i = 1; i <= files_of(catalogue); i++) {
		const uint8_t *entry = catalogue + i * ENTRY_BYTES;

		sound += is_named(entry) && start_of(entry) >= 2 &&
			 start_of(entry) + sectors_of(entry) <= below;
		below = start_of(entry);
	}
	return sound;
}

/* There is no magic number, so most entries must be sound. */
static bool is_catalogue(const uint8_t *catalogue, bool forced)
{
	unsigned int files = files_of(catalogue), sound = sound_entries(catalogue);
	bool usual = total_of(catalogue) == 400 || total_of(catalogue) == 800;

	if (catalogue[HEADER_FILES] % ENTRY_BYTES)
		return false;
	if (forced)
		return true;
	if (catalogue[HEADER_OPTIONS] & UNUSED_OPTIONS)
		return false;
	return usual ? 2 * sound >= files : files && 4 * sound >= 3 * files;
}

/* Erasing a file closes the gap in the catalogue, and leaves old entries after the last. */
static bool is_old_entry(const uint8_t *catalogue, unsigned int i)
{
	const uint8_t *entry = catalogue + i * ENTRY_BYTES;

	return is_named(entry) && start_of(entry) + sectors_of(entry) <= total_of(catalogue);
}

/*
 * The score for two sectors' being a second side's catalogue, and not part of a file. A header is
 * only three bytes, so it takes several files, or unused entries that are blank or erased files'.
 */
static double catalogue_score(const uint8_t *catalogue)
{
	unsigned int sound = sound_entries(catalogue);

	if (!is_catalogue(catalogue, false))
		return 0;
	for (unsigned int i = files_of(catalogue) + 1; i <= MAX_FILES; i++)
		if (!fdemu_all_same(catalogue + i * ENTRY_BYTES, ENTRY_BYTES) &&
		    !is_old_entry(catalogue, i))
			return sound;
	return sound ? sound + FDEMU_DECISIVE : FDEMU_DECISIVE / 2.0;
}

static bool is_blank_track(const struct fdemu_bytes *raw, size_t at)
{
	size_t left = raw->size - at;

	return fdemu_all_same(raw->data + at, left < TRACK_BYTES ? left : TRACK_BYTES);
}

/* Whether a raw image, which does not state it, may have two sides in either order. */
static bool may_have_two_sides(const struct fdemu_bytes *raw)
{
	size_t side_bytes = (total_of(raw->data) == 400 ? 40 : 80) * TRACK_BYTES;
	unsigned int used[2] = {};

	if (raw->size >= TRACK_BYTES + CATALOGUE_BYTES && catalogue_score(raw->data + TRACK_BYTES))
		return true;
	for (size_t at = TRACK_BYTES; at < raw->size; at += TRACK_BYTES) {
		if (is_blank_track(raw, at))
			continue;
		if (at >= side_bytes)
			return true;
		used[at / TRACK_BYTES % 2]++;
	}
	/* Data that steps over blank tracks lies on one side of two. */
	return !used[1] && (used[0] > 1 || raw->size == 2 * side_bytes);
}

static struct fdemu_geometry stated_geometry(const uint8_t *catalogue, unsigned int sides)
{
	return (struct fdemu_geometry){
		total_of(catalogue) == 400 ? 40 : 80, sides, TRACK_SECTORS, SECTOR_BYTES
	};
}

static bool dfs_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	if (raw->size < CATALOGUE_BYTES || !is_catalogue(raw->data, false))
		return false;
	*geometry = stated_geometry(raw->data, 1 + may_have_two_sides(raw));
	return true;
}

/* Each side is a volume that states only itself, and side 1 may have no catalogue. */
static unsigned int dfs_side_orders(const struct fdemu_bytes *raw, const char *name,
				    const struct fdemu_geometry *geometry)
{
	size_t front = min((size_t)geometry->cylinders * TRACK_BYTES, raw->size);
	size_t back = raw->size - front;
	bool dsd = !strcasecmp(strrchr(name, '.') ?: "", ".dsd");
	bool alternate = dsd || geometry->sides == 2;
	unsigned int orders = alternate ? BIT(FDEMU_SIDES_ALTERNATE) : FDEMU_ONE_SIDE;

	if (!dsd && !back)
		return orders | FDEMU_ONE_SIDE;
	if ((back >= CATALOGUE_BYTES && is_catalogue(raw->data + front, false)) ||
	    (!dsd && alternate && !fdemu_all_same(raw->data + front, back) &&
	     !fdemu_all_same(raw->data + TRACK_BYTES, TRACK_BYTES)))
		orders |= BIT(FDEMU_SIDES_OUT_OUT);
	return orders;
}

/* An entry that keeps Acorn's DFS off Watford's second catalogue. */
static bool is_guard(const uint8_t *entry)
{
	return !memcmp(entry, "!!!!!!!", ENTRY_DIRECTORY) && start_of(entry) == WATFORD_SECTOR;
}

static void add_files(const struct fdemu_ordered *volume, const struct fdemu_node *folder,
		      const uint8_t *catalogue)
{
	unsigned int files = files_of(catalogue);
	struct fdemu_reading *reading = volume->reading;

	reading->free_entries += volume->map.side1_first ? 0 : MAX_FILES - files;
	for (unsigned int i = files + 1; i <= MAX_FILES; i++) {
		const uint8_t *entry = catalogue + i * ENTRY_BYTES;

		if (is_old_entry(catalogue, i))
			fdemu_ordered_add(volume, fdemu_add_erased(reading),
					  start_of(entry) * SECTOR_BYTES,
					  wide(entry, ENTRY_LENGTH, 4));
	}
	for (unsigned int i = 1; i <= files; i++) {
		const uint8_t *entry = catalogue + i * ENTRY_BYTES;
		uint8_t name[2 + ENTRY_DIRECTORY] = { entry[ENTRY_DIRECTORY] & ~LOCKED, '.' };
		unsigned int skip = name[0] == '$' ? 2 : 0, sectors = sectors_of(entry);
		struct fdemu_node *node;

		if (is_guard(entry))
			continue;
		for (unsigned int j = 0; j < ENTRY_DIRECTORY; j++)
			name[2 + j] = entry[j] & ~LOCKED;
		node = fdemu_add_padded(reading, folder, name + skip, sizeof(name) - skip, name, 0);
		fdemu_ordered_add(volume, node, start_of(entry) * SECTOR_BYTES,
				 wide(entry, ENTRY_LENGTH, 4));
		if (sectors && start_of(entry) < 2)
			fdemu_node_flaw(node, "it lies over the catalogue");
		fdemu_node_letters(node, entry[ENTRY_DIRECTORY], "L");
		node->read_only = entry[ENTRY_DIRECTORY] & LOCKED;
		node->has_addresses = true;
		node->load = address(wide(entry, ENTRY_LOAD, 2));
		node->entry = address(wide(entry, ENTRY_RUN, 6));
		reading->free_blocks -= sectors < reading->free_blocks ? sectors :
									 reading->free_blocks;
	}
}

/* Solidisk's DFS gives up the end of the title for the sector of a further catalogue. */
static bool has_link(const uint8_t *catalogue)
{
	return (catalogue[HEADER_LINK] & LINK_MARK) == LINK_MARK;
}

/* Read the catalogue that follows the one at *@sector in its place. False if there is none. */
static bool next_catalogue(const struct fdemu_ordered *volume, uint8_t *catalogue,
			   unsigned int *sector)
{
	const uint8_t *lowest = catalogue + files_of(catalogue) * ENTRY_BYTES;
	const uint8_t *mark = fdemu_peek(fdemu_ordered_sector(volume, WATFORD_SECTOR), ENTRY_BYTES);
	bool room = lowest == catalogue || start_of(lowest) >= WATFORD_SECTOR + 2;
	unsigned int next;

	if (has_link(catalogue))
		next = fdemu_be16(catalogue + HEADER_LINK) & ~(LINK_MARK << 8);
	else if (!*sector && mark && *mark == WATFORD_MARK && fdemu_all_same(mark, ENTRY_BYTES) &&
		 (room || is_guard(lowest)))
		next = WATFORD_SECTOR;
	else
		return false;
	if (next > *sector &&
	    fdemu_ordered_peek(volume, next * SECTOR_BYTES, catalogue, CATALOGUE_BYTES) &&
	    is_catalogue(catalogue, false)) {
		*sector = next;
		return true;
	}
	fdemu_reading_damage(volume->reading,
			     "a further catalogue, at sector %u, cannot be read, so more files may exist",
			     next);
	return false;
}

static void add_side(const struct fdemu_ordered *volume, uint8_t *catalogue)
{
	unsigned int total = total_of(catalogue), sector = 0;
	struct fdemu_reading *reading = volume->reading;
	const struct fdemu_node *folder = NULL;

	reading->blocks += total > 2 ? total - 2 : 0;
	reading->free_blocks += total > 2 ? total - 2 : 0;
	do {
		if (volume->map.side1_first && files_of(catalogue) && !folder)
			folder = fdemu_add_side_1(reading);
		fdemu_ordered_system(volume, sector * SECTOR_BYTES, CATALOGUE_BYTES);
		add_files(volume, folder, catalogue);
	} while (next_catalogue(volume, catalogue, &sector));
}

static bool is_blank_side(const struct fdemu_ordered *volume)
{
	const struct fdemu_store_sector *sector;

	for (size_t n = 0; (sector = fdemu_ordered_sector(volume, n)); n++)
		if (fdemu_peek(sector, 0) && !fdemu_all_same(sector->data, sector->size))
			return false;
	return true;
}

/* Returns the score for the disk's having this side 1, which tells a raw image's orders apart. */
static double add_side_1(struct fdemu_reading *reading)
{
	struct fdemu_ordered volume;
	uint8_t catalogue[CATALOGUE_BYTES];
	double score;

	fdemu_ordered_open(&volume, reading, &(struct fdemu_volume_map){ .side1_first = true });
	if (!fdemu_ordered_peek(&volume, 0, catalogue, sizeof(catalogue))) {
		if (fdemu_ordered_sector(&volume, 0))
			fdemu_reading_damage(reading, "the catalogue of side 1 is unreadable");
		return 0;
	}
	score = catalogue_score(catalogue);
	if (!score)
		return is_blank_side(&volume) ? 0 : -FDEMU_DECISIVE;
	add_side(&volume, catalogue);
	return score;
}

static bool dfs_list(struct fdemu_reading *reading)
{
	const struct fdemu_store *store = reading->store;
	bool forced = fdemu_reading_forced(reading);
	struct fdemu_ordered volume;
	uint8_t catalogue[CATALOGUE_BYTES], title[12];

	fdemu_ordered_open(&volume, reading, &(struct fdemu_volume_map){});
	if (store->geometry.sectors != TRACK_SECTORS ||
	    store->geometry.sector_bytes != SECTOR_BYTES ||
	    !fdemu_ordered_peek(&volume, 0, catalogue, sizeof(catalogue)) ||
	    !is_catalogue(catalogue, forced))
		return false;
	/* Acorn's CP/M guards its disks from DFS with one file that covers them. */
	if (!forced && files_of(catalogue) == 1 &&
	    !memcmp(catalogue + ENTRY_BYTES, "CPMDISC", ENTRY_DIRECTORY))
		return false;

	memcpy(title, catalogue, ENTRY_BYTES);
	memcpy(title + ENTRY_BYTES, catalogue + SECTOR_BYTES, sizeof(title) - ENTRY_BYTES);
	fdemu_reading_label(reading, title, sizeof(title) - 2 * has_link(catalogue));
	reading->stated = stated_geometry(catalogue, store->geometry.sides);
	add_side(&volume, catalogue);
	reading->score = add_side_1(reading) + fdemu_shape_score(reading, 0);
	strcpy(reading->name, store->geometry.sides == 2 ? "dsd" : "ssd");
	reading->block_bytes = SECTOR_BYTES;
	reading->known = true;
	return true;
}

const struct fdemu_fs_type fdemu_fs_dfs = {
	.name = "acorn-dfs",
	.title = "an Acorn DFS file system",
	.geometry = dfs_geometry,
	.raw = { .side_orders = dfs_side_orders, .omits_unused = true },
	.list = dfs_list,
	.text = fdemu_plain_text,
};
