// SPDX-License-Identifier: GPL-2.0
/* FDEMU_CTL_FORMAT_BEGIN and FDEMU_CTL_FORMAT_NEXT. */
#include <poll.h>

#include "drive/device.h"
#include "lib/disk_fixture.h"

#define NEW_DISK	"pc-1232 cylinders=6"
#define NEW_TRACKS	12
#define NEW_BLOCKS	(NEW_TRACKS * 16)
#define FILL		0xc3

DISK_FIXTURE(format, "memorex-552", SMALL_DISK)
DISK_FIXTURE(empty, "memorex-550", NULL)

static int format_all(const char *format, unsigned int flags)
{
	int formatter = format_begin(drive, format, FILL, flags);
	int ret = formatter < 0 ? formatter : format_tracks(formatter, -1);

	close(formatter);
	return ret;
}

TEST_F(format, the_last_track_puts_the_new_disk_in_place)
{
	int fd = open_block(drive, O_RDONLY), formatter;
	int64_t diskseq = disk_value(drive, "diskseq", 0);
	struct fdemu_format_next next = { };

	ASSERT_EQ(PATTERN, cached_holds(fd, 0));
	close(fd);
	formatter = format_begin(drive, NEW_DISK, FILL, 0);
	for (int track = 0; track < NEW_TRACKS; track++) {
		EXPECT_EQ(SMALL_BLOCKS, disk_value(drive, "size", 0));
		ASSERT_EQ(0, call(formatter, FDEMU_CTL_FORMAT_NEXT, &next));
		EXPECT_EQ(track / 2, next.cyl);
		EXPECT_EQ(track % 2, next.side);
		EXPECT_EQ(NEW_TRACKS - 1 - track, next.remaining);
	}
	EXPECT_EQ(-EINVAL, call(formatter, FDEMU_CTL_FORMAT_NEXT, &next));

	EXPECT_EQ(NEW_BLOCKS, disk_value(drive, "size", 0));
	EXPECT_GT(disk_value(drive, "diskseq", 0), diskseq);
	EXPECT_STREQ("pc-1232", drive_text(drive, "medium/format"));
	EXPECT_EQ(1024, drive_get(drive, "medium/sector_bytes"));
	EXPECT_EQ(FILL, cached_holds(open_block(drive, O_RDONLY), 0));
	EXPECT_EQ(FILL, block_holds(drive, NEW_BLOCKS - 1));
}

TEST_F(format, an_abandoned_format_leaves_the_old_disk_whole)
{
	int formatter = format_begin(drive, NEW_DISK, FILL, 0);

	ASSERT_EQ(1, format_tracks(formatter, NEW_TRACKS - 1));
	EXPECT_EQ(PATTERN, medium_holds(drive, 0));
	close(formatter);
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
}

TEST_F(format, it_has_the_drive_to_itself)
{
	int formatter;

	ASSERT_LE(0, drive_fd(drive));
	EXPECT_EQ(-EBUSY, format_begin(drive, NEW_DISK, FILL, 0));
	drive_close(drive);

	formatter = format_begin(drive, NEW_DISK, FILL, 0);
	ASSERT_LE(0, formatter);
	EXPECT_EQ(-EBUSY, open_block(drive, O_RDONLY));
	EXPECT_EQ(-EBUSY, open_block(drive, O_RDONLY | O_NONBLOCK));
	EXPECT_EQ(-EBUSY, format_begin(drive, NEW_DISK, FILL, 0));
	EXPECT_EQ(-EBUSY, drive_eject(drive, 0));
	EXPECT_EQ(-EBUSY, call_target(drive->number, FDEMU_CTL_REMOVE, 0));
	EXPECT_EQ(0, format_tracks(formatter, -1));
}

TEST_F(format, it_goes_on_from_where_an_open_door_stopped_it)
{
	int formatter = format_begin(drive, NEW_DISK, FILL, 0);

	ASSERT_EQ(NEW_TRACKS - 3, format_tracks(formatter, 3));
	ASSERT_DONE(drive_set_text(drive, "door", "open"));
	EXPECT_EQ(-EIO, format_tracks(formatter, 1));
	ASSERT_DONE(drive_set_text(drive, "door", "shut"));
	EXPECT_EQ(NEW_TRACKS - 4, format_tracks(formatter, 1));
}

TEST_F(format, a_track_takes_a_revolution_and_verifying_it_another)
{
	struct stats mark = drive_stats(drive), spent;

	for (int verify = 0; verify < 2; verify++) {
		ASSERT_EQ(0, format_all(NEW_DISK, verify ? FDEMU_FORMAT_VERIFY : 0));
		spent = drive_lap(drive, &mark);
		EXPECT_EQ(NEW_TRACKS * 8, spent.sectors_written);
		EXPECT_EQ(verify * NEW_TRACKS * 8, spent.sectors_read);

		/* A verifying read may start a little late, as the first sector does. */
		EXPECT_LE(spent.transfer_ns, REVOLUTIONS((1 + verify) * NEW_TRACKS) + US);
		EXPECT_GE(spent.transfer_ns, REVOLUTIONS((1 + verify) * NEW_TRACKS) - 20 * MS);
	}
}

TEST_F(format, verifying_finds_the_defect_and_nothing_that_formatting_heals)
{
	struct fdemu_format_next next = { };
	int formatter, bad_tracks = 0;

	ASSERT_DONE(sector_fault(drive, 1, 0, 2, FDEMU_FAULT_DATA_CRC, 0));
	ASSERT_DONE(sector_fault(drive, 2, 0, 2, FDEMU_FAULT_ID_CRC, 0));
	ASSERT_DONE(sector_fault(drive, 3, 0, 2, FDEMU_FAULT_NO_ID, 0));
	ASSERT_DONE(sector_fault(drive, 4, 1, 15, FDEMU_FAULT_DEFECT, 0));

	formatter = format_begin(drive, NEW_DISK, FILL, FDEMU_FORMAT_VERIFY);
	do {
		ASSERT_EQ(0, call(formatter, FDEMU_CTL_FORMAT_NEXT, &next));
		bad_tracks += next.bad;

		/* The last of 15 sectors was where the last of 8 is now. */
		if (next.bad)
			EXPECT_STREQ("cylinder 4 side 1 sector 8: data CRC error", next.reason);
	} while (next.remaining);

	EXPECT_EQ(1, bad_tracks);
	EXPECT_EQ(FILL, block_holds(drive, 9 * 16 + 13));
	EXPECT_EQ(-ENODATA, block_holds(drive, 9 * 16 + 14));
}

TEST_F(empty, a_blank_disk_can_be_formatted_as_the_drive_allows)
{
	struct fdemu_medium_desc blank = { .rpm = 360, .sides = 1, .cylinders = 77 };

	EXPECT_EQ(-ENOMEDIUM, format_begin(drive, "ibm-3740", FILL, 0));
	ASSERT_DONE(drive_insert_desc(drive, &blank, 0));
	EXPECT_EQ(0, disk_value(drive, "size", 0));
	EXPECT_EQ(-EMEDIUMTYPE, format_begin(drive, NEW_DISK, FILL, 0));

	ASSERT_EQ(0, format_all("ibm-3740", FDEMU_FORMAT_VERIFY));
	EXPECT_EQ(256256, drive_get(drive, "medium/bytes"));
	EXPECT_EQ(FILL, block_holds(drive, 499));
}

TEST_F(empty, the_keeper_hears_of_a_format_only_when_it_is_complete)
{
	int keeper = keeper_insert(drive, "ibm-3740 cylinders=2");
	int formatter = format_begin(drive, "ibm-3740 cylinders=3", FILL, 0);
	struct fdemu_snapshot snapshot;

	ASSERT_EQ(1, format_tracks(formatter, 2));
	EXPECT_EQ(0, keeper_poll(keeper, POLLIN, 0));
	ASSERT_EQ(0, format_tracks(formatter, 1));
	EXPECT_EQ(POLLIN, keeper_poll(keeper, POLLIN, 0));

	ASSERT_DONE(fdemu_device_snapshot(drive->device, &snapshot, &drive->err));
	EXPECT_EQ(1, snapshot.formats);
	EXPECT_EQ(3, snapshot.medium.nr_tracks);

	/* It is unsaved data like any other. */
	close(keeper);
	EXPECT_EQ(-EIO, drive_eject(drive, 0));
}

TEST_HARNESS_MAIN
