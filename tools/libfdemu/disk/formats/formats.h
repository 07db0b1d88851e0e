/* SPDX-License-Identifier: GPL-2.0 */
/* Formats: resolving a user's options, comparing formats, and making new disks. */
#ifndef LIBFDEMU_FORMATS_H
#define LIBFDEMU_FORMATS_H

#include <fdemu/format.h>

#include "disk/disk.h"
#include "model/medium/layout.h"

/* 8-inch and high-density disks, and 5.25-inch disks of normal density. */
#define FDEMU_HIGH_RPM		360
#define FDEMU_NORMAL_RPM	300

#define FDEMU_8INCH_CYLINDERS	77

/* More cylinders than this with a layout of their own are a zone, which no format has. */
#define FDEMU_MAX_BOOT_CYLINDERS	4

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
	FDEMU_GIVEN_SIDE1_NUMBERS,
	FDEMU_GIVEN_TRACK0_CYLINDERS,
	FDEMU_GIVEN_SECTOR_ORDER,
	FDEMU_NR_GIVEN
};

/* Change the name, and nothing else. */
void fdemu_format_rename(struct fdemu_format *format, const char *name);

/* Whether @options name or describe a format, and do not merely adjust one. */
bool fdemu_format_given(const struct fdemu_format_options *options);

/* The format that @options name or describe, checked to fit on a track. */
int fdemu_format_resolve(const struct fdemu_format_options *options, struct fdemu_format *format,
			 struct fdemu_error *err);

/* The options that describe @format, as words for a command line. */
void fdemu_format_words(const struct fdemu_format *format, char *text, size_t size);

const struct fdemu_track_format *fdemu_format_track(const struct fdemu_format *format,
						    unsigned int cyl, unsigned int side);

/* The size of @format's raw image. */
size_t fdemu_format_bytes(const struct fdemu_format *format);

/* A newly formatted disk, with its label track if it has one. */
int fdemu_format_disk(const struct fdemu_format *format, struct fdemu_disk **disk,
		      struct fdemu_error *err);

/* A disk of @format's size and density, never formatted. */
int fdemu_format_blank_disk(const struct fdemu_format *format, struct fdemu_disk **disk,
			    struct fdemu_error *err);

/* A newly formatted disk as a medium, to be released with fdemu_desc_free(). */
int fdemu_format_desc(const struct fdemu_format *format, struct fdemu_medium_desc *desc,
		      struct fdemu_error *err);

/* "fm", "mfm", "m2fm"; "soft", "hard", "bare", "index"; "alternate", ... */
const char *fdemu_encoding_name(unsigned int encoding);
const char *fdemu_framing_name(unsigned int framing);
const char *fdemu_side_order_name(unsigned int side_order);

/* Add to @options those that describe @format's layout, except interleave and skew. */
void fdemu_options_describe(struct fdemu_format_options *options,
			    const struct fdemu_format *format);

/* @options as words for a command line. */
void fdemu_options_words(const struct fdemu_format_options *options, char *text, size_t size);

/* The lowest sector number of a track, and the side that its IDs give. */
unsigned int fdemu_format_first(const struct fdemu_format *format, unsigned int cyl,
				unsigned int side);
unsigned int fdemu_format_id_side(const struct fdemu_format *format, unsigned int side);

/**
 * struct fdemu_named_format - a row of the table
 * @format: the format
 * @about: a few words on it
 * @holds: the file systems that are at home on it, and the layouts of theirs that
 *	mean this very machine, as names with a blank on each side
 * @extension: that of its raw images, where there is a custom
 * @mark: bytes that many such disks have at @mark_at, and others do not
 * @mark_at: an offset in the raw image
 * @other_order: its raw images also come in this enum fdemu_side_order, unless that is 0
 * @usual: it is much the likeliest of its size, when what a disk holds tells nothing
 * @shared: other machines use the same sectors, so those alone do not earn the name
 */
struct fdemu_named_format {
	struct fdemu_format format;
	const char *about;
	const char *holds;
	const char *extension;
	const char *mark;
	uint16_t mark_at;
	uint8_t other_order;
	bool usual;
	bool shared;
};

/* The rows in turn, then NULL. */
const struct fdemu_named_format *fdemu_named_format_at(unsigned int index);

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

/**
 * struct fdemu_recording - how densely a disk is written
 * @rpm: its speed
 * @kbps: the data rate in MFM, which is twice that in FM
 */
struct fdemu_recording {
	uint16_t rpm;
	uint16_t kbps;
};

#define FDEMU_RECORDING_NORMAL	((struct fdemu_recording) { FDEMU_NORMAL_RPM, 250 })
#define FDEMU_RECORDING_HIGH	((struct fdemu_recording) { FDEMU_HIGH_RPM, 500 })
#define FDEMU_RECORDING_MICRO	((struct fdemu_recording) { FDEMU_NORMAL_RPM, 500 })

static inline bool fdemu_is_normal(struct fdemu_recording recording)
{
	return recording.kbps == FDEMU_RECORDING_NORMAL.kbps;
}

/* Only 3.5-inch disks have the high rate at the normal speed. */
static inline bool fdemu_is_micro(struct fdemu_recording recording)
{
	return recording.rpm == FDEMU_NORMAL_RPM && !fdemu_is_normal(recording);
}

static inline unsigned int fdemu_recording_rate(struct fdemu_recording recording,
						unsigned int encoding)
{
	return recording.kbps / (encoding == FDEMU_ENCODING_FM ? 2 : 1);
}

/* The data rate of @encoding on an 8-inch or 5.25-inch disk of @rpm. */
static inline unsigned int fdemu_rate_kbps(unsigned int encoding, unsigned int rpm)
{
	return fdemu_recording_rate(rpm == FDEMU_HIGH_RPM ? FDEMU_RECORDING_HIGH :
							    FDEMU_RECORDING_NORMAL, encoding);
}

/* The recording of a disk of @rpm with a track at roughly @rate_kbps. */
static inline struct fdemu_recording fdemu_recording_of(unsigned int rpm, unsigned int encoding,
							unsigned int rate_kbps)
{
	if (rpm == FDEMU_HIGH_RPM)
		return FDEMU_RECORDING_HIGH;
	return 4 * rate_kbps > 3 * fdemu_rate_kbps(encoding, FDEMU_HIGH_RPM) ?
	       FDEMU_RECORDING_MICRO : FDEMU_RECORDING_NORMAL;
}

static inline struct fdemu_recording fdemu_format_recording(const struct fdemu_format *format)
{
	return fdemu_recording_of(format->rpm, format->data.encoding, format->data.rate_kbps);
}

/* Set @format's speed, and the rates of its tracks. */
void fdemu_format_set_recording(struct fdemu_format *format, struct fdemu_recording recording);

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

/* The cylinder and side of the block device's track number @index. */
static inline void fdemu_track_place(unsigned int side_order, unsigned int cylinders,
				     unsigned int sides, unsigned int index, unsigned int *cyl,
				     unsigned int *side)
{
	if (side_order == FDEMU_SIDES_ALTERNATE) {
		*cyl = index / sides;
		*side = index % sides;
		return;
	}
	*cyl = index % cylinders;
	*side = index / cylinders;
	if (*side && side_order == FDEMU_SIDES_OUT_BACK)
		*cyl = cylinders - 1 - *cyl;
}

#endif /* LIBFDEMU_FORMATS_H */
