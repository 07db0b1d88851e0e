// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "drive/models.h"
#include "model/drive/lines.h"
#include "panel.h"

/* Reads sysfs files until one fails, and keeps that result in @ret. */
struct look {
	const struct fdemu_device *device;
	struct fdemu_error *err;
	int ret;
};

static void look_text(struct look *look, const char *name, char *text, size_t size)
{
	if (!look->ret)
		look->ret = fdemu_device_get(look->device, name, text, size, look->err);
}

static int look_number(struct look *look, const char *name)
{
	char text[FDEMU_NAME_LEN] = "";

	look_text(look, name, text, sizeof(text));
	return atoi(text);
}

static uint64_t look_lines(struct look *look, const struct fdemu_model *model)
{
	uint64_t lines = 0;
	char name[64];

	for (unsigned int line = 0; line < FDEMU_NR_LINES; line++) {
		if (!(model->lines & BIT_ULL(line)))
			continue;
		snprintf(name, sizeof(name), "signals/%s", fdemu_line_name(line));
		if (look_number(look, name))
			lines |= BIT_ULL(line);
	}
	return lines;
}

int fdemu_device_panel(const struct fdemu_device *device, struct fdemu_panel *panel,
		       struct fdemu_error *err)
{
	struct look look = { .device = device, .err = err };
	const struct fdemu_model *model;
	int ret;

	look_text(&look, "model", panel->model, sizeof(panel->model));
	if (look.ret)
		return look.ret;
	ret = fdemu_model_named(panel->model, &model, err);
	if (ret)
		return ret;

	panel->lines = look_lines(&look, model);
	panel->position = look_number(&look, "position");
	panel->positions = model->cylinders;
	panel->cylinder = look_number(&look, "cylinder");
	panel->cable = look_number(&look, "cable");
	panel->present = look_number(&look, "medium/present");
	panel->write_protect = look_number(&look, "medium/write_protect");
	panel->dirty = look_number(&look, "medium/dirty");
	look_text(&look, "speed", panel->speed, sizeof(panel->speed));
	look_text(&look, "medium/format", panel->format, sizeof(panel->format));
	look_text(&look, "last_transfer", panel->last_transfer, sizeof(panel->last_transfer));
	look_text(&look, "last_error", panel->last_error, sizeof(panel->last_error));
	look_text(&look, "medium/file", panel->file, sizeof(panel->file));
	return look.ret;
}
