/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_IMAGE_PRIVATE_H
#define LIBFDEMU_IMAGE_PRIVATE_H

#include "disk/blockmap/survey.h"
#include "image/containers/container.h"

/**
 * struct fdemu_image - an image file in memory
 * @name: the file's, for messages
 * @container: the file's kind
 * @archive: what it was packed in, or NULL
 * @file: its bytes, unpacked; none once the disk has been replaced
 * @read_only: why it cannot be written back, or NULL
 * @reason: a buffer for @read_only
 * @disk: the tracks and sectors that the file records
 * @survey: the layout that the disk was meant to have
 * @trial: what @disk was found to hold, under each geometry that was tried; or NULL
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

/*
 * If no file is called @path, and it is ARCHIVE:MEMBER, put ARCHIVE in @file and
 * return MEMBER. Otherwise put @path there and return NULL.
 */
const char *fdemu_image_member(const char *path, char *file, size_t size);

/* As fdemu_image_open(), from a copy of @bytes. @name is for messages; @member may be NULL. */
int fdemu_image_decode(const void *bytes, size_t size, const char *name, const char *member,
		       const struct fdemu_format_options *options, struct fdemu_image **image,
		       struct fdemu_error *err);

/* The image's format, less its interleave and skew; NULL if no format describes every track. */
const struct fdemu_format *fdemu_image_layout(const struct fdemu_image *image);

/*
 * The format that opens a raw copy of @image, whatever its sectors' numbers. If the
 * tracks change in a way that no format can describe, @format ends before the change.
 * Returns false if no cylinder is left.
 */
bool fdemu_image_raw_layout(const struct fdemu_image *image, struct fdemu_format *format);

/* Whether the image's container can record a deleted-data mark. */
bool fdemu_image_holds_marks(const struct fdemu_image *image);

/* The cylinders that a drive must reach: 35, 40, 77 or 80, or fewer if that is all. */
unsigned int fdemu_image_cylinders(const struct fdemu_image *image);

/* Put the tracks in another order in the block device, and so in a raw image made from it. */
int fdemu_image_set_side_order(struct fdemu_image *image, enum fdemu_side_order order,
			       struct fdemu_error *err);

/*
 * Take in the sectors of a snapshot of this image's medium, keeping all else.
 * @flags is 0 or FDEMU_KEEP_FAULTS. Returns how many sectors changed, or
 * -EMEDIUMTYPE, with the image as it was, if this is another disk.
 */
int fdemu_image_merge(struct fdemu_image *image, const struct fdemu_medium_desc *desc,
		      unsigned int flags, struct fdemu_error *err);

/* After a format: take the snapshot for the whole disk. The container and comment stay. */
int fdemu_image_replace(struct fdemu_image *image, const struct fdemu_medium_desc *desc,
			unsigned int flags, struct fdemu_error *err);

/* As fdemu_image_convert(), for a disk that has no image. */
int fdemu_disk_encode(const struct fdemu_disk *disk, const char *container,
		      struct fdemu_bytes *file, struct fdemu_losses *losses,
		      struct fdemu_error *err);

/* Call this when the disk or its survey changes. */
void fdemu_image_forget_trial(struct fdemu_image *image);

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
