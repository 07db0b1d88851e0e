/* SPDX-License-Identifier: GPL-2.0 */
/* What the containers of flux and bit cells have in common. */
#ifndef LIBFDEMU_CAPTURE_H
#define LIBFDEMU_CAPTURE_H

#include "image/encodings/recover.h"

/* A kind of oddity: how many tracks have it, and the first. */
struct fdemu_oddity {
	unsigned int tracks;
	unsigned int cyl;
	unsigned int side;
};

enum fdemu_sectorless {
	FDEMU_SECTORLESS_BLANK,
	FDEMU_SECTORLESS_NOISE,		/* as a drive gives for a track that was never formatted */
	FDEMU_SECTORLESS_RECORDED,	/* it has sync, so is in some other encoding */
};

/**
 * struct fdemu_capture - a disk that is being read from flux, track by track
 * @disk: where the tracks go
 * @recovery: private, like the rest
 * @rpm_of: the speed at which each track's rate holds
 * @sectorless: what each track has instead of sectors; enum fdemu_sectorless
 * @mixed: tracks in two encodings
 * @other_marks: tracks with data marks that IBM did not use
 * @no_data: tracks on which no ID has a data field
 */
struct fdemu_capture {
	struct fdemu_disk *disk;
	struct fdemu_recovery *recovery;
	uint16_t rpm_of[FDEMU_DISK_MAX_TRACKS];
	uint8_t sectorless[FDEMU_DISK_MAX_TRACKS];
	struct fdemu_oddity mixed;
	struct fdemu_oddity other_marks;
	struct fdemu_oddity no_data;
};

/* @cell_ticks lists the cell lengths to try, and ends with 0. */
int fdemu_capture_begin(struct fdemu_capture *cap, struct fdemu_disk *disk,
			const double *cell_ticks, struct fdemu_error *err);
int fdemu_capture_add(struct fdemu_capture *cap, unsigned int cyl, unsigned int side,
		      const struct fdemu_flux *flux, struct fdemu_error *err);

/* A faster fdemu_capture_add() for a track like the previous track; otherwise -EAGAIN. */
int fdemu_capture_add_cells(struct fdemu_capture *cap, unsigned int cyl, unsigned int side,
			    const struct fdemu_cells *cells, struct fdemu_error *err);

/*
 * Release @cap, and pass on @ret if it is an error. Otherwise settle the disk's
 * speed and report what could not be decoded, which is an error if that is all.
 */
int fdemu_capture_end(struct fdemu_capture *cap, int ret, struct fdemu_error *err);

#endif /* LIBFDEMU_CAPTURE_H */
