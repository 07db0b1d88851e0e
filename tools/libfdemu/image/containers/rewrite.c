// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "image/encodings/codec.h"
#include "rewrite.h"

static struct fdemu_record record_of(const struct fdemu_disk_track *track,
				     const struct fdemu_disk_sector *sector)
{
	struct fdemu_record record = {
		.track = *track,
		.sector = *sector,
		.stored = sector->flags & FDEMU_SECTOR_NO_DATA ? 0 : sector->size,
	};

	record.sector.origin.mark = fdemu_data_mark(sector);
	return record;
}

/* The two encodings of a place take turns as they did in the file. */
static void insert(struct fdemu_listing *listing, const struct fdemu_record *record)
{
	uint32_t header_at = record->sector.origin.header_at;
	unsigned int at = listing->count++;

	for (; at && header_at && listing->records[at - 1].sector.origin.header_at > header_at;
	     at--)
		listing->records[at] = listing->records[at - 1];
	listing->records[at] = *record;
}

void fdemu_list_place(const struct fdemu_disk *disk, unsigned int cyl, unsigned int side,
		      struct fdemu_listing *listing)
{
	listing->count = 0;
	listing->written = false;
	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &disk->tracks[i];

		if (track->cyl != cyl || track->side != side)
			continue;
		listing->written |= track->written;
		for (unsigned int j = 0; j < track->nr_sectors; j++) {
			struct fdemu_record record = record_of(track, &track->sectors[j]);

			if (!(record.sector.flags & FDEMU_SECTOR_NO_ID) &&
			    listing->count < ARRAY_SIZE(listing->records))
				insert(listing, &record);
		}
	}
	for (unsigned int i = 0; i < listing->count; i++) {
		struct fdemu_disk_sector *sector = &listing->records[i].sector;

		if (sector->written)
			sector->origin = (struct fdemu_origin) { .mark = sector->origin.mark };
	}
}

unsigned int fdemu_disk_cylinders(const struct fdemu_disk *disk)
{
	unsigned int cylinders = 0;

	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		cylinders = max(cylinders, disk->tracks[i].cyl + 1U);
	return cylinders;
}

unsigned int fdemu_disk_sides(const struct fdemu_disk *disk)
{
	for (unsigned int i = 0; i < disk->nr_tracks; i++)
		if (disk->tracks[i].side)
			return 2;
	return 1;
}

static int check_track(const struct fdemu_disk_track *track, const char *title,
		       struct fdemu_error *err)
{
	if (track->encoding == FDEMU_ENCODING_M2FM)
		return fdemu_fail(err, -EMEDIUMTYPE, "%s cannot hold M2FM; use ImageDisk", title);
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];

		if (fdemu_flags_readable(sector->flags) &&
		    sector->size != min(fdemu_size_of_code(sector->id_size),
					FDEMU_MAX_SECTOR_SIZE + 0U))
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "%s cannot hold cylinder %u side %u sector %u, whose %u bytes are not what its size code %u says; use ImageDisk",
					  title, track->cyl, track->side, sector->id_number,
					  sector->size, sector->id_size);
	}
	return 0;
}

int fdemu_check_ibm(const struct fdemu_disk *disk, const char *title, struct fdemu_error *err)
{
	int ret = 0;

	for (unsigned int i = 0; !ret && i < disk->nr_tracks; i++) {
		if (disk->holes || disk->tracks[i].framing != FDEMU_FRAMING_SOFT)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "%s holds only soft sectors, and this disk has none; use a raw image",
					  title);
		ret = check_track(&disk->tracks[i], title, err);
	}
	return ret;
}

int fdemu_start_file(struct fdemu_bytes *file, size_t size, const struct fdemu_bytes *original,
		     struct fdemu_error *err)
{
	*file = (struct fdemu_bytes) { calloc(1, size), size };
	if (!file->data)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	if (original)
		memcpy(file->data, original->data, min(size, original->size));
	return 0;
}

bool fdemu_patch_track(const struct fdemu_disk_track *track, struct fdemu_bytes *file,
		       fdemu_patch_fn *patch)
{
	/* An erased track has no sector to patch. */
	if (track->written && !track->nr_sectors)
		return false;
	for (unsigned int i = 0; track->written && i < track->nr_sectors; i++) {
		struct fdemu_record record;

		if (!track->sectors[i].written)
			continue;
		record = record_of(track, &track->sectors[i]);
		if ((!record.sector.origin.header_at && !record.sector.origin.data_at) ||
		    (record.sector.flags & FDEMU_SECTOR_NO_ID) || !patch(file, &record))
			return false;
	}
	return true;
}

int fdemu_patch_or_build(const struct fdemu_disk *disk, const struct fdemu_bytes *original,
			 struct fdemu_bytes *file, fdemu_patch_fn *patch, fdemu_build_fn *build,
			 struct fdemu_error *err)
{
	int ret;

	if (!original)
		return build(disk, NULL, file, err);
	ret = fdemu_start_file(file, original->size, original, err);
	for (unsigned int i = 0; !ret && i < disk->nr_tracks; i++) {
		if (!fdemu_patch_track(&disk->tracks[i], file, patch)) {
			free(file->data);
			return build(disk, original, file, err);
		}
	}
	return ret;
}

static bool is_listed(const struct fdemu_listing *listing, const struct fdemu_disk_sector *sector)
{
	for (unsigned int i = 0; i < listing->count; i++) {
		const struct fdemu_disk_sector *other = &listing->records[i].sector;

		if (other->id_number == sector->id_number && other->flags == sector->flags &&
		    other->size == sector->size && !memcmp(other->data, sector->data, sector->size))
			return true;
	}
	return false;
}

static int check_kept(const struct fdemu_disk_track *track, const struct fdemu_disk *again,
		      struct fdemu_error *err)
{
	struct fdemu_listing listing;

	fdemu_list_place(again, track->cyl, track->side, &listing);
	for (unsigned int i = 0; i < track->nr_sectors; i++)
		if (fdemu_flags_readable(track->sectors[i].flags) &&
		    !is_listed(&listing, &track->sectors[i]))
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "cylinder %u side %u sector %u would not read back from the new file; use ImageDisk",
					  track->cyl, track->side, track->sectors[i].id_number);
	return 0;
}

int fdemu_check_written(const struct fdemu_container *container, const struct fdemu_disk *disk,
			const struct fdemu_bytes *file, struct fdemu_error *err)
{
	struct fdemu_error ignored = {};
	struct fdemu_disk *again;
	int ret = fdemu_disk_new(&again, err);

	if (ret)
		return ret;
	if (!container->probe(file) || container->read(file, again, &ignored))
		ret = fdemu_fail(err, -EMEDIUMTYPE,
				 "the new %s file would not read back; use ImageDisk",
				 container->title);
	for (unsigned int i = 0; !ret && i < disk->nr_tracks; i++)
		ret = check_kept(&disk->tracks[i], again, err);
	fdemu_disk_free(again);
	return ret;
}
