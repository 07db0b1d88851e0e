// SPDX-License-Identifier: GPL-2.0
/* fdemuctl strap */
#include <ctype.h>
#include <errno.h>

#include "cli/cli.h"
#include "disks/insert.h"
#include "drive/replica.h"

enum { OPT_FACTORY = CLI_LONG };

enum { COL_NAME, COL_VALUE, COL_FITTED, COL_SHIPPED, COL_FACTORY, COL_MEANING };

static const struct cli_column columns[] = {
	[COL_NAME]	= { .key = "name" },
	[COL_VALUE]	= { .key = "value", .type = CLI_NUMBER, .flags = CLI_TEXT_ONLY },
	[COL_FITTED]	= { .key = "fitted", .type = CLI_BOOLEAN, .flags = CLI_JSON_ONLY },
	[COL_SHIPPED]	= { .key = "factory", .type = CLI_NUMBER, .flags = CLI_TEXT_ONLY },
	[COL_FACTORY]	= { .key = "factory", .type = CLI_BOOLEAN, .flags = CLI_JSON_ONLY },
	[COL_MEANING]	= { .key = "meaning", .label = "WHEN FITTED" },
};

static int print_straps(const struct fdemu_model *model, u64 fitted, bool json)
{
	struct cli_table *table = cli_table_new("straps", columns, ARRAY_SIZE(columns), json);
	const struct fdemu_strap *strap;

	for (unsigned int i = 0; (strap = fdemu_strap_at(model, i)); i++, fitted >>= 1) {
		cli_table_row(table);
		cli_set(table, COL_NAME, "%s", strap->name);
		cli_set(table, COL_VALUE, "%d", (int)(fitted & 1));
		cli_set_bool(table, COL_FITTED, fitted & 1);
		cli_set(table, COL_SHIPPED, "%d", strap->factory);
		cli_set_bool(table, COL_FACTORY, strap->factory);
		cli_set(table, COL_MEANING, "%s", strap->meaning);
	}
	return cli_table_print(table);
}

/* The supply straps are printed -5 and -15V, which getopt would take for options. */
static int take_supply_straps(int argc, char **argv, struct fdemu_straps *changes)
{
	int kept = 0;

	for (int i = 0; i < argc; i++) {
		if (argv[i][0] == '-' && isdigit((unsigned char)argv[i][1]))
			cli_check_usage(fdemu_straps_parse(changes, argv[i], &cli_err));
		else
			argv[kept++] = argv[i];
	}
	argv[kept] = NULL;
	return kept;
}

static int change_straps(struct fdemu_device *device, const struct fdemu_straps *changes)
{
	int ret = fdemu_device_set_straps(device, changes, &cli_err);

	if (ret == -ENOENT)
		return fdemu_fail(&cli_err, ret, "%s; 'fdemuctl strap %s' lists them",
				  cli_err.message, fdemu_device_path(device));
	if (!ret)
		warn_of_shared_address(device);
	return ret;
}

static int strap_drive(const char *name, const struct fdemu_straps *changes, bool json)
{
	struct fdemu_device *device = cli_open_device(name);
	bool changing = changes->nr_settings || changes->flags;
	struct fdemu_controller controller = {};
	struct fdemu_unit unit;
	int ret;

	ret = changing ? change_straps(device, changes) : 0;
	if (!ret)
		ret = fdemu_replicate(device, &unit, &controller, &cli_err);
	fdemu_device_close(device);
	if (ret || (changing && !json))
		return cli_status(ret);
	return print_straps(fdemu_unit_model(&unit), fdemu_drive_state(unit.drive).fitted, json);
}

static int run_strap(int argc, char **argv)
{
	static const struct option options[] = {
		{ "factory", no_argument, NULL, OPT_FACTORY },
		{ "model", required_argument, NULL, 'm' },
		{ "json", no_argument, NULL, 'J' },
		{}
	};
	struct fdemu_straps changes = {};
	const struct fdemu_model *model = NULL;
	bool json = false;
	char **operands;
	int option, ret;
	u64 fitted;

	argc = take_supply_straps(argc, argv, &changes);
	while ((option = cli_option(argc, argv, options)) != -1) {
		if (option == OPT_FACTORY)
			changes.flags = FDEMU_STRAPS_FACTORY;
		else if (option == 'm')
			cli_check_usage(fdemu_model_named(optarg, &model, &cli_err));
		else
			json = true;
	}
	operands = cli_operands(argc, argv, !model, argc);
	for (char **setting = operands + !model; *setting; setting++)
		cli_check_usage(fdemu_straps_parse(&changes, *setting, &cli_err));

	if (!model)
		return strap_drive(operands[0], &changes, json);
	ret = fdemu_model_strapped(model, &changes, &fitted, &cli_err);
	return ret ? cli_status(ret) : print_straps(model, fitted, json);
}

CLI_COMMAND(strap) = {
	.name = "strap",
	.group = CLI_GROUP_DRIVES,
	.order = 60,
	.summary = "list or change a drive's straps",
	.usage = "[--factory] [--json] DEV [NAME=0|1]...\n--model MODEL [--json] [NAME=0|1]...",
	.help = "Fit (1) or remove (0) straps, all in one step, or with no settings list them.\n"
		"A combination that the manual forbids is refused, and nothing changes.\n\n"
		"  --factory          start from the factory's straps\n"
		"  -m, --model MODEL  list a model's straps, or check settings for it; needs no\n"
		"                     root and no module\n"
		"  -J, --json         print the straps as JSON\n",
	.run = run_strap,
};
