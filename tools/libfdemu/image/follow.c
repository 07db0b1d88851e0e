// SPDX-License-Identifier: GPL-2.0
/*
 * Making the block map agree with the file system. fdemu's own readers find
 * their sectors wherever they lie, but Linux's FAT takes the device as it comes.
 */
#include <stdlib.h>

#include "base/spelling.h"
#include "image/raw/trial.h"

/* A boot sector, and the start of the FAT after it. */
#define HEAD_BYTES	2048

/* With any of these, the user has said how far the disk goes. */
#define EXTENT_OPTIONS	(BIT(FDEMU_GIVEN_CYLINDERS) | BIT(FDEMU_GIVEN_SIDES) | \
			 BIT(FDEMU_GIVEN_SIDE_ORDER) | BIT(FDEMU_GIVEN_SKIP_TRACKS))

size_t fdemu_bytes_in_use(const struct fdemu_reading *reading, bool readable)
{
	size_t end = 0;

	for (unsigned int i = 0; reading && i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];

		for (unsigned int j = 0; j < node->nr_runs; j++) {
			const struct fdemu_run *run = &node->runs[j];
			size_t start = run->sector ? run->sector->desc->offset : SIZE_MAX;

			if (start < reading->store->desc->bytes &&
			    (!readable || fdemu_peek(run->sector, 0)))
				end = max(end, start + run->offset + run->bytes);
		}
	}
	return end;
}

bool fdemu_any_flaw(const struct fdemu_reading *reading)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		if (reading->nodes[i]->flaw)
			return true;
	return false;
}

const struct fdemu_reading *fdemu_other_geometry(const struct fdemu_verdict *verdict, bool differs)
{
	for (unsigned int i = 0; i < verdict->contenders.count; i++) {
		const struct fdemu_reading *other = verdict->contenders.at[i];

		if (other->store != verdict->best->store &&
		    (!differs ||
		     (i < verdict->nr_close && !fdemu_same_files(other, verdict->best))))
			return other;
	}
	return NULL;
}

static size_t geometry_bytes(const struct fdemu_geometry *geometry)
{
	return (size_t)geometry->cylinders * geometry->sides * geometry->sectors *
	       geometry->sector_bytes;
}

/* Find what the image's disk holds, unless that is known already. */
static int examine(struct fdemu_image *image, struct fdemu_error *err)
{
	return image->trial ? 0 : fdemu_examine(image->survey,
						image->container == &fdemu_container_raw,
						&image->trial, err);
}

void fdemu_image_forget_trial(struct fdemu_image *image)
{
	if (image->trial && image->trial->taken)
		return;
	fdemu_raw_trial_free(image->trial);
	image->trial = NULL;
}

/* Have a drive reach all the cylinders that the file system uses, however many that is. */
static int cover_volume(struct fdemu_image *image, struct fdemu_error *err)
{
	struct fdemu_survey *survey = image->survey;
	const struct fdemu_reading *best;
	size_t bytes;
	int ret;

	if (survey->format.cylinders <= survey->nominal)
		return 0;
	ret = examine(image, err);
	best = trial_best(image->trial);
	if (!best)
		return ret;
	bytes = max(max(fdemu_bytes_in_use(best, false), geometry_bytes(&best->stated)),
		    (size_t)best->blocks * best->block_bytes);
	for (unsigned int i = 0; i < best->store->nr_mapped; i++) {
		const struct fdemu_store_sector *sector = best->store->mapped[i];

		if (sector->desc->offset < bytes)
			survey->nominal = max(survey->nominal, sector->cyl + 1U);
	}
	return 0;
}

/* The geometry that the first sectors state, if they may be a FAT's. Cheaper than examine(). */
static bool fat_geometry(const struct fdemu_survey *survey, struct fdemu_geometry *stated)
{
	const struct fdemu_place *place = &survey->places[0][0];
	const struct fdemu_fs_type *const *type = fdemu_fs_types;
	uint8_t bytes[HEAD_BYTES];
	struct fdemu_bytes head = { bytes, 0 };

	for (unsigned int id = 0; place->track && place->pattern && id < FDEMU_NR_IDS; id++) {
		size_t size = place->pattern->size[id];
		const struct fdemu_disk_sector *sector;

		if (!size)
			continue;
		if (head.size + size > sizeof(bytes))
			break;
		sector = fdemu_disk_find_sector(place->track, id);
		memset(bytes + head.size, 0, size);
		if (sector && sector->size == size)
			memcpy(bytes + head.size, sector->data, size);
		head.size += size;
	}
	while (!(*type)->raw.linux_reads)
		type++;
	return (*type)->geometry(&head, stated);
}

/* The trial's best reading, if it is a FAT with the geometry @stated. */
static const struct fdemu_reading *fat_reading(const struct raw_trial *trial,
					       const struct fdemu_geometry *stated)
{
	const struct fdemu_reading *best = trial_best(trial);

	return best && best->type->raw.linux_reads &&
	       !memcmp(&best->stated, stated, sizeof(*stated)) ? best : NULL;
}

/* The options that lay the disk out as @stated. False if it is so already, or cannot be. */
static bool options_for(const struct fdemu_survey *survey, const struct fdemu_geometry *stated,
			struct fdemu_format_options *options)
{
	const struct fdemu_pattern *tracks = survey->places[0][0].pattern;
	struct fdemu_format format = survey->format;

	if (stated->sector_bytes != tracks->sector_bytes || stated->cylinders > FDEMU_MAX_CYLINDERS)
		return false;
	format.cylinders = max(format.cylinders, stated->cylinders);
	format.sides = stated->sides;
	format.data.sectors = stated->sectors;
	*options = (struct fdemu_format_options) { .values = format };

	if (stated->sectors == tracks->count) {
		options->given = (format.cylinders != survey->format.cylinders) <<
				 FDEMU_GIVEN_CYLINDERS |
				 (format.sides != survey->format.sides) << FDEMU_GIVEN_SIDES;
		memset(options->values.name, 0, sizeof(options->values.name));
		return options->given;
	}
	*options = (struct fdemu_format_options) {};
	fdemu_format_set_name(&format);
	fdemu_options_describe(options, &format);
	return survey->regular && !format.track0[0].sectors && stated->sectors <= tracks->count + 1;
}

static void report_following(const struct fdemu_store *store, const struct fdemu_geometry *stated,
			     const struct fdemu_survey *survey, struct fdemu_error *err)
{
	struct fdemu_spelt options = fdemu_spell_after("", "sides", "2");

	if (geometry_bytes(stated) > store->desc->bytes) {
		fdemu_warn(err, "it has only %u of the %zu sectors that its file system states; files in the missing part will read with an error",
			   store->nr_mapped, geometry_bytes(stated) / stated->sector_bytes);
		return;
	}
	if (stated->sectors != store->geometry.sectors)
		fdemu_format_words(&survey->format, options.text, sizeof(options.text));
	fdemu_warn(err, "the block device follows the file system, which uses %u sectors a track on %s; for the whole disk, give %s",
		   stated->sectors, stated->sides == 1 ? "one side" : "two sides", options.text);
}

/* Survey the disk again as @stated, but only if the FAT's files are found under both surveys. */
static int follow_fat(struct fdemu_image *image, const struct fdemu_geometry *stated,
		      const struct fdemu_format_options *wanted, bool may_change,
		      struct fdemu_error *err)
{
	bool narrower = stated->sides < image->survey->format.sides ||
			stated->sectors < image->survey->places[0][0].pattern->count;
	const struct fdemu_reading *old, *new;
	struct raw_trial *trial = NULL;
	struct fdemu_survey *survey = NULL;
	struct fdemu_error quiet = {};
	char words[FDEMU_FORMAT_WORDS_LEN];
	int ret;

	ret = examine(image, err);
	old = fat_reading(image->trial, stated);
	if (ret || !old || old->mount_type ||
	    fdemu_survey_disk(image->disk, wanted, &survey, &quiet))
		goto out;
	ret = fdemu_examine(survey, false, &trial, err);
	new = fat_reading(trial, stated);
	if (!new)
		goto out;

	if (may_change && (!narrower || (!fdemu_any_flaw(old) && fdemu_same_files(old, new)))) {
		report_following(old->store, stated, image->survey, err);
		fdemu_image_forget_trial(image);
		fdemu_survey_free(image->survey);
		image->survey = survey;
		image->trial = trial;
		return 0;
	}
	fdemu_options_words(wanted, words, sizeof(words));
	fdemu_warn(err, "the block device is not laid out as the file system states; for that, give only %s",
		   words);
out:
	fdemu_raw_trial_free(trial);
	fdemu_survey_free(survey);
	return ret;
}

/* Warn if a FAT states more bytes than the block device has. */
static void check_volume_fits(const struct fdemu_image *image, struct fdemu_error *err)
{
	const struct fdemu_survey *survey = image->survey;
	struct fdemu_geometry stated;

	if (fat_geometry(survey, &stated) && geometry_bytes(&stated) > image->disk->data_bytes &&
	    stated.sectors == survey->format.data.sectors &&
	    stated.cylinders <= FDEMU_MAX_CYLINDERS)
		fdemu_warn(err, "its file system states %zu bytes, and the disk has %zu; for all of it, give %s as well",
			   geometry_bytes(&stated), image->disk->data_bytes,
			   fdemu_spell_after(FDEMU_SETTING("cylinders", "%u", stated.cylinders),
					     "sides", "%u", stated.sides).text);
}

/* Warn if a FAT's files are found where it states, and the block device is laid out otherwise. */
static int check_volume_layout(struct fdemu_image *image, struct fdemu_error *err)
{
	const struct fdemu_format *format = &image->survey->format;
	const struct fdemu_reading *fat;
	struct fdemu_geometry stated;
	int ret;

	if (!fat_geometry(image->survey, &stated) ||
	    stated.sector_bytes != format->data.sector_bytes ||
	    (stated.sides >= format->sides && stated.sectors >= format->data.sectors))
		return 0;
	ret = examine(image, err);
	fat = fat_reading(image->trial, &stated);
	if (fat && !fat->mount_type)
		fdemu_warn(err, "the block device is not laid out as the file system states, so Linux's FAT would misread it; 'fdemuctl mount' and 'fdemuctl get' do not");
	return ret;
}

int fdemu_check_raw_volume(struct fdemu_image *image, bool format_given, struct fdemu_error *err)
{
	struct raw_trial *guess = image->trial;
	bool skips = image->survey->format.skip_tracks;
	int ret;

	if (format_given)
		check_volume_fits(image, err);
	/* These checks need the whole disk, and the guess saw only the block device. */
	if (skips)
		image->trial = NULL;
	ret = check_volume_layout(image, err) ?: cover_volume(image, err);
	if (skips) {
		fdemu_image_forget_trial(image);
		image->trial = guess;
	}
	return ret;
}

int fdemu_image_set_side_order(struct fdemu_image *image, enum fdemu_side_order order,
			       struct fdemu_error *err)
{
	struct fdemu_format *format = &image->survey->format;

	if (order >= FDEMU_NR_SIDE_ORDERS)
		return fdemu_fail(err, -EINVAL, "there is no side order %u", order);
	if (format->sides == 1 || order == format->side_order)
		return 0;
	fdemu_image_forget_trial(image);
	format->side_order = order;
	image->survey->nominal = format->cylinders;

	/* Neither a raw file's short length nor its trailer suits the new order. */
	if (image->container != &fdemu_container_raw)
		return 0;
	if (image->file.size > image->disk->data_bytes)
		fdemu_warn(err, "%s: the %zu bytes after its sectors are left out", image->name,
			   image->file.size - image->disk->data_bytes);
	free(image->file.data);
	image->file = (struct fdemu_bytes) {};
	return 0;
}

int fdemu_survey_image(struct fdemu_image *image, const struct fdemu_format_options *options,
		       struct fdemu_error *err)
{
	bool told = fdemu_format_given(options) || (options->given & EXTENT_OPTIONS);
	struct fdemu_format_options wanted;
	struct fdemu_geometry stated;
	int ret = fdemu_survey_disk(image->disk, options, &image->survey, err);

	if (!ret && fat_geometry(image->survey, &stated) &&
	    options_for(image->survey, &stated, &wanted))
		ret = follow_fat(image, &stated, &wanted, !told, err);
	ret = ret ?: cover_volume(image, err);
	/* The file layer sees only the block device, so cannot use a verdict on the whole disk. */
	if (!ret && image->survey->format.skip_tracks)
		fdemu_image_forget_trial(image);
	return ret;
}
