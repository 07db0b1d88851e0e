/* SPDX-License-Identifier: GPL-2.0 */
/* For commands that watch the drives until a child command ends, or until a signal. */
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
 * Wait up to @ms, and return whether the watch is over: the child has ended, or a stop signal has
 * come and there is no child. If there is one, it is sent the signal.
 */
bool watch_is_over(int ms);

/* Whether standard output was a pipe that has been closed. */
bool reader_has_left(void);

/* The child's exit status, as a shell would give it; 0 if there was no child. */
int child_status(void);

#endif /* FDEMUCTL_CHILD_H */
