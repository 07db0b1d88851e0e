// SPDX-License-Identifier: GPL-2.0
/* What is recognised and not read. */
#include <string.h>

#include "fs.h"

static bool has_text(const struct fdemu_reading *reading, size_t offset, const char *text)
{
	const uint8_t *bytes = fdemu_peek_device(reading->store, offset, strlen(text));

	return bytes && !memcmp(bytes, text, strlen(text));
}

static bool list_unformatted(struct fdemu_reading *reading)
{
	return !reading->store->desc->nr_sectors;
}

/* Tracks may differ in their filler, but a disk whose sectors do is holding something. */
static bool list_blank(struct fdemu_reading *reading)
{
	const struct fdemu_medium_desc *desc = reading->store->desc;
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);
	bool any = false;

	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		const uint8_t *first = NULL;

		for (unsigned int n = fdemu_desc_tracks(desc)[i].nr_sectors; n; n--, sector++) {
			const uint8_t *data = fdemu_desc_data(desc) + sector->offset;

			if (!fdemu_flags_readable(sector->flags))
				continue;
			first = first ?: data;
			if (*data != *first || !fdemu_all_same(data, sector->size))
				return false;
			any = true;
		}
	}
	return any;
}

/* The superblock is at 1024; versions 1 and 2 differ in their magic, as do name lengths. */
static bool list_minix(struct fdemu_reading *reading)
{
	const uint8_t *super = fdemu_peek_device(reading->store, 1024, 32);
	unsigned int magic = super ? fdemu_le16(super + 16) : 0;
	bool old = magic == 0x137f || magic == 0x138f || magic == 0x2468 || magic == 0x2478;

	/* A floppy disk's bitmap of inodes takes one block. */
	if (!super || !(old ? fdemu_le16(super + 4) == 1 :
			fdemu_le16(super + 24) == 0x4d5a && fdemu_le16(super + 6) == 1))
		return false;
	reading->mount_type = "minix";
	return true;
}

static bool list_ext2(struct fdemu_reading *reading)
{
	const uint8_t *super = fdemu_peek_device(reading->store, 1024, 58);

	/* The magic, and a block size of at most 4096. */
	if (!super || fdemu_le16(super + 56) != 0xef53 || fdemu_le16(super + 24) > 2)
		return false;
	reading->mount_type = "ext2";
	return true;
}

static bool list_tar(struct fdemu_reading *reading)
{
	return has_text(reading, 257, "ustar");
}

/* The second sector of the catalogue counts the files, in eights, and the disk's sectors. */
static bool list_dfs(struct fdemu_reading *reading)
{
	struct fdemu_geometry geometry = reading->store->geometry;
	const uint8_t *counts = fdemu_peek_device(reading->store, 256, 8);
	unsigned int sectors = counts ? (counts[6] & 3) << 8 | counts[7] : 0;

	return geometry.sectors == 10 && geometry.sector_bytes == 256 &&
	       (sectors == 400 || sectors == 800) && counts[5] % 8 == 0 && !(counts[6] & 0xcc);
}

/* The directory is at track 1 sector 2, and lists itself: status, name and extension. */
static bool list_isis(struct fdemu_reading *reading)
{
	struct fdemu_geometry geometry = reading->store->geometry;
	const uint8_t *track = fdemu_peek_device(reading->store, geometry.sectors * 128, geometry.sectors * 128);

	return track && geometry.sector_bytes == 128 &&
	       memmem(track, geometry.sectors * 128, "\0ISIS\0\0DIR", 10);
}

/* The home block names the system; DEC's sector mapping moves it about the first tracks. */
static bool list_rt11(struct fdemu_reading *reading)
{
	for (size_t end = 128; end <= 4 * 26 * 128; end += 128)
		if (has_text(reading, end - 16, "DECRT11A"))
			return true;
	return false;
}

const struct fdemu_fs_type fdemu_fs_unformatted = {
	.name = "unformatted",
	.title = "no sectors",
	.kind = FDEMU_CONTENTS_UNFORMATTED,
	.signature_only = true,
	.list = list_unformatted,
};

const struct fdemu_fs_type fdemu_fs_blank = {
	.name = "blank",
	.title = "nothing: it is formatted and blank",
	.kind = FDEMU_CONTENTS_BLANK,
	.signature_only = true,
	.list = list_blank,
};

const struct fdemu_fs_type fdemu_fs_ext2 = {
	.name = "ext2",
	.title = "an ext2 file system",
	.kind = FDEMU_CONTENTS_EXT2,
	.signature_only = true,
	.list = list_ext2,
};

const struct fdemu_fs_type fdemu_fs_minix = {
	.name = "minix",
	.title = "a Minix file system",
	.kind = FDEMU_CONTENTS_MINIX,
	.signature_only = true,
	.list = list_minix,
};

const struct fdemu_fs_type fdemu_fs_tar = {
	.name = "tar",
	.title = "a tar archive",
	.kind = FDEMU_CONTENTS_TAR,
	.signature_only = true,
	.list = list_tar,
};

const struct fdemu_fs_type fdemu_fs_dfs = {
	.name = "acorn-dfs",
	.title = "an Acorn DFS file system",
	.kind = FDEMU_CONTENTS_ACORN_DFS,
	.signature_only = true,
	.list = list_dfs,
};

const struct fdemu_fs_type fdemu_fs_isis = {
	.name = "isis",
	.title = "an Intel ISIS file system",
	.kind = FDEMU_CONTENTS_ISIS,
	.signature_only = true,
	.list = list_isis,
};

const struct fdemu_fs_type fdemu_fs_rt11 = {
	.name = "rt11",
	.title = "a DEC RT-11 file system",
	.kind = FDEMU_CONTENTS_RT11,
	.signature_only = true,
	.list = list_rt11,
};
