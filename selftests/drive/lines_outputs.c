// SPDX-License-Identifier: GPL-2.0
/* What a drive puts on its connector. */
#include "lib/each_model.h"
#include "lib/sequence.h"

MODEL_FIXTURE(outputs)
ALL_VARIANTS(outputs);

/* The connector tables: Memorex 6.1, 1977 3.2.1, Remex table 3-1, TEAC 102, Mitsubishi 3-2. */
static const struct {
	enum model_set models;
	const char *names;
} connectors[] = {
	{ ALL_MODELS, "drive_select_1 drive_select_2 drive_select_3 direction step write_gate" },
	{ ALL_MODELS, "write_data index track00 write_protect read_data" },
	{ ALL_MODELS & ~FD235HF, "in_use ready" },
	{ ALL_MODELS, "lamp door_open door_lock" },
	{ EIGHT_INCH, "drive_select_4 head_load" },
	{ EIGHT_INCH | M4854 | FD235HF, "disk_change" },
	{ MINI, "drive_select_0 motor_on" },
	{ TWO_HEADS, "side_select" },
	{ TWO_HEADS_8, "two_sided" },
	{ MEMOREX | RFDX001, "sector separated_data separated_clock" },
	{ SHUGART, "low_current" },
	{ M4854, "normal_density" },
};

MODEL_TEST(outputs, sysfs_shows_the_lines_of_the_connector)
{
	struct drive *drive = self->drive;

	MUST(drive, add_instant(self->manual, drive));
	for (size_t i = 0; i < ARRAY_SIZE(connectors); i++) {
		char names[128], *rest = strcpy(names, connectors[i].names), *name, path[64];

		while ((name = strsep(&rest, " "))) {
			snprintf(path, sizeof(path), "signals/%s", name);
			EXPECT_EQ(!!(connectors[i].models & variant->id),
				  drive_get(drive, path) >= 0)
				TH_LOG("%s", path);
		}
	}

	/* A line that it does not have cannot be asserted. */
	MUST(drive, lines_claim(&self->lines, drive));
	EXPECT_EQ(-EINVAL, lines_set(&self->lines, variant->id & MINI ? LINE(HEAD_LOAD) :
				     LINE(MOTOR_ON), 0));
}

/* Take the cable, select the drive, and wait for the leading edge of an index pulse. */
static void find_index(struct __test_metadata *_metadata, const struct manual *manual,
		       struct drive *drive, struct lines *lines)
{
	MUST(drive, lines_claim(lines, drive));
	ASSERT_EQ(0, lines_set(lines, manual->select | (manual->id & MINI ? LINE(MOTOR_ON) : 0),
			       0));
	ASSERT_EQ(0, lines_wait(lines, 3 * SECOND));
	ASSERT_GE(lines_next_pulse(lines, LINE(INDEX), SECOND), 0);
}

MODEL_TEST(outputs, index_period_and_width)
{
	const struct manual *manual = self->manual;
	struct lines *lines = &self->lines;
	int64_t start_ns;

	MUST(self->drive, add_warm(manual, self->drive, 1, 1));
	find_index(_metadata, manual, self->drive, lines);
	start_ns = lines->time_ns;
	for (int turn = 1; turn <= 12; turn++) {
		EXPECT_EQ(manual->index_ns, lines_next_edge(lines, LINE(INDEX), SECOND));
		ASSERT_GE(lines_next_edge(lines, LINE(INDEX), SECOND), 0);
		EXPECT_NEAR(revolutions_ns(manual, turn), lines->time_ns - start_ns, 1);
	}
}

SEQUENCE_TEST(outputs, track_00_end_stops_and_door) = {
	{ ALL_MODELS, "TRACK 00 is given there, and only while selected", "",
	  "track00=0 up track00=1 in:1 track00=0 out:1 track00=1 -select track00=0" },
	{ ALL_MODELS, "the head moves on the trailing edge, and only while selected", "",
	  "in:2 position=0 up +step 1ms position=0 -step position=1" },
	{ EIGHT_INCH, "1977 4.4.7: the inner stop is at track 77", "",
	  "up in:80 position=77 out:76 track00=0 out:1 track00=1" },
	{ FIVE_INCH, "the inner stop is assumed to be a track past the last", "",
	  "up in:83 position=80 out:80 track00=1" },
	{ FD235HF, "the inner stop is assumed to be at track 82", "",
	  "up in:85 position=82 out:82 track00=1" },
	{ MEMOREX_1977, "1977 4.4.7: the outer stop is at track -01", "",
	  "up out:1 position=-1 track00=0 out:2 position=-1 in:1 track00=1 out:1 works" },
	{ FD55F, "TEAC 1-8-3 (8)(c): just outside track 00, and two ways back", "",
	  "up pulse track00=0 out:1 track00=1 out:1 in:2 track00=0 in:1 track00=1 out:1 works" },
	{ SHUGART | M4854 | FD235HF, "stepping out at track 00 does nothing", "",
	  "up out:3 position=0 track00=1 in:1 position=1" },
	{ FD55F, "TEAC 1-8-3 (8)(b): TRACK 00 is valid 2.8 ms after the step", "",
	  "up in:1 -direction 1ms pulse track00=1@2800us" },
	{ FD55F, "TEAC 1-8-3 (9)(e): with no disk, INDEX stays on", "",
	  "eject index=0 +ds0 index=1 index*0" },
	{ ALL_MODELS & ~FD55F, "no disk, no index", "", "eject up index,read_data=0 index*0" },
	{ SOLENOID, "and no READY, as with an open door", "",
	  "open up ready=0 -select eject up ready=0" },
	{ ALL_MODELS, "WRITE PROTECT follows the disk, while selected", "",
	  "up write_protect=0 -select disk:protected write_protect=0 up write_protect=1" },
	{ ALL_MODELS, "an open door stops the index and the data, and lifts the head", "",
	  "door_open,door_lock=0 open door_open=1 up read_data,head_loaded=0 index*0\n"
	  "fails=door" },
	{ ALL_MODELS, "the drive comes back when it is shut", "",
	  "open up shut door_open=0 1s read_data,head_loaded=1 works" },
	{ MEMOREX_1977, "1977 table 1-1: ready half a second after the door shuts", "",
	  "open +ds1 shut ready=1@500ms" },
	{ SHUGART, "Memorex 6.2.7, Remex table 3-1: ready with the second index pulse", "",
	  "open +ds1 shut index=1@166666666ns ready=0 ready=1@166666667ns index=1" },
	{ ALL_MODELS, "the controller finds a head that was moved", "", "up in:5 works" },
	{ }
};

MODEL_FIXTURE(hard_sectors)
MEMOREX_VARIANTS(hard_sectors);
MODEL_VARIANT(hard_sectors, remex_rfd2001, RFD2001);
MODEL_VARIANT(hard_sectors, remex_rfd4001, RFD4001);

/* Memorex 6.2.6 and 6.2.8; 1977 manual, 3.2.1; Remex table 3-1 */
static void expect_sector_pulses(struct __test_metadata *_metadata, struct lines *lines, int count)
{
	const int64_t turn_ns = SECOND / 6, width_ns = 400 * US;
	int64_t first_ns = 0, last_ns = 0;

	EXPECT_EQ(width_ns, lines_next_edge(lines, LINE(INDEX), SECOND));
	for (int i = 0; i < count; i++) {
		ASSERT_GE(lines_next_pulse(lines, LINE(SECTOR), turn_ns), 0);
		last_ns = lines->time_ns;
		first_ns = first_ns ?: last_ns;
		EXPECT_NEAR(i * turn_ns / count, last_ns - first_ns, ROUNDING_NS);
		EXPECT_EQ(width_ns, lines_next_edge(lines, LINE(SECTOR), turn_ns));
	}

	/* The next pulse is the index, whose hole lies halfway between two others. */
	ASSERT_GE(lines_next_edge(lines, LINE(INDEX) | LINE(SECTOR), turn_ns), 0);
	EXPECT_EQ(LINE(INDEX), lines->state & (LINE(INDEX) | LINE(SECTOR)));
	if (count == 32) {
		EXPECT_GE(lines->time_ns - last_ns, 2545 * US);
		EXPECT_LE(lines->time_ns - last_ns, 2750 * US);
	}
}

MODEL_TEST(hard_sectors, pulses_are_even_and_400_us_wide)
{
	struct drive *drive = self->drive;
	char straps[32] = "";

	MUST(drive, add_instant(self->manual, drive));
	for (int count = 32; count >= (variant->id & MEMOREX ? 8 : 32); count /= 2) {
		if (variant->id & MEMOREX)
			sprintf(straps, "%s=1 %s%d=1", variant->id == MEMOREX_1977 ? "501" : "HSI",
				count == 32 ? "" : "32=0 ", count);
		MUST(drive, drive_restrap(drive, straps));
		if (count == 32)
			MUST(drive, drive_insert(drive, "remex-hard-8 cylinders=1", 0));
		find_index(_metadata, self->manual, drive, &self->lines);
		expect_sector_pulses(_metadata, &self->lines, count);
		lines_release(&self->lines);
	}
}

TEST_HARNESS_MAIN
