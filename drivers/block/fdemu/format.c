// SPDX-License-Identifier: GPL-2.0
/*
 * Formatting a whole disk. The drive writes a new medium, a track at each call,
 * while the keeper goes on seeing the old one; the last call makes the change.
 */
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "fdemu.h"

/**
 * struct fdemu_formatting - a format in progress
 * @medium: what the disk is to become
 * @name: of its format
 * @verify: read each track back
 * @next: twice the cylinder, plus the side, at which to go on
 * @remaining: tracks still to write
 */
struct fdemu_formatting {
	struct fdemu_medium *medium;
	char name[FDEMU_NAME_LEN];
	bool verify;
	u32 next;
	u32 remaining;
};

static int take_drive(struct fdemu_unit *unit, struct fdemu_medium *medium, char *reason)
{
	struct fdemu_drive *drive = &unit->station.drive;

	if (!unit->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (unit->openers || unit->access != FDEMU_ACCESS_OPEN)
		return fdemu_refuse(reason, -EBUSY, "the disk is in use: unmount or close it first");
	if (drive->protected && !fdemu_channel_may_write(drive))
		return fdemu_refuse(reason, -EROFS, "the disk is write-protected");

	fdemu_fault_copy_defects(medium, unit->medium);
	fdemu_station_remake_medium(&unit->station, medium);
	unit->access = FDEMU_ACCESS_FORMATTING;
	return 0;
}

int fdemu_format_begin(struct fdemu_unit *unit, struct fdemu_session *session,
		       struct fdemu_format_begin *begin)
{
	struct fdemu_formatting *format;
	int err;

	if ((begin->flags & ~FDEMU_FORMAT_VERIFY) || !fdemu_is_string(begin->format) ||
	    !begin->medium.nr_tracks)
		return -EINVAL;

	format = kzalloc(sizeof(*format), GFP_KERNEL);
	if (!format)
		return -ENOMEM;
	format->medium = fdemu_media_load(unit, &begin->medium, begin->reason);
	if (IS_ERR(format->medium)) {
		err = PTR_ERR(format->medium);
		goto out_format;
	}
	strscpy(format->name, begin->format, sizeof(format->name));
	format->verify = begin->flags & FDEMU_FORMAT_VERIFY;
	format->remaining = begin->medium.nr_tracks;

	mutex_lock(&unit->change_lock);
	spin_lock_irq(&unit->engine->lock);
	err = take_drive(unit, format->medium, begin->reason);
	spin_unlock_irq(&unit->engine->lock);
	mutex_unlock(&unit->change_lock);
	if (err)
		goto out_medium;

	session->format = format;
	return 0;

out_medium:
	vfree(format->medium);
out_format:
	kfree(format);
	return err;
}

/* Give the drive back, with the new disk or the old one, and free the other. */
static void end_format(struct fdemu_session *session, bool complete)
{
	struct fdemu_formatting *format = session->format;
	struct fdemu_unit *unit = session->unit;

	mutex_lock(&unit->change_lock);
	if (complete)
		fdemu_media_forget(unit, format->medium->desc.bytes);

	mutex_lock(&unit->medium_lock);
	if (complete) {
		strscpy(unit->origin.source.format, format->name, FDEMU_NAME_LEN);
		unit->formats++;
	}

	spin_lock_irq(&unit->engine->lock);
	if (complete) {
		format->medium->generation = unit->medium->generation + 1;
		swap(unit->medium, format->medium);
	}
	fdemu_station_remake_medium(&unit->station, unit->medium);
	unit->access = FDEMU_ACCESS_OPEN;
	fdemu_keeper_update_pin(unit);
	fdemu_keeper_notify(unit);
	spin_unlock_irq(&unit->engine->lock);
	mutex_unlock(&unit->medium_lock);

	if (complete)
		fdemu_media_announce(unit);
	mutex_unlock(&unit->change_lock);

	vfree(format->medium);
	kfree(format);
	session->format = NULL;
}

int fdemu_format_next(struct fdemu_session *session, struct fdemu_format_next *next)
{
	struct fdemu_formatting *format = session->format;
	struct fdemu_command command = { };
	struct fdemu_job job = { .kind = FDEMU_JOB_FORMAT, .command = &command };
	int err;

	if (next->flags || memchr_inv(next->reserved, 0, sizeof(next->reserved)))
		return -EINVAL;
	if (!format)
		return fdemu_refuse(next->reason, -EINVAL, "no format is in progress");

	while (!fdemu_medium_track(format->medium, format->next / 2, format->next % 2))
		format->next++;
	command.cyl = format->next / 2;
	command.side = format->next % 2;
	job.verify = format->verify;

	err = fdemu_engine_execute(session->unit, &job, 0, command.reason);
	strscpy(next->reason, command.reason, sizeof(next->reason));
	next->cyl = command.cyl;
	next->side = command.side;
	next->bad = err == -ENODATA;
	if (!err || next->bad) {
		err = 0;
		format->next++;
		format->remaining--;
	}

	next->remaining = format->remaining;
	if (!format->remaining)
		end_format(session, true);
	return err;
}

void fdemu_format_abandon(struct fdemu_session *session)
{
	if (session->format)
		end_format(session, false);
}
