// SPDX-License-Identifier: GPL-2.0
/*
 * Whether an image file can keep a new track. Containers differ in too many ways
 * for a list, so the file is made, and the track is looked for in it.
 */
#include "drive/saving.h"

#include "cable.h"

#define WAY_OUT		"; 'fdemuctl convert' makes an ImageDisk or HFE copy"

static bool is_like(const struct fdemu_sector *old, const struct fdemu_sector_desc *new)
{
	return old && !new->flags && old->desc.size == new->size &&
	       old->desc.id_cyl == new->id_cyl && old->desc.id_side == new->id_side &&
	       old->desc.id_size == new->id_size;
}

int fdemu_gw_check_raw(struct fdemu_medium *before, const struct fdemu_gw_change *change,
		       struct fdemu_error *err)
{
	const struct fdemu_track_desc *new = fdemu_desc_tracks(&change->desc);
	const struct fdemu_track *old = fdemu_medium_track(before, new->cyl, new->side);
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(&change->desc);
	bool same = old && old->desc.encoding == new->encoding &&
		    old->desc.nr_sectors == new->nr_sectors;
	bool seen[FDEMU_NR_IDS] = {};

	for (unsigned int i = 0; same && i < new->nr_sectors; i++) {
		same = is_like(fdemu_track_find(old, sectors[i].id_number), &sectors[i]) &&
		       !seen[sectors[i].id_number];
		seen[sectors[i].id_number] = true;
	}
	if (same)
		return 0;
	return fdemu_fail(err, -EMEDIUMTYPE,
			  "a raw image holds only the sectors of its format, all sound and none deleted%s",
			  WAY_OUT);
}

static bool has_sector(const struct fdemu_disk_track *track, const struct fdemu_sector_desc *wanted,
		       const uint8_t *data)
{
	for (unsigned int i = 0; i < track->nr_sectors; i++) {
		const struct fdemu_disk_sector *sector = &track->sectors[i];

		if (fdemu_sector_is(sector, wanted) && sector->flags == wanted->flags &&
		    (sector->flags & FDEMU_SECTOR_NO_DATA ||
		     !memcmp(sector->data, data + wanted->offset, sector->size)))
			return true;
	}
	return false;
}

/* Returns what @disk has failed to keep at @position, or NULL. */
static const char *find_loss(const struct fdemu_disk *disk, unsigned int position,
			     const struct fdemu_medium_desc *patch)
{
	const struct fdemu_track_desc *new = fdemu_desc_tracks(patch);
	const struct fdemu_disk_track *track = fdemu_disk_find_track(disk, position, new->side);
	const struct fdemu_sector_desc *sectors = fdemu_desc_sectors(patch);
	unsigned int present = 0;

	for (unsigned int i = 0; i < new->nr_sectors; i++) {
		if (sectors[i].flags & FDEMU_SECTOR_NO_ID)
			continue;
		if (!track || !has_sector(track, &sectors[i], fdemu_desc_data(patch)))
			return sectors[i].flags ? "the mark or the damage of one of its sectors" :
						  "its sectors";
		present++;
	}
	if (present != (track ? fdemu_count_track(track) : 0))
		return present ? "its layout" : "an erased track";
	return present && track->encoding != new->encoding ? "its encoding" : NULL;
}

static int read_back(const struct fdemu_image *image, const struct fdemu_format_options *options,
		     const struct fdemu_medium_desc *patch, const struct fdemu_bytes *file,
		     struct fdemu_error *err)
{
	unsigned int position = fdemu_position_of(image->survey, fdemu_desc_tracks(patch)->cyl);
	struct fdemu_image *again;
	const char *lost;
	int ret = fdemu_image_decode(file->data, file->size, image->name, NULL, options, &again,
				     err);

	if (ret)
		return fdemu_fail(err, ret, "the image file would no longer open: %s",
				  err->message);
	lost = find_loss(again->disk, position, patch);
	fdemu_image_free(again);
	if (!lost)
		return 0;
	return fdemu_fail(err, -EMEDIUMTYPE, "this %s file cannot hold %s" WAY_OUT,
			  image->container->title, lost);
}

static int make_file(struct fdemu_image *image, const struct fdemu_format_options *options,
		     const struct fdemu_gw_change *change, struct fdemu_bytes *file,
		     struct fdemu_error *err)
{
	struct fdemu_losses losses = {};
	struct fdemu_medium_desc after;
	int ret = fdemu_gw_medium_describe(change->after, &after, err);

	if (ret)
		return ret;
	ret = fdemu_image_merge_tracks(image, options, &after, 0, err);
	fdemu_desc_free(&after);
	if (ret <= 0)
		return ret;

	ret = fdemu_image_encode(image, file, &losses, err);
	if (!ret && fdemu_check_losses(&losses, image->container->title, true, err))
		return fdemu_fail(err, -EMEDIUMTYPE, "%s" WAY_OUT, err->message);
	if (ret || image->container == &fdemu_container_raw)
		return ret;
	return read_back(image, options, &change->desc, file, err);
}

int fdemu_gw_keep(struct fdemu_image *image, const struct fdemu_format_options *options,
		  const struct fdemu_gw_change *change, struct fdemu_bytes *file,
		  struct fdemu_error *err)
{
	/* A half-written disk would cause warnings about its layout, so they are dropped. */
	struct fdemu_error quiet = {};
	int ret;

	*file = (struct fdemu_bytes){};
	ret = make_file(image, options, change, file, &quiet);
	if (!ret)
		return 0;
	free(file->data);
	*file = (struct fdemu_bytes){};
	return fdemu_fail(err, ret, "%s", quiet.message);
}
