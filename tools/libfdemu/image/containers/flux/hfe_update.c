// SPDX-License-Identifier: GPL-2.0
/*
 * Saving into an existing HFE file. As in a real drive, only the fields that
 * were written change: gaps, copy protection and whatever could not be decoded
 * keep their bits, unless the track was formatted anew. Each changed track is then
 * read back.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "image/encodings/encode.h"
#include "model/port.h"

#include "hfe.h"

/* Room for the longest data field, with its sync and the byte after it. */
#define PATCH_BYTES	(FDEMU_MAX_SECTOR_SIZE + 32)

struct update {
	struct fdemu_hfe_stream stream;
	struct fdemu_flux flux;
	struct fdemu_recovery *recovery;
	struct fdemu_cells patch;
};

static int read_stream(struct update *up, struct fdemu_error *err)
{
	fdemu_hfe_flux(&up->stream, false, &up->flux);
	if (fdemu_recovery_read(up->recovery, &up->flux))
		return fdemu_fail(err, -ENOMEM, "out of memory");
	return 0;
}

static uint32_t spread_of(const struct update *up)
{
	return (uint32_t)(fdemu_found_cell_ticks(up->recovery->track) + 0.5) ?: 1;
}

static uint8_t data_byte_at(const struct update *up, uint32_t tick)
{
	uint8_t byte = 0;

	for (uint32_t cell = 1; cell < FDEMU_CELLS_PER_BYTE; cell += 2) {
		uint32_t at = (tick + cell * spread_of(up)) % (up->stream.bytes * 8);

		byte = byte << 1 | (*fdemu_hfe_byte(&up->stream, at / 8) >> at % 8 & 1);
	}
	return byte;
}

static struct fdemu_encoder open_gate(struct update *up)
{
	const struct fdemu_codec *codec = fdemu_codec_of(up->recovery->track->encoding);

	return (struct fdemu_encoder){
		.codec = codec,
		.cells = &up->patch,
		.limit = PATCH_BYTES,
		.last = codec->modulate(0, codec->sync_byte),
	};
}

/* Put what @enc holds into the stream, so that its byte @lead_bytes falls on @tick. */
static void close_gate(struct update *up, struct fdemu_encoder *enc, uint32_t tick,
		       uint32_t lead_bytes)
{
	uint32_t byte_ticks = FDEMU_CELLS_PER_BYTE * spread_of(up);
	uint32_t stream_ticks = up->stream.bytes * 8;
	struct fdemu_cells cells = up->patch;

	tick += stream_ticks - lead_bytes * byte_ticks % stream_ticks;

	/* The clocks of the next byte depend on the last bit of the CRC. */
	fdemu_encode_run(enc, data_byte_at(up, tick + enc->at * byte_ticks), 1);
	cells.count = enc->at * FDEMU_CELLS_PER_BYTE;
	fdemu_hfe_put(&up->stream, tick, &cells, spread_of(up));
}

static void erase_mark(struct update *up, uint32_t tick)
{
	struct fdemu_encoder enc = open_gate(up);

	fdemu_encode_run(&enc, enc.codec->sync_byte, enc.codec->mark_bytes);
	close_gate(up, &enc, tick, 0);
}

static void write_id(struct update *up, const struct fdemu_found_sector *old,
		     const struct fdemu_disk_sector *sector)
{
	struct fdemu_encoder enc = open_gate(up);

	fdemu_encode_id(&enc, sector);
	close_gate(up, &enc, old->id_tick, 0);
}

static void write_data(struct update *up, const struct fdemu_found_sector *old,
		       const struct fdemu_disk_sector *sector)
{
	struct fdemu_encoder enc = open_gate(up);
	uint32_t sync_bytes = old->sector.flags & FDEMU_SECTOR_NO_DATA ? enc.codec->sync_bytes : 0;
	enum fdemu_mark mark = old->mark;

	if ((old->sector.flags ^ sector->flags) & FDEMU_SECTOR_DELETED)
		mark = sector->flags & FDEMU_SECTOR_DELETED ? FDEMU_MARK_DELETED : FDEMU_MARK_DATA;
	fdemu_encode_run(&enc, enc.codec->sync_byte, sync_bytes);
	fdemu_encode_data(&enc, sector, mark);
	close_gate(up, &enc, old->data_tick, sync_bytes);
}

/* IDs change only when injected faults are saved. */
static void write_sector(struct update *up, const struct fdemu_found_sector *old,
			 const struct fdemu_disk_sector *sector)
{
	unsigned int changed = old->sector.flags ^ sector->flags;

	if (sector->flags & FDEMU_SECTOR_NO_ID)
		erase_mark(up, old->id_tick);
	else if (changed & FDEMU_SECTOR_ID_CRC)
		write_id(up, old, sector);

	if (!(sector->flags & FDEMU_SECTOR_NO_DATA))
		write_data(up, old, sector);
	else if (changed & FDEMU_SECTOR_NO_DATA)
		erase_mark(up, old->data_tick);
}

/* Where the stream has sector @index of @track. Of twins, the nth is the nth. */
static const struct fdemu_found_sector *locate(const struct update *up,
					       const struct fdemu_disk_track *track,
					       unsigned int index, bool erased)
{
	const struct fdemu_found_track *found = up->recovery->track;
	const struct fdemu_disk_sector *sector = &track->sectors[index];
	unsigned int twins = 0;

	for (unsigned int i = 0; i < index; i++)
		twins += fdemu_same_id(&track->sectors[i], sector) &&
			 !(erased && track->sectors[i].flags & FDEMU_SECTOR_NO_ID);
	for (unsigned int i = 0; i < found->nr_sectors; i++)
		if (fdemu_same_id(&found->sectors[i].sector, sector) && !twins--)
			return &found->sectors[i];
	return NULL;
}

static int refuse(const struct fdemu_disk_track *track, unsigned int index,
		  struct fdemu_error *err)
{
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "cylinder %u side %u of this HFE file has no room for sector %u as it now is; save the disk to a new file",
			  track->cyl, track->side, track->sectors[index].id_number);
}

static int check_track(const struct update *up, const struct fdemu_disk_track *track,
		       struct fdemu_error *err)
{
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];
		const struct fdemu_found_sector *now = locate(up, track, i, true);

		if (fdemu_flags_readable(sector->flags) &&
		    (!now || now->sector.flags != sector->flags ||
		     now->sector.size != sector->size ||
		     memcmp(now->sector.data, sector->data, sector->size)))
			return refuse(track, i, err);
	}
	return 0;
}

/* A reformatted track has every sector written, and other sectors than the stream has. */
static bool is_formatted_anew(const struct update *up, const struct fdemu_disk_track *track)
{
	const struct fdemu_found_track *found = up->recovery->track;
	bool same = track->nr_sectors == found->nr_sectors &&
		    (!track->nr_sectors || track->encoding == found->encoding);

	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		if (!track->sectors[i].written)
			return false;
		same = same && fdemu_same_id(&track->sectors[i], &found->sectors[i].sector);
	}
	return !same;
}

/* The stream keeps its length, which may have been padded or be a trifle short. */
static int format_track(struct update *up, const struct fdemu_disk *disk,
			const struct fdemu_disk_track *track, struct fdemu_error *err)
{
	uint32_t stream_ticks = up->stream.bytes * 8, spread;
	struct fdemu_cells cells;
	int ret;

	for (uint32_t i = 0; i < up->stream.bytes; i++)
		*fdemu_hfe_byte(&up->stream, i) = HFE_FILLER_BYTE;
	if (!track->nr_sectors)
		return 0;
	ret = fdemu_encode_track(track, disk->rpm, &cells, err);
	if (ret)
		return ret;
	spread = (stream_ticks + cells.count / 16) / cells.count;
	if (spread) {
		cells.count = min(cells.count, stream_ticks / spread);
		fdemu_hfe_put(&up->stream, spread - 1, &cells, spread);
	}
	fdemu_cells_release(&cells);
	return 0;
}

static int update_track(struct update *up, const struct fdemu_disk *disk,
			const struct fdemu_disk_track *track, struct fdemu_error *err)
{
	int ret = read_stream(up, err);

	if (ret)
		return ret;
	if (is_formatted_anew(up, track))
		return format_track(up, disk, track, err) ?: read_stream(up, err) ?:
		       check_track(up, track, err);
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_found_sector *old = locate(up, track, i, false);

		if (old && track->sectors[i].written)
			write_sector(up, old, &track->sectors[i]);
	}
	return read_stream(up, err) ?: check_track(up, track, err);
}

static int update_tracks(struct update *up, const struct fdemu_disk *disk,
			 struct fdemu_bytes *file, struct fdemu_error *err)
{
	struct hfe_header header;
	int ret = 0;

	memcpy(&header, file->data, sizeof(header));
	for (unsigned int i = 0; i < disk->nr_tracks && !ret; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (!track->written)
			continue;
		if (track->cyl >= header.cylinders || track->side >= header.sides)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "this HFE file has no cylinder %u side %u; save the disk to a new file",
					  track->cyl, track->side);
		up->stream = fdemu_hfe_stream(file, track->cyl, track->side);
		ret = update_track(up, disk, track, err);
	}
	return ret;
}

int fdemu_hfe_update(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		     struct fdemu_bytes *file, struct fdemu_error *err)
{
	struct fdemu_bytes copy = { .data = malloc(original->size), .size = original->size };
	struct update up = {
		.flux.ticks = calloc(HFE_MAX_SIDE_BYTES * 8, sizeof(uint32_t)),
		.recovery = fdemu_recovery_new(fdemu_hfe_cell_ticks),
	};
	int ret = fdemu_cells_init(&up.patch, PATCH_BYTES * FDEMU_CELLS_PER_BYTE);

	if (ret || !copy.data || !up.flux.ticks || !up.recovery) {
		ret = fdemu_fail(err, -ENOMEM, "out of memory");
	} else {
		memcpy(copy.data, original->data, copy.size);
		ret = update_tracks(&up, disk, &copy, err);
	}
	fdemu_cells_release(&up.patch);
	free(up.recovery);
	free(up.flux.ticks);
	if (ret)
		free(copy.data);
	else
		*file = copy;
	return ret;
}
