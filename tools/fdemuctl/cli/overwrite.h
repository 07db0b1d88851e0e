/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FDEMUCTL_OVERWRITE_H
#define FDEMUCTL_OVERWRITE_H

#include <stdbool.h>
#include <sys/stat.h>

/* Whether @file is @image, or is the archive of an @image given as ARCHIVE:MEMBER. */
bool holds_image(const struct stat *file, const char *image);

/* The same, for the file at @path if there is one. */
bool would_overwrite(const char *path, const char *image);

/* Block signals while a file has a temporary name, so that no such file is left behind. */
void hold_signals(bool hold);

#endif /* FDEMUCTL_OVERWRITE_H */
