// SPDX-License-Identifier: GPL-2.0
/* fdemuctl put and rm */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"
#include "options.h"

enum {
	OPT_TEXT = CLI_LONG,
	OPT_CHARSET,
	OPT_INPUT_CHARSET,
	OPT_RECORD_LENGTH,
	OPT_ASCII,
	OPT_EBCDIC,
	OPT_FORCE,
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

static bool is_regular(const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISREG(status.st_mode);
}

/*
 * "put IMAGE *.txt" gives files where NAME and FILE belong. With two, it would store the
 * second under the name of the first; with one, in a script, nothing under its name.
 */
static int check_name_is_meant(const char *name, const char *path,
			       const struct fdemu_bytes *contents)
{
	bool suspect = path ? !is_stdio(path) && is_regular(path) : !contents->size;
	struct fdemu_bytes own = {};
	bool same;

	if (!suspect || is_stdio(name) || !is_regular(name))
		return 0;
	same = !read_input(name, &own) && own.size == contents->size &&
	       !memcmp(own.data, contents->data, own.size);
	free(own.data);
	if (same)
		return 0;
	if (!path)
		return fdemu_fail(&cli_err, -EINVAL,
				  "the input is empty, but %s is a file here; to store that, give it twice, as NAME and as FILE",
				  name);
	return fdemu_fail(&cli_err, -EINVAL,
			  "this is ambiguous, as %s and %s are both files here, and differ. put stores one file, as in 'put IMAGE NAME FILE'; to store the second under the first one's name, use 'put IMAGE NAME <FILE'",
			  name, path);
}

static int make_folders(struct fdemu_files *files, char *path)
{
	char *slash = path + strspn(path, "/");
	int ret = 0;

	for (; !ret && (slash = strchr(slash, '/')); slash++) {
		*slash = '\0';
		if (!fdemu_files_find(files, path))
			ret = fdemu_files_mkdir(files, path, &cli_err);
		*slash = '/';
	}
	return ret;
}

static int put_file(struct fdemu_files *files, char *name, const struct fdemu_bytes *contents,
		    const struct fdemu_put_options *how)
{
	const struct fdemu_entry *old = fdemu_files_find(files, name);

	if (how->charset || how->input_charset)
		return only_for_datasets(files, how->charset ? "charset" : "input-charset");
	if (how->record_bytes)
		return only_for_datasets(files, "record-length");
	if (how->code)
		return only_for_datasets(files, how->code == FDEMU_CODE_ASCII ? "ascii" : "ebcdic");
	if (old && !old->folder && !how->force && !fdemu_files_about(files)->read_only)
		return fdemu_fail(&cli_err, -EEXIST, "%s exists; --force replaces it", old->path);
	if (!contents->size)
		cli_warn("the input is empty, so %s will be", name);
	return make_folders(files, name) ?:
	       fdemu_files_put(files, name, contents, how->text ? FDEMU_FILES_TEXT : 0, &cli_err) ?:
	       fdemu_files_sync(files, &cli_err);
}

/* The input comes first, as it may be piped from a get on the same disk. */
static int put(char **operands, const struct files_options *layout,
	       const struct fdemu_put_options *how)
{
	struct fdemu_volume *volume = NULL;
	struct fdemu_files *files = NULL;
	struct fdemu_bytes contents = {};
	int ret;

	ret = read_input(operands[2], &contents) ?:
	      check_name_is_meant(operands[1], operands[2], &contents) ?:
	      open_files_or_labels(operands[0], layout, FDEMU_FILES_WRITE, &files, &volume);
	if (!ret && volume && fdemu_files_about(files)->unsafe)
		ret = fdemu_fail(&cli_err, -EROFS, "the disk cannot be written: %s",
				 fdemu_files_about(files)->unsafe);
	if (!ret)
		ret = volume ? fdemu_dataset_put(volume, operands[1], &contents, how, &cli_err) :
			       put_file(files, operands[1], &contents, how);
	close_files(files, volume);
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
		FILES_OPTIONS,
		{}
	};
	struct files_options layout = {};
	struct fdemu_put_options how = {};
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_files_option(option, optarg, &layout))
			take_put_option(option, &how);
	operands = cli_operands(argc, argv, 2, 3);

	/* Someone who left out NAME would otherwise wait for ever, unaware. */
	if (!operands[2] && isatty(STDIN_FILENO))
		cli_misuse("give the NAME that it is to have and then a FILE, or - for the keyboard");
	return cli_status(put(operands, &layout, &how));
}

CLI_COMMAND(put) = {
	.name = "put",
	.group = CLI_GROUP_FILES,
	.order = 3,
	.summary = "copy a file onto a disk",
	.usage = "[OPTIONS] IMAGE|DEV NAME [FILE]",
	.help = "Store FILE, or standard input, as NAME, and make any folders in that. The disk\n"
		"must be CP/M, FAT or IBM-labelled. IBM's machines expect a name of at most 8\n"
		"capitals and digits; a label holds 17 characters.\n"
		"\n"
		"It takes one FILE. If NAME too is a file here, with other contents, nothing is\n"
		"stored; give the FILE on standard input if that is meant.\n"
		"\n"
		"  --text              the file system's line ends; IBM: a record for each line\n"
		"  --force             replace a file that exists\n"
		"  --charset C         IBM: text, with records in C (default: IBM037 or ASCII,\n"
		"                      as the label is)\n"
		"  --input-charset C   IBM: text, from lines in C (default: UTF-8)\n"
		"  --record-length N   IBM: in bytes (default: as it was, or 80 for text and a\n"
		"                      sector for bytes)\n"
		"  --ascii, --ebcdic   IBM: the label's code (default: as it was, or VOL1's)\n"
		FILES_OPTIONS_HELP,
	.run = run_put,
};

static int run_rm(int argc, char **argv)
{
	static const struct option options[] = { FILES_OPTIONS, {} };
	struct files_options layout = {};
	struct fdemu_files *files = NULL;
	char **operands;
	int option, ret;

	while ((option = cli_option(argc, argv, options)) != -1)
		take_files_option(option, optarg, &layout);
	operands = cli_operands(argc, argv, 2, argc);

	ret = open_files(operands[0], &layout, FDEMU_FILES_WRITE, &files);
	for (char **name = operands + 1; *name && !ret; name++)
		ret = fdemu_files_remove(files, *name, &cli_err);
	ret = ret ?: fdemu_files_sync(files, &cli_err);
	fdemu_files_close(files);
	return cli_status(ret);
}

CLI_COMMAND(rm) = {
	.name = "rm",
	.group = CLI_GROUP_FILES,
	.order = 4,
	.summary = "remove files from a disk",
	.usage = "[OPTIONS] IMAGE|DEV NAME...",
	.help = "Remove files and empty folders. If one cannot be removed, none is.\n"
		"\n"
		FILES_OPTIONS_HELP,
	.run = run_rm,
};
