// SPDX-License-Identifier: GPL-2.0
/*
 * Raw images. An input is a line of layout options, such as "format=pc-360
 * skew=2", and then the file. "pad=N" grows the file with zeros, so that sizes
 * can be recognised without the fuzzer having to carry them.
 */
#include "lib/fuzz.h"

#define MAX_LINE	200
#define MAX_PADDED	(1800U << 10)

static size_t take_options(char *line, struct fdemu_format_options *options)
{
	struct fdemu_error err = {};
	size_t padded = 0;
	char *value;

	while ((value = strsep(&line, " "))) {
		const char *name = strsep(&value, "=");

		if (value && !strcmp(name, "pad"))
			padded = strtoul(value, NULL, 10) % MAX_PADDED;
		else if (value)
			fdemu_format_option(options, name, value, &err);
	}
	return padded;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const uint8_t *end = memchr(data, '\n', min(size, (size_t)MAX_LINE));
	struct fuzz_input input = { data, size };
	struct fdemu_format_options options = {};
	char line[MAX_LINE] = "";
	uint8_t *file;

	if (!end)
		return FUZZ_SKIP;
	fuzz_take(&input, line, end - data);
	fuzz_byte(&input);

	size = max(take_options(line, &options), input.size);
	file = malloc(size ?: 1);
	require(file, "out of memory");
	fuzz_take(&input, file, size);
	fuzz_image(file, size, &options);
	free(file);
	return 0;
}
