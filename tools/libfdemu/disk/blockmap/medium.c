// SPDX-License-Identifier: GPL-2.0
/* Turn a survey into a medium: put each track together, and give out the addresses. */
#include <stdlib.h>

#include "survey.h"

/* Room for every sector that a track records, and a placeholder for every sector number. */
#define MAX_SLOTS	(FDEMU_MAX_TRACK_SECTORS + FDEMU_NR_IDS)

/* Marks an offset as counting from the end of the block device, which is not yet known. */
#define UNMAPPED	(1U << 31)

/**
 * struct slot - a sector on its way onto a track
 * @desc: all but its offset
 * @data: NULL for a placeholder
 * @wanted: the track's pattern has it
 */
struct slot {
	struct fdemu_sector_desc desc;
	const uint8_t *data;
	bool wanted;
};

struct draft {
	struct fdemu_track_desc track;
	const struct fdemu_place *place;
	unsigned int rpm;
	unsigned int count;
	struct slot slots[MAX_SLOTS];
};

struct builder {
	const struct fdemu_survey *survey;
	struct fdemu_medium_desc *desc;
	const uint8_t **sources;
	unsigned int skip_tracks;
	uint32_t unmapped_bytes;
	struct draft draft;
};

static unsigned int number_after(const struct fdemu_disk_track *track,
				 const struct fdemu_disk_sector *sector, unsigned int places)
{
	return track->sectors[(sector - track->sectors + places) % track->nr_sectors].id_number;
}

/*
 * How many of a sector's two neighbours are not those that its number has on a
 * whole track. That tells a misnumbered sector from the one whose number it took.
 */
static unsigned int strangers(const struct fdemu_disk_sector *sector,
			      const struct fdemu_place *place)
{
	const struct fdemu_disk_track *track = place->track, *model = place->pattern->model;
	const struct fdemu_disk_sector *usual;
	unsigned int last = track->nr_sectors - 1;

	if (!model || model->nr_sectors != track->nr_sectors)
		return 0;
	usual = fdemu_disk_find_sector(model, sector->id_number);
	return usual ? (number_after(track, sector, 1) != number_after(model, usual, 1)) +
		       (number_after(track, sector, last) != number_after(model, usual, last)) : 0;
}

/* Lower for a better copy of a sector: in its place, then sound, then from the right cylinder. */
static unsigned int harm(const struct fdemu_disk_sector *sector, const struct fdemu_place *place)
{
	return strangers(sector, place) << 16 | (sector->flags & ~FDEMU_SECTOR_DELETED) << 1 |
	       (sector->id_cyl != place->id_cyl);
}

static void take_recorded(struct draft *draft, bool exact)
{
	const struct fdemu_disk_track *track = draft->place->track;
	const struct fdemu_pattern *pattern = draft->place->pattern;
	const struct fdemu_disk_sector *best[FDEMU_NR_IDS] = {};

	for (unsigned int i = 0; pattern && i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];
		const struct fdemu_disk_sector **rival = &best[sector->id_number];

		if (!sector->extra && sector->size == pattern->size[sector->id_number] &&
		    (!*rival || harm(sector, draft->place) < harm(*rival, draft->place)))
			*rival = sector;
	}

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];
		bool wanted = best[sector->id_number] == sector;

		if (!sector->size || sector->size > FDEMU_MAX_SECTOR_SIZE ||
		    (!wanted && !exact && (sector->flags & FDEMU_SECTOR_NO_ID)))
			continue;
		draft->slots[draft->count++] = (struct slot) {
			.desc = {
				.position = sector->position,
				.length = sector->length,
				.size = sector->size,
				.id_cyl = sector->id_cyl,
				.id_side = sector->id_side,
				.id_number = sector->id_number,
				.id_size = sector->id_size,
				.flags = sector->flags,
			},
			.data = sector->data,
			.wanted = wanted,
		};
	}
}

/* The index after the sector @number, which is put in at @at if it is not there. */
static unsigned int past_sector(struct draft *draft, unsigned int number, unsigned int at)
{
	unsigned int size = draft->place->pattern->size[number];
	const struct slot placeholder = {
		.desc = {
			.size = size,
			.id_cyl = draft->place->count ? draft->place->id_cyl : draft->track.cyl,
			.id_side = draft->count ? draft->slots[0].desc.id_side : draft->track.side,
			.id_number = number,
			.id_size = fdemu_size_code(size),
			.flags = FDEMU_SECTOR_NO_ID,
		},
		.wanted = true,
	};

	if (!size)
		return at;
	for (unsigned int i = 0; i < draft->count; i++)
		if (draft->slots[i].wanted && draft->slots[i].desc.id_number == number)
			return i + 1;

	memmove(&draft->slots[at + 1], &draft->slots[at],
		(draft->count++ - at) * sizeof(placeholder));
	draft->slots[at] = placeholder;
	return at + 1;
}

/* An absent sector follows the one that it follows on a fuller track, or else in number. */
static void add_absent(struct draft *draft)
{
	const struct fdemu_disk_track *model = draft->place->pattern->model;
	unsigned int at = 0;

	for (unsigned int i = 0; model && i < model->nr_sectors; i++)
		at = past_sector(draft, model->sectors[i].id_number, at);
	at = 0;
	for (unsigned int number = 0; number < FDEMU_NR_IDS; number++)
		at = past_sector(draft, number, at);
}

static bool absent(const struct slot *slot)
{
	return slot->desc.flags & FDEMU_SECTOR_NO_ID;
}

/* Whether the container gave positions, and a track can have them. */
static bool positions_hold(const struct draft *draft)
{
	unsigned int room = fdemu_track_bytes(&draft->track, draft->rpm), first = 0, end = 0;

	for (unsigned int i = 0; i < draft->count; i++) {
		const struct fdemu_sector_desc *sector = &draft->slots[i].desc;

		if (absent(&draft->slots[i]) && !sector->length)
			continue;
		if (!end)
			first = sector->position;
		if (!sector->length || sector->position < end || sector->position >= room ||
		    (fdemu_flags_readable(sector->flags) && sector->length <= sector->size))
			return false;
		end = sector->position + sector->length;
	}
	return end && end <= first + room && draft->count <= FDEMU_MAX_TRACK_SECTORS;
}

/* Among true positions, a placeholder gets one only where its sector has left a gap. */
static void fill_gaps(struct draft *draft)
{
	unsigned int overhead = fdemu_frame_of(&draft->track)->overhead;
	unsigned int room = fdemu_track_bytes(&draft->track, draft->rpm), end = 0;

	/* The last sector may run past the index. */
	for (unsigned int i = 0; i < draft->count; i++)
		end = max(end, draft->slots[i].desc.position + 0U + draft->slots[i].desc.length);
	end = end > room ? end - room : 0;

	for (unsigned int i = 0; i < draft->count; i++) {
		struct fdemu_sector_desc *sector = &draft->slots[i].desc;
		unsigned int limit = room;

		if (!sector->length) {
			for (unsigned int j = draft->count - 1; j > i; j--)
				if (draft->slots[j].desc.length)
					limit = draft->slots[j].desc.position;
			if (end + sector->size + overhead > limit)
				continue;
			sector->position = end;
			sector->length = sector->size + overhead;
		}
		end = sector->position + sector->length;
	}
}

static int lay_out(struct draft *draft, bool with_absent, char *reason)
{
	struct fdemu_sector_desc sectors[FDEMU_MAX_TRACK_SECTORS];
	struct fdemu_track_desc track = draft->track;
	unsigned int i, n = 0;
	int ret;

	if (draft->count > FDEMU_MAX_TRACK_SECTORS)
		return fdemu_refuse(reason, -ENOSPC, "it has too many sectors");
	for (i = 0; i < draft->count; i++)
		if (with_absent || !absent(&draft->slots[i]))
			sectors[n++].size = draft->slots[i].desc.size;
	track.nr_sectors = n;
	ret = fdemu_lay_out(&track, sectors, draft->rpm, reason);

	for (i = 0, n = 0; !ret && i < draft->count; i++) {
		struct fdemu_sector_desc *sector = &draft->slots[i].desc;
		bool placed = with_absent || !absent(&draft->slots[i]);

		sector->position = placed ? sectors[n].position : 0;
		sector->length = placed ? sectors[n++].length : 0;
	}
	return ret;
}

/* The last of the largest sectors that the block device can do without. */
static bool drop_extra(struct draft *draft)
{
	struct slot *drop = NULL, *end = draft->slots + draft->count;

	for (struct slot *slot = draft->slots; slot < end; slot++)
		if (!slot->wanted && (!drop || slot->desc.size >= drop->desc.size))
			drop = slot;
	if (!drop)
		return false;
	memmove(drop, drop + 1, (end - drop - 1) * sizeof(*drop));
	draft->count--;
	return true;
}

static int place_sectors(struct draft *draft, struct fdemu_error *err)
{
	bool soft = draft->track.framing == FDEMU_FRAMING_SOFT;
	char reason[FDEMU_REASON_LEN];

	if (soft && positions_hold(draft)) {
		fill_gaps(draft);
		return 0;
	}
	do {
		if (!lay_out(draft, true, reason) || (soft && !lay_out(draft, false, reason)))
			return 0;
	} while (drop_extra(draft));
	return fdemu_fail(err, -EMEDIUMTYPE, "cylinder %u side %u does not fit on a track: %s",
			  draft->track.cyl, draft->track.side, reason);
}

static int draft_track(struct draft *draft, const struct fdemu_survey *survey, unsigned int cyl,
		       unsigned int side, struct fdemu_error *err)
{
	const struct fdemu_place *place = &survey->places[cyl][side];
	const struct fdemu_pattern *pattern = place->pattern;
	unsigned int wanted = 0;

	draft->place = place;
	draft->rpm = survey->format.rpm;
	draft->count = 0;
	if (place->track)
		take_recorded(draft, survey->disk->exact);
	if (!pattern && !draft->count)
		return 0;

	/* A track that has only stray sectors takes their encoding. */
	for (unsigned int i = 0; i < draft->count; i++)
		wanted += draft->slots[i].wanted;
	draft->track = (struct fdemu_track_desc) {
		.cyl = cyl,
		.side = side,
		.encoding = wanted || !draft->count ? pattern->encoding : place->encoding,
		.framing = pattern ? pattern->framing : place->track->framing,
	};
	draft->track.rate_kbps = fdemu_recording_rate(survey->recording, draft->track.encoding);
	if (pattern && wanted < pattern->count)
		add_absent(draft);
	return place_sectors(draft, err);
}

/* The sectors of the pattern get addresses in order of number; then come the others. */
static void commit_track(struct builder *builder, bool mapped)
{
	struct fdemu_medium_desc *desc = builder->desc;
	struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc) + desc->nr_sectors;
	struct draft *draft = &builder->draft;
	int low = FDEMU_NR_IDS, high = 0;
	uint8_t slot_of[FDEMU_NR_IDS];

	for (unsigned int i = 0; i < draft->count; i++) {
		const struct slot *slot = &draft->slots[i];

		sectors[i] = slot->desc;
		builder->sources[desc->nr_sectors + i] = slot->data;
		if (mapped && slot->wanted) {
			slot_of[slot->desc.id_number] = i;
			low = min(low, slot->desc.id_number);
			high = max(high, slot->desc.id_number);
		} else {
			sectors[i].offset = UNMAPPED | builder->unmapped_bytes;
			builder->unmapped_bytes += slot->desc.size;
		}
	}
	for (int number = low; number <= high; number++) {
		if (draft->place->pattern->size[number]) {
			sectors[slot_of[number]].offset = desc->bytes;
			desc->bytes += draft->place->pattern->size[number];
		}
	}

	draft->track.nr_sectors = draft->count;
	fdemu_desc_tracks(desc)[desc->nr_tracks++] = draft->track;
	desc->nr_sectors += draft->count;
	desc->cylinders = max(desc->cylinders, draft->track.cyl + 1);
}

static int add_tracks(struct builder *builder, unsigned int reach, struct fdemu_error *err)
{
	const struct fdemu_format *format = &builder->survey->format;
	unsigned int cylinders = min(format->cylinders, reach);

	builder->desc->cylinders = cylinders;
	for (unsigned int i = 0; i < reach * format->sides; i++) {
		bool within = i < cylinders * format->sides;
		unsigned int cyl, side;
		int ret;

		fdemu_track_place(within ? format->side_order : FDEMU_SIDES_ALTERNATE, cylinders,
				  format->sides, i, &cyl, &side);
		ret = draft_track(&builder->draft, builder->survey, cyl, side, err);
		if (ret)
			return ret;
		if (builder->draft.count)
			commit_track(builder, i >= builder->skip_tracks);
	}
	return 0;
}

static int copy_data(struct builder *builder, struct fdemu_error *err)
{
	struct fdemu_medium_desc *desc = builder->desc;
	struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	uint8_t *data;

	desc->data_bytes = desc->bytes + builder->unmapped_bytes;
	data = malloc(desc->data_bytes ?: 1);
	if (!data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	desc->data = (uintptr_t)data;

	for (unsigned int i = 0; i < desc->nr_sectors; i++) {
		if (sectors[i].offset & UNMAPPED)
			sectors[i].offset += desc->bytes - UNMAPPED;
		if (builder->sources[i])
			memcpy(data + sectors[i].offset, builder->sources[i], sectors[i].size);
		else
			memset(data + sectors[i].offset, 0, sectors[i].size);
	}
	return 0;
}

static size_t most_sectors(const struct fdemu_survey *survey)
{
	size_t count = 1;

	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		for (unsigned int side = 0; side < 2; side++) {
			const struct fdemu_place *place = &survey->places[cyl][side];

			count += place->track ? place->track->nr_sectors : 0;
			count += place->pattern ? place->pattern->count : 0;
		}
	}
	return count;
}

static int build(const struct fdemu_survey *survey, unsigned int reach, unsigned int skip_tracks,
		 struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	const struct fdemu_format *format = &survey->format;
	struct builder builder = { .survey = survey, .desc = desc, .skip_tracks = skip_tracks };
	size_t most = most_sectors(survey);
	int ret;

	*desc = (struct fdemu_medium_desc) {
		.rpm = format->rpm,
		.sides = format->sides,
		.holes = survey->disk->holes,
	};
	/* No drive double-steps far past the nominal end, so a disk that must go on does not. */
	if (fdemu_is_normal(survey->recording) && format->cylinders <= FDEMU_48TPI_LIMIT &&
	    (survey->nominal <= 40 || survey->blank))
		desc->flags = FDEMU_MEDIUM_DOUBLE_STEP;
	if (!reach || reach > FDEMU_MAX_CYLINDERS)
		reach = FDEMU_MAX_CYLINDERS;
	/* The model refuses a drive with too few cylinders; the disk is never cut to fit. */
	reach = max(reach, survey->nominal);

	desc->tracks = (uintptr_t)calloc(2 * FDEMU_MAX_CYLINDERS, sizeof(struct fdemu_track_desc));
	desc->sectors = (uintptr_t)malloc(most * sizeof(struct fdemu_sector_desc));
	builder.sources = malloc(most * sizeof(*builder.sources));
	if (!desc->tracks || !desc->sectors || !builder.sources)
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	else
		ret = add_tracks(&builder, reach, err) ?: copy_data(&builder, err);
	free(builder.sources);
	if (ret)
		fdemu_desc_free(desc);
	return ret;
}

int fdemu_survey_map(const struct fdemu_survey *survey, unsigned int reach,
		     struct fdemu_medium_desc *desc, struct fdemu_error *err)
{
	return build(survey, reach, survey->format.skip_tracks, desc, err);
}

int fdemu_survey_map_whole(const struct fdemu_survey *survey, struct fdemu_medium_desc *desc,
			   struct fdemu_error *err)
{
	return build(survey, 0, 0, desc, err);
}
