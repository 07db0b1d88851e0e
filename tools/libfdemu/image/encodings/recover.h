/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From the flux of a track to its sectors. Nothing is taken on trust: the
 * encoding and the cell length are those that give good IDs, and each sector is
 * the best that any revolution and any tuning of the loop gave.
 */
#ifndef LIBFDEMU_RECOVER_H
#define LIBFDEMU_RECOVER_H

#include <fdemu/disk.h>

#include "codec.h"
#include "pll.h"

/**
 * struct fdemu_found_sector - the best sighting of a sector
 * @sector: all but its position
 * @angle: of the start of its ID sync, in revolutions from the index
 * @id_tick: when its ID mark starts
 * @data_tick: when its data mark starts, or would
 * @mark: its data mark
 * @turn: private: the revolution and pass in which it was last seen
 */
struct fdemu_found_sector {
	struct fdemu_disk_sector sector;
	double angle;
	uint32_t id_tick;
	uint32_t data_tick;
	enum fdemu_mark mark;
	unsigned int turn;
};

/**
 * struct fdemu_found_track - one reading of a track
 * @encoding: enum fdemu_encoding
 * @centre_ticks: the cell length that was tried
 * @timed_ticks: the duration of all sound fields
 * @timed_cells: and their cells
 * @nr_good_ids: sectors whose ID has a good CRC
 * @nr_sectors: all sectors; 0 if no ID is good
 * @sectors: in rotational order
 * @data: where their data is kept
 */
struct fdemu_found_track {
	uint8_t encoding;
	double centre_ticks;
	double timed_ticks;
	double timed_cells;
	unsigned int nr_good_ids;
	unsigned int nr_sectors;
	struct fdemu_found_sector sectors[FDEMU_MAX_TRACK_SECTORS];
	uint8_t data[FDEMU_MAX_TRACK_SECTORS][FDEMU_MAX_SECTOR_SIZE];
};

/**
 * struct fdemu_recovery - reads the tracks of one disk, each helped by the last
 * @cell_ticks: the cell lengths to try, ending with 0
 * @track: the result, until the next call
 * @mixed: that track also has good IDs in another encoding
 * @spare: private, like the rest
 * @encodings: those that have given a good ID on the track, as bits
 * @usual_encoding: of the last track that had sectors
 * @usual_ticks: its cell length
 * @usual_ids: the most good IDs on a track since that reading came into use
 * @turns: revolutions read so far
 * @readings: what @track and @spare point to
 */
struct fdemu_recovery {
	const double *cell_ticks;
	struct fdemu_found_track *track;
	bool mixed;
	struct fdemu_found_track *spare;
	unsigned int encodings;
	uint8_t usual_encoding;
	double usual_ticks;
	unsigned int usual_ids;
	unsigned int turns;
	struct fdemu_found_track readings[2];
};

/* NULL if memory is short. Release it with free(). */
struct fdemu_recovery *fdemu_recovery_new(const double *cell_ticks);

/* Returns 0, with no sectors if none were found, or -ENOMEM. */
int fdemu_recovery_read(struct fdemu_recovery *rec, const struct fdemu_flux *flux);

/* Whether the last track had a cell to each tick, so that the next may be tried as cells. */
static inline bool fdemu_recovery_takes_cells(const struct fdemu_recovery *rec)
{
	return rec->usual_ids && rec->usual_ticks == 1;
}

/* Decode one revolution of cells directly. False if it must be read as flux after all. */
bool fdemu_recovery_read_cells(struct fdemu_recovery *rec, const struct fdemu_cells *cells);

/* The measured length of a cell on a track that has sectors. */
static inline double fdemu_found_cell_ticks(const struct fdemu_found_track *track)
{
	return track->timed_ticks / track->timed_cells;
}

bool fdemu_same_id(const struct fdemu_disk_sector *a, const struct fdemu_disk_sector *b);

#endif /* LIBFDEMU_RECOVER_H */
