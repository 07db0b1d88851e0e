/* SPDX-License-Identifier: GPL-2.0 */
/* Asking the file systems whether a survey is right. */
#ifndef LIBFDEMU_FOLLOW_H
#define LIBFDEMU_FOLLOW_H

#include "fs/trust/recognise.h"
#include "image.h"

/* A surveyed disk as the file systems see it. It must not move while it is open. */
struct fdemu_trial_disk {
	struct fdemu_medium_desc desc;
	struct fdemu_store *store;
};

/* Open the store on @disk->desc, and take that over. After a failure there is nothing to close. */
int fdemu_trial_disk_open(struct fdemu_trial_disk *disk, struct fdemu_error *err);
void fdemu_trial_disk_close(struct fdemu_trial_disk *disk);

/* How far into the block device the files of @reading go, or their @readable parts; 0 for NULL. */
size_t fdemu_bytes_in_use(const struct fdemu_reading *reading, bool readable);

/* The same for the readable parts of whatever files a disk holds. */
int fdemu_find_bytes_in_use(const struct fdemu_survey *survey, size_t *bytes,
			    struct fdemu_error *err);

bool fdemu_any_flaw(const struct fdemu_reading *reading);

/* The strongest contender under another geometry; if @differs, that gives other files. Or NULL. */
const struct fdemu_reading *fdemu_other_geometry(const struct fdemu_verdict *verdict, bool differs);

/* Have a drive reach all the cylinders that the file system uses, however many that is. */
int fdemu_cover_volume(struct fdemu_image *image, struct fdemu_error *err);

/* Warn if a FAT states more bytes than the block device has. */
void fdemu_check_volume_fits(const struct fdemu_image *image, struct fdemu_error *err);

/* Warn if a FAT's files are found where it states, and the block device is laid out otherwise. */
int fdemu_check_volume_lies(const struct fdemu_image *image, struct fdemu_error *err);

#endif /* LIBFDEMU_FOLLOW_H */
