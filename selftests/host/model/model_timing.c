// SPDX-License-Identifier: GPL-2.0
/* The model's times, against the manuals and sums made from the track layouts. */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "host/lib/model_rig.h"

/* A revolution at 360 rpm is not a whole number of nanoseconds. */
#define EXPECT_NS(expected, seen)	EXPECT_GE(1, llabs((expected) - (seen)))
#define TURNS_360(n)			((n) * MS(1000) / 6)

FIXTURE(model) {
	struct rig rig;
};

FIXTURE_VARIANT(model) {
	const char *name;
	const char *format;
	int last_cyl;
	s64 one_track_ns;
	s64 stroke_ns;
	s64 average_ns;
	s64 cold_ns;
	s64 latency_ns;
	s64 head_load_ns;
};

#define MODEL(id, ...)	FIXTURE_VARIANT_ADD(model, id) { __VA_ARGS__ }
#define REMEX(id)	MODEL(id, "remex-" #id, "ibm-3740", 76, MS(18), MS(243), MS(91), MS(2000), \
			      US(83333), MS(35))

MODEL(memorex_1977, "memorex-550-1977", "ibm-3740", 76, MS(16), MS(478), MS(174),
	MS(2000), US(83333), MS(35));
MODEL(memorex_550, "memorex-550", "ibm-3740", 76, MS(21), MS(471), MS(167), MS(2000), US(83333),
	MS(35));
MODEL(memorex_552, "memorex-552", "ibm-3740", 76, MS(18), MS(243), MS(91), MS(2000), US(83333),
	MS(35));
REMEX(rfd2000);
REMEX(rfd2001);
REMEX(rfd4000);
REMEX(rfd4001);
MODEL(teac, "teac-fd55f", "pc-720", 79, MS(18), MS(252), MS(94), MS(800), MS(100), MS(35));
MODEL(mitsubishi, "mitsubishi-m4854", "pc-1200", 79, MS(18), MS(252), MS(94), MS(600), US(83333),
	MS(50));
MODEL(teac_micro, "teac-fd235hf", "pc-720", 79, MS(18), MS(252), MS(94), MS(480), MS(100), 0);

FIXTURE_SETUP(model)
{
	rig_start(&self->rig, variant->name, rig_format(variant->format, 1, 0));
	ASSERT_EQ(0, rig_read(&self->rig, 0, 512, NULL));
}

FIXTURE_TEARDOWN(model)
{
	rig_stop(&self->rig);
}

static s64 seek_ns(struct rig *rig, u8 cyl)
{
	rig_command(rig, FDEMU_OP_SEEK, 0, 0, 0);
	rig_mark(rig);
	return rig_command(rig, FDEMU_OP_SEEK, cyl, 0, 0) ?: RIG_STAT(rig, BUSY_NS);
}

TEST_F(model, cold_start_waits_for_the_spindle)
{
	EXPECT_EQ(variant->cold_ns, RIG_STAT(&self->rig, SPINUP_NS));
}

TEST_F(model, seeks_take_the_manuals_times)
{
	s64 short_ns = seek_ns(&self->rig, variant->last_cyl / 3);
	s64 long_ns = seek_ns(&self->rig, variant->last_cyl / 3 + 1);

	/* The average is over a third of the stroke, which is no whole number of tracks. */
	EXPECT_EQ(variant->average_ns, (2 * short_ns + long_ns) / 3);
	EXPECT_EQ(variant->one_track_ns, seek_ns(&self->rig, 1));
	EXPECT_EQ(variant->stroke_ns, seek_ns(&self->rig, variant->last_cyl));
	EXPECT_EQ(0, self->rig.marked[FDEMU_STAT_VIOLATIONS] + RIG_STAT(&self->rig, VIOLATIONS));
}

TEST_F(model, an_idle_head_is_loaded_again)
{
	rig_idle(&self->rig, MS(2000));
	rig_mark(&self->rig);
	ASSERT_EQ(0, rig_read(&self->rig, 0, 512, NULL));
	EXPECT_EQ(variant->head_load_ns, RIG_STAT(&self->rig, HEAD_LOAD_NS));
	EXPECT_EQ(0, RIG_STAT(&self->rig, SPINUP_NS));
}

TEST_F(model, head_load_overlaps_a_seek)
{
	rig_idle(&self->rig, MS(2000));
	rig_mark(&self->rig);
	ASSERT_EQ(0, rig_command(&self->rig, FDEMU_OP_READ, 1, 0, 1));
	EXPECT_EQ(max(variant->head_load_ns - variant->one_track_ns, 0LL),
		  RIG_STAT(&self->rig, HEAD_LOAD_NS));
}

TEST_F(model, mean_latency_is_half_a_revolution)
{
	const int arrivals = 1000;
	int i;

	rig_mark(&self->rig);
	for (i = 0; i < arrivals; i++) {
		rig_idle(&self->rig, (2 * i + 1) * variant->latency_ns / arrivals);
		ASSERT_EQ(0, rig_read(&self->rig, 0, 512, NULL));
	}
	EXPECT_GE(US(100),
		  llabs(RIG_STAT(&self->rig, ROTATION_NS) / arrivals - variant->latency_ns));
}

/* From the start of the first sector's ID to the last CRC. */
static s64 stream_ns(const char *model, const char *format, int skew, u32 bytes)
{
	struct rig rig;
	s64 start;

	rig_start(&rig, model, rig_format(format, 1, skew));
	rig_read(&rig, 0, 1, NULL);
	start = rig.controller.time - RIG_STAT(&rig, TRANSFER_NS);

	/* That sector has gone by, so the stream starts a revolution later. */
	rig_read(&rig, 0, bytes ?: rig.medium->desc.bytes, NULL);
	start += MS(60000) / rig.medium->desc.rpm;
	rig_stop(&rig);
	return rig.controller.time - start;
}

static s64 rounded_ms(s64 ns)
{
	return (ns + US(500)) / MS(1);
}

TEST(an_ibm_3740_track_is_4861_bytes_at_32_us)
{
	EXPECT_NS(US(155552), stream_ns("memorex-552", "ibm-3740", 0, 26 * 128));
}

TEST(an_ibm_3740_disk_takes_two_revolutions_a_track)
{
	const struct fdemu_model *model;
	int i;

	for (i = 0; (model = fdemu_model_at(i)); i++)
		if (!model->mini)
			EXPECT_NS(TURNS_360(2 * 76) + US(155552),
				  stream_ns(model->name, "ibm-3740", 0, 0));
}

TEST(a_skew_of_three_is_enough_and_two_is_not)
{
	EXPECT_EQ(14286, rounded_ms(stream_ns("memorex-552", "ibm-3740", 3, 0)));
	EXPECT_EQ(24631, rounded_ms(stream_ns("memorex-552", "ibm-3740", 2, 0)));
}

TEST(pc_disks_take_three_revolutions_a_cylinder)
{
	EXPECT_EQ(39823, rounded_ms(stream_ns("mitsubishi-m4854", "pc-1200", 0, 0)));
	EXPECT_EQ(47787, rounded_ms(stream_ns("teac-fd55f", "pc-720", 0, 0)));
}

TEST(a_day_of_rereading_does_not_drift)
{
	const int turns = 6 * 24 * 3600;
	struct rig rig;
	int i;

	rig_start(&rig, "memorex-552", rig_format("ibm-3740", 1, 0));
	rig_read(&rig, 0, 128, NULL);
	rig_mark(&rig);
	for (i = 0; i < turns; i++)
		rig_read(&rig, 0, 128, NULL);
	EXPECT_EQ(24 * 3600 * MS(1000), RIG_STAT(&rig, BUSY_NS));
	rig_stop(&rig);
}

TEST(rewinding_the_clock_keeps_the_disks_angle)
{
	struct rig rig;

	rig_start(&rig, "memorex-552", rig_format("ibm-3740", 1, 0));
	rig_idle(&rig, FDEMU_CLOCK_LIMIT);
	rig_read(&rig, 0, 128, NULL);
	fdemu_controller_rewind(&rig.controller, rig.controller.time / MS(1000) * MS(1000));
	ASSERT_GT(MS(1000), rig.controller.time);

	rig_mark(&rig);
	rig_read(&rig, 0, 128, NULL);
	EXPECT_NS(TURNS_360(1), RIG_STAT(&rig, BUSY_NS));
	rig_stop(&rig);
}

TEST(a_48_tpi_disk_takes_two_pulses_a_cylinder)
{
	struct rig rig;

	rig_start(&rig, "teac-fd55f", rig_format("pc-360", 1, 0));
	EXPECT_EQ(78 * MS(3) + MS(15), seek_ns(&rig, 39));
	EXPECT_EQ(78, RIG_STAT(&rig, STEPS));
	EXPECT_EQ(0, rig_read(&rig, 368640 - 512, 512, NULL));
	rig_stop(&rig);
}

TEST(part_of_a_sector_is_read_before_it_is_written)
{
	struct rig rig;

	rig_start(&rig, "mitsubishi-m4854", rig_format("pc-1232", 1, 0));
	rig_read(&rig, 0, 1024, NULL);
	rig_mark(&rig);
	rig_write(&rig, 0, 1024, NULL);
	EXPECT_NS(TURNS_360(1), RIG_STAT(&rig, BUSY_NS));
	rig_mark(&rig);
	rig_write(&rig, 512, 512, NULL);
	EXPECT_NS(TURNS_360(2), RIG_STAT(&rig, BUSY_NS));
	rig_stop(&rig);
}

TEST(the_m4854_changes_speed_in_400_ms_and_returns_to_track_00_to_write)
{
	struct rig rig;

	rig_start(&rig, "mitsubishi-m4854", rig_format("pc-1200", 1, 0));
	rig_command(&rig, FDEMU_OP_READ, 10, 0, 1);

	/* As a format does: the disk goes on turning, with another density. */
	rig_stop(&rig);
	rig.medium = rig_format("pc-720", 1, 0);
	fdemu_unit_remake_medium(&rig.unit, rig.medium);

	rig_mark(&rig);
	ASSERT_EQ(0, rig_command(&rig, FDEMU_OP_READ, 10, 0, 1));
	EXPECT_EQ(MS(400), RIG_STAT(&rig, SPINUP_NS));
	EXPECT_EQ(0, RIG_STAT(&rig, RECALIBRATIONS));
	ASSERT_EQ(0, rig_write(&rig, 10 * 18 * 512, 512, NULL));
	EXPECT_EQ(1, RIG_STAT(&rig, RECALIBRATIONS));
	EXPECT_EQ(0, RIG_STAT(&rig, VIOLATIONS));
	rig_stop(&rig);
}

TEST_HARNESS_MAIN
