/* SPDX-License-Identifier: GPL-2.0 */
/* The names by which the controller reaches into a drive, in terms of drive.h. */

/* Told of events as they are worked out, which may be before their time @t. */
struct fdemu_observer {
	void (*step)(const struct fdemu_drive *drive, s64 t, int position);
	void (*head_load)(const struct fdemu_drive *drive, s64 t, bool loaded);
	void (*wait)(const struct fdemu_drive *drive, s64 t, enum fdemu_stat part, s64 ns);
	void (*sector)(const struct fdemu_drive *drive, s64 t, const struct fdemu_track *track,
		       const struct fdemu_sector *sector, bool write);
	void (*error)(const struct fdemu_drive *drive, s64 t, const char *text);
	void (*violation)(const struct fdemu_drive *drive, s64 t, enum fdemu_rule rule);
};

#define FDEMU_OBSERVE(drive, event, ...)				\
	do {								\
		const struct fdemu_drive *seen = (drive);		\
									\
		if (unlikely(seen->observer))				\
			seen->observer->event(seen, __VA_ARGS__);	\
	} while (0)

void fdemu_drive_init(struct fdemu_drive *drive, const struct fdemu_model *model,
		      const char *name, s64 t);

#define fdemu_spindle_index_at(d, turn)		fdemu_spin_index_at(&(d)->spin, turn)
#define fdemu_spindle_next_turn(d, t)		fdemu_spin_next_turn(&(d)->spin, t)
#define fdemu_spindle_revolution_ns(d)		fdemu_spin_turns_ns(&(d)->spin, 1)
#define fdemu_spindle_bytes_ns(d, track, n)					\
	div_u64((u64)(n) * (track)->byte_ns * (d)->medium->desc.rpm, (d)->speed->rpm)
#define fdemu_stepper_pulses		fdemu_drive_step
#define fdemu_stepper_slip		fdemu_drive_slip
#define fdemu_stepper_position		fdemu_drive_position
#define fdemu_stepper_track00		fdemu_drive_track00
#define fdemu_head_passes		fdemu_drive_passes
#define fdemu_channel_track		fdemu_drive_track
#define fdemu_channel_start_read	fdemu_drive_start_read
#define fdemu_channel_write		fdemu_drive_write
#define fdemu_channel_may_write		fdemu_rw_may_write
#define fdemu_channel_valid_at		fdemu_rw_valid_at
#define fdemu_fault_seed(d, seed)	fdemu_odds_seed(&(d)->odds, seed)
#define fdemu_fault_possible(d, track)	fdemu_track_may_fail(&(d)->odds, track)
#define fdemu_fault_loses_step(d)	fdemu_odds_strike(&(d)->odds, FDEMU_RATE_SEEKS, 1)

static inline u8 fdemu_fault_meet(struct fdemu_drive *drive, struct fdemu_track *track,
				  struct fdemu_sector *sector, bool write)
{
	u8 flaw = fdemu_sector_meet(&drive->odds, track, sector, write);

	if (!(flaw & FDEMU_FLAW_DOOR))
		return flaw;
	drive->pulled = flaw == FDEMU_FLAW_PULL;
	return FDEMU_FLAW_DOOR;
}
