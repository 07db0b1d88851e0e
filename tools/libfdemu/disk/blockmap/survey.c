// SPDX-License-Identifier: GPL-2.0
/* A disk's layout comes from the disk itself, from the user, or by inference. */
#include <stdlib.h>

#include "base/spelling.h"
#include "survey.h"

/* The options that may adjust an image that records its own sectors. */
#define ADJUSTMENTS	(BIT(FDEMU_GIVEN_CYLINDERS) | BIT(FDEMU_GIVEN_SIDES) | \
			 BIT(FDEMU_GIVEN_SIDE_ORDER) | BIT(FDEMU_GIVEN_SKIP_TRACKS))
#define RECORDED	(BIT(FDEMU_GIVEN_INTERLEAVE) | BIT(FDEMU_GIVEN_SKEW) | \
			 BIT(FDEMU_GIVEN_SECTOR_ORDER))

static int check_options(const struct fdemu_format_options *options, struct fdemu_error *err)
{
	uint32_t idle = options->given & (fdemu_format_given(options) ? RECORDED : ~ADJUSTMENTS);

	if (!idle)
		return 0;
	return fdemu_fail(err, -EINVAL,
			  "this kind of file records its own sectors and their order, so leave out --%s",
			  fdemu_format_option_name(__builtin_ctz(idle)));
}

static bool has_sectors(const struct fdemu_disk *disk)
{
	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		if (disk->tracks[i].nr_sectors)
			return true;
	return false;
}

static int survey_blank(struct fdemu_survey *survey, struct fdemu_error *err)
{
	const struct fdemu_disk *disk = survey->disk;
	struct fdemu_format *format = &survey->format;
	unsigned int cylinders = 0;

	if (!disk->nr_tracks)
		return fdemu_fail(err, -EINVAL,
				  "it has no tracks; the capture or the copy was cut short");
	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		cylinders = max(cylinders, disk->tracks[i].cyl + 1U);
		format->sides = max(format->sides, disk->tracks[i].side + 1);
	}
	survey->nominal = min(cylinders, 80U);
	format->cylinders = survey->nominal;
	fdemu_find_density(survey, err);
	survey->blank = true;
	return 0;
}

/* Even when every cylinder is known to count, a drive need not reach the last few. */
static unsigned int nominal_of(const struct fdemu_survey *survey)
{
	const struct fdemu_format *format = &survey->format;

	if (fdemu_is_normal(survey->recording) && format->cylinders <= FDEMU_48TPI_LIMIT)
		return min(format->cylinders, 40);
	if (format->rpm == FDEMU_HIGH_RPM && format->cylinders < 80)
		return min(format->cylinders, FDEMU_8INCH_CYLINDERS);
	return min(format->cylinders, 80);
}

static void survey_exact(struct fdemu_survey *survey)
{
	struct fdemu_format *format = &survey->format;

	format->sides = 1;
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		for (unsigned int side = 0; side < 2; side++) {
			struct fdemu_place *place = &survey->places[cyl][side];

			if (!place->track)
				continue;
			format->sides = max(format->sides, side + 1);
			place->own = fdemu_literal_pattern(survey, place);
			if (place->own->count) {
				place->pattern = place->own;
				format->cylinders = cyl + 1;
			}
		}
	}
	survey->nominal = nominal_of(survey);
}

static bool has_match(const struct fdemu_place *place)
{
	for (unsigned int i = 0; place->track && i < place->track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &place->track->sectors[i];

		if (place->track->framing == place->pattern->framing &&
		    place->pattern->size[sector->id_number] == sector->size)
			return true;
	}
	return false;
}

static int survey_as_told(struct fdemu_survey *survey, const struct fdemu_format_options *options,
			  struct fdemu_error *err)
{
	struct fdemu_format *format = &survey->format;
	unsigned int found = 0, matching = 0;
	int ret;

	ret = fdemu_format_resolve(options, format, err);
	if (ret)
		return ret;
	survey->recording = fdemu_format_recording(format);
	fdemu_find_density(survey, err);
	survey->nominal = nominal_of(survey);

	for (unsigned int side = 0; side < format->sides; side++) {
		for (unsigned int cyl = 0; cyl < format->cylinders; cyl++) {
			struct fdemu_place *place = &survey->places[cyl][side];

			place->pattern = fdemu_regular_pattern(survey,
					fdemu_format_track(format, cyl, side), format->framing,
					fdemu_format_first(format, cyl, side));
			found += !!place->count;
			matching += has_match(place);
		}
	}
	if (!matching || 2 * matching < found)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "most of its tracks have no sector of the format given; leave that out, as this kind of file records its own layout");
	return 0;
}

static int survey_by_inference(struct fdemu_survey *survey,
			       const struct fdemu_format_options *options, struct fdemu_error *err)
{
	const struct fdemu_pattern *main;

	fdemu_find_density(survey, err);
	fdemu_find_patterns(survey);

	main = survey->main[0] ?: survey->main[1];
	if (!main)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "no sector within reach of a drive has a sound ID");
	if (!fdemu_pattern_fits(main, survey->recording))
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "its tracks have %u sectors of %u bytes, more than any of the drives reads; is it a 2.88 MB disk?",
				  main->count, main->sector_bytes);

	fdemu_find_extent(survey, options, err);
	fdemu_assign_patterns(survey, err);
	return 0;
}

/* False unless the sectors are all one size, and numbered without a gap. */
static bool layout_of(const struct fdemu_survey *survey, unsigned int cyl, unsigned int side,
		      struct fdemu_track_format *layout, unsigned int *first)
{
	const struct fdemu_pattern *pattern = survey->places[cyl][side].pattern;

	if (!pattern)
		return false;
	*first = 0;
	while (!pattern->size[*first])
		++*first;
	for (unsigned int i = 0; i < pattern->count; i++)
		if (pattern->size[*first + i] != pattern->sector_bytes)
			return false;

	*layout = (struct fdemu_track_format) {
		.rate_kbps = fdemu_recording_rate(survey->recording, pattern->encoding),
		.sector_bytes = pattern->sector_bytes,
		.sectors = pattern->count,
		.encoding = pattern->encoding,
	};
	return true;
}

/* Guess from the last cylinder how side 1 is numbered. */
static unsigned int numbering_of(const struct fdemu_survey *survey)
{
	const struct fdemu_format *format = &survey->format;
	const struct fdemu_place *back = &survey->places[format->cylinders - 1][1];
	struct fdemu_track_format layout;
	unsigned int first;

	if (!layout_of(survey, format->cylinders - 1, 1, &layout, &first) ||
	    first == format->first_sector)
		return FDEMU_NUMBERS_RESTART;
	return back->count && !back->track->sectors[0].id_side ? FDEMU_NUMBERS_KAYPRO :
								 FDEMU_NUMBERS_CONTINUE;
}

/* Take the data tracks from the last cylinder, and track0 from those at the start that differ. */
static bool draft_format(struct fdemu_survey *survey)
{
	struct fdemu_format *format = &survey->format;
	struct fdemu_track_format layout;
	unsigned int first;

	if (!format->cylinders ||
	    !layout_of(survey, format->cylinders - 1, 0, &format->data, &first))
		return false;
	format->first_sector = first;
	format->framing = survey->places[format->cylinders - 1][0].pattern->framing;
	format->interleave = 1;
	memset(format->track0, 0, sizeof(format->track0));
	format->track0_cylinders = 0;

	for (int i = 0; i < min(format->cylinders, FDEMU_MAX_BOOT_CYLINDERS) * format->sides; i++) {
		unsigned int cyl = i / format->sides, side = i % format->sides;

		if (!layout_of(survey, cyl, side, &layout, &first) ||
		    !memcmp(&layout, &format->data, sizeof(layout)))
			continue;
		format->track0[side] = layout;
		format->track0_cylinders = cyl + 1;
	}
	format->numbering = numbering_of(survey);
	return true;
}

static bool find_format(struct fdemu_survey *survey, bool any_numbers)
{
	const struct fdemu_format *format = &survey->format;
	struct fdemu_track_format layout;
	unsigned int first;

	if (!draft_format(survey))
		return false;
	for (unsigned int cyl = 0; cyl < format->cylinders; cyl++)
		for (unsigned int side = 0; side < format->sides; side++)
			if (!layout_of(survey, cyl, side, &layout, &first) ||
			    (!any_numbers && first != fdemu_format_first(format, cyl, side)) ||
			    memcmp(&layout, fdemu_format_track(format, cyl, side), sizeof(layout)))
				return false;
	return true;
}

bool fdemu_survey_raw_format(const struct fdemu_survey *survey, struct fdemu_format *format)
{
	bool by_cylinder = survey->format.sides == 1 ||
			   survey->format.side_order == FDEMU_SIDES_ALTERNATE;
	struct fdemu_survey part = *survey;
	struct fdemu_error ignored = {};

	while (!survey->regular &&
	       (!find_format(&part, true) || fdemu_format_check(&part.format, &ignored)))
		if (!by_cylinder || part.format.cylinders-- <= 1)
			return false;
	*format = part.format;
	fdemu_format_set_name(format);
	return true;
}

static int finish(struct fdemu_survey *survey, const struct fdemu_format_options *options,
		  struct fdemu_error *err)
{
	struct fdemu_format *format = &survey->format;

	if (fdemu_given(options, FDEMU_GIVEN_SIDE_ORDER))
		format->side_order = options->values.side_order;
	else if (!format->side_order)
		format->side_order = survey->disk->side_order;
	format->skip_tracks = fdemu_given(options, FDEMU_GIVEN_SKIP_TRACKS) ?
			      options->values.skip_tracks : survey->disk->skip_tracks;
	if (format->skip_tracks && format->skip_tracks >= survey->nominal * format->sides)
		return fdemu_fail(err, -EINVAL, "%s leaves none of its %u tracks",
				  FDEMU_SETTING("skip-tracks", "%u", format->skip_tracks),
				  survey->nominal * format->sides);

	/* In these orders the last cylinders lie in the middle of the block device. */
	if (format->side_order != FDEMU_SIDES_ALTERNATE && format->sides == 2)
		survey->nominal = format->cylinders;

	survey->regular = find_format(survey, false);
	if (survey->regular)
		fdemu_format_set_name(format);
	else
		fdemu_format_rename(format, survey->blank ? "blank" : FDEMU_FORMAT_CUSTOM);
	return 0;
}

int fdemu_survey_disk(const struct fdemu_disk *disk, const struct fdemu_format_options *options,
		      struct fdemu_survey **surveyp, struct fdemu_error *err)
{
	static const struct fdemu_format_options none;
	struct fdemu_survey *survey;
	int ret;

	if (!options)
		options = &none;
	ret = check_options(options, err);
	if (ret)
		return ret;
	survey = calloc(1, sizeof(*survey));
	if (!survey)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	survey->disk = disk;
	if (disk->exact && disk->rpm) {
		survey->recording = fdemu_recording_of(disk->rpm, disk->tracks[0].encoding,
						       disk->tracks[0].rate_kbps);
		survey->format.rpm = disk->rpm;
	}
	fdemu_find_places(survey, err);

	if (!has_sectors(disk))
		ret = survey_blank(survey, err);
	else if (disk->exact)
		survey_exact(survey);
	else if (fdemu_format_given(options))
		ret = survey_as_told(survey, options, err);
	else
		ret = survey_by_inference(survey, options, err);

	ret = ret ?: finish(survey, options, err);
	if (ret)
		free(survey);
	else
		*surveyp = survey;
	return ret;
}

void fdemu_survey_free(struct fdemu_survey *survey)
{
	free(survey);
}
