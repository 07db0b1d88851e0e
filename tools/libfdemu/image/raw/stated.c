// SPDX-License-Identifier: GPL-2.0
/* The formats that a raw image's own volume states, or that a named layout implies. */
#include "guess.h"

#define MAX_SPARE_CYLINDERS	5

/* A capture often goes on for a few cylinders after the volume. */
static void add_spare_cylinders(struct fdemu_geometry *geometry, size_t size)
{
	size_t each = (size_t)geometry->sides * geometry->sectors * geometry->sector_bytes;

	if (each && size % each == 0 && size / each > geometry->cylinders &&
	    size / each <= min(geometry->cylinders + MAX_SPARE_CYLINDERS, FDEMU_MAX_CYLINDERS + 0U))
		geometry->cylinders = size / each;
}

/*
 * mkfs.fat counts in blocks of 512 bytes whatever the disk has. So where a standard format
 * has the file's size, a FAT that fits in the file and states other tracks was made that way.
 */
static bool counts_blocks(const struct fdemu_format *stated, size_t size,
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

/* @order is an enum fdemu_side_order, or negative for the file system's usual one. */
static void propose_volume(const struct fdemu_fs_type *type, struct fdemu_geometry geometry,
			   int order, size_t size, const struct fdemu_candidates *sized,
			   struct fdemu_candidates *found)
{
	struct fdemu_candidate *added = fdemu_propose_geometry(type, geometry, size, found);
	bool smaller;

	if (!added)
		return;
	if (order >= 0)
		added->format.side_order = order;
	/* A small volume may lie on a larger disk. A reader that infers layouts allows for it. */
	smaller = sized->at[0].row &&
		  fdemu_format_bytes(&added->format) < fdemu_format_bytes(&sized->at[0].format);
	if (type->raw.infers_layout && (smaller || counts_blocks(&added->format, size, sized)))
		found->count--;
	else if (smaller && !type->raw.omits_unused)
		added->stated_by = NULL;
}

void fdemu_propose_stated(const struct fdemu_raw_file *file, const struct fdemu_candidates *sized,
			  struct fdemu_candidates *found)
{
	size_t size = file->body.size;

	for (const struct fdemu_fs_type *const *type = fdemu_fs_types; *type; type++) {
		const struct fdemu_raw_habits *habits = &(*type)->raw;
		struct fdemu_geometry geometry = {};
		unsigned int orders = 0;

		if (!(*type)->geometry || !(*type)->geometry(&file->body, &geometry))
			continue;
		if (!sized->at[0].row && !habits->turns_back)
			add_spare_cylinders(&geometry, size);
		if (habits->side_orders)
			orders = habits->side_orders(&file->body, file->name, &geometry);
		if (!orders)
			propose_volume(*type, geometry, -1, size, sized, found);
		geometry.sides = 2;
		for (int order = 0; order < FDEMU_NR_SIDE_ORDERS; order++)
			if (orders & BIT(order))
				propose_volume(*type, geometry, order, size, sized, found);
		geometry.sides = 1;
		if (orders & FDEMU_ONE_SIDE)
			propose_volume(*type, geometry, -1, size, sized, found);
	}
}

/* A layout does not describe the boot tracks, so prefer a format of the file's size. */
void fdemu_propose_for_layout(const struct fdemu_raw_file *file, struct fdemu_candidates *found)
{
	const char *colon = strchr(file->fstype ?: "", ':');
	const struct fdemu_fs_type *type = colon ? fdemu_fs_type_named(file->fstype) : NULL;
	const struct fdemu_candidate *first = NULL;
	struct fdemu_geometry geometry;
	enum fdemu_side_order order;

	if (!type || !type->raw.of_layout || !type->raw.of_layout(colon + 1, &geometry, &order))
		return;
	for (unsigned int i = 0; i < found->count; i++) {
		const struct fdemu_format *format = &found->at[i].format;

		if (found->at[i].sized && format->cylinders >= geometry.cylinders &&
		    format->sides == geometry.sides && format->data.sectors == geometry.sectors &&
		    format->data.sector_bytes == geometry.sector_bytes) {
			found->at[i].stated_by = type;
			first = first ?: &found->at[i];
		}
	}
	if (!first)
		fdemu_propose_geometry(type, geometry, file->body.size, found);
	/* If the volume fills side 0 first, the file may too: out-out, or in the volume's order. */
	for (unsigned int i = FDEMU_SIDES_OUT_OUT; first && i <= order; i++) {
		struct fdemu_candidate other = *first;

		other.format.side_order = i;
		fdemu_add_candidate(found, &other);
	}
}
