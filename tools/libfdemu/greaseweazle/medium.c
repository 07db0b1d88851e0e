// SPDX-License-Identifier: GPL-2.0
/* Between the model's disks and the descriptions that images and ioctls take. */
#include "cable.h"

int fdemu_gw_medium_new(const struct fdemu_medium_desc *desc, struct fdemu_medium **medium,
			struct fdemu_error *err)
{
	char reason[FDEMU_REASON_LEN];
	int ret = fdemu_medium_check(desc, reason);

	if (ret)
		return fdemu_fail(err, ret, "%s", reason);
	*medium = calloc(1, fdemu_medium_size(desc));
	if (!*medium)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = fdemu_medium_init(*medium, desc, fdemu_desc_tracks(desc), fdemu_desc_sectors(desc),
				reason);
	if (ret) {
		free(*medium);
		*medium = NULL;
		return fdemu_fail(err, ret, "%s", reason);
	}
	if (desc->data_bytes)
		memcpy(fdemu_medium_data(*medium), fdemu_desc_data(desc), desc->data_bytes);
	return 0;
}

int fdemu_gw_medium_describe(const struct fdemu_medium *medium, struct fdemu_medium_desc *desc,
			     struct fdemu_error *err)
{
	struct fdemu_sector_desc *sectors;
	struct fdemu_track_desc *tracks;

	*desc = *fdemu_medium_desc(medium);
	tracks = calloc(desc->nr_tracks + 1, sizeof(*tracks));
	sectors = calloc(desc->nr_sectors + 1, sizeof(*sectors));
	desc->tracks = (uintptr_t)tracks;
	desc->sectors = (uintptr_t)sectors;
	desc->data = (uintptr_t)malloc(desc->data_bytes + 1);
	if (!tracks || !sectors || !desc->data) {
		fdemu_desc_free(desc);
		return fdemu_fail(err, -ENOMEM, "out of memory");
	}

	for (unsigned int i = 0; i < desc->nr_tracks; sectors += tracks[i++].nr_sectors) {
		tracks[i] = fdemu_medium_track_desc(medium, i);
		for (unsigned int j = 0; j < tracks[i].nr_sectors; j++)
			fdemu_medium_copy_sector(medium, i, j, sectors, fdemu_desc_data(desc));
	}
	return 0;
}

int fdemu_gw_change_prepare(struct fdemu_gw_change *change, const struct fdemu_medium *medium,
			    struct fdemu_error *err)
{
	char reason[FDEMU_REASON_LEN];
	struct fdemu_medium_desc desc;
	int ret = fdemu_gw_medium_new(&change->desc, &change->patch, err);

	if (ret)
		return ret;
	ret = fdemu_medium_spliced(medium, change->patch, &desc, reason);
	if (ret)
		return fdemu_fail(err, ret, "%s", reason);
	change->after = calloc(1, fdemu_medium_size(&desc));
	if (!change->after)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	fdemu_medium_splice(change->after, &desc, medium, change->patch);
	return 0;
}

void fdemu_gw_change_release(struct fdemu_gw_change *change)
{
	fdemu_desc_free(&change->desc);
	free(change->patch);
	free(change->after);
}
