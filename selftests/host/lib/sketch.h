/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Invented disks for the tests of the image layer. A sketch is written out as
 * ImageDisk or Teledisk from the formats' descriptions, with none of libfdemu.
 */
#ifndef SELFTESTS_SKETCH_H
#define SELFTESTS_SKETCH_H

#include <fdemu/image.h>

/* A warn callback, which appends a line to its context of WARNINGS_LEN bytes. */
#define WARNINGS_LEN	4096
void keep_warning(void *warnings, const char *message);

/* ImageDisk's modes. */
enum { FM_500, FM_300, FM_250, MFM_500, MFM_300, MFM_250 };

struct sketch_sector {
	uint8_t cyl, side, number, code;
	uint8_t flags;		/* FDEMU_SECTOR_* */
	uint32_t seed;		/* of its data */
};

/* Further flags, which only some of the writers heed. */
#define SKETCH_OTHER_MARK	0x80	/* FA for FB, or F9 for F8 */
#define SKETCH_OTHER_ENCODING	0x40	/* FM on an MFM track, or the reverse */
#define SKETCH_SKIPPED		0x20	/* Teledisk passed it over as unused */

struct sketch_track {
	bool listed;
	uint8_t mode;
	unsigned int count;
	struct sketch_sector sectors[100];
};

struct sketch {
	struct sketch_track tracks[90][2];
};

/* Sectors numbered from @first, of 128 << @code bytes. */
struct sketch_layout {
	uint8_t mode, count, code, first;
};

/* An empty sketch, which lasts until the next call. */
struct sketch *sketch_new(void);

void sketch_format(struct sketch *sketch, unsigned int first_cyl, unsigned int last_cyl,
		   unsigned int side, struct sketch_layout layout);
struct sketch_sector *sketch_find(struct sketch_track *track, unsigned int number);
void sketch_drop(struct sketch_track *track, unsigned int number);
void sketch_add(struct sketch_track *track, struct sketch_sector sector);

/* The seed that sketch_format() gives a sector, and the data that a seed gives. */
uint32_t sketch_seed(unsigned int cyl, unsigned int side, unsigned int number);
void sketch_data(uint32_t seed, uint8_t *data, size_t size);

#define SKETCH_HEADER	"IMD 1.17: 31/12/1999 23:59:59\r\nfirst line\r\nsecond line\r\n\x1a"

enum sketch_packing { SKETCH_PLAIN, SKETCH_LZW, SKETCH_LZHUF };

struct fdemu_bytes sketch_imd(const struct sketch *sketch);
struct fdemu_bytes sketch_td0(const struct sketch *sketch, enum sketch_packing packing);
unsigned int sketch_td0_crc(const uint8_t *bytes, size_t count);

/* An image and its medium, with every warning that they gave. */
struct opened {
	struct fdemu_image *image;
	struct fdemu_medium_desc desc;
	struct fdemu_error err;
	char warnings[WARNINGS_LEN];
};

/* Options from words such as "format=ibm-3740 skew=3". */
int options_from(const char *words, struct fdemu_format_options *options, struct fdemu_error *err);

/* Decode and map @file, and have the kernel's model check the medium. */
int open_bytes(struct opened *opened, struct fdemu_bytes file, const char *words,
	       unsigned int reach);
void close_opened(struct opened *opened);

/* The sector of the block device at this place, or NULL. */
struct fdemu_sector_desc *mapped_sector(const struct fdemu_medium_desc *desc, unsigned int cyl,
					unsigned int side, unsigned int number);

/* Whether the block device has the data of sketch_seed(@cyl, @side, @number) at @offset. */
bool holds_at(const struct fdemu_medium_desc *desc, size_t offset, unsigned int cyl,
	      unsigned int side, unsigned int number);

unsigned int unreadable_sectors(const struct fdemu_medium_desc *desc);

#endif /* SELFTESTS_SKETCH_H */
