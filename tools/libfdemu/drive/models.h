/* SPDX-License-Identifier: GPL-2.0 */
/* The drive models and straps that a user names, and which models suit a disk. */
#ifndef LIBFDEMU_MODELS_H
#define LIBFDEMU_MODELS_H

#include <fdemu/device.h>

#include "model/drive/straps.h"

/* Fails with -ENOENT, and a list of the models. */
int fdemu_model_named(const char *name, const struct fdemu_model **model, struct fdemu_error *err);

static inline double fdemu_model_inches(const struct fdemu_model *model)
{
	return model->micro ? 3.5 : model->mini ? 5.25 : 8;
}

/* The usual speed, which is that for high density if the model has two. */
static inline unsigned int fdemu_model_rpm(const struct fdemu_model *model)
{
	return model->speeds[FDEMU_DENSITY_HIGH].rpm ?: model->speeds[FDEMU_DENSITY_NORMAL].rpm;
}

/* The factory's straps after @changes, which may be NULL, if the manual allows them. */
int fdemu_model_strapped(const struct fdemu_model *model, const struct fdemu_straps *changes,
			 u64 *fitted, struct fdemu_error *err);

/* Fails with -EMEDIUMTYPE, the reason and the models that can, if no straps let it read @desc. */
int fdemu_model_reads(const char *name, const struct fdemu_medium_desc *desc,
		      struct fdemu_error *err);

/* The usual model for such a disk. Fails with -EMEDIUMTYPE if none reads it. */
int fdemu_model_choose(const struct fdemu_medium_desc *desc, const char **name,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_MODELS_H */
