/* SPDX-License-Identifier: GPL-2.0 */
/* A CP/M directory, and what its entries mean. */
#ifndef LIBFDEMU_CPM_DIRECTORY_H
#define LIBFDEMU_CPM_DIRECTORY_H

#include "cpm.h"

#define CPM_NAME_BYTES	8
#define CPM_TYPE_BYTES	3
#define CPM_FULL_NAME	(CPM_NAME_BYTES + CPM_TYPE_BYTES)

/* Each byte of a name has an attribute in its top bit; these are those of the type. */
#define CPM_ATTRIBUTE	0x80
#define CPM_READ_ONLY	8
#define CPM_SYSTEM	9
#define CPM_ARCHIVED	10

/* CP/M 2.2 has twice as many; CP/M 3 uses those numbers for passwords. */
#define CPM_USERS	16
#define CPM_ALL_USERS	32

/* Cromemco's CDOS has no users, but flags in a file's status. */
#define CPM_CDOS_FLAGS		0xf8
#define CPM_CDOS_PROTECTION	0xe0	/* against erasing, writing and reading */
#define CPM_CDOS_SYSTEM		0x08

/* The extent's number is in two parts, of which this counts the lower. */
#define CPM_LOW_EXTENTS	32

/**
 * struct cpm_entry - up to some extents of a file
 * @status: the user, or what else the entry is
 * @name: and type
 * @extent: EX: the low bits of the last extent's number
 * @last_bytes: S1: those of the file's last record, or 0 for all
 * @module: S2: the high bits of that number
 * @records: RC: in the last extent
 * @pointers: to blocks; 0 is none
 */
struct cpm_entry {
	uint8_t status;
	uint8_t name[CPM_FULL_NAME];
	uint8_t extent;
	uint8_t last_bytes;
	uint8_t module;
	uint8_t records;
	uint8_t pointers[16];
};

enum cpm_kind {
	CPM_FREE,
	CPM_ERASED,	/* free, and still recognisable as a file's */
	CPM_FILE,
	CPM_BROKEN,	/* a file's, with an impossible extent or length */
	CPM_LABEL,
	CPM_STAMPS,
	CPM_PASSWORD,
	CPM_ARTWORK,	/* on an Amstrad: part of a picture, or the name of a LocoScript group */
	CPM_JUNK,
	CPM_LOST,	/* in a sector that is unreadable */
};

/* How an entry's pointers suit its length. */
enum cpm_fit {
	CPM_EXACT,
	CPM_SPARSE,	/* some are 0, but not the last */
	CPM_SURPLUS,	/* there are more than it needs */
	CPM_SHORT,	/* the last is 0 */
};

/*
 * @count entries are loaded, in whole records. @kinds are enum cpm_kind. @cdos
 * says that the first is CDOS's label.
 */
struct cpm_directory {
	const struct cpm_layout *layout;
	struct fdemu_store *store;
	unsigned int count;
	bool cdos;
	struct cpm_entry entries[CPM_MAX_ENTRIES];
	uint8_t kinds[CPM_MAX_ENTRIES];
};

static inline void cpm_plain_name(const struct cpm_entry *entry, uint8_t name[CPM_FULL_NAME])
{
	for (int i = 0; i < CPM_FULL_NAME; i++)
		name[i] = entry->name[i] & ~CPM_ATTRIBUTE;
}

/* The CPM_CDOS_* flags of a file's entry. Without CDOS's label, the low ones are a user. */
static inline unsigned int cpm_flags(const struct cpm_directory *dir, const struct cpm_entry *entry)
{
	return entry->status >= CPM_ALL_USERS || (dir->cdos && !(entry->status & ~CPM_CDOS_FLAGS)) ?
	       entry->status : 0;
}

static inline unsigned int cpm_user(const struct cpm_directory *dir, const struct cpm_entry *entry)
{
	return cpm_flags(dir, entry) ? 0 : entry->status;
}

static inline unsigned int cpm_extent(const struct cpm_entry *entry)
{
	return (entry->module & 0x3f) * CPM_LOW_EXTENTS + entry->extent;
}

/* Number an entry's last extent. CDOS counts on in EX, where CP/M carries into S2. */
static inline void cpm_set_extent(const struct cpm_directory *dir, struct cpm_entry *entry,
				  unsigned int extent)
{
	entry->extent = dir->cdos ? extent : extent % CPM_LOW_EXTENTS;
	entry->module = dir->cdos ? 0 : extent / CPM_LOW_EXTENTS;
}

/* Whether the machine takes the blocks that an entry of this kind names to be in use. */
static inline bool cpm_holds_blocks(enum cpm_kind kind)
{
	return kind == CPM_FILE || kind == CPM_ARTWORK;
}

/* Which of its file's entries it is, counting those that a sparse file lacks. */
static inline unsigned int cpm_ordinal(const struct cpm_layout *layout,
				       const struct cpm_entry *entry)
{
	return cpm_extent(entry) / layout->extents;
}

/* The records that an entry covers, to the end of its last extent. */
static inline unsigned int cpm_records(const struct cpm_layout *layout,
				       const struct cpm_entry *entry)
{
	return entry->extent % layout->extents * CPM_EXTENT_RECORDS + entry->records;
}

/* Pointers that an entry has room for. */
static inline unsigned int cpm_room(const struct cpm_layout *layout)
{
	return cpm_wide(layout) ? 8 : 16;
}

static inline unsigned int cpm_pointer(const struct cpm_layout *layout,
				       const struct cpm_entry *entry, unsigned int n)
{
	return cpm_wide(layout) ? fdemu_le16(entry->pointers + 2 * n) : entry->pointers[n];
}

/* directory.c */

/* The control characters among some bytes, whatever their top bits. */
unsigned int fdemu_cpm_odd_letters(const uint8_t *name, size_t bytes);
bool fdemu_cpm_is_cdos_label(const struct cpm_entry *entry);
/* What an entry is, as far as it shows by itself. */
enum cpm_kind fdemu_cpm_kind(const struct cpm_entry *entry);
/* Whether a record looks like part of a directory, and has or had a name in it. */
bool fdemu_cpm_names_any(const struct cpm_entry record[CPM_RECORD_ENTRIES]);
enum cpm_fit fdemu_cpm_fit(const struct cpm_layout *layout, const struct cpm_entry *entry);
/* Compare names without their attributes. */
int fdemu_cpm_compare_names(const struct cpm_entry *a, const struct cpm_entry *b);
/* Start with no entries. */
void fdemu_cpm_open(struct cpm_directory *dir, const struct cpm_layout *layout,
		    struct fdemu_store *store);
/* Load entries until there are at least @count. */
void fdemu_cpm_load(struct cpm_directory *dir, unsigned int count);
/* How many of the directory's entries are of this kind. All must be loaded. */
unsigned int fdemu_cpm_count(const struct cpm_directory *dir, enum cpm_kind kind);
/* Whether some file shows the size of a block and of a pointer. All must be loaded. */
bool fdemu_cpm_blocks_proven(const struct cpm_directory *dir);
/* Whether no entry was ever used. On a blank disk all are made free, whatever its fill. */
bool fdemu_cpm_empty(struct cpm_directory *dir);
/* The entry with the password of the file that has entry @n; -1 if there is none. */
int fdemu_cpm_password(const struct cpm_directory *dir, unsigned int n);
/* Write the record that has entry @n. */
int fdemu_cpm_store(struct cpm_directory *dir, unsigned int n, struct fdemu_error *err);

/* Whether entry @n is one of those of the file that has the user and the name of @file. */
static inline bool cpm_belongs(const struct cpm_directory *dir, unsigned int n,
			       const struct cpm_entry *file)
{
	const struct cpm_entry *entry = &dir->entries[n];

	return dir->kinds[n] == CPM_FILE && entry->status != CPM_FILL &&
	       cpm_user(dir, entry) == cpm_user(dir, file) && !fdemu_cpm_compare_names(entry, file);
}

/* update.c */

/* Write @wanted, in which one file has changed. @was names that file before, and @is after. */
int fdemu_cpm_update(const struct cpm_directory *wanted, const struct cpm_entry *was,
		     const struct cpm_entry *is, struct fdemu_error *err);
/*
 * Whether such a change was cut short for the file whose @count entries are at @places,
 * by rising extent. If so, they get their true numbers in @dir, and keep that order.
 */
bool fdemu_cpm_unpark(struct cpm_directory *dir, const uint16_t *places, unsigned int count);

/**
 * struct cpm_assessment - what the start of a volume shows under one layout
 * @entries: as far as it looks like a directory
 * @used: up to the last that is in use
 * @lowest: the first block that a sound entry names or named; 0 if there is none
 * @plausible: there is enough to say that this is CP/M
 * @misfits: the entries that contradict the layout, if they are too many to be mishaps
 * @score: the evidence for the layout
 */
struct cpm_assessment {
	unsigned int entries;
	unsigned int used;
	unsigned int lowest;
	bool plausible;
	unsigned int misfits;
	double score;
};

/* assess.c. For a layout that is not known, it works out the size of the directory. */
void fdemu_cpm_assess(struct cpm_directory *dir, struct cpm_assessment *found);

/* artwork.c. Correct the kinds of an Amstrad's entries, which are all loaded. */
void fdemu_cpm_find_artwork(struct cpm_directory *dir);

/* lengths.c */

/* Whether the directory's counts of bytes more often leave out a filler than data. */
bool fdemu_cpm_counts_hold(const struct cpm_directory *dir);
/* The bytes to leave off the file whose last entry is @last. */
unsigned int fdemu_cpm_padding(const struct cpm_directory *dir, const struct cpm_entry *last,
			       bool counts_hold);

/* inherit.c: as in struct fdemu_fs_writer. */
int fdemu_cpm_inherit(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *model, struct fdemu_error *err);

/* stamps.c. @n is a file's first entry. */
struct fdemu_date fdemu_cpm_date(const struct cpm_directory *dir, unsigned int n);
/* Does nothing on a disk that keeps no dates. The entry is to be stored afterwards. */
int fdemu_cpm_set_date(struct cpm_directory *dir, unsigned int n, const struct fdemu_date *date,
		       bool created, struct fdemu_error *err);

#endif /* LIBFDEMU_CPM_DIRECTORY_H */
