// SPDX-License-Identifier: GPL-2.0
/* What happens to a drive: power, straps, the door, and the input lines. */
#include "mechanism.h"

/* The inputs on which select, the motor, the head and stepper power depend. */
#define ENABLE_LINES	(FDEMU_SELECT_LINES | FDEMU_BIT(MOTOR_ON) | FDEMU_BIT(HEAD_LOAD) | \
			 FDEMU_BIT(IN_USE) | FDEMU_BIT(NORMAL_DENSITY))

void fdemu_drive_violate(struct fdemu_drive *drive, s64 t, enum fdemu_rule rule)
{
	drive->violations |= BIT(rule);
	drive->log->stats[FDEMU_STAT_VIOLATIONS]++;
	FDEMU_REPORT(drive->log, violation, t, rule);
}

u32 fdemu_drive_take_violations(struct fdemu_drive *drive)
{
	u32 violations = drive->violations;

	drive->violations = 0;
	return violations;
}

static bool addressed(const struct fdemu_drive *drive, u64 inputs)
{
	if (FDEMU_HAS(drive, SELECT_DECODED))
		return drive->address && (inputs & FDEMU_SELECT_LINES) == drive->address;
	if (FDEMU_HAS(drive, SIDE_LINE_SELECTS) && (inputs & drive->side_lines))
		return true;
	return inputs & drive->address;
}

bool fdemu_drive_answers(const struct fdemu_drive *drive, u64 inputs)
{
	/* Remex 3.6.10 */
	if (FDEMU_HAS(drive, SELECT_NEEDS_HEAD) && FDEMU_HAS(drive, HEAD_BY_LINE) &&
	    !FDEMU_HAS(drive, HEAD_A) && !(inputs & FDEMU_BIT(HEAD_LOAD)))
		return false;
	return FDEMU_HAS(drive, SELECT_ALWAYS) || addressed(drive, inputs);
}

static bool deselect_resets_change(const struct fdemu_drive *drive, s64 t)
{
	/* Mitsubishi 3.1.3 (4.3) */
	if (FDEMU_HAS(drive, PIN34_CHANGE))
		return FDEMU_HAS(drive, PIN34_HOLD) && !drive->door_open;

	/* Remex 3.6.7 */
	if (!FDEMU_HAS(drive, CHANGE_RESET))
		return false;
	if (FDEMU_HAS(drive, CHANGE_RESET_READY))
		return t >= drive->at[FDEMU_AT_READY];
	return FDEMU_HAS(drive, CHANGE_RESET_SIDE) && fdemu_drive_ready(drive, t);
}

static void update_select(struct fdemu_drive *drive, s64 t)
{
	bool was_addressed = drive->addressed;
	bool was_selected = drive->selected;

	drive->addressed = addressed(drive, drive->inputs);
	drive->selected = fdemu_drive_answers(drive, drive->inputs);

	if (drive->addressed && !was_addressed)
		drive->latch = FDEMU_HEARS(drive, IN_USE);
	if (!FDEMU_HAS(drive, IN_USE) ||
	    !(FDEMU_HAS(drive, LATCH) || fdemu_spindle_motor_latched(drive)))
		drive->latch = false;

	if (was_selected && !drive->selected) {
		if (t < drive->at[FDEMU_AT_ERASED])
			fdemu_drive_violate(drive, t, FDEMU_RULE_WRITE_HOLD);
		if (deselect_resets_change(drive, t))
			drive->changed = false;
	}
}

static void update_side(struct fdemu_drive *drive, s64 t)
{
	bool side1;

	if (FDEMU_HAS(drive, SIDE_BY_LINE))
		side1 = FDEMU_HEARS(drive, SIDE_SELECT);
	else if (FDEMU_HAS(drive, SIDE_BY_DIRECTION))
		side1 = FDEMU_HEARS(drive, DIRECTION);
	else
		side1 = drive->inputs & drive->side_lines;

	if (side1 == drive->side1)
		return;
	if (drive->selected && t < drive->at[FDEMU_AT_ERASED])
		fdemu_drive_violate(drive, t, FDEMU_RULE_WRITE_HOLD);
	drive->side1 = side1;
	drive->at[FDEMU_AT_SIDE] = t;
}

/* Each of these depends on those before it. */
static void update(struct fdemu_drive *drive, s64 t)
{
	update_select(drive, t);
	fdemu_spindle_update(drive, t);
	fdemu_head_update(drive, t);
	fdemu_stepper_update_power(drive, t);
	update_side(drive, t);
	fdemu_rw_follow_gate(drive, t);
}

void fdemu_drive_set_inputs(struct fdemu_drive *drive, s64 t, u64 inputs)
{
	u64 changed = (inputs & drive->model->lines) ^ drive->inputs;

	drive->inputs ^= changed;
	if (changed & FDEMU_BIT(DIRECTION))
		drive->at[FDEMU_AT_DIRECTION] = t;
	if ((changed & FDEMU_BIT(MOTOR_ON)) && !FDEMU_HEARS(drive, MOTOR_ON))
		drive->insertion_spin = false;

	if (changed & ENABLE_LINES)
		update(drive, t);
	if (changed & (FDEMU_BIT(SIDE_SELECT) | FDEMU_BIT(DIRECTION)))
		update_side(drive, t);
	if (changed & FDEMU_BIT(WRITE_GATE))
		fdemu_rw_follow_gate(drive, t);
	if (changed & FDEMU_BIT(STEP))
		fdemu_stepper_edge(drive, t);
}

/* The select lines whose options, from @first on, the drive has. */
static u64 strapped_lines(const struct fdemu_drive *drive, enum fdemu_option first)
{
	unsigned int line;
	u64 lines = 0;

	for (line = FDEMU_LINE_DRIVE_SELECT_0; line <= FDEMU_LINE_DRIVE_SELECT_4; line++)
		if (drive->has[first + line])
			lines |= BIT_ULL(line);
	return lines;
}

/* DRIVE SELECT 1 enables the comparator; the other three carry the address. */
static u64 encoded_address(const struct fdemu_drive *drive)
{
	u64 lines = FDEMU_BIT(DRIVE_SELECT_1);
	unsigned int i;

	if (!FDEMU_HAS(drive, COMPARATOR) || !FDEMU_HAS(drive, COMPARATOR_INPUTS))
		return 0;
	for (i = 0; i < 3; i++)
		if (drive->has[FDEMU_OPT_CODE_1 + i] != FDEMU_HAS(drive, CODE_IS_LEVEL))
			lines |= FDEMU_BIT(DRIVE_SELECT_2) << i;
	return lines;
}

void fdemu_drive_set_straps(struct fdemu_drive *drive, s64 t, u64 fitted)
{
	drive->fitted = fitted;
	fdemu_straps_resolve(drive->model, fitted, drive->has);

	drive->address = 0;
	if (FDEMU_HAS(drive, SELECT_DECODED))
		drive->address = encoded_address(drive);
	else if (FDEMU_HAS(drive, SELECT_DIRECT))
		drive->address = strapped_lines(drive, FDEMU_OPT_SELECT_0);

	drive->side_lines = 0;
	if (FDEMU_HAS(drive, SIDE_BY_SELECT))
		drive->side_lines = strapped_lines(drive, FDEMU_OPT_SIDE_LINE_0);

	drive->insertion_spin &= FDEMU_HAS(drive, MOTOR_BY_INSERTION);
	update(drive, t);
}

static u64 lowest(u64 lines)
{
	return lines & -lines;
}

static u64 side1_select(const struct fdemu_drive *drive, u64 select)
{
	if (FDEMU_HAS(drive, SIDE_BY_LINE))
		return select | FDEMU_BIT(SIDE_SELECT);
	if (FDEMU_HAS(drive, SIDE_BY_DIRECTION))
		return select | FDEMU_BIT(DIRECTION);
	if (FDEMU_HAS(drive, SIDE_LINE_SELECTS))
		return lowest(drive->side_lines);
	return drive->side_lines ? select | lowest(drive->side_lines) : 0;
}

struct fdemu_wiring fdemu_drive_wiring(const struct fdemu_drive *drive)
{
	u64 select = FDEMU_HAS(drive, SELECT_DECODED) ? drive->address : lowest(drive->address);

	return (struct fdemu_wiring) {
		.select = { select, side1_select(drive, select) },
		.stride = fdemu_stepper_stride(drive) ?: 1,
		.side_by_direction = FDEMU_HAS(drive, SIDE_BY_DIRECTION),
		.steps_unloaded = FDEMU_HAS(drive, HEAD_A) && (FDEMU_HAS(drive, POWER_BY_SELECT) ||
							       FDEMU_HAS(drive, POWER_ALWAYS)),
		.motor_by_latch = fdemu_spindle_motor_latched(drive),
	};
}

void fdemu_drive_set_door(struct fdemu_drive *drive, s64 t, bool open)
{
	bool clamped = !open && drive->medium;

	if (open == drive->door_open)
		return;

	fdemu_head_count_wear(drive, t);
	drive->door_open = open;
	drive->changed |= open;
	drive->insertion_spin = clamped && FDEMU_HAS(drive, MOTOR_BY_INSERTION);
	drive->at[FDEMU_AT_CLAMPED] = clamped ? t : FDEMU_NEVER;
	update(drive, t);
}

int fdemu_drive_turn_over(struct fdemu_drive *drive, s64 t, bool turned_over, char *reason)
{
	bool was_open = drive->door_open;

	if (turned_over == drive->turned_over)
		return 0;
	if (!drive->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (drive->model->micro)
		return fdemu_refuse(reason, -EINVAL, "a 3.5-inch disk goes in only one way up");

	fdemu_drive_set_door(drive, t, true);
	drive->turned_over = turned_over;
	fdemu_drive_set_door(drive, t, was_open);
	return 0;
}

void fdemu_drive_remake_medium(struct fdemu_drive *drive, struct fdemu_medium *medium)
{
	drive->medium = medium;
	drive->spin.recorded_urpm = medium ? medium->desc.rpm * FDEMU_MILLION : 0;
}

void fdemu_drive_set_medium(struct fdemu_drive *drive, s64 t, struct fdemu_medium *medium,
			    bool protected)
{
	fdemu_drive_set_door(drive, t, true);
	fdemu_drive_remake_medium(drive, medium);
	drive->protected = protected;
	drive->turned_over = false;
	memset(drive->contact_ns, 0, sizeof(drive->contact_ns));

	if (medium) {
		drive->log->stats[FDEMU_STAT_INSERTIONS]++;
		fdemu_drive_set_door(drive, t, false);
	}
}

struct fdemu_drive *fdemu_drive_create(struct fdemu_drive_room *room,
				       const struct fdemu_model *model, struct fdemu_log *log,
				       s64 t)
{
	struct fdemu_drive *drive = memset(room, 0, sizeof(*room));
	unsigned int i;

	_Static_assert(sizeof(*drive) <= sizeof(*room), "a drive has outgrown its room");
	drive->model = model;
	drive->log = log;
	drive->door_open = true;
	drive->changed = true;
	drive->spin.period_ns = NSEC_PER_SEC;

	for (i = 0; i < FDEMU_NR_MOMENTS; i++)
		drive->at[i] = i <= FDEMU_AT_HEAD_LOAD ? FDEMU_NEVER : FDEMU_LONG_AGO;
	drive->at[FDEMU_AT_POWER] = FDEMU_NEVER;
	drive->at[FDEMU_AT_RESET] = t + model->reset_ns;
	fdemu_drive_set_straps(drive, t, fdemu_straps_factory(model));
	return drive;
}

void fdemu_drive_rewind(struct fdemu_drive *drive, s64 ns)
{
	unsigned int i;

	for (i = 0; i < FDEMU_NR_MOMENTS; i++)
		if (drive->at[i] != FDEMU_NEVER)
			drive->at[i] = max(drive->at[i] - ns, FDEMU_LONG_AGO);
	fdemu_spindle_set_phase(drive, drive->spin.phase_ns - ns);
}

struct fdemu_drive_state fdemu_drive_state(const struct fdemu_drive *drive)
{
	return (struct fdemu_drive_state) {
		.fitted = drive->fitted,
		.speed = drive->speed,
		.spindle_ppm = drive->spindle_ppm,
		.index_ns = fdemu_drive_index_ns(drive),
		.door_open = drive->door_open,
		.protected = drive->protected,
		.turned_over = drive->turned_over,
		.may_write = fdemu_rw_may_write(drive),
		.selected = drive->selected,
		.latched = drive->latch,
	};
}
