// SPDX-License-Identifier: GPL-2.0
/* Listing a CP/M disk under one layout. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "directory.h"
#include "fs/seams.h"

#define END_OF_TEXT	0x1a
/* For a file that starts or ends as such files do, and against one that does not. */
#define END_SCORE	0.4
/* For entries of a file that overlap or leave a gap: they seldom do under the right layout. */
#define MISMATCH_COST	8.0

/**
 * struct listing - one pass over the directory
 * @reading: what is made of it
 * @folders: by user
 * @taken: a bit for each block in use
 * @gaps: some entries are unreadable, or make no sense
 * @plus: it has entries that came with CP/M 3
 * @dir: the directory; last, as it is large and needs no clearing
 */
struct listing {
	struct fdemu_reading *reading;
	struct fdemu_node *folders[CPM_ALL_USERS];
	uint8_t taken[CPM_MAX_BLOCKS / NBBY];
	bool gaps;
	bool plus;
	struct cpm_directory dir;
};

static void refuse_writing(struct fdemu_reading *reading, const char *why)
{
	reading->read_only = reading->read_only ?: why;
}

static void flaw(struct listing *listing, struct fdemu_node *node, const char *why)
{
	fdemu_node_flaw(node, why);
	refuse_writing(listing->reading, "its directory is damaged");
}

static struct fdemu_node *folder_of(struct listing *listing, unsigned int user)
{
	char name[12];

	if (user && !listing->folders[user]) {
		listing->folders[user] = fdemu_add_node(listing->reading, NULL, name,
							sprintf(name, "%u", user));
		listing->folders[user]->folder = true;
		listing->folders[user]->cookie = user;
	}
	return listing->folders[user];
}

static void plain_name(const struct cpm_entry *entry, uint8_t name[CPM_FULL_NAME])
{
	for (int i = 0; i < CPM_FULL_NAME; i++)
		name[i] = entry->name[i] & ~CPM_ATTRIBUTE;
}

static struct fdemu_node *add_node(struct listing *listing, unsigned int n)
{
	static const char letters[] = "12345678RSA";
	const struct cpm_entry *entry = &listing->dir.entries[n];
	uint8_t name[CPM_FULL_NAME];
	struct fdemu_node *node;
	char *attribute;

	plain_name(entry, name);
	node = fdemu_add_padded(listing->reading, folder_of(listing, cpm_user(entry)), name,
				CPM_NAME_BYTES, name + CPM_NAME_BYTES, CPM_TYPE_BYTES);
	node->cookie = n;
	node->modified = fdemu_cpm_date(&listing->dir, n);
	node->read_only = entry->name[CPM_READ_ONLY] & CPM_ATTRIBUTE;

	attribute = node->attributes;
	for (int i = CPM_READ_ONLY; i < CPM_READ_ONLY + CPM_FULL_NAME; i++)
		if (entry->name[i % CPM_FULL_NAME] & CPM_ATTRIBUTE)
			*attribute++ = letters[i % CPM_FULL_NAME];
	if (entry->status >= CPM_ALL_USERS || fdemu_cpm_password(&listing->dir, n) >= 0)
		*attribute = 'P';
	return node;
}

/* Add @records of a block to a file. */
static void add_block(struct listing *listing, struct fdemu_node *node, unsigned int block,
		      unsigned int records)
{
	const struct cpm_layout *layout = listing->dir.layout;
	struct fdemu_reading *reading = listing->reading;

	if (!block) {
		fdemu_add_hole(reading, node, records * CPM_RECORD_BYTES);
		return;
	}
	/* What one of a machine's systems sets aside after the entries, another gives to files. */
	if (block < cpm_entry_blocks(layout) || block >= layout->blocks) {
		flaw(listing, node, block < layout->blocks ?
				    "one of its blocks is in the directory" :
				    "one of its blocks is off the disk");
		fdemu_add_run(reading, node, NULL, 0, records * CPM_RECORD_BYTES);
		return;
	}
	for (unsigned int i = 0; i < records;) {
		struct fdemu_run run = fdemu_cpm_locate(layout, reading->store,
							block * cpm_block_records(layout) + i);
		unsigned int some = fdemu_cpm_in_a_row(layout, &run, records - i);

		if (!fdemu_cpm_sum_agrees(&run))
			fdemu_node_flaw(node, "one of its sectors fails its checksum");
		fdemu_add_run(reading, node, run.sector, run.offset, some * CPM_RECORD_BYTES);
		i += some;
	}
}

/* Add an entry's blocks to a file that has @length records in all. */
static void add_entry(struct listing *listing, struct fdemu_node *node,
		      const struct cpm_entry *entry, unsigned int length)
{
	const struct cpm_layout *layout = listing->dir.layout;
	unsigned int at = cpm_ordinal(layout, entry) * layout->extents * CPM_EXTENT_RECORDS;
	unsigned int each = cpm_block_records(layout);
	enum cpm_fit fit = fdemu_cpm_fit(layout, entry);

	if (fit == CPM_SHORT)
		flaw(listing, node, "it has fewer blocks than its length needs");
	if (fit == CPM_SURPLUS) {
		node->caveat = "it has more blocks than its length needs, as if never closed";
		refuse_writing(listing->reading, "a file has more blocks than its length needs");
	}
	if (at * CPM_RECORD_BYTES > node->size) {
		listing->reading->score -= MISMATCH_COST;
		if (listing->gaps)
			flaw(listing, node, "one of its directory entries is lost");
		node->caveat = node->caveat ?:
			"it is sparse, or has lost a directory entry: the gap reads as zeros";
		fdemu_add_hole(listing->reading, node, at * CPM_RECORD_BYTES - node->size);
	}

	for (unsigned int i = 0; i < cpm_room(layout); i++, at += each) {
		unsigned int block = cpm_pointer(layout, entry, i);

		if (i < cpm_pointers(layout) && at < length)
			add_block(listing, node, block, MIN(each, length - at));
		else if (block && i >= cpm_pointers(layout))
			flaw(listing, node, "it has more blocks than an entry can cover");
		if (!block || block >= layout->blocks)
			continue;
		if (isset(listing->taken, block))
			flaw(listing, node, "some of its blocks are listed twice");
		setbit(listing->taken, block);
	}
}

/* The first instruction of nearly every program: a jump, a call, a load, or DI. */
static bool starts_program(uint8_t opcode)
{
	return opcode && strchr("\xc3\x18\xcd\x31\x21\x11\x01\x2a\x3a\x3e\x0e\xaf\xf3\xed", opcode);
}

/* A layout that is out by whole tracks joins sectors up rightly, but misplaces every end. */
static double score_ends(const struct fdemu_reading *reading, const struct fdemu_node *node,
			 const struct cpm_entry *entry)
{
	uint8_t first[CPM_RECORD_BYTES], last[CPM_RECORD_BYTES], name[CPM_FULL_NAME];
	const uint8_t *end = last + CPM_RECORD_BYTES, *mark;
	double score = 0;

	if (!node->size || !fdemu_node_peek(reading, node, 0, first, sizeof(first)) ||
	    !fdemu_node_peek(reading, node, node->size - sizeof(last), last, sizeof(last)))
		return 0;
	plain_name(entry, name);
	if (!memcmp(name + CPM_NAME_BYTES, "COM", CPM_TYPE_BYTES) && starts_program(*first))
		score += END_SCORE;

	/* Text ends with a mark, and most programs pad a last record with that or with zeros. */
	mark = memchr(last, END_OF_TEXT, sizeof(last));
	if ((mark && mark - last >= 4 && fdemu_is_text(last, mark - last)) ||
	    ((end[-1] == END_OF_TEXT || !end[-1]) && fdemu_all_same(end - 4, 4) &&
	     !fdemu_all_same(last, sizeof(last))))
		score += END_SCORE;
	return score;
}

/*
 * Before CP/M 3, S1 had no meaning, and some disks have rubbish in it. So on
 * those it is believed only if all that it leaves out is padding.
 */
static void cut_to_length(const struct listing *listing, struct fdemu_node *node,
			  const struct cpm_entry *last)
{
	bool isx = listing->dir.layout->isx;
	unsigned int unused = isx ? last->last_bytes : CPM_RECORD_BYTES - last->last_bytes;
	uint8_t rest[CPM_RECORD_BYTES];

	if (!node->size || !unused || unused >= CPM_RECORD_BYTES)
		return;
	if (!isx && !listing->plus &&
	    fdemu_node_peek(listing->reading, node, node->size - unused, rest, unused) &&
	    *rest != END_OF_TEXT && ((*rest && *rest != CPM_FILL) || !fdemu_all_same(rest, unused)))
		node->caveat = node->caveat ?:
			"its entry may end it within its last record, but the rest is no padding";
	else
		fdemu_node_cut(node, node->size - unused);
}

/* @places are those of the file's @count entries, in order. */
static void add_file(struct listing *listing, const uint16_t *places, unsigned int count)
{
	const struct cpm_directory *dir = &listing->dir;
	const struct cpm_entry *last = NULL, *before = NULL;
	struct fdemu_node *node = add_node(listing, places[0]);
	unsigned int length;

	for (unsigned int i = 0; i < count; i++) {
		if (dir->kinds[places[i]] == CPM_BROKEN)
			flaw(listing, node, "one of its directory entries makes no sense");
		else
			last = &dir->entries[places[i]];
	}
	if (!last)
		return;
	length = cpm_extent(last) * CPM_EXTENT_RECORDS + last->records;
	if (listing->gaps && length && !(length % (dir->layout->extents * CPM_EXTENT_RECORDS)))
		flaw(listing, node, "it may go on in a part of the directory that is lost");

	for (unsigned int i = 0; i < count; i++) {
		const struct cpm_entry *entry = &dir->entries[places[i]];

		if (dir->kinds[places[i]] == CPM_BROKEN)
			continue;
		if (before && cpm_ordinal(dir->layout, before) == cpm_ordinal(dir->layout, entry)) {
			flaw(listing, node, "two directory entries claim the same part of it");
			listing->reading->score -= MISMATCH_COST;
		} else {
			add_entry(listing, node, entry, length);
		}
		before = entry;
	}
	if (!node->flaw)
		listing->reading->score += score_ends(listing->reading, node, last);
	cut_to_length(listing, node, last);
}

static int compare_files(const struct cpm_entry *a, const struct cpm_entry *b)
{
	return (int)(cpm_user(a) - cpm_user(b)) ?: fdemu_cpm_compare_names(a, b);
}

static int compare_places(const void *first, const void *second, void *entries)
{
	int m = *(const uint16_t *)first, n = *(const uint16_t *)second;
	const struct cpm_entry *a = entries, *b = entries;

	return compare_files(a + m, b + n) ?: (int)(cpm_extent(a + m) - cpm_extent(b + n)) ?: m - n;
}

static void add_files(struct listing *listing)
{
	struct cpm_directory *dir = &listing->dir;
	uint16_t places[CPM_MAX_ENTRIES];
	unsigned int count = 0, some;

	for (unsigned int n = 0; n < dir->layout->entries; n++)
		if (dir->kinds[n] == CPM_FILE || dir->kinds[n] == CPM_BROKEN)
			places[count++] = n;
	qsort_r(places, count, sizeof(*places), compare_places, dir->entries);
	for (const uint16_t *at = places; at < places + count; at += some) {
		for (some = 1; at + some < places + count; some++)
			if (compare_files(&dir->entries[*at], &dir->entries[at[some]]))
				break;
		add_file(listing, at, some);
	}
	for (unsigned int user = 1; user < CPM_ALL_USERS; user++)
		if (dir->layout->folders & 1U << user)
			folder_of(listing, user);
}

/* TurboDOS keeps a map of the free blocks in entries that look free, after a label that does. */
static bool is_turbodos(const struct cpm_entry *first)
{
	return first->status == CPM_FILL && first->records == 0xff && !first->extent &&
	       !first->module;
}

/* The entries that are not files'. */
static void read_others(struct listing *listing)
{
	struct fdemu_reading *reading = listing->reading;
	const struct cpm_directory *dir = &listing->dir;
	uint8_t name[CPM_FULL_NAME];

	for (unsigned int n = 0; n < dir->layout->entries; n++) {
		enum cpm_kind kind = dir->kinds[n];
		bool cdos = dir->entries[n].status > CPM_ATTRIBUTE;

		reading->free_entries += kind == CPM_FREE || kind == CPM_ERASED;
		if (kind == CPM_LABEL) {
			plain_name(&dir->entries[n], name);
			fdemu_reading_label(reading, name, cdos ? CPM_NAME_BYTES : CPM_FULL_NAME);
		}
		if ((kind == CPM_LABEL && !cdos) || kind == CPM_STAMPS || kind == CPM_PASSWORD)
			listing->plus = true;
		if (kind == CPM_LOST || kind == CPM_JUNK) {
			fdemu_reading_damage(reading, "directory entry %u %s", n, kind == CPM_LOST ?
					     "is in a sector that is unreadable" : "makes no sense");
			refuse_writing(reading, "its directory is damaged");
			listing->gaps = true;
		}
	}
	if (is_turbodos(dir->entries))
		refuse_writing(reading, "TurboDOS keeps a map of its own in the directory");
}

static void describe(struct listing *listing)
{
	const struct cpm_layout *layout = listing->dir.layout;
	struct fdemu_reading *reading = listing->reading;
	struct cpm_layout in_use = *layout;

	if (*layout->name)
		strcpy(reading->name, layout->name);
	else
		fdemu_cpm_spell(layout, reading->name);
	fdemu_cpm_describe(layout, reading->about);
	reading->known = layout->known;

	/* cpmtools refuses a file that has a block which is set aside. */
	for (unsigned int block = layout->dir_blocks; block-- > cpm_entry_blocks(layout);)
		if (isset(listing->taken, block))
			in_use.dir_blocks = block;
	reading->diskdef = fdemu_cpm_diskdef(&in_use, reading->store,
					     layout->isx ? "isx" : listing->plus ? "3" : "2.2");
	if (layout->machine && layout->machine->flags & CPM_IN_CPMTOOLS)
		reading->cpm_format = layout->machine->name;

	reading->block_bytes = layout->block_bytes;
	reading->blocks = layout->blocks - layout->dir_blocks;
	for (unsigned int block = layout->dir_blocks; block < layout->blocks; block++)
		reading->free_blocks += isclr(listing->taken, block);
}

static bool list_cpm(struct fdemu_reading *reading)
{
	const struct cpm_layout *layout = reading->layout;
	struct cpm_survey survey;
	struct listing listing;

	memset(&listing, 0, offsetof(struct listing, dir));
	listing.reading = reading;
	fdemu_cpm_open(&listing.dir, layout, reading->store);
	fdemu_cpm_survey(&listing.dir, &survey);
	fdemu_cpm_load(&listing.dir, layout->entries);
	if (!survey.plausible && !(fdemu_reading_forced(reading) && fdemu_cpm_empty(&listing.dir)))
		return false;

	reading->invert = layout->invert;
	reading->score = layout->prior + (survey.plausible ? survey.score : 0);
	read_others(&listing);
	if (survey.used > layout->entries) {
		fdemu_reading_damage(reading, "the directory goes on past this layout's %u entries",
				     layout->entries);
		refuse_writing(reading, "its directory is larger than the layout says");
	}
	if (survey.misfits)
		fdemu_reading_damage(reading, "%u entries contradict the layout, which may be wrong",
				     survey.misfits);
	add_files(&listing);
	describe(&listing);
	return true;
}

const struct fdemu_fs_type fdemu_fs_cpm = {
	.name = "cpm",
	.title = "a CP/M file system",
	.kind = FDEMU_CONTENTS_CPM,
	.probe = fdemu_cpm_probe,
	.list = list_cpm,
	.writer = &fdemu_cpm_writer,
};
