// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>

#include "spelling.h"

struct fdemu_spelling fdemu_spelling = { .first = "--", .next = " --", .equals = " ", .bare = "" };

struct fdemu_spelt fdemu_spell_after(const char *before, const char *name, const char *value, ...)
{
	struct fdemu_spelt spelt;
	size_t length = snprintf(spelt.text, sizeof(spelt.text), "%s%s%s%s", before,
				 *before ? fdemu_spelling.next : fdemu_spelling.first, name,
				 fdemu_spelling.equals);
	va_list args;

	va_start(args, value);
	if (length < sizeof(spelt.text))
		vsnprintf(spelt.text + length, sizeof(spelt.text) - length, value, args);
	va_end(args);
	return spelt;
}

struct fdemu_spelt fdemu_spell(const char *name)
{
	struct fdemu_spelt spelt;

	snprintf(spelt.text, sizeof(spelt.text), "%s%s%s", fdemu_spelling.first, name,
		 fdemu_spelling.bare);
	return spelt;
}
