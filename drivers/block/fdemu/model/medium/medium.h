/* SPDX-License-Identifier: GPL-2.0 */
/* The disk: tracks, their sectors, and the data that is the block device. */
#ifndef FDEMU_MODEL_MEDIUM_H
#define FDEMU_MODEL_MEDIUM_H

#include "layout.h"

/* The flags that make a sector unreadable. */
#define FDEMU_SECTOR_FLAWS	(FDEMU_SECTOR_DATA_CRC | FDEMU_SECTOR_NO_DATA | \
				 FDEMU_SECTOR_ID_CRC | FDEMU_SECTOR_NO_ID)

/* The two kinds of recording, each with its own speed and bit cell. */
enum fdemu_density {
	FDEMU_DENSITY_HIGH,	/* 360 rpm, 500 kbit/s in MFM: all 8-inch disks */
	FDEMU_DENSITY_NORMAL,	/* 300 rpm, 250 kbit/s in MFM */
	FDEMU_NR_DENSITIES
};

/**
 * struct fdemu_sector - a sector, with what it takes to time a run in one step
 * @desc: as userspace gave it
 * @passed: track bytes of transfer from the track's first sector to this one
 * @turn: index pulses passed on the way from there
 * @slot: its place in rotational order
 */
struct fdemu_sector {
	struct fdemu_sector_desc desc;
	u32 passed;
	u8 turn;
	u8 slot;
};

/**
 * struct fdemu_track - one side of one cylinder
 * @desc: as userspace gave it
 * @sectors: by offset, so those of the block device come first
 * @start: the part of the block device that it holds
 * @end: one past that part
 * @byte_ns: the time of a byte at the medium's own rpm
 * @nr_mapped: how many of @sectors are in the block device
 * @troubled: some sector has, or has had, a flag or a fault
 */
struct fdemu_track {
	struct fdemu_track_desc desc;
	struct fdemu_sector *sectors;
	u32 start;
	u32 end;
	u32 byte_ns;
	u8 nr_mapped;
	bool troubled;
};

/**
 * struct fdemu_medium - a disk, all in one allocation
 * @desc: as userspace gave it, less the pointers
 * @density: how it is recorded
 * @generation: rises with every write
 * @data: @desc.data_bytes bytes, of which the first @desc.bytes are the device
 * @numbers: by cylinder and side, one more than the index in @tracks
 * @tracks: in the block device's order
 */
struct fdemu_medium {
	struct fdemu_medium_desc desc;
	enum fdemu_density density;
	u64 generation;
	u8 *data;
	u8 numbers[FDEMU_MAX_CYLINDERS][2];
	struct fdemu_track tracks[];
};

/*
 * To make a medium from a description that is not trusted: check it with
 * fdemu_medium_check(), which bounds the sizes of its arrays; pass
 * fdemu_medium_size() zeroed bytes to fdemu_medium_init(); fill in its data.
 * Both return -EINVAL with a reason.
 */
int fdemu_medium_check(const struct fdemu_medium_desc *desc, char *reason);
size_t fdemu_medium_size(const struct fdemu_medium_desc *desc);
int fdemu_medium_init(struct fdemu_medium *medium, const struct fdemu_medium_desc *desc,
		      const struct fdemu_track_desc *tracks,
		      const struct fdemu_sector_desc *sectors, char *reason);

/*
 * To make a medium that is @old with the one track of @patch: get its @desc, which
 * fails with a reason if they do not go together, and pass fdemu_medium_size()
 * zeroed bytes to fdemu_medium_splice(). That also gives @patch the old track's defects.
 */
int fdemu_medium_spliced(const struct fdemu_medium *old, const struct fdemu_medium *patch,
			 struct fdemu_medium_desc *desc, char *reason);
void fdemu_medium_splice(struct fdemu_medium *medium, const struct fdemu_medium_desc *desc,
			 const struct fdemu_medium *old, struct fdemu_medium *patch);
/* Whether the track has a deleted-data mark. */
bool fdemu_patch_has_marks(const struct fdemu_medium *patch);

static inline enum fdemu_density fdemu_medium_density(const struct fdemu_medium_desc *desc)
{
	return desc->rpm == 300 ? FDEMU_DENSITY_NORMAL : FDEMU_DENSITY_HIGH;
}

/* Head positions from one cylinder to the next. */
static inline u32 fdemu_medium_pitch(const struct fdemu_medium *medium)
{
	return medium->desc.flags & FDEMU_MEDIUM_DOUBLE_STEP ? 2 : 1;
}

/* NULL if the track is blank. */
static inline struct fdemu_track *fdemu_medium_track(struct fdemu_medium *medium, u32 cyl, u32 side)
{
	if (cyl >= FDEMU_MAX_CYLINDERS || side > 1 || !medium->numbers[cyl][side])
		return NULL;
	return &medium->tracks[medium->numbers[cyl][side] - 1];
}

/* The track and the sector that hold an @offset within the block device. */
struct fdemu_track *fdemu_medium_track_at(struct fdemu_medium *medium, u32 offset);
struct fdemu_sector *fdemu_track_sector_at(const struct fdemu_track *track, u32 offset);

/* Of several with this number, the one in the block device; NULL if none. */
struct fdemu_sector *fdemu_track_find(const struct fdemu_track *track, u8 number);

static inline u32 fdemu_sector_end(const struct fdemu_sector *sector)
{
	return sector->desc.offset + sector->desc.size;
}

static inline bool fdemu_sector_has_room(const struct fdemu_sector_desc *desc)
{
	return desc->length > desc->size;
}

struct fdemu_model;
const struct fdemu_model *fdemu_model_find(const char *name);
u32 fdemu_model_reach(const struct fdemu_model *model, u32 medium_flags);

/* What those outside the model may ask */

static inline const struct fdemu_medium_desc *fdemu_medium_desc(const struct fdemu_medium *medium)
{
	return &medium->desc;
}

static inline void *fdemu_medium_data(const struct fdemu_medium *medium)
{
	return medium->data;
}

static inline u64 fdemu_medium_generation(const struct fdemu_medium *medium)
{
	return medium->generation;
}

static inline void fdemu_medium_set_generation(struct fdemu_medium *medium, u64 generation)
{
	medium->generation = generation;
}

/* Tracks are counted in the block device's order. */
struct fdemu_track_desc fdemu_medium_track_desc(const struct fdemu_medium *medium, u32 track);

/*
 * Copy a track's sector number @i out, to where fdemu_medium_init() would take it
 * from: among the track's own @sectors, and in the whole disk's @data.
 */
void fdemu_medium_copy_sector(const struct fdemu_medium *medium, u32 track, u32 i,
			      struct fdemu_sector_desc *sectors, u8 *data);

/**
 * struct fdemu_typical_track - a track that stands for the disk's layout
 * @desc: its recording
 * @first: its first sector in the block device
 * @sectors: how many it has there
 * @bytes: and their size together
 * @gap: track bytes from @first to the next of them, if that is its neighbour
 */
struct fdemu_typical_track {
	struct fdemu_track_desc desc;
	struct fdemu_sector_desc first;
	u32 sectors;
	u32 bytes;
	u32 gap;
};

/* All zeroes if @medium is NULL or blank. */
struct fdemu_typical_track fdemu_medium_typical_track(struct fdemu_medium *medium);

#endif /* FDEMU_MODEL_MEDIUM_H */
