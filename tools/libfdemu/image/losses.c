// SPDX-License-Identifier: GPL-2.0
/* Counting what a container may be unable to record of a disk. */
#include "disk/disk.h"
#include "image.h"

static const struct {
	const char *one;
	const char *many;
} phrases[FDEMU_NR_LOSSES] = {
	[FDEMU_LOSS_EXTRA]	= { "duplicate or stray sector", "duplicate or stray sectors" },
	[FDEMU_LOSS_DATA_CRC]	= { "data CRC error", "data CRC errors" },
	[FDEMU_LOSS_NO_DATA]	= { "mark of a sector without data",
				    "marks of sectors without data" },
	[FDEMU_LOSS_ID_CRC]	= { "ID CRC error", "ID CRC errors" },
	[FDEMU_LOSS_ABSENT]	= { "mark of an absent sector", "marks of absent sectors" },
	[FDEMU_LOSS_DELETED]	= { "deleted-data mark", "deleted-data marks" },
	[FDEMU_LOSS_LABEL_MARKS] = { "deleted-data mark of an unused label",
				     "deleted-data marks of unused labels" },
	[FDEMU_LOSS_IDS]	= { "unusual sector ID", "unusual sector IDs" },
	[FDEMU_LOSS_ORDER]	= { "track's interleave or skew", "tracks' interleave or skew" },
	[FDEMU_LOSS_LAYOUT]	= { "the layout", NULL },
	[FDEMU_LOSS_PADDING]	= { "byte of padding", "bytes of padding" },
	[FDEMU_LOSS_BITS]	= { "the capture's gaps and bit timing", NULL },
	[FDEMU_LOSS_COMMENT]	= { "the comment", NULL },
};

bool fdemu_losses_text(const struct fdemu_losses *losses, char *text, size_t size)
{
	size_t used = 0;

	if (size)
		text[0] = '\0';
	for (unsigned int i = 0; i < FDEMU_NR_LOSSES; i++) {
		unsigned int count = losses->count[i];
		size_t at = min(used, size);

		if (count && phrases[i].many)
			used += snprintf(text + at, size - at, "%s%u %s", used ? ", " : "", count,
					 count == 1 ? phrases[i].one : phrases[i].many);
		else if (count)
			used += snprintf(text + at, size - at, "%s%s", used ? ", " : "",
					 phrases[i].one);
	}
	return used;
}

/* Data that Teledisk found without an ID is recorded, but is no placeholder. */
unsigned int fdemu_count_track(const struct fdemu_disk_track *track)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		count += !(track->sectors[i].flags & FDEMU_SECTOR_NO_ID) || track->sectors[i].extra;
	return count;
}

unsigned int fdemu_count_recorded(const struct fdemu_disk *disk)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		count += fdemu_count_track(&disk->tracks[i]);
	return count;
}

static void count_marks(struct fdemu_losses *losses, unsigned int cyl, unsigned int flags,
			const uint8_t *data, size_t size)
{
	unsigned int *count = losses->count;

	if (flags & FDEMU_SECTOR_NO_ID) {
		count[FDEMU_LOSS_ABSENT]++;
		return;
	}
	count[FDEMU_LOSS_DATA_CRC] += !!(flags & FDEMU_SECTOR_DATA_CRC);
	count[FDEMU_LOSS_NO_DATA] += !!(flags & FDEMU_SECTOR_NO_DATA);
	count[FDEMU_LOSS_ID_CRC] += !!(flags & FDEMU_SECTOR_ID_CRC);
	if (flags & FDEMU_SECTOR_DELETED)
		count[!cyl && size >= 4 && fdemu_label_is(data, "DDR1") ?
		      FDEMU_LOSS_LABEL_MARKS : FDEMU_LOSS_DELETED]++;
}

void fdemu_count_losses(const struct fdemu_disk *source, const struct fdemu_disk *written,
			struct fdemu_losses *losses)
{
	losses->count[FDEMU_LOSS_EXTRA] = fdemu_count_recorded(source);
	for (unsigned int i = 0; i < written->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &written->tracks[i];

		for (unsigned int j = 0; j < track->nr_sectors; j++) {
			const struct fdemu_disk_sector *sector = &track->sectors[j];

			count_marks(losses, track->cyl, sector->flags, sector->data, sector->size);
			if (sector->flags & FDEMU_SECTOR_NO_ID)
				continue;
			losses->count[FDEMU_LOSS_EXTRA]--;
			losses->count[FDEMU_LOSS_IDS] += sector->id_cyl != track->cyl ||
							 sector->id_side != track->side;
		}
	}
}

unsigned int fdemu_count_other_marks(const struct fdemu_disk *disk,
				     const struct fdemu_container *container)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (container->four_marks &&
		    (track->encoding == FDEMU_ENCODING_FM || container != &fdemu_container_jv3))
			continue;
		for (unsigned int j = 0; j < track->nr_sectors; j++) {
			uint8_t mark = fdemu_data_mark(&track->sectors[j]);

			count += mark == FDEMU_DAM_FA || mark == FDEMU_DAM_F9;
		}
	}
	return count;
}

static void count_raw_track(const struct fdemu_survey *survey, const struct fdemu_medium_desc *desc,
			    const struct fdemu_track_desc *track,
			    const struct fdemu_sector_desc *sectors, struct fdemu_losses *losses)
{
	unsigned int last = 0, lowest = FDEMU_NR_IDS, present = 0, id_side = track->side;
	bool in_order = true, odd_numbers;

	if (survey->regular)
		id_side = fdemu_format_id_side(&survey->format, track->side);
	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (sectors[i].offset < desc->bytes)
			lowest = min(lowest, sectors[i].id_number + 0U);
	odd_numbers = !survey->regular && lowest != 1;

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_sector_desc *sector = &sectors[i];

		if (sector->offset >= desc->bytes)
			continue;
		count_marks(losses, track->cyl, sector->flags,
			    fdemu_desc_data(desc) + sector->offset, sector->size);
		if (sector->flags & FDEMU_SECTOR_NO_ID)
			continue;
		present++;
		losses->count[FDEMU_LOSS_IDS] += odd_numbers || sector->id_cyl != track->cyl ||
						 sector->id_side != id_side;
		in_order = in_order && sector->offset >= last;
		last = sector->offset;
	}
	losses->count[FDEMU_LOSS_ORDER] += !in_order;
	losses->count[FDEMU_LOSS_EXTRA] -= present;
}

void fdemu_count_raw_losses(const struct fdemu_survey *survey, const struct fdemu_medium_desc *desc,
			    struct fdemu_losses *losses)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(desc);

	losses->count[FDEMU_LOSS_EXTRA] = fdemu_count_recorded(survey->disk);
	for (unsigned int i = 0; i < desc->nr_tracks; sectors += tracks[i++].nr_sectors)
		count_raw_track(survey, desc, &tracks[i], sectors, losses);
}
