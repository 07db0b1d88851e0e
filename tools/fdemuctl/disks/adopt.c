// SPDX-License-Identifier: GPL-2.0
/* fdemuctl adopt */
#include "cli/cli.h"
#include "insert.h"

static int run_adopt(int argc, char **argv)
{
	struct fdemu_device *device;
	char **operands;
	int ret;

	cli_option(argc, argv, NULL);
	operands = cli_operands(argc, argv, 1, 2);
	device = cli_open_device(operands[0]);
	ret = fdemu_device_adopt(device, operands[1], &cli_err);
	fdemu_device_close(device);
	return cli_status(ret);
}

CLI_COMMAND(adopt) = {
	.name = "adopt",
	.group = CLI_GROUP_DISKS,
	.order = 40,
	.summary = "start a new keeper for a disk whose keeper died",
	.usage = "DEV [IMAGE]",
	.help = "The keeper is the process that saves a disk to its image file. If it has died,\n"
		"this saves the disk and starts another. The disk may be mounted. The file must\n"
		"be as the old keeper left it; name it as IMAGE if it has moved since.\n",
	.run = run_adopt,
};
