// SPDX-License-Identifier: GPL-2.0
/*
 * The file systems' verdict chooses a raw image's format. This breaks the tie between
 * formats that give the same files, or none, and says when the result is a guess.
 */
#include "trial.h"

/* The evidence for a candidate, as bits. Each outweighs all those before it. */
enum {
	FOR_USUAL	= 1 << 0,	/* it is the usual one of the file's size */
	FOR_EXTENSION	= 1 << 1,
	FOR_MACHINE	= 1 << 2,	/* its machines used this file system */
	FOR_KNOWN	= 1 << 3,	/* on it, the file system has a real machine's layout */
	FOR_NAME	= 1 << 4,	/* and that machine is the format's own */
	FOR_MARK	= 1 << 5,	/* the file has the signature in its table row */
	FOR_SIZE	= 1 << 6,	/* the file has its size, and need not have been cut */
	FOR_STATED	= 1 << 7,
	FOR_OPTIONS	= 1 << 8,	/* it agrees with the user's options */
	FOR_FILES	= 1 << 9,	/* it gives the verdict's files */
};

/* The strongest reading of @store that gives the verdict's files, or NULL. */
static struct fdemu_reading **reading_on(struct fdemu_verdict *verdict,
					 const struct fdemu_store *store)
{
	struct fdemu_reading **others = verdict->contenders.at;

	if (verdict->best && verdict->best->store == store)
		return &verdict->best;
	for (unsigned int i = 0; i < verdict->contenders.count; i++)
		if (others[i]->store == store && others[i]->type == verdict->best->type &&
		    fdemu_same_files(others[i], verdict->best))
			return &others[i];
	return NULL;
}

static unsigned int merit_of_reading(const struct fdemu_candidate *candidate,
				     const struct fdemu_reading *reading)
{
	bool named = !strcmp(reading->name, candidate->format.name) ||
		     fdemu_row_holds(candidate->row, reading->name);

	return FOR_FILES | (candidate->stated_by == reading->type ? FOR_STATED : 0) |
	       (named ? FOR_NAME : 0) | (reading->known ? FOR_KNOWN : 0) |
	       (fdemu_row_holds(candidate->row, reading->type->name) ? FOR_MACHINE : 0);
}

static unsigned int merit_of_format(const struct fdemu_raw_file *file,
				    const struct fdemu_candidate *candidate)
{
	static const struct fdemu_named_format unnamed;
	const struct fdemu_named_format *row = candidate->row ?: &unnamed;
	struct fdemu_format format = candidate->format;
	struct fdemu_error ignored = {};
	bool marked = row->mark && file->body.size >= row->mark_at + strlen(row->mark) &&
		      !memcmp(file->body.data + row->mark_at, row->mark, strlen(row->mark));
	bool suits = file->options->given && (candidate->row || candidate->stated_by) &&
		     !fdemu_format_adjust(file->options, &format, &ignored) &&
		     fdemu_format_same(&format, &candidate->format);

	return (suits ? FOR_OPTIONS : 0) | (marked ? FOR_MARK : 0) |
	       (candidate->sized ? FOR_SIZE | (row->usual ? FOR_USUAL : 0) : 0) |
	       (fdemu_has_extension(file->name, row->extension) ? FOR_EXTENSION : 0);
}

void fdemu_raw_trial_weigh(const struct fdemu_raw_file *file, struct raw_trial *trial)
{
	struct fdemu_reading *best = trial->verdict.best, **reading;

	for (unsigned int i = 0; i < trial->found.count; i++) {
		const struct fdemu_candidate *candidate = &trial->found.at[i];

		reading = reading_on(&trial->verdict, trial->stores[i]);
		trial->merits[i] = merit_of_format(file, candidate);
		if (reading)
			trial->merits[i] |= merit_of_reading(candidate, *reading);
		else if (!best && candidate->stated_by &&
			 fdemu_format_bytes(&candidate->format) == file->body.size)
			trial->merits[i] |= FOR_STATED;
		if (trial->merits[i] > trial->merits[trial->winner])
			trial->winner = i;
	}

	/* Writes go to the winner's store. */
	reading = reading_on(&trial->verdict, trial->stores[trial->winner]);
	if (reading)
		fdemu_prefer(&trial->verdict, reading);
}

/*
 * The first format with the winner's merits, @ignored apart, that is not the @same as the winner.
 * A geometry that no machine is known to have used is no equal of a named one.
 */
static const struct fdemu_format *
find_equal(const struct raw_trial *trial, unsigned int ignored,
	   bool (*same)(const struct fdemu_format *a, const struct fdemu_format *b))
{
	const struct fdemu_candidate *at = trial->found.at, *winner = trial_winner(trial);

	for (unsigned int i = 0; i < trial->found.count; i++)
		if (!((trial->merits[i] ^ trial->merits[trial->winner]) & ~ignored) &&
		    (at[i].row || !winner->row) && !same(&at[i].format, &winner->format))
			return &at[i].format;
	return NULL;
}

static void warn_of_guess(const struct raw_trial *trial, struct fdemu_error *err)
{
	const struct fdemu_reading *rival = fdemu_other_geometry(&trial->verdict, true);
	const struct fdemu_candidate *winner = trial_winner(trial);
	const struct fdemu_format *equal = find_equal(trial, FOR_USUAL | FOR_EXTENSION,
						      fdemu_same_shape);
	char taken[FDEMU_FORMAT_WORDS_LEN], other[FDEMU_FORMAT_WORDS_LEN];

	/* With nothing at all to go by, even the sector numbers and the density are a guess. */
	if (!equal && !trial->verdict.best)
		equal = find_equal(trial, FOR_USUAL, fdemu_format_same);
	fdemu_format_words(&winner->format, taken, sizeof(taken));
	fdemu_format_words(equal ?: &winner->format, other, sizeof(other));
	if (rival)
		fdemu_warn(err, "its geometry is a guess, and another gives other files; taking %s. If they are garbled, give %s",
			   taken, rival->store->format_words);
	else if (equal)
		fdemu_warn(err, "its geometry is a guess; taking %s. If that is wrong, give another, such as %s",
			   taken, other);
	else if (!winner->stated_by &&
		 (!winner->row || (!winner->sized && !trial_has_files(trial))))
		fdemu_warn(err, "its geometry is a guess; taking %s", taken);
}

/* A file that has no format's size, and no files, passes only for a disk of nearly its size. */
static bool nearly_fits(const struct raw_trial *trial, size_t size, bool blank)
{
	const struct fdemu_format *format = &trial_winner(trial)->format;
	size_t bytes = fdemu_format_bytes(format), lacking = bytes - min(bytes, size);

	if (trial->merits[trial->winner] & FOR_MACHINE)
		return max(bytes, size) - min(bytes, size) <= bytes / 16;
	return blank && lacking && lacking < bytes / 8 &&
	       lacking % (format->data.sectors * format->data.sector_bytes) == 0;
}

int fdemu_raw_trial_accept(const struct fdemu_raw_file *file, const struct raw_trial *trial,
			   struct fdemu_error *err)
{
	const struct fdemu_candidate *winner = trial_winner(trial);
	const struct fdemu_reading *best = trial->verdict.best;
	bool blank = (best && best->type->empty) ||
		     fdemu_all_same(file->body.data, file->body.size);
	bool confirmed = trial_has_files(trial) || trial->fstype ||
			 trial->merits[trial->winner] & FOR_STATED;
	bool any_usual = false;

	for (unsigned int i = 0; i < trial->found.count; i++)
		any_usual |= trial->merits[i] & FOR_USUAL;
	if (!trial->found.count ||
	    (!confirmed && !winner->sized && !nearly_fits(trial, file->body.size, blank)))
		return fdemu_raw_refuse(&file->body, &(struct fdemu_candidates) {}, err);
	if (!trial_has_files(trial) && winner->sized && winner->row && !any_usual &&
	    find_equal(trial, 0, fdemu_same_shape))
		return fdemu_raw_refuse(&file->body, &trial->found, err);

	/* Commands that give files report each file that the guess affects instead. */
	if (!blank && !(file->for_files && best && !best->type->signature_only))
		warn_of_guess(trial, err);
	return 0;
}
