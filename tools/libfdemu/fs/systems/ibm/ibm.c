// SPDX-License-Identifier: GPL-2.0
/* IBM data sets as files. A node's cookie is the index of its label's slot. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "records.h"
#include "volume.h"

/* Labels have two digits for the year, and the diskette came out in the 1970s. */
#define FIRST_YEAR	70

/* The first byte of a control record that stands for one in the data set ERRORSET. */
#define MOVED_ASCII	'.'
#define MOVED_EBCDIC	0x4b

#define PARTIAL		"it is one part of a data set on several diskettes"
#define OPEN_ENDED	"its label gives no end of data, so all its extent is read"
#define DELETED		"sectors marked as deleted are left out; --whole-sectors keeps all"

static struct fdemu_date date_of(const struct fdemu_label *label)
{
	int number = fdemu_label_number(label, HDR1_CREATED), year = number / 10000;

	if (number <= 0)
		return (struct fdemu_date){};
	return (struct fdemu_date){
		.year = year + (year < FIRST_YEAR ? 2000 : 1900), .month = number / 100 % 100,
		.day = number % 100,
	};
}

static const char *caveat_for(const struct fdemu_dataset *set, bool deleted)
{
	static const char *const caveats[] = {
		NULL, PARTIAL, OPEN_ENDED, PARTIAL "; " OPEN_ENDED, DELETED, PARTIAL "; " DELETED,
		OPEN_ENDED "; " DELETED, PARTIAL "; " OPEN_ENDED "; " DELETED,
	};

	return caveats[set->partial | set->open_ended << 1 | deleted << 2];
}

/*
 * Give @node the data of its label's blocks, each of which starts a sector.
 *
 * A sector with a deleted-data mark holds a control record. That is a deleted
 * record, or a bad spot whose record went to the next sector, and neither is
 * part of the data. Or it is a bad spot whose record went to ERRORSET.
 */
static void add_blocks(struct fdemu_reading *reading, const struct fdemu_volume *volume,
		       struct fdemu_node *node, bool keep_deleted)
{
	const struct fdemu_dataset *set = &node->dataset;
	size_t sector_bytes = volume->geometry.sector_bytes, left = set->bytes;
	unsigned int start = fdemu_volume_index(volume, set->first);
	bool any_deleted = false;

	for (unsigned int index = start; index < start + set->sectors; index++) {
		const struct fdemu_store_sector *sector =
			fdemu_volume_sector(volume, fdemu_volume_address(volume, index));
		const uint8_t *data = fdemu_peek(sector, 0);
		bool deleted = data && !keep_deleted && sector->desc->flags & FDEMU_SECTOR_DELETED;
		size_t bytes = MIN(set->block_bytes - node->size % set->block_bytes,
				   MIN(sector_bytes, left));
		const char *flaw = NULL;

		left -= bytes;
		if (data && sector->size != sector_bytes)
			flaw = "a sector is not of the disk's size";
		else if (deleted && (*data == MOVED_ASCII || *data == MOVED_EBCDIC))
			flaw = "a record was moved to the data set ERRORSET";
		fdemu_node_flaw(node, flaw);
		if (deleted && !flaw)
			any_deleted = true;
		else
			fdemu_add_run(reading, node, flaw ? NULL : sector, 0, bytes);
	}
	node->caveat = caveat_for(set, any_deleted);
}

static void add_dataset(struct fdemu_reading *reading, const struct fdemu_volume *volume,
			const struct fdemu_slot *slot)
{
	const struct fdemu_dataset *set = &slot->dataset;
	struct fdemu_node *node = fdemu_add_node(reading, NULL, set->name, strlen(set->name));
	struct fdemu_node *whole;

	node->cookie = slot - volume->slots;
	node->dataset = *set;
	node->read_only = set->write_protected;
	node->modified = date_of(&slot->label);
	node->flaw = set->flaw;
	add_blocks(reading, volume, node, false);
	if (!set->sectors)
		return;

	/* The same sectors with one record to each. Like an erased file, this is not listed. */
	whole = fdemu_add_erased(reading);
	whole->dataset = *set;
	whole->dataset.block_bytes = volume->geometry.sector_bytes;
	whole->dataset.record_bytes = volume->geometry.sector_bytes;
	whole->dataset.bytes = set->sectors * volume->geometry.sector_bytes;
	add_blocks(reading, volume, whole, true);
	node->whole_sectors = whole;
}

static void add_sectors(struct fdemu_reading *reading, struct fdemu_node *node,
			const struct fdemu_volume *volume, unsigned int start, unsigned int end)
{
	for (unsigned int index = start; index < end; index++) {
		const struct fdemu_store_sector *sector =
			fdemu_volume_sector(volume, fdemu_volume_address(volume, index));

		if (sector)
			fdemu_add_run(reading, node, sector, 0, sector->size);
	}
}

/*
 * A label that has data, or had it before it was deleted, accounts for all its extent, where a
 * longer version may have been. The factory's labels have no data, and so explain nothing.
 * add_dataset() has accounted for the sectors that are in use.
 */
static void add_extent(struct fdemu_reading *reading, const struct fdemu_volume *volume,
		       struct fdemu_slot *slot)
{
	const struct fdemu_store_sector *sector = fdemu_volume_sector(volume, slot->at);
	const uint8_t *data = fdemu_peek(sector, slot->offset + FDEMU_LABEL_BYTES);
	const struct fdemu_dataset *set = &slot->dataset;
	struct fdemu_error quiet = {};

	if (slot->use == FDEMU_SLOT_FREE && data &&
	    !fdemu_label_decode(data + slot->offset, &slot->label, &quiet))
		fdemu_slot_parse(volume, slot);
	if (!set->sectors || (slot->use == FDEMU_SLOT_FREE && set->open_ended))
		return;
	add_sectors(reading, fdemu_add_erased(reading), volume,
		    fdemu_volume_index(volume, set->first) +
		    (slot->use == FDEMU_SLOT_DATASET ? set->sectors : 0),
		    fdemu_volume_index(volume, set->last) + 1);
}

/* Many systems leave the factory's labels in place, and ignore them. */
static bool is_another_systems(const struct fdemu_volume *volume)
{
	const struct fdemu_slot *slot = fdemu_slot_factory(volume);
	struct fdemu_error quiet = {};

	return slot &&
	       fdemu_volume_check_unused(volume, fdemu_volume_index(volume, slot->dataset.first),
					 fdemu_volume_index(volume, slot->dataset.last), &quiet);
}

static bool list_ibm(struct fdemu_reading *reading)
{
	struct fdemu_error quiet = {};
	struct fdemu_volume *volume;

	if (fdemu_volume_open(reading->store, &volume, &quiet))
		return false;
	if (!fdemu_reading_forced(reading) && is_another_systems(volume)) {
		fdemu_volume_close(volume);
		return false;
	}
	for (unsigned int i = 0; i < volume->nr_slots; i++) {
		if (volume->slots[i].use == FDEMU_SLOT_DATASET)
			add_dataset(reading, volume, &volume->slots[i]);
		add_extent(reading, volume, &volume->slots[i]);
		reading->free_entries += volume->slots[i].use == FDEMU_SLOT_FREE;
	}
	add_sectors(reading, &reading->system, volume, 0,
		    volume->first_data_cyl * volume->geometry.sides * volume->geometry.sectors);
	if (volume->unreadable)
		fdemu_reading_damage(reading,
				     "%u sector%s of labels cannot be read, so data sets may be missing",
				     volume->unreadable, volume->unreadable == 1 ? "" : "s");
	snprintf(reading->label, sizeof(reading->label), "%s", volume->name);
	reading->known = true;
	if (volume->as_stated)
		reading->statement = "its volume label";
	for (unsigned int i = 0; i < reading->nr_nodes; i++)
		reading->score += !reading->nodes[i]->flaw;
	reading->block_bytes = volume->geometry.sector_bytes;
	reading->free_blocks = fdemu_volume_free_sectors(volume, &reading->blocks);
	fdemu_volume_close(volume);
	return true;
}

static int text_ibm(const struct fdemu_file_options *options, const struct fdemu_node *node,
		    const struct fdemu_bytes *data, FILE *out, struct fdemu_error *err)
{
	const struct fdemu_dataset *set = &node->dataset;

	return fdemu_records_to_lines(data, set->record_bytes,
				      set->spanned ? SIZE_MAX : set->block_bytes,
				      fdemu_charset_for(set->code, options->charset), out, err);
}

static int put_ibm(struct fdemu_reading *reading, const struct fdemu_node *folder __maybe_unused,
		   const char *name, const struct fdemu_node *old,
		   const struct fdemu_bytes *contents, const struct fdemu_file_options *options,
		   const struct fdemu_date *now __maybe_unused, struct fdemu_error *err)
{
	struct fdemu_volume *volume;
	int ret = fdemu_volume_open(reading->store, &volume, err);

	if (ret)
		return ret;
	ret = fdemu_dataset_write(volume, name, old ? &volume->slots[old->cookie] : NULL, contents,
				  options, err);
	fdemu_volume_close(volume);
	return ret;
}

/* Set one field of a data set's label. */
static int relabel(struct fdemu_reading *reading, const struct fdemu_node *node,
		   struct fdemu_field field, const char *text, struct fdemu_error *err)
{
	struct fdemu_volume *volume;
	struct fdemu_label label;
	int ret = fdemu_volume_open(reading->store, &volume, err);

	if (ret)
		return ret;
	label = volume->slots[node->cookie].label;
	fdemu_label_set(&label, field, "%s", text);
	ret = fdemu_slot_write(volume, &volume->slots[node->cookie], &label, err);
	fdemu_volume_close(volume);
	return ret;
}

static int remove_ibm(struct fdemu_reading *reading, const struct fdemu_node *node,
		      struct fdemu_error *err)
{
	if (node->read_only)
		return fdemu_fail(err, -EPERM, "the label of %s says that it is write-protected",
				  node->name);
	return relabel(reading, node, LABEL_KIND, "DDR1", err);
}

static int rename_ibm(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *folder, const char *name, struct fdemu_error *err)
{
	int ret = fdemu_dataset_check_name(name, err) ?:
		  relabel(reading, node, HDR1_NAME, name, err);

	(void)folder;
	if (ret || strlen(name) <= FDEMU_BASIC_NAME_MAX)
		return ret;
	return relabel(reading, node, HDR1_EXCHANGE, "E", err);
}

static int change_ibm(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_date *modified, bool read_only, struct fdemu_error *err)
{
	int ret = 0;
	char date[16];

	if (read_only != node->read_only)
		ret = relabel(reading, node, HDR1_PROTECT, read_only ? "P" : " ", err);
	if (ret || modified->year < 1900 + FIRST_YEAR || modified->year >= 2000 + FIRST_YEAR)
		return ret;
	snprintf(date, sizeof(date), "%02u%02u%02u", modified->year % 100, modified->month,
		 modified->day);
	return relabel(reading, node, HDR1_CREATED, date, err);
}

static const struct fdemu_fs_writer writer = {
	.put = put_ibm,
	.remove = remove_ibm,
	.rename = rename_ibm,
	.replace = fdemu_ibm_replace,
	.inherit = fdemu_ibm_inherit,
	.change = change_ibm,
};

const struct fdemu_fs_type fdemu_fs_ibm = {
	.name = "ibm-labels",
	.title = "IBM data set labels",
	.list = list_ibm,
	.text = text_ibm,
	.datasets = true,
	.writer = &writer,
};
