// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "disk/formats/formats.h"
#include "volume_map.h"

/* No disk has smaller sectors, so a gap in the block device is at least this long. */
#define MIN_SECTOR_BYTES	128

static unsigned int common_divisor(unsigned int a, unsigned int b)
{
	return b ? common_divisor(b, a % b) : a;
}

/* The rank after @n steps. The steps come back to a taken rank @laps times on a track. */
static unsigned int stepped(unsigned int n, unsigned int step, unsigned int count,
			    unsigned int laps)
{
	return (n * step + n * laps / count) % count;
}

void fdemu_skew_by_steps(uint8_t *ranks, unsigned int count, unsigned int step)
{
	unsigned int laps = common_divisor(count, step);

	for (unsigned int n = 0; n < count; n++)
		ranks[n] = step > 1 ? stepped(n, step, count, laps) : n;
}

inline const struct fdemu_store_track *
fdemu_map_track(const struct fdemu_volume_map *map, const struct fdemu_store *store, unsigned int n)
{
	const struct fdemu_geometry *shape = &map->geometry;
	unsigned int cyl, side;

	n += map->first_track;
	if (n >= shape->cylinders * shape->sides &&
	    (map->odd_tracks != FDEMU_ODD_AS_DOS || map->order != FDEMU_SIDES_ALTERNATE))
		return fdemu_store_track(store, FDEMU_MAX_CYLINDERS, 0);
	fdemu_track_place(map->order, shape->cylinders, shape->sides, n, &cyl, &side);
	cyl += map->first_cyl;
	return fdemu_store_track(store, map->wraps ? cyl % shape->cylinders : cyl,
				 side ^ map->side1_first);
}

static inline const struct fdemu_store_sector *
on_track(const struct fdemu_volume_map *map, const struct fdemu_store *store, unsigned int n,
	 unsigned int rank)
{
	const struct fdemu_store_track *track = fdemu_map_track(map, store, n);
	const struct fdemu_store_sector *sector = fdemu_track_rank(track, rank);

	/* On a track of another format the ranks may have shifted, so only an ID will do. */
	if (map->odd_tracks == FDEMU_ODD_BY_RANK)
		return sector;
	if (map->odd_tracks == FDEMU_ODD_AS_DOS) {
		if (!sector || track->count != store->geometry.sectors)
			sector = fdemu_track_number(track, rank + 1);
	} else if (map->first_id) {
		sector = fdemu_track_number(track, map->first_id + rank);
	} else if (track->count < map->geometry.sectors) {
		return NULL;
	}
	return sector && sector->size == map->geometry.sector_bytes ? sector : NULL;
}

static struct fdemu_run run_in(const struct fdemu_store_sector *sector, size_t offset, size_t bytes)
{
	return (struct fdemu_run){ .sector = sector, .offset = offset, .bytes = bytes };
}

static struct fdemu_run in_device(const struct fdemu_store *store, size_t at, size_t bytes)
{
	unsigned int low = 0, high = store->nr_mapped;

	while (low < high) {
		unsigned int middle = (low + high) / 2;
		const struct fdemu_store_sector *sector = store->mapped[middle];
		size_t offset = at - sector->desc->offset;

		if (at < sector->desc->offset)
			high = middle;
		else if (offset >= sector->size)
			low = middle + 1;
		else
			return run_in(sector, offset, MIN(bytes, sector->size - offset));
	}
	return run_in(NULL, 0, MIN(bytes, MIN_SECTOR_BYTES - at % MIN_SECTOR_BYTES));
}

/* Not inlined, so that the usual path, which searches take very often, saves no registers. */
__attribute__((__noinline__))
static struct fdemu_run in_envelope(const struct fdemu_volume_map *map,
				    const struct fdemu_store *store, unsigned int track,
				    unsigned int rank, struct fdemu_run run)
{
	run.offset += map->envelope->data_at(map, track, &rank);
	run.sector = on_track(map, store, track, rank);
	return run;
}

struct fdemu_run fdemu_map_locate(const struct fdemu_volume_map *map,
				  const struct fdemu_store *store, size_t at, size_t bytes)
{
	unsigned int size = fdemu_map_data_bytes(map), sectors = map->geometry.sectors;
	unsigned int n, offset, rank, track = 0;

	if (!size)
		return in_device(store, at, bytes);
	n = map->boot_sectors + at / size;
	offset = at % size;
	bytes = MIN(bytes, size - offset);
	if (map->span)
		n += map->skew[n % map->span] - n % map->span;
	if (map->linear)
		return in_device(store, map->offset + (size_t)n * size + offset, bytes);

	for (; track < 2 && map->short_tracks[track]; n -= map->short_tracks[track++])
		if (n < map->short_tracks[track])
			return run_in(on_track(map, store, track, n), offset, bytes);
	track += n / sectors;
	rank = n % sectors;
	if (map->interleave > 1)
		rank = stepped(rank, map->interleave, sectors,
			       common_divisor(sectors, map->interleave));
	if (map->track_skew)
		rank = (rank + track * map->track_skew) % sectors;
	if (map->envelope)
		return in_envelope(map, store, track, rank, run_in(NULL, offset, bytes));
	return run_in(on_track(map, store, track, rank), offset, bytes);
}

static bool fails_sum(const struct fdemu_volume_map *map, const struct fdemu_run *run)
{
	return map->envelope && run->sector && !map->envelope->sum_agrees(run);
}

static void invert(uint8_t *data, size_t bytes)
{
	for (size_t i = 0; i < bytes; i++)
		data[i] = ~data[i];
}

bool fdemu_map_peek(const struct fdemu_volume_map *map, const struct fdemu_store *store, size_t at,
		    void *to, size_t bytes)
{
	for (struct fdemu_run run; bytes; at += run.bytes, to += run.bytes, bytes -= run.bytes) {
		run = fdemu_map_locate(map, store, at, bytes);
		if (!fdemu_peek(run.sector, run.offset + run.bytes) || fails_sum(map, &run))
			return false;
		memcpy(to, run.sector->data + run.offset, run.bytes);
		if (map->invert)
			invert(to, run.bytes);
	}
	return true;
}

void fdemu_map_add(const struct fdemu_volume_map *map, struct fdemu_reading *reading,
		   struct fdemu_node *node, size_t at, size_t bytes)
{
	for (struct fdemu_run run; bytes; at += run.bytes, bytes -= run.bytes) {
		run = fdemu_map_locate(map, reading->store, at, bytes);
		if (fails_sum(map, &run))
			fdemu_node_flaw(node, "one of its sectors fails its checksum");
		fdemu_add_run(reading, node, run.sector, run.offset, run.bytes);
	}
}

bool fdemu_map_usable(const struct fdemu_volume_map *map, const struct fdemu_store *store,
		      size_t directory_at, size_t at, size_t bytes)
{
	struct fdemu_run home = fdemu_map_locate(map, store, directory_at, 1);

	for (struct fdemu_run run; bytes; at += run.bytes, bytes -= run.bytes) {
		run = fdemu_map_locate(map, store, at, bytes);
		if (!fdemu_store_usable(store, home.sector, run.sector))
			return false;
	}
	return true;
}

int fdemu_map_write(const struct fdemu_volume_map *map, struct fdemu_store *store, size_t at,
		    const void *data, size_t bytes, enum fdemu_stage stage, struct fdemu_error *err)
{
	uint8_t part[FDEMU_MAX_SECTOR_SIZE];
	struct fdemu_run run;
	int ret = 0;

	if (map->envelope && !map->envelope->write)
		return fdemu_fail(err, -EROFS, "%s sectors cannot be written", map->envelope->name);
	for (size_t done = 0; !ret && done < bytes; done += run.bytes) {
		run = fdemu_map_locate(map, store, at + done, MIN(bytes - done, sizeof(part)));
		if (data)
			memcpy(part, data + done, run.bytes);
		else
			memset(part, 0, run.bytes);
		if (map->invert)
			invert(part, run.bytes);
		if (map->envelope && run.sector)
			ret = map->envelope->write(map, store, &run, part, stage, err);
		else
			ret = fdemu_store_write(store, run.sector, run.offset, part, run.bytes,
						stage, err);
	}
	return ret;
}
