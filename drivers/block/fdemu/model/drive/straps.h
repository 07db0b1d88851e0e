/* SPDX-License-Identifier: GPL-2.0 */
/* The straps of a model: their names, and which may be fitted together. */
#ifndef FDEMU_MODEL_STRAPS_H
#define FDEMU_MODEL_STRAPS_H

#include "catalogue.h"

/**
 * struct fdemu_strap - a row of a strap table, which ends with an empty one
 * @name: as printed on the board; NULL for an option that is wired in
 * @option: &enum fdemu_option
 * @factory: fitted as shipped
 * @group: &enum fdemu_strap_group
 * @meaning: what it does when fitted
 */
struct fdemu_strap {
	const char *name;
	u8 option;
	bool factory;
	u8 group;
	const char *meaning;
};

/*
 * A model's named straps are numbered from 0, and a "fitted" value has bit i
 * set when strap i is in. fdemu_strap_at() gives NULL past the last.
 */
const struct fdemu_strap *fdemu_strap_at(const struct fdemu_model *model, unsigned int i);

/* The number of the strap called @name, or -ENOENT. */
int fdemu_strap_find(const struct fdemu_model *model, const char *name);

/* Whether the strap has the drive answer to one of the select lines. */
bool fdemu_strap_selects(const struct fdemu_strap *strap);

u64 fdemu_straps_factory(const struct fdemu_model *model);

/* -EINVAL, with a reason, if the manual forbids the combination. */
int fdemu_straps_check(const struct fdemu_model *model, u64 fitted, char *reason);

#endif /* FDEMU_MODEL_STRAPS_H */
