// SPDX-License-Identifier: GPL-2.0
/* Reading a directory, and telling what each entry is. */
#include <endian.h>
#include <string.h>

#include "directory.h"

#define LABEL_STATUS		0x20
#define STAMPS_STATUS		0x21
#define CDOS_LABEL_STATUS	0x81

/* CP/M 2.2 allows 512 extents, which are 8 MiB: far more than a floppy holds. */
#define MAX_EXTENTS		512
/* Programs hid files, or adorned listings, with a control character or two. */
#define MAX_ODD_LETTERS		3

/* The search for a layout spends most of its time here, so this takes eight bytes at once. */
inline unsigned int fdemu_cpm_odd_letters(const uint8_t *name, size_t bytes)
{
	const uint64_t ones = 0x0101010101010101, low = 0x7f * ones;
	unsigned int count = 0;

#pragma GCC unroll 2
	for (size_t i = 0; i < bytes; i += 8) {
		uint64_t some = 'A' * ones;

		memcpy(&some, name + i, bytes - i < 8 ? bytes - i : 8);
		/* Adding 1 puts DEL with the control characters. Only the rest carry to bit 7. */
		some = (((some & low) + ones) & low) + (0x7f - ' ') * ones;
		count += (~some >> 7 & ones) * ones >> 56;
	}
	return count;
}

static bool has_pointers(const struct cpm_entry *entry)
{
	return entry->pointers[0] || !fdemu_all_same(entry->pointers, sizeof(entry->pointers));
}

static enum cpm_kind file_kind(const struct cpm_entry *entry)
{
	unsigned int odd = fdemu_cpm_odd_letters(entry->name, CPM_FULL_NAME);

	if (odd > MAX_ODD_LETTERS)
		return CPM_JUNK;
	if (entry->extent < CPM_LOW_EXTENTS && entry->records <= CPM_EXTENT_RECORDS &&
	    cpm_extent(entry) < MAX_EXTENTS)
		return odd && !entry->records != !has_pointers(entry) ? CPM_JUNK : CPM_FILE;

	/* Text can start like an entry, but then goes on as text. */
	return odd || !fdemu_cpm_odd_letters(&entry->extent, 4) ? CPM_JUNK : CPM_BROKEN;
}

static bool is_password(const struct cpm_entry *entry)
{
	/* Its modes are above the bits of an extent, and the password takes the pointers' place. */
	return !entry->records && !entry->module && entry->extent % CPM_LOW_EXTENTS <= 1 &&
	       (entry->extent >= CPM_LOW_EXTENTS || has_pointers(entry)) &&
	       !fdemu_cpm_odd_letters(entry->name, CPM_FULL_NAME);
}

bool fdemu_cpm_is_cdos_label(const struct cpm_entry *entry)
{
	return entry->status == CDOS_LABEL_STATUS &&
	       !fdemu_cpm_odd_letters(entry->name, CPM_NAME_BYTES);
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
		return !fdemu_cpm_odd_letters(entry->name, CPM_FULL_NAME) && entry->records < ' ' &&
		       entry->module < ' ' ? CPM_LABEL : CPM_JUNK;
	if (entry->status == STAMPS_STATUS)
		return CPM_STAMPS;
	if (fdemu_cpm_is_cdos_label(entry))
		return CPM_LABEL;
	if (!(entry->status & ~CPM_CDOS_FLAGS) && file_kind(entry) == CPM_FILE &&
	    !fdemu_cpm_odd_letters(entry->name, CPM_FULL_NAME))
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

/* A bit for each byte of the pointers that are not 0. The search asks this very often. */
static unsigned int pointers_used(const struct cpm_entry *entry, bool wide)
{
	const uint64_t low = 0x7f7f7f7f7f7f7f7f;
	unsigned int used = 0;

	for (int half = 0; half < 2; half++) {
		uint64_t bytes;

		memcpy(&bytes, entry->pointers + 8 * half, sizeof(bytes));
		bytes = le64toh(bytes);
		/* Set the top bit of each byte that has any, and then gather those. */
		bytes = (((bytes & low) + low) | bytes) & ~low;
		used |= bytes * 0x0002040810204081 >> 56 << 8 * half;
	}
	return wide ? ((used | used >> 1) & 0x5555) * 3 : used;
}

enum cpm_fit fdemu_cpm_fit(const struct cpm_layout *layout, const struct cpm_entry *entry)
{
	unsigned int needed = howmany(cpm_records(layout, entry), cpm_block_records(layout));
	unsigned int used = pointers_used(entry, cpm_wide(layout));
	unsigned int end = used ? 32 - __builtin_clz(used) : 0;

	end = howmany(end, 1 + cpm_wide(layout));
	if (end != needed)
		return end > needed ? CPM_SURPLUS : CPM_SHORT;
	return used & (used + 1) ? CPM_SPARSE : CPM_EXACT;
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
	dir->cdos = false;
}

/* What entry @n is, given its place, the layout, and which system's label the directory has. */
static enum cpm_kind kind_in_place(const struct cpm_directory *dir, unsigned int n)
{
	const struct cpm_entry *entry = &dir->entries[n];
	struct cpm_entry plain = *entry;
	enum cpm_kind kind;

	if (dir->cdos && !(entry->status & ~CPM_CDOS_FLAGS)) {
		plain.status = 0;
		plain.extent = cpm_extent(entry) % CPM_LOW_EXTENTS;
		plain.module = cpm_extent(entry) / CPM_LOW_EXTENTS;
		/* Text can start like an entry, but then goes on as text. */
		return entry->extent >= CPM_LOW_EXTENTS && entry->module ? CPM_JUNK :
									   file_kind(&plain);
	}
	/* CDOS needs no label, and its flag against reading is the status of CP/M 3's label. */
	if (entry->status == LABEL_STATUS && entry->records && file_kind(entry) == CPM_FILE &&
	    fdemu_cpm_fit(dir->layout, entry) == CPM_EXACT)
		return CPM_FILE;

	/* Stamps are for the three entries before them. */
	kind = fdemu_cpm_kind(entry);
	return kind == CPM_STAMPS && (n + 1) % CPM_RECORD_ENTRIES ? CPM_JUNK : kind;
}

void fdemu_cpm_load(struct cpm_directory *dir, unsigned int count)
{
	bool artwork = dir->layout->amstrad && !dir->count;

	/* Artwork is told from files by the rest of the directory. */
	if (artwork)
		count = MAX(count, dir->layout->entries);
	while (dir->count < count) {
		bool readable = cpm_peek(dir->layout, dir->store, dir->count / CPM_RECORD_ENTRIES,
					 &dir->entries[dir->count]);

		if (readable && !dir->count)
			dir->cdos = fdemu_cpm_is_cdos_label(dir->entries);
		for (int i = 0; i < CPM_RECORD_ENTRIES; i++, dir->count++)
			dir->kinds[dir->count] = readable ? kind_in_place(dir, dir->count) :
							    CPM_LOST;
	}
	if (artwork)
		fdemu_cpm_find_artwork(dir);
}

unsigned int fdemu_cpm_count(const struct cpm_directory *dir, enum cpm_kind kind)
{
	unsigned int count = 0;

	for (unsigned int n = 0; n < dir->layout->entries; n++)
		count += dir->kinds[n] == kind;
	return count;
}

/* Under other blocks or pointers, a file of several blocks would have too many or too few. */
bool fdemu_cpm_blocks_proven(const struct cpm_directory *dir)
{
	const struct cpm_layout *layout = dir->layout;

	for (unsigned int n = 0; n < layout->entries; n++) {
		unsigned int second = cpm_pointer(layout, &dir->entries[n], 1);

		if (dir->kinds[n] == CPM_FILE && second && second < layout->blocks &&
		    fdemu_cpm_fit(layout, &dir->entries[n]) == CPM_EXACT)
			return true;
	}
	return false;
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
	return cpm_write(dir->layout, dir->store, n / CPM_RECORD_ENTRIES,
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
