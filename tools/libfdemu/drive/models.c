// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <fdemu/disk.h>

#include "model/drive/catalogue.h"
#include "models.h"

#define NAMES_LEN	512
#define MICRO_HIGH_KBPS	500

/* The first choices, for soft and for hard sectors. Any other model comes after them. */
static const char *const soft_choices[] = {
	"memorex-552", "teac-fd55f", "mitsubishi-m4854", "teac-fd235hf", NULL
};
static const char *const hard_choices[] = { "remex-rfd4001", "teac-fd55f", NULL };

static int suits(const struct fdemu_model *model, const struct fdemu_medium_desc *desc,
		 char *reason)
{
	return fdemu_model_suits(model, desc, fdemu_desc_tracks(desc), reason);
}

static void describe(const struct fdemu_model *model, struct fdemu_model_info *info)
{
	static const struct fdemu_medium_desc hard_sectored = { .rpm = 360, .holes = 32 };
	unsigned int high_rpm = model->speeds[FDEMU_DENSITY_HIGH].rpm;
	unsigned int normal_rpm = model->speeds[FDEMU_DENSITY_NORMAL].rpm;
	char reason[FDEMU_REASON_LEN];

	*info = (struct fdemu_model_info){
		.name = model->name,
		.title = model->title,
		.cylinders = model->cylinders,
		.heads = model->heads,
		.rpm = high_rpm ? high_rpm : normal_rpm,
		.other_rpm = high_rpm ? normal_rpm : 0,
		.step_us = model->step_ns / 1000,
		.settle_us = model->settle_ns / 1000,
		.head_load_us = model->head_load_ns / 1000,
		.inches = model->micro ? 3.5 : model->mini ? 5.25 : 8,
		.hard_sectors = !suits(model, &hard_sectored, reason),
	};
}

bool fdemu_model_info_at(unsigned int index, struct fdemu_model_info *info)
{
	const struct fdemu_model *model = fdemu_model_at(index);

	if (model)
		describe(model, info);
	return model;
}

/* The models that read @desc, or all if that is NULL. */
static const char *list_names(const struct fdemu_medium_desc *desc, char *names)
{
	const struct fdemu_model *model;
	char reason[FDEMU_REASON_LEN];

	names[0] = '\0';
	for (unsigned int i = 0; (model = fdemu_model_at(i)); i++) {
		size_t length = strlen(names);

		if (!desc || !suits(model, desc, reason))
			snprintf(names + length, NAMES_LEN - length, "%s%s", length ? ", " : "",
				 model->name);
	}
	return names;
}

static int no_such_model(const char *name, struct fdemu_error *err)
{
	char names[NAMES_LEN];

	return fdemu_fail(err, -ENOENT, "there is no model '%s'; the models are %s", name,
			  list_names(NULL, names));
}

int fdemu_model_info_find(const char *name, struct fdemu_model_info *info, struct fdemu_error *err)
{
	const struct fdemu_model *model = fdemu_model_find(name);

	if (!model)
		return no_such_model(name, err);
	describe(model, info);
	return 0;
}

int fdemu_model_reads(const char *name, const struct fdemu_medium_desc *desc,
		      struct fdemu_error *err)
{
	const struct fdemu_model *model = fdemu_model_find(name);
	char reason[FDEMU_REASON_LEN], names[NAMES_LEN];

	if (!model)
		return no_such_model(name, err);
	if (!suits(model, desc, reason))
		return 0;
	if (!*list_names(desc, names))
		return fdemu_fail(err, -EMEDIUMTYPE, "%s; no other model can read it either",
				  reason);
	return fdemu_fail(err, -EMEDIUMTYPE, "%s; these models can read it: %s", reason, names);
}

/* Any drive takes a blank disk, but it is to be formatted at its own speed and rate. */
static bool is_blank_micro(const struct fdemu_medium_desc *desc)
{
	return !desc->nr_sectors && desc->nr_tracks &&
	       fdemu_medium_density(desc) == FDEMU_DENSITY_NORMAL &&
	       fdemu_desc_tracks(desc)->rate_kbps == MICRO_HIGH_KBPS;
}

int fdemu_model_choose(const struct fdemu_medium_desc *desc, const char **name,
		       struct fdemu_error *err)
{
	const char *const *choices = desc->holes ? hard_choices : soft_choices;
	const struct fdemu_model *model;
	char reason[FDEMU_REASON_LEN];

	for (; *choices; choices++) {
		model = fdemu_model_find(*choices);
		if (!model->speeds[fdemu_medium_density(desc)].rpm)
			continue;
		*name = model->name;
		if (!suits(model, desc, reason) && (model->micro || !is_blank_micro(desc)))
			return 0;
	}
	for (unsigned int i = 0; (model = fdemu_model_at(i)); i++) {
		if (!suits(model, desc, reason)) {
			*name = model->name;
			return 0;
		}
	}
	/* Of the models for the disk's speed the last reads the most, so give its reason. */
	return fdemu_model_reads(*name, desc, err);
}
