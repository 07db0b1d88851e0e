// SPDX-License-Identifier: GPL-2.0
/* A disk of any file system or none: every probe and signature is tried on it. */
#include "lib/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_files(data, size, NULL);
}
