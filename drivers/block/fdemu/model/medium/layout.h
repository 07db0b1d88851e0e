/* SPDX-License-Identifier: GPL-2.0 */
/* Where the bytes of a track lie. */
#ifndef FDEMU_MODEL_LAYOUT_H
#define FDEMU_MODEL_LAYOUT_H

#include "model/port.h"

#define FDEMU_SECTOR_HOLES	32	/* of an 8-inch disk */

/**
 * struct fdemu_frame - the bytes around a sector's data
 * @lead: from the index to the first sector
 * @id_end: from a sector's start to the end of its ID
 * @overhead: all but the data, up to the end of the last CRC
 * @min_overhead: the same with the sync fields cut short
 * @max_gap: the widest gap 3, for data of 128, 256, 512, 1024 and more bytes
 */
struct fdemu_frame {
	u8 lead;
	u8 id_end;
	u8 overhead;
	u8 min_overhead;
	u8 max_gap[5];
};

const struct fdemu_frame *fdemu_frame_of(const struct fdemu_track_desc *track);

/* Whole bytes in one revolution. */
static inline u32 fdemu_track_bytes(const struct fdemu_track_desc *track, u32 rpm)
{
	return track->rate_kbps * (60 * 1000 / 8) / rpm;
}

static inline bool fdemu_hard_sectored(const struct fdemu_track_desc *track)
{
	return track->framing == FDEMU_FRAMING_HARD || track->framing == FDEMU_FRAMING_BARE;
}

/* The sector holes that the track's records need: 10 or 16 at 300 rpm, or else 32; 0 if soft. */
u32 fdemu_track_holes(const struct fdemu_track_desc *track, u32 rpm);

/* The first whole byte after the sector hole at which record @slot starts. */
u32 fdemu_hole_position(const struct fdemu_track_desc *track, u32 rpm, u32 slot);

/*
 * Set the position and length of each of the track's sectors, which are in
 * rotational order, from their sizes. Returns -ENOSPC with a reason if they do
 * not fit in a revolution.
 */
int fdemu_lay_out(const struct fdemu_track_desc *track, struct fdemu_sector_desc *sectors,
		  u32 rpm, char *reason);

#endif /* FDEMU_MODEL_LAYOUT_H */
