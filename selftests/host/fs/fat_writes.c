// SPDX-License-Identifier: GPL-2.0
/* Random changes to FAT disks, judged by an ordinary folder, by fsck.fat and by mtools. */
#include "kselftest_harness.h"

#include "host/lib/random_writes.h"

/* Sequences for each variant; FDEMU_SEEDS asks for more. */
#define SEEDS	1

static const char *const short_names[] = {
	"A", "B.C", "README", "COMMAND.COM", "12345678.123", "X$-_!.{}", "DATA.1", "DATA.2",
	"DATA.3", "DATA.4", "NOTES.TXT", "GAMES", NULL
};

static const char *const long_names[] = {
	"A", "COMMAND.COM", "notes.txt", "Read Me", "a.tar.gz", ".profile", "Größe.doc",
	"thirteen.char", "Long name number 1.text", "Long name number 2.text",
	"A name so long that its parts take up more than a few entries of the directory.txt", NULL
};

FIXTURE(fat) {
	char folder[32];
};

/*
 * @make formats disk.img. @fsck is NULL where fsck.fat cannot read the format.
 * Where mtools needs a parameter block that the disk lacks, @bare takes it off.
 * An empty disk of zeros then shows no end to its root, so unless it is a PC's, @fstype names it.
 */
FIXTURE_VARIANT(fat) {
	const char *make;
	const char *const *names;
	size_t max_bytes;
	const char *fsck;
	const char *bare;
	const char *fstype;
};

#define FSCK	"fsck.fat -n disk.img >log"
#define NO_BPB	"head -c 117 /dev/zero | dd of=disk.img bs=1 seek=11 conv=notrunc status=none"

FIXTURE_VARIANT_ADD(fat, long_names) {
	"mkfs.fat -C disk.img 360 >log", long_names, 150000, FSCK, NULL, NULL,
};

FIXTURE_VARIANT_ADD(fat, small_root) {
	"mkfs.fat -C -r 16 -s 1 -f 1 disk.img 360 >log", long_names, 20000, FSCK, NULL, NULL,
};

FIXTURE_VARIANT_ADD(fat, dos_1) {
	"mformat -C -i disk.img -f 160", short_names, 80000, FSCK, NO_BPB, NULL,
};

FIXTURE_VARIANT_ADD(fat, sectors_of_1024) {
	"mformat -C -i disk.img -t 77 -h 2 -s 8 -S 3 -c 1 -r 6 -L 2 -m 0xfe", short_names, 500000,
	FSCK, NO_BPB, "fat:dos-1232",
};

/* mtools reads and writes this format, but does not make it. */
#define SD_BPB		"printf '\\353\\34\\220MSDOS2.0" \
			"\\200\\0\\4\\1\\0\\2\\104\\0\\322\\7\\376\\6\\0\\32\\0\\1'"
#define PAD_TO(bytes)	"; truncate -s " #bytes " disk.img"
#define FAT_ID		"; printf '\\376\\377\\377' >>disk.img"

FIXTURE_VARIANT_ADD(fat, sectors_of_128) {
	SD_BPB " >disk.img" PAD_TO(128) FAT_ID PAD_TO(896) FAT_ID PAD_TO(256256), short_names,
	100000, NULL, NO_BPB, "fat:dos-250",
};

FIXTURE_SETUP(fat)
{
	char *path;

	ASSERT_LT(0, asprintf(&path, "%s:/usr/sbin:/sbin", getenv("PATH")));
	setenv("PATH", path, 1);
	free(path);
	setenv("LC_ALL", "C.UTF-8", 1);
	if (system("command -v mkfs.fat >/dev/null && command -v mcopy >/dev/null"))
		SKIP(return, "needs dosfstools and mtools");
	strcpy(self->folder, "/tmp/fdemu-fat-XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->folder));
	ASSERT_EQ(0, chdir(self->folder));
	setenv("FOLDER", self->folder, 1);
}

FIXTURE_TEARDOWN(fat)
{
	if (*self->folder)
		EXPECT_EQ(0, system("rm -rf \"$FOLDER\""));
}

TEST_F_TIMEOUT(fat, random_writes, 600)
{
	unsigned int seeds = getenv("FDEMU_SEEDS") ? atoi(getenv("FDEMU_SEEDS")) : SEEDS, full = 0;

	for (unsigned int seed = 1; seed <= seeds; seed++) {
		struct random_writes plan = {
			.seed = seed, .steps = 150, .names = variant->names, .folders = true,
			.max_bytes = variant->max_bytes,
		};

		RUN("rm -rf disk.img model copy && mkdir model copy");
		RUN(variant->make);
		RUN("head -c 128 disk.img >boot");
		if (variant->bare)
			RUN(variant->bare);
		AGREES(random_writes("disk.img", variant->fstype, "model", &plan));
		EXPECT_LT(plan.steps / 3, plan.done);
		full += plan.full;

		RUN("dd if=boot of=disk.img conv=notrunc status=none");
		if (variant->fsck)
			RUN(variant->fsck);
		RUN("mcopy -s -i disk.img :: copy && diff -r model copy >log");

		/* The other way: mtools writes the same tree on a new disk. */
		RUN("rm disk.img");
		RUN(variant->make);
		RUN("find model -mindepth 1 -maxdepth 1 -exec mcopy -s -i disk.img {} :: ';'");
		if (variant->bare)
			RUN(variant->bare);
		AGREES(differs_from_folder("disk.img", NULL, "model"));
	}
	EXPECT_NE(0, full);
}

TEST_HARNESS_MAIN
