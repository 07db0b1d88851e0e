// SPDX-License-Identifier: GPL-2.0
/* Passing a data set's label on to the data set that takes its place. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "volume.h"

static void copy_field(struct fdemu_label *to, const struct fdemu_label *from,
		       struct fdemu_field field)
{
	memcpy(to->text + field.column - 1, from->text + field.column - 1, field.width);
}

/* Whether a label has the default code and lengths, which say nothing about its data. */
static bool has_plain_label(const struct fdemu_volume *volume, const struct fdemu_dataset *set)
{
	return set->code == (volume->code ?: FDEMU_CODE_EBCDIC) &&
	       set->block_bytes == volume->geometry.sector_bytes &&
	       set->record_bytes == set->block_bytes;
}

/* Each block starts a sector, so with other lengths the data has to be written again. */
static int write_as(struct fdemu_volume *volume, struct fdemu_slot *slot,
		    const struct fdemu_slot *model, const struct fdemu_bytes *data,
		    struct fdemu_error *err)
{
	struct fdemu_label own = slot->label, label = model->label;
	int ret;

	copy_field(&label, &own, HDR1_NAME);
	copy_field(&label, &own, HDR1_PROTECT);
	slot->label = label;
	slot->dataset.code = model->dataset.code;
	slot->dataset.block_bytes = model->dataset.block_bytes;
	slot->dataset.record_bytes = model->dataset.record_bytes;
	slot->dataset.write_protected = false;
	/* The name decides the exchange type, and is about to be the model's. */
	ret = fdemu_dataset_write(volume, model->dataset.name, slot, data,
				  &(struct fdemu_file_options){ .how = FDEMU_FILES_FORCE }, err);
	if (ret)
		return ret;
	label = slot->label;
	copy_field(&label, &own, HDR1_CREATED);
	return fdemu_slot_write(volume, slot, &label, err);
}

int fdemu_ibm_inherit(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *model, struct fdemu_error *err)
{
	struct fdemu_bytes data = { .size = node->size };
	struct fdemu_volume *volume;
	int ret = fdemu_volume_open(reading->store, &volume, err);

	if (ret)
		return ret;
	data.data = malloc(data.size + 1);
	if (!data.data)
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	else if (has_plain_label(volume, &volume->slots[node->cookie].dataset) && !node->flaw &&
		 fdemu_node_peek(reading, node, 0, data.data, data.size))
		ret = write_as(volume, &volume->slots[node->cookie], &volume->slots[model->cookie],
			       &data, err);
	free(data.data);
	fdemu_volume_close(volume);
	return ret;
}

/* The old label's sector is written last, so until then the old data set is whole. */
static int move_label(struct fdemu_volume *volume, struct fdemu_slot *from, struct fdemu_slot *to,
		      const char *name, struct fdemu_error *err)
{
	struct fdemu_label moved = from->label, deleted = from->label;

	if (to->dataset.write_protected)
		return fdemu_fail(err, -EPERM, "the label of %s says that it is write-protected",
				  to->dataset.name);
	copy_field(&moved, &to->label, HDR1_NAME);
	if (strlen(name) > FDEMU_BASIC_NAME_MAX)
		fdemu_label_set(&moved, HDR1_EXCHANGE, "E");
	fdemu_label_set(&deleted, LABEL_KIND, "DDR1");
	return fdemu_slot_write(volume, from, &deleted, err) ?:
	       fdemu_slot_write(volume, to, &moved, err);
}

int fdemu_ibm_replace(struct fdemu_reading *reading, const struct fdemu_node *node,
		      const struct fdemu_node *over, const char *name, struct fdemu_error *err)
{
	struct fdemu_volume *volume;
	int ret = fdemu_volume_open(reading->store, &volume, err);

	if (ret)
		return ret;
	ret = move_label(volume, &volume->slots[node->cookie], &volume->slots[over->cookie], name,
			 err);
	fdemu_volume_close(volume);
	return ret;
}
