// SPDX-License-Identifier: GPL-2.0
/* The dump of Sydex's AnaDisk: nothing but sectors, each after its place, ID and length. */
#include "image/containers/records.h"

enum { CYL, SIDE, ID_C, ID_H, ID_R, ID_N, STORED, HEADER_BYTES = 8 };

#define MAX_SIZE_CODE		6
#define CONVINCING_SECTORS	16

static bool header_possible(const uint8_t *header)
{
	unsigned int stored = fdemu_le16(header + STORED);

	return header[CYL] < FDEMU_MAX_CYLINDERS && header[SIDE] <= 1 &&
	       (!stored || (header[ID_N] <= MAX_SIZE_CODE && stored == 128U << header[ID_N]));
}

/* There is no signature: from the start, one header must lead to another, and not the same. */
static bool anadisk_probe(const struct fdemu_bytes *file)
{
	struct fdemu_cursor cursor = { file->data, file->size, 0 };
	const uint8_t *header, *last = NULL;
	unsigned int count = 0;

	while (count < CONVINCING_SECTORS && (header = fdemu_take(&cursor, HEADER_BYTES))) {
		if (!header_possible(header) || (last && !memcmp(header, last, STORED)) ||
		    !fdemu_take(&cursor, fdemu_le16(header + STORED)))
			return false;
		count += !!fdemu_le16(header + STORED);
		last = header;
	}
	return count == CONVINCING_SECTORS || (count > 1 && cursor.at == file->size);
}

/*
 * The encoding is not recorded. FM is known by the fullest track with sectors of
 * each size; but cylinder 0 is often FM alone, and speaks for itself.
 */
static void find_fm(struct fdemu_disk *disk)
{
	unsigned int most[MAX_SIZE_CODE + 1] = {};

	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		unsigned int code = fdemu_size_code(disk->tracks[i].sectors[0].size);

		most[code] = max(most[code], disk->tracks[i].nr_sectors + 0U);
	}
	for (unsigned int i = 0; i < disk->nr_tracks; i++) {
		struct fdemu_disk_track *track = &disk->tracks[i];
		unsigned int code = fdemu_size_code(track->sectors[0].size), count = most[code];

		if (code && !track->cyl && (track->nr_sectors == 10 || track->nr_sectors == 15))
			count = track->nr_sectors;
		if (code ? code == 1 && (count <= 10 || count == 15) : count <= 26)
			track->encoding = FDEMU_ENCODING_FM;
	}
}

static int read_sector(struct fdemu_cursor *cursor, const struct fdemu_bytes *file,
		       struct fdemu_disk *disk, struct fdemu_error *err)
{
	size_t at = cursor->at;
	const uint8_t *header = fdemu_take(cursor, HEADER_BYTES);
	struct fdemu_record record;

	if (header && !header_possible(header))
		return fdemu_fail(err, -EINVAL,
				  "this AnaDisk file is corrupt: the sector header at offset %zu makes no sense",
				  at);
	if (!header || !fdemu_take(cursor, fdemu_le16(header + STORED)))
		return fdemu_fail(err, -EINVAL,
				  "this AnaDisk file is cut short: it ends inside the sector at offset %zu; fetch or copy it again",
				  at);

	record = (struct fdemu_record) {
		.track = {
			.cyl = header[CYL], .side = header[SIDE], .encoding = FDEMU_ENCODING_MFM,
		},
		.sector = {
			.id_cyl = header[ID_C],
			.id_side = header[ID_H],
			.id_number = header[ID_R],
			.id_size = header[ID_N],
		},
	};
	fdemu_set_stored(&record, file, at + HEADER_BYTES, fdemu_le16(header + STORED));
	return fdemu_add_record(disk, &record, err);
}

static int anadisk_read(const struct fdemu_bytes *file, struct fdemu_disk *disk,
			struct fdemu_error *err)
{
	struct fdemu_cursor cursor = { file->data, file->size, 0 };
	int ret = 0;

	while (!ret && !fdemu_only_padding(&cursor))
		ret = read_sector(&cursor, file, disk, err);
	if (ret)
		return ret;
	find_fm(disk);
	fdemu_settle_rates(disk, 0);
	return 0;
}

const struct fdemu_container fdemu_container_anadisk = {
	.name	= "anadisk",
	.title	= "AnaDisk",
	.no_signature = true,
	.probe	= anadisk_probe,
	.read	= anadisk_read,
};
