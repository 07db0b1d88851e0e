// SPDX-License-Identifier: GPL-2.0
/* Making a new HFE file, version 1. */
#include <endian.h>
#include <stdlib.h>

#include "image/encodings/encode.h"
#include "model/medium/layout.h"

#include "hfe.h"
#include "image/containers/rewrite.h"

#define ENCODING_IBM_MFM	0
#define ENCODING_IBM_FM		2
#define INTERFACE_SHUGART	7

/*
 * MAME takes a file of up to 42 cylinders to need double-stepping, and refuses
 * it. Blank cylinders beyond a 48 tpi disk's last do no harm.
 */
#define MIN_48_TPI_CYLINDERS	35
#define PADDED_CYLINDERS	43

struct shape {
	unsigned int disk_cylinders;
	unsigned int cylinders;
	unsigned int sides;
	unsigned int rpm;
	unsigned int rate_kbps;
	unsigned int side_bytes;
	unsigned int cylinder_blocks;
	unsigned int first_block;
};

static unsigned int blocks_for(unsigned int bytes, unsigned int block_bytes)
{
	return (bytes + block_bytes - 1) / block_bytes;
}

/* One rate serves the whole file. FM is stored at twice its own, as emulators expect. */
static unsigned int file_rate_kbps(const struct fdemu_disk *disk)
{
	unsigned int rate_kbps = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];
		unsigned int factor = track->encoding == FDEMU_ENCODING_FM ? 2 : 1;

		if (track->nr_sectors)
			rate_kbps = max(rate_kbps, track->rate_kbps * factor);
	}
	return rate_kbps ?: disk->rpm == 360 ? 500 : 250;
}

static int choose_shape(const struct fdemu_disk *disk, struct shape *shape,
			struct fdemu_error *err)
{
	shape->disk_cylinders = max(fdemu_disk_cylinders(disk), 1U);
	shape->sides = fdemu_disk_sides(disk);
	shape->cylinders = shape->disk_cylinders;
	if (shape->cylinders >= MIN_48_TPI_CYLINDERS && disk->data_bytes)
		shape->cylinders = max(shape->cylinders, (unsigned int)PADDED_CYLINDERS);
	shape->rpm = disk->rpm ?: 300;
	shape->rate_kbps = file_rate_kbps(disk);
	shape->side_bytes = shape->rate_kbps * (60 * 1000 / 8) / shape->rpm * 2;
	shape->cylinder_blocks = blocks_for(shape->side_bytes, HFE_HALF_BYTES);
	shape->first_block = 1 + blocks_for(shape->cylinders * sizeof(struct hfe_table_entry),
					    HFE_BLOCK_BYTES);

	if (shape->side_bytes > HFE_MAX_SIDE_BYTES || shape->cylinders > UINT8_MAX)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "HFE cannot hold %u cylinders at %u kbit/s; use ImageDisk",
				  shape->cylinders, shape->rate_kbps);
	return 0;
}

/* HFE has no code for M2FM. The field is only a hint, and some readers refuse "unknown". */
static uint8_t encoding_at(const struct fdemu_disk *disk, unsigned int cyl, unsigned int side)
{
	const struct fdemu_disk_track *track = fdemu_disk_find_track(disk, cyl, side);

	return track && track->encoding == FDEMU_ENCODING_FM ? ENCODING_IBM_FM : ENCODING_IBM_MFM;
}

static void put_header(const struct fdemu_disk *disk, const struct shape *shape, uint8_t *data)
{
	struct hfe_header header = {
		.cylinders = shape->cylinders,
		.sides = shape->sides,
		.encoding = encoding_at(disk, shape->cylinders / 2, 0),
		.rate_kbps = htole16(shape->rate_kbps),
		.rpm = htole16(shape->rpm),
		.interface = INTERFACE_SHUGART,
		.reserved = 1,
		.table_block = htole16(1),
		.writable = disk->write_protected ? HFE_NO : HFE_YES,
		.single_step = HFE_YES,
		.track0 = { { HFE_YES, HFE_YES }, { HFE_YES, HFE_YES } },
	};

	memcpy(header.signature, HFE_V1_SIGNATURE, sizeof(header.signature));
	for (unsigned int side = 0; side < shape->sides; side++) {
		if (encoding_at(disk, 0, side) != header.encoding) {
			header.track0[side].as_the_rest = HFE_NO;
			header.track0[side].encoding = encoding_at(disk, 0, side);
		}
	}
	memset(data, 0xff, shape->first_block * HFE_BLOCK_BYTES);
	memcpy(data, &header, sizeof(header));

	for (unsigned int cyl = 0; cyl < shape->cylinders; cyl++) {
		struct hfe_table_entry entry = {
			.block = htole16(shape->first_block + cyl * shape->cylinder_blocks),
			.bytes = htole16(2 * shape->side_bytes),
		};

		memcpy(data + HFE_BLOCK_BYTES + cyl * sizeof(entry), &entry, sizeof(entry));
	}
}

void fdemu_hfe_put(const struct fdemu_hfe_stream *stream, uint32_t tick,
		   const struct fdemu_cells *cells, uint32_t spread)
{
	uint32_t index = tick / 8 % stream->bytes, count = cells->count;
	unsigned int held = tick % 8;
	unsigned int bits = *fdemu_hfe_byte(stream, index) & ((1U << held) - 1);
	uint8_t *byte;

	for (uint32_t cell = 0; cell < count; cell++) {
		bits |= fdemu_cell(cells, cell) << held;
		for (held += spread; held >= 8; held -= 8, bits >>= 8) {
			*fdemu_hfe_byte(stream, index) = bits;
			index = index + 1 < stream->bytes ? index + 1 : 0;
		}
	}
	byte = fdemu_hfe_byte(stream, index);
	*byte = *byte >> held << held | bits;
}

static int put_track(const struct fdemu_disk_track *track, const struct shape *shape,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	struct fdemu_hfe_stream stream = fdemu_hfe_stream(file, track->cyl, track->side);
	struct fdemu_cells cells;
	unsigned int spread;
	int ret;

	if (!track->rate_kbps || shape->rate_kbps % track->rate_kbps)
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "an HFE file has one rate, and cylinder %u side %u, at %u kbit/s, does not go with %u; use ImageDisk or SCP",
				  track->cyl, track->side, track->rate_kbps, shape->rate_kbps);
	ret = fdemu_encode_track(track, shape->rpm, &cells, err);
	if (ret)
		return ret;

	/* By convention a transition is in the last bit of its cell. */
	spread = shape->rate_kbps / track->rate_kbps;
	fdemu_hfe_put(&stream, spread - 1, &cells, spread);
	fdemu_cells_release(&cells);
	return 0;
}

int fdemu_hfe_create(const struct fdemu_disk *disk, struct fdemu_bytes *file,
		     struct fdemu_error *err)
{
	struct shape shape;
	int ret = choose_shape(disk, &shape, err);

	if (ret)
		return ret;
	file->size = (shape.first_block + shape.cylinders * shape.cylinder_blocks) *
		     HFE_BLOCK_BYTES;
	file->data = calloc(file->size, 1);
	if (!file->data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	memset(file->data + shape.first_block * HFE_BLOCK_BYTES, HFE_FILLER_BYTE,
	       shape.disk_cylinders * shape.cylinder_blocks * HFE_BLOCK_BYTES);
	put_header(disk, &shape, file->data);

	for (unsigned int i = 0; i < disk->nr_tracks && !ret; i++)
		if (disk->tracks[i].nr_sectors)
			ret = put_track(&disk->tracks[i], &shape, file, err);
	if (ret) {
		free(file->data);
		*file = (struct fdemu_bytes){};
	}
	return ret;
}
