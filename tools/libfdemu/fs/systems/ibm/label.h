/* SPDX-License-Identifier: GPL-2.0 */
/* The columns of an IBM diskette label. */
#ifndef LIBFDEMU_LABEL_H
#define LIBFDEMU_LABEL_H

#include <fdemu/files.h>

#include "disk/formats/formats.h"

#define FDEMU_LABEL_BYTES	128
#define FDEMU_LABEL_COLUMNS	80

/* The simplest exchange types, blank and H, allow no longer name. */
#define FDEMU_BASIC_NAME_MAX	8

/* On cylinder 0 side 0. The labels of data sets follow the volume's. */
#define FDEMU_ERMAP_SECTOR	5
#define FDEMU_VOLUME_SECTOR	7

/* A field's first column, counting from 1, and its width. */
struct fdemu_field {
	uint8_t column;
	uint8_t width;
};

#define FIELD(column, width)	((struct fdemu_field){ column, width })

#define LABEL_KIND		FIELD(1, 4)

#define ERMAP_BAD_CYL(n)	FIELD(7 + 4 * (n), 2)

#define VOL1_NAME		FIELD(5, 6)
#define VOL1_LABEL_CYLINDERS	FIELD(65, 1)
#define VOL1_SURFACE		FIELD(72, 1)
#define VOL1_SIZE_CODE		FIELD(76, 1)

#define HDR1_NAME		FIELD(6, FDEMU_DATASET_NAME_MAX)
#define HDR1_BLOCK_BYTES	FIELD(23, 5)
#define HDR1_ATTRIBUTE		FIELD(28, 1)
#define HDR1_FIRST		FIELD(29, 5)
#define HDR1_SIZE_CODE		FIELD(34, 1)
#define HDR1_LAST		FIELD(35, 5)
#define HDR1_PROTECT		FIELD(43, 1)
#define HDR1_EXCHANGE		FIELD(44, 1)
#define HDR1_PART		FIELD(45, 3)
#define HDR1_CREATED		FIELD(48, 6)
#define HDR1_RECORD_BYTES	FIELD(54, 4)
#define HDR1_UNUSED_BYTES	FIELD(58, 5)
#define HDR1_VERIFIED		FIELD(73, 1)
#define HDR1_END		FIELD(75, 5)

/* A label's text in Latin-1, which has the same characters as EBCDIC. */
struct fdemu_label {
	enum fdemu_code code;
	char text[FDEMU_LABEL_COLUMNS];
};

/* The first letter decides the code. Both fail only if iconv lacks EBCDIC. */
int fdemu_label_decode(const uint8_t *data, struct fdemu_label *label, struct fdemu_error *err);
int fdemu_label_encode(const struct fdemu_label *label, uint8_t *data, struct fdemu_error *err);

/* A field's first character; a blank for NUL. */
char fdemu_label_char(const struct fdemu_label *label, struct fdemu_field field);

/* A field in UTF-8 without blanks at its ends, in FDEMU_LABEL_TEXT(width) bytes. */
void fdemu_label_text(const struct fdemu_label *label, struct fdemu_field field, char *text);

/* Digits with any blanks around them: 0 if all is blank, -1 if it is no number. */
int fdemu_label_number(const struct fdemu_label *label, struct fdemu_field field);

/* Fill a field from the left, and with blanks. */
__attribute__((__format__(printf, 3, 4)))
void fdemu_label_set(struct fdemu_label *label, struct fdemu_field field, const char *fmt, ...);

#endif /* LIBFDEMU_LABEL_H */
