/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures of a disk: each sector at its angle, shown by its encoding or by what ails it. */
#ifndef LIBFDEMU_SURFACE_H
#define LIBFDEMU_SURFACE_H

#include <stdio.h>

#include <fdemu/image.h>

/*
 * @desc is from fdemu_image_map(), or from a drive with its faults. @title must be escaped
 * already, for a terminal or for XML. @colour uses a terminal's escape sequences.
 */
void fdemu_surface_text(FILE *out, const struct fdemu_medium_desc *desc, const char *title,
			bool colour);
void fdemu_surface_svg(FILE *out, const struct fdemu_medium_desc *desc, const char *title);

#endif /* LIBFDEMU_SURFACE_H */
