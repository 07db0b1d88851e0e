// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "child.h"
#include "cli.h"

static _Atomic int stop_signal, broken_pipe;
static pid_t child;
static int status;

char **split_command(int *argc, char **argv)
{
	for (int i = 1; i < *argc; i++) {
		if (strcmp(argv[i], "--"))
			continue;
		if (!argv[i + 1])
			cli_misuse("a command must follow '--'");
		*argc = i;
		argv[i] = NULL;
		return argv + i + 1;
	}
	return NULL;
}

/* Signals from the terminal reach the child directly, so only others are noted to pass on. */
static void note_signal(int number, siginfo_t *info, void *context)
{
	(void)context;
	broken_pipe |= number == SIGPIPE;
	if (number != SIGCHLD && (!child || info->si_code != SI_KERNEL))
		stop_signal = number;
}

void catch_stop_signals(void)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGCHLD };
	struct sigaction action = {
		.sa_sigaction = note_signal,
		.sa_flags = SA_SIGINFO | SA_RESTART,
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		sigaction(numbers[i], &action, NULL);
}

int start_child(char **command, bool aside)
{
	posix_spawn_file_actions_t actions;
	int error = 0;

	if (!command)
		return 0;
	posix_spawn_file_actions_init(&actions);
	if (aside)
		error = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
	if (!error)
		error = posix_spawnp(&child, command[0], &actions, NULL, command, environ);
	posix_spawn_file_actions_destroy(&actions);
	errno = error;
	return error ? fdemu_fail_errno(&cli_err, "cannot run %s", command[0]) : 0;
}

static bool has_ended(void)
{
	int number = stop_signal;

	if (!child)
		return number;
	stop_signal = 0;
	/* SIGPIPE means that our own output has no reader, which must not stop the child. */
	if (number && number != SIGPIPE)
		kill(child, number);
	return waitpid(child, &status, WNOHANG);
}

bool watch_is_over(int ms)
{
	if (has_ended())
		return true;
	poll(NULL, 0, ms);
	return has_ended();
}

bool reader_has_left(void)
{
	return broken_pipe;
}

int child_status(void)
{
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
