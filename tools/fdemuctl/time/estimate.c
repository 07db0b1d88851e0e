// SPDX-License-Identifier: GPL-2.0
/* fdemuctl estimate */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include <fdemu/image.h>

#include "cli/format_options.h"
#include "drive/estimate/estimate.h"
#include "drive/models.h"
#include "image/image.h"
#include "times.h"

enum { OPT_STRAP = CLI_LONG, OPT_DELAY, OPT_BEST };

enum { COL_MODEL, COL_FORMAT, COL_INTERLEAVE, COL_SKEW, COL_TIME, COL_START, COL_HOST, COL_STATS };

/* An estimate shows the counters up to seeks; the later ones count real events. */
#define NR_SHOWN	(FDEMU_STAT_SEEKS + 1)

/**
 * struct request - what was asked
 * @layout: the layout options
 * @work: the drive and the work
 * @accesses: the file that lists the work, or NULL
 * @best: search for the interleave and skew
 * @json: print JSON
 * @format: the disk's; its interleave is 0 where the image has its own
 */
struct request {
	struct fdemu_format_options layout;
	struct fdemu_estimate_options work;
	const char *accesses;
	bool best;
	bool json;
	struct fdemu_format format;
};

static void parse(int argc, char **argv, struct request *request)
{
	static const struct option options[] = {
		{ "model", required_argument, NULL, 'm' },
		{ "strap", required_argument, NULL, OPT_STRAP },
		{ "accesses", required_argument, NULL, 'a' },
		{ "delay", required_argument, NULL, OPT_DELAY },
		{ "best", no_argument, NULL, OPT_BEST },
		{ "json", no_argument, NULL, 'J' },
		FORMAT_OPTIONS,
		{}
	};
	struct fdemu_estimate_options *work = &request->work;
	const struct fdemu_model *model;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		switch (option) {
		case 'm':
			cli_check_usage(fdemu_model_named(optarg, &model, &cli_err));
			work->model = optarg;
			break;
		case OPT_STRAP:
			cli_check_usage(fdemu_straps_parse(&work->straps, optarg, &cli_err));
			break;
		case 'a':
			request->accesses = optarg;
			break;
		case OPT_DELAY:
			cli_check_usage(fdemu_time_parse(optarg, &work->delay_ns, &cli_err));
			break;
		case OPT_BEST:
			request->best = true;
			break;
		case 'J':
			request->json = true;
			break;
		default:
			take_format_option(option, optarg, &request->layout);
		}
	}
}

static int estimate_format(struct request *request, struct fdemu_estimate *estimate)
{
	if (request->best)
		return fdemu_estimate_best(&request->format, &request->work, estimate, &cli_err);
	return fdemu_estimate_format(&request->format, &request->work, estimate, &cli_err);
}

static int estimate_as_recorded(struct request *request, const struct fdemu_image *image,
				struct fdemu_estimate *estimate)
{
	struct fdemu_medium_desc desc;
	int ret = fdemu_image_map(image, fdemu_image_cylinders(image), &desc, &cli_err);

	if (ret)
		return ret;
	snprintf(request->format.name, sizeof(request->format.name), "%s",
		 fdemu_image_format(image));
	ret = fdemu_estimate_medium(&desc, &request->work, estimate, &cli_err);
	fdemu_desc_free(&desc);
	return ret;
}

static int estimate_image(struct request *request, const char *path,
			  struct fdemu_estimate *estimate)
{
	struct fdemu_image *image;
	int ret = fdemu_image_open(path, &request->layout, &image, &cli_err);

	if (ret)
		return ret;
	if (!request->best) {
		ret = estimate_as_recorded(request, image, estimate);
	} else if (fdemu_image_layout(image)) {
		request->format = *fdemu_image_layout(image);
		ret = estimate_format(request, estimate);
	} else {
		ret = fdemu_fail(&cli_err, -EINVAL,
				 "%s: no one format describes its tracks; give --best a --format instead",
				 path);
	}
	fdemu_image_free(image);
	return ret;
}

static void set_time(struct cli_table *record, size_t column, uint64_t ns, const char *meaning,
		     bool json)
{
	if (json)
		cli_set(record, column, "%" PRIu64, ns);
	else if (ns || column == COL_TIME)
		cli_set(record, column, "%-11s %s", TIME_TEXT(ns), meaning);
}

static int print_estimate(const struct request *request, const struct fdemu_estimate *estimate)
{
	struct cli_column columns[COL_STATS + NR_SHOWN + 1] = {
		[COL_MODEL]	 = { .key = "model" },
		[COL_FORMAT]	 = { .key = "format" },
		[COL_INTERLEAVE] = { .key = "interleave", .type = CLI_NUMBER },
		[COL_SKEW]	 = { .key = "skew", .type = CLI_NUMBER },
		[COL_TIME]	 = { .key = "time_ns", .type = CLI_NUMBER, .label = "Time" },
		[COL_START]	 = { .key = "start_ns", .type = CLI_NUMBER, .label = "Start" },
		[COL_HOST]	 = { .key = "host_ns", .type = CLI_NUMBER, .label = "Host" },
		[COL_STATS + NR_SHOWN] = { .key = "hard_errors", .type = CLI_NUMBER },
	};
	uint64_t errors = estimate->stats.count[FDEMU_STAT_HARD_ERRORS];
	bool json = request->json;
	struct cli_table *record;

	counter_columns(columns + COL_STATS, NR_SHOWN);
	record = cli_record_new("estimate", columns, ARRAY_SIZE(columns), json);
	cli_set(record, COL_MODEL, "%s", estimate->model);
	cli_set(record, COL_FORMAT, "%s", request->format.name);
	if (request->format.interleave) {
		cli_set(record, COL_INTERLEAVE, "%u", request->format.interleave);
		cli_set(record, COL_SKEW, "%u", request->format.skew);
	}
	set_time(record, COL_TIME, estimate->time_ns, "from the first sector to the last", json);
	set_time(record, COL_START, estimate->start_ns, "before that, from shutting the door",
		 json);
	set_time(record, COL_HOST, estimate->host_ns, "of the two, waiting for the host", json);
	set_counters(record, COL_STATS, &estimate->stats, NR_SHOWN, json);
	if (errors || json)
		cli_set(record, COL_STATS + NR_SHOWN, "%" PRIu64, errors);
	return cli_table_print(record);
}

static int run_estimate(int argc, char **argv)
{
	struct fdemu_access_list list = {};
	struct fdemu_estimate estimate;
	struct request request = {};
	const char *path;
	int ret = 0;

	parse(argc, argv, &request);
	path = cli_operands(argc, argv, 0, 1)[0];
	if (!path && !request.layout.given)
		cli_misuse("name an image, or a format with --format");
	if (!path)
		resolve_format(&request.layout, &request.format);
	if (request.accesses) {
		int fd = cli_open_input(&request.accesses);

		ret = fdemu_access_list_read(fd, request.accesses, &list, &cli_err);
		request.work.list = &list;
	}
	if (!ret)
		ret = path ? estimate_image(&request, path, &estimate) :
			     estimate_format(&request, &estimate);
	free(list.accesses);
	return ret ? cli_status(ret) : print_estimate(&request, &estimate);
}

CLI_COMMAND(estimate) = {
	.name = "estimate",
	.group = CLI_GROUP_OBSERVE,
	.order = 40,
	.summary = "work out how long a disk would take (no root, no module)",
	.usage = "[OPTION]... --format F\n[OPTION]... IMAGE",
	.help = "Work out how long it takes to read a whole disk, or to make a list of accesses,\n"
		"with the model that the module runs. Needs no root and no module.\n\n"
		"  -m, --model MODEL    the drive (default: the one that insert would choose)\n"
		"  --strap NAME=0|1     change one of its straps; may be repeated\n"
		"  -a, --accesses FILE  the work, or - for standard input. Each line is one of:\n"
		"                         read|write OFFSET LENGTH     (in bytes)\n"
		"                         read|write CYL/SIDE/SECTOR[-SECTOR]\n"
		"                         wait TIME\n"
		"  --delay TIME         the host's time after each sector, such as 8ms\n"
		"  --best               find the interleave and skew that take least time\n"
		"  -J, --json           print JSON\n"
		FORMAT_OPTIONS_HELP,
	.run = run_estimate,
};
