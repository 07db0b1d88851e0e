/* SPDX-License-Identifier: GPL-2.0 */
/* What the containers that record sectors one by one have in common. */
#ifndef LIBFDEMU_RECORDS_H
#define LIBFDEMU_RECORDS_H

#include "base/fields.h"
#include "container.h"
#include "disk/formats/formats.h"
#include "disk/origin.h"

/**
 * struct fdemu_record - a sector as a file has it
 * @track: its place and encoding, and its rate if that is known
 * @sector: itself
 * @stored: how much of its data the file has; the rest is zeros
 * @origin: where
 */
struct fdemu_record {
	struct fdemu_disk_track track;
	struct fdemu_disk_sector sector;
	size_t stored;
	struct fdemu_origin origin;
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

#endif /* LIBFDEMU_RECORDS_H */
