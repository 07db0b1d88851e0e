/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_STATEMENTS_H
#define LIBFDEMU_STATEMENTS_H

#include "model/drive/catalogue.h"
#include "model/drive/lines.h"
#include "script.h"

/* In a set of lines: the head's position, which scripts and dumps treat like one. */
#define FDEMU_POSITION_BIT	BIT_ULL(63)

enum fdemu_verb {
	FDEMU_VERB_SET,
	FDEMU_VERB_PULSE,
	FDEMU_VERB_WAIT,	/* for @ns, or with @lines for at most that long */
	FDEMU_VERB_SAMPLE,
	FDEMU_VERB_EXPECT,
	FDEMU_VERB_READ,
};

/**
 * struct fdemu_statement - one line of a script
 * @verb: what it does
 * @line: its number
 * @lines: those that it names
 * @levels: those of them that it gives as 1
 * @position: the value that it gives FDEMU_POSITION_BIT
 * @count: of pulses
 * @ns: the wait, or the time from pulse to pulse
 * @width_ns: of a pulse
 */
struct fdemu_statement {
	enum fdemu_verb verb;
	unsigned int line;
	uint64_t lines;
	uint64_t levels;
	int position;
	uint64_t count;
	uint64_t ns;
	uint64_t width_ns;
};

struct fdemu_script {
	const struct fdemu_model *model;
	struct fdemu_statement *statements;
	size_t count;
};

/**
 * struct fdemu_vcd - a dump being written
 * @file: where to, or NULL for none
 * @wires: the lines that it has
 * @tick_ns: its unit of time
 * @tick: the last time written
 * @last: the last values written
 * @begun: @last is valid
 */
struct fdemu_vcd {
	FILE *file;
	uint64_t wires;
	uint64_t tick_ns;
	uint64_t tick;
	struct fdemu_lines last;
	bool begun;
};

void fdemu_vcd_begin(struct fdemu_vcd *vcd, FILE *file, const struct fdemu_script *script);
void fdemu_vcd_record(struct fdemu_vcd *vcd, const struct fdemu_lines *now);
int fdemu_vcd_end(struct fdemu_vcd *vcd, struct fdemu_error *err);

#endif /* LIBFDEMU_STATEMENTS_H */
