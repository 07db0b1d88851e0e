/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files on a disk, in an image file or in a drive, whatever its file system.
 *
 * A path has no leading slash, and matches in any case if nothing matches exactly.
 * It is safe to print and to create: a byte that would not be, such as a slash or a
 * control character in a name, stands as %XX, and a name's Nth use ends in %~N.
 *
 * The library lays out the structures here, and later versions may add to their ends.
 */
#ifndef LIBFDEMU_FILES_H
#define LIBFDEMU_FILES_H

#include <fdemu/contents.h>
#include <fdemu/image.h>

#pragma GCC visibility push(default)

struct fdemu_files;

/**
 * struct fdemu_about - a disk's file system. A string that does not apply is NULL.
 * @contents: what it is
 * @refusal: why its files cannot be read, and what to try
 * @obstacle: the cause in @refusal, if it lies in this disk and not in its file system
 * @label: the volume's name, as it is on the disk
 * @layout: the name that chooses this layout, after "TYPE:" in an fstype
 * @description: the layout, for people
 * @certainty: "certain", "clear" or "likely"; or "open" if some files are withheld
 * @rival: the next best layout of those that give other files
 * @diskdef: a definition of the layout for cpmtools
 * @damage: why files may be missing from the list, such as a fault in the directory
 * @unsafe: why the file system must not be written
 * @read_only: @unsafe, or why the file or drive is not open for writing
 * @block_bytes: the unit in which space is given out
 * @blocks: how many there are for files
 * @free_blocks: how many of those are free
 * @free_entries: room in the top directory
 * @entries: how many files and folders there are
 * @format: for a raw image whose geometry was chosen, the options that give it
 * @other_format: the options of another geometry that the evidence does not rule out
 * @other_format_differs: the files are not the same under @other_format
 * @other_format_known: under a geometry that is not ruled out, the layout is a real machine's
 * @evidence: what @certainty rests on, in a few words
 * @datasets: the files are IBM data sets, and each entry has its label
 */
struct fdemu_about {
	struct fdemu_contents contents;
	const char *refusal;
	const char *obstacle;
	const char *label;
	const char *layout;
	const char *description;
	const char *certainty;
	const char *rival;
	const char *diskdef;
	const char *damage;
	const char *unsafe;
	const char *read_only;
	unsigned int block_bytes;
	unsigned int blocks;
	unsigned int free_blocks;
	unsigned int free_entries;
	unsigned int entries;
	const char *format;
	const char *other_format;
	bool other_format_differs;
	bool other_format_known;
	const char *evidence;
	bool datasets;
};

#define FDEMU_DATASET_NAME_MAX	17
#define FDEMU_RECORD_MAX_BYTES	9999

/* Room for so many characters of a label, in UTF-8. */
#define FDEMU_LABEL_TEXT(columns)	(2 * (columns) + 1)

enum fdemu_code {
	FDEMU_CODE_DEFAULT,
	FDEMU_CODE_EBCDIC,
	FDEMU_CODE_ASCII,
};

/* A sector, as labels name it. Sectors count from 1. */
struct fdemu_address {
	uint8_t cyl;
	uint8_t side;
	uint8_t sector;
};

/**
 * struct fdemu_dataset - the fields of an IBM data set's HDR1 label
 * @name: may be empty, and may hold control characters
 * @created: YYMMDD, or empty
 * @label: its number: 8 to 26 on side 0, and on from 27 on side 1
 * @code: of the label, and presumably of the text: EBCDIC or ASCII
 * @flaw: why the extent is invalid, or NULL. If it is, @first to @bytes are 0.
 * @first: the start of its extent
 * @last: the end of its extent
 * @sectors: in use, from @first on
 * @bytes: of data in those
 * @block_bytes: the data in a block, which starts a new sector
 * @record_bytes: the length of a record
 * @spanned: records run on from one block to the next
 * @write_protected: it must not be replaced
 * @partial: it is part of a data set on several diskettes
 * @open_ended: the label gives no end of data, so the whole extent is counted
 */
struct fdemu_dataset {
	char name[FDEMU_LABEL_TEXT(FDEMU_DATASET_NAME_MAX)];
	char created[FDEMU_LABEL_TEXT(6)];
	unsigned int label;
	enum fdemu_code code;
	const char *flaw;
	struct fdemu_address first;
	struct fdemu_address last;
	unsigned int sectors;
	unsigned int bytes;
	unsigned int block_bytes;
	unsigned int record_bytes;
	bool spanned;
	bool write_protected;
	bool partial;
	bool open_ended;
};

/**
 * struct fdemu_entry - a file or folder; it lasts until the next change to the disk
 * @path: from the top
 * @name: the last part of that
 * @parent: its folder, or NULL at the top
 * @bytes: its length
 * @folder: it is a folder
 * @read_only: its attributes say so
 * @date: "1982-06-30", "1982-06-30 14:05:00", or empty
 * @modified: the same in seconds since 1970, taken as local time
 * @attributes: in the system's own letters or words
 * @has_addresses: @load and @start are known
 * @load: where a program is loaded
 * @start: where it starts
 * @flaw: what keeps it from being read whole, short of a bad sector; or NULL
 * @doubtful: @flaw is a doubt about the layout, which naming one settles, and not damage
 * @dataset: the label, if it is an IBM data set; else NULL
 */
struct fdemu_entry {
	const char *path;
	const char *name;
	const struct fdemu_entry *parent;
	size_t bytes;
	bool folder;
	bool read_only;
	char date[32];
	int64_t modified;
	const char *attributes;
	bool has_addresses;
	uint32_t load;
	uint32_t start;
	const char *flaw;
	bool doubtful;
	const struct fdemu_dataset *dataset;
};

/* Open for writing: lock the image file, or open the drive exclusively. */
#define FDEMU_FILES_WRITE	(1U << 0)
/* Open for writing if the disk may be written, and otherwise for reading. */
#define FDEMU_FILES_MAY_WRITE	(1U << 1)
/* The drive will be held by a fuseblk mount that the caller serves. */
#define FDEMU_FILES_MOUNTED	(1U << 2)
/* Succeed even if no files can be read; the about's @refusal then says why. */
#define FDEMU_FILES_ANY		(1U << 3)

/*
 * Find the file system of an image file or a /dev/fdemuN, in no drive time, and
 * warn of any doubt or damage. @options, which may be NULL, are for a file.
 * @fstype is NULL, "TYPE" or "TYPE:LAYOUT". Fails with -EMEDIUMTYPE if the disk
 * holds no files that can be read.
 */
int fdemu_files_open(const char *path, const struct fdemu_format_options *options,
		     const char *fstype, unsigned int flags, struct fdemu_files **files,
		     struct fdemu_error *err);

/* Open a medium in memory, which must outlast @files and is changed in place. */
int fdemu_files_open_desc(const struct fdemu_medium_desc *desc, const char *fstype,
			  unsigned int flags, struct fdemu_files **files, struct fdemu_error *err);

/* Open an image that must outlast @files, for reading. Call it only once for an image. */
int fdemu_files_open_image(struct fdemu_image *image, const char *fstype, unsigned int flags,
			   struct fdemu_files **files, struct fdemu_error *err);

/* Drops changes that are not committed. @files may be NULL. */
void fdemu_files_close(struct fdemu_files *files);

/* The types whose files can be read, in turn, and then NULL. */
const char *fdemu_fstype_at(unsigned int index);

const struct fdemu_about *fdemu_files_about(const struct fdemu_files *files);

/* The disk as it was when it was opened, with the changes made since. */
const struct fdemu_medium_desc *fdemu_files_medium(const struct fdemu_files *files);

/* The entries in the directory's order, each after its folder, and then NULL. */
const struct fdemu_entry *fdemu_files_at(const struct fdemu_files *files, unsigned int index);

/* The entry at @path, or NULL. */
const struct fdemu_entry *fdemu_files_find(const struct fdemu_files *files, const char *path);

/* Read bytes that lie within a file. -ENODATA if it has a flaw, or one of them is unreadable. */
int fdemu_files_read(struct fdemu_files *files, const struct fdemu_entry *entry, size_t offset,
		     void *to, size_t bytes, struct fdemu_error *err);

/* Copy all of a file's bytes to @to, in no drive time. False if they cannot be had. */
bool fdemu_files_peek(struct fdemu_files *files, const struct fdemu_entry *entry, void *to);

/* Convert between the system's text and Unix's. A file that is not text is read as it is. */
#define FDEMU_FILES_TEXT	(1U << 0)
/* Get: give zeros for what cannot be read, and go on. */
#define FDEMU_FILES_SALVAGE	(1U << 1)
/* Get, data sets only: ignore the block length, and give all of each sector in use. */
#define FDEMU_FILES_WHOLE_SECTORS (1U << 2)
/* Get, as text: make a line of each record of a data set, even if it does not look like text. */
#define FDEMU_FILES_ALL_RECORDS	(1U << 3)
/* Put: fail with -EEXIST if the file exists. An empty data set may still be filled. */
#define FDEMU_FILES_NO_REPLACE	(1U << 4)
/* Put: write over data that the labels of a new IBM diskette do not account for. */
#define FDEMU_FILES_FORCE	(1U << 5)

/**
 * struct fdemu_file_options - how to get or put a file; all zeros copies its bytes
 * @how: FDEMU_FILES_TEXT and the flags after it
 * @charset: of the records of text, for iconv; NULL for IBM037 or ASCII, as the label is
 * @input_charset: put: of the lines of text; NULL for UTF-8, or what a byte-order mark says
 * @code: put: of the label; by default that of the label that is replaced, or of VOL1
 * @record_bytes: put: 0 keeps the record length, or gives 80 for text and a sector for bytes
 *
 * All but @how are for data sets, and fail with -EINVAL on another disk.
 */
struct fdemu_file_options {
	unsigned int how;
	const char *charset;
	const char *input_charset;
	enum fdemu_code code;
	unsigned int record_bytes;
};

/* Read all of a file, into memory to free(). Returns 1, and warns, if it had to be salvaged. */
int fdemu_files_get_with(struct fdemu_files *files, const struct fdemu_entry *entry,
			 const struct fdemu_file_options *options, struct fdemu_bytes *contents,
			 struct fdemu_error *err);

static inline int fdemu_files_get(struct fdemu_files *files, const struct fdemu_entry *entry,
				  unsigned int how, struct fdemu_bytes *contents,
				  struct fdemu_error *err)
{
	struct fdemu_file_options options = { how, NULL, NULL, FDEMU_CODE_DEFAULT, 0 };

	return fdemu_files_get_with(files, entry, &options, contents, err);
}

/*
 * Changes. Each is made in memory, whole or not at all, and fails as the system
 * call would. Since entries do not outlast a change, pass a copy of an entry's path.
 */

/* Make a file, or replace its contents. */
int fdemu_files_put_with(struct fdemu_files *files, const char *path,
			 const struct fdemu_bytes *contents,
			 const struct fdemu_file_options *options, struct fdemu_error *err);

static inline int fdemu_files_put(struct fdemu_files *files, const char *path,
				  const struct fdemu_bytes *contents, unsigned int how,
				  struct fdemu_error *err)
{
	struct fdemu_file_options options = { how, NULL, NULL, FDEMU_CODE_DEFAULT, 0 };

	return fdemu_files_put_with(files, path, contents, &options, err);
}

int fdemu_files_mkdir(struct fdemu_files *files, const char *path, struct fdemu_error *err);

/* A file, or an empty folder. */
int fdemu_files_remove(struct fdemu_files *files, const char *path, struct fdemu_error *err);

/* Replaces what is at @to. */
int fdemu_files_rename(struct fdemu_files *files, const char *from, const char *to,
		       struct fdemu_error *err);

/*
 * Ready a file to take the place of @model, as its next version. It gains that file's
 * attributes, but for read-only, and takes over its CP/M password. A data set gets its
 * label's code and lengths, unless it has others than a new one gets. Folders are left alone.
 */
int fdemu_files_inherit(struct fdemu_files *files, const char *path, const char *model,
			struct fdemu_error *err);

/* What the file system does not keep is ignored. @modified may be NULL. */
int fdemu_files_change(struct fdemu_files *files, const char *path, const int64_t *modified,
		       bool read_only, struct fdemu_error *err);

/* Drop the changes since the last commit. */
void fdemu_files_undo(struct fdemu_files *files);

/*
 * Write the changes to the disk, in order. Wherever the writing stops, no file is a
 * mixture of old and new. A failure drops the rest, and makes @files read-only.
 */
int fdemu_files_commit(struct fdemu_files *files, struct fdemu_error *err);

/* Commit, and wait until the image file is saved. */
int fdemu_files_sync(struct fdemu_files *files, struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_FILES_H */
