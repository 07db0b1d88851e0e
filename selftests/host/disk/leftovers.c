// SPDX-License-Identifier: GPL-2.0
/* What a misreading, an older format or a drive out of line leaves must not move the data. */
#include "host/lib/sketch_fixture.h"

#define LAYOUT(...)	((struct sketch_layout) { __VA_ARGS__ })

/* Wherever it lay, and whether its new number is next to the others or far from them. */
TEST_F(disk, one_misnumbered_sector_shifts_nothing)
{
	static const uint8_t changes[][2] = {
		{ 1, 149 }, { 1, 9 }, { 8, 0 }, { 4, 9 }, { 8, 200 },
	};

	for (unsigned int i = 0; i < 3 * ARRAY_SIZE(changes); i++) {
		const uint8_t *change = changes[i / 3];
		unsigned int cyl = i % 3 * 19;

		sketch_format(self->sketch, 0, 39, 0, LAYOUT(MFM_250, 8, 2, 1));
		sketch_find(TRACK(cyl, 0), change[0])->number = change[1];
		OPEN_SKETCH("");
		ASSERT_EQ(163840, DESC->bytes);
		EXPECT_EQ(1, unreadable_sectors(DESC));
		EXPECT_TRUE(holds_at(DESC, cyl * 4096 + 512, cyl, 0, 2));
		EXPECT_TRUE(holds_at(DESC, cyl * 4096 + 6 * 512, cyl, 0, 7));
		EXPECT_HAS(self->in.warnings, "1 duplicate or stray");
	}
}

TEST_F(disk, nor_is_it_served_as_the_sector_whose_number_it_took)
{
	static const uint8_t changes[][2] = { { 2, 6 }, { 6, 2 }, { 3, 4 }, { 4, 3 }, { 1, 8 } };

	for (unsigned int i = 0; i < ARRAY_SIZE(changes); i++) {
		unsigned int taken = changes[i][1];

		sketch_format(self->sketch, 0, 39, 0, LAYOUT(MFM_250, 8, 2, 1));
		sketch_find(TRACK(19, 0), changes[i][0])->seed = ~0;
		sketch_find(TRACK(19, 0), changes[i][0])->number = taken;
		OPEN_SKETCH("");
		EXPECT_EQ(1, unreadable_sectors(DESC));
		EXPECT_TRUE(holds_at(DESC, 19 * 4096 + (taken - 1) * 512, 19, 0, taken))
			TH_LOG("%u as %u", changes[i][0], taken);
	}
}

TEST_F(disk, nor_does_it_shift_a_track_that_has_no_like)
{
	sketch_format(self->sketch, 0, 0, 0, SD_8INCH);
	sketch_format(self->sketch, 1, 76, 0, DD_8INCH);
	sketch_find(TRACK(0, 0), 1)->number = 27;
	OPEN_SKETCH("");
	EXPECT_EQ(3328 + 76 * 6656, DESC->bytes);
	EXPECT_TRUE(holds_at(DESC, 128, 0, 0, 2));
}

TEST_F(disk, a_granule_behind_the_boot_track_lacks_nothing)
{
	for (unsigned int side = 0; side < 2; side++) {
		sketch_format(self->sketch, 0, 0, side, LAYOUT(FM_250, side ? 5 : 10, 1, 0));
		sketch_format(self->sketch, 1, 39, side, LAYOUT(MFM_250, 18, 1, 0));
	}
	OPEN_SKETCH("");
	EXPECT_EQ(15 * 256 + 78 * 4608, DESC->bytes);
	EXPECT_EQ(0, unreadable_sectors(DESC));
}

TEST_F(disk, a_36th_cylinder_is_no_sign_of_a_40th)
{
	sketch_format(self->sketch, 0, 35, 0, PC_360);
	OPEN_SKETCH("");
	EXPECT_EQ(36 * 4608, DESC->bytes);
	EXPECT_STREQ("", self->in.warnings);
}

TEST_F(disk, tracks_on_the_odd_positions)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	for (unsigned int position = 80; position--; ) {
		*TRACK(position, 0) = *TRACK(position / 2, 0);
		TRACK(position, 0)->count = position % 2 ? 9 : 0;
	}
	OPEN_SKETCH("");
	EXPECT_STREQ("pc-180", fdemu_image_format(self->in.image));
	EXPECT_EQ(0, unreadable_sectors(DESC));
	EXPECT_TRUE(holds_at(DESC, 39 * 4608, 39, 0, 1));
}

TEST_F(disk, an_older_format_on_side_1)
{
	sketch_format(self->sketch, 0, 39, 0, LAYOUT(MFM_250, 16, 1, 0));
	sketch_format(self->sketch, 0, 39, 1, PC_360);
	OPEN_SKETCH("");
	EXPECT_HAS(self->in.warnings, "give --sides 1");

	OPEN_SKETCH("sides=1");
	EXPECT_EQ(163840, DESC->bytes);
	EXPECT_TRUE(holds_at(DESC, 4096, 1, 0, 0));
}

TEST_F(disk, sides_of_different_pitch)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	for (unsigned int position = 79; position; position--)
		*TRACK(position, 0) = position % 2 ? (struct sketch_track) {} :
						     *TRACK(position / 2, 0);
	sketch_format(self->sketch, 0, 79, 1, PC_360);
	OPEN_SKETCH("");
	EXPECT_HAS(self->in.warnings, "side 0 is 48 tpi and side 1 is 96 tpi");
}

TEST_F(disk, an_older_format_between_the_tracks)
{
	sketch_format(self->sketch, 0, 79, 0, PC_360);
	for (unsigned int position = 0; position < 80; position += 2)
		for (unsigned int i = 0; i < 9; i++)
			TRACK(position, 0)->sectors[i].cyl = position / 2;
	OPEN_SKETCH("");
	EXPECT_EQ(184320, DESC->bytes);
	EXPECT_HAS(self->in.warnings, "lie 40 of an older 96 tpi format");
}

TEST_HARNESS_MAIN
