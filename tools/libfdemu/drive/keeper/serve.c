// SPDX-License-Identifier: GPL-2.0
/* When the keeper saves, and when it ends. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "keeper.h"

/* A drive that has had no write for so long has no stream of them to disturb. */
#define QUIET_MS	200
/* The longest that a write waits for quiet. */
#define STALE_MS	5000
/* The waits after a failed save, which double. */
#define FIRST_RETRY_MS	1000
#define LAST_RETRY_MS	64000
/* After SIGTERM, how often to look for the last close. */
#define CLOSE_POLL_MS	100

#define NEVER		INT64_MAX

/**
 * struct service - the state of the keeper's loop; times are on now_ms()
 * @keeper: what is served
 * @look_at_ms: when to look at the unsaved writes again; NEVER if none are known
 * @stale_at_ms: when they are saved, quiet or not
 * @generation: of the last write that was seen
 * @retry_ms: the wait after the last save, which failed; otherwise 0
 * @stopping: a signal has asked the keeper to end
 * @rounds: of signals that init has sent to every process
 * @flusher: the child that writes out Linux's caches after that signal, or 0
 */
struct service {
	struct fdemu_keeper *keeper;
	int64_t look_at_ms;
	int64_t stale_at_ms;
	uint64_t generation;
	int retry_ms;
	bool stopping;
	int rounds;
	pid_t flusher;
};

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static void log_failure(const struct fdemu_keeper *keeper, const char *message)
{
	char *safe = fdemu_escape_terminal(message);

	syslog(LOG_ERR, "%s is not saved: %s; 'fdemuctl save %s FILE' saves it elsewhere",
	       keeper->device->path, safe ? safe : "out of memory", keeper->device->path);
	free(safe);
}

static void log_losses(const struct fdemu_keeper *keeper)
{
	char text[FDEMU_MESSAGE_LEN];

	if (fdemu_losses_text(&keeper->note.losses, text, sizeof(text)))
		syslog(LOG_WARNING,
		       "%s: its %s file does not record %s; 'fdemuctl save %s FILE.imd' saves a copy",
		       keeper->device->path, keeper->container, text, keeper->device->path);
}

static void save(struct service *service, bool idly)
{
	struct fdemu_keeper *keeper = service->keeper;
	struct fdemu_losses before = keeper->note.losses;
	struct fdemu_error err = {};
	int ret = idly ? fdemu_keeper_save_idly(keeper, &err) : fdemu_keeper_save(keeper, &err);

	if (ret && ret != -ENOMEDIUM) {
		if (!service->retry_ms)
			log_failure(keeper, err.message);
		if (service->retry_ms < LAST_RETRY_MS)
			service->retry_ms = 2 * service->retry_ms ?: FIRST_RETRY_MS;
		service->look_at_ms = now_ms() + service->retry_ms;
		service->stale_at_ms = service->look_at_ms;
		return;
	}
	if (!ret && service->retry_ms)
		syslog(LOG_NOTICE, "%s is saved again", keeper->device->path);
	if (memcmp(&before, &keeper->note.losses, sizeof(before)))
		log_losses(keeper);
	service->retry_ms = 0;
	service->look_at_ms = NEVER;
}

/* No flush waits for these writes. Save them once the drive is quiet or they are too old. */
static void look_at_writes(struct service *service)
{
	struct fdemu_error err = {};
	struct fdemu_state state;
	int64_t now = now_ms();
	bool quiet;

	fdemu_device_state(service->keeper->device, &state, &err);
	quiet = state.generation == service->generation && !(state.flags & FDEMU_STATE_BUSY);
	service->generation = state.generation;
	if (service->look_at_ms == NEVER)
		service->stale_at_ms = now + STALE_MS;
	service->look_at_ms = now + QUIET_MS;

	if (quiet || now >= service->stale_at_ms)
		save(service, !quiet);
}

/* Opening, syncing and closing the device all wait for the keeper, so a child does that. */
static pid_t start_flusher(struct fdemu_keeper *keeper)
{
	struct fdemu_error err = {};
	pid_t pid = fork();

	if (pid)
		return pid > 0 ? pid : 0;
	fdemu_file_close(keeper->file);
	close(keeper->device->control_fd);
	_exit(fdemu_device_write_back(keeper->device, &err) ? EXIT_FAILURE : EXIT_SUCCESS);
}

/*
 * At the very end init sends SIGTERM and then SIGKILL to all, and follows each
 * round with a SIGCONT, which is all that the keeper gets. After the second,
 * nobody is left to open the drive, and the keeper only hinders the unmount of
 * its own file system.
 */
static void note_round(struct service *service, const struct signalfd_siginfo *info)
{
	if (info->ssi_pid == 1 && ++service->rounds == 2)
		service->stopping = true;
}

static void take_signal(struct service *service, int signal_fd)
{
	struct signalfd_siginfo info;

	if (read(signal_fd, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo == SIGCONT) {
		note_round(service, &info);
	} else if (info.ssi_signo != SIGCHLD) {
		service->stopping = true;
		if (!service->flusher)
			service->flusher = start_flusher(service->keeper);
	} else if (service->flusher && waitpid(service->flusher, NULL, WNOHANG)) {
		service->flusher = 0;
		save(service, false);
	}
}

/* After a signal: whether the device has had its last close. Unsaved data is tried again. */
static bool may_stop(struct service *service)
{
	struct fdemu_error err = {};
	struct fdemu_state state;

	if (service->flusher)
		return false;
	if (fdemu_device_state(service->keeper->device, &state, &err))
		return true;
	if (state.openers)
		return false;
	if (state.generation != state.saved)
		save(service, false);
	return true;
}

static int timeout_ms(const struct service *service)
{
	int64_t left_ms = service->look_at_ms - now_ms();

	if (service->stopping && left_ms > CLOSE_POLL_MS)
		return CLOSE_POLL_MS;
	if (service->look_at_ms == NEVER)
		return -1;
	return left_ms > 0 ? left_ms : 0;
}

void fdemu_keeper_serve(struct fdemu_keeper *keeper, int signal_fd)
{
	struct service service = { .keeper = keeper, .look_at_ms = NEVER };

	openlog("fdemu-keeper", LOG_PID, LOG_DAEMON);
	while (!service.stopping || !may_stop(&service)) {
		/* Once one write is known of, the others need not wake the keeper. */
		short events = service.look_at_ms == NEVER ? POLLPRI | POLLIN : POLLPRI;
		struct pollfd fds[] = {
			{ .fd = keeper->device->control_fd, .events = events },
			{ .fd = signal_fd, .events = POLLIN },
		};

		if (poll(fds, 2, timeout_ms(&service)) < 0)
			continue;
		if (fds[0].revents & (POLLHUP | POLLERR | POLLNVAL))
			return;
		if (fds[1].revents)
			take_signal(&service, signal_fd);
		if (fds[0].revents & POLLPRI)
			save(&service, false);
		else if (fds[0].revents & POLLIN || now_ms() >= service.look_at_ms)
			look_at_writes(&service);
	}
}
