// SPDX-License-Identifier: GPL-2.0
/* A drive with no controller, from the moment that it gets power. */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "lib/model_bench.h"

FIXTURE(reset) {
	struct bench bench;
};

FIXTURE_VARIANT(reset) {
	const char *model;
	const char *straps;
	s64 ns;
};

/* Remex 3.3.1, the 1977 manual's 2.3.3, and Mitsubishi 4.1 */
FIXTURE_VARIANT_ADD(reset, remex) { "remex-rfd4000", "DS", MS(90) };
FIXTURE_VARIANT_ADD(reset, memorex_1977) { "memorex-550-1977", "", MS(80) };
FIXTURE_VARIANT_ADD(reset, mitsubishi) { "mitsubishi-m4854", "", MS(100) };

FIXTURE_SETUP(reset)
{
	bench_start(&self->bench, variant->model, variant->straps, "ibm-3740");
	bench_set(&self->bench, 0, FDEMU_BIT(DRIVE_SELECT_1) | FDEMU_BIT(DIRECTION), 0);
}

FIXTURE_TEARDOWN(reset)
{
	bench_stop(&self->bench);
}

TEST_F(reset, loses_steps)
{
	struct fdemu_drive *drive = self->bench.drive;

	bench_pulse(&self->bench, variant->ns - 1);
	EXPECT_EQ(BIT(FDEMU_RULE_STEPPER_POWER), fdemu_drive_take_violations(drive));
	EXPECT_EQ(0, fdemu_drive_position(drive, FDEMU_NEVER));
}

TEST_F(reset, ends_on_time)
{
	bench_pulse(&self->bench, variant->ns);
	EXPECT_EQ(0, fdemu_drive_take_violations(self->bench.drive));
	EXPECT_EQ(1, fdemu_drive_position(self->bench.drive, FDEMU_NEVER));
}

TEST_F(reset, inhibits_writing_and_erasing)
{
	struct bench *bench = &self->bench;

	bench_set(bench, MS(1), FDEMU_BIT(WRITE_GATE), 0);
	EXPECT_TRUE(fdemu_drive_take_violations(bench->drive) & BIT(FDEMU_RULE_NOT_READY));
	EXPECT_EQ(variant->ns, bench_next_rise(bench, MS(1), FDEMU_BIT(WRITING)));
	EXPECT_EQ(variant->ns, bench_next_rise(bench, MS(1), FDEMU_BIT(ERASING)));
}

TEST_HARNESS_MAIN
