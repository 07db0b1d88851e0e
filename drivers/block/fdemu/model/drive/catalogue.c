// SPDX-License-Identifier: GPL-2.0
/*
 * Every figure of a drive, with the section of its manual. Where a manual
 * gives a limit ("less than 15 ms"), the drive takes all of it.
 */
#include "catalogue.h"
#include "lines.h"
#include "options.h"

#define US(n)	((n) * 1000U)
#define MS(n)	((n) * 1000000U)
#define PER_MILLE(n)	((n) * 1000U)

#define TWO_INDEX_PULSES_NS	333333333U	/* at 360 rpm */

#define LINES_ALL	(FDEMU_BIT(DIRECTION) | FDEMU_BIT(STEP) | FDEMU_BIT(IN_USE) |		\
			 FDEMU_BIT(WRITE_GATE) | FDEMU_BIT(WRITE_DATA) | FDEMU_BIT(INDEX) |	\
			 FDEMU_BIT(READY) | FDEMU_BIT(TRACK00) | FDEMU_BIT(WRITE_PROTECT) |	\
			 FDEMU_BIT(READ_DATA) | FDEMU_BIT(LAMP) | FDEMU_BIT(DOOR_OPEN) |	\
			 FDEMU_BIT(DOOR_LOCK) | FDEMU_BIT(SELECTED) | FDEMU_BIT(MOTOR) |	\
			 FDEMU_BIT(HEAD_LOADED) | FDEMU_BIT(STEPPER_POWER) |			\
			 FDEMU_BIT(WRITING) | FDEMU_BIT(ERASING))
#define LINES_50_PIN	(LINES_ALL | (FDEMU_SELECT_LINES & ~FDEMU_BIT(DRIVE_SELECT_0)) |	\
			 FDEMU_BIT(HEAD_LOAD) | FDEMU_BIT(DISK_CHANGE) |			\
			 FDEMU_BIT(RADIAL_READY) | FDEMU_BIT(REDUCED_CURRENT))
#define LINES_SIDES	(FDEMU_BIT(SIDE_SELECT) | FDEMU_BIT(SIDE1))
#define LINES_34_PIN	(LINES_ALL | (FDEMU_SELECT_LINES & ~FDEMU_BIT(DRIVE_SELECT_4)) |	\
			 FDEMU_BIT(MOTOR_ON) | LINES_SIDES)
#define LINES_SEPARATOR	(FDEMU_BIT(SECTOR) | FDEMU_BIT(SEPARATED_DATA) |			\
			 FDEMU_BIT(SEPARATED_CLOCK))
#define LINES_MEMOREX	(LINES_50_PIN | LINES_SEPARATOR | FDEMU_BIT(RADIAL_INDEX) |		\
			 FDEMU_BIT(RADIAL_SECTOR) | FDEMU_BIT(RADIAL_IN_USE) |			\
			 FDEMU_BIT(ERASE_GATE) | FDEMU_BIT(LOW_CURRENT))
#define LINES_REMEX	(LINES_50_PIN | FDEMU_BIT(LOW_CURRENT) | FDEMU_BIT(RADIAL_INDEX) |	\
			 FDEMU_BIT(PIN4) | FDEMU_BIT(PIN6) | FDEMU_BIT(PIN8))
#define LINES_REMEX_1	(LINES_SEPARATOR | FDEMU_BIT(RADIAL_SECTOR))
#define LINES_8_SIDES	(LINES_SIDES | FDEMU_BIT(TWO_SIDED))

/* 550/552 Product Specification, 1978 */
#define MEMOREX_1978								\
	.cylinders = 77,			/* 5.2 */			\
	.inner_stop = 77,			/* as in 1977 */		\
	.low_current_cyl = 44,			/* section 2 */			\
	.write_attempts = 4,			/* assumed */			\
	.speeds = { { 360, MS(2000), 0 } },	/* 5.2; start as in 1977 */	\
	.tolerance_ppm = PER_MILLE(20),		/* 6.2.6 */			\
	.ready_ns = TWO_INDEX_PULSES_NS,	/* 6.2.7 */			\
	.index_ns = US(1800),			/* 6.2.6 */			\
	.step_width_ns = US(1),			/* 6.2.11 */			\
	.settle_ns = MS(15),			/* 5.1 */			\
	.power_settle_ns = MS(18),		/* 3.3.3.2 */			\
	.head_load_ns = MS(35),			/* 5.1 */			\
	.erase = { { US(200), US(600) },	/* 3.3.14; figures assumed */	\
		   { US(100), US(400) } }

/* RFD2000/2001/4000/4001 manual. Only two-headed drives hold after a write. */
#define REMEX(hold_ns)								\
	.cylinders = 77,			/* table 1-1 */			\
	.inner_stop = 77,			/* assumed */			\
	.low_current_cyl = 44,			/* table 3-1 */			\
	.write_attempts = 4,			/* 3.3.10.1 */			\
	.speeds = { { 360, MS(2000), hold_ns } }, /* tables 1-1, 3-1 */		\
	.tolerance_ppm = PER_MILLE(20),		/* assumed */			\
	.reset_ns = MS(90),			/* 3.3.1 */			\
	.ready_ns = TWO_INDEX_PULSES_NS,	/* table 3-1 */			\
	.index_ns = US(1800),			/* table 3-1 */			\
	.step_ns = MS(3),			/* table 1-1 */			\
	.step_width_ns = US(1),			/* 3.3.5 */			\
	.settle_ns = MS(15),			/* table 1-1 */			\
	.power_settle_ns = MS(15),		/* 3.3.7 */			\
	.head_load_ns = MS(35)			/* table 1-1 */

#define REMEX_HOLD_NS	US(600)

static const struct fdemu_model models[] = {
	{
		/* 550 Technical Manual, 1977 */
		.name = "memorex-550-1977",
		.title = "Memorex 550, 1977 board",
		.cylinders = 77,			/* table 1-1 */
		.heads = 1,
		.inner_stop = 77,			/* 4.4.7 */
		.outer_stop = { true, 1, 0 },		/* 4.4.7 */
		.low_current_cyl = 43,			/* 2.2.2 */
		.write_attempts = 4,			/* assumed */
		.speeds = { { 360, MS(2000), 0 } },	/* table 1-1 */
		.tolerance_ppm = PER_MILLE(20),		/* as in 1978 */
		.reset_ns = MS(80),			/* 2.3.3 */
		.ready_ns = MS(500),			/* table 1-1 */
		.index_ns = US(400),			/* 3.2.1 */
		.step_ns = MS(6),			/* 2.3.2 */
		.step_width_ns = US(10),		/* 3.2.1 */
		.settle_ns = MS(10),			/* 2.3.2 */
		.head_load_ns = MS(35),			/* 2.3.1 */
		.ramp = { MS(10), 2, MS(6) },		/* 2.1 */
		.lines = LINES_50_PIN | LINES_SEPARATOR,
		.straps = { fdemu_straps_memorex_1977 },
	}, {
		.name = "memorex-550",
		.title = "Memorex 550",
		MEMOREX_1978,
		.heads = 1,
		.step_ns = MS(6),			/* 5.1 */
		.lines = LINES_MEMOREX,
		.straps = { fdemu_straps_shugart, fdemu_straps_memorex, fdemu_straps_memorex_550 },
	}, {
		.name = "memorex-552",
		.title = "Memorex 552",
		MEMOREX_1978,
		.heads = 2,
		.step_ns = MS(3),			/* 5.1 */
		.lines = LINES_MEMOREX | LINES_8_SIDES,
		.straps = { fdemu_straps_shugart, fdemu_straps_memorex, fdemu_straps_memorex_552 },
	}, {
		.name = "remex-rfd2000",
		.title = "Remex RFD2000",
		REMEX(0),
		.heads = 1,
		.lines = LINES_REMEX,
		.straps = { fdemu_straps_shugart, fdemu_straps_remex },
	}, {
		.name = "remex-rfd2001",
		.title = "Remex RFD2001",
		REMEX(0),
		.heads = 1,
		.lines = LINES_REMEX | LINES_REMEX_1,
		.straps = { fdemu_straps_shugart, fdemu_straps_remex, fdemu_straps_remex_x001 },
	}, {
		.name = "remex-rfd4000",
		.title = "Remex RFD4000",
		REMEX(REMEX_HOLD_NS),
		.heads = 2,
		.lines = LINES_REMEX | LINES_8_SIDES,
		.straps = { fdemu_straps_shugart, fdemu_straps_remex, fdemu_straps_remex_400x },
	}, {
		.name = "remex-rfd4001",
		.title = "Remex RFD4001",
		REMEX(REMEX_HOLD_NS),
		.heads = 2,
		.lines = LINES_REMEX | LINES_REMEX_1 | LINES_8_SIDES,
		.straps = { fdemu_straps_shugart, fdemu_straps_remex, fdemu_straps_remex_400x,
			    fdemu_straps_remex_x001 },
	}, {
		/* FD-55F Specification */
		.name = "teac-fd55f",
		.title = "TEAC FD-55F",
		.mini = true,
		.cylinders = 80,			/* 1-6 (4) */
		.heads = 2,
		.inner_stop = 80,			/* assumed */
		.outer_stop = { true, 3, 1 },		/* 1-8-3 (8) */
		.write_attempts = 10,			/* assumed */
		.speeds = {				/* 1-6 (2), 1-8-3 (5) */
			[FDEMU_DENSITY_NORMAL] = { 300, MS(400), MS(1) },
		},
		.tolerance_ppm = PER_MILLE(15),		/* 1-6 (2) */
		.ready_ns = MS(800),			/* 1-8-3 (12) */
		.index_ns = US(3500),			/* assumed */
		.step_ns = MS(3),			/* 1-6 (6) */
		.reverse_ns = MS(18),			/* 1-8-3 (4) */
		.step_width_ns = 800,			/* 1-8-3 (4) */
		.track00_ns = US(2800),			/* 1-8-3 (8) */
		.settle_ns = MS(15),			/* 1-6 (6) */
		.head_load_ns = MS(35),			/* 1-6 (7) */
		.lines = LINES_34_PIN,
		.straps = { fdemu_straps_34_pin, fdemu_straps_mini, fdemu_straps_teac },
	}, {
		/* M4854-347 Standard Specifications */
		.name = "mitsubishi-m4854",
		.title = "Mitsubishi M4854",
		.mini = true,
		.cylinders = 80,			/* table 1-1 */
		.heads = 2,
		.inner_stop = 80,			/* assumed */
		.write_attempts = 10,			/* 7.1 */
		.speeds = {				/* table 1-1, 3.1.4 (2) */
			[FDEMU_DENSITY_HIGH] = { 360, MS(500), US(590) },
			[FDEMU_DENSITY_NORMAL] = { 300, MS(400), MS(1) },
		},
		.tolerance_ppm = PER_MILLE(15),		/* assumed */
		.reset_ns = MS(100),			/* 4.1 */
		.speed_change_ns = MS(400),		/* table 1-1 */
		.ready_ns = MS(600),			/* 3.1.3 (4) */
		.index_ns = US(3500),			/* 3.1.5 (1) */
		.step_ns = MS(3),			/* table 1-1 */
		.reverse_ns = MS(18),			/* figure 4-1 */
		.step_width_ns = US(1),			/* assumed */
		.settle_ns = MS(15),			/* table 1-1 */
		.head_load_ns = MS(50),			/* assumed: the M4852's and M4853's */
		.lines = LINES_34_PIN | FDEMU_BIT(NORMAL_DENSITY) | FDEMU_BIT(DISK_CHANGE),
		.straps = { fdemu_straps_34_pin, fdemu_straps_mini, fdemu_straps_mitsubishi },
	}, {
		/* "Quoted" figures are from the FD-235HF Specification, as others cite it. */
		.name = "teac-fd235hf",
		.title = "TEAC FD-235HF",
		.mini = true,
		.micro = true,
		.cylinders = 83,			/* assumed; 80 are specified */
		.heads = 2,
		.inner_stop = 82,			/* assumed */
		.write_attempts = 10,			/* assumed */
		.speeds = {				/* start quoted; hold assumed */
			[FDEMU_DENSITY_NORMAL] = { 300, MS(480), US(650) },
		},
		.tolerance_ppm = PER_MILLE(15),		/* assumed */
		.ready_ns = MS(480),			/* assumed */
		.index_ns = US(3500),			/* assumed */
		.step_ns = MS(3),			/* quoted */
		.reverse_ns = MS(4),			/* quoted */
		.step_width_ns = 800,			/* assumed */
		.settle_ns = MS(15),			/* quoted */
		.lines = (LINES_34_PIN & ~(FDEMU_BIT(IN_USE) | FDEMU_BIT(READY))) |
			 FDEMU_BIT(DISK_CHANGE),
		.straps = { fdemu_straps_34_pin, fdemu_straps_teac_micro },
	},
};

const struct fdemu_model *fdemu_model_at(unsigned int i)
{
	return i < ARRAY_SIZE(models) ? &models[i] : NULL;
}

const struct fdemu_model *fdemu_model_find(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcmp(models[i].name, name))
			return &models[i];
	return NULL;
}
