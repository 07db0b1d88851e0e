// SPDX-License-Identifier: GPL-2.0
/* The controller is wired to suit any straps that can work, and says why when none could. */
#include <glob.h>

#include "drive/device.h"
#include "lib/each_model.h"
#include "lib/sequence.h"

MODEL_FIXTURE(strapped)
ALL_VARIANTS(strapped);

#define MAX_STRAPS	6

/* Memorex 3.3.3 and Remex 3.6.8 to 3.6.10 */
static bool head_and_stepper_work(const bool *in)
{
	bool a = in[0], b = in[1], x = in[2], c = in[3], hl = in[4], ds = in[5];

	return (c || (a && b && x)) && (hl || ds);
}

/* Any one of the first three is enough. */
static bool something_loads_the_head(const bool *in)
{
	return in[0] || in[1] || in[2];
}

static bool always_works(const bool *in)
{
	return true;
}

/* Straps that act together, to be tried in every combination. */
static const struct family {
	enum model_set models;
	const char *base;
	const char *names[MAX_STRAPS + 1];
	bool (*works)(const bool *in);
} families[] = {
	{ MEMOREX_552 | RFD4001, "", { "A", "B", "X", "C", "HL", "DS" }, head_and_stepper_work },
	{ MEMOREX_550 | RFD2000, "", { "D", "DL", "Z", "Y", "DC" }, always_works },
	{ RFD2001 | RFD4000, "", { "R", "RR", "I", "RI", "D" }, always_works },
	{ MEMOREX_1977, "", { "3B", "D", "R", "RR", "501" }, always_works },
	{ FD55F, "", { "MX", "HL", "IU", "ML", "PM" }, always_works },
	{ FD55F, "HS=0 HM=1", { "MX", "ML", "PM", "UR" }, always_works },
	{ M4854, "HS=0", { "HM", "HC", "HL", "UD", "MM", "MS" }, something_loads_the_head },
	{ M4854, "", { "DC", "2S", "RR", "MM", "MS" }, always_works },
};

static void try_family(struct __test_metadata *_metadata, struct drive *drive,
		       const struct family *family)
{
	int count = 0;

	while (family->names[count])
		count++;

	for (unsigned int combination = 0; combination < 1U << count; combination++) {
		bool in[MAX_STRAPS];
		char straps[80] = "";
		int ret;

		for (int i = 0; i < count; i++) {
			in[i] = combination >> i & 1;
			sprintf(straps + strlen(straps), "%s=%d ", family->names[i], in[i]);
		}
		MUST(drive, drive_restrap(drive, family->base));
		MUST(drive, drive_strap(drive, straps));
		MUST(drive, drive_rest(drive, 3 * SECOND));

		ret = exercise(drive);
		EXPECT_EQ(family->works(in) ? 0 : -EIO, ret)
			TH_LOG("%s: %s", straps, drive_text(drive, "last_error"));
		if (ret) {
			drive_text(drive, "last_error");
			EXPECT_TRUE(strstr(drive->text, "head") || strstr(drive->text, "stepper"))
				TH_LOG("%s: %s", straps, drive->text);
		}
	}
}

MODEL_TEST(strapped, io_works_exactly_when_the_manual_says_it_can)
{
	MUST(self->drive, add_warm(self->manual, self->drive, 1, 2));
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		if (families[i].models & variant->id)
			try_family(_metadata, self->drive, &families[i]);
}

#define WALK_STEPS	40

/* Flip one strap after another, with no rest between, so each meets the last one's state. */
MODEL_TEST(strapped, io_under_random_straps_is_right_or_says_why)
{
	struct drive *drive = self->drive;
	unsigned int seed = variant->id;
	int worked = 0;
	char path[64];
	glob_t names;

	MUST(drive, add_warm(self->manual, drive, 1, 2));
	snprintf(path, sizeof(path), "/sys/block/fdemu%d/fdemu/straps/*", drive->device->number);
	ASSERT_EQ(0, glob(path, 0, NULL, &names));

	for (int step = 0; step < WALK_STEPS; step++) {
		bool was;
		int ret;

		snprintf(path, sizeof(path), "straps/%s",
			 strrchr(names.gl_pathv[rand_r(&seed) % names.gl_pathc], '/') + 1);
		was = drive_get(drive, path);
		if (drive_set(drive, path, !was))
			continue;

		ret = exercise(drive);
		worked += !ret;
		if (!ret)
			continue;
		EXPECT_TRUE(ret == -EIO || ret == -EROFS)
			TH_LOG("step %d, %s: %s", step, path, drive->err.message);
		EXPECT_STRNE("", drive_text(drive, "last_error"));

		/* Whatever stopped it can be undone. */
		MUST(drive, drive_set(drive, path, was));
		EXPECT_EQ(0, exercise(drive))
			TH_LOG("step %d, %s put back: %s", step, path, drive->err.message);
	}
	globfree(&names);
	EXPECT_GT(worked, 0);
}

/* Remex table 3-1 and Memorex 3.3.16: the controller lowers the current where it must. */
MODEL_TEST(strapped, the_innermost_track_is_written_within_the_rules)
{
	struct drive *drive = self->drive;

	MUST(drive, add_instant(self->manual, drive));
	MUST(drive, drive_strap(drive, variant->id & MEMOREX_1978 ? "LWC=0" : ""));
	MUST(drive, drive_insert(drive, variant->id & MINI ? "pc-720 sectors=1" :
				 "ibm-1d-512-plain sectors=1", 0));
	MUST(drive, exercise(drive));
}

TEST_HARNESS_MAIN
