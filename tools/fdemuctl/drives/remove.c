// SPDX-License-Identifier: GPL-2.0
/* fdemuctl remove */
#include "cli/cli.h"

static int run_remove(int argc, char **argv)
{
	struct fdemu_device *device;
	int ret;

	cli_option(argc, argv, NULL);
	device = cli_open_device(cli_operands(argc, argv, 1, 1)[0]);
	ret = fdemu_device_remove(device, &cli_err);
	fdemu_device_close(device);
	return cli_status(ret);
}

CLI_COMMAND(remove) = {
	.name = "remove",
	.group = CLI_GROUP_DRIVES,
	.order = 2,
	.summary = "remove an empty drive",
	.usage = "DEV",
	.help = "Remove a drive. It must be empty, and nobody may have it open.\n",
	.run = run_remove,
};
