/* SPDX-License-Identifier: GPL-2.0 */
/* A disk in memory, as an image file records it. */
#ifndef LIBFDEMU_DISK_H
#define LIBFDEMU_DISK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <linux/fdemu.h>

#include <fdemu/error.h>

#pragma GCC visibility push(default)

/* Far above any real disk; they bound the memory that a file can claim. */
#define FDEMU_DISK_MAX_TRACKS	512
#define FDEMU_DISK_MAX_BYTES	(16U << 20)

/* The order of the tracks in a raw image and in the block device. */
enum fdemu_side_order {
	FDEMU_SIDES_ALTERNATE,	/* both sides of a cylinder, then the next */
	FDEMU_SIDES_OUT_OUT,	/* all of side 0, then all of side 1 */
	FDEMU_SIDES_OUT_BACK,	/* the same, with side 1 from its last cylinder */
	FDEMU_NR_SIDE_ORDERS
};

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

/**
 * struct fdemu_disk_sector - one sector
 * @data: @size bytes, owned by the disk; zeros where nothing was recorded
 * @size: bytes of data
 * @position: track bytes from the index to the start of its ID sync
 * @length: track bytes from there to the end of its last CRC, or 0 where the
 *	container does not say where sectors lie
 * @id_cyl: C of the ID field
 * @id_side: H of the ID field
 * @id_number: R of the ID field
 * @id_size: N of the ID field
 * @flags: FDEMU_SECTOR_*. One with FDEMU_SECTOR_NO_ID only holds an address:
 *	it is not on the disk, and a container leaves it out.
 * @extra: the sector is known not to belong in the block device
 * @written: its data or flags have changed since the file was read
 * @origin: where the file has it
 */
struct fdemu_disk_sector {
	uint8_t *data;
	uint16_t size;
	uint16_t position;
	uint16_t length;
	uint8_t id_cyl;
	uint8_t id_side;
	uint8_t id_number;
	uint8_t id_size;
	uint8_t flags;
	bool extra;
	bool written;
	struct fdemu_origin origin;
};

/**
 * struct fdemu_disk_track - one track
 * @sectors: in rotational order
 * @nr_sectors: 0 for a track that was found blank
 * @rate_kbps: data rate as captured: 250 for 8-inch FM, 300 for a 250 kbit/s
 *	disk that was read at 360 rpm
 * @cyl: the position of the head that captured it
 * @side: 0 or 1
 * @encoding: enum fdemu_encoding
 * @framing: enum fdemu_framing
 * @written: at least one of its sectors has @written set
 */
struct fdemu_disk_track {
	struct fdemu_disk_sector *sectors;
	uint16_t nr_sectors;
	uint16_t rate_kbps;
	uint8_t cyl;
	uint8_t side;
	uint8_t encoding;
	uint8_t framing;
	bool written;
};

/**
 * struct fdemu_disk - a disk
 * @tracks: in the file's order. Pointers to them last as long as the disk.
 * @nr_tracks: entries of @tracks in use
 * @data_bytes: of all sectors together
 * @comment: the file's comment, with "\n" between lines, or NULL
 * @rpm: the speed at which the rates hold, 300 or 360; 0 if not known
 * @holes: sector holes, 0 or 32
 * @side_order: enum fdemu_side_order
 * @skip_tracks: leading tracks that the block device leaves out
 * @exact: every sector is listed, absent ones too, and the rates and positions
 *	are right, so nothing is to be inferred
 * @write_protected: the file records the disk as write-protected
 * @pool: private; the memory for the sectors' data
 */
struct fdemu_disk {
	struct fdemu_disk_track tracks[FDEMU_DISK_MAX_TRACKS];
	unsigned int nr_tracks;
	size_t data_bytes;
	char *comment;
	uint16_t rpm;
	uint8_t holes;
	uint8_t side_order;
	uint8_t skip_tracks;
	bool exact;
	bool write_protected;
	struct fdemu_pool *pool;
};

/* The track at a position, or NULL. Of several, the one with most good sectors. */
struct fdemu_disk_track *fdemu_disk_find_track(const struct fdemu_disk *disk, unsigned int cyl,
					       unsigned int side);

/* The sector whose R is @number, or NULL. Of several, the first of the soundest. */
struct fdemu_disk_sector *fdemu_disk_find_sector(const struct fdemu_disk_track *track,
						 unsigned int number);

/* Whether a sector with these FDEMU_SECTOR_* flags reads without an error. */
static inline bool fdemu_flags_readable(unsigned int flags)
{
	return !(flags & ~FDEMU_SECTOR_DELETED);
}

/* The three arrays of a medium description, which the ABI holds as integers. */
static inline struct fdemu_track_desc *fdemu_desc_tracks(const struct fdemu_medium_desc *desc)
{
	return (struct fdemu_track_desc *)(uintptr_t)desc->tracks;
}

static inline struct fdemu_sector_desc *fdemu_desc_sectors(const struct fdemu_medium_desc *desc)
{
	return (struct fdemu_sector_desc *)(uintptr_t)desc->sectors;
}

static inline uint8_t *fdemu_desc_data(const struct fdemu_medium_desc *desc)
{
	return (uint8_t *)(uintptr_t)desc->data;
}

/* free() each of the three arrays and clear @desc. */
void fdemu_desc_free(struct fdemu_medium_desc *desc);

#pragma GCC visibility pop

#endif /* LIBFDEMU_DISK_H */
