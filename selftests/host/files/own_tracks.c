// SPDX-License-Identifier: GPL-2.0
/* A write touches no track of another format, and the free room says as much. */
#include <errno.h>

#include "kselftest_harness.h"

#include "host/lib/blank_fat.h"
#include "host/lib/cpm_disk.h"
#include "host/lib/sketch.h"

#define TRACK_BYTES	(9 * 512)
#define FIRST_FOREIGN	10
#define NR_FOREIGN	4

FIXTURE(disk) {
	struct opened opened;
	struct fdemu_files *files;
};

/*
 * The disk has 40 x 2 x 9 x 512, but for a few cylinders of @foreign tracks, which
 * have @cyl added to C in their IDs. Side 1's numbers have @onward added.
 */
FIXTURE_VARIANT(disk) {
	struct sketch_layout foreign;
	unsigned int cyl, onward;
};

FIXTURE_VARIANT_ADD(disk, other_numbers) { { MFM_250, 9, 2, 0xc1 } };
FIXTURE_VARIANT_ADD(disk, other_cylinders) { { MFM_250, 9, 2, 1 }, .cyl = 100 };
FIXTURE_VARIANT_ADD(disk, more_sectors) { { MFM_250, 10, 2, 1 } };
FIXTURE_VARIANT_ADD(disk, fewer_sectors) { { MFM_250, 8, 2, 1 } };
FIXTURE_VARIANT_ADD(disk, other_size) { { MFM_250, 9, 1, 1 } };
FIXTURE_VARIANT_ADD(disk, other_encoding) { { FM_250, 5, 2, 1 } };
FIXTURE_VARIANT_ADD(disk, numbers_go_on) { { MFM_250, 9, 2, 0x41 }, .onward = 9 };

FIXTURE_SETUP(disk)
{
	struct sketch *sketch = sketch_new();

	for (unsigned int n = 0; n < 80; n++) {
		struct sketch_layout own = { MFM_250, 9, 2, 1 + n % 2 * variant->onward };
		struct sketch_track *track = &sketch->tracks[n / 2][n % 2];
		bool foreign = n / 2 - FIRST_FOREIGN < NR_FOREIGN;

		sketch_format(sketch, n / 2, n / 2, n % 2, foreign ? variant->foreign : own);
		for (unsigned int i = 0; foreign && i < track->count; i++)
			track->sectors[i].cyl += variant->cyl;
	}
	ASSERT_EQ(0, open_bytes(&self->opened, sketch_imd(sketch), "", 0));
	memset(fdemu_desc_data(&self->opened.desc), 0xe5, self->opened.desc.data_bytes);
}

FIXTURE_TEARDOWN(disk)
{
	fdemu_files_close(self->files);
	close_opened(&self->opened);
}

/* Fill the disk, whose files have @blocks of 1 KiB if it has no foreign tracks. */
static void fill(struct __test_metadata *_metadata, FIXTURE_DATA(disk) * self, const char *fstype,
		 unsigned int blocks)
{
	const struct fdemu_medium_desc *desc = &self->opened.desc;
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);
	size_t room = blocks * 1024 - NR_FOREIGN * 2 * TRACK_BYTES;
	struct fdemu_bytes contents = { (uint8_t *)cpm_prose(1, room + 1), room + 1 };
	struct fdemu_error *err = &self->opened.err;
	const struct fdemu_about *about;
	static uint8_t before[1 << 19];

	memcpy(before, fdemu_desc_data(desc), desc->data_bytes);
	ASSERT_EQ(0, fdemu_files_open_desc(desc, fstype, 0, &self->files, err));
	about = fdemu_files_about(self->files);
	EXPECT_EQ(room, about->free_blocks * about->block_bytes);
	EXPECT_EQ(-ENOSPC, fdemu_files_put(self->files, "ALL", &contents, 0, err));
	contents.size--;
	ASSERT_EQ(0, fdemu_files_put(self->files, "ALL", &contents, 0, err))
		TH_LOG("%s", err->message);
	EXPECT_EQ(0, about->free_blocks);

	for (unsigned int n = 0; n < desc->nr_tracks; n++) {
		const struct fdemu_track_desc *track = &fdemu_desc_tracks(desc)[n];
		bool foreign = (unsigned int)track->cyl - FIRST_FOREIGN < NR_FOREIGN;

		for (unsigned int i = 0; i < track->nr_sectors; i++, sector++)
			ASSERT_FALSE(foreign && memcmp(fdemu_desc_data(desc) + sector->offset,
						       before + sector->offset, sector->size));
	}
}

/* After two reserved cylinders there are 171 blocks of 2 KiB, and one is the directory. */
TEST_F(disk, cpm)
{
	fill(_metadata, self, "cpm:40x2x9x512:boot=4:block=2048:dir=64", 2 * 170);
}

TEST_F(disk, fat)
{
	blank_fat(fdemu_desc_data(&self->opened.desc));
	fill(_metadata, self, NULL, BLANK_FAT_CLUSTERS);
}

TEST_HARNESS_MAIN
