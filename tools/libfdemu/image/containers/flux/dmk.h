/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A DMK file has tracks of one length, each a table of pointers to its IDs and
 * then its bytes as a controller would read them: gaps, marks and CRCs too.
 */
#ifndef LIBFDEMU_DMK_H
#define LIBFDEMU_DMK_H

#include "image/encodings/codec.h"
#include "image/containers/rewrite.h"

enum {
	DMK_PROTECTED, DMK_CYLINDERS, DMK_TRACK_BYTES, DMK_OPTIONS = 4, DMK_REAL_DRIVE = 12,
	DMK_HEADER_BYTES = 16,
};

#define DMK_ONE_SIDE		0x10
#define DMK_RX02		0x20
#define DMK_FM_ONCE		0xc0	/* without either bit, each FM byte is stored twice */

#define DMK_MAX_IDS		64
#define DMK_TABLE_BYTES		(2 * DMK_MAX_IDS)
#define DMK_POINTER_MFM		0x8000
#define DMK_POINTER_OFFSET	0x3fff

static inline unsigned int dmk_sides(const struct fdemu_bytes *file)
{
	return file->data[DMK_OPTIONS] & DMK_ONE_SIDE ? 1 : 2;
}

/* As the header states. */
static inline unsigned int dmk_tracks(const struct fdemu_bytes *file)
{
	return file->data[DMK_CYLINDERS] * dmk_sides(file);
}

static inline size_t dmk_track_start(const struct fdemu_bytes *file, unsigned int index)
{
	return DMK_HEADER_BYTES + (size_t)index * fdemu_le16(file->data + DMK_TRACK_BYTES);
}

/* How many times each byte is stored. */
static inline unsigned int dmk_step(const struct fdemu_bytes *file, unsigned int encoding)
{
	return encoding == FDEMU_ENCODING_FM && !(file->data[DMK_OPTIONS] & DMK_FM_ONCE) ? 2 : 1;
}

fdemu_patch_fn fdemu_dmk_patch;

int fdemu_dmk_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		    struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_DMK_H */
