/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Image files. The way through is:
 *
 *   file --open--> image --map--> medium --> the kernel
 *   file <-encode- image <-merge- snapshot <-'
 */
#ifndef LIBFDEMU_IMAGE_H
#define LIBFDEMU_IMAGE_H

#include <fdemu/disk.h>
#include <fdemu/format.h>

#pragma GCC visibility push(default)

/* The largest file, and the most that an archive may unpack to. */
#define FDEMU_IMAGE_MAX_BYTES	(256U << 20)

/* A file's contents. Those that the library returns are released with free(data). */
struct fdemu_bytes {
	uint8_t *data;
	size_t size;
};

/* A disk, and all else that its file holds. */
struct fdemu_image;

/*
 * Read an image, whose container is recognised by content. @options may be
 * NULL. @path may be ARCHIVE:MEMBER.
 */
int fdemu_image_open(const char *path, const struct fdemu_format_options *options,
		     struct fdemu_image **image, struct fdemu_error *err);
void fdemu_image_free(struct fdemu_image *image);

/* The disk as recorded. Whoever changes a sector sets its and its track's @written. */
struct fdemu_disk *fdemu_image_disk(const struct fdemu_image *image);

/* "raw", "imd", "td0", "hfe", "scp", "dmk", ... */
const char *fdemu_image_container(const struct fdemu_image *image);

/* "gzip", "zip", "xz", "tar", ... if the image was inside one (the outermost), otherwise NULL. */
const char *fdemu_image_archive(const struct fdemu_image *image);

/* The name of the image's format, FDEMU_FORMAT_CUSTOM, or "blank". */
const char *fdemu_image_format(const struct fdemu_image *image);

/* Why the image cannot be written back ("Teledisk files are only read"), or NULL if it can. */
const char *fdemu_image_read_only(const struct fdemu_image *image);

/*
 * Describe the disk and its block map for a drive that reaches @reach of the
 * disk's cylinders; 0 is for any that the ABI allows. What is left out is
 * reported through @err->warn, and stays in the image. Release @desc with
 * fdemu_desc_free().
 */
int fdemu_image_map(const struct fdemu_image *image, unsigned int reach,
		    struct fdemu_medium_desc *desc, struct fdemu_error *err);

/* What a container may be unable to record. */
enum fdemu_loss {
	FDEMU_LOSS_EXTRA,	/* sectors, with their data, that are left out */
	FDEMU_LOSS_DATA_CRC,	/* sectors whose data CRC error is forgotten */
	FDEMU_LOSS_NO_DATA,	/* sectors whose missing data field is filled in */
	FDEMU_LOSS_ID_CRC,	/* sectors whose ID CRC error is forgotten */
	FDEMU_LOSS_ABSENT,	/* absent sectors that are filled in */
	FDEMU_LOSS_DELETED,	/* deleted-data marks */
	FDEMU_LOSS_LABEL_MARKS,	/* those of unused labels on an IBM label track */
	FDEMU_LOSS_IDS,		/* sectors whose ID does not follow from their place */
	FDEMU_LOSS_ORDER,	/* tracks with an interleave or skew */
	FDEMU_LOSS_LAYOUT,	/* 1 if the file will need options to be read again */
	FDEMU_LOSS_PADDING,	/* bytes of a raw image that follow its disk */
	FDEMU_LOSS_BITS,	/* 1 for the gaps and bit timing of a capture */
	FDEMU_LOSS_COMMENT,	/* 1 for the comment */
	FDEMU_NR_LOSSES
};

struct fdemu_losses {
	unsigned int count[FDEMU_NR_LOSSES];
};

/* Put @losses into words ("2 data CRC errors, the comment"). False if there are none. */
bool fdemu_losses_text(const struct fdemu_losses *losses, char *text, size_t size);

/*
 * The image as a file again, in its own container. @losses, unless NULL, gets
 * the changes that the container cannot hold.
 */
int fdemu_image_encode(const struct fdemu_image *image, struct fdemu_bytes *file,
		       struct fdemu_losses *losses, struct fdemu_error *err);

/*
 * The image as a file in @container. Fails with
 * -EMEDIUMTYPE if the container cannot hold such a disk at all. With @file NULL,
 * only finds what would be lost.
 */
int fdemu_image_convert(const struct fdemu_image *image, const char *container,
			struct fdemu_bytes *file, struct fdemu_losses *losses,
			struct fdemu_error *err);

#pragma GCC visibility pop

#endif /* LIBFDEMU_IMAGE_H */
