/* SPDX-License-Identifier: GPL-2.0 */
/* The drive models, and which of them suit a disk. No module is needed. */
#ifndef LIBFDEMU_MODELS_H
#define LIBFDEMU_MODELS_H

#include <stdbool.h>

#include <linux/fdemu.h>

#include <fdemu/error.h>

/**
 * struct fdemu_model_info - a model's main figures; the strings are static
 * @name: as users give it
 * @title: as its maker does
 * @cylinders: the positions that hold data
 * @heads: 1 or 2
 * @rpm: its usual speed
 * @other_rpm: its second speed, or 0
 * @step_us: least time between step pulses
 * @settle_us: after the last step
 * @head_load_us: until a head that is loaded can read
 * @inches: the size of its disks: 8, 5.25 or 3.5
 * @hard_sectors: it takes disks with sector holes, if need be by a strap
 */
struct fdemu_model_info {
	const char *name;
	const char *title;
	unsigned int cylinders;
	unsigned int heads;
	unsigned int rpm;
	unsigned int other_rpm;
	unsigned int step_us;
	unsigned int settle_us;
	unsigned int head_load_us;
	double inches;
	bool hard_sectors;
};

/* Describe the model at @index; false past the last. */
bool fdemu_model_info_at(unsigned int index, struct fdemu_model_info *info);

/* Describe a model by name. Fails with -ENOENT, and a list of the models. */
int fdemu_model_info_find(const char *name, struct fdemu_model_info *info, struct fdemu_error *err);

/* Fails with -EMEDIUMTYPE, the reason and the models that can, if no straps let it read @desc. */
int fdemu_model_reads(const char *name, const struct fdemu_medium_desc *desc,
		      struct fdemu_error *err);

/* The usual model for such a disk. Fails with -EMEDIUMTYPE if none reads it. */
int fdemu_model_choose(const struct fdemu_medium_desc *desc, const char **name,
		       struct fdemu_error *err);

#endif /* LIBFDEMU_MODELS_H */
