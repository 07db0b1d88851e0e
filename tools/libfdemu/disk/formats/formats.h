/* SPDX-License-Identifier: GPL-2.0 */
/* What the image layer knows about formats, beyond the public header. */
#ifndef LIBFDEMU_FORMATS_H
#define LIBFDEMU_FORMATS_H

#include <fdemu/format.h>

#include "model/medium/layout.h"

/* 8-inch and high-density disks, and 5.25-inch disks of normal density. */
#define FDEMU_HIGH_RPM		360
#define FDEMU_NORMAL_RPM	300

#define FDEMU_8INCH_CYLINDERS	77

/* Bit numbers in struct fdemu_format_options' given. */
enum fdemu_format_option {
	FDEMU_GIVEN_FORMAT,
	FDEMU_GIVEN_CYLINDERS,
	FDEMU_GIVEN_SIDES,
	FDEMU_GIVEN_SECTORS,
	FDEMU_GIVEN_SECTOR_SIZE,
	FDEMU_GIVEN_ENCODING,
	FDEMU_GIVEN_RATE,
	FDEMU_GIVEN_FRAMING,
	FDEMU_GIVEN_FIRST_SECTOR,
	FDEMU_GIVEN_TRACK0,
	FDEMU_GIVEN_INTERLEAVE,
	FDEMU_GIVEN_SKEW,
	FDEMU_GIVEN_SIDE_ORDER,
	FDEMU_GIVEN_SKIP_TRACKS,
	FDEMU_GIVEN_FILL,
	FDEMU_NR_GIVEN
};

static inline bool fdemu_given(const struct fdemu_format_options *options,
			       enum fdemu_format_option option)
{
	return options->given & BIT(option);
}

/* The option's name, without dashes. */
const char *fdemu_format_option_name(enum fdemu_format_option option);

/* Print an option's value as fdemu_format_option() takes it. No shell needs it quoted. */
void fdemu_format_put_value(FILE *out, const struct fdemu_format_options *options,
			    enum fdemu_format_option option);

/* Change @format as @options say, and check the result. */
int fdemu_format_adjust(const struct fdemu_format_options *options, struct fdemu_format *format,
			struct fdemu_error *err);

/* Whether a drive could write @format. */
int fdemu_format_check(const struct fdemu_format *format, struct fdemu_error *err);

/* Whether two formats have the same sectors, in whatever order. */
bool fdemu_format_same(const struct fdemu_format *a, const struct fdemu_format *b);

/* Give @format the name of the same one in the table, or FDEMU_FORMAT_CUSTOM. */
void fdemu_format_set_name(struct fdemu_format *format);

/* An exact disk in @format whose sectors hold zeros. */
int fdemu_format_empty_disk(const struct fdemu_format *format, struct fdemu_disk **disk,
			    struct fdemu_error *err);

/* Write the labels of a new IBM diskette on cylinder 0. */
void fdemu_write_label_track(const struct fdemu_format *format, struct fdemu_disk *disk);

/* Whether @data, of at least four bytes, starts with @word in EBCDIC or ASCII. */
bool fdemu_label_is(const uint8_t *data, const char *word);

/* The one data rate at which drives read @encoding on a disk of @rpm. */
static inline unsigned int fdemu_rate_kbps(unsigned int encoding, unsigned int rpm)
{
	return (rpm == FDEMU_HIGH_RPM ? 500 : 250) / (encoding == FDEMU_ENCODING_FM ? 2 : 1);
}

/* The track bytes that soft sectors need with every field at its full length, but no gap 3. */
static inline unsigned int fdemu_full_length(unsigned int count, unsigned int bytes,
					     unsigned int encoding)
{
	const struct fdemu_track_desc track = { .encoding = encoding };
	const struct fdemu_frame *frame = fdemu_frame_of(&track);

	return frame->lead + count * frame->overhead + bytes;
}

/* N of an ID field: the least for which 128 << N holds @bytes. */
static inline unsigned int fdemu_size_code(unsigned int bytes)
{
	unsigned int code = 0;

	while ((128U << code) < bytes)
		code++;
	return code;
}

/* Where the track lies that is @index in the order of the block device. */
void fdemu_track_place(unsigned int side_order, unsigned int cylinders, unsigned int sides,
		       unsigned int index, unsigned int *cyl, unsigned int *side);

#endif /* LIBFDEMU_FORMATS_H */
