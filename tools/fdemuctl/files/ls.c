// SPDX-License-Identifier: GPL-2.0
/* fdemuctl ls */
#include <string.h>

#include "cli/cli.h"
#include "options.h"

enum {
	COL_VOLUME, COL_LABEL, COL_NAME, COL_BYTES, COL_RECORD, COL_BLOCK, COL_FIRST, COL_LAST,
	COL_CODE, COL_CREATED, COL_PROTECTED, COL_PARTIAL,
};

static const struct cli_column dataset_columns[] = {
	[COL_VOLUME]	= { .key = "volume", .type = CLI_STRING },
	[COL_LABEL]	= { .key = "label", .type = CLI_NUMBER, .label = "#" },
	[COL_NAME]	= { .key = "name", .type = CLI_STRING },
	[COL_BYTES]	= { .key = "bytes", .type = CLI_NUMBER },
	[COL_RECORD]	= { .key = "record_bytes", .type = CLI_NUMBER, .label = "RECORD" },
	[COL_BLOCK]	= { .key = "block_bytes", .type = CLI_NUMBER, .label = "BLOCK" },
	[COL_FIRST]	= { .key = "first", .type = CLI_STRING },
	[COL_LAST]	= { .key = "last", .type = CLI_STRING },
	[COL_CODE]	= { .key = "code", .type = CLI_STRING },
	[COL_CREATED]	= { .key = "created", .type = CLI_STRING },
	[COL_PROTECTED]	= { .key = "write_protected", .type = CLI_BOOLEAN, .label = "RO" },
	[COL_PARTIAL]	= { .key = "partial", .type = CLI_BOOLEAN, .flags = CLI_JSON_ONLY },
};

static void set_address(struct cli_table *table, size_t column, struct fdemu_address at)
{
	cli_set(table, column, "%02u%u%02u", at.cyl, at.side, at.sector);
}

static void add_dataset(struct cli_table *table, const char *volume,
			const struct fdemu_entry *entry)
{
	const struct fdemu_dataset *set = entry->dataset;

	cli_table_row(table);
	if (volume)
		cli_set(table, COL_VOLUME, "%s", volume);
	cli_set(table, COL_LABEL, "%u", set->label);
	cli_set(table, COL_NAME, "%s", set->name);
	cli_set(table, COL_RECORD, "%u", set->record_bytes);
	cli_set(table, COL_BLOCK, "%u", set->block_bytes);
	cli_set(table, COL_CODE, "%s", set->code == FDEMU_CODE_ASCII ? "ascii" : "ebcdic");
	if (*set->created)
		cli_set(table, COL_CREATED, "%s", set->created);
	cli_set_bool(table, COL_PROTECTED, set->write_protected);
	cli_set_bool(table, COL_PARTIAL, set->partial);
	if (entry->flaw)
		cli_warn("%s cannot be read: %s", set->name, entry->flaw);
	if (set->flaw)
		return;
	cli_set(table, COL_BYTES, "%u", set->bytes);
	set_address(table, COL_FIRST, set->first);
	set_address(table, COL_LAST, set->last);
}

static struct cli_table *list_datasets(const struct fdemu_files *files, bool json)
{
	struct cli_table *table = cli_table_new("datasets", dataset_columns,
						ARRAY_SIZE(dataset_columns), json);
	const struct fdemu_entry *entry;

	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++)
		add_dataset(table, fdemu_files_about(files)->label, entry);
	return table;
}

enum {
	FILE_NAME, FILE_FOLDER, FILE_BYTES, FILE_DATE, FILE_READ_ONLY, FILE_ATTRIBUTES, FILE_LOAD,
	FILE_START, FILE_FLAW, NR_FILE_COLUMNS
};

static void add_file(struct cli_table *table, const struct fdemu_entry *entry, bool json)
{
	cli_table_row(table);
	cli_set(table, FILE_NAME, "%s%s", entry->path, entry->folder && !json ? "/" : "");
	cli_set_bool(table, FILE_FOLDER, entry->folder);
	cli_set_bool(table, FILE_READ_ONLY, entry->read_only);
	if (!entry->folder)
		cli_set(table, FILE_BYTES, "%zu", entry->bytes);
	if (*entry->date)
		cli_set(table, FILE_DATE, "%s", entry->date);
	if (*entry->attributes)
		cli_set(table, FILE_ATTRIBUTES, "%s", entry->attributes);
	if (entry->has_addresses) {
		cli_set(table, FILE_LOAD, json ? "%u" : "%04X", entry->load);
		cli_set(table, FILE_START, json ? "%u" : "%04X", entry->start);
	}
	if (entry->flaw) {
		cli_set(table, FILE_FLAW, "%s", entry->flaw);
		cli_warn("%s cannot be read: %s", entry->path, entry->flaw);
	}
}

/* Without --json, a column that is empty for every file is left out. */
static struct cli_table *list_files(const struct fdemu_files *files, bool json)
{
	static struct cli_column columns[NR_FILE_COLUMNS] = {
		[FILE_NAME]		= { "name", CLI_STRING, 0, NULL },
		[FILE_FOLDER]		= { "folder", CLI_BOOLEAN, CLI_JSON_ONLY, NULL },
		[FILE_BYTES]		= { "bytes", CLI_NUMBER, 0, NULL },
		[FILE_DATE]		= { "date", CLI_STRING, CLI_JSON_ONLY, NULL },
		[FILE_READ_ONLY]	= { "write_protected", CLI_BOOLEAN, CLI_JSON_ONLY, NULL },
		[FILE_ATTRIBUTES]	= { "attributes", CLI_STRING, CLI_JSON_ONLY, NULL },
		[FILE_LOAD]		= { "load", CLI_NUMBER, CLI_JSON_ONLY, NULL },
		[FILE_START]		= { "start", CLI_NUMBER, CLI_JSON_ONLY, NULL },
		[FILE_FLAW]		= { "flaw", CLI_STRING, CLI_JSON_ONLY, NULL },
	};
	const struct fdemu_entry *entry;
	struct cli_table *table;

	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++) {
		if (*entry->date)
			columns[FILE_DATE].flags = 0;
		if (*entry->attributes)
			columns[FILE_ATTRIBUTES].flags = 0;
		if (entry->has_addresses) {
			columns[FILE_LOAD].flags = 0;
			columns[FILE_START].flags = 0;
		}
	}
	table = cli_table_new("files", columns, ARRAY_SIZE(columns), json);
	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++)
		add_file(table, entry, json);
	return table;
}

/* Whether the list may be wrong, or lack files. That has been warned of. */
static bool is_in_doubt(const struct fdemu_files *files)
{
	const struct fdemu_entry *entry;

	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)); i++)
		if (entry->doubtful)
			return true;
	return fdemu_files_about(files)->damage;
}

static int run_ls(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, CLI_LONG },
		FILES_OPTIONS,
		{}
	};
	struct files_options how = {};
	struct fdemu_files *files = NULL;
	bool json = false;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_files_option(option, optarg, &how))
			json = true;
	ret = open_named(cli_operands(argc, argv, 1, 1)[0], &how, 0, &files);
	if (ret)
		ret = cli_status(ret);
	else if (fdemu_files_about(files)->datasets)
		ret = cli_table_print(list_datasets(files, json)) ?: is_in_doubt(files);
	else
		ret = cli_table_print(list_files(files, json)) ?: is_in_doubt(files);
	fdemu_files_close(files);
	return ret;
}

CLI_COMMAND(ls) = {
	.name = "ls",
	.group = CLI_GROUP_FILES,
	.order = 1,
	.summary = "list the files on a disk",
	.usage = "[OPTIONS] IMAGE|DEV",
	.help = "List the files of an image file or of the disk in a drive. LOAD and START are\n"
		"a program's addresses. For IBM data sets, FIRST and LAST are the extent, as\n"
		"cylinder (2 digits), side and sector (2).\n"
		"\n"
		"  --json              print JSON\n"
		FILES_OPTIONS_HELP,
	.run = run_ls,
};
