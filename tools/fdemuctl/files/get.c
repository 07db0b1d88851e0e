// SPDX-License-Identifier: GPL-2.0
/* fdemuctl get */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/cli.h"
#include "options.h"
#include "cli/overwrite.h"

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

static bool has_lost_sectors(struct fdemu_volume *volume, const struct fdemu_dataset *set,
			     const struct fdemu_get_options *how)
{
	const struct fdemu_get_options strict = { .whole_sectors = how->whole_sectors };
	struct fdemu_bytes contents = {};
	struct fdemu_error quiet = {};
	int ret = fdemu_dataset_get(volume, set, &strict, &contents, &quiet);

	free(contents.data);
	return ret;
}

/* Returns 1 for contents that are salvaged. */
static int get_dataset(const struct fdemu_files *files, struct fdemu_volume *volume,
		       const char *name, const struct fdemu_get_options *how,
		       struct fdemu_bytes *contents)
{
	const struct fdemu_dataset *set;
	const char *flaw;
	int ret = fdemu_dataset_find(volume, name, &set, &cli_err) ?:
		  fdemu_dataset_get(volume, set, how, contents, &cli_err);

	if (ret)
		return ret;
	flaw = dataset_flaw(files, volume, set);
	if (flaw && !how->salvage && !how->whole_sectors)
		return fdemu_fail(&cli_err, -ENODATA, "%s: %s; --salvage gives what there is",
				  set->name, flaw);
	if (flaw)
		cli_warn("%s may be wrong: %s", set->name, flaw);
	return flaw || (how->salvage && has_lost_sectors(volume, set, how));
}

/* Returns 1 for contents that are salvaged. */
static int get_file(struct fdemu_files *files, const char *name,
		    const struct fdemu_get_options *how, struct fdemu_bytes *contents)
{
	const struct fdemu_entry *entry = fdemu_files_find(files, name);
	int ret;

	if (how->charset || how->whole_sectors)
		return only_for_datasets(files, how->charset ? "charset" : "whole-sectors");
	if (!entry)
		return fdemu_fail(&cli_err, -ENOENT, "there is no %s; 'fdemuctl ls' lists the files",
				  name);
	ret = fdemu_files_get(files, entry, (how->text ? FDEMU_FILES_TEXT : 0) |
					    (how->salvage ? FDEMU_FILES_SALVAGE : 0),
			      contents, &cli_err);
	if (ret == -ENODATA)
		return fdemu_fail(&cli_err, ret, "%s; --salvage gives the rest", cli_err.message);
	return ret;
}

static int get(char **operands, const struct files_options *layout,
	       const struct fdemu_get_options *how, bool force)
{
	struct fdemu_bytes contents = {};
	struct fdemu_volume *volume;
	struct fdemu_files *files;
	int ret;

	ret = open_files_or_labels(operands[0], layout, 0, &files, &volume);
	if (!ret)
		ret = volume ? get_dataset(files, volume, operands[1], how, &contents) :
			       get_file(files, operands[1], how, &contents);
	/* A data set also answers to the escaped name that extract and the mounts give it. */
	if (ret == -ENOENT && volume && fdemu_files_find(files, operands[1]))
		ret = get_file(files, operands[1], how, &contents);
	close_files(files, volume);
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
	struct fdemu_get_options how = {};
	bool force = false;
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1) {
		take_files_option(option, optarg, &layout);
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
	if (!is_stdio(operands[2]) && would_overwrite(operands[2], operands[0]))
		cli_misuse("%s is the disk itself; name another FILE", operands[2]);
	return get(operands, &layout, &how, force);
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
