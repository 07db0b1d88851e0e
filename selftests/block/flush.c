// SPDX-License-Identifier: GPL-2.0
/* What waits for a save, and what it hears. The tests play the keeper: good, bad and absent. */
#include <poll.h>
#include <sys/syscall.h>

#include "drive/device.h"
#include "lib/disk_fixture.h"

#define TIMEOUT_MS	3000
#define FILL		0x5a

static int keeper;

/* The module's timeout is shared, so it is put back after each test. */
struct kept {
	struct drive drive;
	int timeout_ms;
};

/* Leave a disk with one write that is not saved. */
static void set_up_kept(struct __test_metadata *_metadata, struct kept *kept)
{
	set_up_disk(_metadata, &kept->drive, "memorex-552", NULL);
	if (!drive)
		return;
	keeper = keeper_insert(drive, SMALL_DISK);
	ASSERT_LE(0, keeper);
	ASSERT_EQ(0, keeper_poll(keeper, POLLIN | POLLPRI, 0));
	ASSERT_DONE(block_fill(drive, 0, FILL));
	kept->timeout_ms = set_keeper_timeout(TIMEOUT_MS);
	ASSERT_LE(0, kept->timeout_ms);
}

static void tear_down_kept(struct __test_metadata *_metadata, struct kept *kept)
{
	set_keeper_timeout(kept->timeout_ms);
	tear_down_disk(_metadata, &kept->drive);
}

#define KEPT_FIXTURE(name)							\
	FIXTURE(name) { struct kept kept; };					\
	FIXTURE_SETUP(name) { set_up_kept(_metadata, &self->kept); }		\
	FIXTURE_TEARDOWN_PARENT(name) { tear_down_kept(_metadata, &self->kept); }

static int save(int error)
{
	return keeper_report(keeper, drive, generation_of(drive), error);
}

static bool asked_to_save(void)
{
	return keeper_poll(keeper, POLLPRI, TIMEOUT_MS) == POLLPRI;
}

static int flush(struct drive *drive)
{
	return checked(fsync(drive_fd(drive)));
}

/* The block layer turns a direct O_DSYNC write into FUA, with no flush. */
static int write_fua(struct drive *drive)
{
	static uint8_t data[BLOCK] __attribute__((aligned(BLOCK)));
	int fd = open_block(drive, O_WRONLY | O_DIRECT | O_DSYNC);
	int ret = checked(pwrite(fd, data, BLOCK, BLOCK));

	close(fd);
	return ret == BLOCK ? 0 : ret;
}

static int sync_call(struct drive *drive)
{
	return call_target(drive->number, FDEMU_CTL_SYNC, 0);
}

static int last_close(struct drive *drive)
{
	drive_close(drive);
	return 0;
}

FIXTURE_VARIANT(waiter) {
	int (*wait)(struct drive *drive);
	int failure;
};

KEPT_FIXTURE(waiter)
KEPT_FIXTURE(kept)

FIXTURE_VARIANT_ADD(waiter, flush) { flush, -EIO };
FIXTURE_VARIANT_ADD(waiter, fua) { write_fua, -EIO };
FIXTURE_VARIANT_ADD(waiter, sync) { sync_call, -EIO };
FIXTURE_VARIANT_ADD(waiter, eject) { eject_by_force, -EIO };
FIXTURE_VARIANT_ADD(waiter, last_close) { last_close, 0 };

TEST_F(waiter, waits_until_its_own_writes_are_saved)
{
	int64_t older = generation_of(drive);
	struct task task;

	ASSERT_DONE(block_fill(drive, 2, FILL));
	task_start(&task, variant->wait, drive);
	ASSERT_TRUE(asked_to_save());
	EXPECT_TRUE(task_blocked(&task));

	ASSERT_EQ(0, keeper_report(keeper, drive, older, 0));
	EXPECT_TRUE(task_blocked(&task));

	ASSERT_EQ(0, save(0));
	EXPECT_EQ(0, task_wait(&task));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

static void expect_data_kept(struct __test_metadata *_metadata)
{
	EXPECT_EQ(1, drive_get(drive, "medium/dirty"));
	EXPECT_EQ(FILL, block_holds(drive, 0));
}

/* One keeper goes from bad to worse. The data outlasts it, and a new one saves it. */
TEST_F(waiter, is_let_down_by_a_failing_silent_or_dead_keeper)
{
	struct task task;
	int64_t start;

	task_start(&task, variant->wait, drive);
	ASSERT_TRUE(asked_to_save());
	ASSERT_EQ(0, save(ENOSPC));
	EXPECT_EQ(variant->failure, task_wait(&task));
	EXPECT_SAYS("medium/save_error", strerror(ENOSPC));
	EXPECT_SAYS("last_error", strerror(ENOSPC));
	expect_data_kept(_metadata);

	set_keeper_timeout(300);
	start = now_ns();
	EXPECT_EQ(variant->failure, variant->wait(drive));
	EXPECT_GE(now_ns() - start, 290 * MS);
	EXPECT_LT(now_ns() - start, TIMEOUT_MS * MS);
	EXPECT_SAYS("last_error", "does not answer");
	expect_data_kept(_metadata);

	set_keeper_timeout(TIMEOUT_MS);
	task_start(&task, variant->wait, drive);
	ASSERT_TRUE(asked_to_save());
	close(keeper);
	EXPECT_EQ(variant->failure, task_wait(&task));
	EXPECT_SAYS("last_error", "keeper is gone");
	expect_data_kept(_metadata);
	EXPECT_EQ(variant->failure, variant->wait(drive));
	expect_data_kept(_metadata);

	keeper = keeper_adopt(drive);
	EXPECT_EQ(POLLIN, keeper_poll(keeper, POLLIN, 0));
	task_start(&task, variant->wait, drive);
	ASSERT_TRUE(asked_to_save());
	ASSERT_EQ(0, save(0));
	EXPECT_EQ(0, task_wait(&task));
	EXPECT_STREQ("", drive_text(drive, "medium/save_error"));
}

TEST_F(kept, nothing_else_waits)
{
	EXPECT_EQ(POLLIN, keeper_poll(keeper, POLLIN | POLLPRI, 0));
	EXPECT_EQ(0, close(open_block(drive, O_RDWR)));
	EXPECT_STREQ("", drive_text(drive, "last_error"));

	ASSERT_EQ(0, save(0));
	EXPECT_EQ(PATTERN, block_holds(drive, 1));
	EXPECT_EQ(0, flush(drive));
	EXPECT_EQ(0, keeper_poll(keeper, POLLIN | POLLPRI, 0));
	EXPECT_EQ(0, drive_eject(drive, 0));
	EXPECT_EQ(POLLHUP, keeper_poll(keeper, POLLIN | POLLPRI, 0));

	ASSERT_DONE(drive_insert(drive, SMALL_DISK, 0));
	EXPECT_EQ(0, write_fua(drive));
	EXPECT_EQ(0, flush(drive));
	EXPECT_EQ(0, drive_eject(drive, 0));
}

TEST_F(kept, the_disk_can_be_used_during_a_flush)
{
	int64_t generation = generation_of(drive);
	struct task task;

	task_start(&task, flush, drive);
	ASSERT_TRUE(asked_to_save());
	EXPECT_EQ(0, block_fill(drive, 5, 1));
	EXPECT_EQ(1, block_holds(drive, 5));

	/* The later write is not the flush's concern, and is still to be saved. */
	ASSERT_EQ(0, keeper_report(keeper, drive, generation, 0));
	EXPECT_EQ(0, task_wait(&task));
	EXPECT_EQ(1, drive_get(drive, "medium/dirty"));
	EXPECT_EQ(POLLIN, keeper_poll(keeper, POLLIN | POLLPRI, 0));
	close(keeper);
}

/* The last close waits under the block layer's open_mutex. */
TEST_F(kept, the_last_close_saves_the_page_cache_too)
{
	int fd = open_block(drive, O_RDWR);
	struct task task;

	ASSERT_EQ(0, cached_fill(fd, 40, 0x33));
	close(fd);
	task_start(&task, last_close, drive);
	ASSERT_TRUE(asked_to_save());
	EXPECT_EQ(0x33, medium_holds(drive, 40));
	EXPECT_EQ(0, save(0));
	task_wait(&task);
	EXPECT_STREQ("", drive_text(drive, "last_error"));
}

TEST_F(kept, reports_that_bring_no_progress_buy_no_time)
{
	struct task task;

	set_keeper_timeout(500);
	task_start(&task, flush, drive);
	for (int reports = 0; task_blocked(&task); reports++) {
		ASSERT_LT(reports, 10);
		ASSERT_EQ(0, keeper_report(keeper, drive, generation_of(drive) - 1, 0));
	}
	EXPECT_EQ(-EIO, task_wait(&task));
	close(keeper);
}

TEST_F(kept, only_the_keeper_reports_and_only_on_what_is_written)
{
	EXPECT_EQ(-EBUSY, keeper_adopt(drive));
	EXPECT_EQ(-EPERM, keeper_report(open_control(), drive, generation_of(drive), 0));
	EXPECT_EQ(-EINVAL, keeper_report(keeper, drive, generation_of(drive) + 1, 0));
	EXPECT_EQ(1, drive_get(drive, "medium/dirty"));
	EXPECT_EQ(getpid(), drive_get(drive, "medium/keeper"));
	close(keeper);
	EXPECT_EQ(0, drive_get(drive, "medium/keeper"));
}

TEST_F(kept, a_message_cannot_write_to_the_terminal)
{
	struct fdemu_saved saved = {
		.drive = drive->number,
		.generation = generation_of(drive),
		.error = EIO,
		.message = "a\033[2J\nb",
	};

	ASSERT_EQ(0, call(keeper, FDEMU_CTL_SAVED, &saved));
	EXPECT_STREQ("a?[2J?b", drive_text(drive, "medium/save_error"));
	close(keeper);
}

/* Counted with no descriptor of ours open, since each is a user. */
static int module_users(void)
{
	FILE *file = fopen("/sys/module/fdemu/refcnt", "re");
	int users = -1;

	drive_close(drive);
	fdemu_device_close(drive->device);
	if (fdemu_device_open_number(drive->number, &drive->device, &drive->err) || !file ||
	    fscanf(file, "%d", &users) != 1)
		abort();
	drive->path = fdemu_device_path(drive->device);
	fclose(file);
	return users;
}

TEST_F(kept, unsaved_data_holds_off_eject_and_rmmod_until_it_is_rescued)
{
	int users;

	close(keeper);
	EXPECT_EQ(-EIO, drive_eject(drive, 0));
	EXPECT_NE(NULL, strstr(drive->err.message, "not been saved"));
	users = module_users();
	ASSERT_LT(0, users);
	ASSERT_EQ(-EWOULDBLOCK, checked(syscall(SYS_delete_module, "fdemu", O_NONBLOCK)));

	EXPECT_EQ(FILL, medium_holds(drive, 0));
	ASSERT_EQ(0, report_rescue(drive, generation_of(drive)));
	EXPECT_EQ(users - 1, module_users());

	/* Or until it is thrown away in so many words. */
	ASSERT_DONE(block_fill(drive, 1, FILL));
	EXPECT_EQ(users, module_users());
	EXPECT_EQ(0, drive_eject(drive, FDEMU_EJECT_DISCARD));
	EXPECT_EQ(users - 1, module_users());
}

/* A keeper that was stopped through the change would save the new disk over the old one's file. */
TEST_F(kept, the_old_keeper_cannot_touch_the_next_disk)
{
	struct fdemu_snapshot snapshot = { .drive = drive->number };
	int64_t old_generation = generation_of(drive);
	int next;

	set_keeper_timeout(20);
	ASSERT_DONE(drive_eject(drive, FDEMU_EJECT_DISCARD));
	next = keeper_insert(drive, SMALL_DISK);
	ASSERT_LE(0, next);
	ASSERT_DONE(block_fill(drive, 0, 1));

	EXPECT_EQ(POLLHUP, keeper_poll(keeper, POLLIN | POLLPRI, 0));
	EXPECT_EQ(-ENOMEDIUM, call(keeper, FDEMU_CTL_GET_MEDIUM, &snapshot));
	EXPECT_GT(0, save(0));

	/* Nor does a late rescue of the old disk count for this one. */
	report_rescue(drive, old_generation);
	EXPECT_EQ(1, drive_get(drive, "medium/dirty"));

	close(next);
	EXPECT_EQ(-ENOMEDIUM,
		  call(keeper, FDEMU_CTL_KEEP, &(struct fdemu_keep){ .drive = drive->number }));
}

TEST_HARNESS_MAIN
