// SPDX-License-Identifier: GPL-2.0
/* Making the block map agree with the file system on the disk. */
#include "image.h"

int fdemu_survey_image(struct fdemu_image *image, const struct fdemu_format_options *options,
		       struct fdemu_error *err)
{
	return fdemu_survey_disk(image->disk, options, &image->survey, err);
}
