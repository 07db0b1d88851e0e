// SPDX-License-Identifier: GPL-2.0
/* /dev/fdemuN as a removable disk: opening it, its events, its protection, its size and queue. */
#include <linux/fs.h>
#include <linux/netlink.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "drive/device.h"
#include "lib/disk_fixture.h"

/* 77 tracks of 26 sectors of 128 bytes end in the middle of block 500. */
#define IBM_BYTES	256256
#define IBM_BLOCKS	501

DISK_FIXTURE(empty, "memorex-552", NULL)
DISK_FIXTURE(small, "memorex-552", SMALL_DISK)
DISK_FIXTURE(ibm, "memorex-550", "ibm-3740")

TEST_F(empty, gives_enomedium)
{
	EXPECT_EQ(-ENOMEDIUM, open_block(drive, O_RDONLY));
	EXPECT_EQ(-ENOMEDIUM, open_block(drive, O_RDWR));
	EXPECT_EQ(-ENOMEDIUM, drive_eject(drive, 0));
	EXPECT_EQ(1, disk_value(drive, "removable", 0));
	EXPECT_EQ(0, disk_value(drive, "size", 0));

	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_EQ(SMALL_BLOCKS, disk_value(drive, "size", 0));
	EXPECT_EQ(0, close(open_block(drive, O_RDWR)));

	ASSERT_DONE(drive_eject(drive, 0));
	EXPECT_EQ(-ENOMEDIUM, open_block(drive, O_RDONLY));
	EXPECT_EQ(0, disk_value(drive, "size", 0));
}

/* The first open fixes the cache's block size, and an empty drive's does not divide this disk. */
TEST_F(empty, a_descriptor_from_before_the_insert_reaches_the_last_sector)
{
	int fd = open_block(drive, O_RDWR | O_NONBLOCK);
	uint8_t data[256];

	ASSERT_LE(0, fd);
	EXPECT_EQ(0, read(fd, data, sizeof(data)));
	ASSERT_DONE(drive_insert(drive, "ibm-3740", 0));

	ASSERT_EQ(sizeof(data), pread(fd, data, sizeof(data), IBM_BYTES - sizeof(data)));
	EXPECT_TRUE(is_pattern(data, sizeof(data), IBM_BYTES - sizeof(data)));
	ASSERT_EQ(1, pwrite(fd, "x", 1, IBM_BYTES - 1));
	EXPECT_EQ(0, checked(fsync(fd)));
}

static int listen_for_uevents(void)
{
	struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT);

	return fd < 0 || bind(fd, (struct sockaddr *)&kernel, sizeof(kernel)) ? -errno : fd;
}

/* How many of the drive's change events since the last call have said that the disk changed. */
static int media_changes(int uevents)
{
	static const char key[] = "DISK_MEDIA_CHANGE=1";
	char event[2048], header[64];
	int count = 0;
	ssize_t size;

	snprintf(header, sizeof(header), "change@/devices/virtual/block/fdemu%d", drive->number);
	while ((size = recv(uevents, event, sizeof(event), 0)) > 0)
		count += !strcmp(event, header) && memmem(event, size, key, sizeof(key));
	return count;
}

TEST_F(empty, each_change_of_disk_has_a_uevent_and_a_diskseq)
{
	int64_t before = disk_value(drive, "diskseq", 0);
	int uevents = listen_for_uevents();
	uint64_t inserted;

	ASSERT_LE(0, uevents);
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_EQ(1, media_changes(uevents));
	ASSERT_EQ(0, call(drive_fd(drive), BLKGETDISKSEQ, &inserted));
	EXPECT_GT(inserted, before);

	ASSERT_DONE(block_fill(drive, 0, 1));
	EXPECT_EQ(-EBUSY, call_target(drive->number, FDEMU_CTL_EJECT, 0));
	EXPECT_EQ(0, media_changes(uevents));
	EXPECT_EQ(inserted, disk_value(drive, "diskseq", 0));

	ASSERT_DONE(drive_eject(drive, 0));
	EXPECT_EQ(1, media_changes(uevents));
	EXPECT_GT(disk_value(drive, "diskseq", 0), inserted);
}

TEST_F(empty, a_protected_disk_takes_no_write)
{
	uint8_t sector[BLOCK] = { };
	int off = 0;

	ASSERT_DONE(drive_insert(drive, SMALL_DISK, FDEMU_INSERT_PROTECT));
	EXPECT_EQ(1, disk_value(drive, "ro", 0));
	EXPECT_EQ(-EROFS, open_block(drive, O_WRONLY));
	EXPECT_EQ(-EROFS, format_begin(drive, SMALL_DISK, 0, 0));

	/* O_NONBLOCK gets a writable descriptor, and BLKROSET cannot cover the notch. */
	EXPECT_EQ(0, call(drive_fd(drive), BLKROSET, &off));
	EXPECT_EQ(-EPERM, block_fill(drive, 0, 0));
	EXPECT_EQ(-EROFS, block_command(drive, FDEMU_OP_WRITE, 0, sector));
	EXPECT_EQ(PATTERN, block_holds(drive, 0));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_EQ(0, disk_value(drive, "ro", 0));
	EXPECT_EQ(0, block_fill(drive, 0, 0));
}

TEST_F(small, eject_and_remove_are_refused_while_it_is_in_use)
{
	int fd = open_block(drive, O_RDONLY);
	void *map = mmap(NULL, BLOCK, PROT_READ, MAP_SHARED, fd, 0);

	ASSERT_NE(MAP_FAILED, map);
	EXPECT_EQ(-EBUSY, drive_eject(drive, 0));
	EXPECT_NE(NULL, strstr(drive->err.message, "in use"));
	EXPECT_EQ(-EBUSY, call_target(drive->number, FDEMU_CTL_REMOVE, 0));

	close(fd);
	EXPECT_EQ(-EBUSY, drive_eject(drive, 0));
	EXPECT_TRUE(is_pattern(map, BLOCK, 0));
	munmap(map, BLOCK);

	/* It is the disk that stands in the way now, and then an opener alone. */
	EXPECT_EQ(-EBUSY, call_target(drive->number, FDEMU_CTL_REMOVE, 0));
	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_LE(0, drive_fd(drive));
	EXPECT_EQ(-EBUSY, call_target(drive->number, FDEMU_CTL_REMOVE, 0));

	drive_close(drive);
	EXPECT_EQ(0, call_target(drive->number, FDEMU_CTL_REMOVE, 0));
	EXPECT_EQ(-ENOENT, disk_value(drive, "size", 0));
}

TEST_F(small, a_second_disk_does_not_fit)
{
	ASSERT_DONE(block_fill(drive, 3, 0x11));
	EXPECT_EQ(-EBUSY, drive_insert(drive, "ibm-3740", 0));
	EXPECT_EQ(0x11, block_holds(drive, 3));
}

TEST_F(small, read_ahead_stays_within_a_few_tracks)
{
	int fd = open_block(drive, O_RDONLY);

	for (int block = 0; block < 24; block++)
		ASSERT_EQ(PATTERN, cached_holds(fd, block));
	close(fd);
	EXPECT_LE(drive_get(drive, "stats/sectors_read"), 24 + 5 * SMALL_SECTORS);
}

static int set_queue(const char *name, int value)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/block/fdemu%d/queue/%s", drive->number, name);
	return checked(dprintf(open(path, O_WRONLY), "%d", value));
}

TEST_F(small, read_ahead_outlasts_a_change_of_request_size)
{
	static const int sizes_kb[] = { 64, 32, 16, 16, 4, 4, 8 };

	for (size_t i = 0; i < ARRAY_SIZE(sizes_kb); i++) {
		ASSERT_LT(0, set_queue("max_sectors_kb", sizes_kb[i]));
		EXPECT_EQ(16, disk_value(drive, "queue/read_ahead_kb", 0));
	}

	ASSERT_LT(0, set_queue("read_ahead_kb", 128));
	EXPECT_EQ(128, disk_value(drive, "queue/read_ahead_kb", 0));
	ASSERT_EQ(0, ioctl(drive_fd(drive), BLKRASET, 16));
	ASSERT_LT(0, set_queue("max_sectors_kb", 64));
	EXPECT_EQ(8, disk_value(drive, "queue/read_ahead_kb", 0));
}

TEST_F(ibm, every_byte_goes_both_ways)
{
	static uint8_t data[IBM_BLOCKS * BLOCK + 1];
	int fd = open_block(drive, O_RDWR);
	struct fdemu_snapshot snapshot;

	EXPECT_EQ(IBM_BYTES, drive_get(drive, "medium/bytes"));
	memset(data, 0xff, sizeof(data));
	ASSERT_EQ(IBM_BLOCKS * BLOCK, read(fd, data, sizeof(data)));
	EXPECT_TRUE(is_pattern(data, IBM_BYTES, 0));
	EXPECT_TRUE(is_filled(data + IBM_BYTES, IBM_BLOCKS * BLOCK - IBM_BYTES, 0));

	for (size_t i = 0; i < IBM_BYTES; i++)
		data[i] = ~data[i];
	ASSERT_EQ(IBM_BYTES, pwrite(fd, data, IBM_BYTES, 0));
	ASSERT_EQ(0, checked(fsync(fd)));

	ASSERT_DONE(fdemu_device_snapshot(drive->device, &snapshot, &drive->err));
	ASSERT_EQ(IBM_BYTES, snapshot.medium.data_bytes);
	EXPECT_EQ(0, memcmp(fdemu_desc_data(&snapshot.medium), data, IBM_BYTES));
}

TEST_F(ibm, only_zeros_go_in_the_padding)
{
	const size_t last = (IBM_BLOCKS - 1) * BLOCK, real = IBM_BYTES - last;
	uint8_t data[BLOCK] = { };

	ASSERT_DONE(drive_write(drive, memset(data, 0x11, real), BLOCK, last));

	/* The block's real sectors are stored all the same. */
	data[BLOCK - 1] = 1;
	EXPECT_EQ(-EIO, drive_write(drive, memset(data, 0x22, real), BLOCK, last));
	EXPECT_SAYS("last_error", "256256");
	ASSERT_DONE(drive_read(drive, data, BLOCK, last));
	EXPECT_TRUE(is_filled(data, real, 0x22));
	EXPECT_TRUE(is_filled(data + real, BLOCK - real, 0));

	EXPECT_EQ(-ENOSPC, block_fill(drive, IBM_BLOCKS, 0));
}

TEST_F(ibm, data_in_the_padding_fails_no_other_write)
{
	int fd = open_block(drive, O_RDWR);
	struct batch batch;

	ASSERT_EQ(0, batch_write(&batch, drive_fd(drive), 4, BLOCK, (IBM_BLOCKS - 4) * BLOCK, 7));
	EXPECT_STREQ("...E", batch_outcome(&batch));
	EXPECT_EQ(7, block_holds(drive, IBM_BLOCKS - 2));

	/* A buffered writer hears of it at fsync. */
	ASSERT_EQ(1, pwrite(fd, "x", 1, IBM_BYTES));
	EXPECT_EQ(-EIO, checked(fsync(fd)));
}

/* Without the instruction clock the timeout is cut, so as not to take minutes. */
TEST_F_TIMEOUT(empty, a_long_queue_does_not_time_out, 600)
{
	const size_t size = 64 * BLOCK, count = 36;
	struct batch batch;
	int64_t start;

	ASSERT_DONE(drive_insert(drive, "pc-1200 cylinders=77 interleave=8", 0));
	ASSERT_DONE(drive_set(drive, "speed", exact_clock() ? 1 : 100));
	if (!exact_clock())
		ASSERT_LT(0, set_queue("io_timeout", 300));

	start = now_ns();
	ASSERT_EQ(0, batch_read(&batch, drive_fd(drive), count, size, 0));
	EXPECT_EQ(count, strspn(batch_outcome(&batch), "."));
	EXPECT_GT(now_ns() - start, 3 * disk_value(drive, "queue/io_timeout", 0) * MS);
	EXPECT_TRUE(is_pattern(batch.data, count * size, 0));
	EXPECT_EQ(count * size / BLOCK, drive_get(drive, "stats/sectors_read"));
}

TEST_HARNESS_MAIN
