// SPDX-License-Identifier: GPL-2.0
/* From a medium back to a disk: into the one it came from, or into a new one. */
#include "survey.h"

/* A track of a description. */
struct view {
	const struct fdemu_medium_desc *desc;
	const struct fdemu_track_desc *track;
	const struct fdemu_sector_desc *sectors;
	unsigned int flags;
};

/* Start from a view with only @desc and @flags. */
static bool next_track(struct view *view)
{
	if (!view->desc->nr_tracks)
		return false;
	view->sectors = view->track ? view->sectors + view->track->nr_sectors :
				      fdemu_desc_sectors(view->desc);
	view->track = view->track ? view->track + 1 : fdemu_desc_tracks(view->desc);
	return view->track < fdemu_desc_tracks(view->desc) + view->desc->nr_tracks;
}

static uint8_t recorded_flags(const struct view *view, const struct fdemu_sector_desc *sector)
{
	static const uint8_t imitated[FDEMU_NR_FAULT_KINDS] = {
		[FDEMU_FAULT_DATA_CRC] = FDEMU_SECTOR_DATA_CRC,
		[FDEMU_FAULT_ID_CRC] = FDEMU_SECTOR_ID_CRC,
		[FDEMU_FAULT_NO_ID] = FDEMU_SECTOR_NO_ID,
		[FDEMU_FAULT_DEFECT] = FDEMU_SECTOR_DATA_CRC,
	};

	if (!(view->flags & FDEMU_KEEP_FAULTS) || sector->fault >= FDEMU_NR_FAULT_KINDS)
		return sector->flags;
	return sector->flags | imitated[sector->fault];
}

static struct fdemu_disk_sector disk_sector(const struct view *view, unsigned int i)
{
	const struct fdemu_sector_desc *sector = &view->sectors[i];

	return (struct fdemu_disk_sector) {
		.data = fdemu_desc_data(view->desc) + sector->offset,
		.size = sector->size,
		.position = sector->position,
		.length = sector->length,
		.id_cyl = sector->id_cyl,
		.id_side = sector->id_side,
		.id_number = sector->id_number,
		.id_size = sector->id_size,
		.flags = recorded_flags(view, sector),
	};
}

static struct fdemu_disk_track disk_track(const struct fdemu_track_desc *track)
{
	return (struct fdemu_disk_track) {
		.rate_kbps = track->rate_kbps,
		.cyl = track->cyl,
		.side = track->side,
		.encoding = track->encoding,
		.framing = track->framing,
	};
}

static bool has_mapped(const struct view *view)
{
	for (unsigned int i = 0; i < view->track->nr_sectors; i++)
		if (view->sectors[i].offset < view->desc->bytes)
			return true;
	return false;
}

/* Side 1 either starts again from cylinder 0, or works its way back there. */
static unsigned int side_order_of(const struct fdemu_medium_desc *desc)
{
	const struct fdemu_track_desc *tracks = fdemu_desc_tracks(desc);

	for (unsigned int i = 1; i < desc->nr_tracks; i++)
		if (tracks[i].cyl < tracks[i - 1].cyl)
			return tracks[i - 1].side ? FDEMU_SIDES_OUT_BACK : FDEMU_SIDES_OUT_OUT;
	return FDEMU_SIDES_ALTERNATE;
}

/* A blank disk keeps its size and density as empty tracks. */
static int add_blank_tracks(struct fdemu_disk *disk, const struct fdemu_medium_desc *desc,
			    struct fdemu_error *err)
{
	int ret = 0;

	for (int i = 0; !ret && i < desc->cylinders * desc->sides; i++) {
		struct fdemu_disk_track *track, model = {
			.rate_kbps = fdemu_rate_kbps(FDEMU_ENCODING_MFM, desc->rpm),
			.cyl = i / desc->sides,
			.side = i % desc->sides,
			.encoding = FDEMU_ENCODING_MFM,
		};

		ret = fdemu_disk_add_track(disk, &model, &track, err);
	}
	return ret;
}

static int add_tracks(struct fdemu_disk *disk, struct view *view, struct fdemu_error *err)
{
	bool skipped = true;
	int ret = 0;

	while (!ret && next_track(view)) {
		struct fdemu_disk_track *track, model = disk_track(view->track);

		/* Leading tracks are outside the block device by choice, not as junk. */
		skipped = skipped && view->desc->bytes && !has_mapped(view);
		disk->skip_tracks += skipped;

		ret = fdemu_disk_add_track(disk, &model, &track, err);
		for (unsigned int i = 0; !ret && i < view->track->nr_sectors; i++) {
			struct fdemu_disk_sector sector = disk_sector(view, i);

			sector.extra = !skipped && view->sectors[i].offset >= view->desc->bytes;
			ret = fdemu_disk_add_sector(disk, track, &sector, err);
		}
	}
	return ret;
}

int fdemu_disk_from_desc(const struct fdemu_medium_desc *desc, unsigned int flags,
			 struct fdemu_disk **disk, struct fdemu_error *err)
{
	struct view view = { .desc = desc, .flags = flags };
	int ret = fdemu_disk_new(disk, err);

	if (ret)
		return ret;
	(*disk)->exact = true;
	(*disk)->rpm = desc->rpm;
	(*disk)->holes = desc->holes;
	(*disk)->side_order = side_order_of(desc);
	ret = desc->nr_tracks ? add_tracks(*disk, &view, err) : add_blank_tracks(*disk, desc, err);
	if (ret) {
		fdemu_disk_free(*disk);
		*disk = NULL;
	}
	return ret;
}

bool fdemu_sector_is(const struct fdemu_disk_sector *a, const struct fdemu_sector_desc *b)
{
	return a->id_number == b->id_number && a->size == b->size && a->id_cyl == b->id_cyl &&
	       a->id_side == b->id_side && a->id_size == b->id_size;
}

static bool same_contents(const struct fdemu_disk_sector *a, const struct fdemu_disk_sector *b)
{
	return a->flags == b->flags && !memcmp(a->data, b->data, a->size);
}

/*
 * Match sectors that share an ID to the recorded copies in order. If the track
 * had no room for every copy, pick the copy whose data is unchanged, or else
 * the soundest, which the block device had.
 */
static struct fdemu_disk_sector *pick_copy(struct fdemu_disk_sector **copies, unsigned int count,
					   const struct view *view, unsigned int index)
{
	struct fdemu_disk_sector *best = copies[0], now = disk_sector(view, index);
	unsigned int present = 0, earlier = 0;

	for (unsigned int i = 0; i < view->track->nr_sectors; i++) {
		if (fdemu_sector_is(best, &view->sectors[i])) {
			present++;
			earlier += i < index;
		}
	}
	if (present == count)
		return copies[earlier];

	for (unsigned int i = 0; i < count; i++) {
		if (same_contents(copies[i], &now))
			return copies[i];
		if ((copies[i]->flags & ~FDEMU_SECTOR_DELETED) <
		    (best->flags & ~FDEMU_SECTOR_DELETED))
			best = copies[i];
	}
	return best;
}

/* The recorded sector that a medium's sector came from, or NULL. */
static struct fdemu_disk_sector *origin(const struct fdemu_disk_track *track,
					const struct view *view, unsigned int index)
{
	struct fdemu_disk_sector *copies[FDEMU_MAX_TRACK_SECTORS];
	unsigned int count = 0;

	for (unsigned int i = 0; track && i < track->nr_sectors; i++)
		if (fdemu_sector_is(&track->sectors[i], &view->sectors[index]))
			copies[count++] = &track->sectors[i];
	if (count > 1)
		return pick_copy(copies, count, view, index);
	return count ? copies[0] : NULL;
}

static struct fdemu_place *place_of(struct fdemu_survey *survey, const struct view *view)
{
	if (view->track->cyl >= FDEMU_MAX_CYLINDERS || view->track->side > 1)
		return NULL;
	return &survey->places[view->track->cyl][view->track->side];
}

/* How a track of a medium stands to the one recorded. */
enum relation {
	SAME_SECTORS,
	REFORMATTED,	/* it has gained sectors that were absent */
	FOREIGN,
};

static enum relation relation_of(const struct fdemu_place *place, const struct view *view)
{
	enum relation relation = SAME_SECTORS;

	if (!place)
		return FOREIGN;
	for (unsigned int i = 0; i < view->track->nr_sectors; i++) {
		const struct fdemu_sector_desc *sector = &view->sectors[i];

		if ((sector->flags & FDEMU_SECTOR_NO_ID) || origin(place->track, view, i))
			continue;
		if (!place->pattern || place->pattern->size[sector->id_number] != sector->size)
			return FOREIGN;
		relation = REFORMATTED;
	}
	return relation;
}

static int update_sectors(struct fdemu_disk_track *track, const struct view *view)
{
	int changed = 0;

	for (unsigned int i = 0; i < view->track->nr_sectors; i++) {
		struct fdemu_disk_sector now = disk_sector(view, i), *sector;

		if (view->sectors[i].flags & FDEMU_SECTOR_NO_ID)
			continue;
		sector = origin(track, view, i);
		if (same_contents(sector, &now))
			continue;
		memcpy(sector->data, now.data, now.size);
		sector->flags = now.flags;
		sector->written = true;
		track->written = true;
		changed++;
	}
	return changed;
}

static int replace_track(const struct fdemu_survey *survey, struct fdemu_disk *disk,
			 struct fdemu_place *place, const struct view *view,
			 struct fdemu_error *err)
{
	struct fdemu_disk_track model = disk_track(view->track), *track = place->track;
	int ret = 0;

	model.cyl = fdemu_position_of(survey, model.cyl);
	if (!track)
		ret = fdemu_disk_add_track(disk, &model, &track, err);
	if (ret)
		return ret;
	if (!track->nr_sectors || track->encoding != model.encoding) {
		track->encoding = model.encoding;
		track->rate_kbps = model.rate_kbps;
	}
	place->track = track;
	track->nr_sectors = 0;
	track->written = true;

	for (unsigned int i = 0; !ret && i < view->track->nr_sectors; i++) {
		struct fdemu_disk_sector sector = disk_sector(view, i);

		sector.written = true;
		ret = fdemu_disk_add_sector(disk, track, &sector, err);
	}
	return ret ?: track->nr_sectors;
}

int fdemu_survey_merge(struct fdemu_survey *survey, struct fdemu_disk *disk,
		       const struct fdemu_medium_desc *desc, unsigned int flags,
		       struct fdemu_error *err)
{
	enum relation relations[2 * FDEMU_MAX_CYLINDERS];
	struct view view = { .desc = desc, .flags = flags };
	int changed = 0;

	if (desc->nr_tracks > ARRAY_SIZE(relations) || survey->blank != !desc->nr_tracks)
		return fdemu_fail(err, -EMEDIUMTYPE, "the disk is not the one in this image");
	for (unsigned int i = 0; next_track(&view); i++) {
		relations[i] = relation_of(place_of(survey, &view), &view);
		if (relations[i] == FOREIGN)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "the disk is not the one in this image: cylinder %u side %u has other sectors",
					  view.track->cyl, view.track->side);
	}

	view.track = NULL;
	for (unsigned int i = 0; next_track(&view); i++) {
		struct fdemu_place *place = place_of(survey, &view);
		int ret = relations[i] == SAME_SECTORS ? update_sectors(place->track, &view) :
			  replace_track(survey, disk, place, &view, err);

		if (ret < 0)
			return ret;
		changed += ret;
	}
	return changed;
}
