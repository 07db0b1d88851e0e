// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "decode.h"
#include "model/port.h"
#include "recover.h"
#include "sync.h"

/* Two sightings this close are of one sector, even if an ID is garbled. */
#define SAME_PLACE_BYTES	64
/* Sightings of one ID in different revolutions are one sector within this share of a turn. */
#define SAME_ID_ANGLE		0.125

/* No encoding comes near this many cells to a transition, even on a track half erased. */
#define MAX_MEAN_CELLS		12

struct fdemu_recovery *fdemu_recovery_new(const double *cell_ticks)
{
	struct fdemu_recovery *rec = calloc(1, sizeof(*rec));

	if (!rec)
		return NULL;
	rec->cell_ticks = cell_ticks;
	rec->track = &rec->readings[0];
	rec->spare = &rec->readings[1];
	return rec;
}

bool fdemu_same_id(const struct fdemu_disk_sector *a, const struct fdemu_disk_sector *b)
{
	return a->id_cyl == b->id_cyl && a->id_side == b->id_side &&
	       a->id_number == b->id_number && a->id_size == b->id_size;
}

static bool id_good(const struct fdemu_disk_sector *sector)
{
	return !(sector->flags & FDEMU_SECTOR_ID_CRC);
}

static double angle_between(double a, double b)
{
	double angle = a > b ? a - b : b - a;

	return angle > 0.5 ? 1 - angle : angle;
}

/* The sector of which @new is another sighting, or NULL. */
static struct fdemu_found_sector *find_known(struct fdemu_found_track *track,
					     const struct fdemu_found_sector *new,
					     double same_place)
{
	struct fdemu_found_sector *nearest = NULL;
	double least = 1;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		struct fdemu_found_sector *old = &track->sectors[i];
		double apart = angle_between(old->angle, new->angle);
		double within = same_place;

		if (id_good(&old->sector) && id_good(&new->sector)) {
			if (!fdemu_same_id(&old->sector, &new->sector))
				continue;
			if (old->turn != new->turn)
				within = SAME_ID_ANGLE;
		}
		if (apart < within && apart < least) {
			nearest = old;
			least = apart;
		}
	}
	return nearest;
}

/* The flags are numbered from the least harm to the most. */
static unsigned int harm(const struct fdemu_found_sector *found)
{
	return found->sector.flags & ~FDEMU_SECTOR_DELETED;
}

static void keep_best(struct fdemu_found_track *track, const struct fdemu_found_sector *new,
		      double same_place)
{
	struct fdemu_found_sector *old = find_known(track, new, same_place);
	uint8_t *data;

	if (old) {
		old->turn = new->turn;
		if (harm(old) <= harm(new))
			return;
		track->nr_good_ids -= id_good(&old->sector);
		data = old->sector.data;
	} else if (track->nr_sectors < FDEMU_MAX_TRACK_SECTORS) {
		data = track->data[track->nr_sectors];
		old = &track->sectors[track->nr_sectors++];
	} else {
		return;
	}
	*old = *new;
	old->sector.data = memcpy(data, new->sector.data, new->sector.size);
	track->nr_good_ids += id_good(&new->sector);
}

static uint32_t tick_of(const struct fdemu_separated *sep, uint32_t cell)
{
	return (uint64_t)(fdemu_separated_tick(sep, cell) + 0.5) % fdemu_flux_ticks(sep->flux);
}

static void note_sighting(struct fdemu_found_track *track, const struct fdemu_separated *sep,
			  const struct fdemu_sighting *seen, unsigned int first_turn)
{
	const struct fdemu_flux *flux = sep->flux;
	uint32_t start = tick_of(sep, seen->start_cell), turn = 0, period;
	struct fdemu_found_sector found = {
		.sector = seen->sector,
		.id_tick = tick_of(sep, seen->id_cell),
		.data_tick = tick_of(sep, seen->data_cell),
		.mark = seen->mark,
	};

	while (start >= flux->index[turn + 1])
		turn++;
	period = flux->index[turn + 1] - flux->index[turn];
	start = (start - flux->index[turn] + period - flux->late_index) % period;
	found.angle = (double)start / period;
	found.turn = first_turn + turn;
	keep_best(track, &found,
		  SAME_PLACE_BYTES * FDEMU_CELLS_PER_BYTE * sep->cell_ticks / period);

	if (id_good(&seen->sector)) {
		track->timed_ticks += fdemu_separated_tick(sep, seen->end_cell) -
				      fdemu_separated_tick(sep, seen->id_cell);
		track->timed_cells += seen->end_cell - seen->id_cell;
	}
}

static void decode_into(struct fdemu_recovery *rec, struct fdemu_found_track *track,
			const struct fdemu_separated *sep)
{
	struct fdemu_decoder dec = { .encoding = track->encoding, .cells = &sep->cells };
	struct fdemu_sighting seen;
	unsigned int budget = FDEMU_MAX_TRACK_SECTORS * sep->flux->nr_revolutions;

	while (budget-- && fdemu_decode_next(&dec, &seen))
		note_sighting(track, sep, &seen, rec->turns);
	rec->turns += sep->flux->nr_revolutions;
}

static void start_reading(struct fdemu_found_track *track, uint8_t encoding, double cell_ticks)
{
	track->encoding = encoding;
	track->centre_ticks = cell_ticks;
	track->timed_ticks = 0;
	track->timed_cells = 0;
	track->nr_good_ids = 0;
	track->nr_sectors = 0;
}

static bool could_be(const struct fdemu_flux *flux, double cell_ticks)
{
	double cells = fdemu_flux_ticks(flux) / cell_ticks;

	return cells > flux->count * 0.75 && cells < (double)flux->count * MAX_MEAN_CELLS;
}

/* Sync bytes have a transition in every other cell, and FM's gaps in every one. */
static bool has_sync(const struct fdemu_flux *flux, double cell_ticks)
{
	return fdemu_has_run(flux, 2 * cell_ticks) || fdemu_has_run(flux, cell_ticks);
}

/* Add to the best reading what one more pass over the flux gives. */
static int read_again(struct fdemu_recovery *rec, const struct fdemu_flux *flux, double cell_ticks,
		      enum fdemu_pll_tuning tuning)
{
	struct fdemu_separated sep;

	if (!could_be(flux, cell_ticks))
		return 0;
	if (fdemu_separate(flux, cell_ticks < 1 ? 1 : cell_ticks, tuning, &sep))
		return -ENOMEM;
	decode_into(rec, rec->track, &sep);
	fdemu_separated_release(&sep);
	return 0;
}

/* Read the flux in each of @encodings, a set of bits, and keep any reading that beats the best. */
static int try_cell_length(struct fdemu_recovery *rec, const struct fdemu_flux *flux,
			   double cell_ticks, enum fdemu_pll_tuning tuning, unsigned int encodings)
{
	struct fdemu_separated sep;

	if (cell_ticks < 1 || !could_be(flux, cell_ticks) || !has_sync(flux, cell_ticks))
		return 0;
	if (fdemu_separate(flux, cell_ticks, tuning, &sep))
		return -ENOMEM;

	for (uint8_t encoding = 0; encoding < FDEMU_NR_ENCODINGS; encoding++) {
		struct fdemu_found_track *trial = rec->spare;

		if (!(encodings & BIT(encoding)))
			continue;
		start_reading(trial, encoding, cell_ticks);
		decode_into(rec, trial, &sep);
		rec->encodings |= trial->nr_good_ids ? BIT(encoding) : 0;
		if (trial->nr_good_ids > rec->track->nr_good_ids) {
			rec->spare = rec->track;
			rec->track = trial;
		}
	}
	fdemu_separated_release(&sep);
	return 0;
}

static int try_all(struct fdemu_recovery *rec, const struct fdemu_flux *flux,
		   enum fdemu_pll_tuning tuning)
{
	for (const double *ticks = rec->cell_ticks; *ticks; ticks++)
		if (try_cell_length(rec, flux, *ticks, tuning, BIT(FDEMU_NR_ENCODINGS) - 1))
			return -ENOMEM;
	return 0;
}

/*
 * A track may be whole and still have sectors in the other encoding. FM's cells
 * are twice as long as MFM's. So FM has no interval of a cell and a half, and MFM
 * no run of the spacing of FM's sync bytes, but for a few bytes of data. A run of
 * adjacent cells would be FM at MFM's own length.
 */
static int try_rival(struct fdemu_recovery *rec, const struct fdemu_flux *flux)
{
	const unsigned int fm = BIT(FDEMU_ENCODING_FM), mfm = BIT(FDEMU_ENCODING_MFM);
	double ticks = rec->track->centre_ticks;

	rec->encodings |= BIT(rec->track->encoding);
	if (rec->track->encoding == FDEMU_ENCODING_FM && fdemu_has_half_cells(flux, ticks))
		return try_cell_length(rec, flux, ticks / 2, FDEMU_PLL_QUICK, mfm);
	if (rec->track->encoding == FDEMU_ENCODING_MFM &&
	    (fdemu_has_run(flux, 4 * ticks) || fdemu_has_run(flux, ticks)))
		return try_cell_length(rec, flux, 2 * ticks, FDEMU_PLL_QUICK, fm) ?:
		       try_cell_length(rec, flux, ticks, FDEMU_PLL_QUICK, fm);
	return 0;
}

/* Whether the track is as good as any before it, so that more work cannot help. */
static bool is_whole(const struct fdemu_recovery *rec)
{
	const struct fdemu_found_track *track = rec->track;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (harm(&track->sectors[i]))
			return false;
	return rec->usual_ids && track->nr_good_ids >= rec->usual_ids;
}

/* A slower loop pulls in over a narrower range, so centre it on what was measured. */
static int try_slower(struct fdemu_recovery *rec, const struct fdemu_flux *flux)
{
	const struct fdemu_found_track *track = rec->track;

	if (!track->nr_good_ids && !has_sync(flux, track->centre_ticks))
		return 0;
	for (int tuning = FDEMU_PLL_QUICK + 1; tuning < FDEMU_NR_PLL_TUNINGS; tuning++) {
		double ticks = track->nr_good_ids ? fdemu_found_cell_ticks(track) :
						    track->centre_ticks;

		if (ticks && !is_whole(rec) && read_again(rec, flux, ticks, tuning))
			return -ENOMEM;
	}
	return 0;
}

static int by_angle(const void *a, const void *b)
{
	const struct fdemu_found_sector *first = a, *second = b;

	return (first->angle > second->angle) - (first->angle < second->angle);
}

static void finish(struct fdemu_recovery *rec)
{
	struct fdemu_found_track *track = rec->track;

	/* M2FM's marks are plain MFM data, which now and then has the right CRC. */
	rec->encodings |= track->nr_good_ids ? BIT(track->encoding) : 0;
	rec->mixed = (rec->encodings & BIT(FDEMU_ENCODING_FM)) &&
		     (rec->encodings & BIT(FDEMU_ENCODING_MFM));

	/* Noise makes marks, but hardly ever a good CRC. */
	if (!track->nr_good_ids) {
		track->nr_sectors = 0;
		return;
	}
	qsort(track->sectors, track->nr_sectors, sizeof(*track->sectors), by_angle);

	if (track->encoding != rec->usual_encoding || track->centre_ticks != rec->usual_ticks ||
	    track->nr_good_ids > rec->usual_ids)
		rec->usual_ids = track->nr_good_ids;
	rec->usual_encoding = track->encoding;
	rec->usual_ticks = track->centre_ticks;
}

int fdemu_recovery_read(struct fdemu_recovery *rec, const struct fdemu_flux *flux)
{
	rec->encodings = 0;
	start_reading(rec->track, rec->usual_encoding, rec->usual_ticks);
	if (rec->usual_ids && read_again(rec, flux, rec->usual_ticks, FDEMU_PLL_QUICK))
		return -ENOMEM;
	if (is_whole(rec) ? try_rival(rec, flux) : try_all(rec, flux, FDEMU_PLL_QUICK))
		return -ENOMEM;
	if (!rec->track->nr_good_ids && try_all(rec, flux, FDEMU_PLL_UNSHIFT))
		return -ENOMEM;
	if (try_slower(rec, flux))
		return -ENOMEM;
	finish(rec);
	return 0;
}

bool fdemu_recovery_read_cells(struct fdemu_recovery *rec, const struct fdemu_cells *cells)
{
	const struct fdemu_flux flux = { .nr_revolutions = 1, .index = { 0, cells->count } };
	const struct fdemu_separated sep = { .cells = *cells, .flux = &flux, .cell_ticks = 1 };

	/* As in try_rival(), but such a track is left to that. */
	if (fdemu_cells_have_run(cells, 4) || fdemu_cells_have_run(cells, 1))
		return false;
	rec->encodings = 0;
	start_reading(rec->track, rec->usual_encoding, 1);
	decode_into(rec, rec->track, &sep);
	if (!is_whole(rec))
		return false;
	finish(rec);
	return true;
}
