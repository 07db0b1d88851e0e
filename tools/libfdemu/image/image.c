// SPDX-License-Identifier: GPL-2.0
/* An image's disk, on its way to a drive and back. */
#include <stdlib.h>

#include "image.h"

struct fdemu_disk *fdemu_image_disk(const struct fdemu_image *image)
{
	return image->disk;
}

const char *fdemu_image_container(const struct fdemu_image *image)
{
	return image->container->name;
}

const char *fdemu_image_archive(const struct fdemu_image *image)
{
	return image->archive;
}

const char *fdemu_image_format(const struct fdemu_image *image)
{
	return image->survey->format.name;
}

const struct fdemu_format *fdemu_image_layout(const struct fdemu_image *image)
{
	return image->survey->regular ? &image->survey->format : NULL;
}

bool fdemu_image_raw_layout(const struct fdemu_image *image, struct fdemu_format *format)
{
	return fdemu_survey_raw_format(image->survey, format);
}

const char *fdemu_image_read_only(const struct fdemu_image *image)
{
	return image->read_only;
}

bool fdemu_image_holds_marks(const struct fdemu_image *image)
{
	return !(image->container->loses & BIT(FDEMU_LOSS_DELETED));
}

unsigned int fdemu_image_cylinders(const struct fdemu_image *image)
{
	return image->survey->nominal;
}

/* Returns how many recorded sectors lie there. */
static unsigned int report_beyond(const struct fdemu_image *image, unsigned int reach,
				  struct fdemu_error *err)
{
	const struct fdemu_survey *survey = image->survey;
	unsigned int first = UINT8_MAX, last = 0, sectors = 0;

	for (unsigned int i = 0; i < image->disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &image->disk->tracks[i];
		unsigned int cyl = track->cyl / survey->step;

		if (cyl >= reach && track->nr_sectors) {
			first = min(first, cyl);
			last = max(last, cyl);
			sectors += fdemu_count_track(track);
		}
	}
	if (sectors && first == last)
		fdemu_warn(err, "%s: cylinder %u is beyond the drive's reach; it stays in the file",
			   image->name, first);
	else if (sectors)
		fdemu_warn(err, "%s: cylinders %u to %u are beyond the drive's reach; they stay in the file",
			   image->name, first, last);
	return sectors;
}

static void report(const struct fdemu_image *image, unsigned int reach,
		   const struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);
	unsigned int outside = fdemu_count_recorded(image->disk), bad = 0;

	outside -= report_beyond(image, max(reach ?: FDEMU_MAX_CYLINDERS, image->survey->nominal),
				 err);
	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		bool skipped = i < image->survey->format.skip_tracks;

		for (unsigned int j = 0; j < fdemu_desc_tracks(desc)[i].nr_sectors; j++, sector++) {
			bool mapped = sector->offset < desc->bytes;

			outside -= (mapped || skipped) && !(sector->flags & FDEMU_SECTOR_NO_ID);
			bad += mapped && !fdemu_flags_readable(sector->flags);
		}
	}
	if (outside)
		fdemu_warn(err, "%s: %u duplicate or stray %s outside the block device, but kept in the file",
			   image->name, outside, outside == 1 ? "sector is" : "sectors are");
	if (bad)
		fdemu_warn(err, "%s: %u %s damaged or absent, and will read with an error",
			   image->name, bad, bad == 1 ? "sector is" : "sectors are");
}

int fdemu_image_map(const struct fdemu_image *image, unsigned int reach,
		    struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	int ret = fdemu_survey_map(image->survey, reach, desc, err);

	if (ret)
		return fdemu_fail(err, ret, "%s: %s", image->name, err->message);
	if (err->warn)
		report(image, reach, desc, err);
	return 0;
}

int fdemu_image_merge(struct fdemu_image *image, const struct fdemu_medium_desc *desc,
		      unsigned int flags, struct fdemu_error *err)
{
	fdemu_image_forget_trial(image);
	return fdemu_survey_merge(image->survey, image->disk, desc, flags, err);
}

int fdemu_image_replace(struct fdemu_image *image, const struct fdemu_medium_desc *desc,
			unsigned int flags, struct fdemu_error *err)
{
	struct fdemu_survey *survey;
	struct fdemu_disk *disk;
	int ret;

	ret = fdemu_disk_from_desc(desc, flags, &disk, err);
	if (ret)
		return ret;
	ret = fdemu_survey_disk(disk, NULL, &survey, err);
	if (ret) {
		fdemu_disk_free(disk);
		return ret;
	}

	disk->comment = image->disk->comment;
	image->disk->comment = NULL;
	fdemu_survey_free(image->survey);
	fdemu_disk_free(image->disk);
	free(image->file.data);
	fdemu_image_forget_trial(image);
	image->survey = survey;
	image->disk = disk;
	image->file = (struct fdemu_bytes) {};
	return 0;
}
