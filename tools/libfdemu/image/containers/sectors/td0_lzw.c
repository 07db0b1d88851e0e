// SPDX-License-Identifier: GPL-2.0
/* The "advanced" compression of Teledisk 1: blocks of LZW with 12-bit codes. */
#include "model/port.h"
#include "td0.h"

#define NR_LITERALS	256
#define NR_CODES	4096
#define CODE_NIBBLES	3

/* Every string of the dictionary has been output before, so an entry just says where. */
struct string {
	uint32_t start;
	uint32_t length;
};

static unsigned int code_at(const uint8_t *block, unsigned int index)
{
	unsigned int pair = fdemu_le16(block + index * CODE_NIBBLES / 2);

	return index % 2 ? pair >> 4 : pair % NR_CODES;
}

/* False if the block makes no sense, or @out is full. */
static bool unpack_block(const uint8_t *block, unsigned int codes, const struct fdemu_bytes *out,
			 size_t *size)
{
	struct string strings[NR_CODES], last = {};
	unsigned int known = NR_LITERALS;

	for (unsigned int i = 0; i < codes; i++) {
		unsigned int code = code_at(block, i);

		/* The last string and the next byte, which may be about to be written. */
		if (i && known < NR_CODES)
			strings[known++] = (struct string) { last.start, last.length + 1 };
		if (code >= known)
			return false;

		last = (struct string) { *size, code < NR_LITERALS ? 1 : strings[code].length };
		if (last.length > out->size - *size)
			return false;
		for (unsigned int j = 0; j < last.length; j++)
			out->data[(*size)++] = code < NR_LITERALS ?
					       code : out->data[strings[code].start + j];
	}
	return true;
}

size_t fdemu_td0_lzw(struct fdemu_cursor *in, const struct fdemu_bytes *out)
{
	const uint8_t *length;
	size_t size = 0;

	while ((length = fdemu_take(in, 2))) {
		size_t nibbles = min((size_t)fdemu_le16(length), 2 * (in->size - in->at));

		if (!unpack_block(fdemu_take(in, (nibbles + 1) / 2), nibbles / CODE_NIBBLES, out,
				  &size))
			break;
	}
	return size;
}
