// SPDX-License-Identifier: GPL-2.0
/* File systems that are only named, and disks that must not be claimed. */
#include "kselftest_harness.h"

#include "host/lib/platter.h"

#define RX01		{ 77, 1, .track = { FM_500, 26, 0, 1 } }
#define RX02		{ 77, 1, .track = { MFM_500, 26, 1, 1 } }
#define MINI(sectors)	{ 40, 1, .track = { MFM_250, sectors, 1, 1 } }

#define AT(offset, bytes)	{ offset, bytes, sizeof(bytes) - 1 }
#define FREE_16			"\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"

static const struct sample {
	const char *name;
	struct platter shape;
	struct {
		size_t offset;
		const char *bytes;
		size_t count;
	} fields[2];
} samples[] = {
	{ "ti99", MINI(18), { AT(0, "WORK      \x02\xd0\022DSK (\1\2") } },
	{ "acorn-adfs", MINI(16), { AT(513, "Hugo"), AT(1787, "Hugo") } },
	{ "cromix", RX01, { AT(512, "\x11\047cromix") } },
	{ "oasis", RX01, { AT(256, "SYSTEM  "), AT(256 + 23, "\x10\x4d\x0d") } },
	{ "atari-dos", { 40, 1, .track = { FM_250, 18, 0, 1 } },
	  { AT(359 * 128, "\2\xc3\2\x10\1") } },
	{ "dragon-dos", MINI(18), { AT(20 * 18 * 256 + 252, "\x28\x12\xd7\xed") } },
	{ "rs-dos", MINI(18),
	  { AT((17 * 18 + 1) * 256, FREE_16 FREE_16 "\x21\xc4\xff\xff" FREE_16 FREE_16) } },
	{ "os8", RX01, { AT(34 * 128, "\xfe\xb0\x38\0\0\0\xff\xf0") } },
	{ "os8", RX02, { AT(32 * 256, "\xff\x10\x07\0\0\0\xff\xf0") } },
	{ "files11", RX02, { AT(32 * 256 + 240, "DECFILE11A  ") } },
	{ "xxdp", RX02,
	  { AT(30 * 256, "\2\0\1\0\x13\0\x13\0"), AT(34 * 256, "\0\0\2\2\3\0\x09") } },
	{ "xerox-pilot", RX01, { AT(8 * 128, "\xc3\x0c\0\1\0\x4d\0\1\0\x1a") } },
	{ "datapoint-dos", RX01, { AT(26 * 128, "\x14\3\0\0SYSTEM0 SYS\xff") } },
	{ "hp-lif", MINI(16), { AT(0, "\x80\0VOLUME\0\0\0\2\x10\0") } },
};

TEST(each_is_named)
{
	for (unsigned int n = 0; n < ARRAY_SIZE(samples); n++) {
		const struct sample *sample = &samples[n];

		platter_new(sample->shape);
		for (unsigned int i = 0; i < 2 && sample->fields[i].count; i++)
			memcpy(platter_nth(0) + sample->fields[i].offset, sample->fields[i].bytes,
			       sample->fields[i].count);
		EXPECT_STREQ(sample->name, platter_list(NULL));
		EXPECT_NE(NULL, platter_about()->refusal);
	}
}

/* Nearly all of one byte passes the most tests by chance: 0xFF has its own TRSDOS hash. */
TEST(noise_and_filler_are_not_claimed)
{
	static const struct platter shapes[] = {
		RX01, MINI(18), MINI(16), { 40, 2, .track = { FM_250, 10, 1, 0 } },
	};
	static const int fillers[] = { 0, 0xff, ' ', '0', 1, -1 };

	for (const struct platter *shape = shapes; shape < shapes + ARRAY_SIZE(shapes); shape++) {
		for (unsigned int i = 0; i < ARRAY_SIZE(fillers); i++) {
			platter_new(*shape);
			memset(platter_nth(0), fillers[i], 1 << 18);
			for (unsigned int n = 0; fillers[i] < 0 && n < 4; n++)
				memcpy(platter_nth(0) + (n << 16), platter_pattern(n), 1 << 16);
			put_text(platter_nth(600), "not blank");
			EXPECT_STREQ("unknown", platter_list(NULL));
		}
	}
}

TEST_HARNESS_MAIN
