// SPDX-License-Identifier: GPL-2.0
/* IBM data sets as files. A node's cookie is the index of its label's slot. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "volume.h"

/* Labels have two digits for the year, and the diskette came out in the 1970s. */
#define FIRST_YEAR	70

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

static void add_dataset(struct fdemu_reading *reading, const struct fdemu_volume *volume,
			const struct fdemu_slot *slot)
{
	const struct fdemu_dataset *set = &slot->dataset;
	struct fdemu_node *node = fdemu_add_node(reading, NULL, set->name, strlen(set->name));
	struct fdemu_walk walk = { .volume = volume, .set = set };

	node->cookie = slot - volume->slots;
	node->read_only = set->write_protected;
	node->modified = date_of(&slot->label);
	node->flaw = set->flaw;
	if (set->partial)
		node->caveat = "it is one part of a data set on several diskettes";
	else if (set->open_ended)
		node->caveat = "its label gives no end of data, so all its extent is read";
	while (fdemu_walk_next(&walk)) {
		if (walk.flaw)
			fdemu_node_flaw(node, walk.flaw);
		if (walk.deleted)
			node->caveat = node->caveat ?: "sectors marked as deleted are left out";
		else
			fdemu_add_run(reading, node, walk.flaw ? NULL : walk.sector, 0, walk.bytes);
	}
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
		    fdemu_volume_index(volume, set->first),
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

	if (fdemu_volume_on(reading->store, true, &volume, &quiet))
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
		fdemu_reading_damage(reading, FDEMU_LABELS_LOST, volume->unreadable,
				     volume->unreadable == 1 ? "" : "s");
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

static int text_ibm(const struct fdemu_reading *reading, const struct fdemu_node *node,
		    const struct fdemu_bytes *data, FILE *out, struct fdemu_error *err)
{
	struct fdemu_error quiet = {};
	struct fdemu_volume *volume;
	struct fdemu_bytes lines;
	int ret = fdemu_volume_on(reading->store, true, &volume, &quiet);

	if (ret)
		return fdemu_fail(err, ret, "%s", quiet.message);
	ret = fdemu_dataset_text(volume, &volume->slots[node->cookie].dataset,
				 &(struct fdemu_get_options){}, data, &lines, err);
	if (!ret) {
		fwrite(lines.data, 1, lines.size, out);
		free(lines.data);
	}
	fdemu_volume_close(volume);
	return ret;
}

static int put_ibm(struct fdemu_reading *reading, const struct fdemu_node *folder, const char *name,
		   const struct fdemu_node *old, const struct fdemu_bytes *contents,
		   const struct fdemu_date *now, struct fdemu_error *err)
{
	struct fdemu_put_options options = { .force = old };
	struct fdemu_volume *volume;
	int ret = fdemu_volume_on(reading->store, true, &volume, err);

	(void)folder;
	(void)now;
	if (ret)
		return ret;
	ret = fdemu_dataset_write(volume, name, old ? &volume->slots[old->cookie] : NULL, contents,
				  &options, err);
	fdemu_volume_close(volume);
	return ret;
}

/* Set one field of a data set's label. */
static int relabel(struct fdemu_reading *reading, const struct fdemu_node *node,
		   struct fdemu_field field, const char *text, struct fdemu_error *err)
{
	struct fdemu_volume *volume;
	struct fdemu_label label;
	int ret = fdemu_volume_on(reading->store, true, &volume, err);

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
	.kind = FDEMU_CONTENTS_IBM_LABELS,
	.list = list_ibm,
	.text = text_ibm,
	.writer = &writer,
};
