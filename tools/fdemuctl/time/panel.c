// SPDX-License-Identifier: GPL-2.0
#define NCURSES_WIDECHAR 1
#include <ctype.h>
#include <curses.h>
#include <inttypes.h>
#include <string.h>
#include <wchar.h>

#include "base/text.h"
#include "cli/cli.h"
#include "drive/device.h"
#include "model/drive/lines.h"
#include "panel.h"

#define LINE_BIT(name)	(1ULL << FDEMU_LINE_##name)
#define OUTPUT_LINES	(LINE_BIT(LAMP) - LINE_BIT(INDEX))

enum { PAIR_RED = 1, PAIR_GREEN };

#define ALARM	(COLOR_PAIR(PAIR_RED) | A_BOLD)
#define LIT	(COLOR_PAIR(PAIR_GREEN) | A_REVERSE)

void start_panel_colors(void)
{
	if (start_color() == ERR || use_default_colors() == ERR)
		return;
	init_pair(PAIR_RED, COLOR_RED, -1);
	init_pair(PAIR_GREEN, COLOR_GREEN, -1);
}

static bool continues(const struct transfer *old, const struct transfer *new)
{
	return !strcmp(old->verb, new->verb) && old->cyl == new->cyl && old->side == new->side &&
	       old->first <= new->first && new->first <= old->last + 1 && old->last <= new->last;
}

/* Merge transfers on one track, or a program that reads sector by sector would fill the row. */
static void note_transfer(struct transfer *recent, const struct transfer *new)
{
	if (continues(recent, new)) {
		recent->last = new->last;
		return;
	}
	memmove(recent + 1, recent, (PANEL_RECENT - 1) * sizeof(*recent));
	*recent = *new;
}

void update_panel(struct panel *panel)
{
	struct fdemu_device *device = NULL;
	struct fdemu_error quiet = {};
	struct transfer new;

	panel->gone = fdemu_device_open_number(panel->number, &device, &quiet) ||
		      fdemu_device_stats(device, &panel->stats, &quiet) ||
		      fdemu_device_panel(device, &panel->now, &quiet);
	fdemu_device_close(device);

	if (!panel->gone && sscanf(panel->now.last_transfer, "%7s %u/%u/%u-%u", new.verb, &new.cyl,
				   &new.side, &new.first, &new.last) == 5)
		note_transfer(panel->recent, &new);
	else
		memset(panel->recent, 0, sizeof(panel->recent));
}

/* The last column stays empty, so that the cursor never wraps. */
static int room_left(void)
{
	return COLS - 1 - getcurx(stdscr);
}

static void put_characters(const char *text)
{
	while (*text) {
		mbstate_t state = {};
		wchar_t wide;
		size_t length = mbrtowc(&wide, text, strlen(text), &state);

		if (length > MB_CUR_MAX || wcwidth(wide) < 0) {
			wide = L'?';
			length = 1;
		}
		if (wcwidth(wide) > room_left())
			return;
		addnwstr(&wide, 1);
		text += length;
	}
}

void put_text(unsigned int attributes, const char *fmt, ...)
{
	char text[FDEMU_MESSAGE_LEN], *safe;
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	safe = fdemu_escape_terminal(text);
	attrset(attributes);
	put_characters(safe ?: "");
	attrset(A_NORMAL);
	free(safe);
}

static void draw_title(const struct panel *panel)
{
	const struct fdemu_panel *now = &panel->now;

	put_text(A_BOLD, "fdemu%d", panel->number);
	put_text(A_NORMAL, "  %s  %s%s  ", now->model, isdigit(now->speed[0]) ? "x" : "",
		 now->speed);
	if (!now->present) {
		put_text(A_DIM, "empty");
		return;
	}
	put_text(A_NORMAL, "%s  ", now->format);
	if (now->write_protect || now->dirty)
		put_text(A_NORMAL, "%s  ", now->dirty ? "unsaved" : "protected");
	put_text(A_BOLD, "%s", basename(now->file));
}

/* An indicator that is on is in capitals, for terminals with no colours. */
static void draw_indicator(const char *name, bool on, attr_t attributes)
{
	char shown[16];

	for (size_t i = 0; i <= strlen(name); i++)
		shown[i] = on ? toupper(name[i]) : name[i];
	put_text(on ? attributes : A_DIM, "[%s]", shown);
	put_text(A_NORMAL, " ");
}

static void draw_indicators(const struct panel *panel)
{
	const struct fdemu_panel *now = &panel->now;
	bool open = now->lines & LINE_BIT(DOOR_OPEN);

	draw_indicator("lamp", now->lines & LINE_BIT(LAMP), ALARM | A_REVERSE);
	draw_indicator(open ? "door open" : "door shut", open, A_REVERSE);
	draw_indicator("lock", now->lines & LINE_BIT(DOOR_LOCK), LIT);
	draw_indicator("motor", now->lines & LINE_BIT(MOTOR), LIT);
	draw_indicator("head load", now->lines & LINE_BIT(HEAD_LOADED), LIT);
	draw_indicator("write", now->lines & LINE_BIT(WRITING), ALARM | A_REVERSE);
	put_text(A_NORMAL, " cylinder %2d  side %d", now->cylinder,
		 !!(now->lines & LINE_BIT(SIDE1)));
}

/* The head over the tracks, with a tick at every tenth. */
static void draw_carriage(const struct panel *panel)
{
	const struct fdemu_panel *now = &panel->now;
	int width = room_left() < now->positions ? room_left() : now->positions;
	int position = now->position < now->positions ? now->position : now->positions - 1;
	int head = position < 0 ? 0 : position * width / now->positions;

	for (int x = 0, tick = 0; x < width; x++) {
		bool ticked = x == tick * width / now->positions;

		if (x == head)
			put_text(now->lines & LINE_BIT(HEAD_LOADED) ? LIT : A_BOLD, "#");
		else
			put_text(A_DIM, ticked ? "+" : "-");
		tick += ticked ? 10 : 0;
	}
}

static void draw_lines(const char *label, uint64_t asserted)
{
	put_text(A_DIM, "%s", label);
	for (unsigned int line = 0; line < FDEMU_NR_LINES; line++)
		if (asserted & 1ULL << line)
			put_text(A_NORMAL, " %s", fdemu_line_name(line));
}

static void draw_inputs(const struct panel *panel)
{
	draw_lines("in    ", panel->now.lines & FDEMU_INPUT_LINES);
}

static void draw_outputs(const struct panel *panel)
{
	draw_lines("out   ", panel->now.lines & OUTPUT_LINES);
}

static void draw_recent(const struct panel *panel)
{
	put_text(A_DIM, "recent");
	for (int i = 0; i < PANEL_RECENT && panel->recent[i].verb[0]; i++) {
		const struct transfer *seen = &panel->recent[i];
		char text[64];
		int length = snprintf(text, sizeof(text), "%s %s %u/%u/%u", i ? "," : "",
				      seen->verb, seen->cyl, seen->side, seen->first);

		if (seen->last != seen->first)
			length += snprintf(text + length, sizeof(text) - length, "-%u", seen->last);
		if (i && length > room_left())
			break;
		put_text(A_NORMAL, "%s", text);
	}
}

static void draw_errors(const struct panel *panel)
{
	static const char *const kinds[] = { "soft", "hard", "seek", "timing" };
	const uint64_t *counts = &panel->stats.count[FDEMU_STAT_SOFT_ERRORS];
	bool any = panel->now.last_error[0];

	put_text(A_DIM, "errors");
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (counts[i])
			put_text(ALARM, " %" PRIu64 " %s", counts[i], kinds[i]);
		any |= counts[i];
	}
	if (panel->now.last_error[0])
		put_text(A_NORMAL, " (%s)", panel->now.last_error);
	if (!any)
		put_text(A_NORMAL, " none");
}

void draw_panel(const struct panel *panel, int top, bool brief)
{
	static const struct {
		void (*draw)(const struct panel *panel);
		bool always;
	} rows[PANEL_ROWS] = {
		{ draw_title, true },
		{ draw_indicators, true },
		{ draw_carriage, true },
		{ draw_inputs, false },
		{ draw_outputs, false },
		{ draw_recent, false },
		{ draw_errors, true },
	};

	if (panel->gone) {
		if (move(top, 0) != ERR)
			put_text(A_DIM, "fdemu%d has been removed", panel->number);
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		if ((rows[i].always || !brief) && move(top++, i ? 2 : 0) != ERR)
			rows[i].draw(panel);
}
