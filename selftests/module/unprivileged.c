// SPDX-License-Identifier: GPL-2.0
/*
 * Without CAP_SYS_ADMIN nothing about a drive can be changed. File modes would say so first, so
 * these callers have descriptors that root opened, or are root less that one capability.
 */
#include <glob.h>
#include <linux/capability.h>
#include <linux/fd.h>
#include <linux/hdreg.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "lib/calls.h"
#include "lib/disk_fixture.h"

#define NOBODY	65534

static int become_nobody(void)
{
	return checked(setresgid(NOBODY, NOBODY, NOBODY) ?: setresuid(NOBODY, NOBODY, NOBODY));
}

static int lose_sys_admin(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, sets))
		return -errno;
	sets[CAP_TO_INDEX(CAP_SYS_ADMIN)].effective &= ~CAP_TO_MASK(CAP_SYS_ADMIN);
	return checked(syscall(SYS_capset, &header, sets));
}

/* As in a container: every capability, but none over the machine. */
static int enter_user_namespace(void)
{
	return checked(unshare(CLONE_NEWUSER));
}

FIXTURE_VARIANT(user) {
	int (*step_down)(void);
};

DISK_FIXTURE(user, "memorex-552", SMALL_DISK)
DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

FIXTURE_VARIANT_ADD(user, nobody) { become_nobody };
FIXTURE_VARIANT_ADD(user, lesser_root) { lose_sys_admin };
FIXTURE_VARIANT_ADD(user, contained_root) { enter_user_namespace };

static void find_attributes(glob_t *files)
{
	char pattern[64];

	snprintf(pattern, sizeof(pattern), "/sys/block/fdemu%d/fdemu/{*,*/*}", drive->number);
	if (glob(pattern, GLOB_BRACE, NULL, files))
		abort();
}

#define MAX_WRITABLE	128

TEST_F(user, changes_nothing)
{
	int control = open_control(), device = drive_fd(drive), writable[MAX_WRITABLE], count = 0;
	union control_arg arg;
	glob_t files;

	find_attributes(&files);
	for (size_t i = 0; i < files.gl_pathc && count < MAX_WRITABLE; i++) {
		writable[count] = open(files.gl_pathv[i], O_RDWR);
		count += writable[count] >= 0;
	}
	ASSERT_LT(20, count);
	if (variant->step_down())
		SKIP(return, "cannot become such a user here");

	for_each_control_call(c) {
		control_arg_init(&arg, c->request, drive);
		EXPECT_EQ(-EPERM, call(control, c->request, &arg))
			TH_LOG("%s", c->name);
	}

	/* Each file is offered the value that it has, which cannot be out of range. */
	while (count--) {
		char value[32];
		ssize_t size = read(writable[count], value, sizeof(value));

		ASSERT_LT(0, size);
		EXPECT_EQ(-EPERM, checked(write(writable[count], value, size)));
	}

	EXPECT_EQ(-EPERM, call(device, FDEJECT, NULL));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes, 0));
}

TEST_F(disk, the_modes_let_others_look_and_no_more)
{
	struct stat status;
	glob_t files;

	ASSERT_EQ(0, stat(CONTROL_PATH, &status));
	EXPECT_EQ(0, status.st_mode & S_IRWXO);
	ASSERT_EQ(0, stat(drive->path, &status));
	EXPECT_EQ(0, status.st_mode & S_IRWXO);

	find_attributes(&files);
	for (size_t i = 0; i < files.gl_pathc; i++) {
		ASSERT_EQ(0, stat(files.gl_pathv[i], &status));
		EXPECT_EQ(S_IROTH, status.st_mode & (S_IROTH | S_IWOTH | S_IWGRP))
			TH_LOG("%s", files.gl_pathv[i]);
	}
}

static struct fdemu_command *first_sector(enum fdemu_op op)
{
	static struct fdemu_command command;
	static uint8_t data[BLOCK];

	command = (struct fdemu_command){
		.op = op,
		.number = 1,
		.buffer = (uintptr_t)memset(data, 1, BLOCK),
		.length = BLOCK,
	};
	return &command;
}

static void expect_no_writes(struct __test_metadata *_metadata, int fd)
{
	EXPECT_EQ(-EPERM, call(fd, FDEMU_IOC_COMMAND, first_sector(FDEMU_OP_WRITE)));
	EXPECT_EQ(-EPERM, call(fd, FDFMTBEG, NULL));
	EXPECT_EQ(-EPERM, call(fd, FDFMTTRK, &(struct format_descr){ }));
	EXPECT_EQ(-EPERM, call(fd, FDFMTEND, NULL));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

TEST_F(disk, a_read_only_descriptor_writes_nothing_whoever_holds_it)
{
	int reader = open_block(drive, O_RDONLY), writer = open_block(drive, O_RDWR);
	struct hd_geometry geo;

	/* Access mode 3 is the floppy tools' "for ioctls only". */
	expect_no_writes(_metadata, open_block(drive, O_ACCMODE));
	expect_no_writes(_metadata, reader);
	ASSERT_EQ(0, become_nobody());
	expect_no_writes(_metadata, reader);

	EXPECT_EQ(0, call(reader, HDIO_GETGEO, &geo));
	EXPECT_EQ(0, call(reader, FDEMU_IOC_COMMAND, first_sector(FDEMU_OP_READ)));
	EXPECT_EQ(PATTERN, cached_holds(reader, 0));

	/* A member of the group floppy can write sectors as well as blocks. */
	EXPECT_EQ(0, call(writer, FDEMU_IOC_COMMAND, first_sector(FDEMU_OP_WRITE)));
	EXPECT_EQ(1, cached_holds(reader, 0));
}

TEST_HARNESS_MAIN
