// SPDX-License-Identifier: GPL-2.0
/* Giving faults to the disk in a drive, and reading them back. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <fdemu/disk.h>

#include "base/notation.h"
#include "device.h"
#include "faults.h"

/* A sector of a snapshot, with its track. All zeros is before the first. */
struct cursor {
	const struct fdemu_track_desc *track;
	const struct fdemu_sector_desc *sector;
	const struct fdemu_sector_desc *track_end;
};

/* By cylinder, side and number. */
struct selection {
	bool chosen[FDEMU_MAX_CYLINDERS][2][UINT8_MAX + 1];
};

const char *fdemu_fault_name(enum fdemu_fault_kind kind)
{
	static const char *const names[FDEMU_NR_FAULT_KINDS] = {
		[FDEMU_FAULT_DATA_CRC]	= "data-crc",
		[FDEMU_FAULT_ID_CRC]	= "id-crc",
		[FDEMU_FAULT_NO_ID]	= "no-id",
		[FDEMU_FAULT_SOFT]	= "soft",
		[FDEMU_FAULT_DEFECT]	= "defect",
		[FDEMU_FAULT_DOOR]	= "door",
		[FDEMU_FAULT_PULL]	= "pull",
	};

	return kind < FDEMU_NR_FAULT_KINDS ? names[kind] : NULL;
}

static bool next_sector(const struct fdemu_medium_desc *desc, struct cursor *at)
{
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);

	at->sector = at->sector ? at->sector + 1 : sectors;
	if (at->sector == sectors + desc->nr_sectors)
		return false;
	while (!at->track || at->sector == at->track_end) {
		at->track = at->track ? at->track + 1 : fdemu_desc_tracks(desc);
		at->track_end = at->sector + at->track->nr_sectors;
	}
	return true;
}

static bool has_sector(const struct fdemu_medium_desc *desc, const struct fdemu_sectors *address,
		       unsigned int number)
{
	for (struct cursor at = {}; next_sector(desc, &at);)
		if (at.track->cyl == address->cyl && at.track->side == address->side &&
		    at.sector->id_number == number)
			return true;
	return false;
}

static int select_address(const struct fdemu_medium_desc *desc, const struct fdemu_sectors *address,
			  bool once, struct selection *selection, struct fdemu_error *err)
{
	for (unsigned int number = address->first; number <= address->last; number++) {
		if (!has_sector(desc, address, number))
			return fdemu_fail(err, -ENOENT, "cylinder %u side %u has no sector %u",
					  address->cyl, address->side, number);
		if (!once || number == address->first)
			selection->chosen[address->cyl][address->side][number] = true;
	}
	return 0;
}

static int select_bytes(const struct fdemu_medium_desc *desc, const struct fdemu_area *area,
			bool once, struct selection *selection, struct fdemu_error *err)
{
	uint64_t blocks = (desc->bytes + FDEMU_BLOCK_BYTES - 1) / FDEMU_BLOCK_BYTES;
	uint64_t size = blocks * FDEMU_BLOCK_BYTES, end;

	if (area->offset >= size || area->bytes > size - area->offset)
		return fdemu_fail(err, -ERANGE,
				  "block %" PRIu64 " is not on the disk, which has %" PRIu64 " blocks",
				  (area->offset + area->bytes - 1) / FDEMU_BLOCK_BYTES, blocks);

	end = area->offset + (once ? 1 : area->bytes);
	for (struct cursor at = {}; next_sector(desc, &at);) {
		const struct fdemu_sector_desc *sector = at.sector;

		if (sector->offset < desc->bytes && sector->offset < end &&
		    sector->offset + sector->size > area->offset)
			selection->chosen[at.track->cyl][at.track->side][sector->id_number] = true;
	}
	return 0;
}

static int select_areas(const struct fdemu_medium_desc *desc, const struct fdemu_area_list *list,
			bool once, struct selection *selection, struct fdemu_error *err)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < list->count; i++) {
		const struct fdemu_area *area = &list->areas[i];

		ret = area->bytes ? select_bytes(desc, area, once, selection, err) :
				    select_address(desc, &area->address, once, selection, err);
	}
	return ret;
}

int fdemu_device_set_faults(struct fdemu_device *device, const struct fdemu_area_list *list,
			    enum fdemu_fault_kind kind, unsigned int reads,
			    struct fdemu_error *err)
{
	bool once = kind == FDEMU_FAULT_DOOR || kind == FDEMU_FAULT_PULL;
	struct selection selection = {};
	struct fdemu_snapshot snapshot;
	int ret;

	if (kind >= FDEMU_NR_FAULT_KINDS || reads > UINT16_MAX)
		return fdemu_fail(err, -EINVAL, "no fault is of kind %u and fails %u reads", kind,
				  reads);
	ret = fdemu_device_snapshot(device, &snapshot, err);
	if (ret)
		return ret;
	ret = select_areas(&snapshot.medium, list, once, &selection, err);
	if (ret)
		fdemu_fail(err, ret, "%s: %s", fdemu_device_path(device), err->message);

	for (struct cursor at = {}; !ret && next_sector(&snapshot.medium, &at);) {
		struct fdemu_fault fault = {
			.drive = fdemu_device_number(device),
			.cyl = at.track->cyl,
			.side = at.track->side,
			.number = at.sector->id_number,
			.kind = kind,
			.count = reads,
		};

		if (selection.chosen[fault.cyl][fault.side][fault.number])
			ret = fdemu_device_control(device, FDEMU_CTL_SET_FAULT, &fault,
						   fault.reason, err);
	}
	fdemu_snapshot_free(&snapshot);
	return ret;
}

int fdemu_device_clear_faults(struct fdemu_device *device, struct fdemu_error *err)
{
	struct fdemu_fault all = {
		.drive = fdemu_device_number(device),
		.flags = FDEMU_FAULT_CLEAR_ALL,
	};
	int ret = fdemu_device_control(device, FDEMU_CTL_SET_FAULT, &all, all.reason, err);

	/* An empty drive can have rates. */
	return ret && ret != -ENOMEDIUM ? ret : fdemu_device_set_rates(device, NULL, err);
}

static int compare_faults(const void *left, const void *right)
{
	const struct fdemu_sectors *a = &((const struct fdemu_fault_info *)left)->address;
	const struct fdemu_sectors *b = &((const struct fdemu_fault_info *)right)->address;

	return a->cyl - b->cyl ?: a->side - b->side ?: a->first - b->first;
}

static size_t gather_faults(const struct fdemu_medium_desc *desc, struct fdemu_fault_info *faults)
{
	size_t count = 0;

	for (struct cursor at = {}; next_sector(desc, &at);) {
		const struct fdemu_sector_desc *sector = at.sector;

		if (!sector->fault)
			continue;
		faults[count++] = (struct fdemu_fault_info){
			.kind = sector->fault,
			.reads = sector->fault_count,
			.address = { at.track->cyl, at.track->side, sector->id_number,
				     sector->id_number },
			.mapped = sector->offset < desc->bytes,
			.first_block = sector->offset / FDEMU_BLOCK_BYTES,
			.last_block = (sector->offset + sector->size - 1) / FDEMU_BLOCK_BYTES,
		};
	}
	qsort(faults, count, sizeof(*faults), compare_faults);
	return count;
}

int fdemu_device_faults(struct fdemu_device *device, struct fdemu_fault_info **faults,
			size_t *count, struct fdemu_error *err)
{
	struct fdemu_snapshot snapshot = {};
	int ret = fdemu_device_snapshot(device, &snapshot, err);

	if (ret && ret != -ENOMEDIUM)
		return ret;
	*faults = calloc(snapshot.medium.nr_sectors + 1, sizeof(**faults));
	if (*faults)
		*count = ret ? 0 : gather_faults(&snapshot.medium, *faults);
	fdemu_snapshot_free(&snapshot);
	return *faults ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

static const char *const rate_files[FDEMU_NR_RATES] = {
	"faults/soft_bits", "faults/hard_bits", "faults/seeks", "faults/seed"
};

int fdemu_device_rates(const struct fdemu_device *device, uint64_t rates[FDEMU_NR_RATES],
		       struct fdemu_error *err)
{
	int ret = 0;

	for (int i = 0; !ret && i < FDEMU_NR_RATES; i++)
		ret = fdemu_device_get_u64(device, rate_files[i], &rates[i], err);
	return ret;
}

int fdemu_device_set_rates(const struct fdemu_device *device, const uint64_t *rates,
			   struct fdemu_error *err)
{
	char text[32];
	int ret = 0;

	for (int i = 0; !ret && i < FDEMU_NR_RATES; i++) {
		snprintf(text, sizeof(text), "%" PRIu64, rates ? rates[i] : 0);
		ret = fdemu_device_set(device, rate_files[i], text, err);
	}
	return ret;
}
