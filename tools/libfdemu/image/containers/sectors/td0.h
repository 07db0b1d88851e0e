/* SPDX-License-Identifier: GPL-2.0 */
/* Teledisk's two ways of compressing a whole file. */
#ifndef LIBFDEMU_TD0_H
#define LIBFDEMU_TD0_H

#include "image/containers/container.h"
#include "base/fields.h"

/*
 * Each fills @out, up to its size, until @in runs out or makes no sense, and
 * returns how much that gave. The records inside tell whether it was enough.
 */
size_t fdemu_td0_lzhuf(struct fdemu_cursor *in, const struct fdemu_bytes *out);
size_t fdemu_td0_lzw(struct fdemu_cursor *in, const struct fdemu_bytes *out);

#endif /* LIBFDEMU_TD0_H */
