/* SPDX-License-Identifier: GPL-2.0 */
/* What the writers of the containers that record sectors one by one have in common. */
#ifndef LIBFDEMU_REWRITE_H
#define LIBFDEMU_REWRITE_H

#include "records.h"

/* The sectors at one place, of either encoding. */
struct fdemu_listing {
	struct fdemu_record records[2 * FDEMU_MAX_TRACK_SECTORS];
	unsigned int count;
	bool written;
};

/*
 * Leaves out placeholders. A record's @origin.mark is the mark to write, and its
 * offsets are 0 unless the sector is as it was in the file.
 */
void fdemu_list_place(const struct fdemu_disk *disk, unsigned int cyl, unsigned int side,
		      struct fdemu_listing *listing);

/* How far the disk's tracks go. */
unsigned int fdemu_disk_cylinders(const struct fdemu_disk *disk);
unsigned int fdemu_disk_sides(const struct fdemu_disk *disk);

/* -EMEDIUMTYPE unless the disk has only what a controller for FM and MFM can write. */
int fdemu_check_ibm(const struct fdemu_disk *disk, const char *title, struct fdemu_error *err);

/* @size bytes: zeros, but for as much of @original as fits, unless that is NULL. */
int fdemu_start_file(struct fdemu_bytes *file, size_t size, const struct fdemu_bytes *original,
		     struct fdemu_error *err);

/* Put a sector back where it came from in @file. False if there is no room for it there. */
typedef bool fdemu_patch_fn(struct fdemu_bytes *file, const struct fdemu_record *record);

/* Make the whole file. What has not been written is copied from @original, if there is one. */
typedef int fdemu_build_fn(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			   struct fdemu_bytes *file, struct fdemu_error *err);

/* A container's @write: patch @original if every change has room in it, and otherwise build. */
int fdemu_patch_or_build(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			 struct fdemu_bytes *file, fdemu_patch_fn *patch, fdemu_build_fn *build,
			 struct fdemu_error *err);

/* Patch @file with what has been written on @track. False if any of that has no room. */
bool fdemu_patch_track(const struct fdemu_disk_track *track, struct fdemu_bytes *file,
		       fdemu_patch_fn *patch);

/*
 * -EMEDIUMTYPE unless @file, when it is read, gives every readable sector of @disk. In an
 * odd or corrupt file two sectors can share their bytes, and writing one spoils the other.
 */
int fdemu_check_written(const struct fdemu_container *container, const struct fdemu_disk *disk,
			const struct fdemu_bytes *file, struct fdemu_error *err);

static inline void fdemu_put_le16(uint8_t *bytes, unsigned int value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static inline void fdemu_put_le32(uint8_t *bytes, uint32_t value)
{
	fdemu_put_le16(bytes, value);
	fdemu_put_le16(bytes + 2, value >> 16);
}

#endif /* LIBFDEMU_REWRITE_H */
