// SPDX-License-Identifier: GPL-2.0
/*
 * The UCSD p-System. Files are contiguous blocks, but which sectors make a block
 * is the host's choice and is not recorded. So every order is tried, and judged
 * by the structure that text and code files have.
 */
#include <string.h>

#include "fs/entries.h"
#include "fs/order.h"

#define BLOCK_BYTES	512
#define DIRECTORY	(2 * BLOCK_BYTES)
#define MAX_FILES	77

/* Before block 0, for the host's own use. */
#define MAX_BOOT_CYLINDERS	3

/* The first entry describes the volume. */
enum {
	ENTRY_FIRST = 0,
	ENTRY_END = 2,
	ENTRY_KIND = 4,
	ENTRY_NAME = 6,
	VOLUME_BLOCKS = 14,
	VOLUME_FILES = 16,
	ENTRY_LAST_BYTES = 22,
	ENTRY_DATE = 24,
	ENTRY_BYTES = 26,
};

#define VOLUME_NAME_BYTES	7
#define NAME_BYTES		15

enum { CODE_FILE = 2, TEXT_FILE = 3 };

/* Text is a page for the editor, then pages of whole lines. */
#define PAGE_BYTES	1024
#define PACKED_BLANKS	0x10

/* Code starts with the places of its segments, and then their names. */
#define SEGMENTS		16
#define SEGMENT_NAMES		64
#define SEGMENT_NAME_BYTES	8

/**
 * struct walk - a disk being listed
 * @volume: the disk
 * @big_endian: its directory's words are
 * @passed: checks of the files' contents that came out right
 * @failed: those that did not
 */
struct walk {
	struct fdemu_ordered volume;
	bool big_endian;
	unsigned int passed;
	unsigned int failed;
};

static unsigned int word(const uint8_t *bytes, bool big_endian)
{
	return big_endian ? fdemu_be16(bytes) : fdemu_le16(bytes);
}

static bool has_name(const uint8_t *entry, unsigned int room)
{
	return entry[ENTRY_NAME] <= room &&
	       fdemu_plain_name(entry + ENTRY_NAME + 1, entry[ENTRY_NAME]);
}

/* The directory ends at block 6, or at 10 with its copy, which shows the order of bytes. */
static bool is_volume(const uint8_t *entry, bool *big_endian)
{
	unsigned int end;

	*big_endian = entry[ENTRY_END + 1];
	end = word(entry + ENTRY_END, *big_endian);
	return !fdemu_le16(entry + ENTRY_FIRST) && (end == 6 || end == 10) &&
	       !(word(entry + ENTRY_KIND, *big_endian) & 7) && has_name(entry, VOLUME_NAME_BYTES) &&
	       word(entry + VOLUME_BLOCKS, *big_endian) >= end &&
	       word(entry + VOLUME_FILES, *big_endian) <= MAX_FILES;
}

static void tally(struct walk *walk, bool passed)
{
	walk->passed += passed;
	walk->failed += !passed;
}

static void check_text(struct walk *walk, const struct fdemu_node *node)
{
	uint8_t page[PAGE_BYTES];

	for (size_t at = PAGE_BYTES; at + PAGE_BYTES <= node->size; at += PAGE_BYTES) {
		size_t length;

		if (!fdemu_node_peek(walk->volume.reading, node, at, page, sizeof(page)))
			continue;
		length = strnlen((const char *)page, sizeof(page));
		if (length || !fdemu_all_same(page, sizeof(page)))
			tally(walk, length && page[length - 1] == '\r' &&
			      fdemu_all_same(page + length, sizeof(page) - length));
	}
}

/* How many segments a dictionary has, or 0 if it is not one. */
static unsigned int count_segments(const struct fdemu_node *node, const uint8_t *dictionary,
				   bool big_endian)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < SEGMENTS; i++) {
		size_t first = word(dictionary + 4 * i, big_endian) * BLOCK_BYTES;
		size_t length = word(dictionary + 4 * i + 2, big_endian);

		if (length && first + length > node->size)
			return 0;
		count += length && first;
	}
	return count;
}

/* Code need not have the byte order of the disk that it is on. */
static void check_code(struct walk *walk, struct fdemu_node *node)
{
	const struct fdemu_reading *reading = walk->volume.reading;
	uint8_t dictionary[SEGMENT_NAMES + SEGMENTS * SEGMENT_NAME_BYTES];
	uint8_t name[SEGMENT_NAME_BYTES];
	bool big_endian, sound;

	if (!fdemu_node_peek(reading, node, 0, dictionary, sizeof(dictionary)))
		return;
	big_endian = !count_segments(node, dictionary, false);
	sound = count_segments(node, dictionary, big_endian);
	if (sound || node->size % PAGE_BYTES || node->size == PAGE_BYTES) {
		tally(walk, sound);
	} else {
		/* Transfer programs guess the kind from the name, and take some text for code. */
		node->cookie = TEXT_FILE;
		check_text(walk, node);
	}

	/* From version IV, a segment repeats its name. */
	for (unsigned int i = 0; sound && i < SEGMENTS; i++) {
		size_t first = word(dictionary + 4 * i, big_endian) * BLOCK_BYTES;

		walk->passed += first &&
				fdemu_node_peek(reading, node, first + 4, name, sizeof(name)) &&
				fdemu_plain_name(name, sizeof(name)) &&
				!memcmp(name, dictionary + SEGMENT_NAMES + i * sizeof(name),
					sizeof(name));
	}
}

/* Returns false if the entry makes no sense. */
static bool add_file(struct walk *walk, const uint8_t *entry)
{
	static const char *const kinds[16] = {
		"", "bad", "code", "text", "info", "data", "graf", "foto", "secure", "subvolume",
	};
	unsigned int first = word(entry + ENTRY_FIRST, walk->big_endian);
	unsigned int end = word(entry + ENTRY_END, walk->big_endian);
	unsigned int last = word(entry + ENTRY_LAST_BYTES, walk->big_endian);
	unsigned int date = word(entry + ENTRY_DATE, walk->big_endian), year = date >> 9;
	struct fdemu_reading *reading = walk->volume.reading;
	struct fdemu_node *node;

	if (first < 6 || end < first || last > BLOCK_BYTES || !entry[ENTRY_NAME] ||
	    entry[ENTRY_NAME] > NAME_BYTES)
		return false;
	node = fdemu_add_node(reading, NULL, entry + ENTRY_NAME + 1, entry[ENTRY_NAME]);
	if (end > first)
		fdemu_ordered_add(&walk->volume, node, first * BLOCK_BYTES,
				 (end - first - 1) * BLOCK_BYTES + last);
	node->cookie = word(entry + ENTRY_KIND, walk->big_endian) & 15;
	strcpy(node->attributes, kinds[node->cookie] ?: "");
	/* The year 100 marks a file that is still being written. */
	if (year == 100)
		fdemu_node_flaw(node, "it was never closed, so its length is not known");
	else
		node->modified = (struct fdemu_date){
			.year = year + (year < 70 ? 2000 : 1900), .month = date & 15,
			.day = date >> 4 & 31,
		};
	reading->free_blocks -= end - first < reading->free_blocks ? end - first :
								     reading->free_blocks;
	if (node->cookie == TEXT_FILE)
		check_text(walk, node);
	else if (node->cookie == CODE_FILE)
		check_code(walk, node);
	return true;
}

/* Returns how many entries make sense. */
static unsigned int walk_directory(struct walk *walk, unsigned int files, bool has_copy)
{
	struct fdemu_reading *reading = walk->volume.reading;
	unsigned int sound = 0;

	for (unsigned int i = 1; i <= files; i++) {
		size_t at = DIRECTORY + i * ENTRY_BYTES;
		uint8_t entry[ENTRY_BYTES];

		if (!fdemu_ordered_peek(&walk->volume, at, entry, sizeof(entry)) &&
		    !(has_copy && fdemu_ordered_peek(&walk->volume, at + 4 * BLOCK_BYTES, entry,
						    sizeof(entry))))
			fdemu_reading_damage(reading, "directory entry %u is unreadable", i);
		else if (!add_file(walk, entry))
			fdemu_reading_damage(reading, "directory entry %u makes no sense", i);
		else
			sound++;
	}
	return sound;
}

/* Orders that real hosts use: none at all, DEC's, the Rainbow's and the Apple II's. */
static bool is_usual(const struct fdemu_volume_map *order, unsigned int sectors)
{
	if (order->interleave == 2 && sectors == 26)
		return order->first_cyl && order->track_skew == fdemu_rx01_order.track_skew;
	if (order->interleave == 2 && sectors == 10)
		return order->track_skew == (order->first_cyl ? fdemu_rx50_order.track_skew : 0);
	return order->interleave == 1 && !order->track_skew;
}

static bool ucsd_list(struct fdemu_reading *reading)
{
	struct walk walk = {};
	const struct fdemu_geometry *geometry = &reading->store->geometry;
	unsigned int files, sound, blocks, end;
	uint8_t entry[ENTRY_BYTES];

	fdemu_ordered_open(&walk.volume, reading, reading->layout);
	if (!fdemu_ordered_peek(&walk.volume, DIRECTORY, entry, sizeof(entry)) ||
	    !is_volume(entry, &walk.big_endian))
		return false;
	files = word(entry + VOLUME_FILES, walk.big_endian);
	blocks = word(entry + VOLUME_BLOCKS, walk.big_endian);
	end = word(entry + ENTRY_END, walk.big_endian);
	reading->free_blocks = reading->blocks = blocks - end;
	fdemu_ordered_add(&walk.volume, &reading->system, 0, end * BLOCK_BYTES);
	sound = walk_directory(&walk, files, end == 10);
	if (walk.failed > 2 + walk.passed)
		fdemu_reading_damage(reading,
				     "most of its text and code files make no sense, so its sector order may be an unknown one");

	fdemu_reading_label(reading, entry + ENTRY_NAME + 1, entry[ENTRY_NAME]);
	fdemu_ordered_name(&walk.volume);
	if (walk.volume.map.first_track) {
		strcat(reading->name, "-whole");
		strcat(reading->about, ", all of side 1");
	}
	reading->known = is_usual(&walk.volume.map, geometry->sectors);
	reading->anchor = fdemu_ordered_sector(&walk.volume, DIRECTORY / geometry->sector_bytes);
	reading->prior = reading->known;
	reading->score = FDEMU_DECISIVE * (sound + walk.passed / 2.0) + reading->prior +
			 fdemu_ordered_fit(&walk.volume, blocks * BLOCK_BYTES) +
			 fdemu_shape_score(reading, 1);
	reading->free_entries = MAX_FILES - files;
	reading->block_bytes = BLOCK_BYTES;
	return true;
}

static void propose_skews(struct fdemu_probe *probe, struct fdemu_volume_map order)
{
	for (; order.track_skew < probe->store->geometry.sectors; order.track_skew++)
		/* The directory starts on the first track, which no skew moves. */
		if (!fdemu_propose(probe, &order, sizeof(order)) && !probe->name)
			return;
}

static void propose_sides(struct fdemu_probe *probe, struct fdemu_volume_map order)
{
	static const uint8_t ways[] = {
		FDEMU_SIDES_ALTERNATE, FDEMU_SIDES_OUT_BACK, FDEMU_SIDES_OUT_OUT,
	};

	order.wraps = order.first_cyl == 1 && probe->store->geometry.sectors == 10;
	propose_skews(probe, order);
	for (size_t i = 0; probe->store->geometry.sides == 2 && i < sizeof(ways); i++) {
		order.geometry.sides = 2;
		order.order = ways[i];
		propose_skews(probe, order);
	}
	/* A driver that counts side 1 on from side 0 may leave out only side 0's first tracks. */
	if (order.order == FDEMU_SIDES_OUT_OUT && order.first_cyl && !order.wraps) {
		order.first_track = order.first_cyl;
		order.first_cyl = 0;
		propose_skews(probe, order);
	}
}

static int ucsd_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	const struct fdemu_geometry *geometry = &probe->store->geometry;
	static const struct fdemu_volume_map apple = {
		.interleave = 1, .span = 16,
		.skew = { 0, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 15 },
	};
	struct fdemu_volume_map order = {};

	for (; order.first_cyl <= MAX_BOOT_CYLINDERS; order.first_cyl++)
		for (order.interleave = 1; order.interleave <= geometry->sectors / 2;
		     order.interleave++)
			propose_sides(probe, order);
	if (geometry->sectors == 16 && geometry->sector_bytes == 256)
		fdemu_propose(probe, &apple, sizeof(apple));
	return 0;
}

static int ucsd_text(const struct fdemu_file_options *options, const struct fdemu_node *node,
		     const struct fdemu_bytes *data, FILE *out, struct fdemu_error *err)
{
	if (node->cookie != TEXT_FILE)
		return fdemu_plain_text(options, node, data, out, err);
	for (size_t i = PAGE_BYTES; i < data->size; i++) {
		int c = data->data[i];

		if (c == PACKED_BLANKS && i + 1 < data->size) {
			c = data->data[++i];
			fprintf(out, "%*s", c > ' ' ? c - ' ' : 0, "");
		} else if (c) {
			putc(c == '\r' ? '\n' : c, out);
		}
	}
	return 0;
}

const struct fdemu_fs_type fdemu_fs_ucsd = {
	.name = "ucsd",
	.title = "a UCSD p-System file system",
	.probe = ucsd_probe,
	.list = ucsd_list,
	.text = ucsd_text,
};
