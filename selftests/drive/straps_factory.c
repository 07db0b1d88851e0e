// SPDX-License-Identifier: GPL-2.0
/* Which straps each model has, how it is shipped, and what its manual forbids. */
#include <glob.h>

#include "drive/device.h"
#include "lib/each_model.h"

MODEL_FIXTURE(straps)
ALL_VARIANTS(straps);

static const struct {
	enum model_set models;
	const char *fitted;
	const char *open;
} factory[] = {
	/*
	 * Table 3-1, for the default order of 7.1: soft sectors and no door lock. Then the
	 * posts and traces of 3.3.3.4, 3.3.15 and 3.3.16.
	 */
	{ MEMOREX_1978, "-15 2F DS1 RR RI R I S Z HL X B A DD 32 WP SSE TS S2",
	  "-5 DS2 DS3 DS4 B1 B2 B3 B4 2G 2S DL D DDS DC HSI 16 8 NP Y C DS HSE FS S1 S3" },
	{ MEMOREX_1978, "EG LWC", "D1 D2 D4 LG" },

	/* 3.2.3, then 3.3 */
	{ MEMOREX_1977, "DS1 T2", "DS2 DS3 DS4 DDS 7C DSM D1 D2 D4" },
	{ MEMOREX_1977, "RR R F J5", "3B 501 32 16 8 D E ALT" },

	/* Table 3-2, less what 3.4 and 3.6 keep for some models */
	{ REMEX, "7A DS1 RR RI R I S HL WP DL A B X Z -15V BB CC",
	  "DS2 DS3 DS4 DC DS NP D C Y -5V U4 U6 U8 AA" },
	{ RFD400X, "S2", "1B 2B 3B 4B 2S S1 S3" },
	{ RFDX001, "4001 TS", "4000 FS" },

	/* Figure 110, then the later board's */
	{ FD55F, "WT DS0 HS", "MX DS1 DS2 DS3 HM ST" },
	{ FD55F, "IU", "HL ML PM SM UR RE" },

	/* 3.1.3, with the first row of table 9 */
	{ M4854, "DS1 TD HS MM DC RR SS IU IR IS IL", "DS0 DS2 DS3 MX HM HC HL HH MS 2S UD SB IH" },

	{ FD235HF, "DS1", "DS0 DS2 DS3" },
};

/* Returns how many straps there are in @list. */
static int expect_straps(struct __test_metadata *_metadata, struct drive *drive, const char *list,
			 bool fitted)
{
	char *rest = strdupa(list), *name, path[32];
	int count;

	for (count = 0; (name = strsep(&rest, " ")); count++) {
		snprintf(path, sizeof(path), "straps/%s", name);
		EXPECT_EQ(fitted, drive_get(drive, path))
			TH_LOG("%s", path);
	}
	return count;
}

static int expect_factory(struct __test_metadata *_metadata, enum model_set id, struct drive *drive)
{
	int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(factory); i++) {
		if (!(factory[i].models & id))
			continue;
		count += expect_straps(_metadata, drive, factory[i].fitted, true);
		count += expect_straps(_metadata, drive, factory[i].open, false);
	}
	return count;
}

MODEL_TEST(straps, are_the_manuals_and_no_others)
{
	struct drive *drive = self->drive;
	char path[64];
	glob_t names;

	MUST(drive, add_instant(self->manual, drive));
	snprintf(path, sizeof(path), "/sys/block/fdemu%d/fdemu/straps/*", drive->device->number);
	ASSERT_EQ(0, glob(path, 0, NULL, &names));
	EXPECT_EQ(expect_factory(_metadata, variant->id, drive), names.gl_pathc);
	globfree(&names);

	/* Another board's strap is refused by name. */
	EXPECT_NE(0, drive_strap(drive, variant->id & MINI ? "DS4=1" : "HM=1"));
	EXPECT_NE(NULL, strstr(drive->err.message, variant->id & MINI ? "DS4" : "HM"));

	MUST(drive, move_address(self->manual, drive, 1));
	MUST(drive, drive_set(drive, "straps/DS3", 1));
	expect_straps(_metadata, drive, "DS3", true);
	MUST(drive, drive_restrap(drive, ""));
	expect_factory(_metadata, variant->id, drive);
}

/* Of each set, no two may be fitted: they share a post, or the manual says so. */
static const struct {
	enum model_set models;
	const char *names[3];
} exclusive[] = {
	{ MEMOREX_1978, { "-15", "-5" } },		/* table 3-1: post E42 */
	{ MEMOREX_1978, { "DS1", "B1" } },		/* E2 */
	{ MEMOREX_1978, { "DS2", "B2" } },		/* E5 */
	{ MEMOREX_1978, { "DS3", "B3" } },		/* E8 */
	{ MEMOREX_1978, { "DS4", "B4" } },		/* E11 */
	{ MEMOREX_1978, { "DD", "DDS" } },		/* E14 */
	{ MEMOREX_1978, { "HSE", "SSE" } },		/* E69 */
	{ MEMOREX_1978, { "EG", "LG" } },		/* 3.3.15 */
	{ MEMOREX, { "32", "16", "8" } },		/* 3.3.8; 1977, 3.3.2 */
	{ SHUGART, { "WP", "NP" } },			/* E66; Remex 3.6.14 */
	{ MEMOREX_1978 | RFDX001, { "TS", "FS" } },	/* E88; Remex 3.6.16 */
	{ MEMOREX_1978 | RFD400X, { "S1", "S2", "S3" } }, /* 3.3.6; Remex 3.6.1, 3.6.12 */
	{ RFD400X, { "DS1", "1B" } },			/* Remex 3.6.1 */
	{ RFD400X, { "DS2", "2B" } },
	{ RFD400X, { "DS3", "3B" } },
	{ RFD400X, { "DS4", "4B" } },
	{ RFDX001, { "4000", "4001" } },		/* Remex table 3-2 */
	{ REMEX, { "AA", "CC" } },			/* 3.6.7 */
	{ REMEX, { "-15V", "-5V" } },			/* 3.6.15 */
	{ FD55F, { "HS", "HM" } },			/* TEAC 1-11-2 (3) */
	{ FD55F, { "ST", "WT" } },			/* 1-11-2 (4) */
	{ M4854, { "SS", "SB" } },			/* Mitsubishi 3.1.3 (7) */
};

/* With @one in and the rest of @set out, @other is refused both ways in, and stays out. */
static void expect_refused(struct __test_metadata *_metadata, struct drive *drive,
			   const char *const *set, const char *one, const char *other)
{
	char text[64] = "";

	for (int i = 0; i < 3 && set[i]; i++)
		sprintf(text + strlen(text), "%s=%d ", set[i], set[i] == one);
	MUST(drive, drive_restrap(drive, text));

	sprintf(text, "%s=1", other);
	EXPECT_EQ(-EINVAL, drive_strap(drive, text))
		TH_LOG("%s with %s", one, other);
	EXPECT_TRUE(strstr(drive->err.message, one) && strstr(drive->err.message, other))
		TH_LOG("%s", drive->err.message);

	sprintf(text, "straps/%s", other);
	EXPECT_EQ(-EINVAL, drive_set(drive, text, 1));
	drive_text(drive, "last_error");
	EXPECT_TRUE(strstr(drive->text, one) && strstr(drive->text, other));
	EXPECT_EQ(0, drive_get(drive, text));
}

MODEL_TEST(straps, forbidden_combinations_are_refused_with_a_reason)
{
	struct drive *drive = self->drive;

	MUST(drive, add_instant(self->manual, drive));
	for (size_t i = 0; i < ARRAY_SIZE(exclusive); i++) {
		const char *const *set = exclusive[i].names;
		int count = set[2] ? 3 : 2;

		for (int one = 0; (exclusive[i].models & variant->id) && one < count; one++)
			expect_refused(_metadata, drive, set, set[one], set[(one + 1) % count]);
	}

	/* Mitsubishi 3.1.3 (3.4). Nothing of a refused change is made. */
	if (variant->id == M4854) {
		EXPECT_EQ(-EINVAL, drive_restrap(drive, "UD=1 MM=1 MS=1 IU=0"));
		EXPECT_NE(NULL, strstr(drive->err.message, "IU"));
		expect_straps(_metadata, drive, "UD MS", false);
	}
}

TEST_HARNESS_MAIN
