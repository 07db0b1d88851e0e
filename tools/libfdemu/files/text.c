// SPDX-License-Identifier: GPL-2.0
/* Turning a file into Unix text, if it is text: a program must come out as it is. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/stream.h"
#include "files.h"
#include "fs/entries.h"

#define CONTROL_Z	0x1a

/* Text has a printer's code here and there; a tenth of random bytes are such, and more of code. */
#define BYTES_PER_ODD	24
/* A system that counts whole records or blocks leaves up to this much after the end mark. */
#define SLACK_BYTES	512

static bool is_padding(uint8_t byte)
{
	return !byte || byte == CONTROL_Z;
}

/* Control characters that do not lay text out. Some systems pad a line or a file with NULs. */
static size_t count_odd(const uint8_t *data, size_t size)
{
	size_t odd = 0;

	while (size && !data[size - 1])
		size--;
	for (size_t i = 0; i < size; i++)
		if (data[i])
			odd += data[i] < ' ' && !strchr("\b\t\n\v\f\r\e", data[i]);
		else
			odd += !i || !strchr("\n\f\r", data[i - 1]);
	return odd;
}

/* Whether a Ctrl-Z at @end can be the end of a text, and not just a byte of something else. */
static bool can_end_at(const struct fdemu_bytes *data, size_t end)
{
	size_t rest = 0;

	for (size_t i = end; i < data->size; i++)
		rest += !is_padding(data->data[i]);
	/* A few letters prove nothing, so then all that follows must be text or padding too. */
	if (end < BYTES_PER_ODD)
		return !rest || (end && rest < SLACK_BYTES && data->data[end - 1] == '\n');
	return rest < MAX(end, SLACK_BYTES);
}

int fdemu_to_text(const struct fdemu_reading *reading, const struct fdemu_node *node,
		  struct fdemu_bytes *data, struct fdemu_error *err)
{
	typeof(reading->type->text) convert = reading->type->text ?: fdemu_plain_text;
	const uint8_t *mark = reading->type->text ? NULL : memchr(data->data, CONTROL_Z, data->size);
	struct fdemu_bytes marked = { data->data, mark ? (size_t)(mark - data->data) : data->size };
	struct fdemu_bytes text, *judged = convert == fdemu_plain_text ? &marked : &text;
	struct fdemu_stream out;
	int ret;

	if (mark && !can_end_at(data, marked.size))
		return 0;
	ret = fdemu_stream_open(&out, err) ?:
	      fdemu_stream_close(&out, convert(reading, node, &marked, out.file, err), &text, err);
	if (ret)
		return ret;
	if (count_odd(judged->data, judged->size) * BYTES_PER_ODD > judged->size) {
		free(text.data);
		return 0;
	}
	free(data->data);
	*data = text;
	return 0;
}
