/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the commands of fdemuctl share. Results go to stdout and all else to
 * stderr; the exit status is EXIT_SUCCESS, EXIT_FAILURE or EXIT_USAGE.
 */
#ifndef FDEMUCTL_CLI_H
#define FDEMUCTL_CLI_H

#include <getopt.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <fdemu/device.h>

#define EXIT_USAGE	2

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif

#define CLI_PRINTF(fmt, args)	__attribute__((__format__(printf, fmt, args)))
#define CLI_NORETURN		__attribute__((__noreturn__))

/* Commands */

/* The headings of "fdemuctl --help", in order. */
enum cli_group {
	CLI_GROUP_DISKS,	/* insert, eject, ... */
	CLI_GROUP_DRIVES,	/* add, list, strap, ... */
	CLI_GROUP_IMAGES,	/* create, info, convert, ... */
	CLI_GROUP_FILES,	/* ls, get, mount, ... */
	CLI_GROUP_CONTROLLER,	/* seek, read, format, fault, ... */
	CLI_GROUP_OBSERVE,	/* stats, watch, estimate, ... */
	CLI_NR_GROUPS
};

/**
 * struct cli_command - one command
 * @name: as typed
 * @group: its heading in the list of commands
 * @order: its place under that heading, lowest first
 * @summary: a few words for that list, in lower case with no full stop
 * @usage: the arguments after the name; a line for each form
 * @help: description and options for --help, in lines that end in a newline
 * @run: returns the exit status. argv[0] is the name; --help never gets here.
 */
struct cli_command {
	const char *name;
	enum cli_group group;
	unsigned int order;
	const char *summary;
	const char *usage;
	const char *help;
	int (*run)(int argc, char **argv);
};

/* Register a command: CLI_COMMAND(read_id) = { .name = "read-id", ... }; */
#define CLI_COMMAND(id)								\
	static const struct cli_command id##_command;				\
	static const struct cli_command *const id##_entry			\
	__attribute__((__used__, __section__("cli_commands"))) = &id##_command;	\
	static const struct cli_command id##_command

/* The command being run; NULL until one is chosen. */
extern const struct cli_command *cli_current;

/* The program under the name mount.fdemu. */
int cli_mount_main(int argc, char **argv);

/* Arguments. On misuse these say what is wrong and exit with EXIT_USAGE. */

/*
 * The next option, or -1, as from getopt_long(). An option whose value is a
 * letter has that letter as its short form: number the others from CLI_LONG.
 * @options may be NULL for a command that has none.
 */
#define CLI_LONG	0x100
int cli_option(int argc, char **argv, const struct option *options);

/* For a command whose only option is --json: whether that was given. */
bool cli_json_option(int argc, char **argv);

/* After the options: the operands, of which there must be @min to @max. NULL ends them. */
char **cli_operands(int argc, char **argv, int min, int max);

/* A whole number, decimal or 0x hexadecimal. @what names it in the error. */
uint64_t cli_number(const char *what, const char *text, uint64_t min, uint64_t max);

/* For the result of a library call that judged an argument. */
void cli_check_usage(int ret);

/* The drive that an operand names. If there is none, says so and exits with EXIT_FAILURE. */
struct fdemu_device *cli_open_device(const char *name);

/*
 * Open the file *@name for reading, or exit. For NULL or "-" it gives standard
 * input, and sets *@name to what messages should call that.
 */
int cli_open_input(const char **name);

/* Messages. Each goes to stderr as one line, with control characters escaped. */

/* For the last argument of library calls. It prints their warnings. */
extern struct fdemu_error cli_err;

/* For a library call's result: EXIT_SUCCESS, or print why not and give EXIT_FAILURE. */
int cli_status(int ret);

/*
 * Print a message after the program's name and @kind. If that is NULL, print a result on
 * stdout, escaped in the same way. The newline is added. Returns EXIT_FAILURE.
 */
CLI_PRINTF(2, 3) int cli_say(const char *kind, const char *fmt, ...);
CLI_NORETURN void cli_exit_usage(void);

#define cli_error(...)	cli_say("", __VA_ARGS__)
#define cli_warn(...)	((void)cli_say("warning: ", __VA_ARGS__))
#define cli_note(...)	((void)cli_say("", __VA_ARGS__))
#define cli_print(...)	((void)cli_say(NULL, __VA_ARGS__))
#define cli_misuse(...)	(cli_note(__VA_ARGS__), cli_exit_usage())

/* Returns @allocated, or exits if that is NULL. */
void *cli_need(void *allocated);

/* Tables: one array of columns gives both text and JSON. */

enum cli_type {
	CLI_STRING,
	CLI_NUMBER,	/* set it to a number in JSON's syntax, with no unit */
	CLI_BOOLEAN,
	CLI_LIST,	/* of strings */
};

#define CLI_TEXT_ONLY	(1U << 0)
#define CLI_JSON_ONLY	(1U << 1)

/**
 * struct cli_column - one column
 * @key: its JSON key, such as "sector_bytes"
 * @type: its JSON type. A cell that is never set is null.
 * @flags: CLI_TEXT_ONLY, CLI_JSON_ONLY or 0
 * @label: its heading in text, if not one made from @key
 */
struct cli_column {
	const char *key;
	enum cli_type type;
	unsigned int flags;
	const char *label;
};

struct cli_table;

/* Rows under headings; in JSON, { "@name": [ { row }, ... ] }. */
struct cli_table *cli_table_new(const char *name, const struct cli_column *columns,
				size_t nr_columns, bool json);

/*
 * A table of one row, already begun. Its text is a "Label: value" line for each
 * cell that is set, and a further line for each further item of a list.
 */
struct cli_table *cli_record_new(const char *name, const struct cli_column *columns,
				 size_t nr_columns, bool json);

/* Begin a row. The calls below fill it, by index into the columns. */
void cli_table_row(struct cli_table *table);

/* Set a cell, or add an item to a CLI_LIST. Any text is safe here. */
CLI_PRINTF(3, 4) void cli_set(struct cli_table *table, size_t column, const char *fmt, ...);
void cli_set_bool(struct cli_table *table, size_t column, bool value);

/* Print the table and free it. Returns the exit status. */
int cli_table_print(struct cli_table *table);

#endif /* FDEMUCTL_CLI_H */
