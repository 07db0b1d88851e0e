// SPDX-License-Identifier: GPL-2.0
/* map: a picture of a disk's surface. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <fdemu/device.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/format_options.h"
#include "disk/surface/surface.h"
#include "drive/device.h"

enum { OPT_SVG = CLI_LONG, OPT_COLOR };

struct request {
	const char *path;
	struct fdemu_format_options layout;
	bool svg;
	bool colour;
};

static bool want_colour(const char *when)
{
	const char *no_colour = getenv("NO_COLOR"), *terminal = getenv("TERM");

	if (!strcmp(when, "always") || !strcmp(when, "never"))
		return !strcmp(when, "always");
	if (strcmp(when, "auto"))
		cli_misuse("--color takes auto, always or never, not '%s'", when);
	return isatty(STDOUT_FILENO) && !(no_colour && *no_colour) && terminal &&
	       strcmp(terminal, "dumb");
}

static int draw(const struct fdemu_medium_desc *desc, const struct request *req)
{
	/* An SVG file may be published, so its title leaves out the image's folder. */
	char *title = cli_need(req->svg ? fdemu_escape_xml(basename(req->path)) :
					  fdemu_escape_terminal(req->path));

	if (req->svg)
		fdemu_surface_svg(stdout, desc, title);
	else
		fdemu_surface_text(stdout, desc, title, req->colour);
	free(title);
	return 0;
}

static int draw_file(const struct request *req)
{
	struct fdemu_medium_desc desc = {};
	struct fdemu_image *image;
	int ret = fdemu_image_open(req->path, &req->layout, &image, &cli_err);

	if (ret)
		return ret;
	ret = fdemu_image_map(image, 0, &desc, &cli_err) ?: draw(&desc, req);
	fdemu_desc_free(&desc);
	fdemu_image_free(image);
	return ret;
}

static int draw_drive(const struct request *req)
{
	struct fdemu_snapshot snapshot = {};
	struct fdemu_device *device;
	int ret;

	if (req->layout.given)
		cli_misuse("%s is a drive, which knows its disk's layout", req->path);
	ret = fdemu_device_open(req->path, &device, &cli_err);
	if (ret)
		return ret;
	ret = fdemu_device_snapshot(device, &snapshot, &cli_err) ?: draw(&snapshot.medium, req);
	fdemu_snapshot_free(&snapshot);
	fdemu_device_close(device);
	return ret;
}

static int run_map(int argc, char **argv)
{
	static const struct option options[] = {
		{ "svg", no_argument, NULL, OPT_SVG },
		{ "color", required_argument, NULL, OPT_COLOR },
		FORMAT_OPTIONS,
		{}
	};
	struct request req = { .colour = want_colour("auto") };
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		take_format_option(option, optarg, &req.layout);
		req.svg |= option == OPT_SVG;
		if (option == OPT_COLOR)
			req.colour = want_colour(optarg);
	}
	req.path = cli_operands(argc, argv, 1, 1)[0];
	return cli_status(fdemu_is_drive(req.path) ? draw_drive(&req) : draw_file(&req));
}

CLI_COMMAND(map) = {
	.name = "map",
	.group = CLI_GROUP_OBSERVE,
	.order = 50,
	.summary = "draw a disk's surface, as text or SVG",
	.usage = "[--svg] [--color WHEN] [LAYOUT OPTIONS] IMAGE|DEV",
	.help = "Draw each sector at its angle, by its encoding or its damage. A drive's map\n"
		"also shows injected faults; it needs root, and takes no drive time.\n"
		"\n"
		"  --svg               print an SVG picture\n"
		"  --color WHEN        colour the text: auto (default), always or never\n"
		FORMAT_OPTIONS_HELP,
	.run = run_map,
};
