// SPDX-License-Identifier: GPL-2.0
/* Where a FAT volume lies on the disk, and decoding its FAT and its entries. */
#include <string.h>

#include "fat.h"

const uint8_t *fdemu_fat_peek(const struct fdemu_store *store, const struct fdemu_volume_map *map,
			      unsigned int at, size_t bytes)
{
	struct fdemu_run run = fdemu_map_locate(map, store, at, bytes);
	const uint8_t *data = fdemu_peek(run.sector, run.offset + bytes);

	return data ? data + run.offset : NULL;
}

unsigned int fdemu_fat_present(const struct fdemu_store *store, const struct fdemu_volume_map *map,
			       unsigned int bytes)
{
	unsigned int present = 0;
	struct fdemu_run run;

	for (unsigned int at = 0; at < bytes; at += run.bytes) {
		run = fdemu_map_locate(map, store, at, bytes - at);
		present += run.sector ? run.bytes : 0;
	}
	return present;
}

bool fdemu_fat_same_places(const struct fdemu_store *store, const struct fdemu_volume_map *a,
			   const struct fdemu_volume_map *b, unsigned int bytes)
{
	struct fdemu_run first, second;

	for (unsigned int at = 0; at < bytes; at += first.bytes) {
		first = fdemu_map_locate(a, store, at, bytes - at);
		second = fdemu_map_locate(b, store, at, bytes - at);
		if (first.sector != second.sector ||
		    (first.sector && first.offset != second.offset))
			return false;
	}
	return true;
}

int fdemu_fat_id(const struct fdemu_store *store, const struct fdemu_volume_map *map,
		 unsigned int at)
{
	const uint8_t *fat = fdemu_fat_peek(store, map, at, FAT_BOOT_BYTES);

	if (!fat)
		return -1;
	return fat_could_start(fat) ? fat[0] : 0;
}

/* Decode one copy of the FAT into @next. Returns whether all of that copy can be read. */
static bool decode_fat(const struct fat_volume *volume, unsigned int copy, uint16_t *next)
{
	const struct fat_layout *layout = volume->layout;
	unsigned int bytes = fat_units_for(volume->end * 3, 2);
	bool whole = true, readable[FAT_MAX_BYTES];
	uint8_t fat[FAT_MAX_BYTES];
	struct fdemu_run run;

	for (unsigned int at = 0; at < bytes; at += run.bytes) {
		const uint8_t *data;

		run = fdemu_map_locate(&layout->map, volume->store,
				       layout->fat_at + copy * layout->fat_bytes + at, bytes - at);
		data = fdemu_peek(run.sector, 0);
		memset(readable + at, !!data, run.bytes);
		if (data)
			memcpy(fat + at, data + run.offset, run.bytes);
		whole &= !!data;
	}
	for (unsigned int n = FAT_FIRST_CLUSTER; n < volume->end; n++) {
		unsigned int at = n * 3 / 2;

		next[n] = readable[at] && readable[at + 1] ?
			  fdemu_le16(fat + at) >> (n % 2 * 4) & FAT_END : FAT_UNREADABLE;
	}
	return whole;
}

bool fdemu_fat_open(struct fat_volume *volume, struct fdemu_store *store,
		    const struct fat_layout *layout)
{
	unsigned int links = layout->fat_bytes * 2 / 3;

	volume->store = store;
	volume->layout = layout;
	volume->root_at = fat_root_at(layout);
	volume->data_at = fat_data_at(layout);
	if (volume->data_at + layout->cluster_bytes > layout->bytes)
		return false;
	volume->end = FAT_FIRST_CLUSTER + (layout->bytes - volume->data_at) / layout->cluster_bytes;
	if (volume->end > FAT_NR_LINKS && layout->source == FAT_FROM_BPB)
		return false;
	if (volume->end > links)
		volume->end = links;
	if (volume->end > FAT_NR_LINKS)
		volume->end = FAT_NR_LINKS;

	volume->first_unreadable = !decode_fat(volume, 0, volume->next);
	decode_fat(volume, layout->fats > 1, volume->second);
	volume->copies_differ = false;
	for (unsigned int n = FAT_FIRST_CLUSTER; n < volume->end; n++) {
		uint16_t *first = &volume->next[n], *second = &volume->second[n];

		if (*first == FAT_UNREADABLE)
			*first = *second;
		else if (*second == FAT_UNREADABLE)
			*second = *first;
		volume->copies_differ |= *first != *second;
	}
	return true;
}

bool fdemu_fat_step(const struct fat_volume *volume, struct fat_cursor *cursor)
{
	const struct fat_layout *layout = volume->layout;

	if (!cursor->cluster) {
		if (cursor->passed == layout->root_entries)
			return false;
		cursor->at = volume->root_at + cursor->passed++ * layout->entry_bytes;
		return true;
	}
	if (cursor->passed == layout->cluster_bytes / layout->entry_bytes) {
		if (!fat_is_cluster(volume, volume->next[cursor->cluster]))
			return false;
		cursor->cluster = volume->next[cursor->cluster];
		cursor->passed = 0;
	}
	cursor->at = fat_cluster_at(volume, cursor->cluster) +
		     cursor->passed++ * layout->entry_bytes;
	return true;
}

/*
 * Real disks have entries with odd names, put there to decorate a listing or to
 * protect a file, and damaged ones with one wild field. Junk is wrong in two ways.
 */
static bool is_junk(const struct fat_layout *layout, const struct fat_entry *entry)
{
	return entry->odd_name + (entry->attributes >= 2 * FAT_ARCHIVE) +
	       (entry->cluster >= FAT_NR_LINKS) + (entry->size > layout->bytes) >= 2;
}

static enum fat_entry_kind kind_of(const struct fat_layout *layout, const struct fat_entry *entry)
{
	const uint8_t *raw = entry->raw;

	if (!raw[0])
		return FAT_ENTRY_END;
	/* Some formatters leave their filler in the root. */
	if (raw[0] == FAT_ERASED || fdemu_all_same(raw, layout->entry_bytes))
		return FAT_ENTRY_FREE;
	if (entry->attributes == FAT_LONG_PART && !entry->cluster)
		return FAT_ENTRY_LONG_PART;
	if (is_junk(layout, entry))
		return FAT_ENTRY_JUNK;
	if (entry->attributes & FAT_LABEL && (!entry->cluster || !entry->size))
		return FAT_ENTRY_LABEL;
	if (!memcmp(raw, FAT_DOT, FAT_NAME_BYTES) || !memcmp(raw, FAT_DOT_DOT, FAT_NAME_BYTES))
		return FAT_ENTRY_DOT;
	return FAT_ENTRY_FILE;
}

struct fat_entry fdemu_fat_entry(const struct fdemu_store *store, const struct fat_layout *layout,
				 unsigned int at)
{
	const uint8_t *raw = fdemu_fat_peek(store, &layout->map, at, layout->entry_bytes);
	struct fat_entry entry = { .kind = FAT_ENTRY_UNREADABLE, .raw = raw };

	if (!raw)
		return entry;
	if (layout->entry_bytes == FAT_OLD_ENTRY_BYTES) {
		entry.cluster = fdemu_le16(raw + FAT_OLD_AT_CLUSTER);
		entry.size = fdemu_le16(raw + FAT_OLD_AT_SIZE) | raw[FAT_OLD_AT_SIZE + 2] << 16;
	} else {
		entry.attributes = raw[FAT_AT_ATTRIBUTES];
		entry.cluster = fdemu_le16(raw + FAT_AT_CLUSTER);
		entry.size = fdemu_le32(raw + FAT_AT_SIZE);
	}
	entry.odd_name = raw[0] == ' ';
	for (unsigned int i = 1; i < FAT_NAME_BYTES; i++)
		entry.odd_name |= raw[i] < ' ';
	entry.kind = kind_of(layout, &entry);
	return entry;
}

bool fdemu_fat_root_like(const struct fdemu_store *store, const struct fat_layout *layout,
			 unsigned int at)
{
	for (unsigned int done = 0; done < layout->sector_bytes; done += layout->entry_bytes) {
		enum fat_entry_kind kind = fdemu_fat_entry(store, layout, at + done).kind;

		if (kind == FAT_ENTRY_JUNK || kind == FAT_ENTRY_DOT)
			return false;
	}
	return true;
}
