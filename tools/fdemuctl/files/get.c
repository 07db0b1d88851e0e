// SPDX-License-Identifier: GPL-2.0
/* fdemuctl get */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/cli.h"
#include "cli/overwrite.h"
#include "files/files.h"
#include "options.h"

enum {
	OPT_TEXT = CLI_LONG,
	OPT_CHARSET,
	OPT_WHOLE_SECTORS,
	OPT_SALVAGE,
	OPT_FORCE,
};

/* A disk's text must not be able to drive the terminal. */
static void show_lines(const struct fdemu_bytes *text)
{
	size_t start = 0;

	for (size_t i = 0; i < text->size; i++) {
		if (!text->data[i] || text->data[i] == '\t')
			text->data[i] = ' ';
		if (text->data[i] == '\n') {
			cli_print("%.*s", (int)(i - start), text->data + start);
			start = i + 1;
		}
	}
	if (start < text->size)
		cli_print("%.*s", (int)(text->size - start), text->data + start);
}

static int deliver(const struct fdemu_bytes *contents, const char *path, bool force)
{
	int ret = 0;

	if (!is_stdio(path)) {
		hold_signals(true);
		ret = fdemu_file_create(path, contents->data, contents->size,
					force ? FDEMU_FILE_OVERWRITE : 0, &cli_err);
		hold_signals(false);
	} else if (isatty(STDOUT_FILENO)) {
		show_lines(contents);
	} else if (fwrite(contents->data, 1, contents->size, stdout) < contents->size) {
		ret = fdemu_fail_errno(&cli_err, "cannot write the output");
	}

	if (ret == -EEXIST)
		fdemu_fail(&cli_err, ret, "%s exists; --force replaces it", path);
	return ret;
}

/* A data set answers to its label's name, to its label's number as "#8", and to its path. */
static const struct fdemu_entry *find_entry(const struct fdemu_files *files, const char *name)
{
	const struct fdemu_entry *named = NULL, *entry;
	char label[NAME_MAX + 1];

	if (fdemu_files_about(files)->datasets && fdemu_name_escape(name, strlen(name), label))
		named = fdemu_files_find(files, label);
	for (unsigned int i = 0; (entry = fdemu_files_at(files, i)) && entry->dataset; i++) {
		char number[16];

		snprintf(number, sizeof(number), "#%u", entry->dataset->label);
		if (!named && !strcmp(name, number))
			return entry;
		if (named && entry != named && !strcmp(entry->dataset->name, named->dataset->name))
			cli_warn("another data set is also called %s; ask for it as '%s'",
				 entry->dataset->name, number);
	}
	return named ?: fdemu_files_find(files, name);
}

/* Returns 1 for contents that are salvaged. */
static int get_file(struct fdemu_files *files, const char *name,
		    const struct fdemu_file_options *wanted, struct fdemu_bytes *contents)
{
	const struct fdemu_entry *entry = find_entry(files, name);
	int ret;

	if (!entry)
		return fdemu_fail(&cli_err, -ENOENT, "there is no %s%s; 'fdemuctl ls' lists the files",
				  fdemu_files_about(files)->datasets ? "data set " : "", name);
	ret = fdemu_files_get_with(files, entry, wanted, contents, &cli_err);
	if (ret == -ENODATA && entry->bytes)
		return fdemu_fail(&cli_err, ret, "%s; --salvage gives the rest", cli_err.message);
	return ret;
}

static int get(char **operands, const struct files_options *layout,
	       const struct fdemu_file_options *wanted, bool force)
{
	struct fdemu_files *files = NULL;
	struct fdemu_bytes contents = {};
	int ret = open_named(operands[0], layout, 0, &files) ?:
		  get_file(files, operands[1], wanted, &contents);

	fdemu_files_close(files);
	if (ret >= 0)
		ret = deliver(&contents, operands[2], force) ?: ret;
	free(contents.data);
	return ret < 0 ? cli_status(ret) : ret;
}

static int run_get(int argc, char **argv)
{
	static const struct option options[] = {
		{ "text", no_argument, NULL, OPT_TEXT },
		{ "charset", required_argument, NULL, OPT_CHARSET },
		{ "whole-sectors", no_argument, NULL, OPT_WHOLE_SECTORS },
		{ "salvage", no_argument, NULL, OPT_SALVAGE },
		{ "force", no_argument, NULL, OPT_FORCE },
		FILES_OPTIONS,
		{}
	};
	struct files_options layout = {};
	struct fdemu_file_options wanted = { .how = FDEMU_FILES_ALL_RECORDS };
	bool force = false;
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		take_files_option(option, optarg, &layout);
		wanted.how |= option == OPT_TEXT || option == OPT_CHARSET ? FDEMU_FILES_TEXT : 0;
		wanted.how |= option == OPT_WHOLE_SECTORS ? FDEMU_FILES_WHOLE_SECTORS : 0;
		wanted.how |= option == OPT_SALVAGE ? FDEMU_FILES_SALVAGE : 0;
		force |= option == OPT_FORCE;
		if (option == OPT_CHARSET)
			wanted.charset = optarg;
	}
	operands = cli_operands(argc, argv, 2, 3);

	if (is_stdio(operands[2]) && !(wanted.how & FDEMU_FILES_TEXT) && isatty(STDOUT_FILENO))
		cli_misuse("raw bytes are not for a terminal; give --text, or a FILE");
	if (!is_stdio(operands[2]) && would_overwrite(operands[2], operands[0]))
		cli_misuse("%s is the disk itself; name another FILE", operands[2]);
	return get(operands, &layout, &wanted, force);
}

CLI_COMMAND(get) = {
	.name = "get",
	.group = CLI_GROUP_FILES,
	.order = 2,
	.summary = "copy a file out of a disk",
	.usage = "[OPTIONS] IMAGE|DEV NAME [FILE]",
	.help = "Copy the file NAME to FILE, or to standard output. Without --text, the bytes\n"
		"are as they are on the disk. '#8' names the IBM data set that ls numbers 8.\n"
		"\n"
		"  --text              Unix text, by the file system's rules\n"
		"  --salvage           put zeros for unreadable sectors, go on, and exit with 1\n"
		"  --force             replace FILE if it exists\n"
		"  --charset C         IBM: text from records in C (default: IBM037 or ASCII,\n"
		"                      as the label is)\n"
		"  --whole-sectors     IBM: all of each sector, whatever the block length\n"
		FILES_OPTIONS_HELP,
	.run = run_get,
};
