/* SPDX-License-Identifier: GPL-2.0 */
/* A raw image is the block device and nothing else, so it needs a format to be read. */
#ifndef LIBFDEMU_RAW_H
#define LIBFDEMU_RAW_H

#include "image/containers/container.h"

struct fdemu_survey;
struct raw_trial;
struct fdemu_verdict;

/**
 * struct fdemu_raw_choice - how to read a raw image
 * @format: its format
 * @trial: what was tried, or NULL; for the caller to free, even after a failure
 * @header_bytes: of the file before the first sector
 * @needed: how far its files go, if that was found out
 * @in_doubt: another format is possible, and gives other files
 */
struct fdemu_raw_choice {
	struct fdemu_format format;
	struct raw_trial *trial;
	size_t header_bytes;
	size_t needed;
	bool in_doubt;
};

/* Whether @file opens as a raw image without options. If so, @choice says how, but has no trial. */
bool fdemu_raw_opens(const struct fdemu_bytes *file, struct fdemu_raw_choice *choice);

/* Whether @file has the size of a format, or states a geometry that gives its size. */
bool fdemu_raw_plausible(const struct fdemu_bytes *file);

/* Sectors that a short file lacks are errors up to the offset @needed, and zeros after it. */
int fdemu_raw_read(const struct fdemu_bytes *file, const struct fdemu_format *format,
		   size_t needed, struct fdemu_disk **disk, struct fdemu_error *err);

/*
 * What a raw image holds chooses its geometry, so writing to it may change the
 * choice. Add to @options, which opened @image, what opens it the same way again,
 * and forget the other geometries.
 */
void fdemu_raw_pin(struct fdemu_image *image, struct fdemu_format_options *options);

/* Give @image the container, the disk and the survey that its file has as a raw image. */
int fdemu_raw_open(struct fdemu_image *image, const struct fdemu_format_options *options,
		   struct fdemu_error *err);

/*
 * Take the store that won @trial, and the @verdict that chose it, if that was made for
 * @fstype. Returns NULL if not, or if @trial is NULL. The verdict's readings of other
 * geometries last as long as @trial.
 */
struct fdemu_store *fdemu_raw_trial_take(struct raw_trial *trial, const char *fstype,
					 struct fdemu_verdict *verdict);

/* @trial may be NULL. */
void fdemu_raw_trial_free(struct raw_trial *trial);

/* Whether @image is a raw one with an emulator's trailer, which no other program expects. */
bool fdemu_raw_has_trailer(const struct fdemu_image *image);

/* Give @file, made from @survey, the trailer, padding or short length of the one it replaces. */
int fdemu_raw_keep_length(const struct fdemu_survey *survey, const struct fdemu_bytes *original,
			  struct fdemu_bytes *file, struct fdemu_error *err);

#endif /* LIBFDEMU_RAW_H */
