// SPDX-License-Identifier: GPL-2.0
#include "layout.h"

/* IBM's tracks are in Remex figure 1-4; M2FM follows the Intel SBC 202. */
static const struct fdemu_frame soft_frames[FDEMU_NR_ENCODINGS] = {
	[FDEMU_ENCODING_FM]	= { 73, 13, 33, 27, { 27, 42, 58, 138, 255 } },
	[FDEMU_ENCODING_MFM]	= { 146, 22, 62, 50, { 32, 54, 84, 116, 255 } },
	[FDEMU_ENCODING_M2FM]	= { 46, 35, 66, 66, { 0 } },
};

static const struct fdemu_frame other_frames[FDEMU_NR_FRAMINGS] = {
	/* Remex figure 1-7: preamble 22, sync 1, address 2, CRC 2, guard 1. */
	[FDEMU_FRAMING_HARD]	= { 0, 23, 28, 28, { 0 } },
	/* The preamble is assumed: 137 bytes leave 25 of a hole's 162. */
	[FDEMU_FRAMING_BARE]	= { 0, 10, 10, 10, { 0 } },
	/* Remex figure 1-5: preamble 175 bits, mark 8, postamble 331. */
	[FDEMU_FRAMING_INDEX]	= { 0, 23, 64, 64, { 0 } },
};

/* Hard sectors on 5.25-inch disks, with the fewest zeros that each machine writes. */
static const struct fdemu_frame heath_frame = { 0, 15, 28, 28, { 0 } };
static const struct fdemu_frame micropolis_frame = { 0, 43, 59, 59, { 0 } };
static const struct fdemu_frame north_star_fm_frame = { 0, 17, 18, 18, { 0 } };
static const struct fdemu_frame north_star_mfm_frame = { 0, 34, 35, 35, { 0 } };

const struct fdemu_frame *fdemu_frame_of(const struct fdemu_track_desc *track)
{
	bool fm = track->encoding == FDEMU_ENCODING_FM;

	if (track->framing == FDEMU_FRAMING_SOFT)
		return &soft_frames[track->encoding];
	if (!fdemu_hard_sectored(track) || track->rate_kbps != (fm ? 125 : 250))
		return &other_frames[track->framing];
	if (track->framing == FDEMU_FRAMING_HARD)
		return fm ? &heath_frame : &micropolis_frame;
	return fm ? &north_star_fm_frame : &north_star_mfm_frame;
}

u32 fdemu_track_holes(const struct fdemu_track_desc *track, u32 rpm)
{
	if (!fdemu_hard_sectored(track))
		return 0;
	if (rpm != 300 || track->nr_sectors > 16)
		return FDEMU_SECTOR_HOLES;
	return track->nr_sectors % 5 ? 16 : 10;
}

/* The index hole lies midway between the last sector hole and the first. */
u32 fdemu_hole_position(const struct fdemu_track_desc *track, u32 rpm, u32 slot)
{
	u32 holes = fdemu_track_holes(track, rpm);
	u32 half_holes = 2 * slot * (holes / track->nr_sectors) + 1;

	return half_holes * fdemu_track_bytes(track, rpm) / (2 * holes) + 1;
}

static int lay_out_hard(const struct fdemu_track_desc *track, struct fdemu_sector_desc *sectors,
			u32 rpm, char *reason)
{
	u32 room = fdemu_track_bytes(track, rpm) / track->nr_sectors;
	u32 overhead = fdemu_frame_of(track)->overhead;
	u32 holes = fdemu_track_holes(track, rpm);
	u32 i;

	if (holes % track->nr_sectors)
		return fdemu_refuse(reason, -ENOSPC, "%u sectors cannot share %u holes evenly",
				    track->nr_sectors, holes);

	for (i = 0; i < track->nr_sectors; i++) {
		if (sectors[i].size + overhead > room)
			return fdemu_refuse(reason, -ENOSPC,
					    "a sector of %u bytes needs %u on the track, and the holes are %u apart",
					    sectors[i].size, sectors[i].size + overhead, room);
		sectors[i].position = fdemu_hole_position(track, rpm, i);
		sectors[i].length = sectors[i].size + overhead;
	}
	return 0;
}

static u32 max_gap(const struct fdemu_frame *frame, u32 size)
{
	u32 code = 0;

	while (code < ARRAY_SIZE(frame->max_gap) - 1 && (128U << code) < size)
		code++;
	return frame->max_gap[code];
}

int fdemu_lay_out(const struct fdemu_track_desc *track, struct fdemu_sector_desc *sectors,
		  u32 rpm, char *reason)
{
	const struct fdemu_frame *frame = fdemu_frame_of(track);
	u32 room = fdemu_track_bytes(track, rpm);
	u32 count = track->nr_sectors;
	u32 overhead = frame->overhead, position = frame->lead;
	u32 data = 0, spare, gap, i;

	if (!count)
		return 0;
	if (fdemu_hard_sectored(track))
		return lay_out_hard(track, sectors, rpm, reason);

	for (i = 0; i < count; i++)
		data += sectors[i].size;
	if (data + count * frame->min_overhead > room)
		return fdemu_refuse(reason, -ENOSPC,
				    "%u sectors with %u bytes of data need %u on the track, and a revolution has %u",
				    count, data, data + count * frame->min_overhead, room);

	/* A crowded track gives up gap 3, then the index field, then sync bytes. */
	overhead = min(overhead, (room - data) / count);
	spare = room - data - count * overhead;
	position = min(position, spare);
	gap = (spare - position) / count;

	for (i = 0; i < count; i++) {
		sectors[i].position = position;
		sectors[i].length = sectors[i].size + overhead;
		position += sectors[i].length + min(gap, max_gap(frame, sectors[i].size));
	}
	return 0;
}
