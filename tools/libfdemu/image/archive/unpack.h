/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the image inside an archive or a compressed file. */
#ifndef LIBFDEMU_UNPACK_H
#define LIBFDEMU_UNPACK_H

#include "archives.h"

/* Bytes that have been kept from archives, and bytes that were unpacked only to get past them. */
struct fdemu_spending {
	uint64_t unpacked;
	uint64_t passed;
};

/**
 * struct fdemu_search - the way to an image, through one archive after another
 * @member: what is left of the name that the user gave, or NULL
 * @raw_bytes: the size of the format that was given, or 0
 * @sure: the archive may itself be a raw disk, so take a member only if it is surely an image
 * @several: the search failed because there are several images
 * @depth: archives opened so far
 * @spent: bytes unpacked on the way to the image
 * @spent_peeking: bytes unpacked to see whether archives within archives hold any disk
 */
struct fdemu_search {
	const char *member;
	size_t raw_bytes;
	bool sure;
	bool several;
	unsigned int depth;
	struct fdemu_spending spent;
	struct fdemu_spending spent_peeking;
};

/* The member of @file that is the image, or that leads to it. */
int fdemu_archive_unpack(const struct fdemu_bytes *file, const struct fdemu_archive_kind *kind,
			 struct fdemu_search *search, struct fdemu_bytes *image,
			 struct fdemu_error *err);

/* signs.c */

/* A scan of the manual or the label, which may happen to have a disk's size. */
bool fdemu_is_scan(const struct fdemu_bytes *file);
bool fdemu_is_named_as_image(const char *name);
/* Whether @file may be a raw image that is short or padded, or whose format has no name. */
bool fdemu_seems_raw(const struct fdemu_bytes *file, const char *name);

#endif /* LIBFDEMU_UNPACK_H */
