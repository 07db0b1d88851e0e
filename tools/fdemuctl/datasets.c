// SPDX-License-Identifier: GPL-2.0
/* ls, get and put: the data sets of an IBM-labelled diskette. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fdemu/dataset.h>
#include <fdemu/file.h>

#include "cli.h"
#include "format_options.h"

enum {
	OPT_JSON = CLI_LONG,
	OPT_TEXT,
	OPT_CHARSET,
	OPT_INPUT_CHARSET,
	OPT_WHOLE_SECTORS,
	OPT_SALVAGE,
	OPT_RECORD_LENGTH,
	OPT_ASCII,
	OPT_EBCDIC,
	OPT_FORCE,
};

enum {
	COL_VOLUME, COL_LABEL, COL_NAME, COL_BYTES, COL_RECORD, COL_BLOCK, COL_FIRST, COL_LAST,
	COL_CODE, COL_CREATED, COL_PROTECTED, COL_PARTIAL,
};

static const struct cli_column columns[] = {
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

static void add_row(struct cli_table *table, const char *volume, const struct fdemu_dataset *set)
{
	cli_table_row(table);
	if (*volume)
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
	if (set->flaw) {
		cli_warn("%s cannot be read: %s", set->name, set->flaw);
		return;
	}
	cli_set(table, COL_BYTES, "%u", set->bytes);
	set_address(table, COL_FIRST, set->first);
	set_address(table, COL_LAST, set->last);
}

static int run_ls(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, OPT_JSON },
		FORMAT_OPTIONS,
		{}
	};
	struct fdemu_format_options layout = {};
	const struct fdemu_dataset *set;
	struct fdemu_volume *volume;
	struct cli_table *table;
	bool json = false;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_format_option(option, optarg, &layout))
			json = true;
	ret = fdemu_volume_open(cli_operands(argc, argv, 1, 1)[0], &layout, 0, &volume, &cli_err);
	if (ret)
		return cli_status(ret);

	table = cli_table_new("datasets", columns, ARRAY_SIZE(columns), json);
	for (unsigned int i = 0; (set = fdemu_dataset_at(volume, i)); i++)
		add_row(table, fdemu_volume_name(volume), set);
	fdemu_volume_close(volume);
	return cli_table_print(table);
}

CLI_COMMAND(ls) = {
	.name = "ls",
	.group = CLI_GROUP_DATASETS,
	.order = 1,
	.summary = "list the data sets on an IBM-labelled disk",
	.usage = "[--json] [LAYOUT OPTIONS] IMAGE|DEV",
	.help = "List the data sets (HDR1 labels) of an image file or of the disk in a drive.\n"
		"FIRST and LAST are the extent, as cylinder (2 digits), side and sector (2).\n"
		"\n"
		"  --json              print JSON\n"
		FORMAT_OPTIONS_HELP,
	.run = run_ls,
};

static bool is_stdio(const char *path)
{
	return !path || !strcmp(path, "-");
}

static bool same_file(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

/* A disk's text must not be able to drive the terminal. */
static void show_lines(const struct fdemu_bytes *text)
{
	size_t start = 0;

	for (size_t i = 0; i < text->size; i++) {
		if (!text->data[i])
			text->data[i] = ' ';
		if (text->data[i] == '\n') {
			cli_print("%.*s", (int)(i - start), text->data + start);
			start = i + 1;
		}
	}
}

static int deliver(const struct fdemu_bytes *contents, const char *path, bool force)
{
	int ret = 0;

	if (!is_stdio(path))
		ret = fdemu_file_create(path, contents->data, contents->size,
					force ? FDEMU_FILE_OVERWRITE : 0, &cli_err);
	else if (isatty(STDOUT_FILENO))
		show_lines(contents);
	else if (fwrite(contents->data, 1, contents->size, stdout) < contents->size)
		ret = fdemu_fail_errno(&cli_err, "cannot write the output");

	if (ret == -EEXIST)
		fdemu_fail(&cli_err, ret, "%s exists; --force replaces it", path);
	return ret;
}

static int get(char **operands, const struct fdemu_format_options *layout,
	       const struct fdemu_get_options *how, bool force)
{
	struct fdemu_bytes contents = {};
	const struct fdemu_dataset *set;
	struct fdemu_volume *volume;
	int ret = fdemu_volume_open(operands[0], layout, 0, &volume, &cli_err);

	if (ret)
		return ret;
	ret = fdemu_dataset_find(volume, operands[1], &set, &cli_err) ?:
	      fdemu_dataset_get(volume, set, how, &contents, &cli_err);
	fdemu_volume_close(volume);
	ret = ret ?: deliver(&contents, operands[2], force);
	free(contents.data);
	return ret;
}

static int run_get(int argc, char **argv)
{
	static const struct option options[] = {
		{ "text", no_argument, NULL, OPT_TEXT },
		{ "charset", required_argument, NULL, OPT_CHARSET },
		{ "whole-sectors", no_argument, NULL, OPT_WHOLE_SECTORS },
		{ "salvage", no_argument, NULL, OPT_SALVAGE },
		{ "force", no_argument, NULL, OPT_FORCE },
		FORMAT_OPTIONS,
		{}
	};
	struct fdemu_format_options layout = {};
	struct fdemu_get_options how = {};
	bool force = false;
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		take_format_option(option, optarg, &layout);
		how.text |= option == OPT_TEXT || option == OPT_CHARSET;
		how.whole_sectors |= option == OPT_WHOLE_SECTORS;
		how.salvage |= option == OPT_SALVAGE;
		force |= option == OPT_FORCE;
		if (option == OPT_CHARSET)
			how.charset = optarg;
	}
	operands = cli_operands(argc, argv, 2, 3);

	if (is_stdio(operands[2]) && !how.text && isatty(STDOUT_FILENO))
		cli_misuse("raw bytes are not for a terminal; give --text, or a FILE");
	if (!is_stdio(operands[2]) && same_file(operands[0], operands[2]))
		cli_misuse("%s is the disk itself; name another FILE", operands[2]);
	return cli_status(get(operands, &layout, &how, force));
}

CLI_COMMAND(get) = {
	.name = "get",
	.group = CLI_GROUP_DATASETS,
	.order = 2,
	.summary = "copy a data set out of an IBM-labelled disk",
	.usage = "[OPTIONS] IMAGE|DEV NAME [FILE]",
	.help = "Copy the data set NAME to FILE, or to standard output. '#8' names the one\n"
		"that ls numbers 8. Without --text, the bytes are as they are on the disk.\n"
		"\n"
		"  --text              a line of UTF-8 for each record\n"
		"  --charset C         the same, from records in C (default: IBM037 or ASCII,\n"
		"                      as the label is)\n"
		"  --whole-sectors     all of each sector, whatever the label's block length\n"
		"  --salvage           put zeros for unreadable sectors, and go on\n"
		"  --force             replace FILE if it exists\n"
		FORMAT_OPTIONS_HELP,
	.run = run_get,
};

/* One byte more than any disk holds is enough for the library to refuse. */
static int read_input(const char *path, struct fdemu_bytes *contents)
{
	FILE *input = is_stdio(path) ? stdin : fopen(path, "re");
	int ret = 0;

	if (!input)
		return fdemu_fail_errno(&cli_err, "cannot open %s", path);
	contents->data = cli_need(malloc(FDEMU_MAX_DATA_BYTES + 1));
	contents->size = fread(contents->data, 1, FDEMU_MAX_DATA_BYTES + 1, input);
	if (ferror(input))
		ret = fdemu_fail_errno(&cli_err, "cannot read %s",
				       is_stdio(path) ? "standard input" : path);
	fclose(input);
	return ret;
}

/* The input comes first, as it may be piped from a get on the same disk. */
static int put(char **operands, const struct fdemu_format_options *layout,
	       const struct fdemu_put_options *how)
{
	struct fdemu_volume *volume = NULL;
	struct fdemu_bytes contents = {};
	int ret;

	ret = read_input(operands[2], &contents) ?:
	      fdemu_volume_open(operands[0], layout, FDEMU_VOLUME_WRITE, &volume, &cli_err) ?:
	      fdemu_dataset_put(volume, operands[1], &contents, how, &cli_err);
	fdemu_volume_close(volume);
	free(contents.data);
	return ret;
}

static void take_put_option(int option, struct fdemu_put_options *how)
{
	how->text |= option == OPT_TEXT || option == OPT_CHARSET || option == OPT_INPUT_CHARSET;
	how->force |= option == OPT_FORCE;
	if (option == OPT_CHARSET)
		how->charset = optarg;
	else if (option == OPT_INPUT_CHARSET)
		how->input_charset = optarg;
	else if (option == OPT_RECORD_LENGTH)
		how->record_bytes = cli_number("--record-length", optarg, 1,
					       FDEMU_RECORD_MAX_BYTES);
	else if (option == OPT_ASCII || option == OPT_EBCDIC)
		how->code = option == OPT_ASCII ? FDEMU_CODE_ASCII : FDEMU_CODE_EBCDIC;
}

static int run_put(int argc, char **argv)
{
	static const struct option options[] = {
		{ "text", no_argument, NULL, OPT_TEXT },
		{ "charset", required_argument, NULL, OPT_CHARSET },
		{ "input-charset", required_argument, NULL, OPT_INPUT_CHARSET },
		{ "record-length", required_argument, NULL, OPT_RECORD_LENGTH },
		{ "ascii", no_argument, NULL, OPT_ASCII },
		{ "ebcdic", no_argument, NULL, OPT_EBCDIC },
		{ "force", no_argument, NULL, OPT_FORCE },
		FORMAT_OPTIONS,
		{}
	};
	struct fdemu_format_options layout = {};
	struct fdemu_put_options how = {};
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_format_option(option, optarg, &layout))
			take_put_option(option, &how);
	operands = cli_operands(argc, argv, 2, 3);

	/* Someone who left out NAME would otherwise wait for ever, unaware. */
	if (!operands[2] && isatty(STDIN_FILENO))
		cli_misuse("give the data set's NAME and then a FILE, or - for the keyboard");
	return cli_status(put(operands, &layout, &how));
}

CLI_COMMAND(put) = {
	.name = "put",
	.group = CLI_GROUP_DATASETS,
	.order = 3,
	.summary = "copy a file into a data set on an IBM-labelled disk",
	.usage = "[OPTIONS] IMAGE|DEV NAME [FILE]",
	.help = "Store FILE, or standard input, as the data set NAME. IBM's machines expect\n"
		"a name of at most 8 capitals and digits; a label holds 17 characters.\n"
		"\n"
		"  --text              a record for each line, padded with blanks\n"
		"  --charset C         the same, with records in C (default: IBM037 or ASCII,\n"
		"                      as the label is)\n"
		"  --input-charset C   the same, from lines in C (default: UTF-8)\n"
		"  --record-length N   in bytes (default: as it was, or 80 for text and a\n"
		"                      sector for bytes)\n"
		"  --ascii, --ebcdic   the label's code (default: as it was, or the volume's)\n"
		"  --force             replace a data set that has data\n"
		FORMAT_OPTIONS_HELP,
	.run = run_put,
};
