// SPDX-License-Identifier: GPL-2.0
/* FM, MFM and M2FM against the published layouts, marks and check values, and back again. */
#include "disk/disk.h"
#include "kselftest_harness.h"

#include "image/encodings/encode.h"

#include "host/lib/flux_disk.h"

TEST(crcs_match_the_check_values)
{
	static const uint8_t id_128[] = { 0, 0, 1, 0 }, id_512[] = { 0, 0, 1, 2 };

	EXPECT_EQ(0x29b1, fdemu_crc_ccitt(0xffff, (const uint8_t *)"123456789", 9));
	EXPECT_EQ(0xcdb4, fdemu_crc_ccitt(0xffff, (const uint8_t *)"\xa1\xa1\xa1", 3));
	EXPECT_EQ(0xd2c3, fdemu_field_crc(&fdemu_codec_fm, FDEMU_MARK_ID, id_128, 4));
	EXPECT_EQ(0xca6f, fdemu_field_crc(&fdemu_codec_mfm, FDEMU_MARK_ID, id_512, 4));
	EXPECT_EQ(0xfc99, fdemu_field_crc(&fdemu_codec_m2fm, FDEMU_MARK_ID, id_128, 4));
}

/* So many bytes of one value; or, with MARK, so many words of these very cells. */
#define MARK	0x10000
#define ANY	(-1)

struct run {
	int count;
	int value;
};

static const struct run fm_lead[] = {
	{ 40, 0xff }, { 6, 0 }, { 1, MARK | 0xf77a }, { 26, 0xff }, {}
};

static const struct run fm_sector[] = {
	{ 6, 0 }, { 1, MARK | 0xf57e }, { 6, ANY }, { 11, 0xff }, { 6, 0 }, { 1, MARK | 0xf56f },
	{ 130, ANY }, { 27, 0xff }, {}
};

static const struct run mfm_lead[] = {
	{ 80, 0x4e }, { 12, 0 }, { 3, MARK | 0x5224 }, { 1, 0xfc }, { 50, 0x4e }, {}
};

static const struct run mfm_sector[] = {
	{ 12, 0 }, { 3, MARK | 0x4489 }, { 1, 0xfe }, { 6, ANY }, { 22, 0x4e },
	{ 12, 0 }, { 3, MARK | 0x4489 }, { 1, 0xfb }, { 258, ANY }, { 54, 0x4e }, {}
};

static const struct run m2fm_lead[] = { { 45, 0xff }, { 1, MARK | 0x2a52 }, {} };

static const struct run m2fm_sector[] = {
	{ 18, 0 }, { 10, 0xff }, { 1, MARK | 0x2a54 }, { 6, ANY },
	{ 18, 0 }, { 10, 0xff }, { 1, MARK | 0x2a45 }, { 130, ANY }, {}
};

FIXTURE(track) {
	struct fdemu_disk *disk;
	struct fdemu_disk_track *track;
	struct fdemu_cells cells;
};

FIXTURE_VARIANT(track) {
	const struct flux_shape *shape;
	const struct run *lead;
	const struct run *sector;
	struct run tail[2];
	unsigned int data_mark_byte;	/* from the index, of the first sector */
	uint16_t deleted_mark;
};

FIXTURE_VARIANT_ADD(track, fm) {
	&fm_8inch, fm_lead, fm_sector, { { 247, 0xff } }, 73 + 30, 0xf56a
};

FIXTURE_VARIANT_ADD(track, mfm) {
	&mfm_8inch, mfm_lead, mfm_sector, { { 598, 0x4e } }, 146 + 59, 0x554a
};

FIXTURE_VARIANT_ADD(track, m2fm) {
	&m2fm_8inch, m2fm_lead, m2fm_sector, { { 282, 0 } }, 46 + 63, 0x2a48
};

FIXTURE_SETUP(track)
{
	self->disk = flux_disk(variant->shape, 1, 1);
	self->track = &self->disk->tracks[0];
}

FIXTURE_TEARDOWN(track)
{
	fdemu_cells_release(&self->cells);
	fdemu_disk_free(self->disk);
}

/* The clock rules, cell by cell. */
static bool clocks_obey(const struct fdemu_cells *cells, uint32_t byte, uint8_t encoding)
{
	for (uint32_t at = byte ? byte * 16 : 2; at < (byte + 1) * 16; at += 2) {
		bool clock = !fdemu_cell(cells, at - 1) && !fdemu_cell(cells, at + 1);

		if (encoding == FDEMU_ENCODING_FM)
			clock = true;
		else if (encoding == FDEMU_ENCODING_M2FM)
			clock = clock && !fdemu_cell(cells, at - 2);
		if (fdemu_cell(cells, at) != clock)
			return false;
	}
	return true;
}

static bool follows(const struct fdemu_cells *cells, uint32_t *byte, const struct run *run,
		    uint8_t encoding)
{
	for (; run->count; run++) {
		for (int i = 0; i < run->count; i++, ++*byte) {
			uint16_t word = fdemu_cells_get(cells, *byte * 16);

			if (run->value >= MARK ? word != run->value - MARK :
			    !clocks_obey(cells, *byte, encoding) ||
			    (run->value != ANY && fdemu_data_of(word) != run->value))
				return false;
		}
	}
	return true;
}

TEST_F(track, is_laid_out_byte_for_byte)
{
	uint8_t encoding = variant->shape->encoding, data[128];
	uint32_t byte = 0;

	ASSERT_EQ(0, fdemu_encode_track(self->track, 360, &self->cells, &flux_err));
	ASSERT_TRUE(follows(&self->cells, &byte, variant->lead, encoding))
		TH_LOG("at byte %u", byte);
	for (int i = 0; i < variant->shape->sectors; i++)
		ASSERT_TRUE(follows(&self->cells, &byte, variant->sector, encoding))
			TH_LOG("at byte %u", byte);
	EXPECT_TRUE(follows(&self->cells, &byte, variant->tail, encoding));
	EXPECT_EQ(byte * 16, self->cells.count);

	fdemu_cells_read(&self->cells, (variant->data_mark_byte + 1) * 16, data, sizeof(data));
	EXPECT_EQ(0, memcmp(data, self->track->sectors[0].data, sizeof(data)));
}

TEST_F(track, has_the_deleted_data_mark)
{
	self->track->sectors[0].flags = FDEMU_SECTOR_DELETED;
	ASSERT_EQ(0, fdemu_encode_track(self->track, 360, &self->cells, &flux_err));
	EXPECT_EQ(variant->deleted_mark,
		  fdemu_cells_get(&self->cells, variant->data_mark_byte * 16));
}

#define EXPECT_ROUND_TRIP(disk)							\
	do {									\
		EXPECT_TRUE(flux_round_trip(&fdemu_container_hfe, disk));	\
		EXPECT_TRUE(flux_round_trip(&fdemu_container_scp, disk));	\
	} while (0)

TEST_F(track, keeps_every_kind_of_damage)
{
	struct fdemu_disk_sector *sectors = self->track->sectors;

	sectors[0].flags = FDEMU_SECTOR_ID_CRC;
	sectors[2].flags = FDEMU_SECTOR_DELETED;
	sectors[3].flags = FDEMU_SECTOR_DATA_CRC;
	sectors[4].flags = FDEMU_SECTOR_DATA_CRC | FDEMU_SECTOR_DELETED;
	sectors[6].flags = FDEMU_SECTOR_NO_DATA;
	sectors[7].flags = FDEMU_SECTOR_NO_ID;
	sectors[9].flags = FDEMU_SECTOR_ID_CRC | FDEMU_SECTOR_DATA_CRC;
	sectors[12].id_number = sectors[11].id_number;
	EXPECT_ROUND_TRIP(self->disk);
}

TEST_F(track, does_not_believe_the_size_in_a_bad_id)
{
	self->track->sectors[5].flags = FDEMU_SECTOR_ID_CRC;
	self->track->sectors[5].id_size = 6;
	EXPECT_ROUND_TRIP(self->disk);
}

/* The index falls in turn in the last sector's data, data mark, gap 2, ID, ID mark and sync. */
TEST_F(track, may_straddle_the_index)
{
	struct fdemu_disk_sector *last = &self->track->sectors[self->track->nr_sectors - 1];
	int track_bytes = variant->shape->rate_kbps == 250 ? 5208 : 10416;

	for (int before = 105; before > 0; before -= before > 66 ? 40 : 7) {
		int turn = track_bytes - before - last->position;

		for (int i = 0; i < self->track->nr_sectors; i++)
			self->track->sectors[i].position += turn;
		EXPECT_ROUND_TRIP(self->disk);
	}
}

TEST(crowded_and_odd_tracks_come_back)
{
	static const struct flux_shape shapes[] = {
		{ FDEMU_ENCODING_FM, 125, 300, 10, 256 },
		{ FDEMU_ENCODING_FM, 125, 300, 20, 128 },
		{ FDEMU_ENCODING_FM, 250, 360, 1, 4096 },
		{ FDEMU_ENCODING_MFM, 250, 300, 11, 512 },
		{ FDEMU_ENCODING_MFM, 250, 300, 35, 128 },
		{ FDEMU_ENCODING_MFM, 500, 360, 9, 1024 },
		{ FDEMU_ENCODING_MFM, 500, 360, 1, 8192 },
		{ FDEMU_ENCODING_MFM, 500, 300, 18, 512 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct fdemu_disk *disk = flux_disk(&shapes[i], 2, 1);

		EXPECT_ROUND_TRIP(disk);
		fdemu_disk_free(disk);
	}
}

TEST(encodings_may_differ_from_track_to_track)
{
	struct fdemu_disk *disk = flux_disk(&fm_8inch, 1, 1);

	flux_add_track(disk, &mfm_8inch, 0, 1);
	flux_add_track(disk, &m2fm_8inch, 1, 0);
	flux_add_track(disk, &fm_8inch, 1, 1);
	EXPECT_ROUND_TRIP(disk);
	EXPECT_STREQ("", flux_warnings);
	fdemu_disk_free(disk);
}

TEST_F(track, is_refused_if_marks_cannot_record_it)
{
	self->track->sectors[1].id_size = 3;
	EXPECT_EQ(-EMEDIUMTYPE,
		  fdemu_encode_track(self->track, 360, &self->cells, &flux_err));
	EXPECT_NE(NULL, strstr(flux_err.message, "sector 2 "));

	self->track->framing = FDEMU_FRAMING_HARD;
	EXPECT_EQ(-EMEDIUMTYPE,
		  fdemu_encode_track(self->track, 360, &self->cells, &flux_err));
	EXPECT_NE(NULL, strstr(flux_err.message, "soft-sectored"));
}

TEST_HARNESS_MAIN
