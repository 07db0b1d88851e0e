// SPDX-License-Identifier: GPL-2.0
/* What formats and their options hold beyond the members of the public structures. */
#include <stdlib.h>

#include "formats.h"

struct kept_text {
	struct kept_text *next;
	uint32_t number;
	char text[];
};

/* Only ever added to, so it needs no lock. */
static struct kept_text *kept_texts;

struct fdemu_extras fdemu_extras_of(const struct fdemu_format *format)
{
	struct fdemu_extras extras = {};

	/* A caller may have given a format a long name of its own. */
	if (memchr(format->name, '\0', FDEMU_EXTRAS_AT))
		memcpy(&extras, format->name + FDEMU_EXTRAS_AT, sizeof(extras));
	return extras;
}

void fdemu_set_extras(struct fdemu_format *format, struct fdemu_extras extras)
{
	format->name[FDEMU_EXTRAS_AT - 1] = '\0';
	memcpy(format->name + FDEMU_EXTRAS_AT, &extras, sizeof(extras));
}

void fdemu_format_rename(struct fdemu_format *format, const char *name)
{
	struct fdemu_extras extras = fdemu_extras_of(format);

	strncpy(format->name, name, FDEMU_EXTRAS_AT - 1);
	fdemu_set_extras(format, extras);
}

const char *fdemu_kept_text(uint32_t number)
{
	const struct kept_text *kept = __atomic_load_n(&kept_texts, __ATOMIC_ACQUIRE);

	while (kept && kept->number != number)
		kept = kept->next;
	return kept ? kept->text : NULL;
}

/* The number is a hash (FNV-1a), so that one from another process means no other text. */
uint32_t fdemu_keep_text(const char *text)
{
	uint64_t hash = 0x811c9dc5;
	struct kept_text *kept;
	uint32_t number;

	for (const char *c = text; *c; c++)
		hash = (uint32_t)((hash ^ (uint8_t)*c) * 0x01000193);
	for (number = hash / 2 + 1; fdemu_kept_text(number); number++)
		if (!strcmp(fdemu_kept_text(number), text))
			return number;

	kept = malloc(sizeof(*kept) + strlen(text) + 1);
	if (!kept)
		return 0;
	*kept = (struct kept_text) { .number = number };
	memcpy(kept->text, text, strlen(text) + 1);
	while (!__atomic_compare_exchange_n(&kept_texts, &kept->next, kept, false, __ATOMIC_RELEASE,
					    __ATOMIC_RELAXED))
		;
	return number;
}

void fdemu_options_expect(struct fdemu_format_options *options, const char *fstype)
{
	struct fdemu_extras extras = fdemu_extras_of(&options->values);

	if (!fstype)
		return;
	extras.fstype = fdemu_keep_text(fstype);
	fdemu_set_extras(&options->values, extras);
}
