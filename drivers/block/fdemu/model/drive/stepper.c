// SPDX-License-Identifier: GPL-2.0
/* The stepper: which pulses it obeys, and where they take the head. */
#include "mechanism.h"

#define ACCEPTED	FDEMU_NR_RULES

void fdemu_stepper_update_power(struct fdemu_drive *drive, s64 t)
{
	s64 *power = &drive->at[FDEMU_AT_POWER];

	t = max(t, drive->at[FDEMU_AT_RESET]);
	if (FDEMU_HAS(drive, POWER_ALWAYS) ||
	    (FDEMU_HAS(drive, POWER_BY_SELECT) && drive->selected))
		*power = min(*power, t);
	else if (FDEMU_HAS(drive, POWER_BY_HEAD) && drive->at[FDEMU_AT_HEAD_UNLOAD] == FDEMU_NEVER)
		*power = min(*power, max(t, drive->at[FDEMU_AT_HEAD_LOAD]));
	else
		*power = FDEMU_NEVER;
}

s64 fdemu_drive_steps_from(const struct fdemu_drive *drive)
{
	return fdemu_stepper_stride(drive) ? drive->at[FDEMU_AT_POWER] : FDEMU_NEVER;
}

s64 fdemu_drive_last_step_at(const struct fdemu_drive *drive)
{
	return drive->at[FDEMU_AT_LAST_STEP];
}

bool fdemu_drive_needs_track00(const struct fdemu_drive *drive)
{
	return drive->needs_track00;
}

/* The rule that a pulse at @t breaks, or ACCEPTED. */
static inline enum fdemu_rule judge(const struct fdemu_drive *drive, s64 t, bool inwards)
{
	s64 since = t - drive->at[FDEMU_AT_LAST_STEP];

	if (t < drive->at[FDEMU_AT_POWER])
		return FDEMU_RULE_STEPPER_POWER;
	if (t < drive->at[FDEMU_AT_WRITE_END])
		return FDEMU_RULE_STEP_WHILE_WRITING;
	if (inwards != drive->inwards && since < drive->model->reverse_ns)
		return FDEMU_RULE_STEP_REVERSAL;
	if (since < drive->model->step_ns)
		return FDEMU_RULE_STEP_RATE;
	return ACCEPTED;
}

static void lose(struct fdemu_drive *drive, s64 t, enum fdemu_rule rule)
{
	drive->log->stats[FDEMU_STAT_LOST_STEPS]++;
	fdemu_drive_violate(drive, t, rule);
}

/* Where one pulse takes a head that would otherwise go to @position. */
static int apply_stops(struct fdemu_drive *drive, int position)
{
	const struct fdemu_stop *stop = &drive->model->outer_stop;

	if (drive->position < 0) {
		if (drive->inwards)
			return ++drive->steps_outside == stop->steps_in ? 0 : -1;
		return stop->steps_out ? 0 : -1;
	}
	if (position < 0) {
		drive->steps_outside = 0;
		return stop->passes ? -1 : 0;
	}
	return min(position, (int)drive->model->inner_stop);
}

/* Whether the head comes to rest between pulses this far apart. Only then does it wear a track. */
static bool rests(const struct fdemu_drive *drive, s64 interval_ns)
{
	return interval_ns >= drive->model->step_ns + drive->model->settle_ns;
}

static __always_inline void begin_movement(struct fdemu_drive *drive, s64 t, bool inwards)
{
	bool rested = rests(drive, t - drive->at[FDEMU_AT_LAST_STEP]);

	if (t < drive->at[FDEMU_AT_ERASED])
		fdemu_drive_violate(drive, t, FDEMU_RULE_WRITE_HOLD);
	if (rested)
		fdemu_head_count_wear(drive, t);
	drive->at[FDEMU_AT_WEAR] = t;

	if (inwards != drive->inwards || rested) {
		drive->origin = drive->position;
		drive->at[FDEMU_AT_FIRST_STEP] = t;
	}
	drive->inwards = inwards;

	/* Mitsubishi 3.1.3 (4.4) */
	if (FDEMU_HAS(drive, PIN34_CHANGE) && !FDEMU_HAS(drive, PIN34_HOLD) && !drive->door_open)
		drive->changed = false;
}

static inline int target_of(const struct fdemu_drive *drive, u32 count, bool inwards)
{
	int distance = fdemu_stepper_stride(drive) * (int)count;

	return drive->position + (inwards ? distance : -distance);
}

/* Whether pulses this far apart are sure to take the head to @target, if the first is obeyed. */
static inline bool clear_run(const struct fdemu_drive *drive, int target, u32 interval_ns)
{
	return interval_ns >= drive->model->step_ns && drive->position >= 0 && target >= 0 &&
	       target <= drive->model->inner_stop && !drive->log->listener;
}

static inline void arrive(struct fdemu_drive *drive, s64 t, int target, u32 count)
{
	drive->position = target;
	drive->needs_track00 &= target != 0;
	drive->at[FDEMU_AT_LAST_STEP] = t;
	drive->at[FDEMU_AT_WEAR] = t;
	drive->log->stats[FDEMU_STAT_STEPS] += count;
}

/* Obey the pulse at @t, and those after it if they are sure to be obeyed. */
static u32 move(struct fdemu_drive *drive, s64 t, u32 count, u32 interval_ns)
{
	int target = target_of(drive, count, drive->inwards);
	u32 i;

	if (!clear_run(drive, target, interval_ns)) {
		count = 1;
		target = apply_stops(drive, target_of(drive, 1, drive->inwards));
	}

	for (i = 1; i < count && rests(drive, interval_ns); i++) {
		drive->position = target_of(drive, 1, drive->inwards);
		fdemu_head_count_wear(drive, t + (s64)i * interval_ns);
	}
	arrive(drive, t + (s64)(count - 1) * interval_ns, target, count);
	FDEMU_REPORT(drive->log, step, t, target);
	return count;
}

static noinline void step_each(struct fdemu_drive *drive, s64 t, u32 count, u32 interval_ns)
{
	bool inwards = FDEMU_HEARS(drive, DIRECTION);

	while (count) {
		enum fdemu_rule rule = judge(drive, t, inwards);
		u32 done = 1;

		if (rule == ACCEPTED) {
			begin_movement(drive, t, inwards);
			done = move(drive, t, count, interval_ns);
		} else {
			lose(drive, t, rule);
		}
		count -= done;
		t += (s64)done * interval_ns;
	}
}

void fdemu_drive_step(struct fdemu_drive *drive, s64 t, u32 count, u32 interval_ns)
{
	bool inwards = FDEMU_HEARS(drive, DIRECTION);
	int target = target_of(drive, count, inwards);

	if (!drive->selected || !count)
		return;
	if (judge(drive, t, inwards) != ACCEPTED || !clear_run(drive, target, interval_ns) ||
	    rests(drive, interval_ns)) {
		step_each(drive, t, count, interval_ns);
		return;
	}
	begin_movement(drive, t, inwards);
	arrive(drive, t + (s64)(count - 1) * interval_ns, target, count);
}

/* The STEP line has changed. The head moves on the trailing edge. */
void fdemu_stepper_edge(struct fdemu_drive *drive, s64 t)
{
	if (FDEMU_HEARS(drive, STEP))
		drive->at[FDEMU_AT_STEP_EDGE] = t;
	else if (!drive->selected)
		return;
	else if (t - drive->at[FDEMU_AT_STEP_EDGE] < drive->model->step_width_ns)
		lose(drive, t, FDEMU_RULE_STEP_WIDTH);
	else if (t - drive->at[FDEMU_AT_DIRECTION] < FDEMU_DIRECTION_SETUP_NS)
		lose(drive, t, FDEMU_RULE_DIRECTION_SETUP);
	else
		fdemu_drive_step(drive, t, 1, 0);
}

/* For an onlooker during a seek; exact where the pulses are evenly spaced. */
int fdemu_drive_position(const struct fdemu_drive *drive, s64 t)
{
	s64 first = drive->at[FDEMU_AT_FIRST_STEP];
	s64 last = drive->at[FDEMU_AT_LAST_STEP];
	int stride, later;

	if (t >= last || drive->position == drive->origin)
		return drive->position;
	if (t < first)
		return drive->origin;

	stride = fdemu_stepper_stride(drive) ?: 1;
	if (drive->position < drive->origin)
		stride = -stride;
	later = (drive->position - drive->origin) / stride - 1;
	if (later < 0)
		return drive->position;
	return drive->origin + stride * (1 + (int)div64_u64((t - first) * later, last - first));
}

bool fdemu_drive_track00(const struct fdemu_drive *drive, s64 t)
{
	if (fdemu_drive_position(drive, t))
		return false;
	return drive->position || t >= drive->at[FDEMU_AT_LAST_STEP] + drive->model->track00_ns;
}

void fdemu_drive_slip(struct fdemu_drive *drive)
{
	int position = drive->position + (drive->inwards ? -1 : 1);

	if (position >= 0 && position <= drive->model->inner_stop) {
		drive->position = position;
		drive->log->stats[FDEMU_STAT_LOST_STEPS]++;
	}
}
