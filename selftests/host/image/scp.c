// SPDX-License-Identifier: GPL-2.0
/* SuperCard Pro captures from an imperfect drive, which this test plays. */
#include <math.h>

#include "disk/disk.h"
#include "kselftest_harness.h"

#include "base/fields.h"
#include "image/encodings/encode.h"

#include "host/lib/flux_disk.h"

#define SCP		(&fdemu_container_scp)
#define TABLE		16
#define TRACKS		168

/**
 * struct drive - how a capture is made
 * @speed: of the spindle, where 1 is the disk's own
 * @flutter: the share by which that varies, some seven times a revolution
 * @jitter_ns: each transition is moved at random by up to this
 * @shift_ns: and by this towards the longer of the intervals beside it
 * @revolutions: how many
 * @dropouts: the share of the track from which each revolution loses 30 cells; 0 for none
 * @late_start: the share of the first revolution that is missed
 * @resolution: the header's field
 */
struct drive {
	double speed;
	double flutter;
	int jitter_ns;
	int shift_ns;
	int revolutions;
	double dropouts[3];
	double late_start;
	int resolution;
};

static void put32(uint8_t *at, uint32_t value)
{
	for (int i = 0; i < 4; i++)
		at[i] = value >> 8 * i;
}

static int cells_to_next(const struct fdemu_cells *cells, uint32_t cell, int step)
{
	int count = 1;

	while (!fdemu_cell(cells, (cell + cells->count + count * step) % cells->count))
		count++;
	return count;
}

static double displacement_ns(const struct drive *drive, const struct fdemu_cells *cells,
			      uint32_t cell, unsigned int *seed)
{
	int longer = cells_to_next(cells, cell, 1) - cells_to_next(cells, cell, -1);

	return drive->jitter_ns * (2.0 * rand_r(seed) / RAND_MAX - 1) +
	       drive->shift_ns * ((longer > 0) - (longer < 0));
}

static void capture_track(struct fdemu_bytes *file, const struct drive *drive,
			  const struct fdemu_cells *cells, double cell_ns, unsigned int seed)
{
	double tick_ns = 25 * (drive->resolution + 1), now = 0;
	uint8_t *track = file->data + file->size;
	uint8_t *out = track + 4 + 12 * drive->revolutions;
	long last = -1000 / tick_ns;

	memcpy(track, "TRK", 3);
	for (int rev = 0; rev < drive->revolutions; rev++) {
		uint32_t lost = drive->dropouts[rev] * cells->count;
		const uint8_t *first = out;
		double began = now;

		for (uint32_t cell = rev ? 0 : drive->late_start * cells->count;
		     cell < cells->count; cell++) {
			now += cell_ns / drive->speed / (1 + drive->flutter * sin(now / 3.7e6));
			if (!fdemu_cell(cells, cell) || (lost && cell - lost < 30))
				continue;
			long tick = lround((now - cell_ns / 2 +
					    displacement_ns(drive, cells, cell, &seed)) / tick_ns);

			last = last < 0 ? 0 : last;
			*out++ = (tick - last) >> 8;
			*out++ = tick - last;
			last = tick;
		}
		put32(track + 4 + 12 * rev, lround(now / tick_ns) - lround(began / tick_ns));
		put32(track + 8 + 12 * rev, (out - first) / 2);
		put32(track + 12 + 12 * rev, first - track);
	}
	file->size = out - file->data;
}

static struct fdemu_bytes capture(const struct fdemu_disk *disk, const struct drive *drive)
{
	struct fdemu_bytes file = { calloc(disk->nr_tracks, 1 << 20), TABLE + 4 * TRACKS };

	memcpy(file.data, "SCP", 3);
	file.data[5] = drive->revolutions;
	file.data[8] = !drive->late_start;
	file.data[11] = drive->resolution;
	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];
		struct fdemu_cells cells;

		fdemu_encode_track(track, disk->rpm, &cells, &flux_err);
		put32(file.data + TABLE + 4 * (2 * track->cyl + track->side), file.size);
		capture_track(&file, drive, &cells, 5e5 / track->rate_kbps, i);
		fdemu_cells_release(&cells);
	}
	return file;
}

/* Flutter moves a sector by up to 0.07 % of a turn, and peak shift can blur its sync bytes. */
static bool survives(const struct flux_shape *shape, struct drive drive)
{
	struct fdemu_disk *disk = flux_disk(shape, 3, 1);
	struct fdemu_bytes file = capture(disk, &drive);
	struct fdemu_disk *found = flux_read(SCP, &file);
	unsigned int slack_bytes = drive.flutter || drive.shift_ns ? 10 : 1;
	bool same = flux_same(disk, found, slack_bytes) && !flux_warnings[0];

	fdemu_disk_free(found);
	fdemu_disk_free(disk);
	free(file.data);
	return same;
}

FIXTURE(drive) {};

/*
 * The Mitsubishi M4854 specification, figure 3-5, lets the shortest interval be
 * a fifth out, which is half of that for each of its ends. The Memorex 550/552
 * specification allows 400 ns for an FM clock pulse.
 */
FIXTURE_VARIANT(drive) {
	const struct flux_shape *shape;
	int jitter_ns;
};

FIXTURE_VARIANT_ADD(drive, fm_8inch) { &fm_8inch, 400 };
FIXTURE_VARIANT_ADD(drive, mfm_8inch) { &mfm_8inch, 200 };
FIXTURE_VARIANT_ADD(drive, m2fm_8inch) { &m2fm_8inch, 200 };
FIXTURE_VARIANT_ADD(drive, fm_mini) { &fm_mini, 800 };
FIXTURE_VARIANT_ADD(drive, mfm_mini) { &mfm_mini, 400 };

FIXTURE_SETUP(drive)
{
}

FIXTURE_TEARDOWN(drive)
{
}

/* The TEAC FD-55F specification allows 1.5 % of flutter. */
TEST_F(drive, may_be_3_percent_off_with_jitter_and_flutter)
{
	for (int percent = -3; percent <= 3; percent += 6)
		EXPECT_TRUE(survives(variant->shape, (struct drive){
			.speed = 1 + percent / 100.0, .flutter = 0.015,
			.jitter_ns = variant->jitter_ns, .revolutions = 1,
		}));
}

/* The same figure lets a 3 us interval lose 600 ns between shorter ones. */
TEST_F(drive, may_shift_peaks)
{
	for (int percent = -3; percent <= 3; percent += 6)
		EXPECT_TRUE(survives(variant->shape, (struct drive){
			.speed = 1 + percent / 100.0, .shift_ns = variant->jitter_ns * 3 / 2,
			.jitter_ns = variant->jitter_ns / 4, .revolutions = 1,
		}));
}

TEST_F(drive, may_turn_at_the_other_speed)
{
	EXPECT_TRUE(survives(variant->shape, (struct drive){
		.speed = variant->shape->rpm == 300 ? 1.2 : 1 / 1.2, .revolutions = 1,
		.jitter_ns = variant->jitter_ns / 2,
	}));
}

TEST(each_sector_comes_from_its_best_revolution)
{
	/* A data field, another, and the ID of the first sector. */
	struct drive drive = { .speed = 1, .revolutions = 3, .dropouts = { 0.5, 0.3, 0.0256 } };

	EXPECT_TRUE(survives(&mfm_mini, drive));
	drive.revolutions = 1;
	EXPECT_FALSE(survives(&mfm_mini, drive));

	drive = (struct drive){ .speed = 1, .revolutions = 2, .dropouts = { 0.0261, 0.3 } };
	EXPECT_TRUE(survives(&mfm_mini, drive));
}

TEST(a_capture_may_start_anywhere_and_use_longer_ticks)
{
	EXPECT_TRUE(survives(&mfm_mini, (struct drive){
		.speed = 1, .revolutions = 2, .late_start = 0.4, .resolution = 3,
	}));
}

FIXTURE(file) {
	struct fdemu_disk *disk;
	struct fdemu_disk *found;
	struct fdemu_bytes file;
};

FIXTURE_SETUP(file)
{
	self->disk = flux_disk(&fm_8inch, 3, 1);
	self->file = flux_write(SCP, self->disk);
}

FIXTURE_TEARDOWN(file)
{
	fdemu_disk_free(self->disk);
	fdemu_disk_free(self->found);
	free(self->file.data);
}

TEST_F(file, is_exported_as_the_format_says)
{
	const uint8_t *data = self->file.data, *track = data + TABLE + 4 * TRACKS;
	uint8_t expected[4];
	uint32_t sum = 0;

	/* Disk type "other", one revolution, tracks 0 to 4, indexed at 360 rpm, side 0 only. */
	EXPECT_EQ(0, memcmp(data + 4, "\x80\x01\x00\x04\x8d\x00\x01\x00", 8));
	for (size_t i = TABLE; i < self->file.size; i++)
		sum += data[i];
	put32(expected, sum);
	EXPECT_EQ(0, memcmp(data + 12, expected, 4));

	put32(expected, 166666666 / 25);
	EXPECT_EQ(0, memcmp(track, "TRK\0", 4));
	EXPECT_EQ(0, memcmp(track + 4, expected, 4));
	/* FM's FF is a transition every 2 us. */
	EXPECT_EQ(0, memcmp(track + 16, "\x00\x50\x00\x50", 4));
}

TEST_F(file, may_number_one_side_in_a_row)
{
	uint8_t *table = self->file.data + TABLE;

	memcpy(table + 4, table + 8, 4);
	memcpy(table + 8, table + 16, 4);
	memset(table + 16, 0, 4);
	self->found = flux_read(SCP, &self->file);
	EXPECT_TRUE(flux_same(self->disk, self->found, 0));
}

TEST_F(file, may_have_a_short_table)
{
	uint8_t *table = self->file.data + TABLE;

	memmove(table + 20, table + 4 * TRACKS, self->file.size - TABLE - 4 * TRACKS);
	self->file.size -= 4 * TRACKS - 20;
	for (int i = 0; i < 20; i += 8)
		put32(table + i,
		      (table[i] | table[i + 1] << 8 | table[i + 2] << 16) - (4 * TRACKS - 20));
	self->found = flux_read(SCP, &self->file);
	EXPECT_TRUE(flux_same(self->disk, self->found, 0));
	EXPECT_NE(NULL, strstr(flux_warnings, "checksum is wrong"));
}

TEST_F(file, may_have_a_track_of_noise)
{
	uint8_t *samples = self->file.data + TABLE + 4 * TRACKS + 16;
	unsigned int seed = 1;

	for (int i = 0; i < 60000; i++) {
		samples[2 * i] = 0;
		samples[2 * i + 1] = 1 + rand_r(&seed) % 200;
	}
	self->found = flux_read(SCP, &self->file);
	ASSERT_NE(NULL, self->found);
	EXPECT_EQ(0, self->found->tracks[0].nr_sectors);
	EXPECT_EQ(26, self->found->tracks[1].nr_sectors);
	EXPECT_NE(NULL, strstr(flux_warnings, "from cylinder 0 side 0: flux but no sectors"));
}

/* A sample of 0 is 65,536 ticks with no transition. Here two of them erase 102 bytes of gap. */
TEST_F(file, may_have_samples_that_overflow)
{
	uint8_t *samples;

	for (int i = 0; i < 26; i++)
		self->disk->tracks[0].sectors[i].position += 150;
	free(self->file.data);
	self->file = flux_write(SCP, self->disk);

	/* 1640 samples of 80 ticks become three, and the rest move up. */
	samples = self->file.data + TABLE + 4 * TRACKS + 16;
	memcpy(samples + 2 * 1200, "\0\0\0\0\0\x80", 6);
	memmove(samples + 2 * 1203, samples + 2 * 2840, 2 * (fdemu_le32(samples - 8) - 2840));
	put32(samples - 8, fdemu_le32(samples - 8) - 1637);

	self->found = flux_read(SCP, &self->file);
	EXPECT_TRUE(flux_same(self->disk, self->found, 0));
}

/* The end of cylinder 2 comes from an FM disk, and that track's own sectors are all there. */
TEST(fm_on_a_whole_mfm_track_is_reported)
{
	struct fdemu_disk *mfm = flux_disk(&mfm_mini, 3, 1), *fm = flux_disk(&fm_mini, 1, 1);
	const struct drive drive = { .speed = 1.02, .jitter_ns = 300, .revolutions = 1 };
	struct fdemu_disk *found;
	struct fdemu_cells cells, donor;
	struct fdemu_bytes file;

	for (int i = 0; i < 3; i++)
		mfm->tracks[i].sectors[8].flags = FDEMU_SECTOR_NO_ID;
	file = capture(mfm, &drive);
	fdemu_encode_track(&mfm->tracks[2], 300, &cells, &flux_err);
	fdemu_encode_track(&fm->tracks[0], 300, &donor, &flux_err);
	for (int i = 0; i < 2 * 230; i++)
		fdemu_cells_put(&cells, (5600 + i) * 16,
				fdemu_spread(fdemu_cells_get(&donor, i * 8) >> 8));
	put32(file.data + TABLE + 4 * 4, file.size);
	capture_track(&file, &drive, &cells, 2000, 1);

	found = flux_read(SCP, &file);
	EXPECT_TRUE(flux_same(mfm, found, 1));
	EXPECT_NE(NULL, strstr(flux_warnings, "1 track, from cylinder 2 side 0: both FM and MFM"));
	fdemu_cells_release(&cells);
	fdemu_cells_release(&donor);
	fdemu_disk_free(found);
	fdemu_disk_free(mfm);
	fdemu_disk_free(fm);
	free(file.data);
}

TEST_F(file, may_lack_a_duration)
{
	put32(self->file.data + TABLE + 4 * TRACKS + 4, 0);
	self->found = flux_read(SCP, &self->file);
	EXPECT_TRUE(flux_same(self->disk, self->found, 0));
}

TEST_F(file, is_refused_if_it_has_sector_holes)
{
	free(self->file.data);
	self->file = capture(self->disk, &(struct drive){ .speed = 32, .revolutions = 2 });
	EXPECT_EQ(NULL, flux_read(SCP, &self->file));
	EXPECT_NE(NULL, strstr(flux_err.message, "index pulse every few"));
}

TEST_F(file, is_refused_if_cut_short)
{
	self->file.size -= 10;
	EXPECT_EQ(NULL, flux_read(SCP, &self->file));
	EXPECT_NE(NULL, strstr(flux_err.message, "track 4 (cylinder 2)"));
}

TEST_HARNESS_MAIN
