// SPDX-License-Identifier: GPL-2.0
#include "disk/blockmap/survey.h"
#include "image/containers/flux/capture.h"
#include "image/encodings/encode.h"

#include "track.h"

const struct fdemu_track *fdemu_gw_track(struct fdemu_medium *medium,
					 const struct fdemu_read_track *head)
{
	const struct fdemu_track *track;

	if (!medium || head->cyl < 0)
		return NULL;
	track = fdemu_medium_track(medium, head->cyl, head->side);
	for (unsigned int i = 0; track && i < track->desc.nr_sectors; i++)
		if (!(track->sectors[i].desc.flags & FDEMU_SECTOR_NO_ID))
			return track;
	return NULL;
}

static struct fdemu_disk_sector disk_sector(const struct fdemu_sector_desc *desc)
{
	return (struct fdemu_disk_sector){
		.size = desc->size,
		.position = desc->position,
		.length = desc->length,
		.id_cyl = desc->id_cyl,
		.id_side = desc->id_side,
		.id_number = desc->id_number,
		.id_size = desc->id_size,
		.flags = desc->flags,
	};
}

int fdemu_gw_track_cells(const struct fdemu_medium *medium, const struct fdemu_track *track,
			 const uint8_t *flags, struct fdemu_cells *cells, struct fdemu_error *err)
{
	struct fdemu_disk_sector sectors[FDEMU_MAX_TRACK_SECTORS];
	const struct fdemu_disk_track whole = {
		.sectors = sectors,
		.nr_sectors = track->desc.nr_sectors,
		.rate_kbps = track->desc.rate_kbps,
		.cyl = track->desc.cyl,
		.side = track->desc.side,
		.encoding = track->desc.encoding,
	};

	if (track->desc.framing != FDEMU_FRAMING_SOFT)
		return fdemu_fail(err, -EMEDIUMTYPE, "%s have no flux here, only index pulses",
				  fdemu_medium_desc(medium)->holes ? "hard-sectored disks" :
				  "tracks without address marks");

	for (unsigned int i = 0; i < track->desc.nr_sectors; i++) {
		const struct fdemu_sector *from = &track->sectors[i];
		struct fdemu_disk_sector *sector = &sectors[from->slot];

		*sector = disk_sector(&from->desc);
		sector->data = (uint8_t *)fdemu_medium_data(medium) + from->desc.offset;
		if (flags)
			sector->flags |= flags[from->slot];
	}
	return fdemu_encode_track(&whole, fdemu_medium_desc(medium)->rpm, cells, err);
}

static void note_loss(void *lost, const char *message)
{
	fdemu_fail(lost, 0, "%s", message);
}

/* What is only a warning in reading a capture is an error here: the flux is not kept. */
static int find_sectors(struct fdemu_disk *disk, const struct fdemu_read_track *head,
			const struct fdemu_flux *flux, struct fdemu_error *err)
{
	/* FM and MFM at 300 and at 360 rpm, and the two higher rates of 3.5-inch disks. */
	static const double cells[] = { 50000, 100000, 83333, 166667, 200000, 400000 };
	struct fdemu_error lost = {}, heard = { .warn = note_loss, .context = &lost };
	double cell_ticks[ARRAY_SIZE(cells) + 1] = {};
	struct fdemu_capture capture;
	int ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(cells); i++)
		cell_ticks[i] = fdemu_flux_ticks(flux) / cells[i];
	ret = fdemu_capture_begin(&capture, disk, cell_ticks, err);
	if (ret)
		return ret;
	ret = fdemu_capture_add(&capture, max(head->cyl, 0), head->side, flux, &heard);
	ret = fdemu_capture_end(&capture, ret, &heard);
	if (ret == -EMEDIUMTYPE)
		return fdemu_fail(err, ret,
				  "its flux has no FM, MFM or M2FM sectors, and only those can be kept");
	if (ret)
		return fdemu_fail(err, ret, "%s", heard.message);
	if (lost.message[0])
		return fdemu_fail(err, -EMEDIUMTYPE, "only plain sectors can be kept, and this is %s",
				  lost.message);
	return 0;
}

/*
 * Whether @track is @old with sectors missing, as after an erase. One that only
 * ends sooner than it did is taken for another format.
 */
static bool is_remnant(const struct fdemu_disk_track *track, const struct fdemu_track *old)
{
	unsigned int found = 0, leading = 0, present = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];
		const struct fdemu_sector *twin = fdemu_track_find(old, sector->id_number);

		if (fdemu_sector_trusted(sector) && (!twin || twin->desc.size != sector->size))
			return false;
	}
	for (unsigned int i = 0; i < old->nr_mapped; i++) {
		found += !!fdemu_disk_find_sector(track, old->sectors[i].desc.id_number);
		leading += found == i + 1;
		present += !(old->sectors[i].desc.flags & FDEMU_SECTOR_NO_ID);
	}
	return !track->nr_sectors || (old->nr_mapped && (found == present || !found)) ||
	       leading < found;
}

/* Sectors that have gone keep their addresses, so that those after them do not move. */
static int keep_addresses(struct fdemu_disk *disk, struct fdemu_disk_track *track,
			  const struct fdemu_track *old, struct fdemu_error *err)
{
	bool remnant = old && old->desc.nr_sectors && is_remnant(track, old);
	int ret = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		struct fdemu_disk_sector *sector = &track->sectors[i];
		const struct fdemu_sector *twin = fdemu_track_find(old, sector->id_number);

		sector->extra = twin ? twin - old->sectors >= old->nr_mapped :
				!fdemu_sector_trusted(sector);
	}
	for (unsigned int i = 0; remnant && !ret && i < (old->nr_mapped ?: 1U); i++) {
		struct fdemu_disk_sector absent = disk_sector(&old->sectors[i].desc);

		absent.position = 0;
		absent.length = 0;
		absent.flags = FDEMU_SECTOR_NO_ID;
		absent.extra = !old->nr_mapped;
		if (!fdemu_disk_find_sector(track, absent.id_number))
			ret = fdemu_disk_add_sector(disk, track, &absent, err);
	}
	return ret;
}

static int map_track(struct fdemu_disk *disk, const struct fdemu_medium *medium,
		     struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	const struct fdemu_medium_desc *whole = fdemu_medium_desc(medium);
	const struct fdemu_disk_track *track = disk->tracks;
	struct fdemu_survey *survey;
	int ret;

	disk->exact = true;
	disk->rpm = whole->rpm;
	ret = fdemu_survey_disk(disk, NULL, &survey, err);
	if (ret)
		return ret;
	ret = fdemu_survey_map(survey, 0, desc, err);
	fdemu_survey_free(survey);
	if (ret)
		return ret;
	desc->flags = whole->flags;
	desc->cylinders = track->cyl + 1;
	if (desc->nr_tracks)
		return 0;
	return fdemu_fail(err, -EMEDIUMTYPE, "a disk has %u cylinders at most",
			  FDEMU_MAX_CYLINDERS);
}

/* A capture names the standard speed that suits the bytes in a revolution. */
static int check_density(const struct fdemu_disk *disk, const struct fdemu_medium *medium,
			 struct fdemu_error *err)
{
	const struct fdemu_disk_track *track = disk->tracks;
	unsigned int rpm = fdemu_medium_desc(medium)->rpm;
	unsigned int mfm_kbps = track->rate_kbps << (track->encoding == FDEMU_ENCODING_FM);

	if (disk->rpm == rpm || (mfm_kbps == 500 && rpm == FDEMU_NORMAL_RPM))
		return 0;
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "it is recorded for %u kbit/s at %u rpm, and this is a %u rpm disk; 'fdemuctl create --blank' makes another",
			  track->rate_kbps, disk->rpm, rpm);
}

static int decode(struct fdemu_disk *disk, struct fdemu_medium *medium,
		  const struct fdemu_read_track *head, const struct fdemu_flux *flux,
		  struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	const struct fdemu_track *old = fdemu_gw_track(medium, head);
	struct fdemu_disk_track *track = disk->tracks;
	int ret = find_sectors(disk, head, flux, err);

	if (ret || (!track->nr_sectors && !old))
		return ret;
	if (fdemu_medium_desc(medium)->holes)
		return fdemu_fail(err, -EMEDIUMTYPE, "hard-sectored disks cannot be written here");
	if (head->cyl < 0)
		return fdemu_fail(err, -EIO, "the head is over none of the disk's tracks");

	if (track->nr_sectors) {
		ret = check_density(disk, medium, err);
	} else {
		track->encoding = old->desc.encoding;
		track->rate_kbps = old->desc.rate_kbps;
	}
	ret = ret ?: keep_addresses(disk, track, fdemu_medium_track(medium, head->cyl, head->side),
				    err);
	return ret ?: map_track(disk, medium, desc, err);
}

int fdemu_gw_track_decode(struct fdemu_medium *medium, const struct fdemu_read_track *head,
			  const struct fdemu_flux *flux, struct fdemu_medium_desc *desc,
			  struct fdemu_error *err)
{
	struct fdemu_disk *disk;
	int ret = fdemu_disk_new(&disk, err);

	if (ret)
		return ret;
	ret = decode(disk, medium, head, flux, desc, err);
	fdemu_disk_free(disk);
	return ret;
}
