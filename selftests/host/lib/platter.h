/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A disk on which a test lays out a file system byte by byte, from its
 * description and with none of libfdemu, and then reads it through the library.
 * There is one at a time.
 */
#ifndef SELFTESTS_PLATTER_H
#define SELFTESTS_PLATTER_H

#include <fdemu/files.h>

#include "sketch.h"

/**
 * struct platter - the shape of a disk
 * @cylinders: how many
 * @sides: 1 or 2
 * @track: the layout of its tracks
 * @short_track: the sectors of cylinder 0 side 0, if that is FM with fewer
 * @continues: side 1's numbers go on from side 0's
 * @short_sectors: that FM track has only the first 128 bytes of each sector
 */
struct platter {
	unsigned int cylinders;
	unsigned int sides;
	struct sketch_layout track;
	unsigned int short_track;
	bool continues;
	bool short_sectors;
};

/* Start a disk of zeros. */
void platter_new(struct platter shape);

/* Sector @n, counted along a track, then by side, then by cylinder. The rest follow it. */
uint8_t *platter_nth(unsigned int n);

/* Give the sector that holds @byte a CRC error, or a deleted data mark. */
void platter_spoil(const uint8_t *byte);
void platter_delete(const uint8_t *byte);

/* Bytes for a file, which differ with @seed and from each sector to the next. */
const uint8_t *platter_pattern(unsigned int seed);

void put_le16(uint8_t *to, unsigned int value);
void put_be(uint8_t *to, unsigned int bytes, unsigned int value);
/* Without the NUL. */
void put_text(uint8_t *to, const char *text);

/*
 * Open the disk as an ImageDisk file, or as a raw image of its first @bytes.
 * Returns the type, then for each file ", PATH BYTES" and whichever it has of a
 * date, attributes, addresses and a flaw in brackets. Or why there are no files.
 * If FDEMU_CORPUS names a folder, each ImageDisk file is left there for the fuzzers.
 */
const char *platter_list(const char *fstype);
const char *platter_list_raw(size_t bytes);

/* Of the disk last opened. */
const struct fdemu_about *platter_about(void);
const char *platter_warnings(void);
struct fdemu_files *platter_files(void);
bool platter_holds(const char *path, const void *data, size_t bytes);

/* Whether that disk, with the library's writes, has the sectors that are now laid out here. */
bool platter_matches(void);

/* A file as Unix text, or why it cannot be read. */
const char *platter_text(const char *path);

#define EXPECT_SAYS(text, part) do {					\
	const char *whole = (text) ?: "(nothing)";			\
	const char *found = strstr(whole, part);			\
	EXPECT_NE(NULL, found) TH_LOG("no '%s' in: %s", part, whole);	\
} while (0)

#endif /* SELFTESTS_PLATTER_H */
