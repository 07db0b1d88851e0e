// SPDX-License-Identifier: GPL-2.0
/* The model's events, as trace events. */
#include "fdemu.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static u32 number(const struct fdemu_drive *drive)
{
	return container_of(drive, struct fdemu_unit, station.drive)->number;
}

static void on_step(const struct fdemu_drive *drive, s64 t, int position)
{
	trace_fdemu_step(number(drive), t, position);
}

static void on_head_load(const struct fdemu_drive *drive, s64 t, bool loaded)
{
	trace_fdemu_head(number(drive), t, loaded);
}

/* Seeks and transfers show as their steps and sectors. */
static void on_wait(const struct fdemu_drive *drive, s64 t, enum fdemu_stat part, s64 ns)
{
	if (part == FDEMU_STAT_SPINUP_NS)
		trace_fdemu_spinup(number(drive), t, ns);
	else if (part == FDEMU_STAT_SETTLE_NS)
		trace_fdemu_settle(number(drive), t, ns);
	else if (part == FDEMU_STAT_HEAD_LOAD_NS)
		trace_fdemu_head_load(number(drive), t, ns);
	else if (part == FDEMU_STAT_ROTATION_NS)
		trace_fdemu_rotation(number(drive), t, ns);
}

static void on_sector(const struct fdemu_drive *drive, s64 t, const struct fdemu_track *track,
		      const struct fdemu_sector *sector, bool write)
{
	trace_fdemu_sector(number(drive), t, track->desc.cyl, track->desc.side,
			   sector->desc.id_number, write);
}

static void on_error(const struct fdemu_drive *drive, s64 t, const char *text)
{
	trace_fdemu_error(number(drive), t, text);
}

static void on_violation(const struct fdemu_drive *drive, s64 t, enum fdemu_rule rule)
{
	trace_fdemu_violation(number(drive), t, fdemu_rule_name(rule));
}

static const struct fdemu_observer tracer = {
	.step = on_step,
	.head_load = on_head_load,
	.wait = on_wait,
	.sector = on_sector,
	.error = on_error,
	.violation = on_violation,
};

/* An observer makes the model go through steps and sectors one by one. */
void fdemu_trace_update(struct fdemu_cable *cable)
{
	bool on = trace_fdemu_step_enabled() || trace_fdemu_head_enabled() ||
		  trace_fdemu_spinup_enabled() || trace_fdemu_settle_enabled() ||
		  trace_fdemu_head_load_enabled() || trace_fdemu_rotation_enabled() ||
		  trace_fdemu_sector_enabled() || trace_fdemu_error_enabled() ||
		  trace_fdemu_violation_enabled();
	unsigned int i;

	for (i = 0; i < cable->nr_stations; i++)
		cable->stations[i]->drive.observer = on ? &tracer : NULL;
}
