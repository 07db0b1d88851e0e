/* SPDX-License-Identifier: GPL-2.0 */
/* The data sets on an IBM-labelled diskette, in an image file or in a drive. */
#ifndef LIBFDEMU_DATASET_H
#define LIBFDEMU_DATASET_H

#include <fdemu/image.h>

#pragma GCC visibility push(default)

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
 * struct fdemu_dataset - what a HDR1 label says
 * @name: may be empty, and may hold control characters
 * @created: YYMMDD, or empty
 * @label: its number: 8 to 26 on side 0, and on from 27 on side 1
 * @code: of the label, and presumably of the text: EBCDIC or ASCII
 * @flaw: why it cannot be read, or NULL. With a flaw, all below may be 0.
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

struct fdemu_volume;

/* For fdemu_dataset_put(): take the file's lock, or the drive for itself. */
#define FDEMU_VOLUME_WRITE	(1U << 0)

/*
 * Read the labels of an image file or a /dev/fdemuN. @options, which may be
 * NULL, are for a file. Fails with -EMEDIUMTYPE if there are no labels.
 */
int fdemu_volume_open(const char *path, const struct fdemu_format_options *options,
		      unsigned int flags, struct fdemu_volume **volume, struct fdemu_error *err);

/* The same on a medium in memory, which must outlast the volume and is changed in place. */
int fdemu_volume_open_desc(const struct fdemu_medium_desc *desc, struct fdemu_volume **volume,
			   struct fdemu_error *err);
void fdemu_volume_close(struct fdemu_volume *volume);

/* From the VOL1 label; empty if there is none. */
const char *fdemu_volume_name(const struct fdemu_volume *volume);

/* The data sets in the order of their labels, then NULL. They last until the next put. */
const struct fdemu_dataset *fdemu_dataset_at(const struct fdemu_volume *volume, unsigned int index);

/* By name, in any case if none matches exactly, or by label as "#8". -ENOENT if neither. */
int fdemu_dataset_find(const struct fdemu_volume *volume, const char *name,
		       const struct fdemu_dataset **dataset, struct fdemu_error *err);

/**
 * struct fdemu_get_options - how to read a data set; zeros give its bytes
 * @text: a line of UTF-8 for each record, less its trailing blanks
 * @charset: of the records, for iconv; NULL for IBM037 or ASCII, as the label is
 * @whole_sectors: ignore the block length, and give all of each sector in use
 * @salvage: give zeros and a warning for an unreadable sector, and go on
 */
struct fdemu_get_options {
	bool text;
	const char *charset;
	bool whole_sectors;
	bool salvage;
};

int fdemu_dataset_get(struct fdemu_volume *volume, const struct fdemu_dataset *dataset,
		      const struct fdemu_get_options *options, struct fdemu_bytes *contents,
		      struct fdemu_error *err);

/**
 * struct fdemu_put_options - how to write a data set; zeros store bytes as they are
 * @text: make a record of each line, padded with blanks
 * @charset: of the records, as for reading
 * @input_charset: of the lines; NULL for UTF-8, or what a byte-order mark says
 * @code: of the label; by default that of the label it replaces, or of VOL1
 * @record_bytes: 0 keeps what it was, or gives 80 for text and a sector for bytes
 * @force: replace a data set that has data, or data that no label accounts for
 */
struct fdemu_put_options {
	bool text;
	const char *charset;
	const char *input_charset;
	enum fdemu_code code;
	unsigned int record_bytes;
	bool force;
};

/*
 * Write the data, then the label, and make both durable. After a failure a
 * file is as it was, and the volume is fit only to be closed.
 */
int fdemu_dataset_put(struct fdemu_volume *volume, const char *name,
		      const struct fdemu_bytes *contents, const struct fdemu_put_options *options,
		      struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_DATASET_H */
