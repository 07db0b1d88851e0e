// SPDX-License-Identifier: GPL-2.0
/* Nothing is lost: when the keeper saves, and what happens when it cannot. */
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "kselftest_harness.h"
#include "lib/kept.h"

#define TIMEOUT_PARAMETER	"/sys/module/fdemu/parameters/keeper_timeout_ms"
#define AUTOGROUP_PARAMETER	"/proc/sys/kernel/sched_autogroup_enabled"

#define INSTANT		((struct fdemu_insert_options){ .speed = "instant" })
#define KEPT		(&self->kept)
#define DEVICE		(self->kept.device)
#define ERR		(&self->kept.err)

#define EXPECT_HAS(part, text) do {			\
	EXPECT_NE(NULL, strstr(text, part))		\
		TH_LOG("in: %s", text);			\
} while (0)

/* The stamp of a block in an image file, or a negative errno. */
static long long stamp_in(const char *path, unsigned int block)
{
	struct fdemu_format_options options = {};
	struct fdemu_error err = {};
	uint32_t stamps[8];
	int ret;

	/* Stamps are no file system, so a raw image's format would be called a guess. */
	if (strstr(path, ".img"))
		fdemu_format_option(&options, "format", "pc-160", &err);
	ret = kept_read_stamps(path, &options, stamps, ARRAY_SIZE(stamps));
	return ret ? ret : (long long)stamps[block];
}

static int create(struct kept *kept, const char *path, const char *format)
{
	struct fdemu_format_options options = {};

	fdemu_format_option(&options, "format", format, &kept->err);
	return kept_create(kept, path, &options);
}

static int open_device(const struct kept *kept, int flags)
{
	return open(fdemu_device_path(kept->device), O_RDWR | flags);
}

/* Write a block and ask for it to be durable. */
static int commit(int fd, unsigned int block, uint32_t stamp)
{
	int ret = kept_stamp(fd, block, stamp);

	return ret ? ret : fsync(fd) ? -errno : 0;
}

/* Returns the old value. */
static int set_parameter(const char *path, int value)
{
	int fd = open(path, O_RDWR);
	char old[16] = "";

	if (pread(fd, old, sizeof(old) - 1, 0) > 0)
		dprintf(fd, "%d", value);
	close(fd);
	return atoi(old);
}

FIXTURE(keeper) {
	struct kept kept;
	int old_timeout_ms;
	int old_autogroup;
	int fd;
};

#define DISK	"box/disk.img"

FIXTURE_SETUP(keeper)
{
	if (drives_unavailable())
		SKIP(return, "%s", drives_unavailable());
	ASSERT_EQ(0, kept_begin(KEPT));
	ASSERT_EQ(0, mkdir("box", 0755));
	ASSERT_EQ(0, create(KEPT, DISK, "pc-160"));
	ASSERT_EQ(0, kept_insert(KEPT, DISK, INSTANT)) TH_LOG("%s", ERR->message);
	self->fd = open_device(KEPT, O_DIRECT);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(keeper)
{
	if (self->old_timeout_ms)
		set_parameter(TIMEOUT_PARAMETER, self->old_timeout_ms);
	if (self->old_autogroup)
		set_parameter(AUTOGROUP_PARAMETER, self->old_autogroup);
	if (self->fd > 0)
		close(self->fd);
	kept_end(KEPT);
}

static void close_device(struct _test_data_keeper *self)
{
	close(self->fd);
	self->fd = -1;
}

static int swap_disk(struct _test_data_keeper *self, const char *path,
		     struct fdemu_insert_options options)
{
	int ret;

	close_device(self);
	ret = fdemu_device_eject(DEVICE, false, ERR);
	if (!ret)
		ret = kept_insert(KEPT, path, options);
	if (!ret)
		self->fd = open_device(KEPT, O_DIRECT);
	return ret;
}

/* The save of a new write fails for @cause, and the way out that eject names works. */
static void expect_rescue(struct __test_metadata *_metadata, struct _test_data_keeper *self,
			  const char *cause)
{
	char copy[64];

	EXPECT_EQ(-EIO, commit(self->fd, 1, 77));
	close_device(self);
	EXPECT_HAS(cause, kept_text(KEPT, "medium/save_error"));
	EXPECT_EQ(-EIO, fdemu_device_eject(DEVICE, false, ERR));
	EXPECT_HAS(cause, ERR->message);
	EXPECT_HAS("fdemuctl save", ERR->message);

	snprintf(copy, sizeof(copy), "%s.img", KEPT->folder);
	EXPECT_EQ(0, fdemu_device_save_as(DEVICE, copy, 0, ERR));
	EXPECT_EQ(77, stamp_in(copy, 1));
	unlink(copy);
	EXPECT_EQ(0, fdemu_device_eject(DEVICE, false, ERR)) TH_LOG("%s", ERR->message);
}

TEST_F(keeper, saves_on_flush_and_last_close)
{
	ASSERT_EQ(0, commit(self->fd, 1, 11));
	EXPECT_EQ(11, stamp_in(DISK, 1));
	ASSERT_EQ(0, kept_stamp(self->fd, 2, 22));
	close_device(self);
	EXPECT_TRUE(kept_await(KEPT, "openers", 0));
	EXPECT_EQ(22, stamp_in(DISK, 2));
	EXPECT_EQ(1, kept_count_files("box"));
}

TEST_F(keeper, saves_unasked_within_a_second_of_quiet)
{
	ASSERT_EQ(0, kept_stamp(self->fd, 1, 11));
	sleep(1);
	EXPECT_EQ(11, stamp_in(DISK, 1));
	EXPECT_EQ(0, kept_value(KEPT, "medium/dirty"));
}

TEST_F(keeper, saves_unasked_when_writes_never_stop)
{
	for (uint32_t stamp = 1; stamp <= 60; stamp++) {
		ASSERT_EQ(0, kept_stamp(self->fd, 1, stamp));
		usleep(100000);
	}
	EXPECT_GE(stamp_in(DISK, 1), 1);
}

/* Returns how long it took to write 25 cylinders of a pc-1200 disk, a sector at a time. */
static int64_t time_stream(int fd)
{
	int64_t start;

	if (kept_stamp(fd, 0, 1))
		return -1;
	start = now_ns();
	for (unsigned int block = 1; block < 25 * 2 * 15; block++)
		if (kept_stamp(fd, block, 1))
			return -1;
	return now_ns() - start;
}

TEST_F_TIMEOUT(keeper, saving_costs_a_stream_no_revolution, 120)
{
	struct fdemu_insert_options options = { .speed = "real", .scratch = true };
	int64_t unsaved_ns, saved_ns;

	if (!getenv("FDEMU_ICOUNT") || getenv("FDEMU_CHECKED"))
		SKIP(return, "needs the instruction clock and a kernel without checks");
	close_device(self);
	ASSERT_EQ(0, fdemu_device_eject(DEVICE, false, ERR));
	if (KEPT->added)
		ASSERT_EQ(0, fdemu_device_remove(DEVICE, ERR));
	fdemu_device_close(DEVICE);
	DEVICE = NULL;
	KEPT->added = false;

	ASSERT_EQ(0, create(KEPT, "big.imd", "pc-1200"));
	ASSERT_EQ(0, kept_insert(KEPT, "big.imd", options));
	self->fd = open_device(KEPT, O_DIRECT);
	unsaved_ns = time_stream(self->fd);
	options.scratch = false;
	ASSERT_EQ(0, swap_disk(self, "big.imd", options));
	saved_ns = time_stream(self->fd);

	/* Three revolutions a cylinder, and long enough for two saves on the way. */
	EXPECT_GT(unsaved_ns, 12000 * MS);
	EXPECT_LT(llabs(saved_ns - unsaved_ns), MS);
	EXPECT_EQ(1, stamp_in("big.imd", 7));
}

/* The policy that the keeper's main thread is scheduled by. */
static int keeper_policy(struct kept *kept)
{
	return sched_getscheduler(kept_value(kept, "medium/keeper"));
}

static pid_t start_busy_process(void)
{
	pid_t pid = fork();

	if (pid)
		return pid;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	/* These take the guest's time, and next to none of the emulator's. */
	for (;;)
		asm volatile(".rept 400; nop; .endr");
}

TEST_F_TIMEOUT(keeper, a_flush_does_not_wait_for_a_save_that_busy_processes_starve, 120)
{
	int64_t start_ns;
	pid_t busy[4];

	if (!getenv("FDEMU_ICOUNT") || getenv("FDEMU_CHECKED"))
		SKIP(return, "needs the instruction clock and a kernel without checks");
	ASSERT_EQ(0, create(KEPT, "disk.hfe", "pc-360"));
	/* As in a container: the keeper's own session gets no share of the processor. */
	self->old_autogroup = set_parameter(AUTOGROUP_PARAMETER, 0);
	ASSERT_EQ(0, swap_disk(self, "disk.hfe", INSTANT));
	/* Writes that never stop, on every track, until the keeper saves in the background. */
	for (unsigned int i = 0; keeper_policy(KEPT) != SCHED_IDLE; i++) {
		ASSERT_LT(i, 10000);
		ASSERT_EQ(0, kept_stamp(self->fd, i % 80 * 9, i + 1));
		usleep(2000);
	}
	for (size_t i = 0; i < ARRAY_SIZE(busy); i++)
		busy[i] = start_busy_process();
	start_ns = now_ns();
	EXPECT_EQ(0, commit(self->fd, 1, 11));
	/* Two saves of 0.3 s on a fifth of the CPU; before Linux 6.6, the idle tick costs 5 s. */
	EXPECT_LT(now_ns() - start_ns, 10000 * MS);
	TH_LOG("the flush took %lld ms", (now_ns() - start_ns) / MS);
	for (size_t i = 0; i < ARRAY_SIZE(busy); i++)
		if (busy[i] > 0 && !kill(busy[i], SIGKILL))
			waitpid(busy[i], NULL, 0);
	EXPECT_EQ(11, stamp_in("disk.hfe", 1));
}

TEST_F(keeper, writing_what_is_there_does_not_touch_the_file)
{
	struct stat before, after;

	ASSERT_EQ(0, create(KEPT, "disk.imd", "pc-160"));
	ASSERT_EQ(0, stat("disk.imd", &before));
	ASSERT_EQ(0, swap_disk(self, "disk.imd", INSTANT));
	EXPECT_EQ(0, commit(self->fd, 1, 0));
	ASSERT_EQ(0, swap_disk(self, DISK, INSTANT));
	ASSERT_EQ(0, stat("disk.imd", &after));
	EXPECT_EQ(before.st_ino, after.st_ino);
	EXPECT_EQ(0, memcmp(&before.st_ctim, &after.st_ctim, sizeof(after.st_ctim)));
}

TEST_F(keeper, a_full_file_system_fails_the_flush_until_there_is_room)
{
	ASSERT_EQ(0, mount(NULL, KEPT->folder, NULL, MS_REMOUNT, "size=256k"));
	EXPECT_EQ(-EIO, commit(self->fd, 1, 11));
	EXPECT_HAS("No space", kept_text(KEPT, "medium/save_error"));
	EXPECT_EQ(0, stamp_in(DISK, 1));
	EXPECT_EQ(1, kept_count_files("box"));

	ASSERT_EQ(0, mount(NULL, KEPT->folder, NULL, MS_REMOUNT, "size=1m"));
	EXPECT_TRUE(kept_await(KEPT, "medium/dirty", 0));
	EXPECT_EQ(11, stamp_in(DISK, 1));
	EXPECT_STREQ("", kept_text(KEPT, "medium/save_error"));
}

TEST_F(keeper, a_file_system_that_turns_read_only)
{
	ASSERT_EQ(0, commit(self->fd, 1, 11));
	ASSERT_EQ(0, mount(NULL, KEPT->folder, NULL, MS_REMOUNT | MS_RDONLY, NULL));
	expect_rescue(_metadata, self, "read-only file system");
	EXPECT_EQ(11, stamp_in(DISK, 1));
}

TEST_F(keeper, a_renamed_file_is_followed)
{
	ASSERT_EQ(0, commit(self->fd, 2, 22));
	ASSERT_EQ(0, rename(DISK, "moved.img"));
	EXPECT_EQ(0, commit(self->fd, 1, 11));
	EXPECT_EQ(11, stamp_in("moved.img", 1));
	EXPECT_EQ(0, kept_count_files("box"));
	EXPECT_HAS("/moved.img", kept_text(KEPT, "medium/file"));
}

TEST_F(keeper, a_deleted_file)
{
	ASSERT_EQ(0, unlink(DISK));
	expect_rescue(_metadata, self, "deleted");
	EXPECT_EQ(0, kept_count_files("box"));
}

TEST_F(keeper, a_file_that_someone_else_changed)
{
	int fd = open(DISK, O_WRONLY);

	ASSERT_EQ(0, kept_stamp(fd, 2, 99));
	close(fd);
	expect_rescue(_metadata, self, "changed by someone else");
	EXPECT_EQ(99, stamp_in(DISK, 2));
	EXPECT_EQ(0, stamp_in(DISK, 1));
}

TEST_F(keeper, a_link_in_place_of_the_file_is_not_followed)
{
	ASSERT_EQ(0, create(KEPT, "other.img", "pc-160"));
	ASSERT_EQ(0, unlink(DISK));
	ASSERT_EQ(0, symlink("../other.img", DISK));
	expect_rescue(_metadata, self, "replaced by someone else");
	EXPECT_EQ(0, stamp_in("other.img", 1));
	EXPECT_EQ(0, stamp_in(DISK, 1));
}

TEST_F(keeper, a_link_in_place_of_the_folder_is_not_followed)
{
	ASSERT_EQ(0, mkdir("other", 0755));
	ASSERT_EQ(0, create(KEPT, "other/disk.img", "pc-160"));
	ASSERT_EQ(0, rename("box", "shelf"));
	ASSERT_EQ(0, symlink("other", "box"));
	EXPECT_EQ(0, commit(self->fd, 1, 11));
	EXPECT_EQ(11, stamp_in("shelf/disk.img", 1));
	EXPECT_EQ(0, stamp_in("other/disk.img", 1));
}

TEST_F(keeper, sigterm_saves_a_mounted_disk_and_waits_for_the_unmount)
{
	const char *path = fdemu_device_path(DEVICE);
	int fd;

	close_device(self);
	ASSERT_EQ(0, kept_shell("mkfs.fat %s >/dev/null", path));
	ASSERT_EQ(0, mkdir("mnt", 0755));
	ASSERT_EQ(0, mount(path, "mnt", "vfat", 0, NULL));
	fd = creat("mnt/note", 0644);
	dprintf(fd, "before");

	ASSERT_EQ(0, kept_signal(KEPT, SIGTERM));
	sleep(2);
	EXPECT_EQ(0, kept_shell("test $(mtype -i " DISK " ::note) = before"));
	dprintf(fd, "-after");
	close(fd);
	EXPECT_EQ(0, umount("mnt"));
	EXPECT_TRUE(kept_await(KEPT, "medium/keeper", 0));
	EXPECT_EQ(0, kept_shell("test $(mtype -i " DISK " ::note) = before-after"));
	EXPECT_EQ(0, fdemu_device_eject(DEVICE, false, ERR));
}

TEST_F(keeper, a_stopped_keeper_fails_a_flush_and_then_catches_up)
{
	self->old_timeout_ms = set_parameter(TIMEOUT_PARAMETER, 300);
	ASSERT_EQ(0, kept_signal(KEPT, SIGSTOP));
	EXPECT_EQ(-EIO, commit(self->fd, 1, 11));
	ASSERT_EQ(0, kept_signal(KEPT, SIGCONT));
	EXPECT_TRUE(kept_await(KEPT, "medium/dirty", 0));
	EXPECT_EQ(11, stamp_in(DISK, 1));
}

TEST_F(keeper, a_stopped_keeper_never_saves_the_next_disk)
{
	pid_t stopped = kept_value(KEPT, "medium/keeper");

	ASSERT_GT(stopped, 0);
	self->old_timeout_ms = set_parameter(TIMEOUT_PARAMETER, 300);
	ASSERT_EQ(0, kept_signal(KEPT, SIGSTOP));
	ASSERT_EQ(0, kept_stamp(self->fd, 1, 11));
	close_device(self);
	EXPECT_EQ(-EIO, fdemu_device_eject(DEVICE, false, ERR));
	EXPECT_EQ(0, fdemu_device_eject(DEVICE, true, ERR));
	EXPECT_HAS("dropped", KEPT->warning);

	EXPECT_EQ(0, create(KEPT, "next.img", "pc-160"));
	EXPECT_EQ(0, kept_insert(KEPT, "next.img", INSTANT));
	self->fd = open_device(KEPT, O_DIRECT);
	EXPECT_EQ(0, kept_stamp(self->fd, 1, 22));
	kill(stopped, SIGCONT);
	sleep(1);
	EXPECT_EQ(0, stamp_in(DISK, 1));
	EXPECT_EQ(22, stamp_in("next.img", 1));
}

TEST_F(keeper, a_forced_eject_under_io_keeps_what_was_acknowledged)
{
	uint32_t acknowledged = 0;
	int status;
	pid_t pid;

	ASSERT_EQ(0, fdemu_device_set(DEVICE, "speed", "real", ERR));
	pid = fork();
	if (!pid) {
		close(self->fd);
		sleep(3);
		_exit(-fdemu_device_eject(DEVICE, true, ERR));
	}
	while (acknowledged < 100 && !commit(self->fd, 1, acknowledged + 1))
		acknowledged++;
	ASSERT_EQ(pid, waitpid(pid, &status, 0));
	EXPECT_EQ(0, status);
	EXPECT_GT(acknowledged, 0);
	EXPECT_LT(acknowledged, 100);
	EXPECT_GE(stamp_in(DISK, 1), acknowledged);
	EXPECT_EQ(1, kept_count_files("box"));
}

TEST_F(keeper, nothing_meant_for_the_old_disk_reaches_the_new)
{
	close_device(self);
	self->fd = open_device(KEPT, 0);
	ASSERT_EQ(0, create(KEPT, "next.img", "pc-160"));
	ASSERT_EQ(0, kept_stamp(self->fd, 1, 11));
	EXPECT_EQ(-EBUSY, fdemu_device_eject(DEVICE, false, ERR));
	ASSERT_EQ(0, fdemu_device_eject(DEVICE, true, ERR));
	EXPECT_HAS("was in use", KEPT->warning);
	EXPECT_EQ(-EBUSY, kept_insert(KEPT, "next.img", INSTANT));
	EXPECT_NE(0, commit(self->fd, 2, 22));

	close_device(self);
	ASSERT_EQ(0, kept_insert(KEPT, "next.img", INSTANT));
	self->fd = open_device(KEPT, 0);
	EXPECT_EQ(0, commit(self->fd, 3, 33));
	EXPECT_EQ(0, stamp_in("next.img", 1));
	EXPECT_EQ(0, stamp_in("next.img", 2));
	EXPECT_EQ(33, stamp_in("next.img", 3));
}

TEST_F(keeper, adoption_of_a_disk_in_use)
{
	EXPECT_EQ(-EBUSY, fdemu_device_adopt(DEVICE, NULL, ERR));
	ASSERT_EQ(0, kept_signal(KEPT, SIGKILL));
	ASSERT_TRUE(kept_await(KEPT, "medium/keeper", 0));
	EXPECT_EQ(-EIO, commit(self->fd, 1, 11));
	ASSERT_EQ(0, fdemu_device_adopt(DEVICE, NULL, ERR)) TH_LOG("%s", ERR->message);
	EXPECT_EQ(11, stamp_in(DISK, 1));
	EXPECT_EQ(0, commit(self->fd, 2, 22));
	EXPECT_EQ(22, stamp_in(DISK, 2));
}

TEST_F(keeper, adoption_takes_only_the_file_that_was_left)
{
	ASSERT_EQ(0, create(KEPT, "twin.img", "pc-160"));
	ASSERT_EQ(0, commit(self->fd, 1, 11));
	ASSERT_EQ(0, kept_signal(KEPT, SIGKILL));
	ASSERT_TRUE(kept_await(KEPT, "medium/keeper", 0));
	ASSERT_EQ(0, kept_stamp(self->fd, 2, 22));
	ASSERT_EQ(0, rename(DISK, "moved.img"));

	EXPECT_EQ(-ENOENT, fdemu_device_adopt(DEVICE, NULL, ERR));
	ASSERT_EQ(0, symlink("../moved.img", DISK));
	EXPECT_EQ(-ESTALE, fdemu_device_adopt(DEVICE, NULL, ERR));
	EXPECT_EQ(-ESTALE, fdemu_device_adopt(DEVICE, "twin.img", ERR));
	EXPECT_EQ(0, stamp_in("twin.img", 2));
	EXPECT_EQ(0, stamp_in("moved.img", 2));
	EXPECT_EQ(0, fdemu_device_adopt(DEVICE, "moved.img", ERR));
	EXPECT_EQ(22, stamp_in("moved.img", 2));
}

TEST_HARNESS_MAIN
