/* SPDX-License-Identifier: GPL-2.0 */
/* A raw image is the block device and nothing else, so it needs a format to be read. */
#ifndef LIBFDEMU_RAW_H
#define LIBFDEMU_RAW_H

#include "container.h"

/* The format that @options give, or else the one that @file's size and contents mean. */
int fdemu_raw_format(const struct fdemu_bytes *file, const struct fdemu_format_options *options,
		     struct fdemu_format *format, struct fdemu_error *err);

/* Whether @file has the size of a format, or states a geometry that gives its size. */
bool fdemu_raw_plausible(const struct fdemu_bytes *file);

/* What a short file lacks reads as zeros; but up to the offset @needed, as errors. */
int fdemu_raw_read(const struct fdemu_bytes *file, const struct fdemu_format *format,
		   size_t needed, struct fdemu_disk **disk, struct fdemu_error *err);

/*
 * What a raw image holds chooses its geometry, so writing to it may change the
 * choice. Add to @options, which opened @image, what opens it the same way again.
 */
void fdemu_raw_pin(const struct fdemu_image *image, struct fdemu_format_options *options);

/* Give @image the container, the disk and the survey that its file has as a raw image. */
int fdemu_raw_open(struct fdemu_image *image, const struct fdemu_format_options *options,
		   struct fdemu_error *err);

/* Whether @image is a raw one with an emulator's trailer, which no other program expects. */
bool fdemu_raw_has_trailer(const struct fdemu_image *image);

/* Give @file, made from @disk, the trailer, padding or short length of the one it replaces. */
int fdemu_raw_keep_length(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_RAW_H */
