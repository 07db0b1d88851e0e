// SPDX-License-Identifier: GPL-2.0
#include "options.h"

static const char *const group_reasons[FDEMU_NR_GROUPS] = {
	[FDEMU_GROUP_LINE_1 ... FDEMU_GROUP_LINE_4] = "a select line has one use",
	[FDEMU_GROUP_SELECT] = "select is either direct or decoded",
	[FDEMU_GROUP_SIDE] = "the side has one source",
	[FDEMU_GROUP_HEAD] = "the manual allows one head-load condition",
	[FDEMU_GROUP_STEP] = "the drive has one track density",
	[FDEMU_GROUP_DENSITY] = "normal density has one speed",
	[FDEMU_GROUP_CHANGE] = "BB joins one of them",
	[FDEMU_GROUP_SECTORING] = "the drive is set for soft or for hard sectors",
	[FDEMU_GROUP_SECTORS] = "there is one sector rate",
	[FDEMU_GROUP_SEPARATOR] = "the separator has one mode",
	[FDEMU_GROUP_PROTECT] = "the notch is either obeyed or ignored",
	[FDEMU_GROUP_ERASE] = "the erase head has one source",
	[FDEMU_GROUP_SUPPLY] = "there is one negative supply",
};

/* The model's strap, or wired option, number @i; NULL past the last. */
static const struct fdemu_strap *find_row(const struct fdemu_model *model, unsigned int i,
					  bool named)
{
	const struct fdemu_strap *row;
	unsigned int set;

	for (set = 0; set < FDEMU_STRAP_SETS && model->straps[set]; set++)
		for (row = model->straps[set]; row->name || row->option; row++)
			if (!!row->name == named && !i--)
				return row;
	return NULL;
}

const struct fdemu_strap *fdemu_strap_at(const struct fdemu_model *model, unsigned int i)
{
	return find_row(model, i, true);
}

int fdemu_strap_find(const struct fdemu_model *model, const char *name)
{
	const struct fdemu_strap *strap;
	int i;

	for (i = 0; (strap = fdemu_strap_at(model, i)); i++)
		if (!strcmp(strap->name, name))
			return i;
	return -ENOENT;
}

bool fdemu_strap_selects(const struct fdemu_strap *strap)
{
	return strap->option >= FDEMU_OPT_SELECT_0 && strap->option <= FDEMU_OPT_SELECT_4;
}

u64 fdemu_straps_factory(const struct fdemu_model *model)
{
	const struct fdemu_strap *strap;
	unsigned int i;
	u64 fitted = 0;

	for (i = 0; (strap = fdemu_strap_at(model, i)); i++)
		if (strap->factory)
			fitted |= BIT_ULL(i);
	return fitted;
}

void fdemu_straps_resolve(const struct fdemu_model *model, u64 fitted, bool *has)
{
	const struct fdemu_strap *row;
	unsigned int i;

	memset(has, 0, FDEMU_NR_OPTIONS * sizeof(*has));
	for (i = 0; (row = find_row(model, i, false)); i++)
		has[row->option] = true;
	for (i = 0; (row = find_row(model, i, true)); i++)
		has[row->option] |= (fitted >> i) & 1;
}

bool fdemu_model_offers(const struct fdemu_model *model, enum fdemu_option option)
{
	bool has[FDEMU_NR_OPTIONS];

	fdemu_straps_resolve(model, ~0ULL, has);
	return has[option];
}

bool fdemu_model_decodes_address(const struct fdemu_model *model)
{
	return fdemu_model_offers(model, FDEMU_OPT_SELECT_DECODED);
}

bool fdemu_model_shipped_hard(const struct fdemu_model *model)
{
	bool has[FDEMU_NR_OPTIONS];

	fdemu_straps_resolve(model, fdemu_straps_factory(model), has);
	return has[FDEMU_OPT_HARD_SECTOR];
}

int fdemu_straps_check(const struct fdemu_model *model, u64 fitted, char *reason)
{
	const char *taken[FDEMU_NR_GROUPS] = { NULL };
	const struct fdemu_strap *strap;
	bool has[FDEMU_NR_OPTIONS];
	unsigned int i;

	for (i = 0; (strap = fdemu_strap_at(model, i)); i++) {
		if (!strap->group || !(fitted & BIT_ULL(i)))
			continue;
		if (taken[strap->group])
			return fdemu_refuse(reason, -EINVAL, "%s and %s cannot both be fitted: %s",
					    taken[strap->group], strap->name,
					    group_reasons[strap->group]);
		taken[strap->group] = strap->name;
	}

	/* Mitsubishi 3.1.3 (3) */
	fdemu_straps_resolve(model, fitted, has);
	if (has[FDEMU_OPT_MOTOR_MM] && has[FDEMU_OPT_MOTOR_MS] && !has[FDEMU_OPT_IN_USE])
		return fdemu_refuse(reason, -EINVAL,
				    "MM with MS runs the motor from IN USE, which needs IU");
	return 0;
}
