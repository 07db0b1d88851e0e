// SPDX-License-Identifier: GPL-2.0
/* The CP/M layouts that a disk states, and the directories of CP/M's relatives. */
#include <errno.h>

#include "kselftest_harness.h"

#include "host/lib/cpm_disk.h"

#define ENTRY(bytes)	cpm_add_entry(disk, bytes, sizeof(bytes) - 1)
#define HOLDS(path, seed, bytes)	cpm_holds(disk, path, cpm_prose(seed, bytes), bytes)
#define SHAPE(...)	(&(struct cpm_shape){ __VA_ARGS__ })
#define SKEW(...)	.skew = (const uint8_t[]){ __VA_ARGS__ }
#define BOOT(text)	.loader = text, .loader_bytes = sizeof(text) - 1

#define NINE		"cylinders=40 sides=1 sectors=9 sector-size=512"
#define TEN		"cylinders=40 sides=1 sectors=10 sector-size=512"
#define CPC_DATA	NINE " first-sector=193"
#define TWO_SIDES	"cylinders=40 sides=2 sectors=10 sector-size=512"
#define LARGE_DD	"cylinders=77 sectors=16 sector-size=512 encoding=mfm"

static struct cpm_disk *disk;

static int finish(void)
{
	cpm_lay_out(disk);
	return cpm_open(disk, NULL);
}

static const struct fdemu_entry *find(const char *path)
{
	static const struct fdemu_entry none = { .flaw = "none", .attributes = "?" };

	return fdemu_files_find(disk->files, path) ?: &none;
}

static void fill_with_noise(uint8_t *data, size_t bytes)
{
	unsigned int seed = 1;

	while (bytes--)
		*data++ = rand_r(&seed) >> 8;
}

FIXTURE(stated) {
	struct cpm_disk disk;
};

/* @loader is put at byte @at of the first sector, and @label is the first entry. */
FIXTURE_VARIANT(stated) {
	const char *name;
	struct cpm_shape shape;
	const char *loader;
	size_t loader_bytes;
	size_t at;
	const char *label;
};

#define DISK_OF(variant, ...)	FIXTURE_VARIANT_ADD(stated, variant) { __VA_ARGS__ }

DISK_OF(cpc_data, "cpcdata", .shape = { CPC_DATA, 0, 1024, .entries = 64 });
DISK_OF(cpc_system, "cpcsys", .shape = { NINE " first-sector=65", 18, 1024, .entries = 64 });
DISK_OF(pcw, "pcw", .shape = { NINE, 9, 1024, .entries = 64 }, BOOT("\0\0\x28\x09\2\1\3\2"));
DISK_OF(pcw_of_its_own, "40x2x10x512:out-back:boot=2:block=2048:dir=128",
	.shape = { TWO_SIDES, 20, 2048, 128, .order = FDEMU_SIDES_OUT_BACK },
	BOOT("\3\2\x28\x0a\2\2\4\2"));
DISK_OF(einstein_by_its_loader, "einstein", .shape = { TEN, 20, 2048, 64, .wide = true },
	BOOT("\0\xe1\0\xfb"));
DISK_OF(einstein_by_its_ids, "einstein",
	.shape = { TEN " first-sector=0", 20, 2048, 64, .wide = true });
DISK_OF(kaypro, "kpiv", .shape = { "format=kaypro-4", 10, 2048, .entries = 64 });
DISK_OF(cpm86, "80x2x9x512:out-back:boot=2:block=2048:dir=256",
	.shape = { "format=pc-720", 18, 2048, 256, .order = FDEMU_SIDES_OUT_BACK },
	BOOT("\x48"), .at = 511);
DISK_OF(cdos_large, "77x2x16x512:boot=2:skew=11:block=2048:dir=256",
	.shape = { LARGE_DD " sides=2", 32, 2048, 256,
		   SKEW(0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10, 5) },
	BOOT("LGDSDD"), .at = 120, .label = "\x81Userdisk\0\0\0\x10\x80\0\x40");
DISK_OF(cdos_small, "40x2x10x512:boot=2:skew=4:block=2048:dir=128:exm=0",
	.shape = { TWO_SIDES, 20, 2048, 128, SKEW(0, 4, 8, 2, 6, 1, 5, 9, 3, 7), .pointers = 8 },
	BOOT("SMDSDD"), .at = 120, .label = "\x81Userdisk\0\0\0\x10\0\0\x20");

FIXTURE_SETUP(stated)
{
	disk = &self->disk;
	cpm_new(disk, &variant->shape);
	if (variant->loader)
		memcpy(fdemu_desc_data(&disk->desc) + variant->at, variant->loader,
		       variant->loader_bytes);
	if (variant->label)
		cpm_add_entry(disk, variant->label, 16);
}

FIXTURE_TEARDOWN(stated)
{
	cpm_free(&self->disk);
}

/* Noise shows no skew and no order of sides, so only the statement can give the layout. */
TEST_F(stated, is_read_and_written_whatever_the_files_hold)
{
	size_t block = variant->shape.block, bytes = disk->blocks * 2 / 3 * block;
	uint8_t *noise = disk->volume + disk->next_block * block;

	cpm_add(disk, 0, "NOISE      ", 0, bytes);
	fill_with_noise(noise, bytes);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ(variant->name, disk->about->layout);
	EXPECT_TRUE(cpm_holds(disk, "NOISE", noise, bytes));
	EXPECT_STREQ("", disk->warnings);

	ASSERT_EQ(0, cpm_put(disk, "NEW", 1, 4096));
	for (size_t at = 0; at < 4096; at += 128)
		EXPECT_EQ(0, memcmp(cpm_on_disk(disk, disk->next_block * block + at),
				    cpm_prose(1, 4096) + at, 128));
}

FIXTURE(cpm) {
	struct cpm_disk disk;
};

FIXTURE_SETUP(cpm)
{
	disk = &self->disk;
}

FIXTURE_TEARDOWN(cpm)
{
	cpm_free(&self->disk);
}

TEST_F(cpm, a_statement_that_the_directory_contradicts_is_passed_over)
{
	cpm_new(disk, SHAPE(NINE, 9, 2048, .entries = 64));
	memcpy(fdemu_desc_data(&disk->desc), "\0\0\x28\x09\2\1\3\2", 8);
	cpm_add(disk, 0, "ONE     TXT", 1, 100000);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ("40x1x9x512:boot=1:block=2048:dir=64", disk->about->layout);
	EXPECT_TRUE(HOLDS("ONE.TXT", 1, 100000));
}

TEST_F(cpm, so_is_one_that_the_only_entry_contradicts)
{
	cpm_new(disk, SHAPE("format=kaypro-4", 10, 4096, .entries = 128));
	cpm_add(disk, 0, "ONE     TXT", 1, 16000);
	ASSERT_EQ(0, finish());
	EXPECT_STRNE("kpiv", disk->about->layout);
}

TEST_F(cpm, head_1_comes_first)
{
	static const char *const names[FDEMU_NR_SIDE_ORDERS] = {
		"40x2x10x512:side1-first:boot=2:block=2048:dir=64",
		"40x2x10x512:out-out:side1-first:boot=2:block=2048:dir=64",
		"40x2x10x512:out-back:side1-first:boot=2:block=2048:dir=64",
	};
	char fstype[128];

	for (unsigned int order = 0; order < FDEMU_NR_SIDE_ORDERS; order++) {
		cpm_free(disk);
		cpm_new(disk, SHAPE(TWO_SIDES, 20, 2048, 64, .order = order, .side1_first = true));
		cpm_add(disk, 0, "LONG    TXT", 1, 300000);
		ASSERT_EQ(0, finish());
		EXPECT_STREQ(names[order], disk->about->layout);
		EXPECT_TRUE(HOLDS("LONG.TXT", 1, 300000));
		sprintf(fstype, "cpm:%s", names[order]);
		ASSERT_EQ(0, cpm_open(disk, fstype));
		EXPECT_TRUE(HOLDS("LONG.TXT", 1, 300000));
	}
}

TEST_F(cpm, a_small_volume_has_pointers_of_two_bytes)
{
	cpm_new(disk, SHAPE(NINE, 27, 2048, 64, .wide = true));
	cpm_add(disk, 0, "LONG    TXT", 1, 100000);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ("40x1x9x512:boot=3:block=2048:dir=64:wide", disk->about->layout);
	EXPECT_TRUE(HOLDS("LONG.TXT", 1, 100000));
	EXPECT_EQ(NULL, disk->about->diskdef);
}

TEST_F(cpm, a_directory_ends_within_a_block)
{
	cpm_new(disk, &cpm_standard);
	cpm_add(disk, 0, "LONG    TXT", 1, 50000);
	for (int noise = 0; noise < 2; noise++) {
		memset(disk->volume + 48 * 32, 0, 16 * 32);
		if (noise)
			memcpy(disk->volume + 48 * 32, cpm_prose(2, 16 * 32), 16 * 32);
		ASSERT_EQ(0, finish());
		EXPECT_TRUE(HOLDS("LONG.TXT", 1, 50000));
		EXPECT_STREQ("", disk->warnings);
		EXPECT_EQ(48 - 4, disk->about->free_entries);
	}

	/* After an entry that is in use, files may have been listed where the text is. */
	disk->next_entry = 47;
	cpm_add(disk, 0, "LAST    TXT", 3, 100);
	ASSERT_EQ(0, finish());
	EXPECT_NE(NULL, strstr(disk->warnings, "directory entry 48"));
}

TEST_F(cpm, artwork_and_groups_are_no_files_and_no_damage)
{
	uint8_t *small, before[8 * 32];

	cpm_new(disk, SHAPE(CPC_DATA, 0, 1024, .entries = 64));
	ENTRY("\0\6\x1f\5\1ART\x17__\x15");
	ENTRY("\0HELLO THERE\xe5\xe5\xe5\xe5 a message here");
	ENTRY("\1LETTERS GRP\x20");
	/* These keep blocks 4 and 5 for the program. */
	ENTRY("\0\6\x1f\6\1ONE\x17__\x15\0\0\0\x10\4\5");
	ENTRY("\0\6\x1f\7\1TWO\x17__\x15\0\0\0\x10\5\4");
	small = cpm_add(disk, 0, "GAME    BIN", 1, 1000);
	memcpy(cpm_add_entry(disk, small, 32) + 1, "game    bin", 11);
	cpm_add(disk, 0, "\1\2\3\4DATA   ", 2, 1000);
	memcpy(before, disk->volume, sizeof(before));
	ASSERT_EQ(0, finish());
	EXPECT_EQ(2, disk->about->entries);
	EXPECT_TRUE(HOLDS("GAME.BIN", 1, 1000));
	EXPECT_TRUE(HOLDS("%01%02%03%04DATA", 2, 1000));
	EXPECT_STREQ("", disk->warnings);

	ASSERT_EQ(0, cpm_put(disk, "NEW", 3, 1024));
	EXPECT_EQ(0, memcmp(before, cpm_on_disk(disk, 0), sizeof(before)));
	EXPECT_EQ(6, *cpm_on_disk(disk, 8 * 32 + 16));
}

TEST_F(cpm, a_cpc_file_goes_on_to_the_spare_cylinders)
{
	cpm_new(disk, SHAPE("cylinders=42 sides=1 sectors=9 sector-size=512 first-sector=193",
			    0, 1024, .entries = 64));
	cpm_add(disk, 0, "ALL        ", 1, 187 * 1024);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ("cpcdata", disk->about->layout);
	EXPECT_TRUE(HOLDS("ALL", 1, 187 * 1024));
}

TEST_F(cpm, cdos_has_flags_and_no_users)
{
	static const uint8_t flags[] = { 0x08, 0x10, 0x20, 0x40, 0x80, 0xf8 };
	char name[] = "F0         ", path[] = "F0";

	cpm_new(disk, &cpm_standard);
	ENTRY("\x81Userdisk\0\0\0\x08\0\0\x10\0\1");
	for (size_t i = 0; i < sizeof(flags); i++, name[1]++)
		cpm_add(disk, flags[i], name, i, 3000);
	ASSERT_EQ(0, finish());
	ASSERT_EQ(0, cpm_put(disk, "NEW", 9, 20000));
	for (size_t i = 0; i < sizeof(flags); i++, path[1]++)
		EXPECT_TRUE(HOLDS(path, i, 3000));
	EXPECT_STREQ("Userdisk", disk->about->label);
	EXPECT_STREQ("S", find("F0")->attributes);
	EXPECT_STREQ("P", find("F2")->attributes);
}

TEST_F(cpm, cdos_counts_extents_past_31)
{
	const uint8_t *entry;

	cpm_new(disk, SHAPE(LARGE_DD " sides=2", 32, 2048, 256,
			    SKEW(0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10, 5)));
	memcpy(fdemu_desc_data(&disk->desc) + 120, "LGDSDD", 6);
	ENTRY("\x81Userdisk\0\0\0\x10\x80\0\x40");
	ASSERT_EQ(0, finish());
	ASSERT_EQ(0, cpm_put(disk, "LONG", 1, 33 * 16384 + 128));
	entry = cpm_on_disk(disk, 34 * 32);
	EXPECT_EQ(0, memcmp(entry, "\0LONG       \x21\0\0\1", 16));
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(HOLDS("LONG", 1, 33 * 16384 + 128));

	/* As CP/M would number it. */
	memcpy(cpm_on_disk(disk, 34 * 32) + 12, "\1\0\1", 3);
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(HOLDS("LONG", 1, 33 * 16384 + 128));
}

/* Lay out a volume with one file on one side of a disk that has two. */
static void add_side(unsigned int side, unsigned int boot, const char *name)
{
	disk->shape.side1_first = side;
	disk->shape.boot = boot;
	disk->blocks = (360 - boot) / 2;
	disk->next_block = 2;
	disk->next_entry = 0;
	memset(disk->volume, 0xe5, disk->desc.bytes);
	cpm_add(disk, 0, name, side, 100000);
	cpm_lay_out(disk);
}

TEST_F(cpm, each_side_is_a_volume)
{
	cpm_new(disk, SHAPE("format=pc-360", 9, 1024, 64, .order = FDEMU_SIDES_OUT_OUT));
	add_side(0, 9, "FRONT   TXT");
	add_side(1, 9, "BACK    TXT");
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(HOLDS("FRONT.TXT", 0, 100000));
	EXPECT_TRUE(HOLDS("side1/BACK.TXT", 1, 100000));
	EXPECT_STREQ("", disk->warnings);
	EXPECT_EQ(-EROFS, cpm_put(disk, "side1/NEW", 2, 100));

	ASSERT_EQ(0, cpm_open(disk, "cpm:40x1x9x512:side1-first:boot=1:block=1024:dir=64"));
	ASSERT_EQ(0, cpm_put(disk, "NEW", 2, 100));
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(HOLDS("side1/NEW", 2, 100));
}

TEST_F(cpm, a_side_in_another_layout_is_reported)
{
	cpm_new(disk, SHAPE("format=pc-360", 9, 1024, 64, .order = FDEMU_SIDES_OUT_OUT));
	add_side(0, 9, "FRONT   TXT");
	add_side(1, 27, "BACK    TXT");
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_NE(NULL, strstr(disk->about->damage ?: "", "has another volume"));
}

/* Record @n of a Sorcerer's disk: two to a sector, and every fifth sector from track 2 on. */
static uint8_t *sorcerer_record(unsigned int n)
{
	return fdemu_desc_data(&disk->desc) + 270 * (16 * (2 + n / 32) + n / 2 * 5 % 16) + 13 +
	       n % 2 * 128;
}

TEST_F(cpm, micropolis_sectors_have_headers_and_sums)
{
	cpm_new(disk, SHAPE("format=sorcerer", .block = 2048, .entries = 128, .pointers = 8));
	cpm_add(disk, 0, "FIRST   TXT", 1, 40000);
	cpm_add(disk, 0, "SECOND  TXT", 2, 40000);
	for (unsigned int n = 0; n < 150 * 16; n++)
		memcpy(sorcerer_record(n), disk->volume + 128 * n, 128);
	for (unsigned int n = 0; n < 77 * 16; n++) {
		uint8_t *sector = fdemu_desc_data(&disk->desc) + 270 * n;
		const uint8_t header[13] = { 0xff, n / 16, n % 16 };
		unsigned int sum = 0, carry = 0;

		memcpy(sector, header, sizeof(header));
		for (int i = 1; i <= 268; i++) {
			sum += sector[i] + carry;
			carry = sum > 255;
			sum %= 256;
		}
		sector[269] = sum;
	}
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_STREQ("sorcerer", disk->about->layout);
	EXPECT_TRUE(HOLDS("FIRST.TXT", 1, 40000) && HOLDS("SECOND.TXT", 2, 40000));

	*sorcerer_record(100) ^= 1;
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_NE(NULL, strstr(find("FIRST.TXT")->flaw ?: "", "checksum"));
	EXPECT_TRUE(HOLDS("SECOND.TXT", 2, 40000));
}

TEST_F(cpm, an_unchecked_layout_is_written_only_by_name)
{
	cpm_new(disk, SHAPE("cylinders=80 sides=2 sectors=16 sector-size=256", 64, 2048,
			    .entries = 128));
	cpm_add(disk, 0, "LONG    TXT", 1, 400000);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ("pc-m", disk->about->layout);
	EXPECT_EQ(-EROFS, cpm_put(disk, "NEW", 2, 100));
	ASSERT_EQ(0, cpm_open(disk, "cpm:pc-m"));
	EXPECT_EQ(0, cpm_put(disk, "NEW", 2, 100));
}

TEST_HARNESS_MAIN
