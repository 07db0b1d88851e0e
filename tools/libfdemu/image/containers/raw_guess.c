// SPDX-License-Identifier: GPL-2.0
/* Choosing a raw image's format by what the disk holds under each that is proposed. */
#include <strings.h>

#include "fs/cpm/cpm.h"
#include "image/follow.h"
#include "raw_guess.h"

/* Each costs a search for every file system. */
#define MAX_STORES	8

/* A reading that trails the best by less than this is as good. */
#define NO_LEAD		1.5

#define WORDS_LEN	(FDEMU_MESSAGE_LEN / 4)

/* What speaks for a candidate, as bits. Each outweighs all those before it. */
enum {
	FOR_SIZE	= 1 << 0,	/* it is the usual one of its size */
	FOR_EXTENSION	= 1 << 1,
	FOR_HOME	= 1 << 2,	/* the file system is at home on it */
	FOR_KNOWN	= 1 << 3,	/* on it, the file system has a real machine's layout */
	FOR_NAME	= 1 << 4,	/* and the machine is this one */
	FOR_MARK	= 1 << 5,
	FOR_WHOLE	= 1 << 6,	/* the file has its size, and need not have been cut */
	FOR_STATED	= 1 << 7,
	FOR_OPTIONS	= 1 << 8,	/* it has what the user said of it */
	FOR_FILES	= 1 << 9,	/* it gives the files, or no other does */
};

#define FOR_CONTENT	(FOR_HOME | FOR_KNOWN | FOR_NAME | FOR_MARK | FOR_STATED)

/**
 * struct trial - one image under several formats
 * @file: its sectors
 * @name: its name
 * @options: what the user said
 * @found: the formats
 * @exact: their size is the file's, or the file's less its tail
 * @unnamed: only formats without a name have that size, so it may be chance
 * @stores: by candidate, the disk under it, or NULL. Those that differ only in
 *	their IDs or density share one.
 * @disks: those disks
 * @nr_disks: entries of @disks
 * @verdict: what they hold
 * @merits: by candidate, FOR_*
 */
struct trial {
	const struct fdemu_bytes *file;
	const char *name;
	const struct fdemu_format_options *options;
	struct fdemu_candidates found;
	bool exact;
	bool unnamed;
	struct fdemu_store *stores[FDEMU_MAX_CANDIDATES];
	struct fdemu_trial_disk disks[MAX_STORES];
	unsigned int nr_disks;
	struct fdemu_verdict verdict;
	unsigned int merits[FDEMU_MAX_CANDIDATES];
};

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
	if (!ret)
		trial->stores[index] = trial->disks[trial->nr_disks++].store;
	return ret;
}

static void end_trial(struct trial *trial)
{
	fdemu_verdict_free(&trial->verdict);
	while (trial->nr_disks)
		fdemu_trial_disk_close(&trial->disks[--trial->nr_disks]);
}

static const char *expected(const struct trial *trial)
{
	return fdemu_kept_text(fdemu_extras_of(&trial->options->values).fstype);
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

static bool has_mark(const struct fdemu_bytes *file, const struct fdemu_named_format *row)
{
	return row && row->mark && file->size >= row->mark_at + strlen(row->mark) &&
	       !memcmp(file->data + row->mark_at, row->mark, strlen(row->mark));
}

static bool has_extension(const char *name, const struct fdemu_named_format *row)
{
	const char *dot = strrchr(name, '.');

	return dot && row && row->extension && !strcasecmp(dot + 1, row->extension);
}

static bool suits_options(const struct trial *trial, const struct fdemu_candidate *candidate)
{
	struct fdemu_format format = candidate->format;
	struct fdemu_error ignored = {};

	if (!trial->options->given)
		return true;
	return (candidate->row || candidate->stated_by) &&
	       !fdemu_format_adjust(trial->options, &format, &ignored) &&
	       fdemu_format_same(&format, &candidate->format);
}

static unsigned int merit_of_reading(const struct trial *trial, unsigned int index,
				     const struct fdemu_reading *reading)
{
	const struct fdemu_candidate *candidate = &trial->found.at[index];
	const struct fdemu_reading *best = trial->verdict.best;
	/* A smaller volume may lie on a larger disk. */
	bool stated = candidate->stated_by == reading->type &&
		      (!trial->exact ||
		       fdemu_round_up(fdemu_format_bytes(&candidate->format), 512) >=
		       trial->file->size);
	unsigned int merit = 0;

	if (reading->store != trial->stores[index] ||
	    (reading != best && reading->score <= best->score - NO_LEAD))
		return 0;
	if (reading == best || fdemu_same_files(reading, best))
		merit |= FOR_FILES;
	else if (reading != trial->verdict.rival || trial->verdict.certainty != FDEMU_OPEN)
		return 0;
	if (!strcmp(reading->name, candidate->format.name) ||
	    fdemu_row_holds(candidate->row, reading->name))
		merit |= FOR_NAME;
	return merit | (stated ? FOR_STATED : 0) | (reading->known ? FOR_KNOWN : 0) |
	       (fdemu_row_holds(candidate->row, reading->type->name) ? FOR_HOME : 0);
}

static unsigned int merit_of(const struct trial *trial, unsigned int index)
{
	const struct fdemu_candidate *candidate = &trial->found.at[index];
	const struct fdemu_readings *readings = &trial->verdict.readings;
	size_t bytes = fdemu_format_bytes(&candidate->format), size = trial->file->size;
	bool whole = trial->exact && bytes <= size && fdemu_raw_may_end_at(trial->file, bytes) &&
		     (bytes == size || !trial->unnamed);
	unsigned int merit = 0;

	for (unsigned int i = 0; i < readings->count; i++)
		merit |= merit_of_reading(trial, index, readings->at[i]);
	if (!readings->count && (!candidate->stated_by || bytes == size))
		merit = FOR_FILES | (candidate->stated_by ? FOR_STATED : 0);
	return merit | (suits_options(trial, candidate) ? FOR_OPTIONS : 0) |
	       (whole ? FOR_WHOLE : 0) | (has_mark(trial->file, candidate->row) ? FOR_MARK : 0) |
	       (has_extension(trial->name, candidate->row) ? FOR_EXTENSION : 0) |
	       (candidate->row && candidate->row->usual && whole ? FOR_SIZE : 0);
}

static unsigned int find_winner(struct trial *trial)
{
	unsigned int winner = 0;

	for (unsigned int i = 0; i < trial->found.count; i++) {
		trial->merits[i] = merit_of(trial, i);
		if (trial->merits[i] > trial->merits[winner])
			winner = i;
	}
	return winner;
}

/*
 * The first that has the winner's merits among those in @mask, and is not the @same.
 * A geometry that no machine is known to have used casts no doubt on a named one.
 */
static const struct fdemu_candidate *
equal_of(const struct trial *trial, unsigned int winner, unsigned int mask,
	 bool (*same)(const struct fdemu_format *a, const struct fdemu_format *b))
{
	const struct fdemu_candidate *at = trial->found.at;

	for (unsigned int i = 0; i < trial->found.count; i++)
		if (!((trial->merits[i] ^ trial->merits[winner]) & mask) &&
		    (at[i].row || !at[winner].row) && !same(&at[i].format, &at[winner].format))
			return &at[i];
	return NULL;
}

/* One under which the files would be other ones, for all that can be told. */
static const struct fdemu_candidate *rival_of(const struct trial *trial, unsigned int winner)
{
	const struct fdemu_verdict *verdict = &trial->verdict;

	if (!verdict->rival || verdict->certainty < FDEMU_LIKELY ||
	    (trial->merits[winner] & FOR_STATED) ||
	    (verdict->best->known && !verdict->rival->known))
		return NULL;
	for (unsigned int i = 0; i < trial->found.count; i++)
		if (trial->stores[i] == verdict->rival->store &&
		    (trial->found.at[i].row || !(trial->merits[winner] & FOR_NAME)) &&
		    !fdemu_same_shape(&trial->found.at[i].format, &trial->found.at[winner].format))
			return &trial->found.at[i];
	return NULL;
}

static bool is_blank(const struct fdemu_bytes *file, const struct trial *trial)
{
	const struct fdemu_reading *best = trial->verdict.best;

	return (best && best->kind == FDEMU_CONTENTS_BLANK) ||
	       fdemu_all_same(file->data, file->size);
}

static void report_doubt(const struct trial *trial, unsigned int winner, struct fdemu_error *err)
{
	const struct fdemu_candidate *rival = rival_of(trial, winner);
	const struct fdemu_candidate *chosen = &trial->found.at[winner], *other;
	unsigned int mask = FOR_FILES | FOR_OPTIONS | FOR_WHOLE | FOR_CONTENT;
	char taken[WORDS_LEN], words[WORDS_LEN];

	/* With nothing at all to go by, even the sector numbers and the density are a guess. */
	other = equal_of(trial, winner, mask, fdemu_same_shape);
	if (!other && !trial->verdict.best)
		other = equal_of(trial, winner, mask | FOR_EXTENSION, fdemu_format_same);

	fdemu_format_words(&chosen->format, taken, sizeof(taken));
	fdemu_format_words(&(rival ?: other ?: chosen)->format, words, sizeof(words));
	if (rival)
		fdemu_warn(err, "its geometry is a guess, and another gives other files; taking %s. If they are garbled, give %s",
			   taken, words);
	else if (other && !is_blank(trial->file, trial))
		fdemu_warn(err, "its geometry is a guess; taking %s. If that is wrong, give another, such as %s",
			   taken, words);
	else if (!chosen->row && !chosen->stated_by && !trial->verdict.best)
		fdemu_warn(err, "its geometry is a guess; taking %s", taken);
}

static bool holds_files(const struct trial *trial)
{
	return trial->verdict.best && trial->verdict.best->nr_nodes;
}

/* With an equal that has a name, and no files to go by, the user must say. */
static bool too_close(const struct trial *trial, unsigned int winner)
{
	const struct fdemu_candidate *equal = equal_of(trial, winner, ~0U, fdemu_same_shape);

	return equal && equal->row && !holds_files(trial);
}

/* A file that has no format's size needs more than a signature to pass for a disk. */
static bool vouched_for(const struct trial *trial, unsigned int winner)
{
	const struct fdemu_format *format = &trial->found.at[winner].format;
	const struct fdemu_reading *best = trial->verdict.best;
	size_t bytes = fdemu_format_bytes(format), size = trial->file->size;
	size_t lacking = bytes - min(bytes, size);

	if (trial->merits[winner] & FOR_STATED || holds_files(trial) ||
	    (best && expected(trial) && fdemu_reading_forced(best)))
		return true;
	return is_blank(trial->file, trial) && lacking && lacking < bytes / 8 &&
	       lacking % (format->data.sectors * format->data.sector_bytes) == 0;
}

static int conclude(struct trial *trial, struct fdemu_raw_choice *choice, struct fdemu_error *err)
{
	const struct fdemu_reading *best = trial->verdict.best;
	unsigned int winner = find_winner(trial);

	if (!trial->exact && (!trial->found.count || !vouched_for(trial, winner)))
		return fdemu_raw_refuse(trial->file, &(struct fdemu_candidates) {}, err);
	if (trial->exact && too_close(trial, winner))
		return fdemu_raw_refuse(trial->file, &trial->found, err);
	report_doubt(trial, winner, err);
	*choice = (struct fdemu_raw_choice) {
		.format = trial->found.at[winner].format,
		.needed = fdemu_bytes_in_use(best),
		.short_by_custom = best && best->kind == FDEMU_CONTENTS_ACORN_DFS,
	};
	return 0;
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

static void propose_stated(const struct fdemu_bytes *file, const struct fdemu_candidates *sized,
			   struct fdemu_candidates *found)
{
	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++) {
		struct fdemu_geometry geometry = {};
		unsigned int before = found->count;

		if (!(*type)->geometry || !(*type)->geometry(file, &geometry))
			continue;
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

/* The common case, which needs only one disk: the first record is right, and fills the file. */
static bool stated_rightly(struct trial *trial, struct fdemu_error *err)
{
	const struct fdemu_candidate *first = &trial->found.at[0];

	return trial->found.count && fdemu_format_bytes(&first->format) == trial->file->size &&
	       !trial->options->given && !run_trial(trial, err) && trial->verdict.best &&
	       trial->verdict.best->type == first->stated_by;
}

static bool all_one_format(const struct fdemu_candidates *found)
{
	for (unsigned int i = 1; i < found->count; i++)
		if (!fdemu_format_same(&found->at[i].format, &found->at[0].format))
			return false;
	return found->count && found->at[0].row && !found->at[0].stated_by;
}

/* Where the size is no sure guide, a CP/M disk's data may show its tracks, and overrule it. */
static int try_measured(struct trial *trial, struct fdemu_error *err)
{
	const struct fdemu_reading *best = trial->verdict.best;
	struct fdemu_candidates before = trial->found, *found = &trial->found;
	bool exact = trial->exact, held = best;
	int ret;

	if (best && (best->kind != FDEMU_CONTENTS_CPM || fdemu_reading_forced(best) ||
		     (exact && best->known && !best->nr_damaged && !trial->verdict.disjointed)))
		return 0;
	found->at[0] = before.at[find_winner(trial)];
	found->count = held;
	if (!fdemu_propose_measured(trial->file, found)) {
		*found = before;
		return 0;
	}
	trial->exact = false;
	ret = run_trial(trial, err);
	if (ret || (holds_files(trial) && (held ? find_winner(trial) : !trial->verdict.disjointed)))
		return ret;
	*found = before;
	trial->exact = exact;
	return run_trial(trial, err);
}

static int hold_trials(struct trial *trial, struct fdemu_raw_choice *choice,
		       struct fdemu_error *err)
{
	struct fdemu_candidates *found = &trial->found, sized = {};

	propose_by_size(trial->file, &sized);
	trial->exact = sized.count;
	trial->unnamed = sized.count && !sized.at[0].row &&
			 fdemu_format_bytes(&sized.at[0].format) == trial->file->size;
	propose_stated(trial->file, &sized, found);
	if (!expected(trial) && stated_rightly(trial, err))
		return conclude(trial, choice, err);

	for (unsigned int i = 0; i < sized.count && found->count < FDEMU_MAX_CANDIDATES; i++)
		found->at[found->count++] = sized.at[i];
	if (trial->exact && all_one_format(found)) {
		choice->format = found->at[0].format;
		return 0;
	}
	propose_expected(trial);
	if (!trial->exact || trial->unnamed)
		fdemu_propose_near(trial->file, found);
	return run_trial(trial, err) ?: try_measured(trial, err) ?: conclude(trial, choice, err);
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
	propose_stated(file, &sized, &stated);
	for (unsigned int i = 0; i < stated.count; i++)
		if (fdemu_format_bytes(&stated.at[i].format) >= file->size)
			return true;
	return trailer.bytes || sized.count;
}
