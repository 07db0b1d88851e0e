// SPDX-License-Identifier: GPL-2.0
/*
 * The index cylinder of a new IBM diskette: Memorex 550/552 Product
 * Specification, table 4-2 (Diskette 1) and table 4-1 (Diskette 2D). Other
 * layouts put their own sizes and extents in the same columns.
 */
#include "formats.h"

#define LABEL_COLUMNS	80
#define LABEL_BYTES	128

#define ERMAP_SECTOR	5
#define VOLUME_SECTOR	7
#define FIRST_SET	8

/* Labels are made of capitals, digits and blanks. */
static uint8_t ebcdic(char c)
{
	if (c >= '0' && c <= '9')
		return 0xf0 + c - '0';
	if (c >= 'A' && c <= 'I')
		return 0xc1 + c - 'A';
	if (c >= 'J' && c <= 'R')
		return 0xd1 + c - 'J';
	if (c >= 'S' && c <= 'Z')
		return 0xe2 + c - 'S';
	return 0x40;
}

bool fdemu_label_is(const uint8_t *data, const char *word)
{
	size_t i = 0;

	while (word[i] && data[i] == ebcdic(word[i]))
		i++;
	return !word[i] || !memcmp(data, word, strlen(word));
}

/* Columns count from 1. */
static __printf(3, 4) void put(uint8_t *label, unsigned int column, const char *fmt, ...)
{
	char text[LABEL_COLUMNS + 1];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	for (size_t i = 0; text[i]; i++)
		label[column - 1 + i] = ebcdic(text[i]);
}

static void clear_label(uint8_t *label, bool blank_tail)
{
	memset(label, ebcdic(' '), LABEL_COLUMNS);
	memset(label + LABEL_COLUMNS, blank_tail ? ebcdic(' ') : 0, LABEL_BYTES - LABEL_COLUMNS);
}

static char size_mark(const struct fdemu_format *format)
{
	return " 123456"[fdemu_size_code(format->data.sector_bytes)];
}

static void put_volume(uint8_t *label, const struct fdemu_format *format)
{
	put(label, 1, "VOL1IBMIRD");
	if (format->sides == 2)
		put(label, 72, format->data.encoding == FDEMU_ENCODING_FM ? "2" : "M");
	put(label, 76, "%c   W", size_mark(format));
	if (format->interleave > 1)
		put(label, 77, "%02u", format->interleave);
}

/* The first data set takes the whole disk; the others are unused, and start past its end. */
static void put_data_set(uint8_t *label, const struct fdemu_format *format, unsigned int number)
{
	const struct fdemu_track_format *data = &format->data;
	bool basic = data->sector_bytes == LABEL_BYTES;
	bool is_3740 = basic && format->sides == 1;
	unsigned int last_cyl = is_3740 ? 73 : 74;
	unsigned int first_cyl = number == FIRST_SET ? 1 : last_cyl + 1;

	if (number == FIRST_SET)
		put(label, 1, "HDR1 DATA");
	else
		put(label, 1, "DDR1 DATA%02u", number);
	put(label, 23, "%5.3u", is_3740 ? 80 : data->sector_bytes);
	put(label, 29, "%02u001%c%02u%u%02u", first_cyl, size_mark(format), last_cyl,
	    format->sides - 1, data->sectors);
	if (!basic)
		put(label, 44, format->sides == 2 && data->sectors == 26 ? "H" : "E");
	put(label, 75, "%02u001", first_cyl);
}

/* Side 1 carries on the numbering, with two labels to a sector in double density. */
static void label_sector(const struct fdemu_format *format, struct fdemu_disk_sector *sector,
			 unsigned int *number)
{
	for (unsigned int at = 0; at < sector->size; at += LABEL_BYTES, ++*number) {
		bool in_use = *number == ERMAP_SECTOR || *number >= VOLUME_SECTOR;
		uint8_t *label = sector->data + at;

		clear_label(label, in_use && format->sides == 2);
		if (*number == ERMAP_SECTOR)
			put(label, 1, "ERMAP");
		else if (*number == VOLUME_SECTOR)
			put_volume(label, format);
		else if (*number >= FIRST_SET)
			put_data_set(label, format, *number);
		if (*number > FIRST_SET)
			sector->flags |= FDEMU_SECTOR_DELETED;
	}
}

void fdemu_write_label_track(const struct fdemu_format *format, struct fdemu_disk *disk)
{
	unsigned int number = 1;

	for (unsigned int side = 0; side < format->sides; side++) {
		const struct fdemu_disk_track *track = fdemu_disk_find_track(disk, 0, side);

		for (unsigned int i = 0; i < track->nr_sectors; i++)
			label_sector(format,
				     fdemu_disk_find_sector(track, format->first_sector + i),
				     &number);
	}
}
