// SPDX-License-Identifier: GPL-2.0
/* Turning a file into Unix text, if it is text: a program must come out as it is. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/stream.h"
#include "files.h"
#include "fs/entries.h"

/* Text has a printer's code here and there; a tenth of random bytes are such, and more of code. */
#define BYTES_PER_ODD	24
/* CP/M counts whole records, and leaves whatever was there after the end mark. */
#define RECORD_BYTES	128
#define BLOCK_BYTES	2048
#define MARKS_IN_A_ROW	8
/* From version 5 on, WordStar puts its settings between two of these, with a length. */
#define WORDSTAR_ESCAPE	0x1d

static bool is_one_of(uint8_t byte, const char *set)
{
	return byte && strchr(set, byte);
}

/* A control character that does not lay text out. */
static bool is_odd(uint8_t byte)
{
	return byte && byte < ' ' && !is_one_of(byte, "\b\t\n\v\f\r\e");
}

/* The length of WordStar's settings at the start of @data, or 0. */
static size_t settings_bytes(const uint8_t *data, size_t size)
{
	size_t count = size > 3 && *data == WORDSTAR_ESCAPE ? fdemu_le16(data + 1) : 0;

	return count > 3 && count + 3 <= size && fdemu_le16(data + count) == count &&
	       data[count + 2] == WORDSTAR_ESCAPE ? count + 3 : 0;
}

/*
 * Some systems pad a line or a file with NULs. Anywhere else a NUL is data, which converting
 * would drop. So is one after the very first CR, as in a BBC BASIC program.
 */
static bool is_text(const struct fdemu_bytes *bytes)
{
	const uint8_t *data = bytes->data;
	size_t size = bytes->size, odd = 0, letters = 0;

	for (size_t i = 0; i < size; i += settings_bytes(data + i, size - i) ?: 1) {
		if (!data[i] && letters && fdemu_all_same(data + i, size - i))
			break;
		if (!data[i] && (i < 2 || (data[i - 1] && !is_one_of(data[i - 1], "\n\f\r"))))
			return false;
		odd += is_odd(data[i]);
		letters += !!data[i];
	}
	return odd * BYTES_PER_ODD <= letters;
}

/* The jumps of the 8080, the Z80 and the 8086, by which a program passes over its banner. */
static bool starts_with_jump(const struct fdemu_bytes *data)
{
	return data->size && is_one_of(*data->data, "\xc3\x18\xe9\xeb");
}

/* Whether a Ctrl-Z at @end can be the end of a text, and not just a byte of something else. */
static bool can_end_at(const struct fdemu_bytes *data, size_t end)
{
	size_t rest = 0, odd = 0;

	for (size_t i = end; i < data->size; i++) {
		if (data->data[i] && data->data[i] != FDEMU_CONTROL_Z) {
			rest++;
			odd += is_odd(data->data[i]);
		}
	}
	if (!rest)
		return true;
	/* A few letters prove nothing, unless they make a line. */
	if (starts_with_jump(data) || !end || (end < BYTES_PER_ODD && data->data[end - 1] != '\n'))
		return false;
	/* A row of marks after a whole line is an editor's, whatever follows in its block. */
	if (data->data[end - 1] == '\n' && data->size - end > MARKS_IN_A_ROW &&
	    data->size - end <= BLOCK_BYTES && fdemu_all_same(data->data + end, MARKS_IN_A_ROW))
		return true;
	/* More than a record of rubbish must be less than the text, or a little old text. */
	return data->size - end <= RECORD_BYTES || rest < end ||
	       (rest < 4 * RECORD_BYTES && odd * BYTES_PER_ODD <= rest);
}

int fdemu_to_text(const struct fdemu_reading *reading, const struct fdemu_node *node,
		  const struct fdemu_file_options *options, struct fdemu_bytes *data,
		  struct fdemu_error *err)
{
	typeof(reading->type->text) convert = reading->type->text ?: fdemu_plain_text;
	const uint8_t *mark = reading->type->text ? NULL :
			      memchr(data->data, FDEMU_CONTROL_Z, data->size);
	struct fdemu_bytes marked = { data->data, mark ? (size_t)(mark - data->data) : data->size };
	struct fdemu_bytes text, *judged = convert == fdemu_plain_text ? &marked : &text;
	bool always = reading->type->datasets && options->how & FDEMU_FILES_ALL_RECORDS;
	struct fdemu_stream out;
	int ret;

	if (mark && !can_end_at(data, marked.size))
		return 0;
	ret = fdemu_stream_open(&out, err) ?:
	      fdemu_stream_close(&out, convert(options, node, &marked, out.file, err), &text, err);
	/* Text in another character set is an error, which says what to do; a program is none. */
	if (ret)
		return ret == -EILSEQ && !always && !is_text(data) ? 0 : ret;
	if (!always && !is_text(judged)) {
		free(text.data);
		return 0;
	}
	free(data->data);
	*data = text;
	return 0;
}
