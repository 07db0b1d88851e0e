// SPDX-License-Identifier: GPL-2.0
/*
 * The data that erased entries account for. An erased file has lost its chain, so it is
 * taken to run on over the free clusters. An erased folder has no length either, so only
 * the entries in its first cluster are followed.
 */
#include <sys/param.h>

#include "fat.h"

#define MAX_DEPTH	8

void fdemu_fat_add_erased(struct fat_erased *erased, const struct fat_entry *entry)
{
	struct fdemu_reading *reading = erased->reading;
	const struct fat_volume *volume = erased->volume;
	const struct fat_layout *layout = volume->layout;
	bool folder = entry->attributes & FAT_FOLDER;
	unsigned int first = entry->cluster, at = fat_cluster_at(volume, first);
	size_t left = folder ? layout->cluster_bytes : entry->size;
	struct fdemu_node *node;

	if (!fat_is_cluster(volume, first) || left > layout->bytes || entry->odd_name ||
	    (folder && (erased->taken[first] || fat_entry_at(volume, at).kind != FAT_ENTRY_DOT)))
		return;
	node = fdemu_add_erased(reading);
	for (unsigned int n = first; left && n < volume->end; n++) {
		size_t bytes = MIN(left, layout->cluster_bytes);

		if (volume->next[n] != FAT_FREE && n != first)
			continue;
		if (volume->next[n] == FAT_FREE && !erased->taken[n])
			fdemu_map_add(&volume->layout->map, reading, node,
				      fat_cluster_at(volume, n), bytes);
		erased->taken[n] = true;
		left -= bytes;
	}
	if (!folder || erased->depth == MAX_DEPTH)
		return;
	erased->depth++;
	for (unsigned int done = 0; done < layout->cluster_bytes; done += layout->entry_bytes) {
		struct fat_entry inner = fat_entry_at(volume, at + done);

		if (inner.kind == FAT_ENTRY_FREE || inner.kind == FAT_ENTRY_FILE)
			fdemu_fat_add_erased(erased, &inner);
	}
	erased->depth--;
}
