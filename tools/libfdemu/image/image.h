/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_IMAGE_PRIVATE_H
#define LIBFDEMU_IMAGE_PRIVATE_H

#include "disk/blockmap/survey.h"
#include "image/containers/container.h"

/**
 * struct fdemu_image - an image file in memory
 * @name: for messages
 * @container: its kind
 * @archive: what it was packed in, or NULL
 * @file: its bytes, unpacked; none once the disk has been replaced
 * @read_only: why it cannot be written back, or NULL
 * @reason: room for that
 * @disk: what it records
 * @survey: what that was meant to be
 * @trial: the geometries that were tried on a raw image, and what each holds; or NULL
 */
struct fdemu_image {
	char *name;
	const struct fdemu_container *container;
	const char *archive;
	struct fdemu_bytes file;
	const char *read_only;
	char reason[48];
	struct fdemu_disk *disk;
	struct fdemu_survey *survey;
	struct raw_trial *trial;
};

/* Survey the disk that a container has read, heeding what its file system says of it. */
int fdemu_survey_image(struct fdemu_image *image, const struct fdemu_format_options *options,
		       struct fdemu_error *err);

/*
 * As fdemu_image_merge(), for a disk on which tracks may have been written in another
 * layout, or erased. @options, or NULL, are those with which the image was opened.
 */
int fdemu_image_merge_tracks(struct fdemu_image *image, const struct fdemu_format_options *options,
			     const struct fdemu_medium_desc *desc, unsigned int flags,
			     struct fdemu_error *err);

/* The sectors that a track or a disk records: all but placeholders. */
unsigned int fdemu_count_track(const struct fdemu_disk_track *track);
unsigned int fdemu_count_recorded(const struct fdemu_disk *disk);

/* Count all that a container might lose of a disk, of which it is given @written. */
void fdemu_count_losses(const struct fdemu_disk *source, const struct fdemu_disk *written,
			struct fdemu_losses *losses);

/* The sectors with the data mark FA or F9, unless @container keeps those. */
unsigned int fdemu_count_other_marks(const struct fdemu_disk *disk,
				     const struct fdemu_container *container);

/* As fdemu_count_losses(), for the block device of @desc alone. */
void fdemu_count_raw_losses(const struct fdemu_survey *survey, const struct fdemu_medium_desc *desc,
			    struct fdemu_losses *losses);

#endif /* LIBFDEMU_IMAGE_PRIVATE_H */
