// SPDX-License-Identifier: GPL-2.0
/* fdemuctl trace */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli/child.h"
#include "drive/monitor/trace.h"
#include "times.h"

#define POLL_MS		50
/* So that a signal is seen however fast the events come. */
#define BATCH_EVENTS	1024

enum {
	COL_DRIVE, COL_TIME, COL_EVENT, COL_WAIT, COL_POSITION, COL_LOADED, COL_CYL, COL_SIDE,
	COL_SECTOR, COL_OPERATION, COL_TEXT,
};

static const struct cli_column columns[] = {
	[COL_DRIVE]	= { .key = "drive", .type = CLI_NUMBER },
	[COL_TIME]	= { .key = "model_ns", .type = CLI_NUMBER },
	[COL_EVENT]	= { .key = "event" },
	[COL_WAIT]	= { .key = "wait_ns", .type = CLI_NUMBER },
	[COL_POSITION]	= { .key = "position", .type = CLI_NUMBER },
	[COL_LOADED]	= { .key = "head" },
	[COL_CYL]	= { .key = "cylinder", .type = CLI_NUMBER },
	[COL_SIDE]	= { .key = "side", .type = CLI_NUMBER },
	[COL_SECTOR]	= { .key = "sector", .type = CLI_NUMBER },
	[COL_OPERATION]	= { .key = "operation" },
	[COL_TEXT]	= { .key = "text" },
};

static void add_row(struct cli_table *table, const struct fdemu_event *event)
{
	cli_table_row(table);
	cli_set(table, COL_DRIVE, "%d", event->drive);
	cli_set(table, COL_TIME, "%" PRId64, event->model_ns);
	cli_set(table, COL_EVENT, "%s", event->name);
	if (!strcmp(event->name, "step")) {
		cli_set(table, COL_POSITION, "%d", event->position);
	} else if (!strcmp(event->name, "head")) {
		cli_set(table, COL_LOADED, "%s", event->loaded ? "loaded" : "unloaded");
	} else if (!strcmp(event->name, "sector")) {
		cli_set(table, COL_CYL, "%u", event->cyl);
		cli_set(table, COL_SIDE, "%u", event->side);
		cli_set(table, COL_SECTOR, "%u", event->number);
		cli_set(table, COL_OPERATION, "%s", event->write ? "write" : "read");
	} else if (event->text[0]) {
		cli_set(table, COL_TEXT, "%s", event->text);
	} else {
		cli_set(table, COL_WAIT, "%" PRId64, event->wait_ns);
	}
}

static void print_event(const struct fdemu_event *event)
{
	char detail[FDEMU_REASON_LEN];

	if (!strcmp(event->name, "step"))
		snprintf(detail, sizeof(detail), "to track %d", event->position);
	else if (!strcmp(event->name, "head"))
		snprintf(detail, sizeof(detail), "%s", event->loaded ? "loaded" : "unloaded");
	else if (!strcmp(event->name, "sector"))
		snprintf(detail, sizeof(detail), "%s %u/%u/%u", event->write ? "write" : "read",
			 event->cyl, event->side, event->number);
	else if (event->text[0])
		snprintf(detail, sizeof(detail), "%s", event->text);
	else
		snprintf(detail, sizeof(detail), "wait %s", TIME_TEXT(event->wait_ns));
	cli_print("%12.6f  fdemu%-3d %-10s %s", event->model_ns / 1e9, event->drive,
		  event->name, detail);
}

/* Returns 1 if there may be more. @table is NULL for text, which is printed at once. */
static int take_batch(struct fdemu_trace *trace, struct cli_table *table)
{
	struct fdemu_event event;
	int ret = 1;

	for (int i = 0; ret > 0 && i < BATCH_EVENTS; i++) {
		ret = fdemu_trace_next(trace, &event, &cli_err);
		if (ret > 0 && table)
			add_row(table, &event);
		else if (ret > 0)
			print_event(&event);
	}
	fflush(stdout);
	return ret;
}

static int follow(struct fdemu_trace *trace, struct cli_table *table)
{
	int ret;

	do {
		ret = take_batch(trace, table);
	} while (ret >= 0 && !watch_is_over(ret ? 0 : POLL_MS));
	if (ret >= 0)
		ret = fdemu_trace_stop(trace, &cli_err) ?: 1;
	while (ret > 0)
		ret = take_batch(trace, table);
	return ret;
}

static int run_trace(int argc, char **argv)
{
	char **command = split_command(&argc, argv);
	bool json = cli_json_option(argc, argv);
	const char *name = cli_operands(argc, argv, 0, 1)[0];
	struct fdemu_device *device = name ? cli_open_device(name) : NULL;
	struct fdemu_trace *trace = NULL;
	struct cli_table *table = NULL;
	int ret;

	catch_stop_signals();
	if (json)
		table = cli_table_new("events", columns, ARRAY_SIZE(columns), true);
	ret = fdemu_trace_open(device, &trace, &cli_err) ?: start_child(command, json);
	if (!ret && !command)
		cli_note("tracing, in seconds of model time; Ctrl-C ends it");
	if (!ret)
		ret = follow(trace, table);
	fdemu_trace_close(trace);
	fdemu_device_close(device);

	/* As in "fdemuctl trace | head", which is no failure. */
	if (ferror(stdout) && reader_has_left())
		exit(child_status());
	return cli_status(ret) ?: (table ? cli_table_print(table) : 0) ?: child_status();
}

CLI_COMMAND(trace) = {
	.name = "trace",
	.group = CLI_GROUP_OBSERVE,
	.order = 20,
	.summary = "print each step, wait and sector as it happens",
	.usage = "[--json] [DEV] [-- COMMAND [ARGUMENT]...]",
	.help = "Print the kernel's trace events of one drive, or of all, in seconds of model\n"
		"time. It goes on until Ctrl-C, or for as long as COMMAND runs, and then exits\n"
		"with COMMAND's status.\n\n"
		"  -J, --json  print JSON at the end; COMMAND's output goes to standard error\n",
	.run = run_trace,
};
