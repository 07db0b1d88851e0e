// SPDX-License-Identifier: GPL-2.0
/* Making an image file with no drive. */
#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "cli/cli.h"
#include "cli/format_options.h"
#include "disk/formats/formats.h"
#include "image/containers/container.h"
#include "output.h"

static void take_output_order(struct request *request, const char *value)
{
	for (unsigned int order = 0; order < FDEMU_NR_SIDE_ORDERS; order++) {
		if (!strcasecmp(value, fdemu_side_order_name(order))) {
			request->output_order = order;
			request->reorder = true;
			return;
		}
	}
	cli_misuse("--output-side-order cannot be '%s'; it takes alternate, out-out or out-back",
		   value);
}

void parse_request(int argc, char **argv, const struct option *options, struct request *request)
{
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		if (option == 'c')
			request->container = optarg;
		else if (option == OPT_FORCE)
			request->force = true;
		else if (option == OPT_BLANK)
			request->blank = true;
		else if (option == OPT_COMMENT)
			request->comment = optarg;
		else if (option == OPT_OUTPUT_ORDER)
			take_output_order(request, optarg);
		else
			take_format_option(option, optarg, &request->layout);
	}
}

void set_output(struct request *request, const char *path)
{
	request->path = path;
	if (fdemu_container_choose(path, &request->container, &cli_err))
		cli_misuse("%s", cli_err.message);
}

void report_losses(const struct request *request, const struct fdemu_format *format,
		   struct fdemu_losses losses)
{
	unsigned int *count = losses.count;
	bool filled = count[FDEMU_LOSS_ABSENT] || count[FDEMU_LOSS_NO_DATA];
	char text[FDEMU_MESSAGE_LEN];

	if (count[FDEMU_LOSS_LABEL_MARKS])
		cli_note("%s: a raw image cannot hold the deleted-data marks of the unused labels; their text is all there",
			 request->path);
	count[FDEMU_LOSS_LABEL_MARKS] = 0;

	if (count[FDEMU_LOSS_LAYOUT] && format) {
		fdemu_format_words(format, text, sizeof(text));
		cli_note("%s: the file does not tell its layout; open it with %s", request->path,
			 text);
		count[FDEMU_LOSS_LAYOUT] = 0;
	}
	if (fdemu_losses_text(&losses, text, sizeof(text)))
		cli_warn("%s: lost, as %s cannot hold them: %s%s", request->path,
			 request->container, text,
			 filled ? ". Sectors that had no data are zeros" : "");
}

int write_output(const struct request *request, struct fdemu_bytes *file)
{
	int ret = fdemu_file_create(request->path, file->data, file->size,
				    request->force ? FDEMU_FILE_OVERWRITE : 0, &cli_err);

	free(file->data);
	if (ret == -EEXIST)
		return fdemu_fail(&cli_err, ret, "%s; --force replaces it", cli_err.message);
	return ret;
}
