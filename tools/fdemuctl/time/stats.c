// SPDX-License-Identifier: GPL-2.0
/* fdemuctl stats */
#include <inttypes.h>

#include "cli/child.h"
#include "drive/device.h"
#include "times.h"

#define POLL_MS	200

enum { OPT_WEAR = CLI_LONG };

static int print_wear(struct fdemu_device *device, bool json)
{
	static const struct cli_column columns[] = {
		{ .key = "cylinder", .type = CLI_NUMBER },
		{ .key = "passes", .type = CLI_NUMBER },
	};
	struct cli_table *table;
	struct fdemu_wear wear = { .drive = fdemu_device_number(device) };
	uint64_t cylinders;
	int ret = fdemu_device_control(device, FDEMU_CTL_GET_WEAR, &wear, NULL, &cli_err) ?:
		  fdemu_device_get_u64(device, "medium/cylinders", &cylinders, &cli_err);

	if (ret)
		return cli_status(ret);
	if (!cylinders)
		return cli_error("%s: the drive is empty, and wear is the disk's",
				 fdemu_device_path(device));
	table = cli_table_new("wear", columns, ARRAY_SIZE(columns), json);
	for (unsigned int cyl = 0; cyl < FDEMU_MAX_CYLINDERS; cyl++) {
		if (cyl >= cylinders && !wear.passes[cyl])
			continue;
		cli_table_row(table);
		cli_set(table, 0, "%u", cyl);
		cli_set(table, 1, "%" PRIu64, (uint64_t)wear.passes[cyl]);
	}
	return cli_table_print(table);
}

/* What @command adds to the counters, or with NULL all that they hold. */
static int measure(const struct fdemu_device *device, char **command, bool json,
		   struct fdemu_stats *stats)
{
	struct fdemu_stats before;
	int ret = fdemu_device_stats(device, stats, &cli_err);

	if (ret || !command)
		return ret;
	before = *stats;
	catch_stop_signals();
	ret = start_child(command, json);
	if (ret)
		return ret;
	while (!watch_is_over(POLL_MS))
		;
	ret = fdemu_device_stats(device, stats, &cli_err);
	fdemu_stats_subtract(stats, &before);
	return ret;
}

static int print_stats(const struct fdemu_device *device, char **command, bool json)
{
	struct cli_column columns[1 + FDEMU_NR_COUNTERS] = { { .key = "device" } };
	struct fdemu_stats stats;
	struct cli_table *record;
	int ret = measure(device, command, json, &stats);

	if (ret)
		return cli_status(ret);
	counter_columns(columns + 1, FDEMU_NR_COUNTERS);
	record = cli_record_new("stats", columns, ARRAY_SIZE(columns), json);
	cli_set(record, 0, "%s", fdemu_device_path(device));
	set_counters(record, 1, &stats, FDEMU_NR_COUNTERS, json);
	return cli_table_print(record) ?: child_status();
}

static int run_stats(int argc, char **argv)
{
	static const struct option options[] = {
		{ "wear", no_argument, NULL, OPT_WEAR },
		{ "json", no_argument, NULL, 'J' },
		{}
	};
	char **command = split_command(&argc, argv);
	bool wear = false, json = false;
	struct fdemu_device *device;
	int option, status;

	while ((option = cli_option(argc, argv, options)) != -1) {
		wear |= option == OPT_WEAR;
		json |= option == 'J';
	}
	if (wear && command)
		cli_misuse("--wear takes no command");
	device = cli_open_device(cli_operands(argc, argv, 1, 1)[0]);
	status = wear ? print_wear(device, json) : print_stats(device, command, json);
	fdemu_device_close(device);
	return status;
}

CLI_COMMAND(stats) = {
	.name = "stats",
	.group = CLI_GROUP_OBSERVE,
	.order = 10,
	.summary = "show where a drive's time has gone",
	.usage = "[--json] DEV [-- COMMAND [ARGUMENT]...]\n--wear [--json] DEV",
	.help = "Show the drive's busy time, the share of each part, and its counters, since it\n"
		"was added. With COMMAND, run that and show only what it adds. The times are the\n"
		"real drive's at every speed.\n\n"
		"  --wear      list the disk's passes under the head, by cylinder\n"
		"  -J, --json  print JSON; COMMAND's output goes to standard error\n",
	.run = run_stats,
};
