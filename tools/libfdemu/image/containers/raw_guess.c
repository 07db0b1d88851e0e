// SPDX-License-Identifier: GPL-2.0
/* Looking for a file system under each format that a raw image may have. */
#include <strings.h>

#include "fs/cpm/cpm.h"
#include "raw_trial.h"

#define MAX_SPARE_CYLINDERS	5

static bool same_places(const struct fdemu_format *a, const struct fdemu_format *b)
{
	return fdemu_same_shape(a, b) && (a->sides == 1 || a->side_order == b->side_order);
}

static int open_store(struct trial *trial, unsigned int index, struct fdemu_error *err)
{
	const struct fdemu_format *format = &trial->found.at[index].format;
	struct fdemu_trial_disk *tried = &trial->disks[trial->nr_disks];
	struct fdemu_survey *survey = NULL;
	struct fdemu_disk *disk = NULL;
	int ret;

	trial->stores[index] = NULL;
	for (unsigned int i = 0; i < index; i++)
		if (same_places(&trial->found.at[i].format, format))
			trial->stores[index] = trial->stores[i];
	if (trial->stores[index] || trial->nr_disks == MAX_STORES)
		return 0;

	ret = fdemu_raw_read(trial->file, format, 0, &disk, err) ?:
	      fdemu_survey_disk(disk, NULL, &survey, err) ?:
	      fdemu_trial_disk_open(survey, tried, err);
	fdemu_survey_free(survey);
	fdemu_disk_free(disk);
	if (ret)
		return ret;
	tried->store->ids_guessed = true;
	trial->stores[index] = trial->disks[trial->nr_disks++].store;
	return 0;
}

static void end_trial(struct trial *trial)
{
	fdemu_verdict_free(&trial->verdict);
	while (trial->nr_disks)
		fdemu_trial_disk_close(&trial->disks[--trial->nr_disks]);
}

/* A file system that the user named in vain is for whoever asks for its files to report. */
static int run_trial(struct trial *trial, struct fdemu_error *err)
{
	struct fdemu_store *stores[MAX_STORES];
	int ret = 0;

	end_trial(trial);
	for (unsigned int i = 0; !ret && i < trial->found.count; i++)
		ret = open_store(trial, i, err);
	for (unsigned int i = 0; i < trial->nr_disks; i++)
		stores[i] = trial->disks[i].store;
	if (ret || (expected(trial) && !fdemu_recognise(stores, trial->nr_disks, expected(trial),
							&trial->verdict, err)))
		return ret;
	return fdemu_recognise(stores, trial->nr_disks, NULL, &trial->verdict, err);
}

/*
 * mkfs.fat counts in blocks of 512 bytes whatever the disk has, so against a
 * standard format of the file's size, a record is believed only about how sectors
 * of that format's size are spread.
 */
static bool believable(const struct fdemu_candidate *stated, const struct fdemu_candidates *sized)
{
	bool standard = false;

	for (unsigned int i = 0; i < sized->count; i++) {
		const struct fdemu_candidate *other = &sized->at[i];

		if (other->row && !memcmp(&other->format.data, &stated->format.data,
					  sizeof(other->format.data)))
			return true;
		standard |= other->row && !other->row->shared;
	}
	return !standard || stated->stated_by->kind != FDEMU_CONTENTS_FAT;
}

static void propose_by_size(const struct fdemu_bytes *file, struct fdemu_candidates *sized)
{
	fdemu_propose_by_size(file->size, sized);
	if (!sized->count || !sized->at[0].row) {
		struct fdemu_candidates tailed = {};

		fdemu_propose_with_tail(file, &tailed);
		if (tailed.count &&
		    (!sized->count ||
		     fdemu_raw_rounded(file, fdemu_format_bytes(&tailed.at[0].format))))
			*sized = tailed;
	}
}

/* A capture often goes on for a few cylinders after the volume. */
static void add_spare_cylinders(struct fdemu_geometry *geometry, size_t size)
{
	size_t each = (size_t)geometry->sides * geometry->sectors * geometry->sector_bytes;

	if (each && size % each == 0 && size / each > geometry->cylinders &&
	    size / each <= min(geometry->cylinders + MAX_SPARE_CYLINDERS, FDEMU_MAX_CYLINDERS + 0U))
		geometry->cylinders = size / each;
}

static void propose_stated(const struct fdemu_bytes *file, const char *name,
			   const struct fdemu_candidates *sized, struct fdemu_candidates *found)
{
	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++) {
		struct fdemu_geometry geometry = {};
		unsigned int before = found->count;

		if (!(*type)->geometry || !(*type)->geometry(file, &geometry))
			continue;
		/* Each DFS side is a volume, and the second may have no catalogue. */
		if ((*type)->kind == FDEMU_CONTENTS_ACORN_DFS && has_extension(name, "dsd"))
			geometry.sides = 2;
		/* Not on a TI-99's disk, whose sides turn back at its last cylinder. */
		if (!sized->at[0].row && (*type)->kind != FDEMU_CONTENTS_TI99)
			add_spare_cylinders(&geometry, file->size);
		fdemu_propose_stated(*type, geometry, file->size, found);
		if (found->count > before && !believable(&found->at[before], sized))
			found->count--;
	}
}

/* A CP/M layout that the user names has a geometry, however short the file. */
static void propose_expected(struct trial *trial)
{
	const struct fdemu_fs_type *const *type = fdemu_fs_types;
	const char *fstype = expected(trial);
	struct fdemu_geometry geometry;

	if (!fstype || strncasecmp(fstype, "cpm:", strlen("cpm:")) ||
	    !fdemu_cpm_geometry(fstype + strlen("cpm:"), &geometry))
		return;
	while ((*type)->kind != FDEMU_CONTENTS_CPM)
		type++;
	fdemu_propose_stated(*type, geometry, trial->file->size, &trial->found);
}

/*
 * The common case, which needs only one disk: the first record is right, and fills
 * the file. It need not if the file @may_be_cut, as Acorn's are by custom.
 */
static bool stated_rightly(struct trial *trial, bool may_be_cut, struct fdemu_error *err)
{
	const struct fdemu_candidate *first = &trial->found.at[0];
	size_t bytes = fdemu_format_bytes(&first->format), size = trial->file->size;

	if (!trial->found.count || trial->options->given)
		return false;
	may_be_cut |= first->stated_by->kind == FDEMU_CONTENTS_ACORN_DFS;
	return (bytes == size || (may_be_cut && bytes > size)) && !run_trial(trial, err) &&
	       trial->verdict.best && trial->verdict.best->type == first->stated_by;
}

static bool all_one_format(const struct fdemu_candidates *found)
{
	for (unsigned int i = 1; i < found->count; i++)
		if (!fdemu_format_same(&found->at[i].format, &found->at[0].format))
			return false;
	return found->count && found->at[0].row && !found->at[0].stated_by;
}

/* Any shape of track can pass for CP/M's, so that must also have a real machine's layout. */
static bool convincing(const struct trial *trial)
{
	const struct fdemu_reading *best = trial->verdict.best;

	return best && !best->nr_damaged && !trial->verdict.disjointed &&
	       (best->known || best->kind != FDEMU_CONTENTS_CPM);
}

/* A far-fetched format may give other files that seem as good, so it is tried only at need. */
static int try_ever_further(struct trial *trial, struct fdemu_error *err)
{
	unsigned int count = trial->found.count;
	int ret = trial->named ? run_trial(trial, err) : 0;

	if (ret || (trial->named && convincing(trial)))
		return ret;
	fdemu_propose_near(trial->file, &trial->found);
	ret = run_trial(trial, err);
	if (ret || convincing(trial))
		return ret;
	trial->found.count = count;
	fdemu_propose_far(trial->file, &trial->found);
	return run_trial(trial, err);
}

/* Where the size is no sure guide, a CP/M disk's data may show its tracks, and overrule it. */
static int try_measured(struct trial *trial, struct fdemu_error *err)
{
	const struct fdemu_reading *best = trial->verdict.best;
	struct fdemu_candidates before = trial->found, *found = &trial->found;
	bool exact = trial->exact, held = best;
	int ret;

	if (best && (best->kind != FDEMU_CONTENTS_CPM || fdemu_reading_forced(best) ||
		     convincing(trial)))
		return 0;
	found->at[0] = before.at[fdemu_raw_winner(trial)];
	found->count = held;
	if (!fdemu_propose_measured(trial->file, found)) {
		*found = before;
		return 0;
	}
	trial->exact = false;
	ret = run_trial(trial, err);
	if (ret || (holds_files(trial) &&
		    (held ? fdemu_raw_winner(trial) : !trial->verdict.disjointed)))
		return ret;
	*found = before;
	trial->exact = exact;
	return run_trial(trial, err);
}

static bool has_tail(const struct fdemu_bytes *file, size_t bytes)
{
	return bytes != file->size && !fdemu_raw_rounded(file, bytes);
}

static int hold_trials(struct trial *trial, struct fdemu_raw_choice *choice,
		       struct fdemu_error *err)
{
	static const struct fdemu_candidates none;
	struct fdemu_candidates *found = &trial->found, sized = {};
	struct fdemu_bytes body = *trial->file;
	bool by_chance;

	propose_by_size(trial->file, &sized);
	trial->exact = sized.count;
	trial->named = sized.at[0].row;
	if (trial->exact)
		body.size = fdemu_format_bytes(&sized.at[0].format);
	/* A size that needs a tail or has no name may be that of another disk, cut or padded. */
	by_chance = !trial->named || body.size != trial->file->size;

	propose_stated(&body, trial->name, has_tail(trial->file, body.size) ? &none : &sized,
		       found);
	if (!expected(trial) && stated_rightly(trial, by_chance, err))
		return fdemu_raw_conclude(trial, choice, err);

	for (unsigned int i = 0; i < sized.count && found->count < FDEMU_MAX_CANDIDATES; i++) {
		sized.at[i].sized = true;
		found->at[found->count++] = sized.at[i];
	}
	if (!by_chance && !expected(trial) && all_one_format(found)) {
		choice->format = found->at[0].format;
		return 0;
	}
	propose_expected(trial);
	return (by_chance ? try_ever_further(trial, err) : run_trial(trial, err)) ?:
	       try_measured(trial, err) ?: fdemu_raw_conclude(trial, choice, err);
}

/* The first name, even a shared one, that these sectors have. */
static void name_by_sectors(struct fdemu_format *format)
{
	const struct fdemu_format *named;

	fdemu_format_set_name(format);
	for (unsigned int i = 0; (named = fdemu_format_at(i, NULL)); i++)
		if (!fdemu_format_find(format->name) && fdemu_format_same(named, format))
			fdemu_format_rename(format, named->name);
}

int fdemu_raw_guess(const struct fdemu_bytes *file, const char *name,
		    const struct fdemu_format_options *options, struct fdemu_raw_choice *choice,
		    struct fdemu_error *err)
{
	struct fdemu_bytes body = *file;
	struct trial trial = { .file = &body, .name = name, .options = options };
	struct fdemu_raw_trailer trailer;
	int ret;

	fdemu_raw_find_trailer(file, &trailer);
	if (trailer.format.cylinders) {
		choice->format = trailer.format;
		name_by_sectors(&choice->format);
		return 0;
	}
	body.size -= trailer.bytes;
	ret = hold_trials(&trial, choice, err);
	end_trial(&trial);
	return ret;
}

bool fdemu_raw_plausible(const struct fdemu_bytes *file)
{
	struct fdemu_candidates sized = {}, stated = {};
	struct fdemu_raw_trailer trailer;

	fdemu_raw_find_trailer(file, &trailer);
	propose_by_size(file, &sized);
	propose_stated(file, "", &sized, &stated);
	for (unsigned int i = 0; i < stated.count; i++)
		if (fdemu_format_bytes(&stated.at[i].format) >= file->size)
			return true;
	return trailer.bytes || sized.count;
}
