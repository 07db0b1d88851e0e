/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The map from a volume's bytes to the disk's sectors. A file system describes the
 * map, and then reads and writes by byte, whatever the order of tracks and sectors.
 */
#ifndef LIBFDEMU_VOLUME_MAP_H
#define LIBFDEMU_VOLUME_MAP_H

#include "fs.h"

#define FDEMU_MAX_SPAN	256

/* How to find a sector on a track that has another format than the volume expects. */
enum fdemu_odd_tracks {
	FDEMU_ODD_STRICT,	/* the track must have enough sectors, of the right size */
	FDEMU_ODD_BY_RANK,	/* take whatever sector has that rank */
	FDEMU_ODD_AS_DOS,	/* by ID from 1; alternate sides go on past the last cylinder */
};

/**
 * struct fdemu_volume_map - where a volume's bytes lie; all zeros is the block device
 * @geometry: the part of the disk that the volume uses, from @first_cyl on
 * @order: of the sides
 * @odd_tracks: see enum fdemu_odd_tracks
 * @side1_first: the sides change places, so a volume with one side is on side 1
 * @first_cyl: cylinders before this are left out on both sides
 * @wraps: those cylinders come after the last instead
 * @first_track: tracks that are left out, counted in @order
 * @boot_sectors: before byte 0, as if the reserved tracks were like the others
 * @short_tracks: the sectors on the first two tracks; 0 for as many as on the rest
 * @interleave: the step from a sector to the next; 0 is as 1
 * @track_skew: how many sectors later each track starts than the one before
 * @first_id: if not 0, sectors are found by their IDs from this on, and not by rank
 * @invert: every bit is stored inverted
 * @linear: tracks are counted off in the block device, whatever the disk's own are
 * @offset: where a linear volume starts, in bytes
 * @envelope: or NULL if the sectors hold only data
 * @span: entries of @skew, which is a track's sectors or a cylinder's; 0 for no table
 * @skew: the rank of each logical sector, for any order that @interleave cannot give
 */
struct fdemu_volume_map {
	struct fdemu_geometry geometry;
	enum fdemu_side_order order;
	enum fdemu_odd_tracks odd_tracks;
	bool side1_first;
	uint8_t first_cyl;
	bool wraps;
	uint8_t first_track;
	unsigned int boot_sectors;
	uint8_t short_tracks[2];
	uint8_t interleave;
	uint8_t track_skew;
	uint8_t first_id;
	bool invert;
	bool linear;
	unsigned int offset;
	unsigned int span;
	const struct fdemu_envelope *envelope;
	uint8_t skew[FDEMU_MAX_SPAN];
};

/**
 * struct fdemu_envelope - a header and a checksum that software keeps among a sector's data
 * @name: of the machine, for messages
 * @data_bytes: what is left of a sector for the volume
 * @data_at: where that starts in a sector of the volume's @track. It may change *@rank.
 * @sum_agrees: false if the checksum shows that the sector is wrong
 * @write: optional: replace all @data_bytes of a sector, and bring its envelope up to date
 */
struct fdemu_envelope {
	const char *name;
	unsigned int data_bytes;
	unsigned int (*data_at)(const struct fdemu_volume_map *map, unsigned int track,
				unsigned int *rank);
	bool (*sum_agrees)(const struct fdemu_run *run);
	int (*write)(const struct fdemu_volume_map *map, struct fdemu_store *store,
		     const struct fdemu_run *run, const uint8_t *data, enum fdemu_stage stage,
		     struct fdemu_error *err);
};

/* The volume's bytes in each sector. */
static inline unsigned int fdemu_map_data_bytes(const struct fdemu_volume_map *map)
{
	return map->envelope ? map->envelope->data_bytes : map->geometry.sector_bytes;
}

/* Fill @count ranks by going round in steps of @step, and on by one where a rank is taken. */
void fdemu_skew_by_steps(uint8_t *ranks, unsigned int count, unsigned int step);

/* The volume's track @n, counting those of @boot_sectors. */
const struct fdemu_store_track *fdemu_map_track(const struct fdemu_volume_map *map,
						const struct fdemu_store *store, unsigned int n);

/* As much of @bytes from @at on as lies in one sector, which is NULL if the disk lacks it. */
struct fdemu_run fdemu_map_locate(const struct fdemu_volume_map *map,
				  const struct fdemu_store *store, size_t at, size_t bytes);

/* Copy bytes of the volume. False if any of them is unreadable or off the disk. */
bool fdemu_map_peek(const struct fdemu_volume_map *map, const struct fdemu_store *store, size_t at,
		    void *to, size_t bytes);

/* Append bytes of the volume to a file. */
void fdemu_map_add(const struct fdemu_volume_map *map, struct fdemu_reading *reading,
		   struct fdemu_node *node, size_t at, size_t bytes);

/* Whether a file may be given these bytes; see fdemu_store_usable(). */
bool fdemu_map_usable(const struct fdemu_volume_map *map, const struct fdemu_store *store,
		      size_t directory_at, size_t at, size_t bytes);

/* Write bytes of the volume, or zeros if @data is NULL; see fdemu_store_write(). */
int fdemu_map_write(const struct fdemu_volume_map *map, struct fdemu_store *store, size_t at,
		    const void *data, size_t bytes, enum fdemu_stage stage,
		    struct fdemu_error *err);

#endif /* LIBFDEMU_VOLUME_MAP_H */
