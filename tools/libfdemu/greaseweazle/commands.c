// SPDX-License-Identifier: GPL-2.0
/* Taking commands from the port; and those that only set or tell the adapter's state. */
#include "adapter.h"

#define INFO_BYTES	32
#define INFO_FIRMWARE	0
#define INFO_DRIVE	7

#define FIRMWARE_MAJOR	1
#define FIRMWARE_MINOR	6
#define HARDWARE_MODEL	4

#define OUTPUT_PINS	(BIT(2) | BIT(4) | BIT(6) | BIT(10) | BIT(12) | BIT(14) | BIT(16))

static const uint16_t default_delays[GW_NR_DELAYS] = {
	[GW_SELECT_US]		= 10,
	[GW_STEP_US]		= 10000,
	[GW_SETTLE_MS]		= 15,
	[GW_MOTOR_MS]		= 750,
	[GW_WATCHDOG_MS]	= 10000,
	[GW_PRE_WRITE_US]	= 100,
	[GW_POST_WRITE_US]	= 1000,
	[GW_INDEX_MASK_US]	= 200,
};

void fdemu_gw_init(struct fdemu_gw *gw, struct fdemu_gw_port *port, struct fdemu_gw_cable *cable)
{
	*gw = (struct fdemu_gw){ .port = port, .cable = cable, .unit = GW_NO_SELECTION };
	memcpy(gw->delays, default_delays, sizeof(gw->delays));
}

int fdemu_gw_send(struct fdemu_gw *gw, const void *bytes, size_t count)
{
	return gw->port->put(gw->port, bytes, count, gw->delays[GW_WATCHDOG_MS]);
}

static int answer(struct fdemu_gw *gw, uint8_t op, uint8_t status)
{
	uint8_t bytes[] = { op, status };

	gw->answered = true;
	return (gw->claimed ? fdemu_gw_pace(gw) : 0) ?: fdemu_gw_send(gw, bytes, sizeof(bytes));
}

int fdemu_gw_accept(struct fdemu_gw *gw, uint8_t op)
{
	return answer(gw, op, GW_OK);
}

static void put_le32(uint8_t *bytes, uint32_t value)
{
	for (int i = 0; i < 4; i++)
		bytes[i] = value >> 8 * i;
}

static int get_info(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	uint8_t info[INFO_BYTES] = {};

	if (command->args[0] != INFO_FIRMWARE && command->args[0] != INFO_DRIVE)
		return GW_BAD_COMMAND;
	if (command->args[0] == INFO_DRIVE && gw->unit == GW_NO_SELECTION)
		return GW_NO_UNIT;

	if (command->args[0] == INFO_FIRMWARE) {
		info[0] = FIRMWARE_MAJOR;
		info[1] = FIRMWARE_MINOR;
		info[2] = 1;	/* not the boot loader */
		info[3] = GW_NR_OPS - 1;
		put_le32(info + 4, GW_TICKS_PER_US * 1000000);
		info[8] = HARDWARE_MODEL;
	} else {
		put_le32(info, gw->units[gw->unit].found | gw->units[gw->unit].motor << 1);
		put_le32(info + 4, gw->units[gw->unit].cyl);
	}
	return fdemu_gw_accept(gw, command->op) ?: fdemu_gw_send(gw, info, sizeof(info));
}

static int set_delays(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	if (command->args[0])
		return GW_BAD_COMMAND;
	for (int i = 0; i < command->length - 3; i++) {
		unsigned int shift = i % 2 * 8;

		gw->delays[i / 2] &= ~(0xff << shift);
		gw->delays[i / 2] |= command->args[1 + i] << shift;
	}
	return GW_OK;
}

static int get_delays(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	uint8_t bytes[sizeof(gw->delays)];

	if (command->args[0] || command->args[1] > sizeof(bytes))
		return GW_BAD_COMMAND;
	for (unsigned int i = 0; i < sizeof(bytes); i++)
		bytes[i] = gw->delays[i / 2] >> i % 2 * 8;
	return fdemu_gw_accept(gw, command->op) ?: fdemu_gw_send(gw, bytes, command->args[1]);
}

static int set_head(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	bool side1 = command->args[0];
	int ret;

	if (command->args[0] > 1)
		return GW_BAD_COMMAND;
	if (side1 == !!(gw->signals & FDEMU_BIT(SIDE_SELECT)))
		return GW_OK;
	ret = fdemu_gw_engage(gw) ?: fdemu_gw_wait_until(gw, gw->held_ns) ?:
	      fdemu_gw_signal(gw, FDEMU_BIT(SIDE_SELECT), side1);
	gw->write_ns = fdemu_gw_time(gw) + fdemu_gw_delay_ns(gw, GW_PRE_WRITE_US);
	return ret;
}

static int check_unit(const struct fdemu_gw *gw, unsigned int unit)
{
	if (gw->bus == GW_BUS_NONE)
		return GW_NO_BUS;
	return fdemu_gw_select_pin(gw->bus, unit) ? GW_OK : GW_BAD_UNIT;
}

static void pull_pin(struct fdemu_gw *gw, unsigned int pin, bool low)
{
	gw->pins = low ? gw->pins | BIT(pin) : gw->pins & ~BIT(pin);
}

static int set_motor(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	unsigned int unit = command->args[0], on = command->args[1];
	int ret = on > 1 ? GW_BAD_COMMAND : check_unit(gw, unit);

	if (ret || gw->units[unit].motor == on)
		return ret;
	ret = fdemu_gw_engage(gw);
	if (ret)
		return ret;
	gw->units[unit].motor = on;
	pull_pin(gw, fdemu_gw_motor_pin(gw->bus, unit), on);
	return fdemu_gw_wait(gw, on ? fdemu_gw_delay_ns(gw, GW_MOTOR_MS) : 0);
}

static int deselect(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	int ret;

	(void)command;
	if (gw->unit == GW_NO_SELECTION)
		return GW_OK;
	ret = fdemu_gw_engage(gw);
	if (ret)
		return ret;
	pull_pin(gw, fdemu_gw_select_pin(gw->bus, gw->unit), false);
	gw->unit = GW_NO_SELECTION;
	return fdemu_gw_wait(gw, 0);
}

static int select_unit(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	int unit = command->args[0];
	int ret = check_unit(gw, unit);

	if (ret || unit == gw->unit)
		return ret;
	ret = deselect(gw, command) ?: fdemu_gw_engage(gw);
	if (ret)
		return ret;
	gw->unit = unit;
	pull_pin(gw, fdemu_gw_select_pin(gw->bus, unit), true);
	return fdemu_gw_wait(gw, fdemu_gw_delay_ns(gw, GW_SELECT_US));
}

static int set_bus(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	if (command->args[0] >= GW_NR_BUSES)
		return GW_BAD_COMMAND;
	if (command->args[0] == gw->bus)
		return GW_OK;
	fdemu_gw_let_go(gw);
	memset(gw->units, 0, sizeof(gw->units));
	gw->bus = command->args[0];
	return GW_OK;
}

static bool is_output(unsigned int pin)
{
	return pin < 32 && OUTPUT_PINS & BIT(pin);
}

static int set_pin(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	int ret;

	if (command->args[1] > 1)
		return GW_BAD_COMMAND;
	if (!is_output(command->args[0]))
		return GW_BAD_PIN;
	ret = fdemu_gw_engage(gw);
	if (ret)
		return ret;
	pull_pin(gw, command->args[0], !command->args[1]);
	return fdemu_gw_wait(gw, 0);
}

static uint64_t lines_at(const struct fdemu_gw *gw, unsigned int pin)
{
	switch (pin) {
	case GW_PIN_INDEX:
		return FDEMU_BIT(INDEX);
	case GW_PIN_TRACK00:
		return FDEMU_BIT(TRACK00);
	case GW_PIN_WRITE_PROTECT:
		return FDEMU_BIT(WRITE_PROTECT);
	case GW_PIN_READY:
		/* An 8-inch drive has READY and DISK CHANGE on separate pins. */
		return FDEMU_BIT(READY) | (gw->cable->model->mini ? FDEMU_BIT(DISK_CHANGE) : 0);
	default:
		return 0;
	}
}

static int get_pin(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	unsigned int pin = command->args[0];
	uint64_t lines = lines_at(gw, pin);
	int ret = lines ? fdemu_gw_engage(gw) : is_output(pin) ? GW_OK : GW_BAD_PIN;
	uint8_t level;

	if (ret)
		return ret;
	level = lines ? !(gw->now.lines & lines) : !(gw->pins & BIT(pin));
	return fdemu_gw_accept(gw, command->op) ?: fdemu_gw_send(gw, &level, 1);
}

static int reset(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	struct fdemu_error *err = gw->err;

	(void)command;
	fdemu_gw_let_go(gw);
	fdemu_gw_init(gw, gw->port, gw->cable);
	gw->err = err;
	return GW_OK;
}

static int get_flux_status(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	(void)command;
	return gw->flux_status;
}

/* Firmware updates and the tests of bandwidth and of the board are left out. */
static const struct handler {
	uint8_t min_length;
	uint8_t max_length;
	int (*run)(struct fdemu_gw *gw, const struct fdemu_gw_command *command);
} handlers[GW_NR_OPS] = {
	[GW_OP_INFO]		= { 3, 3, get_info },
	[GW_OP_SEEK]		= { 3, 4, fdemu_gw_seek },
	[GW_OP_HEAD]		= { 3, 3, set_head },
	[GW_OP_SET_DELAYS]	= { 3, 3 + sizeof(default_delays), set_delays },
	[GW_OP_GET_DELAYS]	= { 4, 4, get_delays },
	[GW_OP_MOTOR]		= { 4, 4, set_motor },
	[GW_OP_READ]		= { 8, 12, fdemu_gw_read },
	[GW_OP_WRITE]		= { 4, 8, fdemu_gw_write },
	[GW_OP_FLUX_STATUS]	= { 2, 2, get_flux_status },
	[GW_OP_SELECT]		= { 3, 3, select_unit },
	[GW_OP_DESELECT]	= { 2, 2, deselect },
	[GW_OP_BUS]		= { 3, 3, set_bus },
	[GW_OP_SET_PIN]		= { 4, 4, set_pin },
	[GW_OP_RESET]		= { 2, 2, reset },
	[GW_OP_ERASE]		= { 6, 6, fdemu_gw_erase },
	[GW_OP_GET_PIN]		= { 3, 3, get_pin },
	[GW_OP_NO_CLICK_STEP]	= { 2, 2, fdemu_gw_no_click_step },
};

static int run(struct fdemu_gw *gw, const struct fdemu_gw_command *command)
{
	const struct handler *handler = &handlers[command->op < GW_NR_OPS ? command->op : 0];

	if (command->op >= GW_NR_OPS || !handler->run || command->length < handler->min_length ||
	    command->length > handler->max_length)
		return GW_BAD_COMMAND;
	return handler->run(gw, command);
}

/* An adapter at rest has nothing for its watchdog to do, and waits for ever. */
static int receive(struct fdemu_gw *gw, struct fdemu_gw_command *command)
{
	uint8_t *bytes = (uint8_t *)command;

	for (unsigned int i = 0; i < 2 || i < command->length; i++) {
		int byte = gw->port->get(gw->port, i || gw->claimed ? gw->delays[GW_WATCHDOG_MS] :
								      GW_FOREVER);

		if (byte < 0)
			return byte;
		bytes[i] = byte;
	}
	return 0;
}

uint8_t fdemu_gw_status(struct fdemu_gw *gw, int ret)
{
	if (ret >= 0)
		return ret;
	fdemu_warn(gw->err, "%s", gw->err->message);
	fdemu_gw_let_go(gw);
	memset(gw->units, 0, sizeof(gw->units));
	return GW_NO_UNIT;
}

int fdemu_gw_serve_one(struct fdemu_gw *gw)
{
	struct fdemu_gw_command command = {};
	int ret = receive(gw, &command);
	uint8_t status;

	gw->answered = false;
	ret = ret ?: run(gw, &command);
	if (ret == -ECANCELED) {
		gw->signals &= ~(FDEMU_WRITE_LINES | FDEMU_BIT(STEP));
		if (gw->claimed)
			fdemu_gw_drive(gw, 0, 0);
		fdemu_gw_rest(gw);
		return ret;
	}

	/* A client that has heard of its deselect may use the block device at once. */
	status = fdemu_gw_status(gw, ret);
	fdemu_gw_rest(gw);
	return gw->answered ? 0 : answer(gw, command.op, status);
}
