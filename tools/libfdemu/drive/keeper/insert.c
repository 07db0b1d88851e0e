// SPDX-License-Identifier: GPL-2.0
/* From an image file to a disk in a drive. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "drive/models.h"
#include "drive/pick.h"
#include "image/image.h"
#include "keeper.h"
#include "model/drive/catalogue.h"
#include "model/medium/medium.h"

/* How long a file stays locked while its last drive lets go of it, and how often to look. */
#define LETTING_GO_MS	1000
#define RETRY_MS	20

/**
 * struct insertion - an insert in progress
 * @options: what was asked for
 * @keeper: the file, the image and, once found, the drive
 * @arg: the call that is being made ready
 * @model: the drive's
 * @added: the drive is new
 * @old_straps: those of a named drive, to put back after a failure
 * @opened: the file and the image, which @keeper owns, and whether they can be saved
 */
struct insertion {
	const struct fdemu_insert_options *options;
	struct fdemu_keeper keeper;
	struct fdemu_insert arg;
	char model[FDEMU_NAME_LEN];
	bool added;
	struct fdemu_straps old_straps;
	struct fdemu_opened opened;
};

int fdemu_speed_check(const char *speed, struct fdemu_error *err)
{
	unsigned long factor = strtoul(speed, NULL, 10);

	if (!strcmp(speed, "real") || !strcmp(speed, "instant"))
		return 0;
	if (speed[0] != '0' && !speed[strspn(speed, "0123456789")] && factor &&
	    factor <= FDEMU_MAX_SPEED)
		return 0;
	return fdemu_fail(err, -EINVAL,
			  "the speed is real, instant or a whole factor from 1 to %u, not '%s'",
			  FDEMU_MAX_SPEED, speed);
}

static int open_image(struct insertion *ins, const char *path, struct fdemu_error *err)
{
	const struct fdemu_insert_options *options = ins->options;
	enum fdemu_saving saving = options->read_only || options->scratch ? FDEMU_SAVING_NONE :
									    FDEMU_SAVING_WANTED;
	int ret;

	for (int waited_ms = 0;; waited_ms += RETRY_MS) {
		ret = fdemu_open_for_saving(path, &options->format, saving, &ins->opened, err);
		if (ret != -EBUSY)
			break;
		if (waited_ms >= LETTING_GO_MS)
			return fdemu_fail(err, ret, "%s; it can also go in read-only or as scratch",
					  err->message);
		usleep(RETRY_MS * 1000);
	}
	if (ret)
		return ret;
	free(ins->opened.bytes.data);
	ins->keeper.file = ins->opened.file;
	ins->keeper.image = ins->opened.image;
	fdemu_keeper_begin(&ins->keeper, &options->format);

	if (options->read_only || *ins->opened.why_protected.message)
		ins->arg.flags = FDEMU_INSERT_PROTECT | FDEMU_INSERT_SCRATCH;
	else if (options->scratch)
		ins->arg.flags = FDEMU_INSERT_SCRATCH;
	else if (!fdemu_image_holds_marks(ins->keeper.image))
		ins->arg.flags = FDEMU_INSERT_NO_MARKS;
	return 0;
}

static int open_named_drive(struct insertion *ins, struct fdemu_error *err)
{
	const struct fdemu_insert_options *options = ins->options;
	int ret = fdemu_device_open(options->device, &ins->keeper.device, err);
	const struct fdemu_device *device = ins->keeper.device;
	uint64_t present;

	if (!ret)
		ret = fdemu_device_get(device, "model", ins->model, sizeof(ins->model), err);
	if (!ret)
		ret = fdemu_device_get_u64(device, "medium/present", &present, err);
	if (ret)
		return ret;
	if (options->model && strcmp(options->model, ins->model))
		return fdemu_fail(err, -EINVAL, "%s is a %s, not a %s", device->path, ins->model,
				  options->model);
	if (present)
		return fdemu_fail(err, -EBUSY,
				  "%s already has a disk; 'fdemuctl eject %s' takes it out",
				  device->path, device->path);
	return 0;
}

/* Find the drive, if there is one, and its model. @desc has only the cylinders that matter. */
static int choose_drive(struct insertion *ins, const struct fdemu_medium_desc *desc,
			struct fdemu_error *err)
{
	const struct fdemu_insert_options *options = ins->options;
	const char *model = options->model;
	int ret;

	if (options->device) {
		ret = open_named_drive(ins, err);
		return ret ? ret : fdemu_model_reads(ins->model, desc, err);
	}
	ret = model ? fdemu_model_reads(model, desc, err) : fdemu_model_choose(desc, &model, err);
	if (ret)
		return ret;
	ins->keeper.device = fdemu_pick_drive(desc, model, options);
	if (ins->keeper.device)
		return fdemu_device_get(ins->keeper.device, "model", ins->model, sizeof(ins->model),
					err);
	snprintf(ins->model, sizeof(ins->model), "%s", model);
	return 0;
}

static void count_warning(void *count, const char *message)
{
	(void)message;
	++*(unsigned int *)count;
}

/*
 * Which drive suits depends on the map, and the map on how far the drive
 * reaches. So a first map is made with its warnings hidden, and is kept if it had none.
 */
static int map_for_drive(struct insertion *ins, struct fdemu_error *err)
{
	struct fdemu_medium_desc *desc = &ins->arg.medium;
	const struct fdemu_image *image = ins->keeper.image;
	unsigned int warnings = 0, reach;
	struct fdemu_error first = { .warn = count_warning, .context = &warnings };
	int ret = fdemu_image_map(image, fdemu_image_cylinders(image), desc, &first);

	if (ret)
		return fdemu_fail(err, ret, "%s", first.message);
	ret = choose_drive(ins, desc, err);
	if (ret || !warnings)
		return ret;
	reach = fdemu_model_reach(fdemu_model_find(ins->model), desc->flags);
	fdemu_desc_free(desc);
	return fdemu_image_map(image, reach, desc, err);
}

static int set_straps(struct insertion *ins, struct fdemu_error *err)
{
	const struct fdemu_straps *straps = &ins->options->straps;
	struct fdemu_straps old = *straps;
	int ret;

	if (!straps->nr_settings)
		return 0;
	for (unsigned int i = 0; i < old.nr_settings; i++) {
		uint64_t fitted = 0;
		char name[32];

		/* A strap that is not there is for the kernel to explain. */
		snprintf(name, sizeof(name), "straps/%s", old.settings[i].name);
		fdemu_device_get_u64(ins->keeper.device, name, &fitted, err);
		old.settings[i].fitted = fitted;
	}
	ret = fdemu_device_set_straps(ins->keeper.device, straps, err);
	if (!ret)
		ins->old_straps = old;
	return ret;
}

static int put_in(struct insertion *ins, struct fdemu_error *err)
{
	const char *speed = ins->options->speed;
	struct fdemu_keeper *keeper = &ins->keeper;
	struct fdemu_error quiet = {};
	int ret;

	ins->arg.drive = keeper->device->number;
	fdemu_keeper_describe(keeper, fdemu_image_format(keeper->image), &ins->arg.source);
	ret = fdemu_device_control(keeper->device, FDEMU_CTL_INSERT, &ins->arg, ins->arg.reason,
				   err);
	if (ret)
		return ret;
	/* The keeper need not inherit a copy of the data. */
	fdemu_desc_free(&ins->arg.medium);
	if (speed || !ins->options->device)
		ret = fdemu_device_set(keeper->device, "speed", speed ? speed : "real", err);
	if (!ret && !(ins->arg.flags & FDEMU_INSERT_SCRATCH))
		ret = fdemu_keeper_start(keeper, err);
	if (ret)
		fdemu_device_control_idle(keeper->device, FDEMU_CTL_EJECT, FDEMU_EJECT_FORCE,
					  &quiet);
	return ret;
}

static int load_drive(struct insertion *ins, struct fdemu_error *err)
{
	struct fdemu_error quiet = {};
	int ret;

	if (!ins->keeper.device) {
		ret = fdemu_device_add(ins->model, NULL, &ins->keeper.device, err);
		if (ret)
			return ret;
		ins->added = true;
	}
	ret = set_straps(ins, err);
	if (!ret)
		ret = put_in(ins, err);
	if (ret && ins->added)
		fdemu_device_remove(ins->keeper.device, &quiet);
	else if (ret && ins->old_straps.nr_settings)
		fdemu_device_set_straps(ins->keeper.device, &ins->old_straps, &quiet);
	return ret;
}

/*
 * Inserts take turns from the choice of a drive until the disk is in it, by a
 * lock on the control node. Signals wait too: none may leave the job half done.
 */
static int insert_in_turn(struct insertion *ins, struct fdemu_error *err)
{
	int turn_fd = fdemu_control_open(err);
	sigset_t all, old;
	int ret;

	if (turn_fd < 0)
		return turn_fd;
	TEMP_FAILURE_RETRY(flock(turn_fd, LOCK_EX));
	ret = map_for_drive(ins, err);
	if (!ret) {
		sigfillset(&all);
		sigprocmask(SIG_BLOCK, &all, &old);
		ret = load_drive(ins, err);
		sigprocmask(SIG_SETMASK, &old, NULL);
	}
	close(turn_fd);
	return ret;
}

int fdemu_device_insert(const char *path, const struct fdemu_insert_options *options,
			struct fdemu_device **device, bool *added, struct fdemu_error *err)
{
	struct insertion ins = { .options = options };
	int ret = options->speed ? fdemu_speed_check(options->speed, err) : 0;

	ret = ret ?: open_image(&ins, path, err) ?: insert_in_turn(&ins, err);
	if (!ret) {
		fdemu_warn_if_protected(&ins.opened, err);
		if (!(ins.arg.flags & FDEMU_INSERT_SCRATCH))
			fdemu_file_warn_of_links(ins.keeper.file->path, err);
		/* The control descriptor is the keeper's now, and must close when that ends. */
		fdemu_device_end_role(ins.keeper.device);
		*device = ins.keeper.device;
		ins.keeper.device = NULL;
		if (added)
			*added = ins.added;
	}
	fdemu_desc_free(&ins.arg.medium);
	fdemu_keeper_release(&ins.keeper);
	return ret;
}
