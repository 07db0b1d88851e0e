// SPDX-License-Identifier: GPL-2.0
/* The strap tables of the 5.25-inch and 3.5-inch drives. */
#include "options.h"

const struct fdemu_strap fdemu_straps_34_pin[] = {
	FDEMU_WIRED(SELECT_DIRECT),
	FDEMU_WIRED(SIDE_BY_LINE),
	FDEMU_WIRED(POWER_ALWAYS),
	FDEMU_WIRED(READY_PIN),
	FDEMU_WIRED(INDEX_PIN),
	FDEMU_WIRED(INDEX_GATED),
	FDEMU_WIRED(WRITE_UNPROTECTED),
	FDEMU_WIRED(ERASE_INTERNAL),
	FDEMU_WIRED(ERASE_SOFT),
	FDEMU_WIRED(LAMP_BY_ADDRESS),
	{ }
};

const struct fdemu_strap fdemu_straps_mini[] = {
	FDEMU_STRAP("MX", SELECT_ALWAYS, 0, NONE, "always selected, as the only drive"),
	{ }
};

/* 1-11-2, and the appended page on a later board. */
const struct fdemu_strap fdemu_straps_teac[] = {
	FDEMU_STRAP("DS0", SELECT_0, 1, NONE, "answer to DRIVE SELECT 0"),
	FDEMU_STRAP("DS1", SELECT_1, 0, NONE, "answer to DRIVE SELECT 1"),
	FDEMU_STRAP("DS2", SELECT_2, 0, NONE, "answer to DRIVE SELECT 2"),
	FDEMU_STRAP("DS3", SELECT_3, 0, NONE, "answer to DRIVE SELECT 3"),
	FDEMU_STRAP("HS", HEAD_BY_ADDRESS, 1, HEAD, "the drive's select line loads the head"),
	FDEMU_STRAP("HM", HEAD_BY_MOTOR_ON, 0, HEAD, "MOTOR ON loads the head"),
	FDEMU_STRAP("WT", STEP_ONE, 1, STEP, "96 tpi: one track a pulse"),
	FDEMU_STRAP("ST", STEP_TWO, 0, STEP, "48 tpi: two tracks a pulse"),
	FDEMU_STRAP("IU", IN_USE, 1, NONE, "later board: pin 4 lights the lamp"),
	FDEMU_STRAP("HL", HEAD_BY_IN_USE, 0, NONE, "later board: pin 4 loads the head"),
	FDEMU_STRAP("ML", MOTOR_BY_LAMP, 0, NONE, "later board: the motor runs with the lamp"),
	FDEMU_STRAP("PM", MOTOR_BY_INSERTION, 0, NONE, "later board: a new disk starts the motor"),
	FDEMU_STRAP("SM", HEAD_BY_IN_USE_ALONE, 0, NONE, "later board: HS and HM have no effect"),
	FDEMU_STRAP("UR", LAMP_BY_ADDRESS_IF_READY, 0, NONE,
		    "later board: select lights the lamp only when ready"),
	FDEMU_STRAP("RE", NONE, 0, NONE, "later board: not used"),
	FDEMU_WIRED(HEAD_NEEDS_PRE_READY),
	FDEMU_WIRED(MOTOR_MM),
	FDEMU_WIRED(READY_GATED),
	FDEMU_WIRED(INDEX_WHEN_EMPTY),
	FDEMU_WIRED(SECTORS_ON_INDEX),
	FDEMU_WIRED(ERASE_HARD),
	{ }
};

/* 3.1.3 */
const struct fdemu_strap fdemu_straps_mitsubishi[] = {
	FDEMU_STRAP("DS0", SELECT_0, 0, NONE, "answer to DRIVE SELECT 0"),
	FDEMU_STRAP("DS1", SELECT_1, 1, NONE, "answer to DRIVE SELECT 1"),
	FDEMU_STRAP("DS2", SELECT_2, 0, NONE, "answer to DRIVE SELECT 2"),
	FDEMU_STRAP("DS3", SELECT_3, 0, NONE, "answer to DRIVE SELECT 3"),
	FDEMU_STRAP("TD", NONE, 1, NONE, "select line terminator; no effect on data"),
	FDEMU_STRAP("HS", HEAD_BY_SELECT, 1, NONE, "select loads the head"),
	FDEMU_STRAP("HM", HEAD_BY_MOTOR_ON, 0, NONE, "MOTOR ON loads the head"),
	FDEMU_STRAP("HC", HEAD_ALWAYS, 0, NONE, "the head is always loaded"),
	FDEMU_STRAP("HL", HEAD_BY_IN_USE, 0, NONE, "IN USE with select loads the head"),
	FDEMU_STRAP("HH", NONE, 0, NONE, "not used"),
	FDEMU_STRAP("UD", NO_UNLOAD_DELAY, 0, NONE, "unload at once, not three revolutions later"),
	FDEMU_STRAP("MM", MOTOR_MM, 1, NONE, "motor from MOTOR ON; with MS, from latched IN USE"),
	FDEMU_STRAP("MS", MOTOR_MS, 0, NONE, "motor from select; with neither, from either"),
	FDEMU_STRAP("DC", PIN34_CHANGE, 1, NONE, "pin 34 is DISK CHANGE, reset by a step"),
	FDEMU_STRAP("2S", PIN34_HOLD, 0, NONE, "hold READY; with DC, select resets DISK CHANGE"),
	FDEMU_STRAP("RR", READY_GATED, 1, NONE, "pin 34 only while selected"),
	FDEMU_STRAP("IU", IN_USE, 1, NONE, "IN USE lights the lamp"),
	FDEMU_STRAP("IH", LAMP_BY_HEAD_ALONE, 0, NONE, "plug on side 2: the lamp shows head load"),
	FDEMU_STRAP("IR", LAMP_NEEDS_READY, 1, NONE, "lamp only with a disk in and ready"),
	FDEMU_STRAP("IS", LAMP_NOT_BY_ADDRESS, 1, NONE, "select does not light the lamp"),
	FDEMU_STRAP("IL", LATCH, 1, NONE, "select latches IN USE for the lamp"),
	FDEMU_STRAP("SS", DENSITY_WITH_SPEED, 1, DENSITY, "normal density at 300 rpm"),
	FDEMU_STRAP("SB", DENSITY_ALONE, 0, DENSITY, "normal density at 360 rpm"),
	FDEMU_WIRED(HEAD_NEEDS_CLAMP),
	FDEMU_WIRED(UNLOAD_DELAY),
	FDEMU_WIRED(STEP_ONE),
	{ }
};

/* As made for the PC, whose cable has a twist in place of a second address. */
const struct fdemu_strap fdemu_straps_teac_micro[] = {
	FDEMU_STRAP("DS0", SELECT_0, 0, NONE, "answer to DRIVE SELECT 0"),
	FDEMU_STRAP("DS1", SELECT_1, 1, NONE, "answer to DRIVE SELECT 1"),
	FDEMU_STRAP("DS2", SELECT_2, 0, NONE, "answer to DRIVE SELECT 2"),
	FDEMU_STRAP("DS3", SELECT_3, 0, NONE, "answer to DRIVE SELECT 3"),
	FDEMU_WIRED(HEAD_ALWAYS),
	FDEMU_WIRED(STEP_ONE),
	FDEMU_WIRED(MOTOR_MM),
	FDEMU_WIRED(PIN34_CHANGE),
	FDEMU_WIRED(READY_GATED),
	{ }
};
