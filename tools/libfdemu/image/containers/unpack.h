/* SPDX-License-Identifier: GPL-2.0 */
/* Images inside archives and compressed files. */
#ifndef LIBFDEMU_UNPACK_H
#define LIBFDEMU_UNPACK_H

#include <fdemu/image.h>

/**
 * struct fdemu_archive_kind - a kind of file that libarchive opens
 * @name: as users know it
 * @support: the end of the name of libarchive's archive_read_support_*() for it
 * @tape: it was also written straight onto floppy disks
 * @offset: of its signature
 * @signature: with '?' for any byte
 * @length: of that
 */
struct fdemu_archive_kind {
	const char *name;
	const char *support;
	bool tape;
	unsigned int offset;
	const char *signature;
	size_t length;
};

/* Both give NULL if @file is no archive. */
const struct fdemu_archive_kind *fdemu_archive_kind(const struct fdemu_bytes *file);
const char *fdemu_archive_name(const struct fdemu_bytes *file);

bool fdemu_archive_is_tape(const struct fdemu_bytes *file);

/**
 * struct fdemu_search - the way to an image, through one archive after another
 * @member: what is left of the name that the user gave, or NULL
 * @raw_bytes: the size of the format that was given, or 0
 * @sure: the archive may itself be a disk, so take only what is surely an image
 * @several: the search failed because there are several images
 * @depth: archives opened so far
 * @unpacked: bytes that have come out of them
 */
struct fdemu_search {
	const char *member;
	size_t raw_bytes;
	bool sure;
	bool several;
	unsigned int depth;
	size_t unpacked;
};

/* The member of @file that is the image, or that leads to it. */
int fdemu_archive_unpack(const struct fdemu_bytes *file, struct fdemu_search *search,
			 struct fdemu_bytes *image, struct fdemu_error *err);

#endif /* LIBFDEMU_UNPACK_H */
