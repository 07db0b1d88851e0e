// SPDX-License-Identifier: GPL-2.0
/* Questions about a drive's straps, answered by a copy of it in the model. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "device.h"
#include "replica.h"

/**
 * struct bench - a copy of a whole cable
 * @controller: its controller
 * @units: the drive in question first, then the others
 * @numbers: of the drives that they stand for
 */
struct bench {
	struct fdemu_controller controller;
	struct fdemu_unit units[FDEMU_CABLE_ENCODED_DRIVES];
	int numbers[FDEMU_CABLE_ENCODED_DRIVES];
};

static int read_straps(const struct fdemu_device *device, const struct fdemu_model *model,
		       u64 *fitted, struct fdemu_error *err)
{
	const struct fdemu_strap *strap;

	*fitted = 0;
	for (unsigned int i = 0; (strap = fdemu_strap_at(model, i)); i++) {
		uint64_t value;
		char name[32];
		int ret;

		snprintf(name, sizeof(name), "straps/%s", strap->name);
		ret = fdemu_device_get_u64(device, name, &value, err);
		if (ret)
			return ret;
		*fitted |= value << i;
	}
	return 0;
}

/* A module that is older than this library has only exact spindles. */
static int read_spindle_ppm(const struct fdemu_device *device)
{
	struct fdemu_error quiet = {};
	char text[16];

	return fdemu_device_get(device, "spindle_ppm", text, sizeof(text), &quiet) ? 0 : atoi(text);
}

int fdemu_replicate(const struct fdemu_device *device, struct fdemu_unit *unit,
		    struct fdemu_controller *controller, struct fdemu_error *err)
{
	char name[FDEMU_NAME_LEN], reason[FDEMU_REASON_LEN];
	const struct fdemu_model *model;
	u64 fitted;
	int ret = fdemu_device_get(device, "model", name, sizeof(name), err);

	if (ret)
		return ret;
	model = fdemu_model_find(name);
	if (!model)
		return fdemu_fail(err, -ENOENT, "%s is a %s, which only the module knows",
				  device->path, name);
	ret = read_straps(device, model, &fitted, err);
	if (ret)
		return ret;
	ret = fdemu_unit_attach(unit, controller, model, model->name, 0, reason) ?:
	      fdemu_unit_set_straps(unit, 0, fitted, reason) ?:
	      fdemu_unit_set_spindle(unit, 0, read_spindle_ppm(device), reason);
	return ret ? fdemu_fail(err, ret, "%s: %s", device->path, reason) : 0;
}

struct fdemu_device *fdemu_next_on_cable(const struct fdemu_device *device, int after)
{
	struct fdemu_device *other = NULL;
	struct fdemu_error quiet = {};
	uint64_t cable, others;
	int *numbers;
	size_t count;

	if (fdemu_device_get_u64(device, "cable", &cable, &quiet) ||
	    fdemu_device_list(&numbers, &count, &quiet))
		return NULL;
	for (size_t i = 0; i < count; i++) {
		if (numbers[i] <= after || numbers[i] == device->number ||
		    fdemu_device_open_number(numbers[i], &other, &quiet))
			continue;
		if (!fdemu_device_get_u64(other, "cable", &others, &quiet) && others == cable)
			break;
		fdemu_device_close(other);
		other = NULL;
	}
	free(numbers);
	return other;
}

static int fill_bench(struct bench *bench, const struct fdemu_device *device,
		      struct fdemu_error *err)
{
	struct fdemu_controller *controller = &bench->controller;
	int ret = fdemu_replicate(device, &bench->units[0], controller, err);
	int after = -1;

	while (!ret && controller->nr_units < FDEMU_CABLE_ENCODED_DRIVES) {
		struct fdemu_device *other = fdemu_next_on_cable(device, after);

		if (!other)
			break;
		after = other->number;
		bench->numbers[controller->nr_units] = after;
		ret = fdemu_replicate(other, &bench->units[controller->nr_units], controller, err);
		fdemu_device_close(other);
	}
	return ret;
}

static bool answers_for(const struct fdemu_unit *unit, const struct fdemu_unit *called)
{
	u64 at_work = FDEMU_BIT(HEAD_LOAD) | FDEMU_BIT(MOTOR_ON) | FDEMU_BIT(IN_USE);
	const u64 *select = called->wiring.select;

	return fdemu_drive_answers(unit->drive, select[0] | at_work) ||
	       (select[1] && fdemu_drive_answers(unit->drive, select[1] | at_work));
}

/* The number of a drive that shares the first one's address, or -1. */
static int find_clash(const struct bench *bench)
{
	const struct fdemu_unit *units = bench->units;

	for (unsigned int i = 1; i < bench->controller.nr_units; i++)
		if (answers_for(&units[i], &units[0]) || answers_for(&units[0], &units[i]))
			return bench->numbers[i];
	return -1;
}

/* Try the select jumper in each place. Gives the settings for the first that is free. */
static bool find_free_address(struct bench *bench, char *settings, size_t size)
{
	struct fdemu_unit *unit = &bench->units[0];
	const struct fdemu_model *model = fdemu_unit_model(unit);
	u64 fitted = fdemu_drive_state(unit->drive).fitted;
	const struct fdemu_strap *strap;
	char reason[FDEMU_REASON_LEN];
	size_t length = 0;

	for (unsigned int i = 0; (strap = fdemu_strap_at(model, i)); i++) {
		if (!fdemu_strap_selects(strap) || !(fitted & 1ULL << i))
			continue;
		fitted &= ~(1ULL << i);
		length += snprintf(settings + length, size - length, "%s=0 ", strap->name);
	}
	for (unsigned int i = 0; (strap = fdemu_strap_at(model, i)); i++) {
		if (fdemu_strap_selects(strap) &&
		    !fdemu_unit_set_straps(unit, 0, fitted | 1ULL << i, reason) &&
		    find_clash(bench) < 0) {
			snprintf(settings + length, size - length, "%s=1", strap->name);
			return true;
		}
	}
	return false;
}

static int report_clash(struct bench *bench, const char *path, struct fdemu_error *err)
{
	int clash = find_clash(bench);
	char settings[64];

	if (clash < 0)
		return 0;
	fdemu_fail(err, -EADDRINUSE, "%s and /dev/fdemu%d answer to the same address, so I/O fails",
		   path, clash);
	if (find_free_address(bench, settings, sizeof(settings)))
		return fdemu_fail(err, -EADDRINUSE, "%s; run 'fdemuctl strap %s %s'", err->message,
				  path, settings);
	return fdemu_fail(err, -EADDRINUSE,
			  "%s, and no select line is free; 'fdemuctl strap %s' lists its straps",
			  err->message, path);
}

int fdemu_device_check_address(const struct fdemu_device *device, struct fdemu_error *err)
{
	struct bench *bench = calloc(1, sizeof(*bench));
	int ret;

	if (!bench)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ret = fill_bench(bench, device, err);
	if (!ret)
		ret = report_clash(bench, device->path, err);
	free(bench);
	return ret;
}
