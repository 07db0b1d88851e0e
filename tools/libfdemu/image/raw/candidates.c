// SPDX-License-Identifier: GPL-2.0
/* The formats that a raw image may have, going by its size or by what it states. */
#include "disk/blockmap/survey.h"
#include "guess.h"

#define RECORD_BYTES	128
#define BLOCK_BYTES	512

/* The most that a tool is known to put after the sectors, and before them. */
#define MAX_TAIL_BYTES		1024
#define MAX_HEADER_BYTES	4096

/* The fewest cylinders that a whole disk has. */
#define MIN_CYLINDERS	35

#define TRACK(code, kbps, count, bytes) \
	{ .encoding = FDEMU_ENCODING_##code, .rate_kbps = kbps, .sectors = count, \
	  .sector_bytes = bytes }

/* The tracks that unnamed formats are made of, the commonest first. */
static const struct shape {
	struct fdemu_track_format track;
	uint16_t rpm;
} shapes[] = {
	{ TRACK(FM, 250, 26, 128), 360 },	{ TRACK(MFM, 250, 10, 512), 300 },
	{ TRACK(MFM, 250, 9, 512), 300 },	{ TRACK(MFM, 500, 15, 512), 360 },
	{ TRACK(MFM, 250, 5, 1024), 300 },	{ TRACK(MFM, 250, 16, 256), 300 },
	{ TRACK(MFM, 250, 18, 256), 300 },	{ TRACK(MFM, 250, 8, 512), 300 },
	{ TRACK(MFM, 500, 8, 1024), 360 },	{ TRACK(MFM, 500, 26, 256), 360 },
	{ TRACK(MFM, 500, 16, 512), 360 },	{ TRACK(FM, 125, 10, 256), 300 },
	{ TRACK(FM, 125, 18, 128), 300 },	{ TRACK(FM, 125, 16, 128), 300 },
	{ TRACK(MFM, 500, 9, 1024), 360 },	{ TRACK(MFM, 250, 17, 256), 300 },
	{ TRACK(MFM, 500, 18, 512), 300 },	{ TRACK(MFM, 500, 20, 512), 300 },
	{ TRACK(MFM, 500, 21, 512), 300 },	{ TRACK(MFM, 500, 10, 1024), 300 },
};

/* Cylinder 0 of a double-density disk that a single-density boot ROM must read. */
static const struct {
	struct fdemu_track_format sides[2];
	uint16_t rpm;
} boot_cylinders[] = {
	{ { TRACK(FM, 250, 26, 128) }, 360 },
	{ { TRACK(FM, 250, 26, 128), TRACK(MFM, 500, 26, 256) }, 360 },
	{ { TRACK(FM, 250, 26, 128), TRACK(FM, 250, 26, 128) }, 360 },
	{ { TRACK(FM, 125, 16, 128) }, 300 },
	{ { TRACK(FM, 125, 16, 128), TRACK(MFM, 250, 16, 256) }, 300 },
	{ { TRACK(FM, 125, 18, 128) }, 300 },
	{ { TRACK(FM, 125, 10, 256) }, 300 },
	{ { TRACK(FM, 125, 10, 256), TRACK(FM, 125, 10, 256) }, 300 },
};

bool fdemu_same_shape(const struct fdemu_format *a, const struct fdemu_format *b)
{
	return a->cylinders == b->cylinders && a->sides == b->sides &&
	       a->data.sectors == b->data.sectors && a->data.sector_bytes == b->data.sector_bytes &&
	       fdemu_format_bytes(a) == fdemu_format_bytes(b);
}

struct fdemu_candidate *fdemu_add_candidate(struct fdemu_candidates *found,
					    const struct fdemu_candidate *candidate)
{
	if (found->count == FDEMU_MAX_CANDIDATES)
		return NULL;
	found->at[found->count] = *candidate;
	return &found->at[found->count++];
}

#define APPEND(found, ...) fdemu_add_candidate(found, &(struct fdemu_candidate) { __VA_ARGS__ })

void fdemu_propose_all(const struct fdemu_candidates *more, struct fdemu_candidates *found)
{
	for (unsigned int i = 0; i < more->count; i++)
		fdemu_add_candidate(found, &more->at[i]);
}

static void add_row(struct fdemu_candidates *found, const struct fdemu_named_format *row)
{
	struct fdemu_format other = row->format;

	APPEND(found, .format = row->format, .row = row);
	other.side_order = row->other_order;
	if (row->other_order)
		APPEND(found, .format = other, .row = row);
}

static void add_unnamed(struct fdemu_candidates *found, const struct fdemu_format *format)
{
	for (unsigned int i = 0; i < found->count; i++)
		if (!found->at[i].stated_by && fdemu_same_shape(&found->at[i].format, format))
			return;
	APPEND(found, .format = *format);
}

static struct fdemu_format shaped(const struct shape *shape, unsigned int sides)
{
	return (struct fdemu_format) {
		.name = FDEMU_FORMAT_CUSTOM, .data = shape->track, .rpm = shape->rpm,
		.cylinders = 1, .sides = sides, .first_sector = 1, .interleave = 1, .fill = 0xe5,
	};
}

static size_t track_bytes(const struct fdemu_format *format)
{
	return (size_t)format->data.sectors * format->data.sector_bytes;
}

/* Give @format, which has one cylinder, enough for @bytes. False if no disk has so many. */
static bool grow_to(struct fdemu_format *format, size_t bytes)
{
	size_t first = fdemu_format_bytes(format), each = format->sides * track_bytes(format);
	size_t cylinders = 1 + fdemu_round_up(bytes - min(bytes, first), each) / each;

	format->cylinders = cylinders;
	return cylinders <= FDEMU_MAX_CYLINDERS;
}

static bool usual_extent(const struct fdemu_format *format)
{
	if (fdemu_is_normal(fdemu_format_recording(format)))
		return format->cylinders == 35 || format->cylinders == 40 ||
		       format->cylinders == 80;
	if (format->rpm == FDEMU_HIGH_RPM && format->cylinders == FDEMU_8INCH_CYLINDERS)
		return true;
	return format->cylinders == 80 && format->sides == 2;
}

static bool possible_extent(const struct fdemu_format *format)
{
	if (fdemu_is_normal(fdemu_format_recording(format)) &&
	    (format->cylinders == 70 ||
	     (format->cylinders >= MIN_CYLINDERS && format->cylinders <= FDEMU_48TPI_LIMIT)))
		return true;
	return format->cylinders >= FDEMU_8INCH_CYLINDERS &&
	       (format->sides == 2 || !fdemu_is_micro(fdemu_format_recording(format)));
}

/* Two-sided disks come first, as few drives with 80 cylinders had one head. */
static void add_shapes(size_t bytes, const struct fdemu_track_format *boot, unsigned int rpm,
		       bool (*plausible)(const struct fdemu_format *format),
		       struct fdemu_candidates *found)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(shapes); i++) {
		struct fdemu_format format = shaped(&shapes[i / 2], 2 - i % 2);

		if (boot && (format.rpm != rpm || format.data.encoding == FDEMU_ENCODING_FM ||
			     fdemu_is_micro(fdemu_format_recording(&format))))
			continue;
		if (boot)
			memcpy(format.track0, boot, format.sides * sizeof(*boot));
		if (grow_to(&format, bytes) && fdemu_format_bytes(&format) == bytes &&
		    plausible(&format))
			add_unnamed(found, &format);
	}
}

static void add_named(size_t bytes, struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row;

	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++)
		if (fdemu_format_bytes(&row->format) == bytes)
			add_row(found, row);
}

static void add_sized(size_t bytes, struct fdemu_candidates *found)
{
	unsigned int before = found->count;

	add_named(bytes, found);
	add_shapes(bytes, NULL, 0, usual_extent, found);
	for (size_t i = 0; i < ARRAY_SIZE(boot_cylinders); i++)
		add_shapes(bytes, boot_cylinders[i].sides, boot_cylinders[i].rpm, usual_extent,
			   found);
	if (found->count == before)
		add_shapes(bytes, NULL, 0, possible_extent, found);
}

bool fdemu_raw_rounded(const struct fdemu_bytes *file, size_t bytes)
{
	return file->size == fdemu_round_up(bytes, RECORD_BYTES) ||
	       (file->size == fdemu_round_up(bytes, BLOCK_BYTES) &&
		fdemu_all_same(file->data + bytes, file->size - bytes));
}

/* Whether what follows @bytes of @file could be a tail or padding, and not a larger disk's. */
static bool may_end_at(const struct fdemu_bytes *file, size_t bytes)
{
	return file->size <= bytes + MAX_TAIL_BYTES ||
	       fdemu_all_same(file->data + bytes, file->size - bytes);
}

static void add_with_tail(const struct fdemu_bytes *file, struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row;
	unsigned int before = found->count;

	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++)
		if (fdemu_raw_rounded(file, fdemu_format_bytes(&row->format)))
			add_row(found, row);

	/* A copy of the device ends on a whole block, whatever its format. */
	for (size_t tail = RECORD_BYTES; tail < BLOCK_BYTES; tail += RECORD_BYTES)
		if (found->count == before && tail < file->size &&
		    fdemu_raw_rounded(file, file->size - tail))
			add_sized(file->size - tail, found);

	/* A tail of another length is as likely to be some container's header. */
	if (found->count == before && file->size > MAX_TAIL_BYTES)
		add_named(file->size - RECORD_BYTES, found);
	if (found->count == before && file->size > MAX_TAIL_BYTES)
		add_named(file->size - MAX_TAIL_BYTES, found);
}

void fdemu_propose_by_size(const struct fdemu_bytes *file, struct fdemu_candidates *found)
{
	struct fdemu_candidates tailed = {};

	add_sized(file->size, found);
	if (!found->at[0].row)
		add_with_tail(file, &tailed);
	if (tailed.count &&
	    (!found->count || fdemu_raw_rounded(file, fdemu_format_bytes(&tailed.at[0].format))))
		*found = tailed;
	for (unsigned int i = 0; i < found->count; i++)
		found->at[i].sized = true;
}

static void add_with_header(size_t size, const struct fdemu_format *format,
			    const struct fdemu_named_format *row, struct fdemu_candidates *found)
{
	size_t bytes = fdemu_format_bytes(format);

	if (size > bytes && size <= bytes + MAX_HEADER_BYTES)
		APPEND(found, .format = *format, .row = row, .header_bytes = size - bytes);
}

void fdemu_propose_with_header(size_t size, const struct fdemu_format *format,
			       struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row;

	if (format)
		add_with_header(size, format, NULL, found);
	for (unsigned int i = 0; !format && (row = fdemu_named_format_at(i)); i++)
		if (row->holds)
			add_with_header(size, &row->format, row, found);
}

/* The named formats within @most bytes of the file's size; perhaps only by @whole_tracks. */
static void add_nearest(const struct fdemu_bytes *file, bool whole_tracks, size_t most,
			struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row;

	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++) {
		const struct fdemu_format *format = &row->format;
		size_t bytes = fdemu_format_bytes(format);
		size_t distance = max(bytes, file->size) - min(bytes, file->size);
		bool seen = false;

		if (!row->holds || distance > most ||
		    (whole_tracks && distance % track_bytes(format)))
			continue;
		/* What is taken for padding must not be the rest of a larger disk. */
		if (bytes < file->size && distance > bytes / 16 &&
		    !may_end_at(file, bytes))
			continue;
		for (unsigned int j = 0; j < found->count; j++)
			seen |= found->at[j].row == row;
		if (!seen)
			add_row(found, row);
	}
}

static bool any_extent(const struct fdemu_format *format)
{
	return format->cylinders >= MIN_CYLINDERS;
}

void fdemu_propose_near(const struct fdemu_bytes *file, struct fdemu_candidates *found)
{
	add_nearest(file, true, file->size / 8, found);
	add_nearest(file, false, file->size / 16, found);
}

void fdemu_propose_far(const struct fdemu_bytes *file, struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row;

	add_nearest(file, true, file->size / 8, found);
	add_shapes(file->size, NULL, 0, any_extent, found);
	add_nearest(file, false, file->size / 16, found);

	/* Tools and emulators that make a file as they go leave it short by any amount. */
	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++)
		if (!strcmp(row->format.name, "ibm-3740") &&
		    file->size < fdemu_format_bytes(&row->format))
			add_row(found, row);
	add_nearest(file, false, file->size, found);
}

bool fdemu_row_holds(const struct fdemu_named_format *row, const char *name)
{
	char word[FDEMU_FS_TEXT_LEN + 2];

	snprintf(word, sizeof(word), " %s ", name);
	return row && row->holds && strstr(row->holds, word);
}

void fdemu_propose_larger(size_t size, const struct fdemu_fs_type *type,
			  struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row;

	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++)
		if (fdemu_row_holds(row, type->name) && fdemu_format_bytes(&row->format) > size)
			add_row(found, row);
}

/* The lowest density that holds the tracks, but 8-inch for 77 cylinders. */
static bool find_density(struct fdemu_format *format, bool may_be_fm)
{
	const struct fdemu_recording recordings[] = {
		FDEMU_RECORDING_NORMAL, FDEMU_RECORDING_HIGH, FDEMU_RECORDING_MICRO,
	};
	struct fdemu_error ignored = {};

	for (size_t i = format->cylinders == FDEMU_8INCH_CYLINDERS ? 2 : 0;
	     i < 2 * ARRAY_SIZE(recordings); i++) {
		format->data.encoding = i % 2 ? FDEMU_ENCODING_MFM : FDEMU_ENCODING_FM;
		fdemu_format_set_recording(format, recordings[i / 2]);
		if ((i % 2 || may_be_fm) && !fdemu_format_check(format, &ignored))
			return true;
	}
	return false;
}

static bool take_geometry(struct fdemu_format *format, const struct fdemu_geometry *geometry)
{
	if (geometry->cylinders > FDEMU_MAX_CYLINDERS || geometry->sides > 2 ||
	    geometry->sectors > FDEMU_MAX_TRACK_SECTORS ||
	    geometry->sector_bytes > FDEMU_MAX_SECTOR_SIZE)
		return false;
	format->cylinders = geometry->cylinders;
	format->sides = geometry->sides;
	format->data.sectors = geometry->sectors;
	format->data.sector_bytes = geometry->sector_bytes;
	return find_density(format, geometry->sector_bytes < BLOCK_BYTES);
}

/* Emulators make volumes whose geometry no drive has. Put their sectors on 80 x 2 tracks. */
static bool take_as_80_by_2(struct fdemu_format *format, struct fdemu_geometry geometry,
			    size_t size)
{
	size_t sectors = geometry.sector_bytes ? size / geometry.sector_bytes : 0;

	if (sectors != (size_t)geometry.cylinders * geometry.sides * geometry.sectors)
		return false;
	geometry.cylinders = 80;
	geometry.sides = 2;
	geometry.sectors = fdemu_round_up(sectors, 2 * 80) / (2 * 80);
	return take_geometry(format, &geometry);
}

/* A volume states its data tracks, and the file's size may show that cylinder 0 is shorter. */
static void fit_boot_cylinder(struct fdemu_format *format, size_t size)
{
	for (size_t i = 0; i < ARRAY_SIZE(boot_cylinders); i++) {
		struct fdemu_format booted = *format;

		memcpy(booted.track0, boot_cylinders[i].sides,
		       format->sides * sizeof(*format->track0));
		if (fdemu_format_bytes(format) != size && fdemu_format_bytes(&booted) == size &&
		    format->rpm == boot_cylinders[i].rpm &&
		    booted.track0[0].sector_bytes == format->data.sector_bytes)
			*format = booted;
	}
}

struct fdemu_candidate *fdemu_propose_geometry(const struct fdemu_fs_type *type,
					       struct fdemu_geometry geometry, size_t size,
					       struct fdemu_candidates *found)
{
	const struct fdemu_named_format *row, *model = NULL, *named = NULL;
	struct fdemu_format format = shaped(shapes, 1);

	for (unsigned int i = 0; !model && (row = fdemu_named_format_at(i)); i++)
		model = fdemu_row_holds(row, type->name) ? row : NULL;
	if (model) {
		format.first_sector = model->format.first_sector;
		format.side_order = model->format.side_order;
		format.numbering = model->format.numbering;
		format.track0_cylinders = model->format.track0_cylinders;
	}
	if (!take_geometry(&format, &geometry) && !take_as_80_by_2(&format, geometry, size))
		return NULL;
	if (type->raw.short_track0)
		fit_boot_cylinder(&format, size);

	for (unsigned int i = 0; !named && (row = fdemu_named_format_at(i)); i++)
		if (fdemu_row_holds(row, type->name) && fdemu_same_shape(&row->format, &format))
			named = row;
	fdemu_format_set_name(&format);
	return APPEND(found, .format = named ? named->format : format, .row = named,
		      .stated_by = type);
}

void fdemu_propose_measured(const struct fdemu_bytes *file, struct fdemu_candidates *found)
{
	struct fdemu_format whole = shaped(shapes, 1), large = whole;
	const struct fdemu_fs_type *const *type = fdemu_fs_types;
	struct fdemu_geometry geometry;
	size_t tracks;

	while (*type && !((*type)->raw.measure && (*type)->raw.measure(file, &geometry)))
		type++;
	if (!*type || !take_geometry(&large, &geometry))
		return;
	tracks = file->size / track_bytes(&large);
	geometry.sides = tracks % 2 || tracks < 2 * MIN_CYLINDERS ? 1 : 2;
	geometry.cylinders = tracks / geometry.sides;
	if (take_geometry(&whole, &geometry) && fdemu_format_bytes(&whole) == file->size &&
	    any_extent(&whole))
		add_unnamed(found, &whole);
	add_unnamed(found, &large);
}
