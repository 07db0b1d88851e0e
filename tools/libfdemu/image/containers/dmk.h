/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A DMK file has tracks of one length, each a table of pointers to its IDs and
 * then its bytes as a controller would read them: gaps, marks and CRCs too.
 */
#ifndef LIBFDEMU_DMK_H
#define LIBFDEMU_DMK_H

#include "image/encodings/codec.h"
#include "records.h"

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

#endif /* LIBFDEMU_DMK_H */
