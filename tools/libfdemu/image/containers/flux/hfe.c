// SPDX-License-Identifier: GPL-2.0
/* Reading HFE files, versions 1 and 3. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "model/port.h"

#include "hfe.h"

/* Version 3's opcodes as the file has them, bits reversed. No encoding has such cells. */
#define OPCODE_BITS	0x0f
#define OPCODE_INDEX	0x8f
#define OPCODE_RATE	0x4f
#define OPCODE_SKIP	0xcf
#define OPCODE_WEAK	0x2f

/* FM is mostly stored at twice its rate, and a slow disk may be in a fast file. */
const double fdemu_hfe_cell_ticks[] = { 1, 2, 3, 4, 0 };

static bool is_v3(const struct fdemu_bytes *file)
{
	return fdemu_starts_with(file, HFE_V3_SIGNATURE);
}

static bool hfe_probe(const struct fdemu_bytes *file)
{
	return fdemu_starts_with(file, HFE_V1_SIGNATURE) || is_v3(file);
}

static const char *hfe_read_only(const struct fdemu_bytes *file)
{
	return is_v3(file) ? "HFE version 3 files are only read" : NULL;
}

static struct hfe_header header_of(const struct fdemu_bytes *file)
{
	struct hfe_header header;

	memcpy(&header, file->data, sizeof(header));
	return header;
}

static size_t table_offset(const struct fdemu_bytes *file)
{
	return (size_t)le16toh(header_of(file).table_block) * HFE_BLOCK_BYTES;
}

static struct hfe_table_entry entry_of(const struct fdemu_bytes *file, unsigned int cyl)
{
	struct hfe_table_entry entry;

	memcpy(&entry, file->data + table_offset(file) + cyl * sizeof(entry), sizeof(entry));
	return (struct hfe_table_entry){ le16toh(entry.block), le16toh(entry.bytes) };
}

struct fdemu_hfe_stream fdemu_hfe_stream(const struct fdemu_bytes *file, unsigned int cyl,
					 unsigned int side)
{
	struct hfe_table_entry entry = entry_of(file, cyl);
	size_t offset = (size_t)entry.block * HFE_BLOCK_BYTES + side * HFE_HALF_BYTES;

	return (struct fdemu_hfe_stream){
		.start = entry.bytes < 2 ? NULL : file->data + offset,
		.bytes = entry.bytes / 2,
	};
}

/* The part of the file that a cylinder's sides lie in; the last block need not be whole. */
struct span {
	size_t start;
	size_t end;
};

static struct span span_of(const struct fdemu_bytes *file, unsigned int cyl)
{
	struct hfe_table_entry entry = entry_of(file, cyl);
	size_t start = (size_t)entry.block * HFE_BLOCK_BYTES, last = entry.bytes / 2 - 1;

	if (entry.bytes < 2)
		return (struct span){};
	return (struct span){
		.start = start,
		.end = start + last / HFE_HALF_BYTES * HFE_BLOCK_BYTES + last % HFE_HALF_BYTES +
		       (header_of(file).sides - 1) * HFE_HALF_BYTES + 1,
	};
}

static bool overlap(struct span a, struct span b)
{
	return a.start < b.end && b.start < a.end;
}

/* If cylinders shared blocks, a write to one would change another. */
static int check_cylinder(const struct fdemu_bytes *file, unsigned int cyl, struct span table,
			  struct fdemu_error *err)
{
	struct span span = span_of(file, cyl);
	bool shared = overlap(span, table) || overlap(span, (struct span){ 0, HFE_BLOCK_BYTES });

	if (span.end > file->size)
		return fdemu_fail(err, -EINVAL,
				  "the file is cut short: cylinder %u, at offset %zu, needs %zu bytes and the file has %zu",
				  cyl, span.start, span.end, file->size);
	for (unsigned int other = 0; other < cyl; other++)
		shared |= overlap(span, span_of(file, other));
	if (shared)
		return fdemu_fail(err, -EINVAL,
				  "the track table is corrupt: cylinder %u, at offset %zu, overlaps another part of the file",
				  cyl, span.start);
	return 0;
}

static int check_file(const struct fdemu_bytes *file, struct fdemu_error *err)
{
	struct hfe_header header;
	struct span table;
	int ret = 0;

	if (file->size < HFE_BLOCK_BYTES)
		return fdemu_fail(err, -EINVAL, "the file is cut short within its HFE header");
	header = header_of(file);
	if (header.revision > 1)
		return fdemu_fail(err, -EINVAL, "HFE revision %u is not known; only 0 and 1 are",
				  header.revision);
	if (header.sides < 1 || header.sides > 2 || !header.cylinders || !header.table_block)
		return fdemu_fail(err, -EINVAL,
				  "the HFE header is corrupt: %u cylinders, %u sides, track table in block %u",
				  header.cylinders, header.sides, le16toh(header.table_block));

	table.start = table_offset(file);
	table.end = table.start + header.cylinders * sizeof(struct hfe_table_entry);
	if (table.end > file->size)
		return fdemu_fail(err, -EINVAL,
				  "the file is cut short: its track table, at offset %zu, is missing",
				  table.start);
	for (unsigned int cyl = 0; cyl < header.cylinders && !ret; cyl++)
		ret = check_cylinder(file, cyl, table, err);
	return ret;
}

static bool is_opcode(uint8_t byte)
{
	return (byte & OPCODE_BITS) == OPCODE_BITS;
}

/* Past the end there are no cells: real files end on an opcode without its operand. */
static uint8_t next_byte(const struct fdemu_hfe_stream *stream, uint32_t *index)
{
	return *index < stream->bytes ? *fdemu_hfe_byte(stream, (*index)++) : 0;
}

/*
 * Carry out the opcode in *@byte, leave there the cells that it stands for, and
 * return how many. Weak cells are left empty, so their sector is always bad.
 * Changes of rate are ignored, as the cells are already separated.
 */
static unsigned int run_opcode(const struct fdemu_hfe_stream *stream, uint32_t *index,
			       uint8_t *byte)
{
	uint8_t opcode = *byte, operand, skip;

	*byte = 0;
	switch (opcode) {
	case OPCODE_RATE:
		next_byte(stream, index);
		return 0;
	case OPCODE_SKIP:
		operand = next_byte(stream, index);
		skip = (operand >> 7 & 1) | (operand >> 5 & 2) | (operand >> 3 & 4);
		operand = next_byte(stream, index);
		if (operand != OPCODE_WEAK)
			*byte = operand >> skip;
		return 8 - skip;
	case OPCODE_WEAK:
		return 8;
	default:
		return 0;
	}
}

/* Storing four ticks every time is faster than a branch that cannot be predicted. */
static inline uint32_t put_nibble(uint32_t *ticks, uint32_t tick, unsigned int nibble)
{
	static const uint32_t set_bits[16][4] = {
		{}, { 0 }, { 1 }, { 0, 1 }, { 2 }, { 0, 2 }, { 1, 2 }, { 0, 1, 2 },
		{ 3 }, { 0, 3 }, { 1, 3 }, { 0, 1, 3 }, { 2, 3 }, { 0, 2, 3 }, { 1, 2, 3 },
		{ 0, 1, 2, 3 },
	};
	static const uint8_t counts[16] = { 0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4 };

	for (unsigned int i = 0; i < 4; i++)
		ticks[i] = tick + set_bits[nibble][i];
	return counts[nibble];
}

void fdemu_hfe_flux(const struct fdemu_hfe_stream *stream, bool opcodes, struct fdemu_flux *flux)
{
	uint32_t *ticks = flux->ticks;
	uint32_t index = 0, tick = 0, count = 0, first_index = UINT32_MAX;

	while (index < stream->bytes) {
		uint8_t byte = next_byte(stream, &index);
		unsigned int cells = 8;

		if (opcodes && is_opcode(byte)) {
			if (byte == OPCODE_INDEX && tick < first_index)
				first_index = tick;
			cells = run_opcode(stream, &index, &byte);
		}
		count += put_nibble(ticks + count, tick, byte & 0xf);
		count += put_nibble(ticks + count, tick + 4, byte >> 4);
		tick += cells;
	}
	*flux = (struct fdemu_flux){
		.ticks = ticks,
		.count = count,
		.nr_revolutions = 1,
		.index = { 0, tick },
		.late_index = first_index < tick ? first_index : 0,
	};
}

/* The file has each byte's earliest cell in its low bit. This turns eight bytes round at once. */
static uint64_t reverse_bytes_bits(uint64_t word)
{
	word = (word >> 1 & 0x5555555555555555) | (word & 0x5555555555555555) << 1;
	word = (word >> 2 & 0x3333333333333333) | (word & 0x3333333333333333) << 2;
	return (word >> 4 & 0x0f0f0f0f0f0f0f0f) | (word & 0x0f0f0f0f0f0f0f0f) << 4;
}

/* Most files have a bit to a cell, and need not be made into flux and separated again. */
static int add_cells(const struct fdemu_hfe_stream *stream, unsigned int cyl, unsigned int side,
		     struct fdemu_capture *cap, struct fdemu_error *err)
{
	uint64_t words[HFE_MAX_SIDE_BYTES / sizeof(uint64_t) + 2] = {};
	const struct fdemu_cells cells = { (uint8_t *)words, stream->bytes * 8 };

	if (!stream->bytes || !fdemu_recovery_takes_cells(cap->recovery))
		return -EAGAIN;
	for (uint32_t at = 0; at < stream->bytes; at += HFE_HALF_BYTES)
		memcpy(cells.bits + at, fdemu_hfe_byte(stream, at),
		       min(stream->bytes - at, HFE_HALF_BYTES + 0U));
	for (uint32_t i = 0; i <= stream->bytes / sizeof(*words); i++)
		words[i] = reverse_bytes_bits(words[i]);
	return fdemu_capture_add_cells(cap, cyl, side, &cells, err);
}

static int read_tracks(const struct fdemu_bytes *file, struct fdemu_capture *cap,
		       struct fdemu_error *err)
{
	size_t side_bytes = min(file->size, (size_t)HFE_MAX_SIDE_BYTES);
	struct fdemu_flux flux = { .ticks = calloc(side_bytes * 8, sizeof(uint32_t)) };
	struct hfe_header header = header_of(file);
	bool opcodes = is_v3(file);
	int ret = flux.ticks ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");

	for (unsigned int i = 0; i < header.cylinders * header.sides && !ret; i++) {
		unsigned int cyl = i / header.sides, side = i % header.sides;
		struct fdemu_hfe_stream stream = fdemu_hfe_stream(file, cyl, side);

		ret = opcodes ? -EAGAIN : add_cells(&stream, cyl, side, cap, err);
		if (ret != -EAGAIN)
			continue;
		fdemu_hfe_flux(&stream, opcodes, &flux);
		ret = fdemu_capture_add(cap, cyl, side, &flux, err);
	}
	free(flux.ticks);
	return ret;
}

static int hfe_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err)
{
	struct fdemu_capture cap;
	int ret;

	ret = check_file(file, err) ?: fdemu_capture_begin(&cap, disk, fdemu_hfe_cell_ticks, err);
	if (ret)
		return ret;
	disk->write_protected = header_of(file).writable == HFE_NO;
	return fdemu_capture_end(&cap, read_tracks(file, &cap, err), err);
}

static int hfe_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	if (original)
		return fdemu_hfe_update(disk, original, file, err);
	return fdemu_hfe_create(disk, file, err);
}

const struct fdemu_container fdemu_container_hfe = {
	.name		= "hfe",
	.title		= "HFE",
	.bitstream	= true,
	.four_marks	= true,
	.loses		= 1U << FDEMU_LOSS_COMMENT,
	.probe		= hfe_probe,
	.read		= hfe_read,
	.read_only	= hfe_read_only,
	.write		= hfe_write,
};
