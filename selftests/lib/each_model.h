/* SPDX-License-Identifier: GPL-2.0 */
/* A fixture with a variant for each model, for tests that hold the drives to their manuals. */
#ifndef SELFTESTS_EACH_MODEL_H
#define SELFTESTS_EACH_MODEL_H

#include "kselftest_harness.h"
#include "manuals.h"

#define MAX_DRIVES	9

/* Guest time, most of which is a drive's and costs nothing on the instruction clock. */
#define MODEL_TEST(fixture, name)	TEST_F_TIMEOUT(fixture, name, 600)

/*
 * Declare a fixture. Tests get @manual, and empty places for drives, of which
 * @drive is the first. Teardown gives back the cable and removes the drives.
 */
#define MODEL_FIXTURE(name)						\
	FIXTURE(name) {							\
		const struct manual *manual;				\
		struct drive drives[MAX_DRIVES], *drive;		\
		struct lines lines;					\
	};								\
	FIXTURE_VARIANT(name) {						\
		enum model_set id;					\
	};								\
	FIXTURE_SETUP(name)						\
	{								\
		if (drives_unavailable())				\
			SKIP(return, "%s", drives_unavailable());	\
		self->manual = manual_of(variant->id);			\
		self->drive = self->drives;				\
	}								\
	FIXTURE_TEARDOWN(name)						\
	{								\
		lines_release(&self->lines);				\
		for (int i = 0; i < MAX_DRIVES; i++)			\
			EXPECT_EQ(0, drive_remove(&self->drives[i]));	\
	}

#define MODEL_VARIANT(fixture, name, model)	FIXTURE_VARIANT_ADD(fixture, name) { .id = model }

#define MEMOREX_VARIANTS(fixture)				\
	MODEL_VARIANT(fixture, memorex_550_1977, MEMOREX_1977);	\
	MODEL_VARIANT(fixture, memorex_550, MEMOREX_550);	\
	MODEL_VARIANT(fixture, memorex_552, MEMOREX_552)

#define REMEX_VARIANTS(fixture)				\
	MODEL_VARIANT(fixture, remex_rfd2000, RFD2000);	\
	MODEL_VARIANT(fixture, remex_rfd2001, RFD2001);	\
	MODEL_VARIANT(fixture, remex_rfd4000, RFD4000);	\
	MODEL_VARIANT(fixture, remex_rfd4001, RFD4001)

#define FIVE_INCH_VARIANTS(fixture)			\
	MODEL_VARIANT(fixture, teac_fd55f, FD55F);	\
	MODEL_VARIANT(fixture, mitsubishi_m4854, M4854)

#define MINI_VARIANTS(fixture)		\
	FIVE_INCH_VARIANTS(fixture);	\
	MODEL_VARIANT(fixture, teac_fd235hf, FD235HF)

#define SOLENOID_VARIANTS(fixture)	\
	MEMOREX_VARIANTS(fixture);	\
	REMEX_VARIANTS(fixture);	\
	FIVE_INCH_VARIANTS(fixture)

#define ALL_VARIANTS(fixture)		\
	MEMOREX_VARIANTS(fixture);	\
	REMEX_VARIANTS(fixture);	\
	MINI_VARIANTS(fixture)

/* A call on @drive must succeed. */
#define MUST(drive, call)					\
	do {							\
		ASSERT_EQ(0, call)				\
			TH_LOG("%s", (drive)->err.message);	\
	} while (0)

#define EXPECT_NEAR(expected, seen, tolerance)						\
	do {										\
		long long want = (expected), got = (seen);				\
											\
		EXPECT_LE(llabs(got - want), tolerance)					\
			TH_LOG("%s is %lld, and should be %lld", #seen, got, want);	\
	} while (0)

/* At 360 rpm a revolution is no whole number of nanoseconds. */
#define ROUNDING_NS	2

#endif /* SELFTESTS_EACH_MODEL_H */
