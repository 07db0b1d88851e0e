/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The store: the sectors under a file system. It always has a copy of the disk
 * in memory, which costs nothing to look at. Where there is a drive or an image
 * file behind that copy, reads and commits go on to it.
 */
#ifndef LIBFDEMU_STORE_H
#define LIBFDEMU_STORE_H

#include <fdemu/disk.h>

#define FDEMU_FORMAT_WORDS_LEN	192

/**
 * struct fdemu_geometry - the shape of a disk's data tracks
 * @cylinders: up to the last in the block device
 * @sides: 1 or 2
 * @sectors: on most tracks
 * @sector_bytes: of most sectors
 */
struct fdemu_geometry {
	unsigned int cylinders;
	unsigned int sides;
	unsigned int sectors;
	unsigned int sector_bytes;
};

/**
 * struct fdemu_store_sector - one sector
 * @data: @size bytes, which mean nothing if it is unreadable: see fdemu_peek()
 * @desc: its ID, its FDEMU_SECTOR_* flags and its place in the block device
 * @size: bytes of data
 * @cyl: of its track
 * @side: of its track
 * @changed: it has a change that is not yet committed
 * @fetched: the copy is known to be what the backing would give
 */
struct fdemu_store_sector {
	uint8_t *data;
	struct fdemu_sector_desc *desc;
	uint16_t size;
	uint8_t cyl;
	uint8_t side;
	bool changed;
	bool fetched;
};

/**
 * struct fdemu_store_track - one track
 * @sectors: @count of them by rising number, absent ones too; then @strays more
 * @count: the sectors of the track's layout; 0 if it is blank or off the disk
 * @strays: sectors that do not belong to that layout
 * @encoding: enum fdemu_encoding
 */
struct fdemu_store_track {
	const struct fdemu_store_sector *sectors;
	unsigned int count;
	unsigned int strays;
	unsigned int encoding;
};

/*
 * Writes reach the disk in the order in which they were made, so the writing may
 * stop at any state that the copy has been in. Writes in a row of one stage are
 * passed on together, and the stage says what freedom there is among them.
 */
enum fdemu_stage {
	FDEMU_STAGE_DATA,	/* nothing refers to it yet, so any order will do */
	FDEMU_STAGE_DIRECTORY,	/* in order, and all at once if possible */
};

/* A whole sector for the backing. The copy may already hold something later than @data. */
struct fdemu_write {
	struct fdemu_store_sector *sector;
	const uint8_t *data;
};

struct fdemu_store;
struct fdemu_verdict;

/**
 * struct fdemu_backing - what lies behind the copy; the first member of each kind
 * @read: optional: read the sector, and mark it as fetched; -ENODATA if it is
 *	unreadable. It may fetch others of the track as well.
 * @write: optional: do @count writes of one stage in order, as far as the first failure
 * @sync: optional: make all that was written durable
 * @close: release it
 * @verdict: optional: what the disk was found to hold when its geometry was chosen
 */
struct fdemu_backing {
	int (*read)(struct fdemu_store *store, struct fdemu_store_sector *sector,
		    struct fdemu_error *err);
	int (*write)(struct fdemu_store *store, const struct fdemu_write *writes,
		     unsigned int count, struct fdemu_error *err);
	int (*sync)(struct fdemu_store *store, struct fdemu_error *err);
	void (*close)(struct fdemu_backing *backing);
	struct fdemu_verdict *verdict;
};

/**
 * struct fdemu_store - a disk's sectors
 * @desc: the copy, which is borrowed
 * @geometry: of most tracks
 * @sectors: all @desc->nr_sectors of them, track after track
 * @mapped: those of the block device, in its order, which is a raw image's
 * @nr_mapped: entries of @mapped
 * @tracks: by cylinder and side; use fdemu_store_track()
 * @ids_guessed: the sectors' IDs are a guessed format's, as in a raw image, and state nothing
 * @format_words: for one of a raw image's geometries, the options that choose it, such as
 *	"--format pc-360"; otherwise empty
 * @backing: or NULL
 * @changes: private: what was written since the last commit, the latest first
 * @mark: private: the latest change that fdemu_store_undo() keeps
 */
struct fdemu_store {
	const struct fdemu_medium_desc *desc;
	struct fdemu_geometry geometry;
	struct fdemu_store_sector *sectors;
	const struct fdemu_store_sector **mapped;
	unsigned int nr_mapped;
	struct fdemu_store_track tracks[FDEMU_MAX_CYLINDERS][2];
	bool ids_guessed;
	char format_words[FDEMU_FORMAT_WORDS_LEN];
	struct fdemu_backing *backing;
	struct fdemu_change *changes;
	struct fdemu_change *mark;
};

struct fdemu_geometry fdemu_geometry_of(const struct fdemu_medium_desc *desc);

/* @desc must outlast the store, and writes change it in place. */
int fdemu_store_open(const struct fdemu_medium_desc *desc, struct fdemu_store **store,
		     struct fdemu_error *err);

/* Put @store on another copy of the same sectors, whose IDs and flags may differ. */
void fdemu_store_move(struct fdemu_store *store, const struct fdemu_medium_desc *desc);

/* Closes its backing too, and drops what is not committed. @store may be NULL. */
void fdemu_store_close(struct fdemu_store *store);

/*
 * Finding sectors. Any numbers may be passed: a track that is off the disk has
 * no sectors, and a sector that is off the disk is NULL.
 */

static inline const struct fdemu_store_track *
fdemu_store_track(const struct fdemu_store *store, unsigned int cyl, unsigned int side)
{
	static const struct fdemu_store_track none;

	return cyl < FDEMU_MAX_CYLINDERS && side < 2 ? &store->tracks[cyl][side] : &none;
}

/* Find a sector by rank: 0 is the one with the lowest ID number, whatever that is. */
static inline const struct fdemu_store_sector *
fdemu_track_rank(const struct fdemu_store_track *track, unsigned int rank)
{
	return rank < track->count ? &track->sectors[rank] : NULL;
}

/* Find a sector by the number in its ID. */
const struct fdemu_store_sector *fdemu_track_number(const struct fdemu_store_track *track,
						    unsigned int number);

/* Find a sector by its place in the block device. */
static inline const struct fdemu_store_sector *fdemu_store_nth(const struct fdemu_store *store,
							       unsigned int n)
{
	return n < store->nr_mapped ? store->mapped[n] : NULL;
}

/* The sector's data in the copy; NULL if it is NULL, unreadable, or shorter than @bytes. */
static inline const uint8_t *fdemu_peek(const struct fdemu_store_sector *sector, size_t bytes)
{
	return sector && sector->size >= bytes && fdemu_flags_readable(sector->desc->flags) ?
	       sector->data : NULL;
}

/* @count bytes of the block device, readable or not; NULL if it is too short to have them. */
static inline const uint8_t *fdemu_peek_device(const struct fdemu_store *store, size_t offset,
					       size_t count)
{
	return offset + count <= store->desc->bytes ? fdemu_desc_data(store->desc) + offset : NULL;
}

/*
 * Read a sector from the backing, which takes a drive's time; its data is then
 * in @sector->data. -ENODATA, with a message that names it, if it is unreadable.
 */
int fdemu_store_read(struct fdemu_store *store, const struct fdemu_store_sector *sector,
		     struct fdemu_error *err);

/*
 * Change @bytes of a sector in the copy, from @offset on; writing what it holds
 * already costs nothing. -ENODATA if @sector is NULL or too short, has no
 * readable ID, or is unreadable and not written whole.
 */
int fdemu_store_write(struct fdemu_store *store, const struct fdemu_store_sector *sector,
		      size_t offset, const void *data, size_t bytes, enum fdemu_stage stage,
		      struct fdemu_error *err);

/*
 * Whether a file may be given @sector, which may be NULL: it is sound, and its track
 * has the format of the one with @home, the first sector of the directory.
 */
bool fdemu_store_usable(const struct fdemu_store *store, const struct fdemu_store_sector *home,
			const struct fdemu_store_sector *sector);

/* Remember the state of the copy, and go back to the last one remembered or committed. */
void fdemu_store_mark(struct fdemu_store *store);
void fdemu_store_undo(struct fdemu_store *store);

/*
 * Pass the changes on. After a failure the copy goes back to the last stage that
 * was completed, and the disk may differ from it in any sector of the next.
 */
int fdemu_store_commit(struct fdemu_store *store, struct fdemu_error *err);

/* Commit, and make it durable. */
int fdemu_store_sync(struct fdemu_store *store, struct fdemu_error *err);

#endif /* LIBFDEMU_STORE_H */
