/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each file system provides. The table is in table.c.
 *
 * A file system proposes layouts, and under each it walks the directory and
 * says which bytes of which sectors make each file. That is a reading. All else
 * is done once for all of them: checking for shared and missing sectors,
 * choosing among readings, escaping names, and fetching the data.
 */
#ifndef LIBFDEMU_FS_H
#define LIBFDEMU_FS_H

#include <stdio.h>

#include <fdemu/files.h>

#include "base/fields.h"
#include "store.h"

#define __maybe_unused	__attribute__((__unused__))

/* In bytes of UTF-8, with the NUL. */
#define FDEMU_NODE_NAME_LEN	256
#define FDEMU_FS_TEXT_LEN	192

/* Ends a text under CP/M and DOS. */
#define FDEMU_CONTROL_Z		0x1a

/* A lead in score that settles a question by itself. */
#define FDEMU_DECISIVE		3

/**
 * struct fdemu_run - some bytes of a file
 * @sector: where they are; NULL for a hole, or for a sector that is off the disk
 * @bytes: how many
 * @offset: where they start in @sector
 * @hole: they are zeros that take no room
 */
struct fdemu_run {
	const struct fdemu_store_sector *sector;
	uint32_t bytes;
	uint16_t offset;
	bool hole;
};

/* Local time, as disks keep it. @year is 0 if there is no date. */
struct fdemu_date {
	uint16_t year;
	uint8_t month;
	uint8_t day;
	bool has_time;
	uint8_t hour;
	uint8_t minute;
	uint8_t second;
};

/* Why a file whose entry is sound is withheld all the same. */
enum fdemu_doubt {
	FDEMU_DOUBT_NONE,
	FDEMU_DOUBT_LAYOUT,	/* under another layout that the disk may have, it differs */
	FDEMU_DOUBT_UNWRITTEN,
};

/**
 * struct fdemu_node - a file or folder
 * @parent: its folder, or NULL at the top
 * @name: as on the disk, not escaped; UTF-8 where the disk's code is known
 * @name_bytes: its length, since it may hold NULs
 * @folder: it is a folder
 * @read_only: its attributes say so
 * @modified: its date; an invalid one is ignored
 * @attributes: in the system's own letters or words, for ls
 * @has_addresses: @load and @entry are known
 * @load: where a program is loaded
 * @entry: where it starts
 * @flaw: why it cannot be read whole, or NULL; see fdemu_node_flaw()
 * @caveat: a warning for whoever reads it, though it is whole; or NULL
 * @dataset: an IBM data set's label; all zeros for any other file
 * @whole_sectors: the same data set with all of each sector, if it has any; or NULL
 * @cookie: for the file system, such as the place of the directory entry
 * @size: the bytes in @runs
 * @nr_runs: entries of @runs
 * @runs: its data, in order
 * @index: private: its place among the reading's nodes
 * @doubt: private: what @flaw is, if it is not the directory's
 */
struct fdemu_node {
	const struct fdemu_node *parent;
	char name[FDEMU_NODE_NAME_LEN];
	unsigned int name_bytes;
	bool folder;
	bool read_only;
	struct fdemu_date modified;
	char attributes[32];
	bool has_addresses;
	uint32_t load;
	uint32_t entry;
	const char *flaw;
	const char *caveat;
	struct fdemu_dataset dataset;
	struct fdemu_node *whole_sectors;
	uint32_t cookie;
	size_t size;
	unsigned int nr_runs;
	struct fdemu_run *runs;
	unsigned int index;
	enum fdemu_doubt doubt;
};

/**
 * struct fdemu_reading - a disk's files under one layout
 * @type: the file system
 * @store: the disk
 * @layout: the file system's own description: a copy of what it proposed. It is
 *	all that lasts from one call of @type->list to the next.
 * @layout_bytes: its size
 * @name: of the layout, as "--fstype TYPE:NAME" takes it; may be empty
 * @about: the layout in a few words, for people
 * @label: the volume's name, not escaped
 * @score: what its own structures show, and @prior, to set beside that of other readings of
 *	the same file system, even on other geometries. What its files hold is not for it to
 *	judge. If the files favour no reading, one must lead by FDEMU_DECISIVE to be chosen.
 * @prior: the part of @score that is presumed only for reading, and not for writing
 * @anchor: where the directory starts, if each machine chose its own order of the sectors
 *	after that, so that the layouts which are proposed may all be wrong; else NULL
 * @standard: it is the layout in which such disks were exchanged, so it is read unless
 *	the files tell against it
 * @known: the layout is a real machine's in every figure, or the disk states it
 * @statement: what states the layout, if that agrees with itself and with the directory:
 *	"its parameter block". Readings of the same file system that have none are dropped.
 * @refusal: the disk is recognised, but its files cannot be read, for this reason
 * @read_only: why it must not be written, such as an entry that is not understood
 * @damage: the first fault in the directory; see fdemu_reading_damage()
 * @nr_damaged: how many there are
 * @stated: the geometry that the volume says it has; 0 where it does not say
 * @variant: a name to report in place of @type->name, or NULL
 * @variant_title: with @variant, the title to report
 * @mount_type: Linux's own file system for it, if that reads the block device rightly
 * @mount_options: what that needs, or NULL
 * @cpm_format: cpmtools' name for the layout, or NULL
 * @diskdef: a definition of it for cpmtools, from malloc(), or NULL
 * @invert: data is stored with every bit inverted
 * @block_bytes: the unit in which space is given out
 * @blocks: how many there are for files
 * @free_blocks: how many of them are free
 * @free_entries: room in the top directory
 * @nodes: files and folders, each after its folder
 * @nr_nodes: entries of @nodes
 * @erased: files that were erased, with the data that their entries still point to
 * @nr_erased: entries of @erased
 * @system: a node that is not listed, for the directory, the maps and the system tracks
 * @state: private
 *
 * The strings that are pointers are static, but for @diskdef.
 */
struct fdemu_reading {
	const struct fdemu_fs_type *type;
	struct fdemu_store *store;
	void *layout;
	size_t layout_bytes;
	char name[FDEMU_FS_TEXT_LEN];
	char about[FDEMU_FS_TEXT_LEN];
	char label[FDEMU_FS_TEXT_LEN];
	double score;
	double prior;
	const struct fdemu_store_sector *anchor;
	bool standard;
	bool known;
	const char *statement;
	const char *refusal;
	const char *read_only;
	char damage[FDEMU_FS_TEXT_LEN];
	unsigned int nr_damaged;
	struct fdemu_geometry stated;
	const char *variant;
	const char *variant_title;
	const char *mount_type;
	const char *mount_options;
	const char *cpm_format;
	char *diskdef;
	bool invert;
	unsigned int block_bytes;
	unsigned int blocks;
	unsigned int free_blocks;
	unsigned int free_entries;
	struct fdemu_node **nodes;
	unsigned int nr_nodes;
	struct fdemu_node **erased;
	unsigned int nr_erased;
	struct fdemu_node system;
	struct fdemu_reading_state *state;
};

/*
 * For @list. None of these fails: when memory runs out, or a directory claims
 * more files or bytes than a disk could hold, that is dealt with afterwards.
 */

/* A new file. Set @folder in it to make it a folder. */
struct fdemu_node *fdemu_add_node(struct fdemu_reading *reading, const struct fdemu_node *parent,
				  const void *name, size_t name_bytes);

/* A new file "NAME.TYPE", from two fields that are padded with blanks or NULs. */
struct fdemu_node *fdemu_add_padded(struct fdemu_reading *reading, const struct fdemu_node *parent,
				    const uint8_t *name, size_t name_bytes, const uint8_t *type,
				    size_t type_bytes);

/* A file that was erased. It is not listed, but it accounts for data on the disk. */
struct fdemu_node *fdemu_add_erased(struct fdemu_reading *reading);

/* Append bytes of a sector. If that is NULL or too short, the file gets a flaw. */
void fdemu_add_run(struct fdemu_reading *reading, struct fdemu_node *node,
		   const struct fdemu_store_sector *sector, size_t offset, size_t bytes);
void fdemu_add_hole(struct fdemu_reading *reading, struct fdemu_node *node, size_t bytes);

/* Cut a file to @size bytes. If it has fewer, it gets a flaw. */
void fdemu_node_cut(struct fdemu_node *node, size_t size);

/* Say why a file cannot be read whole: "its chain loops". The first reason stays. */
static inline void fdemu_node_flaw(struct fdemu_node *node, const char *why)
{
	node->flaw = node->flaw ?: why;
}

/* The flaw of a file whose entries were left half changed. The disk can still be written. */
extern const char *const fdemu_cut_short;

/* Report a fault that may hide files, such as a sector of the directory that is unreadable. */
__attribute__((__format__(printf, 2, 3)))
void fdemu_reading_damage(struct fdemu_reading *reading, const char *fmt, ...);

/* Set the label from a padded field. */
void fdemu_reading_label(struct fdemu_reading *reading, const uint8_t *field, size_t bytes);

/* Copy bytes of a file out of the store's copy, as evidence. False if they cannot be had. */
bool fdemu_node_peek(const struct fdemu_reading *reading, const struct fdemu_node *node,
		     size_t offset, void *to, size_t bytes);

/* Whether a file holds @data at @offset, in sectors that can be read. */
bool fdemu_node_holds(const struct fdemu_reading *reading, const struct fdemu_node *node,
		      size_t offset, const uint8_t *data, size_t bytes);

/* Copy bytes of a run, from @offset in it, whether or not its sector is readable. */
void fdemu_run_copy(const struct fdemu_reading *reading, const struct fdemu_run *run,
		    size_t offset, uint8_t *to, size_t bytes);

/* List the disk again under the same layout, after a write. Its old nodes are freed. */
int fdemu_reading_refresh(struct fdemu_reading *reading, struct fdemu_error *err);
void fdemu_reading_free(struct fdemu_reading *reading);

/* Readings of one file system. */
struct fdemu_readings {
	struct fdemu_reading **at;
	unsigned int count;
	bool out_of_memory;
};

/**
 * struct fdemu_probe - the search for one file system on one store
 * @type: the file system
 * @store: the disk
 * @forced: the user named the file system, so weak evidence will do, and so
 *	will an empty directory
 * @name: the layout that the user named, or NULL. Readings with another name are dropped.
 * @readings: private
 */
struct fdemu_probe {
	const struct fdemu_fs_type *type;
	struct fdemu_store *store;
	bool forced;
	const char *name;
	struct fdemu_readings *readings;
};

/* List the disk under @layout, and keep the reading if there is one. Returns it, or NULL. */
struct fdemu_reading *fdemu_propose(struct fdemu_probe *probe, const void *layout, size_t bytes);

/* Whether the user named the file system of this reading. */
bool fdemu_reading_forced(const struct fdemu_reading *reading);

/**
 * struct fdemu_fs_writer - changing a file system
 * @room: optional: how many of the free blocks can be given to files
 * @put: give a file these contents. @old is the file of that name, or NULL to make one.
 * @mkdir: optional: make a folder
 * @remove: a file, or an empty folder
 * @rename: give it a folder and a name that is free, or is its own in another case
 * @replace: optional: rename a file to the name of the file @over, and remove that. Without it,
 *	@over is removed first, and an interruption can leave neither file under that name.
 * @inherit: give a file what else the directory records of the file @model, such as
 *	attributes. It keeps its name, contents, date and read-only attribute.
 * @change: set its date and its read-only attribute, where the disk keeps those
 *
 * Each works through fdemu_store_write(), and fails with the errno that a
 * program expects: -ENOSPC, -ENAMETOOLONG, -EINVAL for a name that the system
 * forbids, -EPERM. It need not clean up, since its writes are undone then. The
 * disk is listed again afterwards. A NULL @folder is the top.
 *
 * The writing may stop after any sector, and must not leave a file that is part old
 * and part new. So new data goes to free room, and then the directory changes. Where
 * only the file's old room will do, its entry is erased before the data is written.
 */
struct fdemu_fs_writer {
	unsigned int (*room)(struct fdemu_reading *reading);
	int (*put)(struct fdemu_reading *reading, const struct fdemu_node *folder,
		   const char *name, const struct fdemu_node *old,
		   const struct fdemu_bytes *contents, const struct fdemu_file_options *options,
		   const struct fdemu_date *now, struct fdemu_error *err);
	int (*mkdir)(struct fdemu_reading *reading, const struct fdemu_node *folder,
		     const char *name, const struct fdemu_date *now, struct fdemu_error *err);
	int (*remove)(struct fdemu_reading *reading, const struct fdemu_node *node,
		      struct fdemu_error *err);
	int (*rename)(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *folder, const char *name, struct fdemu_error *err);
	int (*replace)(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_node *over, const char *name, struct fdemu_error *err);
	int (*inherit)(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_node *model, struct fdemu_error *err);
	int (*change)(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_date *modified, bool read_only, struct fdemu_error *err);
};

/* For @side_orders, beside a BIT() for each enum fdemu_side_order. */
#define FDEMU_ONE_SIDE	BIT(FDEMU_NR_SIDE_ORDERS)

/**
 * struct fdemu_raw_habits - what a file system implies for a raw image's geometry; all optional
 * @side_orders: how the file @name may hold the sides of the stated @geometry; 0 for as usual
 * @measure: work out the tracks from the data. It is for a file system that any shape
 *	of track can pass for, so only its readings that are known count as evidence.
 * @of_layout: the geometry and order of sides of a layout that the user named
 * @infers_layout: the reader fits a layout to any disk, so a sound reading proves no geometry
 * @omits_unused: images end after the last sector in use
 * @short_track0: cylinder 0 may have fewer sectors than the volume states
 * @turns_back: side 1 starts at the last cylinder, so an image has no spare cylinders
 * @linux_reads: Linux's driver takes the block device as it comes, so the block map
 *	must follow the stated geometry. Only one file system may set this.
 */
struct fdemu_raw_habits {
	unsigned int (*side_orders)(const struct fdemu_bytes *raw, const char *name,
				    const struct fdemu_geometry *geometry);
	bool (*measure)(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry);
	bool (*of_layout)(const char *layout, struct fdemu_geometry *geometry,
			  enum fdemu_side_order *order);
	bool infers_layout;
	bool omits_unused;
	bool short_track0;
	bool turns_back;
	bool linux_reads;
};

/**
 * struct fdemu_fs_type - one file system
 * @name: one word, for --fstype and JSON: "cpm"
 * @title: for people: "a CP/M file system"
 * @signature_only: it is recognised, and its files are never listed
 * @empty: it is no file system, but a disk with nothing on it
 * @linux_types: optional: the names under which Linux has a driver for it
 * @lister: optional, with @signature_only: a shell command that lists a raw image's files
 * @next_step: optional, with @signature_only: what the user can do with such a disk
 * @next_option: optional: an option that takes a NAME, and is the subject of @next_step
 * @layout_option: optional: the option that names a layout, in place of --fstype TYPE:LAYOUT
 * @geometry: optional: whether a raw image starts with a record of this file
 *	system that states a geometry. It is a proposal, which @list will judge.
 * @raw: what else helps to find that geometry
 * @probe: optional: call fdemu_propose() for each layout that the disk may have.
 *	It fails only for a layout that the user named and that cannot be used.
 *	Without it there is one layout, which is NULL.
 * @list: walk the whole directory under @reading->layout, and fill in the
 *	reading. False if the disk does not hold this file system so. It only
 *	peeks, and must end on any data.
 * @text: optional: print a text file with Unix line ends. Without it, the text
 *	ends at a Ctrl-Z, NULs are dropped, and CR or a pair of CR and LF becomes LF.
 * @text_end: optional: what is appended to a text file that is written
 * @datasets: its files are IBM data sets. @text and @writer->put obey all their options,
 *	and the latter is given Unix text, where other writers get lines that end in CR LF.
 * @writer: optional
 */
struct fdemu_fs_type {
	const char *name;
	const char *title;
	bool signature_only;
	bool empty;
	const char *linux_types[3];
	const char *lister;
	const char *next_step;
	const char *next_option;
	const char *layout_option;
	bool (*geometry)(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry);
	struct fdemu_raw_habits raw;
	int (*probe)(struct fdemu_probe *probe, struct fdemu_error *err);
	bool (*list)(struct fdemu_reading *reading);
	int (*text)(const struct fdemu_file_options *options, const struct fdemu_node *node,
		    const struct fdemu_bytes *data, FILE *out, struct fdemu_error *err);
	const char *text_end;
	bool datasets;
	const struct fdemu_fs_writer *writer;
};

/* In the order in which they are tried, then NULL. See compete.c for which has the disk. */
extern const struct fdemu_fs_type *const fdemu_fs_types[];

/* The file system of "TYPE" or "TYPE:LAYOUT", or NULL. */
const struct fdemu_fs_type *fdemu_fs_type_named(const char *fstype);

bool fdemu_all_same(const uint8_t *bytes, size_t count);

#endif /* LIBFDEMU_FS_H */
