// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

static int start(const char *const argv[], int output_fd, pid_t *pid)
{
	char *const *args = (char *const *)argv;
	posix_spawn_file_actions_t actions;
	char path[PATH_MAX];
	int error;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, output_fd, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output_fd, STDERR_FILENO);
	error = posix_spawnp(pid, argv[0], &actions, NULL, args, environ);
	if (error == ENOENT) {
		/* Neither mount(8) nor su(1) puts modprobe's folder in PATH. */
		snprintf(path, sizeof(path), "/sbin/%s", argv[0]);
		error = posix_spawn(pid, path, &actions, NULL, args, environ);
	}
	posix_spawn_file_actions_destroy(&actions);
	return -error;
}

static void collect(int fd, char *output, size_t size)
{
	size_t length = 0;
	char chunk[256];
	ssize_t got;

	while ((got = TEMP_FAILURE_RETRY(read(fd, chunk, sizeof(chunk)))) > 0) {
		size_t room = size - 1 - length, kept = (size_t)got < room ? (size_t)got : room;

		memcpy(output + length, chunk, kept);
		length += kept;
	}
	output[length] = '\0';
}

int fdemu_run(const char *const argv[], char *output, size_t size)
{
	int ends[2], ret, status;
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return -errno;
	ret = start(argv, ends[1], &pid);
	close(ends[1]);
	collect(ends[0], output, size);
	close(ends[0]);
	if (ret)
		return ret;
	return TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) < 0 ? -errno : status;
}
