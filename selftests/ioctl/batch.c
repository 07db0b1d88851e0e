// SPDX-License-Identifier: GPL-2.0
/* For a file system outside the kernel: a copy of the disk, and writes that stay together. */
#include <signal.h>

#include "lib/disk_fixture.h"

#define NOBODY	65534

DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

static struct fdemu_command commands[FDEMU_MAX_BATCH];
static uint8_t buffers[FDEMU_MAX_BATCH][BLOCK];
static struct fdemu_batch batch;
static uint8_t image[SMALL_BLOCKS][BLOCK];

static void add(enum fdemu_op op, unsigned int block, uint8_t fill)
{
	batch.commands = (uintptr_t)commands;
	commands[batch.count] = (struct fdemu_command){
		.op = op,
		.cyl = block / SMALL_SECTORS / 2,
		.side = block / SMALL_SECTORS % 2,
		.number = block % SMALL_SECTORS + 1,
		.buffer = (uintptr_t)memset(buffers[batch.count], fill, BLOCK),
		.length = BLOCK,
	};
	batch.count++;
}

static int get_image(int fd)
{
	static struct fdemu_sector_desc sectors[SMALL_BLOCKS];
	static struct fdemu_track_desc tracks[SMALL_TRACKS];
	struct fdemu_snapshot snapshot = {
		.medium = {
			.tracks = (uintptr_t)tracks,
			.sectors = (uintptr_t)sectors,
			.data = (uintptr_t)image,
			.nr_tracks = SMALL_TRACKS,
			.nr_sectors = SMALL_BLOCKS,
			.data_bytes = sizeof(image),
		},
	};

	return call(fd, FDEMU_IOC_GET_MEDIUM, &snapshot);
}

TEST_F(disk, a_reader_gets_a_copy_in_no_drive_time)
{
	int reader = open_block(drive, O_RDONLY), writer = open_block(drive, O_WRONLY);
	struct fdemu_snapshot sizes = { };

	ASSERT_EQ(0, setresuid(NOBODY, NOBODY, 0));
	EXPECT_EQ(-ERANGE, call(reader, FDEMU_IOC_GET_MEDIUM, &sizes));
	EXPECT_EQ(sizeof(image), sizes.medium.data_bytes);
	EXPECT_EQ(-EFAULT, call(reader, FDEMU_IOC_GET_MEDIUM, &sizes));
	EXPECT_EQ(-EFAULT, call(reader, FDEMU_IOC_GET_MEDIUM, NULL));
	sizes.flags = 1;
	EXPECT_EQ(-EINVAL, call(reader, FDEMU_IOC_GET_MEDIUM, &sizes));

	ASSERT_EQ(0, get_image(reader));
	EXPECT_TRUE(is_pattern(image, sizeof(image), 0));
	EXPECT_EQ(0, drive_get(drive, "stats/busy_ns"));

	ASSERT_EQ(0, cached_fill(writer, 9, 0x11));
	ASSERT_EQ(0, get_image(reader));
	EXPECT_TRUE(is_filled(image[9], BLOCK, 0x11));
}

TEST_F(disk, data_is_only_for_a_readable_descriptor)
{
	static const int modes[] = { O_WRONLY, O_ACCMODE };

	add(FDEMU_OP_READ, 0, 0);
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		int fd = open_block(drive, modes[i]);

		EXPECT_EQ(-EPERM, get_image(fd));
		EXPECT_EQ(-EPERM, call(fd, FDEMU_IOC_COMMAND, commands));
		EXPECT_EQ(-EPERM, call(fd, FDEMU_IOC_BATCH, &batch));
		EXPECT_TRUE(is_filled(buffers[0], BLOCK, 0));
	}
}

TEST_F(disk, commands_run_in_order_up_to_the_first_failure)
{
	add(FDEMU_OP_READ, 5, 0);
	add(FDEMU_OP_WRITE, 5, 1);
	add(FDEMU_OP_READ, 5, 0);
	add(FDEMU_OP_WRITE, 40, 2);
	add(FDEMU_OP_WRITE, 41, 3);
	ASSERT_DONE(block_fault(drive, 40, FDEMU_FAULT_NO_ID, 0));

	EXPECT_EQ(-ENODATA, call(drive_fd(drive), FDEMU_IOC_BATCH, &batch));
	EXPECT_EQ(3, batch.done);
	EXPECT_TRUE(is_pattern(buffers[0], BLOCK, 5 * BLOCK));
	EXPECT_TRUE(is_filled(buffers[2], BLOCK, 1));
	EXPECT_STREQ("cylinder 1 side 0 sector 11: sector not found", commands[3].reason);
	EXPECT_EQ(PATTERN, block_holds(drive, 41));

	commands[1].op = FDEMU_NR_OPS;
	EXPECT_EQ(-EINVAL, call(drive_fd(drive), FDEMU_IOC_BATCH, &batch));
	EXPECT_EQ(1, batch.done);
	EXPECT_STREQ("unknown command or flags", commands[1].reason);
}

TEST_F(disk, a_malformed_batch_does_nothing)
{
	const struct fdemu_batch bad[] = {
		{ .commands = (uintptr_t)commands, .count = 1, .flags = 2 },
		{ .commands = (uintptr_t)commands, .count = 1, .reserved = 1 },
		{ .commands = (uintptr_t)commands, .count = FDEMU_MAX_BATCH + 1 },
	};
	int fd = drive_fd(drive);

	EXPECT_EQ(0, call(fd, FDEMU_IOC_BATCH, &batch));
	add(FDEMU_OP_WRITE, 0, 1);
	EXPECT_EQ(-EPERM, call(open_block(drive, O_RDONLY), FDEMU_IOC_BATCH, &batch));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		batch = bad[i];
		EXPECT_EQ(-EINVAL, call(fd, FDEMU_IOC_BATCH, &batch));
	}
	EXPECT_EQ(-EFAULT, call(fd, FDEMU_IOC_BATCH, NULL));
	EXPECT_EQ(-EFAULT, call(fd, FDEMU_IOC_BATCH, &(struct fdemu_batch){ .count = 1 }));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

TEST_F(disk, only_an_administrator_writes_under_a_mount)
{
	int fd = drive_fd(drive);

	ASSERT_LE(0, open_block(drive, O_RDWR | O_EXCL));
	add(FDEMU_OP_WRITE, 0, 1);
	EXPECT_EQ(-EBUSY, call(fd, FDEMU_IOC_BATCH, &batch));
	batch.flags = FDEMU_BATCH_MOUNTED;
	EXPECT_EQ(0, call(fd, FDEMU_IOC_BATCH, &batch));
	EXPECT_EQ(1, block_holds(drive, 0));

	ASSERT_EQ(0, setresuid(NOBODY, NOBODY, 0));
	EXPECT_EQ(-EPERM, call(fd, FDEMU_IOC_BATCH, &batch));
	EXPECT_EQ(0, batch.done);
}

TEST_F(disk, neither_a_kill_nor_a_copy_splits_the_writes)
{
	const unsigned int count = 12;
	int fd = drive_fd(drive);
	pid_t child;

	/* Backwards, so that each takes most of a revolution. */
	for (unsigned int i = count; i--;)
		add(FDEMU_OP_WRITE, i, 7);
	ASSERT_DONE(drive_set_text(drive, "speed", "real"));
	child = fork();
	if (!child)
		_exit(call(fd, FDEMU_IOC_BATCH, &batch));

	ASSERT_TRUE(drive_awaits(drive, "medium/dirty", 1));
	kill(child, SIGKILL);
	EXPECT_GT(count, drive_get(drive, "stats/sectors_written"));
	ASSERT_EQ(0, get_image(fd));
	EXPECT_TRUE(is_filled(image, count * BLOCK, 7));
	waitpid(child, NULL, 0);
}

TEST_HARNESS_MAIN
