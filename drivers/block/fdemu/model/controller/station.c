// SPDX-License-Identifier: GPL-2.0
/* What is done to a drive by hand, and how the controller follows suit. */
#include "controller.h"

static int check_room(const struct fdemu_cable *cable, const struct fdemu_model *model,
		      char *reason)
{
	bool encoded = fdemu_model_offers(model, FDEMU_OPT_SELECT_DECODED);
	unsigned int i;

	for (i = 0; i < cable->nr_stations; i++) {
		const struct fdemu_drive *other = &cable->stations[i]->drive;

		if (other->model->mini != model->mini)
			return fdemu_refuse(reason, -EINVAL,
					    "%s is on a %u-pin cable, which a %s does not fit",
					    other->name, model->mini ? 50 : 34, model->name);
		encoded &= fdemu_model_offers(other->model, FDEMU_OPT_SELECT_DECODED);
	}
	if (cable->nr_stations >= (encoded ? FDEMU_CABLE_ENCODED_DRIVES : FDEMU_CABLE_DRIVES))
		return fdemu_refuse(reason, -ENOSPC,
				    "the cable is full: it takes %u drives, or %u if all can decode an address",
				    FDEMU_CABLE_DRIVES, FDEMU_CABLE_ENCODED_DRIVES);
	return 0;
}

int fdemu_station_attach(struct fdemu_station *station, struct fdemu_cable *cable,
			 const struct fdemu_model *model, const char *name, s64 now, char *reason)
{
	int err = check_room(cable, model, reason);
	s64 t;

	if (err)
		return err;

	/* Nobody adds a drive to a cable that is selecting one at its address. */
	if (!cable->job && !cable->claimant) {
		fdemu_cable_catch_up(cable, now);
		fdemu_cable_let_go(cable, now, false);
	}
	t = fdemu_cable_catch_up(cable, now);

	memset(station, 0, sizeof(*station));
	station->cable = cable;
	fdemu_settings_default(station->settings, model);
	fdemu_drive_init(&station->drive, model, name, t);
	fdemu_drive_set_inputs(&station->drive, t, cable->inputs & ~FDEMU_BIT(RADIAL_IN_USE));
	fdemu_wire(station);
	cable->stations[cable->nr_stations++] = station;
	return 0;
}

void fdemu_station_detach(struct fdemu_station *station, s64 now)
{
	struct fdemu_cable *cable = station->cable;
	unsigned int i, kept = 0;

	if (cable->holder == station)
		fdemu_cable_let_go(cable, fdemu_cable_catch_up(cable, now), true);

	for (i = 0; i < cable->nr_stations; i++)
		if (cable->stations[i] != station)
			cable->stations[kept++] = cable->stations[i];
	cable->nr_stations = kept;
}

/* The time at which a hand can change the drive without spoiling a write. */
static s64 quiet_time(struct fdemu_station *station, s64 now)
{
	struct fdemu_cable *cable = station->cable;

	fdemu_cable_catch_up(cable, now);
	if (!cable->claimant)
		cable->time = max(cable->time, station->drive.at[FDEMU_AT_ERASED]);
	return cable->time;
}

int fdemu_station_set_straps(struct fdemu_station *station, s64 now, u64 fitted, char *reason)
{
	int err = fdemu_straps_check(station->drive.model, fitted, reason);

	if (err)
		return err;
	fdemu_drive_set_straps(&station->drive, quiet_time(station, now), fitted);
	fdemu_wire(station);
	return 0;
}

int fdemu_station_check_medium(const struct fdemu_station *station,
			       const struct fdemu_medium *medium, char *reason)
{
	const struct fdemu_drive *drive = &station->drive;
	u32 pulses = fdemu_drive_sector_pulses(drive);
	u32 i;

	if (!medium->desc.holes)
		return 0;
	if (!pulses)
		return fdemu_refuse(reason, -EMEDIUMTYPE,
				    "the disk is hard-sectored, and %s is not strapped to give sector pulses",
				    drive->name);

	for (i = 0; i < medium->desc.nr_tracks; i++)
		if (medium->tracks[i].desc.nr_sectors > pulses)
			return fdemu_refuse(reason, -EMEDIUMTYPE,
					    "the disk has %u hard sectors a track, and %s is strapped for %u",
					    medium->tracks[i].desc.nr_sectors, drive->name, pulses);
	return 0;
}

void fdemu_station_set_medium(struct fdemu_station *station, s64 now,
			      struct fdemu_medium *medium, bool protected)
{
	if (station->drive.medium)
		fdemu_cable_abort(station, now, -ENOMEDIUM, "the disk was taken out");
	if (medium)
		station->last_error[0] = '\0';
	fdemu_drive_set_medium(&station->drive, quiet_time(station, now), medium, protected);
	station->last_run.track = NULL;
}

void fdemu_station_remake_medium(struct fdemu_station *station, struct fdemu_medium *medium)
{
	station->drive.medium = medium;
	station->last_run.track = NULL;
}

void fdemu_station_let_go(struct fdemu_station *station, s64 now)
{
	struct fdemu_cable *cable = station->cable;

	if (!cable->job && !cable->claimant)
		fdemu_cable_let_go(cable, fdemu_cable_catch_up(cable, now), true);
}

bool fdemu_station_locked(struct fdemu_station *station, s64 now)
{
	return fdemu_drive_locked(&station->drive, fdemu_cable_catch_up(station->cable, now)) &&
	       !station->drive.door_open;
}

int fdemu_station_set_door(struct fdemu_station *station, s64 now, bool open)
{
	if (open && fdemu_station_locked(station, now))
		return -EBUSY;
	if (open && !station->drive.door_open)
		fdemu_cable_interrupt(station, now, -EIO, "not ready: the door was opened");
	fdemu_drive_set_door(&station->drive, quiet_time(station, now), open);
	return 0;
}
