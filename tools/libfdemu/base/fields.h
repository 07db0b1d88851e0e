/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a file's fields in order, without running off its end. */
#ifndef LIBFDEMU_FIELDS_H
#define LIBFDEMU_FIELDS_H

#include <fdemu/image.h>

struct fdemu_cursor {
	const uint8_t *data;
	size_t size;
	size_t at;
};

/* The next @count bytes, or NULL if the file ends first. */
static inline const uint8_t *fdemu_take(struct fdemu_cursor *cursor, size_t count)
{
	if (count > cursor->size - cursor->at)
		return NULL;
	cursor->at += count;
	return cursor->data + cursor->at - count;
}

static inline unsigned int fdemu_le16(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static inline uint32_t fdemu_le32(const uint8_t *bytes)
{
	return fdemu_le16(bytes) | fdemu_le16(bytes + 2) << 16;
}

static inline unsigned int fdemu_be16(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static inline uint32_t fdemu_be32(const uint8_t *bytes)
{
	return fdemu_be16(bytes) << 16 | fdemu_be16(bytes + 2);
}

#endif /* LIBFDEMU_FIELDS_H */
