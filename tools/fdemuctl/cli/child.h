/* SPDX-License-Identifier: GPL-2.0 */
/* Watching the drives while another command runs, or until the user has had enough. */
#ifndef FDEMUCTL_CHILD_H
#define FDEMUCTL_CHILD_H

#include <stdbool.h>

/* Cut "-- COMMAND..." off the arguments. Returns the command, or NULL if there is none. */
char **split_command(int *argc, char **argv);

/* From now on, a signal that would end this program only ends the watch. */
void catch_stop_signals(void);

/*
 * Run @command, with no shell, unless it is NULL. With @aside its output goes to
 * stderr, to keep it out of JSON. Fails with a message in cli_err.
 */
int start_child(char **command, bool aside);

/*
 * Returns whether the watch is over, after waiting up to @ms for that: the child
 * has ended, or there is none and a signal has come. A child is sent such signals.
 */
bool watch_is_over(int ms);

/* Whether standard output was a pipe that has been closed. */
bool reader_has_left(void);

/* The child's exit status, as a shell would give it; 0 if there was no child. */
int child_status(void);

#endif /* FDEMUCTL_CHILD_H */
