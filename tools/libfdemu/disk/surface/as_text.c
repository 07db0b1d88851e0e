// SPDX-License-Identifier: GPL-2.0
/* The map as text: a line for each track from index to index, or for each run of like tracks. */
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define COLUMNS		64
#define LINE_COLUMNS	80

#define GAP_LETTER	'.'
#define LOWEST_LETTER	'>'
#define NO_LOOK		FDEMU_NR_LOOKS

/* The most damaged sectors that are named after a line; each takes a blank, a letter, a number. */
#define MAX_NAMED	2

struct line {
	char letters[COLUMNS];
	uint8_t looks[COLUMNS];
	char damage[MAX_NAMED * sizeof(" X255") + sizeof("+")];
};

static void draw_sector(struct line *line, const struct fdemu_picture_track *track,
			const struct fdemu_sector_desc *sector, unsigned int look)
{
	unsigned int first = (sector->position * COLUMNS + track->bytes / 2) / track->bytes;
	unsigned int end = ((sector->position + sector->length) * COLUMNS + track->bytes / 2) /
			   track->bytes;

	for (unsigned int column = first; column == first || column < end; column++) {
		line->letters[column % COLUMNS] = fdemu_styles[look].letters[column != first];
		line->looks[column % COLUMNS] = look;
	}
	if (look < FDEMU_NR_ENCODINGS && sector->id_number == track->lowest)
		line->letters[first % COLUMNS] = LOWEST_LETTER;
}

static void name_damage(struct line *line, const struct fdemu_sector_desc *sector,
			unsigned int look, unsigned int named)
{
	size_t used = strlen(line->damage);

	if (named < MAX_NAMED)
		snprintf(line->damage + used, sizeof(line->damage) - used, " %c%u",
			 fdemu_styles[look].letters[0], sector->id_number);
	else if (named == MAX_NAMED)
		line->damage[used] = '+';
}

/* Worse sectors are drawn later, so that they show where two share a column. */
static void draw_track(struct line *line, const struct fdemu_picture_track *track)
{
	unsigned int named = 0;

	memset(line, 0, sizeof(*line));
	memset(line->letters, GAP_LETTER, COLUMNS);
	memset(line->looks, NO_LOOK, COLUMNS);

	for (unsigned int look = 0; look < FDEMU_NR_LOOKS; look++) {
		for (unsigned int i = 0; i < track->nr_sectors; i++) {
			const struct fdemu_sector_desc *sector = &track->sectors[i];

			if (fdemu_look_of(track, sector) != look)
				continue;
			if (sector->length)
				draw_sector(line, track, sector, look);
			if (look > FDEMU_LOOK_DELETED)
				name_damage(line, sector, look, named++);
		}
	}
}

static void set_look(FILE *out, unsigned int look, bool colour)
{
	if (colour)
		fprintf(out, "\033[0%s%sm", look == NO_LOOK ? "" : ";",
			look == NO_LOOK ? "" : fdemu_styles[look].terminal);
}

static void put_line(FILE *out, const struct line *line, unsigned int first_cyl,
		     unsigned int last_cyl, bool colour)
{
	if (first_cyl == last_cyl)
		fprintf(out, "%5u ", first_cyl);
	else
		fprintf(out, "%2u-%-2u ", first_cyl, last_cyl);

	for (unsigned int column = 0; column < COLUMNS; column++) {
		if (!column || line->looks[column] != line->looks[column - 1])
			set_look(out, line->looks[column], colour);
		fputc(line->letters[column], out);
	}
	set_look(out, NO_LOOK, colour);
	fprintf(out, "%s\n", line->damage);
}

static void put_side(FILE *out, const struct fdemu_picture *picture, unsigned int side,
		     unsigned int cylinders, bool colour)
{
	struct line line, next;

	fprintf(out, "\nSide %u\n  Cyl %-*s%-*s%-*s|270\n", side, COLUMNS / 4, "|index",
		COLUMNS / 4, "|90", COLUMNS / 4, "|180");
	for (unsigned int first = 0, end; first < cylinders; first = end) {
		draw_track(&line, &picture->tracks[side][first]);
		for (end = first + 1; end < cylinders; end++) {
			draw_track(&next, &picture->tracks[side][end]);
			if (memcmp(&line, &next, sizeof(line)))
				break;
		}
		put_line(out, &line, first, end - 1, colour);
	}
}

static void put_legend(FILE *out, const struct fdemu_picture *picture, bool colour)
{
	int used = LINE_COLUMNS;

	for (unsigned int look = 0; look < FDEMU_NR_LOOKS; look++) {
		const struct fdemu_style *style = &fdemu_styles[look];
		char text[40];
		int width = snprintf(text, sizeof(text), " %s (%u)", style->name,
				     picture->counts[look]) + strlen("   Ff");

		if (!picture->counts[look])
			continue;
		if (used + width > LINE_COLUMNS)
			used = 0;
		fputs(used ? "   " : "\n", out);
		set_look(out, look, colour);
		fputs(style->letters, out);
		set_look(out, NO_LOOK, colour);
		fputs(text, out);
		used += width;
	}
	fprintf(out, "\n%c the lowest sector number   %c gap\n", LOWEST_LETTER, GAP_LETTER);
}

void fdemu_surface_text(FILE *out, const struct fdemu_medium_desc *desc, const char *title,
			bool colour)
{
	struct fdemu_picture picture;

	fdemu_picture_of(desc, &picture);
	fprintf(out, "%s: %s\n", title, picture.summary);
	for (unsigned int side = 0; side < desc->sides; side++)
		put_side(out, &picture, side, desc->cylinders, colour);
	put_legend(out, &picture, colour);
}
