/* SPDX-License-Identifier: GPL-2.0 */
/* What each kind of image file provides. The table is in container.c. */
#ifndef LIBFDEMU_CONTAINER_H
#define LIBFDEMU_CONTAINER_H

#include <string.h>

#include <fdemu/image.h>

/**
 * struct fdemu_container - one kind of image file
 * @name: "hfe"; also the extension that asks for it
 * @title: "HFE", for messages
 * @bitstream: it records whole tracks, so a new file is written from an exact
 *	disk: one with its rpm, true rates, and every sector's position
 * @loses: 1 << enum fdemu_loss for each thing that it cannot record
 * @probe: whether @file, which may be very short, has the signature
 * @read: fill in an empty disk, with the tracks where the file has them. Double
 *	stepping, absent sectors and junk are dealt with later. Messages need
 *	not name the file.
 * @read_only: optional: why this file cannot be written back, or NULL if it can
 * @write: optional: make a file, in memory from malloc(). If @original is not
 *	NULL, @disk is what @read made of it, and only what is marked written
 *	has changed. Gives -EMEDIUMTYPE for a disk that it cannot hold at all.
 */
struct fdemu_container {
	const char *name;
	const char *title;
	bool bitstream;
	unsigned int loses;
	bool (*probe)(const struct fdemu_bytes *file);
	int (*read)(const struct fdemu_bytes *file, struct fdemu_disk *disk,
		    struct fdemu_error *err);
	const char *(*read_only)(const struct fdemu_bytes *file);
	int (*write)(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err);
};

extern const struct fdemu_container fdemu_container_raw;
extern const struct fdemu_container fdemu_container_imd;
extern const struct fdemu_container fdemu_container_td0;
extern const struct fdemu_container fdemu_container_hfe;
extern const struct fdemu_container fdemu_container_scp;
extern const struct fdemu_container fdemu_container_dmk;
extern const struct fdemu_container fdemu_container_jv3;

/* By name; by signature, which a raw image lacks. Each gives NULL if there is none. */
const struct fdemu_container *fdemu_container_find(const char *name);
const struct fdemu_container *fdemu_container_probe(const struct fdemu_bytes *file);

/* -EFBIG if a file that starts as @head does may not have @size bytes. */
int fdemu_check_size(const struct fdemu_bytes *head, uint64_t size, struct fdemu_error *err);

/* The name of @file's kind, if that is one which is known and not read; otherwise NULL. */
const char *fdemu_foreign_container(const struct fdemu_bytes *file);
const char *fdemu_foreign_archive(const struct fdemu_bytes *file);

static inline bool fdemu_starts_with(const struct fdemu_bytes *file, const char *signature)
{
	return file->size >= strlen(signature) && !memcmp(file->data, signature, strlen(signature));
}

#endif /* LIBFDEMU_CONTAINER_H */
