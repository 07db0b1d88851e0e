// SPDX-License-Identifier: GPL-2.0
/* Opening a volume: the index cylinder, and the map from addresses to sectors. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "volume.h"

/* Sectors on a label track: of an 8-inch disk, and at most of a 5.25-inch one. */
#define LABEL_SECTORS		26
#define MINI_LABEL_SECTORS	18

/* Addresses have two digits for the sector. */
#define MAX_SECTORS		99

const struct fdemu_store_sector *fdemu_volume_sector(const struct fdemu_volume *volume,
						     struct fdemu_address at)
{
	for (int i = 0; i < FDEMU_MAX_BAD_CYLINDERS; i++)
		at.cyl += volume->bad_cyls[i] && at.cyl >= volume->bad_cyls[i];
	return fdemu_track_number(fdemu_store_track(volume->store, at.cyl, at.side), at.sector);
}

/* Formatters fill a sector with one byte, or with a blank record and then another byte. */
static bool is_filler(const struct fdemu_store_sector *sector)
{
	unsigned int changes = 0;

	for (size_t i = 1; i < sector->size; i++)
		changes += sector->data[i] != sector->data[i - 1];
	return changes <= 1;
}

int fdemu_volume_check_unused(const struct fdemu_volume *volume, unsigned int start,
			      unsigned int end, struct fdemu_error *err)
{
	for (unsigned int index = start; index < end; index++) {
		struct fdemu_address at = fdemu_volume_address(volume, index);
		const struct fdemu_store_sector *sector = fdemu_volume_sector(volume, at);

		if (fdemu_peek(sector, 0) && !is_filler(sector))
			return fdemu_fail(err, -EEXIST,
					  "the labels say that the disk is new, but cylinder %u side %u sector %u has data, perhaps another system's",
					  at.cyl, at.side, at.sector);
	}
	return 0;
}

unsigned int fdemu_volume_index(const struct fdemu_volume *volume, struct fdemu_address at)
{
	const struct fdemu_geometry *geometry = &volume->geometry;

	return (at.cyl * geometry->sides + at.side) * geometry->sectors + at.sector - 1;
}

struct fdemu_address fdemu_volume_address(const struct fdemu_volume *volume, unsigned int index)
{
	const struct fdemu_geometry *geometry = &volume->geometry;
	unsigned int track = index / geometry->sectors;

	return (struct fdemu_address){
		track / geometry->sides, track % geometry->sides, index % geometry->sectors + 1
	};
}

unsigned int fdemu_volume_block_sectors(const struct fdemu_volume *volume, unsigned int block_bytes)
{
	return (block_bytes + volume->geometry.sector_bytes - 1) / volume->geometry.sector_bytes;
}

/* Returns 1 if the sector holds a label of this @kind, 0 if not, or an error. */
static int read_label(struct fdemu_volume *volume, unsigned int number, const char *kind,
		      struct fdemu_label *label, struct fdemu_error *err)
{
	struct fdemu_address at = { 0, 0, number };
	const uint8_t *data = fdemu_peek(fdemu_volume_sector(volume, at), FDEMU_LABEL_BYTES);

	if (!data || !fdemu_label_is(data, kind))
		return 0;
	return fdemu_label_decode(data, label, err) ?: 1;
}

/*
 * A bad cylinder hands its number on to the next. The IDs show whether that is
 * so in this image: a raw one has its cylinders by number, with none between.
 */
static void skip_bad_cylinders(struct fdemu_volume *volume, const struct fdemu_label *ermap)
{
	int first = fdemu_label_number(ermap, ERMAP_BAD_CYL(0));
	int second = fdemu_label_number(ermap, ERMAP_BAD_CYL(1));
	const struct fdemu_store_sector *sector = NULL;

	if (first <= 0 || first + 2U >= volume->geometry.cylinders)
		return;
	volume->bad_cyls[0] = first;
	volume->bad_cyls[1] = second > first ? second : 0;

	for (int number = 1; number <= 3 && !fdemu_peek(sector, 0); number++)
		sector = fdemu_volume_sector(volume, (struct fdemu_address){ first, 0, number });
	if (fdemu_peek(sector, 0) && sector->desc->id_cyl != first)
		memset(volume->bad_cyls, 0, sizeof(volume->bad_cyls));
}

static int read_volume_label(struct fdemu_volume *volume, struct fdemu_error *err)
{
	struct fdemu_label label;
	int ret = read_label(volume, FDEMU_VOLUME_SECTOR, "VOL1", &label, err);
	char surface;
	int size_code;

	if (ret <= 0)
		return ret;
	volume->code = label.code;
	fdemu_label_text(&label, VOL1_NAME, volume->name);

	surface = fdemu_label_char(&label, VOL1_SURFACE);
	if (surface == ' ' || surface == '1')
		volume->geometry.sides = 1;
	else if (surface == '2' || surface == 'M')
		volume->geometry.sides = 2;
	size_code = fdemu_label_number(&label, VOL1_SIZE_CODE);
	volume->as_stated = size_code >= 0 && volume->geometry.sector_bytes == 128U << size_code &&
			    volume->geometry.sides <= volume->store->geometry.sides;
	if (surface == 'M' && fdemu_label_number(&label, VOL1_LABEL_CYLINDERS) > 0)
		volume->first_data_cyl += fdemu_label_number(&label, VOL1_LABEL_CYLINDERS);
	return 0;
}

/* A deleted label starts with D, whatever follows; IBM's own say DDR1. */
static enum fdemu_slot_use use_of(const uint8_t *data)
{
	if (fdemu_label_is(data, "HDR1"))
		return FDEMU_SLOT_DATASET;
	if (fdemu_label_is(data, "DDR1") || fdemu_label_is(data, "D   ") ||
	    fdemu_all_same(data, FDEMU_LABEL_COLUMNS))
		return FDEMU_SLOT_FREE;
	return FDEMU_SLOT_FOREIGN;
}

static int add_slot(struct fdemu_volume *volume, struct fdemu_address at, unsigned int offset,
		    const uint8_t *data, struct fdemu_error *err)
{
	struct fdemu_slot *slot = reallocarray(volume->slots, volume->nr_slots + 1, sizeof(*slot));

	if (!slot)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	volume->slots = slot;
	slot += volume->nr_slots++;
	*slot = (struct fdemu_slot){
		.at = at, .offset = offset, .use = data ? use_of(data) : FDEMU_SLOT_FOREIGN,
	};
	return slot->use == FDEMU_SLOT_DATASET ? fdemu_label_decode(data, &slot->label, err) : 0;
}

static int read_slots(struct fdemu_volume *volume, struct fdemu_address at,
		      struct fdemu_error *err)
{
	const struct fdemu_store_sector *sector = fdemu_volume_sector(volume, at);
	int ret = 0;

	if (!fdemu_peek(sector, 0)) {
		volume->unreadable++;
		return add_slot(volume, at, 0, NULL, err);
	}
	for (unsigned int offset = 0; !ret && offset + FDEMU_LABEL_BYTES <= sector->size;
	     offset += FDEMU_LABEL_BYTES)
		ret = add_slot(volume, at, offset, sector->data + offset, err);
	return ret;
}

static int highest_number(const struct fdemu_store_track *track)
{
	int highest = 0;

	for (unsigned int i = 0; i < track->count + track->strays; i++) {
		const struct fdemu_sector_desc *desc = track->sectors[i].desc;

		if (!(desc->flags & FDEMU_SECTOR_ID_CRC) && desc->id_number > highest)
			highest = desc->id_number;
	}
	return highest;
}

/* On the index cylinder the IDs give the count, since its layout is not the data tracks'. */
static int read_label_track(struct fdemu_volume *volume, unsigned int cyl, unsigned int side,
			    struct fdemu_error *err)
{
	struct fdemu_address at = { cyl, side, cyl || side ? 1 : FDEMU_VOLUME_SECTOR + 1 };
	int last = volume->geometry.sectors, ret = 0;

	if (side >= volume->store->geometry.sides)
		return 0;
	if (!cyl) {
		last = highest_number(fdemu_store_track(volume->store, cyl, side));
		if (last > MINI_LABEL_SECTORS || !last)
			last = LABEL_SECTORS;
	}
	for (; at.sector <= last && !ret; at.sector++)
		ret = read_slots(volume, at, err);
	return ret;
}

static bool any_dataset(const struct fdemu_volume *volume)
{
	for (unsigned int i = 0; i < volume->nr_slots; i++)
		if (volume->slots[i].use == FDEMU_SLOT_DATASET)
			return true;
	return false;
}

/* Some systems use both sides and leave VOL1 saying one. */
static bool side_1_is_named(const struct fdemu_volume *volume)
{
	for (unsigned int i = 0; i < volume->nr_slots; i++) {
		const struct fdemu_slot *slot = &volume->slots[i];

		if (slot->use == FDEMU_SLOT_DATASET &&
		    (fdemu_label_number(&slot->label, HDR1_FIRST) / 100 % 10 == 1 ||
		     fdemu_label_number(&slot->label, HDR1_LAST) / 100 % 10 == 1))
			return true;
	}
	return false;
}

static int no_labels(struct fdemu_error *err)
{
	return fdemu_fail(err, -EMEDIUMTYPE, "the disk has no VOL1 or HDR1 label on cylinder 0");
}

static int read_labels(struct fdemu_volume *volume, struct fdemu_error *err)
{
	struct fdemu_geometry *geometry = &volume->geometry;
	struct fdemu_label ermap;
	int has_ermap, ret;

	if (!geometry->sectors || geometry->sectors > MAX_SECTORS)
		return no_labels(err);
	has_ermap = read_label(volume, FDEMU_ERMAP_SECTOR, "ERMAP", &ermap, err);
	if (has_ermap < 0)
		return has_ermap;
	ret = read_volume_label(volume, err) ?: read_label_track(volume, 0, 0, err);
	if (ret)
		return ret;
	if (!volume->code && !any_dataset(volume))
		return no_labels(err);

	if (volume->store->geometry.sides == 2 && side_1_is_named(volume))
		geometry->sides = 2;
	if (has_ermap)
		skip_bad_cylinders(volume, &ermap);
	for (unsigned int i = 1; i < volume->first_data_cyl * geometry->sides && !ret; i++)
		ret = read_label_track(volume, i / geometry->sides, i % geometry->sides, err);
	return ret;
}

int fdemu_volume_open(struct fdemu_store *store, struct fdemu_volume **result,
		      struct fdemu_error *err)
{
	struct fdemu_volume *volume = calloc(1, sizeof(*volume));
	int ret;

	if (!volume)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	volume->store = store;
	volume->geometry = store->geometry;
	volume->first_data_cyl = 1;
	ret = read_labels(volume, err);
	if (ret) {
		fdemu_volume_close(volume);
		return ret;
	}

	for (unsigned int i = 0; i < volume->nr_slots; i++)
		if (volume->slots[i].use == FDEMU_SLOT_DATASET)
			fdemu_slot_parse(volume, &volume->slots[i]);
	*result = volume;
	return 0;
}

void fdemu_volume_close(struct fdemu_volume *volume)
{
	free(volume->slots);
	free(volume);
}
