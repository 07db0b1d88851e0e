// SPDX-License-Identifier: GPL-2.0
/* A claim, a silent keeper or a dead disk holds up only those who chose to wait for it. */
#include <signal.h>

#include "lib/disk_fixture.h"

#define MINUTE	(60 * SECOND)

DISK_FIXTURE(claimed, "memorex-552", SMALL_DISK)
DISK_FIXTURE(empty, "memorex-552", NULL)

/* What sync(2) does to a block device: it takes the lock that open() does, and writes it out. */
static bool syncs_soon(void)
{
	pid_t child = fork();

	if (!child)
		_exit(!!fsync(open_block(drive, O_RDONLY)));
	return ends_within(child, 8 * SECOND);
}

static int use_claim(int claim)
{
	return call(claim, FDEMU_CTL_LINES, &(struct fdemu_lines){ });
}

TEST_F(claimed, a_killed_reader_goes_and_the_claim_stays)
{
	int claim = claim_cable(drive);
	pid_t child = fork();

	if (!child)
		_exit(cached_holds(open_block(drive, O_RDONLY), 0));
	ASSERT_TRUE(drive_awaits(drive, "openers", 1));
	sleep_ns(200 * MS);
	kill(child, SIGKILL);
	sleep_ns(200 * MS);

	EXPECT_TRUE(syncs_soon());
	EXPECT_TRUE(ends_within(child, SECOND));
	EXPECT_EQ(0, use_claim(claim));
}

TEST_F(claimed, write_back_ends_the_claim_and_loses_nothing)
{
	int claim;

	ASSERT_EQ(0, cached_fill(open_block(drive, O_RDWR), 3, 0x11));
	claim = claim_cable(drive);
	EXPECT_TRUE(syncs_soon());
	EXPECT_EQ(0x11, medium_holds(drive, 3));
	EXPECT_EQ(-ESTALE, use_claim(claim));
}

/* The page stays locked for the read, so its writeback never begins. */
TEST_F(empty, a_read_of_a_dirty_page_ends_the_claim)
{
	int fd, claim;

	ASSERT_DONE(drive_insert(drive, "ibm-3740", 0));
	fd = open_block(drive, O_RDWR);
	claim = claim_cable(drive);
	ASSERT_EQ(0, cached_fill(fd, 0, 0x11));
	if (!fork())
		_exit(close(claim) || cached_holds(fd, 1) != PATTERN);
	sleep_ns(200 * MS);

	EXPECT_TRUE(syncs_soon());
	EXPECT_EQ(-ESTALE, use_claim(claim));
}

TEST_F(claimed, a_mounted_disk_ends_the_claim)
{
	int mounted = open_block(drive, O_RDONLY | O_EXCL), claim = claim_cable(drive);

	EXPECT_EQ(PATTERN, cached_holds(mounted, 3));
	EXPECT_EQ(-ESTALE, use_claim(claim));
}

TEST_F(claimed, direct_transfers_wait_as_long_as_it_takes)
{
	int fd = drive_fd(drive), claim = claim_cable(drive);
	struct batch read, write;

	ASSERT_EQ(0, batch_read(&read, fd, 1, BLOCK, 0));
	ASSERT_EQ(0, batch_write(&write, fd, 1, BLOCK, BLOCK, 1));
	sleep_ns(5 * SECOND);
	EXPECT_TRUE(syncs_soon());
	EXPECT_EQ(0, batch_progress(&read) + batch_progress(&write));
	EXPECT_EQ(0, use_claim(claim));

	close(claim);
	EXPECT_STREQ(".", batch_outcome(&read));
	EXPECT_STREQ(".", batch_outcome(&write));
}

static int wait_for_keeper(int how)
{
	if (how == 0)
		return call_target(drive->number, FDEMU_CTL_SYNC, 0);
	if (how == 1)
		return call_target(drive->number, FDEMU_CTL_EJECT, FDEMU_EJECT_DISCARD);
	if (how == 2)
		return close(open_block(drive, O_RDONLY));

	/* The last close is then made on the way out. */
	return open_block(drive, O_RDONLY) < 0 || pause();
}

TEST_F(empty, waits_for_a_silent_keeper_can_be_killed)
{
	int keeper = keeper_insert(drive, SMALL_DISK), timeout_ms = set_keeper_timeout(100);

	ASSERT_LE(0, keeper);
	ASSERT_DONE(block_fill(drive, 0, 1));
	drive_close(drive);
	set_keeper_timeout(timeout_ms);

	for (int how = 0; how < 4; how++) {
		pid_t child;

		/* Any report makes it a keeper that is given its full time again. */
		ASSERT_EQ(0, keeper_report(keeper, drive, generation_of(drive), ENOSPC));
		child = fork();
		if (!child)
			_exit(wait_for_keeper(how));
		ASSERT_FALSE(ends_within(child, 300 * MS));
		kill(child, SIGKILL);
		EXPECT_TRUE(ends_within(child, 2 * SECOND))
			TH_LOG("wait %d", how);
	}
	EXPECT_EQ(1, medium_holds(drive, 0));
}

static void write_onto_dead_disk(struct __test_metadata *_metadata, const char *format)
{
	struct fdemu_medium_desc desc;
	struct fdemu_sector_desc *sectors;
	int fd;

	ASSERT_DONE(pattern_desc(format, &desc, &drive->err));
	sectors = (void *)(uintptr_t)desc.sectors;
	for (unsigned int i = 0; i < desc.nr_sectors; i++)
		sectors[i].flags = FDEMU_SECTOR_NO_ID;
	ASSERT_DONE(drive_insert_desc(drive, &desc, 0));

	fd = open_block(drive, O_WRONLY);
	ASSERT_LT(0, write(fd, calloc(1, desc.bytes), desc.bytes & ~4095));
	EXPECT_EQ(-EIO, checked(fsync(fd)));
	EXPECT_GT(5 * MINUTE, drive_get(drive, "stats/busy_ns"));
	EXPECT_LE(desc.nr_tracks - 1, drive_get(drive, "stats/hard_errors"));
	EXPECT_SAYS("last_error", "sector not found");
}

TEST_F(empty, a_dead_disk_of_small_sectors_is_given_up_in_five_minutes)
{
	write_onto_dead_disk(_metadata, "ibm-3740");
}

TEST_F(empty, a_dead_disk_of_many_tracks_is_given_up_in_five_minutes)
{
	write_onto_dead_disk(_metadata, "pc-1200 cylinders=77");
}

TEST_F(claimed, a_dead_track_fails_its_own_blocks_only)
{
	struct batch batch;

	for (unsigned int block = SMALL_SECTORS; block < 2 * SMALL_SECTORS; block++)
		ASSERT_DONE(block_fault(drive, block, FDEMU_FAULT_DEFECT, 0));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 19, BLOCK, 13 * BLOCK));
	EXPECT_STREQ("..MMMMMMMMMMMMMMM..", batch_outcome(&batch));
	EXPECT_TRUE(is_pattern(batch.data + 17 * BLOCK, 2 * BLOCK, 30 * BLOCK));
	EXPECT_EQ(20, drive_get(drive, "stats/retries"));
}

TEST_HARNESS_MAIN
