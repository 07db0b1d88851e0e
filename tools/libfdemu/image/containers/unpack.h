/* SPDX-License-Identifier: GPL-2.0 */
/* Images inside gzip and zip files. */
#ifndef LIBFDEMU_UNPACK_H
#define LIBFDEMU_UNPACK_H

#include <fdemu/image.h>

/* "gzip", "zip", or NULL if @file is neither. */
const char *fdemu_archive_name(const struct fdemu_bytes *file);

/* The one image in @file. @raw_bytes is the size of the format that was given, or 0. */
int fdemu_archive_unpack(const struct fdemu_bytes *file, size_t raw_bytes,
			 struct fdemu_bytes *image, struct fdemu_error *err);

#endif /* LIBFDEMU_UNPACK_H */
