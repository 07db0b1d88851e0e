// SPDX-License-Identifier: GPL-2.0
/* A slow and simple Teledisk writer, with both compressions. */
#include <stdlib.h>

#include "model/port.h"
#include "sketch.h"

#define SYMBOLS	314
#define SLOTS	627

unsigned int sketch_td0_crc(const uint8_t *bytes, size_t count)
{
	unsigned int sum = 0;

	for (size_t i = 0; i < 8 * count; i++) {
		bool top = (sum >> 15 ^ bytes[i / 8] >> (7 - i % 8)) & 1;

		sum = (sum << 1 ^ (top ? 0xa097 : 0)) & 0xffff;
	}
	return sum;
}

static void put16(FILE *out, unsigned int value)
{
	fprintf(out, "%c%c", value & 0xff, value >> 8);
}

/* Each of the three methods, where it suits the data. */
static void put_data(FILE *out, const uint8_t *data, size_t size)
{
	if (!memcmp(data, data + 2, size - 2)) {
		put16(out, 5);
		fputc(1, out);
		put16(out, size / 2);
		fwrite(data, 2, 1, out);
	} else if (!memcmp(data + 32, data + 34, 62)) {
		put16(out, 1 + 4 + (size - 64) / 32 * 34);
		fputc(2, out);
		for (size_t at = 0; at < size; at += at == 32 ? 64 : 32) {
			fprintf(out, "%c%c", at == 32, 32);
			fwrite(data + at, at == 32 ? 2 : 32, 1, out);
		}
	} else {
		put16(out, size + 1);
		fputc(0, out);
		fwrite(data, size, 1, out);
	}
}

static void put_track(FILE *out, const struct sketch_track *track, unsigned int cyl,
		      unsigned int side)
{
	uint8_t head[] = { track->count, cyl, side | (track->mode < MFM_500 ? 0x80 : 0) };
	uint8_t data[8192];

	fwrite(head, sizeof(head), 1, out);
	fputc(sketch_td0_crc(head, sizeof(head)), out);
	for (unsigned int i = 0; i < track->count; i++) {
		const struct sketch_sector *s = &track->sectors[i];

		sketch_data(s->seed, data, 128 << s->code);
		fprintf(out, "%c%c%c%c%c%c", s->cyl, s->side, s->number, s->code,
			(s->flags & FDEMU_SECTOR_DATA_CRC ? 0x02 : 0) |
			(s->flags & FDEMU_SECTOR_DELETED ? 0x04 : 0) |
			(s->flags & SKETCH_SKIPPED ? 0x10 : 0) |
			(s->flags & FDEMU_SECTOR_NO_DATA ? 0x20 : 0) |
			(s->flags & FDEMU_SECTOR_NO_ID ? 0x40 : 0),
			sketch_td0_crc(data, 128 << s->code) & 0xff);
		if (!(s->flags & (FDEMU_SECTOR_NO_DATA | SKETCH_SKIPPED)))
			put_data(out, data, 128 << s->code);
	}
}

static struct fdemu_bytes records(const struct sketch *sketch)
{
	static const uint8_t comment[] = "\x17\0\x63\x0b\x1f\x17\x3b\073first line\0second line";
	struct fdemu_bytes body;
	FILE *out = open_memstream((char **)&body.data, &body.size);

	put16(out, sketch_td0_crc(comment, sizeof(comment)));
	fwrite(comment, sizeof(comment), 1, out);
	for (unsigned int i = 0; i < 2 * ARRAY_SIZE(sketch->tracks); i++)
		if (sketch->tracks[i / 2][i % 2].listed)
			put_track(out, &sketch->tracks[i / 2][i % 2], i / 2, i % 2);
	fwrite("\xff\0\0\0", 4, 1, out);
	fclose(out);
	return body;
}

/* Returns how much of @in went into the block. */
static size_t put_lzw_block(FILE *out, const uint8_t *in, size_t size)
{
	uint16_t (*longer)[256] = calloc(4096, sizeof(*longer));
	unsigned int known = 256, count = 0;
	uint8_t block[6144] = {};
	size_t at = 0;

	for (; at < size && count < 4096; count++) {
		unsigned int code = in[at++];

		while (at < size && longer[code][in[at]])
			code = longer[code][in[at++]];
		if (at < size && known < 4096)
			longer[code][in[at]] = known++;
		for (unsigned int i = 0, nibble = 3 * count; i < 3; i++, nibble++)
			block[nibble / 2] |= (code >> 4 * i & 0xf) << 4 * (nibble % 2);
	}
	put16(out, 3 * count);
	fwrite(block, (3 * count + 1) / 2, 1, out);
	free(longer);
	return at;
}

/* A leaf has a symbol; a branch has the lower slot of its children. */
struct node {
	unsigned int weight;
	int symbol;
	int child;
};

struct huffman {
	struct node nodes[SLOTS];
	FILE *out;
	unsigned int pending, bits;
};

static void put_bits(struct huffman *h, unsigned int value, unsigned int count)
{
	while (count--) {
		h->pending = h->pending << 1 | (value >> count & 1);
		if (++h->bits % 8 == 0)
			fputc(h->pending & 0xff, h->out);
	}
}

static void build_branches(struct huffman *h)
{
	for (int j = 0; j < SYMBOLS - 1; j++) {
		unsigned int weight = h->nodes[2 * j].weight + h->nodes[2 * j + 1].weight;
		int slot = SYMBOLS + j;

		for (; h->nodes[slot - 1].weight > weight; slot--)
			h->nodes[slot] = h->nodes[slot - 1];
		h->nodes[slot] = (struct node) { weight, -1, 2 * j };
	}
}

static int leaf_of(const struct huffman *h, int symbol)
{
	int slot = SLOTS - 1;

	while (h->nodes[slot].symbol != symbol)
		slot--;
	return slot;
}

static int parent_of(const struct huffman *h, int slot)
{
	int parent = slot + 1;

	while (h->nodes[parent].child != (slot & ~1))
		parent++;
	return parent;
}

static void put_path(struct huffman *h, int slot)
{
	if (slot == SLOTS - 1)
		return;
	put_path(h, parent_of(h, slot));
	put_bits(h, slot & 1, 1);
}

static void put_symbol(struct huffman *h, int symbol)
{
	put_path(h, leaf_of(h, symbol));
	if (h->nodes[SLOTS - 1].weight == 0x8000) {
		for (int from = 0, to = 0; from < SLOTS; from++) {
			if (h->nodes[from].symbol >= 0) {
				h->nodes[to] = h->nodes[from];
				h->nodes[to].weight = (h->nodes[to].weight + 1) / 2;
				to++;
			}
		}
		build_branches(h);
	}
	for (int slot = leaf_of(h, symbol); slot < SLOTS - 1; slot = parent_of(h, slot)) {
		struct node moved = h->nodes[slot];
		int from = slot;

		moved.weight++;
		while (slot + 2 < SLOTS && h->nodes[slot + 1].weight < moved.weight)
			slot++;
		h->nodes[from] = h->nodes[slot];
		h->nodes[slot] = moved;
	}
	h->nodes[SLOTS - 1].weight++;
}

static void put_position(struct huffman *h, unsigned int position)
{
	static const struct { unsigned int upper, code, length; } rows[] = {
		{ 48, 0xf0, 8 }, { 24, 0x60, 7 }, { 12, 0x24, 6 }, { 4, 0x0a, 5 }, { 1, 0x02, 4 },
		{ 0, 0, 3 },
	};
	unsigned int row = 0;

	while (position >> 6 < rows[row].upper)
		row++;
	put_bits(h, rows[row].code + (position >> 6) - rows[row].upper, rows[row].length);
	put_bits(h, position, 6);
}

/* A match is sought only where the same three bytes were last seen. */
static void put_lzhuf(FILE *out, const uint8_t *in, size_t size)
{
	struct huffman h = { .out = out };
	size_t *seen = calloc(1 << 16, sizeof(*seen));

	for (int i = 0; i < SYMBOLS; i++)
		h.nodes[i] = (struct node) { 1, i, -1 };
	build_branches(&h);

	for (size_t at = 0, length; at < size; at += length) {
		unsigned int hash = at + 2 < size ? in[at] << 8 ^ in[at + 1] << 4 ^ in[at + 2] : 0;
		size_t *last = &seen[hash];
		size_t distance = at - *last;

		*last = at;
		for (length = 0; distance && distance <= 4096 && length < 60 &&
		     at + length < size && in[at + length] == in[at + length - distance];)
			length++;
		if (length < 3) {
			length = 1;
			put_symbol(&h, in[at]);
		} else {
			put_symbol(&h, 253 + length);
			put_position(&h, distance - 1);
		}
	}
	put_bits(&h, 0, 7);
	free(seen);
}

struct fdemu_bytes sketch_td0(const struct sketch *sketch, enum sketch_packing packing)
{
	uint8_t head[10] = {
		packing ? 't' : 'T', packing ? 'd' : 'D', 0, 0, packing == SKETCH_LZW ? 11 : 21,
		2 - sketch->tracks[1][0].mode % 3, 2, 0x80, 0, sketch->tracks[1][1].listed ? 2 : 1,
	};
	struct fdemu_bytes file, body = records(sketch);
	FILE *out = open_memstream((char **)&file.data, &file.size);

	fwrite(head, sizeof(head), 1, out);
	put16(out, sketch_td0_crc(head, sizeof(head)));
	if (packing == SKETCH_PLAIN)
		fwrite(body.data, body.size, 1, out);
	if (packing == SKETCH_LZHUF)
		put_lzhuf(out, body.data, body.size);
	for (size_t at = 0; packing == SKETCH_LZW && at < body.size;)
		at += put_lzw_block(out, body.data + at, body.size - at);
	fclose(out);
	free(body.data);
	return file;
}
