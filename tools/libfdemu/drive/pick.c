// SPDX-License-Identifier: GPL-2.0
/* Searching the drives. They come and go meanwhile, so one that cannot be read is passed over. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models.h"
#include "pick.h"
#include "device.h"
#include "replica.h"

typedef bool (*match_fn)(const struct fdemu_device *device, const void *wanted);

/**
 * struct wish - the drive that is looked for
 * @desc: the disk
 * @natural: the model that would be added for it
 * @straps: where it is to differ from the factory's
 * @exact: no other model will do
 */
struct wish {
	const struct fdemu_medium_desc *desc;
	const struct fdemu_model *natural;
	const struct fdemu_straps *straps;
	bool exact;
};

static struct fdemu_device *find(match_fn matches, const void *wanted)
{
	struct fdemu_device *device = NULL;
	struct fdemu_error quiet = {};
	int *numbers;
	size_t count;

	if (fdemu_device_list(&numbers, &count, &quiet))
		return NULL;
	for (size_t i = 0; i < count; i++) {
		if (!fdemu_device_open_number(numbers[i], &device, &quiet) &&
		    matches(device, wanted))
			break;
		fdemu_device_close(device);
		device = NULL;
	}
	free(numbers);
	return device;
}

static bool has_value(const struct fdemu_device *device, const char *folder, const char *name,
		      uint64_t wanted)
{
	struct fdemu_error quiet = {};
	char path[64];
	uint64_t value;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	return !fdemu_device_get_u64(device, path, &value, &quiet) && value == wanted;
}

/* Whether it has the factory's straps after @changes, and its speed and settings are untouched. */
static bool is_as_new(const struct fdemu_device *device, const struct fdemu_straps *changes)
{
	struct fdemu_controller controller = {};
	struct fdemu_error quiet = {};
	struct fdemu_unit fresh;
	u64 fitted;

	if (fdemu_replicate(device, &fresh, &controller, &quiet) ||
	    fdemu_model_strapped(fdemu_unit_model(&fresh), changes, &fitted, &quiet) ||
	    fdemu_drive_state(fdemu_unit_drive(&fresh)).fitted != fitted ||
	    fdemu_drive_state(fdemu_unit_drive(&fresh)).spindle_ppm)
		return false;
	for (unsigned int i = 0; i < FDEMU_NR_SETTINGS; i++)
		if (!has_value(device, "controller", fdemu_setting_name(i), fresh.settings[i]))
			return false;
	return true;
}

static bool shares_cable(const struct fdemu_device *device)
{
	struct fdemu_device *other = fdemu_next_on_cable(device, -1);
	bool shares = other;

	fdemu_device_close(other);
	return shares;
}

static bool model_will_do(const char *name, const struct wish *wish)
{
	const struct fdemu_model *model = fdemu_model_find(name);
	struct fdemu_error quiet = {};

	if (wish->exact)
		return model == wish->natural;
	return !fdemu_model_reads(name, wish->desc, &quiet) &&
	       fdemu_model_inches(model) == fdemu_model_inches(wish->natural) &&
	       fdemu_model_rpm(model) == fdemu_model_rpm(wish->natural) &&
	       fdemu_model_shipped_hard(model) == !!wish->desc->holes;
}

static bool will_do(const struct fdemu_device *device, const void *wanted)
{
	const struct wish *wish = wanted;
	struct fdemu_error quiet = {};
	char name[FDEMU_NAME_LEN];

	if (!has_value(device, "medium", "present", 0) || !has_value(device, ".", "openers", 0) ||
	    fdemu_device_get(device, "model", name, sizeof(name), &quiet) ||
	    !model_will_do(name, wish))
		return false;
	return is_as_new(device, wish->straps) && !shares_cable(device);
}

struct fdemu_device *fdemu_pick_drive(const struct fdemu_medium_desc *desc, const char *natural,
				      const struct fdemu_insert_options *options)
{
	struct wish wish = { desc, fdemu_model_find(natural), &options->straps, .exact = true };
	struct fdemu_device *device = wish.natural ? find(will_do, &wish) : NULL;

	if (device || !wish.natural || options->model || options->straps.nr_settings)
		return device;
	wish.exact = false;
	return find(will_do, &wish);
}

static bool holds(const struct fdemu_device *device, const void *path)
{
	struct fdemu_error quiet = {};
	char file[PATH_MAX];

	return !fdemu_device_get(device, "medium/file", file, sizeof(file), &quiet) &&
	       !strcmp(file, path);
}

struct fdemu_device *fdemu_find_holder(const char *path)
{
	return find(holds, path);
}

static bool writes_to(const struct fdemu_device *device, const void *path)
{
	return holds(device, path) && has_value(device, "medium", "scratch", 0);
}

struct fdemu_device *fdemu_find_writer(const char *path)
{
	return find(writes_to, path);
}
