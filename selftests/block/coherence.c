// SPDX-License-Identifier: GPL-2.0
/* Controller commands and claims take turns with block I/O, and agree with the page cache. */
#include <signal.h>

#include "lib/disk_fixture.h"

#define TARGET	47

DISK_FIXTURE(cache, "memorex-552", SMALL_DISK)
DISK_FIXTURE(mixed, "memorex-552", "ibm-3740 cylinders=4")
DISK_FIXTURE(turns, "memorex-552", SMALL_DISK)

static int command_fill(unsigned int block, uint8_t fill)
{
	uint8_t data[BLOCK];

	return block_command(drive, FDEMU_OP_WRITE, block, memset(data, fill, BLOCK));
}

static bool command_finds(unsigned int block, uint8_t fill)
{
	uint8_t data[BLOCK];

	return !block_command(drive, FDEMU_OP_READ, block, data) &&
	       is_filled(data, BLOCK, fill);
}

TEST_F(cache, a_command_reads_what_is_only_in_the_cache)
{
	ASSERT_EQ(0, cached_fill(open_block(drive, O_RDWR), TARGET, 0x11));
	ASSERT_EQ(PATTERN, medium_holds(drive, TARGET));
	EXPECT_TRUE(command_finds(TARGET, 0x11));
}

TEST_F(cache, a_command_writes_through_clean_and_dirty_pages)
{
	int fd = open_block(drive, O_RDWR);

	ASSERT_EQ(PATTERN, cached_holds(fd, TARGET));
	ASSERT_DONE(command_fill(TARGET, 0x22));
	EXPECT_EQ(0x22, cached_holds(fd, TARGET));

	/* The older write must not land on top of it later, nor its neighbour be lost. */
	ASSERT_EQ(0, cached_fill(fd, TARGET, 0x33));
	ASSERT_EQ(0, cached_fill(fd, TARGET - 1, 0x44));
	ASSERT_DONE(command_fill(TARGET, 0x55));
	ASSERT_EQ(0, checked(fsync(fd)));
	EXPECT_EQ(0x55, cached_holds(fd, TARGET));
	EXPECT_EQ(0x55, medium_holds(drive, TARGET));
	EXPECT_EQ(0x44, medium_holds(drive, TARGET - 1));
}

TEST_F(cache, a_mapping_and_commands_see_each_other)
{
	uint8_t *map = mmap(NULL, drive->bytes, PROT_READ | PROT_WRITE, MAP_SHARED,
			    open_block(drive, O_RDWR), 0);

	ASSERT_NE(MAP_FAILED, map);
	for (uint8_t fill = 1; fill < 5; fill += 2) {
		memset(map + TARGET * BLOCK, fill, BLOCK);
		EXPECT_TRUE(command_finds(TARGET, fill));
		ASSERT_DONE(command_fill(TARGET, fill + 1));
		EXPECT_TRUE(is_filled(map + TARGET * BLOCK, BLOCK, fill + 1));
	}

	/* The command's own buffer may be the device. */
	ASSERT_DONE(block_command(drive, FDEMU_OP_WRITE, 0, map + TARGET * BLOCK));
	ASSERT_DONE(block_command(drive, FDEMU_OP_READ, 0, map + 200 * BLOCK));
	EXPECT_EQ(4, block_holds(drive, 200));
}

/* A file system holds its device as O_EXCL does. */
TEST_F(cache, no_command_writes_under_an_exclusive_holder)
{
	int holder = open_block(drive, O_RDWR | O_EXCL);
	uint8_t data[BLOCK] = { };
	struct fdemu_command own = {
		.op = FDEMU_OP_WRITE,
		.number = 1,
		.buffer = (uintptr_t)data,
		.length = BLOCK,
	};

	ASSERT_LE(0, holder);
	EXPECT_EQ(-EBUSY, command_fill(TARGET, 1));
	EXPECT_EQ(PATTERN, block_holds(drive, TARGET));

	EXPECT_EQ(0, call(holder, FDEMU_IOC_COMMAND, &own));
	EXPECT_TRUE(command_finds(0, 0));
	close(holder);
	EXPECT_EQ(0, command_fill(TARGET, 1));
}

TEST_F(mixed, a_small_sector_changes_its_part_of_a_block_and_no_more)
{
	/* Cylinder 1 sector 4 is the second quarter of block 7. */
	const size_t size = 128, offset = (26 + 3) * size;
	int fd = open_block(drive, O_RDWR);
	uint8_t data[BLOCK];

	ASSERT_EQ(PATTERN, cached_holds(fd, 7));
	ASSERT_DONE(drive_sector(drive, FDEMU_OP_WRITE, 1, 0, 4, memset(data, 9, size), size));
	ASSERT_EQ(BLOCK, pread(fd, data, BLOCK, 7 * BLOCK));
	EXPECT_TRUE(is_pattern(data, size, offset - size));
	EXPECT_TRUE(is_filled(data + size, size, 9));
	EXPECT_TRUE(is_pattern(data + 2 * size, 2 * size, offset + size));
}

TEST_F(mixed, a_deleted_mark_lasts_until_the_next_plain_write)
{
	uint8_t data[128] = { };
	struct fdemu_command command = {
		.op = FDEMU_OP_WRITE,
		.flags = FDEMU_COMMAND_DELETED,
		.number = 1,
		.buffer = (uintptr_t)data,
		.length = sizeof(data),
	};
	struct fdemu_command write_deleted = command;

	ASSERT_DONE(drive_command(drive, &command));
	command.op = FDEMU_OP_READ;
	command.flags = 0;
	ASSERT_DONE(drive_command(drive, &command));
	EXPECT_EQ(FDEMU_SECTOR_DELETED, command.sector.flags);
	EXPECT_EQ(MIXED, block_holds(drive, 0));

	ASSERT_DONE(block_fill(drive, 0, 1));
	ASSERT_DONE(drive_command(drive, &command));
	EXPECT_EQ(0, command.sector.flags);

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, "ibm-3740 cylinders=4", FDEMU_INSERT_NO_MARKS));
	EXPECT_EQ(-EOPNOTSUPP, drive_command(drive, &write_deleted));
	EXPECT_EQ(PATTERN, block_holds(drive, 0));
}

/* Linux writes a whole page for the sake of one byte. */
TEST_F(mixed, a_block_write_keeps_the_marks_of_unchanged_sectors)
{
	const unsigned int changed = 6;
	uint8_t data[128];
	struct fdemu_command command = { .buffer = (uintptr_t)data, .length = sizeof(data) };

	for (int check = 0; check <= 1; check++) {
		int fd = open_block(drive, O_RDWR);

		ASSERT_DONE(drive_set(drive, "controller/write_check", check));
		command.op = FDEMU_OP_WRITE;
		command.flags = FDEMU_COMMAND_DELETED;
		for (command.number = 2; command.number <= 26; command.number += 2) {
			memset(data, command.number, sizeof(data));
			ASSERT_DONE(drive_command(drive, &command));
		}

		ASSERT_EQ(1, pwrite(fd, "X", 1, changed * sizeof(data) - 1));
		ASSERT_EQ(0, checked(fsync(fd)));

		command.op = FDEMU_OP_READ;
		command.flags = 0;
		for (command.number = 1; command.number <= 26; command.number++) {
			bool marked = command.number % 2 == 0 && command.number != changed;

			ASSERT_DONE(drive_command(drive, &command));
			EXPECT_EQ(marked ? FDEMU_SECTOR_DELETED : 0, command.sector.flags);
			EXPECT_EQ(command.number == changed, data[sizeof(data) - 1] == 'X');
		}
	}
}

static int read_target(struct drive *drive)
{
	return command_finds(TARGET, 0x66);
}

/* A claim stops the queue, so that the order of arrival is certain. */
TEST_F(turns, a_command_comes_after_earlier_requests_and_before_later_ones)
{
	int fd = drive_fd(drive), claim = claim_cable(drive);
	struct batch earlier, later;
	struct task command;

	ASSERT_LE(0, claim);
	ASSERT_EQ(0, batch_write(&earlier, fd, 1, BLOCK, TARGET * BLOCK, 0x66));
	task_start(&command, read_target, drive);
	EXPECT_TRUE(task_blocked(&command));
	ASSERT_EQ(0, batch_write(&later, fd, 1, BLOCK, TARGET * BLOCK, 0x77));
	EXPECT_EQ(0, batch_progress(&earlier));

	close(claim);
	EXPECT_TRUE(task_wait(&command));
	EXPECT_STREQ(".", batch_outcome(&later));
	EXPECT_EQ(0x77, block_holds(drive, TARGET));
}

TEST_F(turns, a_command_does_not_break_into_a_request)
{
	struct batch batch;

	ASSERT_DONE(drive_set(drive, "speed", exact_clock() ? 1 : 4));
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), 1, 8 * SMALL_SECTORS * BLOCK, 0));
	ASSERT_DONE(drive_seek(drive, 9));
	EXPECT_STREQ(".", batch_outcome(&batch));
	EXPECT_TRUE(is_pattern(batch.data, batch.size, 0));
	EXPECT_EQ(9, drive_get(drive, "cylinder"));
	EXPECT_EQ(9, drive_get(drive, "stats/steps"));
}

/* The fixture is in shared memory, and the child's descriptor is not the parent's. */
static pid_t fork_with_own_drive(void)
{
	static struct drive own;
	pid_t child = fork();

	if (!child) {
		own = *drive;
		drive = &own;
	}
	return child;
}

TEST_F_TIMEOUT(turns, a_command_that_is_killed_while_it_waits_is_not_run, 120)
{
	int claim = claim_cable(drive);
	pid_t child = fork_with_own_drive();

	if (!child)
		_exit(command_fill(TARGET, 1));
	ASSERT_TRUE(drive_awaits(drive, "openers", 1));
	sleep_ns(200 * MS);
	kill(child, SIGKILL);
	ASSERT_TRUE(ends_within(child, 90 * SECOND));
	close(claim);
	EXPECT_EQ(PATTERN, block_holds(drive, TARGET));
}

/* The last close writes the page, and so needs the cable, whichever descriptor goes first. */
TEST_F_TIMEOUT(turns, a_claimant_that_exits_with_dirty_pages_gives_the_cable_back, 240)
{
	for (int claim_first = 0; claim_first < 2; claim_first++) {
		pid_t child = fork();

		if (!child) {
			int fd = open_block(drive, O_RDWR);

			if (cached_fill(fd, 0, 1 + claim_first) || claim_cable(drive) < 0)
				_exit(1);
			_exit(claim_first && (dup(fd) < 0 || close(fd)));
		}
		ASSERT_TRUE(ends_within(child, 90 * SECOND));
		EXPECT_EQ(1 + claim_first, medium_holds(drive, 0));
	}
}

TEST_F_TIMEOUT(turns, a_claimant_that_waits_for_its_own_cable_can_be_killed, 120)
{
	pid_t child = fork_with_own_drive();

	if (!child)
		_exit(claim_cable(drive) < 0 || block_holds(drive, 0));
	ASSERT_TRUE(drive_awaits(drive, "openers", 1));
	sleep_ns(200 * MS);
	kill(child, SIGKILL);
	ASSERT_TRUE(ends_within(child, 90 * SECOND));
	EXPECT_EQ(PATTERN, block_holds(drive, 0));
}

TEST_HARNESS_MAIN
