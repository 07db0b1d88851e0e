// SPDX-License-Identifier: GPL-2.0
/* The "advanced" compression of Teledisk 2: LZSS, with an adaptive Huffman code. */
#include <endian.h>

#include "td0.h"

#define NR_LITERALS	256
#define MIN_MATCH	3
#define MAX_MATCH	60
#define NR_SYMBOLS	(NR_LITERALS + MAX_MATCH - MIN_MATCH + 1)
#define NR_SLOTS	(2 * NR_SYMBOLS - 1)
#define ROOT		(NR_SLOTS - 1)
#define MAX_WEIGHT	0x8000

/* A node's content is the slot of its lower child, or LEAF plus a symbol. */
#define LEAF		NR_SLOTS

/**
 * struct tree - the code, as nodes in order of weight
 * @weight: by slot; one more at the end, which outweighs all
 * @content: by slot
 * @parent: by slot; from LEAF on, the slot of each symbol
 */
struct tree {
	uint16_t weight[NR_SLOTS + 1];
	uint16_t content[NR_SLOTS];
	uint16_t parent[LEAF + NR_SYMBOLS];
};

/* @window has the bits from @taken on, the next one highest. */
struct bits {
	const uint8_t *data;
	size_t size;
	size_t taken;
	uint64_t window;
};

/*
 * Get 57 bits or more: the weights allow a symbol 23, and a distance has 14.
 * Past the end there are zeros, so that the last symbol completes.
 */
static inline void refill(struct bits *bits)
{
	size_t at = bits->taken / 8;
	uint64_t word = 0;

	if (bits->size - at >= sizeof(word))
		memcpy(&word, bits->data + at, sizeof(word));
	else
		memcpy(&word, bits->data + at, bits->size - at);
	bits->window = be64toh(word) << bits->taken % 8;
}

static inline unsigned int get_bits(struct bits *bits, unsigned int count)
{
	unsigned int value = bits->window >> (64 - count);

	bits->window <<= count;
	bits->taken += count;
	return value;
}

static void adopt(struct tree *tree, unsigned int slot)
{
	unsigned int content = tree->content[slot];

	tree->parent[content] = slot;
	if (content < LEAF)
		tree->parent[content + 1] = slot;
}

/* With the leaves in the first slots, put each branch after the last node that is no heavier. */
static void grow_branches(struct tree *tree)
{
	for (unsigned int end = NR_SYMBOLS, child = 0; end < NR_SLOTS; end++, child += 2) {
		unsigned int weight = tree->weight[child] + tree->weight[child + 1];
		unsigned int slot;

		for (slot = end; tree->weight[slot - 1] > weight; slot--) {
			tree->weight[slot] = tree->weight[slot - 1];
			tree->content[slot] = tree->content[slot - 1];
		}
		tree->weight[slot] = weight;
		tree->content[slot] = child;
	}
	for (unsigned int slot = 0; slot < NR_SLOTS; slot++)
		adopt(tree, slot);
}

static void plant(struct tree *tree)
{
	for (unsigned int symbol = 0; symbol < NR_SYMBOLS; symbol++) {
		tree->weight[symbol] = 1;
		tree->content[symbol] = LEAF + symbol;
	}
	tree->weight[NR_SLOTS] = UINT16_MAX;
	grow_branches(tree);
}

static void halve_weights(struct tree *tree)
{
	unsigned int leaves = 0;

	for (unsigned int slot = 0; slot < NR_SLOTS; slot++) {
		if (tree->content[slot] >= LEAF) {
			tree->weight[leaves] = (tree->weight[slot] + 1) / 2;
			tree->content[leaves++] = tree->content[slot];
		}
	}
	grow_branches(tree);
}

static void count_symbol(struct tree *tree, unsigned int symbol)
{
	if (tree->weight[ROOT] == MAX_WEIGHT)
		halve_weights(tree);

	for (unsigned int slot = tree->parent[LEAF + symbol];; slot = tree->parent[slot]) {
		unsigned int weight = ++tree->weight[slot], content = tree->content[slot];
		unsigned int higher = slot;

		if (slot == ROOT)
			return;
		if (tree->weight[slot + 1] >= weight)
			continue;
		while (tree->weight[higher + 1] < weight)
			higher++;
		tree->weight[slot] = tree->weight[higher];
		tree->content[slot] = tree->content[higher];
		tree->weight[higher] = weight;
		tree->content[higher] = content;
		adopt(tree, slot);
		adopt(tree, higher);
		slot = higher;
	}
}

static unsigned int get_symbol(struct tree *tree, struct bits *bits)
{
	unsigned int content = tree->content[ROOT];

	while (content < LEAF)
		content = tree->content[content + get_bits(bits, 1)];
	count_symbol(tree, content - LEAF);
	return content - LEAF;
}

/* The upper six bits have a fixed prefix code; the lower six are plain. */
static size_t get_distance(struct bits *bits)
{
	static const uint8_t codes_by_length[] = { 1, 3, 8, 12, 24, 16 };
	unsigned int code = get_bits(bits, 3), upper = 0;

	for (const uint8_t *codes = codes_by_length; code >= *codes; codes++) {
		upper += *codes;
		code = (code - *codes) << 1 | get_bits(bits, 1);
	}
	return ((upper + code) << 6 | get_bits(bits, 6)) + 1;
}

size_t fdemu_td0_lzhuf(struct fdemu_cursor *in, const struct fdemu_bytes *out)
{
	struct bits bits = { .data = in->data + in->at, .size = in->size - in->at };
	uint8_t *data = out->data;
	struct tree tree;
	size_t size = 0;

	plant(&tree);
	while (bits.taken / 8 < bits.size && size + MAX_MATCH <= out->size) {
		unsigned int symbol;
		size_t distance, end;

		refill(&bits);
		symbol = get_symbol(&tree, &bits);
		if (symbol < NR_LITERALS) {
			data[size++] = symbol;
			continue;
		}
		/* The output is its own window, which starts full of blanks. */
		distance = get_distance(&bits);
		end = size + symbol - NR_LITERALS + MIN_MATCH;
		for (; size < end && size < distance; size++)
			data[size] = ' ';
		for (; size < end; size++)
			data[size] = data[size - distance];
	}
	return size;
}
