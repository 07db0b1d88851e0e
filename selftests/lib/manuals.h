/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the tests expect of each model. It is typed from the manuals, apart from
 * the driver's catalogue on purpose, so that each is a check on the other.
 */
#ifndef SELFTESTS_MANUALS_H
#define SELFTESTS_MANUALS_H

#include "lines.h"

#define SIDE_CHANGE_NS	(100 * US)

enum model_set {
	MEMOREX_1977	= 1 << 0,
	MEMOREX_550	= 1 << 1,
	MEMOREX_552	= 1 << 2,
	RFD2000		= 1 << 3,
	RFD2001		= 1 << 4,
	RFD4000		= 1 << 5,
	RFD4001		= 1 << 6,
	FD55F		= 1 << 7,
	M4854		= 1 << 8,
	FD235HF		= 1 << 9,

	MEMOREX_1978	= MEMOREX_550 | MEMOREX_552,
	MEMOREX		= MEMOREX_1977 | MEMOREX_1978,
	RFD400X		= RFD4000 | RFD4001,
	RFDX001		= RFD2001 | RFD4001,
	REMEX		= RFD2000 | RFD2001 | RFD400X,
	SHUGART		= MEMOREX_1978 | REMEX,
	TWO_HEADS_8	= MEMOREX_552 | RFD400X,
	EIGHT_INCH	= MEMOREX | REMEX,
	FIVE_INCH	= FD55F | M4854,
	MINI		= FIVE_INCH | FD235HF,	/* the 34-pin cable */
	SOLENOID	= EIGHT_INCH | FIVE_INCH,
	TWO_HEADS	= TWO_HEADS_8 | MINI,
	ALL_MODELS	= EIGHT_INCH | MINI,
};

/**
 * struct layout - the IBM track layout of a format, in time
 * @format: its name
 * @sectors: on a track
 * @sector_bytes: data in each
 * @lead_ns: from the index to the first ID sync
 * @pitch_ns: from one ID sync to the next
 * @sector_ns: from an ID sync to the end of the data CRC
 */
struct layout {
	const char *format;
	int sectors;
	int sector_bytes;
	int64_t lead_ns;
	int64_t pitch_ns;
	int64_t sector_ns;
};

/**
 * struct manual - one model
 * @id: its bit
 * @name: as the driver knows it
 * @disk: a format that it reads, on both sides if it has two heads
 * @cylinders: how many
 * @rpm: with that disk
 * @select: the line to which it answers as shipped
 * @step_ns: the least time between steps
 * @step_width_ns: the narrowest step pulse
 * @reverse_ns: the least time between steps in opposite directions, if longer
 * @settle_ns: after the last step's own time
 * @power_settle_ns: after the stepper gets power
 * @head_load_ns: 0 if the head is always on the disk
 * @hold_ns: after a write
 * @motor_ns: from power to speed
 * @ready_ns: from the door's shutting, or the motor's start, to READY
 * @index_ns: the width of the index pulse as shipped
 * @one_track_ns: a seek of one track, with settling
 * @average_ns: of a third of the stroke
 * @stroke_ns: of all of it
 */
struct manual {
	enum model_set id;
	const char *name;
	struct layout disk;
	int cylinders;
	int rpm;
	uint64_t select;
	int64_t step_ns;
	int64_t step_width_ns;
	int64_t reverse_ns;
	int64_t settle_ns;
	int64_t power_settle_ns;
	int64_t head_load_ns;
	int64_t hold_ns;
	int64_t motor_ns;
	int64_t ready_ns;
	int64_t index_ns;
	int64_t one_track_ns;
	int64_t average_ns;
	int64_t stroke_ns;
};

const struct manual *manual_of(enum model_set id);

/* Rounded down: a single revolution may be a nanosecond longer. */
static inline int64_t revolutions_ns(const struct manual *manual, int64_t count)
{
	return count * 60 * SECOND / manual->rpm;
}

/* Where a sector of the manual's disk lies in the block device. */
size_t sector_offset(const struct manual *manual, int cyl, int side, int number);

/* Read that sector with a command; -EILSEQ unless it holds the pattern. */
int read_sector(const struct manual *manual, struct drive *drive, int cyl, int side, int number);

/* Write the pattern to it again. */
int write_sector(const struct manual *manual, struct drive *drive, int cyl, int side, int number);

/* Insert the first @cylinders of the manual's disk: a short one is quicker to make. */
int insert_disk(const struct manual *manual, struct drive *drive, int cylinders,
		unsigned int flags);

/* Move the select strap @places on from the factory's, round the four lines. */
int move_address(const struct manual *manual, struct drive *drive, int places);

/* Strap a Memorex for an encoded @address from 1 to 8. @select gets the lines to assert. */
int encode_address(const struct manual *manual, struct drive *drive, int address,
		   uint64_t *select);

/* An empty drive on its own cable, at instant speed. */
int add_instant(const struct manual *manual, struct drive *drive);

/*
 * @count drives with disks on one cable, at instant speed. Each has just read its first sector,
 * the first drive last, so that one is selected and at a known angle.
 */
int add_warm(const struct manual *manual, struct drive *drives, int count, int cylinders);

#endif /* SELFTESTS_MANUALS_H */
