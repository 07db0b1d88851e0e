/* SPDX-License-Identifier: GPL-2.0 */
/* The serial line to the client. */
#ifndef LIBFDEMU_GW_PORT_H
#define LIBFDEMU_GW_PORT_H

#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <fdemu/error.h>

#define GW_FOREVER	(-1)

/**
 * struct fdemu_gw_port - a line; a pseudo-terminal, but for tests
 * @get: the client's next byte
 * @put: send it @count bytes
 * @pause: let real time pass, perhaps none
 *
 * Each gives -ECANCELED if what is under way must be dropped: the client has reset
 * the line or has kept it waiting for @timeout_ms, or the server is to stop.
 */
struct fdemu_gw_port {
	int (*get)(struct fdemu_gw_port *port, int timeout_ms);
	int (*put)(struct fdemu_gw_port *port, const void *bytes, size_t count, int timeout_ms);
	int (*pause)(struct fdemu_gw_port *port, int64_t ns);
};

/**
 * struct fdemu_gw_pty - a pseudo-terminal
 * @port: its operations
 * @master: our end
 * @slave: the clients' end, held open so that they may come and go
 * @closes: inotify, which tells when a client has closed that end; or -1
 * @path: of that end
 * @is_over: asked after each signal
 * @signals: the mask while waiting; at other times all are blocked
 * @stopped: @is_over has said yes, or the terminal has failed
 * @error: the errno of that failure
 * @timed_out: the last -ECANCELED was for that reason
 * @sent: something has been sent since the last reset
 * @next: the index of the next byte to take from @received
 * @end: the number of bytes in @received
 * @received: one packet
 */
struct fdemu_gw_pty {
	struct fdemu_gw_port port;
	int master;
	int slave;
	int closes;
	char path[32];
	bool (*is_over)(void);
	sigset_t signals;
	bool stopped;
	int error;
	bool timed_out;
	bool sent;
	size_t next;
	size_t end;
	uint8_t received[4096];
};

/* @pty starts zeroed, and is to be closed even after a failure. */
int fdemu_gw_pty_open(struct fdemu_gw_pty *pty, struct fdemu_error *err);
void fdemu_gw_pty_close(struct fdemu_gw_pty *pty);

int64_t fdemu_gw_real_ns(void);

#endif /* LIBFDEMU_GW_PORT_H */
