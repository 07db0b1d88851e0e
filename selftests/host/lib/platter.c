// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "platter.h"

#define MAX_BYTES	(2 << 20)

/* ImageDisk's records of a sector are 1, plus these. */
#define RECORD_ONE_BYTE	1
#define RECORD_DELETED	2
#define RECORD_ERROR	4

static struct platter shape;
static uint8_t data[MAX_BYTES], records[MAX_BYTES / 128];
static struct opened opened;
static struct fdemu_files *files;
static char answer[8192];

static size_t sector_bytes(void)
{
	return 128 << shape.track.code;
}

void platter_new(struct platter new)
{
	shape = new;
	memset(data, 0, sizeof(data));
	memset(records, 0, sizeof(records));
}

uint8_t *platter_nth(unsigned int n)
{
	return data + n * sector_bytes();
}

void platter_spoil(const uint8_t *byte)
{
	records[(byte - data) / sector_bytes()] |= RECORD_ERROR;
}

void platter_delete(const uint8_t *byte)
{
	records[(byte - data) / sector_bytes()] |= RECORD_DELETED;
}

const uint8_t *platter_pattern(unsigned int seed)
{
	static uint8_t pattern[1 << 17];
	static bool made;

	if (!made)
		sketch_data(1, pattern, sizeof(pattern));
	made = true;
	return pattern + 1009 * seed;
}

void put_le16(uint8_t *to, unsigned int value)
{
	to[0] = value;
	to[1] = value >> 8;
}

void put_be(uint8_t *to, unsigned int bytes, unsigned int value)
{
	for (; bytes--; value >>= 8)
		to[bytes] = value;
}

void put_text(uint8_t *to, const char *text)
{
	while (*text)
		*to++ = *text++;
}

/* Returns the sectors written. */
static unsigned int write_track(FILE *out, unsigned int cyl, unsigned int side, unsigned int n)
{
	bool odd = !cyl && !side && shape.short_track;
	unsigned int count = odd ? shape.short_track : shape.track.count;
	unsigned int mode = shape.track.mode - (odd ? MFM_500 : 0);
	unsigned int code = odd && shape.short_sectors ? 0 : shape.track.code;

	fprintf(out, "%c%c%c%c%c", mode, cyl, side, count, code);
	for (unsigned int i = 0; i < count; i++)
		putc(shape.track.first + i + (side && shape.continues ? count : 0), out);
	for (unsigned int i = n; i < n + count; i++) {
		bool same = !memcmp(platter_nth(i), platter_nth(i) + 1, (128 << code) - 1);

		putc(1 + records[i] + (same ? RECORD_ONE_BYTE : 0), out);
		fwrite(platter_nth(i), 1, same ? 1 : 128 << code, out);
	}
	return count;
}

static void describe(FILE *out, const struct fdemu_entry *entry)
{
	fprintf(out, entry->folder ? ", %s/" : ", %s %zu", entry->path, entry->bytes);
	if (*entry->date)
		fprintf(out, " %s", entry->date);
	if (entry->attributes && *entry->attributes)
		fprintf(out, " %s", entry->attributes);
	if (entry->has_addresses)
		fprintf(out, " %X %X", entry->load, entry->start);
	if (entry->flaw)
		fprintf(out, " [%s]", entry->flaw);
}

static const char *list(struct fdemu_bytes file, const char *fstype)
{
	const struct fdemu_entry *entry;
	FILE *out;

	fdemu_files_close(files);
	files = NULL;
	if (open_bytes(&opened, file, "", 0) ||
	    fdemu_files_open_desc(&opened.desc, fstype, FDEMU_FILES_ANY, &files, &opened.err))
		return opened.err.message;
	out = fmemopen(answer, sizeof(answer), "w");
	fputs(platter_about()->contents.name, out);
	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++)
		describe(out, entry);
	fclose(out);
	return answer;
}

static void keep_as_seed(struct fdemu_bytes file)
{
	char path[PATH_MAX];
	FILE *out;

	if (!getenv("FDEMU_CORPUS") || !files)
		return;
	snprintf(path, sizeof(path), "%s/%s-%08lx", getenv("FDEMU_CORPUS"),
		 platter_about()->contents.name, crc32(0, file.data, file.size));
	out = fopen(path, "w");
	if (out) {
		fwrite(file.data, 1, file.size, out);
		fclose(out);
	}
}

const char *platter_list(const char *fstype)
{
	struct fdemu_bytes file;
	const char *result;
	char *bytes;
	FILE *out = open_memstream(&bytes, &file.size);

	fputs(SKETCH_HEADER, out);
	for (unsigned int track = 0, n = 0; track < shape.cylinders * shape.sides; track++)
		n += write_track(out, track / shape.sides, track % shape.sides, n);
	fclose(out);
	file.data = (uint8_t *)bytes;
	result = list(file, fstype);
	keep_as_seed(file);
	free(bytes);
	return result;
}

const char *platter_list_raw(size_t bytes)
{
	return list((struct fdemu_bytes){ data, bytes }, NULL);
}

const struct fdemu_about *platter_about(void)
{
	static const struct fdemu_about none;

	return files ? fdemu_files_about(files) : &none;
}

const char *platter_warnings(void)
{
	return opened.warnings;
}

struct fdemu_files *platter_files(void)
{
	return files;
}

bool platter_matches(void)
{
	const struct fdemu_medium_desc *desc = fdemu_files_medium(files);
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);

	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		const struct fdemu_track_desc *track = &fdemu_desc_tracks(desc)[i];
		unsigned int n = (track->cyl * shape.sides + track->side) * shape.track.count;

		if (n && shape.short_track)
			n += shape.short_track - shape.track.count;
		for (unsigned int j = 0; j < track->nr_sectors; j++, sector++)
			if (memcmp(platter_nth(n + sector->id_number - shape.track.first),
				   fdemu_desc_data(desc) + sector->offset, sector->size))
				return false;
	}
	return true;
}

static bool get(const char *path, unsigned int how, struct fdemu_bytes *contents)
{
	const struct fdemu_entry *entry = files ? fdemu_files_find(files, path) : NULL;

	strcpy(opened.err.message, "no such file");
	return entry && !fdemu_files_get(files, entry, how, contents, &opened.err);
}

bool platter_holds(const char *path, const void *expected, size_t bytes)
{
	struct fdemu_bytes contents = {};
	bool same = get(path, 0, &contents) && contents.size == bytes &&
		    !memcmp(contents.data, expected, bytes);

	free(contents.data);
	return same;
}

const char *platter_text(const char *path)
{
	struct fdemu_bytes text;

	if (!get(path, FDEMU_FILES_TEXT, &text))
		return opened.err.message;
	snprintf(answer, sizeof(answer), "%.*s", (int)text.size, text.data);
	free(text.data);
	return answer;
}
