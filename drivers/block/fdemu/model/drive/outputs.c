// SPDX-License-Identifier: GPL-2.0
/* What a drive shows at a given time: its output lines, lamp and lock. */
#include "mechanism.h"

#define LINE_IF(line, condition)	((condition) ? FDEMU_BIT(line) : 0)

u32 fdemu_drive_sector_pulses(const struct fdemu_drive *drive)
{
	if (!FDEMU_HAS(drive, HARD_SECTOR))
		return 0;
	if (FDEMU_HAS(drive, SECTORS_32))
		return 32;
	if (FDEMU_HAS(drive, SECTORS_16))
		return 16;
	return FDEMU_HAS(drive, SECTORS_8) ? 8 : 0;
}

u32 fdemu_drive_index_ns(const struct fdemu_drive *drive)
{
	return FDEMU_HAS(drive, HARD_SECTOR) ? FDEMU_SECTOR_PULSE_NS : drive->model->index_ns;
}

/*
 * Holes are numbered in halves of their spacing; the index hole is number 0. Gives
 * the last half hole to reach the sensor by @t, when it did, and when the next will.
 */
static u32 last_half_hole(const struct fdemu_drive *drive, s64 t, s64 *at, s64 *next)
{
	u64 turn = fdemu_spin_next_turn(&drive->spin, t + 1) - 1;
	s64 index = fdemu_spin_index_at(&drive->spin, turn);
	u64 revolution_ns = fdemu_spin_index_at(&drive->spin, turn + 1) - index;
	u32 count = max(2 * drive->medium->desc.holes, 1);
	u32 hole = div_u64((t - index + 1) * count - 1, revolution_ns);

	*at = index + div_u64(hole * revolution_ns, count);
	*next = index + div_u64((hole + 1) * revolution_ns, count);
	return hole;
}

/* INDEX and SECTOR as they leave the sensor's circuit. */
static u64 hole_pulses(const struct fdemu_drive *drive, s64 t)
{
	u32 pulses = fdemu_drive_sector_pulses(drive);
	s64 at, next;
	u32 hole;

	if (!drive->medium)
		return LINE_IF(INDEX, FDEMU_HAS(drive, INDEX_WHEN_EMPTY));
	if (t < drive->at[FDEMU_AT_INDEX])
		return 0;

	hole = last_half_hole(drive, t, &at, &next);
	if (t >= at + fdemu_drive_index_ns(drive) || (hole && !(hole & 1)))
		return 0;
	if (!hole || !FDEMU_HAS(drive, HARD_SECTOR))
		return FDEMU_BIT(INDEX);
	return LINE_IF(SECTOR, pulses && !(hole / 2 % (FDEMU_SECTOR_HOLES / pulses)));
}

static u64 hole_lines(const struct fdemu_drive *drive, s64 t)
{
	u64 pulses = hole_pulses(drive, t);

	if (FDEMU_HAS(drive, INDEX_GATED) && !drive->selected)
		return 0;
	if (pulses & FDEMU_BIT(INDEX))
		return FDEMU_HAS(drive, INDEX_PIN) ? pulses : FDEMU_BIT(RADIAL_INDEX);
	if (pulses & FDEMU_BIT(SECTOR))
		return FDEMU_HAS(drive, SECTOR_PIN) ? pulses : FDEMU_BIT(RADIAL_SECTOR);
	return 0;
}

bool fdemu_drive_ready(const struct fdemu_drive *drive, s64 t)
{
	if (t < drive->at[FDEMU_AT_READY])
		return false;
	return !(FDEMU_HAS(drive, READY_NEEDS_SIDE) && drive->side1 &&
		 drive->medium->desc.sides == 1);
}

static u64 ready_lines(const struct fdemu_drive *drive, s64 t)
{
	bool ready = fdemu_drive_ready(drive, t);
	u64 lines = LINE_IF(PIN4, ready && FDEMU_HAS(drive, READY_PIN4)) |
		    LINE_IF(PIN6, ready && FDEMU_HAS(drive, READY_PIN6)) |
		    LINE_IF(PIN8, ready && FDEMU_HAS(drive, READY_PIN8));

	if (FDEMU_HAS(drive, READY_GATED) && !drive->selected)
		return lines;

	/* Mitsubishi 3.1.3 (4) */
	if (FDEMU_HAS(drive, PIN34_CHANGE))
		return LINE_IF(DISK_CHANGE, drive->changed);
	if (FDEMU_HAS(drive, PIN34_HOLD))
		ready = t >= fdemu_spindle_clamped_at(drive);

	if (FDEMU_HAS(drive, READY_PIN))
		return lines | LINE_IF(READY, ready);
	return lines | LINE_IF(RADIAL_READY, ready);
}

static u64 data_lines(const struct fdemu_drive *drive, s64 t)
{
	const struct fdemu_track *track = fdemu_drive_track(drive);
	bool has_marks, separated;

	if (!track || !track->desc.nr_sectors || fdemu_rw_unmet(drive, t))
		return 0;

	/* A false separator slips at the missing clocks of an address mark. */
	has_marks = track->desc.framing == FDEMU_FRAMING_SOFT;
	separated = track->desc.encoding == FDEMU_ENCODING_FM &&
		    (FDEMU_HAS(drive, SEPARATOR_TRUE) ||
		     (FDEMU_HAS(drive, SEPARATOR_FALSE) && !has_marks));
	return FDEMU_BIT(READ_DATA) | LINE_IF(SEPARATED_DATA, separated) |
	       LINE_IF(SEPARATED_CLOCK, separated);
}

/* The outputs that only a selected drive drives. */
static u64 status_lines(const struct fdemu_drive *drive, s64 t)
{
	bool two_sided = t >= drive->at[FDEMU_AT_INDEX] && drive->medium->desc.sides == 2;

	if (!drive->selected)
		return 0;
	return data_lines(drive, t) | LINE_IF(TRACK00, fdemu_drive_track00(drive, t)) |
	       LINE_IF(WRITE_PROTECT, drive->protected) |
	       LINE_IF(DISK_CHANGE, drive->changed && FDEMU_HAS(drive, CHANGE_PIN)) |
	       LINE_IF(TWO_SIDED, two_sided && FDEMU_HAS(drive, TWO_SIDED_PIN));
}

static bool in_use(const struct fdemu_drive *drive)
{
	if (!FDEMU_HAS(drive, IN_USE))
		return FDEMU_HEARS(drive, RADIAL_IN_USE);
	if (!FDEMU_HAS(drive, LATCH))
		return FDEMU_HEARS(drive, IN_USE);
	return drive->latch || (FDEMU_HAS(drive, LATCH_OR_LINE) && FDEMU_HEARS(drive, IN_USE));
}

/* Mitsubishi table 9, note 4: standard READY if that is strapped, or else hold ready. */
static bool ready_for_lamp(const struct fdemu_drive *drive, s64 t)
{
	if (FDEMU_HAS(drive, PIN34_CHANGE) || FDEMU_HAS(drive, PIN34_HOLD))
		return t >= fdemu_spindle_clamped_at(drive);
	return fdemu_drive_ready(drive, t);
}

static bool lamp_lit(const struct fdemu_drive *drive, s64 t)
{
	bool loaded = fdemu_head_loaded(drive, t);

	if (FDEMU_HAS(drive, LAMP_BY_HEAD_ALONE))
		return loaded;
	if (FDEMU_HAS(drive, LAMP_NEEDS_READY) && !ready_for_lamp(drive, t))
		return false;
	if (FDEMU_HAS(drive, LAMP_BY_ADDRESS) && !FDEMU_HAS(drive, LAMP_NOT_BY_ADDRESS) &&
	    drive->addressed &&
	    (!FDEMU_HAS(drive, LAMP_BY_ADDRESS_IF_READY) || fdemu_drive_ready(drive, t)))
		return true;
	return in_use(drive) || (FDEMU_HAS(drive, LAMP_BY_HEAD) && loaded) ||
	       (FDEMU_HAS(drive, LAMP_BY_SELECT) && drive->selected) ||
	       (FDEMU_HAS(drive, LAMP_BY_SELECT_AND_HEAD) && drive->selected && loaded);
}

bool fdemu_drive_locked(const struct fdemu_drive *drive, s64 t)
{
	if (FDEMU_HAS(drive, LOCK_BY_LAMP))
		return lamp_lit(drive, t);
	return FDEMU_HAS(drive, LOCK_BY_IN_USE) && in_use(drive);
}

/* Memorex 3.3.14 */
static const struct fdemu_erase *erase_lag(const struct fdemu_drive *drive)
{
	return &drive->model->erase[!FDEMU_HAS(drive, ERASE_SOFT)];
}

static s64 erase_on_at(const struct fdemu_drive *drive)
{
	return drive->at[FDEMU_AT_WRITE_START] + erase_lag(drive)->on_ns;
}

static s64 erase_off_at(const struct fdemu_drive *drive)
{
	return drive->at[FDEMU_AT_ERASED] + erase_lag(drive)->off_ns;
}

static u64 write_lines(const struct fdemu_drive *drive, s64 t)
{
	bool writing = t >= drive->at[FDEMU_AT_WRITE_START] && t < drive->at[FDEMU_AT_WRITE_END];
	u64 inputs = drive->inputs;
	bool erasing;

	/* A controller that works ahead has already ended the write that is under way. */
	if (writing && drive->at[FDEMU_AT_WRITE_END] != FDEMU_NEVER)
		inputs |= FDEMU_WRITE_LINES;

	if (FDEMU_HAS(drive, ERASE_BY_LINE))
		erasing = drive->selected && (inputs & FDEMU_BIT(ERASE_GATE)) &&
			  fdemu_rw_may_write(drive);
	else
		erasing = FDEMU_HAS(drive, ERASE_INTERNAL) && t >= erase_on_at(drive) &&
			  t < erase_off_at(drive);

	return inputs | LINE_IF(WRITING, writing) | LINE_IF(ERASING, erasing) |
	       LINE_IF(REDUCED_CURRENT, fdemu_rw_reduced_current(drive));
}

u64 fdemu_drive_lines(const struct fdemu_drive *drive, s64 t)
{
	u64 lines = hole_lines(drive, t) | ready_lines(drive, t) | status_lines(drive, t) |
		    write_lines(drive, t) |
		    LINE_IF(LAMP, lamp_lit(drive, t)) |
		    LINE_IF(DOOR_OPEN, drive->door_open) |
		    LINE_IF(DOOR_LOCK, fdemu_drive_locked(drive, t)) |
		    LINE_IF(SELECTED, drive->selected) |
		    LINE_IF(MOTOR, t >= drive->at[FDEMU_AT_MOTOR]) |
		    LINE_IF(HEAD_LOADED, fdemu_head_loaded(drive, t)) |
		    LINE_IF(STEPPER_POWER, t >= drive->at[FDEMU_AT_POWER]) |
		    LINE_IF(SIDE1, drive->side1);

	return lines & drive->model->lines;
}

static s64 sooner(s64 next, s64 candidate, s64 t)
{
	return candidate > t && candidate < next ? candidate : next;
}

s64 fdemu_drive_next_change(const struct fdemu_drive *drive, s64 t)
{
	s64 next = FDEMU_NEVER;
	s64 hole, next_hole;
	unsigned int i;

	for (i = 0; i < FDEMU_NR_MOMENTS; i++)
		next = sooner(next, drive->at[i], t);
	next = sooner(next, drive->at[FDEMU_AT_LAST_STEP] + drive->model->track00_ns, t);
	next = sooner(next, fdemu_spindle_clamped_at(drive), t);
	next = sooner(next, fdemu_rw_valid_at(drive), t);
	next = sooner(next, erase_on_at(drive), t);
	next = sooner(next, erase_off_at(drive), t);

	/* Pulses that do not leave the drive change nothing. */
	if (t < drive->at[FDEMU_AT_INDEX] || (FDEMU_HAS(drive, INDEX_GATED) && !drive->selected))
		return next;
	last_half_hole(drive, t, &hole, &next_hole);
	next = sooner(next, hole + fdemu_drive_index_ns(drive), t);
	return sooner(next, next_hole, t);
}
