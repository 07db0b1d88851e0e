// SPDX-License-Identifier: GPL-2.0
/* fdemuctl rm */
#include "cli/cli.h"
#include "options.h"

static int run_rm(int argc, char **argv)
{
	static const struct option options[] = { FILES_OPTIONS, {} };
	struct files_options layout = {};
	struct fdemu_files *files = NULL;
	char **operands;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		take_files_option(option, optarg, &layout);
	operands = cli_operands(argc, argv, 2, argc);

	ret = open_files(operands[0], &layout, FDEMU_FILES_WRITE, &files);
	for (char **name = operands + 1; *name && !ret; name++)
		ret = fdemu_files_remove(files, *name, &cli_err);
	ret = ret ?: fdemu_files_sync(files, &cli_err);
	fdemu_files_close(files);
	return cli_status(ret);
}

CLI_COMMAND(rm) = {
	.name = "rm",
	.group = CLI_GROUP_FILES,
	.order = 4,
	.summary = "remove files from a disk",
	.usage = "[OPTIONS] IMAGE|DEV NAME...",
	.help = "Remove files and empty folders. If one cannot be removed, none is.\n"
		"\n"
		FILES_OPTIONS_HELP,
	.run = run_rm,
};
