// SPDX-License-Identifier: GPL-2.0
/* RT-11, the UCSD p-System and Acorn DFS, whose files are contiguous. */
#include "kselftest_harness.h"

#include "host/lib/platter.h"

static const struct platter rx01 = { 77, 1, .track = { FM_500, 26, 0, 1 } };
static const struct platter rx02 = { 77, 1, .track = { MFM_500, 26, 1, 1 } };
static const struct platter rx50 = { 80, 1, .track = { MFM_250, 10, 2, 1 } };

/* A volume's blocks, before they are spread over a disk. */
static uint8_t blocks[1600][512];

/* As DEC's drivers do it. With no @step the blocks are in plain order. */
static void spread(struct platter shape, unsigned int first_cyl, bool step, unsigned int skew)
{
	unsigned int count = shape.track.count, size = 128 << shape.track.code;
	unsigned int tracks = shape.cylinders * shape.sides;

	platter_new(shape);
	for (unsigned int n = 0; n < (tracks - (count == 26 ? first_cyl : 0)) * count; n++) {
		unsigned int t = n / count, i = n % count;
		unsigned int rank = ((step ? 2 * i + (2 * i >= count) : i) + skew * t) % count;

		memcpy(platter_nth((t + first_cyl) % tracks * count + rank),
		       (uint8_t *)blocks + n * size, size);
	}
}

#define RT11_FILES	"rt11, SWAP.SYS 20480 1985-12-20 P, A1$.TXT 512 2005-01-02, END 1024"

/* Words of Radix-50, worked out by hand. */
static const uint16_t rt11_first[] = {
	2, 2, 2, 2, 10,
	0x8400, 31321, 25600, 31419, 40, 0, 12 << 10 | 20 << 5 | 13, 0,
	0x0200, 1, 1, 1, 5, 0, 0, 0,
	0x0100, 1, 1, 1, 3, 0, 0, 0,
	0x0400, 2867, 0, 32980, 1, 0, 1 << 14 | 1 << 10 | 2 << 5 | 1, 0,
	0x0800,
};

/* The last file is at the very end of a volume of @total blocks. */
static void make_rt11(unsigned int total)
{
	const uint16_t second[] = {
		2, 0, 0, 2, 59,
		0x0200, 0, 0, 0, total - 61, 0, 0, 0,
		0x0400, 8564, 0, 0, 2, 0, 0, 0,
		0x0800,
	};

	memset(blocks, 0, sizeof(blocks));
	for (unsigned int i = 0; i < ARRAY_SIZE(rt11_first); i++)
		put_le16(blocks[6] + 2 * i, rt11_first[i]);
	for (unsigned int i = 0; i < ARRAY_SIZE(second); i++)
		put_le16(blocks[8] + 2 * i, second[i]);
	memcpy(blocks + 10, platter_pattern(1), 20480);
	put_text(blocks[58], "one\r\ntwo\r\n");
	memcpy(blocks + total - 2, platter_pattern(2), 1024);
}

#define EXPECT_RT11(listing) do {						\
	EXPECT_STREQ(RT11_FILES, listing);					\
	EXPECT_TRUE(platter_holds("SWAP.SYS", platter_pattern(1), 20480));	\
	EXPECT_TRUE(platter_holds("END", platter_pattern(2), 1024));		\
} while (0)

TEST(rt11_in_the_drivers_orders)
{
	make_rt11(494);
	spread(rx01, 1, true, 6);
	/* DEC's documents put block 6 on cylinder 1 at sector 24. */
	ASSERT_EQ(0, memcmp(platter_nth(26 + 23), blocks[6], 128));
	EXPECT_RT11(platter_list(NULL));
	EXPECT_STREQ("one\ntwo\n", platter_text("A1$.TXT"));
	EXPECT_STREQ("rt11", platter_about()->contents.name);
	EXPECT_STREQ("", platter_warnings());

	make_rt11(988);
	spread(rx02, 1, true, 6);
	EXPECT_RT11(platter_list_raw(512512));
	make_rt11(800);
	spread(rx50, 1, true, 2);
	EXPECT_RT11(platter_list_raw(409600));
}

TEST(rt11_in_logical_order)
{
	make_rt11(494);
	spread(rx01, 0, false, 0);
	EXPECT_RT11(platter_list_raw(256256));
	EXPECT_RT11(platter_list_raw(494 * 512));
	make_rt11(1600);
	spread((struct platter){ 80, 2, .track = rx50.track }, 0, false, 0);
	EXPECT_RT11(platter_list_raw(819200));
	EXPECT_STREQ("", platter_warnings());
}

/* The PERQ goes on from side 0 to cylinder 0 of side 1, and counts a last block's bits. */
TEST(rt11_on_the_perqs_two_sides)
{
	make_rt11(994);
	put_le16(blocks[6] + 10 + 14, 4096);
	put_le16(blocks[6] + 58 + 14, 80);
	put_le16(blocks[8] + 26 + 14, 4096);
	platter_new((struct platter){ 77, 2, .track = rx01.track });
	for (unsigned int n = 0; n < 994 * 4; n++) {
		unsigned int t = n / 26, i = n % 26;
		unsigned int track = t < 76 ? 2 * (t + 1) : 2 * (t - 76) + 1;

		memcpy(platter_nth(26 * track + (2 * i + (i >= 13) + 6 * t) % 26),
		       (uint8_t *)blocks + 128 * n, 128);
	}
	EXPECT_SAYS(platter_list(NULL), "A1$.TXT 10 2005-01-02, END 1024");
	EXPECT_TRUE(platter_holds("SWAP.SYS", platter_pattern(1), 20480));
	EXPECT_TRUE(platter_holds("END", platter_pattern(2), 1024));
}

TEST(rt11_damage)
{
	make_rt11(800);
	put_le16(blocks[8] + 2, 1);
	spread(rx50, 0, false, 0);
	EXPECT_STREQ(RT11_FILES, platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "loops at segment 1");
	put_le16(platter_nth(8) + 18, 900);
	EXPECT_SAYS(platter_list(NULL), "END 1024 [part of it is off the disk]");
	platter_spoil(platter_nth(8));
	EXPECT_STREQ("rt11, SWAP.SYS 20480 1985-12-20 P, A1$.TXT 512 2005-01-02",
		     platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "segment 2 of the directory is unreadable");
}

#define UCSD_FILES	"ucsd, BOOK.TEXT 31744 1979-03-14 text, A.DATA 10250 data"

static bool big_endian;

static void ucsd_words(uint8_t *to, unsigned int first, unsigned int second)
{
	for (unsigned int i = 0; i < 2; i++, to += 2, first = second)
		if (big_endian)
			put_be(to, 2, first);
		else
			put_le16(to, first);
}

static void ucsd_entry(unsigned int n, unsigned int first, unsigned int end, unsigned int kind,
		       const char *name, unsigned int last, unsigned int date)
{
	uint8_t *entry = blocks[2] + 26 * n;

	ucsd_words(entry, first, end);
	ucsd_words(entry + 4, kind, 0);
	entry[6] = strlen(name);
	put_text(entry + 7, name);
	ucsd_words(entry + (n ? 22 : 14), last, date);
}

/* Thirty pages of text span many tracks. The disk's other sectors are not blank. */
static void make_ucsd(unsigned int total)
{
	memset(blocks, 0xe5, sizeof(blocks));
	memset(blocks, 0, 68 * 512);
	ucsd_entry(0, 0, 6, 0, "WORK", total, 2);
	ucsd_entry(1, 6, 68, 3, "BOOK.TEXT", 512, 79 * 512 + 14 * 16 + 3);
	ucsd_entry(2, 100, 121, 5, "A.DATA", 10, 0);
	put_text(blocks[6], "the editor's");
	for (unsigned int page = 0; page < 30; page++)
		for (unsigned int line = 0; line < 50; line++)
			sprintf((char *)blocks + 4096 + 1024 * page + 20 * line,
				"\020#page %02u, line %02u.\r", page, line);
	memcpy(blocks + 100, platter_pattern(3), 10250);
}

#define EXPECT_UCSD(listing) do {						\
	EXPECT_STREQ(UCSD_FILES, listing);					\
	EXPECT_TRUE(platter_holds("BOOK.TEXT", blocks + 6, 31744));		\
	EXPECT_TRUE(platter_holds("A.DATA", platter_pattern(3), 10250));	\
	EXPECT_STREQ("", platter_warnings());					\
} while (0)

TEST(ucsd_contents_tell_the_order)
{
	make_ucsd(494);
	spread(rx01, 1, true, 6);
	EXPECT_UCSD(platter_list(NULL));
	EXPECT_EQ(0, strncmp(platter_text("BOOK.TEXT"), "   page 00, line 00.\n   page 00, l", 34));
	EXPECT_STREQ("WORK", platter_about()->label);
	spread(rx01, 1, false, 0);
	EXPECT_UCSD(platter_list(NULL));
	spread(rx01, 1, true, 11);
	EXPECT_UCSD(platter_list(NULL));

	big_endian = true;
	make_ucsd(800);
	spread(rx50, 0, true, 0);
	EXPECT_UCSD(platter_list_raw(409600));
}

/* One side has nearly the volume's room, but not its last file. */
TEST(ucsd_that_spills_onto_side_1)
{
	make_ucsd(494);
	ucsd_entry(2, 450, 471, 5, "A.DATA", 10, 0);
	memcpy(blocks + 450, platter_pattern(3), 10250);
	platter_new((struct platter){ 40, 2, .track = { MFM_250, 10, 2, 1 } });
	for (unsigned int track = 0; track < 80; track++)
		memcpy(platter_nth(10 * (track % 40 * 2 + track / 40)), blocks + 10 * track, 5120);
	EXPECT_STREQ(UCSD_FILES, platter_list(NULL));
	EXPECT_TRUE(platter_holds("A.DATA", platter_pattern(3), 10250));
}

TEST(ucsd_with_nothing_to_judge_by_is_doubted)
{
	make_ucsd(494);
	ucsd_entry(1, 6, 68, 5, "BOOK.TEXT", 512, 0);
	memcpy(blocks + 6, platter_pattern(40), 62 * 512);
	memcpy(blocks + 68, platter_pattern(4), 32 * 512);
	memcpy(blocks + 121, platter_pattern(80), 32 * 512);
	spread(rx01, 1, true, 11);
	platter_list(NULL);
	EXPECT_STRNE("", platter_warnings());
	EXPECT_FALSE(platter_holds("A.DATA", platter_pattern(3), 10250));
	platter_list("ucsd:ss-cyl1-step2-skew11");
	EXPECT_TRUE(platter_holds("A.DATA", platter_pattern(3), 10250));
}

TEST(ucsd_damage)
{
	make_ucsd(800);
	ucsd_entry(2, 121, 100, 5, "A.DATA", 10, 0);
	spread(rx50, 0, false, 0);
	EXPECT_STREQ("ucsd, BOOK.TEXT 31744 1979-03-14 text", platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "entry 2 makes no sense");

	/* In an order that no interleave and skew give. */
	make_ucsd(800);
	spread(rx50, 0, false, 0);
	for (unsigned int n = 10; n < 70; n++)
		memcpy(platter_nth(n), blocks[n - n % 10 + "\3\0\1\5\2\7\4\6\11\10"[n % 10]], 512);
	platter_list(NULL);
	platter_text("BOOK.TEXT");
	EXPECT_SAYS(platter_warnings(), "order");
}

#define DFS_FILES	"acorn-dfs, W.a%2Fb 65793 L FF1900 FF8023, !BOOT 9 0 0"

static unsigned int dfs_sides;

static uint8_t *dfs_at(unsigned int side, unsigned int n)
{
	return platter_nth((n / 10 * dfs_sides + side) * 10 + n % 10);
}

/* The long file needs the top bits of its length and of its start. */
static void make_dfs(unsigned int sides)
{
	platter_new((struct platter){ 80, sides, .track = { FM_250, 10, 1, 0 } });
	dfs_sides = sides;
	put_text(dfs_at(0, 0), "TWELVE La/b    \xd7!BOOT  $");
	memcpy(dfs_at(0, 1), "ONG!\0\x10\x33\x20", 8);
	memcpy(dfs_at(0, 1) + 8, "\0\x19\x23\x80\1\1\xdd\4", 8);
	memcpy(dfs_at(0, 1) + 16, "\0\0\0\0\x09\0\0\2", 8);
	put_text(dfs_at(0, 2), "*RUN\rA\n\rB");
	for (unsigned int i = 0; i < 258; i++)
		memcpy(dfs_at(0, 260 + i), platter_pattern(4) + 256 * i, 256);
}

TEST(dfs)
{
	make_dfs(1);
	EXPECT_STREQ(DFS_FILES, platter_list(NULL));
	EXPECT_TRUE(platter_holds("W.a%2Fb", platter_pattern(4), 65793));
	EXPECT_STREQ("*RUN\nA\nB", platter_text("!BOOT"));
	EXPECT_STREQ("TWELVE LONG!", platter_about()->label);
	EXPECT_STREQ("acorn-dfs", platter_about()->contents.name);

	/* An image may end with the last byte of its last file. */
	EXPECT_STREQ(DFS_FILES, platter_list_raw(260 * 256 + 65793));
	EXPECT_TRUE(platter_holds("W.a%2Fb", platter_pattern(4), 65793));
}

TEST(dfs_sides_are_volumes)
{
	make_dfs(2);
	EXPECT_STREQ(DFS_FILES, platter_list_raw(409600));
	EXPECT_TRUE(platter_holds("W.a%2Fb", platter_pattern(4), 65793));

	put_text(dfs_at(1, 0) + 8, "BACK   $");
	memcpy(dfs_at(1, 1) + 5, "\x08\x03\x20\0\x30\0\x30\0\1\0\x0c", 11);
	memcpy(dfs_at(1, 12), platter_pattern(5), 256);
	EXPECT_STREQ(DFS_FILES ", side1/, side1/BACK 256 3000 3000", platter_list_raw(409600));
	EXPECT_TRUE(platter_holds("side1/BACK", platter_pattern(5), 256));
	platter_spoil(dfs_at(1, 1));
	EXPECT_STREQ(DFS_FILES, platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "side 1 is unreadable");
}

TEST(dfs_on_two_sides_with_two_tracks_in_use)
{
	platter_new((struct platter){ 80, 2, .track = { FM_250, 10, 1, 0 } });
	dfs_sides = 2;
	put_text(dfs_at(0, 0) + 8, "SMALL  $");
	memcpy(dfs_at(0, 1) + 5, "\x08\x03\x20\0\0\0\0\0\1\0\x0c", 11);
	memcpy(dfs_at(0, 12), platter_pattern(5), 256);
	platter_list_raw(409600);
	EXPECT_TRUE(platter_holds("SMALL", platter_pattern(5), 256));
}

TEST(dfs_with_a_second_catalogue)
{
	make_dfs(1);
	dfs_at(0, 1)[23] = 4;
	put_text(dfs_at(0, 2), "\xaa\xaa\xaa\xaa\xaa\xaa\xaa\xaaMORE   $");
	memcpy(dfs_at(0, 3) + 5, "\x08\x03\x20\0\0\0\0\1\0\2\x80", 11);
	EXPECT_STREQ(DFS_FILES ", MORE 1 0 0", platter_list(NULL));

	/* An entry may cover the second catalogue, to keep Acorn's own DFS off it. */
	put_text(dfs_at(0, 0) + 24, "!!!!!!!!");
	memcpy(dfs_at(0, 1) + 24, "\0\0\0\0\0\2\0\2", 8);
	dfs_at(0, 1)[5] = 24;
	EXPECT_STREQ(DFS_FILES ", MORE 1 0 0", platter_list(NULL));
}

TEST(dfs_with_a_chain_of_catalogues)
{
	make_dfs(1);
	put_be(dfs_at(0, 1) + 2, 2, 0xc000 + 600);
	put_text(dfs_at(0, 600) + 8, "MORE   $");
	memcpy(dfs_at(0, 601) + 5, "\x08\x03\x20\0\0\0\0\1\0\2\x80", 11);
	EXPECT_STREQ(DFS_FILES ", MORE 1 0 0", platter_list(NULL));
	EXPECT_STREQ("TWELVE LON", platter_about()->label);
	EXPECT_EQ(NULL, platter_about()->damage);

	put_be(dfs_at(0, 601) + 2, 2, 0xc000 + 600);
	EXPECT_STREQ(DFS_FILES ", MORE 1 0 0", platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "more files may exist");
	dfs_at(0, 601)[5] = 1;
	EXPECT_STREQ(DFS_FILES, platter_list(NULL));
	EXPECT_SAYS(platter_about()->damage, "more files may exist");
}

/* In an image of two sides, the second track would start with side 1's catalogue. */
TEST(dfs_with_a_file_that_has_a_catalogues_header)
{
	make_dfs(1);
	put_le16(dfs_at(0, 1) + 20, 4096);
	memcpy(dfs_at(0, 2), platter_pattern(5), 4096);
	memcpy(dfs_at(0, 11) + 5, "\0\x03\x20", 3);
	platter_list_raw(204800);
	EXPECT_TRUE(platter_holds("W.a%2Fb", platter_pattern(4), 65793));
	EXPECT_TRUE(platter_holds("!BOOT", dfs_at(0, 2), 4096));
}

TEST(dfs_overlaps_and_dummies)
{
	make_dfs(1);
	dfs_at(0, 1)[22] = 1;
	dfs_at(0, 1)[23] = 9;
	EXPECT_SAYS(platter_list(NULL), "!BOOT 9 0 0 [some of its blocks are listed twice]");

	make_dfs(1);
	put_text(dfs_at(0, 0) + 8, "CPMDISC$");
	dfs_at(0, 1)[5] = 8;
	EXPECT_STREQ("unknown", platter_list(NULL));
	EXPECT_SAYS(platter_list("acorn-dfs"), "acorn-dfs, CPMDISC 65793");
}

TEST_HARNESS_MAIN
