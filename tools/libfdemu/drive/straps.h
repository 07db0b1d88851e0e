/* SPDX-License-Identifier: GPL-2.0 */
/* What a model's straps mean. fdemu_device_set_straps() changes a drive's. */
#ifndef LIBFDEMU_STRAPS_H
#define LIBFDEMU_STRAPS_H

#include <stdbool.h>

#include <fdemu/device.h>

/**
 * struct fdemu_strap_info - one strap; the strings are static
 * @name: as printed on the board
 * @meaning: what it does when fitted
 * @fitted: it is in now
 * @factory: it was in as shipped
 */
struct fdemu_strap_info {
	const char *name;
	const char *meaning;
	bool fitted;
	bool factory;
};

struct fdemu_strap_list {
	unsigned int count;
	struct fdemu_strap_info straps[FDEMU_MAX_STRAPS];
};

/*
 * The straps of a new drive of @model, after @changes unless that is NULL. No
 * module is needed. Fails with -EINVAL on a combination that the manual forbids.
 */
int fdemu_model_straps(const char *model, const struct fdemu_straps *changes,
		       struct fdemu_strap_list *list, struct fdemu_error *err);

/* The straps of a drive, as they are. No rights are needed. */
int fdemu_device_straps(const struct fdemu_device *device, struct fdemu_strap_list *list,
			struct fdemu_error *err);

#endif /* LIBFDEMU_STRAPS_H */
