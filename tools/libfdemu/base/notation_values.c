// SPDX-License-Identifier: GPL-2.0
/* Numbers, times and sector addresses. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "model/port.h"
#include "notation.h"

#define DIGITS	"0123456789"

const char *fdemu_scan_number(const char *text, uint64_t most, uint64_t *value)
{
	char *end;

	if (!isdigit((unsigned char)*text))
		return NULL;
	errno = 0;
	*value = strtoull(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	return errno || *value > most ? NULL : end;
}

/* Nanoseconds in one of @name, or 0 if it is no unit. */
static uint64_t unit_ns(const char *name)
{
	static const struct {
		const char *name;
		uint64_t ns;
	} units[] = {
		{ "s", NSEC_PER_SEC },
		{ "ms", NSEC_PER_MSEC },
		{ "us", NSEC_PER_USEC },
		{ "\xc2\xb5s", NSEC_PER_USEC },	/* the micro sign */
		{ "\xce\xbcs", NSEC_PER_USEC },	/* mu */
		{ "\xb5s", NSEC_PER_USEC },	/* the micro sign in Latin-1 */
		{ "ns", 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcasecmp(name, units[i].name))
			return units[i].ns;
	return 0;
}

/* Integer arithmetic keeps 0.1 s exact. @digits has at most one decimal point. */
static bool scale(const char *digits, size_t length, uint64_t unit, uint64_t *ns)
{
	size_t i;

	*ns = 0;
	for (i = 0; i < length && digits[i] != '.' && *ns <= FDEMU_TIME_MAX_NS; i++)
		*ns = *ns * 10 + (digits[i] - '0') * unit;
	for (i++; i < length && *ns <= FDEMU_TIME_MAX_NS; i++) {
		unit /= 10;
		if (!unit && digits[i] != '0')
			return false;
		*ns += (digits[i] - '0') * unit;
	}
	return *ns <= FDEMU_TIME_MAX_NS;
}

int fdemu_time_parse(const char *text, uint64_t *ns, struct fdemu_error *err)
{
	size_t length = strspn(text, DIGITS);
	uint64_t unit;

	if (text[length] == '.' && isdigit((unsigned char)text[length + 1]))
		length += 1 + strspn(text + length + 1, DIGITS);
	unit = strcmp(text, "0") ? unit_ns(text + length + strspn(text + length, " ")) : 1;
	if (!length || !unit)
		return fdemu_fail(err, -EINVAL,
				  "a time is a number and s, ms, us or ns, such as 2.5ms, not '%.64s'",
				  text);
	if (!scale(text, length, unit, ns))
		return fdemu_fail(err, -ERANGE,
				  "a time is whole nanoseconds, up to an hour, not '%.64s'", text);
	return 0;
}

int fdemu_address_parse(const char *text, struct fdemu_sectors *address, struct fdemu_error *err)
{
	uint64_t cyl, side = 0, first = 0, last;
	const char *at = fdemu_scan_number(text, FDEMU_MAX_CYLINDERS - 1, &cyl);

	at = at && *at == '/' ? fdemu_scan_number(at + 1, 1, &side) : NULL;
	at = at && *at == '/' ? fdemu_scan_number(at + 1, UINT8_MAX, &first) : NULL;
	last = first;
	if (at && *at == '-')
		at = fdemu_scan_number(at + 1, UINT8_MAX, &last);
	if (!at || *at || last < first)
		return fdemu_fail(err, -EINVAL,
				  "a sector is CYL/SIDE/SECTOR, from 0/0/0 to %d/1/255, not '%.64s'",
				  FDEMU_MAX_CYLINDERS - 1, text);
	*address = (struct fdemu_sectors){ cyl, side, first, last };
	return 0;
}

bool fdemu_take_keyword(struct fdemu_words *words, const char *keyword)
{
	if (!*words->next || strcasecmp(*words->next, keyword))
		return false;
	words->next++;
	return true;
}

int fdemu_take_number(struct fdemu_words *words, const char *what, uint64_t least, uint64_t most,
		      uint64_t *value, struct fdemu_error *err)
{
	const char *word = *words->next, *end;

	if (!word)
		return fdemu_fail(err, -EINVAL, "%s is missing", what);
	end = fdemu_scan_number(word, most, value);
	if (!end || *end || *value < least)
		return fdemu_fail(err, -EINVAL,
				  "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%.64s'",
				  what, least, most, word);
	words->next++;
	return 0;
}

int fdemu_take_time(struct fdemu_words *words, uint64_t *ns, struct fdemu_error *err)
{
	const char *number = *words->next;
	char text[64];

	if (!number)
		return fdemu_fail(err, -EINVAL, "a time, such as 2.5ms, is missing");
	words->next++;
	if (!*words->next || !unit_ns(*words->next) || strlen(number) > sizeof(text) / 2)
		return fdemu_time_parse(number, ns, err);
	snprintf(text, sizeof(text), "%s %s", number, *words->next++);
	return fdemu_time_parse(text, ns, err);
}
