// SPDX-License-Identifier: GPL-2.0
/* What the commands that work the controller share. */
#include "base/notation.h"
#include "cli/cli.h"
#include "command.h"
#include "drive/controller.h"

int run_on(const char *name, struct fdemu_command *command, void *buffer)
{
	struct fdemu_device *device = cli_open_device(name);
	int ret = fdemu_device_command(device, command, buffer, &cli_err);

	fdemu_device_close(device);
	return cli_status(ret);
}

uint8_t parse_cylinder(const char *text)
{
	return cli_number("the cylinder", text, 0, FDEMU_MAX_CYLINDERS - 1);
}

void set_address(struct fdemu_command *command, const char *text)
{
	struct fdemu_sectors address;

	cli_check_usage(fdemu_address_parse(text, &address, &cli_err));
	if (address.last != address.first)
		cli_misuse("name one sector, not '%s'", text);
	command->cyl = address.cyl;
	command->side = address.side;
	command->number = address.first;
}
