// SPDX-License-Identifier: GPL-2.0
/* Writing ImageDisk files. What nobody changed is copied from the original, byte for byte. */
#include <stdlib.h>
#include <time.h>

#include "disk/formats/formats.h"
#include "imd.h"

#define STAMP_BYTES	64

/* A number, a cylinder, a side, a size and a type. */
#define MAX_SECTOR_OVERHEAD	6

static uint8_t *put_header(uint8_t *out, const char *comment)
{
	time_t now = time(NULL);
	struct tm local = {};

	localtime_r(&now, &local);
	out += strftime((char *)out, STAMP_BYTES, "IMD 1.18: %d/%m/%Y %H:%M:%S\r\n", &local);
	for (; comment && *comment; comment++) {
		if (*comment == '\n')
			*out++ = '\r';
		*out++ = *comment == IMD_END_OF_TEXT ? ' ' : *comment;
		if (!comment[1])
			out = mempcpy(out, "\r\n", 2);
	}
	*out++ = IMD_END_OF_TEXT;
	return out;
}

/* A sector behind a bad ID cannot be read, and the nearest thing to that is bad data. */
static uint8_t *put_sector(uint8_t *out, const struct fdemu_disk_sector *sector)
{
	bool error = sector->flags & (FDEMU_SECTOR_DATA_CRC | FDEMU_SECTOR_ID_CRC);
	bool filled = sector->size && !memcmp(sector->data, sector->data + 1, sector->size - 1);

	if (sector->flags & FDEMU_SECTOR_NO_DATA) {
		*out++ = 0;
		return out;
	}
	*out++ = 1 + (filled ? IMD_FILLED : 0) + (error ? IMD_ERROR : 0) +
		 (sector->flags & FDEMU_SECTOR_DELETED ? IMD_DELETED : 0);
	return mempcpy(out, sector->data, filled ? 1 : sector->size);
}

static unsigned int mode_of(const struct fdemu_disk_track *track, unsigned int rpm)
{
	bool fm = track->encoding == FDEMU_ENCODING_FM;
	unsigned int rate = (track->rate_kbps ?: fdemu_rate_kbps(track->encoding, rpm)) * (1 + fm);

	return (fm ? 0 : IMD_NR_RATES) +
	       (rate > 400 ? IMD_RATE_500 : rate > 275 ? IMD_RATE_300 : IMD_RATE_250);
}

static bool needs_sizes(const struct fdemu_disk_track *track)
{
	unsigned int size = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		if (track->sectors[i].flags & FDEMU_SECTOR_NO_ID)
			continue;
		if (size && track->sectors[i].size != size)
			return true;
		size = track->sectors[i].size;
	}
	return size && (size != 128U << fdemu_size_code(size) || size > 128 << IMD_MAX_SIZE_CODE);
}

static uint8_t *put_track(uint8_t *out, const struct fdemu_disk_track *track, unsigned int rpm)
{
	const struct fdemu_disk_sector *sectors[FDEMU_MAX_TRACK_SECTORS];
	unsigned int head = track->side, code = 0, count = 0, i;

	for (i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];

		if (sector->flags & FDEMU_SECTOR_NO_ID)
			continue;
		code = fdemu_size_code(sector->size);
		head |= sector->id_cyl == track->cyl ? 0 : IMD_HEAD_HAS_CYLS;
		head |= sector->id_side == track->side ? 0 : IMD_HEAD_HAS_SIDES;
		sectors[count++] = sector;
	}
	if (needs_sizes(track))
		code = IMD_HAS_SIZES;

	out[IMD_MODE] = mode_of(track, rpm);
	out[IMD_CYL] = track->cyl;
	out[IMD_HEAD] = head;
	out[IMD_COUNT] = count;
	out[IMD_SIZE] = code;
	out += IMD_TRACK_BYTES;
	for (i = 0; i < count; i++)
		*out++ = sectors[i]->id_number;
	for (i = 0; (head & IMD_HEAD_HAS_CYLS) && i < count; i++)
		*out++ = sectors[i]->id_cyl;
	for (i = 0; (head & IMD_HEAD_HAS_SIDES) && i < count; i++)
		*out++ = sectors[i]->id_side;
	for (i = 0; code == IMD_HAS_SIZES && i < count; i++) {
		*out++ = sectors[i]->size;
		*out++ = sectors[i]->size >> 8;
	}
	for (i = 0; i < count; i++)
		out = put_sector(out, sectors[i]);
	return out;
}

/* Whether the record's maps still describe the track. */
static bool maps_hold(const struct fdemu_disk_track *track, const struct fdemu_imd_track *record)
{
	unsigned int written = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		if (track->sectors[i].flags & FDEMU_SECTOR_NO_ID)
			return false;
		written += track->sectors[i].written;
	}
	/* A track that was formatted anew has every sector written. */
	return !track->written || (track->nr_sectors == record->head[IMD_COUNT] &&
				   written < track->nr_sectors);
}

static uint8_t *update_track(uint8_t *out, const struct fdemu_disk_track *track,
			     const struct fdemu_imd_track *record)
{
	const uint8_t *const *old = record->sectors;

	out = mempcpy(out, record->head, old[0] - record->head);
	for (unsigned int i = 0; i < track->nr_sectors; i++)
		out = track->sectors[i].written ? put_sector(out, &track->sectors[i]) :
						  mempcpy(out, old[i], old[i + 1] - old[i]);
	return out;
}

static unsigned int place_of(const struct fdemu_disk_track *track)
{
	return 2 * track->cyl + track->side;
}

/* The tracks from @first on that lie from place @start to before @end, in order of place. */
static uint8_t *put_tracks(uint8_t *out, const struct fdemu_disk *disk, unsigned int first,
			   unsigned int start, unsigned int end)
{
	for (unsigned int place = start; place < end; place++)
		for (unsigned int i = first; i < disk->nr_tracks; i++)
			if (place_of(&disk->tracks[i]) == place)
				out = put_track(out, &disk->tracks[i], disk->rpm);
	return out;
}

/* The disk's first tracks are the original's. Any others are new, and go in between. */
static uint8_t *update_file(uint8_t *out, const struct fdemu_disk *disk,
			    const struct fdemu_bytes *original, struct fdemu_error *err)
{
	struct fdemu_cursor cursor, counter;
	struct fdemu_imd_track record;
	unsigned int count = 0, done = 0;

	fdemu_imd_start(original, &cursor, err);
	for (counter = cursor; fdemu_imd_next(&counter, &record, err) > 0;)
		count++;

	out = mempcpy(out, original->data, cursor.at);
	for (unsigned int i = 0; i < count; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		out = put_tracks(out, disk, count, done, place_of(track));
		done = max(done, place_of(track));
		fdemu_imd_next(&cursor, &record, err);
		out = maps_hold(track, &record) ? update_track(out, track, &record) :
						  put_track(out, track, disk->rpm);
	}
	out = put_tracks(out, disk, count, done, FDEMU_DISK_MAX_TRACKS);
	return mempcpy(out, original->data + cursor.at, original->size - cursor.at);
}

static void report_sizes(const struct fdemu_disk *disk, struct fdemu_error *err)
{
	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		if (!needs_sizes(&disk->tracks[i]))
			continue;
		fdemu_warn(err, "cylinder %u side %u has sectors of several sizes, so the ImageDisk file gets the size code 0xFF, which Greaseweazle and floptool refuse; HFE needs no such code",
			   disk->tracks[i].cyl, disk->tracks[i].side);
		return;
	}
}

int fdemu_imd_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		    struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t most = STAMP_BYTES + 2 * strlen(disk->comment ?: "") + 3 + disk->data_bytes;
	uint8_t *end;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		if (disk->holes || disk->tracks[i].framing != FDEMU_FRAMING_SOFT)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "ImageDisk holds only soft sectors, and this disk has none; use a raw image");
		most += IMD_TRACK_BYTES + disk->tracks[i].nr_sectors * MAX_SECTOR_OVERHEAD;
	}
	file->data = malloc(most + (original ? original->size : 0));
	if (!file->data)
		return fdemu_fail(err, -ENOMEM, "out of memory");

	if (!original)
		report_sizes(disk, err);
	if (original)
		end = update_file(file->data, disk, original, err);
	else
		end = put_tracks(put_header(file->data, disk->comment), disk, 0, 0,
				 FDEMU_DISK_MAX_TRACKS);
	file->size = end - file->data;
	return 0;
}
