// SPDX-License-Identifier: GPL-2.0
/* FLX files. */
#include "lib/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_container(data, size, "flx");
}
