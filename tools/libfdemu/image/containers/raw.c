// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/fields.h"
#include "disk/formats/formats.h"
#include "image/image.h"
#include "raw.h"

#define BOOT_BYTES	512

/* CP/M keeps files in records of 128 bytes, and Altair images often come so padded. */
#define RECORD_BYTES	128

#define MAX_CANDIDATES	8
#define MAX_TRAILER_BYTES	1024

/* Offsets in a DOS boot sector. */
enum {
	BPB_SECTOR_BYTES = 11,
	BPB_FATS = 16,
	BPB_TOTAL_SECTORS = 19,
	BPB_MEDIA = 21,
	BPB_TRACK_SECTORS = 24,
	BPB_SIDES = 26,
};

struct candidates {
	const struct fdemu_format *formats[MAX_CANDIDATES];
	unsigned int count;
};

static size_t round_up(size_t size, size_t unit)
{
	return (size + unit - 1) / unit * unit;
}

/* Formats that differ only in name count once. */
static void find_candidates(size_t size, struct candidates *found)
{
	const struct fdemu_format *format;

	found->count = 0;
	for (unsigned int i = 0; (format = fdemu_format_at(i, NULL)); i++) {
		size_t bytes = fdemu_format_bytes(format);
		bool fits = size == bytes || size == round_up(bytes, RECORD_BYTES);

		for (unsigned int j = 0; fits && j < found->count; j++)
			fits = !fdemu_format_same(format, found->formats[j]);
		if (fits && found->count < MAX_CANDIDATES)
			found->formats[found->count++] = format;
	}
}

/* The geometry that a DOS boot sector states, if it makes a disk that a drive could read. */
static bool read_bpb(const struct fdemu_bytes *file, struct fdemu_format *format)
{
	struct fdemu_format_options options = {
		.given = BIT(FDEMU_GIVEN_CYLINDERS) | BIT(FDEMU_GIVEN_SIDES) |
			 BIT(FDEMU_GIVEN_SECTORS) | BIT(FDEMU_GIVEN_SECTOR_SIZE),
	};
	const uint8_t *boot = file->data;
	unsigned int sectors, sides, total;
	struct fdemu_error ignored = {};

	if (file->size < BOOT_BYTES || boot[BPB_MEDIA] < 0xf0 || boot[BPB_FATS] - 1U > 1)
		return false;
	sectors = fdemu_le16(boot + BPB_TRACK_SECTORS);
	sides = fdemu_le16(boot + BPB_SIDES);
	total = fdemu_le16(boot + BPB_TOTAL_SECTORS);
	if (sectors - 1 >= FDEMU_MAX_TRACK_SECTORS || sides - 1 > 1 || total % (sectors * sides) ||
	    total / (sectors * sides) > FDEMU_MAX_CYLINDERS)
		return false;

	options.values.cylinders = total / (sectors * sides);
	options.values.sides = sides;
	options.values.data.sectors = sectors;
	options.values.data.sector_bytes = fdemu_le16(boot + BPB_SECTOR_BYTES);
	return !fdemu_format_resolve(&options, format, &ignored);
}

/*
 * Without a usable geometry (DOS 1 has none, and mkfs.fat makes one up for an
 * unusual size), a FAT that starts in the second sector still shows the sector size.
 */
static bool has_fat(const struct fdemu_bytes *file, const struct fdemu_format *format)
{
	const uint8_t *fat = file->data + format->data.sector_bytes;

	return !strncmp(format->name, "pc-", strlen("pc-")) && fat[0] >= 0xf0 && fat[1] == 0xff &&
	       fat[2] == 0xff && (fat[3] != 0xff || fat[4] != 0xff || fat[5] != 0xff ||
				  file->data[0] == 0xeb);
}

static bool is_text(const struct fdemu_bytes *file)
{
	for (size_t i = 0; i < min(file->size, (size_t)BOOT_BYTES); i++)
		if ((file->data[i] < ' ' && !memchr("\t\n\r", file->data[i], 3)) ||
		    file->data[i] == 0xe5 || file->data[i] >= 0xf5)
			return false;
	return true;
}

/* A trailer is short, and padding is all one byte. More data than that is a larger disk's. */
static bool may_end_at(const struct fdemu_bytes *file, size_t bytes)
{
	return file->size <= bytes + MAX_TRAILER_BYTES ||
	       !memcmp(file->data + bytes, file->data + bytes + 1, file->size - bytes - 1);
}

static const struct fdemu_format *nearest_format(const struct fdemu_bytes *file)
{
	const struct fdemu_format *format, *nearest = NULL;
	size_t size = file->size, least = size / 16;

	for (unsigned int i = 0; (format = fdemu_format_at(i, NULL)); i++) {
		size_t bytes = fdemu_format_bytes(format);
		size_t distance = max(bytes, size) - min(bytes, size);

		if (distance < least && may_end_at(file, bytes)) {
			least = distance;
			nearest = format;
		}
	}
	return nearest;
}

static int refuse_unknown(const struct fdemu_bytes *file, const struct fdemu_format *stated,
			  struct fdemu_error *err)
{
	const struct fdemu_format *near = stated ?: nearest_format(file);
	char words[FDEMU_MESSAGE_LEN / 4];

	if (file->size == 1440 << 10 || file->size == 2880 << 10)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "%zu bytes are a 3.5-inch high-density disk, which no 8-inch or 5.25-inch drive reads; use a loop device",
				  file->size);
	if (is_text(file))
		return fdemu_fail(err, -EMEDIUMTYPE, "this is not a disk image but %s",
				  memchr(file->data, '<', min(file->size, (size_t)8)) ?
				  "a web page; download it again" : "text");
	if (!near)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "this is not a disk image of a known kind, and no format has %zu bytes; if it is a raw image, give --format or describe its layout",
				  file->size);
	fdemu_format_words(near, words, sizeof(words));
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "no format has %zu bytes; if this is a %s raw image of %zu, give %s, or else describe its layout",
			  file->size, file->size < fdemu_format_bytes(near) ? "short" : "padded",
			  fdemu_format_bytes(near), words);
}

static int refuse_ambiguous(size_t size, const struct candidates *found, struct fdemu_error *err)
{
	fdemu_fail(err, 0, "%zu bytes fit several formats: %s", size, found->formats[0]->name);
	for (unsigned int i = 1; i < found->count; i++)
		fdemu_fail(err, 0, "%s, %s", err->message, found->formats[i]->name);
	return fdemu_fail(err, -EMEDIUMTYPE, "%s; say which with --format", err->message);
}

/*
 * mkfs.fat counts in blocks of 512 bytes whatever the disk has, so a boot sector
 * is believed against the table only about how such sectors are spread.
 */
static bool believable(const struct fdemu_format *stated, const struct candidates *found)
{
	for (unsigned int i = 0; i < found->count; i++)
		if (!memcmp(&stated->data, &found->formats[i]->data, sizeof(stated->data)))
			return true;
	return !found->count;
}

static int recognise(const struct fdemu_bytes *file, struct fdemu_format *format,
		     struct fdemu_error *err)
{
	bool stated = read_bpb(file, format);
	struct candidates found;

	find_candidates(file->size, &found);
	if (stated && fdemu_format_bytes(format) == file->size && believable(format, &found))
		return 0;
	if (!found.count)
		return refuse_unknown(file, stated ? format : NULL, err);

	for (unsigned int i = 0; i < found.count; i++) {
		if (found.count == 1 || has_fat(file, found.formats[i])) {
			*format = *found.formats[i];
			return 0;
		}
	}
	return refuse_ambiguous(file->size, &found, err);
}

bool fdemu_raw_plausible(const struct fdemu_bytes *file)
{
	struct candidates found;
	struct fdemu_format format;

	find_candidates(file->size, &found);
	return found.count ||
	       (read_bpb(file, &format) && fdemu_format_bytes(&format) == file->size);
}

int fdemu_raw_format(const struct fdemu_bytes *file, const struct fdemu_format_options *options,
		     struct fdemu_format *format, struct fdemu_error *err)
{
	char words[FDEMU_MESSAGE_LEN / 4];
	size_t bytes;
	int ret;

	if (fdemu_format_given(options))
		return fdemu_format_resolve(options, format, err);
	ret = recognise(file, format, err);
	if (ret)
		return ret;

	/* The size was the evidence for the format, so options must not contradict it. */
	bytes = fdemu_format_bytes(format);
	fdemu_format_words(format, words, sizeof(words));
	ret = fdemu_format_adjust(options, format, err);
	if (ret || fdemu_format_bytes(format) == bytes)
		return ret;
	return fdemu_fail(err, -EINVAL,
			  "the options given do not suit a file of %zu bytes; if they are meant, add %s or describe the whole layout",
			  file->size, words);
}

/* A disk made from a format has its tracks in the file's order, and its sectors regular. */
static size_t offset_on_track(const struct fdemu_disk_track *track, unsigned int index,
			      unsigned int first)
{
	return (size_t)(track->sectors[index].id_number - first) * track->sectors[index].size;
}

static size_t track_bytes(const struct fdemu_disk_track *track)
{
	return (size_t)track->nr_sectors * track->sectors[0].size;
}

int fdemu_raw_read(const struct fdemu_bytes *file, const struct fdemu_format *format,
		   struct fdemu_disk **disk, struct fdemu_error *err)
{
	int ret = fdemu_format_empty_disk(format, disk, err);
	size_t start = 0;

	if (ret)
		return ret;
	for (unsigned int i = 0; i < (*disk)->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &(*disk)->tracks[i];

		for (unsigned int j = 0; j < track->nr_sectors; j++) {
			size_t at = start + offset_on_track(track, j, format->first_sector);

			if (at < file->size)
				memcpy(track->sectors[j].data, file->data + at,
				       min(file->size - at, (size_t)track->sectors[j].size));
		}
		start += track_bytes(track);
	}

	if (file->size < start)
		fdemu_warn(err, "the file is %zu bytes short of the format's %zu; the rest reads as zeros, and the file grows if that is written",
			   start - file->size, start);
	else if (file->size > start)
		fdemu_warn(err, "the file is %zu bytes longer than the format's %zu; that padding is not part of the disk",
			   file->size - start, start);
	return 0;
}

int fdemu_raw_open(struct fdemu_image *image, const struct fdemu_format_options *options,
		   struct fdemu_error *err)
{
	struct fdemu_format format;
	int ret;

	fdemu_disk_free(image->disk);
	image->disk = NULL;
	image->container = &fdemu_container_raw;
	ret = fdemu_raw_format(&image->file, options, &format, err) ?:
	      fdemu_raw_read(&image->file, &format, &image->disk, err) ?:
	      fdemu_survey_disk(image->disk, NULL, &image->survey, err);

	/* Of two names for one format, keep the user's. */
	if (!ret)
		memcpy(image->survey->format.name, format.name, sizeof(format.name));
	return ret;
}

/* Where the sector ends that holds the byte at @offset. */
static size_t sector_end(const struct fdemu_disk *disk, size_t offset)
{
	const struct fdemu_disk_track *track = disk->tracks;
	size_t start = 0;

	while (start + track_bytes(track) <= offset)
		start += track_bytes(track++);
	return start + round_up(offset + 1 - start, track->sectors[0].size);
}

int fdemu_raw_keep_length(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t end = file->size;
	uint8_t *grown;

	if (original->size <= file->size) {
		while (end > original->size && !file->data[end - 1])
			end--;
		file->size = end > original->size ? sector_end(disk, end - 1) : end;
		return 0;
	}

	grown = realloc(file->data, original->size);
	if (!grown)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	memcpy(grown + end, original->data + end, original->size - end);
	file->data = grown;
	file->size = original->size;
	return 0;
}

/* It is read and written through the block map, so it has no operations of its own. */
const struct fdemu_container fdemu_container_raw = {
	.name	= "raw",
	.title	= "raw",
	.loses	= BIT(FDEMU_NR_LOSSES) - 1,
};
