/* SPDX-License-Identifier: GPL-2.0 */
/* Why a sector cannot be read or written: recorded flaws and injected faults. */
#ifndef FDEMU_MODEL_FAULTS_H
#define FDEMU_MODEL_FAULTS_H

#include "model/drive/drive.h"

/* Beside the flaws among the sector flags: the door opens at this sector. */
#define FDEMU_FLAW_DOOR		BIT(7)

#define FDEMU_ID_FLAWS		(FDEMU_SECTOR_NO_ID | FDEMU_SECTOR_ID_CRC)

int fdemu_fault_set(struct fdemu_medium *medium, const struct fdemu_fault *fault, char *reason);
void fdemu_fault_seed(struct fdemu_drive *drive, u64 seed);

/* Defects are in the coating, so the disk that formatting makes has them too. */
void fdemu_fault_copy_defects(struct fdemu_medium *to, const struct fdemu_medium *from);

/* The sector's flags as a reader would find them, with its fault among them. */
u8 fdemu_fault_flags(const struct fdemu_sector_desc *desc);

/* The head comes to a sector. Returns the first flaw that it meets, or 0. */
u8 fdemu_fault_meet(struct fdemu_drive *drive, struct fdemu_track *track,
		    struct fdemu_sector *sector, bool write);

/* A new data field, or a new ID as well, mends what was wrong with the old one. */
void fdemu_fault_heal(struct fdemu_sector *sector, bool id);

bool fdemu_fault_loses_step(struct fdemu_drive *drive);

/* Whether fdemu_fault_meet() could return anything but 0 on this track. */
static inline bool fdemu_fault_possible(const struct fdemu_drive *drive,
					const struct fdemu_track *track)
{
	return track->troubled || drive->rates[FDEMU_RATE_SOFT_BITS] ||
	       drive->rates[FDEMU_RATE_HARD_BITS];
}

#endif /* FDEMU_MODEL_FAULTS_H */
