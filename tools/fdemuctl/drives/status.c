// SPDX-License-Identifier: GPL-2.0
/* fdemuctl list and status: two views of the same values, which need no root. */
#include <limits.h>
#include <string.h>

#include "cli/cli.h"
#include "drive/device.h"

enum {
	COL_DEVICE, COL_MODEL, COL_CABLE, COL_SPEED, COL_STATE, COL_PRESENT, COL_DOOR, COL_CYLINDER,
	COL_OPENERS, COL_FORMAT, COL_FILE, COL_CONTAINER, COL_BYTES, COL_CYLINDERS, COL_SIDES,
	COL_SECTORS, COL_SECTOR_BYTES, COL_RPM, COL_HOLES, COL_WRITE_PROTECT, COL_SCRATCH,
	COL_AUTOCLEAR, COL_DIRTY, COL_KEEPER, COL_SAVE_ERROR, COL_LAST_ERROR, NR_COLUMNS
};

/**
 * struct field - one value of a drive
 * @key: its column's
 * @source: its name in sysfs, or NULL if it is worked out
 * @type: its column's
 * @listed: list shows it in text too
 */
static const struct field {
	const char *key;
	const char *source;
	enum cli_type type;
	bool listed;
} fields[NR_COLUMNS] = {
	[COL_DEVICE]		= { "device", NULL, CLI_STRING, true },
	[COL_MODEL]		= { "model", "model", CLI_STRING, true },
	[COL_CABLE]		= { "cable", "cable", CLI_NUMBER, true },
	[COL_SPEED]		= { "speed", "speed", CLI_STRING, true },
	[COL_STATE]		= { "state", NULL, CLI_STRING, true },
	[COL_PRESENT]		= { "present", "medium/present", CLI_BOOLEAN, false },
	[COL_DOOR]		= { "door", "door", CLI_STRING, false },
	[COL_CYLINDER]		= { "cylinder", "cylinder", CLI_NUMBER, false },
	[COL_OPENERS]		= { "openers", "openers", CLI_NUMBER, false },
	[COL_FORMAT]		= { "format", "medium/format", CLI_STRING, true },
	[COL_FILE]		= { "file", "medium/file", CLI_STRING, true },
	[COL_CONTAINER]		= { "container", "medium/container", CLI_STRING, false },
	[COL_BYTES]		= { "bytes", "medium/bytes", CLI_NUMBER, false },
	[COL_CYLINDERS]		= { "cylinders", "medium/cylinders", CLI_NUMBER, false },
	[COL_SIDES]		= { "sides", "medium/sides", CLI_NUMBER, false },
	[COL_SECTORS]		= { "sectors", "medium/sectors", CLI_NUMBER, false },
	[COL_SECTOR_BYTES]	= { "sector_bytes", "medium/sector_bytes", CLI_NUMBER, false },
	[COL_RPM]		= { "rpm", "medium/rpm", CLI_NUMBER, false },
	[COL_HOLES]		= { "holes", "medium/holes", CLI_NUMBER, false },
	[COL_WRITE_PROTECT]	= { "write_protect", "medium/write_protect", CLI_BOOLEAN, false },
	[COL_SCRATCH]		= { "scratch", "medium/scratch", CLI_BOOLEAN, false },
	[COL_AUTOCLEAR]		= { "autoclear", "medium/autoclear", CLI_BOOLEAN, false },
	[COL_DIRTY]		= { "dirty", "medium/dirty", CLI_BOOLEAN, false },
	[COL_KEEPER]		= { "keeper", "medium/keeper", CLI_NUMBER, false },
	[COL_SAVE_ERROR]	= { "save_error", "medium/save_error", CLI_STRING, false },
	[COL_LAST_ERROR]	= { "last_error", "last_error", CLI_STRING, false },
};

/* The values as sysfs has them. What does not apply is empty. */
struct values {
	char text[NR_COLUMNS][PATH_MAX];
};

static bool is_set(const struct values *values, size_t column)
{
	return values->text[column][0] && strcmp(values->text[column], "0");
}

static bool lacks_keeper(const struct values *values)
{
	return is_set(values, COL_PRESENT) && !is_set(values, COL_SCRATCH) &&
	       !is_set(values, COL_KEEPER);
}

static const char *state_of(const struct values *values)
{
	if (!is_set(values, COL_PRESENT))
		return "empty";
	if (is_set(values, COL_SCRATCH))
		return is_set(values, COL_WRITE_PROTECT) ? "protected" : "scratch";
	if (lacks_keeper(values))
		return "no-keeper";
	if (is_set(values, COL_SAVE_ERROR))
		return "save-failed";
	return is_set(values, COL_DIRTY) ? "unsaved" : "saved";
}

static int read_values(const struct fdemu_device *device, struct values *values)
{
	for (size_t i = 0; i < NR_COLUMNS; i++) {
		const char *source = fields[i].source;
		int ret;

		values->text[i][0] = '\0';
		if (!source || (i > COL_PRESENT && !is_set(values, COL_PRESENT) &&
				!strncmp(source, "medium/", strlen("medium/"))))
			continue;
		ret = fdemu_device_get(device, source, values->text[i], PATH_MAX, &cli_err);
		if (ret)
			return ret;
	}
	if (!is_set(values, COL_KEEPER))
		values->text[COL_KEEPER][0] = '\0';
	stpcpy(values->text[COL_DEVICE], fdemu_device_path(device));
	stpcpy(values->text[COL_STATE], state_of(values));
	return 0;
}

static void fill_row(struct cli_table *table, const struct values *values)
{
	for (size_t i = 0; i < NR_COLUMNS; i++) {
		if (!values->text[i][0])
			continue;
		if (fields[i].type == CLI_BOOLEAN)
			cli_set_bool(table, i, is_set(values, i));
		else
			cli_set(table, i, "%s", values->text[i]);
	}
}

static void make_columns(struct cli_column *columns, bool all)
{
	for (size_t i = 0; i < NR_COLUMNS; i++)
		columns[i] = (struct cli_column){
			.key = fields[i].key,
			.type = fields[i].type,
			.flags = all || fields[i].listed ? 0 : CLI_JSON_ONLY,
			.label = i == COL_RPM ? "RPM" : NULL,
		};
}

static int run_list(int argc, char **argv)
{
	bool json = cli_json_option(argc, argv);
	struct cli_column columns[NR_COLUMNS];
	static struct values values;
	struct cli_table *table;
	int *numbers, ret;
	size_t count;

	cli_operands(argc, argv, 0, 0);
	ret = fdemu_device_list(&numbers, &count, &cli_err);
	if (ret)
		return cli_status(ret);
	make_columns(columns, false);
	table = cli_table_new("drives", columns, NR_COLUMNS, json);
	for (size_t i = 0; i < count; i++) {
		struct fdemu_device *device = NULL;

		/* A drive that cannot be read has been removed in the meantime. */
		if (!fdemu_device_open_number(numbers[i], &device, &cli_err) &&
		    !read_values(device, &values)) {
			cli_table_row(table);
			fill_row(table, &values);
		}
		fdemu_device_close(device);
	}
	free(numbers);
	return cli_table_print(table);
}

CLI_COMMAND(list) = {
	.name = "list",
	.group = CLI_GROUP_DRIVES,
	.order = 3,
	.summary = "list the drives and their disks",
	.usage = "[--json]",
	.help = "List the drives and their disks. Needs no root. STATE is one of:\n\n"
		"  empty        there is no disk\n"
		"  saved        the image file holds all that is on the disk\n"
		"  unsaved      it is about to\n"
		"  protected    the disk is write-protected\n"
		"  scratch      writes are kept in memory only\n"
		"  save-failed  'fdemuctl status DEV' says why\n"
		"  no-keeper    nothing saves the disk; see 'fdemuctl adopt --help'\n\n"
		"  -J, --json   print JSON, with all that 'fdemuctl status' shows\n",
	.run = run_list,
};

static void advise(const struct values *values)
{
	const char *device = values->text[COL_DEVICE];

	if (lacks_keeper(values))
		cli_warn("the keeper is gone, so writes are not saved; 'fdemuctl adopt %s' starts another",
			 device);
	else if (is_set(values, COL_SAVE_ERROR))
		cli_warn("the last save failed; 'fdemuctl save %s FILE' saves the disk elsewhere",
			 device);
}

static int run_status(int argc, char **argv)
{
	bool json = cli_json_option(argc, argv);
	struct fdemu_device *device = cli_open_device(cli_operands(argc, argv, 1, 1)[0]);
	struct cli_column columns[NR_COLUMNS];
	static struct values values;
	struct cli_table *record;
	int ret = read_values(device, &values);

	fdemu_device_close(device);
	if (ret)
		return cli_status(ret);
	make_columns(columns, true);
	record = cli_record_new("drives", columns, NR_COLUMNS, json);
	fill_row(record, &values);
	ret = cli_table_print(record);
	advise(&values);
	return ret;
}

CLI_COMMAND(status) = {
	.name = "status",
	.group = CLI_GROUP_DRIVES,
	.order = 4,
	.summary = "show a drive, its disk and its last errors",
	.usage = "[--json] DEV",
	.help = "Show a drive and its disk, why the last save failed if it did, and why the last\n"
		"request that failed did so. Needs no root.\n\n"
		"  -J, --json  print JSON\n",
	.run = run_status,
};
