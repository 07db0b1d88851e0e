// SPDX-License-Identifier: GPL-2.0
/* FAT volumes that Linux refuses, and damaged ones. */
#include "kselftest_harness.h"

#include "host/lib/platter.h"

#define SD_8		{ 77, 1, .track = { FM_500, 26, 0, 1 } }
#define DD_8		{ 77, 2, .track = { MFM_500, 8, 3, 1 } }
#define FM_TRACK_0	{ 77, 1, { MFM_500, 8, 3, 1 }, 26, .short_sectors = true }
#define MINI(cylinders, sides, sectors) { cylinders, sides, .track = { MFM_250, sectors, 2, 1 } }

/* 1 January 1980, which stands for any earlier date too. */
#define EPOCH		(1 << 5 | 1)

#define PROGRAM_BYTES	9000
#define TEXT		"The first line.\r\nThe second line.\r\n\x1a"
#define FILES		"EDIT.EXE 9000 1983-03-08 12:30:04 RA, NOTE.TXT 36"

/**
 * struct format - a volume, in its own sectors
 * @disk: what it lies on
 * @reserved: before the FATs
 * @fats: how many there are
 * @fat_sectors: of each
 * @root_entries: room in the top directory
 * @cluster_bytes: of a cluster
 * @id: the first byte of a FAT
 * @media: the media byte of its parameter block; 0 if it has none
 * @old: entries have 16 bytes
 * @skewed: as the Rainbow's, from cylinder 2
 * @sides: that it uses; 0 for all
 * @sectors: that it uses of a track; 0 for all
 */
struct format {
	struct platter disk;
	unsigned int reserved, fats, fat_sectors, root_entries, cluster_bytes, id;
	unsigned int media;
	bool old, skewed;
	unsigned int sides, sectors;
};

static const struct format pc_360 = { MINI(40, 2, 9), 1, 2, 2, 112, 1024, 0xfd, .media = 0xfd };

static struct format made;
static unsigned int size, root, first_cluster;

static uint8_t *at(unsigned int offset)
{
	static const uint8_t numbers[] = { 1, 3, 5, 7, 9, 2, 4, 6, 8, 10 };
	unsigned int track = offset / size / made.sectors, rank = offset / size % made.sectors;

	if (made.skewed && track >= 2)
		rank = numbers[rank] - 1;
	track *= made.disk.sides / made.sides;
	return platter_nth(made.disk.short_track + track * made.disk.track.count + rank) +
	       offset % size;
}

static unsigned int cluster_at(unsigned int n)
{
	return first_cluster + (n - 2) * made.cluster_bytes;
}

static void link_in(unsigned int copy, unsigned int n, unsigned int next)
{
	unsigned int offset = (made.reserved + copy * made.fat_sectors) * size + n * 3 / 2;

	*at(offset) = n % 2 ? (*at(offset) & 0x0f) | next << 4 : next;
	*at(offset + 1) = n % 2 ? next >> 4 : (*at(offset + 1) & 0xf0) | next >> 8;
}

static void set_link(unsigned int n, unsigned int next)
{
	for (unsigned int copy = 0; copy < made.fats; copy++)
		link_in(copy, n, next);
}

/* Entry @n of the directory at @directory. */
static uint8_t *set_entry(unsigned int directory, unsigned int n, const char *name,
			  unsigned int attributes, unsigned int cluster, unsigned int bytes)
{
	uint8_t *entry = at(directory + n * (made.old ? 16 : 32));

	memset(entry, 0, made.old ? 16 : 32);
	put_text(entry, name);
	entry[11] = attributes;
	put_le16(entry + (made.old ? 11 : 26), cluster);
	put_le16(entry + (made.old ? 13 : 28), bytes);
	return entry;
}

static const uint8_t *program(void)
{
	static uint8_t bytes[PROGRAM_BYTES];

	memcpy(bytes, platter_pattern(1), sizeof(bytes));
	put_text(bytes, "MZ");
	return bytes;
}

/* The program starts in cluster 2, steps over the text in 3, and goes on from 4. */
static void put_files(void)
{
	const uint8_t *bytes = program();
	uint8_t *entry = set_entry(root, 0, "EDIT    EXE", 0x21, 2, PROGRAM_BYTES);

	if (!made.old) {
		put_le16(entry + 22, 12 << 11 | 30 << 5 | 2);
		put_le16(entry + 24, 3 << 9 | 3 << 5 | 8);
	}
	for (unsigned int i = 0; i < PROGRAM_BYTES; i++) {
		unsigned int part = i / made.cluster_bytes, n = part ? part + 3 : 2;

		*at(cluster_at(n) + i % made.cluster_bytes) = bytes[i];
		set_link(n, i == PROGRAM_BYTES - 1 ? 0xfff : part + 4);
	}
	set_entry(root, 1, "\345ONE    BAK", 0, 3, 100);
	set_entry(root, 2, "NOTE    TXT", 0, 3, strlen(TEXT));
	put_text(at(cluster_at(3)), TEXT);
	set_link(3, 0xfff);
}

static void put_bpb(void)
{
	uint8_t *boot = at(0);
	unsigned int tracks = made.disk.cylinders * made.sides - !!made.disk.short_track;

	put_text(boot, "\xeb\x1c\x90MSDOS2.0");
	put_le16(boot + 11, size);
	boot[13] = made.cluster_bytes / size;
	put_le16(boot + 14, made.reserved);
	boot[16] = made.fats;
	put_le16(boot + 17, made.root_entries);
	put_le16(boot + 19, tracks * made.sectors);
	boot[21] = made.media;
	put_le16(boot + 22, made.fat_sectors);
	put_le16(boot + 24, made.sectors);
	put_le16(boot + 26, made.sides);
}

/* Returns the size of its raw image. */
static size_t make(struct format format)
{
	const struct platter *disk = &format.disk;
	size_t bytes;

	made = format;
	made.sides = format.sides ?: disk->sides;
	made.sectors = format.sectors ?: disk->track.count;
	size = 128 << disk->track.code;
	bytes = disk->cylinders * disk->sides * disk->track.count * size;
	root = (made.reserved + made.fats * made.fat_sectors) * size;
	first_cluster = root + (made.root_entries * (made.old ? 16 : 32) + size - 1) / size * size;

	platter_new(*disk);
	memset(platter_nth(0), 0xf6, bytes + disk->short_track * size);
	for (unsigned int i = 0; i < first_cluster; i++)
		*at(i) = i < root || made.media ? 0 : 0xe5;
	set_link(0, 0xf00 | made.id);
	set_link(1, 0xfff);
	if (made.media)
		put_bpb();
	put_files();
	return bytes;
}

#define EXPECT_FILES(listing) do {							\
	EXPECT_SAYS(listing, made.old ? "EDIT.EXE 9000, NOTE.TXT 36" : FILES);		\
	EXPECT_TRUE(platter_holds("EDIT.EXE", program(), PROGRAM_BYTES));		\
	EXPECT_STREQ("The first line.\nThe second line.\n", platter_text("note.txt"));	\
} while (0)

FIXTURE(format) {};
FIXTURE_SETUP(format) {}
FIXTURE_TEARDOWN(format) {}

/* @layout is NULL for one that must be worked out. */
FIXTURE_VARIANT(format) {
	const char *layout;
	struct format format;
};

#define FORMAT(name, layout, ...) FIXTURE_VARIANT_ADD(format, name) { layout, { __VA_ARGS__ } }

FORMAT(dos_0_11, "86-dos-0", SD_8, 52, 2, 6, 64, 512, 0xff, .old = true);
FORMAT(dos_1_14, "86-dos-1", SD_8, 52, 2, 6, 64, 512, 0xfe, .media = 0);
FORMAT(single_density, "dos-250", SD_8, 1, 2, 6, 68, 512, 0xfe, .media = 0);
FORMAT(single_density_bpb, "bpb", SD_8, 1, 2, 6, 68, 512, 0xfe, .media = 0xfe);
FORMAT(double_density, "dos-1232", DD_8, 1, 2, 2, 192, 1024, 0xf8, .media = 0);
FORMAT(pc_160, "pc-160", MINI(40, 1, 8), 1, 2, 1, 64, 512, 0xfe, .media = 0);
FORMAT(pc_160_on_360, "pc-160", MINI(40, 2, 9), 1, 2, 1, 64, 512, 0xfe, .sides = 1, .sectors = 8);
FORMAT(one_side_of_two, "bpb", MINI(40, 2, 9), 1, 2, 2, 64, 512, 0xfc, .media = 0xfc, .sides = 1);
FORMAT(tandy_2000, "bpb", MINI(80, 2, 9), 1, 2, 2, 112, 2048, 0xfd, .media = 0xed);
FORMAT(rainbow, "rainbow", MINI(80, 1, 10), 20, 2, 3, 96, 512, 0xfa, .skewed = true);
FORMAT(fm_track_0, "bpb-track1", FM_TRACK_0, 1, 2, 1, 96, 1024, 0xfe, .media = 0xfe);
FORMAT(fm_track_0_no_bpb, NULL, FM_TRACK_0, 0, 2, 1, 96, 1024, 0xfe, .media = 0);
FORMAT(in_no_table, NULL, MINI(80, 2, 8), 1, 2, 1, 144, 2048, 0xfd, .media = 0);
FORMAT(like_a_row, NULL, MINI(70, 1, 9), 1, 2, 2, 128, 512, 0xfc, .media = 0);

FIXTURE_VARIANT_ADD(format, master_512) {
	"acorn-800",
	{ { 80, 2, .track = { MFM_250, 5, 3, 1 } }, 0, 1, 2, 192, 1024, 0xfd, .media = 0 }
};

FIXTURE_VARIANT_ADD(format, sectors_of_256) {
	NULL, { { 40, 2, .track = { MFM_250, 16, 1, 1 } }, 2, 2, 3, 96, 1024, 0xff, .media = 0 }
};

TEST_F(format, is_read)
{
	size_t bytes = make(variant->format);

	EXPECT_FILES(platter_list(NULL));
	if (variant->layout) {
		EXPECT_STREQ(variant->layout, platter_about()->layout);
		EXPECT_EQ(NULL, platter_about()->unsafe) TH_LOG("%s", platter_about()->unsafe);
	} else {
		EXPECT_SAYS(platter_about()->unsafe, "allows writing");
	}
	if (!made.disk.short_track)
		EXPECT_FILES(platter_list_raw(bytes));
}

/* A new file takes the erased entry and the first free cluster, which follows the program. */
TEST_F(format, is_written_in_its_own_way)
{
	const struct fdemu_bytes contents = { (uint8_t *)platter_pattern(2), 512 };
	struct fdemu_error err = {};
	unsigned int n;
	char fstype[96];

	make(variant->format);
	platter_list(NULL);
	snprintf(fstype, sizeof(fstype), "fat:%s", platter_about()->layout);
	platter_list(fstype);
	ASSERT_EQ(0, fdemu_files_put(platter_files(), "new.dat", &contents, 0, &err) ?:
		     fdemu_files_change(platter_files(), "NEW.DAT", &(int64_t){ 0 }, false, &err))
		TH_LOG("%s", err.message);

	n = (PROGRAM_BYTES - 1) / made.cluster_bytes + 4;
	if (made.old)
		set_entry(root, 1, "NEW     DAT", 0, n, contents.size);
	else
		put_le16(set_entry(root, 1, "NEW     DAT", 0x20, n, contents.size) + 24, EPOCH);
	set_link(n, 0xfff);
	for (unsigned int i = 0; i < made.cluster_bytes; i++)
		*at(cluster_at(n) + i) = i < contents.size ? contents.data[i] : 0;
	EXPECT_TRUE(platter_matches());
}

TEST(linux_is_offered_only_what_it_reads_rightly)
{
	const struct format tandy = { MINI(80, 2, 9), 1, 2, 2, 112, 2048, 0xfd, .media = 0xed };
	const struct format small = { SD_8, 1, 2, 6, 68, 512, 0xfe, .media = 0xfe };

	make(pc_360);
	platter_list(NULL);
	EXPECT_STREQ("vfat", platter_about()->contents.mount_type);
	memset(at(11), 0, 20);
	platter_list(NULL);
	EXPECT_STREQ("dos1xfloppy", platter_about()->contents.mount_options);
	*at(0) = 0xe9;
	EXPECT_FILES(platter_list(NULL));
	EXPECT_EQ(NULL, platter_about()->contents.mount_type);

	for (unsigned int i = 0; i < 2; i++) {
		make(i ? tandy : small);
		EXPECT_FILES(platter_list(NULL));
		EXPECT_EQ(NULL, platter_about()->contents.mount_type);
	}
}

/* vfat would hide each of these files, or might take it for another. */
TEST(linux_is_not_offered_names_that_it_confuses)
{
	static const char *const names[] = {
		"LABELLED   ", "note    txt", "NOTE.TXT   ", "\203C1     TXT", "A/B        ",
		"DOT.       ",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++) {
		make(pc_360);
		set_entry(root, 3, names[i], i ? 0 : 0x08, 20, 1);
		set_link(20, 0xfff);
		platter_list(NULL);
		EXPECT_EQ(3, platter_about()->entries);
		EXPECT_EQ(NULL, platter_about()->contents.mount_type) TH_LOG("%s", names[i]);
	}
}

TEST(an_x68000s_names_have_18_characters)
{
	make((struct format){ DD_8, 1, 2, 2, 192, 1024, 0xfe, .media = 0xfe });
	put_text(set_entry(root, 3, "chapter_txt", 0, 0, 0) + 12, "one");
	put_text(set_entry(root, 4, "chapter_txt", 0, 0, 0) + 12, "twentyfour");
	EXPECT_SAYS(platter_list(NULL), "chapter_.txt 0, chapter_.txt%~2 0");
	put_text(at(0), "\x60\x3c\x90X68IPL30");
	EXPECT_SAYS(platter_list(NULL), "chapter_one.txt 0, chapter_twentyfour.txt 0");
	EXPECT_EQ(NULL, platter_about()->contents.mount_type);
}

TEST(a_false_or_lost_bpb_is_overruled)
{
	make(pc_360);
	*at(13) = 4;
	EXPECT_FILES(platter_list(NULL));
	EXPECT_EQ(NULL, platter_about()->contents.mount_type);
	platter_spoil(at(0));
	EXPECT_FILES(platter_list(NULL));
}

/* The table has this format with 192 entries. Only the data in that root tells against it. */
TEST(a_root_that_is_smaller_than_the_tables)
{
	make((struct format){ DD_8, 1, 2, 2, 128, 1024, 0xfe, .media = 0 });
	memset(at(root), 0, 128 * 32);
	set_entry(root, 0, "DATA       ", 0, 2, 2048);
	set_link(2, 3);
	memcpy(at(cluster_at(2)), platter_pattern(4), 4096);
	platter_list(NULL);
	EXPECT_TRUE(platter_holds("DATA", platter_pattern(4), 2048) || *platter_warnings());
	EXPECT_NE(NULL, platter_about()->unsafe);
}

/* With no parameter block, nothing tells the end of a root from a file that starts with zeros. */
TEST(a_root_of_no_certain_size)
{
	static uint8_t contents[4096];

	for (unsigned int entries = 48; entries <= 144; entries += 48) {
		make((struct format){ MINI(40, 2, 9), 1, 2, 2, entries, 1024, 0xfd, .media = 0 });
		memset(at(root), 0, entries * 32);
		memcpy(at(first_cluster), platter_pattern(2), 40000);
		memcpy(contents + 2560, platter_pattern(4), 1536);
		memcpy(at(first_cluster), contents, sizeof(contents));
		set_entry(root, 0, "DATA       ", 0, 2, sizeof(contents));
		for (unsigned int n = 2; n < 20; n++)
			set_link(n, n < 5 ? n + 1 : n == 5 ? 0xfff : 0);
		ASSERT_EQ(0, strncmp(platter_list(NULL), "fat-no-bpb, DATA 4096", 21));
		EXPECT_TRUE(fdemu_files_at(platter_files(), 0)->flaw ||
			    platter_holds("DATA", contents, sizeof(contents)));
	}
}

/* Cluster 20 was a folder, and its file had the rest of the data. */
TEST(erased_files_account_for_their_data)
{
	make(pc_360);
	memset(at(cluster_at(20)), 0, 1024);
	memcpy(at(cluster_at(21)), platter_pattern(2), 60000);
	set_entry(cluster_at(20), 0, ".          ", 0x10, 20, 0);
	set_entry(cluster_at(20), 1, "\345IG        ", 0, 21, 60000);
	for (unsigned int n = 2; n < 20; n++)
		set_link(n, 0);
	memset(at(root), 0, 512);
	platter_list(NULL);
	EXPECT_NE(NULL, platter_about()->refusal);
	set_entry(root, 0, "\345UB        ", 0x10, 20, 0);
	EXPECT_STREQ("fat", platter_list(NULL));
	EXPECT_EQ(NULL, platter_about()->refusal);
}

TEST(two_sectors_that_start_like_a_fat_are_not_enough)
{
	make((struct format){ SD_8, 1, 2, 6, 68, 512, 0xfe, .media = 0 });
	set_entry(root, 0, "\xe5", 0, 0, 0);
	set_entry(root, 2, "\xe5", 0, 0, 0);
	EXPECT_STREQ("fat-no-bpb", platter_list(NULL));
	for (unsigned int copy = 0; copy < 2; copy++)
		memcpy(at(128 + copy * 768 + 3), platter_pattern(3), 700);
	EXPECT_STREQ("unknown", platter_list(NULL));
}

/* Cluster 20 is the folder SUB, and 21 its file. */
static void make_folder(void)
{
	make(pc_360);
	set_entry(root, 3, "SUB        ", 0x10, 20, 0);
	memset(at(cluster_at(20)), 0, 1024);
	set_entry(cluster_at(20), 0, ".          ", 0x10, 20, 0);
	set_entry(cluster_at(20), 1, "..         ", 0x10, 0, 0);
	set_entry(cluster_at(20), 3, "CAF\220AU~1TXT", 0x06, 21, 3);
	set_entry(cluster_at(20), 2, "\xe5", 0, 0, 0);
	put_text(at(cluster_at(21)), "abc");
	set_link(20, 0xfff);
	set_link(21, 0xfff);
}

TEST(folders_labels_and_long_names)
{
	uint8_t *part, sum = 0;

	make_folder();
	set_entry(root, 4, "MY DISK    ", 0x08, 0, 0);
	EXPECT_STREQ("fat, " FILES ", SUB/, SUB/CAFÉAU~1.TXT 3 HS", platter_list(NULL));
	EXPECT_STREQ("MY DISK", platter_about()->label);

	part = at(cluster_at(20) + 64);
	for (unsigned int i = 0; i < 11; i++)
		sum = (sum << 7) + (sum >> 1) + part[32 + i];
	memcpy(part, "AC\0a\0f\0\xe9\0/\0\x0f\0?a\0u\0.\0t\0x\0t\0\0\0\0\0\xff\xff", 32);
	part[13] = sum;
	EXPECT_SAYS(platter_list(NULL), "SUB/Café%2Fau.txt 3");
	EXPECT_TRUE(platter_holds("sub/café%2FAU.TXT", "abc", 3));
	part[13]++;
	EXPECT_SAYS(platter_list(NULL), "SUB/CAFÉAU~1.TXT 3");
}

TEST(files_after_an_end_mark)
{
	/* These are stale: the clusters of one are free, and those of the other have an owner. */
	make_folder();
	set_entry(root, 5, "OLD     TXT", 0, 30, 3);
	set_entry(root, 6, "MOVED   TXT", 0, 21, 3);
	EXPECT_STREQ("fat, " FILES ", SUB/, SUB/CAFÉAU~1.TXT 3 HS", platter_list(NULL));
	EXPECT_STREQ("", platter_warnings());

	*at(root + 32) = 0;
	EXPECT_SAYS(platter_list(NULL), "NOTE.TXT 36 [its entry comes after the end mark");
	EXPECT_SAYS(platter_about()->damage, "the root directory has files after its end mark");

	make_folder();
	*at(cluster_at(20) + 64) = 0;
	EXPECT_SAYS(platter_list(NULL), "SUB/CAFÉAU~1.TXT 3 HS [its entry comes after the end");
}

/* Entry 16 starts the root's second sector. */
TEST(a_wiped_sector_of_entries_is_missed)
{
	make(pc_360);
	set_link(20, 0xfff);
	set_link(21, 0xfff);
	EXPECT_FILES(platter_list(NULL));
	EXPECT_EQ(NULL, platter_about()->damage);
	for (unsigned int n = 3; n < 16; n++)
		set_entry(root, n, "\345ONE    BAK", 0, 0, 0);
	EXPECT_FILES(platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "is blank, and the FAT has 2 more files");
}

#define EXPECT_FLAW(words) do {						\
	EXPECT_SAYS(platter_list(NULL), words);				\
	EXPECT_NE(NULL, platter_about()->unsafe);			\
	EXPECT_EQ(NULL, platter_about()->contents.mount_type);		\
	EXPECT_FALSE(platter_holds("EDIT.EXE", program(), PROGRAM_BYTES));	\
	EXPECT_TRUE(platter_holds("NOTE.TXT", TEXT, strlen(TEXT)));	\
} while (0)

TEST(a_broken_chain_fails_only_its_file)
{
	make_folder();
	set_link(6, 4);
	EXPECT_FLAW("RA [its chain loops]");
	set_link(6, 0x800);
	EXPECT_FLAW("RA [its chain leads off the disk]");
	set_link(6, 0);
	EXPECT_FLAW("RA [its chain has a cluster that is marked free]");
	set_link(6, 0xfff);
	EXPECT_FLAW("RA [its chain is too short for its length]");
	set_link(6, 7);
	set_link(10, 21);
	EXPECT_FLAW("RA [it shares clusters with another file]");
	EXPECT_FLAW("HS [it shares clusters with another file]");
}

TEST(folders_that_loop_are_not_followed)
{
	make_folder();
	set_entry(cluster_at(20), 2, "AGAIN      ", 0x10, 20, 0);
	EXPECT_SAYS(platter_list(NULL), "SUB/AGAIN/ [it shares clusters with another folder]");
	EXPECT_EQ(5, platter_about()->entries);
	EXPECT_SAYS(platter_about()->damage, "a folder cannot be listed whole");

	make_folder();
	set_link(20, 20);
	EXPECT_SAYS(platter_list(NULL), "SUB/ [its chain loops]");
	EXPECT_TRUE(platter_holds("SUB/CAFÉAU~1.TXT", "abc", 3));
}

TEST(the_second_fat_stands_in)
{
	make(pc_360);
	link_in(1, 100, 0xfff);
	EXPECT_FILES(platter_list(NULL));
	EXPECT_EQ(NULL, platter_about()->damage);
	EXPECT_SAYS(platter_about()->unsafe, "the copies of its FAT differ");
	link_in(0, 5, 0);
	EXPECT_FILES(platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "only in the second FAT");

	link_in(0, 5, 100);
	link_in(0, 100, 7);
	EXPECT_FLAW("[the copies of the FAT give it different clusters]");
	platter_spoil(at(512));
	EXPECT_FILES(platter_list(NULL));
}

TEST(bad_sectors)
{
	make_folder();
	platter_spoil(at(cluster_at(5)));
	platter_spoil(at(cluster_at(20)));
	EXPECT_SAYS(platter_list(NULL), FILES ", SUB/");
	EXPECT_SAYS(platter_text("EDIT.EXE"), "cylinder 1 side 0 sector 1 is unreadable");
	EXPECT_TRUE(platter_holds("NOTE.TXT", TEXT, strlen(TEXT)));
	EXPECT_SAYS(platter_about()->damage, "part of a folder is unreadable");
}

TEST(a_free_cluster_with_a_bad_sector_is_passed_over)
{
	const struct fdemu_bytes contents = { (uint8_t *)platter_pattern(2), 1024 };
	struct fdemu_error err = {};

	make(pc_360);
	platter_spoil(at(cluster_at(12) + 512));
	platter_list(NULL);
	EXPECT_EQ(0, fdemu_files_put(platter_files(), "A", &contents, 0, &err));
	EXPECT_EQ(0, memcmp(fdemu_desc_data(fdemu_files_medium(platter_files())) + cluster_at(13),
			    contents.data, 1024));
}

/* Cluster 355 is the top one. Only it and cluster 100 are free. */
TEST(the_top_cluster_starts_a_chain_for_the_sake_of_mtools)
{
	const struct fdemu_bytes contents = { (uint8_t *)platter_pattern(2), 2048 };
	struct fdemu_error err = {};

	make(pc_360);
	for (unsigned int n = 12; n < 355; n++)
		set_link(n, n == 100 ? 0 : 0xff7);
	platter_list(NULL);
	EXPECT_EQ(0, fdemu_files_put(platter_files(), "A", &contents, 0, &err));
	EXPECT_EQ(-ENOSPC, fdemu_files_put(platter_files(), "B", &contents, 0, &err));
	EXPECT_EQ(0, memcmp(fdemu_desc_data(fdemu_files_medium(platter_files())) + cluster_at(355),
			    contents.data, 1024));
}

/* Old systems would show the parts of a long name as rubbish. */
TEST(names_that_do_not_fit)
{
	static const struct {
		const char *name;
		int error;
	} names[] = {
		{ "NINELETTE", ENAMETOOLONG }, { "A.LONG", ENAMETOOLONG }, { "A B", EINVAL },
		{ "A.B.C", EINVAL }, { "WHAT?", EINVAL }, { "CON.TXT", EINVAL }, { "DOT.", EINVAL },
	};
	const struct fdemu_bytes contents = { (uint8_t *)TEXT, 10 };
	struct fdemu_error err = {};

	make(pc_360);
	platter_list(NULL);
	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++)
		EXPECT_EQ(-names[i].error,
			  fdemu_files_put(platter_files(), names[i].name, &contents, 0, &err));
	EXPECT_TRUE(platter_matches());
}

TEST_HARNESS_MAIN
