// SPDX-License-Identifier: GPL-2.0
/*
 * cpu COMMAND...: run it, and print the microseconds of CPU that the whole
 * machine used meanwhile, so that the kernel's and a keeper's share count too.
 */
#include <err.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/measure.h"

int main(int argc, char **argv)
{
	posix_spawn_file_actions_t actions;
	int64_t start;
	int status;
	pid_t pid;

	if (argc < 2)
		errx(2, "usage: cpu COMMAND...");
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);

	start = cpu_ns();
	if (posix_spawnp(&pid, argv[1], &actions, NULL, argv + 1, environ) ||
	    waitpid(pid, &status, 0) != pid || status)
		errx(1, "%s failed", argv[1]);

	/* For whatever it has left to finish in the background. */
	sleep_ns(20 * MS);
	printf("%lld\n", (cpu_ns() - start) / US);
	return 0;
}
