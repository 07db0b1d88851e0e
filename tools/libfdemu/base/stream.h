/* SPDX-License-Identifier: GPL-2.0 */
/* Building text of unknown length with stdio. */
#ifndef LIBFDEMU_STREAM_H
#define LIBFDEMU_STREAM_H

#include <stdio.h>

#include <fdemu/image.h>

/* Write to @file. The structure must not move while it is open. */
struct fdemu_stream {
	FILE *file;
	char *data;
	size_t size;
};

int fdemu_stream_open(struct fdemu_stream *stream, struct fdemu_error *err);

/* Pass on @ret if it is an error. Otherwise hand what was written to @out. */
int fdemu_stream_close(struct fdemu_stream *stream, int ret, struct fdemu_bytes *out,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_STREAM_H */
