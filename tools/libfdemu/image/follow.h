/* SPDX-License-Identifier: GPL-2.0 */
/* Checking a disk's block map against its file system. */
#ifndef LIBFDEMU_FOLLOW_H
#define LIBFDEMU_FOLLOW_H

#include "fs/trust/recognise.h"
#include "image.h"

/* How far into the block device the files of @reading go, or their @readable parts; 0 for NULL. */
size_t fdemu_bytes_in_use(const struct fdemu_reading *reading, bool readable);

bool fdemu_any_flaw(const struct fdemu_reading *reading);

/* The strongest contender under another geometry; if @differs, that gives other files. Or NULL. */
const struct fdemu_reading *fdemu_other_geometry(const struct fdemu_verdict *verdict, bool differs);

/* Warn if a raw image's format does not suit its volume, and have a drive reach all of that. */
int fdemu_check_raw_volume(struct fdemu_image *image, bool format_given, struct fdemu_error *err);

#endif /* LIBFDEMU_FOLLOW_H */
