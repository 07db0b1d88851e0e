// SPDX-License-Identifier: GPL-2.0
/* Sort the tracks into kinds, and infer the sectors that each kind should have. */
#include "survey.h"

#define ID_WORDS	(FDEMU_NR_IDS / 64)

/* With fewer tracks than this, a kind cannot show which sectors one of them lacks. */
#define MIN_WITNESSES	3

/* A sector belongs to a kind of track if one track in so many has it. */
#define COMMON_SHARE	8

#define IBM_SECTORS	26U

/* A 5.25-inch FM track has 16 sectors of 128 bytes, or else this many. */
#define FULL_MINI_SECTORS	18U

/**
 * struct tally - what the tracks of one kind have, by sector number
 * @seen: tracks with a sector of the usual size
 * @odd_seen: tracks with a readable one of another size
 * @odd_size: that size
 * @from_0: the side's commonest kind of track has a sector 0
 */
struct tally {
	uint16_t seen[FDEMU_NR_IDS];
	uint16_t odd_seen[FDEMU_NR_IDS];
	uint16_t odd_size[FDEMU_NR_IDS];
	bool from_0;
};

struct range {
	unsigned int low;
	unsigned int high;
};

/* The fewest sectors that common formats put on a track, or 0 if none is usual. */
static unsigned int usual_count(const struct fdemu_pattern *pattern,
				struct fdemu_recording recording)
{
	static const uint8_t counts[][FDEMU_NR_ENCODINGS][4] = {
		{ [FDEMU_ENCODING_FM] = { 16, 10 }, [FDEMU_ENCODING_MFM] = { 0, 16, 8, 5 } },
		{ [FDEMU_ENCODING_FM] = { 26, 15, 8 }, [FDEMU_ENCODING_MFM] = { 0, 26, 15, 8 },
		  [FDEMU_ENCODING_M2FM] = { 52 } },
		{ [FDEMU_ENCODING_MFM] = { 0, 32, 18, 10 } },
	};
	unsigned int density = !fdemu_is_normal(recording) + fdemu_is_micro(recording);
	unsigned int code = fdemu_size_code(pattern->sector_bytes);

	if (pattern->framing != FDEMU_FRAMING_SOFT || code >= ARRAY_SIZE(counts[0][0]))
		return 0;
	return counts[density][pattern->encoding][code];
}

static void add_sector(struct fdemu_pattern *pattern, unsigned int number, unsigned int size)
{
	if (pattern->size[number])
		return;
	pattern->size[number] = size;
	pattern->count++;
	pattern->bytes += size;
}

static struct fdemu_pattern *new_pattern(struct fdemu_survey *survey,
					 const struct fdemu_place *place)
{
	struct fdemu_pattern *pattern = &survey->patterns[survey->nr_patterns++];

	pattern->model = place->track;
	pattern->sector_bytes = place->sector_bytes;
	pattern->encoding = place->encoding;
	pattern->framing = place->track->framing;
	return pattern;
}

struct fdemu_pattern *fdemu_regular_pattern(struct fdemu_survey *survey,
					    const struct fdemu_track_format *layout,
					    unsigned int framing, unsigned int first)
{
	struct fdemu_pattern *pattern = &survey->patterns[survey->nr_patterns++];

	pattern->sector_bytes = layout->sector_bytes;
	pattern->encoding = layout->encoding;
	pattern->framing = framing;
	for (unsigned int i = 0; i < layout->sectors; i++)
		add_sector(pattern, first + i, layout->sector_bytes);
	return pattern;
}

struct fdemu_pattern *fdemu_literal_pattern(struct fdemu_survey *survey,
					    const struct fdemu_place *place)
{
	struct fdemu_pattern *pattern = new_pattern(survey, place);

	pattern->members = 1;
	for (unsigned int i = 0; i < place->track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &place->track->sectors[i];
		bool usual = fdemu_sector_trusted(sector) && sector->size == place->sector_bytes;

		if (survey->disk->exact ? !sector->extra : usual) {
			add_sector(pattern, sector->id_number, sector->size);
			pattern->sector_bytes = sector->size;
		}
	}
	return pattern;
}

static bool has_id(const struct fdemu_place *place, unsigned int number)
{
	return place->ids[number / 64] & BIT_ULL(number % 64);
}

static bool alike(const struct fdemu_place *a, const struct fdemu_place *b)
{
	return a->sector_bytes == b->sector_bytes && a->encoding == b->encoding &&
	       a->track->framing == b->track->framing;
}

/* Two tracks are of a kind if they share half the sectors of the poorer. */
static bool akin(const struct fdemu_place *a, const struct fdemu_place *b)
{
	int shared = 0;

	for (unsigned int i = 0; i < ID_WORDS; i++)
		shared += __builtin_popcountll(a->ids[i] & b->ids[i]);
	return alike(a, b) && 2 * shared >= min(a->count, b->count);
}

/* Of the tracks that have no kind yet, one with the commonest set of sectors. */
static const struct fdemu_place *next_seed(const struct fdemu_survey *survey, unsigned int side)
{
	bool counted[FDEMU_MAX_CYLINDERS] = {};
	const struct fdemu_place *seed = NULL;
	unsigned int best = 0;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		const struct fdemu_place *place = &survey->places[cyl][side];
		unsigned int sectors = 0;

		if (!place->count || place->own || counted[cyl])
			continue;
		for (unsigned int i = cyl; i < FDEMU_MAX_CYLINDERS; i++) {
			const struct fdemu_place *twin = &survey->places[i][side];

			if (!memcmp(twin->ids, place->ids, sizeof(twin->ids)) &&
			    alike(twin, place)) {
				counted[i] = true;
				sectors += twin->count;
			}
		}
		if (sectors > best) {
			best = sectors;
			seed = place;
		}
	}
	return seed;
}

static void count_track(struct tally *tally, const struct fdemu_place *place)
{
	for (unsigned int i = 0; i < ID_WORDS; i++)
		for (uint64_t ids = place->ids[i]; ids; ids &= ids - 1)
			tally->seen[64 * i + __builtin_ctzll(ids)]++;

	for (unsigned int i = 0; i < place->track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &place->track->sectors[i];

		if (!has_id(place, sector->id_number) && fdemu_sector_trusted(sector) &&
		    fdemu_flags_readable(sector->flags)) {
			tally->odd_seen[sector->id_number]++;
			tally->odd_size[sector->id_number] = sector->size;
		}
	}
}

static bool common(unsigned int seen, unsigned int members)
{
	return COMMON_SHARE * seen >= members && seen >= (members > MIN_WITNESSES ? 2 : 1);
}

/* The span of the common sector numbers, less a few that lie far from the rest. */
static struct range main_range(const struct tally *tally, unsigned int members)
{
	struct range all = { FDEMU_NR_IDS, 0 }, group = {}, largest = {};
	unsigned int count = 0, run = 0, best = 0;

	for (unsigned int i = 0; i < FDEMU_NR_IDS; i++)
		count += common(tally->seen[i], members);

	for (unsigned int i = 0; i < FDEMU_NR_IDS; i++) {
		if (!(count ? common(tally->seen[i], members) : tally->seen[i]))
			continue;
		if (!run || i - group.high > max(count, IBM_SECTORS)) {
			group.low = i;
			run = 0;
		}
		group.high = i;
		if (++run > best) {
			best = run;
			largest = group;
		}
		all.low = min(all.low, i);
		all.high = i;
	}
	return 4 * best >= 3 * count ? largest : all;
}

/*
 * Sectors that few tracks have, or none, are assumed where the usual
 * numbering needs them. A controller often misses the first sector after the index.
 */
static void widen_range(struct range *range, const struct tally *tally, unsigned int usual,
			bool rare)
{
	unsigned int last;

	if (range->low == 2 || (rare && range->low > 1 && range->high <= usual))
		range->low = 1;
	if (range->low == 1 &&
	    (tally->seen[0] >= MIN_WITNESSES || (rare && tally->from_0 && range->high < usual)))
		range->low = 0;
	if (range->low > 1 || !usual)
		return;

	last = range->low + usual - 1;
	if (rare || (usual == IBM_SECTORS && range->high + 1 == last))
		range->high = max(range->high, last);
	for (unsigned int i = range->high + 1; i <= last; i++)
		if (tally->seen[i])
			range->high = i;
}

/* Whether a lone track has the usual sector numbers, from 0 or from 1, except for one. */
static bool one_misnumbered(const struct tally *tally, unsigned int usual)
{
	unsigned int within = 0, all = 0;

	for (unsigned int i = 0; i < FDEMU_NR_IDS; i++) {
		all += !!tally->seen[i];
		within += tally->seen[i] && i >= 1 && i <= usual;
	}
	return all == usual && within == usual - 1 && !tally->from_0 &&
	       (!tally->seen[0] || tally->seen[usual]);
}

/* NEWDOS/80 formats just one FM granule, sectors 0 to 4, on side 1 of its boot track. */
static bool lone_granule(const struct fdemu_pattern *pattern, const struct tally *tally,
			 struct range range, unsigned int usual)
{
	return tally->from_0 && pattern->encoding == FDEMU_ENCODING_FM && pattern->model->side &&
	       !pattern->model->cyl && !range.low && 2 * (range.high + 1) == usual &&
	       2 * pattern->model->nr_sectors == usual;
}

/* @rare is for a kind that has too few tracks, on a disk that has many. */
static void infer_sectors(struct fdemu_pattern *pattern, const struct tally *tally,
			  struct fdemu_recording recording, bool rare)
{
	struct range range = main_range(tally, pattern->members);
	unsigned int usual = usual_count(pattern, recording);
	struct fdemu_pattern filled;

	if (rare && one_misnumbered(tally, usual))
		range = (struct range) { 1, usual };
	if (rare && pattern->sector_bytes == 128 && usual && range.high - range.low == usual)
		usual = max(usual, FULL_MINI_SECTORS);
	if (!lone_granule(pattern, tally, range, usual))
		widen_range(&range, tally, usual, rare);
	for (unsigned int i = range.low ? range.low - 1 : 0;
	     i <= range.high + 1 && i < FDEMU_NR_IDS; i++) {
		if (tally->odd_seen[i] > tally->seen[i] &&
		    common(tally->odd_seen[i], pattern->members)) {
			add_sector(pattern, i, tally->odd_size[i]);
			range.high = max(range.high, i);
		} else if (tally->seen[i] && i >= range.low && i <= range.high) {
			add_sector(pattern, i, pattern->sector_bytes);
		}
	}

	/* If many numbers are missing from every track, the format skips them: 1, 3, 5. */
	filled = *pattern;
	for (unsigned int i = range.low; i <= range.high; i++)
		add_sector(&filled, i, pattern->sector_bytes);
	if (fdemu_pattern_fits(&filled, recording) &&
	    (2 * filled.count <= 3 * pattern->count || (rare && range.high <= usual)))
		*pattern = filled;
}

static int index_of(const struct fdemu_disk_track *track, unsigned int number)
{
	const struct fdemu_disk_sector *sector = fdemu_disk_find_sector(track, number);

	return sector ? sector - track->sectors : -1;
}

/*
 * A whole, sound track under another run of numbers keeps them, and shifts
 * nothing. A run that is off by one may instead have one wrong number, so it
 * must also start where the other tracks start.
 */
static bool renumbered(const struct fdemu_place *place, const struct fdemu_pattern *pattern)
{
	unsigned int low = FDEMU_NR_IDS, high = 0, foreign = 0, first = 0;

	if (place->readable != pattern->count || place->count != pattern->count)
		return false;
	for (unsigned int number = 0; number < FDEMU_NR_IDS; number++) {
		if (has_id(place, number)) {
			low = min(low, number);
			high = number;
			foreign += !pattern->size[number];
		}
	}
	if (!foreign || high - low + 1 != place->count)
		return false;
	while (!pattern->size[first])
		first++;
	return foreign > 1 || index_of(place->track, low) == index_of(pattern->model, first);
}

/* Tracks that were grouped wrongly can add up to more sectors than any of them could hold. */
static bool outgrown(const struct fdemu_place *place, const struct fdemu_pattern *pattern,
		     struct fdemu_recording recording)
{
	return !fdemu_pattern_fits(pattern, recording) &&
	       fdemu_sectors_fit(place->count, place->count * place->sector_bytes,
				 pattern->encoding, pattern->framing, recording);
}

/* @commonest is the side's first kind, which may be the one about to be found. */
static void find_kind(struct fdemu_survey *survey, const struct fdemu_place *seed,
		      const struct fdemu_pattern *commonest, unsigned int side, unsigned int tracks)
{
	struct fdemu_pattern *pattern = new_pattern(survey, seed);
	struct fdemu_recording recording = survey->recording;
	unsigned int fullest = 0;
	struct tally tally = { .from_0 = commonest->size[0] };
	bool rare;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		struct fdemu_place *place = &survey->places[cyl][side];

		if (!place->count || place->own || !akin(place, seed))
			continue;
		place->own = pattern;
		pattern->members++;
		count_track(&tally, place);
		if (place->count > fullest) {
			fullest = place->count;
			pattern->model = place->track;
		}
	}
	rare = pattern->members < MIN_WITNESSES && MIN_WITNESSES * pattern->members < tracks;
	infer_sectors(pattern, &tally, recording, rare);

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		struct fdemu_place *place = &survey->places[cyl][side];

		if (place->own == pattern &&
		    (renumbered(place, pattern) || outgrown(place, pattern, recording))) {
			place->own = fdemu_literal_pattern(survey, place);
			pattern->members--;
		}
	}
}

/* Some boot ROMs want a short first sector on a track that is otherwise like the rest. */
static void allow_boot_sizes(struct fdemu_survey *survey, struct fdemu_place *place)
{
	struct fdemu_pattern resized = *place->own;

	for (unsigned int i = 0; i < place->track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &place->track->sectors[i];
		uint16_t *size = &resized.size[sector->id_number];

		if (*size && !has_id(place, sector->id_number) && fdemu_sector_trusted(sector) &&
		    fdemu_flags_readable(sector->flags)) {
			resized.bytes += sector->size - *size;
			*size = sector->size;
		}
	}
	if (resized.bytes != place->own->bytes &&
	    fdemu_pattern_fits(&resized, survey->recording)) {
		resized.members = 1;
		place->own = &survey->patterns[survey->nr_patterns++];
		*place->own = resized;
	}
}

static void find_kinds(struct fdemu_survey *survey, unsigned int side)
{
	const struct fdemu_pattern *commonest = &survey->patterns[survey->nr_patterns];
	unsigned int tracks = 0, best = 0;
	const struct fdemu_place *seed;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++)
		tracks += !!survey->places[cyl][side].count;
	for (seed = next_seed(survey, side); seed; seed = next_seed(survey, side))
		find_kind(survey, seed, commonest, side, tracks);
	if (survey->places[0][side].own)
		allow_boot_sizes(survey, &survey->places[0][side]);

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		struct fdemu_pattern *own = survey->places[cyl][side].own;

		if (own && own->members * own->bytes > best) {
			best = own->members * own->bytes;
			survey->main[side] = own;
		}
	}
}

/* If one side's tracks lack a few of the other side's sectors, count those sectors as absent. */
static void complete_from(struct fdemu_pattern *poorer, const struct fdemu_pattern *richer)
{
	/* A few tracks left from another format are no guide. */
	if (2 * richer->members < poorer->members)
		return;
	if (poorer->encoding != richer->encoding || 4 * poorer->count < 3 * richer->count)
		return;
	for (unsigned int i = 0; i < FDEMU_NR_IDS; i++)
		if (poorer->size[i] && poorer->size[i] != richer->size[i])
			return;
	for (unsigned int i = 0; i < FDEMU_NR_IDS; i++)
		if (richer->size[i])
			add_sector(poorer, i, richer->size[i]);
}

void fdemu_find_patterns(struct fdemu_survey *survey)
{
	find_kinds(survey, 0);
	find_kinds(survey, 1);
	if (survey->main[0] && survey->main[1]) {
		complete_from(survey->main[0], survey->main[1]);
		complete_from(survey->main[1], survey->main[0]);
	}
}
