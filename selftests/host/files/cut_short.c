// SPDX-License-Identifier: GPL-2.0
/*
 * A file is old or new, never a mixture. Each change is committed again and again to
 * a disk that fails one sector later each time, and what reached that disk is read.
 */
#include <errno.h>

#include "disk/formats/formats.h"
#include "kselftest_harness.h"

#include "files/files.h"
#include "host/lib/blank_fat.h"
#include "host/lib/cpm_disk.h"

#define MAX_STEPS	10
#define MAX_FILES	16

/* Contents are cpm_prose(), so with the same @seed one is the start of another. */
struct step {
	const char *path;
	unsigned int seed;
	size_t bytes;
	const char *to;
};

#define PUT(path, seed, bytes)	{ path, seed, bytes, NULL }
#define REMOVE(path)		{ path, 0, 0, NULL }
#define RENAME(path, name)	{ path, 0, 0, name }
#define MKDIR(path)		{ path, 0, 0, "/" }

/* What a file that the change names may be for a while, besides old or new. */
#define ABSENT	1
#define FAILING	2
#define TWICE	4

enum system { CPM_8_INCH, CPM_TWO_EXTENTS, FAT, IBM };

static const struct {
	const char *format, *fstype;
} systems[] = {
	[CPM_8_INCH] = { "ibm-3740", "cpm:ibm-3740" },
	[CPM_TWO_EXTENTS] = { "pc-360", "cpm:40x2x9x512:boot=2:block=2048:dir=64" },
	[FAT] = { "pc-360", NULL },
	[IBM] = { "ibm-3740", "ibm-labels" },
};

/* @disk has what was written, which is @writes_left more sectors. */
struct failing_backing {
	struct fdemu_backing backing;
	uint8_t *disk;
	unsigned int writes_left;
};

static int write_some(struct fdemu_store *store, const struct fdemu_write *writes,
		      unsigned int count, struct fdemu_error *err)
{
	struct failing_backing *to = (struct failing_backing *)store->backing;

	for (; count; count--, writes++, to->writes_left--) {
		if (!to->writes_left)
			return fdemu_fail(err, -EIO, "the door was opened");
		memcpy(to->disk + writes->sector->desc->offset, writes->data, writes->sector->size);
	}
	return 0;
}

static void close_nothing(struct fdemu_backing *backing)
{
}

/* @states has the files before the change, and after each of its steps. */
FIXTURE(cut) {
	struct fdemu_medium_desc desc;
	uint8_t *data, *before, *reached;
	struct fdemu_files *files;
	struct fdemu_error err;
	struct step states[MAX_STEPS + 1][MAX_FILES];
	unsigned int nr_states;
};

/* With @ghosts, the FAT's root has old entries beyond its end mark. */
FIXTURE_VARIANT(cut) {
	enum system system;
	unsigned int meanwhile;
	struct step before[MAX_STEPS];
	struct step change[MAX_STEPS];
	bool ghosts;
};

#define STEPS(...)	{ __VA_ARGS__ }
#define CASE(name, ...)	FIXTURE_VARIANT_ADD(cut, name) { .system = __VA_ARGS__ }

/* On the 8-inch disk a sector has four entries, so after these the next file's are in two. */
#define THREE_FILES	PUT("X", 7, 300), PUT("Y", 8, 0), PUT("Z", 9, 2000)

CASE(cpm_replace, CPM_8_INCH, 0, STEPS(PUT("A", 1, 20000)), STEPS(PUT("A", 2, 17000)));
CASE(cpm_replace_two_extents, CPM_TWO_EXTENTS, 0, STEPS(THREE_FILES, PUT("A", 1, 70000)),
	STEPS(PUT("A", 2, 32768)));
CASE(cpm_grow_and_shrink, CPM_8_INCH, 0, STEPS(PUT("A", 1, 1500)),
	STEPS(PUT("A", 1, 1536), PUT("A", 1, 3000), PUT("A", 1, 700)));
CASE(cpm_grow_in_the_last_room, CPM_TWO_EXTENTS, 0, STEPS(PUT("A", 1, 340000)),
	STEPS(PUT("A", 1, 350000)));
CASE(cpm_old_room, CPM_TWO_EXTENTS, ABSENT, STEPS(PUT("X", 7, 330000), PUT("A", 1, 20000)),
	STEPS(PUT("A", 2, 21000)));
CASE(cpm_freed_room, CPM_TWO_EXTENTS, 0, STEPS(PUT("A", 1, 5000), PUT("B", 2, 5000)),
	STEPS(REMOVE("A"), PUT("C", 3, 5000), PUT("B", 4, 5000), PUT("D", 5, 5000)));
CASE(cpm_rename_over, CPM_8_INCH, 0, STEPS(PUT("A", 1, 2000), PUT("B", 2, 20000)),
	STEPS(RENAME("B", "A")));
CASE(cpm_apart_new, CPM_8_INCH, FAILING, STEPS(THREE_FILES), STEPS(PUT("A", 1, 17000)));
CASE(cpm_apart_replace, CPM_8_INCH, FAILING, STEPS(THREE_FILES, PUT("A", 1, 90000)),
	STEPS(PUT("A", 2, 17000)));
CASE(cpm_apart_first_entry_last, CPM_8_INCH, FAILING,
	STEPS(THREE_FILES, PUT("W", 6, 1), PUT("A", 1, 16000), REMOVE("Y"), PUT("A", 1, 17000)),
	STEPS(PUT("A", 2, 18000)));
CASE(cpm_apart_remove, CPM_8_INCH, FAILING, STEPS(THREE_FILES, PUT("A", 1, 90000)),
	STEPS(REMOVE("A")));
CASE(cpm_apart_rename_over, CPM_8_INCH, ABSENT | FAILING,
	STEPS(THREE_FILES, PUT("A", 1, 90000), PUT("B", 2, 60000)), STEPS(RENAME("B", "A")));
CASE(cpm_apart_old_room, CPM_8_INCH, ABSENT | FAILING,
	STEPS(PUT("X", 7, 228000), PUT("Y", 8, 0), PUT("A", 1, 17000)), STEPS(PUT("A", 2, 17000)));

CASE(fat_new, FAT, 0, STEPS(THREE_FILES), STEPS(MKDIR("D"), PUT("D/A", 1, 5000)));
CASE(fat_replace, FAT, 0, STEPS(THREE_FILES, PUT("A", 1, 9000)), STEPS(PUT("A", 2, 7000)));
/* The link of cluster 341 is half in one sector of the FAT, and half in the next. */
CASE(fat_grow_and_shrink, FAT, 0, STEPS(PUT("X", 7, 335 * 1024), PUT("A", 1, 1500)),
	STEPS(PUT("A", 1, 9000), PUT("A", 1, 700), PUT("A", 1, 0)));
CASE(fat_grow_the_only_file, FAT, 0, STEPS(PUT("A", 1, 1500)), STEPS(PUT("A", 1, 5000)));
CASE(fat_grow_backwards, FAT, 0,
	STEPS(PUT("W", 6, 5000), PUT("X", 7, 347 * 1024), PUT("A", 1, 1500), REMOVE("W")),
	STEPS(PUT("A", 1, 6000)));
CASE(fat_grow_at_a_split_link, FAT, 0, STEPS(PUT("X", 7, 338 * 1024), PUT("A", 1, 1500)),
	STEPS(PUT("A", 1, 4000)));
CASE(fat_old_room, FAT, ABSENT, STEPS(PUT("X", 7, 340 * 1024), PUT("A long name", 1, 9000)),
	STEPS(PUT("A long name", 2, 10000)));
CASE(fat_freed_room, FAT, 0, STEPS(PUT("A", 1, 5000), PUT("B", 2, 5000)),
	STEPS(REMOVE("A"), PUT("C", 3, 5000), PUT("B", 4, 5000), PUT("D", 5, 5000)));
CASE(fat_rename_over, FAT, 0, STEPS(PUT("A", 1, 5000), PUT("B", 2, 6000)),
	STEPS(RENAME("B", "A")));

/* With 13 letters to an entry, this takes 17 entries, and a sector has 16. */
#define FIFTY	"A name that goes on and on for fifty letters ends-"
#define LONG	FIFTY FIFTY FIFTY FIFTY

CASE(fat_long_name, FAT, 0, STEPS(THREE_FILES), STEPS(PUT(LONG, 1, 100), REMOVE(LONG)));
CASE(fat_apart_rename_over, FAT, TWICE,
	STEPS(PUT("A", 1, 5000), PUT(LONG, 7, 100), PUT("B", 2, 6000)), STEPS(RENAME("B", "A")));
CASE(fat_past_the_end_mark, FAT, 0, STEPS(), STEPS(PUT(LONG, 1, 100)), .ghosts = true);

CASE(ibm_replace, IBM, 0, STEPS(PUT("A", 1, 5000)), STEPS(PUT("A", 2, 4000)));
CASE(ibm_old_room, IBM, ABSENT, STEPS(PUT("X", 7, 235000), PUT("A", 1, 5000)),
	STEPS(PUT("A", 2, 6000)));
CASE(ibm_rename_over, IBM, 0, STEPS(PUT("A", 1, 2000), PUT("B", 2, 3000)),
	STEPS(RENAME("B", "A")));
CASE(ibm_freed_room, IBM, 0, STEPS(PUT("A", 1, 2000), PUT("B", 2, 2000)),
	STEPS(REMOVE("A"), PUT("C", 3, 2000), PUT("B", 4, 2000), PUT("D", 5, 2000)));

static struct step *find(struct step *state, const char *path)
{
	for (struct step *file = state; file < state + MAX_FILES; file++)
		if (path ? file->path && !strcmp(file->path, path) : !file->path)
			return file;
	return NULL;
}

static void follow(struct step *state, const struct step *step)
{
	struct step *file = find(state, step->path) ?: find(state, NULL);

	if (step->to && find(state, step->to))
		find(state, step->to)->path = NULL;
	if (step->seed)
		*file = *step;
	else
		file->path = file->path ? step->to : NULL;
}

static int take(FIXTURE_DATA(cut) * self, const struct step *step)
{
	const uint8_t *data = cpm_prose(step->seed, step->bytes);
	struct fdemu_bytes contents = { (uint8_t *)data, step->bytes };

	if (step->seed)
		return fdemu_files_put(self->files, step->path, &contents, 0, &self->err);
	if (!step->to)
		return fdemu_files_remove(self->files, step->path, &self->err);
	return *step->to == '/' ? fdemu_files_mkdir(self->files, step->path, &self->err) :
				  fdemu_files_rename(self->files, step->path, step->to, &self->err);
}

static int open_disk(FIXTURE_DATA(cut) * self, enum system system, const uint8_t *data)
{
	fdemu_files_close(self->files);
	self->files = NULL;
	memmove(self->data, data, self->desc.data_bytes);
	return fdemu_files_open_desc(&self->desc, systems[system].fstype, 0, &self->files,
				     &self->err);
}

static void make_empty(uint8_t *data, size_t bytes, enum system system, bool ghosts)
{
	memset(data, 0xe5, bytes);
	if (system == FAT)
		blank_fat(data);
	for (int n = 1; ghosts && n < 32; n++)
		sprintf((char *)data + BLANK_FAT_ROOT_AT + 32 * n, "GHOST%02d    ", n);
	for (int n = 0; system == IBM && n < 26; n++)
		sprintf((char *)data + 128 * n, "%-127s", n == 6 ? "VOL1" : n > 6 ? "DDR1" : "");
}

FIXTURE_SETUP(cut)
{
	ASSERT_EQ(0, fdemu_format_desc(fdemu_format_find(systems[variant->system].format),
				       &self->desc, &self->err));
	self->data = fdemu_desc_data(&self->desc);
	self->before = malloc(self->desc.data_bytes);
	self->reached = malloc(self->desc.data_bytes);
	make_empty(self->data, self->desc.bytes, variant->system, variant->ghosts);
	ASSERT_EQ(0, open_disk(self, variant->system, self->data)) TH_LOG("%s", self->err.message);
	for (const struct step *step = variant->before; step->path; step++) {
		ASSERT_EQ(0, take(self, step)) TH_LOG("%s", self->err.message);
		follow(self->states[0], step);
	}
	ASSERT_EQ(0, fdemu_files_commit(self->files, &self->err));
	memcpy(self->before, self->data, self->desc.data_bytes);

	for (self->nr_states = 1; variant->change[self->nr_states - 1].path; self->nr_states++) {
		struct step *state = self->states[self->nr_states];

		memcpy(state, self->states[self->nr_states - 1], sizeof(self->states[0]));
		follow(state, &variant->change[self->nr_states - 1]);
	}
}

FIXTURE_TEARDOWN(cut)
{
	fdemu_files_close(self->files);
	fdemu_desc_free(&self->desc);
	free(self->before);
	free(self->reached);
}

static bool is_named(const struct step *steps, const char *path)
{
	for (; steps->path; steps++)
		if (!strcmp(steps->path, path) || (steps->to && !strcmp(steps->to, path)))
			return true;
	return false;
}

/* Whether the file is as in one of the states from @first on, or as @meanwhile allows. */
static bool is_as_it_may_be(FIXTURE_DATA(cut) * self, const char *path, unsigned int first,
			    unsigned int meanwhile)
{
	const struct fdemu_entry *entry = fdemu_files_find(self->files, path);
	struct fdemu_bytes got = {};
	bool good = !entry && meanwhile & ABSENT;

	if (entry && fdemu_files_get(self->files, entry, 0, &got, &self->err))
		return meanwhile & FAILING;
	for (unsigned int n = first; n < self->nr_states && !good; n++) {
		const struct step *file = find(self->states[n], path);

		good = !file || !entry ? !file && !entry :
		       got.size == file->bytes &&
		       (!got.size || !memcmp(got.data, cpm_prose(file->seed, got.size), got.size));
	}
	free(got.data);
	return good;
}

/* The path of a file that is wrong, or NULL. Once the change is @done, all must be new. */
static const char *wrong_file(FIXTURE_DATA(cut) * self, const FIXTURE_VARIANT(cut) * variant,
			      bool done)
{
	unsigned int first = done ? self->nr_states - 1 : 0;
	const struct fdemu_entry *entry;

	for (unsigned int i = 0; (entry = fdemu_files_at(self->files, i)); i++)
		if (!is_named(variant->before, entry->path) &&
		    !is_named(variant->change, entry->path) &&
		    (done || !(variant->meanwhile & TWICE) || strcmp(entry->path, "A%~2")))
			return entry->path;
	for (unsigned int n = 0; n < self->nr_states * MAX_FILES; n++) {
		const char *path = self->states[n / MAX_FILES][n % MAX_FILES].path;
		/* Most files stay in their place from one state to the next. */
		bool seen = n >= MAX_FILES && path == self->states[0][n % MAX_FILES].path;
		bool changing = path && !done && is_named(variant->change, path);

		if (path && !seen &&
		    !is_as_it_may_be(self, path, first, changing ? variant->meanwhile : 0))
			return path;
	}
	return NULL;
}

/* CP/M opens a file by the entry that has its name, and 0 in EX and S2. */
static bool cpm_would_open(FIXTURE_DATA(cut) * self, const char *path)
{
	char start[16] = {};

	sprintf(start + 1, "%-11s", path);
	for (const uint8_t *at = self->data; at < self->data + self->desc.bytes; at += 32)
		if (!memcmp(at, start, 13) && !at[14])
			return true;
	return false;
}

/* A file that fails is hidden from CP/M, and can be written again or removed. */
static void check_mending(struct __test_metadata *_metadata, FIXTURE_DATA(cut) * self,
			  const char *path, bool remove)
{
	const struct fdemu_entry *entry = fdemu_files_find(self->files, path);
	struct step step = PUT(path, !remove, 17000);

	if (!entry || !entry->flaw)
		return;
	EXPECT_NE(NULL, strstr(entry->flaw, "cut short"));
	EXPECT_FALSE(cpm_would_open(self, path));
	ASSERT_EQ(0, take(self, &step)) TH_LOG("%s", self->err.message);
	entry = fdemu_files_find(self->files, path);
	EXPECT_TRUE(remove ? !entry : !entry->flaw && entry->bytes == step.bytes);
}

TEST_F_TIMEOUT(cut, after_each_sector, 300)
{
	struct failing_backing failing = {
		.backing = { .write = write_some, .close = close_nothing }, .disk = self->reached,
	};
	bool done = false;

	for (unsigned int cut = 0; !done; cut++) {
		const char *wrong;

		ASSERT_EQ(0, open_disk(self, variant->system, self->before));
		memcpy(self->reached, self->before, self->desc.data_bytes);
		failing.writes_left = cut;
		self->files->store->backing = &failing.backing;
		for (const struct step *step = variant->change; step->path; step++)
			ASSERT_EQ(0, take(self, step)) TH_LOG("%s", self->err.message);
		done = !fdemu_files_commit(self->files, &self->err);
		ASSERT_TRUE(done ? !memcmp(self->reached, self->data, self->desc.data_bytes) :
				   take(self, variant->change) == -EROFS);

		ASSERT_EQ(0, open_disk(self, variant->system, self->reached));
		wrong = wrong_file(self, variant, done);
		ASSERT_EQ(NULL, wrong)
			TH_LOG("%s after %u sectors; %s", wrong, cut, self->err.message);
		check_mending(_metadata, self, "A", cut % 2);
		check_mending(_metadata, self, "B", cut % 2);
	}
}

TEST_HARNESS_MAIN
