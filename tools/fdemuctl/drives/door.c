// SPDX-License-Identifier: GPL-2.0
/* fdemuctl door */
#include <errno.h>
#include <string.h>

#include "cli/cli.h"

static int run_door(int argc, char **argv)
{
	struct fdemu_device *device;
	char state[FDEMU_NAME_LEN];
	char **operands;
	int ret;

	cli_option(argc, argv, NULL);
	operands = cli_operands(argc, argv, 1, 2);
	if (operands[1] && strcmp(operands[1], "open") && strcmp(operands[1], "shut"))
		cli_misuse("a door is 'open' or 'shut', not '%s'", operands[1]);

	device = cli_open_device(operands[0]);
	if (operands[1]) {
		ret = fdemu_device_set(device, "door", operands[1], &cli_err);
		if (ret == -EBUSY)
			fdemu_fail(&cli_err, ret,
				   "%s: the door is locked while the drive is in use; try again when its lamp is out",
				   fdemu_device_path(device));
	} else {
		ret = fdemu_device_get(device, "door", state, sizeof(state), &cli_err);
		if (!ret)
			cli_print("%s", state);
	}
	fdemu_device_close(device);
	return cli_status(ret);
}

CLI_COMMAND(door) = {
	.name = "door",
	.group = CLI_GROUP_DRIVES,
	.order = 70,
	.summary = "open or shut a drive's door",
	.usage = "DEV [open|shut]",
	.help = "Open or shut the door, or print how it is. The disk stays in, but the drive is\n"
		"not ready while its door is open. A locked door stays shut.\n",
	.run = run_door,
};
