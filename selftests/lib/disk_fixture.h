/* SPDX-License-Identifier: GPL-2.0 */
/* A fixture of one drive at instant speed, and what tests of the block device have in common. */
#ifndef SELFTESTS_DISK_FIXTURE_H
#define SELFTESTS_DISK_FIXTURE_H

#include <fcntl.h>

#include "kselftest_harness.h"

#include "background.h"
#include "blocks.h"
#include "roles.h"

/* The fixture's drive. Each test is a process, so none sees another's. */
static struct drive *drive;

/* A call of lib/drive.h works; if not, its own words are shown. */
#define ASSERT_DONE(call)						\
	do {								\
		ASSERT_EQ(0, call) {					\
			TH_LOG("last message: %s", drive->err.message);	\
		}							\
	} while (0)

/* A text in sysfs has these words in it. */
#define EXPECT_SAYS(name, words)					\
	do {								\
		EXPECT_NE(NULL, strstr(drive_text(drive, name), words)) { \
			TH_LOG("%s is: %s", name, drive->text);		\
		}							\
	} while (0)

/* 360 rpm. */
#define REVOLUTIONS(n)	((n) * SECOND / 6)

/* Model times are whole nanoseconds, and a revolution is not. */
#define EXPECT_NS(expected, seen)					\
	do {								\
		EXPECT_GE(seen, (expected) - 2);			\
		EXPECT_LE(seen, (expected) + 2);			\
	} while (0)

/* Unlike drive_eject(), this leaves the drive's own descriptor open. */
static inline int eject_by_force(struct drive *own)
{
	return call_target(own->number, FDEMU_CTL_EJECT, FDEMU_EJECT_FORCE);
}

static inline void set_up_disk(struct __test_metadata *_metadata, struct drive *own,
			       const char *model, const char *format)
{
	if (drives_unavailable())
		SKIP(return, "%s", drives_unavailable());
	drive = own;
	ASSERT_DONE(drive_add(drive, model, NULL));
	ASSERT_DONE(drive_set_text(drive, "speed", "instant"));
	if (format)
		ASSERT_DONE(drive_insert(drive, format, 0));
}

/* This runs when the test's process has gone, and all that it had open with it. */
static inline void tear_down_disk(struct __test_metadata *_metadata, const struct drive *own)
{
	int ret;

	/* After a failed assertion the harness may call it from that process instead. */
	closefrom(STDERR_FILENO + 1);

	call_target(own->number, FDEMU_CTL_EJECT, FDEMU_EJECT_FORCE | FDEMU_EJECT_DISCARD);
	for (int tries = 50; tries; tries--) {
		ret = call_target(own->number, FDEMU_CTL_REMOVE, 0);
		if (ret != -EBUSY)
			break;
		sleep_ns(20 * MS);
	}
	if (ret != -ENODEV)
		EXPECT_EQ(0, ret);
}

/* @format is NULL for an empty drive. It and @model may name the fixture's variant. */
#define DISK_FIXTURE(name, model, format)					\
	FIXTURE(name) { struct drive drive; };					\
	FIXTURE_SETUP(name) { set_up_disk(_metadata, &self->drive, model, format); }	\
	FIXTURE_TEARDOWN_PARENT(name) { tear_down_disk(_metadata, &self->drive); }

#endif /* SELFTESTS_DISK_FIXTURE_H */
