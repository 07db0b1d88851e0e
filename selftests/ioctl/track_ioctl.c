// SPDX-License-Identifier: GPL-2.0
/* FDEMU_CTL_READ_TRACK and FDEMU_CTL_WRITE_TRACK. */
#include <poll.h>

#include <fdemu/disk.h>

#include "drive/device.h"
#include "lib/disk_fixture.h"
#include "lib/lines.h"

#define FILL	0x5a

DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

static struct lines lines;

/* Hold the cable, with the head loaded over cylinder 0 side 0. */
static int take_cable(void)
{
	return drive_seek(drive, 0) ?: lines_claim(&lines, drive) ?:
	       lines_set(&lines, LINE(DRIVE_SELECT_1), 0) ?: lines_wait(&lines, 3 * SECOND);
}

/* Write the first track of @format, full of FILL, on cylinder @cyl. */
static int write_track(const char *format, unsigned int cyl)
{
	struct fdemu_write_track write = { .drive = drive->number };
	struct fdemu_medium_desc *desc = &write.medium;
	int ret = pattern_desc(format, desc, &drive->err);

	if (ret)
		return ret;
	desc->nr_tracks = 1;
	desc->nr_sectors = fdemu_desc_tracks(desc)->nr_sectors;
	desc->bytes = desc->nr_sectors * fdemu_desc_sectors(desc)->size;
	desc->data_bytes = desc->bytes;
	fdemu_desc_tracks(desc)->cyl = cyl;
	memset(fdemu_desc_data(desc), FILL, desc->bytes);
	ret = fdemu_ioctl(lines.fd, FDEMU_CTL_WRITE_TRACK, &write, write.reason, "", &drive->err);
	fdemu_desc_free(desc);
	return ret;
}

TEST_F(disk, the_head_and_the_angle_are_told)
{
	struct fdemu_read_track read = {};

	ASSERT_DONE(take_cable());
	ASSERT_DONE(lines_set(&lines, LINE(SIDE_SELECT), 0));
	ASSERT_LT(0, lines_next_pulse(&lines, LINE(INDEX), SECOND));
	ASSERT_DONE(lines_wait(&lines, 7 * MS));
	ASSERT_EQ(0, call(lines.fd, FDEMU_CTL_READ_TRACK, &read));
	EXPECT_EQ(drive->number, read.drive);
	EXPECT_EQ(0, read.cyl);
	EXPECT_EQ(1, read.side);
	EXPECT_EQ(7 * MS, read.turned_ns);
	EXPECT_NS(REVOLUTIONS(1), read.revolution_ns);
	EXPECT_EQ(generation_of(drive), read.generation);

	ASSERT_DONE(lines_set(&lines, 0, LINE(DRIVE_SELECT_1)));
	ASSERT_EQ(0, call(lines.fd, FDEMU_CTL_READ_TRACK, &read));
	EXPECT_EQ(FDEMU_ANY, read.drive);
	EXPECT_EQ(-EINVAL, call(open_control(), FDEMU_CTL_READ_TRACK, &read));
}

TEST_F(disk, a_fault_pulls_the_disk_out_in_mid_read)
{
	struct fdemu_read_track read = { .read_ns = SECOND };

	ASSERT_DONE(block_fault(drive, 7, FDEMU_FAULT_PULL, 0));
	ASSERT_DONE(take_cable());
	ASSERT_LT(0, lines_next_pulse(&lines, LINE(INDEX), SECOND));
	ASSERT_EQ(0, call(lines.fd, FDEMU_CTL_READ_TRACK, &read));
	EXPECT_TRUE(drive_awaits(drive, "medium/present", 0));
}

TEST_F(disk, readers_and_mappings_see_the_new_track)
{
	int fd = open_block(drive, O_RDONLY);
	const uint8_t *mapped = mmap(NULL, BLOCK, PROT_READ, MAP_SHARED, fd, 0);

	ASSERT_EQ(PATTERN, cached_holds(fd, SMALL_SECTORS - 1));
	ASSERT_TRUE(is_pattern(mapped, BLOCK, 0));
	ASSERT_DONE(take_cable());
	ASSERT_DONE(write_track(SMALL_DISK, 0));
	lines_release(&lines);
	EXPECT_TRUE(is_filled(mapped, BLOCK, FILL));
	EXPECT_EQ(FILL, cached_holds(fd, SMALL_SECTORS - 1));
	EXPECT_EQ(PATTERN, cached_holds(fd, SMALL_SECTORS));
}

TEST_F(disk, a_track_of_another_size_moves_the_rest)
{
	uint8_t data[BLOCK];

	ASSERT_DONE(take_cable());
	ASSERT_DONE(write_track("pc-1232 cylinders=2", 0));
	lines_release(&lines);
	EXPECT_EQ(SMALL_BLOCKS + 1, disk_value(drive, "size", 0));
	EXPECT_EQ(FILL, block_holds(drive, 15));
	ASSERT_DONE(drive_read(drive, data, BLOCK, SMALL_BLOCKS * BLOCK));
	EXPECT_TRUE(is_pattern(data, BLOCK, (SMALL_BLOCKS - 1) * BLOCK));
}

TEST_F(disk, it_heals_all_but_defects_and_only_on_its_track)
{
	ASSERT_DONE(block_fault(drive, 1, FDEMU_FAULT_NO_ID, 0));
	ASSERT_DONE(block_fault(drive, 2, FDEMU_FAULT_DEFECT, 0));
	ASSERT_DONE(block_fault(drive, 20, FDEMU_FAULT_DATA_CRC, 0));
	ASSERT_DONE(take_cable());
	ASSERT_DONE(write_track(SMALL_DISK, 0));
	lines_release(&lines);
	EXPECT_EQ(FILL, block_holds(drive, 1));
	EXPECT_EQ(-ENODATA, block_holds(drive, 2));
	EXPECT_EQ(-ENODATA, block_holds(drive, 20));
}

TEST_F(disk, the_keeper_hears_of_it)
{
	int keeper;

	ASSERT_DONE(drive_eject(drive, 0));
	keeper = keeper_insert(drive, SMALL_DISK);
	ASSERT_DONE(take_cable());
	ASSERT_DONE(write_track(SMALL_DISK, 0));
	EXPECT_EQ(POLLIN, keeper_poll(keeper, POLLIN, 0));
	EXPECT_EQ(FILL, medium_holds(drive, 0));
}

TEST_F(disk, what_the_drive_could_not_do_is_refused)
{
	ASSERT_DONE(take_cable());
	EXPECT_EQ(-EIO, write_track(SMALL_DISK, 1));
	EXPECT_EQ(-EMEDIUMTYPE, write_track("pc-720", 0));
	ASSERT_DONE(lines_set(&lines, 0, LINE(DRIVE_SELECT_1)));
	EXPECT_EQ(-EIO, write_track(SMALL_DISK, 0));
	lines_release(&lines);
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, FDEMU_INSERT_PROTECT));
	ASSERT_DONE(take_cable());
	EXPECT_EQ(-EROFS, write_track(SMALL_DISK, 0));
}

static int read_a_block(struct drive *from)
{
	return block_holds(from, 0);
}

TEST_F(disk, it_waits_for_nobody_and_undoes_nobodys_write)
{
	int fd = open_block(drive, O_RDWR), holder = open_block(drive, O_RDONLY | O_EXCL);
	struct task reader;

	ASSERT_DONE(take_cable());
	EXPECT_EQ(-EBUSY, write_track(SMALL_DISK, 0));
	close(holder);

	task_start(&reader, read_a_block, drive);
	ASSERT_TRUE(task_blocked(&reader));
	EXPECT_EQ(-EBUSY, write_track(SMALL_DISK, 0));
	lines_release(&lines);
	EXPECT_EQ(PATTERN, task_wait(&reader));

	ASSERT_EQ(PATTERN, cached_holds(fd, 0));
	ASSERT_DONE(take_cable());
	ASSERT_EQ(0, cached_fill(fd, 0, 1));
	EXPECT_EQ(-EBUSY, write_track(SMALL_DISK, 0));
	lines_release(&lines);
	ASSERT_EQ(0, fsync(fd));
	EXPECT_EQ(1, medium_holds(drive, 0));
}

TEST_HARNESS_MAIN
