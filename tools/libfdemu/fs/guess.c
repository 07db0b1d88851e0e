// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "fs/ibm/label.h"

#include "probes.h"

#define UNUSED __attribute__((__unused__))

bool fdemu_all_same(const uint8_t *bytes, size_t count)
{
	return !count || !memcmp(bytes, bytes + 1, count - 1);
}

static bool has_text(const struct fdemu_medium_desc *desc, size_t offset, const char *text)
{
	const uint8_t *bytes = fdemu_peek(desc, offset, strlen(text));

	return bytes && !memcmp(bytes, text, strlen(text));
}

static bool probe_unformatted(const struct fdemu_medium_desc *desc,
			      struct fdemu_contents *contents UNUSED)
{
	return !desc->nr_sectors;
}

/* Tracks may differ in their filler, but a disk whose sectors do is holding something. */
static bool probe_blank(const struct fdemu_medium_desc *desc,
			struct fdemu_contents *contents UNUSED)
{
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
static bool probe_minix(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents)
{
	const uint8_t *super = fdemu_peek(desc, 1024, 32);
	unsigned int magic = super ? fdemu_le16(super + 16) : 0;
	bool old = magic == 0x137f || magic == 0x138f || magic == 0x2468 || magic == 0x2478;

	/* A floppy disk's bitmap of inodes takes one block. */
	if (!super || !(old ? fdemu_le16(super + 4) == 1 :
			fdemu_le16(super + 24) == 0x4d5a && fdemu_le16(super + 6) == 1))
		return false;
	contents->mount_type = "minix";
	return true;
}

static bool probe_ext2(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents)
{
	const uint8_t *super = fdemu_peek(desc, 1024, 58);

	/* The magic, and a block size of at most 4096. */
	if (!super || fdemu_le16(super + 56) != 0xef53 || fdemu_le16(super + 24) > 2)
		return false;
	contents->mount_type = "ext2";
	return true;
}

static bool probe_tar(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents UNUSED)
{
	return has_text(desc, 257, "ustar");
}

/* The second sector of the catalogue counts the files, in eights, and the disk's sectors. */
static bool probe_dfs(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents UNUSED)
{
	struct fdemu_geometry geometry = fdemu_geometry_of(desc);
	const uint8_t *counts = fdemu_peek(desc, 256, 8);
	unsigned int sectors = counts ? (counts[6] & 3) << 8 | counts[7] : 0;

	return geometry.sectors == 10 && geometry.sector_bytes == 256 &&
	       (sectors == 400 || sectors == 800) && counts[5] % 8 == 0 && !(counts[6] & 0xcc);
}

/* The directory is at track 1 sector 2, and lists itself: status, name and extension. */
static bool probe_isis(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents UNUSED)
{
	struct fdemu_geometry geometry = fdemu_geometry_of(desc);
	const uint8_t *track = fdemu_peek(desc, geometry.sectors * 128, geometry.sectors * 128);

	return track && geometry.sector_bytes == 128 &&
	       memmem(track, geometry.sectors * 128, "\0ISIS\0\0DIR", 10);
}

/* The home block names the system; DEC's sector mapping moves it about the first tracks. */
static bool probe_rt11(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents UNUSED)
{
	for (size_t end = 128; end <= 4 * 26 * 128; end += 128)
		if (has_text(desc, end - 16, "DECRT11A"))
			return true;
	return false;
}

static bool probe_labels(const struct fdemu_medium_desc *desc,
			 struct fdemu_contents *contents UNUSED)
{
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);

	for (unsigned int i = 0; i < desc->nr_tracks; i++) {
		const struct fdemu_track_desc *track = &fdemu_desc_tracks(desc)[i];

		for (unsigned int n = track->nr_sectors; n; n--, sector++) {
			const uint8_t *data = fdemu_desc_data(desc) + sector->offset;

			if (!track->cyl && !track->side && sector->size >= FDEMU_LABEL_BYTES &&
			    sector->id_number >= FDEMU_VOLUME_SECTOR &&
			    (fdemu_label_is(data, "VOL1") || fdemu_label_is(data, "HDR1")))
				return true;
		}
	}
	return false;
}

/* Labels come last: many systems leave the factory's label track in place, and ignore it. */
static const struct probe {
	bool (*test)(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents);
	enum fdemu_contents_kind kind;
	const char *name;
	const char *title;
} probes[] = {
	{ probe_unformatted, FDEMU_CONTENTS_UNFORMATTED, "unformatted", "no sectors" },
	{ probe_blank, FDEMU_CONTENTS_BLANK, "blank", "nothing: it is formatted and blank" },
	{ fdemu_probe_fat, FDEMU_CONTENTS_FAT, "fat", "a FAT file system" },
	{ fdemu_probe_fat_no_bpb, FDEMU_CONTENTS_FAT_NO_BPB, "fat-no-bpb",
	  "a FAT file system with no parameter block, as from DOS 1" },
	{ probe_ext2, FDEMU_CONTENTS_EXT2, "ext2", "an ext2 file system" },
	{ probe_minix, FDEMU_CONTENTS_MINIX, "minix", "a Minix file system" },
	{ probe_tar, FDEMU_CONTENTS_TAR, "tar", "a tar archive" },
	{ probe_dfs, FDEMU_CONTENTS_ACORN_DFS, "acorn-dfs", "an Acorn DFS file system" },
	{ probe_isis, FDEMU_CONTENTS_ISIS, "isis", "an Intel ISIS file system" },
	{ probe_rt11, FDEMU_CONTENTS_RT11, "rt11", "a DEC RT-11 file system" },
	{ fdemu_probe_cpm, FDEMU_CONTENTS_CPM, "cpm", "a CP/M file system" },
	{ probe_labels, FDEMU_CONTENTS_IBM_LABELS, "ibm-labels", "IBM data set labels" },
	{ NULL, FDEMU_CONTENTS_UNKNOWN, "unknown", "data of an unknown kind" },
};

void fdemu_contents_guess(const struct fdemu_medium_desc *desc, struct fdemu_contents *contents)
{
	const struct probe *probe = probes;

	*contents = (struct fdemu_contents){};
	while (probe->test && !probe->test(desc, contents))
		probe++;
	contents->kind = probe->kind;
	contents->name = probe->name;
	contents->title = probe->title;
}
