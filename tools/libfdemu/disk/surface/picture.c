// SPDX-License-Identifier: GPL-2.0
#include "model/medium/layout.h"

#include "picture.h"

/* Sound sectors are pale and cool, so that one bad sector stands out for any eye. */
const struct fdemu_style fdemu_styles[FDEMU_NR_LOOKS] = {
	[FDEMU_ENCODING_FM]	= { "FM", "Ff", "32", "#7cc9a0", "#3f9e6e" },
	[FDEMU_ENCODING_MFM]	= { "MFM", "Mm", "34", "#a9cbee", "#6b9fd8" },
	[FDEMU_ENCODING_M2FM]	= { "M2FM", "Ww", "36", "#9fd8dc", "#55adb5" },
	[FDEMU_LOOK_DELETED]	= { "deleted mark", "Dd", "33", "#c9a400", NULL },
	[FDEMU_LOOK_DATA_CRC]	= { "data CRC error", "Xx", "97;41", "#e0161f", NULL },
	[FDEMU_LOOK_NO_DATA]	= { "no data field", "Nn", "30;43", "#ff7f0e", NULL },
	[FDEMU_LOOK_ID_CRC]	= { "ID CRC error", "Ii", "1;31", "#8a1fc4", NULL },
	[FDEMU_LOOK_ABSENT]	= { "absent", "??", "7", "#222222", NULL },
	[FDEMU_LOOK_FAULT]	= { "injected fault", "!!", "97;45", "#ff1fb4", NULL },
};

unsigned int fdemu_look_of(const struct fdemu_picture_track *track,
			   const struct fdemu_sector_desc *sector)
{
	if (sector->fault)
		return FDEMU_LOOK_FAULT;
	if (sector->flags & FDEMU_SECTOR_NO_ID)
		return FDEMU_LOOK_ABSENT;
	if (sector->flags & FDEMU_SECTOR_ID_CRC)
		return FDEMU_LOOK_ID_CRC;
	if (sector->flags & FDEMU_SECTOR_NO_DATA)
		return FDEMU_LOOK_NO_DATA;
	if (sector->flags & FDEMU_SECTOR_DATA_CRC)
		return FDEMU_LOOK_DATA_CRC;
	return sector->flags & FDEMU_SECTOR_DELETED ? FDEMU_LOOK_DELETED : track->encoding;
}

void fdemu_picture_of(const struct fdemu_medium_desc *desc, struct fdemu_picture *picture)
{
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);

	*picture = (struct fdemu_picture){};
	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		const struct fdemu_track_desc *from = &fdemu_desc_tracks(desc)[i];
		struct fdemu_picture_track *track = &picture->tracks[from->side][from->cyl];

		*track = (struct fdemu_picture_track){
			.sectors = sector,
			.nr_sectors = from->nr_sectors,
			.bytes = fdemu_track_bytes(from, desc->rpm),
			.encoding = from->encoding,
			.lowest = UINT8_MAX,
		};
		for (unsigned int n = from->nr_sectors; n; n--, sector++) {
			picture->counts[fdemu_look_of(track, sector)]++;
			track->lowest = min(track->lowest, sector->id_number);
		}
	}
	snprintf(picture->summary, sizeof(picture->summary), "%u cylinders, %u side%s, %u rpm",
		 desc->cylinders, desc->sides, desc->sides == 1 ? "" : "s", desc->rpm);
}
