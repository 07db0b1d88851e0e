// SPDX-License-Identifier: GPL-2.0
/*
 * Headers lie about rates and speeds, and a disk may be read in a drive of the
 * other speed. The bytes in a revolution stay the same, so all is derived from
 * them.
 */
#include <stdlib.h>

#include "disk/disk.h"
#include "image/encodings/sync.h"
#include "model/medium/layout.h"

#include "capture.h"

/* A gap 3 that any formatter leaves if it has room. */
#define AMPLE_GAP_BYTES	24

int fdemu_capture_begin(struct fdemu_capture *cap, struct fdemu_disk *disk,
			const double *cell_ticks, struct fdemu_error *err)
{
	*cap = (struct fdemu_capture){ .disk = disk, .recovery = fdemu_recovery_new(cell_ticks) };
	return cap->recovery ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

static void note(struct fdemu_oddity *oddity, const struct fdemu_disk_track *track)
{
	if (oddity->tracks++)
		return;
	oddity->cyl = track->cyl;
	oddity->side = track->side;
}

/* Whether the flux is no more than filler: absent, or one short pattern over and over. */
static bool is_blank(const struct fdemu_flux *flux)
{
	const uint32_t period = 48;	/* a multiple of the transitions in any gap byte */
	const uint32_t *ticks = flux->ticks;
	uint32_t changes = 0;

	for (uint32_t i = period + 1; i < flux->count && changes <= flux->count / 100; i++) {
		uint32_t now = ticks[i] - ticks[i - 1];
		uint32_t before = ticks[i - period] - ticks[i - period - 1];

		changes += max(now, before) - min(now, before) > now / 5;
	}
	return changes <= flux->count / 100;
}

static enum fdemu_sectorless classify(const struct fdemu_flux *flux, const double *cell_ticks)
{
	if (is_blank(flux))
		return FDEMU_SECTORLESS_BLANK;
	for (; *cell_ticks; cell_ticks++)
		if (fdemu_has_run(flux, 2 * *cell_ticks))
			return FDEMU_SECTORLESS_RECORDED;
	return FDEMU_SECTORLESS_NOISE;
}

static uint32_t bytes_at(unsigned int rate_kbps, unsigned int rpm)
{
	return fdemu_track_bytes(&(struct fdemu_track_desc){ .rate_kbps = rate_kbps }, rpm);
}

/*
 * Set the standard rate that comes nearest to @measured bytes a revolution, and
 * return the rpm that goes with it. Many tools pad an 8-inch track to 200 ms,
 * so a fast track is a 300 rpm one only if its sectors need the room.
 */
static unsigned int choose_rate(struct fdemu_disk_track *track, double measured)
{
	unsigned int halved = track->encoding == FDEMU_ENCODING_FM, needed = 0;
	unsigned int rate_kbps = 250 >> halved;

	while (rate_kbps < 1000 && measured > 1.4 * bytes_at(rate_kbps, 300))
		rate_kbps *= 2;
	track->rate_kbps = rate_kbps;
	if (rate_kbps << halved != 500)
		return 300;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (fdemu_flags_readable(track->sectors[i].flags))
			needed += track->sectors[i].length + (AMPLE_GAP_BYTES >> halved);
	return measured > 1.1 * bytes_at(rate_kbps, 360) && needed > bytes_at(rate_kbps, 360) ?
	       300 : 360;
}

/*
 * The bytes into which to divide a revolution. Counting real bytes keeps gaps
 * exact, and suits a track that is a trifle long or has been padded. Otherwise
 * it was written off speed, and the angles are what matters.
 */
static double choose_scale(const struct fdemu_found_track *found, double measured,
			   uint32_t track_bytes)
{
	const struct fdemu_found_sector *last = &found->sectors[found->nr_sectors - 1];
	double ratio = measured / track_bytes;

	if (ratio > 0.998 && ratio < 1.002)
		return measured;
	if (ratio > 1.1 && last->angle * measured + last->sector.length <= track_bytes)
		return measured;
	return track_bytes;
}

/* A damaged sector ends where the next begins; a sound one pushes that along. */
static void push_apart(struct fdemu_disk_track *track, int *positions, int track_bytes)
{
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		struct fdemu_disk_sector *sector = &track->sectors[i];
		bool last = i + 1 == track->nr_sectors;
		int room = (last ? positions[0] + track_bytes : positions[i + 1]) - positions[i];

		if (!fdemu_flags_readable(sector->flags))
			sector->length = min((int)sector->length, max(room, 1));
		if (!last)
			positions[i + 1] = max(positions[i + 1], positions[i] + sector->length);
	}
}

/* Close up gaps from the end until the last sector clears the first. */
static bool pull_in(const struct fdemu_disk_track *track, int *positions, int track_bytes)
{
	int first = positions[0], limit = first + track_bytes;

	for (int i = track->nr_sectors - 1; i >= 0; i--) {
		limit = min(limit - track->sectors[i].length, track_bytes - 1);
		positions[i] = min(positions[i], limit);
		limit = positions[i];
	}
	return positions[0] == first;
}

static void place_sectors(struct fdemu_disk_track *track, const struct fdemu_found_track *found,
			  double measured, uint32_t track_bytes)
{
	double scale = choose_scale(found, measured, track_bytes);
	int positions[FDEMU_MAX_TRACK_SECTORS] = {};
	bool fits;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		positions[i] = found->sectors[i].angle * scale + 0.5;
	push_apart(track, positions, track_bytes);
	fits = pull_in(track, positions, track_bytes);

	/* A track that is too long is left to be laid out afresh, with less sync. */
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		track->sectors[i].position = fits ? positions[i] : 0;
		if (!fits)
			track->sectors[i].length = 0;
	}
}

static int add_sectors(struct fdemu_capture *cap, struct fdemu_disk_track *track,
		       struct fdemu_error *err)
{
	const struct fdemu_found_track *found = cap->recovery->track;
	bool other_marks = false, any_data = false;

	for (unsigned int i = 0; i < found->nr_sectors; i++) {
		int ret = fdemu_disk_add_sector(cap->disk, track, &found->sectors[i].sector, err);

		if (ret)
			return ret;
		track->sectors[i].origin.mark =
			fdemu_codec_of(found->encoding)->marks[found->sectors[i].mark];
		other_marks |= found->sectors[i].mark >= FDEMU_MARK_OTHER_DATA;
		any_data |= !(found->sectors[i].sector.flags & FDEMU_SECTOR_NO_DATA);
	}
	if (other_marks)
		note(&cap->other_marks, track);
	if (!any_data)
		note(&cap->no_data, track);
	if (cap->recovery->mixed)
		note(&cap->mixed, track);
	return 0;
}

/* Add the track that has just been read, whose revolutions last @ticks. */
static int add_track(struct fdemu_capture *cap, unsigned int cyl, unsigned int side, double ticks,
		     struct fdemu_error *err)
{
	const struct fdemu_found_track *found = cap->recovery->track;
	struct fdemu_disk_track *track, model = {
		.cyl = cyl, .side = side, .encoding = found->encoding, .rate_kbps = 250,
	};
	int ret = fdemu_disk_add_track(cap->disk, &model, &track, err);
	unsigned int rpm;
	double measured;

	if (ret || !found->nr_sectors)
		return ret;
	ret = add_sectors(cap, track, err);
	if (ret)
		return ret;
	measured = ticks / fdemu_found_cell_ticks(found) / FDEMU_CELLS_PER_BYTE;
	rpm = choose_rate(track, measured);
	cap->rpm_of[track - cap->disk->tracks] = rpm;
	place_sectors(track, found, measured, bytes_at(track->rate_kbps, rpm));
	return 0;
}

int fdemu_capture_add(struct fdemu_capture *cap, unsigned int cyl, unsigned int side,
		      const struct fdemu_flux *flux, struct fdemu_error *err)
{
	struct fdemu_recovery *recovery = cap->recovery;
	unsigned int index = cap->disk->nr_tracks;
	int ret;

	if (fdemu_recovery_read(recovery, flux))
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = add_track(cap, cyl, side, (double)fdemu_flux_ticks(flux) / flux->nr_revolutions, err);
	if (!ret && !recovery->track->nr_sectors)
		cap->sectorless[index] = classify(flux, recovery->cell_ticks);
	return ret;
}

int fdemu_capture_add_cells(struct fdemu_capture *cap, unsigned int cyl, unsigned int side,
			    const struct fdemu_cells *cells, struct fdemu_error *err)
{
	if (!fdemu_recovery_read_cells(cap->recovery, cells))
		return -EAGAIN;
	return add_track(cap, cyl, side, cells->count, err);
}

/* Most tracks decide; the others keep their bytes a revolution at that speed. */
static void settle_rpm(struct fdemu_capture *cap)
{
	struct fdemu_disk *disk = cap->disk;
	unsigned int at_300 = 0, at_360 = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		at_300 += cap->rpm_of[i] == 300;
		at_360 += cap->rpm_of[i] == 360;
	}
	if (!at_300 && !at_360)
		return;
	disk->rpm = at_300 > at_360 ? 300 : 360;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		unsigned int rpm = cap->rpm_of[i];

		if (rpm)
			disk->tracks[i].rate_kbps =
				(disk->tracks[i].rate_kbps * disk->rpm + rpm - 1) / rpm;
	}
}

/*
 * Captures take in more than was formatted: further cylinders, the other side, and the
 * room between a 48 tpi disk's tracks. Noise there is no loss. With no sectors at all,
 * nothing shows which part was used, so every track counts.
 */
static struct fdemu_oddity find_undecoded(const struct fdemu_capture *cap)
{
	const struct fdemu_disk_track *tracks = cap->disk->tracks;
	bool side_used[2] = {}, parity_used[2] = {};
	struct fdemu_oddity undecoded = {};
	unsigned int cylinders = 0;

	for (unsigned int i = 0; i < cap->disk->nr_tracks; i++) {
		if (!tracks[i].nr_sectors)
			continue;
		side_used[tracks[i].side] = true;
		parity_used[tracks[i].cyl % 2] = true;
		cylinders = max(cylinders, tracks[i].cyl + 1U);
	}
	for (unsigned int i = 0; i < cap->disk->nr_tracks; i++) {
		unsigned int cyl = tracks[i].cyl;
		bool used = cyl < cylinders && side_used[tracks[i].side] &&
			    (!cyl || parity_used[cyl % 2]);

		if (cap->sectorless[i] == FDEMU_SECTORLESS_RECORDED ||
		    (cap->sectorless[i] == FDEMU_SECTORLESS_NOISE && (used || !cylinders)))
			note(&undecoded, &tracks[i]);
	}
	return undecoded;
}

static void report(const struct fdemu_oddity *oddity, const char *what, struct fdemu_error *err)
{
	if (oddity->tracks)
		fdemu_warn(err, "%u track%s, from cylinder %u side %u: %s", oddity->tracks,
			   oddity->tracks == 1 ? "" : "s", oddity->cyl, oddity->side, what);
}

int fdemu_capture_end(struct fdemu_capture *cap, int ret, struct fdemu_error *err)
{
	struct fdemu_oddity undecoded = find_undecoded(cap);

	free(cap->recovery);
	if (ret)
		return ret;

	settle_rpm(cap);
	if (!cap->disk->rpm && undecoded.tracks)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "no FM, MFM or M2FM sectors were found in its flux: the disk is unformatted, hard-sectored, or in another encoding, such as Amiga or GCR, and needs a tool for that");
	report(&undecoded,
	       "flux but no sectors (unformatted, or an encoding such as Amiga or GCR); read as blank",
	       err);
	report(&cap->mixed, "both FM and MFM sectors; only the more numerous kind is read", err);
	report(&cap->other_marks, "data marks FA or F9, which are read as FB and F8", err);
	report(&cap->no_data,
	       "IDs but no data fields that can be decoded (as on a DEC RX02 disk)", err);
	return 0;
}
