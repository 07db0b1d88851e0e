// SPDX-License-Identifier: GPL-2.0
/* Images inside archives. */
#include "image/archive/unpack.h"
#include "lib/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!fdemu_archive_kind(&(struct fdemu_bytes) { (uint8_t *)data, size }))
		return FUZZ_SKIP;
	fuzz_image(data, size, NULL);
	return 0;
}
