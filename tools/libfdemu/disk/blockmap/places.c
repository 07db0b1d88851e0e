// SPDX-License-Identifier: GPL-2.0
/* Correct for the drive that made the capture: its double stepping, and the rate it recorded. */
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
				   fdemu_disk_find_track(survey->disk,
							 fdemu_position_of(survey, cyl), side));
}

/**
 * struct stepping - how a capture's tracks fall on its positions, each by parity
 * @tracks: that have sectors
 * @halved: whose IDs give half the position
 * @direct: whose IDs give the position itself
 */
struct stepping {
	unsigned int tracks[2];
	unsigned int halved[2];
	unsigned int direct[2];
};

/* Position 0 would count both ways. */
static void count_stepping(const struct fdemu_survey *survey, unsigned int side,
			   struct stepping *seen)
{
	for (unsigned int at = 1; at < FDEMU_MAX_CYLINDERS; at++) {
		const struct fdemu_place *place = &survey->places[at][side];

		seen->tracks[at % 2] += !!place->count;
		seen->halved[at % 2] += place->count && place->id_cyl == at / 2;
		seen->direct[at % 2] += place->count && place->id_cyl == at;
	}
}

/*
 * Only the positions of one @parity are asked: between the tracks of a 48 tpi disk
 * a narrow head finds parts of both neighbours, or an older 96 tpi format.
 */
static bool double_stepped(const struct stepping *seen, unsigned int parity)
{
	unsigned int own = seen->tracks[parity], halved = seen->halved[parity];
	unsigned int between = seen->tracks[!parity];

	return (2 * halved > own && (halved > 2 || !between)) ||
	       (!between && own >= MIN_ALTERNATING);
}

static bool single_stepped(const struct stepping *seen)
{
	return seen->direct[1] >= MIN_ALTERNATING && 2 * seen->direct[0] > seen->tracks[0];
}

static void report_other_pitch(const struct fdemu_survey *survey, const struct stepping *sides,
			       struct fdemu_error *err)
{
	unsigned int between = sides[0].direct[!survey->phase] + sides[1].direct[!survey->phase];

	for (unsigned int side = 0; side < 2; side++) {
		if (sides[side].halved[0] >= MIN_ALTERNATING && double_stepped(&sides[side], 0) &&
		    single_stepped(&sides[!side])) {
			fdemu_warn(err, "the sides differ in pitch, so one is left from another format: side %u is 48 tpi and side %u is 96 tpi. Taking the disk as %u tpi",
				   side, !side, 96 / survey->step);
			return;
		}
	}
	if (survey->step == 2 && between >= MIN_ALTERNATING)
		fdemu_warn(err, "between its 48 tpi tracks lie %u of an older 96 tpi format, which may still hold data; only this file has them",
			   between);
}

void fdemu_find_places(struct fdemu_survey *survey, struct fdemu_error *err)
{
	struct stepping both = {}, sides[2] = {};

	survey->step = 1;
	take_tracks(survey);
	if (survey->disk->exact)
		return;
	for (unsigned int side = 0; side < 2; side++) {
		count_stepping(survey, side, &both);
		count_stepping(survey, side, &sides[side]);
	}

	/* A misaligned drive finds the tracks one position further in. */
	survey->phase = 2 * both.tracks[0] < both.tracks[1] && !survey->places[0][0].count &&
			both.tracks[1] >= MIN_ALTERNATING && double_stepped(&both, 1);
	if (survey->phase || double_stepped(&both, 0)) {
		survey->step = 2;
		take_tracks(survey);
	}
	report_other_pitch(survey, sides, err);
}

static bool place_fits(const struct fdemu_place *place, unsigned int encoding,
		       struct fdemu_recording recording)
{
	return fdemu_sectors_fit(place->count, place->count * place->sector_bytes, encoding,
				 place->track->framing, recording);
}

/* 300 kbit/s, and 150 in FM, is a disk of normal density in a fast drive. */
static bool says_high(const struct fdemu_disk_track *track)
{
	return !fdemu_is_normal(fdemu_recording_of(FDEMU_NORMAL_RPM, track->encoding,
						   track->rate_kbps));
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
			crowded += !place_fits(place, place->encoding, FDEMU_RECORDING_NORMAL);
			overfull += !place_fits(place, FDEMU_ENCODING_MFM, FDEMU_RECORDING_NORMAL);
			cylinders = cyl + 1;
		}
	}
	if (!tracks)
		return blank_rpm(survey);

	if (2 * high <= tracks) {
		/* On a 48 tpi disk, the encoding is likelier to be wrong than the rate. */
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

/* Disks of normal density were really squeezed; a high-density one so full turned at 300 rpm. */
static struct fdemu_recording find_recording(const struct fdemu_survey *survey,
					     struct fdemu_error *err)
{
	unsigned int room = fdemu_revolution_bytes(FDEMU_ENCODING_MFM, FDEMU_RECORDING_HIGH);
	unsigned int tracks = 0, full = 0;

	if (find_rpm(survey, err) != FDEMU_HIGH_RPM)
		return FDEMU_RECORDING_NORMAL;
	for (unsigned int i = 0; i < 2 * FDEMU_MAX_CYLINDERS; i++) {
		const struct fdemu_place *place = &survey->places[i / 2][i % 2];

		tracks += !!place->count;
		full += place->count && place->encoding == FDEMU_ENCODING_MFM &&
			fdemu_full_length(place->count, place->count * place->sector_bytes,
					  place->encoding) > room;
	}
	return 8 * full > tracks ? FDEMU_RECORDING_MICRO : FDEMU_RECORDING_HIGH;
}

void fdemu_find_density(struct fdemu_survey *survey, struct fdemu_error *err)
{
	if (!survey->recording.rpm)
		survey->recording = find_recording(survey, err);
	survey->format.rpm = survey->recording.rpm;

	/* DEC's RX02 has FM IDs before double-density data, and is often recorded as FM. */
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		for (unsigned int side = 0; side < 2; side++) {
			struct fdemu_place *place = &survey->places[cyl][side];

			if (place->count && place->encoding == FDEMU_ENCODING_FM &&
			    !place_fits(place, FDEMU_ENCODING_FM, survey->recording) &&
			    place_fits(place, FDEMU_ENCODING_MFM, survey->recording) &&
			    2 * place->readable > place->count)
				place->encoding = FDEMU_ENCODING_MFM;
		}
	}
}
