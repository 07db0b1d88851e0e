// SPDX-License-Identifier: GPL-2.0
/*
 * CP/M records nothing about its own layout. What gives it away is a directory
 * at the start of one of the first tracks, where the sector skew has no effect.
 */
#include "fs/fs.h"

#define RECORD_BYTES		128
#define MAX_BOOT_TRACKS		6

#define UNUSED_ENTRY		0xe5
#define MAX_USER		15
/* CP/M 3 keeps passwords, the disk's label and time stamps as users up to this. */
#define MAX_SPECIAL		0x21
#define MAX_EXTENT		31
#define MAX_RECORDS		128

struct entry {
	uint8_t user;
	uint8_t name[11];
	uint8_t extent;
	uint8_t last_bytes;
	uint8_t extent_high;
	uint8_t records;
	uint8_t blocks[16];
};

/* Names in cpmtools' diskdefs, for shapes that one machine is by far the likeliest source of. */
static const struct layout {
	const char *name;
	struct fdemu_geometry geometry;
	unsigned int boot_tracks;
	unsigned int block_bytes;
} layouts[] = {
	{ "ibm-3740",		{ 77, 1, 26, 128 }, 2, 1024 },
	{ "mds-dd",		{ 77, 1, 52, 128 }, 2, 2048 },
	{ "rc75x",		{ 77, 2, 8, 1024 }, 4, 2048 },
	{ "ibmpc-514ss",	{ 40, 1, 8, 512 }, 1, 1024 },
	{ "kpii",		{ 40, 1, 10, 512 }, 1, 1024 },
	{ "kpiv",		{ 40, 2, 10, 512 }, 1, 2048 },
	{ "epsqx10",		{ 40, 2, 10, 512 }, 4, 2048 },
	{ "osb1sssd",		{ 40, 1, 10, 256 }, 3, 2048 },
	{ "osborne1",		{ 40, 1, 5, 1024 }, 3, 1024 },
	{ "cpcdata",		{ 40, 1, 9, 512 }, 0, 1024 },
	{ "pcw",		{ 40, 1, 9, 512 }, 1, 1024 },
	{ "cpcsys",		{ 40, 1, 9, 512 }, 2, 1024 },
};

static bool is_file(const struct entry *entry)
{
	if (entry->extent > MAX_EXTENT || entry->records > MAX_RECORDS ||
	    (entry->name[0] & 0x7f) == ' ')
		return false;

	/* The top bits are attributes. */
	for (size_t i = 0; i < sizeof(entry->name); i++)
		if ((entry->name[i] & 0x7f) < ' ' || (entry->name[i] & 0x7f) == 0x7f)
			return false;
	return true;
}

/* Whether all @count entries are sound, and one is or was a file's. */
static bool is_directory(const struct entry *entries, unsigned int count)
{
	bool any = false;

	for (const struct entry *entry = entries; entry < entries + count; entry++) {
		if (entry->user <= MAX_USER ? !is_file(entry) :
		    entry->user > MAX_SPECIAL && entry->user != UNUSED_ENTRY)
			return false;
		any |= (entry->user <= MAX_USER || entry->user == UNUSED_ENTRY) && is_file(entry);
	}
	return any;
}

/* A file's first entry names as many blocks as its records need, if the size is right. */
static bool suits_block_size(const struct entry *entries, unsigned int count,
			     const struct layout *layout, size_t disk_bytes)
{
	unsigned int width = disk_bytes / layout->block_bytes > 256 ? 2 : 1;

	for (const struct entry *entry = entries; entry < entries + count; entry++) {
		unsigned int bytes = entry->records * RECORD_BYTES, blocks = 0;

		if (entry->user > MAX_USER || entry->extent || entry->extent_high)
			continue;
		for (size_t i = 0; i < sizeof(entry->blocks); i += width)
			blocks += entry->blocks[i] || entry->blocks[i + width - 1];
		if (blocks != (bytes + layout->block_bytes - 1) / layout->block_bytes)
			return false;
	}
	return true;
}

static const char *name_of(const struct fdemu_geometry *geometry, unsigned int boot_tracks,
			   const struct entry *entries, size_t disk_bytes)
{
	for (size_t i = 0; i < sizeof(layouts) / sizeof(*layouts); i++) {
		const struct fdemu_geometry *known = &layouts[i].geometry;
		size_t track_bytes = known->sectors * known->sector_bytes;

		if (known->sectors == geometry->sectors && known->sides == geometry->sides &&
		    known->sector_bytes == geometry->sector_bytes &&
		    disk_bytes == known->cylinders * known->sides * track_bytes &&
		    layouts[i].boot_tracks == boot_tracks &&
		    suits_block_size(entries, known->sector_bytes / sizeof(*entries), &layouts[i],
				     disk_bytes - boot_tracks * track_bytes))
			return layouts[i].name;
	}
	return NULL;
}

/* Where the track's part of the block device starts; beyond its end if it has none. */
static size_t start_of(const struct fdemu_track_desc *track,
		       const struct fdemu_sector_desc *sectors)
{
	size_t start = FDEMU_MAX_DATA_BYTES;

	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (sectors[i].offset < start)
			start = sectors[i].offset;
	return start;
}

static bool list_cpm(struct fdemu_reading *reading)
{
	const struct fdemu_medium_desc *desc = reading->store->desc;
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(desc);
	struct fdemu_geometry geometry = reading->store->geometry;

	for (unsigned int i = 0; i < desc->nr_tracks && i <= MAX_BOOT_TRACKS; i++) {
		const struct fdemu_track_desc *track = &fdemu_desc_tracks(desc)[i];
		const void *first = fdemu_peek_device(reading->store, start_of(track, sectors),
					       geometry.sector_bytes);

		sectors += track->nr_sectors;
		if (first && is_directory(first, geometry.sector_bytes / sizeof(struct entry))) {
			reading->cpm_format = name_of(&geometry, i, first, desc->bytes);
			return true;
		}
	}
	return false;
}

const struct fdemu_fs_type fdemu_fs_cpm = {
	.name = "cpm",
	.title = "a CP/M file system",
	.kind = FDEMU_CONTENTS_CPM,
	.list = list_cpm,
};
