// SPDX-License-Identifier: GPL-2.0
/* fdemuctl put */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"
#include "files/files.h"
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

static int put_file(struct fdemu_files *files, const char *name, const struct fdemu_bytes *contents,
		    const struct fdemu_file_options *wanted)
{
	char label[NAME_MAX + 1], *path;
	int ret;

	/* A data set is named as on its label, where a slash or a % is only a character. */
	fdemu_name_escape(name, strlen(name), label);
	path = cli_need(strdup(fdemu_files_about(files)->datasets ? label : name));
	ret = make_folders(files, path) ?:
	      fdemu_files_put_with(files, path, contents, wanted, &cli_err);
	free(path);
	if (!ret && !contents->size)
		cli_warn("the input is empty, so %s will be", name);
	return ret ?: fdemu_files_sync(files, &cli_err);
}

/* The input comes first, as it may be piped from a get on the same disk. */
static int put(char **operands, const struct files_options *layout,
	       const struct fdemu_file_options *wanted)
{
	struct fdemu_files *files = NULL;
	struct fdemu_bytes contents = {};
	int ret;

	ret = read_input(operands[2], &contents) ?:
	      check_name_is_meant(operands[1], operands[2], &contents) ?:
	      open_named(operands[0], layout, FDEMU_FILES_WRITE, &files) ?:
	      put_file(files, operands[1], &contents, wanted);
	fdemu_files_close(files);
	free(contents.data);
	return ret;
}

static void take_put_option(int option, struct fdemu_file_options *wanted)
{
	if (option == OPT_TEXT || option == OPT_CHARSET || option == OPT_INPUT_CHARSET)
		wanted->how |= FDEMU_FILES_TEXT;
	if (option == OPT_FORCE)
		wanted->how = (wanted->how & ~FDEMU_FILES_NO_REPLACE) | FDEMU_FILES_FORCE;
	else if (option == OPT_CHARSET)
		wanted->charset = optarg;
	else if (option == OPT_INPUT_CHARSET)
		wanted->input_charset = optarg;
	else if (option == OPT_RECORD_LENGTH)
		wanted->record_bytes = cli_number("--record-length", optarg, 1,
						  FDEMU_RECORD_MAX_BYTES);
	else if (option == OPT_ASCII || option == OPT_EBCDIC)
		wanted->code = option == OPT_ASCII ? FDEMU_CODE_ASCII : FDEMU_CODE_EBCDIC;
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
	struct fdemu_file_options wanted = { .how = FDEMU_FILES_NO_REPLACE };
	char **operands;
	int option;

	while ((option = cli_option(argc, argv, options)) != -1)
		if (!take_files_option(option, optarg, &layout))
			take_put_option(option, &wanted);
	operands = cli_operands(argc, argv, 2, 3);

	/* Someone who left out NAME would otherwise wait for ever, unaware. */
	if (!operands[2] && isatty(STDIN_FILENO))
		cli_misuse("give the NAME that it is to have and then a FILE, or - for the keyboard");
	return cli_status(put(operands, &layout, &wanted));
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
