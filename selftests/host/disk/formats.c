// SPDX-License-Identifier: GPL-2.0
/* The named formats against the manuals, users' descriptions, and every container. */
#include <iconv.h>

#include "disk/formats/formats.h"
#include "host/lib/sketch_fixture.h"
#include "image/image.h"

static int resolve(const char *words, struct fdemu_format *format, struct fdemu_error *err)
{
	struct fdemu_format_options options;

	return options_from(words, &options, err) ?: fdemu_format_resolve(&options, format, err);
}

static int make(const char *words, struct opened *made)
{
	struct fdemu_format format;

	close_opened(made);
	return resolve(words, &format, &made->err) ?:
	       fdemu_format_desc(&format, &made->desc, &made->err);
}

TEST(capacities)
{
	static const struct {
		const char *name;
		size_t bytes;
	} rows[] = {
		/* Mitsubishi M4854 table 1-1, and TEAC FD-55F table 101. */
		{ "hd-fm-128", 532480 }, { "hd-fm-256", 614400 }, { "hd-fm-512", 655360 },
		{ "hd-mfm-256", 1064960 }, { "hd-mfm-512", 1228800 }, { "hd-mfm-1024", 1310720 },
		{ "mini-fm-128", 327680 }, { "mini-mfm-256", 655360 },
		/* Remex figure 1-7 gives bits a disk; figure 1-5, bits a track. */
		{ "remex-hard-32", 2345728 / 8 }, { "remex-hard-16", 2730112 / 8 },
		{ "remex-hard-8", 2922304 / 8 }, { "remex-index", 40441 / 8 * 77 },
		/* Remex figure 1-4 with its notes 5 and 6. */
		{ "ibm-3740", 256256 }, { "ibm-2-128", 512512 }, { "ibm-2d-256", 1021696 },
		{ "ibm-1-256", 3328 + 76 * 3840 }, { "ibm-1-512", 3328 + 76 * 4096 },
		{ "ibm-2-256", 6656 + 152 * 3840 }, { "ibm-2-512", 6656 + 152 * 4096 },
		{ "ibm-1d-256", 3328 + 76 * 6656 }, { "ibm-1d-1024", 3328 + 76 * 8192 },
		{ "ibm-2d-512", 9984 + 152 * 7680 }, { "ibm-2d-1024", 9984 + 152 * 8192 },
		{ "ibm-2d-256-plain", 1025024 }, { "ibm-1d-512-plain", 77 * 7680 },
		{ "intel-m2fm", 512512 }, { "altair", 337568 },
		/* The sizes that other programs' images have. */
		{ "dmf", 1720320 }, { "kaypro-2", 204800 }, { "kaypro-4", 409600 },
		{ "osborne-sd", 102400 }, { "osborne-dd", 204800 }, { "acorn-ds80", 409600 },
		{ "acorn-adfs-l", 655360 }, { "heath-h17", 102400 }, { "northstar-sd", 89600 },
		{ "northstar-qd", 358400 }, { "jv1-35", 89600 }, { "dec-rx02", 512512 },
		{ "dec-rx50", 409600 }, { "cromemco-8-ssdd", 625920 },
		{ "cromemco-8-dsdd", 1256704 }, { "atari-130", 133120 },
		{ "cromemco-5-ssdd", 201984 }, { "cromemco-5-dsdd", 406784 }, { "rc702", 328704 },
		{ "micropolis", 315392 }, { "micropolis-vgi", 338800 }, { "altair-mini", 76720 },
	};
	const struct fdemu_format *format;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		format = fdemu_format_find(rows[i].name);
		ASSERT_NE(NULL, format) TH_LOG("%s", rows[i].name);
		EXPECT_EQ(rows[i].bytes, fdemu_format_bytes(format)) TH_LOG("%s", rows[i].name);
	}
	for (unsigned int i = 0; (format = fdemu_format_at(i, NULL)); i++)
		if (!strncmp(format->name, "pc-", 3))
			EXPECT_EQ(1024 * atoi(format->name + 3), fdemu_format_bytes(format));
}

/* 128 bytes of a label in ASCII, with '~' for a zero byte. */
static const char *label_at(const struct fdemu_medium_desc *desc, size_t offset)
{
	static char text[129];
	char *in = (char *)fdemu_desc_data(desc) + offset, *out = text;
	iconv_t codec = iconv_open("ISO-8859-1", "IBM037");
	size_t in_left = 128, out_left = 128;

	iconv(codec, &in, &in_left, &out, &out_left);
	iconv_close(codec);
	for (int i = 0; i < 128; i++)
		text[i] = text[i] ?: '~';
	return text;
}

#define ZEROS	"~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~"

#define EXPECT_LABEL(number, ...) do {						\
	char expected[256];							\
	snprintf(expected, sizeof(expected), __VA_ARGS__);			\
	EXPECT_STREQ(expected, label_at(&self->in.desc, 128 * ((number) - 1)));	\
} while (0)

/* The widths of blanks are the counts in the Memorex specification's table 4-2. */
TEST_F(disk, labels_of_a_one_sided_diskette)
{
	ASSERT_OK(self->in, make("format=ibm-3740", &self->in));
	EXPECT_LABEL(6, "%80s" ZEROS, "");
	EXPECT_LABEL(5, "ERMAP%75s" ZEROS, "");
	EXPECT_LABEL(7, "VOL1IBMIRD%69sW" ZEROS, "");
	EXPECT_LABEL(8, "HDR1 DATA%15s080 01001 73026%35s01001 " ZEROS, "", "");
	for (int i = 9; i <= 26; i++)
		EXPECT_LABEL(i, "DDR1 DATA%02d%13s080 74001 73026%35s74001 " ZEROS, i, "", "");
	for (int i = 1; i <= 26; i++)
		EXPECT_EQ(i >= 9, mapped_sector(&self->in.desc, 0, 0, i)->flags);
	EXPECT_EQ(0xe5, fdemu_desc_data(&self->in.desc)[3328]);
}

/* Table 4-1. */
TEST_F(disk, labels_of_a_2d_diskette)
{
	ASSERT_OK(self->in, make("format=ibm-2d-256 interleave=3", &self->in));
	EXPECT_LABEL(1, "%80s" ZEROS, "");
	EXPECT_LABEL(5, "ERMAP%123s", "");
	EXPECT_LABEL(7, "VOL1IBMIRD%61sM   103 W%48s", "", "");
	EXPECT_LABEL(8, "HDR1 DATA%15s256 01001174126    H%30s01001%49s", "", "", "");
	for (int i = 9; i <= 78; i++)
		EXPECT_LABEL(i, "DDR1 DATA%02d%13s256 75001174126    H%30s75001%49s", i, "", "",
			     "");
	EXPECT_EQ(FDEMU_SECTOR_DELETED, mapped_sector(&self->in.desc, 0, 1, 1)->flags);
}

TEST_F(disk, interleave_and_skew)
{
	static const uint8_t twos[] = { 1, 5, 2, 6, 3, 7, 4, 8 };
	const struct fdemu_sector_desc *sectors;

	ASSERT_OK(self->in, make("format=pc-160 interleave=2", &self->in));
	sectors = fdemu_desc_sectors(&self->in.desc);
	for (int i = 0; i < 16; i++) {
		EXPECT_EQ(twos[i % 8], sectors[i].id_number);
		EXPECT_EQ(i / 8 * 4096 + (twos[i % 8] - 1) * 512, sectors[i].offset);
	}

	ASSERT_OK(self->in, make("format=ibm-3740 skew=3", &self->in));
	for (int cyl = 0; cyl < 77; cyl++)
		EXPECT_EQ(73 + 188 * (3 * cyl % 26),
			  mapped_sector(&self->in.desc, cyl, 0, 1)->position);
}

TEST_F(disk, a_listed_order_is_turned_by_the_skew)
{
	static const uint8_t listed[] = { 1, 8, 3, 4, 7, 6, 2, 5 };

	ASSERT_OK(self->in, make("format=pc-160 sector-order=1,8,3,4:7,6,2,5 skew=3", &self->in));
	for (int i = 0; i < 8; i++) {
		EXPECT_EQ(listed[i], fdemu_desc_sectors(DESC)[i].id_number);
		EXPECT_EQ((listed[i] - 1) * 512, fdemu_desc_sectors(DESC)[i].offset);
		EXPECT_EQ(listed[i], fdemu_desc_sectors(DESC)[8 + (i + 3) % 8].id_number);
	}
}

TEST_F(disk, side_1_numbered_on_from_side_0)
{
	ASSERT_OK(self->in, make("format=pc-360 side1-numbers=continue", &self->in));
	EXPECT_EQ(3 * 4608, mapped_sector(DESC, 1, 1, 10)->offset);
	EXPECT_EQ(1, mapped_sector(DESC, 1, 1, 18)->id_side);

	ASSERT_OK(self->in, make("format=kaypro-4", &self->in));
	EXPECT_EQ(5120, mapped_sector(DESC, 0, 1, 10)->offset);
	EXPECT_EQ(0, mapped_sector(DESC, 0, 1, 19)->id_side);
}

TEST(descriptions)
{
	static const struct {
		const char *words, *name;
		unsigned int rpm, rate_kbps;
		size_t bytes;
	} rows[] = {
		{ "cylinders=77 sectors=26 sector-size=128", "ibm-3740", 360, 250, 256256 },
		{ "cylinders=080 sides=2 sectors=15 sector-size=512", "pc-1200", 360, 500,
		  1228800 },
		{ "cylinders=80 sectors=10 sector-size=0x100 encoding=FM first-sector=0", "custom",
		  300, 125, 204800 },
		{ "cylinders=40 sectors=9 sector-size=512 rate=300", "pc-180", 300, 250, 184320 },
		{ "format=ibm-2d-512-plain track0=fm:26x128,mfm:26x256", "ibm-2d-512", 360, 500,
		  1177344 },
		{ "format=ibm-2d-256 track0=same", "ibm-2d-256-plain", 360, 500, 1025024 },
		{ "format=mini-mfm-256 cylinders=35 track0=fm:16x128", "custom", 300, 250, 284672 },
		{ "format=hd-mfm-512", "hd-mfm-512", 360, 500, 1228800 },
		{ "cylinders=77 sectors=4 sector-size=1224 framing=hard", "remex-hard-4", 360, 250,
		  376992 },
		{ "cylinders=80 sides=2 sectors=18 sector-size=512", "pc-1440", 300, 500, 1474560 },
		{ "format=pc-1440 rate=250 sectors=9", "pc-720", 300, 250, 737280 },
		{ "cylinders=40 sides=2 sectors=10 sector-size=512 first-sector=0 side1-numbers=kaypro",
		  "kaypro-4", 300, 250, 409600 },
		{ "format=mini-400 track0=mfm:16x256,mfm:16x256 track0-cylinders=2", "epson-qx10",
		  300, 250, 405504 },
	};
	struct fdemu_error err = {};
	struct fdemu_format format;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		ASSERT_EQ(0, resolve(rows[i].words, &format, &err)) TH_LOG("%s", err.message);
		EXPECT_STREQ(rows[i].name, format.name);
		EXPECT_EQ(rows[i].rpm, format.rpm);
		EXPECT_EQ(rows[i].rate_kbps, format.data.rate_kbps);
		EXPECT_EQ(rows[i].bytes, fdemu_format_bytes(&format));
	}
}

TEST(bad_descriptions)
{
	static const char *const rows[][2] = {
		{ "format=ibm-9999", "no format" },
		{ "sectors=26", "at least --cylinders" },
		{ "format=ibm-3740 sectors=34", "does not fit" },
		{ "format=ibm-3740 track0=fm:26x256", "does not fit" },
		{ "format=pc-1200 sectors=18", "does not fit" },
		{ "format=pc-360 sector-size=500", "not 500" },
		{ "format=pc-360 rate=400", "250 or 500" },
		{ "format=pc-360 interleave=9", "1 to 8" },
		{ "format=pc-360 skew=-1", "number from 0" },
		{ "format=pc-360 sides=2x", "number from 1" },
		{ "format=pc-360 cylinders=4294967336", "number from 1" },
		{ "format=pc-360 first-sector=250", "past 255" },
		{ "format=pc-360 skip-tracks=80", "leaves none" },
		{ "format=pc-360 track0=fm", "such as" },
		{ "format=pc-360 track0=fm:16x128,", "such as" },
		{ "format=pc-360 side-order=up", "alternate, out-out or out-back" },
		{ "format=pc-160 sector-order=1,2,3,4,5,6,7", "1 to 8 once" },
		{ "format=pc-160 sector-order=1,2,3,4,5,6,7,7", "1 to 8 once" },
		{ "format=pc-160 sector-order=1,2,3,4,5,6,7,8,", "such as" },
		{ "format=pc-160 sector-order=1,2,3,4,5,6,7,8 interleave=2", "takes the place" },
		{ "format=pc-360 first-sector=240 side1-numbers=continue", "past 255" },
		{ "format=altair skew=1", "holes" },
		{ "format=altair sectors=30", "evenly" },
	};
	struct fdemu_error err = {};
	struct fdemu_format format;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		EXPECT_GT(0, resolve(rows[i][0], &format, &err)) TH_LOG("%s", rows[i][0]);
		EXPECT_HAS(err.message, rows[i][1]);
	}
}

static bool same_medium(const struct fdemu_medium_desc *a, const struct fdemu_medium_desc *b,
			bool marks)
{
	for (unsigned int i = 0; !marks && i < a->nr_sectors; i++)
		fdemu_desc_sectors(a)[i].flags = 0;
	return !memcmp(&a->nr_tracks, &b->nr_tracks,
		       sizeof(*a) - offsetof(struct fdemu_medium_desc, nr_tracks)) &&
	       !memcmp(fdemu_desc_tracks(a), fdemu_desc_tracks(b),
		       a->nr_tracks * sizeof(struct fdemu_track_desc)) &&
	       !memcmp(fdemu_desc_sectors(a), fdemu_desc_sectors(b),
		       a->nr_sectors * sizeof(struct fdemu_sector_desc)) &&
	       !memcmp(fdemu_desc_data(a), fdemu_desc_data(b), a->data_bytes);
}

/* Flux is slow under the sanitizers, so those disks are cut to a few cylinders. */
static void round_trip(struct __test_metadata *_metadata, FIXTURE_DATA(disk) * self,
		       const struct fdemu_format *format, const char *container)
{
	bool raw = !strcmp(container, "raw"), soft = format->framing == FDEMU_FRAMING_SOFT;
	struct fdemu_medium_desc *desc = &self->in.desc;
	struct fdemu_format cut = *format;
	struct fdemu_disk *disk;
	char words[64];
	int ret;

	if (!raw && strcmp(container, "imd"))
		cut.cylinders = 5;
	if (!raw && soft)
		cut.interleave = cut.skew = 3;
	close_opened(&self->in);
	ASSERT_OK(self->in, fdemu_format_desc(&cut, desc, &self->in.err));
	sketch_data(1, fdemu_desc_data(desc), desc->bytes);
	ASSERT_OK(self->in, fdemu_disk_from_desc(desc, 0, &disk, &self->in.err));
	replace_bytes(&self->file, (struct fdemu_bytes) {});
	ret = fdemu_disk_encode(disk, container, &self->file, &self->losses, &self->in.err);
	fdemu_disk_free(disk);
	if (ret == -EMEDIUMTYPE && !raw && !soft)
		return;
	ASSERT_OK(self->in, ret);

	snprintf(words, sizeof(words), "format=%s cylinders=%u", format->name, cut.cylinders);
	ASSERT_OPENS(self->again, self->file, self->losses.count[FDEMU_LOSS_LAYOUT] ? words : "");
	EXPECT_TRUE(same_medium(desc, &self->again.desc, !raw))
		TH_LOG("%s in %s", format->name, container);
	if (!raw || !strstr(self->again.warnings, "is a guess"))
		EXPECT_STREQ("", self->again.warnings);
	EXPECT_EQ(raw && format->labelled, !!self->losses.count[FDEMU_LOSS_DELETED]);
}

TEST_F_TIMEOUT(disk, every_format_through_every_container, 120)
{
	static const char *const containers[] = { "raw", "imd", "hfe", "scp" };
	const struct fdemu_named_format *row;

	/* The many names for common tracks take turns, as all together would be slow. */
	for (unsigned int i = 0; (row = fdemu_named_format_at(i)); i++)
		for (size_t j = 0; j < ARRAY_SIZE(containers); j++)
			if (!row->shared || j == i % ARRAY_SIZE(containers))
				round_trip(_metadata, self, &row->format, containers[j]);
}

TEST_HARNESS_MAIN
