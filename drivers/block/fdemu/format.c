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

static int take_drive(struct fdemu_device *dev, struct fdemu_medium *medium, char *reason)
{
	if (!dev->medium)
		return fdemu_refuse(reason, -ENOMEDIUM, "the drive is empty");
	if (dev->openers || dev->access != FDEMU_ACCESS_OPEN)
		return fdemu_refuse(reason, -EBUSY, "the disk is in use: unmount or close it first");
	if (fdemu_write_protected(dev))
		return fdemu_refuse(reason, -EROFS, "the disk is write-protected");

	fdemu_unit_remake_medium(&dev->unit, medium);
	dev->access = FDEMU_ACCESS_FORMATTING;
	return 0;
}

int fdemu_format_begin(struct fdemu_device *dev, struct fdemu_session *session,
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
	format->medium = fdemu_medium_load(dev, &begin->medium, begin->reason);
	if (IS_ERR(format->medium)) {
		err = PTR_ERR(format->medium);
		goto out_format;
	}
	strscpy(format->name, begin->format, sizeof(format->name));
	format->verify = begin->flags & FDEMU_FORMAT_VERIFY;
	format->remaining = begin->medium.nr_tracks;

	err = mutex_lock_killable(&dev->change_lock);
	if (err)
		goto out_medium;

	/* Defects are set under the medium's lock, so the copy can be made with interrupts on. */
	mutex_lock(&dev->medium_lock);
	if (dev->medium)
		fdemu_fault_copy_defects(format->medium, dev->medium);
	spin_lock_irq(&dev->cable->lock);
	err = take_drive(dev, format->medium, begin->reason);
	spin_unlock_irq(&dev->cable->lock);
	mutex_unlock(&dev->medium_lock);
	mutex_unlock(&dev->change_lock);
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
	struct fdemu_device *dev = session->dev;

	mutex_lock(&dev->change_lock);
	if (complete)
		fdemu_medium_forget(dev, fdemu_medium_desc(format->medium)->bytes);

	mutex_lock(&dev->medium_lock);
	if (complete) {
		strscpy(dev->source.format, format->name, FDEMU_NAME_LEN);
		dev->formats++;
	}

	spin_lock_irq(&dev->cable->lock);
	if (complete) {
		fdemu_medium_set_generation(format->medium,
					    fdemu_medium_generation(dev->medium) + 1);
		swap(dev->medium, format->medium);
	}
	fdemu_unit_remake_medium(&dev->unit, dev->medium);
	dev->access = FDEMU_ACCESS_OPEN;
	fdemu_keeper_update_pin(dev);
	fdemu_keeper_notify(dev);
	spin_unlock_irq(&dev->cable->lock);
	mutex_unlock(&dev->medium_lock);

	if (complete)
		fdemu_medium_announce(dev);
	mutex_unlock(&dev->change_lock);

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

	err = fdemu_cable_execute(session->dev, &job, 0, command.reason);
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
