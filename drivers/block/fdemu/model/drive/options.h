/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All models share one logic, made of options. A strap is a printed name for
 * an option; an option that a board always has is a row with no name.
 * Private to this folder.
 */
#ifndef FDEMU_MODEL_OPTIONS_H
#define FDEMU_MODEL_OPTIONS_H

#include "straps.h"

enum fdemu_option {
	FDEMU_OPT_NONE,			/* stored and shown, with no effect */

	/* Drive select. The first ten are in the order of their lines. */
	FDEMU_OPT_SELECT_0,
	FDEMU_OPT_SELECT_1,
	FDEMU_OPT_SELECT_2,
	FDEMU_OPT_SELECT_3,
	FDEMU_OPT_SELECT_4,
	FDEMU_OPT_SIDE_LINE_0,
	FDEMU_OPT_SIDE_LINE_1,
	FDEMU_OPT_SIDE_LINE_2,
	FDEMU_OPT_SIDE_LINE_3,
	FDEMU_OPT_SIDE_LINE_4,
	FDEMU_OPT_SELECT_DIRECT,
	FDEMU_OPT_SELECT_DECODED,
	FDEMU_OPT_SELECT_ALWAYS,
	FDEMU_OPT_SELECT_NEEDS_HEAD,
	FDEMU_OPT_COMPARATOR,
	FDEMU_OPT_COMPARATOR_INPUTS,
	FDEMU_OPT_CODE_1,
	FDEMU_OPT_CODE_2,
	FDEMU_OPT_CODE_4,
	FDEMU_OPT_CODE_IS_LEVEL,	/* a 1 in the matrix is a released line */

	FDEMU_OPT_SIDE_BY_LINE,
	FDEMU_OPT_SIDE_BY_DIRECTION,
	FDEMU_OPT_SIDE_BY_SELECT,
	FDEMU_OPT_SIDE_LINE_SELECTS,	/* side 1's line selects the drive too */

	FDEMU_OPT_HEAD_A,
	FDEMU_OPT_HEAD_B,
	FDEMU_OPT_HEAD_X,
	FDEMU_OPT_HEAD_BY_LINE,
	FDEMU_OPT_HEAD_BY_SELECT,
	FDEMU_OPT_HEAD_BY_ADDRESS,	/* its own line, whatever MX does */
	FDEMU_OPT_HEAD_BY_MOTOR_ON,
	FDEMU_OPT_HEAD_BY_IN_USE,
	FDEMU_OPT_HEAD_BY_IN_USE_ALONE,
	FDEMU_OPT_HEAD_ALWAYS,
	FDEMU_OPT_HEAD_NEEDS_READY,
	FDEMU_OPT_HEAD_NEEDS_PRE_READY,
	FDEMU_OPT_HEAD_NEEDS_CLAMP,
	FDEMU_OPT_UNLOAD_DELAY,
	FDEMU_OPT_NO_UNLOAD_DELAY,

	FDEMU_OPT_POWER_ALWAYS,
	FDEMU_OPT_POWER_BY_HEAD,
	FDEMU_OPT_POWER_BY_SELECT,
	FDEMU_OPT_STEP_ONE,
	FDEMU_OPT_STEP_TWO,

	FDEMU_OPT_MOTOR_MAINS,
	FDEMU_OPT_MOTOR_MM,
	FDEMU_OPT_MOTOR_MS,
	FDEMU_OPT_MOTOR_BY_LAMP,
	FDEMU_OPT_MOTOR_BY_INSERTION,
	FDEMU_OPT_DENSITY_WITH_SPEED,
	FDEMU_OPT_DENSITY_ALONE,

	FDEMU_OPT_READY_PIN,
	FDEMU_OPT_READY_GATED,
	FDEMU_OPT_READY_NEEDS_SIDE,
	FDEMU_OPT_READY_PIN4,
	FDEMU_OPT_READY_PIN6,
	FDEMU_OPT_READY_PIN8,
	FDEMU_OPT_PIN34_CHANGE,
	FDEMU_OPT_PIN34_HOLD,
	FDEMU_OPT_CHANGE_PIN,
	FDEMU_OPT_CHANGE_RESET,
	FDEMU_OPT_CHANGE_RESET_READY,
	FDEMU_OPT_CHANGE_RESET_SIDE,
	FDEMU_OPT_TWO_SIDED_PIN,

	FDEMU_OPT_INDEX_PIN,
	FDEMU_OPT_INDEX_GATED,
	FDEMU_OPT_INDEX_WHEN_EMPTY,
	FDEMU_OPT_INDEX_WHEN_TURNED,	/* a second sensor, for a disk that is turned over */
	FDEMU_OPT_SECTOR_PIN,
	FDEMU_OPT_HARD_SECTOR,
	FDEMU_OPT_SECTORS_ON_INDEX,	/* it is for the controller to tell the holes apart */
	FDEMU_OPT_SECTORS_32,
	FDEMU_OPT_SECTORS_16,
	FDEMU_OPT_SECTORS_8,
	FDEMU_OPT_SEPARATOR_TRUE,
	FDEMU_OPT_SEPARATOR_FALSE,

	FDEMU_OPT_WRITE_UNPROTECTED,
	FDEMU_OPT_WRITE_ALWAYS,
	FDEMU_OPT_ERASE_INTERNAL,
	FDEMU_OPT_ERASE_BY_LINE,
	FDEMU_OPT_ERASE_SOFT,
	FDEMU_OPT_ERASE_HARD,
	FDEMU_OPT_CURRENT_INTERNAL,

	FDEMU_OPT_IN_USE,
	FDEMU_OPT_LATCH,
	FDEMU_OPT_LATCH_OR_LINE,
	FDEMU_OPT_LAMP_BY_SELECT,
	FDEMU_OPT_LAMP_BY_SELECT_AND_HEAD,
	FDEMU_OPT_LAMP_BY_HEAD,
	FDEMU_OPT_LAMP_BY_ADDRESS,
	FDEMU_OPT_LAMP_NOT_BY_ADDRESS,
	FDEMU_OPT_LAMP_BY_ADDRESS_IF_READY,
	FDEMU_OPT_LAMP_BY_HEAD_ALONE,
	FDEMU_OPT_LAMP_NEEDS_READY,
	FDEMU_OPT_LOCK_BY_IN_USE,
	FDEMU_OPT_LOCK_BY_LAMP,
	FDEMU_NR_OPTIONS
};

/* Of the straps in one group, at most one may be fitted. */
enum fdemu_strap_group {
	FDEMU_GROUP_NONE,
	FDEMU_GROUP_LINE_1,
	FDEMU_GROUP_LINE_2,
	FDEMU_GROUP_LINE_3,
	FDEMU_GROUP_LINE_4,
	FDEMU_GROUP_SELECT,
	FDEMU_GROUP_SIDE,
	FDEMU_GROUP_HEAD,
	FDEMU_GROUP_STEP,
	FDEMU_GROUP_DENSITY,
	FDEMU_GROUP_CHANGE,
	FDEMU_GROUP_SECTORING,
	FDEMU_GROUP_SECTORS,
	FDEMU_GROUP_SEPARATOR,
	FDEMU_GROUP_PROTECT,
	FDEMU_GROUP_ERASE,
	FDEMU_GROUP_SUPPLY,
	FDEMU_NR_GROUPS
};

#define FDEMU_STRAP(name, option, factory, group, meaning) \
	{ name, FDEMU_OPT_##option, factory, FDEMU_GROUP_##group, meaning }
#define FDEMU_WIRED(wired)	{ .option = FDEMU_OPT_##wired }

extern const struct fdemu_strap fdemu_straps_shugart[];
extern const struct fdemu_strap fdemu_straps_memorex_1977[];
extern const struct fdemu_strap fdemu_straps_memorex[];
extern const struct fdemu_strap fdemu_straps_memorex_550[];
extern const struct fdemu_strap fdemu_straps_memorex_552[];
extern const struct fdemu_strap fdemu_straps_remex[];
extern const struct fdemu_strap fdemu_straps_remex_400x[];
extern const struct fdemu_strap fdemu_straps_remex_x001[];
extern const struct fdemu_strap fdemu_straps_34_pin[];
extern const struct fdemu_strap fdemu_straps_mini[];
extern const struct fdemu_strap fdemu_straps_teac[];
extern const struct fdemu_strap fdemu_straps_mitsubishi[];
extern const struct fdemu_strap fdemu_straps_teac_micro[];

/* Fill in which options the board has with these straps. */
void fdemu_straps_resolve(const struct fdemu_model *model, u64 fitted, bool *has);

/* Whether the board has the option, wired in or by some strap. */
bool fdemu_model_offers(const struct fdemu_model *model, enum fdemu_option option);

#endif /* FDEMU_MODEL_OPTIONS_H */
