// SPDX-License-Identifier: GPL-2.0
#include "settings.h"

#define READ_RETRIES		10	/* Remex 3.3.10.2, Mitsubishi 7.2 */
#define SEEK_RETRIES		3	/* assumed */
#define IDLE_REVOLUTIONS	4	/* Memorex 1977, 2.3.1 */
#define MOTOR_OFF_MS		3000	/* assumed */

#define MAX_WAIT_US	1000000

static const struct {
	const char *name;
	u32 max;
} table[FDEMU_NR_SETTINGS] = {
	[FDEMU_SET_STEP_US] = { "step_us", MAX_WAIT_US },
	[FDEMU_SET_RAMP_US] = { "ramp_us", MAX_WAIT_US },
	[FDEMU_SET_REVERSE_US] = { "reverse_us", MAX_WAIT_US },
	[FDEMU_SET_SETTLE_US] = { "settle_us", MAX_WAIT_US },
	[FDEMU_SET_POWER_SETTLE_US] = { "power_settle_us", MAX_WAIT_US },
	[FDEMU_SET_HEAD_LOAD_US] = { "head_load_us", MAX_WAIT_US },
	[FDEMU_SET_SIDE_US] = { "side_us", MAX_WAIT_US },
	[FDEMU_SET_RETRIES] = { "retries", FDEMU_MAX_RETRIES },
	[FDEMU_SET_SEEK_RETRIES] = { "seek_retries", FDEMU_MAX_RETRIES },
	[FDEMU_SET_WRITE_CHECK] = { "write_check", 1 },
	[FDEMU_SET_WRITE_RETRIES] = { "write_retries", FDEMU_MAX_RETRIES },
	[FDEMU_SET_IDLE_REVOLUTIONS] = { "idle_revolutions", 1000000 },
	[FDEMU_SET_MOTOR_OFF_MS] = { "motor_off_ms", 24 * 3600 * 1000 },
};

const char *fdemu_setting_name(enum fdemu_setting setting)
{
	return table[setting].name;
}

u32 fdemu_setting_max(enum fdemu_setting setting)
{
	return table[setting].max;
}

void fdemu_settings_default(u32 *settings, const struct fdemu_model *model)
{
	u32 settle_ns = model->ramp.steps ? model->ramp.settle_ns : model->settle_ns;

	settings[FDEMU_SET_STEP_US] = model->step_ns / NSEC_PER_USEC;
	settings[FDEMU_SET_RAMP_US] = model->ramp.step_ns / NSEC_PER_USEC;
	settings[FDEMU_SET_REVERSE_US] = model->reverse_ns / NSEC_PER_USEC;
	settings[FDEMU_SET_SETTLE_US] = settle_ns / NSEC_PER_USEC;
	settings[FDEMU_SET_POWER_SETTLE_US] = model->power_settle_ns / NSEC_PER_USEC;
	settings[FDEMU_SET_HEAD_LOAD_US] = model->head_load_ns / NSEC_PER_USEC;
	settings[FDEMU_SET_SIDE_US] = FDEMU_SIDE_CHANGE_NS / NSEC_PER_USEC;
	settings[FDEMU_SET_RETRIES] = READ_RETRIES;
	settings[FDEMU_SET_SEEK_RETRIES] = SEEK_RETRIES;
	settings[FDEMU_SET_WRITE_CHECK] = 0;
	settings[FDEMU_SET_WRITE_RETRIES] = model->write_attempts - 1;
	settings[FDEMU_SET_IDLE_REVOLUTIONS] = IDLE_REVOLUTIONS;
	settings[FDEMU_SET_MOTOR_OFF_MS] = MOTOR_OFF_MS;
}
