// SPDX-License-Identifier: GPL-2.0
/* The formats that a raw image's own volume states, or the CP/M layout that the user names. */
#include "fs/systems/cpm/cpm.h"
#include "guess.h"

#define MAX_SPARE_CYLINDERS	5

/* A TI-99 volume's map of the sectors in use, with a bit for each. */
#define TI99_MAP_AT		0x38
#define TI99_MAP_SECTORS	1600

static size_t track_bytes(const struct fdemu_geometry *geometry)
{
	return (size_t)geometry->sectors * geometry->sector_bytes;
}

/* A capture often goes on for a few cylinders after the volume. */
static void add_spare_cylinders(struct fdemu_geometry *geometry, size_t size)
{
	size_t each = geometry->sides * track_bytes(geometry);

	if (each && size % each == 0 && size / each > geometry->cylinders &&
	    size / each <= min(geometry->cylinders + MAX_SPARE_CYLINDERS, FDEMU_MAX_CYLINDERS + 0U))
		geometry->cylinders = size / each;
}

/*
 * mkfs.fat counts in blocks of 512 bytes whatever the disk has. So where a standard format
 * has the file's size, a FAT that fits in the file and states other tracks was made that way.
 */
static bool fat_counts_blocks(const struct fdemu_format *stated, size_t size,
			      const struct fdemu_candidates *sized)
{
	bool standard = false;

	for (unsigned int i = 0; i < sized->count; i++) {
		const struct fdemu_candidate *other = &sized->at[i];

		if (other->row && !memcmp(&other->format.data, &stated->data, sizeof(stated->data)))
			return false;
		standard |= other->row && !other->row->shared;
	}
	return standard && fdemu_format_bytes(stated) <=
			   size + (size_t)stated->sides * stated->data.sectors *
				  stated->data.sector_bytes;
}

/*
 * Each side of an Acorn DFS disk is a volume that states only itself, and side 1 may have
 * no catalogue. The file is one side, or sides that alternate, or one side after the other.
 */
static void propose_dfs_sides(const struct fdemu_raw_file *file, const struct fdemu_fs_type *type,
			      struct fdemu_geometry geometry, struct fdemu_candidates *found)
{
	size_t track = track_bytes(&geometry), side = geometry.cylinders * track;
	const struct fdemu_bytes *body = &file->body;
	const struct fdemu_bytes back = {
		body->data + min(side, body->size), body->size - min(side, body->size)
	};
	bool dsd = fdemu_has_extension(file->name, "dsd"), alternate = dsd || geometry.sides == 2;
	struct fdemu_geometry ignored;
	struct fdemu_candidate *added;

	geometry.sides = 2;
	if (alternate)
		fdemu_propose_geometry(type, geometry, body->size, found);
	if (type->geometry(&back, &ignored) ||
	    (!dsd && alternate && !fdemu_all_same(back.data, back.size) &&
	     !fdemu_all_same(body->data + track, track))) {
		added = fdemu_propose_geometry(type, geometry, body->size, found);
		if (added)
			added->format.side_order = FDEMU_SIDES_OUT_OUT;
	}
	geometry.sides = 1;
	if (!alternate || (!dsd && !back.size))
		fdemu_propose_geometry(type, geometry, body->size, found);
}

/* The sectors that a TI-99 volume has in use but that are blank, if its file is in @order. */
static unsigned int ti99_blank_in_use(const struct fdemu_bytes *body,
				      const struct fdemu_geometry *geometry,
				      enum fdemu_side_order order)
{
	unsigned int tracks = 2 * geometry->cylinders, blank = 0;

	for (unsigned int n = 0; n < tracks * geometry->sectors; n++) {
		unsigned int track = n / geometry->sectors, cyl, side;
		size_t at;

		fdemu_track_place(FDEMU_SIDES_OUT_BACK, geometry->cylinders, 2, track, &cyl, &side);
		at = (order == FDEMU_SIDES_ALTERNATE ? 2 * cyl + side : track) *
		     track_bytes(geometry) + n % geometry->sectors * geometry->sector_bytes;
		blank += body->data[TI99_MAP_AT + n / 8] & BIT(n % 8) &&
			 fdemu_all_same(body->data + at, geometry->sector_bytes);
	}
	return blank;
}

/* TI-99 images have the volume's own order, out and back; but a capture's sides alternate. */
static bool ti99_sides_alternate(const struct fdemu_bytes *body,
				 const struct fdemu_geometry *geometry)
{
	size_t sectors = (size_t)2 * geometry->cylinders * geometry->sectors;

	return geometry->sides == 2 && sectors <= TI99_MAP_SECTORS &&
	       body->size == sectors * geometry->sector_bytes &&
	       2 * ti99_blank_in_use(body, geometry, FDEMU_SIDES_ALTERNATE) <
	       ti99_blank_in_use(body, geometry, FDEMU_SIDES_OUT_BACK);
}

void fdemu_propose_stated(const struct fdemu_raw_file *file, const struct fdemu_candidates *sized,
			  struct fdemu_candidates *found)
{
	size_t size = file->body.size;

	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++) {
		enum fdemu_contents_kind kind = (*type)->kind;
		struct fdemu_candidate *added;
		struct fdemu_geometry geometry = {};
		bool smaller;

		if (!(*type)->geometry || !(*type)->geometry(&file->body, &geometry))
			continue;
		/* Not on a TI-99's disk, whose sides turn back at its last cylinder. */
		if (!sized->at[0].row && kind != FDEMU_CONTENTS_TI99)
			add_spare_cylinders(&geometry, size);
		if (kind == FDEMU_CONTENTS_ACORN_DFS) {
			propose_dfs_sides(file, *type, geometry, found);
			continue;
		}
		added = fdemu_propose_geometry(*type, geometry, size, found);
		if (!added)
			continue;
		if (kind == FDEMU_CONTENTS_TI99 && ti99_sides_alternate(&file->body, &geometry))
			added->format.side_order = FDEMU_SIDES_ALTERNATE;
		/* A smaller volume may lie on a larger disk. A FAT's reader allows for that. */
		smaller = sized->at[0].row && fdemu_format_bytes(&added->format) <
					      fdemu_format_bytes(&sized->at[0].format);
		if (kind == FDEMU_CONTENTS_FAT &&
		    (smaller || fat_counts_blocks(&added->format, size, sized)))
			found->count--;
		else if (smaller)
			added->stated_by = NULL;
	}
}

/*
 * The file of a volume that fills side 0 first may have that side first too, and
 * then side 1 by cylinder, or in the volume's own @order.
 */
static void propose_side_orders(const struct fdemu_candidate *plain, enum fdemu_side_order order,
				struct fdemu_candidates *found)
{
	for (unsigned int i = FDEMU_SIDES_OUT_OUT; i <= order; i++) {
		if (found->count == FDEMU_MAX_CANDIDATES)
			return;
		found->at[found->count] = *plain;
		found->at[found->count++].format.side_order = i;
	}
}

/* A layout does not describe the boot tracks, so a format of the file's size may say more. */
void fdemu_propose_for_layout(const struct fdemu_raw_file *file, struct fdemu_candidates *found)
{
	const struct fdemu_fs_type *const *type = fdemu_fs_types;
	const struct fdemu_candidate *first = NULL;
	struct fdemu_geometry geometry;
	enum fdemu_side_order order;

	if (!file->fstype || strncasecmp(file->fstype, "cpm:", strlen("cpm:")) ||
	    !fdemu_cpm_geometry(file->fstype + strlen("cpm:"), &geometry, &order))
		return;
	while ((*type)->kind != FDEMU_CONTENTS_CPM)
		type++;
	for (unsigned int i = 0; i < found->count; i++) {
		const struct fdemu_format *format = &found->at[i].format;

		if (found->at[i].sized && format->cylinders >= geometry.cylinders &&
		    format->sides == geometry.sides && format->data.sectors == geometry.sectors &&
		    format->data.sector_bytes == geometry.sector_bytes) {
			found->at[i].stated_by = *type;
			first = first ?: &found->at[i];
		}
	}
	if (first)
		propose_side_orders(first, order, found);
	else
		fdemu_propose_geometry(*type, geometry, file->body.size, found);
}
