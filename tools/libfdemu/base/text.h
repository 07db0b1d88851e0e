/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Names, comments and labels come from users and from images. These calls keep
 * them text, wherever they are going. Each returns a string to free(), or NULL
 * when out of memory. A byte that cannot stand as it is becomes \xNN.
 */
#ifndef LIBFDEMU_TEXT_H
#define LIBFDEMU_TEXT_H

#include <stddef.h>

#include <fdemu/error.h>

/* As fdemu_escape_terminal(), but ASCII's controls stay, for a JSON writer to escape. */
char *fdemu_escape_utf8(const char *text);

/* As for a terminal, and fit for XML content or a quoted attribute. */
char *fdemu_escape_xml(const char *text);

/*
 * One word that stands for @text in any POSIX shell, quoted only if it must be. It is
 * also safe for a terminal: a name with control characters takes the form "$(printf ...)".
 */
char *fdemu_quote_shell(const char *text);

/* The length of the character of UTF-8 at @text if it is safe to show, or 0. */
size_t fdemu_printable_length(const char *text);

#endif /* LIBFDEMU_TEXT_H */
