// SPDX-License-Identifier: GPL-2.0
/* Track layouts, and the checks on a medium that comes from userspace. */
#include <stdint.h>
#include <stdlib.h>

#include "kselftest_harness.h"
#include "host/lib/model_rig.h"

static int lay_out(struct fdemu_sector_desc *sectors, u8 encoding, u8 framing, u16 count, u16 size)
{
	struct fdemu_track_desc track = {
		.encoding = encoding,
		.framing = framing,
		.rate_kbps = encoding == FDEMU_ENCODING_FM ? 250 : 500,
		.nr_sectors = count,
	};
	char reason[FDEMU_REASON_LEN];
	int i;

	for (i = 0; i < count; i++)
		sectors[i].size = size;
	return fdemu_lay_out(&track, sectors, 360, reason);
}

/* Remex figure 1-4, with the two misprinted MFM trailing gaps put right. */
TEST(ibm_tracks_have_the_manuals_gaps)
{
	static const struct { u8 encoding; u16 count, size, lead, gap, trailing; } tracks[] = {
		{ FDEMU_ENCODING_FM, 26, 128, 73, 27, 247 },
		{ FDEMU_ENCODING_FM, 15, 256, 73, 42, 170 },
		{ FDEMU_ENCODING_FM, 8, 512, 73, 58, 311 },
		{ FDEMU_ENCODING_MFM, 26, 256, 146, 54, 598 },
		{ FDEMU_ENCODING_MFM, 15, 512, 146, 84, 400 },
		{ FDEMU_ENCODING_MFM, 8, 1024, 146, 116, 654 },
	};
	struct fdemu_sector_desc sectors[26];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(tracks); i++) {
		struct fdemu_sector_desc *last = &sectors[tracks[i].count - 1];
		int room = tracks[i].encoding == FDEMU_ENCODING_FM ? 5208 : 10416;

		ASSERT_EQ(0, lay_out(sectors, tracks[i].encoding, FDEMU_FRAMING_SOFT,
				     tracks[i].count, tracks[i].size));
		EXPECT_EQ(tracks[i].lead, sectors[0].position);
		EXPECT_EQ(tracks[i].gap,
			  sectors[1].position - sectors[0].position - sectors[0].length);
		EXPECT_EQ(tracks[i].trailing, room - last->position - last->length - tracks[i].gap);
	}
}

TEST(a_track_that_is_too_long_is_refused)
{
	struct fdemu_sector_desc sectors[64];

	EXPECT_EQ(0, lay_out(sectors, FDEMU_ENCODING_MFM, FDEMU_FRAMING_SOFT, 9, 1024));
	EXPECT_EQ(-ENOSPC, lay_out(sectors, FDEMU_ENCODING_MFM, FDEMU_FRAMING_SOFT, 10, 1024));
	EXPECT_EQ(0, lay_out(sectors, FDEMU_ENCODING_FM, FDEMU_FRAMING_HARD, 32, 119));
	EXPECT_EQ(-ENOSPC, lay_out(sectors, FDEMU_ENCODING_FM, FDEMU_FRAMING_HARD, 32, 256));
	EXPECT_EQ(-ENOSPC, lay_out(sectors, FDEMU_ENCODING_FM, FDEMU_FRAMING_HARD, 26, 128));
}

struct parts {
	struct fdemu_medium_desc desc;
	struct fdemu_track_desc tracks[2];
	struct fdemu_sector_desc sectors[4];
};

FIXTURE(medium) {
	struct parts parts;
};

/* Two tracks of two sectors; the second track's last is outside the block device. */
static void make_valid(struct parts *parts)
{
	static const u32 offsets[] = { 128, 0, 256, 384 };
	int i;

	for (i = 0; i < 2; i++)
		parts->tracks[i] = (struct fdemu_track_desc) {
			.cyl = i, .rate_kbps = 250, .nr_sectors = 2
		};
	for (i = 0; i < 4; i++)
		parts->sectors[i] = (struct fdemu_sector_desc) {
			.offset = offsets[i], .position = 73 + i % 2 * 188, .length = 161,
			.size = 128, .id_number = i
		};
	parts->desc = (struct fdemu_medium_desc) {
		.tracks = (uintptr_t)parts->tracks, .sectors = (uintptr_t)parts->sectors,
		.nr_tracks = 2, .nr_sectors = 4, .data_bytes = 512, .bytes = 384,
		.rpm = 360, .cylinders = 2, .sides = 1,
	};
}

FIXTURE_SETUP(medium)
{
	make_valid(&self->parts);
}

FIXTURE_TEARDOWN(medium)
{
}

/* Whether the medium is refused with these words in the reason. It is valid again after. */
static bool refused(struct parts *parts, const char *words)
{
	char reason[FDEMU_REASON_LEN] = "";
	struct fdemu_medium *medium = rig_medium(&parts->desc, reason);

	free(medium);
	make_valid(parts);
	return !medium && strstr(reason, words);
}

#define EXPECT_REFUSED(change, words) \
	EXPECT_TRUE((self->parts.change, refused(&self->parts, words)))

static int number_at(struct fdemu_medium *medium, u32 offset)
{
	return fdemu_track_sector_at(fdemu_medium_track_at(medium, offset), offset)->desc.id_number;
}

TEST_F(medium, offsets_are_the_block_map)
{
	char reason[FDEMU_REASON_LEN];
	struct fdemu_medium *medium = rig_medium(&self->parts.desc, reason);

	ASSERT_NE(NULL, medium);
	EXPECT_EQ(1, number_at(medium, 127));
	EXPECT_EQ(0, number_at(medium, 128));
	EXPECT_EQ(2, number_at(medium, 256));
	EXPECT_EQ(1, medium->tracks[1].nr_mapped);
	free(medium);
}

TEST_F(medium, a_malformed_disk_is_refused)
{
	EXPECT_REFUSED(desc.flags = 2, "unknown flags");
	EXPECT_REFUSED(desc.flags = FDEMU_MEDIUM_DOUBLE_STEP, "300 rpm");
	EXPECT_REFUSED(desc.rpm = 0, "300 or 360");
	EXPECT_REFUSED(desc.sides = 3, "3 sides");
	EXPECT_REFUSED(desc.holes = 16, "holes");
	EXPECT_REFUSED(desc.holes = 32, "framing");
	EXPECT_REFUSED(desc.nr_tracks = 169, "169 tracks");
	EXPECT_REFUSED(desc.nr_sectors = 3, "more sectors than were given");
	EXPECT_REFUSED(desc.bytes = 513, "513");
	EXPECT_REFUSED(desc.bytes = 383, "gap in the data");
	EXPECT_REFUSED(desc.data_bytes = 513, "do not account");
}

TEST_F(medium, a_malformed_track_is_refused)
{
	EXPECT_REFUSED(tracks[1].cyl = 0, "twice");
	EXPECT_REFUSED(tracks[1].cyl = 2, "not on the disk");
	EXPECT_REFUSED(tracks[1].side = 1, "not on the disk");
	EXPECT_REFUSED(tracks[1].encoding = FDEMU_NR_ENCODINGS, "unknown");
	EXPECT_REFUSED(tracks[1].rate_kbps = 0, "rate");
	EXPECT_REFUSED(sectors[1].position = 73 + 160, "overlap");
	EXPECT_REFUSED(sectors[1].position = 5208 + 73 - 160, "one revolution");
	EXPECT_REFUSED(sectors[1].length = 128, "shorter");
	EXPECT_REFUSED(sectors[1].size = 0, "size");
	EXPECT_REFUSED(sectors[1].offset = 128, "gap in the data");
	EXPECT_REFUSED(sectors[1].flags = 0x20, "unknown flags");
	EXPECT_REFUSED(sectors[1].fault = FDEMU_FAULT_SOFT, "unknown flags");
}

TEST_F(medium, the_last_sector_may_run_past_the_index)
{
	self->parts.sectors[1].position = 5208 + 73 - 161;
	EXPECT_FALSE(refused(&self->parts, ""));
}

TEST_HARNESS_MAIN
