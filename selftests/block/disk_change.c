// SPDX-License-Identifier: GPL-2.0
/* The door opens or the disk goes while it is in use. */
#include <poll.h>

#include "lib/disk_fixture.h"

#define FILL	0x5a

/* This model has no door lock. */
DISK_FIXTURE(disk, "mitsubishi-m4854", SMALL_DISK)
DISK_FIXTURE(empty, "remex-rfd4000", NULL)

/* drive_insert() would close the drive's own descriptor first. */
static int insert_next(void)
{
	struct drive next = *drive;

	next.fd = -1;
	return drive_insert(&next, SMALL_DISK, 0);
}

TEST_F(disk, the_door_opens_at_a_sector_once)
{
	struct batch batch;

	ASSERT_DONE(block_fault(drive, 17, FDEMU_FAULT_DOOR, 0));
	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), 8, BLOCK, 12 * BLOCK, FILL));
	EXPECT_STREQ(".....EEE", batch_outcome(&batch));
	EXPECT_SAYS("last_error", "door");
	EXPECT_STREQ("open", drive_text(drive, "door"));
	EXPECT_EQ(-EIO, block_holds(drive, 0));
	EXPECT_EQ(-ENOMEDIUM, open_block(drive, O_RDONLY));
	EXPECT_EQ(0, drive_get(drive, "stats/retries"));

	/* It is the same disk, so the descriptor is still good. */
	ASSERT_DONE(drive_set_text(drive, "door", "shut"));
	EXPECT_EQ(FILL, block_holds(drive, 16));
	EXPECT_EQ(PATTERN, block_holds(drive, 17));
	EXPECT_EQ(PATTERN, block_holds(drive, 19));
}

TEST_F(disk, one_disks_errors_are_not_the_next_ones)
{
	static const char page[4096] = { FILL };
	int fd = open_block(drive, O_WRONLY);

	/* The writeback at this close fails, and nobody is told. */
	ASSERT_EQ(sizeof(page), write(fd, page, sizeof(page)));
	ASSERT_DONE(drive_set_text(drive, "door", "open"));
	close(fd);
	EXPECT_SAYS("last_error", "door");

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_STREQ("", drive_text(drive, "last_error"));
	EXPECT_EQ(0, fsync(drive_fd(drive)));
}

TEST_F(empty, a_pulled_disk_is_saved_as_far_as_it_was_written)
{
	int keeper = keeper_insert(drive, SMALL_DISK);
	struct batch batch;

	ASSERT_DONE(block_fault(drive, 3, FDEMU_FAULT_PULL, 0));
	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), 6, BLOCK, 0, FILL));
	EXPECT_STREQ("...EEE", batch_outcome(&batch));

	ASSERT_EQ(POLLPRI, keeper_poll(keeper, POLLPRI, 5000));
	EXPECT_EQ(FILL, medium_holds(drive, 2));
	EXPECT_EQ(PATTERN, medium_holds(drive, 3));
	ASSERT_EQ(0, keeper_report(keeper, drive, generation_of(drive), 0));
	EXPECT_EQ(POLLHUP, keeper_poll(keeper, 0, 5000));
	EXPECT_EQ(0, drive_get(drive, "medium/present"));

	EXPECT_EQ(-EBUSY, insert_next());
	drive_close(drive);
	EXPECT_EQ(0, insert_next());
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
}

TEST_F(empty, a_pulled_disk_that_cannot_be_saved_stays_within_reach)
{
	ASSERT_EQ(0, close(keeper_insert(drive, SMALL_DISK)));
	ASSERT_DONE(block_fill(drive, 0, FILL));
	ASSERT_DONE(block_fault(drive, 1, FDEMU_FAULT_PULL, 0));
	EXPECT_EQ(-EIO, block_holds(drive, 1));
	sleep_ns(200 * MS);
	EXPECT_EQ(FILL, medium_holds(drive, 0));
}

/* Start to write the whole disk, a track to a bio, and let the first request finish. */
static int start_writing(struct batch *batch)
{
	int ret = drive_set_text(drive, "speed", "real");

	ret = ret ?: batch_write(batch, drive_fd(drive), SMALL_TRACKS, SMALL_SECTORS * BLOCK, 0,
				 FILL);
	while (!ret && !batch_progress(batch))
		sleep_ns(10 * MS);
	sleep_ns(REVOLUTIONS(3));
	return ret;
}

/* What worked is on the disk, and what failed is not, but for the track under the head. */
static void expect_cut_short(struct __test_metadata *_metadata, struct batch *batch)
{
	const char *letters = batch_outcome(batch);
	int landed_anyway = 0;

	EXPECT_NE(NULL, strchr(letters, '.'));
	EXPECT_NE(NULL, strchr(letters, 'E'));
	EXPECT_EQ(batch->count, strspn(letters, ".E"));

	for (unsigned int track = 0; track < batch->count; track++) {
		int last = medium_holds(drive, (track + 1) * SMALL_SECTORS - 1);

		landed_anyway += letters[track] == 'E' && last != PATTERN;
		if (letters[track] == '.')
			EXPECT_EQ(FILL, last);
	}
	EXPECT_LE(landed_anyway, 1);
}

TEST_F(disk, the_door_is_opened_by_hand_in_mid_transfer)
{
	struct batch batch;

	ASSERT_DONE(start_writing(&batch));
	ASSERT_DONE(drive_set_text(drive, "door", "open"));
	expect_cut_short(_metadata, &batch);
	EXPECT_SAYS("last_error", "door");
}

/* The request comes in the 590 us hold after a write, so the door opens before it can start. */
TEST_F(disk, a_request_that_has_not_begun_fails_too)
{
	struct batch batch;
	int door;
	char path[64];

	snprintf(path, sizeof(path), "/sys/block/fdemu%d/fdemu/door", drive->number);
	door = open(path, O_WRONLY);
	ASSERT_DONE(drive_set_text(drive, "speed", "real"));
	ASSERT_DONE(block_fill(drive, 200, FILL));
	ASSERT_EQ(4, write(door, "shut", 4));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 1, BLOCK, 0));
	ASSERT_EQ(4, write(door, "open", 4));
	batch_outcome(&batch);

	/* On a busy machine the read may win. What it must not do is succeed without its data. */
	if (exact_clock() || !is_pattern(batch.data, BLOCK, 0))
		EXPECT_STREQ("E", batch_outcome(&batch));
}

TEST_F(empty, a_forced_eject_saves_every_write_that_worked)
{
	int keeper = keeper_insert(drive, SMALL_DISK);
	struct batch batch;
	struct task eject;
	int64_t generation;

	ASSERT_DONE(start_writing(&batch));
	task_start(&eject, eject_by_force, drive);
	ASSERT_EQ(POLLPRI, keeper_poll(keeper, POLLPRI, 5000));
	generation = generation_of(drive);
	expect_cut_short(_metadata, &batch);

	/* This save is the last, so nothing may be written after it has begun. */
	EXPECT_EQ(-EIO, block_fill(drive, 0, 1));
	EXPECT_EQ(generation, generation_of(drive));
	ASSERT_EQ(0, keeper_report(keeper, drive, generation, 0));
	EXPECT_EQ(0, task_wait(&eject));
	EXPECT_EQ(0, drive_get(drive, "medium/present"));
}

static int read_sector(struct drive *drive)
{
	uint8_t data[BLOCK];

	return block_command(drive, FDEMU_OP_READ, 0, data);
}

TEST_F(disk, a_forced_eject_ends_what_is_waiting_for_the_cable)
{
	int fd = drive_fd(drive);
	struct batch batch;
	struct task command;

	ASSERT_LE(0, claim_cable(drive));
	ASSERT_EQ(0, batch_read(&batch, fd, 3, BLOCK, 0));
	task_start(&command, read_sector, drive);
	ASSERT_TRUE(task_blocked(&command));
	ASSERT_EQ(0, eject_by_force(drive));
	EXPECT_STREQ("EEE", batch_outcome(&batch));
	EXPECT_EQ(-ENOMEDIUM, task_wait(&command));
}

TEST_F(disk, nothing_meant_for_the_old_disk_reaches_the_new_one)
{
	int fd = open_block(drive, O_RDWR);
	uint8_t *map = mmap(NULL, drive->bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	ASSERT_NE(MAP_FAILED, map);
	ASSERT_DONE(block_fill(drive, 200, FILL));
	ASSERT_EQ(FILL, cached_holds(fd, 200));
	ASSERT_EQ(0, cached_fill(fd, 0, FILL));
	memset(map + 100 * BLOCK, FILL, BLOCK);
	ASSERT_EQ(0, eject_by_force(drive));

	EXPECT_GT(0, block_fill(drive, 1, FILL));
	EXPECT_EQ(-ENOMEDIUM, read_sector(drive));
	EXPECT_EQ(-EIO, checked(fsync(drive_fd(drive))));
	EXPECT_EQ(-ENOMEDIUM, open_block(drive, O_RDWR));

	/* Each of the three holds the next disk off by itself. */
	EXPECT_EQ(-EBUSY, insert_next());
	drive_close(drive);
	EXPECT_EQ(-EBUSY, insert_next());
	close(fd);
	EXPECT_EQ(-EBUSY, insert_next());
	munmap(map, drive->bytes);
	ASSERT_EQ(0, insert_next());

	fd = open_block(drive, O_RDWR);
	EXPECT_EQ(0, checked(fsync(fd)));
	EXPECT_EQ(PATTERN, cached_holds(fd, 200));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

TEST_HARNESS_MAIN
