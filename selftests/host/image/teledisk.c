// SPDX-License-Identifier: GPL-2.0
/* Teledisk files from the tests' own writer, which libdsk vouches for. */
#include "host/lib/sketch_fixture.h"

/* Offsets in a plain file: the header, the comment, and a track's header. */
#define FIRST_TRACK	(12 + 10 + 23)
#define FIRST_SECTOR	(FIRST_TRACK + 4)

#define OPEN_TD0(packing) \
	ASSERT_OPENS(self->in, replace_bytes(&self->file, sketch_td0(self->sketch, packing)), "")

static bool is_pc_180(const uint8_t *data, size_t size)
{
	uint8_t sector[512];

	for (unsigned int i = 0; i < 360 && size == 184320; i++) {
		sketch_data(sketch_seed(i / 9, 0, i % 9 + 1), sector, sizeof(sector));
		if (memcmp(data + 512 * i, sector, sizeof(sector)))
			return false;
	}
	return size == 184320;
}

/* The disk is large enough to rebuild the Huffman tree twice, and for many LZW blocks. */
TEST_F(disk, every_packing_reads_the_same)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	for (int packing = SKETCH_PLAIN; packing <= SKETCH_LZHUF; packing++) {
		OPEN_TD0(packing);
		EXPECT_TRUE(is_pc_180(fdemu_desc_data(DESC), DESC->bytes)) TH_LOG("%d", packing);
		EXPECT_STREQ("", self->in.warnings);
		EXPECT_STREQ("first line\nsecond line", fdemu_image_disk(self->in.image)->comment);
		EXPECT_HAS(fdemu_image_read_only(self->in.image), "Teledisk");
	}
}

static size_t through_libdsk(struct fdemu_bytes file, uint8_t *raw, size_t size)
{
	char folder[] = "/tmp/fdemu-XXXXXX", *text;
	FILE *stream;

	if (!mkdtemp(folder) || asprintf(&text, "%s/in.td0", folder) < 0)
		return 0;
	stream = fopen(text, "w");
	fwrite(file.data, file.size, 1, stream);
	fclose(stream);
	free(text);
	if (asprintf(&text,
		     "cd %s && dsktrans -itype tele -otype raw -format pcw180 in.td0 out >/dev/null 2>&1 && cat out; rm -r %s",
		     folder, folder) < 0)
		return 0;
	stream = popen(text, "r");
	size = fread(raw, 1, size, stream);
	pclose(stream);
	free(text);
	return size;
}

/* libdsk does not have the older compression. */
TEST_F(disk, libdsk_reads_the_same_files)
{
	static uint8_t raw[200000];

	if (system("command -v dsktrans >/dev/null"))
		SKIP(return, "needs libdsk's dsktrans");
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	self->file = sketch_td0(self->sketch, SKETCH_PLAIN);
	EXPECT_TRUE(is_pc_180(raw, through_libdsk(self->file, raw, sizeof(raw))));
	replace_bytes(&self->file, sketch_td0(self->sketch, SKETCH_LZHUF));
	EXPECT_TRUE(is_pc_180(raw, through_libdsk(self->file, raw, sizeof(raw))));
}

TEST_F(disk, flags_and_an_fm_track)
{
	sketch_format(self->sketch, 0, 76, 0, DD_8INCH);
	sketch_format(self->sketch, 0, 0, 0, SD_8INCH);
	sketch_find(TRACK(1, 0), 1)->flags = FDEMU_SECTOR_DELETED;
	sketch_find(TRACK(1, 0), 2)->flags = FDEMU_SECTOR_DATA_CRC;
	sketch_find(TRACK(1, 0), 3)->flags = FDEMU_SECTOR_NO_DATA;
	sketch_find(TRACK(2, 0), 1)->flags = FDEMU_SECTOR_NO_ID;
	sketch_find(TRACK(2, 0), 1)->number = 125;
	OPEN_TD0(SKETCH_PLAIN);

	EXPECT_STREQ("ibm-1d-256", fdemu_image_format(self->in.image));
	EXPECT_EQ(FDEMU_SECTOR_DELETED, mapped_sector(DESC, 1, 0, 1)->flags);
	EXPECT_EQ(FDEMU_SECTOR_DATA_CRC, mapped_sector(DESC, 1, 0, 2)->flags);
	EXPECT_EQ(FDEMU_SECTOR_NO_DATA, mapped_sector(DESC, 1, 0, 3)->flags);
	EXPECT_EQ(FDEMU_SECTOR_NO_ID, mapped_sector(DESC, 2, 0, 1)->flags);
	EXPECT_TRUE(holds_at(DESC, 3328 + 256, 1, 0, 2));

	/* ImageDisk has no place for data without an ID. */
	ASSERT_OK(self->in, fdemu_image_convert(self->in.image, "imd", NULL, &self->losses,
						&self->in.err));
	EXPECT_EQ(1, self->losses.count[FDEMU_LOSS_EXTRA]);
}

TEST_F(disk, a_skipped_sector_has_no_data_and_reads_as_zeros)
{
	static const uint8_t zeros[512];

	sketch_format(self->sketch, 0, 39, 0, PC_360);
	sketch_find(TRACK(0, 0), 2)->flags = SKETCH_SKIPPED;
	OPEN_TD0(SKETCH_PLAIN);
	EXPECT_EQ(0, unreadable_sectors(DESC));
	EXPECT_EQ(0, memcmp(zeros, fdemu_desc_data(DESC) + 512, 512));
	EXPECT_TRUE(holds_at(DESC, 1024, 0, 0, 3));
	EXPECT_HAS(self->in.warnings, "skipped as unused by DOS read as zeros: 1");
}

/* Early versions mark FM only in the top bit of the header's rate. These tracks fit either way. */
TEST_F(disk, the_header_may_say_that_every_track_is_fm)
{
	unsigned int crc;

	sketch_format(self->sketch, 0, 39, 0, (struct sketch_layout) { MFM_250, 10, 1, 1 });
	OPEN_TD0(SKETCH_PLAIN);
	EXPECT_EQ(FDEMU_ENCODING_MFM, fdemu_desc_tracks(DESC)[5].encoding);

	self->file.data[5] |= 0x80;
	crc = sketch_td0_crc(self->file.data, 10);
	memcpy(self->file.data + 10, (uint8_t[]) { crc, crc >> 8 }, 2);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_EQ(FDEMU_ENCODING_FM, fdemu_desc_tracks(DESC)[5].encoding);
	EXPECT_EQ(125, fdemu_desc_tracks(DESC)[5].rate_kbps);
}

/* A run of kind k has a pattern of 2^k bytes by one description, and of 2k by another. */
TEST_F(disk, a_run_is_read_in_whichever_way_passes_the_check)
{
	sketch_format(self->sketch, 0, 0, 0, (struct sketch_layout) { FM_500, 1, 0, 1 });
	for (int length = 6; length <= 8; length += 2) {
		uint8_t *at, data[128];

		for (size_t i = 0; i < sizeof(data); i++)
			data[i] = i < 120 ? 'a' + i % length : 'z';
		at = replace_bytes(&self->file, sketch_td0(self->sketch, SKETCH_PLAIN)).data;
		at += FIRST_SECTOR + 5;
		*at++ = sketch_td0_crc(data, sizeof(data));
		at = mempcpy(at, (uint8_t[]) { 13 + length, 0, 2, 3, 120 / length }, 5);
		at = mempcpy(at, data, length);
		memcpy(at, "\0\x08zzzzzzzz\xff", 11);

		ASSERT_OPENS(self->in, self->file, "");
		EXPECT_EQ(0, mapped_sector(DESC, 0, 0, 1)->flags) TH_LOG("%d", length);
		EXPECT_EQ(0, memcmp(data, fdemu_desc_data(DESC), sizeof(data)));
	}
}

TEST_F(disk, two_sizes_on_a_track_are_pointed_out_in_imagedisk)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	sketch_add(TRACK(3, 0), (struct sketch_sector) { 3, 0, 10, 0, 0, 1 });
	OPEN_TD0(SKETCH_PLAIN);
	ASSERT_OK(self->in, fdemu_image_convert(self->in.image, "imd", &self->saved, NULL,
						&self->in.err));
	EXPECT_HAS(self->in.warnings, "cylinder 3 side 0 has sectors of several sizes");
	EXPECT_HAS(self->in.warnings, "size code 0xFF, which Greaseweazle and floptool refuse");
}

TEST_F(disk, data_that_fails_its_check_reads_as_an_error)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	self->file = sketch_td0(self->sketch, SKETCH_PLAIN);
	self->file.data[FIRST_SECTOR + 20] ^= 1;
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_EQ(FDEMU_SECTOR_DATA_CRC, mapped_sector(DESC, 0, 0, 1)->flags);
	EXPECT_EQ(1, unreadable_sectors(DESC));
	EXPECT_HAS(self->in.warnings, "fail its own check");
}

TEST_F(disk, a_bad_track_header_is_refused)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	self->file = sketch_td0(self->sketch, SKETCH_PLAIN);
	self->file.data[FIRST_TRACK + 1] = 1;
	EXPECT_EQ(-EINVAL, open_bytes(&self->in, self->file, "", 0));
	EXPECT_HAS(self->in.err.message, "corrupt");
}

TEST_F(disk, a_bad_file_header_does_not_pass_for_raw)
{
	sketch_format(self->sketch, 0, 39, 0, PC_360);
	self->file = sketch_td0(self->sketch, SKETCH_PLAIN);
	self->file.data[10] ^= 1;
	EXPECT_EQ(-EINVAL, open_bytes(&self->in, self->file, "format=pc-180", 0));
	EXPECT_HAS(self->in.err.message, "Teledisk file is corrupt");
}

TEST_F(disk, a_file_cut_anywhere_is_refused)
{
	sketch_format(self->sketch, 0, 2, 0, PC_360);
	for (int packing = SKETCH_PLAIN; packing <= SKETCH_LZHUF; packing++) {
		struct fdemu_bytes cut = sketch_td0(self->sketch, packing);

		replace_bytes(&self->file, cut);
		for (cut.size = 12; cut.size < self->file.size - 12; cut.size += 97) {
			ASSERT_EQ(-EINVAL, open_bytes(&self->in, cut, "", 0));
			EXPECT_HAS(self->in.err.message, "Teledisk file is");
		}
	}
}

TEST_HARNESS_MAIN
