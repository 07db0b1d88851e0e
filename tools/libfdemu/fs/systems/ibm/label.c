// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "label.h"
#include "records.h"

#define LATIN_1	"ISO-8859-1"

static int translate(const char *to, const char *from, const void *in, void *out,
		     struct fdemu_error *err)
{
	struct fdemu_bytes result;
	size_t done;
	int ret = fdemu_recode(to, from, in, FDEMU_LABEL_COLUMNS, &result, &done, err);

	if (!ret)
		memcpy(out, result.data, FDEMU_LABEL_COLUMNS);
	free(result.data);
	return ret;
}

int fdemu_label_decode(const uint8_t *data, struct fdemu_label *label, struct fdemu_error *err)
{
	label->code = data[0] & 0x80 ? FDEMU_CODE_EBCDIC : FDEMU_CODE_ASCII;
	if (label->code == FDEMU_CODE_EBCDIC)
		return translate(LATIN_1, FDEMU_EBCDIC, data, label->text, err);
	memcpy(label->text, data, FDEMU_LABEL_COLUMNS);
	return 0;
}

int fdemu_label_encode(const struct fdemu_label *label, uint8_t *data, struct fdemu_error *err)
{
	if (label->code == FDEMU_CODE_EBCDIC)
		return translate(FDEMU_EBCDIC, LATIN_1, label->text, data, err);
	memcpy(data, label->text, FDEMU_LABEL_COLUMNS);
	return 0;
}

char fdemu_label_char(const struct fdemu_label *label, struct fdemu_field field)
{
	return label->text[field.column - 1] ?: ' ';
}

static struct fdemu_field trim(const struct fdemu_label *label, struct fdemu_field field)
{
	while (field.width && fdemu_label_char(label, field) == ' ')
		field = FIELD(field.column + 1, field.width - 1);
	while (field.width &&
	       fdemu_label_char(label, FIELD(field.column + field.width - 1, 1)) == ' ')
		field.width--;
	return field;
}

void fdemu_label_text(const struct fdemu_label *label, struct fdemu_field field, char *text)
{
	field = trim(label, field);
	for (int i = 0; i < field.width; i++) {
		uint8_t c = fdemu_label_char(label, FIELD(field.column + i, 1));

		if (c >= 0x80)
			*text++ = 0xc0 | c >> 6;
		*text++ = c >= 0x80 ? c & 0xbf : c;
	}
	*text = '\0';
}

int fdemu_label_number(const struct fdemu_label *label, struct fdemu_field field)
{
	int number = 0;

	field = trim(label, field);
	for (int i = 0; i < field.width; i++) {
		char c = label->text[field.column - 1 + i];

		if (c < '0' || c > '9')
			return -1;
		number = 10 * number + c - '0';
	}
	return number;
}

void fdemu_label_set(struct fdemu_label *label, struct fdemu_field field, const char *fmt, ...)
{
	char text[FDEMU_LABEL_COLUMNS + 1];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	memset(label->text + field.column - 1, ' ', field.width);
	memcpy(label->text + field.column - 1, text, strnlen(text, field.width));
}
