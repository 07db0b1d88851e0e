// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>

#include "image/encodings/codec.h"
#include "records.h"

static bool same_place(const struct fdemu_disk_track *a, const struct fdemu_disk_track *b)
{
	return a->cyl == b->cyl && a->side == b->side;
}

static int track_for(struct fdemu_disk *disk, const struct fdemu_disk_track *model,
		     struct fdemu_disk_track **track, struct fdemu_error *err)
{
	for (unsigned int i = disk->nr_tracks; i--;) {
		*track = &disk->tracks[i];
		if (!same_place(*track, model))
			continue;
		if (!(*track)->nr_sectors)
			**track = *model;
		if ((*track)->encoding == model->encoding)
			return 0;
	}
	return fdemu_disk_add_track(disk, model, track, err);
}

int fdemu_add_place(struct fdemu_disk *disk, const struct fdemu_disk_track *model,
		    struct fdemu_error *err)
{
	struct fdemu_disk_track *track;

	return track_for(disk, model, &track, err);
}

int fdemu_add_record(struct fdemu_disk *disk, const struct fdemu_record *record,
		     struct fdemu_error *err)
{
	struct fdemu_disk_sector empty = record->sector, *sector;
	struct fdemu_disk_track *track;
	int ret;

	empty.data = NULL;
	ret = track_for(disk, &record->track, &track, err) ?:
	      fdemu_disk_add_sector(disk, track, &empty, err);
	if (ret)
		return ret;
	sector = &track->sectors[track->nr_sectors - 1];
	if (record->stored)
		memcpy(sector->data, record->sector.data,
		       min(record->stored, (size_t)sector->size));
	return 0;
}

void fdemu_report_mixed(const struct fdemu_disk *disk, struct fdemu_error *err)
{
	const struct fdemu_disk_track *first = NULL;
	unsigned int count = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		for (const struct fdemu_disk_track *other = disk->tracks; other < track; other++) {
			if (same_place(track, other) && track->encoding != other->encoding &&
			    track->nr_sectors && other->nr_sectors) {
				first = first ?: track;
				count++;
				break;
			}
		}
	}
	if (first)
		fdemu_warn(err, "%u track%s, from cylinder %u side %u: both FM and MFM sectors; only the more numerous kind is read",
			   count, count == 1 ? "" : "s", first->cyl, first->side);
}

/* Whether the sound sectors of @track would fit in a revolution. */
static bool fits(const struct fdemu_disk_track *track, unsigned int encoding, unsigned int rpm)
{
	const struct fdemu_track_desc desc = {
		.encoding = encoding, .rate_kbps = fdemu_rate_kbps(encoding, rpm),
	};
	unsigned int bytes = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (fdemu_flags_readable(track->sectors[i].flags))
			bytes += track->sectors[i].size + fdemu_frame_of(&desc)->min_overhead;
	return bytes <= fdemu_track_bytes(&desc, rpm);
}

static unsigned int rpm_needed(const struct fdemu_disk *disk)
{
	unsigned int tracks = 0, overfull = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		tracks += !!track->nr_sectors;
		overfull += !fits(track, track->encoding, FDEMU_NORMAL_RPM);
	}
	return 2 * overfull > tracks ? FDEMU_HIGH_RPM : FDEMU_NORMAL_RPM;
}

void fdemu_settle_rates(struct fdemu_disk *disk, unsigned int rpm)
{
	rpm = rpm ?: rpm_needed(disk);
	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		if (!disk->tracks[i].rate_kbps)
			disk->tracks[i].rate_kbps = fdemu_rate_kbps(disk->tracks[i].encoding, rpm);
}

int fdemu_add_comment(struct fdemu_disk *disk, const uint8_t *text, size_t size,
		      struct fdemu_error *err)
{
	const uint8_t *end = text + size;
	char *out;

	while (text < end && isspace(*text))
		text++;
	while (end > text && (isspace(end[-1]) || !end[-1]))
		end--;
	if (text == end)
		return 0;

	disk->comment = malloc(end - text + 1);
	if (!disk->comment)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	for (out = disk->comment; text < end; text++)
		if (*text != '\r' || text[1] != '\n')
			*out++ = *text && *text != '\r' ? *text : '\n';
	*out = '\0';
	return 0;
}

void fdemu_set_stored(struct fdemu_record *record, const struct fdemu_bytes *file, size_t data_at,
		      size_t stored)
{
	struct fdemu_disk_sector *sector = &record->sector;

	record->sector.origin.data_at = data_at;
	record->stored = data_at < file->size ? min(stored, file->size - data_at) : 0;
	sector->size = min(fdemu_size_of_code(sector->id_size), FDEMU_MAX_SECTOR_SIZE + 0U);
	sector->data = record->stored ? file->data + data_at : NULL;
	if (!record->stored)
		sector->flags = (sector->flags & FDEMU_SECTOR_ID_CRC) | FDEMU_SECTOR_NO_DATA;
	else if (record->stored < sector->size && !(sector->flags & FDEMU_SECTOR_NO_DATA))
		sector->flags |= FDEMU_SECTOR_DATA_CRC;
}
