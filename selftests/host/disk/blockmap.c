// SPDX-License-Identifier: GPL-2.0
/* Images in the shapes that real disks have: each sector must get its right address. */
#include "drive/models.h"
#include "host/lib/sketch_fixture.h"
#include "image/image.h"

#define LAYOUT(...)		((struct sketch_layout) { __VA_ARGS__ })
#define BAD			FDEMU_SECTOR_DATA_CRC

#define EXPECT_SHAPE(size, bad) do {			\
	EXPECT_EQ(size, DESC->bytes);			\
	EXPECT_EQ(bad, unreadable_sectors(DESC));	\
} while (0)

#define EXPECT_AT(offset, cyl, side, number) EXPECT_TRUE(holds_at(DESC, offset, cyl, side, number))

static void format_both(struct sketch *sketch, unsigned int last_cyl, struct sketch_layout layout)
{
	sketch_format(sketch, 0, last_cyl, 0, layout);
	sketch_format(sketch, 0, last_cyl, 1, layout);
}

static void set_id_cyl(struct sketch_track *track, unsigned int cyl)
{
	for (unsigned int i = 0; i < track->count; i++)
		track->sectors[i].cyl = cyl;
}

TEST_F(disk, sectors_go_by_number_whatever_their_order)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	for (unsigned int cyl = 0; cyl < 77; cyl++) {
		struct sketch_sector second = *sketch_find(TRACK(cyl, 0), 2);

		sketch_drop(TRACK(cyl, 0), 2);
		sketch_add(TRACK(cyl, 0), second);
	}
	OPEN_SKETCH("");
	EXPECT_SHAPE(256256, 0);
	EXPECT_AT(3328 * 5 + 128, 5, 0, 2);
	EXPECT_EQ(2, fdemu_desc_sectors(DESC)[25].id_number);
	EXPECT_STREQ("ibm-3740", fdemu_image_format(self->in.image));
	EXPECT_STREQ("", self->in.warnings);
}

TEST_F(disk, a_sector_absent_from_every_track_keeps_its_address)
{
	static const unsigned int numbers[] = { 1, 13, 26 };

	for (unsigned int i = 0; i < ARRAY_SIZE(numbers); i++) {
		sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
		for (unsigned int cyl = 0; cyl < 77; cyl++)
			sketch_drop(TRACK(cyl, 0), numbers[i]);
		OPEN_SKETCH("");
		EXPECT_SHAPE(256256, 77);
		EXPECT_AT(256256 - 256, 76, 0, 25);
		EXPECT_EQ(numbers[i], fdemu_desc_sectors(DESC)[numbers[i] - 1].id_number);
		EXPECT_EQ(73 + 188 * (numbers[i] - 1),
			  mapped_sector(DESC, 9, 0, numbers[i])->position);
	}
}

TEST_F(disk, a_sector_absent_from_one_side_keeps_its_address)
{
	format_both(self->sketch, 39, PC_360);
	for (unsigned int cyl = 0; cyl < 40; cyl++)
		sketch_drop(TRACK(cyl, 1), 9);
	OPEN_SKETCH("");
	EXPECT_SHAPE(368640, 40);
}

TEST_F(disk, a_lone_fm_track_gets_its_missing_ends_back)
{
	format_both(self->sketch, 76, DD_8INCH);
	sketch_format(self->sketch, 0, 0, 0, LAYOUT(FM_500, 20, 0, 4));
	OPEN_SKETCH("");
	EXPECT_SHAPE(1021696, 6);
	EXPECT_AT(3328, 0, 1, 1);
}

TEST_F(disk, a_lone_fm_track_is_numbered_from_0_like_the_rest)
{
	sketch_format(self->sketch, 1, 39, 0, LAYOUT(MFM_250, 18, 1, 0));
	sketch_format(self->sketch, 0, 0, 0, LAYOUT(FM_250, 9, 1, 1));
	OPEN_SKETCH("");
	EXPECT_SHAPE(2560 + 39 * 4608, 1);
	EXPECT_AT(256, 0, 0, 1);
}

TEST_F(disk, a_lone_fm_track_of_17_sectors_had_18)
{
	sketch_format(self->sketch, 1, 39, 0, LAYOUT(MFM_250, 10, 2, 1));
	sketch_format(self->sketch, 0, 0, 0, LAYOUT(FM_250, 17, 0, 1));
	OPEN_SKETCH("");
	EXPECT_SHAPE(2304 + 39 * 5120, 1);
}

TEST_F(disk, a_sector_0_that_few_tracks_have_keeps_its_address)
{
	sketch_format(self->sketch, 0, 39, 0, LAYOUT(MFM_250, 10, 2, 0));
	for (unsigned int cyl = 3; cyl < 40; cyl++)
		sketch_drop(TRACK(cyl, 0), 0);
	OPEN_SKETCH("");
	EXPECT_SHAPE(204800, 37);
	EXPECT_AT(39 * 5120 + 512, 39, 0, 1);
}

TEST_F(disk, an_fm_track_recorded_as_mfm_is_no_junk)
{
	format_both(self->sketch, 76, LAYOUT(MFM_500, 8, 3, 1));
	sketch_format(self->sketch, 0, 0, 0, LAYOUT(MFM_500, 26, 0, 1));
	OPEN_SKETCH("");
	EXPECT_SHAPE(3328 + 153 * 8192, 0);
	EXPECT_AT(0, 0, 0, 1);
}

TEST_F(disk, a_missing_index_track_is_taken_for_ibms)
{
	format_both(self->sketch, 76, DD_8INCH);
	TRACK(0, 0)->count = 0;
	OPEN_SKETCH("");
	EXPECT_SHAPE(1021696, 26);
	EXPECT_HAS(self->in.warnings, "cylinder 0 side 0 is missing");

	OPEN_SKETCH("format=ibm-2d-256-plain");
	EXPECT_SHAPE(1025024, 26);
}

TEST_F(disk, missing_tracks_at_either_end_are_damage)
{
	sketch_format(self->sketch, 2, 74, 0, SD_8INCH);
	OPEN_SKETCH("");
	EXPECT_SHAPE(256256, 4 * 26);
	EXPECT_AT(2 * 3328, 2, 0, 1);
}

TEST_F(disk, a_track_missing_after_the_boot_track_is_a_data_track)
{
	sketch_format(self->sketch, 2, 76, 0, DD_8INCH);
	sketch_format(self->sketch, 0, 0, 0, SD_8INCH);
	OPEN_SKETCH("");
	EXPECT_SHAPE(3328 + 76 * 6656, 26);
}

TEST_F(disk, boot_tracks_and_zones_keep_their_layouts)
{
	sketch_format(self->sketch, 0, 1, 0, LAYOUT(FM_250, 18, 0, 1));
	sketch_format(self->sketch, 2, 29, 0, LAYOUT(MFM_250, 5, 3, 1));
	sketch_format(self->sketch, 30, 39, 0, LAYOUT(MFM_250, 16, 1, 0));
	TRACK(33, 0)->listed = false;
	OPEN_SKETCH("");
	EXPECT_SHAPE(2 * 2304 + 28 * 5120 + 10 * 4096, 16);
	EXPECT_AT(DESC->bytes - 256, 39, 0, 15);
}

TEST_F(disk, sizes_mixed_on_every_track)
{
	sketch_format(self->sketch, 0, 79, 0, LAYOUT(MFM_250, 6, 3, 0));
	for (unsigned int cyl = 0; cyl < 80; cyl++)
		sketch_find(TRACK(cyl, 0), 5)->code = 2;
	sketch_drop(TRACK(3, 0), 5);
	OPEN_SKETCH("");
	EXPECT_SHAPE(80 * 5632, 1);
	EXPECT_AT(4 * 5632 + 5120, 4, 0, 5);
}

TEST_F(disk, a_short_boot_sector)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	sketch_find(TRACK(0, 0), 1)->code = 0;
	OPEN_SKETCH("");
	EXPECT_SHAPE(184320 - 384, 0);
	EXPECT_AT(128, 0, 0, 2);
}

TEST_F(disk, numbers_that_run_on_across_sides)
{
	sketch_format(self->sketch, 1, 39, 0, LAYOUT(MFM_250, 18, 1, 1));
	sketch_format(self->sketch, 1, 39, 1, LAYOUT(MFM_250, 18, 1, 19));
	sketch_format(self->sketch, 0, 0, 0, LAYOUT(FM_250, 10, 1, 1));
	sketch_format(self->sketch, 0, 0, 1, LAYOUT(FM_250, 10, 1, 11));
	sketch_drop(TRACK(7, 1), 19);
	OPEN_SKETCH("");
	EXPECT_SHAPE(2 * 2560 + 78 * 4608, 1);
	EXPECT_AT(2 * 2560 + 13 * 4608 + 256, 7, 1, 20);
}

TEST_F(disk, numbers_that_run_on_across_cylinders)
{
	for (unsigned int cyl = 0; cyl < 40; cyl++)
		sketch_format(self->sketch, cyl, cyl, 0, LAYOUT(MFM_250, 5, 3, 5 * cyl + 10));
	OPEN_SKETCH("");
	EXPECT_SHAPE(40 * 5120, 0);
	EXPECT_AT(39 * 5120, 39, 0, 205);
}

TEST_F(disk, odd_numbers_only)
{
	sketch_format(self->sketch, 0, 39, 0, LAYOUT(MFM_250, 8, 1, 1));
	for (unsigned int i = 0; i < 40 * 8; i++)
		TRACK(i / 8, 0)->sectors[i % 8].number = 2 * (i % 8) + 1;
	OPEN_SKETCH("");
	EXPECT_SHAPE(40 * 2048, 0);
}

TEST_F(disk, one_track_under_other_numbers)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	sketch_format(self->sketch, 5, 5, 0, LAYOUT(MFM_250, 9, 2, 0));
	sketch_format(self->sketch, 9, 9, 0, LAYOUT(MFM_250, 9, 2, 0x41));
	OPEN_SKETCH("");
	EXPECT_SHAPE(184320, 0);
	EXPECT_AT(5 * 4608, 5, 0, 0);
	EXPECT_AT(9 * 4608, 9, 0, 0x41);
}

TEST_F(disk, ids_that_disagree_with_their_place)
{
	format_both(self->sketch, 39, PC_360);
	for (unsigned int i = 0; i < 80; i++)
		set_id_cyl(TRACK(i / 2, i % 2), i < 60 ? i / 2 + 1 : 0);
	OPEN_SKETCH("");
	EXPECT_SHAPE(368640, 0);
	EXPECT_EQ(4, mapped_sector(DESC, 3, 1, 1)->id_cyl);
}

TEST_F(disk, of_duplicates_the_sound_one_is_mapped)
{
	struct sketch_sector copy;

	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	copy = *sketch_find(TRACK(4, 0), 3);
	*sketch_find(TRACK(4, 0), 3) = (struct sketch_sector) { 4, 0, 3, 0, BAD, 1 };
	sketch_add(TRACK(4, 0), copy);
	OPEN_SKETCH("");
	EXPECT_SHAPE(256256, 0);
	EXPECT_AT(4 * 3328 + 256, 4, 0, 3);
	EXPECT_EQ(256256 + 128, DESC->data_bytes);
	EXPECT_HAS(self->in.warnings, "1 duplicate or stray sector is outside");
}

TEST_F(disk, a_track_read_over_several_revolutions)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	for (unsigned int i = 0; i < 60; i++)
		sketch_add(TRACK(8, 0), TRACK(8, 0)->sectors[i]);
	OPEN_SKETCH("");
	EXPECT_SHAPE(256256, 0);
	EXPECT_HAS(self->in.warnings, "60 duplicate");
}

TEST_F(disk, copy_protection_shifts_nothing)
{
	format_both(self->sketch, 39, PC_360);
	sketch_add(TRACK(0, 0), (struct sketch_sector) { 0, 0, 10, 2, 0, 1 });
	sketch_add(TRACK(1, 0), (struct sketch_sector) { 1, 0, 1, 6, BAD, 1 });
	sketch_format(self->sketch, 6, 6, 0, LAYOUT(MFM_250, 5, 3, 1));
	for (unsigned int cyl = 0; cyl < 40; cyl++)
		sketch_add(TRACK(cyl, 1), (struct sketch_sector) { cyl, 1, 0xf7, 2, 0, 1 });
	OPEN_SKETCH("");
	EXPECT_SHAPE(368640, 9);
	EXPECT_AT(368640 - 512, 39, 1, 9);
}

TEST_F(disk, junk_on_the_last_tracks_and_the_back)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	sketch_format(self->sketch, 77, 77, 0, LAYOUT(MFM_500, 2, 3, 200));
	sketch_format(self->sketch, 78, 79, 0, DD_8INCH);
	sketch_format(self->sketch, 0, 76, 1, LAYOUT(FM_500, 1, 0, 100));
	OPEN_SKETCH("");
	EXPECT_SHAPE(256256, 0);
	EXPECT_EQ(1, DESC->sides);
	EXPECT_EQ(77, fdemu_image_cylinders(self->in.image));
}

TEST_F(disk, junk_like_the_disks_own_sectors_adds_no_cylinders)
{
	format_both(self->sketch, 39, PC_360);
	sketch_format(self->sketch, 40, 41, 0, LAYOUT(MFM_250, 1, 2, 3));
	OPEN_SKETCH("");
	EXPECT_SHAPE(368640, 0);
	EXPECT_HAS(self->in.warnings, "2 duplicate or stray");

	format_both(self->sketch, 40, PC_360);
	for (unsigned int i = 0; i < 2 * 9; i++)
		TRACK(40, i / 9)->sectors[i % 9].flags = FDEMU_SECTOR_NO_DATA;
	OPEN_SKETCH("");
	EXPECT_SHAPE(368640, 0);

	format_both(sketch_new(), 76, DD_8INCH);
	sketch_format(self->sketch, 79, 79, 0, LAYOUT(MFM_500, 1, 1, 3));
	TRACK(79, 0)->sectors[0].flags = BAD;
	OPEN_SKETCH("");
	EXPECT_SHAPE(1025024, 0);
}

TEST_F(disk, a_one_headed_drive_gives_side_0_twice)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	for (unsigned int cyl = 0; cyl < 77; cyl++)
		*TRACK(cyl, 1) = *TRACK(cyl, 0);
	OPEN_SKETCH("");
	EXPECT_SHAPE(256256, 0);
	EXPECT_HAS(self->in.warnings, "2002 duplicate or stray");

	/* Some systems write 0 for the side on both. */
	sketch_find(TRACK(50, 1), 9)->seed++;
	OPEN_SKETCH("");
	EXPECT_SHAPE(512512, 0);
}

TEST_F(disk, a_70_cylinder_disk_lacks_nothing)
{
	format_both(self->sketch, 69, LAYOUT(MFM_250, 16, 1, 1));
	OPEN_SKETCH("");
	EXPECT_SHAPE(140 * 4096, 0);
}

TEST_F(disk, a_back_left_over_from_another_density)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	sketch_format(self->sketch, 0, 19, 1, DD_8INCH);
	sketch_format(self->sketch, 20, 39, 1, PC_360);
	OPEN_SKETCH("");
	EXPECT_SHAPE(184320, 0);
	EXPECT_HAS(self->in.warnings, "700 duplicate or stray");
}

TEST_F(disk, a_head_at_its_stop_adds_no_cylinders)
{
	format_both(self->sketch, 76, LAYOUT(MFM_500, 8, 3, 1));
	for (unsigned int i = 2 * 77; i < 2 * 80; i++)
		*TRACK(i / 2, i % 2) = *TRACK(76, i % 2);
	OPEN_SKETCH("");
	EXPECT_SHAPE(1261568, 0);
	EXPECT_EQ(77, fdemu_image_cylinders(self->in.image));
}

TEST_F(disk, further_cylinders_are_mapped_if_the_drive_reaches_them)
{
	sketch_format(self->sketch, 0, 79, 0, SD_8INCH);
	OPEN_SKETCH("");
	EXPECT_SHAPE(80 * 3328, 0);
	EXPECT_EQ(77, fdemu_image_cylinders(self->in.image));

	ASSERT_OK(self->in, open_bytes(&self->in, self->file, "", 77));
	EXPECT_SHAPE(256256, 0);
	EXPECT_HAS(self->in.warnings, "cylinders 77 to 79 are beyond");
	EXPECT_EQ(0, fdemu_model_reads("memorex-550", DESC, &self->in.err));
}

TEST_F(disk, a_1200k_disk_is_never_cut_to_fit)
{
	format_both(self->sketch, 79, LAYOUT(MFM_500, 15, 2, 1));
	OPEN_SKETCH("");
	ASSERT_OK(self->in, open_bytes(&self->in, self->file, "", 77));
	EXPECT_SHAPE(1228800, 0);
	EXPECT_EQ(-EMEDIUMTYPE, fdemu_model_reads("memorex-552", DESC, &self->in.err));
}

TEST_F(disk, a_35_cylinder_disk_read_to_40)
{
	sketch_format(self->sketch, 0, 34, 0, LAYOUT(FM_250, 10, 1, 0));
	sketch_format(self->sketch, 35, 39, 0, LAYOUT(FM_250, 0, 0, 0));
	OPEN_SKETCH("");
	EXPECT_SHAPE(89600, 0);
	EXPECT_EQ(FDEMU_MEDIUM_DOUBLE_STEP, DESC->flags);
}

TEST_F(disk, double_stepped_with_crosstalk_at_300_kbit)
{
	sketch_format(self->sketch, 0, 39, 0, LAYOUT(MFM_300, 9, 2, 1));
	for (unsigned int place = 79; place; place--) {
		*TRACK(place, 0) = *TRACK(place / 2, 0);
		TRACK(place, 0)->count = place % 2 ? place % 7 : 9;
	}
	OPEN_SKETCH("");
	EXPECT_SHAPE(184320, 0);
	EXPECT_AT(184320 - 512, 39, 0, 9);
	EXPECT_EQ(300, DESC->rpm);
	EXPECT_EQ(250, fdemu_desc_tracks(DESC)->rate_kbps);
	EXPECT_EQ(FDEMU_MEDIUM_DOUBLE_STEP, DESC->flags);
}

TEST_F(disk, a_rate_that_is_plainly_wrong)
{
	sketch_format(self->sketch, 0, 76, 0, LAYOUT(FM_250, 26, 0, 1));
	OPEN_SKETCH("");
	EXPECT_STREQ("ibm-3740", fdemu_image_format(self->in.image));
	EXPECT_HAS(self->in.warnings, "data rate");

	format_both(sketch_new(), 39, LAYOUT(MFM_500, 9, 2, 1));
	OPEN_SKETCH("");
	EXPECT_STREQ("pc-360", fdemu_image_format(self->in.image));
	EXPECT_HAS(self->in.warnings, "data rate");
}

TEST_F(disk, an_encoding_that_is_plainly_wrong)
{
	sketch_format(self->sketch, 0, 76, 0, LAYOUT(FM_500, 26, 1, 1));
	OPEN_SKETCH("");
	EXPECT_STREQ("ibm-1d-256-plain", fdemu_image_format(self->in.image));

	format_both(sketch_new(), 39, LAYOUT(FM_250, 9, 2, 1));
	OPEN_SKETCH("");
	EXPECT_STREQ("pc-360", fdemu_image_format(self->in.image));

	sketch_format(sketch_new(), 0, 76, 0, LAYOUT(MFM_500, 52, 0, 1));
	sketch_drop(TRACK(0, 0), 7);
	OPEN_SKETCH("");
	EXPECT_STREQ("intel-m2fm", fdemu_image_format(self->in.image));
}

TEST_F(disk, an_ibm_bad_cylinder_has_no_addresses)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	for (unsigned int cyl = 76; cyl > 30; cyl--)
		*TRACK(cyl, 0) = *TRACK(cyl - 1, 0);
	for (unsigned int i = 0; i < 26; i++)
		TRACK(30, 0)->sectors[i] = (struct sketch_sector) { 255, 255, 255, 0, 0, 1 };
	OPEN_SKETCH("");
	EXPECT_SHAPE(76 * 3328, 0);
	EXPECT_AT(30 * 3328, 30, 0, 1);
}

TEST_F(disk, only_the_back_was_captured)
{
	sketch_format(self->sketch, 0, 39, 1, PC_360);
	OPEN_SKETCH("");
	EXPECT_SHAPE(184320, 0);
	EXPECT_AT(0, 0, 1, 1);
}

TEST_F(disk, options_adjust_the_map)
{
	format_both(self->sketch, 39, PC_360);
	OPEN_SKETCH("sides=1");
	EXPECT_SHAPE(184320, 0);
	EXPECT_AT(4608, 1, 0, 1);

	OPEN_SKETCH("side-order=out-out skip-tracks=2");
	EXPECT_SHAPE(368640 - 2 * 4608, 0);
	EXPECT_AT(0, 2, 0, 1);
	EXPECT_AT(38 * 4608, 0, 1, 1);
	EXPECT_STREQ("", self->in.warnings);

	OPEN_SKETCH("side-order=out-back");
	EXPECT_AT(40 * 4608, 39, 1, 1);

	EXPECT_EQ(-EINVAL, open_bytes(&self->in, self->file, "interleave=2", 0));
	EXPECT_EQ(-EMEDIUMTYPE, open_bytes(&self->in, self->file, "format=ibm-3740", 0));
}

TEST_F(disk, tracks_too_full_for_360_rpm_are_a_3_5_inch_disks)
{
	format_both(self->sketch, 79, LAYOUT(MFM_500, 18, 2, 1));
	OPEN_SKETCH("");
	EXPECT_STREQ("pc-1440", fdemu_image_format(self->in.image));
	EXPECT_EQ(300, DESC->rpm);
	EXPECT_EQ(500, fdemu_desc_tracks(DESC)->rate_kbps);

	format_both(self->sketch, 79, LAYOUT(MFM_500, 36, 2, 1));
	replace_bytes(&self->file, sketch_imd(self->sketch));
	EXPECT_EQ(-EMEDIUMTYPE, open_bytes(&self->in, self->file, "", 0));
	EXPECT_HAS(self->in.err.message, "2.88 MB");
}

/* However a disk is damaged, what is left of it stays at its address. */
TEST_F(disk, random_losses_never_shift_data)
{
	for (unsigned int seed = 1; seed <= 40; seed++) {
		unsigned int percent = seed, lost = 0, state = seed;

		format_both(sketch_new(), 76, LAYOUT(MFM_500, 15, 2, 1));
		sketch_format(self->sketch, 0, 0, 0, SD_8INCH);
		sketch_format(self->sketch, 0, 0, 1, DD_8INCH);
		for (unsigned int i = 0; i < 2 * 77; i++) {
			struct sketch_track *track = TRACK(i / 2, i % 2);
			bool whole = i > 1 && rand_r(&state) % 200 < percent;

			for (unsigned int number = track->count; number; number--) {
				if (whole || rand_r(&state) % 100 < percent) {
					sketch_drop(track, number);
					lost++;
				}
			}
		}
		OPEN_SKETCH("");
		ASSERT_EQ(3328 + 6656 + 152 * 7680, DESC->bytes) TH_LOG("seed %u", seed);
		ASSERT_EQ(lost, unreadable_sectors(DESC)) TH_LOG("seed %u", seed);
	}
}

TEST_HARNESS_MAIN
