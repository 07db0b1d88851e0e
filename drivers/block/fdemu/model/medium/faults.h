/* SPDX-License-Identifier: GPL-2.0 */
/* Why a sector cannot be read or written: recorded flaws and injected faults. */
#ifndef FDEMU_MODEL_FAULTS_H
#define FDEMU_MODEL_FAULTS_H

#include "medium.h"

/* Beside the flaws among the sector flags: the door opens at this sector. */
#define FDEMU_FLAW_DOOR		BIT(7)
/* The door opens, and the disk is then taken out. */
#define FDEMU_FLAW_PULL		(FDEMU_FLAW_DOOR | BIT(6))

#define FDEMU_ID_FLAWS		(FDEMU_SECTOR_NO_ID | FDEMU_SECTOR_ID_CRC)

enum fdemu_rate {
	FDEMU_RATE_SOFT_BITS,
	FDEMU_RATE_HARD_BITS,
	FDEMU_RATE_SEEKS,
	FDEMU_NR_RATES
};

/**
 * struct fdemu_odds - random errors; all zeroes for none
 * @rates: by &enum fdemu_rate, one error in so many; 0 for none
 * @seed: of their generator
 * @random: its state
 */
struct fdemu_odds {
	u64 rates[FDEMU_NR_RATES];
	u64 seed;
	u64 random;
};

void fdemu_odds_seed(struct fdemu_odds *odds, u64 seed);

/* Whether an error of this kind strikes one of @chances. */
bool fdemu_odds_strike(struct fdemu_odds *odds, enum fdemu_rate rate, u32 chances);

int fdemu_fault_set(struct fdemu_medium *medium, const struct fdemu_fault *fault, char *reason);

/* Defects are in the coating, so the disk that formatting makes has them too. */
void fdemu_fault_copy_defects(struct fdemu_medium *to, const struct fdemu_medium *from);

/* The sector's flags as a reader would find them, with its fault among them. */
u8 fdemu_fault_flags(const struct fdemu_sector_desc *desc);

/* Whether the sector has a flaw that no number of reads will get past. */
bool fdemu_fault_lasts(const struct fdemu_sector_desc *desc);

/* A new data field, or a new ID as well, mends what was wrong with the old one. */
void fdemu_fault_heal(struct fdemu_sector *sector, bool id);

/* The head comes to a sector. Returns the first flaw that it meets, or 0. */
u8 fdemu_sector_meet(struct fdemu_odds *odds, struct fdemu_track *track,
		     struct fdemu_sector *sector, bool write);

/* Whether fdemu_sector_meet() could return anything but 0 on this track. */
static inline bool fdemu_track_may_fail(const struct fdemu_odds *odds,
					const struct fdemu_track *track)
{
	return track->troubled || odds->rates[FDEMU_RATE_SOFT_BITS] ||
	       odds->rates[FDEMU_RATE_HARD_BITS];
}

#endif /* FDEMU_MODEL_FAULTS_H */
