// SPDX-License-Identifier: GPL-2.0
/*
 * Whether files hold what their entries lead one to expect. Any file may hold
 * anything, so a match counts for a reading and a mismatch hardly counts against it.
 */
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "fat.h"

#define FOR_SIGNATURE	3
#define FOR_EDGE	1.5	/* it starts as a program may, or ends where its data does */
#define AGAINST_FILLER	1.5
#define AGAINST_START	3	/* a file starts with what could be the rest of the root */
#define MAX_FILLED	2	/* files that count against; more may be a user's odd data */

#define TEXT_TAIL_BYTES	16
#define MIN_SLACK_BYTES	4
#define CTRL_Z		0x1a
#define NEAR_JUMP	0xe9

static const struct {
	const char *type, *start;
} signatures[] = {
	{ ".EXE", "MZ" }, { ".ZIP", "PK" }, { ".GIF", "GIF" }, { ".ARC", "\x1a" },
	{ ".OBJ", "\x80" }, { ".PRG", "\x60\x1a" }, { ".TOS", "\x60\x1a" }, { ".TTP", "\x60\x1a" },
};

/* 1 if it starts as its type should, -1 if it does not, and 0 if there is no telling. */
static int signature_of(const struct fdemu_reading *reading, const struct fdemu_node *node)
{
	const char *type = strrchr(node->name, '.');
	char start[4];

	for (size_t i = 0; type && i < sizeof(signatures) / sizeof(*signatures); i++) {
		const char *expected = signatures[i].start;

		if (!strcasecmp(type, signatures[i].type) &&
		    fdemu_node_peek(reading, node, 0, start, sizeof(start)))
			return memcmp(start, expected, strlen(expected)) ? -1 : 1;
	}
	return 0;
}

static bool ends_as_text(const struct fdemu_reading *reading, const struct fdemu_node *node)
{
	uint8_t tail[TEXT_TAIL_BYTES], last;

	if (node->size < sizeof(tail) ||
	    !fdemu_node_peek(reading, node, node->size - sizeof(tail), tail, sizeof(tail)))
		return false;
	for (size_t i = 0; i < sizeof(tail); i++)
		if (tail[i] > '~' || (tail[i] < ' ' && !memchr("\t\n\f\r\x1a", tail[i], 5)))
			return false;
	last = tail[sizeof(tail) - 1];
	return last == '\n' || last == CTRL_Z;
}

/* The data stops at the file's very length, and the rest of the sector is padding. */
static bool ends_at_padding(const struct fdemu_node *node)
{
	const struct fdemu_run *run = &node->runs[node->nr_runs - 1];
	size_t end = run->offset + run->bytes;
	const uint8_t *data = fdemu_peek(run->sector, end + MIN_SLACK_BYTES);

	return data && data[end - 1] != data[end] &&
	       fdemu_all_same(data + end, run->sector->size - end);
}

static bool starts_with_jump(const struct fdemu_reading *reading, const struct fdemu_node *node)
{
	const char *type = strrchr(node->name, '.');
	uint8_t jump[3];

	return type && !strcasecmp(type, ".COM") &&
	       fdemu_node_peek(reading, node, 0, jump, sizeof(jump)) && *jump == NEAR_JUMP &&
	       fdemu_le16(jump + 1) < node->size;
}

static bool is_filler(uint8_t byte)
{
	return byte == 0xe5 || byte == 0xf6;
}

/* One of its sectors ends as a formatter left it. */
static bool has_filler(const struct fdemu_node *node)
{
	for (unsigned int i = 0; i < node->nr_runs; i++) {
		const struct fdemu_run *run = &node->runs[i];
		const uint8_t *data = fdemu_peek(run->sector, FAT_ENTRY_BYTES);
		size_t from = run->offset + run->bytes;

		if (!data)
			continue;
		from -= MIN(from, FAT_ENTRY_BYTES);
		if (is_filler(data[from]) && fdemu_all_same(data + from, run->sector->size - from))
			return true;
	}
	return false;
}

/* Its first sector is one unused entry over and over. */
static bool starts_like_root(const struct fdemu_node *node)
{
	const struct fdemu_store_sector *sector = node->runs[0].sector;
	const uint8_t *data = fdemu_peek(sector, FAT_ENTRY_BYTES);

	return data && (!*data || is_filler(*data)) &&
	       !memcmp(data, data + FAT_ENTRY_BYTES, sector->size - FAT_ENTRY_BYTES);
}

double fdemu_fat_evidence(const struct fdemu_reading *reading, unsigned int *doubts)
{
	unsigned int filled = 0, unstarted = 0;
	double score = 0;

	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];
		int signature;

		if (!node->size)
			continue;
		signature = signature_of(reading, node);
		*doubts += signature < 0;
		score += (signature > 0) * FOR_SIGNATURE;
		score += (starts_with_jump(reading, node) + ends_as_text(reading, node) +
			  ends_at_padding(node)) * FOR_EDGE;
		filled += has_filler(node);
		unstarted += starts_like_root(node);
	}
	*doubts += filled + unstarted;
	return score - MIN(filled, MAX_FILLED) * AGAINST_FILLER -
	       MIN(unstarted, MAX_FILLED) * AGAINST_START;
}
