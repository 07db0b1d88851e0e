// SPDX-License-Identifier: GPL-2.0
/* Which sides and cylinders are the disk, and which pattern holds on each track. */
#include "base/spelling.h"
#include "survey.h"

/* So many tracks in a row are a zone with its own layout, not an accident. */
#define MIN_ZONE	3

/* IBM allows a diskette two bad cylinders. */
#define MAX_SPARED	2

static const struct fdemu_track_format ibm_index[] = {
	{ .encoding = FDEMU_ENCODING_FM, .sectors = 26, .sector_bytes = 128 },
	{ .encoding = FDEMU_ENCODING_MFM, .sectors = 26, .sector_bytes = 256 },
};

/*
 * Real formats fill well over a third of a track; duplicators' marks and noise
 * do not. Sectors of 128 bytes are mostly FM, whatever the file says.
 */
static bool substantial(const struct fdemu_survey *survey, const struct fdemu_pattern *pattern)
{
	unsigned int encoding = pattern->sector_bytes == 128 ? FDEMU_ENCODING_FM :
							       pattern->encoding;

	return 3 * pattern->bytes >= fdemu_revolution_bytes(encoding, survey->recording);
}

/* Whether the track was formatted on purpose, as far as can be told. */
static bool sound(const struct fdemu_survey *survey, unsigned int cyl, unsigned int side)
{
	const struct fdemu_place *place = &survey->places[cyl][side];
	const struct fdemu_pattern *own = place->own;

	if (!own || !fdemu_pattern_fits(own, survey->recording))
		return false;
	if (own == survey->main[side])
		return true;
	return substantial(survey, own) &&
	       (own->members >= MIN_ZONE ? place->readable : 2U * place->readable >= own->count);
}

static unsigned int sound_tracks(const struct fdemu_survey *survey, unsigned int side)
{
	unsigned int tracks = 0;

	/* Such a side was written at another density, as part of another disk. */
	if (!survey->main[side] || !fdemu_pattern_fits(survey->main[side], survey->recording))
		return 0;
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++)
		tracks += sound(survey, cyl, side);
	return tracks;
}

/* A one-sided disk in a two-sided drive has noise on side 1, or a few old tracks. */
static bool side_counts(const struct fdemu_survey *survey, unsigned int side)
{
	const struct fdemu_pattern *own = survey->main[side], *other = survey->main[!side];
	unsigned int tracks = sound_tracks(survey, side), others = sound_tracks(survey, !side);

	if (!tracks || !others)
		return tracks;
	if (substantial(survey, own) != substantial(survey, other))
		return substantial(survey, own);
	return 2 * tracks >= others || (tracks >= MIN_ZONE && own->bytes == other->bytes);
}

static bool same_data(const struct fdemu_disk_sector *a, const struct fdemu_disk_sector *b)
{
	return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

/* A drive with one head ignores side select, and gives side 0 whichever is asked for. */
static bool back_repeats_front(const struct fdemu_survey *survey)
{
	const struct fdemu_disk_sector *last = NULL;
	bool varied = false;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		const struct fdemu_disk_track *front = survey->places[cyl][0].track;
		const struct fdemu_disk_track *back = survey->places[cyl][1].track;

		for (unsigned int i = 0; front && back && i < back->nr_sectors; i++) {
			const struct fdemu_disk_sector *copy = &back->sectors[i], *twin;

			twin = fdemu_disk_find_sector(front, copy->id_number);
			if (!twin || !fdemu_flags_readable(twin->flags | copy->flags))
				continue;
			if (copy->id_side != twin->id_side || !same_data(copy, twin))
				return false;
			/* The sides of a newly formatted disk are alike too. */
			varied = varied || (last && last->size == copy->size &&
					    !same_data(last, copy));
			last = copy;
		}
	}
	return varied;
}

/* The first track of a cylinder that shows the disk to go on so far, or NULL. */
static const struct fdemu_place *witness(const struct fdemu_survey *survey, unsigned int cyl)
{
	for (unsigned int side = 0; side < survey->format.sides; side++) {
		const struct fdemu_place *place = &survey->places[cyl][side];
		const struct fdemu_pattern *main = survey->main[side];

		if (main && sound(survey, cyl, side) &&
		    (place->own->bytes == main->bytes || place->own->members > 2 * MIN_ZONE ||
		     main->members < MIN_ZONE))
			return place;
	}
	return NULL;
}

/* Whether half the sectors of one of the cylinder's tracks were found, or are @readable. */
static bool half_there(const struct fdemu_survey *survey, unsigned int cyl, bool readable)
{
	for (unsigned int side = 0; side < survey->format.sides; side++) {
		const struct fdemu_place *place = &survey->places[cyl][side];
		unsigned int count = readable ? place->readable : place->count;

		if (place->own && 2 * count >= place->own->count)
			return true;
	}
	return false;
}

/*
 * A head that has met its stop reads the last cylinder again and again, and a
 * stray track far beyond a 48 tpi disk is from an earlier format.
 */
static void find_used(const struct fdemu_survey *survey, bool *used)
{
	unsigned int count = 0, truthful = 0, far = 0;
	int last_id = -1;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		const struct fdemu_place *place = witness(survey, cyl);

		count += !!place;
		truthful += place && place->id_cyl == cyl;
	}
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		const struct fdemu_place *place = witness(survey, cyl);

		used[cyl] = place && (place->readable || half_there(survey, cyl, false)) &&
			    (2 * truthful <= count || place->id_cyl > last_id);
		if (used[cyl] && place->id_cyl <= cyl)
			last_id = place->id_cyl;
		far += used[cyl] && cyl >= FDEMU_48TPI_LIMIT;
	}
	if (fdemu_is_normal(survey->recording) && far < MIN_ZONE && far < count)
		memset(used + FDEMU_48TPI_LIMIT, 0, FDEMU_MAX_CYLINDERS - FDEMU_48TPI_LIMIT);
}

/* High-density disks have two sides and no special track 0; 8-inch ones often overrun 77. */
static bool looks_5_25_inch(const struct fdemu_survey *survey, unsigned int cylinders)
{
	const struct fdemu_pattern *main = survey->main[0], *first = survey->places[0][0].own;

	if (survey->format.sides != 2 || !main || (first && first->encoding != main->encoding))
		return false;
	return cylinders >= 80 || (main->count == 15 && main->sector_bytes == 512);
}

static unsigned int nominal_cylinders(const struct fdemu_survey *survey, unsigned int cylinders)
{
	if (survey->format.rpm == FDEMU_HIGH_RPM)
		return cylinders > FDEMU_8INCH_CYLINDERS && looks_5_25_inch(survey, cylinders) ?
		       80 : FDEMU_8INCH_CYLINDERS;
	if (fdemu_is_micro(survey->recording))
		return 80;
	/* A cylinder or two more than a standard is likelier than three or more lost. */
	if (cylinders <= 35 + 2)
		return 35;
	if (cylinders <= FDEMU_48TPI_LIMIT)
		return 40;
	if (cylinders >= 70 && cylinders <= 70 + 2)
		return 70;
	return cylinders == 77 ? cylinders : 80;
}

static void find_cylinders(struct fdemu_survey *survey)
{
	unsigned int cylinders = FDEMU_MAX_CYLINDERS;
	bool used[FDEMU_MAX_CYLINDERS];

	find_used(survey, used);
	while (cylinders > 1 && !used[cylinders - 1])
		cylinders--;

	/* A few missing cylinders at the end are damage; more are a smaller disk. */
	survey->nominal = nominal_cylinders(survey, cylinders);
	if (8 * cylinders < 7 * survey->nominal)
		survey->nominal = cylinders;

	cylinders = survey->nominal;
	while (cylinders < FDEMU_MAX_CYLINDERS && used[cylinders] &&
	       half_there(survey, cylinders, true))
		cylinders++;
	survey->format.cylinders = cylinders;
}

/* No system writes its two sides differently, but a one-sided disk may keep an old side 1. */
static void check_sides_agree(const struct fdemu_survey *survey, struct fdemu_error *err)
{
	const struct fdemu_pattern *front = NULL, *back = NULL;
	unsigned int compared = 0, differing = 0;

	for (unsigned int cyl = 0; cyl < survey->format.cylinders; cyl++) {
		const struct fdemu_place *places = survey->places[cyl];

		if (!sound(survey, cyl, 0) || !sound(survey, cyl, 1))
			continue;
		compared++;
		if (places[0].own->bytes != places[1].own->bytes ||
		    places[0].own->sector_bytes != places[1].own->sector_bytes) {
			front = places[0].own;
			back = places[1].own;
			differing++;
		}
	}
	if (differing > FDEMU_MAX_BOOT_CYLINDERS && 3 * differing > compared)
		fdemu_warn(err, "side 0 has %u sectors of %u bytes and side 1 has %u of %u; if side 1 is left from an older format, give %s",
			   front->count, front->sector_bytes, back->count, back->sector_bytes,
			   FDEMU_SETTING("sides", "1"));
}

void fdemu_find_extent(struct fdemu_survey *survey, const struct fdemu_format_options *options,
		       struct fdemu_error *err)
{
	bool counts[] = {
		side_counts(survey, 0), side_counts(survey, 1) && !back_repeats_front(survey)
	};
	struct fdemu_pattern *lead = survey->main[!counts[0]];

	for (unsigned int side = 0; side < 2; side++) {
		if (fdemu_given(options, FDEMU_GIVEN_SIDES) && side < options->values.sides)
			survey->main[side] = counts[side] ? survey->main[side] : lead;
		else if (fdemu_given(options, FDEMU_GIVEN_SIDES) || !counts[side])
			survey->main[side] = NULL;
	}
	survey->format.sides = survey->main[1] ? 2 : 1;

	find_cylinders(survey);
	if (fdemu_given(options, FDEMU_GIVEN_CYLINDERS)) {
		survey->format.cylinders = options->values.cylinders;
		survey->nominal = min(options->values.cylinders, 80);
	}
	if (survey->main[0] && survey->main[1] && !fdemu_given(options, FDEMU_GIVEN_SIDES))
		check_sides_agree(survey, err);
}

static unsigned int zone_length(const struct fdemu_survey *survey, unsigned int cyl,
				unsigned int side)
{
	const struct fdemu_pattern *main = survey->main[side];
	unsigned int first = cyl, end = cyl + 1;

	while (first && sound(survey, first - 1, side) &&
	       survey->places[first - 1][side].own != main)
		first--;
	while (end < survey->format.cylinders && sound(survey, end, side) &&
	       survey->places[end][side].own != main)
		end++;
	return end - first;
}

/*
 * Boot tracks have layouts of their own, and so do zones. A single odd track
 * further in is copy protection or a misreading, and must not shift the rest.
 */
static bool keeps_own(const struct fdemu_survey *survey, unsigned int cyl, unsigned int side)
{
	const struct fdemu_place *place = &survey->places[cyl][side];
	const struct fdemu_pattern *main = survey->main[side];
	bool before = false, after = false;

	if (place->own == main)
		return true;
	if (!place->own || !fdemu_pattern_fits(place->own, survey->recording))
		return false;
	for (unsigned int i = 0; i < survey->format.cylinders; i++) {
		before |= i < cyl && survey->places[i][side].own == main;
		after |= i > cyl && survey->places[i][side].own == main;
	}
	if (!before && substantial(survey, place->own) && (place->readable || place->count > 1))
		return true;
	return sound(survey, cyl, side) && (!after || place->own->bytes == main->bytes ||
					    zone_length(survey, cyl, side) >= MIN_ZONE);
}

/* The previous track's pattern or, if that is a boot track, the next track's. */
static const struct fdemu_pattern *inherited(const struct fdemu_survey *survey, unsigned int cyl,
					     unsigned int side)
{
	const struct fdemu_pattern *before = cyl > 1 ? survey->places[cyl - 1][side].pattern : NULL;

	if (before && (before->members >= MIN_ZONE || before->bytes == survey->main[side]->bytes))
		return before;
	while (++cyl < survey->format.cylinders)
		if (keeps_own(survey, cyl, side))
			return survey->places[cyl][side].own;
	return survey->main[side];
}

static bool is_layout(const struct fdemu_pattern *pattern, const struct fdemu_track_format *layout)
{
	return pattern && pattern->encoding == layout->encoding &&
	       pattern->count == layout->sectors && pattern->sector_bytes == layout->sector_bytes;
}

static bool has_volume_label(const struct fdemu_place *place)
{
	const struct fdemu_disk_sector *label;

	label = place->track ? fdemu_disk_find_sector(place->track, 7) : NULL;
	return label && label->size >= 4 && fdemu_label_is(label->data, "VOL1");
}

/*
 * Many PC controllers cannot read FM, so what an 8-inch double-density image
 * lacks on cylinder 0 is most likely IBM's index track.
 */
static void guess_index_tracks(struct fdemu_survey *survey, struct fdemu_error *err)
{
	struct fdemu_place *places = survey->places[0];
	const struct fdemu_pattern *main = survey->main[0];
	bool two_sided = survey->format.sides == 2;

	if (!main || survey->format.rpm != FDEMU_HIGH_RPM || main->framing != FDEMU_FRAMING_SOFT ||
	    survey->nominal != FDEMU_8INCH_CYLINDERS || main->encoding != FDEMU_ENCODING_MFM)
		return;

	if (!places[0].count && (!two_sided || is_layout(places[1].pattern, &ibm_index[1]))) {
		places[0].pattern = fdemu_regular_pattern(survey, &ibm_index[0], main->framing, 1);
		fdemu_warn(err, "cylinder 0 side 0 is missing; taking it for IBM's 26 sectors of 128 bytes. If it was not, give %s",
			   FDEMU_OPTION("format"));
	}
	if (two_sided && !places[1].count && has_volume_label(&places[0]))
		places[1].pattern = fdemu_regular_pattern(survey, &ibm_index[1], main->framing, 1);
}

/* IBM leaves a bad cylinder out of the numbering, so it has no addresses. */
static void drop_spared(struct fdemu_survey *survey)
{
	unsigned int spared = 0, last = 0;

	for (unsigned int cyl = 1; cyl < survey->format.cylinders; cyl++) {
		const struct fdemu_place *place = witness(survey, cyl);
		unsigned int gap = cyl - last - 1;

		if (!place)
			continue;
		if (gap && spared + gap <= MAX_SPARED && place->id_cyl + spared == last + 1) {
			spared += gap;
			while (++last < cyl)
				for (unsigned int side = 0; side < 2; side++)
					survey->places[last][side].pattern = NULL;
		}
		if (place->id_cyl + spared != cyl)
			return;
		last = cyl;
	}
}

void fdemu_assign_patterns(struct fdemu_survey *survey, struct fdemu_error *err)
{
	for (unsigned int side = 0; side < survey->format.sides; side++) {
		if (!survey->main[side])
			continue;
		for (unsigned int cyl = 0; cyl < survey->format.cylinders; cyl++) {
			struct fdemu_place *place = &survey->places[cyl][side];

			place->pattern = keeps_own(survey, cyl, side) ? place->own :
					 inherited(survey, cyl, side);
		}
	}
	guess_index_tracks(survey, err);
	if (survey->format.rpm == FDEMU_HIGH_RPM)
		drop_spared(survey);
}
