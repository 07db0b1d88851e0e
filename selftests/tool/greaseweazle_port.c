// SPDX-License-Identifier: GPL-2.0
/*
 * The Greaseweazle's protocol, byte by byte: what gw cannot be made to send, or does
 * not show. Opcodes and statuses are the firmware's numbers.
 */
#include "lib/disk_fixture.h"
#include "lib/gw_client.h"
#include "lib/kept.h"

#define TURN_TICKS	12000000
#define SOUND_TRACK	"..............."

DISK_FIXTURE(disk, "memorex-552", SMALL_DISK)

static struct gw_capture capture;

#define START()	ASSERT_LT(0, gw_start("%s", drive->path))

#define EXPECT_REPORTED(words)						\
	do {								\
		EXPECT_NE(NULL, strstr(gw_reports(), words)) {		\
			TH_LOG("it reported: %s", gw_reports());	\
		}							\
	} while (0)

TEST_F(disk, nonsense_gets_the_protocols_errors)
{
	START();
	EXPECT_EQ(1, GW(200, 2));
	EXPECT_EQ(1, GW(1, 6, 0, 0, 0, 0));
	EXPECT_EQ(1, GW(0, 0));
	EXPECT_EQ(1, GW(13, 5, 1, 2, 3));
	EXPECT_EQ(1, GW(5, 4, 0, 17));
	EXPECT_EQ(7, GW(2, 3, 1));
	EXPECT_EQ(7, GW(0, 3, 7));
	EXPECT_EQ(8, GW(12, 3, 0));
	EXPECT_EQ(0, GW(14, 3, 1));
	EXPECT_EQ(9, GW(12, 3, 2));
	EXPECT_EQ(10, GW(15, 4, 8, 0));
	EXPECT_EQ(10, GW(20, 3, 200));
	EXPECT_EQ(0, gw_begin(0, 0));
	EXPECT_EQ(11, GW(2, 4, 0xff, 0xff));

	/* An index code has no place in a write. */
	EXPECT_EQ(0, GW(8, 4, 1, 1));
	gw_send(GW_BYTES(100, 255, 1, 1, 1, 1, 1, 100, 0));
	EXPECT_EQ(1, gw_byte());
	EXPECT_EQ(1, GW(9, 2));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

/* A read that follows another starts just after an index, so three edges are three turns. */
static void expect_real_speed(struct __test_metadata *_metadata)
{
	int64_t start_ns;

	ASSERT_EQ(0, gw_begin(0, 1));
	ASSERT_EQ(0, gw_read(&capture, 1));
	start_ns = now_ns();
	ASSERT_EQ(0, gw_read(&capture, 3));
	EXPECT_GT(now_ns() - start_ns, REVOLUTIONS(3) - 5 * MS);
	EXPECT_LT(now_ns() - start_ns, REVOLUTIONS(3) + 5 * MS);

	/* The disk turns on while the client thinks. */
	sleep_ns(100 * MS);
	ASSERT_EQ(0, gw_read(&capture, 1));
	EXPECT_GT(capture.index[0], GW_TICKS(REVOLUTIONS(1) - 105 * MS));
	EXPECT_LT(capture.index[0], GW_TICKS(REVOLUTIONS(1) - 100 * MS));
}

TEST_F(disk, a_read_takes_its_revolutions_on_a_drive)
{
	NEED_EXACT_CLOCK();
	ASSERT_DONE(drive_set_text(drive, "speed", "real"));
	sleep_ns(3 * SECOND);
	START();
	expect_real_speed(_metadata);
}

TEST_F(disk, and_on_an_image_file)
{
	NEED_EXACT_CLOCK();
	ASSERT_EQ(0, kept_shell("fdemuctl create --force --format ibm-3740 $TMPDIR/gw.imd"));
	ASSERT_LT(0, gw_start("$TMPDIR/gw.imd"));
	expect_real_speed(_metadata);
	EXPECT_EQ(0, kept_shell("rm $TMPDIR/gw.imd"));
}

/* Memorex 5.1: the head takes 35 ms to load. The read command takes 1 ms of that. */
TEST_F(disk, there_is_no_flux_until_the_drive_gives_data)
{
	START();
	ASSERT_EQ(0, gw_begin(0, 0));
	ASSERT_EQ(0, GW(13, 2));
	ASSERT_EQ(0, GW(12, 3, 0));
	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_GT(capture.ticks[0], GW_TICKS(33 * MS));
	EXPECT_LT(capture.ticks[0], GW_TICKS(35 * MS));
	EXPECT_REPORTED("head_load: ");
}

TEST_F(disk, faults_show_in_the_flux_revolution_by_revolution)
{
	START();
	ASSERT_EQ(0, gw_begin(0, 3));
	ASSERT_EQ(0, gw_read(&capture, 1));
	ASSERT_DONE(sector_fault(drive, 3, 0, 2, FDEMU_FAULT_SOFT, 2));
	ASSERT_DONE(sector_fault(drive, 3, 0, 5, FDEMU_FAULT_DEFECT, 0));
	ASSERT_DONE(sector_fault(drive, 3, 0, 9, FDEMU_FAULT_ID_CRC, 0));
	ASSERT_DONE(sector_fault(drive, 3, 0, 15, FDEMU_FAULT_NO_ID, 0));

	/* The turn before the first index has used up one of the soft fault's two. */
	ASSERT_EQ(0, gw_read(&capture, 3));
	EXPECT_STREQ(".C..C...?.....", gw_sectors(&capture, 0, NULL));
	EXPECT_STREQ("....C...?.....", gw_sectors(&capture, 1, NULL));
}

TEST_F(disk, every_hole_of_a_hard_sectored_disk_is_an_index_edge)
{
	unsigned int halves = 0;

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_strap(drive, "HSI=1"));
	ASSERT_DONE(drive_insert(drive, "ibm-3740 cylinders=2 sectors=32 framing=hard", 0));
	START();
	ASSERT_EQ(0, gw_begin(0, 0));
	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_EQ(TURN_TICKS / 10, (capture.index[1] - capture.index[0] + 5) / 10);
	EXPECT_EQ(0, capture.count);
	EXPECT_REPORTED("hard-sectored disks have no flux");

	ASSERT_DONE(drive_strap(drive, "HSI=0"));
	ASSERT_EQ(0, gw_read(&capture, 34));
	EXPECT_EQ(TURN_TICKS / 10, (capture.index[33] - capture.index[0] + 5) / 10);
	for (int i = 0; i < 33; i++)
		halves += capture.index[i + 1] - capture.index[i] < TURN_TICKS / 48;
	EXPECT_EQ(2, halves);
}

TEST_F(disk, m2fm_goes_both_ways)
{
	int cyl;

	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_DONE(drive_insert(drive, "ibm-3740 cylinders=3 sectors=52 encoding=m2fm", 0));
	START();
	ASSERT_EQ(0, gw_begin(0, 2));
	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_EQ(52, strspn(gw_sectors(&capture, 0, &cyl), "."));
	ASSERT_EQ(0, GW(2, 3, 0));
	ASSERT_EQ(0, gw_write(&capture));
	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_EQ(52, strspn(gw_sectors(&capture, 0, &cyl), "."));
	EXPECT_EQ(2, cyl);
}

/* Sector 1 passes from 2.3 to 11.5 ms after the index, and sector 2 begins at 12.9. */
TEST_F(disk, a_short_erase_spoils_only_what_it_meets)
{
	START();
	ASSERT_EQ(0, gw_begin(0, 0));
	ASSERT_EQ(0, gw_read(&capture, 1));
	ASSERT_EQ(0, GW(17, 6, GW_LE32(GW_TICKS(8 * MS))));
	ASSERT_EQ(0, gw_byte());
	ASSERT_EQ(0, GW(16, 2));
	EXPECT_EQ(-ENODATA, block_holds(drive, 0));
	EXPECT_EQ(0, drive_verify(drive, drive->bytes - BLOCK, BLOCK));
}

TEST_F(disk, a_client_that_dies_does_not_spoil_the_next)
{
	START();
	ASSERT_EQ(0, gw_begin(0, 0));
	ASSERT_EQ(0, GW(7, 8, GW_LE32(0), 0, 0));
	sleep_ns(100 * MS);
	gw_reopen();

	ASSERT_EQ(0, GW(8, 4, 0, 0));
	gw_send(GW_BYTES(100, 255, 2, 255, 255, 255, 1, 100, 100));
	sleep_ns(100 * MS);
	gw_reopen();

	gw_send(GW_BYTES(2, 200, 1));
	sleep_ns(100 * MS);
	gw_reopen();

	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_STREQ(SOUND_TRACK, gw_sectors(&capture, 0, NULL));
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

static int64_t cpu_ns(pid_t pid)
{
	struct timespec used;
	clockid_t clock;

	if (clock_getcpuclockid(pid, &clock) || clock_gettime(clock, &used))
		abort();
	return used.tv_sec * SECOND + used.tv_nsec;
}

TEST_F(disk, an_idle_server_lets_go_and_sleeps)
{
	pid_t server = gw_start("%s", drive->path);
	int64_t used_ns;

	/* A watchdog of 512 ms, and a client that leaves its drive selected. */
	ASSERT_EQ(0, GW(4, 13, 0, 10, 0, 0x10, 0x27, 15, 0, 0, 0, 0, 2));
	ASSERT_EQ(0, gw_begin(0, 0));
	EXPECT_EQ(-EBUSY, claim_cable(drive));
	sleep_ns(SECOND);
	EXPECT_EQ(0, drive_verify(drive, BLOCK, 0));

	used_ns = cpu_ns(server);
	sleep_ns(2 * SECOND);
	EXPECT_EQ(used_ns, cpu_ns(server));
	EXPECT_EQ(7, GW(2, 3, 1));
}

TEST_F(disk, the_head_is_found_again_after_block_io)
{
	int cyl;

	START();
	ASSERT_EQ(0, gw_begin(0, 2));
	ASSERT_EQ(0, GW(6, 4, 0, 0));
	ASSERT_EQ(0, GW(13, 2));
	EXPECT_EQ(PATTERN, block_holds(drive, SMALL_BLOCKS - 1));
	ASSERT_EQ(0, gw_begin(0, 2));
	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_STREQ(SOUND_TRACK, gw_sectors(&capture, 0, &cyl));
	EXPECT_EQ(2, cyl);
	EXPECT_STREQ("", gw_reports());
}

TEST_F(disk, another_drive_on_the_cable_answers_too)
{
	struct drive second = {};

	ASSERT_EQ(0, drive_add(&second, "memorex-550", drive));
	EXPECT_EQ(0, drive_strap(&second, "DS1=0 DS2=1"));
	EXPECT_EQ(0, drive_insert(&second, "ibm-3740 cylinders=2", 0));
	EXPECT_LT(0, gw_start("%s", drive->path));
	EXPECT_EQ(0, gw_begin(1, 1));
	EXPECT_EQ(0, gw_read(&capture, 2));
	EXPECT_EQ(26, strspn(gw_sectors(&capture, 0, NULL), "."));
	EXPECT_EQ(0, GW(16, 2));
	EXPECT_EQ(0, drive_remove(&second));
}

TEST_F(disk, a_disk_that_is_held_is_read_but_not_written)
{
	START();
	ASSERT_LE(0, open_block(drive, O_RDONLY | O_EXCL));
	ASSERT_EQ(0, gw_begin(0, 1));
	ASSERT_EQ(0, gw_read(&capture, 2));
	EXPECT_EQ(6, gw_write(&capture));
	EXPECT_REPORTED("mounted");
	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
}

/* Cylinder 0 is FM on side 0, so this changes its encoding, its size and its IDs. */
TEST_F(disk, the_keeper_saves_a_track_of_another_layout)
{
	ASSERT_DONE(drive_eject(drive, 0));
	ASSERT_EQ(0, kept_shell("cd $TMPDIR && fdemuctl create --force --format ibm-2d-256 %s %s",
				"--comment kept gw.imd && fdemuctl insert gw.imd -d", drive->path));
	START();
	ASSERT_EQ(0, gw_begin(0, 5));
	ASSERT_EQ(0, gw_read(&capture, 2));
	ASSERT_EQ(0, GW(2, 3, 0));
	ASSERT_EQ(0, gw_write(&capture));
	ASSERT_EQ(0, GW(2, 3, 9));
	ASSERT_EQ(0, GW(17, 6, GW_LE32(TURN_TICKS)));
	ASSERT_EQ(0, gw_byte());

	EXPECT_EQ(0, drive_get(drive, "medium/dirty"));
	EXPECT_EQ(0, kept_shell("cd $TMPDIR && fdemuctl info gw.imd >gw.txt 2>&1; %s && %s && %s",
				"grep -q 'Size: *1025024 ' gw.txt", "grep -q kept gw.txt",
				"grep -q 'cylinder 9 side 0: every sector absent' gw.txt"));
	EXPECT_EQ(0, GW(16, 2));
	EXPECT_EQ(0, kept_shell("fdemuctl eject %s && rm $TMPDIR/gw.*", drive->path));
}

TEST_HARNESS_MAIN
