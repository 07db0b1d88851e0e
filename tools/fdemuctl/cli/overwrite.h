/* SPDX-License-Identifier: GPL-2.0 */
#ifndef FDEMUCTL_OVERWRITE_H
#define FDEMUCTL_OVERWRITE_H

#include <stdbool.h>
#include <sys/stat.h>

/* Whether @file is the one that @image is in. @image may be ARCHIVE:MEMBER. */
bool holds_image(const struct stat *file, const char *image);

/* The same, for the file at @path if there is one. */
bool would_overwrite(const char *path, const char *image);

/* While a file is under a temporary name, a signal waits, so that none is left behind. */
void hold_signals(bool hold);

#endif /* FDEMUCTL_OVERWRITE_H */
