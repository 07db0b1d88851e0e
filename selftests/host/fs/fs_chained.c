// SPDX-License-Identifier: GPL-2.0
/* FLEX, HDOS and ISIS-II, whose files are chains. */
#include "kselftest_harness.h"

#include "host/lib/platter.h"

#define FLEX_FILES	"flex, BIG.BIN 756 1981-07-04 WD, NOTE.TXT 252 2003-12-31"

static unsigned int flex_first_track, flex_per_track;

static uint8_t *flex_at(unsigned int address)
{
	unsigned int track = address >> 8;

	return platter_nth((track ? flex_first_track + (track - 1) * flex_per_track : 0) +
			   (address & 0xff) - 1);
}

static void flex_entry(uint8_t *entry, const char *name, const char *type, unsigned int first,
		       unsigned int last, unsigned int count, unsigned int date)
{
	put_text(entry, name);
	put_text(entry + 8, type);
	put_be(entry + 13, 2, first);
	put_be(entry + 15, 2, last);
	put_be(entry + 17, 2, count);
	put_be(entry + 21, 3, date);
}

/* The directory leaves track 0, and a file runs backwards through the last sector of a track. */
static void make_flex(struct platter shape)
{
	unsigned int chain[] = { 0x0901, 0x0200 + shape.sides * shape.track.count, 0x0103, 0 };

	platter_new(shape);
	flex_per_track = shape.sides * shape.track.count;
	flex_first_track = shape.short_track ? flex_per_track - shape.track.count +
					       shape.short_track : flex_per_track;
	put_text(flex_at(3) + 16, "WORK");
	put_be(flex_at(3) + 29, 4, 0x05010502);
	put_be(flex_at(3) + 33, 2, 2);
	put_be(flex_at(0x0501), 2, 0x0502);
	flex_at(3)[38] = shape.cylinders - 1;
	flex_at(3)[39] = flex_per_track;

	put_be(flex_at(5), 2, 6);
	put_be(flex_at(6), 2, 0x0701);
	for (unsigned int i = 0; i < 20; i++)
		flex_entry(flex_at(5 + i / 10) + 16 + 24 * (i % 10), "\377ONE", "", 0x101,
			   0x101, 1, 0);
	flex_entry(flex_at(5) + 40, "BIG", "BIN", chain[0], chain[2], 3, 7 << 16 | 4 << 8 | 81);
	flex_at(5)[40 + 3] = 0;
	flex_at(5)[40 + 11] = 0xc0;
	flex_entry(flex_at(0x0701) + 16, "NOTE", "TXT", 0x0301, 0x0301, 1, 12 << 16 | 31 << 8 | 3);
	for (unsigned int i = 0; i < 3; i++) {
		put_be(flex_at(chain[i]), 2, chain[i + 1]);
		memcpy(flex_at(chain[i]) + 4, platter_pattern(1) + 252 * i, 252);
	}
	put_text(flex_at(0x0301) + 4, "A\t\003B\r\t\015C\030\r");
}

static const struct platter flex_sd = { 35, 1, .track = { FM_250, 10, 1, 1 } };

TEST(flex)
{
	make_flex(flex_sd);
	EXPECT_STREQ(FLEX_FILES, platter_list(NULL));
	EXPECT_TRUE(platter_holds("BIG.BIN", platter_pattern(1), 756));
	EXPECT_STREQ("A   B\n             C\n", platter_text("NOTE.TXT"));
	EXPECT_STREQ("WORK", platter_about()->label);
	EXPECT_EQ(2U, platter_about()->free_blocks);
	EXPECT_STREQ("flex", platter_about()->contents.name);
	EXPECT_STREQ("", platter_warnings());
}

TEST(flex_with_a_short_track_0_and_two_sides)
{
	make_flex((struct platter){ 40, 2, { MFM_250, 18, 1, 1 }, 10, .continues = true });
	EXPECT_STREQ(FLEX_FILES, platter_list(NULL));
	EXPECT_TRUE(platter_holds("BIG.BIN", platter_pattern(1), 756));
}

TEST(flex_raw_padded_or_not)
{
	for (unsigned int first = 10; first <= 18; first += 8) {
		make_flex((struct platter){ 40, 1, { MFM_250, 18, 1, 1 }, .short_track = first });
		EXPECT_STREQ(FLEX_FILES, platter_list_raw((first + 39 * 18) * 256));
		EXPECT_TRUE(platter_holds("BIG.BIN", platter_pattern(1), 756));
	}
}

TEST(flex_damage)
{
	make_flex(flex_sd);
	put_be(flex_at(0x020a), 2, 0x0901);
	EXPECT_SAYS(platter_list(NULL), "BIG.BIN 756 1981-07-04 WD [its chain loops]");
	put_be(flex_at(0x020a), 2, 0x6301);
	EXPECT_SAYS(platter_list(NULL), "[its chain leaves the disk]");

	make_flex(flex_sd);
	platter_spoil(flex_at(0x020a));
	EXPECT_SAYS(platter_list(NULL), "[its chain is cut by an unreadable sector], NOTE.TXT");
	put_be(flex_at(6), 2, 5);
	platter_list(NULL);
	EXPECT_SAYS(platter_about()->damage, "loops at track 0 sector 5");
	platter_spoil(flex_at(6));
	EXPECT_SAYS(platter_list(NULL), "flex, BIG.BIN");
	EXPECT_SAYS(platter_about()->damage, "unreadable at track 0 sector 6");
}

/* FLEX reads a file up to a link of 0, whatever its entry says. */
TEST(flex_salvage_follows_the_chain)
{
	/* The count is one too few, then one too many; then both figures are an earlier end's. */
	static const unsigned int ends[] = { 0x01030002, 0x01030004, 0x020a0002 };

	for (unsigned int i = 0; i < ARRAY_SIZE(ends); i++) {
		struct fdemu_error err = {};
		struct fdemu_bytes got = {};

		make_flex(flex_sd);
		put_be(flex_at(5) + 40 + 15, 4, ends[i]);
		EXPECT_SAYS(platter_list(NULL), "WD [its chain does not end where its entry says]");
		ASSERT_EQ(1, fdemu_files_get(platter_files(), fdemu_files_at(platter_files(), 0),
					     FDEMU_FILES_SALVAGE, &got, &err));
		ASSERT_EQ(756U, got.size);
		EXPECT_EQ(0, memcmp(got.data, platter_pattern(1), 756));
		free(got.data);
	}
}

TEST(flex_with_a_directory_sector_wiped)
{
	make_flex(flex_sd);
	memcpy(flex_at(7), flex_at(0x0701), 256);
	memset(flex_at(6), 0, 256);
	EXPECT_SAYS(platter_list(NULL), "NOTE.TXT 252 2003-12-31 [its entry is cut off");
	EXPECT_SAYS(platter_about()->damage, "ends too soon");
}

#define HDOS_FILES	"hdos, GAME.ABS 2304 1980-02-29 SW, READ.ME 256"
#define HDOS_TABLE	platter_nth(148)

static void hdos_block(unsigned int sector, unsigned int next)
{
	for (unsigned int i = 0; i < 22; i++)
		platter_nth(sector)[23 * i] = 0xff;
	platter_nth(sector)[507] = 23;
	put_le16(platter_nth(sector) + 508, sector);
	put_le16(platter_nth(sector) + 510, next);
}

/* 40 cylinders on two sides, in groups of 4 sectors. */
static void make_hdos(void)
{
	static const unsigned int chain[] = { 90, 7, 50, 0 };
	uint8_t *entry;

	platter_new((struct platter){ 40, 2, .track = { FM_250, 10, 1, 1 } });
	memcpy(platter_nth(9) + 3, "\x84\0\x94\0\4\0\x20\0\0\x20\3\0\0\1Games", 19);
	hdos_block(132, 130);
	hdos_block(130, 0);
	entry = platter_nth(132) + 21 * 23;
	memcpy(entry, "GAME\0\0\0\0ABS\0\0\0\xa0\0\x5a\x32\1", 19);
	put_le16(entry + 21, 10 * 512 + 2 * 32 + 29);
	for (unsigned int i = 0; i < 3; i++) {
		HDOS_TABLE[chain[i]] = chain[i + 1];
		memcpy(platter_nth(4 * chain[i]), platter_pattern(2) + 1024 * i, 1024);
	}
	memcpy(platter_nth(130), "READ\0\0\0\0ME\0\0\0\0\0\0\x08\x08\1", 19);
	put_text(platter_nth(32), "one\n\ntwo\n");
	platter_nth(130)[23] = 0xfe;
	put_text(platter_nth(130) + 46, "STALE");
}

TEST(hdos)
{
	make_hdos();
	EXPECT_STREQ(HDOS_FILES, platter_list(NULL));
	EXPECT_TRUE(platter_holds("GAME.ABS", platter_pattern(2), 2304));
	EXPECT_STREQ("one\n\ntwo\n", platter_text("READ.ME"));
	EXPECT_STREQ("Games", platter_about()->label);
	EXPECT_STREQ("", platter_warnings());
	EXPECT_STREQ(HDOS_FILES, platter_list_raw(204800));
	EXPECT_TRUE(platter_holds("GAME.ABS", platter_pattern(2), 2304));
}

TEST(hdos_damage)
{
	make_hdos();
	HDOS_TABLE[50] = 90;
	EXPECT_SAYS(platter_list(NULL), "SW [its chain loops], READ.ME 256");
	HDOS_TABLE[7] = 0;
	EXPECT_SAYS(platter_list(NULL), "[its chain does not end where its entry says]");
	platter_spoil(HDOS_TABLE);
	EXPECT_SAYS(platter_list(NULL), "READ.ME 0 [the table of groups is unreadable]");

	make_hdos();
	memset(platter_nth(130), 0, 256);
	platter_list(NULL);
	EXPECT_SAYS(platter_about()->damage, "blank at sector 130");

	make_hdos();
	platter_nth(130)[508]++;
	EXPECT_STREQ("hdos, GAME.ABS 2304 1980-02-29 SW", platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "makes no sense at sector 130");
	platter_spoil(platter_nth(133));
	EXPECT_STREQ("hdos", platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "unreadable at sector 132");
}

#define ISIS_FILES	"isis, ISIS.DIR 3200 FI, LONG.OBJ 8069 WS, A 7"

static unsigned int isis_sectors;

static uint8_t *isis_at(unsigned int track, unsigned int sector)
{
	return platter_nth(track * isis_sectors + sector - 1);
}

/* The long file has 64 sectors, and so two link sectors. */
static void make_isis(unsigned int sectors)
{
	platter_new((struct platter){
		77, 1, .track = { sectors > 26 ? MFM_500 : FM_500, sectors, 0, 1 }
	});
	isis_sectors = sectors;
	for (unsigned int i = 0; i < 25; i++)
		put_be(isis_at(1, 1) + 4 + 2 * i, 2, (2 + i) << 8 | 1);
	memset(isis_at(1, 2), 0x7f, 25 * 128);
	for (unsigned int i = 0; i < 8; i++)
		isis_at(1, 2)[16 * i] = 0xff;
	memcpy(isis_at(1, 2), "\0ISIS\0\0DIR\x81\x80\x19\0\1\1", 16);
	memcpy(isis_at(1, 3), "\0LONG\0\0OBJ\x06\x05\x40\0\1\3", 16);
	memcpy(isis_at(1, 3) + 16, "\0A\0\0\0\0\0\0\0\0\0\x07\1\0\1\5", 16);
	memcpy(isis_at(3, 1), "\0\0\2\4", 4);
	memcpy(isis_at(4, 2), "\1\3\0\0", 4);
	for (unsigned int i = 0; i < 64; i++) {
		put_be((i < 62 ? isis_at(3, 1) : isis_at(4, 2)) + 4 + 2 * (i % 62), 2,
		       sectors << 8 | (70 - i));
		memcpy(isis_at(70 - i, sectors), platter_pattern(3) + 128 * i, 128);
	}
	memcpy(isis_at(5, 1) + 4, "\2\5", 2);
	put_text(isis_at(5, 2), "a\r\nbc\r\nunused");
}

TEST(isis_in_both_densities)
{
	for (unsigned int sectors = 26; sectors <= 52; sectors += 26) {
		make_isis(sectors);
		EXPECT_STREQ(ISIS_FILES, platter_list_raw(77 * sectors * 128));
		EXPECT_TRUE(platter_holds("LONG.OBJ", platter_pattern(3), 8069));
		EXPECT_STREQ("a\nbc\n", platter_text("A"));
		EXPECT_STREQ("isis", platter_about()->contents.name);
	}
}

TEST(isis_damage)
{
	make_isis(26);
	platter_spoil(isis_at(60, 26));
	EXPECT_STREQ(ISIS_FILES, platter_list(NULL));
	EXPECT_SAYS(platter_text("LONG.OBJ"), "cylinder 60 side 0 sector 26 is unreadable");
	memcpy(isis_at(3, 1), "\0\0\1\3", 4);
	EXPECT_SAYS(platter_list(NULL), "LONG.OBJ 8069 WS [its link sectors disagree], A 7");

	make_isis(26);
	isis_at(1, 3)[12]--;
	EXPECT_SAYS(platter_list(NULL), "WS [its chain is longer than its entry says], A 7");

	make_isis(26);
	platter_spoil(isis_at(1, 2));
	EXPECT_STREQ("isis, LONG.OBJ 8069 WS, A 7", platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "unreadable at track 1 sector 2");

	make_isis(26);
	platter_spoil(isis_at(1, 1));
	EXPECT_SAYS(platter_list(NULL), "LONG.OBJ 8069 WS, A 7");
	EXPECT_SAYS(platter_about()->damage, "link sector is unreadable");
}

TEST(a_named_type_overrules)
{
	make_isis(26);
	EXPECT_SAYS(platter_list("hdos"), "does not hold a Heath HDOS file system");
	EXPECT_STREQ(ISIS_FILES, platter_list("isis"));
}

TEST_HARNESS_MAIN
