/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's sectors, classified for the text map and the SVG map. */
#ifndef LIBFDEMU_PICTURE_H
#define LIBFDEMU_PICTURE_H

#include "surface.h"

/* A sound sector is shown by its encoding, and these follow on from enum fdemu_encoding. */
enum fdemu_look {
	FDEMU_LOOK_DELETED = FDEMU_NR_ENCODINGS,
	FDEMU_LOOK_DATA_CRC,
	FDEMU_LOOK_NO_DATA,
	FDEMU_LOOK_ID_CRC,
	FDEMU_LOOK_ABSENT,
	FDEMU_LOOK_FAULT,
	FDEMU_NR_LOOKS
};

/**
 * struct fdemu_style - how a look is drawn
 * @name: for the legend
 * @letters: in text: a sector's first column, and its others
 * @terminal: parameters of the escape sequence that colours those
 * @colour: in SVG
 * @first_colour: of a track's lowest-numbered sector, if it is sound
 */
struct fdemu_style {
	const char *name;
	const char *letters;
	const char *terminal;
	const char *colour;
	const char *first_colour;
};

extern const struct fdemu_style fdemu_styles[FDEMU_NR_LOOKS];

/**
 * struct fdemu_picture_track - a track, or with no sectors a blank one
 * @sectors: in rotational order
 * @nr_sectors: how many
 * @bytes: in a revolution
 * @encoding: enum fdemu_encoding
 * @lowest: the lowest sector number, whose place shows the skew
 */
struct fdemu_picture_track {
	const struct fdemu_sector_desc *sectors;
	unsigned int nr_sectors;
	unsigned int bytes;
	uint8_t encoding;
	uint8_t lowest;
};

/**
 * struct fdemu_picture - a medium, sorted for drawing
 * @tracks: by side and cylinder
 * @counts: the sectors that have each look
 * @summary: its size and speed, in words
 */
struct fdemu_picture {
	struct fdemu_picture_track tracks[2][FDEMU_MAX_CYLINDERS];
	unsigned int counts[FDEMU_NR_LOOKS];
	char summary[64];
};

void fdemu_picture_of(const struct fdemu_medium_desc *desc, struct fdemu_picture *picture);
unsigned int fdemu_look_of(const struct fdemu_picture_track *track,
			   const struct fdemu_sector_desc *sector);

#endif /* LIBFDEMU_PICTURE_H */
