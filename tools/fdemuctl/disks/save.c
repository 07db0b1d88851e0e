// SPDX-License-Identifier: GPL-2.0
/* fdemuctl save */
#include <errno.h>
#include <string.h>

#include "cli/cli.h"
#include "insert.h"

enum { OPT_WITH_FAULTS = CLI_LONG };

static int run_save(int argc, char **argv)
{
	static const struct option options[] = {
		{ "force", no_argument, NULL, 'f' },
		{ "with-faults", no_argument, NULL, OPT_WITH_FAULTS },
		{}
	};
	struct fdemu_device *device;
	unsigned int flags = 0;
	char **operands;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		flags |= option == 'f' ? FDEMU_SAVE_OVERWRITE : FDEMU_SAVE_FAULTS;
	operands = cli_operands(argc, argv, 1, 2);
	if (flags && !operands[1])
		cli_misuse("%s needs a FILE to save to",
			   flags & FDEMU_SAVE_FAULTS ? "--with-faults" : "--force");
	if (operands[1] && !strcmp(operands[1], "-"))
		cli_misuse("a copy goes to a file, not to standard output");

	device = cli_open_device(operands[0]);
	ret = operands[1] ? fdemu_device_save_as(device, operands[1], flags, &cli_err) :
			    fdemu_device_save(device, &cli_err);
	fdemu_device_close(device);
	if (ret == -EEXIST)
		return cli_error("%s; choose another name, or use --force", cli_err.message);
	return cli_status(ret);
}

CLI_COMMAND(save) = {
	.name = "save",
	.group = CLI_GROUP_DISKS,
	.order = 30,
	.summary = "save a disk now, to its own file or another",
	.usage = "DEV\n[--force] [--with-faults] DEV FILE",
	.help = "Write out what Linux has cached for the disk, and wait until its image file\n"
		"holds it all.\n\n"
		"With FILE, save a copy there instead, in the container that its extension names\n"
		"(.img, .imd, .hfe, ...). This also rescues a disk that cannot be saved to its\n"
		"own file, which can then be ejected.\n\n"
		"  -f, --force    replace FILE if it exists\n"
		"  --with-faults  record injected faults in FILE, as damage\n",
	.run = run_save,
};
