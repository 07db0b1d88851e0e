// SPDX-License-Identifier: GPL-2.0
/* What is done to a unit by hand, and what an onlooker sees of it. */
#include "act.h"

static int check_room(const struct fdemu_controller *ctl, const struct fdemu_model *model,
		      char *reason)
{
	bool encoded = fdemu_model_decodes_address(model);
	unsigned int i;

	for (i = 0; i < ctl->nr_units; i++) {
		const struct fdemu_unit *other = ctl->units[i];

		if (other->model->mini != model->mini)
			return fdemu_refuse(reason, -EINVAL,
					    "%s is on a %u-pin cable, which a %s does not fit",
					    other->log.name, model->mini ? 50 : 34, model->name);
		encoded &= fdemu_model_decodes_address(other->model);
	}
	if (ctl->nr_units >= (encoded ? FDEMU_CABLE_ENCODED_DRIVES : FDEMU_CABLE_DRIVES))
		return fdemu_refuse(reason, -ENOSPC,
				    "the cable is full: it takes %u drives, or %u if all can decode an address",
				    FDEMU_CABLE_DRIVES, FDEMU_CABLE_ENCODED_DRIVES);
	return 0;
}

int fdemu_unit_attach(struct fdemu_unit *unit, struct fdemu_controller *ctl,
		      const struct fdemu_model *model, const char *name, s64 now, char *reason)
{
	int err = check_room(ctl, model, reason);
	s64 t;

	if (err)
		return err;

	/* Nobody adds a drive to a cable that is selecting one at its address. */
	if (!ctl->job && !ctl->claimant) {
		fdemu_controller_catch_up(ctl, now);
		fdemu_controller_let_go(ctl, now, false);
	}
	t = fdemu_controller_catch_up(ctl, now);

	memset(unit, 0, sizeof(*unit));
	unit->controller = ctl;
	fdemu_settings_default(unit->settings, model);
	snprintf(unit->log.name, sizeof(unit->log.name), "%s", name);
	unit->log.listener = ctl->listener;
	unit->model = model;
	unit->drive = fdemu_drive_create(&unit->room, model, &unit->log, t);
	unit->spin = fdemu_drive_spin(unit->drive);
	fdemu_drive_set_inputs(unit->drive, t, ctl->inputs & ~FDEMU_BIT(RADIAL_IN_USE));
	unit->wiring = fdemu_drive_wiring(unit->drive);
	ctl->units[ctl->nr_units++] = unit;
	return 0;
}

void fdemu_unit_detach(struct fdemu_unit *unit, s64 now)
{
	struct fdemu_controller *ctl = unit->controller;
	unsigned int i, kept = 0;

	if (ctl->holder == unit)
		fdemu_controller_let_go(ctl, fdemu_controller_catch_up(ctl, now), true);

	for (i = 0; i < ctl->nr_units; i++)
		if (ctl->units[i] != unit)
			ctl->units[kept++] = ctl->units[i];
	ctl->nr_units = kept;
}

/* The time at which a hand can change the drive without spoiling a write. */
static s64 quiet_time(struct fdemu_unit *unit, s64 now)
{
	struct fdemu_controller *ctl = unit->controller;

	fdemu_controller_catch_up(ctl, now);
	if (!ctl->claimant)
		ctl->time = max(ctl->time, fdemu_drive_erased_at(unit->drive));
	return ctl->time;
}

int fdemu_unit_set_straps(struct fdemu_unit *unit, s64 now, u64 fitted, char *reason)
{
	int err = fdemu_straps_check(unit->model, fitted, reason);

	if (err)
		return err;
	fdemu_drive_set_straps(unit->drive, quiet_time(unit, now), fitted);
	unit->wiring = fdemu_drive_wiring(unit->drive);
	return 0;
}

int fdemu_unit_set_setting(struct fdemu_unit *unit, s64 now, enum fdemu_setting setting, u64 value)
{
	if (value > fdemu_setting_max(setting))
		return -EINVAL;

	/* The idle time so far passed under the old setting. */
	fdemu_controller_catch_up(unit->controller, now);
	unit->settings[setting] = value;
	return 0;
}

int fdemu_unit_check_medium(const struct fdemu_unit *unit, const struct fdemu_medium *medium,
			    char *reason)
{
	return fdemu_drive_check_medium(unit->drive, medium, reason);
}

void fdemu_unit_set_medium(struct fdemu_unit *unit, s64 now, struct fdemu_medium *medium,
			   bool protected)
{
	if (unit->medium)
		fdemu_unit_abort(unit, now, -ENOMEDIUM, "the disk was taken out");
	fdemu_drive_set_medium(unit->drive, quiet_time(unit, now), medium, protected);
	unit->medium = medium;
	unit->pulled = false;
	unit->last_run.track = NULL;

	/* Whoever uses the drive next did not ask for errors. */
	if (medium)
		unit->last_error[0] = '\0';
	else
		memset(unit->odds.rates, 0, sizeof(unit->odds.rates));
}

void fdemu_unit_remake_medium(struct fdemu_unit *unit, struct fdemu_medium *medium)
{
	fdemu_drive_remake_medium(unit->drive, medium);
	fdemu_forget_checks(unit->controller);
	unit->medium = medium;
	unit->last_run.track = NULL;
}

void fdemu_unit_let_go(struct fdemu_unit *unit, s64 now)
{
	struct fdemu_controller *ctl = unit->controller;

	if (!ctl->job && !ctl->claimant)
		fdemu_controller_let_go(ctl, fdemu_controller_catch_up(ctl, now), true);
}

bool fdemu_unit_locked(struct fdemu_unit *unit, s64 now)
{
	return fdemu_drive_locked(unit->drive, fdemu_controller_catch_up(unit->controller, now)) &&
	       !fdemu_drive_state(unit->drive).door_open;
}

int fdemu_unit_set_door(struct fdemu_unit *unit, s64 now, bool open)
{
	if (open && fdemu_unit_locked(unit, now))
		return -EBUSY;
	if (open && !fdemu_drive_state(unit->drive).door_open)
		fdemu_unit_interrupt(unit, now, -EIO, "not ready: the door was opened");
	fdemu_drive_set_door(unit->drive, quiet_time(unit, now), open);
	return 0;
}

int fdemu_unit_turn_over(struct fdemu_unit *unit, s64 now, bool turned_over, char *reason)
{
	int err;

	if (turned_over == fdemu_drive_state(unit->drive).turned_over)
		return 0;
	if (fdemu_unit_locked(unit, now))
		return fdemu_refuse(reason, -EBUSY, "the door is locked");

	err = fdemu_drive_turn_over(unit->drive, quiet_time(unit, now), turned_over, reason);
	if (!err)
		fdemu_unit_interrupt(unit, now, -EIO, "not ready: the disk was turned over");
	return err;
}

int fdemu_unit_set_spindle(struct fdemu_unit *unit, s64 now, int ppm, char *reason)
{
	return fdemu_drive_set_spindle(unit->drive, quiet_time(unit, now), ppm, reason);
}

int fdemu_unit_set_fault(struct fdemu_unit *unit, const struct fdemu_fault *fault, char *reason)
{
	if (!unit->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	return fdemu_fault_set(unit->medium, fault, reason);
}

void fdemu_unit_set_rate(struct fdemu_unit *unit, enum fdemu_rate rate, u64 one_in)
{
	unit->odds.rates[rate] = one_in;
}

u64 fdemu_unit_rate(const struct fdemu_unit *unit, enum fdemu_rate rate)
{
	return unit->odds.rates[rate];
}

void fdemu_unit_set_seed(struct fdemu_unit *unit, u64 seed)
{
	fdemu_odds_seed(&unit->odds, seed);
}

u64 fdemu_unit_seed(const struct fdemu_unit *unit)
{
	return unit->odds.seed;
}

bool fdemu_unit_take_pulled(struct fdemu_unit *unit)
{
	bool pulled = unit->pulled;

	unit->pulled = false;
	return pulled;
}

u32 fdemu_unit_setting(const struct fdemu_unit *unit, enum fdemu_setting setting)
{
	return unit->settings[setting];
}

u64 fdemu_unit_stat(const struct fdemu_unit *unit, enum fdemu_stat stat)
{
	return unit->log.stats[stat];
}

const struct fdemu_unit *fdemu_unit_of_log(const struct fdemu_log *log)
{
	return (const void *)((const char *)log - offsetof(struct fdemu_unit, log));
}

void fdemu_unit_last_transfer(const struct fdemu_unit *unit, char *text, size_t size)
{
	const struct fdemu_run *run = &unit->last_run;

	*text = '\0';
	if (run->track)
		snprintf(text, size, "%s %u/%u/%u-%u", run->write ? "write" : "read",
			 run->track->desc.cyl, run->track->desc.side, run->first->desc.id_number,
			 run->last->desc.id_number);
}

const char *fdemu_unit_last_error(const struct fdemu_unit *unit)
{
	return unit->last_error;
}

void fdemu_unit_set_last_error(struct fdemu_unit *unit, const char *text)
{
	snprintf(unit->last_error, sizeof(unit->last_error), "%s", text);
}
