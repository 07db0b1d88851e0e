// SPDX-License-Identifier: GPL-2.0
/* The trailers that emulators put after a raw image's sectors. */
#include <ctype.h>

#include "guess.h"

#define LOGDISK_BYTES		128

/* A logdisk's "i": all of side 0 comes first; or sides alternate, numbered as by Kaypro. */
#define LOGDISK_OUT_OUT		0
#define LOGDISK_KAYPRO		2

#define SIMH_BYTES		512
#define SIMH_DRIVE_AT		68
#define SIMH_UNIT_BYTES		128

#define LETTERS			26
#define FIELD(letter)		fields[(letter) - 'a']

/* A line such as "5m512z10p2s40t1d2i1l0h": each number is named by the letter after it. */
static bool read_fields(const uint8_t *text, unsigned int *fields)
{
	unsigned int number = 0, i;

	for (i = 0; i < LOGDISK_BYTES && text[i] && text[i] != '\n'; i++) {
		if (isdigit(text[i]) && number <= FDEMU_MAX_SECTOR_SIZE) {
			number = 10 * number + text[i] - '0';
		} else if (text[i] >= 'a' && text[i] <= 'z') {
			FIELD(text[i]) = number;
			number = 0;
		} else {
			return false;
		}
	}
	return i < LOGDISK_BYTES;
}

/* The first name, even a shared one, that these sectors have. */
static void name_by_sectors(struct fdemu_format *format)
{
	const struct fdemu_format *named;

	fdemu_format_set_name(format);
	for (unsigned int i = 0; (named = fdemu_format_at(i, NULL)); i++)
		if (!fdemu_format_find(format->name) && fdemu_format_same(named, format))
			fdemu_format_rename(format, named->name);
}

/* Douglas Miller's simulators: inches, sector size, sectors, sides, cylinders and density. */
static bool find_logdisk(const struct fdemu_bytes *file, struct fdemu_raw_trailer *trailer)
{
	size_t body = file->size - LOGDISK_BYTES;
	struct fdemu_format *format = &trailer->format;
	unsigned int fields[LETTERS] = {};
	struct fdemu_error ignored = {};

	if (file->size <= LOGDISK_BYTES || !read_fields(file->data + body, fields) ||
	    FIELD('p') > FDEMU_MAX_TRACK_SECTORS || FIELD('t') > FDEMU_MAX_CYLINDERS ||
	    FIELD('s') > 2 || (size_t)FIELD('z') * FIELD('p') * FIELD('s') * FIELD('t') != body)
		return false;
	trailer->bytes = LOGDISK_BYTES;

	*format = (struct fdemu_format) {
		.data.sector_bytes = FIELD('z'),
		.data.sectors = FIELD('p'),
		.data.encoding = FIELD('d') ? FDEMU_ENCODING_MFM : FDEMU_ENCODING_FM,
		.cylinders = FIELD('t'),
		.sides = FIELD('s'),
		.first_sector = FIELD('i') != LOGDISK_KAYPRO && !FIELD('h'),
		.side_order = FIELD('i') == LOGDISK_OUT_OUT && FIELD('s') == 2 ?
			      FDEMU_SIDES_OUT_OUT : FDEMU_SIDES_ALTERNATE,
		.interleave = 1,
		.fill = 0xe5,
	};
	if (FIELD('i') == LOGDISK_KAYPRO)
		format->numbering = FDEMU_NUMBERS_KAYPRO;
	fdemu_format_set_recording(format, FIELD('m') == 8 ? FDEMU_RECORDING_HIGH :
							     FDEMU_RECORDING_NORMAL);
	if (fdemu_format_check(format, &ignored))
		*format = (struct fdemu_format) {};
	else
		name_by_sectors(format);
	return true;
}

/* simh's footer starts with its name, and names the drive. */
static bool find_simh(const struct fdemu_bytes *file, struct fdemu_raw_trailer *trailer)
{
	static const char *const drives[][2] = {
		{ "RX01", "dec-rx01" }, { "RX02", "dec-rx02" }, { "RX50", "dec-rx50" },
		{ "RX33", "pc-1200" }, { "RX23", "pc-1440" },
	};
	size_t body = file->size - SIMH_BYTES;
	const struct fdemu_format *format;

	if (file->size <= SIMH_BYTES || body % SIMH_UNIT_BYTES ||
	    memcmp(file->data + body, "simh", strlen("simh")))
		return false;

	/* Then it is more likely a last sector that happens to start so. */
	for (unsigned int i = 0; (format = fdemu_format_at(i, NULL)); i++)
		if (fdemu_format_bytes(format) == file->size)
			return false;

	trailer->bytes = SIMH_BYTES;
	for (size_t i = 0; i < ARRAY_SIZE(drives); i++) {
		format = fdemu_format_find(drives[i][1]);
		if (!memcmp(file->data + body + SIMH_DRIVE_AT, drives[i][0], sizeof("RX01")) &&
		    body <= fdemu_format_bytes(format))
			trailer->format = *format;
	}
	return true;
}

void fdemu_raw_find_trailer(const struct fdemu_bytes *file, struct fdemu_raw_trailer *trailer)
{
	*trailer = (struct fdemu_raw_trailer) {};
	if (!find_logdisk(file, trailer))
		find_simh(file, trailer);
}
