// SPDX-License-Identifier: GPL-2.0
/* From a disk to a file, and what is lost on the way. */
#include <stdlib.h>

#include "disk/disk.h"
#include "image/raw/raw.h"
#include "image/containers/rewrite.h"
#include "image.h"

/* These are counted only when they happen. */
#define ANY_CONTAINER_LOSES	(BIT(FDEMU_LOSS_EXTRA) | BIT(FDEMU_LOSS_LAYOUT) | \
				 BIT(FDEMU_LOSS_PADDING) | BIT(FDEMU_LOSS_BITS))

/**
 * struct job - one file to make
 * @survey: the disk
 * @container: what to put it in
 * @original: the file in that container which the disk was read from, or NULL
 * @file: the result
 * @losses: all that might be lost, until the container's own list is applied
 */
struct job {
	const struct fdemu_survey *survey;
	const struct fdemu_container *container;
	const struct fdemu_bytes *original;
	struct fdemu_bytes file;
	struct fdemu_losses losses;
};

/* Whether a raw file will be taken for what it is, without options. */
static bool speaks_for_itself(const struct fdemu_survey *survey, const struct fdemu_bytes *file)
{
	struct fdemu_raw_choice choice;

	return survey->regular && fdemu_raw_opens(file, &choice) && !choice.in_doubt &&
	       !choice.header_bytes && fdemu_format_same(&choice.format, &survey->format) &&
	       (choice.format.sides == 1 || survey->format.side_order == choice.format.side_order);
}

/* The file is the block device, with the tracks that it skips put back. */
static int write_raw(struct job *job, struct fdemu_error *err)
{
	const struct fdemu_survey *survey = job->survey;
	struct fdemu_medium_desc desc;
	int ret;

	if (survey->blank)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "a raw image cannot hold a blank disk; use ImageDisk or HFE");
	ret = fdemu_survey_map_whole(survey, &desc, err);
	if (ret)
		return ret;
	fdemu_count_raw_losses(survey, &desc, &job->losses);
	job->file = (struct fdemu_bytes) { fdemu_desc_data(&desc), desc.bytes };
	desc.data = 0;
	fdemu_desc_free(&desc);

	if (!job->original) {
		job->losses.count[FDEMU_LOSS_LAYOUT] = !speaks_for_itself(survey, &job->file);
		return 0;
	}
	/* The order came from the user, so the file never had it to lose. */
	job->losses.count[FDEMU_LOSS_ORDER] = 0;
	return fdemu_raw_keep_length(survey, job->original, &job->file, err);
}

static int write_disk(struct job *job, const struct fdemu_disk *disk, struct fdemu_error *err)
{
	int ret = job->container->write(disk, job->original, &job->file, err);

	if (ret) {
		job->file.data = NULL;
		return ret;
	}
	fdemu_count_losses(job->survey->disk, disk, &job->losses);
	if (job->container->exact)
		return fdemu_check_written(job->container, disk, &job->file, err);
	return 0;
}

/* A medium knows only whether a sector is deleted, so the marks FA and F9 go round it. */
static void carry_marks(const struct fdemu_survey *survey, struct fdemu_disk *disk)
{
	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		struct fdemu_disk_track *track = &disk->tracks[i];
		const struct fdemu_disk_track *source =
			survey->places[track->cyl][track->side].track;

		for (unsigned int j = 0; source && j < track->nr_sectors; j++) {
			const struct fdemu_disk_sector *old =
				fdemu_disk_find_sector(source, track->sectors[j].id_number);

			track->sectors[j].origin.mark = old ? fdemu_data_mark(old) : 0;
		}
	}
}

/* Write the disk as a drive would have it: a track to a cylinder, and each sector in its place. */
static int write_exact(struct job *job, struct fdemu_error *err)
{
	struct fdemu_medium_desc desc;
	struct fdemu_disk *disk;
	int ret;

	ret = fdemu_survey_map_whole(job->survey, &desc, err);
	if (ret)
		return ret;
	ret = fdemu_disk_from_desc(&desc, 0, &disk, err);
	fdemu_desc_free(&desc);
	if (ret)
		return ret;
	disk->write_protected = job->survey->disk->write_protected;
	carry_marks(job->survey, disk);
	ret = write_disk(job, disk, err);
	fdemu_disk_free(disk);
	return ret;
}

/* An unusual format may look like a common one with damage, and no file records a side order. */
static int check_inferred(struct job *job, struct fdemu_error *err)
{
	const struct fdemu_format *format = &job->survey->format;
	bool reordered = format->sides == 2 && format->side_order != FDEMU_SIDES_ALTERNATE;
	struct fdemu_survey *survey = NULL;
	struct fdemu_error ignored = {};
	struct fdemu_disk *disk;
	int ret;

	job->losses.count[FDEMU_LOSS_LAYOUT] = reordered;
	if (reordered || !job->survey->regular || fdemu_format_find(format->name))
		return 0;
	ret = fdemu_disk_new(&disk, err);
	if (ret)
		return ret;
	job->losses.count[FDEMU_LOSS_LAYOUT] =
		job->container->read(&job->file, disk, &ignored) ||
		fdemu_survey_disk(disk, NULL, &survey, &ignored) || !survey->regular ||
		!fdemu_format_same(&survey->format, format);
	fdemu_survey_free(survey);
	fdemu_disk_free(disk);
	return 0;
}

static int run(struct job *job, struct fdemu_bytes *file, struct fdemu_losses *losses,
	       struct fdemu_error *err)
{
	const struct fdemu_container *container = job->container;
	unsigned int loses = container->loses | ANY_CONTAINER_LOSES;
	int ret;

	if (container == &fdemu_container_raw)
		ret = write_raw(job, err);
	else if (container->in_place && !job->original)
		ret = fdemu_fail(err, -EMEDIUMTYPE,
				 "%s files are changed only in place, and the disk has been formatted anew; use ImageDisk",
				 container->title);
	else if ((container->bitstream || container->exact) && !job->original)
		ret = write_exact(job, err);
	else
		ret = write_disk(job, job->survey->disk, err);
	if (!ret && container->read && !job->original)
		ret = check_inferred(job, err);

	job->losses.count[FDEMU_LOSS_COMMENT] = job->survey->disk->comment && !job->original;
	for (unsigned int i = 0; !ret && losses && i < FDEMU_NR_LOSSES; i++)
		losses->count[i] = loses & BIT(i) ? job->losses.count[i] : 0;
	if (!ret && file)
		*file = job->file;
	else
		free(job->file.data);
	return ret;
}

static int choose(struct job *job, const char *container, struct fdemu_error *err)
{
	int ret = fdemu_container_choose("", &container, err);

	if (!ret)
		job->container = fdemu_container_find(container);
	return ret;
}

/* The bytes that the image was read from, if its container can build on them. */
static const struct fdemu_bytes *original_of(const struct fdemu_image *image)
{
	const struct fdemu_container *container = image->container;

	if (!image->file.data || (container->read_only && container->read_only(&image->file)))
		return NULL;
	return &image->file;
}

int fdemu_image_encode(const struct fdemu_image *image, struct fdemu_bytes *file,
		       struct fdemu_losses *losses, struct fdemu_error *err)
{
	struct job job = {
		.survey = image->survey,
		.container = image->container,
		.original = original_of(image),
	};

	if (image->read_only)
		return fdemu_fail(err, -EROFS, "%s: %s", image->name, image->read_only);
	return run(&job, file, losses, err);
}

/* struct fdemu_losses has no room for this one. */
static void report_marks(const struct job *job, const char *name, struct fdemu_error *err)
{
	unsigned int count = fdemu_count_other_marks(job->survey->disk, job->container);

	if (count)
		fdemu_warn(err, "%s: %u data mark%s FA or F9 will be FB or F8, as %s cannot hold them; DMK can",
			   name, count, count == 1 ? "" : "s", job->container->title);
}

int fdemu_image_convert(const struct fdemu_image *image, const char *container,
			struct fdemu_bytes *file, struct fdemu_losses *losses,
			struct fdemu_error *err)
{
	struct job job = { .survey = image->survey };
	int ret = choose(&job, container, err);

	if (ret)
		return ret;
	if (job.container == image->container && !fdemu_raw_has_trailer(image))
		job.original = original_of(image);
	job.losses.count[FDEMU_LOSS_BITS] = image->container->bitstream && image->file.data &&
					    !job.original;
	if (image->container == &fdemu_container_raw && !job.original &&
	    image->file.size > image->disk->data_bytes)
		job.losses.count[FDEMU_LOSS_PADDING] = image->file.size - image->disk->data_bytes;
	ret = run(&job, file, losses, err);
	if (!ret && file && !job.original)
		report_marks(&job, image->name, err);
	return ret;
}

int fdemu_disk_encode(const struct fdemu_disk *disk, const char *container,
		      struct fdemu_bytes *file, struct fdemu_losses *losses,
		      struct fdemu_error *err)
{
	struct fdemu_survey *survey;
	struct job job = {};
	int ret;

	ret = choose(&job, container, err) ?: fdemu_survey_disk(disk, NULL, &survey, err);
	if (ret)
		return ret;
	job.survey = survey;
	ret = run(&job, file, losses, err);
	fdemu_survey_free(survey);
	return ret;
}
