// SPDX-License-Identifier: GPL-2.0
/*
 * Intel's ISIS-II. A file is a chain of link sectors, each of which points to
 * up to 62 sectors of data. The directory is such a file.
 */
#include <string.h>

#include "fs/entries.h"
#include "fs/order.h"

#define SECTOR_BYTES	128
#define CYLINDERS	77

/* A pointer is the sector, then the track. */
#define DIRECTORY		0x0101
#define DIRECTORY_SECTORS	25

enum {
	LINK_PREVIOUS = 0,
	LINK_NEXT = 2,
	LINK_DATA = 4,
	LINK_POINTERS = 62,
};

enum {
	ENTRY_NAME = 1,
	ENTRY_TYPE = 7,
	ENTRY_ATTRIBUTES = 10,
	ENTRY_LAST_BYTES = 11,
	ENTRY_SECTORS = 12,
	ENTRY_LINK = 14,
	ENTRY_BYTES = 16,
};

#define LIVE		0x00
#define NEVER_USED	0x7f
#define DELETED		0xff

/* Write-protected, or one of the files that make up the format. */
#define UNWRITABLE	0x84

/* A raw image of 52 sectors a track has the size of one of 26 on two sides, and its order. */
static const struct fdemu_store_sector *sector_at(const struct fdemu_store *store,
						  unsigned int pointer)
{
	const struct fdemu_store_track *front = fdemu_store_track(store, pointer >> 8, 0);
	unsigned int rank = (pointer & 0xff) - 1;

	return fdemu_track_rank(front, rank) ?:
	       fdemu_track_rank(fdemu_store_track(store, pointer >> 8, 1), rank - front->count);
}

/* Add @count sectors to a file. Returns the fault in its chain, or NULL. */
static const char *follow(struct fdemu_reading *reading, struct fdemu_node *node,
			  unsigned int pointer, unsigned int count)
{
	/* A chain that looped would come to a sector from other than the one before it. */
	for (unsigned int previous = 0; count;) {
		const struct fdemu_store_sector *sector = sector_at(reading->store, pointer);
		const uint8_t *link = fdemu_peek(sector, SECTOR_BYTES);

		if (!link)
			return pointer ? "one of its link sectors is unreadable" :
					 "its chain ends too soon";
		if (fdemu_le16(link + LINK_PREVIOUS) != previous)
			return "its link sectors disagree";
		fdemu_add_run(reading, &reading->system, sector, 0, SECTOR_BYTES);
		for (unsigned int i = 0; i < LINK_POINTERS; i++, count--) {
			unsigned int data = fdemu_le16(link + LINK_DATA + 2 * i);

			if (!count)
				return data ? "its chain is longer than its entry says" : NULL;
			if (!data)
				return "its chain ends too soon";
			fdemu_add_run(reading, node, sector_at(reading->store, data), 0,
				      SECTOR_BYTES);
		}
		previous = pointer;
		pointer = fdemu_le16(link + LINK_NEXT);
	}
	return NULL;
}

static void add_file(struct fdemu_reading *reading, const uint8_t *entry)
{
	unsigned int count = fdemu_le16(entry + ENTRY_SECTORS), last = entry[ENTRY_LAST_BYTES];
	size_t size = count ? (count - 1) * SECTOR_BYTES + last : 0;
	struct fdemu_node *node = fdemu_add_padded(reading, NULL, entry + ENTRY_NAME, 6,
						   entry + ENTRY_TYPE, 3);
	const char *fault = follow(reading, node, fdemu_le16(entry + ENTRY_LINK), count);

	if (fault)
		fdemu_node_broken(reading, node, size, fault);
	fdemu_node_cut(node, size);
	fdemu_node_letters(node, entry[ENTRY_ATTRIBUTES], "F....WSI");
	node->read_only = entry[ENTRY_ATTRIBUTES] & UNWRITABLE;
	reading->score += count && !node->flaw ? FDEMU_DECISIVE : 0;
}

/* Returns false at the end of the directory. */
static bool add_files(struct fdemu_reading *reading, const uint8_t *data)
{
	for (const uint8_t *entry = data; entry < data + SECTOR_BYTES; entry += ENTRY_BYTES) {
		if (*entry == NEVER_USED)
			return false;
		if (*entry == LIVE && entry[ENTRY_NAME])
			add_file(reading, entry);
		else if (*entry == DELETED)
			follow(reading, fdemu_add_erased(reading), fdemu_le16(entry + ENTRY_LINK),
			       fdemu_le16(entry + ENTRY_SECTORS));
		else
			fdemu_reading_damage(reading, "an entry of the directory makes no sense");
	}
	return true;
}

static const struct fdemu_node *find(const struct fdemu_reading *reading, const char *name)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		if (!strcmp(reading->nodes[i]->name, name))
			return reading->nodes[i];
	return NULL;
}

/* The label and the bitmap are files too. */
static void read_volume(struct fdemu_reading *reading)
{
	const struct fdemu_node *label = find(reading, "ISIS.LAB");
	const struct fdemu_node *map = find(reading, "ISIS.MAP");
	uint8_t bytes[4 * SECTOR_BYTES];

	if (label && fdemu_node_peek(reading, label, 0, bytes, 9))
		snprintf(reading->label, sizeof(reading->label), "%.6s%s%.3s", bytes,
			 bytes[6] ? "." : "", bytes + 6);
	if (!map || map->size > sizeof(bytes) ||
	    !fdemu_node_peek(reading, map, 0, bytes, map->size))
		return;
	reading->stated = (struct fdemu_geometry){
		CYLINDERS, 1, map->size > 2 * SECTOR_BYTES ? 52 : 26, SECTOR_BYTES
	};
	reading->blocks = CYLINDERS * reading->stated.sectors;
	for (unsigned int i = 0; i < reading->blocks && i / 8 < map->size; i++)
		reading->free_blocks += !(bytes[i / 8] & 0x80 >> i % 8);
}

/* Where sector @n of the directory is; 0 after the last. The formatter's are in a row. */
static unsigned int directory_sector(const uint8_t *link, unsigned int n)
{
	if (!link)
		return n < DIRECTORY_SECTORS ? DIRECTORY + 1 + n : 0;
	return n < LINK_POINTERS ? fdemu_le16(link + LINK_DATA + 2 * n) : 0;
}

static bool isis_list(struct fdemu_reading *reading)
{
	const struct fdemu_store *store = reading->store;
	const uint8_t *link = fdemu_peek(sector_at(store, DIRECTORY), SECTOR_BYTES);

	if (store->geometry.sector_bytes != SECTOR_BYTES ||
	    (link && fdemu_le16(link + LINK_PREVIOUS)))
		return false;
	if (!link || fdemu_le16(link + LINK_NEXT))
		fdemu_reading_damage(reading, "the directory's link sector %s",
				     link ? "makes no sense" : "is unreadable");
	for (unsigned int i = 0, pointer; (pointer = directory_sector(link, i)); i++) {
		const uint8_t *data = fdemu_peek(sector_at(store, pointer), SECTOR_BYTES);

		if (!data)
			fdemu_reading_damage(reading,
					     "the directory is unreadable at track %u sector %u",
					     pointer >> 8, pointer & 0xff);
		else if (!add_files(reading, data))
			break;
	}
	/* The directory lists itself, unless that sector is lost and its other files must do. */
	if (!find(reading, "ISIS.DIR") &&
	    (!link || directory_sector(link, 0) != DIRECTORY + 1 ||
	     (!reading->score && !fdemu_reading_forced(reading))))
		return false;
	read_volume(reading);
	fdemu_state_if_sound(reading, "its link sectors");
	reading->score += fdemu_shape_score(reading, 1);
	reading->block_bytes = SECTOR_BYTES;
	reading->known = true;
	return true;
}

const struct fdemu_fs_type fdemu_fs_isis = {
	.name = "isis",
	.title = "an Intel ISIS file system",
	.list = isis_list,
	.text = fdemu_plain_text,
};
