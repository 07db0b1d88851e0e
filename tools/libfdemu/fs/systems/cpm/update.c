// SPDX-License-Identifier: GPL-2.0
/*
 * Changing a file's directory entries so that a cut leaves no mixture.
 *
 * Where the entries that change lie in one sector, one write does it. Otherwise no
 * order is safe: any few of a file's entries pass for a shorter or a sparse file. So
 * the entries are parked meanwhile, with extent numbers that no floppy reaches:
 *
 *   1. the old entries are parked, the first of the file first;
 *   2. the new entries take their place, still parked;
 *   3. those get their true numbers, the first of the file last.
 *
 * In between, the file has no extent 0, so CP/M neither lists nor opens it. It also
 * has a parked extent, which tells it from a sparse file when we list the disk.
 */
#include <string.h>

#include "directory.h"

#define NONE	UINT16_MAX

/* The bit of an extent's number that parks it: at 4 MiB, or for CDOS's one byte at 2 MiB. */
static unsigned int parked(const struct cpm_directory *dir)
{
	return dir->cdos ? 128 : 256;
}

static bool differs(const struct cpm_directory *a, const struct cpm_directory *b,
		    unsigned int record)
{
	unsigned int n = record * CPM_RECORD_ENTRIES;

	return memcmp(&a->entries[n], &b->entries[n], CPM_RECORD_BYTES);
}

static unsigned int records_of(const struct cpm_directory *dir)
{
	return howmany(dir->layout->entries, CPM_RECORD_ENTRIES);
}

static bool differ_in_one_sector(const struct cpm_directory *a, const struct cpm_directory *b)
{
	const struct fdemu_store_sector *only = NULL, *sector;

	for (unsigned int record = 0; record < records_of(a); record++) {
		if (!differs(a, b, record))
			continue;
		sector = cpm_locate(a->layout, a->store, record).sector;
		if (only && sector != only)
			return false;
		only = sector;
	}
	return true;
}

/* Make a record of @disk, and of the disk, the same as in @next. @record may be NONE. */
static int store_record(struct cpm_directory *disk, const struct cpm_directory *next,
			unsigned int record, struct fdemu_error *err)
{
	unsigned int n = record * CPM_RECORD_ENTRIES;

	if (record == NONE || !differs(disk, next, record))
		return 0;
	memcpy(&disk->entries[n], &next->entries[n], CPM_RECORD_BYTES);
	return fdemu_cpm_store(disk, n, err);
}

static int store_all(struct cpm_directory *disk, const struct cpm_directory *next,
		     struct fdemu_error *err)
{
	int ret = 0;

	for (unsigned int record = 0; !ret && record < records_of(disk); record++)
		ret = store_record(disk, next, record, err);
	return ret;
}

/* Park the entries of @file. Returns the record that has its first, or NONE if it has none. */
static unsigned int park(struct cpm_directory *dir, const struct cpm_entry *file)
{
	unsigned int first = NONE, lowest = NONE;

	for (unsigned int n = 0; n < dir->layout->entries; n++) {
		if (!cpm_belongs(dir, n, file))
			continue;
		if (cpm_extent(&dir->entries[n]) < lowest) {
			lowest = cpm_extent(&dir->entries[n]);
			first = n / CPM_RECORD_ENTRIES;
		}
		cpm_set_extent(dir, &dir->entries[n], cpm_extent(&dir->entries[n]) | parked(dir));
	}
	return first;
}

int fdemu_cpm_update(const struct cpm_directory *wanted, const struct cpm_entry *was,
		     const struct cpm_entry *is, struct fdemu_error *err)
{
	struct cpm_directory disk, next;
	unsigned int first;
	int ret;

	fdemu_cpm_open(&disk, wanted->layout, wanted->store);
	fdemu_cpm_load(&disk, wanted->layout->entries);
	if (differ_in_one_sector(&disk, wanted))
		return store_all(&disk, wanted, err);

	next = disk;
	ret = store_record(&disk, &next, park(&next, was), err) ?: store_all(&disk, &next, err);

	next = *wanted;
	first = park(&next, is);
	ret = ret ?: store_all(&disk, &next, err);

	/* Going backwards, a sector that ends one step and starts the next is written once. */
	for (unsigned int record = records_of(&disk); !ret && record--;)
		ret = record == first ? 0 : store_record(&disk, wanted, record, err);
	return ret ?: store_record(&disk, wanted, first, err);
}

bool fdemu_cpm_unpark(struct cpm_directory *dir, const uint16_t *places, unsigned int count)
{
	struct cpm_entry *entries = dir->entries;

	for (unsigned int i = 0; i < count; i++)
		if (dir->kinds[places[i]] != CPM_FILE)
			return false;
	if (!cpm_ordinal(dir->layout, &entries[places[0]]) ||
	    !(cpm_extent(&entries[places[count - 1]]) & parked(dir)))
		return false;

	/* An insertion sort, of the entries themselves. */
	for (unsigned int i = 0, to; i < count; i++) {
		struct cpm_entry entry = entries[places[i]];

		cpm_set_extent(dir, &entry, cpm_extent(&entry) & ~parked(dir));
		for (to = i; to && cpm_extent(&entries[places[to - 1]]) > cpm_extent(&entry); to--)
			entries[places[to]] = entries[places[to - 1]];
		entries[places[to]] = entry;
	}
	return true;
}
