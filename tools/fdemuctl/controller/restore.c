// SPDX-License-Identifier: GPL-2.0
/* fdemuctl restore */
#include "cli/cli.h"
#include "command.h"

static int run_restore(int argc, char **argv)
{
	struct fdemu_command command = { .op = FDEMU_OP_RESTORE };

	cli_option(argc, argv, NULL);
	return run_on(cli_operands(argc, argv, 1, 1)[0], &command, NULL);
}

CLI_COMMAND(restore) = {
	.name = "restore",
	.group = CLI_GROUP_CONTROLLER,
	.order = 10,
	.summary = "step the head out to track 00",
	.usage = "DEV",
	.help = "Step outwards until the drive signals TRACK 00.\n",
	.run = run_restore,
};
