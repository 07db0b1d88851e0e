// SPDX-License-Identifier: GPL-2.0
/* Heath's HDOS. Space comes in groups of sectors, which a table of one sector chains. */
#include "fs/entries.h"
#include "fs/order.h"

#define SECTOR_BYTES	256
#define LABEL_SECTOR	9

enum {
	LABEL_DIRECTORY = 3,
	LABEL_TABLE = 5,
	LABEL_GROUP_SECTORS = 7,
	LABEL_VERSION = 9,
	LABEL_TOTAL = 12,
	LABEL_FLAGS = 16,
	LABEL_TEXT = 17,
};

/* Labels before this version are all of one format, and do not state it. */
#define VERSION_2	0x20
#define H17_SECTORS	400
#define TWO_SIDES	0x01
#define TRACKS_80	0x02

/* A block of the directory. */
enum {
	BLOCK_ENTRIES = 22,
	BLOCK_ENTRY_BYTES = 507,
	BLOCK_SELF = 508,
	BLOCK_NEXT = 510,
	BLOCK_BYTES = 512,
};

enum {
	ENTRY_TYPE = 8,
	ENTRY_FLAGS = 14,
	ENTRY_FIRST = 16,
	ENTRY_LAST = 17,
	ENTRY_LAST_SECTORS = 18,
	ENTRY_ALTERED = 21,
	ENTRY_BYTES = 23,
};

#define FREE		0xff
#define FREE_TO_END	0xfe
#define WRITE_PROTECTED	0x20
#define RESERVED_GROUP	0xff

/**
 * struct walk - a disk being listed
 * @volume: the disk
 * @table: the next of each group; NULL if it is unreadable
 * @group_sectors: sectors in a group
 */
struct walk {
	struct fdemu_ordered volume;
	const uint8_t *table;
	unsigned int group_sectors;
};

static unsigned int total_of(const uint8_t *label)
{
	return label[LABEL_VERSION] < VERSION_2 ? H17_SECTORS :
						  fdemu_le16(label + LABEL_TOTAL) ?: H17_SECTORS;
}

static struct fdemu_geometry stated_geometry(const uint8_t *label)
{
	unsigned int flags = label[LABEL_VERSION] < VERSION_2 ? 0 : label[LABEL_FLAGS];
	unsigned int sides = flags & TWO_SIDES ? 2 : 1, per_side = total_of(label) / sides;
	/* The 8-inch drives have no flag, but no other has a multiple of 77 sectors. */
	unsigned int cylinders = !(per_side % 77) ? 77 : flags & TRACKS_80 ? 80 : 40;

	return (struct fdemu_geometry){
		cylinders, sides, (per_side + cylinders - 1) / cylinders, SECTOR_BYTES
	};
}

static bool is_block(const uint8_t *block, unsigned int sector)
{
	return block[BLOCK_ENTRY_BYTES] == ENTRY_BYTES && fdemu_le16(block + BLOCK_SELF) == sector;
}

static bool hdos_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	const uint8_t *label;
	size_t first;

	if (raw->size < (LABEL_SECTOR + 1) * SECTOR_BYTES)
		return false;
	label = raw->data + LABEL_SECTOR * SECTOR_BYTES;
	first = fdemu_le16(label + LABEL_DIRECTORY);
	*geometry = stated_geometry(label);
	return first > LABEL_SECTOR && first * SECTOR_BYTES + BLOCK_BYTES <= raw->size &&
	       is_block(raw->data + first * SECTOR_BYTES, first);
}

/* Returns the fault in a file's chain, or NULL. */
static const char *follow(const struct walk *walk, struct fdemu_node *node, const uint8_t *entry)
{
	unsigned int group = entry[ENTRY_FIRST], last = entry[ENTRY_LAST];
	uint8_t seen[SECTOR_BYTES / 8] = {};

	if (!walk->table)
		return "the table of groups is unreadable";
	if (group && entry[ENTRY_LAST_SECTORS] > walk->group_sectors)
		return "its entry makes no sense";
	for (unsigned int next; group; group = next) {
		next = walk->table[group];
		if (fdemu_seen_before(seen, group))
			return "its chain loops";
		if (next == RESERVED_GROUP)
			return "its chain runs into a reserved group";
		fdemu_ordered_add(&walk->volume, node, group * walk->group_sectors * SECTOR_BYTES,
				 (next ? walk->group_sectors : entry[ENTRY_LAST_SECTORS]) *
				 SECTOR_BYTES);
		/* HDOS 1.6 gives DIRECT.SYS no last group. */
		if (!next && last && group != last)
			return "its chain does not end where its entry says";
	}
	return NULL;
}

static void add_file(const struct walk *walk, const uint8_t *entry)
{
	struct fdemu_reading *reading = walk->volume.reading;
	unsigned int date = fdemu_le16(entry + ENTRY_ALTERED);
	struct fdemu_node *node;

	node = fdemu_add_padded(reading, NULL, entry, ENTRY_TYPE, entry + ENTRY_TYPE, 3);
	fdemu_node_flaw(node, follow(walk, node, entry));
	fdemu_node_letters(node, entry[ENTRY_FLAGS], "SLWC");
	node->read_only = entry[ENTRY_FLAGS] & WRITE_PROTECTED;
	if (date)
		node->modified = (struct fdemu_date){
			.year = 1970 + (date >> 9), .month = date >> 5 & 15, .day = date & 31,
		};
}

/* An erased file's chain has joined the free one, which is in rising order. */
static void add_erased(const struct walk *walk, const uint8_t *entry)
{
	size_t group_bytes = walk->group_sectors * SECTOR_BYTES;
	unsigned int first = entry[ENTRY_FIRST], last = entry[ENTRY_LAST];

	if (first && last >= first && last != RESERVED_GROUP)
		fdemu_ordered_add(&walk->volume, fdemu_add_erased(walk->volume.reading),
				  first * group_bytes, (last - first + 1) * group_bytes);
}

/* Returns how many blocks are where they say that they are. */
static unsigned int walk_directory(const struct walk *walk, unsigned int sector)
{
	struct fdemu_reading *reading = walk->volume.reading;
	uint8_t seen[(UINT16_MAX + 1) / 8] = {}, block[BLOCK_BYTES];
	unsigned int blocks = 0;
	bool ended = false;

	for (; sector; sector = fdemu_le16(block + BLOCK_NEXT), blocks++) {
		const char *fault = NULL;

		if (!fdemu_ordered_peek(&walk->volume, sector * SECTOR_BYTES, block, sizeof(block)))
			fault = "is unreadable";
		else if (!is_block(block, sector))
			fault = "makes no sense";
		else if (fdemu_seen_before(seen, sector))
			fault = "loops";
		if (fault) {
			if (!ended)
				fdemu_reading_damage(reading, "the directory %s at sector %u",
						     fault, sector);
			break;
		}
		/* INIT marks every free entry, so zeros have wiped some out. */
		if (!ended && !*block && fdemu_all_same(block, SECTOR_BYTES))
			fdemu_reading_damage(reading, "the directory is blank at sector %u",
					     sector);
		fdemu_ordered_system(&walk->volume, sector * SECTOR_BYTES, BLOCK_BYTES);
		for (unsigned int i = 0; i < BLOCK_ENTRIES; i++) {
			const uint8_t *entry = block + i * ENTRY_BYTES;

			ended |= *entry == FREE_TO_END;
			if (*entry == FREE || *entry == FREE_TO_END)
				add_erased(walk, entry);
			if (ended || *entry == FREE || !*entry)
				reading->free_entries++;
			else
				add_file(walk, entry);
		}
	}
	return blocks;
}

static void count_space(const struct walk *walk, unsigned int total)
{
	struct fdemu_reading *reading = walk->volume.reading;
	unsigned int group = walk->table ? walk->table[0] : 0;

	reading->block_bytes = walk->group_sectors * SECTOR_BYTES;
	reading->blocks = total / walk->group_sectors;
	for (; group && reading->free_blocks < reading->blocks; group = walk->table[group])
		reading->free_blocks++;
}

/* Whether a label is so like INIT's that it will do without a directory. */
static bool is_exact(const uint8_t *label)
{
	unsigned int total = total_of(label), first = fdemu_le16(label + LABEL_DIRECTORY);
	unsigned int table = fdemu_le16(label + LABEL_TABLE), group = label[LABEL_GROUP_SECTORS];

	return !(group % 2) && total / group <= SECTOR_BYTES && total / group > SECTOR_BYTES / 2 &&
	       table < total && !(table % group) && first < table && table - first < 48;
}

static bool hdos_list(struct fdemu_reading *reading)
{
	struct walk walk = {};
	uint8_t label[SECTOR_BYTES], table[SECTOR_BYTES], block[BLOCK_BYTES];
	unsigned int first, blocks;

	fdemu_ordered_open(&walk.volume, reading, reading->layout);
	if (!fdemu_ordered_peek(&walk.volume, LABEL_SECTOR * SECTOR_BYTES, label, sizeof(label)))
		return false;
	first = fdemu_le16(label + LABEL_DIRECTORY);
	walk.group_sectors = label[LABEL_GROUP_SECTORS];
	if (first <= LABEL_SECTOR || !walk.group_sectors)
		return false;
	if (fdemu_ordered_peek(&walk.volume, fdemu_le16(label + LABEL_TABLE) * SECTOR_BYTES, table,
			      sizeof(table)))
		walk.table = table;
	blocks = walk_directory(&walk, first);
	if (!blocks && !fdemu_reading_forced(reading) &&
	    (!is_exact(label) ||
	     fdemu_ordered_peek(&walk.volume, first * SECTOR_BYTES, block, sizeof(block))))
		return false;

	fdemu_reading_label(reading, label + LABEL_TEXT, 60);
	count_space(&walk, total_of(label));
	fdemu_ordered_name(&walk.volume);
	reading->stated = stated_geometry(label);
	reading->known = true;
	fdemu_ordered_system(&walk.volume, 0, (LABEL_SECTOR + 1) * SECTOR_BYTES);
	if (reading->stated.sides == walk.volume.map.geometry.sides)
		fdemu_state_if_sound(reading, "its label");
	reading->score = FDEMU_DECISIVE * blocks + fdemu_shape_score(reading, 0);
	return true;
}

static int hdos_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	if (probe->store->geometry.sector_bytes <= SECTOR_BYTES)
		fdemu_propose_sides(probe, (struct fdemu_volume_map){});
	return 0;
}

const struct fdemu_fs_type fdemu_fs_hdos = {
	.name = "hdos",
	.title = "a Heath HDOS file system",
	.geometry = hdos_geometry,
	.probe = hdos_probe,
	.list = hdos_list,
	.text = fdemu_plain_text,
};
