// SPDX-License-Identifier: GPL-2.0
/* Ioctls and sysfs writes with wrong sizes, flags, counts, names and pointers. */
#include <linux/fd.h>
#include <linux/hdreg.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "lib/calls.h"
#include "lib/disk_fixture.h"

DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

static union control_arg arg;

/* A new descriptor, in the role that the call needs. */
static int descriptor_for(unsigned long request)
{
	if (request == FDEMU_CTL_LINES || request == FDEMU_CTL_READ_TRACK ||
	    request == FDEMU_CTL_WRITE_TRACK)
		return claim_cable(drive);
	if (request == FDEMU_CTL_FORMAT_NEXT)
		return format_begin(drive, SMALL_DISK, 0, 0);
	return open_control();
}

static void expect_untouched(struct __test_metadata *_metadata)
{
	EXPECT_EQ(1, drive_get(drive, "stats/insertions"));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
}

/* The last @size bytes before a page that cannot be touched. */
static void *before_a_hole(size_t size)
{
	static char *pages;
	size_t page = getpagesize();

	if (!pages) {
		pages = mmap(NULL, 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		mprotect(pages, page, PROT_READ | PROT_WRITE);
	}
	return pages + page - size;
}

static unsigned long resized(unsigned long request, int change)
{
	return _IOC(_IOC_DIR(request), _IOC_TYPE(request), _IOC_NR(request),
		    _IOC_SIZE(request) + change);
}

TEST_F(disk, a_call_of_another_size_or_kind_is_unknown)
{
	int control = open_control(), count = 0;

	for_each_control_call(c) {
		const unsigned long wrong[] = {
			resized(c->request, -1),
			resized(c->request, 8),
			resized(c->request, -_IOC_SIZE(c->request)),
			c->request | IOCSIZE_MASK,
			c->request ^ IOC_OUT,
			c->request ^ (1 << _IOC_TYPESHIFT),
		};

		control_arg_init(&arg, c->request, drive);
		for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
			EXPECT_EQ(-ENOTTY, call(control, wrong[i], &arg))
				TH_LOG("%s as %#lx", c->name, wrong[i]);
		}
		EXPECT_EQ(-ENOTTY, call(drive_fd(drive), c->request, &arg));
		count++;
	}
	for (int nr = count; nr <= _IOC_NRMASK; nr++)
		EXPECT_EQ(-ENOTTY, call(control, _IOWR(FDEMU_IOCTL_TYPE, nr, arg.target), &arg));

	EXPECT_EQ(-ENOTTY, call(control, FDEMU_IOC_COMMAND, &arg));
	EXPECT_EQ(-ENOTTY, call(drive_fd(drive), resized(FDEMU_IOC_COMMAND, -8), &arg));
	EXPECT_EQ(-ENOTTY, call(drive_fd(drive), resized(FDGETPRM, 8), &arg));
	expect_untouched(_metadata);
}

TEST_F(disk, an_argument_out_of_reach_is_a_fault)
{
	static const unsigned long of_the_device[] = {
		FDEMU_IOC_COMMAND, FDGETPRM, FDFMTTRK, HDIO_GETGEO,
	};
	int control = open_control();

	for_each_control_call(c) {
		size_t most = _IOC_SIZE(c->request) - 1;

		control_arg_init(&arg, c->request, drive);
		memcpy(before_a_hole(most), &arg, most);
		EXPECT_EQ(-EFAULT, call(control, c->request, NULL));
		EXPECT_EQ(-EFAULT, call(control, c->request, (void *)-1024L));
		EXPECT_EQ(-EFAULT, call(control, c->request, before_a_hole(most)))
			TH_LOG("%s", c->name);
	}
	for (size_t i = 0; i < ARRAY_SIZE(of_the_device); i++)
		EXPECT_EQ(-EFAULT, call(drive_fd(drive), of_the_device[i], before_a_hole(4)));
	expect_untouched(_metadata);
}

TEST_F(disk, a_drive_that_is_not_there)
{
	static const int numbers[] = { FDEMU_ANY, FDEMU_MAX_DRIVES, INT32_MAX, INT32_MIN };
	int control = open_control();

	for_each_control_call(c) {
		for (size_t i = 0; c->names_drive && i < ARRAY_SIZE(numbers); i++) {
			control_arg_init(&arg, c->request, drive);
			arg.drive = numbers[i];
			EXPECT_EQ(-ENODEV, call(control, c->request, &arg))
				TH_LOG("%s of %d", c->name, numbers[i]);
		}
	}
}

static int call_with_bit(int fd, const struct control_call *c, size_t offset, unsigned int bit)
{
	uint32_t word;

	control_arg_init(&arg, c->request, drive);
	memcpy(&word, (char *)&arg + offset, sizeof(word));
	word |= 1U << bit;
	memcpy((char *)&arg + offset, &word, sizeof(word));
	return call(fd, c->request, &arg);
}

TEST_F(disk, unknown_flags_and_reserved_bytes_are_refused)
{
	for_each_control_call(c) {
		int fd = descriptor_for(c->request);

		for (unsigned int bit = 0; bit < 32; bit++) {
			if (c->known_flags & (1U << bit))
				continue;
			EXPECT_EQ(-EINVAL, call_with_bit(fd, c, c->flags_at, bit))
				TH_LOG("%s with flag %u", c->name, bit);
		}

		for (size_t i = 0; i < c->reserved_size; i++) {
			control_arg_init(&arg, c->request, drive);
			((char *)&arg)[c->reserved_at + i] = 1;
			EXPECT_EQ(-EINVAL, call(fd, c->request, &arg))
				TH_LOG("%s with reserved byte %zu", c->name, i);
		}
		close(fd);
	}
	expect_untouched(_metadata);
}

/* Otherwise the test above would prove nothing. */
TEST_F(disk, without_them_the_same_calls_are_well_formed)
{
	ASSERT_DONE(drive_eject(drive, 0));
	for_each_control_call(c) {
		int fd;

		if (!drive_get(drive, "medium/present"))
			close(keeper_insert(drive, SMALL_DISK));
		fd = descriptor_for(c->request);
		control_arg_init(&arg, c->request, drive);
		EXPECT_NE(-EINVAL, call(fd, c->request, &arg))
			TH_LOG("%s", c->name);
		close(fd);
	}
}

/* Make FDEMU_CTL_@request on @fd, with one thing changed in its argument. */
#define EXPECT_REFUSAL(error, fd, request, change)				\
	do {									\
		control_arg_init(&arg, FDEMU_CTL_##request, drive);		\
		(change);							\
		EXPECT_EQ(-(error), call(fd, FDEMU_CTL_##request, &arg));	\
	} while (0)

#define UNENDING(array)	memset(array, 'x', sizeof(array))

TEST_F(disk, names_must_end_and_numbers_be_in_range)
{
	static char long_path[PATH_MAX + 1];
	int fd = open_control();

	EXPECT_REFUSAL(EINVAL, fd, ADD, UNENDING(arg.add.model));
	EXPECT_REFUSAL(EINVAL, fd, ADD, strcpy(arg.add.model, "\033[2J"));
	EXPECT_EQ(NULL, strchr(arg.add.reason, '\033'));
	EXPECT_REFUSAL(EINVAL, fd, ADD, arg.add.drive = FDEMU_MAX_DRIVES);
	EXPECT_REFUSAL(EINVAL, fd, ADD, arg.add.drive = -2);
	EXPECT_REFUSAL(EINVAL, fd, ADD, arg.add.cable = -2);
	EXPECT_REFUSAL(EEXIST, fd, ADD, arg.add.cable = drive->number);
	EXPECT_REFUSAL(ENODEV, fd, ADD, (arg.add.drive = FDEMU_ANY, arg.add.cable = INT32_MAX));

	memset(long_path, 'x', PATH_MAX);
	EXPECT_REFUSAL(EINVAL, fd, INSERT, arg.insert.source.path = (uintptr_t)long_path);
	EXPECT_REFUSAL(EFAULT, fd, INSERT, arg.insert.source.path = 1);
	EXPECT_REFUSAL(EINVAL, fd, INSERT, UNENDING(arg.insert.source.container));
	EXPECT_REFUSAL(EINVAL, fd, INSERT, UNENDING(arg.insert.source.format));
	EXPECT_REFUSAL(EFAULT, fd, KEEP, arg.keep.source.path = 1);
	EXPECT_REFUSAL(EINVAL, fd, FORMAT_BEGIN, UNENDING(arg.format_begin.format));
	EXPECT_REFUSAL(EINVAL, fd, SAVED, UNENDING(arg.saved.message));
	EXPECT_REFUSAL(EINVAL, fd, SAVED, arg.saved.error = -EIO);

	EXPECT_REFUSAL(EINVAL, fd, SET_FAULT, arg.fault.kind = FDEMU_NR_FAULT_KINDS);
	EXPECT_REFUSAL(EINVAL, fd, SET_FAULT, arg.fault.kind = FDEMU_FAULT_SOFT);
	EXPECT_REFUSAL(EINVAL, fd, SET_FAULT, arg.fault.count = 1);
	EXPECT_REFUSAL(EINVAL, fd, SET_FAULT, arg.fault.flags = FDEMU_FAULT_CLEAR_ALL);
	EXPECT_REFUSAL(ENOENT, fd, SET_FAULT, arg.fault.cyl = 255);
	EXPECT_REFUSAL(ENOENT, fd, SET_FAULT, arg.fault.side = 2);
	EXPECT_REFUSAL(ENOENT, fd, SET_FAULT, arg.fault.number = 0);
	expect_untouched(_metadata);
}

/* The first two settings would move the drive's address. */
static struct fdemu_strap_setting *third_strap(void)
{
	arg.straps.nr_settings = 3;
	arg.straps.settings[0] = (struct fdemu_strap_setting){ "DS1", 0 };
	arg.straps.settings[1] = (struct fdemu_strap_setting){ "DS2", 1 };
	arg.straps.settings[2] = arg.straps.settings[1];
	return &arg.straps.settings[2];
}

TEST_F(disk, one_bad_strap_stops_them_all)
{
	int fd = open_control();

	EXPECT_REFUSAL(EINVAL, fd, SET_STRAPS, arg.straps.nr_settings = FDEMU_MAX_STRAPS + 1);
	EXPECT_REFUSAL(EINVAL, fd, SET_STRAPS, arg.straps.nr_settings = UINT32_MAX);
	EXPECT_REFUSAL(EINVAL, fd, SET_STRAPS, third_strap()->fitted = 2);
	EXPECT_REFUSAL(EINVAL, fd, SET_STRAPS, UNENDING(third_strap()->name));
	EXPECT_REFUSAL(ENOENT, fd, SET_STRAPS, third_strap()->name[0] = 'Q');
	EXPECT_EQ(1, drive_get(drive, "straps/DS1"));
	EXPECT_REFUSAL(0, fd, SET_STRAPS, third_strap());
	EXPECT_EQ(0, drive_get(drive, "straps/DS1"));
}

TEST_F(disk, a_descriptor_has_one_role)
{
	int fd = open_control();

	EXPECT_REFUSAL(EINVAL, fd, LINES, arg.lines.wait_ns = 1);
	EXPECT_REFUSAL(EINVAL, fd, FORMAT_NEXT, arg.format_next.flags = 0);
	EXPECT_EQ(POLLERR, keeper_poll(fd, POLLIN, 0));

	fd = claim_cable(drive);
	EXPECT_EQ(-EBUSY, claim_cable(drive));
	EXPECT_REFUSAL(EBUSY, fd, KEEP, arg.keep.flags = 0);
	EXPECT_REFUSAL(EBUSY, fd, FORMAT_BEGIN, arg.format_begin.flags = 0);
	EXPECT_REFUSAL(EINVAL, fd, FORMAT_NEXT, arg.format_next.flags = 0);
	EXPECT_REFUSAL(EINVAL, fd, LINES, arg.lines.inputs = 1ULL << FDEMU_LINE_READY);
	EXPECT_REFUSAL(EINVAL, fd, LINES, arg.lines.wait_ns = 3600 * SECOND + 1);
	EXPECT_REFUSAL(EINVAL, fd, LINES, arg.lines.wait_ns = UINT64_MAX);
	close(fd);
	expect_untouched(_metadata);
}

TEST_F(disk, a_snapshot_stays_within_its_buffers)
{
	struct fdemu_medium_desc room, *medium = &arg.snapshot.medium;
	int fd = open_control();

	ASSERT_DONE(pattern_desc(SMALL_DISK, &room, &drive->err));
	memset(fdemu_desc_data(&room), 0, room.data_bytes);
	EXPECT_REFUSAL(ERANGE, fd, GET_MEDIUM, (*medium = room, medium->nr_tracks--));
	EXPECT_REFUSAL(ERANGE, fd, GET_MEDIUM, (*medium = room, medium->nr_sectors--));
	EXPECT_REFUSAL(ERANGE, fd, GET_MEDIUM, (*medium = room, medium->data_bytes--));
	EXPECT_EQ(SMALL_BLOCKS * BLOCK, medium->data_bytes);
	EXPECT_TRUE(is_filled(fdemu_desc_data(&room), room.data_bytes, 0));

	EXPECT_REFUSAL(EFAULT, fd, GET_MEDIUM, (*medium = room, medium->tracks = 0));
	EXPECT_REFUSAL(EFAULT, fd, GET_MEDIUM, (*medium = room, medium->sectors = 0));
	EXPECT_REFUSAL(EFAULT, fd, GET_MEDIUM,
		       (*medium = room, medium->data = (uintptr_t)before_a_hole(BLOCK)));
}

/* Run a command on sector 1 of cylinder 0, with a sector's room just before a hole. */
#define EXPECT_COMMAND(error, operation, change)				\
	do {									\
		struct fdemu_command command = {				\
			.op = FDEMU_OP_##operation,				\
			.number = 1,						\
			.buffer = (uintptr_t)before_a_hole(BLOCK),		\
			.length = BLOCK,					\
		};								\
										\
		command.change;							\
		EXPECT_EQ(-(error), drive_command(drive, &command));		\
	} while (0)

TEST_F(disk, a_command_stays_within_its_buffer_and_the_disk)
{
	EXPECT_COMMAND(EINVAL, READ, op = FDEMU_NR_OPS);
	EXPECT_COMMAND(EINVAL, READ, flags = FDEMU_COMMAND_DELETED);
	EXPECT_COMMAND(EINVAL, WRITE, flags = FDEMU_COMMAND_DELETED << 1);
	EXPECT_COMMAND(EINVAL, WRITE, reserved = 1);
	EXPECT_COMMAND(EINVAL, WRITE, reserved2 = 1);
	EXPECT_COMMAND(EINVAL, WRITE, side = 2);
	EXPECT_COMMAND(EINVAL, WRITE, cyl = FDEMU_CYL_CURRENT);
	EXPECT_COMMAND(EINVAL, SEEK, cyl = 77);
	EXPECT_COMMAND(ENODATA, WRITE, cyl = 76);
	EXPECT_COMMAND(ENODATA, WRITE, number = 0);

	EXPECT_COMMAND(0, READ, length = UINT32_MAX);
	EXPECT_COMMAND(0, SCAN, length = UINT32_MAX);
	EXPECT_COMMAND(EMSGSIZE, READ, length = 0);
	EXPECT_COMMAND(EMSGSIZE, READ, length--);
	EXPECT_COMMAND(EMSGSIZE, WRITE, length--);
	EXPECT_COMMAND(EMSGSIZE, WRITE, length = UINT32_MAX);
	EXPECT_COMMAND(EMSGSIZE, SCAN,
		       length = SMALL_SECTORS * sizeof(struct fdemu_sector_desc) - 1);

	EXPECT_COMMAND(EFAULT, READ, buffer++);
	EXPECT_COMMAND(EFAULT, WRITE, buffer++);
	EXPECT_COMMAND(EFAULT, SCAN, buffer = 0);
	expect_untouched(_metadata);
}

TEST_F(disk, sysfs_keeps_its_value_when_given_a_bad_one)
{
	static const char *const writes[][2] = {
		{ "speed", "0" }, { "speed", "-1" }, { "speed", "1000001" }, { "speed", "fast" },
		{ "speed", "1.5" }, { "door", "ajar" }, { "door", "1" }, { "straps/DS2", "2" },
		{ "controller/retries", "101" }, { "controller/write_check", "2" },
		{ "controller/step_us", "4294970296" }, { "controller/step_us", "3 ms" },
		{ "faults/seed", "18446744073709551616" }, { "faults/seeks", "-1" },
		{ "medium/autoclear", "maybe" }, { "model", "teac-fd55f" }, { "stats/steps", "1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(writes); i++) {
		const char *before = strdup(drive_text(drive, writes[i][0]));

		EXPECT_STRNE("(unreadable)", before);
		EXPECT_GT(0, drive_set_text(drive, writes[i][0], writes[i][1]))
			TH_LOG("%s took %s", writes[i][0], writes[i][1]);
		EXPECT_STREQ(before, drive_text(drive, writes[i][0]));
	}
}

TEST_HARNESS_MAIN
