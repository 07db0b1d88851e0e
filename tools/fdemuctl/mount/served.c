// SPDX-License-Identifier: GPL-2.0
/* Starting the FUSE server on a drive, as a process that lasts as long as its mount. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/cli.h"
#include "drive/keeper/keeper.h"
#include "served.h"
#include "fuse/server.h"

/* The server's one byte to its parent. It sends none if it cannot mount. */
#define MOUNTED_READ_ONLY	'r'
#define MOUNTED_WRITABLE	'w'

static int take_number(const char *option, int base, unsigned int max, unsigned int *number)
{
	const char *text = strchr(option, '=') + 1;
	char *end;
	unsigned long long value = strtoull(text, &end, base);

	if (!isdigit((unsigned char)*text) || *end || value > max)
		return fdemu_fail(&cli_err, -EINVAL, "the option '%s' needs %s", option,
				  base == 8 ? "an octal mask, such as 022" :
					      "a number or a known name");
	*number = value;
	return 0;
}

/* mount(8) has already turned the names of users and groups into numbers. */
static int take_settings(const struct mount_request *request, struct server_settings *settings)
{
	int ret = 0;

	for (size_t i = 0; i < request->specific.count && !ret; i++) {
		const char *option = request->specific.at[i];

		if (mount_option_value(option, "uid"))
			ret = take_number(option, 10, (uid_t)-2, &settings->uid);
		else if (mount_option_value(option, "gid"))
			ret = take_number(option, 10, (gid_t)-2, &settings->gid);
		else if (mount_option_value(option, "umask"))
			ret = take_number(option, 8, ACCESSPERMS, &settings->umask);
		else if (mount_option_value(option, "context"))
			settings->options = option;
		else if (!request->sloppy)
			ret = fdemu_fail(&cli_err, -EINVAL,
					 "there is no option '%s' for this disk; %s", option,
					 "'mount.fdemu --help' lists them");
	}
	return ret;
}

/* Whoever typed "sudo mount" expects to write on the disk without sudo. */
static unsigned int callers_id(const char *variable, unsigned int own)
{
	const char *text = getenv(variable) ?: "";
	char *end;
	unsigned long id = strtoul(text, &end, 10);

	return !getuid() && isdigit((unsigned char)*text) && !*end && id < (uid_t)-1 ? id : own;
}

static int open_and_mount(const struct mount_request *request, const char *device, char *answer)
{
	unsigned int flags = FDEMU_FILES_MOUNTED;
	struct server_settings settings = {
		.source = device, .folder = request->target, .block = true, .umask = umask(0),
		.uid = callers_id("SUDO_UID", getuid()), .gid = callers_id("SUDO_GID", getgid()),
	};
	const char *why;
	struct fdemu_files *files;
	int ret = take_settings(request, &settings);

	if (ret)
		return ret;
	if (!request->insert.read_only)
		flags |= FDEMU_FILES_MAY_WRITE;
	ret = fdemu_files_open(device, NULL, request->served, flags, &files, &cli_err);
	if (ret)
		return ret;
	why = fdemu_files_about(files)->read_only;
	if (why && !request->insert.read_only)
		fdemu_warn(&cli_err, "%s is mounted read-only: %s", request->image, why);
	*answer = why ? MOUNTED_READ_ONLY : MOUNTED_WRITABLE;
	return server_mount(files, &settings);
}

/* Detach, or a program that reads mount's output would wait until the unmount. */
static void leave_caller(void)
{
	int null_fd = open("/dev/null", O_RDWR | O_CLOEXEC);

	prctl(PR_SET_NAME, "fdemu-server");
	setsid();
	(void)!chdir("/");
	if (fdemu_outlast_shutdown(&cli_err))
		cli_warn("%s", cli_err.message);
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		dup2(null_fd, fd);
	close(null_fd);
}

static int run_server(const struct mount_request *request, const char *device, int answer_fd)
{
	sigset_t none;
	char answer;

	answer_fd = dup2(answer_fd, STDERR_FILENO + 1);
	closefrom(answer_fd + 1);
	if (open_and_mount(request, device, &answer))
		return mount_failure();
	leave_caller();

	/* Ignoring a signal also discards a pending one that was meant for the caller. */
	signal(SIGHUP, SIG_IGN);
	signal(SIGINT, SIG_IGN);
	signal(SIGQUIT, SIG_IGN);
	signal(SIGTSTP, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);
	(void)!write(answer_fd, &answer, sizeof(answer));
	close(answer_fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	return server_run();
}

int mount_start_server(const struct mount_request *request, const char *device, bool *read_only)
{
	char answer = 0;
	int ends[2];
	pid_t pid;

	fflush(stdout);
	pid = pipe2(ends, O_CLOEXEC) ? -1 : fork();
	if (pid < 0) {
		fdemu_fail_errno(&cli_err, "cannot start the server");
		return mount_failure();
	}
	if (!pid)
		_exit(run_server(request, device, ends[1]));
	close(ends[1]);
	/* The drive can be emptied only when a server that failed has let go of it. */
	if (read(ends[0], &answer, sizeof(answer)) != sizeof(answer))
		waitpid(pid, NULL, 0);
	close(ends[0]);
	*read_only = answer == MOUNTED_READ_ONLY;
	return answer ? EXIT_SUCCESS : MOUNT_EXIT_FAILURE;
}
