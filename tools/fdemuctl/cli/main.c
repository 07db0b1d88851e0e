// SPDX-License-Identifier: GPL-2.0
/* Finds the command that was asked for, and gives help. */
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <fdemu/files.h>

#include "cli.h"

#define HELP_COLUMNS	80

/* The linker gathers what CLI_COMMAND() registers. */
extern const struct cli_command *const __start_cli_commands[];
extern const struct cli_command *const __stop_cli_commands[];

#define NR_COMMANDS	((size_t)(__stop_cli_commands - __start_cli_commands))

const struct cli_command *cli_current;

static const char *const group_titles[CLI_NR_GROUPS] = {
	[CLI_GROUP_DISKS]	= "Disks",
	[CLI_GROUP_DRIVES]	= "Drives",
	[CLI_GROUP_IMAGES]	= "Image files (no root, no module)",
	[CLI_GROUP_FILES]	= "Files on a disk",
	[CLI_GROUP_CONTROLLER]	= "The controller",
	[CLI_GROUP_OBSERVE]	= "Where the time goes",
};

static int compare_commands(const void *left, const void *right)
{
	const struct cli_command *a = left, *b = right;

	if (a->group != b->group)
		return a->group < b->group ? -1 : 1;
	if (a->order != b->order)
		return a->order < b->order ? -1 : 1;
	return strcmp(a->name, b->name);
}

static void print_overview(FILE *out)
{
	struct cli_command *sorted = cli_need(calloc(NR_COMMANDS, sizeof(*sorted)));

	for (size_t i = 0; i < NR_COMMANDS; i++)
		sorted[i] = *__start_cli_commands[i];
	qsort(sorted, NR_COMMANDS, sizeof(*sorted), compare_commands);

	fputs("Usage: fdemuctl COMMAND [OPTION]... [ARGUMENT]...\n"
	      "       fdemuctl --help | --version\n\n"
	      "Get the files off old disk images, and put the disks in emulated drives.\n", out);
	for (size_t i = 0; i < NR_COMMANDS; i++) {
		if (!i || sorted[i].group != sorted[i - 1].group)
			fprintf(out, "\n%s:\n", group_titles[sorted[i].group]);
		fprintf(out, "  %-14s%s\n", sorted[i].name, sorted[i].summary);
	}
	fputs("\nDEV is /dev/fdemuN, fdemuN or N. 'fdemuctl COMMAND --help' tells more.\n", out);
	free(sorted);
}

static void print_fstypes(void)
{
	int column = printf("\nTYPE is one of:");
	const char *name;

	for (unsigned int i = 0; (name = fdemu_fstype_at(i)); i++) {
		if (column + strlen(name) > HELP_COLUMNS - 2)
			column = printf("\n ");
		column += printf(" %s%s", name, fdemu_fstype_at(i + 1) ? "," : ".\n");
	}
}

static void print_help(const struct cli_command *command)
{
	const char *form = command->usage, *lead = "Usage:";

	do {
		int length = strcspn(form, "\n");

		printf("%-6s fdemuctl %s%s%.*s\n", lead, command->name, length ? " " : "",
		       length, form);
		form += length + !!form[length];
		lead = "";
	} while (*form);
	printf("\n%s", command->help);
	if (strstr(command->help, "--fstype TYPE"))
		print_fstypes();
}

static const struct cli_command *find_command(const char *name)
{
	for (size_t i = 0; i < NR_COMMANDS; i++)
		if (!strcmp(__start_cli_commands[i]->name, name))
			return __start_cli_commands[i];
	cli_misuse("unknown %s '%s'", name[0] == '-' ? "option" : "command", name);
}

static bool is_help(const char *arg)
{
	return !strcmp(arg, "--help") || !strcmp(arg, "-h");
}

static int run_command(int argc, char **argv)
{
	cli_current = find_command(argv[0]);
	for (int i = 1; i < argc && strcmp(argv[i], "--"); i++) {
		if (is_help(argv[i])) {
			print_help(cli_current);
			return EXIT_SUCCESS;
		}
	}
	return cli_current->run(argc, argv);
}

static int fdemuctl_main(int argc, char **argv)
{
	if (argc < 2) {
		print_overview(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V"))
		puts("fdemuctl " FDEMU_VERSION);
	else if (!is_help(argv[1]) && strcmp(argv[1], "help"))
		return run_command(argc - 1, argv + 1);
	else if (argc > 2)
		print_help(find_command(argv[2]));
	else
		print_overview(stdout);
	return EXIT_SUCCESS;
}

/* If the caller closed stdout or stderr, an image must not be opened in its place. */
static void occupy_standard_descriptors(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDONLY);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

int main(int argc, char **argv)
{
	int status;

	occupy_standard_descriptors();
	setlocale(LC_CTYPE, "");
	if (!strcmp(program_invocation_short_name, "mount.fdemu"))
		status = cli_mount_main(argc, argv);
	else
		status = fdemuctl_main(argc, argv);

	errno = 0;
	if (fflush(stdout) || ferror(stdout))
		return cli_error("cannot write the output: %s", strerror(errno ? errno : EIO));
	return status;
}
