// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "manuals.h"

/* Remex figure 1-4, in bytes: the lead, a sector with its gap, and one without. */
#define FM_128(name)	{ name, 26, 128, 73 * 32 * US, 188 * 32 * US, 161 * 32 * US }
#define MFM_512(name, sectors, byte_ns) \
	{ name, sectors, 512, 146 * (byte_ns), 658 * (byte_ns), 574 * (byte_ns) }

#define EIGHT_INCH_DRIVE(model, model_name, format)					\
	.id = model, .name = model_name, .disk = FM_128(format), .cylinders = 77,	\
	.rpm = 360, .select = LINE(DRIVE_SELECT_1), .motor_ns = 2 * SECOND,		\
	.head_load_ns = 35 * MS

/* READY takes two index pulses, and the first may be a whole revolution away. */
#define SHUGART_DRIVE(...)								\
	EIGHT_INCH_DRIVE(__VA_ARGS__), .step_width_ns = US, .settle_ns = 15 * MS,	\
	.ready_ns = SECOND / 3

#define SEEKS(step, one_track, average, stroke)						\
	.step_ns = (step) * MS, .one_track_ns = (one_track) * MS,			\
	.average_ns = (average) * MS, .stroke_ns = (stroke) * MS

#define REMEX_DRIVE(...)								\
	SHUGART_DRIVE(__VA_ARGS__), SEEKS(3, 18, 91, 243), .power_settle_ns = 15 * MS

#define MINI_DRIVE(model, model_name)							\
	.id = model, .name = model_name, .cylinders = 80, SEEKS(3, 18, 94, 252),	\
	.settle_ns = 15 * MS, .index_ns = 3500 * US

static const struct manual manuals[] = {
	{
		/* 550 Technical Manual: table 1-1, 2.1, 2.3.2 and 3.2.1 */
		EIGHT_INCH_DRIVE(MEMOREX_1977, "memorex-550-1977", "ibm-3740"),
		SEEKS(6, 16, 174, 478),
		.step_width_ns = 10 * US,
		.settle_ns = 10 * MS,
		.ready_ns = 500 * MS,
		.index_ns = 400 * US,
	}, {
		/* 550/552 Product Specification: 3.3.3.2, 5.1 and 6.2 */
		SHUGART_DRIVE(MEMOREX_550, "memorex-550", "ibm-3740"),
		SEEKS(6, 21, 167, 471),
		.power_settle_ns = 18 * MS,
		.index_ns = 1800 * US,
	}, {
		SHUGART_DRIVE(MEMOREX_552, "memorex-552", "ibm-2-128"),
		SEEKS(3, 18, 91, 243),
		.power_settle_ns = 18 * MS,
		.index_ns = 1800 * US,
	}, {
		/* Remex: tables 1-1 and 3-1, and 3.3.7 */
		REMEX_DRIVE(RFD2000, "remex-rfd2000", "ibm-3740"),
		.index_ns = 1800 * US,
	}, {
		REMEX_DRIVE(RFD2001, "remex-rfd2001", "ibm-3740"),
		.index_ns = 400 * US,
	}, {
		REMEX_DRIVE(RFD4000, "remex-rfd4000", "ibm-2-128"),
		.hold_ns = 600 * US,
		.index_ns = 1800 * US,
	}, {
		REMEX_DRIVE(RFD4001, "remex-rfd4001", "ibm-2-128"),
		.hold_ns = 600 * US,
		.index_ns = 400 * US,
	}, {
		/* TEAC: 1-6 and 1-8-3. The index width is assumed to be the M4854's. */
		MINI_DRIVE(FD55F, "teac-fd55f"),
		.disk = MFM_512("pc-720", 9, 32 * US),
		.rpm = 300,
		.select = LINE(DRIVE_SELECT_0),
		.step_width_ns = 800,
		.reverse_ns = 18 * MS,
		.head_load_ns = 35 * MS,
		.hold_ns = MS,
		.motor_ns = 400 * MS,
		.ready_ns = 800 * MS,
	}, {
		/* Mitsubishi: table 1-1, 3.1.3-5, figure 4-1. Step width, head load assumed. */
		MINI_DRIVE(M4854, "mitsubishi-m4854"),
		.disk = MFM_512("pc-1200", 15, 16 * US),
		.rpm = 360,
		.select = LINE(DRIVE_SELECT_1),
		.step_width_ns = US,
		.reverse_ns = 18 * MS,
		.head_load_ns = 50 * MS,
		.hold_ns = 590 * US,
		.motor_ns = 500 * MS,
		.ready_ns = 600 * MS,
	}, {
		/* The figures and assumptions of drives.rst, over the specified cylinders. */
		MINI_DRIVE(FD235HF, "teac-fd235hf"),
		.disk = MFM_512("pc-720", 9, 32 * US),
		.rpm = 300,
		.select = LINE(DRIVE_SELECT_1),
		.step_width_ns = 800,
		.reverse_ns = 4 * MS,
		.hold_ns = 650 * US,
		.motor_ns = 480 * MS,
		.ready_ns = 480 * MS,
	},
};

const struct manual *manual_of(enum model_set id)
{
	return &manuals[__builtin_ctz(id)];
}

size_t sector_offset(const struct manual *manual, int cyl, int side, int number)
{
	int track = manual->id & TWO_HEADS ? 2 * cyl + side : cyl;

	return (track * manual->disk.sectors + number - 1) * manual->disk.sector_bytes;
}

int read_sector(const struct manual *manual, struct drive *drive, int cyl, int side, int number)
{
	size_t size = manual->disk.sector_bytes;
	uint8_t data[512];
	int ret;

	ret = drive_sector(drive, FDEMU_OP_READ, cyl, side, number, data, size);
	if (ret)
		return ret;
	return is_pattern(data, size, sector_offset(manual, cyl, side, number)) ? 0 : -EILSEQ;
}

int write_sector(const struct manual *manual, struct drive *drive, int cyl, int side, int number)
{
	size_t size = manual->disk.sector_bytes, i;
	uint8_t data[512];

	for (i = 0; i < size; i++)
		data[i] = pattern_byte(sector_offset(manual, cyl, side, number) + i);
	return drive_sector(drive, FDEMU_OP_WRITE, cyl, side, number, data, size);
}

int insert_disk(const struct manual *manual, struct drive *drive, int cylinders, unsigned int flags)
{
	struct fdemu_medium_desc desc;
	char format[64];
	int ret;

	snprintf(format, sizeof(format), "%s cylinders=%d", manual->disk.format, cylinders);
	ret = pattern_desc(format, &desc, &drive->err);
	if (ret)
		return ret;

	/* It is the start of an 80-cylinder disk, however few it has. */
	desc.flags &= ~FDEMU_MEDIUM_DOUBLE_STEP;
	ret = drive_insert_desc(drive, &desc, flags);
	fdemu_desc_free(&desc);
	return ret;
}

int move_address(const struct manual *manual, struct drive *drive, int places)
{
	int factory = __builtin_ctzll(manual->select) - FDEMU_LINE_DRIVE_SELECT_0;
	int first = manual->id & MINI ? 0 : 1;
	char straps[32];

	if (!places)
		return 0;
	snprintf(straps, sizeof(straps), "DS%d=0 DS%d=1", factory,
		 first + (factory - first + places) % 4);
	return drive_strap(drive, straps);
}

int encode_address(const struct manual *manual, struct drive *drive, int address, uint64_t *select)
{
	/* The columns for D1, D2 and D4, which are DRIVE SELECT 2, 3 and 4. */
	static const char *const table_1977[] = {	/* figure 3-11: 1 is asserted */
		"111", "110", "101", "100", "011", "010", "001", "000"
	};
	static const char *const table_1978[] = {	/* 3.3.3.4: 1 is released */
		"111", "011", "101", "001", "110", "010", "100", "000"
	};
	bool early = manual->id == MEMOREX_1977;
	const char *row = (early ? table_1977 : table_1978)[address - 1];
	char straps[80];
	int i;

	*select = LINE(DRIVE_SELECT_1);
	for (i = 0; i < 3; i++)
		if (row[i] == (early ? '1' : '0'))
			*select |= LINE(DRIVE_SELECT_2) << i;

	snprintf(straps, sizeof(straps), "DS1=0 DDS=1 %s D1=%c D2=%c D4=%c",
		 early ? "T2=0 7C=1 DSM=1" : "DD=0 2G=1", row[0], row[1], row[2]);
	return drive_restrap(drive, straps);
}

int add_instant(const struct manual *manual, struct drive *drive)
{
	return drive_add(drive, manual->name, NULL) ?: drive_set_text(drive, "speed", "instant");
}

int add_warm(const struct manual *manual, struct drive *drives, int count, int cylinders)
{
	int ret = 0, i;

	for (i = 0; !ret && i < count; i++) {
		ret = i ? drive_add(&drives[i], manual->name, drives) : add_instant(manual, drives);
		ret = ret ?: move_address(manual, &drives[i], count - 1 - i);
		ret = ret ?: insert_disk(manual, &drives[i], cylinders, 0);
		drives->err = drives[i].err;
	}
	while (!ret && i--) {
		ret = read_sector(manual, &drives[i], 0, 0, 1);
		drives->err = drives[i].err;
	}
	return ret;
}
