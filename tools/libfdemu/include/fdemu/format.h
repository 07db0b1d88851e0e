/* SPDX-License-Identifier: GPL-2.0 */
/* Formats: the named ones, and those that users describe. */
#ifndef LIBFDEMU_FORMAT_H
#define LIBFDEMU_FORMAT_H

#include <fdemu/disk.h>

#pragma GCC visibility push(default)

/* The name of a format that is not in the table. */
#define FDEMU_FORMAT_CUSTOM	"custom"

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
 * @name: such as "ibm-3740". The bytes after its NUL are private: copy them with the
 *	rest, and leave them zero in a format that you fill in yourself.
 * @data: every track but those that @track0 describes
 * @track0: cylinder 0, by side, where it differs; otherwise no sectors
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
};

/**
 * struct fdemu_format_options - what a user said about the format
 * @given: private; 0 if nothing was said
 * @values: private
 *
 * Start from zeros. It holds no pointers, so it can be copied and stored. Only
 * "sector-order", which changes no address, is forgotten by another process.
 */
struct fdemu_format_options {
	uint32_t given;
	struct fdemu_format values;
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
