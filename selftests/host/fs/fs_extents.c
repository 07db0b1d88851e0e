// SPDX-License-Identifier: GPL-2.0
/* OS-9 and the TRSDOS family, whose files are lists of extents. */
#include "kselftest_harness.h"

#include "host/lib/platter.h"

#define OS9_FILES \
	"os9, CMDS/ 1984-05-06 07:08:00 d-ewrewr, CMDS/list 1300 1984-05-06 07:08:00 ----r-wr, " \
	"Note 8 1984-05-06 07:08:00 -------r"

/* Where the volume's sectors from 10 on are moved to, on a disk whose track 0 is padded. */
static unsigned int os9_padding;

static uint8_t *os9_at(unsigned int n)
{
	return platter_nth(n + (n < 10 ? 0 : os9_padding));
}

static void os9_descriptor(unsigned int n, unsigned int attributes, unsigned int size,
			   unsigned int first, unsigned int count)
{
	os9_at(n)[0] = attributes;
	memcpy(os9_at(n) + 3, "\x54\5\6\7\10\1", 6);
	put_be(os9_at(n) + 9, 4, size);
	put_be(os9_at(n) + 16, 3, first);
	put_be(os9_at(n) + 19, 2, count);
}

static void os9_entry(unsigned int sector, unsigned int n, const char *name, unsigned int fd)
{
	uint8_t *entry = os9_at(sector) + 32 * n;

	put_text(entry, name);
	entry[strlen(name) - 1] |= 0x80;
	put_be(entry + 29, 3, fd);
}

static void make_os9(struct platter shape, unsigned int padding)
{
	unsigned int total = shape.cylinders * shape.sides * 16 - (shape.short_track ? 6 : padding);

	platter_new(shape);
	os9_padding = padding;
	put_be(os9_at(0), 4, total << 8 | 16);
	put_be(os9_at(0) + 4, 4, (total + 7) / 8 << 16 | 1);
	put_be(os9_at(0) + 8, 3, 2);
	put_be(os9_at(0) + 16, 3, (shape.sides + 1) << 16 | 16);
	put_text(os9_at(0) + 31, "Level On\xe5junk");
	os9_descriptor(2, 0xbf, 160, 3, 1);
	os9_descriptor(40, 0xbf, 96, 41, 1);
	for (unsigned int sector = 3; sector <= 41; sector += 38) {
		os9_entry(sector, 0, "..", 2);
		os9_entry(sector, 1, ".", sector - 1);
	}
	os9_entry(3, 2, "CMDS", 40);
	os9_entry(3, 3, "Gone", 60);
	os9_at(3)[3 * 32] = 0;
	os9_entry(3, 4, "Note", 60);
	os9_entry(3, 5, "Beyond", 60);
	os9_entry(41, 2, "list", 50);
	os9_descriptor(50, 0x0b, 1300, 94, 4);
	put_be(os9_at(50) + 21, 4, 70 << 8);
	os9_at(50)[25] = 3;
	memcpy(os9_at(94), platter_pattern(1), 1024);
	memcpy(os9_at(70), platter_pattern(1) + 1024, 768);
	os9_descriptor(60, 0x01, 8, 61, 1);
	put_text(os9_at(61), "one\rtwo\rthree\r");
}

#define EXPECT_OS9(listing) do {						\
	EXPECT_STREQ(OS9_FILES, listing);					\
	EXPECT_TRUE(platter_holds("CMDS/list", platter_pattern(1), 1300));	\
} while (0)

static const struct platter os9_dd = { 40, 2, .track = { MFM_250, 16, 1, 1 } };

TEST(os9)
{
	make_os9(os9_dd, 0);
	EXPECT_OS9(platter_list(NULL));
	EXPECT_STREQ("one\ntwo\n", platter_text("Note"));
	EXPECT_STREQ("Level One", platter_about()->label);
	EXPECT_STREQ("", platter_warnings());
	EXPECT_OS9(platter_list_raw(327680));
	EXPECT_OS9(platter_list_raw(98 * 256));
}

TEST(os9_with_a_short_track_0)
{
	make_os9((struct platter){ 40, 2, { MFM_250, 16, 1, 0 }, .short_track = 10 }, 0);
	EXPECT_OS9(platter_list(NULL));
	EXPECT_OS9(platter_list_raw(1274 * 256));
	make_os9(os9_dd, 6);
	EXPECT_OS9(platter_list_raw(327680));
}

TEST(os9_damage)
{
	make_os9(os9_dd, 0);
	os9_entry(41, 2, "loop", 2);
	EXPECT_SAYS(platter_list(NULL), "CMDS/loop/ 1984-05-06 07:08:00 d-ewrewr, Note 8");
	EXPECT_SAYS(platter_about()->damage, "a subdirectory is listed twice");
	platter_spoil(os9_at(41));
	EXPECT_SAYS(platter_list(NULL), "d-ewrewr, Note 8");
	EXPECT_SAYS(platter_about()->damage, "a subdirectory has an unreadable sector");

	make_os9(os9_dd, 0);
	os9_descriptor(40, 0xbf, 544, 41, 3);
	platter_list(NULL);
	EXPECT_EQ(NULL, platter_about()->damage);
	os9_entry(43, 0, "last", 60);
	platter_list(NULL);
	EXPECT_SAYS(platter_about()->damage, "has a blank sector among its entries");

	make_os9(os9_dd, 0);
	put_be(os9_at(50) + 16, 3, 1278);
	platter_spoil(os9_at(60));
	EXPECT_SAYS(platter_list(NULL), "list 0 [its descriptor makes no sense]");
	EXPECT_SAYS(platter_list(NULL), "Note 0 [its descriptor is unreadable]");
	platter_spoil(os9_at(2));
	EXPECT_STREQ("os9", platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "root directory's descriptor is unreadable");
}

static uint8_t *directory;

/* @extents end with their mark. The hash is given, as the systems' own disks have it. */
static uint8_t *trsdos_entry(unsigned int code, uint8_t hash, uint8_t flags, const char *name,
			     unsigned int sectors, unsigned int last, const char *extents)
{
	uint8_t *entry = directory + 256 * (2 + code % 32) + code / 32 * 32;

	directory[256 + code] = hash;
	entry[0] = flags;
	entry[3] = last;
	put_text(entry + 5, name);
	put_le16(entry + 20, sectors);
	memset(entry + 22, 0xff, 10);
	memcpy(entry + 22, extents, (const char *)rawmemchr(extents, 0xff) - extents);
	return entry;
}

/*
 * A file of four extents of one granule, and a fifth of three in a second
 * entry, which runs on into the next cylinder. Returns its first entry.
 */
static uint8_t *make_trsdos(struct platter shape, unsigned int granule, unsigned int cyl)
{
	unsigned int per_cyl = shape.sides * shape.track.count, last = per_cyl / granule - 1;
	const char own[] = { cyl, last, 0xff }, more[] = { 30, last << 5 | 2, 0xff };

	platter_new(shape);
	platter_nth(0)[2] = cyl;
	directory = platter_nth(cyl * per_cyl);
	memset(directory, 0xff, 256);
	put_text(directory + 0xd0, "DATADISK");
	for (unsigned int i = 0; i < per_cyl; i++)
		platter_delete(directory + 256 * i);
	trsdos_entry(0, 0xa2, 0x5e, "BOOT    SYS", 5, 0, "\0\0\xff");
	trsdos_entry(1, 0xc4, 0x5d, "DIR     SYS", per_cyl, 0, own);
	trsdos_entry(0x23, 0, 0x00, "KILLED  SYS", 1, 0, "\4\0\xff");
	trsdos_entry(0x45, 0xf0, 0x90, "", 0, 0, more);
	for (unsigned int i = 0; i < 4; i++)
		memcpy(platter_nth((4 - i) * per_cyl + granule),
		       platter_pattern(2) + i * granule * 256, granule * 256);
	memcpy(platter_nth(31 * per_cyl - granule), platter_pattern(2) + 4 * granule * 256,
	       3 * granule * 256);
	return trsdos_entry(0x22, 0xf0, 0x10, "BASIC   CMD", 7 * granule - 1, 10,
			    "\4\x20\3\x20\2\x20\1\x20\xfe\x45\xff");
}

static const struct platter model_1 = { 35, 1, .track = { FM_250, 10, 1, 0 } };

TEST(trsdos_2_3)
{
	make_trsdos(model_1, 5, 17);
	EXPECT_STREQ("trsdos, BOOT.SYS 1280 SI P=6, DIR.SYS 2560 SI P=5, BASIC.CMD 8458",
		     platter_list(NULL));
	EXPECT_TRUE(platter_holds("BASIC.CMD", platter_pattern(2), 8458));
	EXPECT_TRUE(platter_holds("DIR.SYS", directory, 2560));
	EXPECT_STREQ("DATADISK", platter_about()->label);
	platter_list_raw(89600);
	EXPECT_TRUE(platter_holds("BASIC.CMD", platter_pattern(2), 8458));
	platter_spoil(platter_nth(0));
	platter_list(NULL);
	EXPECT_TRUE(platter_holds("BASIC.CMD", platter_pattern(2), 8458));
}

TEST(ldos_on_two_sides)
{
	const struct platter shape = { 40, 2, .track = { MFM_250, 18, 1, 0 } };
	uint8_t *entry = make_trsdos(shape, 6, 20);

	memcpy(directory + 0xcb, "\x62\5\x62", 3);
	put_be(entry + 1, 2, 11 << 8 | 30 << 3 | 4);
	EXPECT_SAYS(platter_list(NULL), "BASIC.CMD 10250 1984-11-30");
	EXPECT_TRUE(platter_holds("BASIC.CMD", platter_pattern(2), 10250));
	EXPECT_STRNE("open", platter_about()->certainty);

	directory[0xcd] |= 8;
	put_be(entry + 18, 2, 13 << 11 | 45 << 5 | 12);
	EXPECT_SAYS(platter_list(NULL), "BASIC.CMD 10250 1992-11-30 13:45:00");
}

/* With one file, in the one entry that TRSDOS 2.3 has in the same place. */
TEST(trsdos_1_3)
{
	uint8_t *entry;

	platter_new((struct platter){ 40, 1, .track = { MFM_250, 18, 1, 1 } });
	memcpy(platter_nth(0), "\xfe\x11\x11", 3);
	directory = platter_nth(17 * 18);
	entry = trsdos_entry(0, 0xf0, 0x10, "BASIC   CMD", 8, 10, "\2\xa2\1\x21\xff");
	put_be(entry + 1, 2, 7 << 8 | 81);
	put_text(entry + 240, "(c) 1980 Tandy");
	memcpy(platter_nth(2 * 18 + 15), platter_pattern(3), 1536);
	memcpy(platter_nth(18 + 3), platter_pattern(3) + 1536, 768);
	platter_delete(platter_nth(18 + 3));
	EXPECT_STREQ("trsdos, BASIC.CMD 2058 1981-07-01", platter_list(NULL));
	EXPECT_TRUE(platter_holds("BASIC.CMD", platter_pattern(3), 2058));
}

/* Lump 17 of ten sectors is in the middle of cylinder 9, and lump 36 is just at cylinder 20. */
TEST(newdos_lumps_are_refused)
{
	for (unsigned int lump = 17; lump <= 36; lump += 19) {
		platter_new((struct platter){ 40, 1, .track = { MFM_250, 18, 1, 0 } });
		platter_nth(0)[2] = lump;
		directory = platter_nth(10 * lump);
		trsdos_entry(1, 0xc4, 0x5d, "DIR     SYS", 10, 0, (char[]){ lump, 1, 0xff });
		trsdos_entry(2, 0xf0, 0x10, "BASIC   CMD", 5, 0, "\3\0\xff");
		EXPECT_STREQ("trsdos", platter_list(NULL));
		EXPECT_SAYS(platter_about()->refusal, "NEWDOS/80");
		EXPECT_STREQ("trsdos", platter_list("trsdos"));
	}
}

TEST(trsdos_damage)
{
	uint8_t *entry = make_trsdos(model_1, 5, 17);

	platter_spoil(directory + 256 * 7);
	EXPECT_SAYS(platter_list(NULL), "BASIC.CMD 8458 [the entry that continues it is lost]");
	EXPECT_SAYS(platter_about()->damage, "sector 7 of the directory is unreadable");
	entry[31] = 0x22;
	EXPECT_SAYS(platter_list(NULL), "[the entry that continues it is lost]");
	entry[23] = 0xe0;
	EXPECT_SAYS(platter_list(NULL), "[one of its granules is not on its cylinder]");

	memset(make_trsdos(model_1, 5, 17), 0, 32);
	platter_list(NULL);
	EXPECT_SAYS(platter_about()->damage, "an entry that is in use is blank");
}

TEST_HARNESS_MAIN
