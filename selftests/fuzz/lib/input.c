// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"

void fuzz_take(struct fuzz_input *input, void *out, size_t size)
{
	size_t there = min(size, input->size);

	memcpy(out, input->data, there);
	memset((uint8_t *)out + there, 0, size - there);
	input->data += there;
	input->size -= there;
}

uint8_t fuzz_byte(struct fuzz_input *input)
{
	uint8_t byte;

	fuzz_take(input, &byte, 1);
	return byte;
}
