// SPDX-License-Identifier: GPL-2.0
/* An adapter with its cable and its pseudo-terminal, as the library offers it. */
#include <unistd.h>

#include "adapter.h"
#include "greaseweazle.h"

#define TERMINALS	"/dev/pts/"

/**
 * struct fdemu_greaseweazle - a server
 * @gw: the adapter
 * @pty: its port
 * @link: the name of a symbolic link to @pty, or NULL
 */
struct fdemu_greaseweazle {
	struct fdemu_gw gw;
	struct fdemu_gw_pty pty;
	char *link;
};

/* @ret is the result of opening @cable. */
static int put_together(struct fdemu_gw_cable *cable, int ret, struct fdemu_greaseweazle **server,
			struct fdemu_error *err)
{
	*server = ret ? NULL : calloc(1, sizeof(**server));
	if (!*server) {
		if (cable)
			cable->ops->close(cable);
		return ret ?: fdemu_fail(err, -ENOMEM, "out of memory");
	}

	fdemu_gw_init(&(*server)->gw, &(*server)->pty.port, cable);
	ret = fdemu_gw_pty_open(&(*server)->pty, err);
	if (ret) {
		fdemu_greaseweazle_close(*server);
		*server = NULL;
	}
	return ret;
}

int fdemu_greaseweazle_open_image(const char *path, const struct fdemu_insert_options *options,
				  struct fdemu_greaseweazle **server, struct fdemu_error *err)
{
	struct fdemu_gw_cable *cable;
	int ret = fdemu_gw_cable_for_image(path, options, &cable, err);

	return put_together(cable, ret, server, err);
}

int fdemu_greaseweazle_open_device(const char *name, struct fdemu_greaseweazle **server,
				   struct fdemu_error *err)
{
	struct fdemu_gw_cable *cable;
	int ret = fdemu_gw_cable_for_device(name, &cable, err);

	return put_together(cable, ret, server, err);
}

const char *fdemu_greaseweazle_path(const struct fdemu_greaseweazle *server)
{
	return server->pty.path;
}

static bool read_link(const char *path, char *target, size_t size)
{
	ssize_t length = readlink(path, target, size - 1);

	target[max(length, 0)] = '\0';
	return length > 0;
}

/* A server that was killed leaves a link to no terminal, or to the one that is now ours. */
static bool is_left_over(const struct fdemu_greaseweazle *server, const char *path)
{
	char target[PATH_MAX];

	return read_link(path, target, sizeof(target)) &&
	       !strncmp(target, TERMINALS, strlen(TERMINALS)) &&
	       (access(target, F_OK) || !strcmp(target, server->pty.path));
}

static void remove_link(struct fdemu_greaseweazle *server)
{
	if (server->link && is_left_over(server, server->link))
		unlink(server->link);
	free(server->link);
	server->link = NULL;
}

int fdemu_greaseweazle_link(struct fdemu_greaseweazle *server, const char *path,
			    struct fdemu_error *err)
{
	remove_link(server);
	if (is_left_over(server, path))
		unlink(path);
	if (symlink(server->pty.path, path))
		return fdemu_fail_errno(err, "cannot make the link %s", path);
	server->link = strdup(path);
	return server->link ? 0 : fdemu_fail(err, -ENOMEM, "out of memory");
}

int fdemu_greaseweazle_serve(struct fdemu_greaseweazle *server, bool (*is_over)(void),
			     struct fdemu_error *err)
{
	struct fdemu_gw_pty *pty = &server->pty;
	sigset_t all;

	/* Signals come only in waits for the port: none is missed, and none splits a save. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &pty->signals);
	server->gw.err = err;
	pty->is_over = is_over;
	pty->stopped = is_over();

	while (!pty->stopped)
		if (fdemu_gw_serve_one(&server->gw) && pty->timed_out)
			fdemu_gw_let_go(&server->gw);

	fdemu_gw_let_go(&server->gw);
	sigprocmask(SIG_SETMASK, &pty->signals, NULL);
	errno = pty->error;
	return errno ? fdemu_fail_errno(err, "%s", pty->path) : 0;
}

void fdemu_greaseweazle_close(struct fdemu_greaseweazle *server)
{
	if (!server)
		return;
	remove_link(server);
	fdemu_gw_pty_close(&server->pty);
	server->gw.cable->ops->close(server->gw.cable);
	free(server);
}
