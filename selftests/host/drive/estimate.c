// SPDX-License-Identifier: GPL-2.0
/* Estimates against times worked out by hand from the track layouts. */
#include "disk/formats/formats.h"
#include "drive/estimate/estimate.h"
#include "kselftest_harness.h"

#define MS	1000000ULL

static struct fdemu_error err;

static struct fdemu_format format_of(const char *name, unsigned int interleave, unsigned int skew)
{
	struct fdemu_format format = *fdemu_format_find(name);

	format.interleave = interleave;
	format.skew = skew;
	return format;
}

static uint64_t time_ns(struct fdemu_format format, struct fdemu_estimate_options options)
{
	struct fdemu_estimate estimate;

	return fdemu_estimate_format(&format, &options, &estimate, &err) ? 0 : estimate.time_ns;
}

static uint64_t whole_ms(const char *model, const char *name, unsigned int skew)
{
	struct fdemu_estimate_options options = { .model = model };

	return (time_ns(format_of(name, 1, skew), options) + MS / 2) / MS;
}

static uint64_t list_us(struct fdemu_access *accesses, size_t count)
{
	struct fdemu_access_list list = { "list", accesses, count };
	struct fdemu_estimate_options options = { .list = &list };

	return (time_ns(format_of("ibm-3740", 1, 0), options) + 500) / 1000;
}

TEST(whole_disks)
{
	EXPECT_EQ(25489, whole_ms("memorex-550-1977", "ibm-3740", 0));
	EXPECT_EQ(25489, whole_ms("memorex-550", "ibm-3740", 0));
	EXPECT_EQ(25489, whole_ms("remex-rfd4001", "ibm-3740", 0));
	EXPECT_EQ(24631, whole_ms("memorex-552", "ibm-3740", 2));
	EXPECT_EQ(14286, whole_ms("memorex-552", "ibm-3740", 3));
	EXPECT_EQ(39823, whole_ms("mitsubishi-m4854", "pc-1200", 0));
	EXPECT_EQ(47787, whole_ms("teac-fd55f", "pc-720", 0));
}

/* A sector is 161 bytes of 32 us, and the next begins 188 after it. */
TEST(lists)
{
	const struct fdemu_access one = { .kind = FDEMU_ACCESS_SECTORS, .address = { 5, 0, 3, 3 } };
	const struct fdemu_access wait = { .kind = FDEMU_ACCESS_WAIT, .wait_ns = 200 * MS };
	struct fdemu_access track = { .kind = FDEMU_ACCESS_BYTES, .bytes = 26 * 128 };
	struct fdemu_access part = { .kind = FDEMU_ACCESS_BYTES, .bytes = 1, .write = true };

	EXPECT_EQ(155552, list_us(&track, 1));
	EXPECT_EQ(5152 + 166667, list_us((struct fdemu_access[]){ one, one }, 2));
	EXPECT_EQ(5152 + 333333, list_us((struct fdemu_access[]){ wait, one, wait, one }, 4));
	EXPECT_EQ(5152 + 166667, list_us(&part, 1));
}

TEST(accesses_off_the_disk_are_refused)
{
	struct fdemu_access last = { .kind = FDEMU_ACCESS_BYTES, .offset = 256000, .bytes = 512 };
	struct fdemu_access absent = {
		.kind = FDEMU_ACCESS_SECTORS, .address = { 5, 0, 25, 27 }, .line = 4,
	};

	EXPECT_EQ(188 * 32 + 5152, list_us(&last, 1));
	last.bytes++;
	EXPECT_EQ(0, list_us(&last, 1));
	EXPECT_EQ(0, list_us(&absent, 1));
	EXPECT_STREQ("list:4: cylinder 5 side 0 has no sector 27", err.message);
}

/* Ten re-reads, a step away and back, and ten more. */
TEST(a_bad_sector_costs_its_retries)
{
	struct fdemu_format format = format_of("ibm-3740", 1, 0);
	struct fdemu_estimate_options options = {};
	struct fdemu_medium_desc desc;
	struct fdemu_estimate estimate;

	ASSERT_EQ(0, fdemu_format_desc(&format, &desc, &err));
	fdemu_desc_sectors(&desc)[100].flags = FDEMU_SECTOR_DATA_CRC;
	ASSERT_EQ(0, fdemu_estimate_medium(&desc, &options, &estimate, &err));
	EXPECT_EQ(25489 + 20 * 1000 / 6, estimate.time_ns / MS);
	EXPECT_EQ(1, estimate.stats.count[FDEMU_STAT_HARD_ERRORS]);
	EXPECT_EQ(2001, estimate.stats.count[FDEMU_STAT_SECTORS_READ]);
	fdemu_desc_free(&desc);
}

/* Gap 3 is 0.864 ms and a sector passes in 6.016: each 6 ms of delay needs one place more. */
TEST(best_interleave_follows_the_delay)
{
	static const unsigned int delays_us[] = { 800, 900, 6800, 6900 }, best[] = { 1, 2, 2, 3 };

	for (unsigned int i = 0; i < ARRAY_SIZE(best); i++) {
		struct fdemu_estimate_options options = { .delay_ns = delays_us[i] * 1000ULL };
		struct fdemu_format format = format_of("ibm-3740", 1, 0);
		struct fdemu_estimate estimate;

		format.cylinders = 6;
		ASSERT_EQ(0, fdemu_estimate_best(&format, &options, &estimate, &err));
		EXPECT_EQ(best[i], format.interleave);
	}
}

/* The search turns tracks by a short cut; here each disk is made as format would make it. */
TEST(no_order_beats_the_best)
{
	struct fdemu_estimate_options options = { .delay_ns = 20 * MS };
	struct fdemu_format format = format_of("ibm-2d-1024", 1, 0), best;
	struct fdemu_estimate estimate;

	format.cylinders = 10;
	format.skip_tracks = 1;
	best = format;
	ASSERT_EQ(0, fdemu_estimate_best(&best, &options, &estimate, &err));
	for (format.interleave = 1; format.interleave < format.data.sectors; format.interleave++)
		for (format.skew = 0; format.skew < format.data.sectors; format.skew++)
			EXPECT_GE(time_ns(format, options), estimate.time_ns);
}

TEST_HARNESS_MAIN
