// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "disk.h"

#define POOL_BYTES	(256U << 10)
#define SECTORS_STEP	32

/* Sector data is handed out from large blocks, since it is only ever freed together. */
struct fdemu_pool {
	struct fdemu_pool *next;
	size_t used;
	uint8_t bytes[POOL_BYTES];
};

_Static_assert(POOL_BYTES > 2 * UINT16_MAX, "a pool must hold the largest sector");

static uint8_t *pool_take(struct fdemu_disk *disk, size_t size)
{
	struct fdemu_pool *pool = disk->pool;

	if (!pool || pool->used + size > POOL_BYTES) {
		pool = malloc(sizeof(*pool));
		if (!pool)
			return NULL;
		pool->next = disk->pool;
		pool->used = 0;
		disk->pool = pool;
	}
	pool->used += size;
	return pool->bytes + pool->used - size;
}

uint8_t fdemu_data_mark(const struct fdemu_disk_sector *sector)
{
	uint8_t mark = sector->origin.mark;

	if (sector->flags & FDEMU_SECTOR_DELETED)
		return mark == FDEMU_DAM_F9 ? mark : FDEMU_DAM_DELETED;
	return mark == FDEMU_DAM_FA ? mark : FDEMU_DAM_DATA;
}

int fdemu_disk_new(struct fdemu_disk **disk, struct fdemu_error *err)
{
	*disk = calloc(1, sizeof(**disk));
	return *disk ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

void fdemu_disk_free(struct fdemu_disk *disk)
{
	if (!disk)
		return;
	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		free(disk->tracks[i].sectors);
	while (disk->pool) {
		struct fdemu_pool *pool = disk->pool;

		disk->pool = pool->next;
		free(pool);
	}
	free(disk->comment);
	free(disk);
}

int fdemu_disk_add_track(struct fdemu_disk *disk, const struct fdemu_disk_track *model,
			 struct fdemu_disk_track **track, struct fdemu_error *err)
{
	if (disk->nr_tracks == FDEMU_DISK_MAX_TRACKS)
		return fdemu_fail(err, -EFBIG, "more than %u tracks, which no floppy disk has",
				  FDEMU_DISK_MAX_TRACKS);
	*track = &disk->tracks[disk->nr_tracks++];
	**track = *model;
	(*track)->sectors = NULL;
	(*track)->nr_sectors = 0;
	return 0;
}

int fdemu_disk_add_sector(struct fdemu_disk *disk, struct fdemu_disk_track *track,
			  const struct fdemu_disk_sector *sector, struct fdemu_error *err)
{
	struct fdemu_disk_sector copy = *sector;

	if (track->nr_sectors == FDEMU_MAX_TRACK_SECTORS)
		return fdemu_fail(err, -EFBIG, "more than %u sectors on cylinder %u side %u",
				  FDEMU_MAX_TRACK_SECTORS, track->cyl, track->side);
	if (disk->data_bytes + copy.size > FDEMU_DISK_MAX_BYTES)
		return fdemu_fail(err, -EFBIG,
				  "more than %u MiB of sectors, which no floppy disk has",
				  FDEMU_DISK_MAX_BYTES >> 20);

	if (track->nr_sectors % SECTORS_STEP == 0) {
		void *grown = reallocarray(track->sectors, track->nr_sectors + SECTORS_STEP,
					   sizeof(copy));

		if (!grown)
			return fdemu_fail(err, -ENOMEM, "out of memory");
		track->sectors = grown;
	}

	const uint8_t *data = copy.data;

	copy.data = pool_take(disk, copy.size);
	if (!copy.data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	if (data)
		memcpy(copy.data, data, copy.size);
	else
		memset(copy.data, 0, copy.size);
	disk->data_bytes += copy.size;
	track->sectors[track->nr_sectors++] = copy;
	return 0;
}

/* Higher for a better track: good sectors count first, then any at all. */
static unsigned int track_worth(const struct fdemu_disk_track *track)
{
	unsigned int worth = track->nr_sectors;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (fdemu_flags_readable(track->sectors[i].flags))
			worth += FDEMU_MAX_TRACK_SECTORS + 1;
	return worth;
}

struct fdemu_disk_track *fdemu_disk_find_track(const struct fdemu_disk *disk, unsigned int cyl,
					       unsigned int side)
{
	const struct fdemu_disk_track *best = NULL;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (track->cyl == cyl && track->side == side &&
		    (!best || track_worth(track) > track_worth(best)))
			best = track;
	}
	return (struct fdemu_disk_track *)best;
}

struct fdemu_disk_sector *fdemu_disk_find_sector(const struct fdemu_disk_track *track,
						 unsigned int number)
{
	struct fdemu_disk_sector *best = NULL;

	/* The flags are numbered from the least harm to the most. */
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		struct fdemu_disk_sector *sector = &track->sectors[i];

		if (sector->id_number == number &&
		    (!best || (sector->flags | FDEMU_SECTOR_DELETED) <
			      (best->flags | FDEMU_SECTOR_DELETED)))
			best = sector;
	}
	return best;
}

void fdemu_desc_free(struct fdemu_medium_desc *desc)
{
	free(fdemu_desc_tracks(desc));
	free(fdemu_desc_sectors(desc));
	free(fdemu_desc_data(desc));
	memset(desc, 0, sizeof(*desc));
}
