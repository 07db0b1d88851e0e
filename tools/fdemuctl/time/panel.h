/* SPDX-License-Identifier: GPL-2.0 */
/* One drive's front panel, on the curses screen. */
#ifndef FDEMUCTL_PANEL_H
#define FDEMUCTL_PANEL_H

#include "drive/monitor/panel.h"
#include "drive/monitor/stats.h"

#define PANEL_ROWS		7
#define BRIEF_PANEL_ROWS	4
#define PANEL_RECENT		6

/* Sectors of one track that were read or written in a row. */
struct transfer {
	char verb[8];
	unsigned int cyl, side, first, last;
};

/**
 * struct panel - what is shown
 * @number: the N of /dev/fdemuN
 * @gone: the drive could not be read the last time
 * @now: its state
 * @stats: its counters
 * @recent: the transfers that were seen, the newest first
 */
struct panel {
	int number;
	bool gone;
	struct fdemu_panel now;
	struct fdemu_stats stats;
	struct transfer recent[PANEL_RECENT];
};

/* To be called once, after initscr(). */
void start_panel_colors(void);

void update_panel(struct panel *panel);
void draw_panel(const struct panel *panel, int top, bool brief);

/* Add text at the cursor, safe for a terminal, and cut at the screen's edge. */
__attribute__((__format__(printf, 2, 3)))
void put_text(unsigned int attributes, const char *fmt, ...);

#endif /* FDEMUCTL_PANEL_H */
