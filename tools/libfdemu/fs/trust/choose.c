// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing among the readings of one file system. What the disk states is believed.
 * Among what that leaves open, a reading's own score is added to what its files show.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "evidence.h"
#include "recognise.h"

/* The files of a reading whose directory scores this much less are not worth looking at. */
#define HOPELESS_LEAD	15.0

/**
 * struct contest - the champion so far, and the reading that is set against it
 * @joins: of the disk; a raw image's stores all have the same data
 * @bytes: the most data that any of the stores has
 * @champion: the best so far
 * @challenger: the other
 * @leads: by reading, the champion's lead over it
 * @out_of_memory: some evidence could not be gathered
 */
struct contest {
	struct fdemu_joins *joins;
	size_t bytes;
	struct fdemu_evidence champion;
	struct fdemu_evidence challenger;
	double *leads;
	bool out_of_memory;
};

static bool gather(struct contest *contest, struct fdemu_evidence *evidence,
		   struct fdemu_reading *reading)
{
	contest->out_of_memory |= !fdemu_evidence_gather(evidence, reading, contest->joins,
							 contest->bytes,
							 evidence == &contest->champion);
	return !contest->out_of_memory;
}

static double lead_over(struct contest *contest, struct fdemu_reading *reading)
{
	const struct fdemu_reading *champion = contest->champion.reading;
	double lead = champion->score - reading->score;

	if (reading == champion || lead - champion->prior + reading->prior > HOPELESS_LEAD ||
	    !gather(contest, &contest->challenger, reading))
		return lead;
	return lead + fdemu_evidence_lead(&contest->champion, &contest->challenger);
}

/*
 * The readings are in order of score. Of those that give the same files the first
 * stays, such as a known machine's, unless the evidence rules it out.
 */
static void find_best(struct contest *contest, const struct fdemu_readings *readings)
{
	unsigned int since = 0;

	if (!gather(contest, &contest->champion, readings->at[0]))
		return;
	for (unsigned int i = 1; i < readings->count && !contest->out_of_memory; i++) {
		struct fdemu_evidence beaten = contest->champion;
		double lead = lead_over(contest, readings->at[i]);

		contest->leads[i] = lead;
		if (lead >= 0 || contest->out_of_memory ||
		    (lead > -FDEMU_DECISIVE && fdemu_same_files(readings->at[i], beaten.reading)))
			continue;
		contest->champion = contest->challenger;
		contest->challenger = beaten;
		since = i + 1;
	}
	for (unsigned int i = 0; i < since && !contest->out_of_memory; i++)
		contest->leads[i] = lead_over(contest, readings->at[i]);
	if (since)
		gather(contest, &contest->champion, contest->champion.reading);
}

/* Sort by rising @keys, which move too. Stable, since the likeliest are proposed first. */
static void sort_readings(struct fdemu_readings *readings, double *keys)
{
	for (unsigned int i = 1; i < readings->count; i++) {
		struct fdemu_reading *reading = readings->at[i];
		double key = keys[i];
		unsigned int at = i;

		for (; at && keys[at - 1] > key + 1e-6; at--) {
			readings->at[at] = readings->at[at - 1];
			keys[at] = keys[at - 1];
		}
		readings->at[at] = reading;
		keys[at] = key;
	}
}

/* @leads are the best reading's over each, in rising order. */
static void list_contenders(struct fdemu_verdict *verdict, const double *leads)
{
	struct fdemu_readings *contenders = &verdict->contenders;
	const struct fdemu_reading *best = verdict->best;

	for (unsigned int i = 0; i < verdict->readings.count; i++) {
		struct fdemu_reading *reading = verdict->readings.at[i];

		if (reading == best)
			continue;
		if (!verdict->rival && !fdemu_same_files(reading, best))
			verdict->rival = reading;
		if (leads[i] - fmax(best->prior - reading->prior, 0) < FDEMU_DECISIVE)
			contenders->at[contenders->count++] = reading;
		verdict->nr_close += leads[i] < FDEMU_DECISIVE;
	}
}

static void believe_statements(struct fdemu_readings *readings)
{
	unsigned int stated = 0, kept = 0;

	for (unsigned int i = 0; i < readings->count; i++)
		stated += !!readings->at[i]->statement;
	if (!stated)
		return;
	for (unsigned int i = 0; i < readings->count; i++) {
		if (readings->at[i]->statement)
			readings->at[kept++] = readings->at[i];
		else
			fdemu_reading_free(readings->at[i]);
	}
	readings->count = kept;
}

/* Contents need no weighing if all readings give the same files, in an order that is fixed. */
static bool needs_evidence(const struct fdemu_readings *readings)
{
	const struct fdemu_reading *first = readings->at[0];

	for (unsigned int i = 1; i < readings->count; i++)
		if (!fdemu_same_files(first, readings->at[i]))
			return true;
	return fdemu_has_open_order(first);
}

static bool hold_contest(struct contest *contest, struct fdemu_verdict *verdict)
{
	struct fdemu_readings *readings = &verdict->readings;

	for (unsigned int i = 0; i < readings->count; i++)
		contest->leads[i] = -readings->at[i]->score;
	sort_readings(readings, contest->leads);
	verdict->best = readings->at[0];
	for (unsigned int i = 0; i < readings->count; i++)
		contest->leads[i] = verdict->best->score - readings->at[i]->score;

	if (needs_evidence(readings)) {
		for (unsigned int i = 0; i < readings->count; i++)
			if (!i || readings->at[i]->store != readings->at[i - 1]->store)
				contest->bytes = MAX(contest->bytes,
						     fdemu_data_end(readings->at[i]->store));
		contest->joins = fdemu_joins_learn(verdict->best->store, contest->bytes);
		if (!contest->joins)
			return false;
		find_best(contest, readings);
		if (contest->out_of_memory)
			return false;
		verdict->best = contest->champion.reading;
		sort_readings(readings, contest->leads);
	}
	list_contenders(verdict, contest->leads);
	fdemu_find_doubts(verdict, contest->joins ? &contest->champion : NULL);
	return true;
}

int fdemu_choose(struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct fdemu_readings *readings = &verdict->readings;
	struct contest contest = {};
	bool held;

	believe_statements(readings);
	contest.leads = calloc(readings->count, sizeof(*contest.leads));
	verdict->contenders.at = calloc(readings->count, sizeof(*readings->at));
	held = contest.leads && verdict->contenders.at && hold_contest(&contest, verdict);

	fdemu_evidence_free(&contest.champion);
	fdemu_evidence_free(&contest.challenger);
	fdemu_joins_free(contest.joins);
	free(contest.leads);
	return held ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}
