// SPDX-License-Identifier: GPL-2.0
/* fdemuctl models */
#include "cli/cli.h"
#include "drive/models.h"

enum {
	COL_NAME, COL_INCHES, COL_CYLINDERS, COL_HEADS, COL_SPEEDS, COL_RPM, COL_OTHER_RPM,
	COL_STEP, COL_SETTLE, COL_HEAD_LOAD, COL_STEP_US, COL_SETTLE_US, COL_HEAD_LOAD_US,
	COL_HARD_SECTORS, COL_TITLE,
};

static const struct cli_column columns[] = {
	[COL_NAME]		= { .key = "name" },
	[COL_INCHES]		= { .key = "inches", .type = CLI_NUMBER },
	[COL_CYLINDERS]		= { .key = "cylinders", .type = CLI_NUMBER, .label = "CYLS" },
	[COL_HEADS]		= { .key = "heads", .type = CLI_NUMBER },
	[COL_SPEEDS]		= { .key = "rpm", .flags = CLI_TEXT_ONLY },
	[COL_RPM]		= { .key = "rpm", .type = CLI_NUMBER, .flags = CLI_JSON_ONLY },
	[COL_OTHER_RPM]		= { .key = "other_rpm", .type = CLI_NUMBER,
				    .flags = CLI_JSON_ONLY },
	[COL_STEP]		= { .key = "step", .flags = CLI_TEXT_ONLY },
	[COL_SETTLE]		= { .key = "settle", .flags = CLI_TEXT_ONLY },
	[COL_HEAD_LOAD]		= { .key = "head_load", .flags = CLI_TEXT_ONLY },
	[COL_STEP_US]		= { .key = "step_us", .type = CLI_NUMBER, .flags = CLI_JSON_ONLY },
	[COL_SETTLE_US]		= { .key = "settle_us", .type = CLI_NUMBER,
				    .flags = CLI_JSON_ONLY },
	[COL_HEAD_LOAD_US]	= { .key = "head_load_us", .type = CLI_NUMBER,
				    .flags = CLI_JSON_ONLY },
	[COL_HARD_SECTORS]	= { .key = "hard_sectors", .type = CLI_BOOLEAN },
	[COL_TITLE]		= { .key = "title", .flags = CLI_JSON_ONLY },
};

static void add_row(struct cli_table *table, const struct fdemu_model *model)
{
	static const struct fdemu_medium_desc hard_sectored = { .rpm = 360, .holes = 32 };
	unsigned int rpm = fdemu_model_rpm(model), other = model->speeds[FDEMU_DENSITY_NORMAL].rpm;
	struct fdemu_error quiet = {};

	cli_table_row(table);
	cli_set(table, COL_NAME, "%s", model->name);
	cli_set(table, COL_INCHES, "%g", fdemu_model_inches(model));
	cli_set(table, COL_CYLINDERS, "%u", model->cylinders);
	cli_set(table, COL_HEADS, "%u", model->heads);
	cli_set(table, COL_SPEEDS, "%u", rpm);
	cli_set(table, COL_RPM, "%u", rpm);
	if (other && other != rpm) {
		cli_set(table, COL_SPEEDS, "%u,%u", rpm, other);
		cli_set(table, COL_OTHER_RPM, "%u", other);
	}
	cli_set(table, COL_STEP, "%g ms", model->step_ns / 1e6);
	cli_set(table, COL_SETTLE, "%g ms", model->settle_ns / 1e6);
	cli_set(table, COL_HEAD_LOAD, "%g ms", model->head_load_ns / 1e6);
	cli_set(table, COL_STEP_US, "%u", model->step_ns / 1000);
	cli_set(table, COL_SETTLE_US, "%u", model->settle_ns / 1000);
	cli_set(table, COL_HEAD_LOAD_US, "%u", model->head_load_ns / 1000);
	cli_set_bool(table, COL_HARD_SECTORS,
		     !fdemu_model_reads(model->name, &hard_sectored, &quiet));
	cli_set(table, COL_TITLE, "%s", model->title);
}

static int run_models(int argc, char **argv)
{
	bool json = cli_json_option(argc, argv);
	struct cli_table *table;

	cli_operands(argc, argv, 0, 0);
	table = cli_table_new("models", columns, ARRAY_SIZE(columns), json);
	for (unsigned int i = 0; fdemu_model_at(i); i++)
		add_row(table, fdemu_model_at(i));
	return cli_table_print(table);
}

CLI_COMMAND(models) = {
	.name = "models",
	.group = CLI_GROUP_DRIVES,
	.order = 90,
	.summary = "list the drive models",
	.usage = "[--json]",
	.help = "List the drive models and their main figures. Needs no root and no module.\n\n"
		"  -J, --json  print JSON\n",
	.run = run_models,
};
