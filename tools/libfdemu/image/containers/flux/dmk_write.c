// SPDX-License-Identifier: GPL-2.0
/* Writing DMK files. A track is made anew only if its changes have no room in the old one. */
#include <stdlib.h>

#include "dmk.h"
#include "image/encodings/encode.h"

/* Emulators leave a little more than a revolution: 6400 bytes, or 10,560. */
#define LENGTH_UNIT	64

static int no_room(const struct fdemu_disk_track *track, struct fdemu_error *err)
{
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "DMK has no room for the sectors of cylinder %u side %u; use ImageDisk",
			  track->cyl, track->side);
}

static unsigned int revolution_bytes(const struct fdemu_disk_track *track, unsigned int rpm)
{
	const struct fdemu_track_desc desc = { .rate_kbps = track->rate_kbps };

	return fdemu_track_bytes(&desc, rpm);
}

/* Where the last sector ends, which may be past the index. */
static unsigned int sectors_end(const struct fdemu_disk_track *track)
{
	unsigned int end = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		end = max(end, track->sectors[i].position + 0U + track->sectors[i].length);
	return end;
}

/* The file does not record the speed, but only 3.5-inch disks have the high rate at 300 rpm. */
static unsigned int rpm_of(const struct fdemu_disk *disk, const struct fdemu_disk_track *track)
{
	if (disk->rpm)
		return disk->rpm;
	return fdemu_track_is_high(track) &&
	       sectors_end(track) <= revolution_bytes(track, FDEMU_HIGH_RPM) ? FDEMU_HIGH_RPM :
									       FDEMU_NORMAL_RPM;
}

/* Whether the cells of an ID mark end with byte @at. */
static bool ends_id_mark(const struct fdemu_cells *cells, const struct fdemu_codec *codec,
			 unsigned int at)
{
	uint16_t words[FDEMU_MAX_MARK_BYTES];

	if (fdemu_data_of(fdemu_cells_get(cells, at * FDEMU_CELLS_PER_BYTE)) !=
	    codec->marks[FDEMU_MARK_ID] || at + 1 < codec->mark_bytes)
		return false;
	codec->mark_cells(FDEMU_MARK_ID, words);
	for (unsigned int i = codec->mark_bytes; i--; at--)
		if (fdemu_cells_get(cells, at * FDEMU_CELLS_PER_BYTE) != words[i])
			return false;
	return true;
}

/* A track does not wrap round in the file, so it starts after a sector that straddles the index. */
static int put_cells(uint8_t *table, size_t room, unsigned int step,
		     const struct fdemu_disk_track *track, const struct fdemu_cells *cells,
		     struct fdemu_error *err)
{
	const struct fdemu_codec *codec = fdemu_codec_of(track->encoding);
	unsigned int bytes = cells->count / FDEMU_CELLS_PER_BYTE, ids = 0;
	unsigned int turn = max(sectors_end(track), bytes) - bytes;
	size_t at = DMK_TABLE_BYTES;

	if (at + (sectors_end(track) - turn) * step > room)
		return no_room(track, err);
	memset(table, 0, DMK_TABLE_BYTES);
	memset(table + at, codec->gap_byte, room - at);

	for (unsigned int i = turn; i < turn + bytes && at + step <= room; i++, at += step) {
		memset(table + at, fdemu_data_of(fdemu_cells_get(cells, i * FDEMU_CELLS_PER_BYTE)),
		       step);
		if (!ends_id_mark(cells, codec, i))
			continue;
		if (ids == DMK_MAX_IDS || at > DMK_POINTER_OFFSET)
			return no_room(track, err);
		fdemu_put_le16(table + 2 * ids++,
			       at | (codec == &fdemu_codec_fm ? 0 : DMK_POINTER_MFM));
	}
	return 0;
}

static unsigned int index_of(const struct fdemu_bytes *file, const struct fdemu_disk_track *track)
{
	return track->cyl * dmk_sides(file) + track->side;
}

/* A track can be rebuilt without loss only if no other shares its cylinder and side. */
static bool alone(const struct fdemu_disk *disk, const struct fdemu_disk_track *track)
{
	for (const struct fdemu_disk_track *other = disk->tracks;
	     other < disk->tracks + disk->nr_tracks; other++)
		if (other != track && other->cyl == track->cyl && other->side == track->side)
			return false;
	return true;
}

static int put_track(struct fdemu_bytes *file, const struct fdemu_disk *disk,
		     const struct fdemu_disk_track *track, struct fdemu_error *err)
{
	struct fdemu_cells cells;
	int ret;

	if (index_of(file, track) >= dmk_tracks(file) || track->side >= dmk_sides(file) ||
	    !alone(disk, track))
		return no_room(track, err);
	ret = fdemu_encode_track(track, rpm_of(disk, track), &cells, err);
	if (ret)
		return ret;
	ret = put_cells(file->data + dmk_track_start(file, index_of(file, track)),
			fdemu_le16(file->data + DMK_TRACK_BYTES), dmk_step(file, track->encoding),
			track, &cells, err);
	fdemu_cells_release(&cells);
	return ret;
}

static int start_new(const struct fdemu_disk *disk, struct fdemu_bytes *file,
		     struct fdemu_error *err)
{
	uint8_t bytes[DMK_HEADER_BYTES] = {
		[DMK_PROTECTED] = disk->write_protected ? 0xff : 0,
		[DMK_CYLINDERS] = fdemu_disk_cylinders(disk),
		[DMK_OPTIONS] = fdemu_disk_sides(disk) == 1 ? DMK_ONE_SIDE : 0,
	};
	const struct fdemu_bytes header = { bytes, sizeof(bytes) };
	unsigned int most = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		most = max(most, revolution_bytes(track, disk->rpm) *
				 dmk_step(&header, track->encoding));
	}
	fdemu_put_le16(bytes + DMK_TRACK_BYTES,
		       (DMK_TABLE_BYTES + most + LENGTH_UNIT - 1) / LENGTH_UNIT * LENGTH_UNIT);
	return fdemu_check_ibm(disk, "DMK", err) ?:
	       fdemu_start_file(file, dmk_track_start(&header, dmk_tracks(&header)), &header, err);
}

/* A file that was cut short grows by the tracks that have been written. */
static int start_copy(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		      struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t size = original->size;

	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		if (disk->tracks[i].written)
			size = max(size, dmk_track_start(original,
							 index_of(original, &disk->tracks[i]) + 1));
	return fdemu_start_file(file, size, original, err);
}

int fdemu_dmk_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		    struct fdemu_bytes *file, struct fdemu_error *err)
{
	int ret = original ? start_copy(disk, original, file, err) : start_new(disk, file, err);

	if (ret)
		return ret;
	for (unsigned int i = 0; !ret && i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (original ? !fdemu_patch_track(track, file, fdemu_dmk_patch) :
			       track->nr_sectors)
			ret = put_track(file, disk, track, err);
	}
	if (ret)
		free(file->data);
	return ret;
}
