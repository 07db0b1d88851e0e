// SPDX-License-Identifier: GPL-2.0
/* fdemuctl read-id and scan, which differ only in how many IDs they show. */
#include <string.h>

#include "cli/cli.h"
#include "command.h"
#include "disk/formats/formats.h"

#define TRACK_HELP \
	"Without CYL the head stays where it is; SIDE is 0 unless given.\n\n" \
	"  -J, --json  print JSON\n"

enum {
	COL_CYL, COL_SIDE, COL_SECTOR, COL_SIZE_CODE, COL_BYTES, COL_ENCODING, COL_ANGLE,
	COL_DELETED, COL_STATUS,
};

static const struct cli_column columns[] = {
	[COL_CYL]	= { .key = "cylinder", .type = CLI_NUMBER, .label = "CYL" },
	[COL_SIDE]	= { .key = "side", .type = CLI_NUMBER },
	[COL_SECTOR]	= { .key = "sector", .type = CLI_NUMBER },
	[COL_SIZE_CODE]	= { .key = "size_code", .type = CLI_NUMBER, .label = "N" },
	[COL_BYTES]	= { .key = "bytes", .type = CLI_NUMBER },
	[COL_ENCODING]	= { .key = "encoding" },
	[COL_ANGLE]	= { .key = "angle", .type = CLI_NUMBER },
	[COL_DELETED]	= { .key = "deleted", .type = CLI_BOOLEAN },
	[COL_STATUS]	= { .key = "status" },
};

static const char *status_of(const struct fdemu_sector_desc *sector)
{
	if (sector->flags & FDEMU_SECTOR_ID_CRC)
		return "id-crc";
	if (sector->flags & FDEMU_SECTOR_NO_DATA)
		return "no-data";
	return sector->flags & FDEMU_SECTOR_DATA_CRC ? "data-crc" : "ok";
}

static int print_ids(const struct fdemu_command *command, const struct fdemu_sector_desc *ids,
		     size_t count, bool json)
{
	struct cli_table *table = cli_table_new("ids", columns, ARRAY_SIZE(columns), json);

	for (const struct fdemu_sector_desc *id = ids; id < ids + count; id++) {
		cli_table_row(table);
		cli_set(table, COL_CYL, "%u", id->id_cyl);
		cli_set(table, COL_SIDE, "%u", id->id_side);
		cli_set(table, COL_SECTOR, "%u", id->id_number);
		cli_set(table, COL_SIZE_CODE, "%u", id->id_size);
		cli_set(table, COL_BYTES, "%u", id->size);
		cli_set(table, COL_ENCODING, "%s", fdemu_encoding_name(command->encoding));
		cli_set(table, COL_ANGLE, "%.2f",
			command->track_bytes ? 360.0 * id->position / command->track_bytes : 0);
		cli_set_bool(table, COL_DELETED, id->flags & FDEMU_SECTOR_DELETED);
		cli_set(table, COL_STATUS, "%s", status_of(id));
	}
	if (!count)
		cli_note("cylinder %u side %u has no IDs", command->cyl, command->side);
	return cli_table_print(table);
}

static int list_ids(int argc, char **argv, enum fdemu_op op)
{
	struct fdemu_sector_desc ids[FDEMU_MAX_TRACK_SECTORS];
	struct fdemu_command command = {
		.op = op, .cyl = FDEMU_CYL_CURRENT, .length = sizeof(ids),
	};
	bool json = cli_json_option(argc, argv);
	char **operands = cli_operands(argc, argv, 1, 2);
	char *side = operands[1] ? strchr(operands[1], '/') : NULL;

	if (side) {
		*side++ = '\0';
		command.side = cli_number("the side", side, 0, 1);
	}
	if (operands[1])
		command.cyl = parse_cylinder(operands[1]);

	if (run_on(operands[0], &command, ids))
		return EXIT_FAILURE;
	if (op == FDEMU_OP_READ_ID)
		return print_ids(&command, &command.sector, 1, json);
	return print_ids(&command, ids, command.length / sizeof(*ids), json);
}

static int run_read_id(int argc, char **argv)
{
	return list_ids(argc, argv, FDEMU_OP_READ_ID);
}

CLI_COMMAND(read_id) = {
	.name = "read-id",
	.group = CLI_GROUP_CONTROLLER,
	.order = 30,
	.summary = "show the next ID to pass the head",
	.usage = "[--json] DEV [CYL[/SIDE]]",
	.help = "Show the next good ID field to pass the head.\n" TRACK_HELP,
	.run = run_read_id,
};

static int run_scan(int argc, char **argv)
{
	return list_ids(argc, argv, FDEMU_OP_SCAN);
}

CLI_COMMAND(scan) = {
	.name = "scan",
	.group = CLI_GROUP_CONTROLLER,
	.order = 40,
	.summary = "list every ID on a track, with its angle",
	.usage = "[--json] DEV [CYL[/SIDE]]",
	.help = "List the ID fields of a track as they pass, with their degrees from the index.\n"
		TRACK_HELP,
	.run = run_scan,
};
