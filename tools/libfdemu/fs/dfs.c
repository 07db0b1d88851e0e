// SPDX-License-Identifier: GPL-2.0
/* Acorn's DFS. Each side is a volume, with a catalogue of two sectors and contiguous files. */
#include <string.h>

#include "entries.h"
#include "order.h"

#define SECTOR_BYTES	256
#define TRACK_SECTORS	10
#define TRACK_BYTES	(TRACK_SECTORS * SECTOR_BYTES)
#define MAX_FILES	31

/* An entry is eight bytes of each sector; so is the header, which comes first. */
enum {
	ENTRY_BYTES = 8,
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

/* Watford's DFS has a second catalogue after the first, which starts with eight of these. */
#define WATFORD_MARK	0xaa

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

/* There is no magic number, so most entries must be just as DFS leaves them. */
static bool is_catalogue(const uint8_t *catalogue, bool forced)
{
	unsigned int files = catalogue[HEADER_FILES] / ENTRY_BYTES, sound = 0, below = 1024;
	bool usual = total_of(catalogue) == 400 || total_of(catalogue) == 800;

	if (catalogue[HEADER_FILES] % ENTRY_BYTES)
		return false;
	if (forced)
		return true;
	if (catalogue[HEADER_OPTIONS] & UNUSED_OPTIONS)
		return false;
	for (unsigned int i = 1; i <= files; i++) {
		const uint8_t *entry = catalogue + i * ENTRY_BYTES;
		uint8_t name[ENTRY_BYTES];

		for (unsigned int j = 0; j < ENTRY_BYTES; j++)
			name[j] = entry[j] & ~LOCKED;
		sound += fdemu_plain_name(name, ENTRY_DIRECTORY) && name[ENTRY_DIRECTORY] >= ' ' &&
			 start_of(entry) >= 2 && start_of(entry) + sectors_of(entry) <= below;
		below = start_of(entry);
	}
	return usual ? 2 * sound >= files : files && 4 * sound >= 3 * files;
}

static bool is_blank_track(const struct fdemu_bytes *raw, size_t at)
{
	size_t left = raw->size - at;

	return fdemu_all_same(raw->data + at, left < TRACK_BYTES ? left : TRACK_BYTES);
}

/* The sides of a raw image, which nothing in it states; 0 if it could have either number. */
static unsigned int sides_of(const struct fdemu_bytes *raw)
{
	size_t side_bytes = (total_of(raw->data) == 400 ? 40 : 80) * TRACK_BYTES;
	unsigned int used[2] = {};
	bool beyond = false;

	if (raw->size >= TRACK_BYTES + CATALOGUE_BYTES &&
	    is_catalogue(raw->data + TRACK_BYTES, false))
		return 2;
	for (size_t at = TRACK_BYTES; at < raw->size; at += TRACK_BYTES) {
		if (is_blank_track(raw, at))
			continue;
		used[at / TRACK_BYTES % 2]++;
		beyond |= at >= side_bytes;
	}
	/* Data that steps over blank tracks lies on one side of two. */
	if (!used[1])
		return used[0] > 1 || raw->size == 2 * side_bytes ? 2 : 1;
	return beyond ? 0 : 1;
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
	*geometry = stated_geometry(raw->data, sides_of(raw) ?: 2);
	return true;
}

/* Whether a file is a BBC BASIC program whose lines lead on from one track to another. */
static bool is_long_program(const struct fdemu_reading *reading, const struct fdemu_node *node)
{
	uint8_t line[4];

	for (size_t at = 0; fdemu_node_peek(reading, node, at, line, 2) && line[0] == '\r';
	     at += line[3]) {
		if (line[1] & 0x80)
			return node->runs[at / SECTOR_BYTES].sector->cyl != node->runs->sector->cyl;
		if (!fdemu_node_peek(reading, node, at, line, 4) || line[3] < 4)
			break;
	}
	return false;
}

static void add_files(const struct fdemu_ordered *volume, const struct fdemu_node *folder,
		      const uint8_t *catalogue)
{
	unsigned int files = catalogue[HEADER_FILES] / ENTRY_BYTES;
	struct fdemu_reading *reading = volume->reading;

	reading->free_entries += folder ? 0 : MAX_FILES - files;
	/* Erasing a file closes the gap in the catalogue, and leaves old entries after the last. */
	for (unsigned int i = files + 1; i <= MAX_FILES; i++) {
		const uint8_t *entry = catalogue + i * ENTRY_BYTES;

		if (fdemu_plain_name(entry, ENTRY_DIRECTORY) &&
		    start_of(entry) + sectors_of(entry) <= total_of(catalogue))
			fdemu_ordered_add(volume, fdemu_add_erased(reading),
					  start_of(entry) * SECTOR_BYTES,
					  wide(entry, ENTRY_LENGTH, 4));
	}
	for (unsigned int i = 1; i <= files; i++) {
		const uint8_t *entry = catalogue + i * ENTRY_BYTES;
		uint8_t name[2 + ENTRY_DIRECTORY] = { entry[ENTRY_DIRECTORY] & ~LOCKED, '.' };
		unsigned int skip = name[0] == '$' ? 2 : 0, sectors = sectors_of(entry);
		struct fdemu_node *node;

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
		if (!node->flaw && is_long_program(reading, node))
			reading->score += 2 * FDEMU_DECISIVE;
	}
}

static void add_side(const struct fdemu_ordered *volume, const struct fdemu_node *folder,
		     const uint8_t *catalogue)
{
	unsigned int files = catalogue[HEADER_FILES] / ENTRY_BYTES, total = total_of(catalogue);
	struct fdemu_reading *reading = volume->reading;
	uint8_t second[CATALOGUE_BYTES];

	reading->blocks += total > 2 ? total - 2 : 0;
	reading->free_blocks += total > 2 ? total - 2 : 0;
	fdemu_ordered_system(volume, 0, CATALOGUE_BYTES);
	add_files(volume, folder, catalogue);
	if ((!files || start_of(catalogue + files * ENTRY_BYTES) >= 4) &&
	    fdemu_ordered_peek(volume, CATALOGUE_BYTES, second, sizeof(second)) &&
	    *second == WATFORD_MARK && fdemu_all_same(second, ENTRY_BYTES) &&
	    is_catalogue(second, false))
		add_files(volume, folder, second);
}

/* Returns whether side 1 is a volume. */
static bool add_side_1(struct fdemu_reading *reading)
{
	struct fdemu_ordered volume = { reading, { .side = 1 } };
	uint8_t catalogue[CATALOGUE_BYTES];

	if (!fdemu_ordered_peek(&volume, 0, catalogue, sizeof(catalogue))) {
		if (fdemu_ordered_sector(&volume, 0))
			fdemu_reading_damage(reading, "the catalogue of side 1 is unreadable");
		return false;
	}
	if (!is_catalogue(catalogue, false))
		return false;
	if (catalogue[HEADER_FILES])
		add_side(&volume, fdemu_add_side_1(reading), catalogue);
	return true;
}

static bool dfs_list(struct fdemu_reading *reading)
{
	const struct fdemu_store *store = reading->store;
	struct fdemu_bytes device = { fdemu_desc_data(store->desc), store->desc->bytes };
	bool forced = fdemu_reading_forced(reading);
	struct fdemu_ordered volume = { .reading = reading };
	uint8_t catalogue[CATALOGUE_BYTES], title[12];

	if (store->geometry.sectors != TRACK_SECTORS ||
	    store->geometry.sector_bytes != SECTOR_BYTES ||
	    !fdemu_ordered_peek(&volume, 0, catalogue, sizeof(catalogue)) ||
	    !is_catalogue(catalogue, forced))
		return false;
	/* Acorn's CP/M guards its disks from DFS with one file that covers them. */
	if (!forced && catalogue[HEADER_FILES] == ENTRY_BYTES &&
	    !memcmp(catalogue + ENTRY_BYTES, "CPMDISC", ENTRY_DIRECTORY))
		return false;

	memcpy(title, catalogue, ENTRY_BYTES);
	memcpy(title + ENTRY_BYTES, catalogue + SECTOR_BYTES, sizeof(title) - ENTRY_BYTES);
	fdemu_reading_label(reading, title, sizeof(title));
	add_side(&volume, NULL, catalogue);
	if (add_side_1(reading))
		reading->score += 2 * FDEMU_DECISIVE;
	else if (device.size >= CATALOGUE_BYTES && sides_of(&device) == store->geometry.sides)
		reading->score += FDEMU_DECISIVE;
	reading->stated = stated_geometry(catalogue, store->geometry.sides);
	reading->score += fdemu_shape_score(reading, 0);
	strcpy(reading->name, store->geometry.sides == 2 ? "dsd" : "ssd");
	reading->block_bytes = SECTOR_BYTES;
	reading->known = true;
	return true;
}

const struct fdemu_fs_type fdemu_fs_dfs = {
	.name = "acorn-dfs",
	.title = "an Acorn DFS file system",
	.kind = FDEMU_CONTENTS_ACORN_DFS,
	.geometry = dfs_geometry,
	.list = dfs_list,
	.text = fdemu_plain_text,
};
