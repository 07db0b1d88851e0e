/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A passage of a manual, as a sequence on the interface lines. It starts on a
 * drive at track 00 with a disk of three cylinders, three seconds after the door
 * was shut, and with every line off. It is made of these words:
 *
 *   +ds1-step       assert and release lines, at one instant. They have their
 *                   names in sysfs, or ds0 to ds4; "select" is the factory's
 *   35ms            wait; also ns, us and s
 *   up              select, start the motor, load the head and wait a second
 *   pulse           a pulse of 10 us on STEP
 *   in:3 out:3      take steps, with time to spare before, between and after
 *   read            start to read
 *   open shut       work the door
 *   eject           take the disk out
 *   disk:hard       change the disk, and wait again: see disks[]
 *   strap:A=0,B=1   change straps
 *
 * and of these, which check:
 *
 *   lamp,motor=1    lines, both through the ioctl and in sysfs
 *   ready=1@600ms   the line next changes exactly so long from now
 *   sector*32       pulses in each revolution
 *   rpm=300         by the index pulses
 *   position=3      of the head
 *   broke=settle    exactly these rules, or "none", since the last such word.
 *                   At the end none may be left over
 *   locked          the door is locked and cannot be opened
 *   works           give the cable back: block I/O is right and breaks no rule
 *   fails=WORD      the same, but it fails with WORD in the reason
 */
#ifndef SELFTESTS_SEQUENCE_H
#define SELFTESTS_SEQUENCE_H

#include "manuals.h"

/**
 * struct sequence - a row of a table, which ends with an empty one
 * @models: those to which it applies
 * @source: the section of the manual, and what it says
 * @straps: changes from the factory's
 * @words: the sequence
 */
struct sequence {
	enum model_set models;
	const char *source;
	const char *straps;
	const char *words;
};

/*
 * Play the rows that apply to this model, on a drive that is added at @drive if
 * need be. Returns false, having said why, if one fails or none applies.
 */
bool play(const struct manual *manual, struct drive *drive, const struct sequence *table);

/* A test of a MODEL_FIXTURE that plays a table. Follow it with "= { rows };". */
#define SEQUENCE_TEST(fixture, name)						\
	extern const struct sequence name##_rows[];				\
	MODEL_TEST(fixture, name)						\
	{									\
		EXPECT_TRUE(play(self->manual, self->drive, name##_rows));	\
	}									\
	const struct sequence name##_rows[]

/* One sequence, with figures put into it. */
__attribute__((__format__(printf, 4, 5)))
bool playf(const struct manual *manual, struct drive *drive, const char *straps,
	   const char *words, ...);

/*
 * Write the disk's first and last blocks, then read them back. Gives -EILSEQ
 * for wrong data and -EPROTO if the controller broke a rule.
 */
int exercise(struct drive *drive);

#endif /* SELFTESTS_SEQUENCE_H */
