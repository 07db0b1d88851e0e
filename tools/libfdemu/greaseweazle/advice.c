// SPDX-License-Identifier: GPL-2.0
/*
 * The cure for each violation. Delays come from the catalogue. Straps are found by
 * trying them on a copy of the drive, so no board needs a list of its own.
 */
#include "adapter.h"

/* By this time every drive has spun up, loaded its head and settled. */
#define SETTLED_NS	(10 * NSEC_PER_SEC)

/**
 * struct advice - one report in the making
 * @gw: the adapter
 * @board: of the drive that is meant
 * @wanted: the lines that it ought to show
 * @text: the report
 */
struct advice {
	const struct fdemu_gw *gw;
	struct fdemu_gw_board board;
	u64 wanted;
	char text[FDEMU_MESSAGE_LEN];
};

__printf(2, 3) static void say(struct advice *advice, const char *fmt, ...)
{
	size_t used = strlen(advice->text);
	va_list args;

	va_start(args, fmt);
	vsnprintf(advice->text + used, sizeof(advice->text) - used, fmt, args);
	va_end(args);
}

/* A drive to try things on. */
struct copy {
	struct fdemu_drive_room room;
	struct fdemu_log log;
	struct fdemu_medium disk;
};

/* Build a drive that is already at speed, with @inputs applied at SETTLED_NS. */
static struct fdemu_drive *start_copy(struct copy *copy, const struct fdemu_model *model,
				      u64 fitted, u64 inputs)
{
	struct fdemu_drive *drive;

	*copy = (struct copy){ .disk.desc = { .rpm = 360, .sides = 2 } };
	drive = fdemu_drive_create(&copy->room, model, &copy->log, 0);
	fdemu_drive_set_straps(drive, 0, fitted);
	fdemu_drive_set_medium(drive, 0, &copy->disk, false);
	fdemu_drive_set_inputs(drive, SETTLED_NS, inputs & ~(FDEMU_WRITE_LINES | FDEMU_BIT(STEP)));
	return drive;
}

/* Whether such a drive comes to show the wanted lines at an index. */
static bool works(const struct advice *advice, u64 fitted, u64 inputs)
{
	const struct fdemu_spin *spin;
	char reason[FDEMU_REASON_LEN];
	struct fdemu_drive *drive;
	struct copy copy;
	s64 t;

	if (fdemu_straps_check(advice->board.model, fitted, reason))
		return false;
	drive = start_copy(&copy, advice->board.model, fitted, inputs);
	if (advice->wanted & FDEMU_BIT(STEPPER_POWER) &&
	    fdemu_drive_steps_from(drive) == FDEMU_NEVER)
		return false;

	spin = fdemu_drive_spin(drive);
	t = fdemu_spin_index_at(spin, fdemu_spin_next_turn(spin, 2 * SETTLED_NS));
	return !(advice->wanted & ~fdemu_drive_lines(drive, t));
}

/* From the present inputs until data is valid; 0 if it never is. */
static s64 start_ns(const struct advice *advice)
{
	const struct fdemu_gw_board *board = &advice->board;
	struct fdemu_waits waits;
	struct copy copy;

	fdemu_drive_waits(start_copy(&copy, board->model, board->fitted, advice->gw->now.inputs),
			  &waits);
	return waits.valid >= FDEMU_NEVER ? 0 : waits.valid - SETTLED_NS;
}

/*
 * The straps to change, as bits; 0 if no two will do. Going back to the factory's
 * setting is the likeliest cure. A select jumper is moved, and not doubled.
 */
static u64 find_straps(const struct advice *advice, u64 inputs)
{
	const struct fdemu_model *model = advice->board.model;
	u64 fitted = advice->board.fitted, moved = fitted ^ fdemu_straps_factory(model), best = 0;
	const struct fdemu_strap *a, *b;
	int least = INT_MAX;

	for (unsigned int i = 0; (a = fdemu_strap_at(model, i)); i++) {
		for (unsigned int j = i; (b = fdemu_strap_at(model, j)); j++) {
			u64 change = BIT_ULL(i) | BIT_ULL(j);
			bool jumper = fdemu_strap_selects(a) && fdemu_strap_selects(b) &&
				      __builtin_popcountll(change & fitted) == 1 && i != j;
			int cost = jumper ? 0 : __builtin_popcountll(change) +
						2 * __builtin_popcountll(change & ~moved);

			if (cost < least && works(advice, fitted ^ change, inputs)) {
				least = cost;
				best = change;
			}
		}
	}
	return best;
}

/* Suggest other options for the client. Returns whether there are any. */
static bool suggest_inputs(struct advice *advice, u64 inputs)
{
	const struct fdemu_model *model = advice->board.model;
	u64 others = inputs & ~FDEMU_SELECT_LINES, motor = fdemu_gw_motor_line(model);

	if (works(advice, advice->board.fitted, inputs | motor)) {
		say(advice, "; assert %s, as 'gw seek --motor-on' does",
		    model->mini ? "MOTOR ON" : "HEAD LOAD");
		return true;
	}
	for (unsigned int unit = 0; unit < GW_MAX_UNITS; unit++) {
		u64 select = fdemu_gw_select_line(model, unit);

		if (works(advice, advice->board.fitted, others | select)) {
			say(advice, "; the %s answers to another select line: use 'gw --drive %u'",
			    model->name, unit);
			return true;
		}
	}
	return false;
}

/* Returns false if the drive does show @wanted in the end, so that only time is lacking. */
static bool suggest_wiring(struct advice *advice, u64 wanted)
{
	u64 inputs = advice->gw->now.inputs, change;
	const char *lead = "; set strap";

	advice->wanted = wanted | FDEMU_BIT(SELECTED);
	if (works(advice, advice->board.fitted, inputs))
		return false;
	if (suggest_inputs(advice, inputs))
		lead = ", or set strap";
	for (change = find_straps(advice, inputs); change; change &= change - 1, lead = "") {
		unsigned int i = __builtin_ctzll(change);

		say(advice, "%s %s=%d", lead, fdemu_strap_at(advice->board.model, i)->name,
		    !(advice->board.fitted & BIT_ULL(i)));
	}
	return true;
}

/* Returns false if the delay is that long already. */
static bool suggest_delay(struct advice *advice, enum gw_delay delay, int64_t ns)
{
	static const char *const options[GW_NR_DELAYS] = {
		[GW_SELECT_US] = "select",
		[GW_STEP_US] = "step",
		[GW_SETTLE_MS] = "settle",
		[GW_MOTOR_MS] = "motor",
		[GW_PRE_WRITE_US] = "pre-write",
		[GW_POST_WRITE_US] = "post-write",
	};
	int64_t unit_ns = fdemu_gw_delay_unit_ns(delay);

	if (fdemu_gw_delay_ns(advice->gw, delay) >= ns)
		return false;
	say(advice, "; the %s needs 'gw delays --%s %lld', not %u", advice->board.model->name,
	    options[delay], (long long)((ns + unit_ns - 1) / unit_ns), advice->gw->delays[delay]);
	return true;
}

/* The motor delay is all that a client waits after select. */
static void suggest_start(struct advice *advice, u64 wanted)
{
	bool side1 = advice->gw->signals & FDEMU_BIT(SIDE_SELECT);

	if (suggest_wiring(advice, wanted))
		return;
	if (advice->board.empty)
		say(advice, "; the drive is empty");
	else if (!suggest_delay(advice, GW_MOTOR_MS, start_ns(advice)))
		say(advice, side1 && !advice->board.model->mini ?
		    "; if the disk has one side, use 'gw --tracks h=0'" :
		    "; is the door shut on a disk, and the motor on?");
}

static void suggest(struct advice *advice, unsigned int trouble)
{
	const struct fdemu_model *model = advice->board.model;
	int64_t step_ns = fdemu_gw_delay_ns(advice->gw, GW_STEP_US);

	switch (trouble) {
	case FDEMU_RULE_STEP_RATE:
		suggest_delay(advice, GW_STEP_US, model->step_ns);
		break;
	case FDEMU_RULE_STEP_REVERSAL:
		suggest_delay(advice, GW_SETTLE_MS, model->reverse_ns - step_ns);
		break;
	case FDEMU_RULE_SETTLE:
		if (!suggest_delay(advice, GW_SETTLE_MS,
				   model->step_ns + model->settle_ns - step_ns))
			suggest_delay(advice, GW_MOTOR_MS, start_ns(advice));
		break;
	case FDEMU_RULE_STEPPER_POWER:
	case FDEMU_GW_NO_TRACK0:
		if (!suggest_wiring(advice, FDEMU_BIT(STEPPER_POWER)) &&
		    !suggest_delay(advice, GW_STEP_US, model->step_ns))
			say(advice, "; is the door shut on a disk?");
		break;
	case FDEMU_RULE_NOT_READY:
		suggest_start(advice, FDEMU_BIT(MOTOR));
		break;
	case FDEMU_RULE_HEAD_LOAD:
		suggest_start(advice, FDEMU_BIT(HEAD_LOADED));
		break;
	case FDEMU_GW_NO_INDEX:
		suggest_start(advice, FDEMU_BIT(INDEX));
		break;
	case FDEMU_RULE_SIDE_CHANGE:
		suggest_delay(advice, GW_PRE_WRITE_US, FDEMU_SIDE_CHANGE_NS);
		break;
	case FDEMU_RULE_WRITE_HOLD:
		suggest_delay(advice, GW_POST_WRITE_US,
			      max(model->speeds[0].write_hold_ns, model->speeds[1].write_hold_ns));
		break;
	case FDEMU_RULE_WRITE_PROTECT:
		say(advice, "; set strap WP=1");
		break;
	case FDEMU_RULE_LOW_CURRENT:
		say(advice, "; use 'gw write --gen-tg43'%s",
		    fdemu_strap_find(model, "LWC") < 0 ? "" : ", or set strap LWC=1");
		break;
	case FDEMU_RULE_SPEED_CHANGE:
		say(advice, "; 'gw seek 0' after the change of density");
		break;
	}
}

static void describe(struct advice *advice, unsigned int trouble)
{
	bool low = advice->gw->now.inputs & FDEMU_BIT(NORMAL_DENSITY);

	switch (trouble) {
	case FDEMU_GW_NO_TRACK0:
		return say(advice, "no_track0: stepping outwards did not bring TRACK 00");
	case FDEMU_GW_NO_INDEX:
		return say(advice, "no_index: no INDEX pulse came in two seconds");
	case FDEMU_GW_PROTECTED:
		return say(advice, "write_protect: the disk is write-protected");
	case FDEMU_GW_DENSITY:
		return say(advice, "density: pin 2 sets the drive for the other one; use 'gw --densel %s'",
			   low ? "H" : "L");
	case FDEMU_GW_PITCH:
		return say(advice, "pitch: the head is between two tracks of a 48 tpi disk; use 'gw --tracks step=2'");
	default:
		return say(advice, "%s: %s", fdemu_rule_name(trouble), fdemu_rule_text(trouble));
	}
}

bool fdemu_gw_is_news(struct fdemu_gw *gw, unsigned int trouble)
{
	bool news = !(gw->told & BIT(trouble));

	gw->told |= BIT(trouble);
	return news;
}

void fdemu_gw_advise(struct fdemu_gw *gw, unsigned int trouble)
{
	const struct fdemu_gw_cable_ops *ops = gw->cable->ops;
	struct advice advice = { .gw = gw };
	struct fdemu_error quiet = {};

	if (!fdemu_gw_is_news(gw, trouble))
		return;
	describe(&advice, trouble);
	if (!ops->board(gw->cable, &advice.board, &quiet))
		suggest(&advice, trouble);
	fdemu_warn(gw->err, "%s", advice.text);
}

bool fdemu_gw_misplaced(struct fdemu_gw *gw, const struct fdemu_read_track *head,
			const struct fdemu_medium *medium)
{
	bool normal = fdemu_medium_density(fdemu_medium_desc(medium)) == FDEMU_DENSITY_NORMAL;
	bool obeys = gw->cable->model->lines & FDEMU_BIT(NORMAL_DENSITY);

	if (obeys && normal != !!(gw->now.inputs & FDEMU_BIT(NORMAL_DENSITY)))
		fdemu_gw_advise(gw, FDEMU_GW_DENSITY);
	else if (head->cyl < 0 && fdemu_medium_pitch(medium) > 1)
		fdemu_gw_advise(gw, FDEMU_GW_PITCH);
	else
		return false;
	return true;
}
