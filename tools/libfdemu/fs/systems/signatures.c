// SPDX-License-Identifier: GPL-2.0
/* File systems that are recognised, but whose files fdemu does not list. */
#include <string.h>

#include "disk/formats/formats.h"
#include "fs/entries.h"
#include "fs/order.h"

/* A TI-99 volume's map of the sectors in use, with a bit for each. */
#define TI99_MAP_AT		0x38
#define TI99_MAP_SECTORS	1600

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

/* Offer a volume to Linux's driver only if it fits the disk, which that driver does not check. */
static bool offer_to_linux(struct fdemu_reading *reading, unsigned int blocks,
			   unsigned int block_bytes)
{
	reading->blocks = blocks;
	reading->block_bytes = block_bytes;
	if ((uint64_t)blocks * block_bytes <= reading->store->desc->bytes)
		reading->mount_type = reading->type->name;
	else
		reading->refusal =
			"it is larger than the disk (see the options cylinders and sides)";
	return true;
}

/* The superblock is at 1024; versions 1 and 2 differ in their magic, as do name lengths. */
static bool list_minix(struct fdemu_reading *reading)
{
	const uint8_t *super = fdemu_peek_device(reading->store, 1024, 32);
	unsigned int magic = super ? fdemu_le16(super + 16) : 0;

	/* A floppy disk's bitmap of inodes takes one block. */
	if (magic == 0x137f || magic == 0x138f)
		return fdemu_le16(super + 4) == 1 &&
		       offer_to_linux(reading, fdemu_le16(super + 2), 1024);
	if (magic == 0x2468 || magic == 0x2478)
		return fdemu_le16(super + 4) == 1 &&
		       offer_to_linux(reading, fdemu_le32(super + 20), 1024);
	return super && fdemu_le16(super + 24) == 0x4d5a && fdemu_le16(super + 6) == 1 &&
	       offer_to_linux(reading, fdemu_le32(super + 20), fdemu_le16(super + 28));
}

static bool list_ext2(struct fdemu_reading *reading)
{
	const uint8_t *super = fdemu_peek_device(reading->store, 1024, 58);

	/* The magic, and a block size of at most 4096. */
	return super && fdemu_le16(super + 56) == 0xef53 && fdemu_le16(super + 24) <= 2 &&
	       offer_to_linux(reading, fdemu_le32(super + 4), 1024 << fdemu_le16(super + 24));
}

static bool list_tar(struct fdemu_reading *reading)
{
	return has_text(reading, 257, "ustar");
}

/* The @list operation of a file system that is recognised by its @geometry operation. */
static bool list_stated(struct fdemu_reading *reading)
{
	const struct fdemu_medium_desc *desc = reading->store->desc;
	struct fdemu_bytes device = { fdemu_desc_data(desc), desc->bytes };

	if (!reading->type->geometry(&device, &reading->stated))
		return false;
	reading->score = fdemu_shape_score(reading, 0) + (reading->store->geometry.sector_bytes ==
							  reading->stated.sector_bytes);
	return true;
}

/* A name, the total of sectors, those on a track, "DSK", a flag, the cylinders and the sides. */
static bool ti99_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	const uint8_t *volume = raw->data;
	unsigned int total, sectors, sides;

	if (raw->size < 256 || memcmp(volume + 13, "DSK", 3))
		return false;
	total = fdemu_be16(volume + 10);
	/* The first controller has one format, and leaves these fields 0. */
	sectors = volume[12] ?: 9;
	sides = volume[18] ?: total == 720 ? 2 : 1;
	if (!total || sectors > 36 || sides > 2 || total % (sectors * sides))
		return false;
	*geometry = (struct fdemu_geometry){ total / (sectors * sides), sides, sectors, 256 };
	return true;
}

/* TI-99 images have the volume's own order, out and back; but a capture's sides alternate. */
static unsigned int ti99_side_orders(const struct fdemu_bytes *raw, const char *name,
				     const struct fdemu_geometry *geometry)
{
	unsigned int count = geometry->sectors, total = 2 * geometry->cylinders * count;
	unsigned int blank_own = 0, blank_alternate = 0, alternate, cyl, side;

	(void)name;
	if (geometry->sides != 2 || total > TI99_MAP_SECTORS || raw->size != total * 256)
		return 0;
	/* In the right order, few of the sectors in use are blank. */
	for (unsigned int n = 0; n < total; n++) {
		if (!(raw->data[TI99_MAP_AT + n / 8] & BIT(n % 8)))
			continue;
		fdemu_track_place(FDEMU_SIDES_OUT_BACK, geometry->cylinders, 2, n / count, &cyl,
				  &side);
		alternate = (2 * cyl + side) * count + n % count;
		blank_own += fdemu_all_same(raw->data + n * 256, 256);
		blank_alternate += fdemu_all_same(raw->data + alternate * 256, 256);
	}
	return 2 * blank_alternate < blank_own ? BIT(FDEMU_SIDES_ALTERNATE) : 0;
}

/* The free space map ends with the total of sectors, and the root lies between two marks. */
static bool adfs_geometry(const struct fdemu_bytes *raw, struct fdemu_geometry *geometry)
{
	unsigned int total;

	if (raw->size < 1792 || memcmp(raw->data + 513, "Hugo", 4) ||
	    memcmp(raw->data + 1787, "Hugo", 4))
		return false;
	total = fdemu_le16(raw->data + 252);
	*geometry = (struct fdemu_geometry){ total > 640 ? 80 : 40, total > 1280 ? 2 : 1, 16, 256 };
	return true;
}

/* The superblock has a version, then the name. */
static bool list_cromix(struct fdemu_reading *reading)
{
	return has_text(reading, 514, "cromix");
}

/* The second 256 bytes are the label and its dates, then the heads and the cylinders. */
static bool list_oasis(struct fdemu_reading *reading)
{
	const uint8_t *label = fdemu_peek_device(reading->store, 256, 32);
	const struct fdemu_geometry *geometry = &reading->store->geometry;

	/* The sectors on a track are counted in units of 256 bytes. */
	return label && fdemu_plain_name(label, 8) && label[23] >> 4 == geometry->sides &&
	       label[24] == geometry->cylinders &&
	       label[25] == geometry->sectors * geometry->sector_bytes / 256;
}

/* Sector 360 has a version and the count of sectors for files, which depends on the density. */
static bool list_atari(struct fdemu_reading *reading)
{
	const uint8_t *table = fdemu_peek(fdemu_store_nth(reading->store, 359), 128);
	unsigned int total = table ? fdemu_le16(table + 1) : 0;

	return ((total >= 707 && total <= 709) || total == 1010) && table[0] - 1U < 2 &&
	       fdemu_le16(table + 3) <= total;
}

/* The sector of this rank on side 0, if tracks are as the Color Computer and Dragon have them. */
static const uint8_t *peek_6809(const struct fdemu_reading *reading, unsigned int cyl,
				unsigned int rank)
{
	const struct fdemu_store_track *track = fdemu_store_track(reading->store, cyl, 0);

	return track->count == 18 ? fdemu_peek(fdemu_track_rank(track, rank), 256) : NULL;
}

/* The map on cylinder 20 ends with the cylinders and sectors, and their complements. */
static bool list_dragon(struct fdemu_reading *reading)
{
	const uint8_t *map = peek_6809(reading, 20, 0);

	return map && (map[253] == 18 || map[253] == 36) && map[252] >= 35 &&
	       (fdemu_le16(map + 252) ^ fdemu_le16(map + 254)) == 0xffff;
}

/* Each of 68 granules is free, leads to another, or is a file's last and counts its sectors. */
static bool list_rs_dos(struct fdemu_reading *reading)
{
	const uint8_t *table = peek_6809(reading, 17, 1);
	uint8_t seen[32] = {};
	unsigned int ends = 0;

	for (unsigned int i = 0; table && i < 68; i++) {
		if (table[i] >= 0xc0 && table[i] <= 0xc9)
			ends++;
		else if (table[i] != 0xff && (table[i] >= 80 || fdemu_seen_before(seen, table[i])))
			return false;
	}
	return ends;
}

/*
 * Block 1 is the directory, in 12-bit words: minus the entries, the first block
 * of files, the next directory block, a flag, and minus the extra words an entry.
 */
static bool list_os8(struct fdemu_reading *reading)
{
	unsigned int size = reading->store->geometry.sector_bytes, word[5];
	const uint8_t *block = fdemu_peek(fdemu_track_rank(fdemu_store_track(reading->store, 1, 0),
							   size == 128 ? 8 : 6), 128);

	if (!block || reading->store->geometry.sectors != 26)
		return false;
	for (unsigned int i = 0; i < 5; i++)
		word[i] = fdemu_be16(block + i * 3 / 2) >> (i % 2 ? 0 : 4) & 07777;
	return word[0] >= 07700 && (word[1] == 7 || word[1] == 070) && word[2] <= 6 &&
	       (!word[4] || word[4] == 07777);
}

/* Block @n of a PDP-11's disk, in the order of DEC's drivers for its shape. */
static bool peek_dec(struct fdemu_reading *reading, unsigned int n, uint8_t block[512])
{
	bool is_rx50 = reading->store->geometry.sectors == 10;
	struct fdemu_ordered volume;

	fdemu_ordered_open(&volume, reading, is_rx50 ? &fdemu_rx50_order : &fdemu_rx01_order);
	return fdemu_ordered_peek(&volume, n * 512, block, 512);
}

static bool list_files11(struct fdemu_reading *reading)
{
	uint8_t home[512];

	return peek_dec(reading, 1, home) && !memcmp(home + 496, "DECFILE11", 9);
}

/* Block 1 leads to block 2 and names the bitmap twice; block 2 gives entries 9 words. */
static bool list_xxdp(struct fdemu_reading *reading)
{
	uint8_t first[512], second[512];

	return peek_dec(reading, 1, first) && peek_dec(reading, 2, second) &&
	       fdemu_le16(first) == 2 && fdemu_le16(first + 4) > 2 &&
	       fdemu_le16(first + 4) == fdemu_le16(first + 6) && !fdemu_le16(second) &&
	       fdemu_le16(second + 6) == 9;
}

/* Sector 9 of the label track has a seal, a version, and then the geometry. */
static bool list_pilot(struct fdemu_reading *reading)
{
	const uint8_t *seal = fdemu_peek_device(reading->store, 8 * 128, 10);

	return seal && fdemu_be16(seal) == 0141414 && fdemu_be16(seal + 6) - 1U < 2 &&
	       fdemu_be16(seal + 8) == reading->store->geometry.sectors;
}

/* The directory starts cylinder 1, and the system's own file starts the directory. */
static bool list_datapoint(struct fdemu_reading *reading)
{
	return has_text(reading, 26 * 128 + 4, "SYSTEM0 SYS");
}

/* A mark, a label of six characters, the directory's place, and a constant. */
static bool list_lif(struct fdemu_reading *reading)
{
	const uint8_t *label = fdemu_peek_device(reading->store, 0, 16);

	return label && fdemu_be16(label) == 0x8000 && !fdemu_be16(label + 8) &&
	       fdemu_be16(label + 10) && fdemu_be16(label + 12) == 0x1000;
}

#define SIGNATURE(id, word, words, ...)							\
	const struct fdemu_fs_type fdemu_fs_##id = {					\
		.name = word, .title = words, .signature_only = true, __VA_ARGS__	\
	}

SIGNATURE(unformatted, "unformatted", "no sectors", .list = list_unformatted,
	  .empty = true, .next_step = "'fdemuctl format' formats it in a drive");
SIGNATURE(blank, "blank", "nothing: it is formatted and blank", .list = list_blank,
	  .empty = true, .next_option = "diskdef",
	  .next_step = " makes it a CP/M disk, and mkfs.fat on a drive a FAT one");
SIGNATURE(ext2, "ext2", "an ext2 file system", .list = list_ext2,
	  .linux_types = { "ext2", "ext3", "ext4" });
SIGNATURE(minix, "minix", "a Minix file system", .list = list_minix,
	  .linux_types = { "minix" });
SIGNATURE(tar, "tar", "a tar archive", .list = list_tar, .lister = "tar --force-local -tvf");
SIGNATURE(ti99, "ti99", "a TI-99/4A file system",
	  .list = list_stated, .geometry = ti99_geometry,
	  .raw = { .side_orders = ti99_side_orders, .turns_back = true });
SIGNATURE(adfs, "acorn-adfs", "an Acorn ADFS file system",
	  .list = list_stated, .geometry = adfs_geometry);
SIGNATURE(cromix, "cromix", "a Cromix file system", .list = list_cromix);
SIGNATURE(oasis, "oasis", "an OASIS or THEOS file system", .list = list_oasis);
SIGNATURE(atari, "atari-dos", "an Atari DOS file system", .list = list_atari);
SIGNATURE(dragon, "dragon-dos", "a DragonDOS file system", .list = list_dragon);
SIGNATURE(rs_dos, "rs-dos", "a Color Computer Disk BASIC file system", .list = list_rs_dos);
SIGNATURE(os8, "os8", "a DEC OS/8 file system", .list = list_os8);
SIGNATURE(files11, "files11", "a DEC Files-11 file system", .list = list_files11);
SIGNATURE(xxdp, "xxdp", "a DEC XXDP or DOS-11 file system", .list = list_xxdp);
SIGNATURE(pilot, "xerox-pilot", "a Xerox Pilot file system", .list = list_pilot);
SIGNATURE(datapoint, "datapoint-dos", "a Datapoint DOS file system", .list = list_datapoint);
SIGNATURE(lif, "hp-lif", "an HP LIF file system", .list = list_lif);
