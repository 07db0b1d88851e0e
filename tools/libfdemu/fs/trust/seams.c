// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "fs/fs.h"
#include "seams.h"

#define STRING_BYTES	4
/* With this many bits for each byte of the disk, few strings are found that are not there. */
#define BITS_PER_BYTE	8

/* In less data than this few strings of four bytes recur, so shorter ones are kept instead. */
#define SMALL_BYTES	(24U << 10)

/* A bit for each hash, of 32 - @shift bits. */
struct fdemu_seams {
	unsigned int shift;
	bool small;
	uint64_t bits[];
};

static uint32_t hash(const struct fdemu_seams *seams, uint32_t string)
{
	return string * 0x9e3779b1U >> seams->shift;
}

static uint32_t string_at(const uint8_t *data)
{
	uint32_t string;

	memcpy(&string, data, sizeof(string));
	return le32toh(string);
}

static bool has(const struct fdemu_seams *seams, uint32_t string)
{
	uint32_t bit = hash(seams, string);

	return seams->bits[bit / 64] >> bit % 64 & 1;
}

static void add(struct fdemu_seams *seams, uint32_t string)
{
	uint32_t bit = hash(seams, string);

	seams->bits[bit / 64] |= 1ULL << bit % 64;
}

/* The first bytes of @string, marked so that strings of two lengths are never the same. */
static uint32_t cut(uint32_t string, unsigned int bytes)
{
	return (string & ~(UINT32_MAX << 8 * bytes)) | bytes << 24;
}

static void add_strings(struct fdemu_seams *seams, const uint8_t *data, unsigned int bytes)
{
	if (fdemu_all_same(data, bytes))
		bytes = MIN(bytes, STRING_BYTES);
	for (unsigned int i = 0; !seams->small && i + STRING_BYTES <= bytes; i++)
		add(seams, string_at(data + i));
	for (unsigned int i = 0; seams->small && i + STRING_BYTES <= bytes; i++) {
		add(seams, cut(string_at(data + i), 2));
		add(seams, cut(string_at(data + i), 3));
	}
}

static void add_sectors(struct fdemu_seams *seams, const uint8_t *data, size_t bytes)
{
	for (size_t at = 0; at < bytes; at += FDEMU_SEAM_GRID)
		add_strings(seams, data + at, MIN(bytes - at, FDEMU_SEAM_GRID));
}

static struct fdemu_seams *new_seams(size_t bytes)
{
	struct fdemu_seams *seams;
	unsigned int width = 16;

	while (1UL << width < bytes * BITS_PER_BYTE)
		width++;
	seams = calloc(1, sizeof(*seams) + (1UL << width) / NBBY);
	if (seams)
		seams->shift = 32 - width;
	return seams;
}

struct fdemu_seams *fdemu_seams_of(const struct fdemu_store *store, size_t written)
{
	struct fdemu_seams *seams = new_seams(store->desc->bytes);

	if (seams)
		seams->small = written < SMALL_BYTES;
	for (unsigned int i = 0; seams && i < store->desc->nr_sectors; i++)
		if (fdemu_peek(&store->sectors[i], 0))
			add_sectors(seams, store->sectors[i].data, store->sectors[i].size);
	return seams;
}

struct fdemu_seams *fdemu_seams_of_raw(const uint8_t *data, size_t bytes)
{
	struct fdemu_seams *seams = new_seams(bytes);

	if (seams)
		add_sectors(seams, data, bytes);
	return seams;
}

unsigned int fdemu_seam_hits(const struct fdemu_seams *seams, const uint8_t *end,
			     const uint8_t *start)
{
	uint64_t bytes = string_at(end - STRING_BYTES) | (uint64_t)string_at(start) << 32;

	if (seams->small)
		return has(seams, cut(bytes >> 16, 3)) + has(seams, cut(bytes >> 24, 2)) +
		       has(seams, cut(bytes >> 24, 3));
	return has(seams, bytes >> 8) + has(seams, bytes >> 16) + has(seams, bytes >> 24);
}

bool fdemu_is_text(const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint8_t letter = bytes[i] & 0x7f;

		if ((uint8_t)(letter - ' ') > '~' - ' ' && (letter < '\t' || letter > '\r'))
			return false;
	}
	return true;
}
