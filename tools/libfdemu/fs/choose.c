// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing among the readings of one file system. With a wrong skew or order of
 * sides the directory can look perfect, so besides a file system's own score,
 * the files are asked whether their sectors join up.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "recognise.h"
#include "seams.h"

#define CLEAR_LEAD	3
#define LIKELY_LEAD	1.5
/* Of two known layouts that give the same files, one must lead by this to be singled out. */
#define TWIN_LEAD	1.0

/* The files of a reading whose own score trails by this much are not worth looking at. */
#define HOPELESS_LEAD	15.0

/* No sector is smaller, so a place in the disk's data divided by this tells sectors apart. */
#define UNIT_BYTES	128
/* The bytes on each side of a seam that show whether it is in text. */
#define TEXT_BYTES	16

/* For one sector of a file that was never written, and the most for any number. */
#define FILL_WEIGHT	2.5
#define MAX_FILL_WEIGHT	10.0
/* Added to the variance, so that a few seams count for little. */
#define SEAM_NOISE	4.0

/* True seams lose up to this share of their due, give or take a hit each. False ones lose most. */
#define FAIR_LOSS	0.3
#define BAD_DEVIATIONS	2.0
/* It takes more to cast doubt on a layout that some machine is known to have. */
#define KNOWN_DEVIATIONS	2.5
/* Few files have sectors that were never written: fewer than one in this many. */
#define FILLED_FILES	5

/**
 * struct seam - where a file passes into a sector from another
 * @from: the place in the disk's data that it comes from; 0 if there is no seam
 * @value: about 0 if it is as smooth as the insides of those sectors; less if not
 */
struct seam {
	uint32_t from;
	float value;
};

/* Sums over some seams: of their values, and of the hits inside their sectors. */
struct sums {
	unsigned int count;
	double value;
	double due;
};

/**
 * struct evidence - what the files of one reading show
 * @reading: that reading
 * @seams: by the unit that each leads into
 * @within: over the seams within a track
 * @between: over those from one track to another
 * @fills: sectors in files that hold only what formatting left
 * @filled_files: files that have any
 */
struct evidence {
	struct fdemu_reading *reading;
	struct seam *seams;
	struct sums within;
	struct sums between;
	unsigned int fills;
	unsigned int filled_files;
};

/**
 * struct contest - the champion so far, and the reading that is set against it
 * @strings: of every reading, as their stores all have the same data
 * @units: in the largest of those
 * @champion: the best so far
 * @challenger: the other
 * @leads: by reading, the champion's lead over it; NAN if it gives the same files
 * @since: the first of @leads that is this champion's, and not an earlier one's
 */
struct contest {
	struct fdemu_seams *strings;
	size_t units;
	struct evidence champion;
	struct evidence challenger;
	double *leads;
	unsigned int since;
};

static size_t place_of(const struct fdemu_run *run)
{
	return run->sector->desc->offset + run->offset;
}

/* Step through both files' runs, which need not be of the same sizes. */
static bool same_data(const struct fdemu_reading *a, const struct fdemu_node *x,
		      const struct fdemu_reading *b, const struct fdemu_node *y)
{
	const struct fdemu_run *p = x->runs, *q = y->runs;
	size_t in_p = 0, in_q = 0, bytes;
	uint8_t first[1024], second[1024];

	for (size_t at = 0; at < x->size; at += bytes) {
		bool readable = p->hole || fdemu_peek(p->sector, 0);

		bytes = MIN(MIN(p->bytes - in_p, q->bytes - in_q), sizeof(first));
		if (readable != (q->hole || fdemu_peek(q->sector, 0)))
			return false;
		if (readable && (p->sector || q->sector)) {
			fdemu_run_copy(a, p, in_p, first, bytes);
			fdemu_run_copy(b, q, in_q, second, bytes);
			if (memcmp(first, second, bytes))
				return false;
		}
		in_p = (in_p + bytes) % p->bytes;
		in_q = (in_q + bytes) % q->bytes;
		p += !in_p;
		q += !in_q;
	}
	return true;
}

bool fdemu_same_files(const struct fdemu_reading *a, const struct fdemu_reading *b)
{
	if (a->nr_nodes != b->nr_nodes)
		return false;
	for (unsigned int i = 0; i < a->nr_nodes; i++) {
		const struct fdemu_node *x = a->nodes[i], *y = b->nodes[i];

		if (x->size != y->size || strcmp(x->name, y->name) || !same_data(a, x, b, y))
			return false;
	}
	return true;
}

static bool is_fill(const struct fdemu_reading *reading, const struct fdemu_run *run)
{
	const uint8_t *data = run->sector->data + run->offset;
	size_t bytes = MIN(run->sector->size - run->offset, MAX(run->bytes, TEXT_BYTES));

	return (*data == 0xe5 || *data == 0xf6 || (reading->invert && *data == 0x1a)) &&
	       fdemu_all_same(data, bytes);
}

/* The hits at the false seam that is nearest to byte @at of a sector, and not at its ends. */
static unsigned int hits_inside(const struct contest *contest,
				const struct fdemu_store_sector *sector, unsigned int at)
{
	unsigned int last = (sector->size - FDEMU_SEAM_GRID / 2) & -FDEMU_SEAM_GRID;
	const uint8_t *data = sector->data + MIN((at & -FDEMU_SEAM_GRID) ?: FDEMU_SEAM_GRID,
						 last);

	return fdemu_seam_hits(contest->strings, data, data);
}

/* Text seldom turns into anything else just where a sector ends, and a line's end is not cut. */
static double text_value(const uint8_t *end, const uint8_t *start)
{
	bool before = fdemu_is_text(end - TEXT_BYTES, TEXT_BYTES);

	if (before != fdemu_is_text(start, TEXT_BYTES))
		return memchr(start, 0x1a, TEXT_BYTES) ? 0 : -0.5;
	return before && (end[-1] == '\r') != (*start == '\n') &&
	       memmem(end - TEXT_BYTES, TEXT_BYTES, "\r\n", 2) ? -1 : 0;
}

/*
 * Compressed data has no hits even at a true seam, while the remains of an
 * erased text have many. So a seam is measured against the insides of its sectors.
 */
static void weigh_seam(const struct contest *contest, struct evidence *evidence,
		       const struct fdemu_run *from, const struct fdemu_run *to)
{
	const struct fdemu_store_sector *a = from->sector, *b = to->sector;
	const uint8_t *end = a->data + from->offset + from->bytes, *start = b->data + to->offset;
	struct sums *sums = a->cyl == b->cyl && a->side == b->side ? &evidence->within :
								     &evidence->between;
	double due, value;

	if (MIN(from->bytes, to->bytes) < TEXT_BYTES || MIN(a->size, b->size) < UNIT_BYTES)
		return;
	due = (hits_inside(contest, a, from->offset + from->bytes - 1) +
	       hits_inside(contest, b, to->offset)) / 2.0;
	value = fdemu_seam_hits(contest->strings, end, start) - due;
	if (!evidence->reading->invert)
		value += text_value(end, start);

	/* Where a file's own records end with the sectors, even a true seam has no like. */
	if (end[-1] > ' ' && end[-1] != end[-2]) {
		sums->count++;
		sums->value += value;
		sums->due += due;
	}
	if (place_of(to) / UNIT_BYTES < contest->units)
		evidence->seams[place_of(to) / UNIT_BYTES] =
			(struct seam){ place_of(from) + from->bytes, value };
}

static void gather(const struct contest *contest, struct evidence *evidence,
		   struct fdemu_reading *reading)
{
	*evidence = (struct evidence){ .reading = reading, .seams = evidence->seams };
	memset(evidence->seams, 0, contest->units * sizeof(*evidence->seams));

	for (unsigned int n = 0; n < reading->nr_nodes; n++) {
		const struct fdemu_node *node = reading->nodes[n];
		const struct fdemu_run *before = NULL;
		unsigned int fills = evidence->fills;

		for (unsigned int i = 0; i < node->nr_runs; i++) {
			const struct fdemu_run *run = &node->runs[i];

			if (!fdemu_peek(run->sector, 0)) {
				run = NULL;
			} else if (is_fill(reading, run)) {
				evidence->fills++;
				run = NULL;
			} else if (before) {
				weigh_seam(contest, evidence, before, run);
			}
			before = run;
		}
		evidence->filled_files += evidence->fills > fills;
	}
}

/*
 * By how many deviations the champion's seams are the smoother. Those that both
 * have say nothing. Even true seams lose a little, so each side counts as if it
 * had equally many: it must not pay to leave a file unread.
 */
static double seams_lead(const struct contest *contest)
{
	const struct seam *ours = contest->champion.seams, *theirs = contest->challenger.seams;
	double count[2] = {}, sum[2] = {}, squares[2] = {}, variance = SEAM_NOISE;

	for (size_t i = 0; i < contest->units; i++) {
		const struct seam *seams[2] = { &ours[i], &theirs[i] };

		if (ours[i].from == theirs[i].from)
			continue;
		for (int side = 0; side < 2; side++) {
			count[side] += !!seams[side]->from;
			sum[side] += seams[side]->value;
			squares[side] += seams[side]->value * seams[side]->value;
		}
	}
	for (int side = 0; side < 2; side++) {
		double share = fmin(count[0], count[1]) / fmax(count[side], 1);

		sum[side] *= share;
		variance += squares[side] * share * share;
	}
	return (sum[0] - sum[1]) / sqrt(variance);
}

static double lead_of(const struct contest *contest)
{
	const struct evidence *a = &contest->champion, *b = &contest->challenger;
	double fills = FILL_WEIGHT * ((double)b->fills - a->fills) /
		       sqrt(MAX(a->fills + b->fills, 1));

	return a->reading->score - b->reading->score + seams_lead(contest) +
	       fmax(fmin(fills, MAX_FILL_WEIGHT), -MAX_FILL_WEIGHT);
}

static bool falls_short(const struct sums *sums, double deviations)
{
	return -sums->value - FAIR_LOSS * sums->due > deviations * sqrt(sums->count + 2);
}

/* The best of several wrong readings can lead the others clearly, so it is also judged alone. */
static bool is_disjointed(const struct evidence *evidence)
{
	const struct fdemu_reading *reading = evidence->reading;
	double deviations = reading->known ? KNOWN_DEVIATIONS : BAD_DEVIATIONS;

	return falls_short(&evidence->within, deviations) ||
	       falls_short(&evidence->between, deviations) ||
	       (!reading->known && evidence->filled_files * FILLED_FILES > reading->nr_nodes);
}

static double challenge(struct contest *contest, struct fdemu_reading *reading)
{
	const struct fdemu_reading *champion = contest->champion.reading;

	if (reading == champion || fdemu_same_files(reading, champion))
		return NAN;
	if (champion->score - reading->score > HOPELESS_LEAD)
		return champion->score - reading->score;
	gather(contest, &contest->challenger, reading);
	return lead_of(contest);
}

/* The readings are in order of score, so of those with the same files the best comes first. */
static void find_best(struct contest *contest, const struct fdemu_readings *readings)
{
	gather(contest, &contest->champion, readings->at[0]);
	for (unsigned int i = 0; i < readings->count; i++) {
		contest->leads[i] = challenge(contest, readings->at[i]);
		if (contest->leads[i] < 0) {
			struct evidence beaten = contest->champion;

			contest->champion = contest->challenger;
			contest->challenger = beaten;
			contest->since = i + 1;
		}
	}
}

/* Whether a file would be written to the same places in the image under both. */
static bool same_layout(const struct fdemu_reading *a, const struct fdemu_reading *b)
{
	const struct fdemu_store *x = a->store, *y = b->store;

	if (strcmp(a->name, b->name) || memcmp(&x->geometry, &y->geometry, sizeof(x->geometry)))
		return false;
	for (unsigned int i = 0; i < MIN(x->nr_mapped, y->nr_mapped); i++)
		if (x->mapped[i]->cyl != y->mapped[i]->cyl ||
		    x->mapped[i]->side != y->mapped[i]->side)
			return false;
	return true;
}

/* @reading gives the champion's files. */
static void note_equal(struct fdemu_verdict *verdict, struct fdemu_reading *reading)
{
	if (!verdict->best)
		verdict->best = reading;
	else if (!verdict->twin && reading->known && !same_layout(reading, verdict->best) &&
		 verdict->best->score - reading->score < TWIN_LEAD)
		verdict->twin = reading;
}

static void judge(struct contest *contest, struct fdemu_verdict *verdict)
{
	const struct evidence *champion = &contest->champion;
	double least = INFINITY;

	for (unsigned int i = 0; i < verdict->readings.count; i++) {
		struct fdemu_reading *reading = verdict->readings.at[i];
		double lead = i < contest->since ? challenge(contest, reading) : contest->leads[i];

		if (isnan(lead)) {
			note_equal(verdict, reading);
			lead = verdict->best->score - reading->score;
		} else if (lead < least) {
			least = lead;
			verdict->rival = reading;
		}
		if (reading != verdict->best && lead < CLEAR_LEAD)
			verdict->contenders.at[verdict->contenders.count++] = reading;
	}
	verdict->disjointed = is_disjointed(champion);
	if (!verdict->rival)
		return;
	if (least < LIKELY_LEAD || verdict->disjointed)
		verdict->certainty = FDEMU_OPEN;
	else
		verdict->certainty = least < CLEAR_LEAD ? FDEMU_LIKELY : FDEMU_CLEAR;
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

/* Stable, since stores and layouts are proposed with the likeliest first. */
static void sort_by_score(struct fdemu_readings *readings)
{
	for (unsigned int i = 1; i < readings->count; i++) {
		struct fdemu_reading *reading = readings->at[i];
		unsigned int at = i;

		for (; at && readings->at[at - 1]->score < reading->score - 1e-6; at--)
			readings->at[at] = readings->at[at - 1];
		readings->at[at] = reading;
	}
}

int fdemu_choose(struct fdemu_verdict *verdict, struct fdemu_error *err)
{
	struct fdemu_readings *readings = &verdict->readings;
	struct contest contest = {};
	struct seam *seams;
	bool room;

	/* A file system that has only one layout has nothing to be wrong about. */
	if (readings->count == 1 && !readings->at[0]->layout) {
		verdict->best = readings->at[0];
		return 0;
	}
	believe_statements(readings);
	sort_by_score(readings);
	for (unsigned int i = 0; i < readings->count; i++)
		contest.units = MAX(contest.units,
				    readings->at[i]->store->desc->bytes / UNIT_BYTES);
	contest.strings = fdemu_seams_of(readings->at[0]->store);
	seams = calloc(2 * contest.units + 1, sizeof(*seams));
	contest.leads = calloc(readings->count, sizeof(*contest.leads));
	verdict->contenders.at = calloc(readings->count, sizeof(*readings->at));
	room = contest.strings && seams && contest.leads && verdict->contenders.at;
	if (room) {
		contest.champion.seams = seams;
		contest.challenger.seams = seams + contest.units;
		find_best(&contest, readings);
		judge(&contest, verdict);
	}
	free(contest.leads);
	free(seams);
	free(contest.strings);
	return room ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}
