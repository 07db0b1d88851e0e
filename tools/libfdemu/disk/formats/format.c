// SPDX-License-Identifier: GPL-2.0
/* Figures derived from a format: its tracks, sector numbers, size and name. */
#include <sys/param.h>

#include "formats.h"

const struct fdemu_format *fdemu_format_at(unsigned int index, const char **about)
{
	const struct fdemu_named_format *row = fdemu_named_format_at(index);

	if (row && about)
		*about = row->about;
	return row ? &row->format : NULL;
}

const struct fdemu_format *fdemu_format_find(const char *name)
{
	const struct fdemu_format *format;

	for (unsigned int i = 0; (format = fdemu_format_at(i, NULL)); i++)
		if (!strcmp(format->name, name))
			return format;
	return NULL;
}

const struct fdemu_track_format *fdemu_format_track(const struct fdemu_format *format,
						    unsigned int cyl, unsigned int side)
{
	if (side < format->sides && format->track0[side].sectors &&
	    (!cyl || cyl < format->track0_cylinders))
		return &format->track0[side];
	return &format->data;
}

unsigned int fdemu_format_first(const struct fdemu_format *format, unsigned int cyl,
				unsigned int side)
{
	if (side && format->sides == 2 && format->numbering)
		return format->first_sector + fdemu_format_track(format, cyl, 0)->sectors;
	return format->first_sector;
}

unsigned int fdemu_format_id_side(const struct fdemu_format *format, unsigned int side)
{
	return format->numbering == FDEMU_NUMBERS_KAYPRO ? 0 : side;
}

void fdemu_format_set_recording(struct fdemu_format *format, struct fdemu_recording recording)
{
	format->rpm = recording.rpm;
	format->data.rate_kbps = fdemu_recording_rate(recording, format->data.encoding);
	for (unsigned int side = 0; side < ARRAY_SIZE(format->track0); side++) {
		struct fdemu_track_format *track = &format->track0[side];

		track->rate_kbps = track->sectors ?
				   fdemu_recording_rate(recording, track->encoding) : 0;
	}
}

size_t fdemu_format_bytes(const struct fdemu_format *format)
{
	size_t boot = MIN(format->track0_cylinders ?: 1, format->cylinders);
	size_t rest = format->cylinders - boot, bytes = 0;

	for (unsigned int side = 0; side < format->sides; side++) {
		const struct fdemu_track_format *first = fdemu_format_track(format, 0, side);

		bytes += boot * first->sectors * first->sector_bytes;
		bytes += rest * format->data.sectors * format->data.sector_bytes;
	}
	return bytes;
}

bool fdemu_format_same(const struct fdemu_format *a, const struct fdemu_format *b)
{
	if (a->rpm != b->rpm || a->cylinders != b->cylinders || a->sides != b->sides ||
	    a->framing != b->framing || a->first_sector != b->first_sector ||
	    (a->sides == 2 && a->numbering != b->numbering))
		return false;
	for (int i = 0; i < a->cylinders * a->sides; i++)
		if (memcmp(fdemu_format_track(a, i / a->sides, i % a->sides),
			   fdemu_format_track(b, i / a->sides, i % a->sides), sizeof(a->data)))
			return false;
	return true;
}

void fdemu_format_rename(struct fdemu_format *format, const char *name)
{
	snprintf(format->name, sizeof(format->name), "%s", name);
}

void fdemu_format_set_name(struct fdemu_format *format)
{
	const struct fdemu_format *named = fdemu_format_find(format->name);
	const struct fdemu_named_format *row;

	if (named && fdemu_format_same(format, named))
		return;
	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++)
		if (!row->shared && fdemu_format_same(format, &row->format))
			break;
	fdemu_format_rename(format, row ? row->format.name : FDEMU_FORMAT_CUSTOM);
}
