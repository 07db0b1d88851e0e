// SPDX-License-Identifier: GPL-2.0
/*
 * Making the block map agree with the file system. fdemu's own readers find
 * their sectors wherever they lie, but Linux's FAT takes the device as it comes.
 */
#include <stdlib.h>

#include "base/spelling.h"
#include "follow.h"

/* A boot sector, and the start of the FAT after it. */
#define HEAD_BYTES	2048

/* With any of these, the user has said how far the disk goes. */
#define EXTENT_OPTIONS	(BIT(FDEMU_GIVEN_CYLINDERS) | BIT(FDEMU_GIVEN_SIDES) | \
			 BIT(FDEMU_GIVEN_SIDE_ORDER) | BIT(FDEMU_GIVEN_SKIP_TRACKS))

/* A disk, and what it holds. */
struct examined {
	struct fdemu_trial_disk disk;
	struct fdemu_verdict verdict;
};

int fdemu_trial_disk_open(struct fdemu_trial_disk *disk, struct fdemu_error *err)
{
	int ret = fdemu_store_open(&disk->desc, &disk->store, err);

	if (ret)
		fdemu_desc_free(&disk->desc);
	return ret;
}

void fdemu_trial_disk_close(struct fdemu_trial_disk *disk)
{
	fdemu_store_close(disk->store);
	fdemu_desc_free(&disk->desc);
	disk->store = NULL;
}

/* A disk that cannot be mapped holds nothing; whoever maps it next is told why. */
static int examine(const struct fdemu_survey *survey, struct examined *examined,
		   struct fdemu_error *err)
{
	int ret = fdemu_survey_map_whole(survey, &examined->disk.desc, err) ?:
		  fdemu_trial_disk_open(&examined->disk, err) ?:
		  fdemu_recognise(&examined->disk.store, 1, NULL, &examined->verdict, err);

	return ret == -ENOMEM ? ret : 0;
}

static void release(struct examined *examined)
{
	fdemu_verdict_free(&examined->verdict);
	fdemu_trial_disk_close(&examined->disk);
}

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

int fdemu_find_bytes_in_use(const struct fdemu_survey *survey, size_t *bytes,
			    struct fdemu_error *err)
{
	struct examined whole = {};
	int ret = examine(survey, &whole, err);

	*bytes = fdemu_bytes_in_use(whole.verdict.best, true);
	release(&whole);
	return ret;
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

int fdemu_cover_volume(struct fdemu_image *image, struct fdemu_error *err)
{
	struct fdemu_survey *survey = image->survey;
	const struct fdemu_reading *best;
	struct examined whole = {};
	size_t bytes;
	int ret;

	if (survey->format.cylinders <= survey->nominal)
		return 0;
	ret = examine(survey, &whole, err);
	best = whole.verdict.best;
	bytes = best ? max(max(fdemu_bytes_in_use(best, false), geometry_bytes(&best->stated)),
			   (size_t)best->blocks * best->block_bytes) : 0;
	for (unsigned int i = 0; best && i < whole.disk.store->nr_mapped; i++) {
		const struct fdemu_store_sector *sector = whole.disk.store->mapped[i];

		if (sector->desc->offset < bytes)
			survey->nominal = max(survey->nominal, sector->cyl + 1U);
	}
	release(&whole);
	return ret;
}

/* What the first sectors would state if they were a FAT's. This costs next to nothing. */
static bool fat_proposes(const struct fdemu_survey *survey, struct fdemu_geometry *stated)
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

static const struct fdemu_reading *fat_stating(const struct examined *examined,
					       const struct fdemu_geometry *stated)
{
	const struct fdemu_reading *best = examined->verdict.best;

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

static void report_following(const struct examined *before, const struct fdemu_geometry *stated,
			     const struct fdemu_survey *survey, struct fdemu_error *err)
{
	const struct fdemu_store *store = before->disk.store;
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

/* Takes @stated's word only if the files, as found on the disk at large, bear it out. */
static int follow_fat(struct fdemu_image *image, const struct fdemu_geometry *stated,
		      const struct fdemu_format_options *wanted, bool may_change,
		      struct fdemu_error *err)
{
	bool narrower = stated->sides < image->survey->format.sides ||
			stated->sectors < image->survey->places[0][0].pattern->count;
	struct examined before = {}, after = {};
	const struct fdemu_reading *old, *new;
	struct fdemu_survey *survey = NULL;
	struct fdemu_error quiet = {};
	char words[FDEMU_FORMAT_WORDS_LEN];
	int ret;

	ret = examine(image->survey, &before, err);
	old = fat_stating(&before, stated);
	if (ret || !old || old->mount_type ||
	    fdemu_survey_disk(image->disk, wanted, &survey, &quiet))
		goto out;
	ret = examine(survey, &after, err);
	new = fat_stating(&after, stated);
	if (!new)
		goto out;

	if (may_change && (!narrower || (!fdemu_any_flaw(old) && fdemu_same_files(old, new)))) {
		struct fdemu_survey *replaced = image->survey;

		report_following(&before, stated, replaced, err);
		image->survey = survey;
		survey = replaced;
	} else {
		fdemu_options_words(wanted, words, sizeof(words));
		fdemu_warn(err, "the block device is not laid out as the file system states; for that, give only %s",
			   words);
	}
out:
	release(&after);
	release(&before);
	fdemu_survey_free(survey);
	return ret;
}

void fdemu_check_volume_fits(const struct fdemu_image *image, struct fdemu_error *err)
{
	const struct fdemu_survey *survey = image->survey;
	struct fdemu_geometry stated;

	if (fat_proposes(survey, &stated) && geometry_bytes(&stated) > image->disk->data_bytes &&
	    stated.sectors == survey->format.data.sectors &&
	    stated.cylinders <= FDEMU_MAX_CYLINDERS)
		fdemu_warn(err, "its file system states %zu bytes, and the disk has %zu; for all of it, give %s as well",
			   geometry_bytes(&stated), image->disk->data_bytes,
			   fdemu_spell_after(FDEMU_SETTING("cylinders", "%u", stated.cylinders),
					     "sides", "%u", stated.sides).text);
}

int fdemu_check_volume_lies(const struct fdemu_image *image, struct fdemu_error *err)
{
	const struct fdemu_format *format = &image->survey->format;
	const struct fdemu_reading *fat;
	struct examined whole = {};
	struct fdemu_geometry stated;
	int ret;

	if (!fat_proposes(image->survey, &stated) ||
	    stated.sector_bytes != format->data.sector_bytes ||
	    (stated.sides >= format->sides && stated.sectors >= format->data.sectors))
		return 0;
	ret = examine(image->survey, &whole, err);
	fat = fat_stating(&whole, &stated);
	if (fat && !fat->mount_type)
		fdemu_warn(err, "the block device is not laid out as the file system states, so Linux's FAT would misread it; 'fdemuctl mount' and 'fdemuctl get' do not");
	release(&whole);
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

	if (!ret && fat_proposes(image->survey, &stated) &&
	    options_for(image->survey, &stated, &wanted))
		ret = follow_fat(image, &stated, &wanted, !told, err);
	return ret ?: fdemu_cover_volume(image, err);
}
