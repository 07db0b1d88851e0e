// SPDX-License-Identifier: GPL-2.0
/* fdemuctl insert */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "drive/estimate/estimate.h"
#include "drive/keeper/keeper.h"
#include "insert.h"

void advise_on_speed(struct fdemu_device *device, const char *option)
{
	struct fdemu_error quiet = {};
	struct fdemu_estimate estimate;
	char speed[16];

	if (!isatty(STDERR_FILENO) ||
	    fdemu_device_get(device, "speed", speed, sizeof(speed), &quiet) ||
	    strcmp(speed, "real") || fdemu_device_estimate(device, &estimate, &quiet))
		return;
	cli_note("at real speed the whole disk takes %.0f s to read; %s is faster",
		 (estimate.start_ns + estimate.time_ns) / 1e9, option);
}

void warn_of_shared_address(const struct fdemu_device *device)
{
	if (fdemu_device_check_address(device, &cli_err) == -EADDRINUSE)
		cli_warn("%s", cli_err.message);
}

void take_insert_option(int option, const char *value, struct fdemu_insert_options *wanted)
{
	const struct fdemu_model *model;

	switch (option) {
	case 'm':
		cli_check_usage(fdemu_model_named(value, &model, &cli_err));
		wanted->model = value;
		break;
	case 's':
		cli_check_usage(fdemu_speed_check(value, &cli_err));
		wanted->speed = value;
		break;
	case INSERT_OPTION_STRAP:
		cli_check_usage(fdemu_straps_parse(&wanted->straps, value, &cli_err));
		break;
	case 'r':
		wanted->read_only = true;
		break;
	case INSERT_OPTION_SCRATCH:
		wanted->scratch = true;
		break;
	default:
		take_format_option(option, value, &wanted->format);
	}
}

static void parse_insert(int argc, char **argv, struct fdemu_insert_options *wanted)
{
	static const struct option options[] = {
		{ "device", required_argument, NULL, 'd' },
		INSERT_OPTIONS,
		FORMAT_OPTIONS,
		{}
	};
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		if (option == 'd')
			wanted->device = optarg;
		else
			take_insert_option(option, optarg, wanted);
	}
}

static int run_insert(int argc, char **argv)
{
	struct fdemu_insert_options wanted = {};
	struct fdemu_device *device;
	int ret;

	parse_insert(argc, argv, &wanted);
	ret = fdemu_device_insert(cli_operands(argc, argv, 1, 1)[0], &wanted, &device, NULL,
				  &cli_err);
	if (ret)
		return cli_status(ret);
	puts(fdemu_device_path(device));
	if (wanted.device)
		warn_of_shared_address(device);
	advise_on_speed(device, "--speed instant");
	fdemu_device_close(device);
	return EXIT_SUCCESS;
}

CLI_COMMAND(insert) = {
	.name = "insert",
	.group = CLI_GROUP_DISKS,
	.order = 10,
	.summary = "put an image in a drive and print the drive's path",
	.usage = "[OPTION]... IMAGE",
	.help = "Put IMAGE in an empty drive that suits it, adding one if need be, and print the\n"
		"drive's path. What is written to the disk is saved in IMAGE. An image that\n"
		"cannot be written back goes in write-protected.\n\n"
		"  -d, --device DEV    use this drive, as it is set up\n"
		INSERT_OPTIONS_HELP
		FORMAT_OPTIONS_HELP,
	.run = run_insert,
};
