// SPDX-License-Identifier: GPL-2.0
/* Tables and single records, as text or JSON, through libsmartcols. */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <libsmartcols.h>

#include "base/text.h"
#include "cli.h"

#define LABEL_LEN	64

struct cli_table {
	struct libscols_table *scols;
	struct libscols_line *row;
	const struct cli_column *columns;
	size_t nr_columns;
	bool json;
	bool record;
};

static void check(int ret)
{
	if (ret)
		cli_need(NULL);
}

static bool is_shown(const struct cli_table *table, const struct cli_column *column)
{
	return !(column->flags & (table->json ? CLI_TEXT_ONLY : CLI_JSON_ONLY));
}

/* "sector_bytes" is SECTOR-BYTES over a table and "Sector bytes" in a record. */
static void make_label(const struct cli_table *table, const struct cli_column *column, char *label)
{
	bool own = column->label && !table->json;

	snprintf(label, LABEL_LEN, "%s", own ? column->label : column->key);
	if (own || table->json)
		return;
	for (char *c = label; *c; c++) {
		if (*c == '_')
			*c = table->record ? ' ' : '-';
		else if (c == label || !table->record)
			*c = toupper(*c);
	}
}

static void add_column(struct cli_table *table, const struct cli_column *column)
{
	static const int json_types[] = {
		[CLI_STRING]	= SCOLS_JSON_STRING,
		[CLI_NUMBER]	= SCOLS_JSON_NUMBER,
		[CLI_BOOLEAN]	= SCOLS_JSON_BOOLEAN,
		[CLI_LIST]	= SCOLS_JSON_ARRAY_STRING,
	};
	bool multiline = column->type == CLI_LIST && table->json;
	struct libscols_column *added;
	char label[LABEL_LEN];
	int flags = 0;

	if (column->type == CLI_NUMBER)
		flags |= SCOLS_FL_RIGHT;
	if (multiline)
		flags |= SCOLS_FL_WRAP;
	if (!is_shown(table, column))
		flags |= SCOLS_FL_HIDDEN;
	make_label(table, column, label);
	added = cli_need(scols_table_new_column(table->scols, label, 0, flags));
	scols_column_set_json_type(added, json_types[column->type]);
	if (multiline)
		scols_column_set_wrapfunc(added, scols_wrapnl_chunksize, scols_wrapnl_nextchunk,
					  NULL);
}

static struct cli_table *new_table(const char *name, struct cli_table settings)
{
	struct cli_table *table = cli_need(malloc(sizeof(*table)));

	*table = settings;
	table->scols = cli_need(scols_new_table());
	check(scols_table_set_name(table->scols, name));
	scols_table_enable_json(table->scols, table->json);
	/* Cells are escaped as they are set, and are never cut to fit the terminal. */
	scols_table_enable_noencoding(table->scols, 1);
	scols_table_set_termforce(table->scols, SCOLS_TERMFORCE_NEVER);
	for (size_t i = 0; i < table->nr_columns; i++)
		add_column(table, &table->columns[i]);
	return table;
}

struct cli_table *cli_table_new(const char *name, const struct cli_column *columns,
				size_t nr_columns, bool json)
{
	return new_table(name, (struct cli_table){
		.columns = columns, .nr_columns = nr_columns, .json = json,
	});
}

struct cli_table *cli_record_new(const char *name, const struct cli_column *columns,
				 size_t nr_columns, bool json)
{
	struct cli_table *table = new_table(name, (struct cli_table){
		.columns = columns, .nr_columns = nr_columns, .json = json, .record = true,
	});

	cli_table_row(table);
	return table;
}

void cli_table_row(struct cli_table *table)
{
	table->row = cli_need(scols_table_new_line(table->scols, NULL));
}

static const char *cell_text(const struct cli_table *table, size_t column)
{
	return scols_cell_get_data(scols_line_get_cell(table->row, column));
}

void cli_set(struct cli_table *table, size_t column, const char *fmt, ...)
{
	bool list = table->columns[column].type == CLI_LIST;
	const char *earlier = cell_text(table, column);
	char *text, *safe;
	va_list args;

	va_start(args, fmt);
	if (vasprintf(&text, fmt, args) < 0)
		text = NULL;
	va_end(args);
	cli_need(text);

	/* A newline parts the items of a list, so an item cannot keep one. */
	safe = cli_need(table->json && !list ? fdemu_escape_utf8(text) :
					       fdemu_escape_terminal(text));
	free(text);
	if (list && earlier) {
		const char *separator = table->json || table->record ? "\n" : ", ";

		if (asprintf(&text, "%s%s%s", earlier, separator, safe) < 0)
			text = NULL;
		free(safe);
		safe = cli_need(text);
	}
	check(scols_line_refer_data(table->row, column, safe));
}

void cli_set_bool(struct cli_table *table, size_t column, bool value)
{
	cli_set(table, column, "%s", value ? "yes" : "no");
}

static void print_field(const char *label, int width, const char *text)
{
	int indent = width - printf("%s:", label);

	do {
		int length = strcspn(text, "\n");

		printf("%*s%.*s\n", indent, "", length, text);
		text += length + !!text[length];
		indent = width;
	} while (*text);
}

static void print_record(const struct cli_table *table)
{
	char label[LABEL_LEN];
	size_t width = 0;

	for (size_t i = 0; i < table->nr_columns; i++) {
		make_label(table, &table->columns[i], label);
		if (is_shown(table, &table->columns[i]) && cell_text(table, i) &&
		    strlen(label) > width)
			width = strlen(label);
	}
	for (size_t i = 0; i < table->nr_columns; i++) {
		make_label(table, &table->columns[i], label);
		if (is_shown(table, &table->columns[i]) && cell_text(table, i))
			print_field(label, width + strlen(": "), cell_text(table, i));
	}
}

/*
 * libsmartcols writes an unset boolean as false and an unset list as [null]. Typed as a number,
 * such a cell comes out as null.
 */
static void retype_unset_cells(struct cli_table *table)
{
	for (size_t i = 0; i < table->nr_columns; i++) {
		if (cell_text(table, i))
			continue;
		scols_column_set_json_type(scols_table_get_column(table->scols, i),
					   SCOLS_JSON_NUMBER);
		if (table->columns[i].type == CLI_LIST)
			check(scols_line_set_data(table->row, i, "[]"));
	}
}

int cli_table_print(struct cli_table *table)
{
	int ret = 0;

	if (table->record && table->json)
		retype_unset_cells(table);
	if (table->record && !table->json)
		print_record(table);
	else
		ret = scols_print_table(table->scols);
	scols_unref_table(table->scols);
	free(table);
	return ret ? cli_error("cannot print the table: %s", strerror(-ret)) : EXIT_SUCCESS;
}
