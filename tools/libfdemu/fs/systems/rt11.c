// SPDX-License-Identifier: GPL-2.0
/*
 * DEC's RT-11. The directory is a chain of segments, whose entries give only
 * lengths: each file starts where the one before it ends. The home block is so
 * often wrong that it is used for nothing but the label.
 */
#include <string.h>
#include <sys/param.h>

#include "fs/entries.h"
#include "fs/order.h"

#define BLOCK_BYTES	512
#define FIRST_SEGMENT	6
#define SEGMENT_BYTES	(2 * BLOCK_BYTES)
#define MAX_SEGMENTS	31

#define HOME_LABEL	(BLOCK_BYTES + 472)

enum {
	HEADER_SEGMENTS = 0,
	HEADER_NEXT = 2,
	HEADER_EXTRA_BYTES = 6,
	HEADER_FIRST_BLOCK = 8,
	HEADER_BYTES = 10,
};

enum {
	ENTRY_STATUS = 0,
	ENTRY_NAME = 2,
	ENTRY_BLOCKS = 8,
	ENTRY_DATE = 12,
	ENTRY_BYTES = 14,
};

#define TENTATIVE	0x0100
#define FREE		0x0200
#define PERMANENT	0x0400
#define END		0x0800
#define READ_ONLY	0x4000
#define PROTECTED	0x8000

/* The PERQ's volumes of two sides have these many blocks, and a length in each entry. */
#define PERQ_BLOCKS(sector_bytes)	(153 * 26 * (sector_bytes) / BLOCK_BYTES)
#define PERQ_EXTRA_BYTES		2

/**
 * struct walk - a volume being listed
 * @volume: the disk
 * @folder: where its files go
 * @end: the block after the last entry so far
 */
struct walk {
	struct fdemu_ordered volume;
	const struct fdemu_node *folder;
	unsigned int end;
};

/* Only the PERQ leaves out cylinder 0 on side 0 alone. */
static bool is_perq(const struct fdemu_ordered *volume)
{
	return volume->map.first_track;
}

static bool is_header(const uint8_t *segment)
{
	unsigned int segments = fdemu_le16(segment + HEADER_SEGMENTS);
	unsigned int extra = fdemu_le16(segment + HEADER_EXTRA_BYTES);

	return segments && segments <= MAX_SEGMENTS && !(extra % 2) && extra < 128 &&
	       fdemu_le16(segment + HEADER_NEXT) <= segments &&
	       fdemu_le16(segment + HEADER_FIRST_BLOCK) >= FIRST_SEGMENT + 2 * segments;
}

static unsigned int stride_of(const uint8_t *segment)
{
	return ENTRY_BYTES + fdemu_le16(segment + HEADER_EXTRA_BYTES);
}

/* Count the entries that make sense, and say whether the end mark follows them. */
static bool count_entries(const uint8_t *segment, unsigned int *count)
{
	*count = 0;
	for (size_t at = HEADER_BYTES; at < SEGMENT_BYTES; at += stride_of(segment), ++*count) {
		unsigned int kind = fdemu_le16(segment + at) & (TENTATIVE | FREE | PERMANENT | END);

		if (kind & END)
			return true;
		if (!kind || kind & (kind - 1) || at + ENTRY_BYTES > SEGMENT_BYTES)
			break;
	}
	return false;
}

static bool rt11_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	/* An image in logical order may end with its last file. These are DEC's disks. */
	static const struct fdemu_geometry disks[] = {
		{ 77, 1, 26, 128 }, { 80, 1, 10, 512 }, { 77, 1, 26, 256 }, { 80, 2, 10, 512 },
	};
	const uint8_t *segment;
	unsigned int count, blocks;

	if (raw->size < FIRST_SEGMENT * BLOCK_BYTES + SEGMENT_BYTES)
		return false;
	segment = raw->data + FIRST_SEGMENT * BLOCK_BYTES;
	if (!is_header(segment) || !count_entries(segment, &count) || !count)
		return false;
	blocks = fdemu_le16(segment + HEADER_FIRST_BLOCK);
	while (count--)
		blocks += fdemu_le16(segment + HEADER_BYTES + count * stride_of(segment) +
				     ENTRY_BLOCKS);
	for (size_t i = 0; i < sizeof(disks) / sizeof(*disks); i++) {
		size_t bytes = disks[i].cylinders * disks[i].sides * disks[i].sectors *
			       disks[i].sector_bytes;

		*geometry = disks[i];
		if (bytes >= raw->size && bytes >= blocks * BLOCK_BYTES)
			return true;
	}
	return false;
}

/* Three characters to a word. Returns false if a word is too large for that. */
static bool from_radix_50(uint8_t *to, const uint8_t *from, unsigned int words)
{
	static const char letters[] = " ABCDEFGHIJKLMNOPQRSTUVWXYZ$.%0123456789?";
	bool valid = true;

	for (; words--; from += 2) {
		unsigned int word = fdemu_le16(from);

		valid &= word < 40 * 40 * 40;
		*to++ = letters[word / (40 * 40)];
		*to++ = letters[word / 40 % 40];
		*to++ = letters[word % 40];
	}
	return valid;
}

static void add_file(const struct walk *walk, const uint8_t *entry)
{
	unsigned int status = fdemu_le16(entry + ENTRY_STATUS);
	unsigned int date = fdemu_le16(entry + ENTRY_DATE);
	struct fdemu_reading *reading = walk->volume.reading;
	struct fdemu_node *node;
	uint8_t name[9];
	bool named = from_radix_50(name, entry + ENTRY_NAME, 3);

	node = fdemu_add_padded(reading, walk->folder, name, 6, name + 6, 3);
	if (!named)
		fdemu_node_flaw(node, "its entry makes no sense");
	fdemu_ordered_add(&walk->volume, node, (size_t)walk->end * BLOCK_BYTES,
			 fdemu_le16(entry + ENTRY_BLOCKS) * BLOCK_BYTES);
	fdemu_node_letters(node, status >> 8, "PR");
	node->read_only = status & (PROTECTED | READ_ONLY);
	if (date)
		node->modified = (struct fdemu_date){
			.year = 1972 + (date & 31) + 32 * (date >> 14), .month = date >> 10 & 15,
			.day = date >> 5 & 31,
		};
	/* The extra word is the bits that are used of the last block. */
	if (is_perq(&walk->volume) && node->size)
		fdemu_node_cut(node, node->size - BLOCK_BYTES +
				     MIN((fdemu_le16(entry + ENTRY_BYTES) + 7) / 8, BLOCK_BYTES));
}

/* An erased file keeps its name. Free space that never was a file has none, or " EMPTY.FIL". */
static void add_erased(const struct walk *walk, const uint8_t *entry)
{
	uint8_t name[9];

	if (from_radix_50(name, entry + ENTRY_NAME, 3) && *name != ' ' && memcmp(name, "EMPTY", 5))
		fdemu_ordered_add(&walk->volume, fdemu_add_erased(walk->volume.reading),
				  (size_t)walk->end * BLOCK_BYTES,
				  fdemu_le16(entry + ENTRY_BLOCKS) * BLOCK_BYTES);
}

static void add_entries(struct walk *walk, const uint8_t *segment, unsigned int count)
{
	struct fdemu_reading *reading = walk->volume.reading;
	/* One entry for all the free space is a new directory's, whatever name it has. */
	bool used = count > 1;

	walk->end = fdemu_le16(segment + HEADER_FIRST_BLOCK);
	for (const uint8_t *entry = segment + HEADER_BYTES; count--; entry += stride_of(segment)) {
		unsigned int blocks = fdemu_le16(entry + ENTRY_BLOCKS);

		if (fdemu_le16(entry + ENTRY_STATUS) & PERMANENT) {
			add_file(walk, entry);
		} else {
			if (used)
				add_erased(walk, entry);
			reading->free_blocks += blocks;
		}
		reading->blocks += blocks;
		walk->end += blocks;
	}
}

/* Returns whether all of a segment is readable. The rest, from the first fault, is zeros. */
static bool peek_segment(const struct fdemu_ordered *volume, unsigned int n, uint8_t *segment)
{
	size_t start = FIRST_SEGMENT * BLOCK_BYTES + (n - 1) * SEGMENT_BYTES;

	memset(segment, 0, SEGMENT_BYTES);
	return fdemu_ordered_peek(volume, start, segment, SEGMENT_BYTES);
}

static bool is_volume(const struct fdemu_ordered *volume)
{
	uint8_t segment[SEGMENT_BYTES];
	unsigned int count, first;

	peek_segment(volume, 1, segment);
	if (!is_header(segment) || (is_perq(volume) &&
				    stride_of(segment) != ENTRY_BYTES + PERQ_EXTRA_BYTES))
		return false;
	if (count_entries(segment, &count))
		return count;
	/* A damaged directory still has its files straight after it. */
	first = FIRST_SEGMENT + 2 * fdemu_le16(segment + HEADER_SEGMENTS);
	return count > 2 ? fdemu_le16(segment + HEADER_FIRST_BLOCK) == first :
			   fdemu_reading_forced(volume->reading);
}

static void walk_directory(struct walk *walk)
{
	struct fdemu_reading *reading = walk->volume.reading;
	/* An extra word may lie past the last entry that fits. */
	uint8_t segment[SEGMENT_BYTES + PERQ_EXTRA_BYTES] = {};
	uint8_t seen[(MAX_SEGMENTS + 1) / 8] = {};

	for (unsigned int n = 1; n; n = fdemu_le16(segment + HEADER_NEXT)) {
		bool whole = peek_segment(&walk->volume, n, segment), ended = false;
		unsigned int count = 0;

		if (fdemu_seen_before(seen, n)) {
			fdemu_reading_damage(reading, "the directory loops at segment %u", n);
			return;
		}
		if (is_header(segment))
			ended = count_entries(segment, &count);
		if (n == 1)
			fdemu_ordered_system(&walk->volume, 0, FIRST_SEGMENT * BLOCK_BYTES +
					     fdemu_le16(segment + HEADER_SEGMENTS) * SEGMENT_BYTES);
		/* The last entry before a fault may have lost its length. */
		if (count)
			add_entries(walk, segment, count - (!ended && !whole));
		if (ended)
			reading->score += FDEMU_DECISIVE;
		else
			fdemu_reading_damage(reading, "segment %u of the directory %s", n,
					     whole ? "makes no sense" : "is unreadable");
		if (!is_header(segment))
			return;
	}
}

/* A two-sided drive with DEC's one-sided driver is two units. */
static void add_side_1(struct walk walk)
{
	walk.volume.map.side1_first = 1;
	if (walk.volume.map.geometry.sides == 2 || !is_volume(&walk.volume))
		return;
	walk.folder = fdemu_add_side_1(walk.volume.reading);
	walk_directory(&walk);
}

static bool rt11_list(struct fdemu_reading *reading)
{
	struct walk walk = {};
	uint8_t label[12];

	fdemu_ordered_open(&walk.volume, reading, reading->layout);
	if (!is_volume(&walk.volume))
		return false;
	walk_directory(&walk);
	if (is_perq(&walk.volume) && !reading->nr_damaged &&
	    walk.end != PERQ_BLOCKS(reading->store->geometry.sector_bytes))
		return false;
	add_side_1(walk);
	if (fdemu_ordered_peek(&walk.volume, HOME_LABEL, label, sizeof(label)) &&
	    fdemu_plain_name(label, 1))
		fdemu_reading_label(reading, label, sizeof(label));
	fdemu_ordered_name(&walk.volume);
	if (fdemu_ordered_fills(&walk.volume, (size_t)walk.end * BLOCK_BYTES))
		fdemu_state_if_sound(reading, "the place and the extent of its directory");
	reading->score += fdemu_ordered_fit(&walk.volume, (size_t)walk.end * BLOCK_BYTES) +
			  fdemu_shape_score(reading, 1);
	reading->block_bytes = BLOCK_BYTES;
	reading->known = true;
	return true;
}

/* Each order has the directory in a place of its own. */
static int rt11_probe(struct fdemu_probe *probe, struct fdemu_error *err __maybe_unused)
{
	static const struct fdemu_volume_map perq = {
		.geometry.sides = 2, .order = FDEMU_SIDES_OUT_OUT, .first_track = 1,
		.interleave = 2, .track_skew = 6,
	};
	unsigned int sectors = probe->store->geometry.sectors;

	if (sectors == 26)
		fdemu_propose(probe, &fdemu_rx01_order, sizeof(fdemu_rx01_order));
	if (sectors == 26 && probe->store->geometry.sides == 2)
		fdemu_propose(probe, &perq, sizeof(perq));
	if (sectors == 10)
		fdemu_propose(probe, &fdemu_rx50_order, sizeof(fdemu_rx50_order));
	fdemu_propose_sides(probe, (struct fdemu_volume_map){});
	fdemu_propose_sides(probe, (struct fdemu_volume_map){ .first_cyl = 1 });
	return 0;
}

const struct fdemu_fs_type fdemu_fs_rt11 = {
	.name = "rt11",
	.title = "a DEC RT-11 file system",
	.geometry = rt11_geometry,
	.probe = rt11_probe,
	.list = rt11_list,
};
