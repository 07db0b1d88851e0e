// SPDX-License-Identifier: GPL-2.0
/* Options, operands and numbers. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

static void list_short_options(const struct option *options, char *letters, size_t size)
{
	size_t length = 0;

	/* A leading colon has getopt tell a missing argument from an unknown option. */
	letters[length++] = ':';
	for (; options->name && length + 3 <= size; options++) {
		if (options->val >= CLI_LONG || !isalpha(options->val))
			continue;
		letters[length++] = options->val;
		if (options->has_arg == required_argument)
			letters[length++] = ':';
	}
	letters[length] = '\0';
}

int cli_option(int argc, char **argv, const struct option *options)
{
	static const struct option none[1];
	char letters[128];
	int option;

	if (!options)
		options = none;
	list_short_options(options, letters, sizeof(letters));
	option = getopt_long(argc, argv, letters, options, NULL);
	if (option == ':')
		cli_misuse("option '%s' needs a value", argv[optind - 1]);
	if (option != '?')
		return option;

	for (; optopt && options->name; options++)
		if (options->val == optopt)
			cli_misuse("option '--%s' takes no value", options->name);
	if (optopt)
		cli_misuse("unknown option '-%c'", optopt);
	cli_misuse("unknown option '%s'", argv[optind - 1]);
}

bool cli_json_option(int argc, char **argv)
{
	static const struct option options[] = { { "json", no_argument, NULL, 'J' }, {} };
	bool json = false;

	while (cli_option(argc, argv, options) != -1)
		json = true;
	return json;
}

char **cli_operands(int argc, char **argv, int min, int max)
{
	if (argc - optind > max)
		cli_misuse("unexpected argument '%s'", argv[optind + max]);
	if (argc - optind >= min)
		return argv + optind;
	if (!cli_current)
		cli_misuse("too few arguments");
	cli_misuse("too few arguments; usage: fdemuctl %s %.*s", cli_current->name,
		   (int)strcspn(cli_current->usage, "\n"), cli_current->usage);
}

uint64_t cli_number(const char *what, const char *text, uint64_t min, uint64_t max)
{
	/* Not base 0: people write sector 08 and do not mean octal. */
	int base = strncasecmp(text, "0x", 2) ? 10 : 16;
	uint64_t value;
	char *end;

	errno = 0;
	value = strtoull(text, &end, base);
	if (!isdigit((unsigned char)text[0]) || *end || errno || value < min || value > max)
		cli_misuse("%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
			   what, min, max, text);
	return value;
}

void cli_check_usage(int ret)
{
	if (ret < 0)
		cli_misuse("%s", cli_err.message);
}

struct fdemu_device *cli_open_device(const char *name)
{
	struct fdemu_device *device;
	int ret = fdemu_device_open(name, &device, &cli_err);

	if (ret)
		exit(cli_status(ret));
	return device;
}

int cli_open_input(const char **name)
{
	int fd;

	if (!*name || !strcmp(*name, "-")) {
		*name = "stdin";
		return STDIN_FILENO;
	}
	fd = open(*name, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		exit(cli_error("cannot open %s: %s", *name, strerror(errno)));
	return fd;
}
