// SPDX-License-Identifier: GPL-2.0
/* An estimate made with no drive is what a drive then takes. */
#include "drive/estimate/estimate.h"
#include "lib/each_model.h"

FIXTURE(estimate) {
	struct drive drive;
	struct fdemu_medium_desc desc;
	struct fdemu_estimate_options options;
	struct stats mark;
};

FIXTURE_VARIANT(estimate) {
	const char *model;
	const char *format;
};

FIXTURE_VARIANT_ADD(estimate, ramped_steps) { "memorex-550-1977", "ibm-3740" };
FIXTURE_VARIANT_ADD(estimate, skewed) { "memorex-552", "ibm-3740 interleave=2 skew=3" };
FIXTURE_VARIANT_ADD(estimate, mixed_density) { "remex-rfd4000", "ibm-2d-256" };
FIXTURE_VARIANT_ADD(estimate, double_stepped) { "teac-fd55f", "pc-360" };
FIXTURE_VARIANT_ADD(estimate, high_density) { "mitsubishi-m4854", "pc-1200" };

/* Only time that is spent working passes at instant speed, so a first disk warms the drive up. */
FIXTURE_SETUP(estimate)
{
	struct drive *drive = &self->drive;

	if (drives_unavailable())
		SKIP(return, "%s", drives_unavailable());
	self->options.model = variant->model;
	MUST(drive, pattern_desc(variant->format, &self->desc, &drive->err));
	MUST(drive, drive_add(drive, variant->model, NULL));
	MUST(drive, drive_set_text(drive, "speed", "instant"));
	MUST(drive, drive_insert_desc(drive, &self->desc, 0));
	MUST(drive, drive_verify(drive, 512, 0));
	MUST(drive, drive_eject(drive, 0));
	MUST(drive, drive_insert_desc(drive, &self->desc, 0));
	self->mark = drive_stats(drive);
}

FIXTURE_TEARDOWN(estimate)
{
	fdemu_desc_free(&self->desc);
	EXPECT_EQ(0, drive_remove(&self->drive));
}

/* The device's motor may still be running, so the wait for it is left out on both sides. */
static void expect_same(struct __test_metadata *_metadata, const struct fdemu_estimate *estimate,
			struct stats device)
{
	const int64_t *count = (const int64_t *)estimate->stats.count;

	EXPECT_NEAR(count[FDEMU_STAT_BUSY_NS] - count[FDEMU_STAT_SPINUP_NS],
		    device.busy_ns - device.spinup_ns, ROUNDING_NS);
	EXPECT_EQ(count[FDEMU_STAT_SEEK_NS], device.seek_ns);
	EXPECT_EQ(count[FDEMU_STAT_SETTLE_NS], device.settle_ns);
	EXPECT_EQ(count[FDEMU_STAT_SECTORS_READ], device.sectors_read);
	EXPECT_EQ(count[FDEMU_STAT_SECTORS_WRITTEN], device.sectors_written);
	EXPECT_EQ(count[FDEMU_STAT_LOST_REVOLUTIONS], device.lost_revolutions);
}

MODEL_TEST(estimate, whole_disk)
{
	struct fdemu_estimate from_format, from_drive;
	struct drive *drive = &self->drive;

	MUST(drive, fdemu_estimate_medium(&self->desc, &self->options, &from_format, &drive->err));
	MUST(drive, fdemu_device_estimate(drive->device, &from_drive, &drive->err));
	EXPECT_EQ(from_format.time_ns, from_drive.time_ns);
	MUST(drive, drive_verify(drive, (drive->bytes + 511) / 512 * 512, 0));
	expect_same(_metadata, &from_format, drive_lap(drive, &self->mark));
}

/* None of these disks is so finely skewed that it saves a revolution by turning slowly. */
MODEL_TEST(estimate, spindle_off_speed)
{
	struct drive *drive = &self->drive;
	struct fdemu_estimate exact, slow;

	MUST(drive, fdemu_device_estimate(drive->device, &exact, &drive->err));
	MUST(drive, drive_set_text(drive, "spindle_ppm", "-15000"));
	MUST(drive, fdemu_device_estimate(drive->device, &slow, &drive->err));
	EXPECT_NEAR(exact.time_ns * 1000 / 985, slow.time_ns, US);
}

MODEL_TEST(estimate, scattered_reads_and_writes)
{
	struct fdemu_access accesses[50];
	const struct fdemu_access_list list = { "list", accesses, ARRAY_SIZE(accesses) };
	struct drive *drive = &self->drive;
	struct fdemu_estimate estimate;
	char data[8 * 512] = {};

	for (unsigned int i = 0; i < list.count; i++) {
		struct fdemu_access *access = &accesses[i];

		*access = (struct fdemu_access){
			.write = i % 3 == 1,
			.offset = i * 197 % 490 * 512,
			.bytes = (1 + i % 8) * 512,
		};
		if (access->write) {
			MUST(drive, drive_write(drive, data, access->bytes, access->offset));
			continue;
		}
		MUST(drive, drive_read(drive, data, access->bytes, access->offset));
	}
	self->options.list = &list;
	MUST(drive, fdemu_estimate_medium(&self->desc, &self->options, &estimate, &drive->err));
	expect_same(_metadata, &estimate, drive_lap(drive, &self->mark));
}

/* On the host's own clock, from the end of the first sector to the end of the last. */
MODEL_TEST(estimate, slow_host_at_real_speed)
{
	struct fdemu_access access = { .kind = FDEMU_ACCESS_SECTORS, .address = { 1, 0, 1, 1 } };
	const struct fdemu_access_list list = { "list", &access, 1 };
	struct drive *drive = &self->drive;
	struct fdemu_estimate one, all;
	int64_t start_ns = 0, end_ns = 0;
	char data[512];

	NEED_EXACT_CLOCK();
	self->options.list = &list;
	self->options.delay_ns = 4 * MS;
	MUST(drive, fdemu_estimate_medium(&self->desc, &self->options, &one, &drive->err));
	access.address.last = 9;
	MUST(drive, fdemu_estimate_medium(&self->desc, &self->options, &all, &drive->err));

	MUST(drive, drive_set_text(drive, "speed", "real"));
	for (unsigned int number = 1; number <= 9; number++) {
		MUST(drive, drive_sector(drive, FDEMU_OP_READ, 1, 0, number, data, sizeof(data)));
		end_ns = now_ns();
		start_ns = start_ns ?: end_ns;
		sleep_ns(4 * MS);
	}
	EXPECT_NEAR(all.time_ns - one.time_ns, end_ns - start_ns, 100 * US);
}

TEST_HARNESS_MAIN
