// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "disk/disk.h"
#include "model/medium/layout.h"

#include "flux_disk.h"

const struct flux_shape fm_8inch = { FDEMU_ENCODING_FM, 250, 360, 26, 128 };
const struct flux_shape mfm_8inch = { FDEMU_ENCODING_MFM, 500, 360, 26, 256 };
const struct flux_shape m2fm_8inch = { FDEMU_ENCODING_M2FM, 500, 360, 52, 128 };
const struct flux_shape fm_mini = { FDEMU_ENCODING_FM, 125, 300, 16, 128 };
const struct flux_shape mfm_mini = { FDEMU_ENCODING_MFM, 250, 300, 9, 512 };

char flux_warnings[WARNINGS_LEN];

struct fdemu_error flux_err = { .warn = keep_warning, .context = flux_warnings };

static void must(int ret)
{
	if (ret) {
		fprintf(stderr, "%s\n", flux_err.message);
		abort();
	}
}

struct fdemu_disk_track *flux_add_track(struct fdemu_disk *disk, const struct flux_shape *shape,
					unsigned int cyl, unsigned int side)
{
	struct fdemu_track_desc desc = {
		cyl, side, shape->encoding, FDEMU_FRAMING_SOFT, shape->rate_kbps, shape->sectors
	};
	struct fdemu_disk_track *track, model = {
		.cyl = cyl, .side = side, .encoding = desc.encoding, .rate_kbps = desc.rate_kbps,
	};
	struct fdemu_sector_desc places[FDEMU_MAX_TRACK_SECTORS];
	unsigned int seed = 2 * cyl + side;

	disk->rpm = shape->rpm;
	for (unsigned int i = 0; i < shape->sectors; i++)
		places[i].size = shape->sector_bytes;
	must(fdemu_lay_out(&desc, places, shape->rpm, flux_err.message));
	must(fdemu_disk_add_track(disk, &model, &track, &flux_err));

	for (unsigned int i = 0; i < shape->sectors; i++) {
		struct fdemu_disk_sector sector = {
			.size = places[i].size,
			.position = places[i].position,
			.length = places[i].length,
			.id_cyl = cyl,
			.id_side = side,
			.id_number = i + 1,
			.id_size = __builtin_ctz(shape->sector_bytes / 128),
		};

		must(fdemu_disk_add_sector(disk, track, &sector, &flux_err));
		for (unsigned int n = 0; n < sector.size; n++)
			track->sectors[i].data[n] = rand_r(&seed) >> 8;
	}
	return track;
}

struct fdemu_disk *flux_disk(const struct flux_shape *shape, unsigned int cylinders,
			     unsigned int sides)
{
	struct fdemu_disk *disk;

	must(fdemu_disk_new(&disk, &flux_err));
	for (unsigned int i = 0; i < cylinders * sides; i++)
		flux_add_track(disk, shape, i / sides, i % sides);
	return disk;
}

struct fdemu_bytes flux_write(const struct fdemu_container *container,
			      const struct fdemu_disk *disk)
{
	struct fdemu_bytes file = {};

	container->write(disk, NULL, &file, &flux_err);
	return file;
}

struct fdemu_disk *flux_read(const struct fdemu_container *container,
			     const struct fdemu_bytes *file)
{
	struct fdemu_disk *disk;

	flux_warnings[0] = '\0';
	must(fdemu_disk_new(&disk, &flux_err));
	if (container->probe(file) && !container->read(file, disk, &flux_err))
		return disk;
	fdemu_disk_free(disk);
	return NULL;
}

static const char *sector_differs(const struct fdemu_disk_sector *a,
				  const struct fdemu_disk_sector *b, int slack_bytes)
{
	if (a->id_cyl != b->id_cyl || a->id_side != b->id_side || a->id_number != b->id_number ||
	    a->id_size != b->id_size || a->size != b->size)
		return "ID";
	if (a->flags != b->flags)
		return "flags";
	if (abs(a->position - b->position) > slack_bytes ||
	    abs(a->length - b->length) > slack_bytes)
		return "place";
	if (!(a->flags & FDEMU_SECTOR_NO_DATA) && memcmp(a->data, b->data, a->size))
		return "data";
	return NULL;
}

static bool same_track(const struct fdemu_disk_track *a, const struct fdemu_disk_track *b,
		       unsigned int slack_bytes)
{
	unsigned int found = 0;

	if (!b || a->encoding != b->encoding || a->rate_kbps != b->rate_kbps)
		return false;
	for (unsigned int i = 0; i < a->nr_sectors; i++) {
		const char *what = "presence";

		if (a->sectors[i].flags & FDEMU_SECTOR_NO_ID)
			continue;
		if (found < b->nr_sectors)
			what = sector_differs(&a->sectors[i], &b->sectors[found++], slack_bytes);
		if (what) {
			printf("# sector %u differs in its %s\n", a->sectors[i].id_number, what);
			return false;
		}
	}
	return found == b->nr_sectors;
}

bool flux_same(const struct fdemu_disk *expected, const struct fdemu_disk *found,
	       unsigned int slack_bytes)
{
	if (!found) {
		printf("# no disk: %s\n", flux_err.message);
		return false;
	}
	for (unsigned int i = 0; i < expected->nr_tracks; i++) {
		const struct fdemu_disk_track *track = &expected->tracks[i];

		if (!same_track(track, fdemu_disk_find_track(found, track->cyl, track->side),
				slack_bytes)) {
			printf("# cylinder %u side %u differs\n", track->cyl, track->side);
			return false;
		}
	}
	return expected->rpm == found->rpm;
}

bool flux_round_trip(const struct fdemu_container *container, const struct fdemu_disk *disk)
{
	struct fdemu_bytes file = flux_write(container, disk);
	struct fdemu_disk *found = flux_read(container, &file);
	bool same = flux_same(disk, found, 0);

	fdemu_disk_free(found);
	free(file.data);
	return same;
}
