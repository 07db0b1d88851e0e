/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures of a disk: each sector at its angle, shown by its encoding or by what ails it. */
#ifndef LIBFDEMU_SURFACE_H
#define LIBFDEMU_SURFACE_H

#include <fdemu/image.h>

/* Colour the text with a terminal's escape sequences. */
#define FDEMU_SURFACE_COLOUR	(1U << 0)

/* @desc is from fdemu_image_map(), or from a drive with its faults. @title may be any text. */
int fdemu_surface_text(const struct fdemu_medium_desc *desc, const char *title, unsigned int flags,
		       struct fdemu_bytes *text, struct fdemu_error *err);
int fdemu_surface_svg(const struct fdemu_medium_desc *desc, const char *title,
		      struct fdemu_bytes *svg, struct fdemu_error *err);

#endif /* LIBFDEMU_SURFACE_H */
