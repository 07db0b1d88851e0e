// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include <uninorm.h>

#include "fs/fs.h"
#include "records.h"
#include "base/stream.h"

#define UTF_8		"UTF-8"
#define UTF_8_MARK	"\xef\xbb\xbf"

const char *fdemu_charset_for(enum fdemu_code code, const char *chosen)
{
	return chosen ?: code == FDEMU_CODE_ASCII ? "ASCII" : FDEMU_EBCDIC;
}

int fdemu_recode(const char *to, const char *from, const void *in, size_t size,
		 struct fdemu_bytes *out, size_t *done, struct fdemu_error *err)
{
	/* No character takes over four bytes; the rest is for marks and shifts. */
	size_t room = 4 * size + 16, left = size;
	iconv_t converter = iconv_open(to, from);
	char *source = (char *)in, *target;
	bool failed;

	*out = (struct fdemu_bytes){};
	if (converter == (iconv_t)-1)
		return fdemu_fail(err, -EINVAL,
				  "cannot convert from %s to %s; 'iconv -l' lists the character sets",
				  from, to);
	target = malloc(room);
	out->data = (uint8_t *)target;
	failed = !target || (size && iconv(converter, &source, &left, &target, &room) == SIZE_MAX);
	if (!failed)
		iconv(converter, NULL, NULL, &target, &room);
	iconv_close(converter);

	if (!out->data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	out->size = (uint8_t *)target - out->data;
	*done = size - left;
	return failed ? fdemu_fail(err, -EILSEQ, "text is not valid %s", from) : 0;
}

struct reading {
	FILE *out;
	const char *charset;
	size_t number;
	size_t with_controls;
};

static bool has_controls(const struct fdemu_bytes *line)
{
	for (size_t i = 0; i < line->size; i++)
		if (line->data[i] < ' ' && line->data[i] != '\t')
			return true;
	return false;
}

/* What is left of a block after its last whole record is kept only if it is not blank. */
static int put_line(struct reading *rd, const uint8_t *record, size_t size, bool left_over,
		    struct fdemu_error *err)
{
	struct fdemu_bytes line;
	size_t done;
	int ret = fdemu_recode(UTF_8, rd->charset, record, size, &line, &done, err);

	if (ret == -EILSEQ)
		fdemu_fail(err, ret,
			   "record %zu has the byte 0x%02x in column %zu, which is not %s; choose another --charset, or leave out --text",
			   rd->number + 1, record[done], done + 1, rd->charset);
	while (line.size && (line.data[line.size - 1] == ' ' || !line.data[line.size - 1]))
		line.size--;
	if (!ret && (line.size || !left_over)) {
		rd->number++;
		rd->with_controls += has_controls(&line);
		fwrite(line.data, 1, line.size, rd->out);
		fputc('\n', rd->out);
	}
	free(line.data);
	return ret;
}

int fdemu_records_to_lines(const struct fdemu_bytes *records, size_t record_bytes,
			   size_t block_bytes, const char *charset, FILE *out,
			   struct fdemu_error *err)
{
	struct reading rd = { .out = out, .charset = charset };
	size_t length;
	int ret = 0;

	for (size_t at = 0; at < records->size && !ret; at += length) {
		length = block_bytes - at % block_bytes;
		if (length > record_bytes)
			length = record_bytes;
		if (length > records->size - at)
			length = records->size - at;
		ret = put_line(&rd, records->data + at, length, length < record_bytes, err);
	}
	if (!ret && rd.with_controls)
		fdemu_warn(err,
			   "%zu of %zu records have control characters as %s: this may not be text, or may need another --charset",
			   rd.with_controls, rd.number, charset);
	return ret;
}

static bool starts_with(const struct fdemu_bytes *text, const char *mark, size_t size)
{
	return text->size >= size && !memcmp(text->data, mark, size);
}

static const char *charset_by_mark(const struct fdemu_bytes *text)
{
	if (starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4))
		return "UTF-32";
	if (starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2))
		return "UTF-16";
	return UTF_8;
}

/* Lines end in LF, CR LF or CR. Returns the first one's length, and moves on to the next. */
static size_t take_line(struct fdemu_bytes *rest)
{
	size_t length = 0, step;

	while (length < rest->size && rest->data[length] != '\n' && rest->data[length] != '\r')
		length++;
	step = length + (length < rest->size);
	if (step < rest->size && rest->data[length] == '\r' && rest->data[step] == '\n')
		step++;
	rest->data += step;
	rest->size -= step;
	return length;
}

/* The number of the line that goes on after @text. */
static size_t line_after(struct fdemu_bytes text)
{
	size_t number = 1;

	while (text.size) {
		size_t before = text.size;

		number += take_line(&text) < before;
	}
	return number;
}

/* @utf8 must be freed whatever the result. */
static int decode_input(const struct fdemu_bytes *input, const char *charset,
			struct fdemu_bytes *utf8, struct fdemu_error *err)
{
	const uint8_t *nul;
	size_t done;
	int ret;

	charset = charset ?: charset_by_mark(input);
	ret = fdemu_recode(UTF_8, charset, input->data, input->size, utf8, &done, err);
	if (ret == -EILSEQ)
		return fdemu_fail(err, ret,
				  "line %zu has the byte 0x%02x, which is not %s; name the file's character set, as in --input-charset CP1252",
				  line_after(*utf8), input->data[done], charset);
	if (ret)
		return ret;

	nul = memchr(utf8->data, '\0', utf8->size);
	if (nul)
		return fdemu_fail(err, -EILSEQ,
				  "line %zu has a NUL; leave out --text for binary data, or try --input-charset UTF-16LE",
				  line_after((struct fdemu_bytes){ utf8->data, nul - utf8->data }));
	return 0;
}

struct writing {
	struct fdemu_stream out;
	const char *charset;
	size_t record_bytes;
	size_t number;
	uint8_t blank;
};

static int find_blank(struct writing *wr, struct fdemu_error *err)
{
	struct fdemu_bytes blank;
	size_t done;
	int ret = fdemu_recode(wr->charset, UTF_8, " ", 1, &blank, &done, err);

	if (!ret && blank.size != 1)
		ret = fdemu_fail(err, -EINVAL,
				 "records are padded with one-byte blanks, which %s lacks; choose another --charset",
				 wr->charset);
	if (!ret)
		wr->blank = blank.data[0];
	free(blank.data);
	return ret;
}

static int character_bytes(const uint8_t *utf8, size_t size)
{
	size_t bytes = 1;

	while (bytes < size && (utf8[bytes] & 0xc0) == 0x80)
		bytes++;
	return bytes;
}

/* Some systems store an accent apart from its letter, and few character sets have it so. */
static int recode_composed(const char *charset, const uint8_t *line, size_t size,
			   struct fdemu_bytes *record, struct fdemu_error *err)
{
	uint8_t *composed = u8_normalize(UNINORM_NFC, line, size, NULL, &size);
	size_t done;
	int ret;

	*record = (struct fdemu_bytes){};
	if (!composed)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = fdemu_recode(charset, UTF_8, composed, size, record, &done, err);
	if (ret == -EILSEQ)
		fdemu_fail(err, ret, "%.*s", character_bytes(composed + done, size - done),
			   composed + done);
	free(composed);
	return ret;
}

static int put_record(struct writing *wr, const uint8_t *line, size_t size,
		      struct fdemu_error *err)
{
	struct fdemu_bytes record;
	size_t done;
	int ret;

	wr->number++;
	while (size && line[size - 1] == ' ')
		size--;
	ret = fdemu_recode(wr->charset, UTF_8, line, size, &record, &done, err);
	if (ret == -EILSEQ) {
		free(record.data);
		ret = recode_composed(wr->charset, line, size, &record, err);
	}
	if (ret == -EILSEQ)
		fdemu_fail(err, ret,
			   "line %zu has '%s', which %s lacks; change it, or choose another --charset",
			   wr->number, err->message, wr->charset);
	else if (!ret && record.size > wr->record_bytes)
		ret = fdemu_fail(err, -EMSGSIZE,
				 "line %zu needs %zu bytes and a record has %zu; shorten it, or give a --record-length",
				 wr->number, record.size, wr->record_bytes);
	else if (!ret && wr->number * wr->record_bytes > FDEMU_MAX_DATA_BYTES)
		ret = fdemu_fail(err, -ENOSPC, "there are more lines than any diskette holds");

	for (size_t i = 0; !ret && i < wr->record_bytes; i++)
		fputc(i < record.size ? record.data[i] : wr->blank, wr->out.file);
	free(record.data);
	return ret;
}

static int put_records(struct writing *wr, struct fdemu_bytes rest, struct fdemu_error *err)
{
	int ret = find_blank(wr, err);

	if (starts_with(&rest, UTF_8_MARK, strlen(UTF_8_MARK))) {
		rest.data += strlen(UTF_8_MARK);
		rest.size -= strlen(UTF_8_MARK);
	}
	while (rest.size && rest.data[rest.size - 1] == FDEMU_CONTROL_Z)
		rest.size--;

	while (rest.size && !ret) {
		const uint8_t *line = rest.data;

		ret = put_record(wr, line, take_line(&rest), err);
	}
	return ret;
}

int fdemu_lines_to_records(const struct fdemu_bytes *lines, const char *input_charset,
			   size_t record_bytes, const char *charset, struct fdemu_bytes *records,
			   struct fdemu_error *err)
{
	struct writing wr = { .charset = charset, .record_bytes = record_bytes };
	struct fdemu_bytes utf8;
	int ret = fdemu_stream_open(&wr.out, err);

	if (ret)
		return ret;
	ret = decode_input(lines, input_charset, &utf8, err) ?: put_records(&wr, utf8, err);
	free(utf8.data);
	return fdemu_stream_close(&wr.out, ret, records, err);
}
