/* SPDX-License-Identifier: GPL-2.0 */
/* What a file says of a sector, beyond what the public structures have room for. */
#ifndef LIBFDEMU_ORIGIN_H
#define LIBFDEMU_ORIGIN_H

#include <fdemu/disk.h>

/* The last byte of a data mark. IBM used only the first and the last. */
#define FDEMU_DAM_DELETED	0xf8
#define FDEMU_DAM_F9		0xf9
#define FDEMU_DAM_FA		0xfa
#define FDEMU_DAM_DATA		0xfb

/**
 * struct fdemu_origin - where a sector came from; zeros if not from a file
 * @header_at: the offset in the file of what describes it
 * @data_at: that of its data, or of where its data would be
 * @mark: its data mark, if the file records more than whether it is deleted
 */
struct fdemu_origin {
	uint32_t header_at;
	uint32_t data_at;
	uint8_t mark;
};

struct fdemu_origin fdemu_origin_of(const struct fdemu_disk *disk,
				    const struct fdemu_disk_sector *sector);

/* @sector is one that fdemu_disk_add_sector() has put on a disk. */
void fdemu_set_origin(struct fdemu_disk_sector *sector, const struct fdemu_origin *origin);

/* The mark to write. FA, which reads as FB, and F9, which reads as F8, last while that holds. */
uint8_t fdemu_data_mark(const struct fdemu_disk *disk, const struct fdemu_disk_sector *sector);

#endif /* LIBFDEMU_ORIGIN_H */
