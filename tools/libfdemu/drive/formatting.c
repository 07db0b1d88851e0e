// SPDX-License-Identifier: GPL-2.0
/* Formatting the disk in a drive. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include <fdemu/image.h>

#include "controller.h"
#include "device.h"
#include "image/image.h"

/* Remove from @losses what layout options can restore when the raw file is next opened. */
static void excuse(const char *path, const struct fdemu_format *format, struct fdemu_losses *losses,
		   struct fdemu_error *err)
{
	unsigned int *count = losses->count;
	char words[FDEMU_MESSAGE_LEN];

	fdemu_format_words(format, words, sizeof(words));
	if (count[FDEMU_LOSS_LABEL_MARKS])
		fdemu_warn(err,
			   "%s: a raw image cannot hold the deleted-data marks of the unused labels; their text is all there",
			   path);
	if (count[FDEMU_LOSS_ORDER])
		fdemu_warn(err,
			   "%s: a raw image cannot keep the sector order; insert it with %s --interleave %u --skew %u",
			   path, words, format->interleave, format->skew);
	else if (count[FDEMU_LOSS_LAYOUT] || count[FDEMU_LOSS_IDS])
		fdemu_warn(err, "%s: the image file will not tell this layout; insert it with %s",
			   path, words);

	count[FDEMU_LOSS_LABEL_MARKS] = 0;
	count[FDEMU_LOSS_ORDER] = 0;
	count[FDEMU_LOSS_LAYOUT] = 0;
	count[FDEMU_LOSS_IDS] = 0;
}

static int check_container(const struct fdemu_device *device, const struct fdemu_format *format,
			   struct fdemu_error *err)
{
	char container[FDEMU_NAME_LEN], lost[FDEMU_MESSAGE_LEN];
	const char *path = fdemu_device_path(device);
	struct fdemu_error quiet = {};
	struct fdemu_losses losses, rest;
	struct fdemu_disk *disk;
	int ret;

	ret = fdemu_device_get(device, "medium/container", container, sizeof(container), err) ?:
	      fdemu_format_disk(format, &disk, err);
	if (ret)
		return ret;
	ret = fdemu_disk_encode(disk, container, NULL, &losses, err);
	fdemu_disk_free(disk);
	if (ret)
		return fdemu_fail(err, ret, "%s: its image file cannot hold that format: %s", path,
				  err->message);

	rest = losses;
	excuse(path, format, &rest, &quiet);
	if (fdemu_losses_text(&rest, lost, sizeof(lost)))
		return fdemu_fail(err, -EMEDIUMTYPE,
				  "%s: its image file is %s, which would lose %s; convert it first",
				  path, container, lost);
	excuse(path, format, &losses, err);
	return 0;
}

static int check_file(struct fdemu_device *device, const struct fdemu_format *format,
		      struct fdemu_error *err)
{
	const char *path = fdemu_device_path(device);
	struct fdemu_state state;
	int ret = fdemu_device_state(device, &state, err);

	if (ret || (state.insert_flags & FDEMU_INSERT_SCRATCH))
		return ret;
	if (!(state.flags & FDEMU_STATE_KEPT))
		return fdemu_fail(err, -EIO,
				  "%s: the disk has no keeper to save it; run 'fdemuctl adopt %s' first",
				  path, path);
	return check_container(device, format, err);
}

static int begin(int fd, const struct fdemu_device *device, const struct fdemu_format_job *job,
		 struct fdemu_error *err)
{
	struct fdemu_format_begin arg = {
		.drive = fdemu_device_number(device),
		.flags = job->verify ? FDEMU_FORMAT_VERIFY : 0,
	};
	int ret = fdemu_format_desc(&job->format, &arg.medium, err);

	if (ret)
		return ret;
	snprintf(arg.format, sizeof(arg.format), "%s", job->format.name);
	ret = fdemu_ioctl(fd, FDEMU_CTL_FORMAT_BEGIN, &arg, arg.reason, fdemu_device_path(device),
			  err);
	fdemu_desc_free(&arg.medium);
	return ret;
}

/* Returns how many tracks failed to verify. */
static int write_tracks(int fd, const char *path, const struct fdemu_format_job *job,
			struct fdemu_error *err)
{
	struct fdemu_format_next next;
	int done = 0, bad = 0;

	do {
		int ret;

		next = (struct fdemu_format_next){};
		ret = fdemu_ioctl(fd, FDEMU_CTL_FORMAT_NEXT, &next, next.reason, path, err);
		if (ret)
			return fdemu_fail(err, ret, "%s; the disk is as it was", err->message);
		done++;
		bad += next.bad;
		if (job->progress)
			job->progress(job->context, &next, done + next.remaining);
	} while (next.remaining);
	return bad;
}

int fdemu_device_format(struct fdemu_device *device, const struct fdemu_format_job *job,
			struct fdemu_error *err)
{
	struct fdemu_target target = { .drive = fdemu_device_number(device) };
	const char *path = fdemu_device_path(device);
	int fd = fdemu_control_open(err);
	int bad, ret;

	if (fd < 0)
		return fd;
	/* Beginning changes nothing, and the drive's refusals come before those of the file. */
	bad = begin(fd, device, job, err) ?: check_file(device, &job->format, err) ?:
	      write_tracks(fd, path, job, err);
	close(fd);
	if (bad < 0)
		return bad;

	ret = fdemu_device_control(device, FDEMU_CTL_SYNC, &target, target.reason, err);
	if (ret)
		return fdemu_fail(err, ret, "%s; the new disk is only in the drive", err->message);
	if (bad)
		return fdemu_fail(err, -ENODATA, "%s: formatted, but %d track%s failed to verify",
				  path, bad, bad == 1 ? "" : "s");
	return 0;
}
