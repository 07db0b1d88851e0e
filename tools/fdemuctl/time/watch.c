// SPDX-License-Identifier: GPL-2.0
/* fdemuctl watch */
#include <curses.h>
#include <string.h>
#include <unistd.h>

#include "cli/child.h"
#include "cli/cli.h"
#include "panel.h"

#define FRAME_MS	50

/**
 * struct view - the screen
 * @panels: one for each drive
 * @count: how many
 * @first: the one at the top
 * @named: the user chose the drives, so they do not come and go
 */
struct view {
	struct panel *panels;
	size_t count;
	size_t first;
	bool named;
};

static void show_named(struct view *view, char **names)
{
	for (; *names; names++) {
		struct fdemu_device *device = cli_open_device(*names);

		view->panels = cli_need(reallocarray(view->panels, view->count + 1,
						     sizeof(*view->panels)));
		view->panels[view->count++] = (struct panel){
			.number = fdemu_device_number(device),
		};
		view->named = true;
		fdemu_device_close(device);
	}
}

static bool shows(const struct view *view, const int *numbers, size_t count)
{
	for (size_t i = 0; count == view->count && i < count; i++)
		if (view->panels[i].number != numbers[i])
			return false;
	return count == view->count;
}

/* Drives that stay keep their panels, and so their recent transfers. */
static void show_only(struct view *view, const int *numbers, size_t count)
{
	struct panel *panels = cli_need(calloc(count + 1, sizeof(*panels)));

	for (size_t i = 0; i < count; i++) {
		panels[i].number = numbers[i];
		for (size_t old = 0; old < view->count; old++)
			if (view->panels[old].number == numbers[i])
				panels[i] = view->panels[old];
	}
	free(view->panels);
	view->panels = panels;
	view->count = count;
}

static int show_all(struct view *view)
{
	size_t count;
	int *numbers;
	int ret = fdemu_device_list(&numbers, &count, &cli_err);

	if (ret)
		return ret;
	if (!shows(view, numbers, count))
		show_only(view, numbers, count);
	free(numbers);
	return 0;
}

static void draw_footer(const struct view *view, size_t shown)
{
	move(LINES - 1, 0);
	clrtoeol();
	if (!view->count)
		put_text(A_NORMAL, "No drives yet; 'fdemuctl insert IMAGE' adds one.  ");
	else if (shown < view->count)
		put_text(A_NORMAL, "Drives %zu-%zu of %zu; the arrow keys scroll.  ",
			 view->first + 1, view->first + shown, view->count);
	put_text(A_DIM, "q quits.");
}

/* Panels lose their gap, then some of their rows, before any goes off the screen. */
static size_t draw(struct view *view)
{
	size_t rows = LINES > 1 ? LINES - 1 : 0;
	bool brief = view->count * PANEL_ROWS > rows;
	size_t pitch = brief ? BRIEF_PANEL_ROWS : PANEL_ROWS;
	size_t shown = rows / pitch ?: 1;

	if (view->count * (pitch + 1) <= rows + 1)
		pitch++;
	if (shown > view->count)
		shown = view->count;
	if (view->first > view->count - shown)
		view->first = view->count - shown;

	erase();
	for (size_t i = 0; i < shown; i++) {
		update_panel(&view->panels[view->first + i]);
		draw_panel(&view->panels[view->first + i], i * pitch, brief);
	}
	draw_footer(view, shown);
	refresh();
	return shown;
}

/* Returns whether to go on. A resize needs nothing: each frame is laid out anew. */
static bool take_keys(struct view *view, size_t page)
{
	for (int key; (key = getch()) != ERR;) {
		size_t step = key == KEY_PPAGE || key == KEY_NPAGE ? page : 1;

		if (key == 'q' || key == 'Q')
			return false;
		if (key == KEY_DOWN || key == KEY_NPAGE || key == 'j')
			view->first += step;
		else if (key == KEY_UP || key == KEY_PPAGE || key == 'k')
			view->first -= step < view->first ? step : view->first;
		else if (key == ('L' & 0x1f))
			clearok(curscr, TRUE);
	}
	return true;
}

static int watch(struct view *view)
{
	int ret;

	cbreak();
	noecho();
	curs_set(0);
	keypad(stdscr, TRUE);
	nodelay(stdscr, TRUE);
	start_panel_colors();
	do {
		ret = view->named ? 0 : show_all(view);
	} while (!ret && take_keys(view, draw(view)) && !watch_is_over(FRAME_MS));
	return ret;
}

static int run_watch(int argc, char **argv)
{
	struct view view = {};
	SCREEN *screen;
	int ret;

	cli_option(argc, argv, NULL);
	if (!isatty(STDOUT_FILENO) || !isatty(STDIN_FILENO))
		return cli_error("watch needs a terminal; scripts can use status, stats or trace");
	show_named(&view, cli_operands(argc, argv, 0, argc));

	catch_stop_signals();
	screen = newterm(NULL, stdout, stdin);
	if (screen) {
		ret = watch(&view);
		endwin();
		delscreen(screen);
	} else {
		ret = fdemu_fail(&cli_err, -1, "unknown kind of terminal '%s'; try TERM=xterm",
				 getenv("TERM") ?: "");
	}
	free(view.panels);
	return cli_status(ret);
}

CLI_COMMAND(watch) = {
	.name = "watch",
	.group = CLI_GROUP_OBSERVE,
	.order = 30,
	.summary = "show the drives' front panels, live",
	.usage = "[DEV]...",
	.help = "Show each drive's lamp, door, motor, head, lines, recent sectors and errors, as\n"
		"they change. Needs no root, and takes no drive time. The arrow keys scroll, and\n"
		"q quits.\n",
	.run = run_watch,
};
