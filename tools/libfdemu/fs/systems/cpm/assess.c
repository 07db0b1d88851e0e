// SPDX-License-Identifier: GPL-2.0
/* How far the start of a volume looks like a directory, and how well it suits a layout. */
#include <string.h>

#include "directory.h"

/* A directory is measured in steps of the smallest block. */
#define STEP_ENTRIES	(CPM_MIN_BLOCK_BYTES / CPM_ENTRY_BYTES)
/* Every directory has a multiple of this many entries. */
#define SIZE_ENTRIES	16

/* Evidence for a layout, or against it; see struct fdemu_reading for the scale. */
#define SOUND_SCORE	1.0	/* an entry whose pointers suit its length */
#define SLIGHT_SCORE	0.25	/* one that is erased, empty or sparse, or holds stamps */
#define UNSOUND_COST	1.5	/* one that contradicts itself, another, or the layout */
#define JUNK_COST	1.5	/* a sector of the directory with junk in it */
#define CUT_COST	1.0	/* something unexplained between the directory and the files */

/* Even on a damaged disk, there are this many sound entries for each that is not. */
#define SOUND_PER_MISHAP	4

/**
 * struct tally - the entries so far
 * @taken: a bit for each block of a live file
 * @lowest: as in struct cpm_assessment
 * @sound: entries of live files that have blocks, and nothing wrong with them
 * @slight: others that are understood, and not just free
 * @unsound: entries of live files with something wrong
 * @junk: entries that are not understood
 * @free: entries that are free
 */
struct tally {
	uint8_t taken[CPM_MAX_BLOCKS / NBBY];
	unsigned int lowest;
	unsigned int sound;
	unsigned int slight;
	unsigned int unsound;
	unsigned int junk;
	unsigned int free;
};

/* Whether the blocks of entry @n lie after it and on the disk, and belong to no earlier file. */
static bool blocks_possible(const struct cpm_directory *dir, unsigned int n,
			    const struct tally *tally)
{
	const struct cpm_layout *layout = dir->layout;
	unsigned int first = layout->known ? cpm_entry_blocks(layout) :
					     n * CPM_ENTRY_BYTES / layout->block_bytes + 1;

	for (unsigned int i = 0; i < cpm_room(layout); i++) {
		unsigned int block = cpm_pointer(layout, &dir->entries[n], i);

		if (block && (block < first || block >= layout->blocks ||
			      (dir->kinds[n] == CPM_FILE && isset(tally->taken, block))))
			return false;
	}
	return true;
}

static bool is_sound(const struct cpm_directory *dir, unsigned int n, const struct tally *tally)
{
	return fdemu_cpm_fit(dir->layout, &dir->entries[n]) <= CPM_SPARSE &&
	       blocks_possible(dir, n, tally);
}

static void take_blocks(const struct cpm_directory *dir, unsigned int n, struct tally *tally)
{
	for (unsigned int i = 0; i < cpm_room(dir->layout); i++) {
		unsigned int block = cpm_pointer(dir->layout, &dir->entries[n], i);

		if (block && (!tally->lowest || block < tally->lowest))
			tally->lowest = block;
		if (block && dir->kinds[n] == CPM_FILE)
			setbit(tally->taken, block);
	}
}

static void count_entry(const struct cpm_directory *dir, unsigned int n, struct tally *tally)
{
	const struct cpm_entry *entry = &dir->entries[n];
	enum cpm_kind kind = dir->kinds[n];

	if ((kind == CPM_FILE || kind == CPM_ERASED) && is_sound(dir, n, tally)) {
		take_blocks(dir, n, tally);
		if (kind == CPM_FILE && entry->pointers[0] + entry->pointers[1] &&
		    fdemu_cpm_fit(dir->layout, entry) == CPM_EXACT)
			tally->sound++;
		else
			tally->slight++;
	} else if (kind == CPM_FILE || kind == CPM_BROKEN) {
		tally->unsound++;
	} else if (kind == CPM_FREE || kind == CPM_ERASED) {
		tally->free++;
	} else if (kind == CPM_JUNK) {
		tally->junk++;
	} else if (kind != CPM_LOST && kind != CPM_ARTWORK) {
		tally->slight++;
	}
}

/* Whether the step at @from has more live files of its own than it has that cannot be. */
static bool has_files(const struct cpm_directory *dir, unsigned int from, const struct tally *tally)
{
	int lead = 0;

	for (unsigned int n = from; n < from + STEP_ENTRIES; n++) {
		if (dir->kinds[n] == CPM_FILE && dir->entries[n].records &&
		    fdemu_cpm_fit(dir->layout, &dir->entries[n]) == CPM_EXACT)
			lead += blocks_possible(dir, n, tally) ? 1 : -1;
	}
	return lead > 0;
}

/*
 * Whether the step at @from starts as no directory does, or has more junk than files. A file's
 * last record may end in old entries, as CP/M writes whatever its buffer held.
 */
static bool is_data(const struct cpm_directory *dir, unsigned int from)
{
	int lead = 0;

	for (unsigned int n = from; n < from + STEP_ENTRIES; n++) {
		bool junk = dir->kinds[n] == CPM_JUNK || dir->kinds[n] == CPM_BROKEN;

		if (junk && n == from)
			return true;
		lead += junk - (dir->kinds[n] == CPM_FILE);
	}
	return lead > 0;
}

/* Whether the step at @from is more like an idle part of a directory than like anything else. */
static bool is_idle(const struct cpm_directory *dir, unsigned int from, const struct tally *tally)
{
	for (unsigned int n = from; n < from + STEP_ENTRIES; n++)
		if (dir->kinds[n] == CPM_JUNK || dir->kinds[n] == CPM_BROKEN ||
		    (dir->kinds[n] == CPM_FILE && !blocks_possible(dir, n, tally)))
			return false;
	return true;
}

static unsigned int junk_sectors(const struct cpm_directory *dir, unsigned int entries)
{
	unsigned int each = fdemu_map_data_bytes(&dir->layout->map) /
			    CPM_ENTRY_BYTES, count = 0;

	for (unsigned int n = 0; n < entries; n += each)
		count += !!memchr(dir->kinds + n, CPM_JUNK, MIN(each, entries - n));
	return count;
}

/*
 * A directory ends before the lowest block of any file, unless live files are
 * found there: then it is that pointer which is wrong. Junk is passed over if
 * there are files after it, and otherwise is taken for what some machines keep
 * between the directory and the data. Returns whether there was such junk.
 */
static bool find_end(struct cpm_directory *dir, struct tally *tally, unsigned int *end)
{
	const struct cpm_layout *layout = dir->layout;
	unsigned int each = layout->block_bytes / CPM_ENTRY_BYTES;
	unsigned int most = MIN(MIN(CPM_MAX_DIR_BLOCKS, layout->blocks - 1) * each,
				CPM_MAX_ENTRIES);
	bool cut = false;

	for (unsigned int at = roundup(*end, STEP_ENTRIES); at < most; at += STEP_ENTRIES) {
		/* With no blocks to go by, assume the smallest of the usual directories. */
		bool beyond = at >= (tally->lowest ? tally->lowest * each : MAX(each, 64));

		fdemu_cpm_load(dir, at + STEP_ENTRIES);
		if (beyond && tally->lowest && (!has_files(dir, at, tally) || is_data(dir, at)))
			break;
		if (!has_files(dir, at, tally)) {
			cut |= !beyond && !is_idle(dir, at, tally);
			if (cut || beyond || layout->known)
				continue;
		}
		for (cut = false; *end < at + STEP_ENTRIES; ++*end)
			count_entry(dir, *end, tally);
	}
	return cut;
}

/*
 * A directory need not fill its last block, and the rest holds whatever was
 * there. That is no damage if it is a filler, or follows an entry that was never
 * used: CP/M takes the first free entry, so no file was ever listed after that one.
 */
static unsigned int spare_entries(const struct cpm_directory *dir, unsigned int end)
{
	unsigned int first = end, each = dir->layout->block_bytes / CPM_ENTRY_BYTES;

	while (first && dir->kinds[first - 1] == CPM_JUNK)
		first--;
	if (first == end || first % SIZE_ENTRIES || first <= (end - 1) / each * each)
		return 0;
	return dir->kinds[first - 1] == CPM_FREE ||
	       fdemu_all_same(&dir->entries[first].status, (end - first) * CPM_ENTRY_BYTES) ?
	       end - first : 0;
}

/* One good entry among free ones is proof, but among junk it may be chance. */
static bool is_plausible(const struct tally *tally)
{
	if (!tally->junk)
		return tally->sound || tally->slight || (tally->unsound && tally->free);
	return tally->sound && 4 * tally->sound + (tally->slight + tally->free) / 2 >
			       tally->junk + tally->unsound;
}

void fdemu_cpm_assess(struct cpm_directory *dir, struct cpm_assessment *found)
{
	unsigned int end = dir->layout->known ? dir->layout->entries : STEP_ENTRIES;
	struct tally tally = {};
	unsigned int spare;
	bool cut;

	fdemu_cpm_load(dir, end);
	for (unsigned int n = 0; n < end; n++)
		count_entry(dir, n, &tally);
	cut = find_end(dir, &tally, &end) && !dir->layout->known;
	spare = spare_entries(dir, end);
	end -= spare;
	tally.junk -= spare;

	*found = (struct cpm_assessment){
		.entries = end, .used = end, .lowest = tally.lowest,
		.plausible = is_plausible(&tally),
		.misfits = tally.unsound > 1 + tally.sound / SOUND_PER_MISHAP ? tally.unsound : 0,
		.score = SOUND_SCORE * tally.sound + SLIGHT_SCORE * tally.slight -
			 UNSOUND_COST * tally.unsound - JUNK_COST * junk_sectors(dir, end) -
			 CUT_COST * cut,
	};
	while (found->used && dir->kinds[found->used - 1] != CPM_FILE)
		found->used--;
}
