// SPDX-License-Identifier: GPL-2.0
/* Writing a data set: choose a label and an extent, write the data, then the label. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "records.h"
#include "volume.h"

#define CARD_COLUMNS		80

/* IBM keeps the last cylinders as spares. A 3741 reaches one fewer than later machines. */
#define LAST_DATA_CYL		74
#define LAST_3741_CYL		73

/**
 * struct plan - a data set that is about to be written
 * @slot: for its label
 * @replaces: that slot has a data set of the same name
 * @first_use: that slot has the empty data set of a new diskette
 * @in_place: the data fits only if it goes over that of the data set that it replaces
 * @code: of its label
 * @block_bytes: its block length
 * @record_bytes: its record length, which divides @block_bytes
 * @data: its blocks, end to end
 * @start: its first sector
 * @sectors: how many its data takes
 * @extent: how many it is given
 */
struct plan {
	struct fdemu_slot *slot;
	bool replaces;
	bool first_use;
	bool in_place;
	enum fdemu_code code;
	unsigned int block_bytes;
	unsigned int record_bytes;
	struct fdemu_bytes data;
	unsigned int start;
	unsigned int sectors;
	unsigned int extent;
};

/* IBM's rules: a letter comes first, no blank follows, and some names are the system's. */
int fdemu_dataset_check_name(const char *name, struct fdemu_error *err)
{
	size_t length = strlen(name);
	bool good = (name[0] | 0x20) >= 'a' && (name[0] | 0x20) <= 'z';

	for (size_t i = 0; i < length; i++)
		good &= name[i] > ' ' && name[i] <= '~';
	if (!good || length > FDEMU_DATASET_NAME_MAX)
		return fdemu_fail(err, good ? -ENAMETOOLONG : -EINVAL,
				  "'%s' cannot name a data set: use 1 to %u ASCII characters, with a letter first and no blanks",
				  name, FDEMU_DATASET_NAME_MAX);
	if (!strcasecmp(name, "ERRORSET") || !strcasecmp(name, "SYSAREA"))
		return fdemu_fail(err, -EINVAL, "IBM reserves the name %s; use another", name);
	return 0;
}

static int check_replace(const struct fdemu_dataset *old, unsigned int how, struct fdemu_error *err)
{
	if (old->write_protected)
		return fdemu_fail(err, -EROFS,
				  "the label of %s says that it is write-protected; use another name",
				  old->name);
	if (old->sectors && how & FDEMU_FILES_NO_REPLACE)
		return fdemu_fail(err, -EEXIST, "%s already has data; --force replaces it",
				  old->name);
	return 0;
}

static int choose_slot(struct fdemu_volume *volume, struct fdemu_slot *old, unsigned int how,
		       struct plan *plan, struct fdemu_error *err)
{
	plan->slot = fdemu_slot_factory(volume);
	plan->first_use = plan->slot;
	if (plan->first_use)
		return 0;

	plan->slot = old;
	plan->replaces = old;
	if (plan->replaces)
		return check_replace(&plan->slot->dataset, how, err);

	for (unsigned int i = 0; i < volume->nr_slots; i++) {
		plan->slot = &volume->slots[i];
		if (plan->slot->use == FDEMU_SLOT_FREE)
			return 0;
	}
	return fdemu_fail(err, -ENOSPC,
			  "all %u labels are in use; replace a data set, or use another disk",
			  volume->nr_slots);
}

static void choose_lengths(const struct fdemu_volume *volume,
			   const struct fdemu_file_options *options, struct plan *plan)
{
	const struct fdemu_dataset *old = &plan->slot->dataset;

	plan->code = options->code ?: (plan->replaces ? old->code : volume->code) ?:
		     FDEMU_CODE_EBCDIC;
	if (plan->replaces && !options->record_bytes) {
		plan->record_bytes = old->record_bytes;
		plan->block_bytes = old->block_bytes % old->record_bytes ? old->record_bytes :
									   old->block_bytes;
		return;
	}
	plan->record_bytes = options->record_bytes ?:
			     options->how & FDEMU_FILES_TEXT ? CARD_COLUMNS :
			     volume->geometry.sector_bytes;
	plan->block_bytes = plan->record_bytes;
}

static unsigned int data_start(const struct fdemu_volume *volume)
{
	return volume->first_data_cyl * volume->geometry.sides * volume->geometry.sectors;
}

/* One past the last sector that data sets may use. */
static unsigned int data_limit(const struct fdemu_volume *volume)
{
	const struct fdemu_geometry *geometry = &volume->geometry;
	bool is_3741 = geometry->sides == 1 && geometry->sector_bytes == FDEMU_LABEL_BYTES;
	unsigned int cylinders = geometry->cylinders;

	if (cylinders > LAST_DATA_CYL && cylinders <= FDEMU_8INCH_CYLINDERS)
		cylinders = (is_3741 ? LAST_3741_CYL : LAST_DATA_CYL) + 1;
	return cylinders * geometry->sides * geometry->sectors;
}

/* Whether a data set other than @except has this sector in its extent. */
static bool is_taken(const struct fdemu_volume *volume, const struct fdemu_slot *except,
		     unsigned int index)
{
	for (unsigned int i = 0; i < volume->nr_slots; i++) {
		const struct fdemu_slot *slot = &volume->slots[i];

		if (slot != except && slot->use == FDEMU_SLOT_DATASET &&
		    index >= fdemu_volume_index(volume, slot->dataset.first) &&
		    index <= fdemu_volume_index(volume, slot->dataset.last))
			return true;
	}
	return false;
}

unsigned int fdemu_volume_free_sectors(const struct fdemu_volume *volume, unsigned int *total)
{
	const struct fdemu_slot *factory = fdemu_slot_factory(volume);
	unsigned int limit = data_limit(volume), unclaimed = 0;

	*total = 0;
	for (unsigned int index = data_start(volume); index < limit; index++, ++*total)
		unclaimed += !is_taken(volume, factory, index);
	return unclaimed;
}

/* Set @plan->start to the first free run that is long enough. Returns the longest seen. */
static unsigned int find_room(const struct fdemu_volume *volume, const struct fdemu_slot *except,
			      unsigned int from, unsigned int limit, struct plan *plan)
{
	unsigned int run = 0, longest = 0;

	for (unsigned int index = from; index < limit && run < plan->extent; index++) {
		run = is_taken(volume, except, index) ? 0 : run + 1;
		plan->start = index + 1 - run;
		if (run > longest)
			longest = run;
	}
	return longest;
}

/* An extent is often set aside before its data comes, so an empty data set keeps its own. */
static bool keep_extent(const struct fdemu_volume *volume, unsigned int from, struct plan *plan)
{
	const struct fdemu_dataset *old = &plan->slot->dataset;
	unsigned int start = fdemu_volume_index(volume, old->first);
	unsigned int limit = fdemu_volume_index(volume, old->last) + 1;
	struct plan kept = *plan;

	kept.extent = limit - start;
	if (old->sectors || start < from || kept.extent < plan->extent ||
	    find_room(volume, plan->slot, start, limit, &kept) < kept.extent)
		return false;
	*plan = kept;
	return true;
}

/* Old data is written over only if the new fits nowhere else. */
static int choose_extent(const struct fdemu_volume *volume, struct plan *plan,
			 struct fdemu_error *err)
{
	unsigned int from = data_start(volume), limit = data_limit(volume), longest;
	size_t blocks = (plan->data.size + plan->block_bytes - 1) / plan->block_bytes;

	plan->sectors = blocks * fdemu_volume_block_sectors(volume, plan->block_bytes);
	plan->extent = plan->sectors ?: 1;
	if (plan->replaces && keep_extent(volume, from, plan))
		return 0;
	if (plan->replaces && plan->slot->dataset.sectors &&
	    find_room(volume, NULL, from, limit, plan) == plan->extent)
		return 0;

	plan->in_place = plan->replaces && plan->slot->dataset.sectors;
	longest = find_room(volume, plan->slot, from, limit, plan);
	if (longest < plan->extent)
		return fdemu_fail(err, -ENOSPC,
				  "the data needs %u sectors in a row, and the longest free run is %u; use another disk",
				  plan->extent, longest);
	return 0;
}

/* CP/M, RT-11 and others leave the factory's labels, which then say that the disk is empty. */
static int check_unused(struct fdemu_volume *volume, const struct plan *plan,
			struct fdemu_error *err)
{
	unsigned int directory_end = fdemu_volume_index(volume, (struct fdemu_address){ 3, 0, 1 });
	unsigned int end = plan->start + plan->extent;

	if (fdemu_volume_check_unused(volume, plan->start,
				      end > directory_end ? end : directory_end, err))
		return fdemu_fail(err, -EEXIST, "%s; --force goes on regardless", err->message);
	return 0;
}

static int write_data(struct fdemu_volume *volume, const struct plan *plan, struct fdemu_error *err)
{
	size_t sector_bytes = volume->geometry.sector_bytes, done = 0;
	uint8_t data[FDEMU_MAX_SECTOR_SIZE];
	int ret = 0;

	for (unsigned int i = 0; i < plan->sectors && !ret; i++) {
		struct fdemu_address at = fdemu_volume_address(volume, plan->start + i);
		const struct fdemu_store_sector *sector = fdemu_volume_sector(volume, at);
		size_t bytes = plan->block_bytes - done % plan->block_bytes;

		if (bytes > sector_bytes)
			bytes = sector_bytes;
		if (bytes > plan->data.size - done)
			bytes = plan->data.size - done;
		if (!sector || sector->size != sector_bytes)
			return fdemu_fail(err, -ENODATA,
					  "cylinder %u side %u sector %u cannot be written, as it is %s",
					  at.cyl, at.side, at.sector,
					  sector ? "not of the size expected" : "not on the disk");
		memset(data, 0, sector_bytes);
		memcpy(data, plan->data.data + done, bytes);
		done += bytes;
		ret = fdemu_store_write(volume->store, sector, 0, data, sector_bytes,
					FDEMU_STAGE_DATA, err);
	}
	return ret;
}

static void set_address(const struct fdemu_volume *volume, struct fdemu_label *label,
			struct fdemu_field field, unsigned int index)
{
	struct fdemu_address at = fdemu_volume_address(volume, index);

	fdemu_label_set(label, field, "%02u%u%02u", at.cyl, at.side, at.sector);
}

/* Types blank and H require a short name and one whole record to a sector; E allows any. */
static char exchange_type(const struct fdemu_geometry *geometry, const char *name,
			  const struct plan *plan)
{
	if (strlen(name) > FDEMU_BASIC_NAME_MAX || plan->record_bytes != plan->block_bytes ||
	    plan->block_bytes > geometry->sector_bytes || plan->data.size % plan->block_bytes)
		return 'E';
	if (geometry->sector_bytes == FDEMU_LABEL_BYTES)
		return ' ';
	return geometry->sector_bytes == 256 && geometry->sectors == 26 ? 'H' : 'E';
}

static void set_structure(const struct fdemu_volume *volume, const struct plan *plan,
			  struct fdemu_label *label)
{
	unsigned int unused = (plan->block_bytes - plan->data.size % plan->block_bytes) %
			      plan->block_bytes;
	bool blocked = plan->record_bytes != plan->block_bytes;

	/* With a precision of 0, a value of 0 leaves its field blank. */
	fdemu_label_set(label, HDR1_BLOCK_BYTES, "%5.3u", plan->block_bytes);
	fdemu_label_set(label, HDR1_SIZE_CODE, "%.0u",
			fdemu_size_code(volume->geometry.sector_bytes));
	fdemu_label_set(label, HDR1_RECORD_BYTES, "%.*u", blocked ? 4 : 0,
			blocked ? plan->record_bytes : 0);
	fdemu_label_set(label, HDR1_UNUSED_BYTES, "%.*u", unused ? 5 : 0, unused);
	if (!blocked)
		fdemu_label_set(label, HDR1_ATTRIBUTE, " ");
	set_address(volume, label, HDR1_FIRST, plan->start);
	set_address(volume, label, HDR1_LAST, plan->start + plan->extent - 1);
	set_address(volume, label, HDR1_END, plan->start + plan->sectors);
}

/* A label that is replaced keeps its name and what does not describe the data, such as expiry. */
static void make_label(const struct fdemu_volume *volume, const char *name,
		       const struct plan *plan, struct fdemu_label *label)
{
	time_t now = time(NULL);
	struct tm today = {};

	*label = plan->slot->label;
	if (!plan->replaces) {
		fdemu_label_set(label, FIELD(1, FDEMU_LABEL_COLUMNS), "HDR1");
		fdemu_label_set(label, HDR1_NAME, "%s", name);
	}
	label->code = plan->code;
	localtime_r(&now, &today);
	fdemu_label_set(label, HDR1_CREATED, "%02d%02d%02d", today.tm_year % 100, today.tm_mon + 1,
			today.tm_mday);
	fdemu_label_set(label, HDR1_EXCHANGE, "%c", exchange_type(&volume->geometry, name, plan));
	fdemu_label_set(label, HDR1_PART, " ");
	fdemu_label_set(label, HDR1_VERIFIED, " ");
	set_structure(volume, plan, label);
}

static int delete_label(struct fdemu_volume *volume, struct fdemu_slot *slot,
			struct fdemu_error *err)
{
	struct fdemu_label label = slot->label;

	fdemu_label_set(&label, LABEL_KIND, "DDR1");
	return fdemu_slot_write(volume, slot, &label, err);
}

static int carry_out(struct fdemu_volume *volume, const char *name, unsigned int how,
		     struct plan *plan, struct fdemu_error *err)
{
	struct fdemu_label label;
	int ret = choose_extent(volume, plan, err);

	if (!ret && plan->first_use && !(how & FDEMU_FILES_FORCE))
		ret = check_unused(volume, plan, err);
	if (ret)
		return ret;
	make_label(volume, name, plan, &label);
	if (plan->in_place)
		ret = delete_label(volume, plan->slot, err);
	return ret ?: write_data(volume, plan, err) ?:
	       fdemu_slot_write(volume, plan->slot, &label, err);
}

int fdemu_dataset_write(struct fdemu_volume *volume, const char *name, struct fdemu_slot *old,
			const struct fdemu_bytes *contents,
			const struct fdemu_file_options *options, struct fdemu_error *err)
{
	struct plan plan = { .data = *contents };
	int ret;

	if (options->record_bytes > FDEMU_RECORD_MAX_BYTES)
		return fdemu_fail(err, -EINVAL, "a record has at most %u bytes",
				  FDEMU_RECORD_MAX_BYTES);
	if (options->code > FDEMU_CODE_ASCII)
		return fdemu_fail(err, -EINVAL, "a label is in EBCDIC or ASCII");
	ret = (old ? 0 : fdemu_dataset_check_name(name, err)) ?:
	      choose_slot(volume, old, options->how, &plan, err);
	if (ret)
		return ret;
	choose_lengths(volume, options, &plan);
	if (!(options->how & FDEMU_FILES_TEXT))
		return carry_out(volume, name, options->how, &plan, err);

	ret = fdemu_lines_to_records(contents, options->input_charset, plan.record_bytes,
				     fdemu_charset_for(plan.code, options->charset), &plan.data,
				     err);
	if (ret)
		return ret;
	ret = carry_out(volume, name, options->how, &plan, err);
	free(plan.data.data);
	return ret;
}
