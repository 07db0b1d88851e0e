// SPDX-License-Identifier: GPL-2.0
/* The whole life of an image file, from insert to save. */
#include <fdemu/files.h>

#include "disk/surface/surface.h"
#include "fuzz.h"
#include "image/image.h"
#include "image/raw/raw.h"

struct fdemu_medium *fuzz_medium(const struct fdemu_medium_desc *desc, char *reason)
{
	struct fdemu_medium *medium;

	if (fdemu_medium_check(desc, reason))
		return NULL;
	medium = calloc(1, fdemu_medium_size(desc));
	require(medium, "out of memory");
	if (!fdemu_medium_init(medium, desc, fdemu_desc_tracks(desc), fdemu_desc_sectors(desc),
			       reason))
		return medium;
	free(medium);
	return NULL;
}

static void validate(const struct fdemu_medium_desc *desc)
{
	char reason[FDEMU_REASON_LEN];
	struct fdemu_medium *medium = fuzz_medium(desc, reason);

	require(medium, reason);
	free(medium);
}

static void look_at(const struct fdemu_medium_desc *desc)
{
	FILE *out = fopen("/dev/null", "we");
	struct fdemu_files *files = NULL;
	struct fdemu_error err = {};

	require(out, "cannot open /dev/null");
	fdemu_files_open_desc(desc, NULL, FDEMU_FILES_ANY, &files, &err);
	fdemu_files_close(files);
	fdemu_surface_text(out, desc, "fuzz", false);
	fdemu_surface_svg(out, desc, "fuzz");
	fclose(out);
}

/* Write every seventh sector that a drive could. */
static void scribble(const struct fdemu_medium_desc *desc)
{
	for (unsigned int i = 0; i < desc->nr_sectors; i += 7) {
		struct fdemu_sector_desc *sector = &fdemu_desc_sectors(desc)[i];

		if (sector->flags & (FDEMU_SECTOR_NO_ID | FDEMU_SECTOR_ID_CRC) ||
		    !fdemu_sector_has_room(sector))
			continue;
		for (unsigned int n = 0; n < sector->size; n++)
			fdemu_desc_data(desc)[sector->offset + n] = i + n * (i % 3);
		sector->flags = 0;
	}
}

static bool holds(const struct fdemu_disk *disk, const struct fdemu_disk_track *track,
		  const struct fdemu_disk_sector *sector)
{
	for (const struct fdemu_disk_track *t = disk->tracks; t < disk->tracks + disk->nr_tracks;
	     t++) {
		for (unsigned int i = 0; i < t->nr_sectors && t->cyl == track->cyl; i++) {
			const struct fdemu_disk_sector *s = &t->sectors[i];

			if (s->id_number == sector->id_number && s->flags == sector->flags &&
			    s->size == sector->size && !memcmp(s->data, sector->data, s->size))
				return true;
		}
	}
	return false;
}

/* A save that reports no loss keeps every readable sector, written or not. */
static void check_saved(struct fdemu_image *image, const struct fdemu_bytes *file,
			const struct fdemu_format_options *options)
{
	const struct fdemu_disk *disk = fdemu_image_disk(image);
	struct fdemu_format_options pinned = {};
	struct fdemu_error err = {};
	struct fdemu_image *again;

	/* What told a raw image's geometry may have been overwritten. */
	if (options)
		pinned = *options;
	fdemu_raw_pin(image, &pinned);
	require(!fdemu_image_decode(file->data, file->size, "saved", NULL, &pinned, &again, &err),
		err.message);
	for (unsigned int t = 0; t < disk->nr_tracks; t++) {
		const struct fdemu_disk_track *track = &disk->tracks[t];

		for (unsigned int i = 0; i < track->nr_sectors; i++)
			require(!fdemu_flags_readable(track->sectors[i].flags) ||
				holds(fdemu_image_disk(again), track, &track->sectors[i]),
				"a sector is not in the saved file");
	}
	fdemu_image_free(again);
}

static void save(struct fdemu_image *image, const struct fdemu_medium_desc *desc,
		 const struct fdemu_format_options *options)
{
	struct fdemu_losses losses = {};
	struct fdemu_error err = {};
	struct fdemu_bytes file;
	int ret;

	require(fdemu_image_merge(image, desc, 0, &err) >= 0, err.message);
	if (fdemu_image_read_only(image)) {
		if (!fdemu_image_convert(image, "imd", &file, &losses, &err))
			free(file.data);
		return;
	}

	ret = fdemu_image_encode(image, &file, &losses, &err);
	require(!ret || ret == -EMEDIUMTYPE, err.message);
	if (ret)
		return;
	if (!fdemu_losses_text(&losses, err.message, sizeof(err.message)))
		check_saved(image, &file, options);
	free(file.data);
}

/*
 * The encoders take long over a whole disk, and see nothing new in it. They
 * would also starve the slower readers, whose disks ImageDisk can mostly give.
 */
static void export_small(const struct fdemu_image *image, const struct fdemu_medium_desc *desc)
{
	static const char *const containers[] = {
		"raw", "hfe", "scp", "dmk", "jv3", "d88", "cpcdsk", "edsk"
	};
	struct fdemu_losses losses = {};
	struct fdemu_error err = {};
	const char *source = fdemu_image_container(image);
	struct fdemu_bytes file;

	if (desc->cylinders <= 2 &&
	    (!strcmp(source, "imd") || !strcmp(source, "raw") || desc->nr_sectors % 16 == 15) &&
	    !fdemu_image_convert(image, containers[desc->nr_sectors % ARRAY_SIZE(containers)],
				 &file, &losses, &err))
		free(file.data);
}

void fuzz_image(const uint8_t *data, size_t size, const struct fdemu_format_options *options)
{
	struct fdemu_medium_desc desc;
	struct fdemu_error err = {};
	struct fdemu_image *image;

	if (fdemu_image_decode(data, size, "fuzz", NULL, options, &image, &err)) {
		require(err.message[0], "refused without a reason");
		return;
	}
	if (!fdemu_image_map(image, 0, &desc, &err)) {
		validate(&desc);
		look_at(&desc);
		export_small(image, &desc);
		scribble(&desc);
		save(image, &desc, options);
		fdemu_desc_free(&desc);
	}
	fdemu_image_free(image);
}
