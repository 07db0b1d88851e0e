// SPDX-License-Identifier: GPL-2.0
/* Opening a store by its path, and the IBM labels on one. */
#include <errno.h>

#include <fdemu/device.h>

#include "drive/device.h"
#include "fs/systems/ibm/volume.h"
#include "stores.h"

int fdemu_store_open_path(const char *path, const struct fdemu_format_options *options, bool write,
			  bool mounted, struct fdemu_store **store, struct fdemu_error *err)
{
	if (!fdemu_is_drive(path))
		return fdemu_store_open_file(path, options, write, store, err);
	if (options && options->given)
		return fdemu_fail(err, -EINVAL,
				  "%s is a drive, which knows its disk's layout; leave out the layout options",
				  path);
	return fdemu_store_open_drive(path, write, mounted, store, err);
}

static int give_to_volume(struct fdemu_store *store, struct fdemu_volume **volume,
			  struct fdemu_error *err)
{
	int ret = fdemu_volume_on(store, false, volume, err);

	if (ret)
		fdemu_store_close(store);
	else
		(*volume)->owns_store = true;
	return ret;
}

int fdemu_volume_open(const char *path, const struct fdemu_format_options *options,
		      unsigned int flags, struct fdemu_volume **volume, struct fdemu_error *err)
{
	struct fdemu_store *store = NULL;

	return fdemu_store_open_path(path, options, flags & FDEMU_VOLUME_WRITE, false, &store,
				     err) ?: give_to_volume(store, volume, err);
}

int fdemu_volume_open_desc(const struct fdemu_medium_desc *desc, struct fdemu_volume **volume,
			   struct fdemu_error *err)
{
	struct fdemu_store *store = NULL;

	return fdemu_store_open(desc, &store, err) ?: give_to_volume(store, volume, err);
}
