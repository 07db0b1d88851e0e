// SPDX-License-Identifier: GPL-2.0
/* Which drive a disk goes into when none is named. */
#include <errno.h>
#include <stdint.h>

#include "drive/models.h"
#include "kselftest_harness.h"

#define FM	FDEMU_ENCODING_FM
#define MFM	FDEMU_ENCODING_MFM
#define REFUSED	(-EMEDIUMTYPE)
#define TPI_48	FDEMU_MEDIUM_DOUBLE_STEP

/* @words are the model's name, or with an @error part of the reason. */
static const struct disk {
	int rpm, cylinders, sides, encoding, rate_kbps, sectors, flags, holes;
	int error;
	const char *words;
} disks[] = {
	{ 360, 77, 1, FM, 250, 26, 0, 0, 0, "memorex-552" },
	{ 360, 77, 1, FM, 250, 32, 0, 32, 0, "remex-rfd4001" },
	{ 360, 80, 2, MFM, 500, 15, 0, 0, 0, "mitsubishi-m4854" },
	{ 300, 40, 2, MFM, 250, 9, TPI_48, 0, 0, "teac-fd55f" },
	{ 300, 80, 2, MFM, 250, 9, 0, 0, 0, "teac-fd55f" },
	{ 300, 80, 2, MFM, 250, 0, 0, 0, 0, "teac-fd55f" },
	{ 300, 40, 1, FM, 125, 10, TPI_48, 10, 0, "teac-fd55f" },
	{ 300, 77, 1, MFM, 250, 16, 0, 16, 0, "teac-fd55f" },
	{ 300, 42, 2, MFM, 250, 9, TPI_48, 0, 0, "teac-fd235hf" },
	{ 300, 82, 2, MFM, 250, 10, 0, 0, 0, "teac-fd235hf" },
	{ 300, 80, 2, MFM, 500, 18, 0, 0, 0, "teac-fd235hf" },
	{ 300, 80, 2, MFM, 500, 0, 0, 0, 0, "teac-fd235hf" },
	{ 300, 83, 2, MFM, 500, 21, 0, 0, 0, "teac-fd235hf" },
	{ 300, 84, 2, MFM, 500, 21, 0, 0, REFUSED, "the teac-fd235hf reaches 83" },
	{ 300, 80, 2, MFM, 1000, 36, 0, 0, REFUSED, "the teac-fd235hf reads 500" },
	{ 360, 82, 2, MFM, 500, 15, 0, 0, REFUSED, "the mitsubishi-m4854 reaches 80" },
};

TEST(each_disk_has_its_drive_or_a_reason)
{
	for (const struct disk *disk = disks; disk < disks + ARRAY_SIZE(disks); disk++) {
		struct fdemu_track_desc track = {
			.encoding = disk->encoding,
			.rate_kbps = disk->rate_kbps,
			.nr_sectors = disk->sectors,
		};
		struct fdemu_medium_desc desc = {
			.rpm = disk->rpm,
			.cylinders = disk->cylinders,
			.sides = disk->sides,
			.flags = disk->flags,
			.holes = disk->holes,
			.nr_tracks = 1,
			.nr_sectors = disk->sectors,
			.tracks = (uintptr_t)&track,
		};
		struct fdemu_error err = {};
		const char *model;

		ASSERT_EQ(disk->error, fdemu_model_choose(&desc, &model, &err))
			TH_LOG("disk %td: %s", disk - disks, err.message);
		if (!disk->error) {
			EXPECT_STREQ(disk->words, model);
		} else {
			EXPECT_NE(NULL, strstr(err.message, disk->words))
				TH_LOG("%s", err.message);
		}
	}
}

static double inches(const char *name)
{
	const struct fdemu_model *model;
	struct fdemu_error err = {};

	return fdemu_model_named(name, &model, &err) ? 0 : fdemu_model_inches(model);
}

TEST(each_size_has_a_drive)
{
	EXPECT_TRUE(inches("remex-rfd2000") == 8);
	EXPECT_TRUE(inches("teac-fd55f") == 5.25);
	EXPECT_TRUE(inches("teac-fd235hf") == 3.5);
	EXPECT_TRUE(inches("sa800") == 0);
}

TEST_HARNESS_MAIN
