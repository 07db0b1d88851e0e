/* SPDX-License-Identifier: GPL-2.0 */
/* What the libFuzzer targets share. A broken promise aborts, as a crash would. */
#ifndef SELFTESTS_FUZZ_H
#define SELFTESTS_FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include <fdemu/image.h>

#include "model/medium/medium.h"

#define require(condition, why)							\
	do {									\
		if (!(condition)) {						\
			fprintf(stderr, "%s: %s\n", #condition, why);		\
			abort();						\
		}								\
	} while (0)

/* What a target returns to keep an input out of its corpus. */
#define FUZZ_SKIP	(-1)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Consumed from the front; once it is used up it gives zeros. */
struct fuzz_input {
	const uint8_t *data;
	size_t size;
};

void fuzz_take(struct fuzz_input *input, void *out, size_t size);
uint8_t fuzz_byte(struct fuzz_input *input);

/* A medium as the kernel makes it, to free(); or NULL and a @reason. */
struct fdemu_medium *fuzz_medium(const struct fdemu_medium_desc *desc, char *reason);

/* Open an image, map it, validate it as the kernel does, write to it and save it. */
void fuzz_image(const uint8_t *data, size_t size, const struct fdemu_format_options *options);

/* Take an ImageDisk file for a disk of this file system, and list, read and write its files. */
int fuzz_files(const uint8_t *data, size_t size, const char *fstype);

#endif /* SELFTESTS_FUZZ_H */
