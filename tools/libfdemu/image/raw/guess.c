// SPDX-License-Identifier: GPL-2.0
/* Which formats a raw image is tried under: likely ones first, and others only if needed. */
#include "trial.h"

/* Any shape of track can pass for CP/M's, so a reading must also have a real machine's layout. */
static bool is_sound_and_known(const struct fdemu_reading *reading)
{
	return reading && !reading->nr_damaged && !fdemu_any_flaw(reading) &&
	       (reading->known || !reading->type->raw.measure);
}

/* Whether the winner has the file's exact size, and the files' contents prove the layout. */
static bool is_proven(const struct fdemu_raw_file *file, const struct raw_trial *trial)
{
	const struct fdemu_reading *best = trial->verdict.best;

	return best && best->anchor && trial->verdict.grounds == FDEMU_BY_CONTENTS &&
	       !best->nr_damaged && !fdemu_any_flaw(best) &&
	       fdemu_format_bytes(&trial_winner(trial)->format) == file->body.size;
}

/* Whether the volume, or a file of it, goes on beyond the end of its disk. */
static bool outgrows_disk(const struct fdemu_reading *reading)
{
	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];

		for (unsigned int j = 0; j < node->nr_runs; j++)
			if (!node->runs[j].sector && !node->runs[j].hole)
				return true;
	}
	return (size_t)reading->blocks * reading->block_bytes > reading->store->desc->bytes;
}

/*
 * Try unlikely formats against the contenders of *@trial. If one wins with other files, the new
 * trial replaces *@trial. Otherwise a known layout that fits its disk keeps its old verdict.
 */
static int challenge(const struct fdemu_raw_file *file, struct fdemu_candidates *challengers,
		     struct raw_trial **trial, struct fdemu_error *err)
{
	const struct fdemu_reading *old = (*trial)->verdict.best, *new;
	struct fdemu_candidates found = {};
	struct raw_trial *next = NULL;
	bool take = false;
	int ret;

	if (!challengers->count)
		return 0;
	if (old)
		found.at[found.count++] = *trial_winner(*trial);
	fdemu_propose_all(challengers, &found);
	for (unsigned int i = 0; i < (*trial)->found.count; i++)
		if (i != (*trial)->winner && fdemu_raw_trial_contends(*trial, i))
			fdemu_add_candidate(&found, &(*trial)->found.at[i]);

	ret = fdemu_raw_trial_run(file, &found, &next, err);
	if (!ret && trial_has_files(next)) {
		new = next->verdict.best;
		if (old && fdemu_same_files(old, new))
			take = !next->winner &&
			       (!old->known || outgrows_disk(old) || old->type->raw.infers_layout);
		else
			take = !old || new->nr_damaged <= old->nr_damaged;
	}
	fdemu_raw_trial_free(take ? *trial : next);
	if (take)
		*trial = next;
	return ret;
}

/*
 * A file may have been cut to any size, even another format's. Its volume then outgrows the
 * disk, or else is a FAT whose layout had to be worked out to fit.
 */
static int try_larger(const struct fdemu_raw_file *file, struct raw_trial **trial,
		      struct fdemu_error *err)
{
	const struct fdemu_reading *best = (*trial)->verdict.best;
	struct fdemu_candidates larger = {};

	if (best && !best->statement &&
	    (outgrows_disk(best) || (!best->known && best->type->raw.infers_layout)))
		fdemu_propose_larger(file->body.size, best->type, &larger);
	return challenge(file, &larger, trial, err);
}

/* Where the size is no sure guide, a CP/M disk's data may show the size of its tracks. */
static int try_measured(const struct fdemu_raw_file *file, struct raw_trial **trial,
			struct fdemu_error *err)
{
	const struct fdemu_reading *best = (*trial)->verdict.best;
	struct fdemu_candidates measured = {};

	if (best && (!best->type->raw.measure || fdemu_reading_forced(best) ||
		     is_sound_and_known(best) || is_proven(file, *trial)))
		return 0;
	fdemu_propose_measured(&file->body, &measured);
	return challenge(file, &measured, trial, err);
}

/*
 * Sides alternate by custom, but some programs write all of side 0 first. A FAT's
 * directory may be sound in both orders, and its reader knows when to doubt the usual one.
 */
static int try_out_out(const struct fdemu_raw_file *file, struct raw_trial **trial,
		       struct fdemu_error *err)
{
	const struct fdemu_format *winner = &trial_winner(*trial)->format;
	const struct fdemu_reading *best = (*trial)->verdict.best;
	size_t half = file->body.size / 2;
	struct fdemu_candidates others = {};

	if (!best || winner->sides != 2 || winner->side_order == FDEMU_SIDES_OUT_OUT ||
	    fdemu_format_bytes(winner) != file->body.size ||
	    fdemu_all_same(file->body.data + half, half) ||
	    (is_sound_and_known(best) && !best->type->raw.infers_layout) || is_proven(file, *trial))
		return 0;
	for (unsigned int i = 0; i < (*trial)->found.count; i++) {
		struct fdemu_candidate other = (*trial)->found.at[i];

		if (other.format.side_order != FDEMU_SIDES_ALTERNATE ||
		    !fdemu_same_shape(&other.format, winner))
			continue;
		other.format.side_order = FDEMU_SIDES_OUT_OUT;
		others.at[others.count++] = other;
	}
	return challenge(file, &others, trial, err);
}

/* What a file has beyond the size of a format is mostly a tail, but may be a header. */
static int try_header(const struct fdemu_raw_file *file, const struct fdemu_format *format,
		      struct raw_trial **trial, struct fdemu_error *err)
{
	struct fdemu_candidates headed = {};

	if (!trial_has_files(*trial) || !is_sound_and_known((*trial)->verdict.best))
		fdemu_propose_with_header(file->body.size, format, &headed);
	return challenge(file, &headed, trial, err);
}

/* For a size that may be another disk's, cut or padded: those near it, and then any. */
static int try_other_sizes(const struct fdemu_raw_file *file, const struct fdemu_candidates *found,
			   bool named, struct raw_trial **trial, struct fdemu_error *err)
{
	struct fdemu_candidates near = *found, far = *found, measured = {};
	int ret = named ? fdemu_raw_trial_run(file, found, trial, err) : 0;

	if (ret || (named && is_sound_and_known((*trial)->verdict.best)))
		return ret;
	fdemu_propose_near(&file->body, &near);
	ret = fdemu_raw_trial_run(file, &near, trial, err);
	if (ret || is_sound_and_known((*trial)->verdict.best))
		return ret;

	/* A whole disk with tracks that no format has need not be tried under all that do. */
	fdemu_propose_measured(&file->body, &measured);
	if (measured.count && fdemu_format_bytes(&measured.at[0].format) == file->body.size) {
		measured.count = 1;
		ret = challenge(file, &measured, trial, err);
		if (ret || is_proven(file, *trial))
			return ret;
	}
	fdemu_propose_far(&file->body, &far);
	return fdemu_raw_trial_run(file, &far, trial, err);
}

/*
 * Whether the volume can be read under the format that it states, and that has the file's size.
 * The format may be larger if the file @may_be_cut, as Acorn's usually are.
 */
static bool statement_holds(const struct fdemu_raw_file *file, const struct raw_trial *trial,
			    bool may_be_cut)
{
	const struct fdemu_candidate *winner = trial_winner(trial);
	const struct fdemu_reading *best = trial->verdict.best;
	size_t bytes = fdemu_format_bytes(&winner->format), size = file->body.size;

	return best && best->type == winner->stated_by &&
	       (bytes == size ||
		(bytes > size && (may_be_cut || best->type->raw.omits_unused)));
}

static bool only_one_format(const struct fdemu_candidates *found)
{
	for (unsigned int i = 1; i < found->count; i++)
		if (!fdemu_format_same(&found->at[i].format, &found->at[0].format))
			return false;
	return !found->at[0].stated_by;
}

static int find_format(const struct fdemu_raw_file *file, struct fdemu_raw_choice *choice,
		       struct fdemu_error *err)
{
	struct fdemu_candidates sized = {}, found = {};
	struct raw_trial **trial = &choice->trial;
	bool named, exact;
	int ret = 0;

	fdemu_propose_by_size(&file->body, &sized);
	named = sized.at[0].row;
	exact = named && fdemu_format_bytes(&sized.at[0].format) == file->body.size;
	fdemu_propose_stated(file, &sized, &found);
	if (found.count && !file->options->given)
		ret = fdemu_raw_trial_run(file, &found, trial, err);
	if (ret)
		return ret;

	if (!*trial || !statement_holds(file, *trial, !exact)) {
		fdemu_propose_all(&sized, &found);
		if (exact && !file->fstype && only_one_format(&found)) {
			choice->format = found.at[0].format;
			return 0;
		}
		fdemu_propose_for_layout(file, &found);
		ret = (exact ? fdemu_raw_trial_run(file, &found, trial, err) :
			       try_other_sizes(file, &found, named, trial, err) ?:
			       try_header(file, NULL, trial, err)) ?:
		      try_larger(file, trial, err) ?: try_measured(file, trial, err);
	}
	ret = ret ?: try_out_out(file, trial, err) ?: fdemu_raw_trial_accept(file, *trial, err);
	if (!ret)
		choice->format = trial_winner(*trial)->format;
	return ret;
}

/* Even with the format settled, only the files can show what a short or a long file means. */
static int check_length(const struct fdemu_raw_file *file, struct fdemu_raw_choice *choice,
			struct fdemu_error *err)
{
	struct fdemu_candidates found = { .at = { { .format = choice->format } }, .count = 1 };

	if (fdemu_format_bytes(&choice->format) == file->body.size)
		return 0;
	return fdemu_raw_trial_run(file, &found, &choice->trial, err) ?:
	       try_header(file, &choice->format, &choice->trial, err);
}

int fdemu_raw_guess(const struct fdemu_raw_file *file, struct fdemu_raw_choice *choice,
		    struct fdemu_error *err)
{
	int ret = choice->format.cylinders ? check_length(file, choice, err) :
					     find_format(file, choice, err);
	const struct fdemu_reading *best = trial_best(choice->trial);

	if (ret || !best)
		return ret;
	choice->header_bytes = trial_winner(choice->trial)->header_bytes;
	choice->in_doubt = fdemu_other_geometry(&choice->trial->verdict, true);
	/* The block device leaves out the tracks that are skipped, but the file has them. */
	if (best->nr_nodes)
		choice->needed = fdemu_bytes_in_use(best, false) +
				 fdemu_format_bytes(&choice->format) - best->store->desc->bytes;
	return 0;
}
