// SPDX-License-Identifier: GPL-2.0
/* fdemuctl format */
#include <stdio.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/format_options.h"
#include "drive/controller.h"

#define BAR_WIDTH	40
#define LINE_WIDTH	(BAR_WIDTH + 30)

enum { OPT_VERIFY = CLI_LONG };

/* The cursor returns to the start of the line, so that a message overwrites the bar. */
static void draw_bar(const struct fdemu_format_next *track, unsigned int tracks)
{
	unsigned int done = tracks - track->remaining;
	char bar[BAR_WIDTH + 1] = "";

	for (unsigned int i = 0; i < BAR_WIDTH; i++)
		bar[i] = i < BAR_WIDTH * done / tracks ? '#' : '.';
	fprintf(stderr, "[%s] %3u %%  cylinder %2u side %u%c", bar, 100 * done / tracks, track->cyl,
		track->side, track->remaining ? '\r' : '\n');
}

static void clear_bar(void)
{
	if (isatty(STDERR_FILENO))
		fprintf(stderr, "%*s\r", LINE_WIDTH, "");
}

static void show_progress(void *device, const struct fdemu_format_next *track, unsigned int tracks)
{
	if (track->bad) {
		clear_bar();
		cli_warn("%s: %s", fdemu_device_path(device), track->reason);
	}
	if (isatty(STDERR_FILENO))
		draw_bar(track, tracks);
}

static int run_format(int argc, char **argv)
{
	static const struct option options[] = {
		{ "verify", no_argument, NULL, OPT_VERIFY },
		FORMAT_OPTIONS,
		{}
	};
	struct fdemu_format_job job = { .progress = show_progress };
	struct fdemu_format_options layout = {};
	struct fdemu_device *device;
	const char *name;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_format_option(option, optarg, &layout))
			job.verify = true;
	name = cli_operands(argc, argv, 1, 1)[0];
	resolve_format(&layout, &job.format);

	device = cli_open_device(name);
	job.context = device;
	ret = fdemu_device_format(device, &job, &cli_err);
	if (ret)
		clear_bar();
	fdemu_device_close(device);
	return cli_status(ret);
}

CLI_COMMAND(format) = {
	.name = "format",
	.group = CLI_GROUP_CONTROLLER,
	.order = 70,
	.summary = "format the disk in a drive",
	.usage = "DEV --format F [--interleave N] [--skew N] [--verify]",
	.help = "Write every track anew, from index to index, and save the image file. All data\n"
		"on the disk is lost; it gets no file system. A format that is stopped before\n"
		"its last track leaves the disk as it was.\n\n"
		"  --verify            read each track back\n"
		FORMAT_OPTIONS_HELP,
	.run = run_format,
};
