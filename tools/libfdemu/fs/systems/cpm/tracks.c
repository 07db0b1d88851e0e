// SPDX-License-Identifier: GPL-2.0
/*
 * The tracks of a raw image whose size does not show them: cpmtools, for one, ends
 * a file at the last sector in use. The directory starts a track, and only on
 * tracks of the right length can a skew make the sectors join up.
 */
#include <math.h>
#include <stdlib.h>

#include "directory.h"
#include "fs/trust/seams.h"

#define MAX_BOOT_BYTES		65536

#define MAX_SECTOR_BYTES	1024
#define MAX_SECTORS		64
#define MIN_TRACK_BYTES		2048
#define USUAL_SECTOR_BYTES	512
#define CYLINDERS		80

/* A skew must do better than none by this many deviations. */
#define SIGNIFICANT		3

/* Some tracks from the directory's on, and the strings in them. It starts at sector @first. */
struct sample {
	const uint8_t *data;
	size_t bytes;
	unsigned int first;
	struct fdemu_seams *seams;
};

/* How many more hits the seams have under the layout's skew than under none, if that is many. */
static int gain_of(const struct sample *sample, const struct cpm_layout *layout)
{
	size_t size = layout->map.geometry.sector_bytes, track = layout->map.span * size;
	int gain = 0, squares = 0;

	for (size_t at = 0; at + track + size <= sample->bytes; at += track) {
		const uint8_t *end = sample->data + at + (sample->first + 1) * size;

		for (unsigned int i = 1; i < layout->map.span; i++) {
			unsigned int rank = (layout->map.skew[i] + sample->first) %
					    layout->map.span;
			const uint8_t *next = sample->data + at + rank * size;
			int more = fdemu_seam_hits(sample->seams, end, next) -
				   fdemu_seam_hits(sample->seams, end, end);

			end = next + size;
			gain += more;
			squares += more * more;
		}
	}
	return gain > SIGNIFICANT * sqrt(squares) ? gain : 0;
}

/* The best skew's gain. With no skew any tracks will do, and the longest leave the most room. */
static double merit_of(const struct sample *sample, const struct fdemu_geometry *shape)
{
	struct cpm_layout layout = { .map = { .geometry = *shape, .span = shape->sectors } };
	double room = shape->sectors * shape->sector_bytes;
	int best = 0;

	for (unsigned int step = 2; step < layout.map.span; step++) {
		cpm_set_skew(&layout, step);
		best = fmax(best, gain_of(sample, &layout));
	}
	room += shape->sector_bytes == USUAL_SECTOR_BYTES;
	return best + room / (CPM_MAX_TRACK_BYTES + 2) - sample->first;
}

static bool find_directory(const struct fdemu_bytes *raw, size_t *at)
{
	for (*at = 0; *at + CPM_RECORD_BYTES <= MIN(raw->size, MAX_BOOT_BYTES);
	     *at += CPM_RECORD_BYTES)
		if (fdemu_cpm_names_any((const struct cpm_entry *)(raw->data + *at)))
			return true;
	return false;
}

bool fdemu_cpm_measure_tracks(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	double best = -INFINITY;
	struct sample sample;
	size_t directory;

	if (!find_directory(raw, &directory))
		return false;
	sample.seams = fdemu_seams_of_raw(raw->data,
					  MIN(raw->size, directory + CPM_SAMPLE_BYTES));

	for (size_t size = CPM_RECORD_BYTES; sample.seams && size <= MAX_SECTOR_BYTES; size *= 2) {
		for (size_t track = MIN_TRACK_BYTES; track <= CPM_MAX_TRACK_BYTES;
		     track += size) {
			struct fdemu_geometry shape = { CYLINDERS, 2, track / size, size };
			size_t start = directory - directory % track;
			double merit;

			/* Some skews start at a track's second sector. */
			if ((directory != start && directory != start + size) ||
			    shape.sectors > MAX_SECTORS || 2 * CYLINDERS * track < raw->size)
				continue;
			sample.data = raw->data + start;
			sample.bytes = MIN(raw->size - start, CPM_SAMPLE_BYTES);
			sample.first = directory != start;
			merit = merit_of(&sample, &shape);
			if (merit > best) {
				best = merit;
				*geometry = shape;
			}
		}
	}
	free(sample.seams);
	return best > -INFINITY;
}
