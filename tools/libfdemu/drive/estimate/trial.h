/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIBFDEMU_ESTIMATE_TRIAL_H
#define LIBFDEMU_ESTIMATE_TRIAL_H

#include "estimate.h"
#include "model/controller/controller.h"

/**
 * struct fdemu_trial - work to try on one disk after another
 * @model: the drive
 * @fitted: its straps
 * @spindle_ppm: how far it is off speed
 * @list: the work, or NULL for a whole read
 * @delay_ns: the host's, after each sector
 * @give_up_ns: unless 0, stop once time_ns is past this
 */
struct fdemu_trial {
	const struct fdemu_model *model;
	u64 fitted;
	int spindle_ppm;
	const struct fdemu_access_list *list;
	uint64_t delay_ns;
	uint64_t give_up_ns;
};

int fdemu_trial_run(const struct fdemu_trial *trial, const struct fdemu_medium_desc *desc,
		    struct fdemu_estimate *estimate, struct fdemu_error *err);

#endif /* LIBFDEMU_ESTIMATE_TRIAL_H */
