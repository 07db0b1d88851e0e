// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "account.h"
#include "joins.h"
#include "seams.h"

/* Enough to learn from; a large disk is sampled. */
#define MAX_SAMPLES	4096
/* True seams are taken to be like false ones, until there are more samples than this. */
#define PRIOR_SAMPLES	8.0
/* No single seam proves much, and a program's tables can make a true one look false. */
#define MAX_ODDS	3.5
#define MIN_ODDS	(-2.5)

/* Of FDEMU_JOIN_BYTES of random data, about 30 differ. */
#define PACKED_VALUES	28
#define SPARSE_VALUES	6

#define NR_HITS		4

/* What the bytes on one side of a seam are like. */
enum texture { TEXT, PACKED, SPARSE, CODE, NR_TEXTURES };

/**
 * struct fdemu_joins - what has been learnt of one disk
 * @strings: all that it has
 * @odds: by the texture before a seam, that after it, and its hits among @strings
 * @textures: one more than each, by the place in the disk's data; 0 until it is needed
 */
struct fdemu_joins {
	struct fdemu_seams *strings;
	float odds[NR_TEXTURES][NR_TEXTURES * NR_HITS];
	uint8_t textures[];
};

static enum texture texture_of(const uint8_t *bytes)
{
	unsigned int values = 0;
	bool seen[256] = {};

	for (int i = 0; i < FDEMU_JOIN_BYTES; i++) {
		values += !seen[bytes[i]];
		seen[bytes[i]] = true;
	}
	if (values <= SPARSE_VALUES)
		return SPARSE;
	if (fdemu_is_text(bytes, FDEMU_JOIN_BYTES))
		return TEXT;
	return values >= PACKED_VALUES ? PACKED : CODE;
}

static enum texture texture_at(struct fdemu_joins *joins, const struct fdemu_store *store,
			       const uint8_t *bytes)
{
	uint8_t *known = &joins->textures[(bytes - fdemu_desc_data(store->desc)) /
					  FDEMU_JOIN_BYTES];

	if (!*known)
		*known = texture_of(bytes) + 1;
	return *known - 1;
}

/* Where a file's own lines or records end with the sectors, any sector could follow. */
static bool ends_record(const uint8_t *end)
{
	return end[-1] == end[-2] || end[-1] == '\n';
}

static unsigned int outcome_of(struct fdemu_joins *joins, const struct fdemu_store *store,
			       const uint8_t *end, const uint8_t *start)
{
	return texture_at(joins, store, start) * NR_HITS +
	       fdemu_seam_hits(joins->strings, end, start);
}

float fdemu_join_odds(struct fdemu_joins *joins, const struct fdemu_store *store,
		      const uint8_t *end, const uint8_t *start)
{
	if (ends_record(end))
		return 0;
	return joins->odds[texture_at(joins, store, end - FDEMU_JOIN_BYTES)]
			  [outcome_of(joins, store, end, start)];
}

/* Fill @middles with the seams inside sectors that hold data, and return how many there are. */
static size_t list_middles(const struct fdemu_store *store, const uint8_t **middles,
			   size_t *written)
{
	size_t count = 0;

	for (unsigned int i = 0; i < store->desc->nr_sectors; i++) {
		const struct fdemu_store_sector *sector = &store->sectors[i];

		if (!fdemu_holds_data(sector))
			continue;
		*written += sector->size;
		for (size_t at = FDEMU_SEAM_GRID; at + FDEMU_JOIN_BYTES <= sector->size;
		     at += FDEMU_SEAM_GRID)
			middles[count++] = sector->data + at;
	}
	return count;
}

static void set_odds(float *odds, const unsigned int *true_seams, const unsigned int *false_seams)
{
	double nr_true = 0, nr_false = 0;

	for (int i = 0; i < NR_TEXTURES * NR_HITS; i++) {
		nr_true += true_seams[i];
		nr_false += false_seams[i] + 0.5;
	}
	for (int i = 0; i < NR_TEXTURES * NR_HITS; i++) {
		double if_false = (false_seams[i] + 0.5) / nr_false;
		double if_true = (true_seams[i] + PRIOR_SAMPLES * if_false) /
				 (nr_true + PRIOR_SAMPLES);

		odds[i] = fmax(fmin(log(if_true / if_false), MAX_ODDS), MIN_ODDS);
	}
}

static void learn(struct fdemu_joins *joins, const struct fdemu_store *store,
		  const uint8_t **middles, size_t count)
{
	/* A wrong order of sectors joins those of one track, which tend to be alike. */
	static const unsigned int distances[] = { 2, 6, 14, 22 };
	unsigned int seams[NR_TEXTURES][2][NR_TEXTURES * NR_HITS] = {};

	for (size_t i = 0; i < count; i += howmany(count, MAX_SAMPLES) | 1) {
		const uint8_t *end = middles[i];
		enum texture before = texture_at(joins, store, end - FDEMU_JOIN_BYTES);

		if (ends_record(end))
			continue;
		seams[before][true][outcome_of(joins, store, end, end)]++;
		for (size_t n = 0; n < sizeof(distances) / sizeof(*distances); n++) {
			const uint8_t *start = middles[(i + distances[n]) % count];

			if (start != end)
				seams[before][false][outcome_of(joins, store, end, start)]++;
		}
	}
	for (int before = 0; before < NR_TEXTURES; before++)
		set_odds(joins->odds[before], seams[before][true], seams[before][false]);
}

struct fdemu_joins *fdemu_joins_learn(const struct fdemu_store *store, size_t bytes)
{
	const uint8_t **middles = calloc(bytes / FDEMU_SEAM_GRID + 1, sizeof(*middles));
	struct fdemu_joins *joins = calloc(1, sizeof(*joins) + bytes / FDEMU_JOIN_BYTES + 1);
	size_t written = 0, count = middles ? list_middles(store, middles, &written) : 0;

	if (joins)
		joins->strings = fdemu_seams_of(store, written);
	if (middles && joins && joins->strings) {
		learn(joins, store, middles, count);
	} else {
		fdemu_joins_free(joins);
		joins = NULL;
	}
	free(middles);
	return joins;
}

void fdemu_joins_free(struct fdemu_joins *joins)
{
	if (joins)
		free(joins->strings);
	free(joins);
}
