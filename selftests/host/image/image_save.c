// SPDX-License-Identifier: GPL-2.0
/* Saving a medium into the file it came from: the writes arrive, and nothing else changes. */
#include <fdemu/files.h>

#include "host/lib/sketch_fixture.h"
#include "image/image.h"

#define NEW_SEED	0x777

#define SAVE(changes, flags) do {							\
	ASSERT_EQ(changes, fdemu_image_merge(self->in.image, DESC, flags, &self->in.err)); \
	ENCODE();									\
} while (0)

static bool same_bytes(struct fdemu_bytes a, struct fdemu_bytes b)
{
	return a.size == b.size && !memcmp(a.data, b.data, a.size);
}

static bool is_sketch(struct fdemu_bytes file, const struct sketch *sketch)
{
	struct fdemu_bytes expected = sketch_imd(sketch);
	bool same = same_bytes(file, expected);

	free(expected.data);
	return same;
}

/* As the kernel does it: a write heals the data field. */
static void write_sector(struct fdemu_medium_desc *desc, unsigned int cyl, unsigned int number)
{
	struct fdemu_sector_desc *sector = mapped_sector(desc, cyl, 0, number);

	sketch_data(NEW_SEED, fdemu_desc_data(desc) + sector->offset, sector->size);
	sector->flags = 0;
}

static struct fdemu_bytes raw_file(size_t size)
{
	struct fdemu_bytes file = { malloc(size), size };

	for (size_t i = 0; i < size; i++)
		file.data[i] = 1 + i % 251;
	return file;
}

/* Guessing the geometry finds the disk blank, and that verdict must not outlive a write. */
TEST_F(disk, the_contents_are_found_again_after_a_write)
{
	struct fdemu_disk_track *track;
	struct fdemu_files *files;

	self->file = (struct fdemu_bytes) { calloc(1, 368640), 368640 };
	for (int merge = 0; merge < 2; merge++) {
		ASSERT_OK(self->in, open_bytes(&self->in, self->file, "", 40));
		if (merge) {
			write_sector(DESC, 5, 1);
			SAVE(1, 0);
		} else {
			track = fdemu_disk_find_track(fdemu_image_disk(self->in.image), 0, 0);
			memcpy(track->sectors[5].data, "not blank", 9);
			track->sectors[5].written = true;
			track->written = true;
		}
		ASSERT_OK(self->in, fdemu_files_open_image(self->in.image, NULL, FDEMU_FILES_ANY,
							   &files, &self->in.err));
		EXPECT_STREQ("unknown", fdemu_files_about(files)->contents.name);
		fdemu_files_close(files);
	}
}

TEST_F(disk, imd_keeps_every_byte_that_was_not_written)
{
	sketch_format(self->sketch, 0, 78, 0, SD_8INCH);
	sketch_format(self->sketch, 3, 3, 1, DD_8INCH);
	TRACK(20, 0)->listed = false;
	sketch_drop(TRACK(5, 0), 17);
	sketch_find(TRACK(5, 0), 1)->flags = FDEMU_SECTOR_DELETED;
	sketch_find(TRACK(5, 0), 2)->flags = FDEMU_SECTOR_DATA_CRC;
	sketch_find(TRACK(5, 0), 3)->flags = FDEMU_SECTOR_NO_DATA;
	sketch_find(TRACK(5, 0), 9)->flags = FDEMU_SECTOR_NO_DATA;
	self->file = sketch_imd(self->sketch);
	ASSERT_OK(self->in, open_bytes(&self->in, self->file, "", 77));

	SAVE(0, 0);
	EXPECT_TRUE(same_bytes(self->file, self->saved));

	write_sector(DESC, 5, 9);
	write_sector(DESC, 76, 26);
	SAVE(2, 0);
	*sketch_find(TRACK(5, 0), 9) = (struct sketch_sector) { 5, 0, 9, 0, 0, NEW_SEED };
	sketch_find(TRACK(76, 0), 26)->seed = NEW_SEED;
	EXPECT_TRUE(is_sketch(self->saved, self->sketch));
	EXPECT_FALSE(fdemu_losses_text(&self->losses, NULL, 0));
}

TEST_F(disk, imd_keeps_its_padding)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	for (unsigned int pad = 0; pad <= 0x1a; pad += 0x1a) {
		replace_bytes(&self->file, sketch_imd(self->sketch));
		self->file.data = realloc(self->file.data, self->file.size + 77);
		memset(self->file.data + self->file.size, pad, 77);
		self->file.size += 77;
		ASSERT_OPENS(self->in, self->file, "");
		write_sector(DESC, 0, 1);
		SAVE(1, 0);
		ASSERT_EQ(self->file.size, self->saved.size);
		EXPECT_EQ(0, memcmp(self->file.data + 1000, self->saved.data + 1000,
				    self->file.size - 1000));
	}
}

TEST_F(disk, a_write_reaches_the_copy_that_was_mapped)
{
	/* With 2 more sectors all copies are on the track; with 40, some have no room. */
	for (unsigned int copies = 2; copies <= 40; copies += 38) {
		sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
		for (unsigned int i = 0; i < copies; i++)
			sketch_add(TRACK(8, 0), (struct sketch_sector) { 8, 0, 3, 0, 0, i + 9 });
		sketch_find(TRACK(8, 0), 3)->flags = FDEMU_SECTOR_DATA_CRC;
		OPEN_SKETCH("");
		write_sector(DESC, 8, 3);
		SAVE(1, 0);
		TRACK(8, 0)->sectors[26].seed = NEW_SEED;
		EXPECT_TRUE(is_sketch(self->saved, self->sketch));
	}
}

TEST_F(disk, a_double_stepped_capture_stays_one)
{
	sketch_format(self->sketch, 0, 39, 0, (struct sketch_layout) { MFM_300, 9, 2, 1 });
	for (unsigned int place = 79; place; place--) {
		*TRACK(place, 0) = *TRACK(place / 2, 0);
		TRACK(place, 0)->count = place % 2 ? 0 : 9;
	}
	OPEN_SKETCH("");
	write_sector(DESC, 10, 2);
	SAVE(1, 0);
	sketch_find(TRACK(20, 0), 2)->seed = NEW_SEED;
	EXPECT_TRUE(is_sketch(self->saved, self->sketch));
}

TEST_F(disk, injected_faults_are_saved_only_on_request)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	OPEN_SKETCH("");
	mapped_sector(DESC, 1, 0, 1)->fault = FDEMU_FAULT_DEFECT;
	mapped_sector(DESC, 1, 0, 2)->fault = FDEMU_FAULT_NO_ID;
	mapped_sector(DESC, 1, 0, 3)->fault = FDEMU_FAULT_SOFT;
	SAVE(0, 0);
	EXPECT_TRUE(same_bytes(self->file, self->saved));

	SAVE(2, FDEMU_KEEP_FAULTS);
	ASSERT_OPENS(self->again, self->saved, "");
	EXPECT_EQ(FDEMU_SECTOR_DATA_CRC, mapped_sector(&self->again.desc, 1, 0, 1)->flags);
	EXPECT_EQ(FDEMU_SECTOR_NO_ID, mapped_sector(&self->again.desc, 1, 0, 2)->flags);
	EXPECT_EQ(2, unreadable_sectors(&self->again.desc));
}

TEST_F(disk, a_track_that_was_formatted_gains_its_sectors)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	TRACK(20, 0)->listed = false;
	OPEN_SKETCH("");
	for (unsigned int number = 1; number <= 26; number++)
		write_sector(DESC, 20, number);
	SAVE(26, 0);
	ASSERT_OPENS(self->again, self->saved, "");
	EXPECT_EQ(0, unreadable_sectors(&self->again.desc));
	EXPECT_EQ(0, memcmp(fdemu_desc_data(DESC), fdemu_desc_data(&self->again.desc), 256256));
	EXPECT_EQ(20, fdemu_image_disk(self->again.image)->tracks[20].cyl);
}

TEST_F(disk, another_disk_does_not_merge_but_can_replace)
{
	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	OPEN_SKETCH("");
	fdemu_desc_free(DESC);
	ASSERT_OK(self->in, fdemu_format_desc(fdemu_format_find("ibm-1-512"), DESC, &self->in.err));
	EXPECT_EQ(-EMEDIUMTYPE, fdemu_image_merge(self->in.image, DESC, 0, &self->in.err));
	ENCODE();
	EXPECT_TRUE(same_bytes(self->file, self->saved));

	ASSERT_OK(self->in, fdemu_image_replace(self->in.image, DESC, 0, &self->in.err));
	SAVE(0, 0);
	ASSERT_OPENS(self->again, self->saved, "");
	EXPECT_STREQ("ibm-1-512", fdemu_image_format(self->again.image));
	EXPECT_STREQ("first line\nsecond line", fdemu_image_disk(self->again.image)->comment);
}

TEST_F(disk, a_short_raw_image_grows_only_as_far_as_it_is_written)
{
	self->file = raw_file(3328 + 200);
	ASSERT_OPENS(self->in, self->file, "format=ibm-3740");
	EXPECT_HAS(self->in.warnings, "252728 bytes short");
	EXPECT_EQ(256256, DESC->bytes);
	write_sector(DESC, 0, 1);
	SAVE(1, 0);
	EXPECT_EQ(3328 + 200, self->saved.size);

	write_sector(DESC, 2, 1);
	SAVE(1, 0);
	ASSERT_EQ(2 * 3328 + 128, self->saved.size);
	EXPECT_EQ(0, memcmp(self->saved.data, fdemu_desc_data(DESC), self->saved.size));
}

TEST_F(disk, options_cannot_resize_a_format_known_by_its_size)
{
	self->file = raw_file(163840);
	EXPECT_EQ(-EINVAL, open_bytes(&self->in, self->file, "sides=2", 0));
	EXPECT_HAS(self->in.err.message, "add --format pc-160");
	ASSERT_OPENS(self->in, self->file, "sides=2 cylinders=20");
	EXPECT_EQ(163840, DESC->bytes);
}

TEST_F(disk, raw_keeps_padding_skipped_tracks_and_its_order)
{
	struct fdemu_sector_desc *sector;

	self->file = raw_file(368640 + 100);
	ASSERT_OPENS(self->in, self->file,
		     "format=pc-360 side-order=out-back skip-tracks=3 interleave=2 skew=1");
	EXPECT_HAS(self->in.warnings, "100 bytes longer");
	ASSERT_EQ(368640 - 3 * 4608, DESC->bytes);
	EXPECT_EQ(0, memcmp(fdemu_desc_data(DESC), self->file.data + 3 * 4608, DESC->bytes));

	sector = mapped_sector(DESC, 38, 1, 2);
	fdemu_desc_data(DESC)[sector->offset] = 0;
	SAVE(1, 0);
	self->file.data[41 * 4608 + 512] = 0;
	EXPECT_TRUE(same_bytes(self->file, self->saved));
	EXPECT_FALSE(fdemu_losses_text(&self->losses, NULL, 0));
}

TEST_F(disk, raw_says_what_it_cannot_hold_of_a_change)
{
	self->file = raw_file(256256);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_FALSE(fdemu_image_holds_marks(self->in.image));
	mapped_sector(DESC, 4, 0, 4)->flags = FDEMU_SECTOR_DELETED;
	SAVE(1, 0);
	EXPECT_EQ(1, self->losses.count[FDEMU_LOSS_DELETED]);
}

TEST_F(disk, converting_to_raw_counts_each_loss)
{
	char text[FDEMU_MESSAGE_LEN];

	sketch_format(self->sketch, 0, 76, 0, SD_8INCH);
	sketch_find(TRACK(5, 0), 1)->flags = FDEMU_SECTOR_DELETED;
	sketch_find(TRACK(5, 0), 2)->flags = FDEMU_SECTOR_DATA_CRC;
	sketch_find(TRACK(5, 0), 3)->flags = FDEMU_SECTOR_DATA_CRC;
	sketch_find(TRACK(5, 0), 4)->flags = FDEMU_SECTOR_NO_DATA;
	sketch_find(TRACK(5, 0), 5)->side = 1;
	sketch_drop(TRACK(5, 0), 6);
	sketch_add(TRACK(6, 0), *sketch_find(TRACK(6, 0), 1));
	sketch_add(TRACK(7, 0), *sketch_find(TRACK(7, 0), 1));
	sketch_drop(TRACK(7, 0), 1);
	OPEN_SKETCH("");
	ASSERT_OK(self->in, fdemu_image_convert(self->in.image, "raw", &self->saved, &self->losses,
						&self->in.err));
	EXPECT_EQ(256256, self->saved.size);
	ASSERT_TRUE(fdemu_losses_text(&self->losses, text, sizeof(text)));
	EXPECT_STREQ("1 duplicate or stray sector, 2 data CRC errors, 1 mark of a sector without data, 1 mark of an absent sector, 1 deleted-data mark, 1 unusual sector ID, 1 track's interleave or skew, the comment",
		     text);
}

TEST_HARNESS_MAIN
