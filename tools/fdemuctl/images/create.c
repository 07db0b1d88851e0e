// SPDX-License-Identifier: GPL-2.0
/* fdemuctl create */
#include <string.h>

#include "cli/cli.h"
#include "cli/format_options.h"
#include "image/image.h"
#include "output.h"

static int run_create(int argc, char **argv)
{
	static const struct option options[] = {
		{ "container", required_argument, NULL, 'c' },
		{ "force", no_argument, NULL, OPT_FORCE },
		{ "blank", no_argument, NULL, OPT_BLANK },
		{ "comment", required_argument, NULL, OPT_COMMENT },
		FORMAT_OPTIONS,
		{}
	};
	struct request request = {};
	struct fdemu_losses losses;
	struct fdemu_format format;
	struct fdemu_disk *disk;
	struct fdemu_bytes file;
	int ret;

	parse_request(argc, argv, options, &request);
	set_output(&request, cli_operands(argc, argv, 1, 1)[0]);
	resolve_format(&request.layout, &format);

	ret = request.blank ? fdemu_format_blank_disk(&format, &disk, &cli_err) :
			      fdemu_format_disk(&format, &disk, &cli_err);
	if (ret)
		return cli_status(ret);
	if (request.comment)
		disk->comment = cli_need(strdup(request.comment));
	ret = fdemu_disk_encode(disk, request.container, &file, &losses, &cli_err) ?:
	      write_output(&request, &file);
	if (!ret)
		report_losses(&request, &format, losses);
	fdemu_disk_free(disk);
	return cli_status(ret);
}

CLI_COMMAND(create) = {
	.name = "create",
	.group = CLI_GROUP_IMAGES,
	.order = 10,
	.summary = "make the image of a new disk",
	.usage = "--format F [--container C] [--blank] [--comment TEXT] [--force] FILE",
	.help = "Make the image of a newly formatted disk, with no file system. IBM's formats\n"
		"get the factory's label track. Needs no root and no module.\n\n"
		CONTAINER_HELP
		"      --blank         a disk of that size and density, not yet formatted\n"
		"      --comment TEXT  for an ImageDisk file\n"
		FORMAT_OPTIONS_HELP,
	.run = run_create,
};
