// SPDX-License-Identifier: GPL-2.0
/* Errors, warnings and lines of output, made safe for a terminal. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"
#include "cli.h"

int cli_say(const char *kind, const char *fmt, ...)
{
	char *text, *safe;
	va_list args;

	va_start(args, fmt);
	if (vasprintf(&text, fmt, args) < 0)
		text = NULL;
	va_end(args);
	safe = cli_need(fdemu_escape_terminal(cli_need(text)));
	if (kind) {
		/* Keep the order of results and messages that go to one place. */
		fflush(stdout);
		fprintf(stderr, "%s: %s%s\n", program_invocation_short_name, kind, safe);
	} else {
		puts(safe);
	}
	free(safe);
	free(text);
	return EXIT_FAILURE;
}

void cli_exit_usage(void)
{
	fprintf(stderr, "Try '%s%s%s --help'.\n", program_invocation_short_name,
		cli_current ? " " : "", cli_current ? cli_current->name : "");
	exit(EXIT_USAGE);
}

static void print_warning(void *context, const char *message)
{
	(void)context;
	cli_warn("%s", message);
}

struct fdemu_error cli_err = { .warn = print_warning };

int cli_status(int ret)
{
	return ret < 0 ? cli_error("%s", cli_err.message) : EXIT_SUCCESS;
}

void *cli_need(void *allocated)
{
	if (!allocated) {
		fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
		exit(EXIT_FAILURE);
	}
	return allocated;
}
