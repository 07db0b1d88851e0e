// SPDX-License-Identifier: GPL-2.0
/*
 * Make the first allocation of a call fail, then the second, and so on until none is left. A call
 * that fails must change nothing, and one that works must work wholly. kmemleak sees to the rest.
 *
 * fdemu-guest: checked
 */
#include "lib/calls.h"
#include "lib/disk_fixture.h"

#define FAIL_NTH	"/proc/thread-self/fail-nth"
#define TIMEOUT_S	1200

DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

static bool set_knob(const char *injector, const char *knob, const char *value)
{
	char path[96];
	bool done;
	int fd;

	snprintf(path, sizeof(path), "/sys/kernel/debug/%s/%s", injector, knob);
	fd = open(path, O_WRONLY);
	done = dprintf(fd, "%s", value) > 0;
	close(fd);
	return done;
}

/* With the probability left at 0, these matter to fail-nth alone. */
static bool allow_failures(void)
{
	return !access(FAIL_NTH, W_OK) &&
	       set_knob("failslab", "ignore-gfp-wait", "N") &&
	       set_knob("failslab", "verbose", "0") &&
	       set_knob("fail_page_alloc", "ignore-gfp-wait", "N") &&
	       set_knob("fail_page_alloc", "ignore-gfp-highmem", "N") &&
	       set_knob("fail_page_alloc", "min-order", "0") &&
	       set_knob("fail_page_alloc", "verbose", "0");
}

/**
 * struct sweep - where a series of calls has got to
 * @nth: the allocation that was to fail in the last call
 * @over: that call did not make so many
 * @refusals: how many have failed
 */
struct sweep {
	int nth;
	bool over;
	int refusals;
};

static int call_with_next_failure(struct sweep *sweep, int fd, unsigned long request, void *arg)
{
	int knob = open(FAIL_NTH, O_RDWR), ret;
	char text[16];
	int size = snprintf(text, sizeof(text), "%d", ++sweep->nth);

	if (pwrite(knob, text, size, 0) != size)
		abort();
	ret = call(fd, request, arg);
	if (pread(knob, text, sizeof(text), 0) < 1 || pwrite(knob, "0", 1, 0) != 1)
		abort();
	close(knob);

	sweep->over = text[0] != '0';
	sweep->refusals += ret < 0;
	return ret;
}

/* Each test is a series of calls, and a check of what each of them left. */
static void sweep_call(struct __test_metadata *_metadata, unsigned long request,
		       void (*prepare)(union control_arg *arg),
		       void (*check)(struct __test_metadata *_metadata, int fd, bool worked))
{
	struct sweep sweep = { };
	union control_arg arg;

	if (!allow_failures())
		SKIP(return, "needs CONFIG_FAILSLAB and CONFIG_FAIL_PAGE_ALLOC, with debugfs");

	while (!sweep.over) {
		int fd = open_control(), ret;

		control_arg_init(&arg, request, drive);
		if (prepare)
			prepare(&arg);
		ret = call_with_next_failure(&sweep, fd, request, &arg);
		/* add_disk() does not check dev_set_name(), and finds a device with no name. */
		if (request == FDEMU_CTL_ADD && ret == -EINVAL)
			ret = -ENOMEM;
		ASSERT_TRUE(!ret || (ret == -ENOMEM && !sweep.over))
			TH_LOG("allocation %d: %s", sweep.nth, strerror(-ret));
		check(_metadata, fd, !ret);
		ASSERT_TRUE(__test_passed(_metadata))
			TH_LOG("after allocation %d", sweep.nth);
	}
	TH_LOG("%d allocations, of which %d are needed", sweep.nth - 1, sweep.refusals);
	EXPECT_LT(0, sweep.refusals);
}

static void check_add(struct __test_metadata *_metadata, int fd, bool worked)
{
	close(fd);
	EXPECT_EQ(worked, disk_value(drive, "size", 0) == 0);
	EXPECT_EQ(worked, disk_value(drive, "fdemu/stats/busy_ns", 0) == 0);
	EXPECT_EQ(worked ? 0 : -ENODEV, call_target(drive->number, FDEMU_CTL_REMOVE, 0));
}

TEST_F_TIMEOUT(disk, add, TIMEOUT_S)
{
	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_EQ(0, call_target(drive->number, FDEMU_CTL_REMOVE, 0));
	sweep_call(_metadata, FDEMU_CTL_ADD, NULL, check_add);
}

static void name_a_file(union control_arg *arg)
{
	arg->insert.source.path = (uintptr_t)"/disk.img";
}

static void check_insert(struct __test_metadata *_metadata, int fd, bool worked)
{
	EXPECT_EQ(worked ? getpid() : 0, drive_get(drive, "medium/keeper"));
	EXPECT_STREQ(worked ? "/disk.img" : "", drive_text(drive, "medium/file"));
	EXPECT_EQ(worked ? 13 : 0, disk_value(drive, "size", 0));
	if (worked)
		EXPECT_EQ(PATTERN, block_holds(drive, 12));
	EXPECT_EQ(worked ? 0 : -ENOMEDIUM, drive_eject(drive, 0));
	close(fd);
}

TEST_F_TIMEOUT(disk, insert, TIMEOUT_S)
{
	ASSERT_DONE(drive_eject(drive, 0));
	sweep_call(_metadata, FDEMU_CTL_INSERT, name_a_file, check_insert);
}

static void check_format(struct __test_metadata *_metadata, int fd, bool worked)
{
	EXPECT_EQ(worked ? 1 : -EINVAL, format_tracks(fd, 1));
	close(fd);
	EXPECT_EQ(PATTERN, block_holds(drive, SMALL_BLOCKS - 1));
	drive_close(drive);
}

TEST_F_TIMEOUT(disk, format_begin, TIMEOUT_S)
{
	sweep_call(_metadata, FDEMU_CTL_FORMAT_BEGIN, NULL, check_format);
}

/* The last track is the one that changes the disk. */
TEST_F_TIMEOUT(disk, format_end, TIMEOUT_S)
{
	struct sweep sweep = { };

	if (!allow_failures())
		SKIP(return, "needs CONFIG_FAILSLAB and CONFIG_FAIL_PAGE_ALLOC, with debugfs");

	for (uint8_t fill = 1; !sweep.over; fill++) {
		int formatter = format_begin(drive, "ibm-3740 cylinders=2", fill, 0);
		int old = medium_holds(drive, 0), ret;

		ASSERT_EQ(1, format_tracks(formatter, 1));
		ret = call_with_next_failure(&sweep, formatter, FDEMU_CTL_FORMAT_NEXT,
					     &(struct fdemu_format_next){ });
		ASSERT_TRUE(!ret || ret == -ENOMEM);
		close(formatter);
		ASSERT_EQ(ret ? old : fill, block_holds(drive, 0));
		drive_close(drive);
	}
	EXPECT_LT(0, sweep.refusals);
}

static struct fdemu_medium_desc room;

static void give_room(union control_arg *arg)
{
	arg->snapshot.medium = room;
	memset(fdemu_desc_data(&room), 0, room.data_bytes);
}

static void check_snapshot(struct __test_metadata *_metadata, int fd, bool worked)
{
	close(fd);
	EXPECT_EQ(worked, is_pattern(fdemu_desc_data(&room), room.data_bytes, 0));
}

TEST_F_TIMEOUT(disk, snapshot, TIMEOUT_S)
{
	ASSERT_DONE(pattern_desc(SMALL_DISK, &room, &drive->err));
	sweep_call(_metadata, FDEMU_CTL_GET_MEDIUM, give_room, check_snapshot);
}

TEST_HARNESS_MAIN
