// SPDX-License-Identifier: GPL-2.0
/*
 * Kill the keeper, or cut the power of its file system, at seeded points in a
 * stream of writes. The image must always open, and hold the stream up to some
 * write that is no earlier than the last that fsync acknowledged.
 *
 * "kills --until-killed FOLDER ACKNOWLEDGED" is the guest's part of crashes.sh.
 */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <termios.h>

#include "kselftest_harness.h"
#include "lib/kept.h"

/* A disk of two tracks keeps each point cheap; a save has the same steps at any size. */
#define BLOCKS		16
#define SEED		3740
/* A stream that gets this far was not hit. */
#define MAX_WRITES	1000

/* From ext4's own header, which user space has only since Linux 6.4. */
#define EXT4_IOC_SHUTDOWN		_IOR('X', 125, uint32_t)
#define EXT4_GOING_FLAGS_NOLOGFLUSH	2

/**
 * struct stream - numbered writes, each followed by fsync
 * @kept: where to
 * @path: the image file
 * @options: to insert it
 * @written: the number of the last that was made
 * @acknowledged: of the last that fsync vouched for
 * @save_ns: about how long one takes
 * @seed: for the points
 */
struct stream {
	struct kept kept;
	const char *path;
	struct fdemu_insert_options options;
	uint32_t written;
	uint32_t acknowledged;
	int64_t save_ns;
	unsigned int seed;
};

/**
 * struct blow - what ends a stream
 * @delay_ns: when
 * @keeper: the process to kill, or 0
 * @folder_fd: otherwise, in the file system that loses power
 */
struct blow {
	int64_t delay_ns;
	pid_t keeper;
	int folder_fd;
};

static unsigned int block_of(uint32_t number)
{
	return number * 7 % BLOCKS;
}

static void describe_disk(struct stream *stream, const char *path)
{
	struct fdemu_format_options *format = &stream->options.format;

	stream->path = path;
	stream->seed = SEED;
	stream->options.speed = "instant";
	fdemu_format_option(format, "format", "pc-160", &stream->kept.err);
	fdemu_format_option(format, "cylinders", "2", &stream->kept.err);
}

static int write_next(struct stream *stream, int fd)
{
	uint32_t number = stream->written + 1;
	int ret = kept_stamp(fd, block_of(number), number);

	if (ret)
		return ret;
	stream->written = number;
	if (fsync(fd))
		return -errno;
	stream->acknowledged = number;
	return 0;
}

/* Returns the number of the last write in the file, or a negative errno if it is no prefix. */
static long long last_in_file(const struct stream *stream)
{
	uint32_t stamps[BLOCKS], wanted[BLOCKS] = {}, last = 0;
	int ret = kept_read_stamps(stream->path, &stream->options.format, stamps, BLOCKS);

	if (ret)
		return ret;
	for (unsigned int i = 0; i < BLOCKS; i++)
		if (stamps[i] > last)
			last = stamps[i];
	for (uint32_t number = last > BLOCKS ? last - BLOCKS : 1; number <= last; number++)
		wanted[block_of(number)] = number;
	return memcmp(stamps, wanted, sizeof(stamps)) ? -EILSEQ : (long long)last;
}

static int open_device(const struct stream *stream)
{
	return open(fdemu_device_path(stream->kept.device), O_RDWR | O_DIRECT);
}

static void *strike(void *argument)
{
	uint32_t how = EXT4_GOING_FLAGS_NOLOGFLUSH;
	const struct blow *blow = argument;
	struct timespec delay = { blow->delay_ns / 1000000000, blow->delay_ns % 1000000000 };

	/* On one CPU it has to take the CPU from the keeper to hit it in mid-save. */
	pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){ 1 });
	nanosleep(&delay, NULL);
	if (blow->keeper)
		kill(blow->keeper, SIGKILL);
	else
		ioctl(blow->folder_fd, EXT4_IOC_SHUTDOWN, &how);
	return NULL;
}

/* The least of several, since the first may have to load code. */
static int64_t time_save(struct stream *stream, int fd)
{
	int64_t least_ns = INT64_MAX;

	for (int i = 0; i < 4; i++) {
		int64_t start = now_ns(), took_ns;

		write_next(stream, fd);
		took_ns = now_ns() - start;
		if (took_ns < least_ns)
			least_ns = took_ns;
	}
	return least_ns;
}

/* Write until the blow, which comes within the time of two saves, has made a write fail. */
static int write_until(struct stream *stream, struct blow blow)
{
	int fd = open_device(stream), writes = 0, ret;
	pthread_t thread;

	if (!stream->save_ns)
		stream->save_ns = time_save(stream, fd);
	blow.delay_ns = 2 * stream->save_ns * (rand_r(&stream->seed) % 10000) / 10000;
	if (pthread_create(&thread, NULL, strike, &blow))
		return -EAGAIN;
	do {
		ret = write_next(stream, fd);
	} while (!ret && ++writes < MAX_WRITES);
	pthread_join(thread, NULL);
	close(fd);
	return ret;
}

FIXTURE(kills) {
	struct stream stream;
	char loop[32];
};

FIXTURE_VARIANT(kills) {
	const char *path;
	const char *fstype;
	unsigned int points;
	bool power_cuts;
};

FIXTURE_VARIANT_ADD(kills, keeper_raw) { "fs/box/disk.img", NULL, 100, false };
FIXTURE_VARIANT_ADD(kills, keeper_imd) { "fs/box/disk.imd", NULL, 100, false };
/* FAT has no nameless files, so dead keepers leave some with names. */
FIXTURE_VARIANT_ADD(kills, keeper_on_fat) { "fs/box/disk.img", "vfat", 50, false };
FIXTURE_VARIANT_ADD(kills, power_on_ext4) { "fs/box/disk.imd", "ext4", 200, true };

static int make_file_system(char *loop, size_t size, const char *fstype)
{
	FILE *name;

	if (kept_shell("truncate -s 4M fs.bin && mkfs.%s fs.bin >/dev/null 2>&1 && losetup -f --show fs.bin >loop",
		       fstype))
		return -EIO;
	name = fopen("loop", "r");
	if (!name || !fgets(loop, size, name))
		return -EIO;
	fclose(name);
	loop[strcspn(loop, "\n")] = '\0';
	return mount(loop, "fs", fstype, 0, NULL) ? -errno : 0;
}

FIXTURE_SETUP(kills)
{
	struct stream *stream = &self->stream;

	if (drives_unavailable())
		SKIP(return, "%s", drives_unavailable());
	if (variant->fstype && kept_shell("command -v mkfs.%s >/dev/null", variant->fstype))
		SKIP(return, "needs mkfs.%s", variant->fstype);
	if (variant->fstype && kept_shell("grep -qw %s /proc/filesystems || modprobe -q %s",
					  variant->fstype, variant->fstype))
		SKIP(return, "this kernel has no %s", variant->fstype);
	ASSERT_EQ(0, kept_begin(&stream->kept));
	ASSERT_EQ(0, mkdir("fs", 0755));
	if (variant->fstype) {
		kept_shell("test -e /dev/loop-control || modprobe loop");
		ASSERT_EQ(0, make_file_system(self->loop, sizeof(self->loop), variant->fstype));
	}
	ASSERT_EQ(0, mkdir("fs/box", 0755));
	describe_disk(stream, variant->path);
	ASSERT_EQ(0, kept_create(&stream->kept, stream->path, &stream->options.format));
	ASSERT_EQ(0, kept_insert(&stream->kept, stream->path, stream->options));
}

FIXTURE_TEARDOWN(kills)
{
	kept_end(&self->stream.kept);
	if (self->loop[0])
		kept_shell("losetup -d %s", self->loop);
}

static int kill_keeper(struct stream *stream)
{
	struct blow blow = { .keeper = kept_value(&stream->kept, "medium/keeper") };

	if (blow.keeper <= 0 || write_until(stream, blow) != -EIO)
		return -ESRCH;
	return kept_await(&stream->kept, "medium/keeper", 0) ? 0 : -ETIME;
}

/* Afterwards the file system has been mounted anew, and has only what reached its device. */
static int cut_power(struct stream *stream, const char *loop)
{
	struct blow blow = { .folder_fd = open("fs", O_RDONLY) };
	int ret = write_until(stream, blow);

	close(blow.folder_fd);
	if (ret != -EIO)
		return -ESRCH;
	ret = fdemu_device_eject(stream->kept.device, true, &stream->kept.err);
	if (!ret && (umount("fs") || mount(loop, "fs", "ext4", 0, NULL)))
		ret = -errno;
	return ret;
}

/* The dying keeper may hold its lock for a moment longer than its drive. */
static int adopt(struct kept *kept)
{
	int ret = -EBUSY;

	for (int tries = 0; ret == -EBUSY && tries < 50; tries++)
		ret = fdemu_device_adopt(kept->device, NULL, &kept->err);
	return ret;
}

TEST_F_TIMEOUT(kills, acknowledged_writes_survive, 600)
{
	unsigned int behind = 0, ahead = 0, leftovers = 0;
	struct stream *stream = &self->stream;
	struct kept *kept = &stream->kept;

	for (unsigned int point = 0; point < variant->points; point++) {
		long long last;

		ASSERT_EQ(0, variant->power_cuts ? cut_power(stream, self->loop) :
						   kill_keeper(stream));
		last = last_in_file(stream);
		ASSERT_GE(last, (long long)stream->acknowledged) TH_LOG("at point %u", point);
		ASSERT_LE(last, stream->written);
		behind += last == stream->acknowledged;
		ahead += last > stream->acknowledged;
		leftovers += kept_count_files("fs/box") > 1;

		if (variant->power_cuts)
			stream->written = last;
		ASSERT_EQ(0, !variant->power_cuts ? adopt(kept) :
			  kept_insert(kept, stream->path, stream->options))
			TH_LOG("at point %u: %s", point, kept->err.message);
		ASSERT_EQ(stream->written, last_in_file(stream));
		ASSERT_EQ(1, kept_count_files("fs/box"));
	}
	TH_LOG("%u points: %u before a save's rename, %u between it and the answer, %u left a file to sweep",
	       variant->points, behind, ahead, leftovers);
	/* On the instruction clock the points repeat, and must fall on both sides of the rename. */
	if (getenv("FDEMU_ICOUNT")) {
		EXPECT_GT(behind, 0);
		EXPECT_GT(ahead, 0);
	}
}

/* Check what the last guest left in @folder, then write there until this one is killed. */
static int write_until_killed(const char *folder, long long acknowledged)
{
	static struct stream stream;
	long long last;
	int fd;

	describe_disk(&stream, "disk.imd");
	if (chdir(folder) ||
	    (!acknowledged && kept_create(&stream.kept, stream.path, &stream.options.format)))
		return EXIT_FAILURE;
	last = last_in_file(&stream);
	if (last < acknowledged || kept_insert(&stream.kept, stream.path, stream.options) ||
	    kept_count_files(".") != 1) {
		printf("lost: the image ends at write %lld, in a folder of %d; %s\n", last,
		       kept_count_files("."), stream.kept.err.message);
		return EXIT_FAILURE;
	}
	stream.written = last;
	fd = open_device(&stream);
	while (!write_next(&stream, fd)) {
		dprintf(STDOUT_FILENO, "acknowledged %u\n", stream.acknowledged);
		tcdrain(STDOUT_FILENO);
	}
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	if (argc == 4 && !strcmp(argv[1], "--until-killed"))
		return write_until_killed(argv[2], atoll(argv[3]));
	return test_harness_run(argc, argv);
}
