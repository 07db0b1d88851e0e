/* SPDX-License-Identifier: GPL-2.0 */
/* What the controller waits and tries, for each drive. */
#ifndef FDEMU_MODEL_SETTINGS_H
#define FDEMU_MODEL_SETTINGS_H

#include "model/drive/drive.h"

#define FDEMU_MAX_RETRIES	100

enum fdemu_setting {
	FDEMU_SET_STEP_US,
	FDEMU_SET_RAMP_US,
	FDEMU_SET_REVERSE_US,
	FDEMU_SET_SETTLE_US,
	FDEMU_SET_POWER_SETTLE_US,
	FDEMU_SET_HEAD_LOAD_US,
	FDEMU_SET_SIDE_US,
	FDEMU_SET_RETRIES,
	FDEMU_SET_SEEK_RETRIES,
	FDEMU_SET_WRITE_CHECK,
	FDEMU_SET_WRITE_RETRIES,
	FDEMU_SET_IDLE_REVOLUTIONS,
	FDEMU_SET_MOTOR_OFF_MS,
	FDEMU_NR_SETTINGS
};

const char *fdemu_setting_name(enum fdemu_setting setting);
u32 fdemu_setting_max(enum fdemu_setting setting);

/* Fill in all of them as the model's manual asks. */
void fdemu_settings_default(u32 *settings, const struct fdemu_model *model);

#endif /* FDEMU_MODEL_SETTINGS_H */
