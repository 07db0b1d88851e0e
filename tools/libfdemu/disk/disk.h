/* SPDX-License-Identifier: GPL-2.0 */
/* Building a disk in memory, as a container does when it reads a file. */
#ifndef LIBFDEMU_DISK_PRIVATE_H
#define LIBFDEMU_DISK_PRIVATE_H

#include <fdemu/disk.h>

/* A disk with no tracks. */
int fdemu_disk_new(struct fdemu_disk **disk, struct fdemu_error *err);
void fdemu_disk_free(struct fdemu_disk *disk);

/* Append a track like @model, with no sectors. */
int fdemu_disk_add_track(struct fdemu_disk *disk, const struct fdemu_disk_track *model,
			 struct fdemu_disk_track **track, struct fdemu_error *err);

/*
 * Append a copy of @sector to @track; its data is zeros if @sector->data is
 * NULL. Pointers to the track's other sectors do not survive this.
 */
int fdemu_disk_add_sector(struct fdemu_disk *disk, struct fdemu_disk_track *track,
			  const struct fdemu_disk_sector *sector, struct fdemu_error *err);

/* Record injected faults as the damage they imitate; otherwise they are ignored. */
#define FDEMU_KEEP_FAULTS	(1U << 0)

/* An exact disk from a description alone. @flags is 0 or FDEMU_KEEP_FAULTS. */
int fdemu_disk_from_desc(const struct fdemu_medium_desc *desc, unsigned int flags,
			 struct fdemu_disk **disk, struct fdemu_error *err);

/* The last byte of a data mark. IBM used only the first and the last. */
#define FDEMU_DAM_DELETED	0xf8
#define FDEMU_DAM_F9		0xf9
#define FDEMU_DAM_FA		0xfa
#define FDEMU_DAM_DATA		0xfb

/* The mark to write. FA, which reads as FB, and F9, which reads as F8, last while that holds. */
uint8_t fdemu_data_mark(const struct fdemu_disk_sector *sector);

#endif /* LIBFDEMU_DISK_PRIVATE_H */
