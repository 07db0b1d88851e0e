// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a CP/M disk. There is no free map, so an entry is all that makes a
 * block a file's. A block whose contents change is written to a free one, and the
 * directory is changed afterwards, by update.c.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "directory.h"

/* CP/M 2.2's limit, which is 8 MiB. */
#define MAX_ORDINALS	512
#define MAX_FILE_BLOCKS	(FDEMU_MAX_DATA_BYTES / CPM_MIN_BLOCK_BYTES)
#define NONE		UINT16_MAX

/**
 * struct edit - a change to one file
 * @layout: of the disk
 * @dir: the directory, with the changes so far
 * @taken: a bit for each block in use
 * @places: of the file's entries by their ordinals, or NONE
 * @blocks: for each block of new contents: one of the file's that can stay, 0 for a
 *	hole, or NONE if it needs a free one
 * @model: has the file's status, name and attributes
 */
struct edit {
	struct cpm_layout *layout;
	struct cpm_directory dir;
	uint8_t taken[CPM_MAX_BLOCKS / NBBY];
	uint16_t places[MAX_ORDINALS];
	uint16_t blocks[MAX_FILE_BLOCKS];
	struct cpm_entry model;
};

static void find_taken(struct edit *edit)
{
	const struct cpm_layout *layout = edit->layout;

	memset(edit->taken, 0, sizeof(edit->taken));
	for (unsigned int n = 0; n < layout->entries; n++) {
		const struct cpm_entry *entry = &edit->dir.entries[n];

		if (!cpm_holds_blocks(edit->dir.kinds[n]) || entry->status == CPM_FILL)
			continue;
		for (unsigned int i = 0; i < cpm_room(layout); i++)
			if (cpm_pointer(layout, entry, i) < layout->blocks)
				setbit(edit->taken, cpm_pointer(layout, entry, i));
	}
}

/* @file is NULL for a new one. */
static void begin(struct edit *edit, struct fdemu_reading *reading, const struct fdemu_node *file)
{
	struct cpm_layout *layout = reading->layout;
	struct cpm_directory *dir = &edit->dir;

	*edit = (struct edit){ .layout = layout };
	memset(edit->places, 0xff, sizeof(edit->places));
	fdemu_cpm_open(dir, layout, reading->store);
	fdemu_cpm_load(dir, layout->entries);
	find_taken(edit);
	if (!file)
		return;
	memcpy(&edit->model, &dir->entries[file->cookie], 1 + CPM_FULL_NAME);
	/* As on any other file system, a folder outlasts its last file. */
	layout->folders |= 1U << cpm_user(dir, &edit->model);
	for (unsigned int n = 0; n < layout->entries; n++)
		if (cpm_belongs(dir, n, &edit->model))
			edit->places[cpm_ordinal(layout, &dir->entries[n])] = n;
}

static int set_field(uint8_t *field, size_t room, const char *text, size_t length,
		     struct fdemu_error *err)
{
	for (size_t i = 0; i < length; i++)
		if (text[i] <= ' ' || text[i] > '~' || strchr("<>.,;:=?*[]", text[i]))
			return fdemu_fail(err, -EINVAL,
					  "a CP/M name has only ASCII, one dot, no blanks, and none of <>,;:=?*[]");
	if (length > room)
		return fdemu_fail(err, -ENAMETOOLONG,
				  "a CP/M name has at most 8 characters, and 3 more after a dot");
	for (size_t i = 0; i < room; i++) {
		char letter = i < length ? text[i] : ' ';

		field[i] &= CPM_ATTRIBUTE;
		field[i] |= letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
	}
	return 0;
}

static unsigned int user_of(const struct fdemu_node *folder)
{
	return folder ? folder->cookie : 0;
}

/* Give an entry a user, and a name unless that is NULL. It keeps its attributes. */
static int set_name(const struct cpm_directory *dir, struct cpm_entry *entry, unsigned int user,
		    const char *name, struct fdemu_error *err)
{
	const char *type;
	size_t length;

	if (user && dir->cdos)
		return fdemu_fail(err, -EPERM, "CDOS has no users, and so no folders");
	if (user != cpm_user(dir, entry))
		entry->status = user;
	if (!name)
		return 0;
	length = strcspn(name, ".");
	type = name + length + !!name[length];
	if (!length || (name[length] && !*type))
		return fdemu_fail(err, -EINVAL, "a CP/M name cannot start or end with a dot");
	return set_field(entry->name, CPM_NAME_BYTES, name, length, err) ?:
	       set_field(entry->name + CPM_NAME_BYTES, CPM_TYPE_BYTES, type, strlen(type), err);
}

static bool is_usable(const struct edit *edit, unsigned int block)
{
	size_t bytes = edit->layout->block_bytes;

	return fdemu_map_usable(&edit->layout->map, edit->dir.store, 0, block * bytes, bytes);
}

static unsigned int count_usable(const struct edit *edit)
{
	unsigned int count = 0;

	for (unsigned int block = edit->layout->dir_blocks; block < edit->layout->blocks; block++)
		count += isclr(edit->taken, block) && is_usable(edit, block);
	return count;
}

static unsigned int count_room(struct fdemu_reading *reading)
{
	struct edit edit;

	begin(&edit, reading, NULL);
	return count_usable(&edit);
}

/* The lowest free block that is usable, as CP/M would choose. 0 if there is none. */
static unsigned int take_block(struct edit *edit)
{
	for (unsigned int block = edit->layout->dir_blocks; block < edit->layout->blocks; block++) {
		if (isset(edit->taken, block))
			continue;
		setbit(edit->taken, block);
		if (is_usable(edit, block))
			return block;
	}
	return 0;
}

static unsigned int take_entry(struct edit *edit)
{
	for (unsigned int n = 0; n < edit->layout->entries; n++) {
		if (edit->dir.kinds[n] == CPM_FREE || edit->dir.kinds[n] == CPM_ERASED) {
			edit->dir.kinds[n] = CPM_FILE;
			return n;
		}
	}
	return NONE;
}

/*
 * Copy block @index of the contents to @to, and return its records. Programs that go
 * by records find the end of a text by the padding of the last.
 */
static unsigned int pad_block(const struct cpm_layout *layout, const struct fdemu_bytes *contents,
			      unsigned int index, uint8_t *to)
{
	size_t at = (size_t)index * layout->block_bytes;
	size_t bytes = MIN(layout->block_bytes, contents->size - at);

	memcpy(to, contents->data + at, bytes);
	memset(to + bytes, FDEMU_CONTROL_Z, -bytes % CPM_RECORD_BYTES);
	return howmany(bytes, CPM_RECORD_BYTES);
}

/*
 * A block of the old file, which has @old_size bytes, can stay if none of its records
 * changes. A hole stays one while it is all zeros.
 */
static unsigned int block_to_keep(const struct edit *edit, const struct fdemu_bytes *contents,
				  size_t old_size, unsigned int index)
{
	const struct cpm_layout *layout = edit->layout;
	uint8_t data[CPM_MAX_BLOCK_BYTES], held[CPM_RECORD_BYTES];
	unsigned int each = cpm_pointers(layout), place = edit->places[index / each];
	unsigned int records = pad_block(layout, contents, index, data), block = 0;
	size_t at = (size_t)index * layout->block_bytes;

	if (place != NONE)
		block = cpm_pointer(layout, &edit->dir.entries[place], index % each);
	if (!block)
		return at + layout->block_bytes < MIN(contents->size, old_size) && !*data &&
		       fdemu_all_same(data, layout->block_bytes) ? 0 : NONE;
	for (unsigned int i = 0; i < records && at + i * CPM_RECORD_BYTES < old_size; i++)
		if (!cpm_peek(layout, edit->dir.store, block * cpm_block_records(layout) + i,
			      held) ||
		    memcmp(held, data + i * CPM_RECORD_BYTES, sizeof(held)))
			return NONE;
	return is_usable(edit, block) ? block : NONE;
}

static void set_length(const struct cpm_directory *dir, struct cpm_entry *entry, size_t bytes)
{
	unsigned int records = howmany(bytes, CPM_RECORD_BYTES);
	unsigned int extent = records ? (records - 1) / CPM_EXTENT_RECORDS : 0;

	cpm_set_extent(dir, entry, extent);
	entry->records = records - extent * CPM_EXTENT_RECORDS;
	entry->last_bytes = (dir->layout->isx ? -bytes : bytes) % CPM_RECORD_BYTES;
}

/* Write the blocks that one entry covers, and fill in its pointers and length. */
static int write_blocks(struct edit *edit, unsigned int ordinal, const struct fdemu_bytes *contents,
			struct cpm_entry *entry, struct fdemu_error *err)
{
	const struct cpm_layout *layout = edit->layout;
	unsigned int index = ordinal * cpm_pointers(layout);
	uint8_t data[CPM_MAX_BLOCK_BYTES];
	int ret = 0;

	for (unsigned int i = 0; !ret && i < cpm_pointers(layout) &&
	     index * layout->block_bytes < contents->size; i++, index++) {
		unsigned int block = edit->blocks[index];

		if (!block)
			continue;
		if (block == NONE)
			block = take_block(edit);
		if (!block)
			return fdemu_fail(err, -ENOSPC, "the disk is full");
		entry->pointers[i << cpm_wide(layout)] = block;
		if (cpm_wide(layout))
			entry->pointers[2 * i + 1] = block >> 8;
		set_length(&edit->dir, entry,
			   MIN((index + 1) * layout->block_bytes, contents->size));
		ret = cpm_write(layout, edit->dir.store, block * cpm_block_records(layout),
				data, pad_block(layout, contents, index, data),
				      FDEMU_STAGE_DATA, err);
	}
	return ret;
}

/* Erase the file's entries from @first on. They keep their places, for it to use again. */
static void erase_from(struct edit *edit, unsigned int first)
{
	for (unsigned int ordinal = first; ordinal < MAX_ORDINALS; ordinal++)
		if (edit->places[ordinal] != NONE)
			edit->dir.entries[edit->places[ordinal]].status = CPM_FILL;
}

static int update(const struct edit *edit, struct fdemu_error *err)
{
	return fdemu_cpm_update(&edit->dir, &edit->model, &edit->model, err);
}

/* Fill in @edit->blocks. If the free blocks are too few, the old file is erased for its own. */
static int make_room(struct edit *edit, const struct fdemu_bytes *contents, size_t old_size,
		     struct fdemu_error *err)
{
	unsigned int count = howmany(contents->size, edit->layout->block_bytes), needed = 0;

	for (unsigned int i = 0; i < count; i++) {
		edit->blocks[i] = block_to_keep(edit, contents, old_size, i);
		needed += edit->blocks[i] == NONE;
	}
	if (needed <= count_usable(edit))
		return 0;
	erase_from(edit, 0);
	find_taken(edit);
	for (unsigned int i = 0; i < count; i++)
		if (edit->blocks[i] != NONE)
			setbit(edit->taken, edit->blocks[i]);
	return update(edit, err);
}

/*
 * When a file fills its last entry, CP/M opens a further one at once, if the directory
 * has room, and leaves it empty. The PIP of versions 1.3 and 1.4 fails without it.
 */
static int put_entries(struct edit *edit, const struct fdemu_bytes *contents,
		       const struct fdemu_date *now, struct fdemu_error *err)
{
	const struct cpm_layout *layout = edit->layout;
	unsigned int last = contents->size / (layout->extents * CPM_EXTENT_BYTES);
	int ret = 0;

	erase_from(edit, last + 1);
	for (unsigned int ordinal = 0; !ret && ordinal <= last; ordinal++) {
		unsigned int n = edit->places[ordinal];
		struct cpm_entry entry = edit->model;
		bool created = n == NONE;

		cpm_set_extent(&edit->dir, &entry, ordinal * layout->extents);
		ret = write_blocks(edit, ordinal, contents, &entry, err);
		/* An entry that is all holes is kept only if it was there. */
		if (ret || (created && !entry.records && ordinal < last))
			continue;
		n = created ? take_entry(edit) : n;
		if (n == NONE && ordinal && !entry.records)
			break;
		if (n == NONE)
			return fdemu_fail(err, -ENOSPC, "the directory is full");
		edit->dir.entries[n] = entry;
		ret = fdemu_cpm_set_date(&edit->dir, n, now, created, err);
	}
	return ret;
}

static int put_file(struct fdemu_reading *reading, const struct fdemu_node *folder,
		    const char *name, const struct fdemu_node *old,
		    const struct fdemu_bytes *contents,
		    const struct fdemu_file_options *options __maybe_unused,
		    const struct fdemu_date *now, struct fdemu_error *err)
{
	struct edit edit;
	int ret = 0;

	begin(&edit, reading, old);
	if (old && old->flaw == fdemu_cut_short) {
		/* Its entries are out of their places, and its blocks worth nothing. */
		struct cpm_entry model = edit.model;

		erase_from(&edit, 0);
		ret = update(&edit, err);
		begin(&edit, reading, NULL);
		edit.model = model;
		old = NULL;
	} else if (!old) {
		ret = set_name(&edit.dir, &edit.model, user_of(folder), name, err);
		if (!ret && fdemu_cpm_empty(&edit.dir) &&
		    fdemu_cpm_blank(edit.layout, reading->store))
			ret = fdemu_cpm_format(edit.layout, reading->store, err);
	}
	edit.model.name[CPM_ARCHIVED] &= ~CPM_ATTRIBUTE;
	return ret ?: make_room(&edit, contents, old ? old->size : 0, err) ?:
	       put_entries(&edit, contents, now, err) ?: update(&edit, err);
}

/* The user that a folder at the top would stand for. */
static int user_for(const struct fdemu_node *folder, const char *name, struct fdemu_error *err)
{
	char *end;
	unsigned long user = strtoul(name, &end, 10);

	if (folder || *name < '1' || *name > '9' || *end || user >= CPM_USERS)
		return fdemu_fail(err, -EPERM,
				  "CP/M's only folders are its users, which are named 1 to %d",
				  CPM_USERS - 1);
	return user;
}

/* Nothing on the disk stands for a user who has no files. */
static int make_folder(struct fdemu_reading *reading, const struct fdemu_node *folder,
		       const char *name, const struct fdemu_date *now __attribute__((__unused__)),
		       struct fdemu_error *err)
{
	struct cpm_layout *layout = reading->layout;
	int user = user_for(folder, name, err);

	if (user < 0)
		return user;
	layout->folders |= 1U << user;
	return 0;
}

static int remove_node(struct fdemu_reading *reading, const struct fdemu_node *node,
		       struct fdemu_error *err)
{
	struct cpm_layout *layout = reading->layout;
	struct edit edit;
	int password, ret;

	if (node->folder) {
		layout->folders &= ~(1U << node->cookie);
		return 0;
	}
	begin(&edit, reading, node);
	password = fdemu_cpm_password(&edit.dir, node->cookie);
	erase_from(&edit, 0);
	ret = update(&edit, err);
	if (ret || password < 0)
		return ret;
	edit.dir.entries[password].status = CPM_FILL;
	return fdemu_cpm_store(&edit.dir, password, err);
}

/* Give all of the file's entries the model's status, name and attributes. */
static void restyle(struct edit *edit)
{
	for (unsigned int ordinal = 0; ordinal < MAX_ORDINALS; ordinal++)
		if (edit->places[ordinal] != NONE)
			memcpy(&edit->dir.entries[edit->places[ordinal]], &edit->model,
			       1 + CPM_FULL_NAME);
}

/* With NULL for @name, the file keeps its own. */
static int rename_file(struct fdemu_reading *reading, const struct fdemu_node *node,
		       unsigned int user, const char *name, struct fdemu_error *err)
{
	struct cpm_entry was, *entry;
	struct edit edit;
	int password, ret;

	begin(&edit, reading, node);
	password = fdemu_cpm_password(&edit.dir, node->cookie);
	was = edit.model;
	ret = set_name(&edit.dir, &edit.model, user, name, err);
	restyle(&edit);
	ret = ret ?: fdemu_cpm_update(&edit.dir, &was, &edit.model, err);
	if (ret || password < 0)
		return ret;

	entry = &edit.dir.entries[password];
	set_name(&edit.dir, entry, user, name, err);
	entry->status = user < CPM_USERS ? user + CPM_USERS : CPM_FILL;
	return fdemu_cpm_store(&edit.dir, password, err);
}

static int rename_node(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_node *folder, const char *name, struct fdemu_error *err)
{
	struct cpm_layout *layout = reading->layout;
	int user, ret = 0;

	if (!node->folder)
		return rename_file(reading, node, user_of(folder), name, err);
	user = user_for(folder, name, err);
	if (user < 0)
		return user;
	for (unsigned int i = 0; !ret && i < reading->nr_nodes; i++)
		if (reading->nodes[i]->parent == node)
			ret = rename_file(reading, reading->nodes[i], user, NULL, err);
	if (!ret)
		layout->folders = (layout->folders & ~(1U << node->cookie)) | 1U << user;
	return ret;
}

/* A cut may leave some entries with the old attributes, which does the contents no harm. */
static int change_node(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_date *modified, bool read_only, struct fdemu_error *err)
{
	struct edit edit;
	int ret = 0;

	if (node->folder)
		return 0;
	begin(&edit, reading, node);
	edit.model.name[CPM_READ_ONLY] &= ~CPM_ATTRIBUTE;
	edit.model.name[CPM_READ_ONLY] |= read_only ? CPM_ATTRIBUTE : 0;
	restyle(&edit);
	for (unsigned int i = 0; !ret && i < MAX_ORDINALS; i++) {
		if (edit.places[i] == NONE)
			continue;
		if (modified && modified->year)
			ret = fdemu_cpm_set_date(&edit.dir, edit.places[i], modified, false, err);
		ret = ret ?: fdemu_cpm_store(&edit.dir, edit.places[i], err);
	}
	return ret;
}

const struct fdemu_fs_writer fdemu_cpm_writer = {
	.room = count_room,
	.put = put_file,
	.mkdir = make_folder,
	.remove = remove_node,
	.rename = rename_node,
	.inherit = fdemu_cpm_inherit,
	.change = change_node,
};
