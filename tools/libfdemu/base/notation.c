// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "notation.h"

/* This limit on a script or list allows several million lines. */
#define MAX_TEXT_BYTES	(64U << 20)
#define FIRST_READ_BYTES	4096

/* These include Ctrl-Z, which DOS editors leave at the end of a file. */
#define SEPARATORS	" \t\f\v=\x1a"

struct text {
	char *data;
	size_t size;
};

void *fdemu_grow(void *array, size_t count, size_t entry_bytes)
{
	if (count & (count - 1))
		return array;
	return reallocarray(array, count ? 2 * count : 1, entry_bytes);
}

static int read_all(int fd, const char *name, struct text *text, struct fdemu_error *err)
{
	size_t room = 0;
	ssize_t got;

	do {
		if (text->size == MAX_TEXT_BYTES)
			return fdemu_fail(err, -EFBIG, "%s: it must be under %u MiB", name,
					  MAX_TEXT_BYTES >> 20);
		if (text->size == room) {
			char *grown;

			room = room ? 2 * room : FIRST_READ_BYTES;
			grown = realloc(text->data, room + 1);
			if (!grown)
				return fdemu_fail(err, -ENOMEM, "out of memory");
			text->data = grown;
		}
		got = read(fd, text->data + text->size, room - text->size);
		if (got < 0 && errno != EINTR)
			return fdemu_fail_errno(err, "cannot read %s", name);
		if (got > 0)
			text->size += got;
	} while (got);
	text->data[text->size] = '\0';
	return 0;
}

/* UTF-16 is known by a byte-order mark or, as these files begin in ASCII, by an early NUL. */
static const char *wide_encoding(const struct text *text)
{
	const char *data = text->data;

	if (text->size < 2)
		return NULL;
	if (text->size >= 4 && !memcmp(data, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (!memcmp(data, "\xff\xfe", 2) || (data[0] && !data[1]))
		return "UTF-16LE";
	if (!memcmp(data, "\xfe\xff", 2) || (!data[0] && data[1]))
		return "UTF-16BE";
	return NULL;
}

/* Text that does not convert is left as it was. */
static void narrow(struct text *text, const char *encoding)
{
	size_t in_left = text->size, out_left = 2 * text->size;
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = text->data, *utf8, *out;

	if (converter == (iconv_t)-1)
		return;
	utf8 = malloc(out_left + 1);
	out = utf8;
	if (utf8 && iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1) {
		*out = '\0';
		free(text->data);
		*text = (struct text){ utf8, out - utf8 };
	} else {
		free(utf8);
	}
	iconv_close(converter);
}

/* No-break spaces come with text from web pages, and byte-order marks from Windows. */
static void blank_invisibles(char *line)
{
	static const char *const invisibles[] = {
		"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b", "\xef\xbb\xbf", NULL
	};

	for (const char *const *mark = invisibles; *mark; mark++)
		for (char *at = line; (at = strstr(at, *mark));)
			memset(at, ' ', strlen(*mark));
}

static int split(char *line, struct fdemu_words *words, struct fdemu_error *err)
{
	unsigned int count = 0;
	char *word, *rest;

	line[strcspn(line, "#")] = '\0';
	blank_invisibles(line);
	for (; (word = strtok_r(line, SEPARATORS, &rest)); line = NULL) {
		if (count == FDEMU_MAX_WORDS)
			return fdemu_fail(err, -EINVAL, "a line holds at most %d words",
					  FDEMU_MAX_WORDS);
		words->words[count++] = word;
	}
	words->words[count] = NULL;
	words->next = words->words;
	return 0;
}

/* End the line at @line, and return the next one. */
static char *cut_line(char *line)
{
	char *end = line + strcspn(line, "\r\n");
	size_t returns = strspn(end, "\r");
	char *next = end[returns] == '\n' ? end + returns + 1 : end + !!returns;

	*end = '\0';
	return next;
}

static int take_lines(char *text, const char *name, fdemu_line_fn take, void *context,
		      struct fdemu_error *err)
{
	struct fdemu_words words = {};

	while (*text) {
		char *line = text;
		int ret;

		text = cut_line(line);
		words.line++;
		ret = split(line, &words, err);
		if (!ret && *words.next)
			ret = take(context, &words, err);
		if (!ret && *words.next)
			ret = fdemu_fail(err, -EINVAL,
					 "unexpected '%.64s'; a comment begins with #",
					 *words.next);
		if (ret)
			return fdemu_fail(err, ret, "%s:%u: %s", name, words.line, err->message);
	}
	return 0;
}

int fdemu_read_lines(int fd, const char *name, fdemu_line_fn take, void *context,
		     struct fdemu_error *err)
{
	struct text text = {};
	int ret = read_all(fd, name, &text, err);

	if (!ret && wide_encoding(&text))
		narrow(&text, wide_encoding(&text));
	if (!ret && strlen(text.data) != text.size)
		ret = fdemu_fail(err, -EINVAL, "%s is not a text file; save it as UTF-8", name);
	if (!ret)
		ret = take_lines(text.data, name, take, context, err);
	free(text.data);
	return ret;
}
