// SPDX-License-Identifier: GPL-2.0
/* Exporting a disk as a SuperCard Pro file: one flawless revolution of each track. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "image/encodings/encode.h"

#include "image/containers/rewrite.h"
#include "scp.h"

#define DISK_TYPE_OTHER		0x80
#define TICKS_PER_MINUTE	(60 * (1000000000ULL / SCP_TICK_NS))

/* More than this many cylinders need a 96 tpi drive, unless the disk is an 8-inch one. */
#define MAX_48_TPI_CYLINDERS	42
#define EIGHT_INCH_CYLINDERS	77

#define TRACK_HEADER_BYTES	(sizeof(struct scp_track) + sizeof(struct scp_revolution))

/*
 * Write the samples of a revolution, and return how many. Each transition is at
 * the end of its cell, and rounding never adds up.
 */
static uint32_t put_samples(uint8_t *out, const struct fdemu_cells *cells, uint32_t ticks)
{
	uint32_t samples = 0, last = 0;

	for (uint32_t cell = 0; cell < cells->count; cell++) {
		uint32_t tick;

		if (!fdemu_cell(cells, cell))
			continue;
		tick = (cell + 1ULL) * ticks / cells->count;
		out[2 * samples] = (tick - last) >> 8;
		out[2 * samples++ + 1] = tick - last;
		last = tick;
	}
	return samples;
}

static void append_track(struct fdemu_bytes *file, unsigned int number,
			 const struct fdemu_cells *cells, uint32_t ticks)
{
	uint8_t *start = file->data + file->size;
	uint32_t samples = put_samples(start + TRACK_HEADER_BYTES, cells, ticks);
	uint32_t offset = htole32(file->size);
	struct scp_track track = { .number = number };
	struct scp_revolution rev = {
		htole32(ticks), htole32(samples), htole32(TRACK_HEADER_BYTES)
	};

	memcpy(track.signature, SCP_TRACK_SIGNATURE, SCP_SIGNATURE_BYTES);
	memcpy(start, &track, sizeof(track));
	memcpy(start + sizeof(track), &rev, sizeof(rev));
	memcpy(file->data + sizeof(struct scp_header) + number * sizeof(offset), &offset,
	       sizeof(offset));
	file->size += TRACK_HEADER_BYTES + 2 * samples;
}

/* A track with no sectors gets gap from end to end, so that writing it erases the old. */
static int put_track(const struct fdemu_disk *disk, unsigned int cyl, unsigned int side,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	static const struct fdemu_disk_track blank = {
		.encoding = FDEMU_ENCODING_MFM, .rate_kbps = 250,
	};
	const struct fdemu_disk_track *track = fdemu_disk_find_track(disk, cyl, side);
	unsigned int rpm = disk->rpm ?: 300;
	struct fdemu_cells cells;
	uint8_t *grown;
	int ret;

	ret = fdemu_encode_track(track && track->nr_sectors ? track : &blank, rpm, &cells, err);
	if (ret)
		return ret;
	grown = realloc(file->data, file->size + TRACK_HEADER_BYTES + 2 * (size_t)cells.count);
	if (grown) {
		file->data = grown;
		append_track(file, 2 * cyl + side, &cells, TICKS_PER_MINUTE / rpm);
	}
	fdemu_cells_release(&cells);
	return grown ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

static void put_header(const struct fdemu_disk *disk, unsigned int cylinders, unsigned int sides,
		       struct fdemu_bytes *file)
{
	struct scp_header header = {
		.disk_type = DISK_TYPE_OTHER,
		.revolutions = 1,
		.last_track = 2 * (cylinders - 1) + sides - 1,
		.flags = SCP_FLAG_INDEXED | SCP_FLAG_NORMALISED | SCP_FLAG_OTHER_DEVICE,
		.sides = sides == 2 ? SCP_BOTH_SIDES : SCP_SIDE_0,
		.checksum = htole32(fdemu_scp_checksum(file)),
	};

	memcpy(header.signature, SCP_SIGNATURE, SCP_SIGNATURE_BYTES);
	if (disk->rpm == 360)
		header.flags |= SCP_FLAG_360_RPM;
	if (cylinders > (disk->rpm == 360 ? EIGHT_INCH_CYLINDERS : MAX_48_TPI_CYLINDERS))
		header.flags |= SCP_FLAG_96_TPI;
	memcpy(file->data, &header, sizeof(header));
}

int fdemu_scp_create(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	struct fdemu_bytes new = {
		.size = sizeof(struct scp_header) + SCP_MAX_TRACKS * sizeof(uint32_t),
	};
	unsigned int cylinders = max(fdemu_disk_cylinders(disk), 1U);
	unsigned int sides = fdemu_disk_sides(disk);
	int ret = 0;

	if (original)
		return fdemu_fail(err, -EROFS, "%s", fdemu_container_scp.read_only(original));
	if (cylinders > SCP_MAX_TRACKS / 2)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "an SCP file holds %u cylinders, and this disk has %u; use ImageDisk",
				  SCP_MAX_TRACKS / 2, cylinders);
	new.data = calloc(new.size, 1);
	if (!new.data)
		return fdemu_fail(err, -ENOMEM, "out of memory");

	for (unsigned int i = 0; i < cylinders * sides && !ret; i++)
		ret = put_track(disk, i / sides, i % sides, &new, err);
	if (ret) {
		free(new.data);
		return ret;
	}
	put_header(disk, cylinders, sides, &new);
	*file = new;
	return 0;
}
