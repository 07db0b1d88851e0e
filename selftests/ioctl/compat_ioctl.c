// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls as a 32-bit program makes them. On x86-64 any program can, through int 0x80, so this
 * needs no 32-bit C library. host/abi_layout.sh shows that the structures are the same.
 */
#include <linux/fd.h>
#include <sys/ioctl.h>

#include "lib/calls.h"
#include "lib/disk_fixture.h"

#define I386_IOCTL	54

/* Its struct floppy_struct ends in a pointer of four bytes. */
#define FLOPPY_BYTES_32	28
#define FDGETPRM_32	_IOC(_IOC_READ, 2, 0x04, FLOPPY_BYTES_32)

DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

#ifdef __x86_64__
static int call32(int fd, unsigned long request, void *arg)
{
	int ret;

	asm volatile ("int $0x80"
		      : "=a" (ret) : "a" (I386_IOCTL), "b" (fd), "c" (request), "d" (arg)
		      : "memory", "r8", "r9", "r10", "r11");
	return ret;
}

static void *low_memory(void)
{
	return mmap(NULL, 1 << 16, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT,
		    -1, 0);
}

/* Without the emulation the instruction faults. */
static bool can_call32(void)
{
	pid_t child = fork();
	int status;

	if (!child)
		_exit(call32(-1, 0, NULL) != -EBADF);
	return waitpid(child, &status, 0) == child && !status;
}

TEST_F(disk, the_control_node_answers)
{
	union control_arg *arg = low_memory();
	int control = open_control();

	if (!can_call32())
		SKIP(return, "this kernel runs no 32-bit programs");

	control_arg_init(arg, FDEMU_CTL_ADD, drive);
	EXPECT_EQ(-EEXIST, call32(control, FDEMU_CTL_ADD, arg));
	EXPECT_NE(NULL, strstr(arg->add.reason, "exists"));

	control_arg_init(arg, FDEMU_CTL_EJECT, drive);
	EXPECT_EQ(0, call32(control, FDEMU_CTL_EJECT, arg));
	control_arg_init(arg, FDEMU_CTL_INSERT, drive);
	EXPECT_EQ(0, call32(control, FDEMU_CTL_INSERT, arg));
	EXPECT_EQ(2 * 26 * 128, drive_get(drive, "medium/bytes"));
	EXPECT_EQ(PATTERN, block_holds(drive, 12));
}

TEST_F(disk, the_block_device_answers)
{
	struct fdemu_command *command = low_memory();
	struct floppy_struct *floppy = low_memory();
	uint8_t *data = low_memory();

	if (!can_call32())
		SKIP(return, "this kernel runs no 32-bit programs");

	command->op = FDEMU_OP_READ;
	command->number = 3;
	command->buffer = (uintptr_t)data;
	command->length = BLOCK;
	EXPECT_EQ(0, call32(drive_fd(drive), FDEMU_IOC_COMMAND, command));
	EXPECT_TRUE(is_pattern(data, BLOCK, 2 * BLOCK));

	memset(floppy, 0xff, sizeof(*floppy));
	EXPECT_EQ(0, call32(drive_fd(drive), FDGETPRM_32, floppy));
	EXPECT_EQ(SMALL_BLOCKS, floppy->size);
	EXPECT_TRUE(is_filled((char *)floppy + FLOPPY_BYTES_32 - 4, 4, 0));
	EXPECT_TRUE(is_filled((char *)floppy + FLOPPY_BYTES_32, 4, 0xff));

	EXPECT_EQ(0, call32(drive_fd(drive), FDEJECT, NULL));
	EXPECT_EQ(0, drive_get(drive, "medium/present"));
}
#else
TEST_F(disk, the_ioctls_answer)
{
	SKIP(return, "needs x86-64");
}
#endif

TEST_HARNESS_MAIN
