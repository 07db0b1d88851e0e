// SPDX-License-Identifier: GPL-2.0
/* Each kind of sector fault: how it shows, what heals it, and how far it reaches. */
#include <linux/fd.h>

#include "drive/device.h"
#include "lib/disk_fixture.h"

#define BAD		50
#define MANY_READS	1000

/* Fields of /sys/block/fdemuN/stat. */
#define READ_REQUESTS	0
#define WRITE_REQUESTS	4

enum cure { WRITING, FORMATTING, NOTHING };

FIXTURE_VARIANT(kind) {
	enum fdemu_fault_kind fault;
	unsigned int flag;
	const char *words;
	enum cure cure;
};

DISK_FIXTURE(kind, "memorex-552", SMALL_DISK)
DISK_FIXTURE(small, "memorex-552", SMALL_DISK)
DISK_FIXTURE(empty, "memorex-552", NULL)

FIXTURE_VARIANT_ADD(kind, data_crc) {
	FDEMU_FAULT_DATA_CRC, FDEMU_SECTOR_DATA_CRC, "data CRC error", WRITING
};

FIXTURE_VARIANT_ADD(kind, id_crc) {
	FDEMU_FAULT_ID_CRC, FDEMU_SECTOR_ID_CRC, "ID CRC error", FORMATTING
};

FIXTURE_VARIANT_ADD(kind, no_id) {
	FDEMU_FAULT_NO_ID, FDEMU_SECTOR_NO_ID, "sector not found", FORMATTING
};

FIXTURE_VARIANT_ADD(kind, soft) {
	FDEMU_FAULT_SOFT, FDEMU_SECTOR_DATA_CRC, "data CRC error", WRITING
};

FIXTURE_VARIANT_ADD(kind, defect) {
	FDEMU_FAULT_DEFECT, FDEMU_SECTOR_DATA_CRC, "data CRC error", NOTHING
};

static int spoil(unsigned int block, enum fdemu_fault_kind kind)
{
	return block_fault(drive, block, kind, MANY_READS);
}

TEST_F(kind, is_a_medium_error_that_leaves_the_disk_as_it_was)
{
	uint8_t data[BLOCK] = { };
	struct fdemu_command read = {
		.op = FDEMU_OP_READ,
		.cyl = 1,
		.side = 1,
		.number = 6,
		.buffer = (uintptr_t)data,
		.length = BLOCK,
	};
	bool has_data = variant->flag == FDEMU_SECTOR_DATA_CRC;
	struct fdemu_snapshot snapshot;
	struct fdemu_sector_desc *sectors;

	ASSERT_DONE(spoil(BAD, variant->fault));
	EXPECT_EQ(PATTERN, block_holds(drive, BAD - 1));
	EXPECT_EQ(-ENODATA, block_holds(drive, BAD));
	EXPECT_SAYS("last_error", "cylinder 1 side 1 sector 6");
	EXPECT_SAYS("last_error", variant->words);
	EXPECT_EQ(PATTERN, block_holds(drive, BAD + 1));
	EXPECT_EQ(-EIO, cached_holds(open_block(drive, O_RDONLY), BAD));

	EXPECT_EQ(-ENODATA, drive_command(drive, &read));
	EXPECT_EQ(variant->flag, read.sector.flags);
	EXPECT_EQ(has_data ? BLOCK : 0, read.length);
	EXPECT_EQ(has_data, is_pattern(data, BLOCK, BAD * BLOCK));

	/* Nothing of it is recorded, so there is nothing to save. */
	ASSERT_DONE(fdemu_device_snapshot(drive->device, &snapshot, &drive->err));
	sectors = (void *)(uintptr_t)snapshot.medium.sectors;
	EXPECT_EQ(variant->fault, sectors[BAD].fault);
	EXPECT_EQ(0, sectors[BAD].flags);
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));

	ASSERT_DONE(spoil(BAD, FDEMU_FAULT_NONE));
	EXPECT_EQ(PATTERN, block_holds(drive, BAD));
}

TEST_F(kind, heals_as_it_would_on_a_real_disk)
{
	struct format_descr track = { .track = 1, .head = 1 };

	/* Without its ID a sector cannot be found, so it cannot be written either. */
	ASSERT_DONE(spoil(BAD, variant->fault));
	EXPECT_EQ(variant->cure == FORMATTING ? -ENODATA : 0, block_fill(drive, BAD, 1));
	EXPECT_EQ(variant->cure == FORMATTING ? PATTERN : 1, medium_holds(drive, BAD));
	EXPECT_EQ(variant->cure == WRITING ? 1 : -ENODATA, block_holds(drive, BAD));

	ASSERT_DONE(spoil(BAD, variant->fault));
	ASSERT_EQ(0, call(drive_fd(drive), FDFMTTRK, &track));
	EXPECT_EQ(variant->cure == NOTHING ? -ENODATA : 0xf6, block_holds(drive, BAD));
}

TEST_F(small, faults_go_all_at_once_or_with_their_disk)
{
	struct fdemu_fault all = { .drive = drive->number, .flags = FDEMU_FAULT_CLEAR_ALL };

	ASSERT_DONE(spoil(0, FDEMU_FAULT_NO_ID));
	ASSERT_DONE(spoil(SMALL_BLOCKS - 1, FDEMU_FAULT_DEFECT));
	EXPECT_EQ(-ENOENT, spoil(SMALL_BLOCKS, FDEMU_FAULT_DEFECT));
	ASSERT_EQ(0, call(open_control(), FDEMU_CTL_SET_FAULT, &all));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));

	ASSERT_DONE(spoil(BAD, FDEMU_FAULT_DEFECT));
	ASSERT_DONE(drive_eject(drive, 0));
	EXPECT_EQ(-ENOMEDIUM, spoil(BAD, FDEMU_FAULT_DEFECT));
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_EQ(PATTERN, block_holds(drive, BAD));
}

/* The first and the last, two together, and one at each end of a track. */
static const char merged[] = "M....MM.......M..............MM...M";

#define MERGED	(sizeof(merged) - 1)

static int spoil_merged(void)
{
	int ret = 0;

	for (unsigned int block = 0; !ret && block < MERGED; block++)
		if (merged[block] == 'M')
			ret = spoil(block, block % 2 ? FDEMU_FAULT_ID_CRC : FDEMU_FAULT_NO_ID);
	return ret;
}

/* A request is counted just after its last bio has been told. */
static int64_t requests(unsigned int field)
{
	sleep_ns(20 * MS);
	return disk_value(drive, "stat", field);
}

TEST_F(small, a_merged_read_fails_only_the_bad_bios)
{
	int64_t before = requests(READ_REQUESTS);
	struct batch batch;

	ASSERT_DONE(spoil_merged());
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), MERGED, BLOCK, 0));
	EXPECT_STREQ(merged, batch_outcome(&batch));
	EXPECT_EQ(1, requests(READ_REQUESTS) - before);
	EXPECT_EQ(7, drive_get(drive, "stats/hard_errors"));

	for (unsigned int block = 0; block < MERGED; block++)
		if (merged[block] == '.')
			EXPECT_TRUE(is_pattern(batch.data + block * BLOCK, BLOCK, block * BLOCK));
}

TEST_F(small, a_merged_write_fails_only_the_bad_bios)
{
	struct batch batch;

	ASSERT_DONE(spoil_merged());
	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), MERGED, BLOCK, 0, 1));
	EXPECT_STREQ(merged, batch_outcome(&batch));
	EXPECT_EQ(1, requests(WRITE_REQUESTS));

	for (unsigned int block = 0; block < MERGED; block++)
		EXPECT_EQ(merged[block] == '.' ? 1 : PATTERN, medium_holds(drive, block));
}

TEST_F(small, a_larger_bio_fails_whole_and_the_next_starts_in_the_right_place)
{
	struct batch batch;

	ASSERT_DONE(spoil(4, FDEMU_FAULT_DATA_CRC));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 4, 3 * BLOCK, 0));
	EXPECT_STREQ(".M..", batch_outcome(&batch));
	EXPECT_EQ(1, requests(READ_REQUESTS));
	EXPECT_TRUE(is_pattern(batch.data + 6 * BLOCK, 6 * BLOCK, 6 * BLOCK));
}

TEST_F(empty, a_small_sector_spoils_its_block)
{
	struct batch batch;

	/* Sector 27 of the disk is the third quarter of block 6. */
	ASSERT_DONE(drive_insert(drive, "ibm-3740 cylinders=3", 0));
	ASSERT_DONE(sector_fault(drive, 1, 0, 1, FDEMU_FAULT_DATA_CRC, 0));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 20, BLOCK, 0));
	EXPECT_STREQ("......M.............", batch_outcome(&batch));
	EXPECT_TRUE(is_pattern(batch.data + 7 * BLOCK, drive->bytes - 7 * BLOCK, 7 * BLOCK));
	EXPECT_TRUE(is_filled(batch.data + drive->bytes, BLOCK / 2, 0));
}

/* To write half of it, the other half would have to be read. */
TEST_F(empty, a_large_sector_spoils_both_its_blocks_until_it_is_written_whole)
{
	struct batch batch;

	ASSERT_DONE(drive_insert(drive, "pc-1232 cylinders=2", 0));
	ASSERT_DONE(sector_fault(drive, 0, 0, 2, FDEMU_FAULT_DATA_CRC, 0));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 6, BLOCK, 0));
	EXPECT_STREQ("..MM..", batch_outcome(&batch));

	EXPECT_EQ(-ENODATA, block_fill(drive, 3, 1));
	EXPECT_EQ(PATTERN, medium_holds(drive, 3));
	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), 1, 2 * BLOCK, 2 * BLOCK, 1));
	EXPECT_STREQ(".", batch_outcome(&batch));
	EXPECT_EQ(1, block_holds(drive, 3));
}

/* What an image file brings with it is healed in the same way, and that is to be saved. */
TEST_F(empty, recorded_flaws_keep_their_addresses)
{
	struct fdemu_medium_desc desc;
	struct fdemu_sector_desc *sectors;
	struct batch batch;

	ASSERT_DONE(pattern_desc(SMALL_DISK, &desc, &drive->err));
	sectors = (void *)(uintptr_t)desc.sectors;
	sectors[1].flags = FDEMU_SECTOR_DATA_CRC;
	sectors[2].flags = FDEMU_SECTOR_NO_DATA;
	sectors[3].flags = FDEMU_SECTOR_ID_CRC;
	sectors[4].flags = FDEMU_SECTOR_NO_ID;
	sectors[5].flags = FDEMU_SECTOR_DELETED;
	ASSERT_DONE(drive_insert_desc(drive, &desc, 0));

	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 7, BLOCK, 0));
	EXPECT_STREQ(".MMMM..", batch_outcome(&batch));
	EXPECT_TRUE(is_pattern(batch.data + 5 * BLOCK, 2 * BLOCK, 5 * BLOCK));
	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), 7, BLOCK, 0, 1));
	EXPECT_STREQ("...MM..", batch_outcome(&batch));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 7, BLOCK, 0));
	EXPECT_STREQ("...MM..", batch_outcome(&batch));
}

TEST_HARNESS_MAIN
