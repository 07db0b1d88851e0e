/* SPDX-License-Identifier: GPL-2.0 */
/*
 * CP/M and its relatives. A volume is some reserved tracks and then blocks, of
 * which the first hold the directory. Nothing on it says how large any of these
 * is, or in what order sectors and sides are used: that is the layout.
 */
#ifndef LIBFDEMU_CPM_H
#define LIBFDEMU_CPM_H

#include <sys/param.h>

#include "fs/volume_map.h"

#define CPM_RECORD_BYTES	128
#define CPM_EXTENT_BYTES	16384
#define CPM_EXTENT_RECORDS	(CPM_EXTENT_BYTES / CPM_RECORD_BYTES)
#define CPM_MIN_BLOCK_BYTES	1024
#define CPM_MAX_BLOCK_BYTES	16384
#define CPM_ENTRY_BYTES		32
#define CPM_RECORD_ENTRIES	(CPM_RECORD_BYTES / CPM_ENTRY_BYTES)
/* The disk parameter block has a bit for each. */
#define CPM_MAX_DIR_BLOCKS	16
/* A volume with more needs pointers of two bytes. */
#define CPM_NARROW_BLOCKS	256
/* What a newly formatted disk is filled with. */
#define CPM_FILL		0xe5

/* Drives reach a few cylinders more than their disks are meant to have, and images keep those. */
#define CPM_SPARE_CYLINDERS	4

/* More than any floppy has. */
#define CPM_MAX_BLOCKS		8192
#define CPM_MAX_ENTRIES		1024
#define CPM_MAX_TRACK_BYTES	10240

/**
 * struct cpm_layout - where a volume is, and how it is divided
 * @name: as --diskdef takes it; empty if it is to be spelled out
 * @machine: the table's row, or NULL
 * @map: where block 0 and the rest lie; it always has a skew table
 * @block_bytes: the unit in which space is given out
 * @blocks: with those of the directory
 * @entries: of the directory
 * @dir_blocks: set aside at the start; some machines keep more than the directory there
 * @extents: of 16 KiB that an entry covers: EXM + 1
 * @wide: pointers have two bytes, however few the blocks
 * @isx: an entry counts the unused bytes of the last record, not the used ones
 * @amstrad: the directory may have artwork, and the names of LocoScript's groups
 * @chosen: the user named it
 * @statement: what on the disk states it, or NULL
 * @known: it is a machine's in every figure, or the user's choice
 * @prior: how likely the layout is before a look at the disk; see detect.c
 * @merit: @prior plus the score of its directory
 * @measured: @entries has been fitted to the disk
 * @folders: a bit for each user whose folder is shown though it is empty
 */
struct cpm_layout {
	char name[FDEMU_FS_TEXT_LEN];
	const struct cpm_machine *machine;
	struct fdemu_volume_map map;
	unsigned int block_bytes;
	unsigned int blocks;
	unsigned int entries;
	unsigned int dir_blocks;
	unsigned int extents;
	bool wide;
	bool isx;
	bool amstrad;
	bool chosen;
	const char *statement;
	bool known;
	double prior;
	double merit;
	bool measured;
	uint32_t folders;
};

/* cpmtools has this layout, under this name. */
#define CPM_IN_CPMTOOLS	1
/* It is by far the commonest on disks of its geometry. */
#define CPM_COMMON	2
/* Its directory is an Amstrad's. */
#define CPM_AMSTRAD	4
/* Neither a real disk nor cpmtools confirms its figures, so it is written only by name. */
#define CPM_UNCHECKED	8

/* A layout that has a name. @layout is spelled out. */
struct cpm_machine {
	const char *name;
	const char *title;
	unsigned int flags;
	const char *layout;
};

/* The table ends with a row that has no name. */
extern const struct cpm_machine fdemu_cpm_machines[];

static inline bool cpm_wide(const struct cpm_layout *layout)
{
	return layout->wide || layout->blocks > CPM_NARROW_BLOCKS;
}

/* The block pointers that an entry uses; some machines leave room for more unused. */
static inline unsigned int cpm_pointers(const struct cpm_layout *layout)
{
	return layout->extents * CPM_EXTENT_BYTES / layout->block_bytes;
}

/* The most extents that an entry can cover; 0 if it cannot cover even one. */
static inline unsigned int cpm_most_extents(const struct cpm_layout *layout)
{
	return (cpm_wide(layout) ? 8 : 16) * layout->block_bytes / CPM_EXTENT_BYTES;
}

static inline unsigned int cpm_block_records(const struct cpm_layout *layout)
{
	return layout->block_bytes / CPM_RECORD_BYTES;
}

/* The blocks that the entries fill. */
static inline unsigned int cpm_entry_blocks(const struct cpm_layout *layout)
{
	return howmany(layout->entries * CPM_ENTRY_BYTES, layout->block_bytes);
}

static inline void cpm_set_skew(struct cpm_layout *layout, unsigned int step)
{
	fdemu_skew_by_steps(layout->map.skew, layout->map.span, step);
}

/* Records count from block 0. */
static inline struct fdemu_run cpm_locate(const struct cpm_layout *layout,
					  const struct fdemu_store *store, size_t record)
{
	return fdemu_map_locate(&layout->map, store, record * CPM_RECORD_BYTES, CPM_RECORD_BYTES);
}

static inline bool cpm_peek(const struct cpm_layout *layout, const struct fdemu_store *store,
			    size_t record, void *to)
{
	return fdemu_map_peek(&layout->map, store, record * CPM_RECORD_BYTES, to, CPM_RECORD_BYTES);
}

static inline int cpm_write(const struct cpm_layout *layout, struct fdemu_store *store,
			    size_t record, const void *data, size_t count, enum fdemu_stage stage,
			    struct fdemu_error *err)
{
	return fdemu_map_write(&layout->map, store, record * CPM_RECORD_BYTES, data,
			       count * CPM_RECORD_BYTES, stage, err);
}

/* layout.c */

/* The step that gives the map's skew table; 0 if none does. */
unsigned int fdemu_cpm_skew_step(const struct cpm_layout *layout);
/* Parse a skew table of numbers between @separators. False unless each rank is there once. */
bool fdemu_cpm_scan_skew(struct cpm_layout *layout, const char *text, char separator);
/* The blocks that there is room for. */
unsigned int fdemu_cpm_capacity(const struct cpm_layout *layout);
/* Give the figures that are 0 their usual values, and check all of them. */
int fdemu_cpm_complete(struct cpm_layout *layout, struct fdemu_error *err);
int fdemu_cpm_parse(const char *text, struct cpm_layout *layout, struct fdemu_error *err);
void fdemu_cpm_spell(const struct cpm_layout *layout, char text[FDEMU_FS_TEXT_LEN]);
void fdemu_cpm_describe(const struct cpm_layout *layout, char text[FDEMU_FS_TEXT_LEN]);

/* machines.c */

void fdemu_cpm_machine_layout(const struct cpm_machine *machine, struct cpm_layout *layout);
/* False if no machine has this @name. */
bool fdemu_cpm_named_layout(const char *name, struct cpm_layout *layout);
/* Give a layout the name of the machine that has its figures, if there is one. */
void fdemu_cpm_find_name(struct cpm_layout *layout);
/* The layout that --diskdef @name means. */
int fdemu_cpm_find(const char *name, struct cpm_layout *layout, struct fdemu_error *err);
/* The geometry that a raw image in that layout is likely to have, and the layout's sides. */
bool fdemu_cpm_geometry(const char *name, struct fdemu_geometry *geometry,
			enum fdemu_side_order *order);

/* stated.c */

/* Whether the disk states a layout, with which its directory agrees. */
bool fdemu_cpm_stated(struct fdemu_store *store, struct cpm_layout *layout);
/* Whether the sector IDs on @side are an Amstrad CPC's. If not, @layout is left as it is. */
bool fdemu_cpm_cpc_layout(struct fdemu_store *store, unsigned int side, struct cpm_layout *layout);

/* sides.c */

/*
 * Whether side 1 has a volume of its own that is to be listed with the reading's.
 * One that cannot be is reported as damage.
 */
bool fdemu_cpm_other_side(struct fdemu_reading *reading, struct cpm_layout *other);

/* tracks.c */

/*
 * If a raw image seems to have a directory, work out the sectors of its tracks.
 * The geometry is that of a large disk, as the image may be cut short.
 */
bool fdemu_cpm_measure_tracks(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry);

/* diskdefs.c */

/* Look in cpmtools' files. -ENOENT if @name is in none. */
int fdemu_cpm_read_diskdef(const char *name, struct cpm_layout *layout, struct fdemu_error *err);
/* A definition for cpmtools, from malloc(). NULL if cpmtools cannot read such a disk. */
char *fdemu_cpm_diskdef(const struct cpm_layout *layout, const struct fdemu_store *store,
			const char *system);

/* records.c */

/* Give @map the envelope that its size of sector implies. False if CP/M cannot use that size. */
bool fdemu_cpm_set_envelope(struct fdemu_volume_map *map);
/* Whether every sector of the volume holds just one value, as after formatting. */
bool fdemu_cpm_blank(const struct cpm_layout *layout, const struct fdemu_store *store);
/* Give a blank volume an empty directory. */
int fdemu_cpm_format(const struct cpm_layout *layout, struct fdemu_store *store,
		     struct fdemu_error *err);

/* detect.c, skews.c and write.c */

int fdemu_cpm_probe(struct fdemu_probe *probe, struct fdemu_error *err);
/* Give a reading its score, from its layout's prior and the @evidence of its directory. */
void fdemu_cpm_weigh(struct fdemu_reading *reading, double evidence);

/* From the directory on, this much data is enough to show the skew, if most of it is used. */
#define CPM_SAMPLE_BYTES	131072

#define CPM_MAX_SKEWS	96
/* A longer table would not fit in a layout's name. */
#define CPM_MAX_TABLE	32

/* Skews to try on one disk, the likeliest first; each has its prior. */
struct cpm_skews {
	unsigned int count;
	struct {
		uint8_t ranks[FDEMU_MAX_SPAN];
		double prior;
	} at[CPM_MAX_SKEWS];
};

/* @layout gives the geometry, and the track on which the volume starts. */
void fdemu_cpm_list_skews(const struct cpm_layout *layout, const struct fdemu_store *store,
			  struct cpm_skews *skews);

extern const struct fdemu_fs_writer fdemu_cpm_writer;

#endif /* LIBFDEMU_CPM_H */
