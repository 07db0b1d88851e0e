// SPDX-License-Identifier: GPL-2.0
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
		memcpy(sector->data, record->sector.data, min(record->stored, (size_t)sector->size));
	fdemu_set_origin(sector, &record->origin);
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
