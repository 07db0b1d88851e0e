// SPDX-License-Identifier: GPL-2.0
/*
 * Weighing what a reading's files hold. A seam is where a file passes from one sector to the
 * next. "Odds" are natural logarithms, so that they add up.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "edges.h"
#include "evidence.h"

/* So a lead of FDEMU_DECISIVE is odds of about 1,800 to 1. */
#define ODDS_PER_POINT	2.5

/* No file system allocates less than this. */
#define UNIT_BYTES	128
/* Files are sampled for padding this often, so that no size of sector has an advantage. */
#define SAMPLE_BYTES	1024
/* In @after, for a unit that a file has, but that follows no other. */
#define FIRST_UNIT	UINT32_MAX

/* The share of files whose sectors do not join up even in the right order, such as databases. */
#define UNJOINED_FILES	0.15
/* If such files outweigh those that do join up, the evidence of these is divided by this. */
#define UNJOINED_DISCOUNT	8

/* Against a file that starts with filler, against each stretch of it within one, and in all. */
#define FILLER_START_ODDS	6.0
#define FILLER_ODDS		4.0
#define MAX_FILLER_ODDS		12.0
/*
 * Against a reading, times the logarithm of the data that it leaves unexplained. The first
 * sector counts most, since a disk that was used before has many under any reading.
 */
#define UNEXPLAINED_ODDS	2.0
/* For a reading whose files have all of the data, and nothing else. */
#define TIDY_ODDS		2.5
/* Which sectors were written says nothing of their order, so it is never proof by itself. */
#define MAX_PATTERN_ODDS	6.0
/* Against one kind of step, or against all seams together, this much is a contradiction. */
#define FALSE_STEP_ODDS		16.0
#define FALSE_SEAMS_ODDS	12.0
/* A weaker step is a contradiction too, if a far better step leaves the same sector. */
#define WEAK_STEP_ODDS		1.5
#define GOOD_STEP_ODDS		3.0
#define BETTER_STEP_ODDS	7.5

/**
 * struct fdemu_seam - where a file passes from one sector to another
 * @run: the run before the seam
 * @from: the unit of the disk's data that it leaves
 * @to: the one that it enters
 * @odds: that the data really continues across the seam
 * @rank: on its track, of the sector that it leaves
 * @between: it leads to another track
 * @last: it is the last seam of its file
 */
struct fdemu_seam {
	const struct fdemu_run *run;
	uint32_t from;
	uint32_t to;
	float odds;
	uint8_t rank;
	bool between;
	bool last;
};

/* On some disks nearly all files pass a test of their ends, and on others none. */
static const struct {
	double passing, likelihood;
} habits[] = { { 0.02, 0.5 }, { 0.4, 0.25 }, { 0.85, 0.25 } };

#define NR_HABITS	(sizeof(habits) / sizeof(*habits))

/* The odds from one kind of test, under each habit. */
struct tests {
	double odds[NR_HABITS];
};

/**
 * struct tally - sums over one reading's files. A pair is for the track on which the
 *	directory starts, and then for the others.
 * @evidence: where the result goes
 * @joins: of the disk
 * @padded: as for fdemu_test_end()
 * @starts: the tests of files' first bytes
 * @ends: the tests of their last bytes
 * @filler: odds against the reading, from filler in its files
 * @filler_bytes: in all files
 * @unstarted: some file starts with filler
 * @within: the odds of seams within tracks, allowing for files that do not join up
 * @between: what those between tracks add to that
 * @steps: the odds of seams within tracks, by the rank of the sector that they leave
 * @stretch: the odds of the latest seams between tracks, for as long as they are bad
 * @worst_stretch: the least of those, as an order may be right for half of the disk
 * @plain: the odds of seams within tracks, with no allowance
 */
struct tally {
	struct fdemu_evidence *evidence;
	struct fdemu_joins *joins;
	double padded;
	struct tests starts[2];
	struct tests ends[2];
	double filler[2];
	size_t filler_bytes;
	bool unstarted;
	double within;
	double between;
	double steps[FDEMU_MAX_TRACK_SECTORS];
	double stretch;
	double worst_stretch;
	double plain;
};

size_t fdemu_data_end(const struct fdemu_store *store)
{
	size_t end = 0;

	for (unsigned int i = 0; i < store->desc->nr_sectors; i++)
		end = MAX(end, (size_t)store->sectors[i].desc->offset + store->sectors[i].size);
	return end;
}

bool fdemu_is_filler(const struct fdemu_reading *reading, const struct fdemu_run *run)
{
	const uint8_t *data = run->sector->data + run->offset;
	size_t bytes = MIN(run->sector->size - run->offset,
			   MIN(MAX(run->bytes, FDEMU_JOIN_BYTES), UNIT_BYTES));

	return (*data == 0xe5 || *data == 0xf6 || (reading->invert && *data == 0x1a)) &&
	       fdemu_all_same(data, bytes);
}

static double add_odds(double a, double b)
{
	return fmax(a, b) + log1p(exp(-fabs(a - b)));
}

/* A file's odds from the sum of its seams. Bad seams count little: a file may hold anything. */
static double file_odds(double seams)
{
	return seams ? add_odds(seams + log(1 - UNJOINED_FILES), log(UNJOINED_FILES)) : 0;
}

static void add_test(struct tests *tests, struct fdemu_edge edge)
{
	for (size_t i = 0; edge.chance && i < NR_HABITS; i++)
		tests->odds[i] += log(1 + habits[i].passing * (edge.passed / edge.chance - 1));
}

static double tests_odds(const struct tests *tests)
{
	double odds = -INFINITY;

	for (size_t i = 0; i < NR_HABITS; i++)
		odds = add_odds(odds, tests->odds[i] + log(habits[i].likelihood));
	return odds;
}

static uint32_t unit_of(const struct fdemu_run *run, size_t offset)
{
	return (run->sector->desc->offset + run->offset + offset) / UNIT_BYTES;
}

static bool is_far(const struct fdemu_evidence *evidence, const struct fdemu_run *run)
{
	return !run->sector || !fdemu_is_near(evidence->reading, run->sector);
}

/* The place of a sector on its track. */
static unsigned int rank_of(const struct fdemu_store *store,
			    const struct fdemu_store_sector *sector)
{
	const struct fdemu_store_track *track = fdemu_store_track(store, sector->cyl, sector->side);

	return track->sectors ? (size_t)(sector - track->sectors) % FDEMU_MAX_TRACK_SECTORS : 0;
}

static void add_seam(struct tally *tally, const struct fdemu_run *from, const struct fdemu_run *to)
{
	struct fdemu_evidence *evidence = tally->evidence;
	const struct fdemu_store_sector *a = from->sector, *b = to->sector;
	struct fdemu_seam *seam = &evidence->seams[evidence->nr_seams++];

	*seam = (struct fdemu_seam){
		.run = from, .from = unit_of(from, from->bytes - 1), .to = unit_of(to, 0),
		.odds = fdemu_join_odds(tally->joins, evidence->reading->store,
					a->data + from->offset + from->bytes, b->data + to->offset),
		.rank = rank_of(evidence->reading->store, a),
		.between = a->cyl != b->cyl || a->side != b->side,
	};
	evidence->after[seam->to] = seam->from + 1;
}

/* Sum up one file's seams, which are those from @first on. */
static void weigh_seams(struct tally *tally, struct fdemu_seam *first)
{
	struct fdemu_seam *end = tally->evidence->seams + tally->evidence->nr_seams;
	double all = 0, within = 0;

	if (first == end)
		return;
	end[-1].last = true;
	for (const struct fdemu_seam *seam = first; seam < end; seam++) {
		all += seam->odds;
		within += seam->between ? 0 : seam->odds;
	}
	tally->plain += within;
	tally->within += file_odds(within);
	tally->between += file_odds(all) - file_odds(within);

	/*
	 * In a file that joins up on the whole, the seams that do not join point to the wrong
	 * steps.
	 */
	for (const struct fdemu_seam *seam = first; all > 0 && seam < end; seam++) {
		if (!seam->between) {
			tally->steps[seam->rank] += seam->odds;
			continue;
		}
		tally->stretch = fmin(tally->stretch + seam->odds, 0);
		tally->worst_stretch = fmin(tally->worst_stretch, tally->stretch);
	}
}

static void add_file(struct tally *tally, const struct fdemu_node *node)
{
	struct fdemu_evidence *evidence = tally->evidence;
	const struct fdemu_reading *reading = evidence->reading;
	struct fdemu_seam *first = evidence->seams + evidence->nr_seams;
	const struct fdemu_run *before = NULL;
	bool in_filler = false;

	if (!node->nr_runs)
		return;
	for (const struct fdemu_run *run = node->runs; run < node->runs + node->nr_runs; run++) {
		/* A sector that two files name counts once. */
		bool fresh = fdemu_peek(run->sector, 0) && !evidence->after[unit_of(run, 0)];
		bool filler = fresh && fdemu_is_filler(reading, run);

		for (size_t at = 0; fresh && at < run->bytes; at += UNIT_BYTES)
			evidence->after[unit_of(run, at)] = at ? unit_of(run, at) : FIRST_UNIT;
		if (filler && !in_filler)
			tally->filler[is_far(evidence, run)] += run == node->runs ?
								FILLER_START_ODDS : FILLER_ODDS;
		tally->unstarted |= filler && run == node->runs;
		tally->filler_bytes += filler ? run->bytes : 0;
		in_filler = filler;
		if (!fresh || filler || run->bytes < FDEMU_JOIN_BYTES) {
			before = NULL;
			continue;
		}
		if (before)
			add_seam(tally, before, run);
		before = run;
	}
	weigh_seams(tally, first);
	add_test(&tally->starts[is_far(evidence, node->runs)], fdemu_test_start(reading, node));
	add_test(&tally->ends[is_far(evidence, &node->runs[node->nr_runs - 1])],
		 fdemu_test_end(reading, node, tally->padded));
}

/* The odds against its files' having just these of a track's sectors that hold data, by chance. */
static double track_pattern(const struct fdemu_evidence *evidence,
			    const struct fdemu_store_track *track)
{
	const struct fdemu_store *store = evidence->reading->store;
	unsigned int room = 0, written = 0, claimed = 0;
	double odds = 0;

	for (unsigned int i = 0; i < track->count; i++) {
		enum fdemu_use use = evidence->account.uses[track->sectors + i - store->sectors];
		bool data = fdemu_holds_data(&track->sectors[i]);

		if (use == FDEMU_USE_SYSTEM || !fdemu_peek(&track->sectors[i], 0))
			continue;
		/* A file of zeros or of filler would fit anywhere, so it shows nothing. */
		if (use && !data)
			return 0;
		room++;
		written += data;
		claimed += !!use;
	}
	for (unsigned int i = 0; i < claimed && written < room; i++)
		odds += log((double)(room - i) / (written - i));
	return odds;
}

static void add_patterns(const struct fdemu_evidence *evidence, double *all, double *far)
{
	const struct fdemu_store *store = evidence->reading->store;

	*all = 0;
	*far = 0;
	/* On a disk that is full of older data, a sector without any is a file's own zeros. */
	if (evidence->account.bytes[FDEMU_USE_NONE] > evidence->account.bytes[FDEMU_USE_FILE] +
						      evidence->account.bytes[FDEMU_USE_ERASED])
		return;
	for (unsigned int n = 0; n < 2 * store->geometry.cylinders; n++) {
		const struct fdemu_store_track *track = fdemu_store_track(store, n / 2, n % 2);
		double odds = track_pattern(evidence, track);

		*all += odds;
		/* A track that starts at another sector has only so many to choose from. */
		if (odds && !fdemu_is_near(evidence->reading, track->sectors))
			*far += fmin(odds, log(track->count));
	}
	*all = fmin(*all, MAX_PATTERN_ODDS);
	*far = fmin(*far, MAX_PATTERN_ODDS);
}

static const struct fdemu_node *file_at(const struct fdemu_reading *reading, unsigned int n)
{
	if (n < reading->nr_nodes)
		return reading->nodes[n];
	n -= reading->nr_nodes;
	return n < reading->nr_erased ? reading->erased[n] : NULL;
}

/* Returns how many runs the files have, live and erased. */
static size_t measure_runs(const struct fdemu_reading *reading, double *padded)
{
	const struct fdemu_node *node;
	size_t count = 0, units = 0, passed = 0;

	for (unsigned int n = 0; (node = file_at(reading, n)); n++) {
		size_t end = 0;

		units += howmany(node->size, UNIT_BYTES);
		for (unsigned int i = 0; i < node->nr_runs; i++, count++) {
			const struct fdemu_run *run = &node->runs[i];

			end += run->bytes;
			if ((end == node->size || end % SAMPLE_BYTES == 0) &&
			    fdemu_peek(run->sector, 0) && fdemu_ends_padded(reading, run))
				passed += end == node->size ? 1 : SAMPLE_BYTES / UNIT_BYTES;
		}
	}
	*padded = (double)passed / (units ?: 1);
	return count;
}

/* Whether files would join up well if they went from the sectors of @rank to some other. */
static bool has_better_step(const struct tally *tally, unsigned int rank)
{
	const struct fdemu_evidence *evidence = tally->evidence;
	const struct fdemu_store *store = evidence->reading->store;
	double odds[FDEMU_MAX_TRACK_SECTORS] = {}, best = 0;

	for (unsigned int n = 0; n < evidence->nr_seams; n++) {
		const struct fdemu_seam *seam = &evidence->seams[n];
		const struct fdemu_store_sector *from = seam->run->sector;
		const struct fdemu_store_track *track = fdemu_store_track(store, from->cyl,
									  from->side);
		const uint8_t *end = from->data + seam->run->offset + seam->run->bytes;

		if (seam->between || seam->rank != rank)
			continue;
		for (unsigned int i = 0; i < MIN(track->count, FDEMU_MAX_TRACK_SECTORS); i++)
			if (i != rank && fdemu_holds_data(&track->sectors[i]))
				odds[i] += fdemu_join_odds(tally->joins, store, end,
							   track->sectors[i].data);
	}
	for (unsigned int i = 0; i < FDEMU_MAX_TRACK_SECTORS; i++)
		best = fmax(best, odds[i]);
	return best > GOOD_STEP_ODDS && best - tally->steps[rank] > BETTER_STEP_ODDS;
}

static bool has_false_step(const struct tally *tally)
{
	unsigned int sectors = MIN(tally->evidence->reading->store->geometry.sectors,
				   FDEMU_MAX_TRACK_SECTORS);

	for (unsigned int rank = 0; rank < sectors; rank++)
		if (tally->steps[rank] < -FALSE_STEP_ODDS ||
		    (tally->steps[rank] < -WEAK_STEP_ODDS && has_better_step(tally, rank)))
			return true;
	return false;
}

static void conclude(const struct tally *tally, bool alone)
{
	struct fdemu_evidence *evidence = tally->evidence;
	double far = tests_odds(&tally->starts[true]) + tests_odds(&tally->ends[true]);
	double edges = far + tests_odds(&tally->starts[false]) + tests_odds(&tally->ends[false]);
	double seams = tally->within, patterns, far_patterns;
	size_t unexplained = evidence->account.bytes[FDEMU_USE_NONE] / UNIT_BYTES;

	evidence->filler = tally->filler[false] + tally->filler[true];
	evidence->tidy = !evidence->filler && !unexplained && !evidence->reading->nr_damaged;
	evidence->merit = edges - UNEXPLAINED_ODDS * log1p(unexplained) +
			  evidence->tidy * TIDY_ODDS;
	if (!alone)
		return;

	add_patterns(evidence, &patterns, &far_patterns);
	/* An order that is half right joins some files up well, and others very badly. */
	seams = fmax(fmin(seams, tally->plain), fmin(seams, seams / UNJOINED_DISCOUNT));
	/* Many orders of sectors give one pattern, so a made-up layout needs seams to back it. */
	if (!evidence->reading->known) {
		patterns = fmin(patterns, fmax(seams, 0));
		far_patterns = tally->between < 0 ? 0 : far_patterns;
	}
	evidence->order = (seams + edges + patterns - fmin(evidence->filler, MAX_FILLER_ODDS)) /
			  ODDS_PER_POINT;
	evidence->tracks = (tally->between + far + far_patterns -
			    fmin(tally->filler[true], MAX_FILLER_ODDS)) / ODDS_PER_POINT;
	evidence->contradicted = tally->plain < -FALSE_SEAMS_ODDS &&
				 evidence->order < FDEMU_DECISIVE;
	/* Files start only where blocks do, so good starts cannot outweigh a table's bad seams. */
	evidence->contradicted |= !evidence->reading->known && seams < -FALSE_SEAMS_ODDS;
	evidence->contradicted = evidence->contradicted || has_false_step(tally);
	evidence->contradicted |= tally->worst_stretch < -FALSE_SEAMS_ODDS;
	/* Files that have no data, and data that has no file, may belong together. */
	if (tally->filler_bytes && 2 * unexplained * UNIT_BYTES >= tally->filler_bytes)
		evidence->tracks = fmin(evidence->tracks,
					tally->unstarted ? 0 : tally->between / ODDS_PER_POINT);
}

bool fdemu_evidence_gather(struct fdemu_evidence *evidence, struct fdemu_reading *reading,
			   struct fdemu_joins *joins, size_t bytes, bool alone)
{
	struct tally tally = { .evidence = evidence, .joins = joins };
	const struct fdemu_node *node;

	fdemu_evidence_free(evidence);
	*evidence = (struct fdemu_evidence){
		.reading = reading,
		.after = calloc(bytes / UNIT_BYTES + 1, sizeof(*evidence->after)),
		.seams = calloc(measure_runs(reading, &tally.padded) + 1, sizeof(*evidence->seams)),
	};
	if (!evidence->after || !evidence->seams || !fdemu_account_for(reading, &evidence->account))
		return false;
	for (unsigned int n = 0; (node = file_at(reading, n)); n++)
		add_file(&tally, node);
	conclude(&tally, alone);
	return true;
}

void fdemu_evidence_free(struct fdemu_evidence *evidence)
{
	free(evidence->account.uses);
	free(evidence->after);
	free(evidence->seams);
}

/*
 * The odds of the seams of @ours where @theirs joins the same data in another way. Seams in
 * data that @theirs leaves out do not count: that may be an older file's, and join up too.
 */
static double disputed_odds(const struct fdemu_evidence *ours, const struct fdemu_evidence *theirs)
{
	double odds = 0, shared = 0, disputed = 0;

	for (unsigned int i = 0; i < ours->nr_seams; i++) {
		const struct fdemu_seam *seam = &ours->seams[i];

		if (theirs->after[seam->to] == seam->from + 1)
			shared += seam->odds;
		else if (theirs->after[seam->from] || theirs->after[seam->to])
			disputed += seam->odds;
		if (!seam->last)
			continue;
		odds += disputed ? file_odds(shared + disputed) - file_odds(shared) : 0;
		shared = 0;
		disputed = 0;
	}
	return odds;
}

double fdemu_evidence_lead(const struct fdemu_evidence *ours, const struct fdemu_evidence *theirs)
{
	double filler = fmax(fmin(theirs->filler - ours->filler, MAX_FILLER_ODDS),
			     -MAX_FILLER_ODDS);

	return (disputed_odds(ours, theirs) - disputed_odds(theirs, ours) + filler + ours->merit -
		theirs->merit) / ODDS_PER_POINT;
}
