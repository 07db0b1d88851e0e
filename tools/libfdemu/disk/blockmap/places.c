// SPDX-License-Identifier: GPL-2.0
/* See through the drive that made the capture: its stepping, and the rate it wrote down. */
#include "survey.h"

/* Enough empty odd positions to mean double stepping when the IDs do not say. */
#define MIN_ALTERNATING	8

#define MIN_48TPI_CYLINDERS	35

/* Finds the value that has a majority, if one has, in a single pass. */
struct vote {
	unsigned int value;
	unsigned int lead;
};

static void cast(struct vote *vote, unsigned int value)
{
	if (!vote->lead)
		vote->value = value;
	vote->lead += vote->value == value ? 1 : -1;
}

static void take_track(struct fdemu_place *place, struct fdemu_disk_track *track)
{
	struct vote size = {}, cyl = {};

	*place = (struct fdemu_place) { .track = track };
	if (!track)
		return;
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		if (fdemu_sector_trusted(&track->sectors[i])) {
			cast(&size, track->sectors[i].size);
			cast(&cyl, track->sectors[i].id_cyl);
		}
	}
	place->sector_bytes = size.value;
	place->id_cyl = cyl.value;
	place->encoding = track->encoding;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];
		uint64_t *word = &place->ids[sector->id_number / 64];
		uint64_t bit = BIT_ULL(sector->id_number % 64);

		if (!fdemu_sector_trusted(sector) || sector->size != size.value || (*word & bit))
			continue;
		*word |= bit;
		place->count++;
		place->readable += fdemu_flags_readable(sector->flags);
	}
}

static void take_tracks(struct fdemu_survey *survey)
{
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++)
		for (unsigned int side = 0; side < 2; side++)
			take_track(&survey->places[cyl][side],
				   fdemu_disk_find_track(survey->disk, cyl * survey->step, side));
}

/*
 * Only the even positions are asked: between the tracks of a 48 tpi disk a
 * narrow head finds parts of both neighbours, or an older 96 tpi format.
 */
static bool double_stepped(const struct fdemu_survey *survey)
{
	unsigned int halved = 0, even = 0, odd = 0;

	for (unsigned int cyl = 1; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		for (unsigned int side = 0; side < 2; side++) {
			const struct fdemu_place *place = &survey->places[cyl][side];

			if (place->count && cyl % 2) {
				odd++;
			} else if (place->count) {
				even++;
				halved += place->id_cyl == cyl / 2;
			}
		}
	}
	return (2 * halved > even && (halved > 2 || !odd)) || (!odd && even >= MIN_ALTERNATING);
}

void fdemu_find_places(struct fdemu_survey *survey)
{
	survey->step = 1;
	take_tracks(survey);
	if (!survey->disk->exact && double_stepped(survey)) {
		survey->step = 2;
		take_tracks(survey);
	}
}

static bool place_fits(const struct fdemu_place *place, unsigned int encoding, unsigned int rpm)
{
	return fdemu_sectors_fit(place->count, place->count * place->sector_bytes, encoding,
				 place->track->framing, rpm);
}

/* 300 kbit/s, and 150 in FM, is a disk of normal density in a fast drive. */
static bool says_high(const struct fdemu_disk_track *track)
{
	return 4U * track->rate_kbps > 3 * fdemu_rate_kbps(track->encoding, FDEMU_HIGH_RPM);
}

/* With nothing to measure, the size of a blank disk says more than its rate. */
static unsigned int blank_rpm(const struct fdemu_survey *survey)
{
	const struct fdemu_disk *disk = survey->disk;

	if (disk->rpm)
		return disk->rpm;
	return survey->format.cylinders > FDEMU_48TPI_LIMIT && says_high(&disk->tracks[0]) ?
	       FDEMU_HIGH_RPM : FDEMU_NORMAL_RPM;
}

static unsigned int find_rpm(const struct fdemu_survey *survey, struct fdemu_error *err)
{
	unsigned int tracks = 0, high = 0, crowded = 0, overfull = 0, cylinders = 0;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		for (unsigned int side = 0; side < 2; side++) {
			const struct fdemu_place *place = &survey->places[cyl][side];

			if (!place->count)
				continue;
			tracks++;
			high += says_high(place->track);
			crowded += !place_fits(place, place->encoding, FDEMU_NORMAL_RPM);
			overfull += !place_fits(place, FDEMU_ENCODING_MFM, FDEMU_NORMAL_RPM);
			cylinders = cyl + 1;
		}
	}
	if (!tracks)
		return blank_rpm(survey);

	if (2 * high <= tracks) {
		/* On a 48 tpi disk it is rather the encoding that is recorded wrongly. */
		if (2 * (cylinders <= FDEMU_48TPI_LIMIT ? overfull : crowded) <= tracks)
			return FDEMU_NORMAL_RPM;
		fdemu_warn(err, "the tracks hold more than the recorded data rate allows; taking the disk as 8-inch or high density");
		return FDEMU_HIGH_RPM;
	}

	/* Half-empty tracks are believed if they were measured, or could be an 8-inch disk's. */
	if (survey->disk->rpm || 16 * crowded > tracks || cylinders < MIN_48TPI_CYLINDERS ||
	    (cylinders > FDEMU_48TPI_LIMIT && cylinders < 80))
		return FDEMU_HIGH_RPM;
	fdemu_warn(err, "the recorded data rate would leave every track half empty; taking the disk as 5.25-inch normal density");
	return FDEMU_NORMAL_RPM;
}

void fdemu_find_density(struct fdemu_survey *survey, struct fdemu_error *err)
{
	unsigned int rpm = survey->format.rpm ?: find_rpm(survey, err);

	survey->format.rpm = rpm;

	/* DEC's RX02 has FM IDs before double-density data, and is often recorded as FM. */
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		for (unsigned int side = 0; side < 2; side++) {
			struct fdemu_place *place = &survey->places[cyl][side];

			if (place->count && place->encoding == FDEMU_ENCODING_FM &&
			    !place_fits(place, FDEMU_ENCODING_FM, rpm) &&
			    place_fits(place, FDEMU_ENCODING_MFM, rpm) &&
			    2 * place->readable > place->count)
				place->encoding = FDEMU_ENCODING_MFM;
		}
	}
}
