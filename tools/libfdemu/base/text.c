// SPDX-License-Identifier: GPL-2.0
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

#include "text.h"

/* The most that one byte can become: "&quot;". */
#define MAX_GROWTH	6

/* Gives what stands for an ASCII character, or NULL for the usual treatment. */
typedef const char *(*replace_fn)(char c);

size_t fdemu_printable_length(const char *text)
{
	static const struct {
		uint32_t first, last;
	} unsafe[] = {
		{ 0x0000, 0x001f },	/* C0 controls */
		{ 0x007f, 0x009f },	/* DEL and C1 controls */
		{ 0x2028, 0x202e },	/* line separators, direction overrides */
		{ 0x2066, 0x2069 },	/* direction isolates */
		{ 0xfffe, 0xffff },	/* not characters, and not allowed in XML */
	};
	ucs4_t code;
	int length = u8_strmbtouc(&code, (const uint8_t *)text);

	if (length <= 0)
		return 0;
	for (size_t i = 0; i < sizeof(unsafe) / sizeof(*unsafe); i++)
		if (code >= unsafe[i].first && code <= unsafe[i].last)
			return 0;
	return length;
}

static char *escape(const char *before, const char *text, const char *after, replace_fn replace,
		    bool keep_c0)
{
	char *result = malloc(strlen(before) + strlen(text) * MAX_GROWTH + strlen(after) + 1);
	char *out;

	if (!result)
		return NULL;
	out = stpcpy(result, before);
	while (*text) {
		const char *replacement = replace ? replace(*text) : NULL;
		size_t length = keep_c0 && (unsigned char)*text < ' ' ? 1 :
					fdemu_printable_length(text);

		if (replacement)
			out = stpcpy(out, replacement);
		else if (length)
			out = mempcpy(out, text, length);
		else
			out += sprintf(out, "\\x%02x", (unsigned char)*text);
		text += length ? length : 1;
	}
	stpcpy(out, after);
	return result;
}

char *fdemu_escape_terminal(const char *text)
{
	return escape("", text, "", NULL, false);
}

char *fdemu_escape_utf8(const char *text)
{
	return escape("", text, "", NULL, true);
}

static const char *replace_xml(char c)
{
	switch (c) {
	case '<':
		return "&lt;";
	case '>':
		return "&gt;";
	case '&':
		return "&amp;";
	case '"':
		return "&quot;";
	case '\'':
		return "&apos;";
	default:
		return NULL;
	}
}

char *fdemu_escape_xml(const char *text)
{
	return escape("", text, "", replace_xml, false);
}

static const char *replace_in_quotes(char c)
{
	return c == '\'' ? "'\\''" : NULL;
}

static bool is_printable(const char *text)
{
	for (size_t length; *text; text += length) {
		length = fdemu_printable_length(text);
		if (!length)
			return false;
	}
	return true;
}

/*
 * $'...' is not in every shell, and where it is not, a quote in the text would end the
 * word. So printf makes the unprintable bytes. $(...) drops newlines at its end; those
 * come from IFS, which a shell starts as a space, a tab and a newline.
 */
static char *quote_with_printf(const char *text)
{
	static const char start[] = "\"$(printf '", newline[] = "${IFS#??}";
	char *result = malloc(sizeof(start) + sizeof("')\"") + strlen(text) * strlen(newline));
	const char *end = text + strlen(text);
	char *out;

	if (!result)
		return NULL;
	while (end > text && end[-1] == '\n')
		end--;
	out = stpcpy(result, start);
	for (const char *at = text; at < end;) {
		size_t length = fdemu_printable_length(at);

		if (!length || strchr("'\"\\%!", *at) || (at == text && *at == '-'))
			out += sprintf(out, "\\%03o", (unsigned char)*at);
		else
			out = mempcpy(out, at, length);
		at += length ?: 1;
	}
	for (out = stpcpy(out, "')"); *end; end++)
		out = stpcpy(out, newline);
	stpcpy(out, "\"");
	return result;
}

char *fdemu_quote_shell(const char *text)
{
	static const char plain[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789%+,-./:@_";

	if (*text && !text[strspn(text, plain)])
		return strdup(text);
	if (is_printable(text))
		return escape("'", text, "'", replace_in_quotes, false);
	return quote_with_printf(text);
}
