// SPDX-License-Identifier: GPL-2.0
/* Giving out and freeing a FAT volume's clusters. */
#include <errno.h>
#include <string.h>

#include "fat.h"

/* Write link @n in one FAT. An unreadable sector is skipped, as the other FAT stands in. */
static int put_link(const struct fat_volume *volume, unsigned int fat_at, unsigned int n,
		    struct fdemu_error *err)
{
	const struct fdemu_volume_map *map = &volume->layout->map;
	unsigned int shift = n % 2 * 4, at = fat_at + n * 3 / 2;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < 2; i++) {
		const uint8_t *old = fdemu_fat_peek(volume->store, map, at + i, 1);
		uint8_t mask = FAT_END << shift >> 8 * i, byte = volume->next[n] << shift >> 8 * i;

		if (!old)
			continue;
		byte |= *old & ~mask;
		ret = fat_write(volume, at + i, &byte, 1, FDEMU_STAGE_DIRECTORY, err);
	}
	return ret;
}

/* The order in which links change, so that no chain ever leads to a free cluster. */
enum link_change { LINK_TAKEN, LINK_JOINED, LINK_FREED, NR_LINK_CHANGES };

static enum link_change change_of(const struct fat_volume *volume, unsigned int n)
{
	return volume->second[n] == FAT_FREE ? LINK_TAKEN :
	       volume->next[n] == FAT_FREE ? LINK_FREED : LINK_JOINED;
}

int fdemu_fat_write_links(struct fat_volume *volume, struct fdemu_error *err)
{
	const struct fat_layout *layout = volume->layout;
	int ret = 0;

	for (unsigned int pass = 0; pass < layout->fats * NR_LINK_CHANGES; pass++) {
		unsigned int fat_at = layout->fat_at + pass / NR_LINK_CHANGES * layout->fat_bytes;

		for (unsigned int n = volume->end - 1; !ret && n >= FAT_FIRST_CLUSTER; n--)
			if (volume->next[n] != volume->second[n] &&
			    change_of(volume, n) == pass % NR_LINK_CHANGES)
				ret = put_link(volume, fat_at, n, err);
	}
	memcpy(volume->second, volume->next, volume->end * sizeof(*volume->next));
	return ret;
}

bool fdemu_fat_can_hold(const struct fat_volume *volume, unsigned int n)
{
	return fdemu_map_usable(&volume->layout->map, volume->store, volume->root_at,
				fat_cluster_at(volume, n), volume->layout->cluster_bytes);
}

static bool usable(const struct fat_volume *volume, unsigned int n)
{
	return fat_is_cluster(volume, n) && volume->next[n] == FAT_FREE &&
	       fdemu_fat_can_hold(volume, n);
}

unsigned int fdemu_fat_count_usable(const struct fat_volume *volume)
{
	unsigned int count = 0;

	for (unsigned int n = FAT_FIRST_CLUSTER; n < volume->end; n++)
		count += usable(volume, n);
	return count;
}

/*
 * A free cluster to follow @last, or 0. mtools refuses a disk on which the top
 * cluster follows any but the one below it, so that is a last resort.
 */
static unsigned int find_cluster(const struct fat_volume *volume, unsigned int last)
{
	unsigned int top = volume->end - 1;

	if (usable(volume, top) && (last ? last == top - 1 : !usable(volume, top - 1)))
		return top;
	for (unsigned int i = 0; i < top; i++)
		if (usable(volume, (last + i) % top))
			return (last + i) % top;
	return usable(volume, top) ? top : 0;
}

int fdemu_fat_extend(struct fat_volume *volume, unsigned int last, struct fdemu_error *err)
{
	int n = find_cluster(volume, last);

	if (!n)
		return fdemu_fail(err, -ENOSPC, "the disk is full");
	volume->next[n] = FAT_END;
	if (last)
		volume->next[last] = n;
	return fat_write(volume, fat_cluster_at(volume, n), NULL,
			       volume->layout->cluster_bytes, FDEMU_STAGE_DATA, err) ?: n;
}

void fdemu_fat_free_chain(struct fat_volume *volume, unsigned int n)
{
	while (fat_is_cluster(volume, n)) {
		unsigned int next = volume->next[n];

		volume->next[n] = FAT_FREE;
		n = next;
	}
}
