/* SPDX-License-Identifier: GPL-2.0 */
/* A raw image is the block device and nothing else, so it needs a format to be read. */
#ifndef LIBFDEMU_RAW_H
#define LIBFDEMU_RAW_H

#include "container.h"

/* The format that @options give, or else the one that @file's size and boot sector mean. */
int fdemu_raw_format(const struct fdemu_bytes *file, const struct fdemu_format_options *options,
		     struct fdemu_format *format, struct fdemu_error *err);

/* Whether any format has @file's size. */
bool fdemu_raw_plausible(const struct fdemu_bytes *file);

/* What a short file lacks reads as zeros. */
int fdemu_raw_read(const struct fdemu_bytes *file, const struct fdemu_format *format,
		   struct fdemu_disk **disk, struct fdemu_error *err);

/* Give @image the container, the disk and the survey that its file has as a raw image. */
int fdemu_raw_open(struct fdemu_image *image, const struct fdemu_format_options *options,
		   struct fdemu_error *err);

/* Give @file, made from @disk, the padding or the short length of the one it replaces. */
int fdemu_raw_keep_length(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_RAW_H */
