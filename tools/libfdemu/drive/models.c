// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <fdemu/disk.h>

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

int fdemu_model_named(const char *name, const struct fdemu_model **model, struct fdemu_error *err)
{
	char names[NAMES_LEN];

	*model = fdemu_model_find(name);
	return *model ? 0 : fdemu_fail(err, -ENOENT, "there is no model '%s'; the models are %s",
				       name, list_names(NULL, names));
}

int fdemu_model_strapped(const struct fdemu_model *model, const struct fdemu_straps *changes,
			 u64 *fitted, struct fdemu_error *err)
{
	char reason[FDEMU_REASON_LEN];

	*fitted = fdemu_straps_factory(model);
	for (unsigned int i = 0; changes && i < changes->nr_settings; i++) {
		const struct fdemu_strap_setting *setting = &changes->settings[i];
		int strap = fdemu_strap_find(model, setting->name);

		if (strap < 0)
			return fdemu_fail(err, strap,
					  "the %s has no strap '%s'; 'fdemuctl strap --model %s' lists them",
					  model->name, setting->name, model->name);
		*fitted = setting->fitted ? *fitted | BIT_ULL(strap) : *fitted & ~BIT_ULL(strap);
	}
	if (fdemu_straps_check(model, *fitted, reason))
		return fdemu_fail(err, -EINVAL, "%s: %s", model->name, reason);
	return 0;
}

int fdemu_model_reads(const char *name, const struct fdemu_medium_desc *desc,
		      struct fdemu_error *err)
{
	char reason[FDEMU_REASON_LEN], names[NAMES_LEN];
	const struct fdemu_model *model;

	if (fdemu_model_named(name, &model, err))
		return -ENOENT;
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
