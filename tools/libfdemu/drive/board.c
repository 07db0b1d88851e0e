// SPDX-License-Identifier: GPL-2.0
#include "board.h"
#include "models.h"
#include "replica.h"
#include "straps.h"

int fdemu_board_named(const char *name, const struct fdemu_model **model, struct fdemu_error *err)
{
	struct fdemu_model_info info;

	*model = fdemu_model_find(name);
	return fdemu_model_info_find(name, &info, err);
}

int fdemu_board_strapped(const struct fdemu_model *model, const struct fdemu_straps *changes,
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

static void list_straps(const struct fdemu_model *model, u64 fitted, struct fdemu_strap_list *list)
{
	const struct fdemu_strap *strap;

	for (list->count = 0; (strap = fdemu_strap_at(model, list->count)); list->count++)
		list->straps[list->count] = (struct fdemu_strap_info){
			.name = strap->name,
			.meaning = strap->meaning,
			.fitted = fitted & BIT_ULL(list->count),
			.factory = strap->factory,
		};
}

int fdemu_model_straps(const char *name, const struct fdemu_straps *changes,
		       struct fdemu_strap_list *list, struct fdemu_error *err)
{
	const struct fdemu_model *model;
	u64 fitted;
	int ret = fdemu_board_named(name, &model, err);

	if (ret)
		return ret;
	ret = fdemu_board_strapped(model, changes, &fitted, err);
	if (!ret)
		list_straps(model, fitted, list);
	return ret;
}

int fdemu_device_straps(const struct fdemu_device *device, struct fdemu_strap_list *list,
			struct fdemu_error *err)
{
	struct fdemu_controller controller = {};
	struct fdemu_unit unit;
	int ret = fdemu_replicate(device, &unit, &controller, err);

	if (!ret)
		list_straps(fdemu_unit_model(&unit), fdemu_drive_state(unit.drive).fitted, list);
	return ret;
}
