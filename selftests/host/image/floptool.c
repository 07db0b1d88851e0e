// SPDX-License-Identifier: GPL-2.0
/*
 * MAME's floptool as the other implementation. It reads our HFE files, and we
 * decode the flux that it encodes, which it can write only in its own MFI file.
 */
#include <endian.h>
#include <zlib.h>

#include "disk/disk.h"
#include "kselftest_harness.h"

#include "image/containers/flux/capture.h"

#include "host/lib/flux_disk.h"

/* An MFI revolution is 200 million units long, whatever the speed. */
#define MFI_UNITS	200000000
#define UNITS_PER_TICK	25
#define MFI_TIME_MASK	0x0fffffff

#define MAX_FILE_BYTES	(32 << 20)

FIXTURE(floptool) {
	char folder[32];
	struct fdemu_bytes raw;
	struct fdemu_bytes file;
	struct fdemu_disk *disk;
};

FIXTURE_VARIANT(floptool) {
	struct flux_shape shape;
	unsigned int cylinders;
	unsigned int sides;
	const char *format;
};

FIXTURE_VARIANT_ADD(floptool, pc_160) { { FDEMU_ENCODING_MFM, 250, 300, 8, 512 }, 40, 1, "pc" };
FIXTURE_VARIANT_ADD(floptool, pc_360) { { FDEMU_ENCODING_MFM, 250, 300, 9, 512 }, 40, 2, "pc" };
FIXTURE_VARIANT_ADD(floptool, pc_1200) { { FDEMU_ENCODING_MFM, 500, 360, 15, 512 }, 80, 2, "pc" };
FIXTURE_VARIANT_ADD(floptool, ibm_3740) { { FDEMU_ENCODING_FM, 250, 360, 26, 128 }, 77, 1, "mds2" };
FIXTURE_VARIANT_ADD(floptool, m2fm) { { FDEMU_ENCODING_M2FM, 500, 360, 52, 128 }, 77, 1, "mds2" };

/* The sectors in order, up to the first that is missing or bad. */
static struct fdemu_bytes raw_of(const struct fdemu_disk *disk, unsigned int sectors)
{
	struct fdemu_bytes raw = { malloc(disk->data_bytes), 0 };

	for (unsigned int i = 0; i < disk->nr_tracks * sectors; i++) {
		const struct fdemu_disk_sector *sector =
			fdemu_disk_find_sector(&disk->tracks[i / sectors], i % sectors + 1);

		if (!sector || sector->flags)
			break;
		memcpy(raw.data + raw.size, sector->data, sector->size);
		raw.size += sector->size;
	}
	return raw;
}

FIXTURE_SETUP(floptool)
{
	if (system("command -v floptool >/dev/null"))
		SKIP(return, "needs floptool");
	strcpy(self->folder, "/tmp/fdemu-floptool-XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->folder));
	ASSERT_EQ(0, chdir(self->folder));
	self->disk = flux_disk(&variant->shape, variant->cylinders, variant->sides);
	self->raw = raw_of(self->disk, variant->shape.sectors);
}

FIXTURE_TEARDOWN(floptool)
{
	unlink("in");
	unlink("out");
	rmdir(self->folder);
	fdemu_disk_free(self->disk);
	free(self->raw.data);
	free(self->file.data);
}

static struct fdemu_bytes convert(const struct fdemu_bytes *in, const char *from, const char *to)
{
	struct fdemu_bytes out = { malloc(MAX_FILE_BYTES), 0 };
	FILE *file = fopen("in", "w");
	char command[64];

	fwrite(in->data, 1, in->size, file);
	fclose(file);
	snprintf(command, sizeof(command), "floptool flopconvert %s %s in out", from, to);
	file = system(command) ? NULL : fopen("out", "r");
	if (file) {
		out.size = fread(out.data, 1, MAX_FILE_BYTES, file);
		fclose(file);
	}
	return out;
}

TEST_F_TIMEOUT(floptool, reads_our_hfe, 120)
{
	struct fdemu_bytes hfe = flux_write(&fdemu_container_hfe, self->disk);

	/* It takes every track to last 200 ms, and its M2FM reader cannot lock on a fifth off. */
	if (variant->shape.encoding == FDEMU_ENCODING_M2FM)
		memcpy(hfe.data + 12, &(uint16_t){ htole16(500 * 300 / 360) }, 2);
	self->file = convert(&hfe, "hfe", variant->format);
	free(hfe.data);
	ASSERT_EQ(self->raw.size, self->file.size);
	EXPECT_EQ(0, memcmp(self->raw.data, self->file.data, self->raw.size));
}

/* After a header of 32 bytes, each track has an offset, two sizes and a splice. */
static int add_mfi_track(struct fdemu_capture *cap, const struct fdemu_bytes *mfi,
			 unsigned int index, unsigned int sides)
{
	const uint32_t *entry = (const uint32_t *)(mfi->data + 32) + 4 * index;
	uLongf size = le32toh(entry[2]);
	struct fdemu_flux flux = {
		.ticks = malloc(size),
		.nr_revolutions = 1,
		.index = { 0, MFI_UNITS / UNITS_PER_TICK },
	};
	uint32_t units = 0;
	int ret = uncompress((Bytef *)flux.ticks, &size, mfi->data + le32toh(entry[0]),
			     le32toh(entry[1]));

	for (size_t i = 0; i < size / sizeof(uint32_t); i++) {
		units += le32toh(flux.ticks[i]) & MFI_TIME_MASK;
		if (units < MFI_UNITS)
			flux.ticks[flux.count++] = units / UNITS_PER_TICK;
	}
	ret = ret ?: fdemu_capture_add(cap, index / sides, index % sides, &flux, &flux_err);
	free(flux.ticks);
	return ret;
}

TEST_F_TIMEOUT(floptool, writes_flux_that_we_read, 120)
{
	static const double cell_ticks[] = { 48, 80, 96, 0 };
	struct fdemu_capture cap;
	struct fdemu_disk *found;
	struct fdemu_bytes raw;

	self->file = convert(&self->raw, variant->format, "mfi");
	ASSERT_NE(0, self->file.size);
	ASSERT_EQ(0, fdemu_disk_new(&found, &flux_err));
	ASSERT_EQ(0, fdemu_capture_begin(&cap, found, cell_ticks, &flux_err));
	for (unsigned int i = 0; i < variant->cylinders * variant->sides; i++)
		ASSERT_EQ(0, add_mfi_track(&cap, &self->file, i, variant->sides));
	ASSERT_EQ(0, fdemu_capture_end(&cap, 0, &flux_err));

	EXPECT_EQ(variant->shape.rpm, found->rpm);
	EXPECT_EQ(variant->shape.encoding, found->tracks[1].encoding);
	raw = raw_of(found, variant->shape.sectors);
	ASSERT_EQ(self->raw.size, raw.size);
	EXPECT_EQ(0, memcmp(self->raw.data, raw.data, raw.size));
	free(raw.data);
	fdemu_disk_free(found);
}

TEST_HARNESS_MAIN
