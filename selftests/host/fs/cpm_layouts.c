// SPDX-License-Identifier: GPL-2.0
/* Finding a CP/M disk's layout, above all where it is in no table. */
#include <errno.h>

#include "kselftest_harness.h"

#include "fs/systems/cpm/cpm.h"
#include "host/lib/cpm_disk.h"

#define SKEW(...)	.skew = (const uint8_t[]){ __VA_ARGS__ }
#define TWO_SIDES	"cylinders=40 sides=2 sectors=10 sector-size=512"
#define ONE_SIDE	"cylinders=40 sectors=16 sector-size=256"

static const size_t sizes[] = { 70001, 300, 16384, 0, 40000 };

/* Files that fill most of a disk, and so reach its second side. */
static size_t size_of(const struct cpm_disk *disk, unsigned int n)
{
	return sizes[n] * (disk->desc.bytes / 150000);
}

static void make(struct cpm_disk *disk, const struct cpm_shape *shape)
{
	char name[] = "FILE0   TXT";

	cpm_new(disk, shape);
	for (unsigned int n = 0; n < ARRAY_SIZE(sizes); n++, name[4]++)
		cpm_add(disk, 0, name, n, size_of(disk, n));
	cpm_lay_out(disk);
}

static bool all_right(struct cpm_disk *disk)
{
	char name[] = "FILE0.TXT";

	for (unsigned int n = 0; n < ARRAY_SIZE(sizes); n++, name[4]++)
		if (!cpm_holds(disk, name, cpm_prose(n, size_of(disk, n)), size_of(disk, n)))
			return false;
	return true;
}

FIXTURE(unlisted) {
	struct cpm_disk disk;
};

FIXTURE_VARIANT(unlisted) {
	struct cpm_shape shape;
	const char *name;
};

#define UNLISTED(variant, spelled, ...) \
	FIXTURE_VARIANT_ADD(unlisted, variant) { { __VA_ARGS__ }, spelled }

UNLISTED(out_out, "40x2x10x512:out-out:boot=3:block=2048:dir=128",
	 TWO_SIDES, 30, 2048, 128, .order = FDEMU_SIDES_OUT_OUT);
UNLISTED(out_back_with_skew, "40x2x10x512:out-back:boot=3:skew=3:block=4096:dir=128",
	 TWO_SIDES, 30, 4096, 128, SKEW(0, 3, 6, 9, 2, 5, 8, 1, 4, 7),
	 .order = FDEMU_SIDES_OUT_BACK);
UNLISTED(half_the_pointers, "40x2x10x512:boot=3:block=2048:dir=64:exm=0",
	 TWO_SIDES, 30, 2048, 64, .pointers = 8);
UNLISTED(a_kaypro_but_for_that, "40x2x10x512:boot=1:block=2048:dir=128:exm=0",
	 TWO_SIDES, 10, 2048, 128, .pointers = 8);
UNLISTED(wide_pointers, "80x2x9x512:boot=5:block=2048:dir=192",
	 "format=pc-720", 45, 2048, .entries = 192);
UNLISTED(inverted, "40x1x16x256:boot=2:block=1024:dir=64:inverted",
	 ONE_SIDE, 32, 1024, 64, .invert = true);
UNLISTED(table_of_its_own,
	 "40x1x16x256:boot=2:skew=0.9.4.13.2.7.15.1.11.6.14.3.8.12.5.10:block=1024:dir=64",
	 ONE_SIDE, 32, 1024, 64, SKEW(0, 9, 4, 13, 2, 7, 15, 1, 11, 6, 14, 3, 8, 12, 5, 10));
UNLISTED(skew_from_another_sector, "40x2x10x512:boot=3:skew=2.4.6.8.0.3.5.7.9.1:block=2048:dir=64",
	 TWO_SIDES, 30, 2048, 64, SKEW(2, 4, 6, 8, 0, 3, 5, 7, 9, 1));
UNLISTED(start_within_a_track, "40x1x16x256:bootsec=37:block=1024:dir=64",
	 ONE_SIDE, 37, 1024, .entries = 64);
UNLISTED(larger_directory_than_the_standard, "77x1x26x128:boot=2:block=1024:dir=96",
	 "format=ibm-3740", 52, 1024, .entries = 96);

FIXTURE_SETUP(unlisted)
{
	make(&self->disk, &variant->shape);
}

FIXTURE_TEARDOWN(unlisted)
{
	cpm_free(&self->disk);
}

TEST_F(unlisted, is_read_by_inference_and_written_by_name)
{
	struct cpm_disk *disk = &self->disk;
	char fstype[256];

	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_STREQ(variant->name, disk->about->layout);
	EXPECT_TRUE(all_right(disk));
	EXPECT_STREQ("", disk->warnings);
	EXPECT_EQ(-EROFS, cpm_put(disk, "NEW", 9, 1000));

	snprintf(fstype, sizeof(fstype), "cpm:%s", disk->about->layout);
	ASSERT_EQ(0, cpm_open(disk, fstype));
	ASSERT_EQ(0, cpm_put(disk, "NEW", 9, 1000));
	EXPECT_TRUE(all_right(disk));
	EXPECT_EQ(0, memcmp(cpm_on_disk(disk, disk->next_entry * 32),
			    variant->shape.invert ? "\xff\xb1\xba\xa8" : "\0NEW", 4));
}

FIXTURE(one) {
	struct cpm_disk disk;
};

FIXTURE_SETUP(one)
{
}

FIXTURE_TEARDOWN(one)
{
	cpm_free(&self->disk);
}

TEST_F(one, a_known_layout_is_named_and_writable)
{
	make(&self->disk, &cpm_standard);
	ASSERT_EQ(0, cpm_open(&self->disk, NULL));
	EXPECT_STREQ("ibm-3740", self->disk.about->layout);
	EXPECT_STREQ("ibm-3740", self->disk.about->contents.cpm_format);
	EXPECT_TRUE(all_right(&self->disk));
	EXPECT_EQ(0, cpm_put(&self->disk, "NEW", 9, 1000));
}

TEST_F(one, a_file_may_have_the_block_that_a_kaypro_sets_aside)
{
	make(&self->disk, &(struct cpm_shape){ TWO_SIDES, 10, 2048, .entries = 64 });
	ASSERT_EQ(0, cpm_open(&self->disk, NULL));
	EXPECT_STREQ("kpiv", self->disk.about->layout);
	EXPECT_EQ(NULL, strstr(self->disk.about->diskdef, "dirblks"));
	EXPECT_TRUE(all_right(&self->disk));
	EXPECT_STREQ("", self->disk.warnings);
}

/* With blocks of half the size, its entry would be the second of a sparse file. */
TEST_F(one, one_full_entry_is_not_taken_for_a_sparse_file)
{
	struct cpm_disk *disk = &self->disk;

	cpm_new(disk, &(struct cpm_shape){ TWO_SIDES, 10, 4096, .entries = 128 });
	cpm_add(disk, 0, "FILE    TXT", 1, 65536);
	cpm_lay_out(disk);
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(cpm_holds(disk, "FILE.TXT", cpm_prose(1, 65536), 65536));
	EXPECT_STREQ("", disk->warnings);
}

TEST_F(one, a_loader_in_the_first_entries_hides_no_file)
{
	struct cpm_disk *disk = &self->disk;

	cpm_new(disk, &(struct cpm_shape){ TWO_SIDES, 0, 4096, .entries = 128 });
	for (int i = 0; i < 4; i++)
		cpm_add_entry(disk, "\xf3\x31\x00\x01\x21\x00\x10", 7);
	cpm_add(disk, 0, "FILE    TXT", 1, 50000);
	cpm_lay_out(disk);
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(cpm_holds(disk, "FILE.TXT", cpm_prose(1, 50000), 50000));
}

TEST_F(one, a_layout_that_the_entries_contradict_is_reported)
{
	make(&self->disk, &(struct cpm_shape){ TWO_SIDES, 20, 2048, .entries = 128 });
	ASSERT_EQ(0, cpm_open(&self->disk, "cpm:40x2x10x512:boot=2:block=4096:dir=128"));
	EXPECT_NE(NULL, strstr(self->disk.warnings, "contradict the layout"));
	EXPECT_EQ(-EROFS, cpm_put(&self->disk, "NEW", 9, 1000));
}

TEST_F(one, a_layout_that_is_never_tried_is_not_misread_in_silence)
{
	make(&self->disk, &(struct cpm_shape){ TWO_SIDES, 20, 2048, 128, .turn = 3 });
	ASSERT_EQ(0, cpm_open(&self->disk, NULL));
	EXPECT_FALSE(all_right(&self->disk));
	EXPECT_STREQ("open", self->disk.about->certainty);
	EXPECT_STRNE("", self->disk.warnings);
	EXPECT_EQ(-EROFS, cpm_put(&self->disk, "NEW", 9, 1000));
}

TEST_F(one, a_wrong_name_is_doubted)
{
	make(&self->disk, &(struct cpm_shape){ TWO_SIDES, 20, 2048, 128,
					       .order = FDEMU_SIDES_OUT_OUT });
	ASSERT_EQ(0, cpm_open(&self->disk, "cpm:40x2x10x512:boot=4:block=2048:dir=128"));
	EXPECT_STRNE("", self->disk.warnings);
}

TEST_F(one, data_that_shows_no_order_leaves_a_rival)
{
	struct cpm_disk *disk = &self->disk;
	unsigned int seed = 1;

	cpm_new(disk, &(struct cpm_shape){ TWO_SIDES, 20, 2048, .entries = 64 });
	cpm_add(disk, 0, "NOISE      ", 0, 50000);
	for (size_t at = 2048; at < disk->blocks * 2048; at++)
		disk->volume[at] = rand_r(&seed) >> 8;
	cpm_lay_out(disk);
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_STREQ("open", disk->about->certainty);
	EXPECT_NE(NULL, strstr(disk->warnings, disk->about->rival));
}

/* An Apple's two orders both start with the first sector, and an empty file has no other. */
TEST_F(one, two_known_layouts_with_the_same_files_are_not_written)
{
	struct cpm_disk *disk = &self->disk;

	cpm_new(disk, &(struct cpm_shape){ "format=mini-140", 48, 1024, .entries = 64 });
	cpm_add(disk, 0, "FILE    TXT", 1, 0);
	cpm_lay_out(disk);
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(cpm_holds(disk, "FILE.TXT", cpm_prose(1, 0), 0));
	EXPECT_STREQ("", disk->warnings);
	EXPECT_EQ(-EROFS, cpm_put(disk, "NEW", 9, 1000));
}

TEST_F(one, text_and_noise_are_not_claimed)
{
	struct cpm_disk *disk = &self->disk;
	unsigned int seed = 1;

	cpm_new(disk, &(struct cpm_shape){ TWO_SIDES, 0, 2048, .entries = 64 });
	memcpy(disk->volume, cpm_prose(1, 200000), 200000);
	for (size_t at = 200000; at < 400000; at++)
		disk->volume[at] = rand_r(&seed) >> 8;
	cpm_lay_out(disk);
	EXPECT_EQ(-EMEDIUMTYPE, cpm_open(disk, NULL));
	EXPECT_EQ(-EMEDIUMTYPE, cpm_open(disk, "cpm:kpiv"));
}

TEST(every_name_has_a_sound_layout_that_spells_back)
{
	for (const struct cpm_machine *machine = fdemu_cpm_machines; machine->name; machine++) {
		struct cpm_layout layout, again;
		char text[FDEMU_FS_TEXT_LEN];
		struct fdemu_error err = {};

		ASSERT_EQ(0, fdemu_cpm_parse(machine->layout, &layout, &err))
			TH_LOG("%s: %s", machine->name, err.message);
		fdemu_cpm_spell(&layout, text);
		ASSERT_EQ(0, fdemu_cpm_parse(text, &again, &err));
		EXPECT_EQ(0, memcmp(&layout, &again, sizeof(layout)))
			TH_LOG("%s", machine->name);
	}
}

TEST_HARNESS_MAIN
