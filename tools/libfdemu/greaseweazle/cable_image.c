// SPDX-License-Identifier: GPL-2.0
/* A cable in this process, with one drive which holds the disk of an image file. */
#include "drive/keeper/keeper.h"
#include "drive/models.h"
#include "drive/saving.h"
#include "image/raw/raw.h"

#include "cable.h"

/**
 * struct image_cable - the drive and its disk
 * @cable: what the adapter sees of it
 * @controller: keeps the clock and passes the lines on; its only job is the claim
 * @unit: the drive
 * @medium: the disk
 * @file: the image file; locked if the disk is saved to it
 * @bytes: the contents of @file
 * @options: the layout options with which @file is read
 * @raw: @file is a raw image
 * @saved: writes go to @file
 * @claimed_at: the controller's time at the last claim
 */
struct image_cable {
	struct fdemu_gw_cable cable;
	struct fdemu_controller controller;
	struct fdemu_unit unit;
	struct fdemu_medium *medium;
	struct fdemu_file *file;
	struct fdemu_bytes bytes;
	struct fdemu_format_options options;
	bool raw;
	bool saved;
	s64 claimed_at;
};

static struct image_cable *image_cable(struct fdemu_gw_cable *cable)
{
	return (struct image_cable *)cable;
}

static int image_claim(struct fdemu_gw_cable *cable, struct fdemu_error *err)
{
	struct image_cable *ic = image_cable(cable);
	struct fdemu_job job = { .kind = FDEMU_JOB_CLAIM };

	(void)err;
	fdemu_unit_submit(&ic->unit, &job, fdemu_controller_time(&ic->controller));
	fdemu_controller_run(&ic->controller, FDEMU_NEVER);
	ic->claimed_at = fdemu_controller_time(&ic->controller);
	return 0;
}

static void image_release(struct fdemu_gw_cable *cable)
{
	struct fdemu_controller *controller = &image_cable(cable)->controller;

	fdemu_controller_release(controller, fdemu_controller_time(controller));
}

static int image_lines(struct fdemu_gw_cable *cable, struct fdemu_lines *lines,
		       struct fdemu_error *err)
{
	struct image_cable *ic = image_cable(cable);

	(void)err;
	lines->time_ns = fdemu_controller_time(&ic->controller) - ic->claimed_at;
	fdemu_controller_drive_lines(&ic->controller, lines);
	return 0;
}

static int image_read_track(struct fdemu_gw_cable *cable, struct fdemu_read_track *read,
			    struct fdemu_medium **medium, struct fdemu_error *err)
{
	struct image_cable *ic = image_cable(cable);
	struct fdemu_unit *unit;
	int ret = fdemu_controller_read_track(&ic->controller, read, &unit);

	read->drive = unit ? 0 : FDEMU_ANY;
	*medium = unit ? ic->medium : NULL;
	return ret ? fdemu_fail(err, ret, "%s", read->reason) : 0;
}

/* The file is decoded anew for each track, so that a refusal leaves nothing to undo. */
static int save(struct image_cable *ic, const struct fdemu_gw_change *change,
		struct fdemu_error *err)
{
	struct fdemu_error quiet = {};
	struct fdemu_image *image;
	struct fdemu_bytes bytes;
	int ret = ic->raw ? fdemu_gw_check_raw(ic->medium, change, err) : 0;

	if (ret)
		return ret;
	ret = fdemu_image_decode(ic->bytes.data, ic->bytes.size, ic->file->path, NULL, &ic->options,
				 &image, &quiet);
	if (ret)
		return fdemu_fail(err, ret, "%s", quiet.message);
	ret = fdemu_gw_keep(image, &ic->options, change, &bytes, err);
	fdemu_image_free(image);
	if (ret || !bytes.data)
		return ret ?: fdemu_file_locate(ic->file, err) ?: fdemu_file_confirm(ic->file, err);

	ret = fdemu_file_replace(ic->file, bytes.data, bytes.size, err);
	free(ret ? bytes.data : ic->bytes.data);
	if (!ret)
		ic->bytes = bytes;
	return ret;
}

static int image_write_track(struct fdemu_gw_cable *cable, int drive,
			     struct fdemu_gw_change *change, struct fdemu_error *err)
{
	struct image_cable *ic = image_cable(cable);
	char reason[FDEMU_REASON_LEN];
	int ret;

	(void)drive;
	ret = fdemu_model_suits(cable->model, &change->desc, fdemu_desc_tracks(&change->desc),
				reason) ?:
	      fdemu_unit_check_track(&ic->unit, change->patch, reason);
	if (ret)
		return fdemu_fail(err, ret, "%s", reason);
	ret = ic->saved ? save(ic, change, err) : 0;
	if (ret)
		return ret;

	fdemu_unit_remake_medium(&ic->unit, change->after);
	free(ic->medium);
	ic->medium = change->after;
	change->after = NULL;
	return 0;
}

static int image_board(struct fdemu_gw_cable *cable, struct fdemu_gw_board *board,
		       struct fdemu_error *err)
{
	(void)err;
	*board = (struct fdemu_gw_board){
		.model = cable->model,
		.fitted = fdemu_drive_state(fdemu_unit_drive(&image_cable(cable)->unit)).fitted,
	};
	return 0;
}

static void image_close(struct fdemu_gw_cable *cable)
{
	struct image_cable *ic = image_cable(cable);

	fdemu_file_close(ic->file);
	free(ic->bytes.data);
	free(ic->medium);
	free(ic);
}

static const struct fdemu_gw_cable_ops image_ops = {
	.claim		= image_claim,
	.release	= image_release,
	.lines		= image_lines,
	.read_track	= image_read_track,
	.write_track	= image_write_track,
	.board		= image_board,
	.close		= image_close,
};

static int choose_model(struct image_cable *ic, const struct fdemu_image *image, const char *name,
			struct fdemu_error *err)
{
	struct fdemu_medium_desc desc;
	struct fdemu_error quiet = {};
	int ret = fdemu_image_map(image, fdemu_image_cylinders(image), &desc, &quiet);

	if (ret)
		return fdemu_fail(err, ret, "%s", quiet.message);

	/* Any drive takes a blank disk, but this one is going to be written all over. */
	if (!name && !desc.nr_tracks)
		desc.nr_tracks = 1;
	ret = name ? fdemu_model_reads(name, &desc, err) : fdemu_model_choose(&desc, &name, err);
	ret = ret ?: fdemu_model_named(name, &ic->cable.model, err);
	if (!ret) {
		unsigned int reach = fdemu_model_reach(ic->cable.model, desc.flags);

		fdemu_desc_free(&desc);
		ret = fdemu_image_map(image, reach, &desc, err) ?:
		      fdemu_gw_medium_new(&desc, &ic->medium, err);
	}
	fdemu_desc_free(&desc);
	return ret;
}

/* Straps that do not suit the disk are allowed: finding that out is the point. */
static int load_drive(struct image_cable *ic, const struct fdemu_straps *straps, bool protected,
		      struct fdemu_error *err)
{
	const struct fdemu_model *model = ic->cable.model;
	char reason[FDEMU_REASON_LEN];
	u64 fitted;
	int ret = fdemu_model_strapped(model, straps, &fitted, err);

	if (ret)
		return ret;
	ret = fdemu_unit_attach(&ic->unit, &ic->controller, model, "the drive", 0, reason) ?:
	      fdemu_unit_set_straps(&ic->unit, 0, fitted, reason);
	if (ret)
		return fdemu_fail(err, ret, "%s", reason);
	fdemu_unit_set_medium(&ic->unit, 0, ic->medium, protected);
	return 0;
}

/* A drive knows of a data mark only whether it is deleted. */
static void warn_of_marks(const struct fdemu_image *image, struct fdemu_error *err)
{
	unsigned int count = fdemu_count_other_marks(image->disk, &fdemu_container_raw);

	if (count)
		fdemu_warn(err, "%s: %u data mark%s FA or F9 will read as FB or F8", image->name,
			   count, count == 1 ? "" : "s");
}

int fdemu_gw_cable_for_image(const char *path, const struct fdemu_insert_options *options,
			     struct fdemu_gw_cable **cable, struct fdemu_error *err)
{
	struct image_cable *ic = calloc(1, sizeof(*ic));
	const char *speed = options->speed ?: "real";
	struct fdemu_opened opened;
	bool protected;
	int ret;

	*cable = (struct fdemu_gw_cable *)ic;
	if (!ic)
		return fdemu_fail(err, -ENOMEM, "out of memory");
	ic->cable = (struct fdemu_gw_cable){ .ops = &image_ops, .speed = fdemu_gw_speed_of(speed) };
	ic->cable.stands_still = true;
	ic->options = options->format;
	ic->saved = !options->read_only && !options->scratch;

	ret = fdemu_speed_check(speed, err) ?:
	      fdemu_open_for_saving(path, &ic->options,
				    ic->saved ? FDEMU_SAVING_WANTED : FDEMU_SAVING_NONE, &opened,
				    err);
	if (ret)
		return ret;
	protected = options->read_only || *opened.why_protected.message;
	ic->saved &= !protected;
	ic->file = opened.file;
	ic->bytes = opened.bytes;
	ret = choose_model(ic, opened.image, options->model, err) ?:
	      load_drive(ic, &options->straps, protected, err);
	if (!ret) {
		ic->raw = opened.image->container == &fdemu_container_raw;
		fdemu_raw_pin(opened.image, &ic->options);
		warn_of_marks(opened.image, err);
		fdemu_warn_if_protected(&opened, err);
	}
	fdemu_image_free(opened.image);
	return ret;
}
