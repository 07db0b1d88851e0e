// SPDX-License-Identifier: GPL-2.0
/* CP/M: the input is an ImageDisk file. */
#include "lib/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_files(data, size, "cpm");
}
