// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "plain.h"

static bool possible(const struct fdemu_plain *plain, const struct fdemu_plain_cylinder *cylinder)
{
	return cylinder->sides - 1 < 2 && cylinder->sectors - 1 < FDEMU_MAX_TRACK_SECTORS &&
	       plain->first_sector + (cylinder->sectors << plain->numbered_on) <= FDEMU_NR_IDS;
}

static int check(const struct fdemu_plain *plain, struct fdemu_error *err)
{
	unsigned int size = plain->sector_bytes;

	if (plain->cylinders - 1 < FDEMU_MAX_CYLINDERS && possible(plain, &plain->each) &&
	    (!plain->cyl0.sectors || possible(plain, &plain->cyl0)) &&
	    size <= FDEMU_MAX_SECTOR_SIZE && size == 128U << fdemu_size_code(size))
		return 0;
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "this %s file states %u cylinders, %u sides and %u sectors of %u bytes, which no floppy disk has",
			  plain->title, plain->cylinders, plain->each.sides, plain->each.sectors,
			  size);
}

/* A sector's @origin.header_at is where the file's room for it ends. */
static int read_track(const struct fdemu_bytes *file, const struct fdemu_plain *plain,
		      unsigned int index, size_t *at, struct fdemu_disk *disk,
		      struct fdemu_error *err)
{
	const struct fdemu_plain_cylinder *layout = &plain->each;
	unsigned int cyl, side, first = plain->first_sector;
	int ret = 0;

	fdemu_track_place(plain->side_order, plain->cylinders, layout->sides, index, &cyl, &side);
	if (!cyl && plain->cyl0.sectors)
		layout = &plain->cyl0;
	if (side && plain->numbered_on)
		first += layout->sectors;

	for (unsigned int i = 0; !ret && side < layout->sides && i < layout->sectors; i++) {
		size_t room = plain->sector_bytes / (!index && i < plain->halved ? 2 : 1);
		size_t start = min(*at, file->size);
		struct fdemu_record record = {
			.track = {
				.cyl = cyl,
				.side = side,
				.encoding = layout->fm ? FDEMU_ENCODING_FM : FDEMU_ENCODING_MFM,
			},
			.sector = {
				.data = file->data + start,
				.size = plain->sector_bytes,
				.id_cyl = cyl,
				.id_side = side,
				.id_number = first + i,
				.id_size = fdemu_size_code(plain->sector_bytes),
				.origin = { .header_at = *at + room, .data_at = *at },
			},
			.stored = min(room, file->size - start),
		};

		if (record.stored < room && !plain->may_be_short)
			record.sector.flags = record.stored ? FDEMU_SECTOR_DATA_CRC :
							      FDEMU_SECTOR_NO_DATA;
		ret = fdemu_add_record(disk, &record, err);
		*at += room + (!index && i + 1 == plain->halved ? plain->after_halved : 0);
	}
	return ret;
}

int fdemu_plain_read(const struct fdemu_bytes *file, const struct fdemu_plain *plain,
		     struct fdemu_disk *disk, struct fdemu_error *err)
{
	size_t at = plain->start;
	int ret = check(plain, err);

	for (unsigned int i = 0; !ret && i < plain->cylinders * plain->each.sides; i++)
		ret = read_track(file, plain, i, &at, disk, err);
	if (ret)
		return ret;

	if (file->size < at && !plain->may_be_short)
		fdemu_warn(err, "this %s file is cut short: it has %zu of its %zu bytes, and the rest reads as errors",
			   plain->title, file->size, at);
	else if (file->size > at)
		fdemu_warn(err, "this %s file is %zu bytes longer than its header says; they are not part of the disk",
			   plain->title, file->size - at);
	disk->side_order = plain->side_order;
	fdemu_settle_rates(disk, 0);
	return 0;
}

static bool plain_patch(struct fdemu_bytes *file, const struct fdemu_record *record)
{
	size_t room = record->sector.origin.header_at - record->sector.origin.data_at;

	for (size_t i = room; i < record->sector.size; i++)
		if (record->sector.data[i])
			return false;
	memcpy(file->data + record->sector.origin.data_at, record->sector.data, room);
	return true;
}

size_t fdemu_plain_written_end(const struct fdemu_disk *disk)
{
	uint32_t end = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		for (unsigned int j = 0; track->written && j < track->nr_sectors; j++)
			if (track->sectors[j].written)
				end = max(end, track->sectors[j].origin.header_at);
	}
	return end;
}

int fdemu_plain_write(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
		      struct fdemu_bytes *file, struct fdemu_error *err)
{
	size_t size = max(original->size, fdemu_plain_written_end(disk));
	int ret = fdemu_start_file(file, size, original, err);

	for (unsigned int i = 0; !ret && i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (fdemu_patch_track(track, file, plain_patch))
			continue;
		free(file->data);
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "the file has no room for what was written on cylinder %u side %u; use ImageDisk",
				  track->cyl, track->side);
	}
	return ret;
}
