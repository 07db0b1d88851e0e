/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_TEXT_PRIVATE_H
#define LIBFDEMU_TEXT_PRIVATE_H

#include <stddef.h>

#include <fdemu/text.h>

/* The length of the character of UTF-8 at @text if it is safe to show, or 0. */
size_t fdemu_printable_length(const char *text);

#endif /* LIBFDEMU_TEXT_PRIVATE_H */
