// SPDX-License-Identifier: GPL-2.0
/* Data sets on disks that only a container with IDs and marks can hold. */
#include <errno.h>

#include "disk/formats/formats.h"
#include "kselftest_harness.h"

#include <fdemu/files.h>

#define SECTORS	26

FIXTURE(disk) {
	struct fdemu_medium_desc desc;
	struct fdemu_files *files;
	struct fdemu_bytes text;
	struct fdemu_error err;
};

static struct fdemu_sector_desc *sector(FIXTURE_DATA(disk) * self, int cyl, int number)
{
	return &fdemu_desc_sectors(&self->desc)[cyl * SECTORS + number - 1];
}

static void fill(FIXTURE_DATA(disk) * self, int cyl, int number, const char *text)
{
	uint8_t *data = fdemu_desc_data(&self->desc) + sector(self, cyl, number)->offset;

	memset(data, ' ', 128);
	memcpy(data, text, strlen(text));
}

/* One data set, of the last two sectors of cylinder 1 and the first of cylinder 2. */
FIXTURE_SETUP(disk)
{
	ASSERT_EQ(0, fdemu_format_desc(fdemu_format_find("ibm-3740"), &self->desc, &self->err));
	fill(self, 0, 8,
	     "HDR1 SET                080 01025 02026                                   02002");
	fill(self, 1, 25, "one");
	fill(self, 1, 26, "two");
	fill(self, 2, 1, "three");
}

FIXTURE_TEARDOWN(disk)
{
	fdemu_files_close(self->files);
	fdemu_desc_free(&self->desc);
	free(self->text.data);
}

static bool reads_as(FIXTURE_DATA(disk) * self, const char *expected)
{
	return !fdemu_files_open_desc(&self->desc, NULL, 0, &self->files, &self->err) &&
	       !fdemu_files_get(self->files, fdemu_files_at(self->files, 0), FDEMU_FILES_TEXT,
				&self->text, &self->err) &&
	       self->text.size == strlen(expected) &&
	       !memcmp(self->text.data, expected, self->text.size);
}

static int put(FIXTURE_DATA(disk) * self, const char *name)
{
	struct fdemu_bytes data = { (uint8_t *)"x", 1 };

	return fdemu_files_put(self->files, name, &data, 0, &self->err);
}

TEST_F(disk, deleted_records_are_left_out)
{
	sector(self, 1, 26)->flags = FDEMU_SECTOR_DELETED;
	EXPECT_TRUE(reads_as(self, "one\nthree\n"));
}

TEST_F(disk, a_bad_cylinder_passes_its_number_on)
{
	fill(self, 0, 5, "ERMAP 020");
	fill(self, 3, 1, "moved");
	for (int number = 1; number <= SECTORS; number++) {
		sector(self, 2, number)->id_cyl = 0xff;
		sector(self, 3, number)->id_cyl = 2;
	}
	EXPECT_TRUE(reads_as(self, "one\ntwo\nmoved\n"));
}

TEST_F(disk, a_raw_copy_of_such_a_disk_has_no_gap)
{
	fill(self, 0, 5, "ERMAP 020");
	EXPECT_TRUE(reads_as(self, "one\ntwo\nthree\n"));
}

TEST_F(disk, an_unreadable_label_stops_put_but_not_get)
{
	sector(self, 0, 20)->flags = FDEMU_SECTOR_DATA_CRC;
	ASSERT_TRUE(reads_as(self, "one\ntwo\nthree\n"));
	EXPECT_EQ(-EROFS, put(self, "NEW"));
}

TEST_F(disk, a_label_with_no_extent_stops_put_but_not_get)
{
	fill(self, 0, 9, "HDR1 ODD                080 0100A 01002");
	ASSERT_TRUE(reads_as(self, "one\ntwo\nthree\n"));
	EXPECT_NE(NULL, fdemu_files_at(self->files, 1)->dataset->flaw);
	EXPECT_EQ(-EROFS, put(self, "NEW"));
}

TEST_F(disk, put_spares_what_is_no_label_and_runs_out_of_those)
{
	fill(self, 0, 9, "a loader");
	ASSERT_TRUE(reads_as(self, "one\ntwo\nthree\n"));
	for (char name[] = "A"; *name < 'A' + 17; ++*name)
		ASSERT_EQ(0, put(self, name));
	EXPECT_EQ(-ENOSPC, put(self, "Z"));
	EXPECT_EQ(10, fdemu_files_at(self->files, 1)->dataset->label);
	EXPECT_EQ(FDEMU_SECTOR_DELETED, sector(self, 0, 9)->flags);
	EXPECT_EQ(0, sector(self, 0, 10)->flags);
}

TEST_F(disk, an_empty_data_set_keeps_its_extent)
{
	fill(self, 0, 9,
	     "HDR1 ROOM               080 10001 19026                                   10001");
	ASSERT_TRUE(reads_as(self, "one\ntwo\nthree\n"));
	ASSERT_EQ(0, put(self, "ROOM"));
	EXPECT_EQ(10, fdemu_files_at(self->files, 1)->dataset->first.cyl);
	EXPECT_EQ(19, fdemu_files_at(self->files, 1)->dataset->last.cyl);
}

TEST(a_file_has_one_writer)
{
	char path[] = "/tmp/fdemu-labels-XXXXXX";
	struct fdemu_files *first, *second;
	struct fdemu_medium_desc desc;
	struct fdemu_error err = {};
	int fd = mkstemp(path);

	ASSERT_EQ(0, fdemu_format_desc(fdemu_format_find("ibm-3740"), &desc, &err));
	ASSERT_EQ(desc.bytes, write(fd, fdemu_desc_data(&desc), desc.bytes));
	ASSERT_EQ(0, fdemu_files_open(path, NULL, NULL, FDEMU_FILES_WRITE, &first, &err));
	EXPECT_EQ(-EBUSY, fdemu_files_open(path, NULL, NULL, FDEMU_FILES_WRITE, &second, &err));
	fdemu_files_close(first);
	fdemu_desc_free(&desc);
	close(fd);
	unlink(path);
}

TEST_HARNESS_MAIN
