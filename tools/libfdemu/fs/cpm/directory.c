// SPDX-License-Identifier: GPL-2.0
/* Reading a directory, and telling what each entry is. */
#include <string.h>

#include "directory.h"

#define LABEL_STATUS		0x20
#define STAMPS_STATUS		0x21
/* Cromemco's CDOS has a label of its own, and has flags in the high bits of a file's status. */
#define CDOS_LABEL_STATUS	0x81
#define CDOS_FLAGS		0xf8

/* CP/M 2.2 allows 512 extents, which are 8 MiB: far more than a floppy holds. */
#define MAX_EXTENTS		512
/* Programs hid files, or adorned listings, with a control character or two. */
#define MAX_ODD_LETTERS		3
static unsigned int odd_letters(const uint8_t *name, size_t bytes)
{
	unsigned int count = 0;

	/* Adding 1 puts DEL with the other control characters. */
	for (size_t i = 0; i < bytes; i++)
		count += (uint8_t)((name[i] + 1) & ~CPM_ATTRIBUTE) <= ' ';
	return count;
}

static bool has_pointers(const struct cpm_entry *entry)
{
	return entry->pointers[0] || !fdemu_all_same(entry->pointers, sizeof(entry->pointers));
}

static enum cpm_kind file_kind(const struct cpm_entry *entry)
{
	unsigned int odd = odd_letters(entry->name, CPM_FULL_NAME);

	if (odd > MAX_ODD_LETTERS)
		return CPM_JUNK;
	if (entry->extent < CPM_LOW_EXTENTS && entry->records <= CPM_EXTENT_RECORDS &&
	    cpm_extent(entry) < MAX_EXTENTS)
		return odd && !entry->records != !has_pointers(entry) ? CPM_JUNK : CPM_FILE;

	/* Text can start like an entry, but then goes on as text. */
	return odd || !odd_letters(&entry->extent, 4) ? CPM_JUNK : CPM_BROKEN;
}

static bool is_password(const struct cpm_entry *entry)
{
	/* Its modes are above the bits of an extent, and the password takes the pointers' place. */
	return !entry->records && !entry->module && entry->extent % CPM_LOW_EXTENTS <= 1 &&
	       (entry->extent >= CPM_LOW_EXTENTS || has_pointers(entry)) &&
	       !odd_letters(entry->name, CPM_FULL_NAME);
}

enum cpm_kind fdemu_cpm_kind(const struct cpm_entry *entry)
{
	if (entry->status == CPM_FILL)
		return entry->extent != CPM_FILL && file_kind(entry) == CPM_FILE ? CPM_ERASED :
										   CPM_FREE;
	if (entry->status >= CPM_USERS && entry->status < CPM_ALL_USERS && is_password(entry))
		return CPM_PASSWORD;
	if (entry->status < CPM_ALL_USERS)
		return file_kind(entry);
	if (entry->status == LABEL_STATUS)
		return !odd_letters(entry->name, CPM_FULL_NAME) && entry->records < ' ' &&
		       entry->module < ' ' ? CPM_LABEL : CPM_JUNK;
	if (entry->status == STAMPS_STATUS)
		return CPM_STAMPS;
	if (entry->status == CDOS_LABEL_STATUS)
		return odd_letters(entry->name, CPM_NAME_BYTES) ? CPM_JUNK : CPM_LABEL;
	if (!(entry->status & ~CDOS_FLAGS) && file_kind(entry) == CPM_FILE &&
	    !odd_letters(entry->name, CPM_FULL_NAME))
		return CPM_FILE;
	return CPM_JUNK;
}

bool fdemu_cpm_names_any(const struct cpm_entry record[CPM_RECORD_ENTRIES])
{
	unsigned int named = 0, junk = 0;

	for (int i = 0; i < CPM_RECORD_ENTRIES && junk < 2; i++) {
		enum cpm_kind kind = fdemu_cpm_kind(&record[i]);

		junk += kind == CPM_JUNK || kind == CPM_BROKEN;
		named += kind == CPM_FILE || kind == CPM_ERASED || kind == CPM_LABEL;
	}
	return named && junk < 2;
}

enum cpm_fit fdemu_cpm_fit(const struct cpm_layout *layout, const struct cpm_entry *entry)
{
	unsigned int records = entry->extent % layout->extents * CPM_EXTENT_RECORDS +
			       entry->records;
	unsigned int needed = howmany(records, cpm_block_records(layout)), count = 0, end = 0;

	for (unsigned int i = 0; i < cpm_room(layout); i++) {
		if (cpm_pointer(layout, entry, i)) {
			count++;
			end = i + 1;
		}
	}
	if (end != needed)
		return end > needed ? CPM_SURPLUS : CPM_SHORT;
	return count == needed ? CPM_EXACT : CPM_SPARSE;
}

int fdemu_cpm_compare_names(const struct cpm_entry *a, const struct cpm_entry *b)
{
	int difference = 0;

	for (int i = 0; i < CPM_FULL_NAME && !difference; i++)
		difference = (a->name[i] & ~CPM_ATTRIBUTE) - (b->name[i] & ~CPM_ATTRIBUTE);
	return difference;
}

void fdemu_cpm_open(struct cpm_directory *dir, const struct cpm_layout *layout,
		    struct fdemu_store *store)
{
	dir->layout = layout;
	dir->store = store;
	dir->count = 0;
}

void fdemu_cpm_load(struct cpm_directory *dir, unsigned int count)
{
	while (dir->count < count) {
		bool readable = fdemu_cpm_peek(dir->layout, dir->store,
					       dir->count / CPM_RECORD_ENTRIES,
					       &dir->entries[dir->count]);

		for (int i = 0; i < CPM_RECORD_ENTRIES; i++, dir->count++) {
			enum cpm_kind kind = readable ? fdemu_cpm_kind(&dir->entries[dir->count]) :
							CPM_LOST;

			/* Stamps are for the three entries before them. */
			if (kind == CPM_STAMPS && i != CPM_RECORD_ENTRIES - 1)
				kind = CPM_JUNK;
			dir->kinds[dir->count] = kind;
		}
	}
}

int fdemu_cpm_password(const struct cpm_directory *dir, unsigned int n)
{
	const uint8_t *kind = dir->kinds, *end = kind + dir->layout->entries;

	for (; (kind = memchr(kind, CPM_PASSWORD, end - kind)); kind++) {
		const struct cpm_entry *entry = &dir->entries[kind - dir->kinds];

		if (entry->status == dir->entries[n].status + CPM_USERS &&
		    !fdemu_cpm_compare_names(entry, &dir->entries[n]))
			return kind - dir->kinds;
	}
	return -1;
}

int fdemu_cpm_store(struct cpm_directory *dir, unsigned int n, struct fdemu_error *err)
{
	return fdemu_cpm_write(dir->layout, dir->store, n / CPM_RECORD_ENTRIES,
			       &dir->entries[n - n % CPM_RECORD_ENTRIES], 1, FDEMU_STAGE_DIRECTORY,
			       err);
}

bool fdemu_cpm_empty(struct cpm_directory *dir)
{
	unsigned int count = dir->layout->entries;

	if (!fdemu_all_same(dir->kinds, count) || dir->kinds[0] == CPM_LOST)
		return false;
	if (dir->kinds[0] == CPM_FREE)
		return true;
	if (!fdemu_cpm_blank(dir->layout, dir->store))
		return false;
	memset(dir->entries, CPM_FILL, sizeof(dir->entries));
	memset(dir->kinds, CPM_FREE, sizeof(dir->kinds));
	return true;
}
