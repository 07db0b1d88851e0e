// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "edges.h"
#include "recognise.h"
#include "seams.h"

#define RECORD_BYTES	128
/* Shorter padding, or shorter text, comes up too often by chance. */
#define PADDING_BYTES	4
#define TEXT_BYTES	16

/* The chance that other data starts with a type's signature, or with a likely instruction. */
#define SIGNATURE_CHANCE	0.02
#define OPCODE_CHANCE		0.25
/* The chance that other data ends a line, or gives way to padding, at a given byte. */
#define EXACT_END_CHANCE	0.04

/* In a type, '?' is any letter: CP/M's squeezed and crunched files keep the other two. */
static const struct {
	char type[4];
	char start[4];
} signatures[] = {
	{ "EXE", "MZ" }, { "ZIP", "PK" }, { "GIF", "GIF" }, { "OBJ", "\x80" },
	{ "ARC", "\x1a" }, { "ARK", "\x1a" }, { "?Q?", "\x76\xff" }, { "?Z?", "\x76\xfe" },
	{ "PRG", "\x60\x1a" }, { "TOS", "\x60\x1a" }, { "TTP", "\x60\x1a" },
};

/* The first instruction of nearly every 8080, Z80 or 8086 program: a jump, a call or a load. */
static const char opcodes[] = "\xc3\x18\xcd\x31\x21\x11\x01\x2a\x3a\x3e\x0e\xaf\xf3\xed\xe9\xeb";

static bool has_type(const struct fdemu_node *node, const char *type)
{
	const char *own = node->name + node->name_bytes - 3;

	if (node->name_bytes < 4 || own[-1] != '.')
		return false;
	for (int i = 0; i < 3; i++)
		if (type[i] != '?' && type[i] != toupper((unsigned char)own[i]))
			return false;
	return true;
}

struct fdemu_edge fdemu_test_start(const struct fdemu_reading *reading,
				   const struct fdemu_node *node)
{
	char start[sizeof(signatures->start)];

	if (!fdemu_node_peek(reading, node, 0, start, sizeof(start)))
		return (struct fdemu_edge){};
	if (has_type(node, "COM"))
		return (struct fdemu_edge){ OPCODE_CHANCE, *start && strchr(opcodes, *start) };
	if (has_type(node, "LBR"))
		return (struct fdemu_edge){ SIGNATURE_CHANCE, !memcmp(start, "\0   ", 4) };
	for (size_t i = 0; i < sizeof(signatures) / sizeof(*signatures); i++) {
		const char *expected = signatures[i].start;

		if (has_type(node, signatures[i].type))
			return (struct fdemu_edge){
				SIGNATURE_CHANCE, !memcmp(start, expected, strlen(expected))
			};
	}
	return (struct fdemu_edge){};
}

bool fdemu_ends_padded(const struct fdemu_reading *reading, const struct fdemu_run *run)
{
	size_t bytes = MIN(run->bytes, RECORD_BYTES);
	uint8_t record[RECORD_BYTES];
	const uint8_t *mark;

	if (bytes < PADDING_BYTES)
		return false;
	fdemu_run_copy(reading, run, run->bytes - bytes, record, bytes);
	if (fdemu_all_same(record + bytes - PADDING_BYTES, PADDING_BYTES))
		return (!record[bytes - 1] || record[bytes - 1] == FDEMU_CONTROL_Z) &&
		       !fdemu_all_same(record, bytes);
	mark = memchr(record, FDEMU_CONTROL_Z, bytes);
	return mark && mark - record >= TEXT_BYTES && fdemu_is_text(record, mark - record);
}

/* Whether the data stops at the very byte at which a file does, within a record. */
static bool ends_exactly(const struct fdemu_reading *reading, const struct fdemu_run *last)
{
	size_t end = last->offset + last->bytes;
	size_t slack = MIN(last->sector->size - end, PADDING_BYTES);
	size_t before = MIN(last->bytes, TEXT_BYTES);
	uint8_t bytes[TEXT_BYTES + PADDING_BYTES];
	const uint8_t *after = bytes + before;

	fdemu_run_copy(reading, last, last->bytes - before, bytes, before + slack);
	if (slack == PADDING_BYTES && after[-1] != *after && fdemu_all_same(after, slack))
		return true;
	return (after[-1] == '\n' || after[-1] == FDEMU_CONTROL_Z) &&
	       fdemu_is_text(bytes, before - 1);
}

struct fdemu_edge fdemu_test_end(const struct fdemu_reading *reading, const struct fdemu_node *node,
				 double padded)
{
	const struct fdemu_run *last = &node->runs[node->nr_runs - 1];

	if (!fdemu_peek(last->sector, 0))
		return (struct fdemu_edge){};
	if (node->size % RECORD_BYTES)
		return (struct fdemu_edge){ EXACT_END_CHANCE, ends_exactly(reading, last) };
	return (struct fdemu_edge){
		MAX(padded, SIGNATURE_CHANCE), fdemu_ends_padded(reading, last)
	};
}
