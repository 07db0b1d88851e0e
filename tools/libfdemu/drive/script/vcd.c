// SPDX-License-Identifier: GPL-2.0
/* Value change dumps (IEEE 1364), with only what both GTKWave and PulseView read. */
#include <inttypes.h>

#include "statements.h"

/* PulseView has no vectors, so the position is single wires. All ones is -1. */
#define POSITION_BITS	7

/* Identifiers are one character: a line's number, or a position bit's after them. */
#define IDENTIFIER(wire)	('%' + (wire))

/* PulseView keeps a sample for every tick, so they are as long as the script allows. */
static uint64_t choose_tick_ns(const struct fdemu_script *script)
{
	uint64_t tick_ns = NSEC_PER_USEC;

	for (size_t i = 0; i < script->count; i++)
		while (script->statements[i].ns % tick_ns ||
		       script->statements[i].width_ns % tick_ns)
			tick_ns /= 10;
	return tick_ns;
}

void fdemu_vcd_begin(struct fdemu_vcd *vcd, FILE *file, const struct fdemu_script *script)
{
	*vcd = (struct fdemu_vcd){
		.file = file,
		.wires = script->model->lines,
		.tick_ns = choose_tick_ns(script),
	};
	if (!file)
		return;

	fputs("$version fdemu " FDEMU_VERSION " $end\n", file);
	fprintf(file, "$comment %s; 1 is asserted $end\n", script->model->name);
	if (vcd->tick_ns == NSEC_PER_USEC)
		fputs("$timescale 1 us $end\n", file);
	else
		fprintf(file, "$timescale %" PRIu64 " ns $end\n", vcd->tick_ns);
	fputs("$scope module drive $end\n", file);
	for (int line = 0; line < FDEMU_NR_LINES; line++)
		if (vcd->wires & BIT_ULL(line))
			fprintf(file, "$var wire 1 %c %s $end\n", IDENTIFIER(line),
				fdemu_line_name(line));
	for (int bit = 0; bit < POSITION_BITS; bit++)
		fprintf(file, "$var wire 1 %c position_%d $end\n", IDENTIFIER(FDEMU_NR_LINES + bit),
			bit);
	fputs("$upscope $end\n$enddefinitions $end\n#0\n", file);
}

static void write_changes(FILE *file, int first_wire, uint64_t changed, uint64_t levels)
{
	for (int wire = first_wire; changed; wire++, changed >>= 1, levels >>= 1)
		if (changed & 1)
			fprintf(file, "%d%c\n", (int)(levels & 1), IDENTIFIER(wire));
}

void fdemu_vcd_record(struct fdemu_vcd *vcd, const struct fdemu_lines *now)
{
	uint64_t all = vcd->begun ? 0 : UINT64_MAX;
	uint64_t lines = ((now->lines ^ vcd->last.lines) | all) & vcd->wires;
	uint64_t bits = ((now->position ^ vcd->last.position) | all) & (BIT(POSITION_BITS) - 1);
	uint64_t tick = now->time_ns / vcd->tick_ns;

	vcd->last = *now;
	vcd->begun = true;
	if (!vcd->file || !(lines | bits))
		return;
	if (tick != vcd->tick)
		fprintf(vcd->file, "#%" PRIu64 "\n", tick);
	vcd->tick = tick;
	write_changes(vcd->file, 0, lines, now->lines);
	write_changes(vcd->file, FDEMU_NR_LINES, bits, now->position);
}

int fdemu_vcd_end(struct fdemu_vcd *vcd, struct fdemu_error *err)
{
	if (!vcd->file)
		return 0;

	/* A viewer shows a value only if some time follows it. */
	fprintf(vcd->file, "#%" PRIu64 "\n", (uint64_t)vcd->last.time_ns / vcd->tick_ns + 1);
	if (fflush(vcd->file) || ferror(vcd->file))
		return fdemu_fail_errno(err, "cannot write the VCD file");
	return 0;
}
