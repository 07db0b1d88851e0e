// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "fs.h"
#include "seams.h"

#define STRING_BYTES	(FDEMU_SEAM_REACH + 1)
/* With this many bits for each byte of the disk, few strings are found that are not there. */
#define BITS_PER_BYTE	8

/* A bit for each hash, of 32 - @shift bits. */
struct fdemu_seams {
	unsigned int shift;
	uint64_t bits[];
};

static uint32_t hash(const struct fdemu_seams *seams, uint32_t string)
{
	return string * 0x9e3779b1U >> seams->shift;
}

static void add_strings(struct fdemu_seams *seams, const uint8_t *data, unsigned int bytes)
{
	if (fdemu_all_same(data, bytes))
		bytes = MIN(bytes, STRING_BYTES);
	for (unsigned int i = 0; i + STRING_BYTES <= bytes; i++) {
		uint32_t string, bit;

		memcpy(&string, data + i, sizeof(string));
		bit = hash(seams, le32toh(string));
		seams->bits[bit / 64] |= 1ULL << bit % 64;
	}
}

struct fdemu_seams *fdemu_seams_of(const struct fdemu_store *store)
{
	struct fdemu_seams *seams;
	unsigned int width = 16;

	while (1UL << width < (size_t)store->desc->bytes * BITS_PER_BYTE)
		width++;
	seams = calloc(1, sizeof(*seams) + (1UL << width) / NBBY);
	if (!seams)
		return NULL;
	seams->shift = 32 - width;

	for (unsigned int i = 0; i < store->desc->nr_sectors; i++) {
		const struct fdemu_store_sector *sector = &store->sectors[i];

		for (unsigned int at = 0; fdemu_peek(sector, at + 1); at += FDEMU_SEAM_GRID)
			add_strings(seams, sector->data + at,
				    MIN(sector->size - at, FDEMU_SEAM_GRID));
	}
	return seams;
}

unsigned int fdemu_seam_hits(const struct fdemu_seams *seams, const uint8_t *end,
			     const uint8_t *start)
{
	uint32_t before = end[-3] | end[-2] << 8 | end[-1] << 16;
	uint64_t bytes = before | (uint64_t)(start[0] | start[1] << 8 | start[2] << 16) << 24;
	unsigned int hits = 0;

	for (int i = 0; i < FDEMU_SEAM_REACH; i++, bytes >>= 8) {
		uint32_t bit = hash(seams, bytes);

		hits += seams->bits[bit / 64] >> bit % 64 & 1;
	}
	return hits;
}

bool fdemu_is_text(const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint8_t letter = bytes[i] & 0x7f;

		if ((letter < ' ' && (letter < '\t' || letter > '\r')) || letter == 0x7f)
			return false;
	}
	return true;
}
