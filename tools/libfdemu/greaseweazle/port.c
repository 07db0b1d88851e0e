// SPDX-License-Identifier: GPL-2.0
/*
 * A client resets a real Greaseweazle by changing the baud rate, and flushes the
 * port before and after. A pseudo-terminal in packet mode shows the flushes.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "model/port.h"

#include "port.h"

/* What is sent just as a client flushes may reach it, so little is sent at a time. */
#define PIECE_BYTES	2048

int64_t fdemu_gw_real_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * (int64_t)NSEC_PER_SEC + now.tv_nsec;
}

static int give_up(struct fdemu_gw_pty *pty, int error)
{
	pty->error = error;
	pty->stopped = true;
	return -ECANCELED;
}

/* The flush here is reported too, but by then nothing has been sent since. */
static int reset(struct fdemu_gw_pty *pty)
{
	if (pty->sent)
		tcflush(pty->slave, TCIFLUSH);
	pty->sent = false;
	pty->next = pty->end;
	return -ECANCELED;
}

/*
 * TIOCEXCL lasts until a terminal's last close, which never comes while we hold it open.
 * So it is undone when a client closes the port. That alone would race with the next
 * client's open, so it is also undone before a client gets any answer.
 */
static void admit_next_client(const struct fdemu_gw_pty *pty)
{
	ioctl(pty->slave, TIOCNXCL);
}

static void take_close_events(const struct fdemu_gw_pty *pty)
{
	struct inotify_event event;

	while (read(pty->closes, &event, sizeof(event)) > 0)
		admit_next_client(pty);
}

/* A packet that tells of a flush overtakes any data, and has none itself. */
static int take_packet(struct fdemu_gw_pty *pty, bool with_data)
{
	uint8_t status, *to = with_data ? pty->received : &status;
	ssize_t count = read(pty->master, to, with_data ? sizeof(pty->received) : 1);

	if (count <= 0)
		return count && errno == EAGAIN ? 0 : give_up(pty, count ? errno : EIO);
	admit_next_client(pty);
	if (*to & (TIOCPKT_FLUSHREAD | TIOCPKT_FLUSHWRITE))
		return reset(pty);
	if (with_data) {
		pty->next = 1;
		pty->end = count;
	}
	return 0;
}

/* Returns 1 if the master has one of @events, and 0 once @deadline_ns has come. */
static int await(struct fdemu_gw_pty *pty, short events, int64_t deadline_ns)
{
	pty->timed_out = false;
	while (!pty->stopped) {
		int64_t left_ns = max(deadline_ns - fdemu_gw_real_ns(), 0);
		struct timespec left = { left_ns / NSEC_PER_SEC, left_ns % NSEC_PER_SEC };
		struct pollfd fds[] = {
			{ .fd = pty->master, .events = events | POLLPRI },
			{ .fd = pty->closes, .events = POLLIN },
		};
		int ret = ppoll(fds, ARRAY_SIZE(fds), deadline_ns == GW_FOREVER ? NULL : &left,
				&pty->signals);

		if (!ret)
			return 0;
		if (ret < 0 && errno == EINTR)
			pty->stopped = pty->is_over();
		else if (ret < 0 || fds[0].revents & (POLLERR | POLLHUP | POLLNVAL))
			return give_up(pty, ret < 0 ? errno : EIO);
		else if (fds[1].revents)
			take_close_events(pty);
		else if (!(fds[0].revents & POLLPRI))
			return 1;
		else if (take_packet(pty, false))
			break;
	}
	return -ECANCELED;
}

static int await_client(struct fdemu_gw_pty *pty, short events, int timeout_ms)
{
	int64_t deadline_ns = fdemu_gw_real_ns() + timeout_ms * (int64_t)NSEC_PER_MSEC;
	int ret = await(pty, events, timeout_ms == GW_FOREVER ? GW_FOREVER : deadline_ns);

	pty->timed_out = !ret;
	return ret > 0 ? 0 : -ECANCELED;
}

static int pty_get(struct fdemu_gw_port *port, int timeout_ms)
{
	struct fdemu_gw_pty *pty = (struct fdemu_gw_pty *)port;

	while (pty->next == pty->end)
		if (await_client(pty, POLLIN, timeout_ms) || take_packet(pty, true))
			return -ECANCELED;
	return pty->received[pty->next++];
}

static int pty_put(struct fdemu_gw_port *port, const void *bytes, size_t count, int timeout_ms)
{
	struct fdemu_gw_pty *pty = (struct fdemu_gw_pty *)port;

	for (size_t done = 0; done < count;) {
		ssize_t ret = await_client(pty, POLLOUT, timeout_ms);

		if (ret)
			return ret;
		ret = write(pty->master, (const char *)bytes + done,
			    min(count - done, (size_t)PIECE_BYTES));
		if (ret < 0 && errno != EAGAIN)
			return give_up(pty, errno);
		pty->sent = true;
		done += max(ret, 0);
	}
	return 0;
}

static int pty_pause(struct fdemu_gw_port *port, int64_t ns)
{
	return await((struct fdemu_gw_pty *)port, 0, fdemu_gw_real_ns() + ns);
}

static int make_raw(int fd)
{
	struct termios modes;

	if (tcgetattr(fd, &modes))
		return -1;
	cfmakeraw(&modes);
	return tcsetattr(fd, TCSANOW, &modes);
}

int fdemu_gw_pty_open(struct fdemu_gw_pty *pty, struct fdemu_error *err)
{
	pty->port = (struct fdemu_gw_port){ pty_get, pty_put, pty_pause };
	pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	pty->slave = -1;
	pty->closes = -1;
	if (pty->master >= 0 && !unlockpt(pty->master) &&
	    !ptsname_r(pty->master, pty->path, sizeof(pty->path)))
		pty->slave = open(pty->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (pty->slave < 0 || make_raw(pty->slave) || ioctl(pty->master, TIOCPKT, &(int){ 1 }))
		return fdemu_fail_errno(err, "cannot make a pseudo-terminal");

	/* If inotify instances have run out, only a client that sends nothing goes unnoticed. */
	pty->closes = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	inotify_add_watch(pty->closes, pty->path, IN_CLOSE);
	return 0;
}

void fdemu_gw_pty_close(struct fdemu_gw_pty *pty)
{
	if (pty->closes >= 0)
		close(pty->closes);
	if (pty->slave >= 0)
		close(pty->slave);
	if (pty->master >= 0)
		close(pty->master);
}
