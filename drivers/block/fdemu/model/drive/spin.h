/* SPDX-License-Identifier: GPL-2.0 */
/* The angle of a turning disk, as a function of time. */
#ifndef FDEMU_MODEL_SPIN_H
#define FDEMU_MODEL_SPIN_H

#include "model/medium/medium.h"

/**
 * struct fdemu_spin - how a disk turns; only its drive changes this
 * @phase_ns: the time of index pulse 0, less than 0 so that all later count up
 * @turns: the disk makes this many turns in @period_ns
 * @period_ns: a second, if the spindle's speed is exact
 * @recorded_urpm: the speed that the disk is recorded for, in millionths of an rpm
 * @urpm: the speed at which it turns
 *
 * No speed is a whole number of ns a turn, so times come from a count of turns.
 */
struct fdemu_spin {
	s64 phase_ns;
	u32 turns;
	u32 period_ns;
	u32 recorded_urpm;
	u32 urpm;
};

static inline u64 fdemu_spin_turns_ns(const struct fdemu_spin *spin, u64 turns)
{
	return div_u64(turns * spin->period_ns, spin->turns);
}

static inline s64 fdemu_spin_index_at(const struct fdemu_spin *spin, u64 turn)
{
	return spin->phase_ns + fdemu_spin_turns_ns(spin, turn);
}

/* The number of the first index pulse at or after @t. */
static inline u64 fdemu_spin_next_turn(const struct fdemu_spin *spin, s64 t)
{
	return div_u64((t - spin->phase_ns) * spin->turns + spin->period_ns - 1, spin->period_ns);
}

/* How long @bytes of a track take to pass the head. */
static inline u64 fdemu_spin_bytes_ns(const struct fdemu_spin *spin,
				      const struct fdemu_track *track, u32 bytes)
{
	return div_u64((u64)bytes * track->byte_ns * spin->recorded_urpm, spin->urpm);
}

#endif /* FDEMU_MODEL_SPIN_H */
