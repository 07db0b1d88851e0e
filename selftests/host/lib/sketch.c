// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "image/image.h"
#include "model/medium/medium.h"
#include "sketch.h"

struct sketch *sketch_new(void)
{
	static struct sketch sketch;

	return memset(&sketch, 0, sizeof(sketch));
}

uint32_t sketch_seed(unsigned int cyl, unsigned int side, unsigned int number)
{
	return 1U << 24 | cyl << 16 | side << 8 | number;
}

/* Some sectors are one byte over and over, some have a run, and all the others differ. */
void sketch_data(uint32_t seed, uint8_t *data, size_t size)
{
	uint32_t state = seed;

	for (size_t i = 0; i < size; i++) {
		state = state * 1664525 + 1013904223;
		data[i] = 'a' + (state >> 28);
	}
	if (seed % 3 == 0)
		memset(data + 32, ' ', 64);
	memcpy(data, &seed, sizeof(seed));
	if (seed % 256 == 4)
		memset(data, seed >> 16, size);
}

void sketch_add(struct sketch_track *track, struct sketch_sector sector)
{
	track->listed = true;
	track->sectors[track->count++] = sector;
}

void sketch_format(struct sketch *sketch, unsigned int first_cyl, unsigned int last_cyl,
		   unsigned int side, struct sketch_layout layout)
{
	for (unsigned int cyl = first_cyl; cyl <= last_cyl; cyl++) {
		struct sketch_track *track = &sketch->tracks[cyl][side];

		*track = (struct sketch_track) { .listed = true, .mode = layout.mode };
		for (unsigned int i = layout.first; i < layout.first + layout.count; i++)
			sketch_add(track, (struct sketch_sector) {
				cyl, side, i, layout.code, 0, sketch_seed(cyl, side, i)
			});
	}
}

struct sketch_sector *sketch_find(struct sketch_track *track, unsigned int number)
{
	for (unsigned int i = 0; i < track->count; i++)
		if (track->sectors[i].number == number)
			return &track->sectors[i];
	abort();
}

void sketch_drop(struct sketch_track *track, unsigned int number)
{
	struct sketch_sector *sector = sketch_find(track, number);

	memmove(sector, sector + 1, (track->sectors + --track->count - sector) * sizeof(*sector));
}

/* Nothing is stored as a fill byte, and both maps are there whether needed or not. */
static void put_imd_track(FILE *out, const struct sketch_track *track, unsigned int cyl,
			  unsigned int side)
{
	const struct sketch_sector *first = track->sectors, *end = first + track->count, *s;
	unsigned int code = first->code;
	uint8_t data[8192];

	for (s = first; s < end; s++)
		code = s->code == code ? code : 0xff;
	fprintf(out, "%c%c%c%c%c", track->mode, cyl, side | 0xc0, track->count, code);
	for (s = first; s < end; s++)
		fputc(s->number, out);
	for (s = first; s < end; s++)
		fputc(s->cyl, out);
	for (s = first; s < end; s++)
		fputc(s->side, out);
	for (s = first; code == 0xff && s < end; s++)
		fprintf(out, "%c%c", (128 << s->code) & 0xff, (128 << s->code) >> 8);

	for (s = first; s < end; s++) {
		if (s->flags & FDEMU_SECTOR_NO_DATA) {
			fputc(0, out);
			continue;
		}
		fputc(1 + (s->flags & FDEMU_SECTOR_DELETED ? 2 : 0) +
		      (s->flags & FDEMU_SECTOR_DATA_CRC ? 4 : 0), out);
		sketch_data(s->seed, data, 128 << s->code);
		fwrite(data, 128 << s->code, 1, out);
	}
}

struct fdemu_bytes sketch_imd(const struct sketch *sketch)
{
	struct fdemu_bytes file;
	FILE *out = open_memstream((char **)&file.data, &file.size);

	fputs(SKETCH_HEADER, out);
	for (unsigned int i = 0; i < 2 * ARRAY_SIZE(sketch->tracks); i++)
		if (sketch->tracks[i / 2][i % 2].listed)
			put_imd_track(out, &sketch->tracks[i / 2][i % 2], i / 2, i % 2);
	fclose(out);
	return file;
}

int options_from(const char *words, struct fdemu_format_options *options, struct fdemu_error *err)
{
	char *rest = strdupa(words), *word;
	int ret = 0;

	*options = (struct fdemu_format_options) {};
	while (!ret && (word = strsep(&rest, " ")) && *word) {
		const char *name = strsep(&word, "=");

		ret = fdemu_format_option(options, name, word, err);
	}
	return ret;
}

void keep_warning(void *warnings, const char *message)
{
	size_t used = strlen(warnings);

	snprintf((char *)warnings + used, WARNINGS_LEN - used, "%s\n", message);
}

static int check_medium(const struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	struct fdemu_medium *medium = calloc(1, fdemu_medium_size(desc));
	int ret = fdemu_medium_check(desc, err->message) ?:
		  fdemu_medium_init(medium, desc, fdemu_desc_tracks(desc), fdemu_desc_sectors(desc),
				    err->message);

	free(medium);
	return ret;
}

int open_bytes(struct opened *opened, struct fdemu_bytes file, const char *words,
	       unsigned int reach)
{
	struct fdemu_error *err = &opened->err;
	struct fdemu_format_options options;

	close_opened(opened);
	*opened = (struct opened) { .err = { keep_warning, opened->warnings } };
	return options_from(words, &options, err) ?:
	       fdemu_image_decode(file.data, file.size, "disk", NULL, &options, &opened->image,
				  err) ?:
	       fdemu_image_map(opened->image, reach, &opened->desc, err) ?:
	       check_medium(&opened->desc, err);
}

void close_opened(struct opened *opened)
{
	fdemu_desc_free(&opened->desc);
	fdemu_image_free(opened->image);
	opened->image = NULL;
}

struct fdemu_sector_desc *mapped_sector(const struct fdemu_medium_desc *desc, unsigned int cyl,
					unsigned int side, unsigned int number)
{
	const struct fdemu_track_desc *track = fdemu_desc_tracks(desc);
	struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);

	for (unsigned int i = 0; i < desc->nr_tracks; i++, track++)
		for (unsigned int j = 0; j < track->nr_sectors; j++, sector++)
			if (track->cyl == cyl && track->side == side &&
			    sector->id_number == number && sector->offset < desc->bytes)
				return sector;
	return NULL;
}

bool holds_at(const struct fdemu_medium_desc *desc, size_t offset, unsigned int cyl,
	      unsigned int side, unsigned int number)
{
	uint8_t data[128];

	sketch_data(sketch_seed(cyl, side, number), data, sizeof(data));
	return offset + sizeof(data) <= desc->bytes &&
	       !memcmp(fdemu_desc_data(desc) + offset, data, sizeof(data));
}

unsigned int unreadable_sectors(const struct fdemu_medium_desc *desc)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	unsigned int count = 0;

	for (unsigned int i = 0; i < desc->nr_sectors; i++)
		count += sectors[i].offset < desc->bytes && (sectors[i].flags & FDEMU_SECTOR_FLAWS);
	return count;
}
