/* SPDX-License-Identifier: GPL-2.0 */
/*
 * FAT12. A volume is addressed in bytes, since its own sectors need not be the
 * disk's: reserved space, the FATs, the root, then clusters numbered from 2.
 */
#ifndef LIBFDEMU_FAT_H
#define LIBFDEMU_FAT_H

#include "fs/volume_map.h"

#define FAT_FIRST_CLUSTER	2
#define FAT_MAX_CLUSTERS	4084
#define FAT_NR_LINKS		(FAT_FIRST_CLUSTER + FAT_MAX_CLUSTERS)
#define FAT_MAX_BYTES		6144

/* How far into a disk a FAT is looked for. */
#define FAT_SEARCHED_TRACKS	6

/* What a FAT says of a cluster, if not the number of the next. */
#define FAT_FREE		0
#define FAT_FIRST_END		0xff8
#define FAT_END			0xfff
#define FAT_UNREADABLE		0xffff	/* ours: no copy of the entry can be read */

/* A directory entry. 86-DOS's short one has the name, then a cluster and a 24-bit length. */
#define FAT_ENTRY_BYTES		32
#define FAT_OLD_ENTRY_BYTES	16
#define FAT_BASE_BYTES		8
#define FAT_NAME_BYTES		11
#define FAT_AT_ATTRIBUTES	11
#define FAT_AT_CASE		12
#define FAT_AT_TIME		22
#define FAT_AT_DATE		24
#define FAT_AT_CLUSTER		26
#define FAT_AT_SIZE		28
#define FAT_OLD_AT_CLUSTER	11
#define FAT_OLD_AT_SIZE		13

#define FAT_ERASED		0xe5
#define FAT_DOT			".          "
#define FAT_DOT_DOT		"..         "
#define FAT_EPOCH		1980

#define FAT_READ_ONLY		0x01
#define FAT_HIDDEN		0x02
#define FAT_SYSTEM		0x04
#define FAT_LABEL		0x08
#define FAT_FOLDER		0x10
#define FAT_ARCHIVE		0x20
#define FAT_LONG_PART		0x0f

/* A long name takes up to 20 entries, of 13 UTF-16 units each, before the short one. */
#define FAT_PART_UNITS		13
#define FAT_MAX_PARTS		20

enum fat_source {
	FAT_FROM_BPB,
	FAT_FROM_TABLE,
	FAT_INFERRED,
};

/**
 * struct fat_layout - one way to read a disk
 * @map: where it lies
 * @source: where the figures come from
 * @format: the name of the table's row, or NULL
 * @has_bpb: the disk has a parameter block, even if these figures are not its own
 * @presumed: it is one of the PC's formats, on a disk of about that shape
 * @named: the user chose it
 * @guessed: @map is neither what the volume states nor the plain order of the disk
 * @sector_bytes: of the volume's own sectors
 * @fat_at: where the first FAT starts
 * @fat_bytes: of each FAT
 * @fats: how many there are
 * @root_entries: room in the top directory
 * @entry_bytes: of a directory entry
 * @cluster_bytes: of a cluster
 * @bytes: of the whole volume
 * @prior: how likely it is before the directory is looked at
 * @long_names: set by listing: the volume has, or has had, a long name
 */
struct fat_layout {
	struct fdemu_volume_map map;
	enum fat_source source;
	const char *format;
	bool has_bpb;
	bool presumed;
	bool named;
	bool guessed;
	unsigned int sector_bytes;
	unsigned int fat_at;
	unsigned int fat_bytes;
	unsigned int fats;
	unsigned int root_entries;
	unsigned int entry_bytes;
	unsigned int cluster_bytes;
	unsigned int bytes;
	double prior;
	bool long_names;
};

/**
 * struct fat_volume - a layout on a disk, with its FAT decoded
 * @store: the disk
 * @layout: how it is read
 * @root_at: where the root starts
 * @data_at: where cluster 2 starts
 * @end: one more than the last cluster's number
 * @copies_differ: @next and @second are not the same
 * @first_unreadable: part of the first FAT cannot be read
 * @next: the first FAT. Where one copy is unreadable, the other stands in.
 * @second: the second FAT
 */
struct fat_volume {
	struct fdemu_store *store;
	const struct fat_layout *layout;
	unsigned int root_at;
	unsigned int data_at;
	unsigned int end;
	bool copies_differ;
	bool first_unreadable;
	uint16_t next[FAT_NR_LINKS];
	uint16_t second[FAT_NR_LINKS];
};

/**
 * struct fat_cursor - a place in a directory; start with only @cluster set
 * @cluster: that it is in; 0 for the root
 * @passed: entries of that cluster, or of the root, that have been given
 * @at: of the entry last given
 */
struct fat_cursor {
	unsigned int cluster;
	unsigned int passed;
	unsigned int at;
};

enum fat_entry_kind {
	FAT_ENTRY_UNREADABLE,
	FAT_ENTRY_END,		/* it and all after it are free */
	FAT_ENTRY_FREE,
	FAT_ENTRY_JUNK,
	FAT_ENTRY_LONG_PART,
	FAT_ENTRY_LABEL,
	FAT_ENTRY_DOT,
	FAT_ENTRY_FILE,		/* or folder */
};

/* A directory entry of either size; @raw is NULL if it is unreadable. */
struct fat_entry {
	enum fat_entry_kind kind;
	const uint8_t *raw;
	unsigned int attributes;
	unsigned int cluster;
	uint32_t size;
	bool odd_name;
};

/* A long name as its parts are met. @awaited is the number of the next part. */
struct fat_long_name {
	uint16_t units[FAT_MAX_PARTS * FAT_PART_UNITS];
	unsigned int parts;
	unsigned int awaited;
	uint8_t checksum;
};

/* A name for a new entry. It has a long form if @nr_units is not 0. */
struct fat_new_name {
	uint8_t field[FAT_NAME_BYTES];
	bool lossy;
	unsigned int nr_units;
	uint16_t units[FAT_MAX_PARTS * FAT_PART_UNITS];
};

static inline unsigned int fat_units_for(size_t bytes, unsigned int unit)
{
	return (bytes + unit - 1) / unit;
}

static inline void fat_put_le16(uint8_t *bytes, unsigned int value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static inline unsigned int fat_root_at(const struct fat_layout *layout)
{
	return layout->fat_at + layout->fats * layout->fat_bytes;
}

static inline unsigned int fat_data_at(const struct fat_layout *layout)
{
	return fat_root_at(layout) + layout->sector_bytes *
	       fat_units_for(layout->root_entries * layout->entry_bytes, layout->sector_bytes);
}

static inline bool fat_is_cluster(const struct fat_volume *volume, unsigned int n)
{
	return n >= FAT_FIRST_CLUSTER && n < volume->end;
}

static inline bool fat_is_end(unsigned int link)
{
	return link >= FAT_FIRST_END && link <= FAT_END;
}

/* Whether 128 bytes are an ID and FF FF, and are not mere filler. */
static inline bool fat_could_start(const uint8_t *bytes)
{
	return fdemu_le16(bytes + 1) == 0xffff && !fdemu_all_same(bytes, 128);
}

static inline unsigned int fat_cluster_at(const struct fat_volume *volume, unsigned int n)
{
	return volume->data_at + (n - FAT_FIRST_CLUSTER) * volume->layout->cluster_bytes;
}

/* The map of a volume that lies on the tracks of @shape in the usual order. */
static inline struct fdemu_volume_map fat_map_of(struct fdemu_geometry shape)
{
	return (struct fdemu_volume_map){ .geometry = shape, .odd_tracks = FDEMU_ODD_AS_DOS };
}

static inline int fat_write(const struct fat_volume *volume, unsigned int at, const void *data,
			    size_t bytes, enum fdemu_stage stage, struct fdemu_error *err)
{
	return fdemu_map_write(&volume->layout->map, volume->store, at, data, bytes, stage, err);
}

/* volume.c */

/* Point to bytes of the volume that lie in one sector; NULL if they cannot be read. */
const uint8_t *fdemu_fat_peek(const struct fdemu_store *store, const struct fdemu_volume_map *map,
			      unsigned int at, size_t bytes);

/* How many of a volume's first @bytes lie in sectors that the disk has, readable or not. */
unsigned int fdemu_fat_present(const struct fdemu_store *store, const struct fdemu_volume_map *map,
			       unsigned int bytes);
bool fdemu_fat_same_places(const struct fdemu_store *store, const struct fdemu_volume_map *a,
			   const struct fdemu_volume_map *b, unsigned int bytes);

/* The ID of a FAT that starts at @at; 0 if none does, or -1 if that cannot be read. */
int fdemu_fat_id(const struct fdemu_store *store, const struct fdemu_volume_map *map,
		 unsigned int at);

/* False if the figures leave no room for a cluster, or room for too many. */
bool fdemu_fat_open(struct fat_volume *volume, struct fdemu_store *store,
		    const struct fat_layout *layout);

/* Go on to the next entry. The directory's chain must be known not to loop. */
bool fdemu_fat_step(const struct fat_volume *volume, struct fat_cursor *cursor);
struct fat_entry fdemu_fat_entry(const struct fdemu_store *store, const struct fat_layout *layout,
				 unsigned int at);

static inline struct fat_entry fat_entry_at(const struct fat_volume *volume, unsigned int at)
{
	return fdemu_fat_entry(volume->store, volume->layout, at);
}

/* Whether the sector at @at could be part of a root: it has no junk, and starts no folder. */
bool fdemu_fat_root_like(const struct fdemu_store *store, const struct fat_layout *layout,
			 unsigned int at);

/* erased.c */

/**
 * struct fat_erased - the erased files of one listing
 * @reading: that they are added to
 * @volume: that they lie on
 * @depth: of the erased folder that is being looked into
 * @taken: clusters that one of them has already
 */
struct fat_erased {
	struct fdemu_reading *reading;
	const struct fat_volume *volume;
	unsigned int depth;
	bool taken[FAT_NR_LINKS];
};

void fdemu_fat_add_erased(struct fat_erased *erased, const struct fat_entry *entry);

/* clusters.c */

/* Write the links that were changed in @next. Until then, @second keeps what the disk has. */
int fdemu_fat_write_links(struct fat_volume *volume, struct fdemu_error *err);
/* Whether all of a cluster is sound, and on the volume's own tracks. */
bool fdemu_fat_can_hold(const struct fat_volume *volume, unsigned int n);
/* The free clusters that fdemu_fat_can_hold() accepts. */
unsigned int fdemu_fat_count_usable(const struct fat_volume *volume);
/* Add a cluster of zeros to the chain that ends at @last, or start one. Returns its number. */
int fdemu_fat_extend(struct fat_volume *volume, unsigned int last, struct fdemu_error *err);
void fdemu_fat_free_chain(struct fat_volume *volume, unsigned int n);

/* layouts.c */

#define FAT_BOOT_BYTES	128

/*
 * The figures in a boot sector, or in row @n of the table. @layout->map is what
 * they state, with no sectors if they do not say. *@id is 0 if any ID will do.
 */
bool fdemu_fat_bpb(const uint8_t *boot, struct fat_layout *layout);
bool fdemu_fat_table(unsigned int n, struct fat_layout *layout, int *id);
bool fdemu_fat_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry);

/* The label in a boot sector of DOS 4 or later, or NULL if it is older. */
const uint8_t *fdemu_fat_boot_label(const struct fat_volume *volume);

/* Fill in the name and the description of a reading. */
void fdemu_fat_describe(struct fdemu_reading *reading);

/* Set the mount type, if Linux takes this layout and would find each byte where we do. */
void fdemu_fat_offer_to_linux(struct fdemu_reading *reading);

/* names.c */

void fdemu_fat_long_part(struct fat_long_name *name, const uint8_t *raw);

/* Put an entry's name in @text, and return its length. @name has the parts before it. */
size_t fdemu_fat_name(const struct fat_volume *volume, const uint8_t *raw,
		      const struct fat_long_name *name, char text[FDEMU_NODE_NAME_LEN]);

/* Whether Linux's vfat would list each file, and find it and no other by its name. */
bool fdemu_fat_names_suit_linux(const struct fdemu_reading *reading,
				const struct fat_volume *volume);

/* Append a padded field, as UTF-8, to @text of @length. Returns the new length. */
size_t fdemu_fat_field_text(const uint8_t *field, size_t bytes, char *text, size_t length);
int fdemu_fat_new_name(const char *text, bool long_names, struct fat_new_name *name,
		       struct fdemu_error *err);

/* Put "~@n" at the end of the first part of a short name. */
void fdemu_fat_number_name(uint8_t *field, unsigned int n);

/* Make the entry for part @part of a long name, counting from 1. */
void fdemu_fat_make_part(const struct fat_new_name *name, unsigned int part, uint8_t *raw);

/* list.c, probe.c, infer.c and write.c */
bool fdemu_fat_list(struct fdemu_reading *reading);
int fdemu_fat_probe(struct fdemu_probe *probe, struct fdemu_error *err);

/* Propose a layout, and drop the readings left far behind. */
void fdemu_fat_propose(struct fdemu_probe *probe, struct fat_layout layout);

/* How likely a formatter is to have chosen these figures. */
double fdemu_fat_prior(const struct fat_layout *layout);

/* Propose what the disk itself suggests. @bpb is its parameter block, or NULL. */
void fdemu_fat_infer(struct fdemu_probe *probe, const struct fat_layout *bpb);

extern const struct fdemu_fs_writer fdemu_fat_writer;

#endif /* LIBFDEMU_FAT_H */
