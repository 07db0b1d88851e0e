// SPDX-License-Identifier: GPL-2.0
/* Stepping. Once it has found track 00 the adapter only counts pulses, lost ones too. */
#include "adapter.h"

#define DIRECTION_SETUP_NS	(10 * NSEC_PER_USEC)
#define PULSE_NS		(15 * NSEC_PER_USEC)
#define MAX_STEPS_OUT		256

static bool at_track00(const struct fdemu_gw *gw)
{
	return gw->now.lines & FDEMU_BIT(TRACK00);
}

static int set_direction(struct fdemu_gw *gw, bool inwards)
{
	return fdemu_gw_signal(gw, FDEMU_BIT(DIRECTION), inwards) ?:
	       fdemu_gw_wait(gw, DIRECTION_SETUP_NS);
}

static int step(struct fdemu_gw *gw)
{
	return fdemu_gw_signal(gw, FDEMU_BIT(STEP), true) ?: fdemu_gw_wait(gw, PULSE_NS) ?:
	       fdemu_gw_signal(gw, FDEMU_BIT(STEP), false) ?:
	       fdemu_gw_wait(gw, fdemu_gw_delay_ns(gw, GW_STEP_US));
}

static int settle(struct fdemu_gw *gw)
{
	return fdemu_gw_wait(gw, fdemu_gw_delay_ns(gw, GW_SETTLE_MS));
}

static int find_track00(struct fdemu_gw *gw)
{
	int ret = set_direction(gw, false);

	for (int steps = 0; !ret && !at_track00(gw); steps++) {
		if (steps == MAX_STEPS_OUT) {
			fdemu_gw_advise(gw, FDEMU_GW_NO_TRACK0);
			return GW_NO_TRACK0;
		}
		ret = step(gw);
	}
	return ret ?: settle(gw);
}

/* A seek returns before the head has settled; the next command waits for that. */
static int seek(struct fdemu_gw *gw, int cyl)
{
	struct fdemu_gw_unit *unit = &gw->units[gw->unit];
	int ret = fdemu_gw_engage(gw) ?: fdemu_gw_wait_until(gw, max(gw->settled_ns, gw->held_ns));

	if (!ret && !unit->found) {
		ret = find_track00(gw);
		unit->cyl = 0;
		unit->found = !ret;
	}
	if (ret || cyl == unit->cyl)
		return ret;

	ret = set_direction(gw, cyl > unit->cyl);
	while (!ret && unit->cyl != cyl) {
		ret = step(gw);
		unit->cyl += cyl > unit->cyl ? 1 : -1;
	}
	unit->found = !ret;
	gw->settled_ns = fdemu_gw_time(gw) + fdemu_gw_delay_ns(gw, GW_SETTLE_MS);
	return ret;
}

int fdemu_gw_seek(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	int cyl = command->length == 3 ? (int8_t)command->args[0] : (int16_t)gw_le16(command->args);

	if (gw->unit == GW_NO_SELECTION)
		return GW_NO_UNIT;
	return cyl < 0 ? GW_BAD_CYLINDER : seek(gw, cyl);
}

/* A step that clears DISK CHANGE and, on a drive that stops at track 00, makes no noise. */
int fdemu_gw_no_click_step(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	int ret = gw->unit == GW_NO_SELECTION ? GW_NO_UNIT : seek(gw, 0);

	(void)command;
	ret = ret ?: set_direction(gw, false) ?: step(gw);
	if (ret || at_track00(gw))
		return ret;
	return settle(gw) ?: set_direction(gw, true) ?: step(gw) ?: settle(gw) ?: GW_BAD_CYLINDER;
}
