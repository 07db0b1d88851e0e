// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "stream.h"

int fdemu_stream_open(struct fdemu_stream *stream, struct fdemu_error *err)
{
	stream->file = open_memstream(&stream->data, &stream->size);
	return stream->file ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

int fdemu_stream_close(struct fdemu_stream *stream, int ret, struct fdemu_bytes *out,
		       struct fdemu_error *err)
{
	bool failed = ferror(stream->file);

	if ((fclose(stream->file) || failed) && !ret)
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	if (ret)
		free(stream->data);
	else
		*out = (struct fdemu_bytes){ (uint8_t *)stream->data, stream->size };
	return ret;
}
