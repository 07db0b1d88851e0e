/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An image records what a controller happened to find. A survey works out from
 * that what the disk was meant to be, so that every sector has an address:
 *
 *   places.c    which tracks are the disk's, and at what density
 *   patterns.c  which sectors each kind of track should have
 *   extent.c    how far the disk goes, and which pattern holds where
 *   medium.c    the medium that follows from it
 *   merge.c     the way back from a medium
 */
#ifndef LIBFDEMU_SURVEY_H
#define LIBFDEMU_SURVEY_H

#include "disk/formats/formats.h"

#define FDEMU_NR_IDS	256

/* A 48 tpi disk has 40 cylinders, and at most a few more. */
#define FDEMU_48TPI_LIMIT	44

/**
 * struct fdemu_pattern - the sectors that a kind of track should have
 * @size: by sector number; 0 where there is no such sector
 * @model: a track to take the rotational order from, or NULL
 * @count: how many sectors
 * @bytes: their total size
 * @members: how many tracks were found to be of this kind
 * @sector_bytes: the size of most of them
 * @encoding: enum fdemu_encoding
 * @framing: enum fdemu_framing
 */
struct fdemu_pattern {
	uint16_t size[FDEMU_NR_IDS];
	const struct fdemu_disk_track *model;
	unsigned int count;
	unsigned int bytes;
	unsigned int members;
	uint16_t sector_bytes;
	uint8_t encoding;
	uint8_t framing;
};

/**
 * struct fdemu_place - one side of one cylinder
 * @track: what the image has there, or NULL
 * @own: the kind of track that is, or NULL if it has no IDs
 * @pattern: what the block device has there, or NULL for nothing
 * @ids: the numbers of its sectors of @sector_bytes, as bits
 * @count: how many bits that is
 * @readable: how many of those sectors read without an error
 * @sector_bytes: the size of most of its sectors
 * @id_cyl: C of most of their IDs
 * @encoding: that of @track, unless that is impossible
 */
struct fdemu_place {
	struct fdemu_disk_track *track;
	struct fdemu_pattern *own;
	const struct fdemu_pattern *pattern;
	uint64_t ids[FDEMU_NR_IDS / 64];
	uint16_t count;
	uint16_t readable;
	uint16_t sector_bytes;
	uint8_t id_cyl;
	uint8_t encoding;
};

/**
 * struct fdemu_survey - what a disk was meant to be
 * @disk: as recorded
 * @places: by cylinder and side
 * @main: by side, the commonest pattern, or NULL
 * @format: the disk's name, speed, extent and order; the rest only if @regular
 * @recording: its density
 * @regular: @format describes every track
 * @blank: the disk has no sectors
 * @step: positions of the capturing drive to a cylinder
 * @phase: the position of cylinder 0
 * @nominal: the cylinders that a drive must reach
 * @nr_patterns: entries of @patterns in use
 * @patterns: at worst two for each place, and a few for cylinder 0
 */
struct fdemu_survey {
	const struct fdemu_disk *disk;
	struct fdemu_place places[FDEMU_MAX_CYLINDERS][2];
	struct fdemu_pattern *main[2];
	struct fdemu_format format;
	struct fdemu_recording recording;
	bool regular;
	bool blank;
	unsigned int step;
	unsigned int phase;
	unsigned int nominal;
	unsigned int nr_patterns;
	struct fdemu_pattern patterns[4 * FDEMU_MAX_CYLINDERS + 4];
};

/* @options may be NULL. The survey points into @disk. */
int fdemu_survey_disk(const struct fdemu_disk *disk, const struct fdemu_format_options *options,
		      struct fdemu_survey **survey, struct fdemu_error *err);
void fdemu_survey_free(struct fdemu_survey *survey);

/* As fdemu_image_raw_layout(). */
bool fdemu_survey_raw_format(const struct fdemu_survey *survey, struct fdemu_format *format);

/* As fdemu_image_map(), without its reports. */
int fdemu_survey_map(const struct fdemu_survey *survey, unsigned int reach,
		     struct fdemu_medium_desc *desc, struct fdemu_error *err);

/* As fdemu_survey_map(), for every cylinder and with no track skipped. */
int fdemu_survey_map_whole(const struct fdemu_survey *survey, struct fdemu_medium_desc *desc,
			   struct fdemu_error *err);

/* As fdemu_image_merge(). @disk is the survey's own. */
int fdemu_survey_merge(struct fdemu_survey *survey, struct fdemu_disk *disk,
		       const struct fdemu_medium_desc *desc, unsigned int flags,
		       struct fdemu_error *err);

/* Whether the two sectors have the same ID and the same size. */
bool fdemu_sector_is(const struct fdemu_disk_sector *a, const struct fdemu_sector_desc *b);

/* The steps of a survey, in order. */
void fdemu_find_places(struct fdemu_survey *survey, struct fdemu_error *err);
void fdemu_find_density(struct fdemu_survey *survey, struct fdemu_error *err);
void fdemu_find_patterns(struct fdemu_survey *survey);
void fdemu_find_extent(struct fdemu_survey *survey, const struct fdemu_format_options *options,
		       struct fdemu_error *err);
void fdemu_assign_patterns(struct fdemu_survey *survey, struct fdemu_error *err);

/* A pattern of sectors numbered from @first; one of just the sectors at a place. */
struct fdemu_pattern *fdemu_regular_pattern(struct fdemu_survey *survey,
					    const struct fdemu_track_format *layout,
					    unsigned int framing, unsigned int first);
struct fdemu_pattern *fdemu_literal_pattern(struct fdemu_survey *survey,
					    const struct fdemu_place *place);

/* Where the capturing drive's head was for a cylinder. */
static inline unsigned int fdemu_position_of(const struct fdemu_survey *survey, unsigned int cyl)
{
	return cyl * survey->step + survey->phase;
}

static inline unsigned int fdemu_revolution_bytes(unsigned int encoding,
						  struct fdemu_recording recording)
{
	const struct fdemu_track_desc track = {
		.rate_kbps = fdemu_recording_rate(recording, encoding),
	};

	return fdemu_track_bytes(&track, recording.rpm);
}

/* Whether @count sectors, with @bytes of data in all, can share a track. */
static inline bool fdemu_sectors_fit(unsigned int count, unsigned int bytes, unsigned int encoding,
				     unsigned int framing, struct fdemu_recording recording)
{
	const struct fdemu_track_desc track = { .encoding = encoding, .framing = framing };

	return bytes + count * fdemu_frame_of(&track)->min_overhead <=
	       fdemu_revolution_bytes(encoding, recording);
}

static inline bool fdemu_pattern_fits(const struct fdemu_pattern *pattern,
				      struct fdemu_recording recording)
{
	return fdemu_sectors_fit(pattern->count, pattern->bytes, pattern->encoding,
				 pattern->framing, recording);
}

/* Whether a sector's ID can be believed, and a drive could hold its data. */
static inline bool fdemu_sector_trusted(const struct fdemu_disk_sector *sector)
{
	return !(sector->flags & (FDEMU_SECTOR_NO_ID | FDEMU_SECTOR_ID_CRC)) && !sector->extra &&
	       sector->size && sector->size <= FDEMU_MAX_SECTOR_SIZE;
}

#endif /* LIBFDEMU_SURVEY_H */
