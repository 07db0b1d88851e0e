/* SPDX-License-Identifier: GPL-2.0 */
/* What the containers that record sectors one by one have in common. */
#ifndef LIBFDEMU_RECORDS_H
#define LIBFDEMU_RECORDS_H

#include "base/fields.h"
#include "container.h"
#include "disk/blockmap/survey.h"
#include "disk/disk.h"

/**
 * struct fdemu_record - a sector as a file has it
 * @track: the track's place and encoding, and its rate if that is known
 * @sector: the sector, with its origin in the file
 * @stored: how much of its data the file has; the rest is zeros
 */
struct fdemu_record {
	struct fdemu_disk_track track;
	struct fdemu_disk_sector sector;
	size_t stored;
};

/*
 * A track has one encoding, so a place with both FM and MFM sectors gets two
 * tracks. The block map takes the fuller one, and the other stays in the file.
 */
int fdemu_add_record(struct fdemu_disk *disk, const struct fdemu_record *record,
		     struct fdemu_error *err);

/* Note that the file has a track at that place, even if no sector turns up on it. */
int fdemu_add_place(struct fdemu_disk *disk, const struct fdemu_disk_track *model,
		    struct fdemu_error *err);

/* Warn of places with two encodings. */
void fdemu_report_mixed(const struct fdemu_disk *disk, struct fdemu_error *err);

/* Give the tracks that have no rate the one for @rpm; or, if that is 0, the one they need. */
void fdemu_settle_rates(struct fdemu_disk *disk, unsigned int rpm);

/* Give the disk the text of a field as its comment, less the space around it. */
int fdemu_add_comment(struct fdemu_disk *disk, const uint8_t *text, size_t size,
		      struct fdemu_error *err);

/*
 * Give a record, whose ID and flags are set, the @stored bytes at @data_at. Less
 * than the ID promises is all that a controller got, so it reads with an error.
 */
void fdemu_set_stored(struct fdemu_record *record, const struct fdemu_bytes *file, size_t data_at,
		      size_t stored);

/* Whether all that is left of a file is a run of one byte, as transfer programs add. */
static inline bool fdemu_only_padding(const struct fdemu_cursor *cursor)
{
	const uint8_t *rest = cursor->data + cursor->at;

	return cursor->at == cursor->size || !memcmp(rest, rest + 1, cursor->size - cursor->at - 1);
}

/* Whether a track has the rate of an 8-inch or a high-density disk. */
static inline bool fdemu_track_is_high(const struct fdemu_disk_track *track)
{
	return track->rate_kbps >= fdemu_rate_kbps(track->encoding, FDEMU_HIGH_RPM);
}

#endif /* LIBFDEMU_RECORDS_H */
