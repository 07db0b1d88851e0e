// SPDX-License-Identifier: GPL-2.0
/* fdemuctl eject */
#include "cli/cli.h"
#include "insert.h"

static int run_eject(int argc, char **argv)
{
	static const struct option options[] = { { "force", no_argument, NULL, 'f' }, {} };
	struct fdemu_device *device;
	bool force = false;
	int ret;

	while (cli_option(argc, argv, options) != -1)
		force = true;
	device = cli_open_device(cli_operands(argc, argv, 1, 1)[0]);
	ret = fdemu_device_eject(device, force, &cli_err);
	fdemu_device_close(device);
	return cli_status(ret);
}

CLI_COMMAND(eject) = {
	.name = "eject",
	.group = CLI_GROUP_DISKS,
	.order = 20,
	.summary = "save a disk and take it out",
	.usage = "[--force] DEV",
	.help = "Save the disk and take it out. A disk that is in use, or that cannot be saved,\n"
		"stays in.\n\n"
		"  -f, --force  take it out all the same, and say what is lost\n",
	.run = run_eject,
};
