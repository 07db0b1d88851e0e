// SPDX-License-Identifier: GPL-2.0
/* Other people's images, against the results that come with them. */
#include <limits.h>

#include "host/lib/sketch_fixture.h"

#define BLOCK_BYTES	512
#define SHA_LEN		64

#define NO_SAMPLES	"FDEMU_SAMPLES does not name a folder of samples"

static FILE *open_sample(const char *folder, const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s/%s", getenv("FDEMU_SAMPLES"), folder, name);
	return fopen(path, "r");
}

static struct fdemu_bytes sample(const char *folder, const char *name)
{
	struct fdemu_bytes file = { malloc(4 << 20), 0 };
	FILE *in = open_sample(folder, name);

	if (!in)
		abort();
	file.size = fread(file.data, 1, 4 << 20, in);
	fclose(in);
	return file;
}

#define OPEN_SAMPLE(opened, name, words) \
	ASSERT_OPENS(opened, replace_bytes(&self->file, sample("public", name)), words)

static bool block_reads(const struct fdemu_medium_desc *desc, size_t start)
{
	const struct fdemu_sector_desc *sector = fdemu_desc_sectors(desc);

	for (unsigned int i = 0; i < desc->nr_sectors; i++, sector++)
		if (sector->offset < desc->bytes && sector->offset < start + BLOCK_BYTES &&
		    sector->offset + sector->size > start && !fdemu_flags_readable(sector->flags))
			return false;
	return true;
}

/* The block device, with zeros for blocks that fail. Returns their number, or -1 if it differs. */
static int hash_device(const struct fdemu_medium_desc *desc, const char *sha256)
{
	char command[SHA_LEN + 32];
	int unreadable = 0;
	FILE *out;

	snprintf(command, sizeof(command), "sha256sum | grep -q ^%s", sha256);
	out = popen(command, "w");
	for (size_t at = 0; at < desc->bytes; at += BLOCK_BYTES) {
		size_t left = desc->bytes - at;
		uint8_t block[BLOCK_BYTES] = {};

		if (block_reads(desc, at))
			memcpy(block, fdemu_desc_data(desc) + at,
			       left < BLOCK_BYTES ? left : BLOCK_BYTES);
		else
			unreadable++;
		fwrite(block, sizeof(block), 1, out);
	}
	return pclose(out) ? -1 : unreadable;
}

static const char *reason_for(const char *name)
{
	static const char *const reasons[][2] = {
		{ "cut-short.imd", "offset 3000, inside cylinder 32" },
		{ "empty.img", "empty" },
		{ "web-page.imd", "not a disk image" },
		{ "two-meanings.dsk.gz", "intel-m2fm; say which with --format" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(reasons); i++)
		if (!strcmp(reasons[i][0], name))
			return reasons[i][1];
	return "";
}

TEST_F(disk, every_row_of_the_odd_ones)
{
	char name[64], blocks[16], unreadable[16], sha256[SHA_LEN + 1];
	unsigned int rows = 0;
	FILE *table;

	if (!getenv("FDEMU_SAMPLES"))
		SKIP(return, NO_SAMPLES);
	table = open_sample("odd", "expected.tsv");
	ASSERT_NE(NULL, table);
	while (fscanf(table, "%63s %15s %15s %64s %*[^\n]", name, blocks, unreadable,
		      sha256) == 4) {
		if (!rows++)
			continue;
		replace_bytes(&self->file, sample("odd", name));
		if (!strcmp(blocks, "refused")) {
			EXPECT_GT(0, open_bytes(&self->in, self->file, "", 0)) TH_LOG("%s", name);
			EXPECT_HAS(self->in.err.message, reason_for(name));
			continue;
		}
		ASSERT_OPENS(self->in, self->file, "");
		EXPECT_EQ(atoi(blocks), (DESC->bytes + BLOCK_BYTES - 1) / BLOCK_BYTES)
			TH_LOG("%s", name);
		EXPECT_EQ(atoi(unreadable), hash_device(DESC, sha256)) TH_LOG("%s", name);
	}
	fclose(table);
	EXPECT_LT(1, rows);
}

TEST_F(disk, sector_tests)
{
	static const char *const names[] = {
		"sector_test_360k.imd", "sector_test_360k.td0", "sector_test_360k.hfe",
	};

	if (!getenv("FDEMU_SAMPLES"))
		SKIP(return, NO_SAMPLES);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		OPEN_SAMPLE(self->in, names[i], "");
		ASSERT_EQ(720 * 512, DESC->bytes);
		EXPECT_STREQ("", self->in.warnings);
		for (size_t at = 0; at < DESC->bytes; at++)
			ASSERT_EQ(at / 512 % 256, fdemu_desc_data(DESC)[at]) TH_LOG("%s", names[i]);
	}
	OPEN_SAMPLE(self->in, "sector_test_1200k.imd", "");
	EXPECT_EQ(0, hash_device(DESC,
		"c9e644f9d0057ab4e02902d2373a4f35aa36d954d346b8d6d564777061ac61a6"));
}

TEST_F(disk, a_raw_image_cut_off_inside_a_sector)
{
	if (!getenv("FDEMU_SAMPLES"))
		SKIP(return, NO_SAMPLES);
	OPEN_SAMPLE(self->again, "dfs-manyfiles.hfe", "");
	OPEN_SAMPLE(self->in, "dfs-manyfiles.ssd",
		    "cylinders=80 sectors=10 sector-size=256 encoding=fm first-sector=0");
	ASSERT_EQ(204800, DESC->bytes);
	ASSERT_EQ(204800, self->again.desc.bytes);
	EXPECT_EQ(0, memcmp(fdemu_desc_data(DESC), fdemu_desc_data(&self->again.desc), 204545));
	/* An image of a DFS disk leaves out what is not in use, so that is no fault. */
	EXPECT_STREQ("", self->in.warnings);
}

TEST_HARNESS_MAIN
