// SPDX-License-Identifier: GPL-2.0
/* Choosing among a raw image's formats once each has been tried, and saying how sure that is. */
#include "raw_trial.h"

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

static bool has_mark(const struct fdemu_bytes *file, const struct fdemu_named_format *row)
{
	return row && row->mark && file->size >= row->mark_at + strlen(row->mark) &&
	       !memcmp(file->data + row->mark_at, row->mark, strlen(row->mark));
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
		      (!trial->named ||
		       fdemu_format_bytes(&candidate->format) + FDEMU_MAX_TAIL_BYTES >=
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
	bool whole = trial->exact && candidate->sized;
	unsigned int merit = 0;

	for (unsigned int i = 0; i < readings->count; i++)
		merit |= merit_of_reading(trial, index, readings->at[i]);
	if (!readings->count && (!candidate->stated_by || bytes == size))
		merit = FOR_FILES | (candidate->stated_by ? FOR_STATED : 0);
	return merit | (suits_options(trial, candidate) ? FOR_OPTIONS : 0) |
	       (whole ? FOR_WHOLE : 0) | (has_mark(trial->file, candidate->row) ? FOR_MARK : 0) |
	       (candidate->row && has_extension(trial->name, candidate->row->extension) ?
		FOR_EXTENSION : 0) |
	       (candidate->row && candidate->row->usual && whole ? FOR_SIZE : 0);
}

unsigned int fdemu_raw_winner(struct trial *trial)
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
	const struct fdemu_candidate *rival = NULL;

	if (!verdict->rival || verdict->certainty < FDEMU_LIKELY ||
	    (trial->merits[winner] & FOR_STATED) ||
	    (verdict->best->known && !verdict->rival->known))
		return NULL;
	for (unsigned int i = 0; i < trial->found.count; i++) {
		const struct fdemu_candidate *at = &trial->found.at[i];

		if (trial->stores[i] == verdict->rival->store &&
		    (at->row || !(trial->merits[winner] & FOR_NAME)) &&
		    !fdemu_same_shape(&at->format, &trial->found.at[winner].format) &&
		    (!rival || fdemu_row_holds(at->row, verdict->rival->name)))
			rival = at;
	}
	return rival;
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
	else if (!chosen->stated_by && !is_blank(trial->file, trial) &&
		 (!chosen->row || (!trial->exact && !holds_files(trial))))
		fdemu_warn(err, "its geometry is a guess; taking %s", taken);
}

/* With an equal that has a name, no usual format and no files to go by, the user must say. */
static bool too_close(const struct trial *trial, unsigned int winner)
{
	const struct fdemu_candidate *equal = equal_of(trial, winner, ~0U, fdemu_same_shape);

	for (unsigned int i = 0; i < trial->found.count; i++)
		if (trial->merits[i] & FOR_SIZE)
			return false;
	return equal && equal->row && !holds_files(trial);
}

/* A file that has no format's size needs files to pass for a disk, or else to be near one. */
static bool vouched_for(const struct trial *trial, unsigned int winner)
{
	const struct fdemu_format *format = &trial->found.at[winner].format;
	const struct fdemu_reading *best = trial->verdict.best;
	size_t bytes = fdemu_format_bytes(format), size = trial->file->size;
	size_t lacking = bytes - min(bytes, size);

	if (trial->merits[winner] & FOR_STATED || holds_files(trial) ||
	    (best && expected(trial) && fdemu_reading_forced(best)))
		return true;
	if (trial->merits[winner] & FOR_HOME)
		return max(bytes, size) - min(bytes, size) <= bytes / 16;
	return is_blank(trial->file, trial) && lacking && lacking < bytes / 8 &&
	       lacking % (format->data.sectors * format->data.sector_bytes) == 0;
}

int fdemu_raw_conclude(struct trial *trial, struct fdemu_raw_choice *choice,
		       struct fdemu_error *err)
{
	const struct fdemu_reading *best = trial->verdict.best;
	unsigned int winner = fdemu_raw_winner(trial);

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
