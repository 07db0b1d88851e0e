// SPDX-License-Identifier: GPL-2.0
/* The PC floppy driver's ioctls. */
#include <linux/fd.h>
#include <linux/fdreg.h>
#include <linux/hdreg.h>

#include "lib/disk_fixture.h"

/* What the floppy driver formats with. */
#define FORMAT_FILL	0xf6

/* Its rate codes, for a drive that turns at the disk's own speed. */
#define KBPS_500	0
#define KBPS_250	2
#define RATE_FM		0x80

FIXTURE_VARIANT(geometry) {
	const char *model, *format;
	unsigned int blocks, cylinders, sides, track_blocks, sector_bytes, rate, stretch;
};

DISK_FIXTURE(geometry, variant->model, variant->format)
DISK_FIXTURE(floppy, "memorex-552", SMALL_DISK)

FIXTURE_VARIANT_ADD(geometry, pc_360) {
	"teac-fd55f", "pc-360", 720, 40, 2, 9, 512, KBPS_250, FD_STRETCH
};

FIXTURE_VARIANT_ADD(geometry, pc_1200) {
	"mitsubishi-m4854", "pc-1200", 2400, 80, 2, 15, 512, KBPS_500, 0
};

FIXTURE_VARIANT_ADD(geometry, pc_1232) {
	"remex-rfd4000", "pc-1232", 2464, 77, 2, 16, 1024, KBPS_500, 0
};

FIXTURE_VARIANT_ADD(geometry, ibm_3740) {
	"memorex-550", "ibm-3740", 501, 77, 1, 6, 128, KBPS_500 | RATE_FM, 0
};

/* The FM track at the start is not what the disk is like. */
FIXTURE_VARIANT_ADD(geometry, ibm_2d_256) {
	"memorex-552", "ibm-2d-256", 1996, 77, 2, 13, 256, KBPS_500, 0
};

TEST_F(geometry, is_the_disks)
{
	struct floppy_struct floppy;
	struct hd_geometry geo;

	ASSERT_EQ(0, call(drive_fd(drive), HDIO_GETGEO, &geo));
	EXPECT_EQ(variant->cylinders, geo.cylinders);
	EXPECT_EQ(variant->sides, geo.heads);
	EXPECT_EQ(variant->track_blocks, geo.sectors);
	EXPECT_EQ(0, geo.start);

	memset(&floppy, 0xff, sizeof(floppy));
	ASSERT_EQ(0, call(drive_fd(drive), FDGETPRM, &floppy));
	EXPECT_EQ(variant->blocks, floppy.size);
	EXPECT_EQ(variant->cylinders, floppy.track);
	EXPECT_EQ(variant->sides, floppy.head);
	EXPECT_EQ(variant->track_blocks, floppy.sect);
	EXPECT_EQ(variant->sector_bytes, 128 << FD_SIZECODE(&floppy));
	EXPECT_EQ(variant->rate, floppy.rate & ~FD_SIZECODEMASK);
	EXPECT_EQ(variant->stretch, floppy.stretch & FD_STRETCH);
	EXPECT_EQ(1, FD_SECTBASE(&floppy));
	EXPECT_EQ(NULL, floppy.name);
	EXPECT_EQ(0, drive_get(drive, "stats/busy_ns"));
}

static int format_track(int fd, unsigned int cyl, unsigned int side)
{
	return call(fd, FDFMTTRK, &(struct format_descr){ .track = cyl, .head = side });
}

TEST_F(floppy, an_empty_drive_has_no_geometry)
{
	struct floppy_struct floppy;
	struct hd_geometry geo;

	ASSERT_DONE(drive_eject(drive, 0));
	EXPECT_EQ(-ENOMEDIUM, call(drive_fd(drive), HDIO_GETGEO, &geo));
	EXPECT_EQ(-ENOMEDIUM, call(drive_fd(drive), FDGETPRM, &floppy));
	EXPECT_EQ(-ENOMEDIUM, format_track(drive_fd(drive), 0, 0));
	EXPECT_EQ(0, call(drive_fd(drive), FDEJECT, NULL));
}

TEST_F(floppy, formatting_fills_one_track_in_one_revolution)
{
	const unsigned int first = (2 * 3 + 1) * SMALL_SECTORS, last = first + SMALL_SECTORS - 1;
	int fd = open_block(drive, O_RDWR);
	struct stats mark;

	ASSERT_EQ(0, call(fd, FDFMTBEG, NULL));
	mark = drive_stats(drive);
	ASSERT_EQ(0, format_track(fd, 0, 0));
	EXPECT_NS(REVOLUTIONS(1), drive_stats(drive).transfer_ns - mark.transfer_ns);

	/* Neither a clean page nor a dirty one outlives its track. */
	ASSERT_EQ(PATTERN, cached_holds(fd, first));
	ASSERT_EQ(0, cached_fill(fd, last, 1));
	ASSERT_EQ(0, format_track(fd, 3, 1));
	EXPECT_EQ(FORMAT_FILL, cached_holds(fd, first));
	ASSERT_EQ(0, call(fd, FDFMTEND, NULL));

	EXPECT_EQ(PATTERN, block_holds(drive, first - 1));
	for (unsigned int block = first; block <= last; block++)
		EXPECT_EQ(FORMAT_FILL, block_holds(drive, block));
	EXPECT_EQ(PATTERN, block_holds(drive, last + 1));
}

TEST_F(floppy, formatting_is_refused_where_it_should_be)
{
	int holder = open_block(drive, O_RDONLY | O_EXCL);

	EXPECT_EQ(-EBUSY, format_track(drive_fd(drive), 0, 0));
	close(holder);
	EXPECT_EQ(-EINVAL, format_track(drive_fd(drive), 0, 2));
	EXPECT_EQ(-EINVAL, format_track(drive_fd(drive), 10, 0));
	EXPECT_EQ(-EINVAL, format_track(drive_fd(drive), 77, 0));
	EXPECT_EQ(-EINVAL, format_track(drive_fd(drive), 256, 0));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, SMALL_DISK, FDEMU_INSERT_PROTECT));
	EXPECT_EQ(-EROFS, call(drive_fd(drive), FDFMTBEG, NULL));
	EXPECT_EQ(-EROFS, format_track(drive_fd(drive), 0, 0));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

TEST_F(floppy, fdflush_writes_the_cache_out_and_forgets_it)
{
	int fd = open_block(drive, O_RDWR);

	ASSERT_EQ(PATTERN, cached_holds(fd, 100));
	ASSERT_DONE(block_fault(drive, 100, FDEMU_FAULT_DATA_CRC, 0));
	ASSERT_EQ(PATTERN, cached_holds(fd, 100));
	ASSERT_EQ(0, cached_fill(fd, 0, 1));

	ASSERT_EQ(0, call(fd, FDFLUSH, NULL));
	EXPECT_EQ(1, medium_holds(drive, 0));
	EXPECT_EQ(-EIO, cached_holds(fd, 100));
}

TEST_F(floppy, fdeject_needs_to_be_the_only_opener)
{
	int fd = open_block(drive, O_RDONLY), other = open_block(drive, O_RDONLY);

	EXPECT_EQ(-EBUSY, call(fd, FDEJECT, NULL));
	close(other);
	ASSERT_EQ(PATTERN, cached_holds(fd, 0));
	EXPECT_EQ(0, call(fd, FDEJECT, NULL));
	EXPECT_EQ(0, drive_get(drive, "medium/present"));
	EXPECT_GT(0, cached_holds(fd, 0));
	close(fd);
	EXPECT_EQ(0, drive_insert(drive, SMALL_DISK, 0));
}

TEST_F(floppy, fdeject_does_not_drop_what_is_only_in_the_cache)
{
	int fd;

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_EQ(0, close(keeper_insert(drive, SMALL_DISK)));
	fd = open_block(drive, O_RDWR);
	ASSERT_EQ(0, cached_fill(fd, 0, 1));
	EXPECT_EQ(-EIO, call(fd, FDEJECT, NULL));
	EXPECT_EQ(1, medium_holds(drive, 0));
}

TEST_F(floppy, those_of_the_pc_controller_are_unknown)
{
	static const unsigned long requests[] = {
		FDRAWCMD, FDSETPRM, FDDEFPRM, FDCLRPRM, FDGETDRVPRM, FDGETDRVSTAT, FDGETDRVTYP,
		FDGETFDCSTAT, FDPOLLDRVSTAT, FDRESET, FDTWADDLE,
	};
	static char room[1024];

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++)
		EXPECT_EQ(-ENOTTY, call(drive_fd(drive), requests[i], room));
}

TEST_HARNESS_MAIN
