// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdint.h>
#include <stdlib.h>

#include <fdemu/format.h>

#include "disk/formats/formats.h"
#include "model_rig.h"

struct fdemu_medium *rig_medium(const struct fdemu_medium_desc *desc, char *reason)
{
	struct fdemu_medium *medium;

	if (fdemu_medium_check(desc, reason))
		return NULL;
	medium = calloc(1, fdemu_medium_size(desc));
	if (fdemu_medium_init(medium, desc, (void *)(uintptr_t)desc->tracks,
			      (void *)(uintptr_t)desc->sectors, reason)) {
		free(medium);
		return NULL;
	}
	return medium;
}

struct fdemu_medium *rig_format(const char *name, int interleave, int skew)
{
	struct fdemu_format format = *fdemu_format_find(name);
	struct fdemu_error error = { };
	struct fdemu_medium_desc desc;
	struct fdemu_medium *medium;

	format.interleave = interleave;
	format.skew = skew;
	if (fdemu_format_desc(&format, &desc, &error))
		errx(1, "%s: %s", name, error.message);
	medium = rig_medium(&desc, error.message);
	if (!medium)
		errx(1, "%s: %s", name, error.message);
	fdemu_desc_free(&desc);
	return medium;
}

void rig_start(struct rig *rig, const char *model, struct fdemu_medium *medium)
{
	char reason[FDEMU_REASON_LEN];

	memset(rig, 0, sizeof(*rig));
	if (fdemu_unit_attach(&rig->unit, &rig->controller, fdemu_model_find(model), "rig", 0,
				 reason))
		errx(1, "%s", reason);
	rig->medium = medium;
	fdemu_unit_set_medium(&rig->unit, 0, medium, false);
}

void rig_stop(struct rig *rig)
{
	free(rig->medium);
}

int rig_run(struct fdemu_unit *unit, struct fdemu_job *job)
{
	fdemu_unit_submit(unit, job, unit->controller->time);
	if (fdemu_controller_run(unit->controller, FDEMU_NEVER) != job)
		errx(1, "a job did not end");
	return job->error;
}

static int transfer(struct rig *rig, enum fdemu_job_kind kind, u32 offset, u32 bytes, void *buffer)
{
	struct fdemu_job job = {
		.kind = kind, .offset = offset, .end = offset + bytes, .buffer = buffer
	};

	return rig_run(&rig->unit, &job);
}

int rig_read(struct rig *rig, u32 offset, u32 bytes, void *buffer)
{
	return transfer(rig, FDEMU_JOB_READ, offset, bytes, buffer);
}

int rig_write(struct rig *rig, u32 offset, u32 bytes, void *buffer)
{
	return transfer(rig, FDEMU_JOB_WRITE, offset, bytes, buffer);
}

int rig_command(struct rig *rig, enum fdemu_op op, u8 cyl, u8 side, u8 number)
{
	static struct fdemu_sector_desc buffer[FDEMU_MAX_SECTOR_SIZE / 16];
	struct fdemu_command command = {
		.op = op, .cyl = cyl, .side = side, .number = number, .length = sizeof(buffer)
	};
	struct fdemu_job job = { .kind = FDEMU_JOB_COMMAND, .command = &command, .buffer = buffer };

	return rig_run(&rig->unit, &job);
}

void rig_idle(struct rig *rig, s64 ns)
{
	fdemu_controller_catch_up(&rig->controller, rig->controller.time + ns);
}

void rig_mark(struct rig *rig)
{
	memcpy(rig->marked, rig->unit.log.stats, sizeof(rig->marked));
}

s64 rig_stat(const struct rig *rig, enum fdemu_stat stat)
{
	return rig->unit.log.stats[stat] - rig->marked[stat];
}
