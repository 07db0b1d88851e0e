// SPDX-License-Identifier: GPL-2.0
/* fdemuctl add */
#include <stdio.h>

#include "cli/cli.h"
#include "disks/insert.h"

enum { OPT_STRAP = CLI_LONG };

static int add_drive(const char *model, const struct fdemu_device *cable,
		     const struct fdemu_straps *straps)
{
	struct fdemu_error quiet = {};
	struct fdemu_device *device;
	int ret = fdemu_device_add(model, cable, &device, &cli_err);

	if (ret)
		return ret;
	if (straps->nr_settings)
		ret = fdemu_device_set_straps(device, straps, &cli_err);
	if (ret)
		fdemu_device_remove(device, &quiet);
	else
		puts(fdemu_device_path(device));
	if (!ret && cable)
		warn_of_shared_address(device);
	fdemu_device_close(device);
	return ret;
}

static int run_add(int argc, char **argv)
{
	static const struct option options[] = {
		{ "model", required_argument, NULL, 'm' },
		{ "cable", required_argument, NULL, 'c' },
		{ "strap", required_argument, NULL, OPT_STRAP },
		{}
	};
	const struct fdemu_model *model = NULL;
	struct fdemu_straps straps = {};
	struct fdemu_device *cable;
	const char *cable_name = NULL;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1) {
		if (option == 'm')
			cli_check_usage(fdemu_model_named(optarg, &model, &cli_err));
		else if (option == 'c')
			cable_name = optarg;
		else
			cli_check_usage(fdemu_straps_parse(&straps, optarg, &cli_err));
	}
	cli_operands(argc, argv, 0, 0);
	if (!model)
		cli_misuse("name a model with --model; 'fdemuctl models' lists them");

	cable = cable_name ? cli_open_device(cable_name) : NULL;
	ret = add_drive(model->name, cable, &straps);
	fdemu_device_close(cable);
	return cli_status(ret);
}

CLI_COMMAND(add) = {
	.name = "add",
	.group = CLI_GROUP_DRIVES,
	.order = 1,
	.summary = "add an empty drive and print its path",
	.usage = "--model MODEL [--cable DEV] [--strap NAME=0|1]...",
	.help = "Add an empty drive with its factory straps, and print its path.\n\n"
		"  -m, --model MODEL  one that 'fdemuctl models' lists\n"
		"  -c, --cable DEV    share DEV's cable and controller; each drive on a cable\n"
		"                     must be strapped to an address of its own\n"
		"  --strap NAME=0|1   set one of its straps; may be repeated\n",
	.run = run_add,
};
