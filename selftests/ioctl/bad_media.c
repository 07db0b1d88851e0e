// SPDX-License-Identifier: GPL-2.0
/* The kernel trusts nothing in the description of a disk. */
#include "lib/disk_fixture.h"

#define DISK		"ibm-3740 cylinders=3"
#define TRACKS		3
#define TRACK_SECTORS	26
#define SECTORS		(TRACKS * TRACK_SECTORS)

/* 250 kbit/s for a sixth of a second. */
#define TRACK_BYTES	5208

DISK_FIXTURE(empty, "memorex-552", NULL)

static struct fdemu_medium_desc desc;
static struct fdemu_track_desc tracks[TRACKS];
static struct fdemu_sector_desc sectors[SECTORS];

/* Make the three above a good disk again. */
static void mend(void)
{
	static struct fdemu_medium_desc good;

	if (!good.bytes && pattern_desc(DISK, &good, &drive->err))
		abort();
	desc = good;
	desc.tracks = (uintptr_t)memcpy(tracks, (void *)(uintptr_t)good.tracks, sizeof(tracks));
	desc.sectors = (uintptr_t)memcpy(sectors, (void *)(uintptr_t)good.sectors, sizeof(sectors));
}

#define EXPECT_REFUSED(error, change)						\
	do {									\
		mend();								\
		(change);							\
		EXPECT_EQ(-(error), drive_insert_desc(drive, &desc, 0))		\
			drive_eject(drive, 0);					\
	} while (0)

TEST_F(empty, the_disk_as_a_whole)
{
	EXPECT_REFUSED(EINVAL, desc.flags = FDEMU_MEDIUM_DOUBLE_STEP << 1);
	EXPECT_REFUSED(EINVAL, desc.flags = FDEMU_MEDIUM_DOUBLE_STEP);
	EXPECT_REFUSED(EINVAL, desc.rpm = 0);
	EXPECT_REFUSED(EINVAL, desc.sides = 0);
	EXPECT_REFUSED(EINVAL, desc.sides = 3);
	EXPECT_REFUSED(EINVAL, desc.cylinders = FDEMU_MAX_CYLINDERS + 1);
	EXPECT_REFUSED(EINVAL, desc.holes = 16);
	EXPECT_REFUSED(EINVAL, desc.holes = 32);
	EXPECT_REFUSED(EINVAL, desc.nr_tracks--);
	EXPECT_REFUSED(EINVAL, desc.nr_tracks = 0);
	EXPECT_REFUSED(EINVAL, desc.nr_tracks = UINT32_MAX);
	EXPECT_REFUSED(EINVAL, desc.nr_tracks += 1U << 29);
	EXPECT_REFUSED(EINVAL, desc.nr_sectors--);
	EXPECT_REFUSED(EINVAL, desc.nr_sectors += 1U << 30);
	EXPECT_REFUSED(EINVAL, desc.bytes++);
	EXPECT_REFUSED(EINVAL, desc.bytes--);
	EXPECT_REFUSED(EINVAL, desc.data_bytes++);
	EXPECT_REFUSED(EINVAL, desc.data_bytes = UINT32_MAX);
	EXPECT_REFUSED(EFAULT, desc.tracks = 0);
	EXPECT_REFUSED(EFAULT, desc.sectors = 0);
	EXPECT_REFUSED(EFAULT, desc.data = 0);
	EXPECT_REFUSED(EFAULT, desc.data = -4096L);

	/* Well formed, but not for this drive. */
	EXPECT_REFUSED(EMEDIUMTYPE, desc.cylinders = 78);
	EXPECT_REFUSED(EMEDIUMTYPE, desc.rpm = 300);
	EXPECT_REFUSED(EMEDIUMTYPE, tracks[1].rate_kbps = 1000);
	EXPECT_EQ(0, drive_get(drive, "stats/insertions"));

	mend();
	EXPECT_EQ(0, drive_insert_desc(drive, &desc, 0));
}

TEST_F(empty, a_track)
{
	EXPECT_REFUSED(EINVAL, tracks[1].cyl = 0);
	EXPECT_REFUSED(EINVAL, tracks[1].cyl = TRACKS);
	EXPECT_REFUSED(EINVAL, tracks[1].side = 1);
	EXPECT_REFUSED(EINVAL, tracks[1].encoding = FDEMU_NR_ENCODINGS);
	EXPECT_REFUSED(EINVAL, tracks[1].framing = FDEMU_NR_FRAMINGS);
	EXPECT_REFUSED(EINVAL, tracks[1].framing = FDEMU_FRAMING_HARD);
	EXPECT_REFUSED(EINVAL, tracks[1].framing = FDEMU_FRAMING_INDEX);
	EXPECT_REFUSED(EINVAL, tracks[1].rate_kbps = 0);
	EXPECT_REFUSED(EINVAL, tracks[2].nr_sectors++);
	EXPECT_REFUSED(EINVAL, tracks[2].nr_sectors = UINT16_MAX);

	EXPECT_REFUSED(EINVAL, tracks[1].rate_kbps = 125);
	EXPECT_NE(NULL, strstr(drive->err.message, "cylinder 1 side 0"));
	EXPECT_NE(NULL, strstr(drive->err.message, "revolution"));
}

TEST_F(empty, a_sector)
{
	struct fdemu_sector_desc *last = &sectors[SECTORS - 1];

	EXPECT_REFUSED(EINVAL, last->flags = FDEMU_SECTOR_NO_ID << 1);
	EXPECT_REFUSED(EINVAL, last->fault = FDEMU_FAULT_DEFECT);
	EXPECT_REFUSED(EINVAL, last->fault_count = 1);
	EXPECT_REFUSED(EINVAL, last->reserved = 1);
	EXPECT_REFUSED(EINVAL, (last->size = 0, desc.bytes = desc.data_bytes -= 128));
	EXPECT_REFUSED(EINVAL, last->size++);
	EXPECT_REFUSED(EINVAL, last->size = UINT16_MAX);
	EXPECT_REFUSED(EINVAL, last->offset++);
	EXPECT_REFUSED(EINVAL, last->offset = 0);
	EXPECT_REFUSED(EINVAL, last->offset = -128);
	EXPECT_REFUSED(EINVAL, last->length = last->size);
	EXPECT_REFUSED(EINVAL, (last->length = 0, last->flags = FDEMU_SECTOR_ID_CRC));
	EXPECT_REFUSED(EINVAL, last->length = UINT16_MAX);
	EXPECT_REFUSED(EINVAL, last->position = last[-1].position + last[-1].length - 1);
	EXPECT_REFUSED(EINVAL, last->position = TRACK_BYTES);
}

static void flip_a_bit(void *data, size_t size)
{
	((uint8_t *)data)[random() % size] ^= 1 << random() % 8;
}

/* Whatever is taken, such as a change of ID, must then be a disk like any other. */
TEST_F_TIMEOUT(empty, any_flipped_bit_is_refused_or_harmless, 120)
{
	int taken = 0, refused = 0;

	srandom(3740);
	for (int round = 0; round < 300; round++) {
		int ret;

		mend();
		flip_a_bit(round % 4 ? (void *)sectors : tracks,
			   round % 4 ? sizeof(sectors) : sizeof(tracks));
		ret = drive_insert_desc(drive, &desc, 0);
		if (ret) {
			ASSERT_TRUE(ret == -EINVAL || ret == -EMEDIUMTYPE);
			refused++;
			continue;
		}
		ret = drive_verify(drive, desc.bytes / BLOCK * BLOCK, 0);
		ASSERT_TRUE(!ret || ret == -ENODATA)
			TH_LOG("round %d: %s", round, drive->err.message);
		ASSERT_DONE(drive_eject(drive, 0));
		taken++;
	}
	EXPECT_LT(30, taken);
	EXPECT_LT(30, refused);
}

TEST_HARNESS_MAIN
