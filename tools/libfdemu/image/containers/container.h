/* SPDX-License-Identifier: GPL-2.0 */
/* What each kind of image file provides. The table is in container.c. */
#ifndef LIBFDEMU_CONTAINER_H
#define LIBFDEMU_CONTAINER_H

#include <string.h>

#include <fdemu/image.h>

/* Only flux needs more: the largest HFE file has 16 MiB, and sector images far less. */
#define FDEMU_SECTOR_FILE_MAX_BYTES	(32U << 20)

/**
 * struct fdemu_container - one kind of image file
 * @name: "hfe"; also the extension that asks for it
 * @title: "HFE", for messages
 * @bitstream: it records whole tracks, so a new file is written from an exact
 *	disk: one with its rpm, true rates, and every sector's position
 * @exact: a new file is written from such a disk, though it records only sectors;
 *	and every file is read back before it is given out
 * @four_marks: it tells the data marks FA and F9 from FB and F8
 * @in_place: a file of this kind can be changed, but not made
 * @no_signature: @probe goes by so little that a raw image can pass it by chance
 * @loses: 1 << enum fdemu_loss for each thing that it cannot record
 * @probe: whether @file, which may be very short, has the signature
 * @read: fill in an empty disk, with the tracks where the file has them. Double
 *	stepping, absent sectors and junk are dealt with later. Messages need
 *	not name the file.
 * @read_only: optional: why @write cannot save this very file, or NULL if it can
 * @write: optional: make a file, in memory from malloc(). If @original is not
 *	NULL, @disk is what @read made of it, and only what is marked written
 *	has changed. Gives -EMEDIUMTYPE for a disk that it cannot hold at all.
 */
struct fdemu_container {
	const char *name;
	const char *title;
	bool bitstream;
	bool exact;
	bool four_marks;
	bool in_place;
	bool no_signature;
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
extern const struct fdemu_container fdemu_container_d88;
extern const struct fdemu_container fdemu_container_cpcdsk;
extern const struct fdemu_container fdemu_container_edsk;
extern const struct fdemu_container fdemu_container_fdi;
extern const struct fdemu_container fdemu_container_vdk;
extern const struct fdemu_container fdemu_container_jvc;
extern const struct fdemu_container fdemu_container_atr;
extern const struct fdemu_container fdemu_container_flx;
extern const struct fdemu_container fdemu_container_copyqm;
extern const struct fdemu_container fdemu_container_apridisk;
extern const struct fdemu_container fdemu_container_anadisk;

/* All of them in turn, and then NULL. */
const struct fdemu_container *fdemu_container_at(unsigned int index);

/* By name; by signature, which a raw image lacks. Each gives NULL if there is none. */
const struct fdemu_container *fdemu_container_find(const char *name);
const struct fdemu_container *fdemu_container_probe(const struct fdemu_bytes *file);

/* Fails with -EFBIG if @size is too large for the kind of file that starts with @head. */
int fdemu_check_size(const struct fdemu_bytes *head, uint64_t size, struct fdemu_error *err);

/* Fails with -EMEDIUMTYPE, naming the container, if fdemu knows @file's but cannot read it. */
int fdemu_refuse_foreign(const struct fdemu_bytes *file, struct fdemu_error *err);

static inline bool fdemu_starts_with(const struct fdemu_bytes *file, const char *signature)
{
	return file->size >= strlen(signature) && !memcmp(file->data, signature, strlen(signature));
}

/* The container that the extension of a new file's name asks for, or NULL. */
const char *fdemu_container_for(const char *path);

/*
 * Settle the container of a new file: *@container if that is set, or else what the
 * extension asks for, or else raw. Fails with -EINVAL if it is one that cannot be written.
 */
int fdemu_container_choose(const char *path, const char **container, struct fdemu_error *err);

#endif /* LIBFDEMU_CONTAINER_H */
