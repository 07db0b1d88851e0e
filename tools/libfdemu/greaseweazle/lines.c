// SPDX-License-Identifier: GPL-2.0
/*
 * How the adapter's pins are wired to the drive's lines, and the passing of time
 * on them. Unit n selects with the drive's nth select line, on either bus.
 */
#include "adapter.h"

/* A command and its answer take a frame of full-speed USB, however quick the client. */
#define LATENCY_NS	(1 * NSEC_PER_MSEC)

/* The most drive time that passes between two polls of the port. */
#define SLICE_NS	(20 * NSEC_PER_MSEC)

/* At a high speed a moment's idleness is hours, with every index pulse in them. */
#define MAX_IDLE_NS	(66 * NSEC_PER_SEC)

/* Between clients a drive has time to come to rest, or an 8-inch one up to speed. */
#define REST_NS		(3 * NSEC_PER_SEC)

static const struct {
	uint8_t select[GW_MAX_UNITS];
	uint8_t motor[GW_MAX_UNITS];
} buses[GW_NR_BUSES] = {
	[GW_BUS_PC]		= { { 14, 12 }, { 10, 16 } },
	[GW_BUS_SHUGART]	= { { 10, 12, 14, 6 }, { 16, 16, 16, 16 } },
};

unsigned int fdemu_gw_select_pin(unsigned int bus, unsigned int unit)
{
	return unit < GW_MAX_UNITS ? buses[bus].select[unit] : 0;
}

unsigned int fdemu_gw_motor_pin(unsigned int bus, unsigned int unit)
{
	return unit < GW_MAX_UNITS ? buses[bus].motor[unit] : 0;
}

uint64_t fdemu_gw_select_line(const struct fdemu_model *model, unsigned int unit)
{
	return (model->mini ? FDEMU_BIT(DRIVE_SELECT_0) : FDEMU_BIT(DRIVE_SELECT_1)) << unit;
}

/* An 8-inch drive's motor runs from the mains. */
uint64_t fdemu_gw_motor_line(const struct fdemu_model *model)
{
	return model->mini ? FDEMU_BIT(MOTOR_ON) : FDEMU_BIT(HEAD_LOAD);
}

static uint64_t inputs_of(const struct fdemu_gw *gw)
{
	const struct fdemu_model *model = gw->cable->model;
	unsigned int bus = gw->bus == GW_BUS_NONE ? GW_BUS_SHUGART : gw->bus;
	uint64_t inputs = gw->signals;

	/* There is no pin 0, which is what a unit that the bus lacks has. */
	for (unsigned int unit = 0; unit < GW_MAX_UNITS; unit++) {
		if (gw->pins & BIT(fdemu_gw_select_pin(bus, unit)))
			inputs |= fdemu_gw_select_line(model, unit);
		if (gw->pins & BIT(fdemu_gw_motor_pin(bus, unit)))
			inputs |= fdemu_gw_motor_line(model);
	}
	if (gw->pins & BIT(GW_PIN_DENSITY))
		inputs |= FDEMU_BIT(LOW_CURRENT) | FDEMU_BIT(NORMAL_DENSITY);
	if (gw->pins & BIT(GW_PIN_IN_USE))
		inputs |= FDEMU_BIT(IN_USE);
	return inputs & model->lines;
}

int fdemu_gw_pace(struct fdemu_gw *gw)
{
	unsigned int speed = gw->cable->speed;
	int64_t due_ns = speed ? gw->started_ns + fdemu_gw_time(gw) / speed : 0;

	gw->paced_ns = fdemu_gw_time(gw);
	return gw->port->pause(gw->port, max(due_ns - fdemu_gw_real_ns(), 0));
}

int fdemu_gw_drive(struct fdemu_gw *gw, int64_t ns, uint32_t flags)
{
	struct fdemu_lines lines = {
		.inputs = inputs_of(gw), .wait_ns = min(ns, SLICE_NS), .flags = flags,
	};
	int ret = gw->cable->ops->lines(gw->cable, &lines, gw->err);

	if (ret)
		return ret;
	gw->index_edge = lines.lines & ~gw->now.lines & FDEMU_BIT(INDEX) &&
			 (int64_t)lines.time_ns - gw->index_ns >=
			 fdemu_gw_delay_ns(gw, GW_INDEX_MASK_US);
	if (gw->index_edge)
		gw->index_ns = lines.time_ns;
	gw->now = lines;

	for (unsigned int rule = 0; rule < FDEMU_NR_RULES; rule++)
		if (lines.violations & BIT(rule))
			fdemu_gw_advise(gw, rule);
	return fdemu_gw_time(gw) - gw->paced_ns >= SLICE_NS ? fdemu_gw_pace(gw) : 0;
}

int fdemu_gw_signal(struct fdemu_gw *gw, uint64_t lines, bool asserted)
{
	gw->signals = asserted ? gw->signals | lines : gw->signals & ~lines;
	return fdemu_gw_drive(gw, 0, 0);
}

int fdemu_gw_wait_until(struct fdemu_gw *gw, int64_t time_ns)
{
	int ret = 0;

	while (!ret && fdemu_gw_time(gw) < time_ns)
		ret = fdemu_gw_drive(gw, time_ns - fdemu_gw_time(gw), 0);
	return ret;
}

int fdemu_gw_wait(struct fdemu_gw *gw, int64_t ns)
{
	return fdemu_gw_drive(gw, 0, 0) ?: fdemu_gw_wait_until(gw, fdemu_gw_time(gw) + ns);
}

static int claim(struct fdemu_gw *gw)
{
	struct fdemu_gw_cable *cable = gw->cable;
	int ret = cable->ops->claim(cable, gw->err);
	int64_t rest_ns = cable->stands_still ? REST_NS : 0;

	if (ret < 0)
		return ret;

	/* A real adapter has its cable to itself, but here block I/O may have moved a head. */
	for (unsigned int unit = 0; ret && unit < GW_MAX_UNITS; unit++)
		gw->units[unit].found = false;
	gw->claimed = true;
	gw->now = (struct fdemu_lines){};
	gw->started_ns = fdemu_gw_real_ns() - rest_ns / (cable->speed ?: 1);
	gw->paced_ns = rest_ns;
	gw->index_ns = FDEMU_LONG_AGO;
	gw->settled_ns = 0;
	gw->write_ns = 0;
	gw->held_ns = 0;
	gw->told = 0;
	return fdemu_gw_wait(gw, rest_ns);
}

int fdemu_gw_engage(struct fdemu_gw *gw)
{
	unsigned int speed = gw->cable->speed;
	int64_t late_ns;

	if (!gw->claimed)
		return claim(gw);
	if (!speed)
		return fdemu_gw_wait(gw, LATENCY_NS);

	late_ns = fdemu_gw_real_ns() - gw->started_ns - fdemu_gw_time(gw) / speed;
	if (late_ns > MAX_IDLE_NS / speed) {
		gw->started_ns += late_ns - MAX_IDLE_NS / speed;
		late_ns = MAX_IDLE_NS / speed;
	}
	return fdemu_gw_wait(gw, max(late_ns * speed, LATENCY_NS));
}

static bool in_use(const struct fdemu_gw *gw)
{
	return gw->pins & ~(BIT(GW_PIN_DENSITY) | BIT(GW_PIN_IN_USE));
}

void fdemu_gw_rest(struct fdemu_gw *gw)
{
	if (!gw->claimed || in_use(gw))
		return;
	gw->cable->ops->release(gw->cable);
	gw->claimed = false;
}

void fdemu_gw_let_go(struct fdemu_gw *gw)
{
	gw->pins &= BIT(GW_PIN_DENSITY) | BIT(GW_PIN_IN_USE);
	gw->unit = GW_NO_SELECTION;
	for (unsigned int unit = 0; unit < GW_MAX_UNITS; unit++)
		gw->units[unit].motor = false;
	fdemu_gw_rest(gw);
}
