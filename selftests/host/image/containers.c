// SPDX-License-Identifier: GPL-2.0
/* The containers that record sectors one by one: reading, saving and making them. */
#include "host/lib/sketch_files.h"
#include "host/lib/sketch_fixture.h"
#include "image/image.h"
#include "model/port.h"

#define NEW_SEED	0x777
#define DISK(opened)	fdemu_image_disk(self->opened.image)

#define ALL_STATES	(FDEMU_SECTOR_DELETED | FDEMU_SECTOR_DATA_CRC | FDEMU_SECTOR_NO_DATA | \
			 FDEMU_SECTOR_ID_CRC)
#define TRS_80		(SKETCH_OTHER_MARK | SKETCH_OTHER_ENCODING)

#define FM_MINI		((struct sketch_layout) { FM_250, 10, 1, 0 })
#define MFM_MINI	((struct sketch_layout) { MFM_250, 16, 1, 1 })

/**
 * struct kind - a container
 * @name: as the library has it
 * @write: the tests' own writer
 * @flags: those of a sketch's sector that it records
 * @protect_at: where it says that the disk is write-protected
 * @protect: and how
 */
static const struct kind {
	const char *name;
	struct fdemu_bytes (*write)(const struct sketch *sketch);
	unsigned int flags;
	unsigned int protect_at;
	int protect;
} kinds[] = {
	{ "dmk", sketch_dmk, ALL_STATES | TRS_80, 0, 0xff },
	{ "dmk", sketch_dmk_once, ALL_STATES | TRS_80, 0, 0xff },
	{ "jv3", sketch_jv3, FDEMU_SECTOR_DELETED | FDEMU_SECTOR_DATA_CRC | TRS_80, 8703, 0 },
	{ "d88", sketch_d88, ALL_STATES | SKETCH_OTHER_ENCODING, 26, 0x10 },
	{ "cpcdsk", sketch_cpcdsk, ALL_STATES, 0, -1 },
	{ "edsk", sketch_edsk, ALL_STATES, 0, -1 },
};

#define for_each_kind(kind) \
	for (const struct kind *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++)

#define OPEN(bytes)	ASSERT_OPENS(self->in, replace_bytes(&self->file, bytes), "")

#define SAVE(changes) do {								\
	ASSERT_EQ(changes, fdemu_image_merge(self->in.image, DESC, 0, &self->in.err));	\
	ENCODE();									\
	ASSERT_OPENS(self->again, self->saved, "");					\
} while (0)

#define CONVERT(name) do {								\
	replace_bytes(&self->saved, (struct fdemu_bytes) {});				\
	ASSERT_OK(self->in, fdemu_image_convert(self->in.image, name, &self->saved,	\
						&self->losses, &self->in.err));		\
	ASSERT_OPENS(self->again, self->saved, "");					\
} while (0)

/* By way of another container, as a file's own would only be copied. */
#define REMAKE(name) do {								\
	CONVERT("hfe");									\
	ASSERT_OPENS(self->in, self->saved, "");					\
	CONVERT(name);									\
} while (0)

/* Six cylinders on two sides, with FM on the first, and all the damage that @flags allow. */
static void draw(struct sketch *sketch, unsigned int flags)
{
	struct sketch_sector *fm = sketch->tracks[0][0].sectors;
	struct sketch_sector *mfm = sketch->tracks[2][1].sectors, first;

	for (int side = 0; side < 2; side++) {
		sketch_format(sketch, 0, 0, side, FM_MINI);
		sketch_format(sketch, 1, 5, side, MFM_MINI);
	}
	for (int i = 0; i < 4; i++)
		fm[1 + i].flags = mfm[1 + i].flags = flags & BIT(i);
	fm[6].flags = flags & SKETCH_OTHER_MARK;
	fm[7].flags = flags & (SKETCH_OTHER_MARK | FDEMU_SECTOR_DELETED);

	first = mfm[0];
	mfm[0] = mfm[9];
	mfm[9] = first;
}

/* Write to the medium as the kernel does, and to the sketch. FA lasts, as it reads as FB does. */
static void write_sector(FIXTURE_DATA(disk) * self, unsigned int cyl, unsigned int side,
			 unsigned int number, unsigned int flags)
{
	struct fdemu_sector_desc *sector = mapped_sector(DESC, cyl, side, number);
	struct sketch_sector *drawn = sketch_find(TRACK(cyl, side), number);

	sketch_data(NEW_SEED, fdemu_desc_data(DESC) + sector->offset, sector->size);
	drawn->flags = flags == sector->flags ? drawn->flags : flags;
	drawn->seed = NEW_SEED;
	sector->flags = flags;
}

/* Whether the saved file is, byte for byte, what the tests' writer makes of the sketch. */
static bool saved_as_drawn(FIXTURE_DATA(disk) * self, const struct kind *kind)
{
	replace_bytes(&self->file, kind->write(self->sketch));
	return self->file.size == self->saved.size &&
	       !memcmp(self->file.data, self->saved.data, self->saved.size);
}

TEST_F(disk, every_sector_is_read_with_its_marks_and_damage)
{
	for_each_kind(kind) {
		draw(self->sketch, kind->flags);
		OPEN(kind->write(self->sketch));
		EXPECT_STREQ(kind->name, fdemu_image_container(self->in.image));
		EXPECT_TRUE(sketch_is(self->sketch, DISK(in))) TH_LOG("%s", kind->name);
		EXPECT_EQ(2 * 10 * 256 + 10 * 16 * 256, DESC->bytes);
		EXPECT_EQ(300, DESC->rpm);
		EXPECT_EQ(NULL, fdemu_image_read_only(self->in.image));
		EXPECT_FALSE(DISK(in)->write_protected);
	}
}

TEST_F(disk, an_8_inch_disk_is_known_by_its_tracks)
{
	sketch_format(self->sketch, 0, 76, 0, DD_8INCH);
	sketch_format(self->sketch, 0, 0, 0, SD_8INCH);
	for_each_kind(kind) {
		OPEN(kind->write(self->sketch));
		EXPECT_STREQ("ibm-1d-256", fdemu_image_format(self->in.image));
		EXPECT_STREQ("", self->in.warnings);
	}
}

TEST_F(disk, a_save_changes_only_what_was_written)
{
	for_each_kind(kind) {
		draw(self->sketch, kind->flags);
		OPEN(kind->write(self->sketch));
		SAVE(0);
		EXPECT_TRUE(saved_as_drawn(self, kind)) TH_LOG("%s", kind->name);

		write_sector(self, 0, 0, 6, 0);
		write_sector(self, 0, 0, 7, FDEMU_SECTOR_DELETED);
		write_sector(self, 0, 0, 1, 0);
		write_sector(self, 2, 1, 3, 0);
		write_sector(self, 5, 1, 16, 0);
		SAVE(5);
		EXPECT_TRUE(saved_as_drawn(self, kind)) TH_LOG("%s", kind->name);
	}
}

/* In D88 and extended DSK, a sector that had no data moves all that follows it. */
TEST_F(disk, a_save_gives_a_sector_data_or_another_mark)
{
	for_each_kind(kind) {
		draw(self->sketch, kind->flags);
		OPEN(kind->write(self->sketch));
		write_sector(self, 0, 0, 3, 0);
		write_sector(self, 0, 0, 6, FDEMU_SECTOR_DELETED);
		write_sector(self, 0, 0, 7, 0);
		write_sector(self, 2, 1, 4, FDEMU_SECTOR_DELETED);
		SAVE(4);
		EXPECT_TRUE(sketch_is(self->sketch, DISK(again))) TH_LOG("%s", kind->name);
	}
}

TEST_F(disk, a_track_with_both_encodings_is_reported_and_kept)
{
	for_each_kind(kind) {
		if (!(kind->flags & SKETCH_OTHER_ENCODING))
			continue;
		draw(self->sketch, 0);
		sketch_add(TRACK(1, 0),
			   (struct sketch_sector) { 1, 0, 0, 1, SKETCH_OTHER_ENCODING, 9 });
		OPEN(kind->write(self->sketch));
		EXPECT_HAS(self->in.warnings, "1 track, from cylinder 1 side 0: both FM and MFM");
		write_sector(self, 1, 0, 16, 0);
		SAVE(1);
		EXPECT_TRUE(saved_as_drawn(self, kind)) TH_LOG("%s", kind->name);
	}
}

TEST_F(disk, a_new_file_has_all_that_its_container_can_hold)
{
	for_each_kind(kind) {
		draw(self->sketch, kind->flags);
		OPEN(sketch_dmk(self->sketch));
		REMAKE(kind->name);
		EXPECT_STREQ(kind->name, fdemu_image_container(self->again.image));
		EXPECT_TRUE(sketch_is(self->sketch, DISK(again))) TH_LOG("%s", kind->name);
	}
}

TEST_F(disk, what_a_container_cannot_hold_is_said)
{
	draw(self->sketch, ALL_STATES | SKETCH_OTHER_MARK);
	OPEN(sketch_dmk(self->sketch));
	CONVERT("jv3");
	EXPECT_EQ(2, self->losses.count[FDEMU_LOSS_NO_DATA]);
	EXPECT_EQ(2, self->losses.count[FDEMU_LOSS_ID_CRC]);
	EXPECT_EQ(NULL, strstr(self->in.warnings, "FA or F9"));
	CONVERT("d88");
	EXPECT_HAS(self->in.warnings, "2 data marks FA or F9 will be FB or F8");
}

TEST_F(disk, write_protection_is_read_and_written)
{
	draw(self->sketch, 0);
	for_each_kind(kind) {
		if (kind->protect < 0)
			continue;
		replace_bytes(&self->file, kind->write(self->sketch));
		self->file.data[kind->protect_at] = kind->protect;
		ASSERT_OPENS(self->in, self->file, "");
		EXPECT_TRUE(DISK(in)->write_protected);
		REMAKE(kind->name);
		EXPECT_EQ(kind->protect, self->saved.data[kind->protect_at]);
	}
}

TEST_F(disk, a_file_cut_anywhere_says_so)
{
	draw(self->sketch, 0);
	for_each_kind(kind) {
		struct fdemu_bytes cut = replace_bytes(&self->file, kind->write(self->sketch));

		for (cut.size = 9000; cut.size < self->file.size; cut.size += 4099) {
			ASSERT_OPENS(self->in, cut, "");
			EXPECT_HAS(self->in.warnings, "cut short");
			EXPECT_TRUE(holds_at(DESC, 0, 0, 0, 0));
		}
	}
}

TEST_F(disk, a_dmk_file_longer_than_its_header_says_is_pointed_out)
{
	draw(self->sketch, 0);
	self->file = sketch_dmk(self->sketch);
	self->file.data[1]--;
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_HAS(self->in.warnings, "2 more tracks than its header says");
}

/* As where a format in MFM was begun over one in FM. Its data would land on the MFM sector. */
TEST_F(disk, a_dmk_sector_that_the_other_density_cut_short_takes_no_write)
{
	uint8_t *table, *last, *next;

	sketch_format(self->sketch, 0, 5, 0, FM_MINI);
	TRACK(0, 0)->sectors[9].flags = SKETCH_OTHER_ENCODING;
	self->file = sketch_dmk(self->sketch);
	table = self->file.data + 16;
	last = table + (table[16] | table[17] << 8);
	next = table + (table[18] | (table[19] & 0x3f) << 8);
	memmove(last + 256, next - 16, 384);
	table[18] = last + 256 + 16 - table;
	table[19] = (last + 256 + 16 - table) >> 8 | 0x80;
	ASSERT_OPENS(self->in, self->file, "");

	for (unsigned int i = 0; i < 9; i++) {
		unsigned int number = TRACK(0, 0)->sectors[i].number;
		const struct fdemu_sector_desc *sector = mapped_sector(DESC, 0, 0, number);

		EXPECT_EQ(i < 8, sector->length > sector->size);
		if (sector->length > sector->size)
			write_sector(self, 0, 0, number, 0);
	}
	SAVE(8);
}

TEST_F(disk, jv3_goes_on_in_a_second_table)
{
	for (int side = 0; side < 2; side++)
		sketch_format(self->sketch, 0, 76, side, SD_8INCH);
	OPEN(sketch_jv3(self->sketch));
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));
	CONVERT("imd");
	ASSERT_OPENS(self->in, self->saved, "");
	CONVERT("jv3");
	EXPECT_TRUE(saved_as_drawn(self, &kinds[2]));
}

/* Its size code 3 is 256 bytes, where a used entry's is 512. */
TEST_F(disk, a_free_jv3_entry_owns_its_space)
{
	draw(self->sketch, 0);
	self->file = sketch_jv3(self->sketch);
	memset(self->file.data + 3 * 2, 0xff, 3);
	sketch_drop(TRACK(0, 0), 2);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));
}

/* One converter writes 16 with its bytes swapped. */
TEST_F(disk, a_d88_track_ends_where_the_next_starts)
{
	sketch_format(self->sketch, 0, 5, 0, MFM_MINI);
	self->file = sketch_d88(self->sketch);
	memcpy(self->file.data + 688 + 4, "\0\x10", 2);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));
}

TEST_F(disk, a_save_that_would_spoil_another_sector_is_refused)
{
	sketch_format(self->sketch, 0, 5, 0, MFM_MINI);
	self->file = sketch_d88(self->sketch);
	memcpy(self->file.data + 32 + 8 * 5, self->file.data + 32 + 8 * 4, 4);
	ASSERT_OPENS(self->in, self->file, "");
	write_sector(self, 4, 0, 2, 0);
	ASSERT_EQ(1, fdemu_image_merge(self->in.image, DESC, 0, &self->in.err));
	EXPECT_EQ(-EMEDIUMTYPE, fdemu_image_encode(self->in.image, NULL, NULL, &self->in.err));
	EXPECT_HAS(self->in.err.message, "cylinder 5 side 0 sector 2 would not read back");
}

TEST_F(disk, a_second_disk_in_d88_is_reported_and_kept)
{
	size_t size;

	draw(self->sketch, ALL_STATES);
	self->file = sketch_d88(self->sketch);
	size = self->file.size;
	self->file = (struct fdemu_bytes) { realloc(self->file.data, 2 * size), 2 * size };
	memcpy(self->file.data + size, self->file.data, size);

	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_HAS(self->in.warnings, "further disks");
	EXPECT_STREQ("A title", DISK(in)->comment);
	write_sector(self, 0, 0, 3, 0);
	SAVE(1);
	ASSERT_EQ(2 * size + 256, self->saved.size);
	EXPECT_EQ(0, memcmp(self->file.data, self->saved.data + size + 256, size));
}

/* Sector 2 is listed with the length of two, so that sector 3's bytes are its second reading. */
TEST_F(disk, a_write_replaces_every_reading_of_a_weak_sector)
{
	uint8_t *list, *data;

	sketch_format(self->sketch, 0, 0, 0, (struct sketch_layout) { MFM_250, 3, 2, 1 });
	sketch_find(TRACK(0, 0), 2)->flags = FDEMU_SECTOR_DATA_CRC;
	self->file = sketch_edsk(self->sketch);
	list = self->file.data + 256 + 24;
	list[-3] = 2;
	list[8 + 7] = 1024 >> 8;
	sketch_drop(TRACK(0, 0), 3);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));

	write_sector(self, 0, 0, 2, 0);
	SAVE(1);
	EXPECT_TRUE(sketch_is(self->sketch, DISK(again)));
	data = self->saved.data + 512 + 512;
	EXPECT_EQ(0, memcmp(data, data + 512, 512));
}

TEST_F(disk, readings_that_differ_are_an_error_whatever_the_status)
{
	uint8_t *list;

	sketch_format(self->sketch, 0, 0, 0, (struct sketch_layout) { MFM_250, 3, 2, 1 });
	self->file = sketch_edsk(self->sketch);
	list = self->file.data + 256 + 24;
	list[-3] = 2;
	list[8 + 7] = 1024 >> 8;
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_EQ(FDEMU_SECTOR_DATA_CRC, DISK(in)->tracks[0].sectors[1].flags);

	memcpy(self->file.data + 512 + 1024, self->file.data + 512 + 512, 512);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_EQ(0, DISK(in)->tracks[0].sectors[1].flags);
}

/* The uPD765's bits: missing address mark, no data, overrun, and end of cylinder. */
TEST_F(disk, an_error_in_st1_alone_is_an_error)
{
	static const uint8_t st1[] = { 0x01, 0x04, 0x10, 0x80 };

	sketch_format(self->sketch, 0, 5, 0, MFM_MINI);
	self->file = sketch_edsk(self->sketch);
	for (size_t i = 0; i < sizeof(st1); i++)
		self->file.data[256 + 24 + 8 * i + 4] = st1[i];
	ASSERT_OPENS(self->in, self->file, "");
	for (size_t i = 0; i < sizeof(st1); i++)
		EXPECT_EQ(st1[i] == 0x80,
			  fdemu_flags_readable(DISK(in)->tracks[0].sectors[i].flags));

	write_sector(self, 0, 0, 2, 0);
	SAVE(1);
	EXPECT_EQ(0, DISK(again)->tracks[0].sectors[1].flags);
}

TEST_F(disk, so_is_a_d88_sector_that_was_not_found)
{
	sketch_format(self->sketch, 0, 5, 0, MFM_MINI);
	self->file = sketch_d88(self->sketch);
	self->file.data[688 + 8] = 0xc0;
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_EQ(FDEMU_SECTOR_NO_DATA, DISK(in)->tracks[0].sectors[0].flags);
}

TEST_F(disk, apridisk_is_read_in_any_order)
{
	for (int side = 0; side < 2; side++)
		sketch_format(self->sketch, 0, 39, side, PC_360);
	OPEN(sketch_apridisk(self->sketch));
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));
	EXPECT_STREQ("pc-360", fdemu_image_format(self->in.image));
	EXPECT_HAS(fdemu_image_read_only(self->in.image), "ApriDisk files are only read");

	self->file.size -= 100;
	EXPECT_EQ(-EINVAL, open_bytes(&self->in, self->file, "", 0));
	EXPECT_HAS(self->in.err.message, "ApriDisk file is cut short");
}

TEST_F(disk, anadisk_leaves_the_encoding_to_be_inferred)
{
	draw(self->sketch, FDEMU_SECTOR_NO_DATA);
	OPEN(sketch_anadisk(self->sketch));
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));

	self->file.size -= 100;
	EXPECT_EQ(-EINVAL, open_bytes(&self->in, self->file, "", 0));
	EXPECT_HAS(self->in.err.message, "AnaDisk file is cut short");
}

TEST_F(disk, imagedisk_may_start_with_another_programs_name)
{
	static const char *const banners[] = { "dumpfloppy 0.1: ", "Some other tool " };

	sketch_format(self->sketch, 0, 39, 0, PC_360);
	self->file = sketch_imd(self->sketch);
	for (size_t i = 0; i < ARRAY_SIZE(banners); i++) {
		memcpy(self->file.data, banners[i], strlen(banners[i]));
		ASSERT_OPENS(self->in, self->file, "");
		EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));
	}
}

/* A header that gives the geometry, and the sectors end to end. */
static const struct plain {
	const char *name;
	unsigned int cylinders, sides;
	struct sketch_layout layout;
	size_t header_bytes;
	uint8_t header[4096];
} plains[] = {
	{ "fdi", 77, 2, { MFM_500, 8, 3, 1 }, 4096,
	  "\0\0\0\0\x90\0\0\0\0\x10\0\0\0\x40\x13\0\0\4\0\0\x08\0\0\0\2\0\0\0\x4d" },
	{ "vdk", 40, 1, { MFM_250, 18, 1, 1 }, 12, "dk\x0c\0\x10\x10\0\0\x28\1" },
	{ "vdk", 40, 2, { MFM_250, 18, 1, 1 }, 16, "dk\x10\0\x10\x10\0\0\x28\2\0\x20NAME" },
	{ "jvc", 35, 1, { MFM_250, 18, 1, 1 }, 1, "\x12" },
	{ "jvc", 40, 2, { MFM_250, 9, 2, 0 }, 4, "\x09\2\2" },
	{ "atr", 40, 1, { FM_250, 18, 0, 1 }, 16, "\x96\2\x80\x16\x80" },
	{ "atr", 40, 1, { MFM_250, 26, 0, 1 }, 16, "\x96\2\x80\x20\x80" },
	{ "atr", 40, 1, { MFM_250, 18, 1, 1 }, 16, "\x96\2\0\x2d\0\1" },
	{ "flx", 35, 1, { FM_250, 10, 1, 1 }, 16, "\x33\x9a\x5c\x48\0\1\1\x0a\1\x0a\x23" },
};

TEST_F(disk, a_header_gives_the_geometry_and_survives_a_save)
{
	for (const struct plain *plain = plains; plain < plains + ARRAY_SIZE(plains); plain++) {
		sketch_new();
		for (unsigned int side = 0; side < plain->sides; side++)
			sketch_format(self->sketch, 0, plain->cylinders - 1, side, plain->layout);
		OPEN(sketch_plain(self->sketch, plain->header, plain->header_bytes));
		EXPECT_STREQ(plain->name, fdemu_image_container(self->in.image));
		EXPECT_TRUE(sketch_is(self->sketch, DISK(in))) TH_LOG("%s", plain->name);
		EXPECT_STREQ("", self->in.warnings);

		write_sector(self, 20, plain->sides - 1, 5, 0);
		SAVE(1);
		replace_bytes(&self->file,
			      sketch_plain(self->sketch, plain->header, plain->header_bytes));
		ASSERT_EQ(self->file.size, self->saved.size);
		EXPECT_EQ(0, memcmp(self->file.data, self->saved.data, self->saved.size));
		EXPECT_EQ(-EINVAL, fdemu_image_convert(self->in.image, plain->name, NULL, NULL,
						       &self->in.err));
	}
}

TEST_F(disk, what_a_cut_file_lacks_is_an_error_and_stays_one)
{
	const struct plain *vdk = &plains[1];

	sketch_format(self->sketch, 0, 39, 0, vdk->layout);
	self->file = sketch_plain(self->sketch, vdk->header, vdk->header_bytes);
	self->file.size -= 256 + 1;
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_EQ(0, mapped_sector(DESC, 39, 0, 16)->flags);
	EXPECT_EQ(FDEMU_SECTOR_DATA_CRC, mapped_sector(DESC, 39, 0, 17)->flags);
	EXPECT_EQ(FDEMU_SECTOR_NO_DATA, mapped_sector(DESC, 39, 0, 18)->flags);
	EXPECT_NE(NULL, fdemu_image_read_only(self->in.image));
}

/* FLEX numbers side 1 on from side 0, and has FM on the first cylinder. */
TEST_F(disk, flx_gives_cylinder_0_its_own_sectors)
{
	static const uint8_t header[16] = "\x33\x9a\x5c\x48\1\1\2\x0a\2\x12\x28";

	for (int side = 0; side < 2; side++) {
		sketch_format(self->sketch, 0, 0, side,
			      (struct sketch_layout) { FM_250, 10, 1, 1 + 10 * side });
		sketch_format(self->sketch, 1, 39, side,
			      (struct sketch_layout) { MFM_250, 18, 1, 1 + 18 * side });
	}
	OPEN(sketch_plain(self->sketch, header, sizeof(header)));
	EXPECT_TRUE(sketch_is(self->sketch, DISK(in)));
	EXPECT_EQ(self->file.size - sizeof(header), DESC->bytes);
	EXPECT_TRUE(DISK(in)->write_protected);
}

TEST_F(disk, atr_keeps_only_half_of_the_three_boot_sectors)
{
	sketch_format(self->sketch, 0, 39, 0, (struct sketch_layout) { MFM_250, 18, 1, 1 });
	for (int i = 0; i < 3; i++)
		TRACK(0, 0)->sectors[i].code = 0;
	OPEN(sketch_plain(self->sketch, (uint8_t[16]) { 0x96, 2, 0xe8, 0x2c, 0, 1 }, 16));
	ASSERT_EQ(720 * 256, DESC->bytes);
	EXPECT_TRUE(holds_at(DESC, 256, 0, 0, 2));
	EXPECT_TRUE(holds_at(DESC, 719 * 256, 39, 0, 18));

	write_sector(self, 0, 0, 2, 0);
	ASSERT_EQ(1, fdemu_image_merge(self->in.image, DESC, 0, &self->in.err));
	EXPECT_EQ(-EMEDIUMTYPE, fdemu_image_encode(self->in.image, NULL, NULL, &self->in.err));
	EXPECT_HAS(self->in.err.message, "no room");
}

/* Three sectors of 128 bytes, 384 zeros, and then sector 4. */
TEST_F(disk, atr_may_have_its_boot_sectors_as_sio2pc_lays_them)
{
	uint8_t expected[4 * 256] = {}, *boot;

	sketch_format(self->sketch, 0, 39, 0, (struct sketch_layout) { MFM_250, 18, 1, 1 });
	self->file = sketch_plain(self->sketch, (uint8_t[16]) { 0x96, 2, 0, 0x2d, 0, 1 }, 16);
	boot = self->file.data + 16;
	memset(boot + 384, 0, 384);
	for (int i = 0; i < 3; i++)
		memcpy(expected + 256 * i, boot + 128 * i, 128);
	memcpy(expected + 768, boot + 768, 256);
	ASSERT_OPENS(self->in, self->file, "");
	EXPECT_STREQ("", self->in.warnings);
	EXPECT_EQ(0, memcmp(expected, fdemu_desc_data(DESC), sizeof(expected)));

	fdemu_desc_data(DESC)[512] = ++boot[256];
	SAVE(1);
	EXPECT_EQ(0, memcmp(self->file.data, self->saved.data, self->file.size));

	/* With sector 2 blank, sector 3 would be taken for a padded sector 2. */
	memset(fdemu_desc_data(DESC) + 256, 0, 128);
	ASSERT_EQ(1, fdemu_image_merge(self->in.image, DESC, 0, &self->in.err));
	EXPECT_EQ(-EMEDIUMTYPE, fdemu_image_encode(self->in.image, NULL, NULL, &self->in.err));
}

/* The header states 36 sectors, or 0x120 paragraphs. Sector 54 ends at 0x1b0. */
TEST_F(disk, a_short_atr_file_grows_with_its_header)
{
	sketch_format(self->sketch, 0, 1, 0, (struct sketch_layout) { FM_250, 18, 0, 1 });
	OPEN(sketch_plain(self->sketch, (uint8_t[16]) { 0x96, 2, 0x20, 0x01, 0x80 }, 16));
	EXPECT_EQ(720 * 128, DESC->bytes);
	sketch_format(self->sketch, 2, 2, 0, (struct sketch_layout) { FM_250, 18, 0, 1 });
	write_sector(self, 2, 0, 18, 0);
	SAVE(1);
	EXPECT_EQ(16 + 54 * 128, self->saved.size);
	EXPECT_EQ(0, memcmp(self->saved.data, "\x96\2\xb0\1", 4));
}

TEST_HARNESS_MAIN
