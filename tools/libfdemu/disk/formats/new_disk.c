// SPDX-License-Identifier: GPL-2.0
/* A disk as formatting leaves it. */
#include "base/spelling.h"
#include "disk/blockmap/survey.h"
#include "formats.h"

/* Find where each sector of a track lies, or say why they do not fit. */
static int lay_out(const struct fdemu_format *format, const struct fdemu_track_format *layout,
		   struct fdemu_sector_desc *places, struct fdemu_error *err)
{
	struct fdemu_track_desc track = {
		.encoding = layout->encoding,
		.framing = format->framing,
		.rate_kbps = layout->rate_kbps,
		.nr_sectors = layout->sectors,
	};
	char reason[FDEMU_REASON_LEN];

	for (unsigned int i = 0; i < layout->sectors; i++)
		places[i].size = layout->sector_bytes;
	if (fdemu_lay_out(&track, places, format->rpm, reason))
		return fdemu_fail(err, -ENOSPC, "the layout does not fit in %s at %u kbit/s: %s",
				  fdemu_encoding_name(layout->encoding), layout->rate_kbps, reason);
	return 0;
}

static int check_track(const struct fdemu_format *format, unsigned int cyl, unsigned int side,
		       struct fdemu_error *err)
{
	const struct fdemu_track_format *layout = fdemu_format_track(format, cyl, side);
	unsigned int first = fdemu_format_first(format, cyl, side);
	struct fdemu_sector_desc places[FDEMU_MAX_TRACK_SECTORS];
	unsigned int room = fdemu_revolution_bytes(layout->encoding,
						   fdemu_format_recording(format));
	unsigned int need = fdemu_full_length(layout->sectors,
					      layout->sectors * layout->sector_bytes,
					      layout->encoding);

	if (format->framing == FDEMU_FRAMING_SOFT &&
	    layout->sector_bytes != 128U << fdemu_size_code(layout->sector_bytes))
		return fdemu_fail(err, -EINVAL,
				  "soft sectors hold 128, 256, 512, ... 8192 bytes, not %u; other sizes need %s",
				  layout->sector_bytes, FDEMU_OPTION("framing"));
	if (format->framing == FDEMU_FRAMING_INDEX && layout->sectors != 1)
		return fdemu_fail(err, -EINVAL, "%s has one record a track, not %u",
				  FDEMU_SETTING("framing", "index"), layout->sectors);
	if (first + layout->sectors - 1 > UINT8_MAX)
		return fdemu_fail(err, -EINVAL,
				  "%u sectors from number %u run past 255; lower %s",
				  layout->sectors, first, FDEMU_OPTION("first-sector"));
	if (format->framing == FDEMU_FRAMING_SOFT && need > room)
		return fdemu_fail(err, -ENOSPC,
				  "the layout does not fit in a revolution: %u sectors of %u bytes need %u bytes of track, and %s at %u kbit/s has %u",
				  layout->sectors, layout->sector_bytes, need,
				  fdemu_encoding_name(layout->encoding), layout->rate_kbps, room);
	return lay_out(format, layout, places, err);
}

static int check_order(const struct fdemu_format *format, struct fdemu_error *err)
{
	unsigned int most = format->data.sectors - 1;

	if (format->interleave > max(most, 1U))
		return fdemu_fail(err, -EINVAL, "with %u sectors, %s is 1 to %u, not %u",
				  format->data.sectors, FDEMU_OPTION("interleave"), max(most, 1U),
				  format->interleave);
	if (format->skew > most)
		return fdemu_fail(err, -EINVAL, "with %u sectors, %s is 0 to %u, not %u",
				  format->data.sectors, FDEMU_OPTION("skew"), most, format->skew);
	if (format->framing != FDEMU_FRAMING_SOFT && (format->interleave > 1 || format->skew))
		return fdemu_fail(err, -EINVAL,
				  "hard sectors are known by their holes, so they have no %s or %s",
				  FDEMU_OPTION("interleave"), FDEMU_OPTION("skew"));
	if (format->skip_tracks >= format->cylinders * format->sides)
		return fdemu_fail(err, -EINVAL, "%s leaves none of the %u tracks",
				  FDEMU_SETTING("skip-tracks", "%u", format->skip_tracks),
				  format->cylinders * format->sides);
	return 0;
}

static int check_listed_order(const struct fdemu_format *format, struct fdemu_error *err)
{
	unsigned int first = format->first_sector, last = first + format->data.sectors - 1;
	unsigned int count = format->nr_ordered;

	if (!count)
		return 0;
	if (format->interleave > 1 || format->framing != FDEMU_FRAMING_SOFT)
		return fdemu_fail(err, -EINVAL, "%s is for soft sectors, and takes the place of %s",
				  FDEMU_OPTION("sector-order"), FDEMU_OPTION("interleave"));
	for (unsigned int number = first; number <= last; number++)
		if (count != format->data.sectors || !memchr(format->sector_order, number, count))
			return fdemu_fail(err, -EINVAL,
					  "%s must list each of the sectors %u to %u once",
					  FDEMU_OPTION("sector-order"), first, last);
	return 0;
}

int fdemu_format_check(const struct fdemu_format *format, struct fdemu_error *err)
{
	int ret = 0;

	if (!format->cylinders || format->cylinders > FDEMU_MAX_CYLINDERS || !format->sides ||
	    format->sides > 2 || !format->data.sectors || !format->interleave)
		return fdemu_fail(err, -EINVAL, "no disk has %u cylinders, %u sides and %u sectors",
				  format->cylinders, format->sides, format->data.sectors);

	for (unsigned int side = 0; !ret && side < format->sides; side++)
		ret = check_track(format, FDEMU_MAX_CYLINDERS, side, err) ?:
		      check_track(format, 0, side, err);
	return ret ?: check_order(format, err) ?: check_listed_order(format, err);
}

/* Each sector goes @interleave places after the last, or in the next free one. */
static void number_sectors(uint8_t *order, unsigned int count, unsigned int interleave,
			   unsigned int turn)
{
	bool taken[FDEMU_MAX_TRACK_SECTORS] = {};
	unsigned int slot = turn % count;

	for (unsigned int i = 0; i < count; i++) {
		while (taken[slot])
			slot = (slot + 1) % count;
		taken[slot] = true;
		order[slot] = i;
		slot = (slot + interleave) % count;
	}
}

/* The rank of the sector in each place. A listed order is that of the data tracks. */
static void order_track(const struct fdemu_format *format, unsigned int count, unsigned int turn,
			uint8_t *order)
{
	if (format->nr_ordered != count) {
		number_sectors(order, count, format->interleave, turn);
		return;
	}
	for (unsigned int i = 0; i < count; i++)
		order[(i + turn) % count] = format->sector_order[i] - format->first_sector;
}

static int add_track(const struct fdemu_format *format, unsigned int index,
		     struct fdemu_disk *disk, struct fdemu_error *err)
{
	struct fdemu_sector_desc places[FDEMU_MAX_TRACK_SECTORS];
	uint8_t order[FDEMU_MAX_TRACK_SECTORS];
	const struct fdemu_track_format *layout;
	struct fdemu_disk_track *track;
	unsigned int cyl, side;
	int ret;

	fdemu_track_place(format->side_order, format->cylinders, format->sides, index, &cyl, &side);
	layout = fdemu_format_track(format, cyl, side);
	order_track(format, layout->sectors, index * format->skew, order);

	const struct fdemu_disk_track model = {
		.rate_kbps = layout->rate_kbps,
		.cyl = cyl,
		.side = side,
		.encoding = layout->encoding,
		.framing = format->framing,
	};

	ret = lay_out(format, layout, places, err) ?:
	      fdemu_disk_add_track(disk, &model, &track, err);
	for (unsigned int i = 0; !ret && i < layout->sectors; i++) {
		const struct fdemu_disk_sector sector = {
			.size = layout->sector_bytes,
			.position = places[i].position,
			.length = places[i].length,
			.id_cyl = cyl,
			.id_side = fdemu_format_id_side(format, side),
			.id_number = fdemu_format_first(format, cyl, side) + order[i],
			.id_size = fdemu_size_code(layout->sector_bytes),
		};

		ret = fdemu_disk_add_sector(disk, track, &sector, err);
	}
	return ret;
}

static unsigned int holes_of(const struct fdemu_format *format)
{
	const struct fdemu_track_desc track = {
		.framing = format->framing,
		.nr_sectors = format->data.sectors,
	};

	return fdemu_hard_sectored(&track) ? fdemu_track_holes(&track, format->rpm) : 0;
}

int fdemu_format_empty_disk(const struct fdemu_format *format, struct fdemu_disk **disk,
			    struct fdemu_error *err)
{
	int ret = fdemu_format_check(format, err) ?: fdemu_disk_new(disk, err);

	if (ret)
		return ret;
	(*disk)->exact = true;
	(*disk)->rpm = format->rpm;
	(*disk)->holes = holes_of(format);
	(*disk)->side_order = format->side_order;
	(*disk)->skip_tracks = format->skip_tracks;

	for (int i = 0; !ret && i < format->cylinders * format->sides; i++)
		ret = add_track(format, i, *disk, err);
	if (ret) {
		fdemu_disk_free(*disk);
		*disk = NULL;
	}
	return ret;
}

int fdemu_format_disk(const struct fdemu_format *format, struct fdemu_disk **disk,
		      struct fdemu_error *err)
{
	int ret = fdemu_format_empty_disk(format, disk, err);

	if (ret)
		return ret;
	for (unsigned int i = 0; i < (*disk)->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &(*disk)->tracks[i];

		for (unsigned int j = 0; j < track->nr_sectors; j++)
			memset(track->sectors[j].data, format->fill, track->sectors[j].size);
	}
	if (format->labelled)
		fdemu_write_label_track(format, *disk);
	return 0;
}

int fdemu_format_blank_disk(const struct fdemu_format *format, struct fdemu_disk **disk,
			    struct fdemu_error *err)
{
	const struct fdemu_medium_desc blank = {
		.rpm = format->rpm,
		.cylinders = format->cylinders,
		.sides = format->sides,
		.holes = holes_of(format),
	};

	return fdemu_format_check(format, err) ?: fdemu_disk_from_desc(&blank, 0, disk, err);
}

int fdemu_format_desc(const struct fdemu_format *format, struct fdemu_medium_desc *desc,
		      struct fdemu_error *err)
{
	struct fdemu_survey *survey = NULL;
	struct fdemu_disk *disk;
	int ret;

	ret = fdemu_format_disk(format, &disk, err);
	if (ret)
		return ret;
	ret = fdemu_survey_disk(disk, NULL, &survey, err) ?: fdemu_survey_map(survey, 0, desc, err);
	fdemu_survey_free(survey);
	fdemu_disk_free(disk);
	return ret;
}
