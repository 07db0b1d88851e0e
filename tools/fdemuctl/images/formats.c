// SPDX-License-Identifier: GPL-2.0
/* fdemuctl formats */
#include <fdemu/format.h>

#include "cli/cli.h"
#include "disk/formats/formats.h"

enum {
	COL_NAME, COL_CYLINDERS, COL_SIDES, COL_SECTORS, COL_SECTOR_BYTES, COL_FIRST_SECTOR,
	COL_ENCODING, COL_FRAMING, COL_RATE, COL_RPM, COL_TRACK0, COL_LABELLED, COL_BYTES,
	COL_DESCRIPTION,
};

static const struct cli_column columns[] = {
	[COL_NAME]		= { .key = "name" },
	[COL_CYLINDERS]		= { .key = "cylinders", .type = CLI_NUMBER, .label = "CYLS" },
	[COL_SIDES]		= { .key = "sides", .type = CLI_NUMBER },
	[COL_SECTORS]		= { .key = "sectors", .type = CLI_NUMBER, .label = "SECS" },
	[COL_SECTOR_BYTES]	= { .key = "sector_bytes", .type = CLI_NUMBER, .label = "SIZE" },
	[COL_FIRST_SECTOR]	= { .key = "first_sector", .type = CLI_NUMBER,
				    .flags = CLI_JSON_ONLY },
	[COL_ENCODING]		= { .key = "encoding", .label = "ENC" },
	[COL_FRAMING]		= { .key = "framing", .flags = CLI_JSON_ONLY },
	[COL_RATE]		= { .key = "rate_kbps", .type = CLI_NUMBER, .label = "RATE" },
	[COL_RPM]		= { .key = "rpm", .type = CLI_NUMBER, .flags = CLI_JSON_ONLY },
	[COL_TRACK0]		= { .key = "track0", .flags = CLI_JSON_ONLY },
	[COL_LABELLED]		= { .key = "labelled", .type = CLI_BOOLEAN,
				    .flags = CLI_JSON_ONLY },
	[COL_BYTES]		= { .key = "bytes", .type = CLI_NUMBER },
	[COL_DESCRIPTION]	= { .key = "description" },
};

/* As --track0 takes it. */
static void set_track0(struct cli_table *table, const struct fdemu_format *format)
{
	const struct fdemu_track_format *front = fdemu_format_track(format, 0, 0);
	const struct fdemu_track_format *back = fdemu_format_track(format, 0, 1);

	if (back != &format->data)
		cli_set(table, COL_TRACK0, "%s:%ux%u,%s:%ux%u",
			fdemu_encoding_name(front->encoding), front->sectors, front->sector_bytes,
			fdemu_encoding_name(back->encoding), back->sectors, back->sector_bytes);
	else if (front != &format->data)
		cli_set(table, COL_TRACK0, "%s:%ux%u", fdemu_encoding_name(front->encoding),
			front->sectors, front->sector_bytes);
}

static void add_row(struct cli_table *table, const struct fdemu_format *format, const char *about)
{
	cli_table_row(table);
	cli_set(table, COL_NAME, "%s", format->name);
	cli_set(table, COL_CYLINDERS, "%u", format->cylinders);
	cli_set(table, COL_SIDES, "%u", format->sides);
	cli_set(table, COL_SECTORS, "%u", format->data.sectors);
	cli_set(table, COL_SECTOR_BYTES, "%u", format->data.sector_bytes);
	cli_set(table, COL_FIRST_SECTOR, "%u", format->first_sector);
	cli_set(table, COL_ENCODING, "%s", fdemu_encoding_name(format->data.encoding));
	cli_set(table, COL_FRAMING, "%s", fdemu_framing_name(format->framing));
	cli_set(table, COL_RATE, "%u", format->data.rate_kbps);
	cli_set(table, COL_RPM, "%u", format->rpm);
	set_track0(table, format);
	cli_set_bool(table, COL_LABELLED, format->labelled);
	cli_set(table, COL_BYTES, "%zu", fdemu_format_bytes(format));
	cli_set(table, COL_DESCRIPTION, "%s", about);
}

static int run_formats(int argc, char **argv)
{
	bool json = cli_json_option(argc, argv);
	const struct fdemu_format *format;
	struct cli_table *table;
	const char *about;

	cli_operands(argc, argv, 0, 0);
	table = cli_table_new("formats", columns, ARRAY_SIZE(columns), json);
	for (unsigned int i = 0; (format = fdemu_format_at(i, &about)); i++)
		add_row(table, format, about);
	return cli_table_print(table);
}

CLI_COMMAND(formats) = {
	.name = "formats",
	.group = CLI_GROUP_IMAGES,
	.order = 90,
	.summary = "list the named formats",
	.usage = "[--json]",
	.help = "List the formats that --format takes. RATE is in kbit/s, and BYTES is the size\n"
		"of a raw image. Needs no root and no module.\n\n"
		"  -J, --json  print JSON\n",
	.run = run_formats,
};
