// SPDX-License-Identifier: GPL-2.0
/* What CP/M's directory entries mean, sound or damaged, and what writing does to them. */
#include <errno.h>

#include "kselftest_harness.h"

#include "host/lib/cpm_disk.h"

#define ENTRY(bytes)	cpm_add_entry(disk, bytes, sizeof(bytes) - 1)
#define HOLDS(path, seed, bytes)	cpm_holds(disk, path, cpm_prose(seed, bytes), bytes)

FIXTURE(cpm) {
	struct cpm_disk disk;
};

static struct cpm_disk *disk;

FIXTURE_SETUP(cpm)
{
	setenv("TZ", "UTC", 1);
	disk = &self->disk;
	cpm_new(disk, &cpm_standard);
}

FIXTURE_TEARDOWN(cpm)
{
	cpm_free(&self->disk);
}

static int finish(void)
{
	cpm_lay_out(disk);
	return cpm_open(disk, NULL);
}

static const struct fdemu_entry *find(const char *path)
{
	static const struct fdemu_entry none = {
		.date = "none", .flaw = "none", .attributes = "?"
	};

	return fdemu_files_find(disk->files, path) ?: &none;
}

static int commit(int ret)
{
	return ret ?: fdemu_files_commit(disk->files, &disk->err);
}

TEST_F(cpm, users_and_attributes)
{
	cpm_add(disk, 0, "SAME    \xd4\xd8T", 1, 3000);
	cpm_add(disk, 3, "SAME    TX\xd4", 2, 20000);
	cpm_add(disk, 31, "H\xc9GH       ", 3, 100);
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(HOLDS("SAME.TXT", 1, 3000));
	EXPECT_TRUE(HOLDS("3/SAME.TXT", 2, 20000));
	EXPECT_TRUE(HOLDS("31/HIGH", 3, 100));
	EXPECT_TRUE(find("SAME.TXT")->read_only);
	EXPECT_STREQ("RS", find("SAME.TXT")->attributes);
	EXPECT_STREQ("A", find("3/SAME.TXT")->attributes);
	EXPECT_STREQ("2", find("31/HIGH")->attributes);

	ASSERT_EQ(0, cpm_put(disk, "3/same.txt", 4, 20001));
	EXPECT_STREQ("", find("3/SAME.TXT")->attributes ?: "");
	ASSERT_EQ(0, commit(fdemu_files_rename(disk->files, "3", "7", &disk->err)));
	EXPECT_EQ(7, *cpm_on_disk(disk, 32));
	EXPECT_EQ(-EPERM, fdemu_files_mkdir(disk->files, "16", &disk->err));
	EXPECT_EQ(-EPERM, fdemu_files_mkdir(disk->files, "7/1", &disk->err));
}

TEST_F(cpm, label_stamps_and_password)
{
	/* 1 February 2001, 04:05. */
	const int64_t when = 981000300;

	ENTRY("\x20MY DISK    \x31");
	cpm_add(disk, 0, "SECRET  TXT", 1, 3000);
	ENTRY("\x10SECRET  TXT\x80\x12\0\0\2\2\2\2\2\2\2\2");
	/* Made on day 1, and updated on day 366. */
	memcpy(ENTRY("\x21") + 11, "\x01\0\x01\x02\x6e\x01\x23\x59", 8);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ("MY DISK", disk->about->label);
	EXPECT_EQ(1, disk->about->entries);
	EXPECT_STREQ("P", find("SECRET.TXT")->attributes);
	EXPECT_EQ(284083140, find("SECRET.TXT")->modified);

	ASSERT_EQ(0, commit(fdemu_files_change(disk->files, "SECRET.TXT", &when, true,
					       &disk->err)));
	EXPECT_EQ(0, memcmp(cpm_on_disk(disk, 96 + 11), "\x01\0\x01\x02\xf1\x20\x04\x05", 8));
	ASSERT_EQ(0, commit(fdemu_files_rename(disk->files, "SECRET.TXT", "OPEN", &disk->err)));
	EXPECT_EQ(0, memcmp(cpm_on_disk(disk, 64), "\x10OPEN       \x80\x12", 14));

	ASSERT_EQ(0, commit(fdemu_files_remove(disk->files, "OPEN", &disk->err)));
	EXPECT_EQ(0xe5, *cpm_on_disk(disk, 64));
	ASSERT_EQ(0, cpm_put(disk, "LONG", 2, 40000));
	EXPECT_EQ(0x20, *cpm_on_disk(disk, 0));
	EXPECT_EQ(0x21, *cpm_on_disk(disk, 96));
	EXPECT_GT(find("LONG")->modified, when);
}

TEST_F(cpm, datestamper)
{
	const int64_t when = 981000300;
	uint8_t *record = disk->volume + 2048, sum = 0;

	cpm_add(disk, 0, "!!!TIME&\304AT", 0, 1024);
	cpm_add(disk, 0, "DATED      ", 1, 3000);
	memset(record, 0, 1024);
	memcpy(record + 16 + 10, "\x87\x06\x05\x04\x03", 5);
	record[127] = 0x87 + 6 + 5 + 4 + 3;
	ASSERT_EQ(0, finish());
	EXPECT_EQ(549864180, find("DATED")->modified);

	ASSERT_EQ(0, commit(fdemu_files_change(disk->files, "DATED", &when, false, &disk->err)));
	record = cpm_on_disk(disk, 2048);
	EXPECT_EQ(0, memcmp(record + 26, "\x01\x02\x01\x04\x05", 5));
	for (int i = 0; i < 127; i++)
		sum += record[i];
	EXPECT_EQ(sum, record[127]);
}

TEST_F(cpm, cdos)
{
	ENTRY("\x81VOLUME  \x0c\x19\x50\0\0\0\x10\0\1");
	cpm_add(disk, 0x80, "KEPT    COM", 1, 3000);
	cpm_add(disk, 0xe0, "LOCKED  COM", 3, 3000);
	ASSERT_EQ(0, finish());
	EXPECT_STREQ("VOLUME", disk->about->label);
	ASSERT_EQ(0, cpm_put(disk, "NEW", 2, 3000));
	EXPECT_TRUE(HOLDS("KEPT.COM", 1, 3000));
	EXPECT_TRUE(HOLDS("LOCKED.COM", 3, 3000));
	EXPECT_EQ(0x81, *cpm_on_disk(disk, 0));
}

TEST_F(cpm, turbodos_is_only_read)
{
	ENTRY("\xe5           \0\0\0\xff");
	for (int i = 0; i < 3; i++)
		ENTRY("\xe5\x00\xfe\xff\xff");
	cpm_add(disk, 0, "FILE       ", 1, 30000);
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(HOLDS("FILE", 1, 30000));
	EXPECT_EQ(-EROFS, cpm_put(disk, "NEW", 2, 1));
}

TEST_F(cpm, a_length_that_would_cut_off_data_is_not_believed)
{
	cpm_add(disk, 0, "RUBBISH    ", 1, 1024)[13] = 5;
	cpm_add(disk, 0, "OVER       ", 2, 1024)[13] = 200;
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(HOLDS("RUBBISH", 1, 1024));
	EXPECT_TRUE(HOLDS("OVER", 2, 1024));

	ENTRY("\x20PLUS       \x01");
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(HOLDS("RUBBISH", 1, 1024));
	EXPECT_STREQ("", disk->warnings);
}

/* Some systems leave a 1 in every entry, and a program's last record may be nearly all zeros. */
TEST_F(cpm, zeros_are_padding_unless_the_other_lengths_are_rubbish)
{
	uint8_t *data = disk->volume + 2048;

	cpm_add(disk, 0, "ZEROS   COM", 1, 1024)[13] = 1;
	memset(data + 1024 - 127, 0, 127);
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(cpm_holds(disk, "ZEROS.COM", data, 1024 - 127));

	cpm_add(disk, 0, "ONE     COM", 2, 1024)[13] = 1;
	cpm_add(disk, 0, "TWO     COM", 3, 1024)[13] = 1;
	cpm_add(disk, 0, "MARKED  TXT", 4, 130);
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(cpm_holds(disk, "ZEROS.COM", data, 1024));
	EXPECT_TRUE(HOLDS("MARKED.TXT", 4, 130));
}

TEST_F(cpm, spare_blocks_are_harmless_if_another_file_shows_their_size)
{
	cpm_add(disk, 0, "$$$     SUB", 1, 2048)[15] = 3;
	cpm_lay_out(disk);
	ASSERT_EQ(0, cpm_open(disk, "cpm:ibm-3740"));
	EXPECT_NE(NULL, strstr(find("$$$.SUB")->flaw ?: "", "more blocks"));

	cpm_add(disk, 0, "OTHER   TXT", 2, 30000);
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(HOLDS("$$$.SUB", 1, 384));
	EXPECT_STREQ("", disk->warnings);
}

TEST_F(cpm, a_file_without_holes_that_lacks_an_entry_has_lost_it)
{
	cpm_add(disk, 0, "OTHER   TXT", 2, 30000);
	cpm_add(disk, 0, "LONG    TXT", 1, 40000)[32] = 0xe5;
	ASSERT_EQ(0, finish());
	EXPECT_NE(NULL, strstr(find("LONG.TXT")->flaw ?: "", "lost"));
}

TEST_F(cpm, a_sparse_file_reads_as_zeros_and_stays_sparse)
{
	static uint8_t expected[40000];
	uint8_t *first = cpm_add(disk, 0, "SPARSE     ", 1, sizeof(expected));
	unsigned int free_blocks;

	memcpy(expected + 16384, cpm_prose(1, sizeof(expected)) + 16384, sizeof(expected) - 16384);
	first[0] = 0xe5;
	first[32 + 16 + 2] = 0;
	memset(expected + 18 * 1024, 0, 1024);
	ASSERT_EQ(0, finish());
	EXPECT_TRUE(cpm_holds(disk, "SPARSE", expected, sizeof(expected)));
	EXPECT_STREQ("", disk->warnings);

	free_blocks = disk->about->free_blocks;
	expected[5000] = 1;
	ASSERT_EQ(0, fdemu_files_put(disk->files, "SPARSE",
				     &(struct fdemu_bytes){ expected, sizeof(expected) }, 0,
				     &disk->err));
	EXPECT_TRUE(cpm_holds(disk, "SPARSE", expected, sizeof(expected)));
	EXPECT_EQ(free_blocks - 1, disk->about->free_blocks);
}

TEST_F(cpm, a_damaged_entry_fails_only_its_file)
{
	static const struct {
		unsigned int at, value;
		const char *flaw;
	} *fault, faults[] = {
		{ 17, 250, "off the disk" },
		{ 17, 1, "in the directory" },
		{ 17, 3, "listed twice" },
		{ 31, 0, "fewer blocks" },
		{ 15, 200, "makes no sense" },
		{ 32 + 12, 0, "the same part" },
		{}
	};
	uint8_t *entry;

	cpm_add(disk, 0, "SMALL      ", 1, 1000);
	entry = cpm_add(disk, 0, "HURT       ", 2, 20000);
	for (char name[] = "GOOD0      "; name[4] < '8'; name[4]++)
		cpm_add(disk, 0, name, name[4], 5000);
	for (fault = faults; fault->flaw; fault++) {
		uint8_t was = entry[fault->at];

		entry[fault->at] = fault->value;
		ASSERT_EQ(0, finish());
		EXPECT_NE(NULL, strstr(find("HURT")->flaw ?: "", fault->flaw))
			TH_LOG("%s: %s", fault->flaw, find("HURT")->flaw);
		EXPECT_TRUE(HOLDS("SMALL", 1, 1000) && HOLDS("GOOD7", '7', 5000));
		EXPECT_EQ(-EROFS, cpm_put(disk, "NEW", 2, 1));
		entry[fault->at] = was;
	}
}

/* The second sector of the directory has the end of LONG, and the start of LATE. */
TEST_F(cpm, a_lost_part_of_the_directory_is_reported)
{
	cpm_add(disk, 0, "SMALL      ", 1, 1000);
	cpm_add(disk, 0, "LONG       ", 2, 70000);
	cpm_add(disk, 0, "LATE       ", 3, 40000);
	cpm_add(disk, 0, "LAST       ", 4, 1000);
	for (int junk = 0; junk < 2; junk++) {
		cpm_sector(disk, 128)->flags = junk ? 0 : FDEMU_SECTOR_DATA_CRC;
		if (junk)
			memcpy(disk->volume + 128, cpm_prose(0, 128), 128);
		ASSERT_EQ(0, finish());
		EXPECT_NE(NULL, strstr(disk->warnings, "directory entry 4"));
		EXPECT_NE(NULL, strstr(find("LONG")->flaw ?: "", "lost"));
		EXPECT_NE(NULL, strstr(find("LATE")->flaw ?: "", "lost"));
		EXPECT_TRUE(HOLDS("SMALL", 1, 1000) && HOLDS("LAST", 4, 1000));
		EXPECT_EQ(-EROFS, cpm_put(disk, "NEW", 2, 1));
	}
}

TEST_F(cpm, a_refused_write_changes_nothing)
{
	static const char *const bad[] = { "A B", "A*", ".X", "X.", "A.B.C", "\xc3\xa9", "A,B" };
	static uint8_t before[256256];
	char name[16];

	cpm_add(disk, 0, "FILE       ", 1, 1024);
	ASSERT_EQ(0, finish());
	for (int i = 1; i < 63; i++) {
		sprintf(name, "F%d", i);
		ASSERT_EQ(0, cpm_put(disk, name, i, 0));
	}
	memcpy(before, fdemu_desc_data(&disk->desc), sizeof(before));

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, cpm_put(disk, bad[i], 2, 100));
	EXPECT_EQ(-ENAMETOOLONG, cpm_put(disk, "NINECHARS", 2, 100));
	EXPECT_EQ(-ENAMETOOLONG, cpm_put(disk, "A.FOUR", 2, 100));
	EXPECT_EQ(-ENOSPC, cpm_put(disk, "TWO", 2, 16385));
	EXPECT_STREQ("the directory is full", disk->err.message);
	EXPECT_EQ(-ENOSPC, cpm_put(disk, "FILE", 2, 32769));
	EXPECT_EQ(0, memcmp(before, fdemu_desc_data(&disk->desc), sizeof(before)));
	/* With no room for it, CP/M too does without an empty last entry. */
	EXPECT_EQ(0, cpm_put(disk, "FILE", 2, 32768));
}

/* As CP/M 2.2 does. An entry with one-byte pointers to blocks of 2 KiB covers two extents. */
TEST_F(cpm, a_full_entry_is_followed_by_an_empty_one)
{
	static const struct {
		size_t bytes;
		const char *first, *second;
	} *file, files[] = {
		{ 32768, "\1\0\0\x80", "\0A          \2\0\0\0" },
		{ 16384, "\0\0\0\x80", NULL },
		{ 32769, "\1\0\0\x80", "\0A          \2\1\0\1" },
		{ 32768, "\1\0\0\x80", "\0A          \2\0\0\0" },
		/* Only a file's last entry can count the bytes of its last record. */
		{ 32767, "\1\x7f\0\x80", NULL },
		{}
	};

	cpm_free(disk);
	cpm_new(disk, &(struct cpm_shape){ "format=ibm-3740", .boot = 52, .block = 2048 });
	ASSERT_EQ(0, cpm_open(disk, "cpm:77x1x26x128:boot=2:block=2048:dir=64"));
	for (file = files; file->bytes; file++) {
		ASSERT_EQ(0, cpm_put(disk, "A", 1, file->bytes));
		EXPECT_TRUE(HOLDS("A", 1, file->bytes));
		EXPECT_EQ(0, memcmp(cpm_on_disk(disk, 12), file->first, 4));
		EXPECT_EQ(0, memcmp(cpm_on_disk(disk, 32), file->second ?: "\xe5",
				    file->second ? 16 : 1));
	}
}

TEST_F(cpm, every_block_is_used_but_a_bad_one)
{
	cpm_sector(disk, 5 * 1024 + 300)->flags = FDEMU_SECTOR_DATA_CRC;
	ASSERT_EQ(0, cpm_open(disk, "cpm:ibm-3740"));
	EXPECT_EQ(240, disk->about->free_blocks);
	EXPECT_EQ(-ENOSPC, cpm_put(disk, "ALL", 1, 240 * 1024 + 1));
	EXPECT_STREQ("the disk is full", disk->err.message);
	ASSERT_EQ(0, cpm_put(disk, "ALL", 1, 240 * 1024));
	EXPECT_TRUE(HOLDS("ALL", 1, 240 * 1024));
	EXPECT_EQ(0, memcmp(cpm_on_disk(disk, 16), "\2\3\4\6", 4));
}

TEST_F(cpm, a_blank_disk_of_any_fill_becomes_cpm)
{
	memset(fdemu_desc_data(&disk->desc), 0xf6, disk->desc.bytes);
	ASSERT_EQ(0, cpm_open(disk, "cpm:ibm-3740"));
	EXPECT_EQ(64, disk->about->free_entries);
	ASSERT_EQ(0, cpm_put(disk, "hello.txt", 1, 10));
	EXPECT_EQ(0, memcmp(cpm_on_disk(disk, 0), "\0HELLO   TXT\0\x0a\0\1\2\0", 18));
	EXPECT_EQ(0xe5, *cpm_on_disk(disk, 63 * 32));
	EXPECT_EQ(0x1a, *cpm_on_disk(disk, 2048 + 127));

	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_EQ(0, cpm_put(disk, "MORE", 2, 10));
}

/* Record @n of an Altair's 8-inch disk, which has the order of 0, 8, 16, 24, 2, 10 and so on. */
static uint8_t *altair_sector(unsigned int n)
{
	unsigned int track = 2 + n / 32, number = n % 4 * 8 + n / 4 % 4 * 2 + n / 16 % 2;

	return fdemu_desc_data(&disk->desc) +
	       137 * (32 * track + (track < 6 ? number : number * 17 % 32));
}

TEST_F(cpm, altair_sectors_have_headers_and_sums)
{
	cpm_free(disk);
	cpm_new(disk, &(struct cpm_shape){ "format=altair", .block = 2048 });
	ASSERT_EQ(0, cpm_open(disk, "cpm:altair"));
	ASSERT_EQ(0, cpm_put(disk, "FILE", 1, 40960));

	for (unsigned int n = 0; n < 150 * 16; n++) {
		const uint8_t *sector = altair_sector(n), *data = sector + (n < 128 ? 3 : 7);
		uint8_t sum = n < 128 ? 0 : sector[2] + sector[3] + sector[5] + sector[6];

		for (int i = 0; i < 128; i++)
			sum += data[i];
		ASSERT_EQ(0x82 + n / 32, sector[0]);
		ASSERT_EQ(0xff, data[128]);
		ASSERT_EQ(sum, sector[n < 128 ? 132 : 4]);
		if (n >= 32 && n < 32 + 320)
			ASSERT_EQ(0, memcmp(data, cpm_prose(1, 40960) + (n - 32) * 128, 128));
	}
	/* An entry uses only eight of its pointers. */
	EXPECT_EQ(0, memcmp(altair_sector(0) + 3 + 12, "\0\0\0\x80\2\3\4\5\6\7\x08\x09\0", 13));

	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_TRUE(HOLDS("FILE", 1, 40960));
	altair_sector(200)[50] ^= 1;
	ASSERT_EQ(0, cpm_open(disk, NULL));
	EXPECT_NE(NULL, strstr(find("FILE")->flaw ?: "", "checksum"));
}

TEST_HARNESS_MAIN
