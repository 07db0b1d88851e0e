// SPDX-License-Identifier: GPL-2.0
/* fdemuctl insert, eject, save and adopt */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <fdemu/estimate.h>

#include "cli/cli.h"
#include "cli/format_options.h"
#include "insert.h"

enum { OPT_WITH_FAULTS = CLI_LONG };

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
	struct fdemu_model_info model;

	switch (option) {
	case 'm':
		cli_check_usage(fdemu_model_info_find(value, &model, &cli_err));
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
