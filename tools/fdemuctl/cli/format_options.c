// SPDX-License-Identifier: GPL-2.0
#include "cli.h"
#include "disk/formats/formats.h"
#include "format_options.h"

bool take_format_option(int option, const char *value, struct fdemu_format_options *options)
{
	static const struct option known[] = { FORMAT_OPTIONS };

	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		if (known[i].val != option)
			continue;
		if (fdemu_format_option(options, known[i].name, value, &cli_err))
			cli_misuse("%s", cli_err.message);
		return true;
	}
	return false;
}

void resolve_format(const struct fdemu_format_options *options, struct fdemu_format *format)
{
	if (fdemu_format_resolve(options, format, &cli_err))
		cli_misuse("%s", cli_err.message);
}
