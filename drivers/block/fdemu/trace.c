// SPDX-License-Identifier: GPL-2.0
/* The model's events, as trace events. */
#include "fdemu.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static u32 number(const struct fdemu_log *log)
{
	return fdemu_device_of(fdemu_unit_of_log(log))->number;
}

static void on_step(const struct fdemu_log *log, s64 t, int position)
{
	trace_fdemu_step(number(log), t, position);
}

static void on_head_load(const struct fdemu_log *log, s64 t, bool loaded)
{
	trace_fdemu_head(number(log), t, loaded);
}

/* Seeks and transfers show as their steps and sectors. */
static void on_wait(const struct fdemu_log *log, s64 t, enum fdemu_stat part, s64 ns)
{
	if (part == FDEMU_STAT_SPINUP_NS)
		trace_fdemu_spinup(number(log), t, ns);
	else if (part == FDEMU_STAT_SETTLE_NS)
		trace_fdemu_settle(number(log), t, ns);
	else if (part == FDEMU_STAT_HEAD_LOAD_NS)
		trace_fdemu_head_load(number(log), t, ns);
	else if (part == FDEMU_STAT_ROTATION_NS)
		trace_fdemu_rotation(number(log), t, ns);
}

static void on_sector(const struct fdemu_log *log, s64 t, const struct fdemu_track_desc *track,
		      const struct fdemu_sector_desc *sector, bool write)
{
	trace_fdemu_sector(number(log), t, track->cyl, track->side, sector->id_number, write);
}

static void on_error(const struct fdemu_log *log, s64 t, const char *text)
{
	trace_fdemu_error(number(log), t, text);
}

static void on_violation(const struct fdemu_log *log, s64 t, enum fdemu_rule rule)
{
	trace_fdemu_violation(number(log), t, fdemu_rule_name(rule));
}

static const struct fdemu_listener tracer = {
	.step = on_step,
	.head_load = on_head_load,
	.wait = on_wait,
	.sector = on_sector,
	.error = on_error,
	.violation = on_violation,
};

/* A listener makes the model go through steps and sectors one by one. */
bool fdemu_trace_update(struct fdemu_controller *ctl)
{
	bool on = trace_fdemu_step_enabled() || trace_fdemu_head_enabled() ||
		  trace_fdemu_spinup_enabled() || trace_fdemu_settle_enabled() ||
		  trace_fdemu_head_load_enabled() || trace_fdemu_rotation_enabled() ||
		  trace_fdemu_sector_enabled() || trace_fdemu_error_enabled() ||
		  trace_fdemu_violation_enabled();

	fdemu_controller_listen(ctl, on ? &tracer : NULL);
	return on;
}
