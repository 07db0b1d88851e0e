// SPDX-License-Identifier: GPL-2.0
/*
 * The entries of an Amstrad's directory that are no files. On a CPC, names made
 * of screen control codes have CAT draw a picture, and the rest of such an entry
 * may hold anything. On a PCW, LocoScript keeps its groups' names in entries.
 */
#include <string.h>

#include "directory.h"

#define GROUP_EXTENT		0x20
/* An AMSDOS header has the sum of this many bytes after them. */
#define AMSDOS_SUMMED_BYTES	67

static bool has_amsdos_header(const struct cpm_directory *dir, const struct cpm_entry *entry)
{
	unsigned int first = cpm_pointer(dir->layout, entry, 0) * cpm_block_records(dir->layout);
	uint8_t record[CPM_RECORD_BYTES];
	unsigned int sum = 0;

	if (!cpm_peek(dir->layout, dir->store, first, record))
		return false;
	for (int i = 0; i < AMSDOS_SUMMED_BYTES; i++)
		sum += record[i];
	return sum && sum == fdemu_le16(record + AMSDOS_SUMMED_BYTES);
}

/* Whether the entry is laid out as a file's, with some blocks that are all on the disk. */
static bool has_data(const struct cpm_layout *layout, const struct cpm_entry *entry)
{
	if (entry->extent >= CPM_LOW_EXTENTS || entry->module & ~CPM_ATTRIBUTE || !entry->records ||
	    entry->records > CPM_EXTENT_RECORDS || fdemu_cpm_fit(layout, entry) != CPM_EXACT)
		return false;
	for (unsigned int i = 0; i < cpm_room(layout); i++) {
		unsigned int block = cpm_pointer(layout, entry, i);

		if (block && (block < layout->dir_blocks || block >= layout->blocks))
			return false;
	}
	return true;
}

/* @uses counts the entries that name each block. */
static bool is_file_with_odd_name(const struct cpm_directory *dir, const struct cpm_entry *entry,
				  const uint16_t *uses)
{
	const struct cpm_layout *layout = dir->layout;
	bool shares = false;

	if (!has_data(layout, entry))
		return false;
	for (unsigned int i = 0; i < cpm_room(layout); i++)
		shares |= cpm_pointer(layout, entry, i) && uses[cpm_pointer(layout, entry, i)] > 1;
	return !shares || has_amsdos_header(dir, entry);
}

/* AMSDOS cannot open a name in small letters, so a copy of an entry in those is only for show. */
static bool is_copy_for_show(const struct cpm_directory *dir, const struct cpm_entry *entry)
{
	const struct cpm_entry *end = dir->entries + dir->count;
	struct cpm_entry capitals;

	cpm_plain_name(entry, capitals.name);
	for (uint8_t *letter = capitals.name; letter < capitals.name + CPM_FULL_NAME; letter++)
		*letter -= *letter >= 'a' && *letter <= 'z' ? 'a' - 'A' : 0;
	if (!fdemu_cpm_compare_names(entry, &capitals))
		return false;
	for (const struct cpm_entry *other = dir->entries; other < end; other++)
		if (other->status == entry->status && !fdemu_cpm_compare_names(other, &capitals) &&
		    !memcmp(other->pointers, entry->pointers, sizeof(entry->pointers)))
			return true;
	return false;
}

static bool is_group(const struct cpm_entry *entry)
{
	uint8_t name[CPM_FULL_NAME];

	cpm_plain_name(entry, name);
	return !memcmp(name + CPM_NAME_BYTES, "GRP", CPM_TYPE_BYTES) &&
	       entry->extent == GROUP_EXTENT && !entry->records;
}

void fdemu_cpm_find_artwork(struct cpm_directory *dir)
{
	const struct cpm_layout *layout = dir->layout;
	uint16_t uses[CPM_MAX_BLOCKS];

	memset(uses, 0, layout->blocks * sizeof(*uses));
	for (unsigned int n = 0; n < dir->count; n++)
		if (dir->kinds[n] != CPM_LOST && dir->entries[n].status < CPM_USERS &&
		    has_data(layout, &dir->entries[n]))
			for (unsigned int i = 0; i < cpm_room(layout); i++)
				uses[cpm_pointer(layout, &dir->entries[n], i)]++;

	for (unsigned int n = 0; n < dir->count; n++) {
		const struct cpm_entry *entry = &dir->entries[n];

		if (dir->kinds[n] == CPM_LOST || entry->status >= CPM_USERS)
			continue;
		/* Unless the disk says that it is an Amstrad's, zeros are likelier to be damage. */
		if (fdemu_all_same(&entry->status, CPM_ENTRY_BYTES))
			dir->kinds[n] = layout->statement ? CPM_FREE : CPM_JUNK;
		else if (fdemu_cpm_odd_letters(entry->name, CPM_FULL_NAME))
			dir->kinds[n] = is_file_with_odd_name(dir, entry, uses) ? CPM_FILE :
										  CPM_ARTWORK;
		else if (!memcmp(&entry->extent, "\xe5\xe5\xe5\xe5", 4) || is_group(entry) ||
			 is_copy_for_show(dir, entry))
			dir->kinds[n] = CPM_ARTWORK;
	}
}
