/* SPDX-License-Identifier: GPL-2.0 */
/* Formats: the named ones, and those that users describe. */
#ifndef LIBFDEMU_FORMAT_H
#define LIBFDEMU_FORMAT_H

#include <fdemu/disk.h>

#pragma GCC visibility push(default)

/* The name of a format that is not in the table. */
#define FDEMU_FORMAT_CUSTOM	"custom"

/* How side 1's sectors are numbered. */
enum fdemu_numbering {
	FDEMU_NUMBERS_RESTART,
	FDEMU_NUMBERS_CONTINUE,	/* on from side 0's last */
	FDEMU_NUMBERS_KAYPRO,	/* the same, and their IDs say side 0 */
};

/**
 * struct fdemu_track_format - the sectors of one track
 * @rate_kbps: data rate: 250 for 8-inch FM
 * @sector_bytes: size of each
 * @sectors: how many
 * @encoding: enum fdemu_encoding
 */
struct fdemu_track_format {
	uint16_t rate_kbps;
	uint16_t sector_bytes;
	uint8_t sectors;
	uint8_t encoding;
};

/**
 * struct fdemu_format - how a disk is laid out
 * @name: such as "ibm-3740"
 * @data: every track but those that @track0 describes
 * @track0: the first cylinders, by side, where they differ; otherwise no sectors
 * @rpm: 300 or 360
 * @cylinders: how many
 * @sides: 1 or 2
 * @framing: enum fdemu_framing
 * @first_sector: the lowest sector number
 * @interleave: places from a sector to the next in number; 1 is in order
 * @skew: places by which each track is turned on from the one before
 * @side_order: enum fdemu_side_order
 * @skip_tracks: leading tracks that the block device leaves out
 * @fill: the byte in a new sector
 * @labelled: a new disk gets IBM's label track
 * @track0_cylinders: how many cylinders @track0 describes; 0 means 1
 * @numbering: enum fdemu_numbering
 * @nr_ordered: entries in @sector_order, or 0 if @interleave gives the order
 * @sector_order: a track's sector numbers as they pass the head
 */
struct fdemu_format {
	char name[FDEMU_NAME_LEN];
	struct fdemu_track_format data;
	struct fdemu_track_format track0[2];
	uint16_t rpm;
	uint8_t cylinders;
	uint8_t sides;
	uint8_t framing;
	uint8_t first_sector;
	uint8_t interleave;
	uint8_t skew;
	uint8_t side_order;
	uint8_t skip_tracks;
	uint8_t fill;
	bool labelled;
	uint8_t track0_cylinders;
	uint8_t numbering;
	uint8_t nr_ordered;
	uint8_t sector_order[FDEMU_MAX_TRACK_SECTORS];
};

/**
 * struct fdemu_format_options - what a user said about the format
 * @given: a bit for each option that was given; 0 if nothing was said
 * @values: the values of those options
 * @fstype: NULL, or the file system "TYPE[:LAYOUT]" that chooses a raw image's geometry
 * @for_files: the image is opened only for its files, so its block device does not matter
 *
 * Start from zeros, and set @given and @values through fdemu_format_option().
 */
struct fdemu_format_options {
	uint32_t given;
	struct fdemu_format values;
	const char *fstype;
	bool for_files;
};

/* The named formats in turn, then NULL. @about, unless NULL, gets a few words on it. */
const struct fdemu_format *fdemu_format_at(unsigned int index, const char **about);
const struct fdemu_format *fdemu_format_find(const char *name);

/*
 * Take one option, named as on fdemuctl's command line without the dashes:
 * "format", "interleave", ... Gives -ENOENT if there is no such option and
 * -EINVAL if the value does not suit it.
 */
int fdemu_format_option(struct fdemu_format_options *options, const char *name, const char *value,
			struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_FORMAT_H */
