/* SPDX-License-Identifier: GPL-2.0 */
/* Between lines of text and records of a fixed length. */
#ifndef LIBFDEMU_RECORDS_H
#define LIBFDEMU_RECORDS_H

#include "fs/fs.h"

#define FDEMU_EBCDIC	"IBM037"

/* @chosen, or if that is NULL the character set that goes with a label's code. */
const char *fdemu_charset_for(enum fdemu_code code, const char *chosen);

/*
 * Convert with iconv. On -EILSEQ, @done bytes were good. @out has their
 * conversion, and must be freed whatever the result.
 */
int fdemu_recode(const char *to, const char *from, const void *in, size_t size,
		 struct fdemu_bytes *out, size_t *done, struct fdemu_error *err);

/* No record runs over a multiple of @block_bytes. */
int fdemu_records_to_lines(const struct fdemu_bytes *records, size_t record_bytes,
			   size_t block_bytes, const char *charset, FILE *out,
			   struct fdemu_error *err);

/* @input_charset may be NULL; see struct fdemu_file_options. */
int fdemu_lines_to_records(const struct fdemu_bytes *lines, const char *input_charset,
			   size_t record_bytes, const char *charset, struct fdemu_bytes *records,
			   struct fdemu_error *err);

#endif /* LIBFDEMU_RECORDS_H */
