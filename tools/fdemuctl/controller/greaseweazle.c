// SPDX-License-Identifier: GPL-2.0
/* fdemuctl greaseweazle */
#include <stdio.h>

#include "cli/child.h"
#include "cli/cli.h"
#include "cli/format_options.h"
#include "disks/insert.h"
#include "drive/device.h"
#include "greaseweazle/greaseweazle.h"

#define PORT_VARIABLE	"FDEMU_GREASEWEAZLE"

static bool is_over(void)
{
	return watch_is_over(0);
}

static int serve(struct fdemu_greaseweazle *server, const char *link, char **command)
{
	const char *path = fdemu_greaseweazle_path(server);
	int ret;

	catch_stop_signals();
	ret = link ? fdemu_greaseweazle_link(server, link, &cli_err) : 0;
	if (ret)
		return ret;
	puts(path);
	fflush(stdout);
	setenv(PORT_VARIABLE, path, 1);
	return start_child(command, false) ?: fdemu_greaseweazle_serve(server, is_over, &cli_err);
}

static int run_greaseweazle(int argc, char **argv)
{
	static const struct option options[] = {
		{ "link", required_argument, NULL, 'l' },
		INSERT_OPTIONS,
		FORMAT_OPTIONS,
		{}
	};
	char **command = split_command(&argc, argv);
	struct fdemu_insert_options wanted = {};
	struct fdemu_greaseweazle *server;
	const char *link = NULL, *name;
	bool for_image = false;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1) {
		for_image |= option != 'l';
		if (option == 'l')
			link = optarg;
		else
			take_insert_option(option, optarg, &wanted);
	}
	name = cli_operands(argc, argv, 1, 1)[0];

	if (!fdemu_is_drive(name))
		ret = fdemu_greaseweazle_open_image(name, &wanted, &server, &cli_err);
	else if (for_image)
		cli_misuse("a drive is served as it is set up; only --link goes with one");
	else
		ret = fdemu_greaseweazle_open_device(name, &server, &cli_err);
	ret = ret ?: serve(server, link, command);
	fdemu_greaseweazle_close(server);
	return ret ? cli_status(ret) : child_status();
}

CLI_COMMAND(greaseweazle) = {
	.name = "greaseweazle",
	.group = CLI_GROUP_CONTROLLER,
	.order = 90,
	.summary = "be a Greaseweazle, for gw and other disk software",
	.usage = "[OPTION]... IMAGE [-- COMMAND...]\n[--link PATH] DEV [-- COMMAND...]",
	.help = "Speak the Greaseweazle's protocol on a pseudo-terminal, whose path is printed\n"
		"first. With IMAGE, the drive is part of this program, which then needs no root\n"
		"and no module. With DEV, it is that drive's cable. Each broken rule is reported,\n"
		"with the strap or the delay that would mend it. Each track that is written is\n"
		"saved at once, or else refused.\n\n"
		"It serves until it is signalled; or while COMMAND runs, with the path in\n"
		"$" PORT_VARIABLE ", and then exits as COMMAND did.\n\n"
		"  -l, --link PATH     also make a link; 'gw info' needs one like /dev/ttyACM9\n"
		INSERT_OPTIONS_HELP
		FORMAT_OPTIONS_HELP,
	.run = run_greaseweazle,
};
