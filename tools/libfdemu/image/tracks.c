// SPDX-License-Identifier: GPL-2.0
/*
 * Merging a disk on which whole tracks have been written. Nothing records which
 * those are: they are the ones whose sectors are not the image's.
 */
#include "image.h"

/* Where the file has a disk's cylinders, as in struct fdemu_survey. */
struct placing {
	unsigned int step;
	unsigned int phase;
};

/**
 * struct merger - one merge
 * @image: into what
 * @desc: of what
 * @mapped: the image as a drive has it, less what a track has no room for; NULL until needed
 */
struct merger {
	struct fdemu_image *image;
	const struct fdemu_medium_desc *desc;
	struct fdemu_disk *mapped;
};

static bool is_present(unsigned int flags)
{
	return !(flags & FDEMU_SECTOR_NO_ID);
}

/* The same IDs in the same order; or, for a file that records no order, in any. */
static bool same_layout(const struct fdemu_disk_track *old, const struct fdemu_track_desc *new,
			const struct fdemu_sector_desc *sectors, bool any_order)
{
	unsigned int count = old ? old->nr_sectors : 0, at = 0, present = 0;

	for (unsigned int i = 0; i < new->nr_sectors; i++) {
		if (!is_present(sectors[i].flags))
			continue;
		at = any_order ? 0 : at;
		while (at < count && !fdemu_sector_is(&old->sectors[at], &sectors[i]))
			at++;
		if (at++ == count || old->encoding != new->encoding)
			return false;
		present++;
	}
	for (unsigned int i = 0; i < count; i++)
		present -= is_present(old->sectors[i].flags);
	return !present;
}

static bool is_surveyed(const struct merger *merger, struct placing placing)
{
	const struct fdemu_survey *survey = merger->image->survey;

	return placing.step == survey->step && placing.phase == survey->phase;
}

static bool is_new(const struct merger *merger, struct placing placing,
		   const struct fdemu_track_desc *track, const struct fdemu_sector_desc *sectors)
{
	const struct fdemu_image *image = merger->image;
	unsigned int position = track->cyl * placing.step + placing.phase;
	const struct fdemu_disk_track *mapped = NULL;

	if (same_layout(fdemu_disk_find_track(image->disk, position, track->side), track, sectors,
			image->container == &fdemu_container_raw))
		return false;
	if (merger->mapped && is_surveyed(merger, placing))
		mapped = fdemu_disk_find_track(merger->mapped, track->cyl, track->side);
	return !mapped || !same_layout(mapped, track, sectors, false);
}

static unsigned int count_new(const struct merger *merger, struct placing placing)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(merger->desc);
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(merger->desc);
	unsigned int count = 0;

	for (unsigned int i = 0; i < merger->desc->nr_tracks; sectors += tracks[i++].nr_sectors)
		count += is_new(merger, placing, &tracks[i], sectors);
	return count;
}

/*
 * A file that is half written can seem double-stepped though it is not, or the
 * other way round. The disk in the drive knows better.
 */
static struct placing choose_placing(const struct merger *merger, struct placing best)
{
	unsigned int least = count_new(merger, best);

	for (unsigned int step = 1; step <= 2 && least > 1; step++) {
		unsigned int count = count_new(merger, (struct placing){ step, 0 });

		if (count < least) {
			least = count;
			best = (struct placing){ step, 0 };
		}
	}
	return best;
}

/* A file may have several records of a track. The first takes the new one. */
static struct fdemu_disk_track *clear_tracks(struct fdemu_disk *disk,
					     const struct fdemu_disk_track *new)
{
	struct fdemu_disk_track *first = NULL;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		struct fdemu_disk_track *track = &disk->tracks[i];

		if (track->cyl != new->cyl || track->side != new->side)
			continue;
		if (!track->nr_sectors || track->encoding != new->encoding)
			track->rate_kbps = new->rate_kbps;
		for (unsigned int j = 0; j < track->nr_sectors; j++)
			disk->data_bytes -= track->sectors[j].size;
		track->encoding = new->encoding;
		track->nr_sectors = 0;
		track->written = true;
		first = first ?: track;
	}
	return first;
}

static int replace_track(struct fdemu_disk *disk, struct fdemu_disk_track new,
			 struct fdemu_error *err)
{
	struct fdemu_disk_track *track = clear_tracks(disk, &new);
	int ret = 0;

	new.written = true;
	if (!track)
		ret = fdemu_disk_add_track(disk, &new, &track, err);
	for (unsigned int i = 0; !ret && i < new.nr_sectors; i++) {
		struct fdemu_disk_sector sector = new.sectors[i];

		sector.written = true;
		sector.extra &= disk->exact;
		if (disk->exact || is_present(sector.flags))
			ret = fdemu_disk_add_sector(disk, track, &sector, err);
	}
	return ret;
}

/* Returns how many. */
static int replace_tracks(struct merger *merger, struct placing placing, struct fdemu_error *err)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(merger->desc);
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(merger->desc);
	struct fdemu_image *image = merger->image;
	struct fdemu_disk *now;
	int count = 0, ret = fdemu_disk_from_desc(merger->desc, 0, &now, err);

	for (unsigned int i = 0; !ret && i < merger->desc->nr_tracks;
	     sectors += tracks[i++].nr_sectors) {
		struct fdemu_disk_track new = now->tracks[i];

		if (!is_new(merger, placing, &tracks[i], sectors))
			continue;
		new.cyl = new.cyl * placing.step + placing.phase;
		if (image->container == &fdemu_container_raw)
			ret = fdemu_fail(err, -EMEDIUMTYPE,
					 "a raw image cannot hold the new layout of cylinder %u side %u",
					 tracks[i].cyl, tracks[i].side);
		else
			ret = replace_track(image->disk, new, err);
		count++;
	}
	fdemu_disk_free(now);
	return ret ?: count;
}

/* Even if no new survey can be made, the old one must lead to the tracks as they are. */
static int survey_again(struct fdemu_image *image, const struct fdemu_format_options *options,
			struct placing placing, struct fdemu_error *err)
{
	struct fdemu_survey *survey;
	int ret = fdemu_survey_disk(image->disk, options, &survey, err);

	if (!ret) {
		fdemu_survey_free(image->survey);
		image->survey = survey;
	}
	survey = image->survey;
	survey->blank &= !ret;
	survey->step = placing.step;
	survey->phase = placing.phase;
	for (unsigned int i = 0; i < 2 * FDEMU_MAX_CYLINDERS; i++)
		survey->places[i / 2][i % 2].track =
			fdemu_disk_find_track(image->disk, fdemu_position_of(survey, i / 2), i % 2);
	return ret;
}

static int take_new_tracks(struct merger *merger, const struct fdemu_format_options *options,
			   struct fdemu_error *err)
{
	struct fdemu_image *image = merger->image;
	struct placing placing = { image->survey->step, image->survey->phase };
	struct fdemu_medium_desc map;
	int count, ret;

	if (!count_new(merger, placing))
		return 0;
	ret = fdemu_survey_map(image->survey, 0, &map, err);
	if (ret)
		return ret;
	ret = fdemu_disk_from_desc(&map, 0, &merger->mapped, err);
	fdemu_desc_free(&map);
	if (ret)
		return ret;

	placing = choose_placing(merger, placing);
	count = replace_tracks(merger, placing, err);
	if (count < 0 || (!count && is_surveyed(merger, placing)))
		return count;
	if (!image->disk->rpm && image->container->bitstream)
		image->disk->rpm = merger->desc->rpm;
	return survey_again(image, options, placing, err) ?: count;
}

int fdemu_image_merge_tracks(struct fdemu_image *image, const struct fdemu_format_options *options,
			     const struct fdemu_medium_desc *desc, unsigned int flags,
			     struct fdemu_error *err)
{
	struct merger merger = { .image = image, .desc = desc };
	int tracks = take_new_tracks(&merger, options, err), sectors;

	fdemu_image_forget_trial(image);
	fdemu_disk_free(merger.mapped);
	if (tracks < 0 || image->survey->blank)
		return tracks;
	sectors = fdemu_image_merge(image, desc, flags, err);
	return sectors < 0 ? sectors : tracks + sectors;
}
