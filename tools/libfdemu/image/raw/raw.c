// SPDX-License-Identifier: GPL-2.0
/* Reading and saving a raw image whose format is settled. */
#include <stdlib.h>

#include "trial.h"

/* A disk made from a format has its tracks in the file's order, and its sectors regular. */
static size_t offset_on_track(const struct fdemu_format *format,
			      const struct fdemu_disk_track *track, unsigned int index)
{
	unsigned int first = fdemu_format_first(format, track->cyl, track->side);

	return (size_t)(track->sectors[index].id_number - first) * track->sectors[index].size;
}

static size_t track_bytes(const struct fdemu_disk_track *track)
{
	return (size_t)track->nr_sectors * track->sectors[0].size;
}

int fdemu_raw_read(const struct fdemu_bytes *file, const struct fdemu_format *format,
		   size_t needed, struct fdemu_disk **disk, struct fdemu_error *err)
{
	int ret = fdemu_format_empty_disk(format, disk, err);
	size_t start = 0;

	for (unsigned int i = 0; !ret && i < (*disk)->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &(*disk)->tracks[i];

		for (unsigned int j = 0; j < track->nr_sectors; j++) {
			struct fdemu_disk_sector *sector = &track->sectors[j];
			size_t at = start + offset_on_track(format, track, j);

			if (at < file->size)
				memcpy(sector->data, file->data + at,
				       min(file->size - at, (size_t)sector->size));
			if (needed > max(at, file->size) && at + sector->size > file->size)
				sector->flags = FDEMU_SECTOR_NO_DATA;
		}
		start += track_bytes(track);
	}
	return ret;
}

/* A file that has just the size of its format is all sectors, whatever the last one holds. */
static struct fdemu_bytes body_of(const struct fdemu_bytes *file, size_t format_bytes)
{
	struct fdemu_raw_trailer trailer = {};

	if (file->size != format_bytes)
		fdemu_raw_find_trailer(file, &trailer);
	return (struct fdemu_bytes) { file->data, file->size - trailer.bytes };
}

/* The size was evidence for the format, so options must not contradict it. */
static int apply_options(const struct fdemu_raw_file *file, struct fdemu_format *format,
			 struct fdemu_error *err)
{
	size_t bytes = fdemu_format_bytes(format);
	char words[FDEMU_FORMAT_WORDS_LEN];
	int ret;

	fdemu_format_words(format, words, sizeof(words));
	ret = fdemu_format_adjust(file->options, format, err);
	if (ret || fdemu_format_bytes(format) == bytes)
		return ret;
	return fdemu_fail(err, -EINVAL,
			  "the options given do not suit a file of %zu bytes; if they are meant, add %s or describe the whole layout",
			  file->body.size, words);
}

/* The user's format, or else a trailer's, or else a guess. */
static int settle(const struct fdemu_bytes *bytes, const char *name,
		  const struct fdemu_format_options *options, struct fdemu_raw_choice *choice,
		  struct fdemu_error *err)
{
	struct fdemu_raw_file file = {
		.name = name, .options = options, .fstype = options->fstype,
		.for_files = options->for_files,
	};
	struct fdemu_raw_trailer trailer;
	int ret = 0;

	fdemu_raw_find_trailer(bytes, &trailer);
	*choice = (struct fdemu_raw_choice) { .format = trailer.format };
	if (fdemu_format_given(options))
		ret = fdemu_format_resolve(options, &choice->format, err);
	file.body = body_of(bytes, fdemu_format_bytes(&choice->format));
	ret = ret ?: fdemu_raw_guess(&file, choice, err);
	if (ret || fdemu_format_given(options))
		return ret;
	return apply_options(&file, &choice->format, err);
}

bool fdemu_raw_opens(const struct fdemu_bytes *file, struct fdemu_raw_choice *choice)
{
	static const struct fdemu_format_options none;
	struct fdemu_error ignored = {};
	int ret = settle(file, "", &none, choice, &ignored);

	fdemu_raw_trial_free(choice->trial);
	choice->trial = NULL;
	return !ret;
}

bool fdemu_raw_plausible(const struct fdemu_bytes *file)
{
	struct fdemu_candidates sized = {}, stated = {};
	struct fdemu_raw_trailer trailer;

	fdemu_raw_find_trailer(file, &trailer);
	fdemu_propose_by_size(file, &sized);
	fdemu_propose_stated(&(struct fdemu_raw_file) { .body = *file, .name = "" }, &sized,
			     &stated);
	for (unsigned int i = 0; i < stated.count; i++)
		if (fdemu_format_bytes(&stated.at[i].format) >= file->size)
			return true;
	return trailer.bytes || sized.count;
}

static bool states_geometry(const struct fdemu_bytes *raw)
{
	struct fdemu_geometry geometry;

	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++)
		if ((*type)->geometry && (*type)->geometry(raw, &geometry))
			return true;
	return false;
}

/* Filler at the end suggests padding, unless a volume starts just where a header would end. */
static bool may_have_header(const struct fdemu_bytes *body, size_t bytes)
{
	size_t excess = body->size - bytes;
	const struct fdemu_bytes after = { body->data + excess, bytes };

	return !fdemu_all_same(body->data + bytes, excess) ||
	       (states_geometry(&after) && !states_geometry(body));
}

static void report_length(const struct fdemu_bytes *body, const struct fdemu_raw_choice *choice,
			  bool for_files, struct fdemu_error *err)
{
	const struct fdemu_reading *best = trial_best(choice->trial);
	size_t bytes = fdemu_format_bytes(&choice->format);

	if (choice->needed > body->size)
		fdemu_warn(err, "the file is cut short: it has %zu of the disk's %zu bytes, and files in the missing part will read with an error",
			   body->size, bytes);
	else if (body->size < bytes &&
		 !(best && (best->type->raw.omits_unused || (for_files && best->nr_nodes))))
		fdemu_warn(err, "the file is %zu bytes short of the format's %zu; the rest reads as zeros, and the file grows if that is written",
			   bytes - body->size, bytes);
	else if (body->size > bytes && !fdemu_raw_rounded(body, bytes))
		fdemu_warn(err, "the file is %zu bytes longer than the format's %zu; %s",
			   body->size - bytes, bytes,
			   !may_have_header(body, bytes) ?
			   "that padding is not part of the disk" :
			   "its end is left out of the disk. If it starts with a header instead, every sector is misplaced until that is cut off");
}

bool fdemu_raw_has_trailer(const struct fdemu_image *image)
{
	return image->container == &fdemu_container_raw &&
	       body_of(&image->file, image->disk->data_bytes).size != image->file.size;
}

/* Nothing says what the header holds, so a save could not keep it true. */
static void drop_header(struct fdemu_image *image, size_t bytes, struct fdemu_error *err)
{
	image->file.size -= bytes;
	memmove(image->file.data, image->file.data + bytes, image->file.size);
	image->read_only = "it starts with a header of an unknown kind";
	fdemu_warn(err, "its first %zu bytes are a header of an unknown kind, and are left out",
		   bytes);
}

int fdemu_raw_open(struct fdemu_image *image, const struct fdemu_format_options *options,
		   struct fdemu_error *err)
{
	struct fdemu_raw_choice choice;
	struct fdemu_bytes body;
	int ret;

	fdemu_disk_free(image->disk);
	image->disk = NULL;
	image->container = &fdemu_container_raw;
	ret = settle(&image->file, image->name, options, &choice, err);
	fdemu_raw_trial_free(image->trial);
	image->trial = choice.trial;
	if (ret)
		return ret;
	if (choice.header_bytes)
		drop_header(image, choice.header_bytes, err);
	body = body_of(&image->file, fdemu_format_bytes(&choice.format));
	ret = fdemu_raw_read(&body, &choice.format, choice.needed, &image->disk, err) ?:
	      fdemu_survey_disk(image->disk, NULL, &image->survey, err);
	if (ret)
		return ret;
	report_length(&body, &choice, options->for_files, err);

	/* Of two names for one format, keep the one that was chosen. */
	fdemu_format_rename(&image->survey->format, choice.format.name);
	return fdemu_check_raw_volume(image, fdemu_format_given(options), err);
}

void fdemu_raw_pin(struct fdemu_image *image, struct fdemu_format_options *options)
{
	fdemu_image_forget_trial(image);
	options->fstype = NULL;
	if (image->container == &fdemu_container_raw && !fdemu_format_given(options))
		fdemu_options_describe(options, &image->survey->format);
}

/* The end of the sector that holds the byte at @offset. */
static size_t sector_end(const struct fdemu_disk *disk, size_t offset)
{
	const struct fdemu_disk_track *track = disk->tracks;
	size_t start = 0;

	while (start + track_bytes(track) <= offset)
		start += track_bytes(track++);
	return start + fdemu_round_up(offset + 1 - start, track->sectors[0].size);
}

int fdemu_raw_keep_length(const struct fdemu_survey *survey, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t body = body_of(original, file->size).size, end = file->size;
	size_t rest = original->size - min(body, end), in_use;
	struct raw_trial *trial = NULL;
	uint8_t *grown;
	int ret;

	/* Zeros at the end are left out, unless a file holds them and would then seem cut short. */
	ret = end > body ? fdemu_examine(survey, false, &trial, err) : 0;
	in_use = fdemu_bytes_in_use(trial_best(trial), true);
	fdemu_raw_trial_free(trial);
	if (ret)
		return ret;
	while (end > max(body, in_use) && !file->data[end - 1])
		end--;
	if (end > body)
		end = sector_end(survey->disk, end - 1);

	grown = realloc(file->data, end + rest + 1);
	if (!grown)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	memcpy(grown + end, original->data + original->size - rest, rest);
	*file = (struct fdemu_bytes) { grown, end + rest };
	return 0;
}

/* It is read and written through the block map, so it has no operations of its own. */
const struct fdemu_container fdemu_container_raw = {
	.name	= "raw",
	.title	= "raw",
	.loses	= BIT(FDEMU_NR_LOSSES) - 1,
};
