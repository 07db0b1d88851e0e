// SPDX-License-Identifier: GPL-2.0
/*
 * The map as SVG. A track is one dashed circle, with a dash for each sector,
 * which keeps the file small. Lengths are whole tenths of a pixel, so no
 * locale's decimal comma can get in.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define PIXEL		10

#define OUTER_RADIUS	(250 * PIXEL)	/* of the recorded band */
#define BAND_WIDTH	(180 * PIXEL)
#define RIM		(5 * PIXEL)
#define HUB_RADIUS	(50 * PIXEL)
#define MARGIN		(20 * PIXEL)
#define SIDE_WIDTH	(2 * (OUTER_RADIUS + RIM + MARGIN))
#define HEADING_HEIGHT	(64 * PIXEL)

#define LEGEND_TOP	(HEADING_HEIGHT + SIDE_WIDTH)
#define LEGEND_WIDTH	(170 * PIXEL)	/* of one entry */
#define LINE_HEIGHT	(22 * PIXEL)
#define SWATCH		(12 * PIXEL)

/* A ring, and how far round it the dashes have got. */
struct ring {
	const struct fdemu_picture_track *track;
	int radius;
	int drawn;
};

static int along(const struct ring *ring, unsigned int position)
{
	return lround(2 * M_PI * ring->radius * position / ring->track->bytes);
}

/* The pattern starts with a dash of no length, so each pair here is a gap and a dash. */
static void put_dash(FILE *out, struct ring *ring, unsigned int start, unsigned int end)
{
	fprintf(out, " %d %d", along(ring, start) - ring->drawn,
		along(ring, end) - along(ring, start));
	ring->drawn = along(ring, end);
}

/* Open a circle with @count sectors on it. The last may run past the index. */
static void put_circle(FILE *out, struct ring ring, const struct fdemu_sector_desc *sectors,
		       unsigned int count, const char *colour)
{
	unsigned int bytes = ring.track->bytes;

	fprintf(out, "<circle r=\"%d\" stroke=\"%s\" stroke-dasharray=\"0", ring.radius, colour);
	for (unsigned int i = 0; i < count; i++)
		if (sectors[i].position + sectors[i].length > (int)bytes)
			put_dash(out, &ring, 0, sectors[i].position + sectors[i].length - bytes);
	for (unsigned int i = 0; i < count; i++)
		put_dash(out, &ring, sectors[i].position, sectors[i].position + sectors[i].length);
	fprintf(out, " %d\"", along(&ring, bytes));
}

static void put_track(FILE *out, struct ring ring, unsigned int cyl)
{
	const struct fdemu_picture_track *track = ring.track;
	struct fdemu_sector_desc plain[FDEMU_MAX_TRACK_SECTORS];
	unsigned int nr_plain = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_sector_desc *sector = &track->sectors[i];
		unsigned int look = fdemu_look_of(track, sector);

		if (!sector->length)
			continue;
		if (look >= FDEMU_NR_ENCODINGS) {
			put_circle(out, ring, sector, 1, fdemu_styles[look].colour);
			fprintf(out, "><title>cylinder %u sector %u: %s</title></circle>\n", cyl,
				sector->id_number, fdemu_styles[look].name);
		} else if (sector->id_number == track->lowest) {
			put_circle(out, ring, sector, 1, fdemu_styles[look].first_colour);
			fputs("/>\n", out);
		} else {
			plain[nr_plain++] = *sector;
		}
	}
	if (nr_plain) {
		put_circle(out, ring, plain, nr_plain, fdemu_styles[track->encoding].colour);
		fputs("/>\n", out);
	}
}

static void put_side(FILE *out, const struct fdemu_picture *picture, unsigned int side,
		     unsigned int cylinders)
{
	int pitch = BAND_WIDTH / (cylinders < 35 ? 35 : cylinders);
	int edge = OUTER_RADIUS + RIM;

	fprintf(out, "<g transform=\"translate(%d %d)\" text-anchor=\"middle\">\n",
		side * SIDE_WIDTH + SIDE_WIDTH / 2, HEADING_HEIGHT + SIDE_WIDTH / 2);
	fprintf(out, "<g stroke=\"#c4c9d0\" stroke-width=\"%d\">", PIXEL);
	fprintf(out, "<circle r=\"%d\" fill=\"#f7f8fa\"/>", edge);
	fprintf(out, "<circle r=\"%d\" fill=\"#fff\"/></g>\n", HUB_RADIUS);
	fprintf(out, "<path d=\"M0 %dl-50 -80h100z\"/>", -edge);
	fprintf(out, "<text y=\"%d\">index</text><text y=\"%d\">side %u</text>\n",
		-edge - 13 * PIXEL, 5 * PIXEL, side);

	/* Rings overlap a little, or their soft edges would make a moire. */
	fprintf(out, "<g transform=\"rotate(-90)\" fill=\"none\" stroke-width=\"%d\">\n",
		pitch + PIXEL / 2);
	for (unsigned int cyl = 0; cyl < cylinders; cyl++)
		put_track(out, (struct ring){ .track = &picture->tracks[side][cyl],
					      .radius = OUTER_RADIUS - pitch / 2 - cyl * pitch },
			  cyl);
	fputs("</g></g>\n", out);
}

static unsigned int legend_columns(const struct fdemu_medium_desc *desc)
{
	return (desc->sides * SIDE_WIDTH - 2 * MARGIN) / LEGEND_WIDTH;
}

static void put_legend(FILE *out, const struct fdemu_picture *picture, unsigned int columns)
{
	unsigned int entry = 0;

	for (unsigned int look = 0; look < FDEMU_NR_LOOKS; look++) {
		int x = MARGIN + entry % columns * LEGEND_WIDTH;
		int y = LEGEND_TOP + entry / columns * LINE_HEIGHT;

		if (!picture->counts[look])
			continue;
		fprintf(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>", x,
			y, SWATCH, SWATCH, fdemu_styles[look].colour);
		fprintf(out, "<text x=\"%d\" y=\"%d\">%s (%u)</text>\n", x + SWATCH * 3 / 2,
			y + SWATCH - PIXEL, fdemu_styles[look].name, picture->counts[look]);
		entry++;
	}
}

static void put_heading(FILE *out, const struct fdemu_medium_desc *desc,
			const struct fdemu_picture *picture, const char *title)
{
	unsigned int entries = 0, width = desc->sides * SIDE_WIDTH, height;

	for (unsigned int look = 0; look < FDEMU_NR_LOOKS; look++)
		entries += picture->counts[look] > 0;
	height = LEGEND_TOP + MARGIN / 2 +
		 (entries + legend_columns(desc) - 1) / legend_columns(desc) * LINE_HEIGHT;

	fprintf(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%u\"",
		width / PIXEL, height / PIXEL);
	fprintf(out, " viewBox=\"0 0 %u %u\" font-family=\"sans-serif\" font-size=\"%d\"", width,
		height, 13 * PIXEL);
	fprintf(out, " fill=\"#30353c\">\n<title>%s</title>\n", title);
	fputs("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", out);
	fprintf(out, "<text x=\"%d\" y=\"%d\" font-size=\"%d\" font-weight=\"bold\">%s</text>\n",
		MARGIN, 28 * PIXEL, 16 * PIXEL, title);
	fprintf(out, "<text x=\"%d\" y=\"%d\">%s; %s</text>\n", MARGIN, 48 * PIXEL,
		picture->summary, "clockwise; each first sector is darker");
}

void fdemu_surface_svg(FILE *out, const struct fdemu_medium_desc *desc, const char *title)
{
	struct fdemu_picture picture;

	fdemu_picture_of(desc, &picture);
	put_heading(out, desc, &picture, title);
	for (unsigned int side = 0; side < desc->sides; side++)
		put_side(out, &picture, side, desc->cylinders);
	put_legend(out, &picture, legend_columns(desc));
	fputs("</svg>\n", out);
}
