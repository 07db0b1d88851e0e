/* SPDX-License-Identifier: GPL-2.0 */
/* The module's trace events, through a tracefs instance of the caller's own. Needs root. */
#ifndef LIBFDEMU_TRACE_H
#define LIBFDEMU_TRACE_H

#include <stdbool.h>

#include <fdemu/device.h>

/*
 * An event, with the kernel's @name less "fdemu_" and the fields of the ABI; those that it
 * lacks are 0. @model_ns is on the clock of the drive's cable.
 */
struct fdemu_event {
	char name[16];
	int drive;
	int64_t model_ns;
	int64_t wait_ns;
	int position;
	unsigned int cyl;
	unsigned int side;
	unsigned int number;
	bool write;
	bool loaded;
	char text[FDEMU_REASON_LEN];
};

struct fdemu_trace;

/* Begin to record the events of @device, or with NULL of all drives. */
int fdemu_trace_open(const struct fdemu_device *device, struct fdemu_trace **trace,
		     struct fdemu_error *err);

/*
 * Returns 1 with the next event, or 0 if there is none yet. Events come as the
 * controller works them out, up to a track ahead of their time. Any that the
 * kernel had no room for are a warning.
 */
int fdemu_trace_next(struct fdemu_trace *trace, struct fdemu_event *event, struct fdemu_error *err);

/* Record no more, so that fdemu_trace_next() comes to an end however busy the drives are. */
int fdemu_trace_stop(struct fdemu_trace *trace, struct fdemu_error *err);

/* Remove the instance. One that a killed process left goes with the next fdemu_trace_open(). */
void fdemu_trace_close(struct fdemu_trace *trace);

#endif /* LIBFDEMU_TRACE_H */
