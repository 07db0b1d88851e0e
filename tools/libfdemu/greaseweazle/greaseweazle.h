/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A Greaseweazle on a pseudo-terminal, with an emulated drive on its cable.
 * Broken rules, and writes that were refused, are reported through @err->warn.
 */
#ifndef LIBFDEMU_GREASEWEAZLE_H
#define LIBFDEMU_GREASEWEAZLE_H

#include <fdemu/insert.h>

struct fdemu_greaseweazle;

/*
 * With a drive in this process, which needs no rights and no module, and the
 * image file @path in it. @options are as for fdemu_device_insert(), less the device.
 */
int fdemu_greaseweazle_open_image(const char *path, const struct fdemu_insert_options *options,
				  struct fdemu_greaseweazle **greaseweazle,
				  struct fdemu_error *err);

/* On the cable of the kernel's drive @name, which is claimed while a client uses it. */
int fdemu_greaseweazle_open_device(const char *name, struct fdemu_greaseweazle **greaseweazle,
				   struct fdemu_error *err);

/* The pseudo-terminal, for clients. */
const char *fdemu_greaseweazle_path(const struct fdemu_greaseweazle *greaseweazle);

/* Make @path a link to it, until it is closed. Only a link to another such port is replaced. */
int fdemu_greaseweazle_link(struct fdemu_greaseweazle *greaseweazle, const char *path,
			    struct fdemu_error *err);

/*
 * Serve one client after another until @is_over says so. It is asked at the start
 * and after every signal. A write is in the image file before its client hears of success.
 */
int fdemu_greaseweazle_serve(struct fdemu_greaseweazle *greaseweazle, bool (*is_over)(void),
			     struct fdemu_error *err);

/* @greaseweazle may be NULL. */
void fdemu_greaseweazle_close(struct fdemu_greaseweazle *greaseweazle);

#endif /* LIBFDEMU_GREASEWEAZLE_H */
