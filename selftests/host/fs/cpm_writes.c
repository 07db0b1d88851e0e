// SPDX-License-Identifier: GPL-2.0
/* Random changes to CP/M disks, judged by an ordinary folder, by fsck.cpm and by cpmcp. */
#include "kselftest_harness.h"

#include "host/lib/random_writes.h"

/* Sequences for each variant; FDEMU_SEEDS asks for more. */
#define SEEDS	1

static const char *const names[] = {
	"A", "B.C", "README", "PIP.COM", "12345678.123", "X$-_!.{}", "DATA.1", "DATA.2", "DATA.3",
	"DATA.4", "NOTES.TXT", "GAMES", NULL
};

FIXTURE(cpm) {
	char folder[32];
};

/* @diskdef is one of cpmtools' own, and @mkfs has options for mkfs.cpm. */
FIXTURE_VARIANT(cpm) {
	const char *diskdef;
	const char *bytes;
	size_t max_bytes;
	const char *mkfs;
};

FIXTURE_VARIANT_ADD(cpm, skew_table) { "apple-do", "143360", 60000, "" };
FIXTURE_VARIANT_ADD(cpm, reserved_blocks) { "kpiv", "409600", 200000, "" };
FIXTURE_VARIANT_ADD(cpm, half_the_pointers) { "nigdos", "430080", 200000, "-t" };
FIXTURE_VARIANT_ADD(cpm, wide_with_stamps) { "cf2dd", "737280", 650000, "-t -L VOLUME" };

FIXTURE_SETUP(cpm)
{
	char *path;

	ASSERT_LT(0, asprintf(&path, "%s:/usr/sbin:/sbin", getenv("PATH")));
	setenv("PATH", path, 1);
	free(path);
	if (system("command -v fsck.cpm >/dev/null"))
		SKIP(return, "needs cpmtools");
	strcpy(self->folder, "/tmp/fdemu-cpm-XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->folder));
	ASSERT_EQ(0, chdir(self->folder));
	setenv("FOLDER", self->folder, 1);
	setenv("CPMTOOLSFMT", variant->diskdef, 1);
	setenv("BYTES", variant->bytes, 1);
	setenv("MKFS", variant->mkfs, 1);
}

FIXTURE_TEARDOWN(cpm)
{
	if (*self->folder)
		EXPECT_EQ(0, system("rm -rf \"$FOLDER\""));
}

#define MAKE	"mkfs.cpm $MKFS disk.img >log && truncate -s $BYTES disk.img"
/* This stops LibDsk from guessing a geometry. */
#define RAW	" -T raw,pcw720 disk.img "

TEST_F_TIMEOUT(cpm, random_writes, 600)
{
	unsigned int seeds = getenv("FDEMU_SEEDS") ? atoi(getenv("FDEMU_SEEDS")) : SEEDS, full = 0;
	char fstype[32];

	snprintf(fstype, sizeof(fstype), "cpm:%s", variant->diskdef);
	for (unsigned int seed = 1; seed <= seeds; seed++) {
		struct random_writes plan = {
			.seed = seed, .steps = 150, .names = names, .max_bytes = variant->max_bytes,
		};

		RUN("rm -rf disk.img model copy && mkdir model copy && " MAKE);
		AGREES(random_writes("disk.img", fstype, "model", &plan));
		EXPECT_LT(plan.steps / 3, plan.done);
		full += plan.full;

		RUN("fsck.cpm -n" RAW ">log && ! grep Error log");
		RUN("cpmcp" RAW "'0:*' copy && diff -r --ignore-file-name-case model copy >log");

		/* The other way: cpmtools writes the same files on a new disk. */
		RUN("rm disk.img && " MAKE " && cpmcp" RAW "model/* 0:");
		AGREES(differs_from_folder("disk.img", fstype, "model"));
	}
	EXPECT_NE(0, full);
}

TEST_HARNESS_MAIN
