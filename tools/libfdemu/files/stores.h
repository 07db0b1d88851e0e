/* SPDX-License-Identifier: GPL-2.0 */
/* Stores with an image file or a drive behind them. */
#ifndef LIBFDEMU_STORES_H
#define LIBFDEMU_STORES_H

#include <fdemu/image.h>

#include "fs/store.h"

/* To @write takes the file's lock. */
int fdemu_store_open_file(const char *path, const struct fdemu_format_options *options, bool write,
			  struct fdemu_store **store, struct fdemu_error *err);

/* For reading, with @fstype as the file system to look for. @image must outlast the store. */
int fdemu_store_open_image(struct fdemu_image *image, const char *fstype,
			   struct fdemu_store **store, struct fdemu_error *err);

/* With @write the drive is opened exclusively, unless it is to be @mounted: the mount does that. */
int fdemu_store_open_drive(const char *path, bool write, bool mounted, struct fdemu_store **store,
			   struct fdemu_error *err);

#endif /* LIBFDEMU_STORES_H */
