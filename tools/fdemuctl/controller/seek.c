// SPDX-License-Identifier: GPL-2.0
/* fdemuctl seek */
#include "cli/cli.h"
#include "command.h"

static int run_seek(int argc, char **argv)
{
	struct fdemu_command command = { .op = FDEMU_OP_SEEK };
	char **operands;

	cli_option(argc, argv, NULL);
	operands = cli_operands(argc, argv, 2, 2);
	command.cyl = parse_cylinder(operands[1]);
	return run_on(operands[0], &command, NULL);
}

CLI_COMMAND(seek) = {
	.name = "seek",
	.group = CLI_GROUP_CONTROLLER,
	.order = 20,
	.summary = "move the head to a cylinder",
	.usage = "DEV CYL",
	.help = "Step to a cylinder and let the head settle. No ID is read to check that it\n"
		"arrived: read-id does that.\n",
	.run = run_seek,
};
