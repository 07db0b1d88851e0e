// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a CP/M disk. There is no free map, so an entry is all that makes a
 * block a file's. Entries are added from a file's start and taken away from its
 * end: wherever the writing stops, the directory is sound.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "directory.h"

#define END_OF_TEXT	0x1a
/* CP/M 2.2's limit. */
#define MAX_FILE_BYTES	(8U << 20)
#define MAX_ORDINALS	(MAX_FILE_BYTES / CPM_EXTENT_BYTES)
#define NONE		UINT16_MAX

/**
 * struct edit - a change to one file
 * @layout: of the disk
 * @dir: the directory, with the changes so far
 * @taken: a bit for each block in use
 * @places: of the file's entries by their ordinals, or NONE
 * @model: has the file's status, name and attributes
 */
struct edit {
	struct cpm_layout *layout;
	struct cpm_directory dir;
	uint8_t taken[CPM_MAX_BLOCKS / NBBY];
	uint16_t places[MAX_ORDINALS];
	struct cpm_entry model;
};

/* @file is NULL for a new one. */
static void begin(struct edit *edit, struct fdemu_reading *reading, const struct fdemu_node *file)
{
	struct cpm_layout *layout = reading->layout;
	struct cpm_directory *dir = &edit->dir;

	*edit = (struct edit){ .layout = layout };
	memset(edit->places, 0xff, sizeof(edit->places));
	fdemu_cpm_open(dir, layout, reading->store);
	fdemu_cpm_load(dir, layout->entries);
	if (file) {
		memcpy(&edit->model, &dir->entries[file->cookie], 1 + CPM_FULL_NAME);
		/* As on any other file system, a folder outlasts its last file. */
		layout->folders |= 1U << cpm_user(dir, &edit->model);
	}

	for (unsigned int n = 0; n < layout->entries; n++) {
		const struct cpm_entry *entry = &dir->entries[n];

		if (!cpm_holds_blocks(dir->kinds[n]))
			continue;
		for (unsigned int i = 0; i < cpm_room(layout); i++)
			if (cpm_pointer(layout, entry, i) < layout->blocks)
				setbit(edit->taken, cpm_pointer(layout, entry, i));
		if (file && dir->kinds[n] == CPM_FILE &&
		    cpm_user(dir, entry) == cpm_user(dir, &edit->model) &&
		    !fdemu_cpm_compare_names(entry, &edit->model))
			edit->places[cpm_ordinal(layout, entry)] = n;
	}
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

/* Give an entry a user and a name. It keeps its attributes. */
static int set_name(const struct cpm_directory *dir, struct cpm_entry *entry,
		    const struct fdemu_node *folder, const char *name, struct fdemu_error *err)
{
	size_t length = strcspn(name, ".");
	const char *type = name + length + !!name[length];
	unsigned int user = folder ? folder->cookie : 0;

	if (!length || (name[length] && !*type))
		return fdemu_fail(err, -EINVAL, "a CP/M name cannot start or end with a dot");
	if (user && dir->cdos)
		return fdemu_fail(err, -EPERM, "CDOS has no users, and so no folders");
	if (user != cpm_user(dir, entry))
		entry->status = user;
	return set_field(entry->name, CPM_NAME_BYTES, name, length, err) ?:
	       set_field(entry->name + CPM_NAME_BYTES, CPM_TYPE_BYTES, type, strlen(type), err);
}

static bool is_usable(const struct edit *edit, unsigned int block)
{
	unsigned int each = cpm_block_records(edit->layout);

	for (unsigned int i = 0; i < each; i++)
		if (!fdemu_peek(fdemu_cpm_locate(edit->layout, edit->dir.store,
						 block * each + i).sector, 0))
			return false;
	return true;
}

/* The lowest free block, as CP/M would choose, but none with a bad sector. 0 if there is none. */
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

/* Programs that go by records find the end of a text by the padding of the last. */
static int write_block(struct edit *edit, unsigned int block, const uint8_t *data, size_t bytes,
		       struct fdemu_error *err)
{
	uint8_t padded[CPM_MAX_BLOCK_BYTES];
	unsigned int records = howmany(bytes, CPM_RECORD_BYTES);

	memcpy(padded, data, bytes);
	memset(padded + bytes, END_OF_TEXT, records * CPM_RECORD_BYTES - bytes);
	return fdemu_cpm_write(edit->layout, edit->dir.store,
			       block * cpm_block_records(edit->layout), padded, records,
			       FDEMU_STAGE_DATA, err);
}

static void set_length(const struct cpm_directory *dir, struct cpm_entry *entry, size_t bytes)
{
	unsigned int records = howmany(bytes, CPM_RECORD_BYTES);
	unsigned int extent = records ? (records - 1) / CPM_EXTENT_RECORDS : 0;

	cpm_set_extent(dir, entry, extent);
	entry->records = records - extent * CPM_EXTENT_RECORDS;
	entry->last_bytes = (dir->layout->isx ? -bytes : bytes) % CPM_RECORD_BYTES;
}

/*
 * Write the blocks that one entry covers, and fill in its pointers and length.
 * What was a hole in the @old_size bytes stays one while it is all zeros.
 */
static int write_blocks(struct edit *edit, unsigned int ordinal, const struct fdemu_bytes *contents,
			size_t old_size, struct cpm_entry *entry, struct fdemu_error *err)
{
	const struct cpm_layout *layout = edit->layout;
	size_t at = (size_t)ordinal * layout->extents * CPM_EXTENT_BYTES, bytes;
	unsigned int place = edit->places[ordinal];
	int ret = 0;

	for (unsigned int i = 0; !ret && i < cpm_pointers(layout) && at < contents->size;
	     i++, at += bytes) {
		unsigned int block = place == NONE ? 0 :
				     cpm_pointer(layout, &edit->dir.entries[place], i);
		const uint8_t *data = contents->data + at;

		bytes = MIN(layout->block_bytes, contents->size - at);
		if (!block && at + bytes < MIN(contents->size, old_size) && !*data &&
		    fdemu_all_same(data, bytes))
			continue;
		block = block ?: take_block(edit);
		if (!block)
			return fdemu_fail(err, -ENOSPC, "the disk is full");
		entry->pointers[i << cpm_wide(layout)] = block;
		if (cpm_wide(layout))
			entry->pointers[2 * i + 1] = block >> 8;
		set_length(&edit->dir, entry, at + bytes);
		ret = write_block(edit, block, data, bytes, err);
	}
	return ret;
}

/* Free the file's entries from @first on. */
static int erase_from(struct edit *edit, unsigned int first, struct fdemu_error *err)
{
	int ret = 0;

	for (unsigned int ordinal = MAX_ORDINALS; !ret && ordinal-- > first;) {
		if (edit->places[ordinal] == NONE)
			continue;
		edit->dir.entries[edit->places[ordinal]].status = CPM_FILL;
		ret = fdemu_cpm_store(&edit->dir, edit->places[ordinal], err);
	}
	return ret;
}

static int put_entry(struct edit *edit, unsigned int ordinal, const struct cpm_entry *entry,
		     const struct fdemu_date *now, struct fdemu_error *err)
{
	bool created = edit->places[ordinal] == NONE;
	unsigned int n = created ? take_entry(edit) : edit->places[ordinal];

	if (n == NONE)
		return fdemu_fail(err, -ENOSPC, "the directory is full");
	edit->dir.entries[n] = *entry;
	return fdemu_cpm_set_date(&edit->dir, n, now, created, err) ?:
	       fdemu_cpm_store(&edit->dir, n, err);
}

static int put_file(struct fdemu_reading *reading, const struct fdemu_node *folder,
		    const char *name, const struct fdemu_node *old,
		    const struct fdemu_bytes *contents, const struct fdemu_date *now,
		    struct fdemu_error *err)
{
	unsigned int count;
	struct edit edit;
	int ret = 0;

	if (contents->size > MAX_FILE_BYTES)
		return fdemu_fail(err, -ENOSPC, "the disk is full");
	begin(&edit, reading, old);
	if (!old)
		ret = set_name(&edit.dir, &edit.model, folder, name, err);
	if (!ret && !old && fdemu_cpm_empty(&edit.dir) &&
	    fdemu_cpm_blank(edit.layout, reading->store))
		ret = fdemu_cpm_format(edit.layout, reading->store, err);
	edit.model.name[CPM_ARCHIVED] &= ~CPM_ATTRIBUTE;

	count = howmany(contents->size, edit.layout->extents * CPM_EXTENT_BYTES) ?: 1;
	ret = ret ?: erase_from(&edit, count, err);
	for (unsigned int ordinal = 0; !ret && ordinal < count; ordinal++) {
		struct cpm_entry entry = edit.model;

		/* For an entry that is all holes, which is kept only if it was there. */
		cpm_set_extent(&edit.dir, &entry, ordinal * edit.layout->extents);
		ret = write_blocks(&edit, ordinal, contents, old ? old->size : 0, &entry, err);
		if (!ret && (entry.records || !contents->size || edit.places[ordinal] != NONE))
			ret = put_entry(&edit, ordinal, &entry, now, err);
	}
	return ret;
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
	int password, ret = 0;

	if (node->folder) {
		layout->folders &= ~(1U << node->cookie);
		return 0;
	}
	begin(&edit, reading, node);
	password = fdemu_cpm_password(&edit.dir, node->cookie);
	if (password >= 0) {
		edit.dir.entries[password].status = CPM_FILL;
		ret = fdemu_cpm_store(&edit.dir, password, err);
	}
	return ret ?: erase_from(&edit, 0, err);
}

/* Give all of the file's entries the model's status, name and attributes. */
static int restyle(struct edit *edit, struct fdemu_error *err)
{
	int ret = 0;

	for (unsigned int ordinal = 0; !ret && ordinal < MAX_ORDINALS; ordinal++) {
		if (edit->places[ordinal] == NONE)
			continue;
		memcpy(&edit->dir.entries[edit->places[ordinal]], &edit->model, 1 + CPM_FULL_NAME);
		ret = fdemu_cpm_store(&edit->dir, edit->places[ordinal], err);
	}
	return ret;
}

static int rename_folder(struct fdemu_reading *reading, const struct fdemu_node *node,
			 const struct fdemu_node *folder, const char *name, struct fdemu_error *err)
{
	int user = user_for(folder, name, err), ret = 0;
	struct edit edit;

	if (user < 0)
		return user;
	begin(&edit, reading, NULL);
	for (unsigned int n = 0; !ret && n < edit.layout->entries; n++) {
		struct cpm_entry *entry = &edit.dir.entries[n];
		unsigned int base = edit.dir.kinds[n] == CPM_PASSWORD ? CPM_USERS : 0;

		if (entry->status == base + node->cookie) {
			entry->status = base + user;
			ret = fdemu_cpm_store(&edit.dir, n, err);
		}
	}
	if (!ret)
		edit.layout->folders = (edit.layout->folders & ~(1U << node->cookie)) | 1U << user;
	return ret;
}

static int rename_node(struct fdemu_reading *reading, const struct fdemu_node *node,
		       const struct fdemu_node *folder, const char *name, struct fdemu_error *err)
{
	struct cpm_entry *entry;
	struct edit edit;
	int password, ret;

	if (node->folder)
		return rename_folder(reading, node, folder, name, err);
	begin(&edit, reading, node);
	password = fdemu_cpm_password(&edit.dir, node->cookie);
	ret = set_name(&edit.dir, &edit.model, folder, name, err) ?: restyle(&edit, err);
	if (ret || password < 0)
		return ret;

	entry = &edit.dir.entries[password];
	set_name(&edit.dir, entry, folder, name, err);
	entry->status = edit.model.status < CPM_USERS ? edit.model.status + CPM_USERS : CPM_FILL;
	return fdemu_cpm_store(&edit.dir, password, err);
}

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
	for (unsigned int i = 0; !ret && modified && modified->year && i < MAX_ORDINALS; i++)
		if (edit.places[i] != NONE)
			ret = fdemu_cpm_set_date(&edit.dir, edit.places[i], modified, false, err);
	return ret ?: restyle(&edit, err);
}

const struct fdemu_fs_writer fdemu_cpm_writer = {
	.put = put_file,
	.mkdir = make_folder,
	.remove = remove_node,
	.rename = rename_node,
	.change = change_node,
};
