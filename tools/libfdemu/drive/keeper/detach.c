// SPDX-License-Identifier: GPL-2.0
/* Making the keeper a process that holds nothing of its caller's. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "keeper.h"

/* Killing the keeper would free little memory and leave a disk unsaved. */
#define OOM_SCORE_ADJ	"-900"

/**
 * struct answer - the keeper's reply to the process that started it
 * @error: 0, or the negative errno with which it ends
 * @message: why it ends; otherwise a warning, or empty
 */
struct answer {
	int error;
	char message[FDEMU_MESSAGE_LEN];
};

static int compare_fds(const void *a, const void *b)
{
	return **(int *const *)a - **(int *const *)b;
}

static void close_between(int first, int last)
{
	if (first > last || !close_range(first, last, 0))
		return;
	for (long fd = first, end = sysconf(_SC_OPEN_MAX); fd <= last && fd < end; fd++)
		close(fd);
}

/* A pipe that stayed open would keep $(fdemuctl insert ...) waiting. */
static int keep_only(int **fds, size_t count)
{
	int null_fd, next = STDERR_FILENO + 1;

	for (size_t i = 0; i < count; i++)
		if (*fds[i] <= STDERR_FILENO)
			*fds[i] = fcntl(*fds[i], F_DUPFD_CLOEXEC, next);
	null_fd = open("/dev/null", O_RDWR);
	if (null_fd < 0)
		return -1;
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		dup2(null_fd, fd);
	qsort(fds, count, sizeof(*fds), compare_fds);
	for (size_t i = 0; i < count; i++) {
		close_between(next, *fds[i] - 1);
		next = *fds[i] + 1;
	}
	close_between(next, INT_MAX);
	return 0;
}

static int open_signals(void)
{
	static const int heard[] = { SIGTERM, SIGINT, SIGQUIT, SIGCHLD, SIGCONT };
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < sizeof(heard) / sizeof(*heard); i++) {
		/* The caller may have set this signal to be ignored. */
		signal(heard[i], SIG_DFL);
		sigaddset(&set, heard[i]);
	}
	return signalfd(-1, &set, SFD_CLOEXEC);
}

static void shun_oom_killer(void)
{
	int fd = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return;
	/* A container may forbid this setting, which is no reason to give up. */
	(void)!write(fd, OOM_SCORE_ADJ, strlen(OOM_SCORE_ADJ));
	close(fd);
}

/* Writes a struct answer to @ready_fd. */
static int run_keeper(struct fdemu_keeper *keeper, int ready_fd)
{
	int *fds[] = {
		&ready_fd, &keeper->device->control_fd, &keeper->device->sysfs_fd,
		&keeper->file->fd, &keeper->file->dir_fd,
	};
	struct fdemu_error err = {};
	struct answer answer = {};
	int signal_fd = -1, ret;

	prctl(PR_SET_NAME, "fdemu-keeper");
	if (!chdir("/") && !keep_only(fds, sizeof(fds) / sizeof(*fds)))
		signal_fd = open_signals();
	if (signal_fd < 0)
		ret = fdemu_fail_errno(&err, "cannot start the keeper");
	else
		ret = fdemu_keeper_announce(keeper, &err);
	if (!ret) {
		shun_oom_killer();
		fdemu_outlast_shutdown(&err);
	}
	answer.error = ret;
	memcpy(answer.message, err.message, sizeof(answer.message));
	/* If the caller has been killed, the disk needs its keeper all the same. */
	(void)!write(ready_fd, &answer, sizeof(answer));
	close(ready_fd);
	if (ret)
		return EXIT_FAILURE;
	fdemu_keeper_serve(keeper, signal_fd);
	fdemu_keeper_release(keeper);
	return EXIT_SUCCESS;
}

/* Two forks, so that the caller has no child to wait for. The keeper's signals stay blocked. */
static pid_t fork_keeper(struct fdemu_keeper *keeper, int ready_fd)
{
	sigset_t all, old;
	pid_t pid;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	pid = fork();
	if (!pid) {
		setsid();
		_exit(fork() ? EXIT_SUCCESS : run_keeper(keeper, ready_fd));
	}
	sigprocmask(SIG_SETMASK, &old, NULL);
	return pid;
}

int fdemu_keeper_start(struct fdemu_keeper *keeper, struct fdemu_error *err)
{
	struct answer answer;
	ssize_t got;
	int ends[2];
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return fdemu_fail_errno(err, "cannot start the keeper");
	pid = fork_keeper(keeper, ends[1]);
	close(ends[1]);
	if (pid > 0)
		TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
	got = TEMP_FAILURE_RETRY(read(ends[0], &answer, sizeof(answer)));
	close(ends[0]);
	if (got != sizeof(answer))
		return fdemu_fail(err, -EAGAIN, "cannot start a process to keep %s saved",
				  keeper->file->path);
	if (answer.error)
		return fdemu_fail(err, -EIO, "%s", answer.message);
	if (answer.message[0])
		fdemu_warn(err, "%s", answer.message);
	fdemu_keeper_warn_of_host(keeper, err);
	return 0;
}
