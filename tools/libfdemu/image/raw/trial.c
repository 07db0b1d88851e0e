// SPDX-License-Identifier: GPL-2.0
/* Having the file systems read a raw image under several formats at once. */
#include <stdlib.h>

#include "trial.h"

/* The candidate's format with the user's options, if they suit. If not, raw.c reports it later. */
static struct fdemu_format with_options(const struct fdemu_raw_file *file,
					const struct fdemu_candidate *candidate)
{
	struct fdemu_format format = candidate->format;
	struct fdemu_error ignored = {};

	if (!file->options->given || fdemu_format_adjust(file->options, &format, &ignored) ||
	    fdemu_format_bytes(&format) != fdemu_format_bytes(&candidate->format))
		return candidate->format;
	return format;
}

/* Whether both candidates put each byte of the file at the same place on the disk. */
static bool same_places(const struct fdemu_raw_file *file, const struct fdemu_candidate *first,
			const struct fdemu_candidate *second)
{
	struct fdemu_format a = with_options(file, first), b = with_options(file, second);

	return fdemu_same_shape(&a, &b) && (a.sides == 1 || a.side_order == b.side_order) &&
	       first->header_bytes == second->header_bytes;
}

/* Open a store on the next of @trial's disks, which has been mapped, for candidate @index. */
static int add_disk(struct raw_trial *trial, unsigned int index, bool ids_guessed,
		    struct fdemu_error *err)
{
	struct fdemu_trial_disk *disk = &trial->disks[trial->nr_disks++];
	int ret = fdemu_store_open(&disk->desc, &disk->store, err);

	if (!ret)
		disk->store->ids_guessed = ids_guessed;
	trial->stores[index] = disk->store;
	return ret;
}

static int open_store(const struct fdemu_raw_file *file, struct raw_trial *trial,
		      unsigned int index, struct fdemu_error *err)
{
	const struct fdemu_candidate *candidate = &trial->found.at[index];
	const struct fdemu_format format = with_options(file, candidate);
	const struct fdemu_bytes sectors = {
		file->body.data + candidate->header_bytes, file->body.size - candidate->header_bytes
	};
	struct fdemu_trial_disk *tried = &trial->disks[trial->nr_disks];
	struct fdemu_survey *survey = NULL;
	struct fdemu_disk *disk = NULL;
	int ret;

	for (unsigned int i = 0; i < index; i++)
		if (same_places(file, &trial->found.at[i], candidate))
			trial->stores[index] = trial->stores[i];
	if (trial->stores[index] || trial->nr_disks == FDEMU_MAX_TRIAL_DISKS)
		return 0;

	ret = fdemu_raw_read(&sectors, &format, 0, &disk, err) ?:
	      fdemu_survey_disk(disk, NULL, &survey, err) ?:
	      fdemu_survey_map(survey, 0, &tried->desc, err) ?: add_disk(trial, index, true, err);
	fdemu_survey_free(survey);
	fdemu_disk_free(disk);
	if (!ret)
		fdemu_format_words(&format, tried->store->format_words, FDEMU_FORMAT_WORDS_LEN);
	return ret;
}

/* If the named file system is not there, try them all; the file layer reports that error. */
static int recognise(const struct fdemu_raw_file *file, struct raw_trial *trial,
		     struct fdemu_error *err)
{
	struct fdemu_store *stores[FDEMU_MAX_TRIAL_DISKS];

	for (unsigned int i = 0; i < trial->nr_disks; i++)
		stores[i] = trial->disks[i].store;
	if (file->fstype &&
	    !fdemu_recognise(stores, trial->nr_disks, file->fstype, &trial->verdict, err)) {
		trial->fstype = file->fstype;
		return 0;
	}
	return fdemu_recognise(stores, trial->nr_disks, NULL, &trial->verdict, err);
}

int fdemu_raw_trial_run(const struct fdemu_raw_file *file, const struct fdemu_candidates *found,
			struct raw_trial **result, struct fdemu_error *err)
{
	struct raw_trial *trial = *result;
	int ret = 0;

	/* A wider search may have found no more candidates. */
	if (trial && trial->found.count == found->count &&
	    !memcmp(trial->found.at, found->at, found->count * sizeof(*found->at)))
		return 0;
	fdemu_raw_trial_free(trial);
	trial = calloc(1, sizeof(*trial));
	*result = trial;
	if (!trial)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	trial->found = *found;
	for (unsigned int i = 0; !ret && i < found->count; i++)
		ret = open_store(file, trial, i, err);
	ret = ret ?: recognise(file, trial, err);
	if (!ret)
		fdemu_raw_trial_weigh(file, trial);
	return ret;
}

int fdemu_examine(const struct fdemu_survey *survey, bool ids_guessed, struct raw_trial **result,
		  struct fdemu_error *err)
{
	struct raw_trial *trial = calloc(1, sizeof(*trial));
	int ret;

	*result = trial;
	if (!trial)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = fdemu_survey_map_whole(survey, &trial->disks[0].desc, err) ?:
	      add_disk(trial, 0, ids_guessed, err) ?:
	      fdemu_recognise(trial->stores, 1, NULL, &trial->verdict, err);
	return ret == -ENOMEM ? ret : 0;
}

void fdemu_raw_trial_free(struct raw_trial *trial)
{
	if (!trial)
		return;
	fdemu_verdict_free(&trial->verdict);
	for (unsigned int i = 0; i < trial->nr_disks; i++) {
		fdemu_store_close(trial->disks[i].store);
		fdemu_desc_free(&trial->disks[i].desc);
	}
	free(trial);
}

bool fdemu_raw_trial_contends(const struct raw_trial *trial, unsigned int index)
{
	const struct fdemu_verdict *verdict = &trial->verdict;

	for (unsigned int i = 0; i < verdict->contenders.count; i++)
		if (verdict->contenders.at[i]->store == trial->stores[index])
			return true;
	return verdict->best && verdict->best->store == trial->stores[index];
}

struct fdemu_store *fdemu_raw_trial_take(struct raw_trial *trial, const char *fstype,
					 struct fdemu_verdict *verdict)
{
	struct fdemu_store *store = trial ? trial->stores[trial->winner] : NULL;

	if (!store || trial->taken || strcmp(trial->fstype ?: "", fstype ?: ""))
		return NULL;
	for (unsigned int i = 0; i < trial->nr_disks; i++)
		if (trial->disks[i].store == store)
			trial->disks[i].store = NULL;
	trial->taken = true;
	*verdict = trial->verdict;
	trial->verdict = (struct fdemu_verdict) {};
	return store;
}
