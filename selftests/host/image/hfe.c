// SPDX-License-Identifier: GPL-2.0
/* HFE files as they come, and what a save leaves alone. */
#include "disk/disk.h"
#include "kselftest_harness.h"

#include "host/lib/flux_disk.h"

#define HFE		(&fdemu_container_hfe)
#define TABLE		512
#define FIRST_TRACK	1024

/* Byte @index of side 0 of the first cylinder. */
static uint8_t *stream_byte(const struct fdemu_bytes *file, size_t index)
{
	return file->data + FIRST_TRACK + index / 256 * 512 + index % 256;
}

static size_t stream_bytes(const struct fdemu_bytes *file)
{
	return (file->data[TABLE + 2] | file->data[TABLE + 3] << 8) / 2;
}

/* Give a file of one track another stream. */
static void set_stream(struct fdemu_bytes *file, const uint8_t *bytes, size_t count)
{
	file->size = FIRST_TRACK + (count + 255) / 256 * 512;
	file->data = realloc(file->data, file->size);
	file->data[TABLE + 2] = 2 * count;
	file->data[TABLE + 3] = 2 * count >> 8;
	for (size_t i = 0; i < count; i++)
		*stream_byte(file, i) = bytes[i];
}

FIXTURE(hfe) {
	struct fdemu_disk *disk;
	struct fdemu_disk *found;
	struct fdemu_bytes file;
	struct fdemu_bytes saved;
	uint8_t stream[32767];
	size_t bytes;
};

FIXTURE_SETUP(hfe)
{
}

FIXTURE_TEARDOWN(hfe)
{
	fdemu_disk_free(self->disk);
	fdemu_disk_free(self->found);
	free(self->file.data);
	free(self->saved.data);
}

static void make(FIXTURE_DATA(hfe) * self, const struct flux_shape *shape, int cylinders, int sides)
{
	self->disk = flux_disk(shape, cylinders, sides);
	self->file = flux_write(HFE, self->disk);
	self->bytes = stream_bytes(&self->file);
	for (size_t i = 0; i < self->bytes; i++)
		self->stream[i] = *stream_byte(&self->file, i);
}

static struct fdemu_disk *reread(FIXTURE_DATA(hfe) * self, const struct fdemu_bytes *file)
{
	fdemu_disk_free(self->found);
	self->found = flux_read(HFE, file);
	return self->found;
}

TEST_F(hfe, header_describes_a_mixed_disk)
{
	static const uint8_t expected[] = "HXCPICFE\x00\x02\x02\x00\xf4\x01\x68\x01\x07\x01\x01\x00"
					  "\xff\xff\x00\x02\xff\xff\xff";

	self->disk = flux_disk(&fm_8inch, 1, 1);
	for (int i = 1; i < 4; i++)
		flux_add_track(self->disk, &mfm_8inch, i / 2, i % 2);
	self->file = flux_write(HFE, self->disk);

	EXPECT_EQ(0, memcmp(expected, self->file.data, sizeof(expected) - 1));
	EXPECT_EQ(2 * 10416, stream_bytes(&self->file));
	/* FM's FF at double rate, and MFM's 4E, lowest bit first. */
	EXPECT_EQ(0xaa, self->file.data[FIRST_TRACK + 2]);
	EXPECT_EQ(0, memcmp("\x49\x2a", self->file.data + FIRST_TRACK + 256 + 2, 2));
}

TEST_F(hfe, header_may_lie_about_encoding_rate_and_rpm)
{
	make(self, &fm_mini, 2, 2);
	memcpy(self->file.data + 11, "\x01\x2c\x01\x68\x01", 5);
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->file), 0));
}

TEST_F(hfe, an_8_inch_track_may_be_padded_to_200_ms)
{
	make(self, &mfm_8inch, 1, 1);
	for (size_t i = self->bytes; i < 25000; i++)
		self->stream[i] = self->stream[i - 2];
	set_stream(&self->file, self->stream, 25000);
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->file), 0));
}

TEST_F(hfe, fm_may_be_stored_at_its_own_rate)
{
	make(self, &fm_8inch, 1, 1);
	memset(self->stream, 0, sizeof(self->stream));
	for (size_t cell = 0; cell < self->bytes * 4; cell++)
		self->stream[cell / 8] |=
			(*stream_byte(&self->file, cell / 4) >> (cell % 4 * 2 + 1) & 1) << cell % 8;
	set_stream(&self->file, self->stream, self->bytes / 2);
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->file), 0));
}

/* After a write splice, FM at double rate may be on the other bit of each pair. */
TEST_F(hfe, fm_may_change_phase_within_a_track)
{
	make(self, &fm_8inch, 1, 1);
	for (size_t i = 4 * (73 + 188 + 24); i < 4 * (73 + 188 + 162); i++)
		*stream_byte(&self->file, i) >>= 1;
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->file), 0));
}

/* The stream starts 1000 bytes before the index, and has an opcode in the midst of each sector. */
static void make_v3(FIXTURE_DATA(hfe) * self, size_t weak_byte)
{
	uint8_t *out = self->stream;

	make(self, &mfm_mini, 1, 1);
	for (size_t n = 0; n < self->bytes; n++) {
		size_t i = (n + self->bytes - 1000) % self->bytes;
		uint8_t byte = i == weak_byte ? 0x2f : *stream_byte(&self->file, i);

		if (!i)
			*out++ = 0x8f;
		if (i % 300 == 0)
			out = mempcpy(out, "\x0f\x4f\x12", 3);
		/* Five cells and then three, by dropping three and then five. */
		if (i % 300 == 7)
			out = mempcpy(out,
				      (uint8_t[]){ 0xcf, 0xc0, byte << 3, 0xcf, 0xa0, byte }, 6);
		else
			*out++ = byte;
	}
	*out++ = 0x4f;
	memcpy(self->file.data, "HXCHFEV3", 8);
	set_stream(&self->file, self->stream, out - self->stream);
}

TEST_F(hfe, version_3_is_read_and_not_written)
{
	make_v3(self, SIZE_MAX);
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->file), 0));
	EXPECT_NE(NULL, HFE->read_only(&self->file));
}

TEST_F(hfe, weak_cells_spoil_their_sector_alone)
{
	make_v3(self, 2 * (146 + 100));
	ASSERT_NE(NULL, reread(self, &self->file));
	EXPECT_EQ(FDEMU_SECTOR_DATA_CRC, self->found->tracks[0].sectors[0].flags);
	EXPECT_EQ(0, self->found->tracks[0].sectors[1].flags);
}

/* Legal MFM with sync words but no IBM marks, much as an Amiga writes. */
static void scramble(const struct fdemu_bytes *file, size_t bytes)
{
	static const uint8_t words[] = { 0x22, 0x91, 0x55, 0x49, 0x25, 0x29, 0x52, 0x4a };
	unsigned int seed = 1;

	for (size_t i = 0; i < bytes; i++)
		*stream_byte(file, i) = words[i % 1088 < 4 ? i % 2 : 2 + rand_r(&seed) % 6];
}

TEST_F(hfe, another_encoding_is_no_empty_disk)
{
	make(self, &mfm_mini, 1, 1);
	scramble(&self->file, self->bytes);
	EXPECT_EQ(NULL, reread(self, &self->file));
	EXPECT_NE(NULL, strstr(flux_err.message, "Amiga or GCR"));
}

TEST_F(hfe, one_track_in_another_encoding_is_reported)
{
	make(self, &mfm_mini, 2, 1);
	scramble(&self->file, self->bytes);
	ASSERT_NE(NULL, reread(self, &self->file));
	EXPECT_NE(NULL, strstr(flux_warnings, "1 track, from cylinder 0 side 0: flux but no"));
}

/* On cylinder 1, put the end of a track in @other in place of the last two sectors. */
static void mix(FIXTURE_DATA(hfe) * self, const struct flux_shape *shape,
		const struct flux_shape *other)
{
	struct fdemu_disk *donor = flux_disk(other, 2, 1);
	struct fdemu_bytes file = flux_write(HFE, donor);

	self->disk = flux_disk(shape, 2, 1);
	for (int i = 0; i < 4; i++)
		self->disk->tracks[i / 2].sectors[shape->sectors - 1 - i % 2].flags =
			FDEMU_SECTOR_NO_ID;
	self->file = flux_write(HFE, self->disk);
	memcpy(self->file.data + self->file.size - 7 * 512, file.data + file.size - 7 * 512,
	       7 * 512);
	fdemu_disk_free(donor);
	free(file.data);
}

/* The track has as many sound sectors as the one before, so nothing seems amiss. */
TEST_F(hfe, fm_on_a_whole_mfm_track_is_reported)
{
	mix(self, &mfm_mini, &fm_mini);
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->file), 0));
	EXPECT_NE(NULL, strstr(flux_warnings, "1 track, from cylinder 1 side 0: both FM and MFM"));
}

TEST_F(hfe, so_is_mfm_on_a_whole_fm_track)
{
	mix(self, &fm_mini, &mfm_mini);
	ASSERT_NE(NULL, reread(self, &self->file));
	EXPECT_NE(NULL, strstr(flux_warnings, "1 track, from cylinder 1 side 0: both FM and MFM"));
}

/* The header's byte 20 is 0xff if writing is allowed. */
TEST_F(hfe, the_header_says_whether_the_disk_is_protected)
{
	make(self, &mfm_mini, 1, 1);
	EXPECT_FALSE(reread(self, &self->file)->write_protected);
	self->file.data[20] = 0;
	EXPECT_TRUE(reread(self, &self->file)->write_protected);

	self->saved = flux_write(HFE, self->found);
	EXPECT_EQ(0, self->saved.data[20]);
}

TEST_F(hfe, a_blank_disk_is_no_error)
{
	make(self, &mfm_mini, 0, 1);
	ASSERT_NE(NULL, reread(self, &self->file));
	EXPECT_EQ(0, self->found->data_bytes);
	EXPECT_STREQ("", flux_warnings);
}

TEST_F(hfe, broken_files_are_refused_with_the_place)
{
	make(self, &mfm_mini, 3, 2);
	self->file.size -= 600;
	EXPECT_EQ(NULL, reread(self, &self->file));
	EXPECT_NE(NULL, strstr(flux_err.message, "cut short: cylinder 2, at offset 51200"));

	self->file.data[TABLE + 4] = self->file.data[TABLE] + 1;
	EXPECT_EQ(NULL, reread(self, &self->file));
	EXPECT_NE(NULL, strstr(flux_err.message, "cylinder 1, at offset 1536, overlaps"));
}

static void write_sector(struct fdemu_disk *disk, int index, int flags)
{
	struct fdemu_disk_sector *sector = &disk->tracks[0].sectors[index];

	for (int i = 0; i < sector->size; i++)
		sector->data[i] ^= i + 1;
	sector->flags = flags;
	sector->written = true;
	disk->tracks[0].written = true;
}

TEST_F(hfe, a_save_changes_only_the_written_data_field)
{
	/* From the third sector's data mark to the byte after its CRC. */
	const size_t start = 2 * (146 + 2 * 372 + 56), end = 2 * (146 + 2 * 372 + 319);

	make(self, &mfm_8inch, 2, 2);
	memcpy(self->file.data + 100, "a note in the header", 20);
	*stream_byte(&self->file, end + 20) = 0x01;
	write_sector(self->disk, 2, FDEMU_SECTOR_DELETED);

	ASSERT_EQ(0, HFE->write(self->disk, &self->file, &self->saved, &flux_err));
	EXPECT_TRUE(flux_same(self->disk, reread(self, &self->saved), 0));
	ASSERT_EQ(self->file.size, self->saved.size);
	for (size_t i = start; i < end; i++)
		*stream_byte(&self->saved, i) = *stream_byte(&self->file, i);
	EXPECT_EQ(0, memcmp(self->file.data, self->saved.data, self->file.size));
}

static void heal_and_harm(struct __test_metadata *_metadata, const struct flux_shape *shape)
{
	struct fdemu_disk *disk = flux_disk(shape, 1, 1);
	struct fdemu_disk_track *track = &disk->tracks[0];
	struct fdemu_bytes file, saved, fresh;

	track->sectors[1].flags = FDEMU_SECTOR_DATA_CRC;
	track->sectors[2].flags = FDEMU_SECTOR_NO_DATA;
	track->sectors[3].flags = FDEMU_SECTOR_DELETED;
	/* The last sector straddles the index. */
	track->sectors[track->nr_sectors - 1].position =
		shape->rate_kbps * 7500 / shape->rpm - shape->sector_bytes - 24;
	file = flux_write(HFE, disk);

	for (int i = 0; i < 4; i++)
		write_sector(disk, i, 0);
	write_sector(disk, 5, FDEMU_SECTOR_DATA_CRC);
	write_sector(disk, 6, FDEMU_SECTOR_ID_CRC);
	write_sector(disk, track->nr_sectors - 1, 0);
	ASSERT_EQ(0, HFE->write(disk, &file, &saved, &flux_err))
		TH_LOG("%s", flux_err.message);
	fresh = flux_write(HFE, disk);

	/* M2FM's clocks in a gap depend on all that came before, so a splice shows. */
	if (shape->encoding != FDEMU_ENCODING_M2FM)
		EXPECT_EQ(0, memcmp(fresh.data, saved.data, fresh.size));
	free(saved.data);
	free(fresh.data);

	write_sector(disk, 7, FDEMU_SECTOR_NO_ID);
	write_sector(disk, 8, FDEMU_SECTOR_NO_DATA);
	ASSERT_EQ(0, HFE->write(disk, &file, &saved, &flux_err));
	struct fdemu_disk *found = flux_read(HFE, &saved);

	EXPECT_TRUE(flux_same(disk, found, 0));
	fdemu_disk_free(found);
	fdemu_disk_free(disk);
	free(saved.data);
	free(file.data);
}

TEST(a_save_heals_sectors_and_records_faults)
{
	heal_and_harm(_metadata, &fm_8inch);
	heal_and_harm(_metadata, &mfm_8inch);
	heal_and_harm(_metadata, &m2fm_8inch);
}

TEST_F(hfe, a_save_that_would_overrun_the_next_sector_is_refused)
{
	self->disk = flux_disk(&mfm_mini, 1, 1);
	self->disk->tracks[0].sectors[0].flags = FDEMU_SECTOR_NO_DATA;
	self->disk->tracks[0].sectors[1].position = 300;
	self->file = flux_write(HFE, self->disk);

	write_sector(self->disk, 0, 0);
	EXPECT_EQ(-EMEDIUMTYPE, HFE->write(self->disk, &self->file, &self->saved, &flux_err));
}

TEST_HARNESS_MAIN
