/* SPDX-License-Identifier: GPL-2.0 */
/* What the reader and the writer of ImageDisk files share. */
#ifndef LIBFDEMU_IMD_H
#define LIBFDEMU_IMD_H

#include "image/containers/container.h"
#include "base/fields.h"

#define IMD_END_OF_TEXT		0x1a

/* A track starts with these bytes. */
enum { IMD_MODE, IMD_CYL, IMD_HEAD, IMD_COUNT, IMD_SIZE, IMD_TRACK_BYTES };

/* The mode is the controller's rate, in this order: first for FM, then for MFM. */
enum { IMD_RATE_500, IMD_RATE_300, IMD_RATE_250, IMD_NR_RATES };

#define IMD_HEAD_SIDE		0x01
#define IMD_HEAD_HAS_SIDES	0x40
#define IMD_HEAD_HAS_CYLS	0x80

#define IMD_MAX_SIZE_CODE	6
#define IMD_HAS_SIZES		0xff

/* A sector's type is 0 for no data, or one more than a sum of these. */
#define IMD_FILLED		0x01
#define IMD_DELETED		0x02
#define IMD_ERROR		0x04
#define IMD_MAX_TYPE		8

/**
 * struct fdemu_imd_track - a track's record, as pointers into the file
 * @head: its first IMD_TRACK_BYTES
 * @numbers: R of each sector
 * @cyls: C of each, or NULL
 * @sides: H of each, or NULL
 * @sizes: the bytes of each, in 16 bits, or NULL
 * @sectors: each one's type, which its data follows; last, the record's end
 */
struct fdemu_imd_track {
	const uint8_t *head;
	const uint8_t *numbers;
	const uint8_t *cyls;
	const uint8_t *sides;
	const uint8_t *sizes;
	const uint8_t *sectors[FDEMU_MAX_TRACK_SECTORS + 1];
};

/* Start at the first track. */
int fdemu_imd_start(const struct fdemu_bytes *file, struct fdemu_cursor *cursor,
		    struct fdemu_error *err);

/* Returns 1 with the next track, or 0 if nothing but padding is left. */
int fdemu_imd_next(struct fdemu_cursor *cursor, struct fdemu_imd_track *record,
		   struct fdemu_error *err);

int fdemu_imd_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		    struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_IMD_H */
