// SPDX-License-Identifier: GPL-2.0
/* Images inside gzip and zip. */
#include "lib/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_container(data, size, "\x1f\x8b", "PK");
}
