// SPDX-License-Identifier: GPL-2.0
/* The strap tables of the 8-inch drives. */
#include "options.h"

#define NO_EFFECT	"no effect on data"

/*
 * The Memorex 550/552 (table 3-1) and the Remex (table 3-2) both follow the
 * Shugart interface, and have these in common.
 */
const struct fdemu_strap fdemu_straps_shugart[] = {
	FDEMU_STRAP("DS1", SELECT_1, 1, LINE_1, "answer to DRIVE SELECT 1"),
	FDEMU_STRAP("DS2", SELECT_2, 0, LINE_2, "answer to DRIVE SELECT 2"),
	FDEMU_STRAP("DS3", SELECT_3, 0, LINE_3, "answer to DRIVE SELECT 3"),
	FDEMU_STRAP("DS4", SELECT_4, 0, LINE_4, "answer to DRIVE SELECT 4"),
	FDEMU_STRAP("A", HEAD_A, 1, NONE, "the head loads only in the selected drive"),
	FDEMU_STRAP("B", HEAD_B, 1, NONE, "with A and X, select loads the head"),
	FDEMU_STRAP("X", HEAD_X, 1, NONE, "with A and B, select loads the head"),
	FDEMU_STRAP("C", HEAD_BY_LINE, 0, NONE, "HEAD LOAD loads the head"),
	FDEMU_STRAP("HL", POWER_BY_HEAD, 1, NONE, "stepper power from head load"),
	FDEMU_STRAP("DS", POWER_BY_SELECT, 0, NONE, "stepper power from select"),
	FDEMU_STRAP("R", READY_PIN, 1, NONE, "READY on pin 22; cut, on a radial wire"),
	FDEMU_STRAP("RR", READY_GATED, 1, NONE, "READY only while selected"),
	FDEMU_STRAP("I", INDEX_PIN, 1, NONE, "INDEX on pin 20; cut, on a radial wire"),
	FDEMU_STRAP("S", SECTOR_PIN, 1, NONE, "SECTOR, if any, on pin 24; cut, on a radial wire"),
	FDEMU_STRAP("RI", INDEX_GATED, 1, NONE, "INDEX and SECTOR only while selected"),
	FDEMU_STRAP("DC", CHANGE_PIN, 0, NONE, "DISK CHANGE on pin 12"),
	FDEMU_STRAP("WP", WRITE_UNPROTECTED, 1, PROTECT, "write unless the disk is protected"),
	FDEMU_STRAP("NP", WRITE_ALWAYS, 0, PROTECT, "write even on a protected disk"),
	FDEMU_STRAP("D", IN_USE, 0, NONE, "IN USE lights the lamp and locks the door"),
	FDEMU_WIRED(STEP_ONE),
	FDEMU_WIRED(MOTOR_MAINS),
	{ }
};

/* The rest of table 3-1, with the posts and traces of 3.3.3.4, 3.3.15 and 3.3.16. */
const struct fdemu_strap fdemu_straps_memorex[] = {
	FDEMU_STRAP("DL", LATCH, 0, NONE, "with D, select latches IN USE"),
	FDEMU_STRAP("Z", LAMP_BY_SELECT_AND_HEAD, 1, NONE, "lamp while selected and loaded"),
	FDEMU_STRAP("Y", LAMP_BY_HEAD, 0, NONE, "lamp while the head is loaded"),
	FDEMU_STRAP("DD", SELECT_DIRECT, 1, SELECT, "select by one line, set by DS1 to DS4"),
	FDEMU_STRAP("DDS", SELECT_DECODED, 0, SELECT, "with 2G, select by encoded address"),
	FDEMU_STRAP("2G", COMPARATOR, 0, NONE, "the address comparator is installed"),
	FDEMU_STRAP("D1", CODE_1, 0, NONE, "the address has DRIVE SELECT 2 released"),
	FDEMU_STRAP("D2", CODE_2, 0, NONE, "the address has DRIVE SELECT 3 released"),
	FDEMU_STRAP("D4", CODE_4, 0, NONE, "the address has DRIVE SELECT 4 released"),
	FDEMU_STRAP("HSI", HARD_SECTOR, 0, NONE, "tell sector holes from the index hole"),
	FDEMU_STRAP("HSE", ERASE_HARD, 0, SECTORING, "erase timing for writing hard sectors"),
	FDEMU_STRAP("SSE", ERASE_SOFT, 1, SECTORING, "erase timing for writing soft sectors"),
	FDEMU_STRAP("32", SECTORS_32, 1, SECTORS, "32 sector pulses a revolution"),
	FDEMU_STRAP("16", SECTORS_16, 0, SECTORS, "16 sector pulses a revolution"),
	FDEMU_STRAP("8", SECTORS_8, 0, SECTORS, "8 sector pulses a revolution"),
	FDEMU_STRAP("TS", SEPARATOR_TRUE, 1, SEPARATOR, "separate all FM, address marks too"),
	FDEMU_STRAP("FS", SEPARATOR_FALSE, 0, SEPARATOR, "separate FM that has no address marks"),
	FDEMU_STRAP("EG", ERASE_INTERNAL, 1, ERASE, "the drive times the erase head"),
	FDEMU_STRAP("LG", ERASE_BY_LINE, 0, ERASE, "ERASE GATE works the erase head"),
	FDEMU_STRAP("LWC", CURRENT_INTERNAL, 1, NONE, "the drive sets the write current"),
	FDEMU_STRAP("2F", NONE, 1, NONE, "terminators; " NO_EFFECT),
	FDEMU_STRAP("-15", NONE, 1, SUPPLY, "supply of -7 to -16 V; " NO_EFFECT),
	FDEMU_STRAP("-5", NONE, 0, SUPPLY, "supply of -5 V; " NO_EFFECT),
	FDEMU_WIRED(COMPARATOR_INPUTS),
	FDEMU_WIRED(CODE_IS_LEVEL),
	FDEMU_WIRED(CHANGE_RESET),
	FDEMU_WIRED(CHANGE_RESET_SIDE),
	FDEMU_WIRED(LOCK_BY_IN_USE),
	{ }
};

#define ONE_HEAD	"for a second head; no effect"

/* The 550 has the 552's board, posts and all. */
const struct fdemu_strap fdemu_straps_memorex_550[] = {
	FDEMU_STRAP("S1", NONE, 0, SIDE, ONE_HEAD),
	FDEMU_STRAP("S2", NONE, 1, SIDE, ONE_HEAD),
	FDEMU_STRAP("S3", NONE, 0, SIDE, ONE_HEAD),
	FDEMU_STRAP("B1", NONE, 0, LINE_1, ONE_HEAD),
	FDEMU_STRAP("B2", NONE, 0, LINE_2, ONE_HEAD),
	FDEMU_STRAP("B3", NONE, 0, LINE_3, ONE_HEAD),
	FDEMU_STRAP("B4", NONE, 0, LINE_4, ONE_HEAD),
	FDEMU_STRAP("2S", NONE, 0, NONE, ONE_HEAD),
	{ }
};

const struct fdemu_strap fdemu_straps_memorex_552[] = {
	FDEMU_STRAP("S1", SIDE_BY_DIRECTION, 0, SIDE, "DIRECTION chooses the side"),
	FDEMU_STRAP("S2", SIDE_BY_LINE, 1, SIDE, "SIDE SELECT chooses the side"),
	FDEMU_STRAP("S3", SIDE_BY_SELECT, 0, SIDE, "the line set by B1 to B4 chooses the side"),
	FDEMU_STRAP("B1", SIDE_LINE_1, 0, LINE_1, "with S3, DRIVE SELECT 1 chooses side 1"),
	FDEMU_STRAP("B2", SIDE_LINE_2, 0, LINE_2, "with S3, DRIVE SELECT 2 chooses side 1"),
	FDEMU_STRAP("B3", SIDE_LINE_3, 0, LINE_3, "with S3, DRIVE SELECT 3 chooses side 1"),
	FDEMU_STRAP("B4", SIDE_LINE_4, 0, LINE_4, "with S3, DRIVE SELECT 4 chooses side 1"),
	FDEMU_STRAP("2S", TWO_SIDED_PIN, 0, NONE, "TWO-SIDED on pin 10"),
	FDEMU_WIRED(READY_NEEDS_SIDE),
	{ }
};

/* 1977 manual, 2.5.4, 3.2.3 and 3.3. 3B and ALT have no printed names. */
const struct fdemu_strap fdemu_straps_memorex_1977[] = {
	FDEMU_STRAP("DS1", SELECT_1, 1, NONE, "answer to DRIVE SELECT 1"),
	FDEMU_STRAP("DS2", SELECT_2, 0, NONE, "answer to DRIVE SELECT 2"),
	FDEMU_STRAP("DS3", SELECT_3, 0, NONE, "answer to DRIVE SELECT 3"),
	FDEMU_STRAP("DS4", SELECT_4, 0, NONE, "answer to DRIVE SELECT 4"),
	FDEMU_STRAP("DDS", SELECT_DECODED, 0, NONE, "with 7C and DSM, select by encoded address"),
	FDEMU_STRAP("7C", COMPARATOR, 0, NONE, "the address comparator is installed"),
	FDEMU_STRAP("DSM", COMPARATOR_INPUTS, 0, NONE, "the select lines go to the comparator"),
	FDEMU_STRAP("D1", CODE_1, 0, NONE, "the address has DRIVE SELECT 2 asserted"),
	FDEMU_STRAP("D2", CODE_2, 0, NONE, "the address has DRIVE SELECT 3 asserted"),
	FDEMU_STRAP("D4", CODE_4, 0, NONE, "the address has DRIVE SELECT 4 asserted"),
	FDEMU_STRAP("T2", NONE, 1, NONE, "removed for encoded select; effect not known"),
	FDEMU_STRAP("3B", HEAD_BY_SELECT, 0, NONE, "select loads the head, without HEAD LOAD"),
	FDEMU_STRAP("501", HARD_SECTOR, 0, NONE, "tell sector holes from the index hole"),
	FDEMU_STRAP("32", SECTORS_32, 0, SECTORS, "32 sector pulses a revolution"),
	FDEMU_STRAP("16", SECTORS_16, 0, SECTORS, "16 sector pulses a revolution"),
	FDEMU_STRAP("8", SECTORS_8, 0, SECTORS, "8 sector pulses a revolution"),
	FDEMU_STRAP("R", READY_PIN, 1, NONE, "READY on pin 22; cut, on a radial wire"),
	FDEMU_STRAP("RR", READY_GATED, 1, NONE, "READY only while selected"),
	FDEMU_STRAP("D", IN_USE, 0, NONE, "IN USE lights the lamp and locks the door"),
	FDEMU_STRAP("E", LAMP_BY_SELECT, 0, NONE, "lamp while selected"),
	FDEMU_STRAP("F", LAMP_BY_SELECT_AND_HEAD, 1, NONE, "lamp while selected and loaded"),
	FDEMU_STRAP("J5", NONE, 1, NONE, "supply of -5 V, with no regulator; " NO_EFFECT),
	FDEMU_STRAP("ALT", INDEX_WHEN_TURNED, 0, NONE, "an index sensor for a disk turned over"),
	FDEMU_WIRED(SELECT_DIRECT),
	FDEMU_WIRED(HEAD_A),
	FDEMU_WIRED(HEAD_BY_LINE),
	FDEMU_WIRED(POWER_ALWAYS),
	FDEMU_WIRED(STEP_ONE),
	FDEMU_WIRED(MOTOR_MAINS),
	FDEMU_WIRED(CHANGE_PIN),
	FDEMU_WIRED(CHANGE_RESET),
	FDEMU_WIRED(CHANGE_RESET_READY),
	FDEMU_WIRED(INDEX_PIN),
	FDEMU_WIRED(INDEX_GATED),
	FDEMU_WIRED(SECTOR_PIN),
	FDEMU_WIRED(SEPARATOR_FALSE),
	FDEMU_WIRED(WRITE_UNPROTECTED),
	FDEMU_WIRED(ERASE_INTERNAL),
	FDEMU_WIRED(ERASE_SOFT),
	FDEMU_WIRED(ERASE_HARD),
	FDEMU_WIRED(CURRENT_INTERNAL),
	FDEMU_WIRED(LOCK_BY_IN_USE),
	{ }
};

/* The rest of table 3-2. */
const struct fdemu_strap fdemu_straps_remex[] = {
	FDEMU_STRAP("DL", LATCH, 1, NONE, "with D, select also latches IN USE"),
	FDEMU_STRAP("Z", LAMP_BY_SELECT, 1, NONE, "lamp and lock while selected"),
	FDEMU_STRAP("Y", LAMP_BY_HEAD, 0, NONE, "lamp and lock while the head is loaded"),
	FDEMU_STRAP("AA", CHANGE_RESET_READY, 0, CHANGE, "with BB, ready on any side resets it"),
	FDEMU_STRAP("BB", CHANGE_RESET, 1, NONE, "the disk change latch can be reset"),
	FDEMU_STRAP("CC", CHANGE_RESET_SIDE, 1, CHANGE, "with BB, ready on this side resets it"),
	FDEMU_STRAP("U4", READY_PIN4, 0, NONE, "READY on pin 4, selected or not"),
	FDEMU_STRAP("U6", READY_PIN6, 0, NONE, "READY on pin 6, selected or not"),
	FDEMU_STRAP("U8", READY_PIN8, 0, NONE, "READY on pin 8, selected or not"),
	FDEMU_STRAP("7A", NONE, 1, NONE, "terminators; " NO_EFFECT),
	FDEMU_STRAP("-15V", NONE, 1, SUPPLY, "supply of -7 to -16 V; " NO_EFFECT),
	FDEMU_STRAP("-5V", NONE, 0, SUPPLY, "supply of -5 V; " NO_EFFECT),
	FDEMU_WIRED(SELECT_DIRECT),
	FDEMU_WIRED(SELECT_NEEDS_HEAD),
	FDEMU_WIRED(HEAD_NEEDS_READY),
	FDEMU_WIRED(ERASE_INTERNAL),
	FDEMU_WIRED(ERASE_SOFT),
	FDEMU_WIRED(ERASE_HARD),
	FDEMU_WIRED(LATCH_OR_LINE),
	FDEMU_WIRED(LOCK_BY_LAMP),
	{ }
};

const struct fdemu_strap fdemu_straps_remex_400x[] = {
	FDEMU_STRAP("S1", SIDE_BY_DIRECTION, 0, SIDE, "DIRECTION chooses the side"),
	FDEMU_STRAP("S2", SIDE_BY_LINE, 1, SIDE, "SIDE SELECT chooses the side"),
	FDEMU_STRAP("S3", SIDE_BY_SELECT, 0, SIDE, "each side has a select line of its own"),
	FDEMU_STRAP("1B", SIDE_LINE_1, 0, LINE_1, "with S3, DRIVE SELECT 1 selects side 1"),
	FDEMU_STRAP("2B", SIDE_LINE_2, 0, LINE_2, "with S3, DRIVE SELECT 2 selects side 1"),
	FDEMU_STRAP("3B", SIDE_LINE_3, 0, LINE_3, "with S3, DRIVE SELECT 3 selects side 1"),
	FDEMU_STRAP("4B", SIDE_LINE_4, 0, LINE_4, "with S3, DRIVE SELECT 4 selects side 1"),
	FDEMU_STRAP("2S", TWO_SIDED_PIN, 0, NONE, "TWO-SIDED on pin 10"),
	FDEMU_WIRED(SIDE_LINE_SELECTS),
	FDEMU_WIRED(READY_NEEDS_SIDE),
	{ }
};

const struct fdemu_strap fdemu_straps_remex_x001[] = {
	FDEMU_STRAP("4000", NONE, 0, SECTORING, "the other place for the 4001 plug"),
	FDEMU_STRAP("4001", HARD_SECTOR, 1, SECTORING, "tell sector holes from the index hole"),
	FDEMU_STRAP("TS", SEPARATOR_TRUE, 1, SEPARATOR, "separate all FM, address marks too"),
	FDEMU_STRAP("FS", SEPARATOR_FALSE, 0, SEPARATOR, "separate FM that has no address marks"),
	FDEMU_WIRED(SECTORS_32),
	{ }
};
