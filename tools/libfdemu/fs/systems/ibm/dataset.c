// SPDX-License-Identifier: GPL-2.0
/* What the HDR1 labels mean. */
#include <string.h>

#include "volume.h"

/* The end of data may be written as one sector past the end of a track. */
static bool parse_address(const struct fdemu_volume *volume, const struct fdemu_label *label,
			  struct fdemu_field field, unsigned int slack, struct fdemu_address *at)
{
	int number = fdemu_label_number(label, field);

	if (number < 0)
		return false;
	*at = (struct fdemu_address){ number / 1000, number / 100 % 10, number % 100 };
	return at->side < volume->geometry.sides && at->sector &&
	       at->sector <= volume->geometry.sectors + slack;
}

static const char *parse_extent(const struct fdemu_volume *volume, const struct fdemu_label *label,
				struct fdemu_dataset *set)
{
	struct fdemu_address first, last, end;
	unsigned int start, limit;

	if (!parse_address(volume, label, HDR1_FIRST, 0, &first) ||
	    !parse_address(volume, label, HDR1_LAST, 0, &last))
		return "its extent is not a pair of addresses on this disk";
	start = fdemu_volume_index(volume, first);
	limit = fdemu_volume_index(volume, last) + 1;
	if (limit <= start)
		return "its extent ends before it starts";

	set->first = first;
	set->last = last;
	set->open_ended = !parse_address(volume, label, HDR1_END, 1, &end) ||
			  fdemu_volume_index(volume, end) < start;
	if (!set->open_ended && fdemu_volume_index(volume, end) < limit)
		limit = fdemu_volume_index(volume, end);
	set->sectors = limit - start;
	return NULL;
}

static void parse_lengths(const struct fdemu_volume *volume, const struct fdemu_label *label,
			  struct fdemu_dataset *set)
{
	int block = fdemu_label_number(label, HDR1_BLOCK_BYTES);
	int record = fdemu_label_number(label, HDR1_RECORD_BYTES);
	int unused = fdemu_label_number(label, HDR1_UNUSED_BYTES);
	unsigned int sector_bytes = volume->geometry.sector_bytes, block_sectors;

	set->block_bytes = block > 0 ? (unsigned int)block : sector_bytes;
	set->record_bytes = record > 0 ? (unsigned int)record : set->block_bytes;
	set->spanned = fdemu_label_char(label, HDR1_ATTRIBUTE) == 'R' ||
		       set->record_bytes > set->block_bytes;

	block_sectors = fdemu_volume_block_sectors(volume, set->block_bytes);
	set->bytes = set->sectors / block_sectors * set->block_bytes;
	if (set->sectors % block_sectors)
		set->bytes += set->sectors % block_sectors * sector_bytes;
	else if (set->bytes && unused > 0 && (unsigned int)unused < set->block_bytes)
		set->bytes -= unused;
}

void fdemu_slot_parse(const struct fdemu_volume *volume, struct fdemu_slot *slot)
{
	const struct fdemu_label *label = &slot->label;
	struct fdemu_dataset *set = &slot->dataset;
	char part = fdemu_label_char(label, HDR1_PART);

	*set = (struct fdemu_dataset){
		.label = FDEMU_VOLUME_SECTOR + 1 + (slot - volume->slots),
		.code = label->code,
		.write_protected = fdemu_label_char(label, HDR1_PROTECT) == 'P',
		.partial = part == 'C' || part == 'L',
	};
	fdemu_label_text(label, HDR1_NAME, set->name);
	fdemu_label_text(label, HDR1_CREATED, set->created);
	set->flaw = parse_extent(volume, label, set);
	parse_lengths(volume, label, set);
}

struct fdemu_slot *fdemu_slot_factory(const struct fdemu_volume *volume)
{
	struct fdemu_slot *only = NULL;

	for (unsigned int i = 0; i < volume->nr_slots; i++) {
		if (volume->slots[i].use != FDEMU_SLOT_DATASET)
			continue;
		if (only)
			return NULL;
		only = &volume->slots[i];
	}
	if (!only || strcasecmp(only->dataset.name, "DATA") || only->dataset.sectors ||
	    only->dataset.write_protected ||
	    only->dataset.last.cyl < volume->geometry.cylinders / 2)
		return NULL;
	return only;
}

/* The rest of the sector stays. Writing it takes away an unused label's deleted-data mark. */
int fdemu_slot_write(struct fdemu_volume *volume, struct fdemu_slot *slot,
		     const struct fdemu_label *label, struct fdemu_error *err)
{
	const struct fdemu_store_sector *sector = fdemu_volume_sector(volume, slot->at);
	uint8_t data[FDEMU_LABEL_COLUMNS];
	int ret;

	ret = fdemu_label_encode(label, data, err) ?:
	      fdemu_store_write(volume->store, sector, slot->offset, data, sizeof(data),
				FDEMU_STAGE_DIRECTORY, err);
	if (ret)
		return ret;
	slot->use = FDEMU_SLOT_DATASET;
	slot->label = *label;
	fdemu_slot_parse(volume, slot);
	return 0;
}
