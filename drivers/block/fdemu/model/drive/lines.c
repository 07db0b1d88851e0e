// SPDX-License-Identifier: GPL-2.0
#include "lines.h"

static const char *const line_names[FDEMU_NR_LINES] = {
	[FDEMU_LINE_DRIVE_SELECT_0] = "drive_select_0",
	[FDEMU_LINE_DRIVE_SELECT_1] = "drive_select_1",
	[FDEMU_LINE_DRIVE_SELECT_2] = "drive_select_2",
	[FDEMU_LINE_DRIVE_SELECT_3] = "drive_select_3",
	[FDEMU_LINE_DRIVE_SELECT_4] = "drive_select_4",
	[FDEMU_LINE_MOTOR_ON] = "motor_on",
	[FDEMU_LINE_DIRECTION] = "direction",
	[FDEMU_LINE_STEP] = "step",
	[FDEMU_LINE_SIDE_SELECT] = "side_select",
	[FDEMU_LINE_HEAD_LOAD] = "head_load",
	[FDEMU_LINE_IN_USE] = "in_use",
	[FDEMU_LINE_WRITE_GATE] = "write_gate",
	[FDEMU_LINE_WRITE_DATA] = "write_data",
	[FDEMU_LINE_LOW_CURRENT] = "low_current",
	[FDEMU_LINE_NORMAL_DENSITY] = "normal_density",
	[FDEMU_LINE_ERASE_GATE] = "erase_gate",
	[FDEMU_LINE_RADIAL_IN_USE] = "radial_in_use",
	[FDEMU_LINE_INDEX] = "index",
	[FDEMU_LINE_SECTOR] = "sector",
	[FDEMU_LINE_READY] = "ready",
	[FDEMU_LINE_TRACK00] = "track00",
	[FDEMU_LINE_WRITE_PROTECT] = "write_protect",
	[FDEMU_LINE_DISK_CHANGE] = "disk_change",
	[FDEMU_LINE_TWO_SIDED] = "two_sided",
	[FDEMU_LINE_READ_DATA] = "read_data",
	[FDEMU_LINE_SEPARATED_DATA] = "separated_data",
	[FDEMU_LINE_SEPARATED_CLOCK] = "separated_clock",
	[FDEMU_LINE_PIN4] = "pin4",
	[FDEMU_LINE_PIN6] = "pin6",
	[FDEMU_LINE_PIN8] = "pin8",
	[FDEMU_LINE_RADIAL_READY] = "radial_ready",
	[FDEMU_LINE_RADIAL_INDEX] = "radial_index",
	[FDEMU_LINE_RADIAL_SECTOR] = "radial_sector",
	[FDEMU_LINE_LAMP] = "lamp",
	[FDEMU_LINE_DOOR_OPEN] = "door_open",
	[FDEMU_LINE_DOOR_LOCK] = "door_lock",
	[FDEMU_LINE_SELECTED] = "selected",
	[FDEMU_LINE_MOTOR] = "motor",
	[FDEMU_LINE_HEAD_LOADED] = "head_loaded",
	[FDEMU_LINE_STEPPER_POWER] = "stepper_power",
	[FDEMU_LINE_SIDE1] = "side1",
	[FDEMU_LINE_WRITING] = "writing",
	[FDEMU_LINE_ERASING] = "erasing",
	[FDEMU_LINE_REDUCED_CURRENT] = "reduced_current",
};

static const struct {
	const char *name;
	const char *text;
} rules[FDEMU_NR_RULES] = {
	[FDEMU_RULE_STEP_RATE] = { "step_rate",
		"a step came too soon after the last one, and was lost" },
	[FDEMU_RULE_STEP_REVERSAL] = { "step_reversal",
		"a step came too soon after one in the other direction, and was lost" },
	[FDEMU_RULE_STEP_WIDTH] = { "step_width",
		"a step pulse was too narrow, and was lost" },
	[FDEMU_RULE_DIRECTION_SETUP] = { "direction_setup",
		"the direction changed less than 1 us before a step, which was lost" },
	[FDEMU_RULE_STEPPER_POWER] = { "stepper_power",
		"a step came while the stepper had no power, and was lost" },
	[FDEMU_RULE_STEP_WHILE_WRITING] = { "step_while_writing",
		"a step came during a write, and was lost" },
	[FDEMU_RULE_NOT_READY] = { "not_ready",
		"a read or write began before the drive was selected and ready" },
	[FDEMU_RULE_HEAD_LOAD] = { "head_load",
		"a read or write began before the head had loaded" },
	[FDEMU_RULE_SETTLE] = { "settle",
		"a read or write began before the head had settled" },
	[FDEMU_RULE_SIDE_CHANGE] = { "side_change",
		"a read or write began less than 100 us after a change of side" },
	[FDEMU_RULE_WRITE_HOLD] = { "write_hold",
		"the drive was disturbed before a write and its erase had ended" },
	[FDEMU_RULE_WRITE_PROTECT] = { "write_protect",
		"a write began while writing was inhibited" },
	[FDEMU_RULE_LOW_CURRENT] = { "low_current",
		"a write began on an inner track without the low current" },
	[FDEMU_RULE_SPEED_CHANGE] = { "speed_change",
		"a write began after a change of speed with no return to track 00" },
};

const char *fdemu_line_name(enum fdemu_line line)
{
	return line_names[line];
}

const char *fdemu_rule_name(enum fdemu_rule rule)
{
	return rules[rule].name;
}

const char *fdemu_rule_text(enum fdemu_rule rule)
{
	return rules[rule].text;
}
